#include "ui/take/spectrogram.h"

#include "engine/base/units.h"
#include "engine/numeric/complex_math.h"
#include "engine/numeric/fft.h"
#include "ui/kit/style.h"

#define LOWEST_HZ 50.0
#define HIGHEST_HZ 14000.0
#define FRAME_S 0.085
#define TOP_DB (-18.0)
#define RANGE_DB 84.0

enum {
    SHADES = 256,
    FEWEST_FRAMES = 8
};

double spectrogram_height_of(double frequency_hz)
{
    return log(frequency_hz / LOWEST_HZ) / log(HIGHEST_HZ / LOWEST_HZ);
}

static void transform(const Signal *sound, size_t middle, size_t length, Fft *fft)
{
    for (size_t i = 0; i < length; i++) {
        const size_t at = middle + i - length / 2; /* Before the start, it wraps. */
        const double x = 2 * (double)i / (double)length - 1;
        const double arch = 1 - x * x;
        fft->samples[i] =
            at < sound->length ? 4.4 * arch * arch * arch / (double)length * sound->samples[at] : 0;
    }
    fft_forward(fft, fft->samples, length);
}

/* The strongest, so that no partial falls between two rows. */
static double power_between(const Fft *fft, double low_bin, double high_bin)
{
    const double complex *first = &fft->spectrum[(size_t)low_bin];
    double power =
        lerp(squared_magnitude(first[0]), squared_magnitude(first[1]), low_bin - floor(low_bin));
    for (size_t bin = (size_t)low_bin + 1; (double)bin < high_bin; bin++) {
        power = fmax(power, squared_magnitude(fft->spectrum[bin]));
    }
    return power;
}

void spectrogram_paint(const Signal *sound, cairo_surface_t *image)
{
    uint32_t shades[SHADES];
    for (size_t shade = 0; shade < SHADES; shade++) {
        shades[shade] = color_pixel(color_of_heat((double)shade / (SHADES - 1)));
    }
    const size_t width = (size_t)cairo_image_surface_get_width(image);
    const size_t height = (size_t)cairo_image_surface_get_height(image);
    const size_t stride = (size_t)cairo_image_surface_get_stride(image) / sizeof(uint32_t);
    const size_t length =
        min_size((size_t)(FRAME_S * sound->rate_hz), sound->length / FEWEST_FRAMES);
    const double row_ratio = pow(HIGHEST_HZ / LOWEST_HZ, 1 / (double)height);
    Fft fft = fft_create(fft_size_for((size_t)(FRAME_S * sound->rate_hz)));
    cairo_surface_flush(image);
    uint32_t *pixels = (void *)cairo_image_surface_get_data(image);
    for (size_t column = 0; column < width; column++) {
        transform(sound, column * sound->length / width, length, &fft);
        double bin = LOWEST_HZ * (double)fft.size / sound->rate_hz;
        for (size_t row = height; row-- > 0;) {
            const double heat =
                1 + (power_to_db(power_between(&fft, bin, bin * row_ratio)) - TOP_DB) / RANGE_DB;
            pixels[row * stride + column] = shades[lround(clamp(heat, 0, 1) * (SHADES - 1))];
            bin *= row_ratio;
        }
    }
    cairo_surface_mark_dirty(image);
    fft_destroy(&fft);
}

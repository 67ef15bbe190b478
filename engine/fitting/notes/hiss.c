#include "engine/fitting/notes/hiss.h"

#include <stdlib.h>
#include <string.h>

#include "engine/base/memory.h"
#include "engine/base/order.h"
#include "engine/base/units.h"
#include "engine/numeric/complex_math.h"
#include "engine/numeric/fft.h"
#include "engine/prepare/knock.h"

/* Under Blackman's window, frames this long leave over a third of the bins free of partials. */
#define FRAME_PERIODS 10.0
#define SHORTEST_FRAME_S 0.01
#define FLOOR_QUANTILE 0.25

enum {
    FRAMES_PER_SPAN = 5
};

/* The mean power spectrum of frames whose middles lie in a span. */
static void measure_span(const Signal *note, const Signal *window, size_t time, Fft *fft,
                         double *powers)
{
    memset(powers, 0, fft->bins * sizeof *powers);
    for (int frame = 0; frame < FRAMES_PER_SPAN; frame++) {
        const double middle_s =
            lerp(knock_time_s(time), knock_time_s(time + 1), (frame + 0.5) / FRAMES_PER_SPAN);
        const size_t start =
            (size_t)fmax(middle_s * note->rate_hz - 0.5 * (double)window->length, 0);
        for (size_t n = 0; n < window->length; n++) {
            fft->samples[n] =
                start + n < note->length ? note->samples[start + n] * window->samples[n] : 0;
        }
        fft_forward(fft, fft->samples, window->length);
        for (size_t k = 0; k < fft->bins; k++) {
            powers[k] += squared_magnitude(fft->spectrum[k]);
        }
    }
}

Knock hiss_floor(const Signal *note, double fundamental_hz)
{
    const double frame_s = fmax(FRAME_PERIODS / fundamental_hz, SHORTEST_FRAME_S);
    Signal window = signal_silent((size_t)(frame_s * note->rate_hz), note->rate_hz);
    for (size_t n = 0; n < window.length; n++) {
        const double angle = TWO_PI * (double)n / (double)window.length;
        window.samples[n] =
            (0.42 - 0.5 * cos(angle) + 0.08 * cos(2 * angle)) / sqrt((double)window.length);
    }
    Fft fft = fft_create(fft_size_for(2 * window.length));
    const double bin_hz = note->rate_hz / (double)fft.size;
    double *powers = ALLOCATE(double, fft.bins);
    Knock floor;
    for (size_t time = 0; time < KNOCK_TIMES; time++) {
        measure_span(note, &window, time, &fft, powers);
        for (size_t band = 0; band < KNOCK_BANDS; band++) {
            const double centre_hz = knock_band_hz((double)band);
            const double reach_hz =
                fmax(0.6 * (knock_band_hz((double)band + 1) - centre_hz), 0.6 * fundamental_hz);
            const size_t from = (size_t)(fmax(centre_hz - reach_hz, 0) / bin_hz);
            const size_t count =
                min_size((size_t)((centre_hz + reach_hz) / bin_hz) + 1, fft.bins) - from;
            qsort(memcpy(fft.samples, powers + from, count * sizeof *powers), count, sizeof *powers,
                  compare_doubles);
            floor.level_db[band][time] =
                power_to_db(fft.samples[(size_t)(FLOOR_QUANTILE * (double)count)]);
        }
    }
    free(powers);
    fft_destroy(&fft);
    signal_free(&window);
    return floor;
}

#include "engine/fitting/signals/noise_floor.h"

#include "engine/base/units.h"
#include "engine/fitting/signals/rumble.h"
#include "engine/fitting/signals/spectrum.h"

static const double LOWEST_HZ = 20;
static const double LONGEST_FRAME_S = 0.5;
static const double HANN_POWER = 0.375;
/* Euler's constant: by so much the mean logarithm of noise's power lies under that of its mean. */
static const double LOG_BIAS = 0.5772;

enum {
    LEAST_REACH_BINS = 16
};

static size_t frame_length(const Signal *decay)
{
    return min_size(decay->length / 4, (size_t)(LONGEST_FRAME_S * decay->rate_hz)) + 1;
}

static NoiseFloor floor_from(const Signal *decay, size_t start)
{
    const size_t length = frame_length(decay);
    Spectrum spectrum = spectrum_of_frame(decay, start, length);
    NoiseFloor floor = {.rate_hz = decay->rate_hz};
    for (size_t point = 0; point < NOISE_FLOOR_POINTS; point++) {
        const double hz = fmin(LOWEST_HZ * exp2((double)point / 2), 0.4 * decay->rate_hz);
        const size_t middle = (size_t)(hz / spectrum.bin_hz);
        const size_t reach = max_size(middle / 4, LEAST_REACH_BINS);
        const size_t first = middle - min_size(middle, reach),
                     end = min_size(middle + reach, spectrum.bins);
        const size_t stride = reach / 100 + 1;
        double sum = 0, count = 0;
        for (size_t k = first; k < end; k += stride) {
            sum += log(spectrum.power[k] + 1e-200);
            count++;
        }
        floor.log_power[point] = sum / count + LOG_BIAS - log(HANN_POWER * (double)length);
    }
    spectrum_free(&spectrum);
    return floor;
}

NoiseFloor noise_floor_of(const Signal *decay)
{
    NoiseFloor floor = floor_from(decay, decay->length - frame_length(decay));
    floor.rumble_power = rumble_power(decay);
    return floor;
}

void noise_floor_include_start(NoiseFloor *floor, const Signal *decay)
{
    const NoiseFloor start = floor_from(decay, 0);
    for (size_t point = 0; point < NOISE_FLOOR_POINTS; point++) {
        floor->log_power[point] = fmax(floor->log_power[point], start.log_power[point]);
    }
}

double noise_floor_at(const NoiseFloor *floor, double frequency_hz)
{
    const double place = clamp(2 * log2(frequency_hz / LOWEST_HZ), 0, NOISE_FLOOR_POINTS - 1.001);
    const size_t below = (size_t)place;
    return exp(lerp(floor->log_power[below], floor->log_power[below + 1], place - (double)below));
}

/* A notch filter would ring, and would cut a mode near 100 Hz. So each steady tone is measured
 * block by block, trusting the quiet blocks most, and subtracted. */
#include "engine/fitting/taps/hum.h"

#include <stdlib.h>

#include "engine/base/memory.h"
#include "engine/dsp/body/mode.h"
#include "engine/fitting/signals/onset.h"
#include "engine/numeric/complex_math.h"

static const double BLOCK_S = 0.1; /* Whole periods of both 50 and 60 Hz. */
static const double MAINS_DRIFT_HZ = 0.4;
static const double HARMLESS_SHARE = 1e-5; /* Of the sound's energy. */

enum {
    HARMONICS = 16,
    STRONG_HARMONICS = 3, /* Hum has at least one of these. */
    LEAST_BLOCKS = 3,
    REFINEMENTS = 3,
};

typedef struct {
    size_t count, length;
    double *weights; /* They sum to 1. */
} Blocks;

static Blocks blocks_weigh(const Signal *sound, size_t length)
{
    const Blocks blocks = {sound->length / length, length,
                           ALLOCATE(double, sound->length / length)};
    const double floor = 1e-9 * mean_power(sound, 0, sound->length) + 1e-200;
    double sum = 0;
    for (size_t b = 0; b < blocks.count; b++) {
        /* Digital silence is padding, and says nothing of what was recorded. */
        const bool padding = mean_power(sound, b * length, length) == 0;
        blocks.weights[b] = padding ? 0 : 1 / (variance_of(sound, b * length, length) + floor);
        sum += blocks.weights[b];
    }
    for (size_t b = 0; sum > 0 && b < blocks.count; b++) {
        blocks.weights[b] /= sum;
    }
    return blocks;
}

/* Each block's mean after turning `frequency_hz` down to 0 Hz. */
static void demodulate(const Signal *sound, const Blocks *blocks, double frequency_hz,
                       double complex *means)
{
    const double complex turn = unit_delay(frequency_hz, sound->rate_hz);
    double complex phasor = 1;
    for (size_t b = 0; b < blocks->count; b++) {
        double complex sum = 0;
        for (size_t n = b * blocks->length; n < (b + 1) * blocks->length; n++) {
            sum += sound->samples[n] * phasor;
            phasor *= turn;
        }
        means[b] = sum / (double)blocks->length;
    }
}

/* The weighted mean, of a tone that turns by `cycles` a block. */
static double complex mean_of(const Blocks *blocks, const double complex *means, double cycles)
{
    const double complex turn = unit_delay(cycles, 1);
    double complex sum = 0, phasor = unit_delay(cycles, 2);
    for (size_t b = 0; b < blocks->count; b++) {
        sum += blocks->weights[b] * means[b] * phasor;
        phasor *= turn;
    }
    return sum;
}

/* Whether the blocks agree on `mean` better than noise or a slow decay would. */
static bool is_steady(const Blocks *blocks, const double complex *means, double complex mean)
{
    double scatter = 0, concentration = 0;
    size_t heard = 0;
    for (size_t b = 0; b < blocks->count; b++) {
        scatter += blocks->weights[b] * squared_magnitude(means[b] - mean);
        heard += blocks->weights[b] > 0;
        concentration += blocks->weights[b] * blocks->weights[b];
    }
    const double disagreement = scatter / (scatter + squared_magnitude(mean));
    return heard >= LEAST_BLOCKS && disagreement < 0.15 &&
           pow(disagreement, fmax(1 / concentration - 1, 1)) < 1e-3;
}

void offset_remove(Signal *sound)
{
    const size_t length = min_size((size_t)(BLOCK_S * sound->rate_hz), sound->length / 8);
    if (length < 8) {
        return;
    }
    Blocks blocks = blocks_weigh(sound, length);
    double complex *means = ALLOCATE(double complex, blocks.count);
    demodulate(sound, &blocks, 0, means);
    const double offset = creal(mean_of(&blocks, means, 0));
    if (offset * offset > HARMLESS_SHARE * mean_power(sound, 0, sound->length) &&
        is_steady(&blocks, means, offset)) {
        for (size_t n = 0; n < sound->length; n++) {
            sound->samples[n] -= offset;
        }
    }
    free(means);
    free(blocks.weights);
}

/* The frequency near `mains_hz` at which the strong harmonics hold their phases best. */
static double tune_mains(const Signal *sound, const Blocks *blocks, double mains_hz)
{
    double complex *means = ALLOCATE(double complex, STRONG_HARMONICS * blocks->count);
    for (size_t h = 0; h < STRONG_HARMONICS; h++) {
        demodulate(sound, blocks, (double)(h + 1) * mains_hz, means + h * blocks->count);
    }
    const double block_s = (double)blocks->length / sound->rate_hz;
    const long steps = 20 * (long)blocks->count;
    double best_power = 0, best_drift_hz = 0;
    for (long step = -steps; step <= steps; step++) {
        const double drift_hz = MAINS_DRIFT_HZ * (double)step / (double)steps;
        double power = 0;
        for (size_t h = 0; h < STRONG_HARMONICS; h++) {
            const double cycles = (double)(h + 1) * drift_hz * block_s;
            power += squared_magnitude(mean_of(blocks, means + h * blocks->count, cycles));
        }
        if (power > best_power) {
            best_power = power;
            best_drift_hz = drift_hz;
        }
    }
    free(means);
    return mains_hz + best_drift_hz;
}

/* Subtracts the steady harmonics of `sound` from `cleaned`, and returns their power. `on_trial`
 * takes the strong harmonics instead, steady or not. */
static double subtract_harmonics(const Signal *sound, const Blocks *blocks, double mains_hz,
                                 bool on_trial, Signal *cleaned)
{
    double complex *means = ALLOCATE(double complex, blocks->count);
    double power = 0;
    for (size_t h = 1; h <= HARMONICS && ((power > 0 && !on_trial) || h <= STRONG_HARMONICS); h++) {
        const double frequency_hz = (double)h * mains_hz;
        demodulate(sound, blocks, frequency_hz, means);
        double complex phasor = mean_of(blocks, means, 0);
        if (2 * frequency_hz < sound->rate_hz && (on_trial || is_steady(blocks, means, phasor))) {
            const double complex turn = conj(unit_delay(frequency_hz, sound->rate_hz));
            power += 2 * squared_magnitude(phasor);
            for (size_t n = 0; n < sound->length; n++) {
                cleaned->samples[n] -= 2 * creal(phasor);
                phasor *= turn;
            }
        }
    }
    free(means);
    return power;
}

static double remove_mains(Signal *sound, double nominal_hz)
{
    Signal cleaned = signal_copy(sound);
    double mains_hz = nominal_hz;
    bool found = true;
    /* Without the hum it is plainer which blocks are quiet, so the fit is repeated. */
    for (size_t pass = 0; found && pass < REFINEMENTS; pass++) {
        const double periods = round(BLOCK_S * nominal_hz);
        Blocks blocks = blocks_weigh(&cleaned, (size_t)lround(periods * sound->rate_hz / mains_hz));
        mains_hz = tune_mains(sound, &blocks, mains_hz);
        signal_free(&cleaned);
        cleaned = signal_copy(sound);
        found = subtract_harmonics(sound, &blocks, mains_hz, pass == 0, &cleaned) >
                HARMLESS_SHARE * mean_power(sound, 0, sound->length);
        free(blocks.weights);
    }
    signal_free(found ? sound : &cleaned);
    if (found) {
        *sound = cleaned;
    }
    return found ? mains_hz : 0;
}

double hum_remove(Signal *sound)
{
    if ((double)sound->length < LEAST_BLOCKS * BLOCK_S * sound->rate_hz || sound->rate_hz < 1000) {
        return 0;
    }
    const double found_hz = remove_mains(sound, 50);
    return found_hz > 0 ? found_hz : remove_mains(sound, 60);
}

/* Matching pursuit: the damped sinusoid that takes most energy out of what is left, again and
 * again. It works at a sixteenth of the rate. */
#include "engine/fitting/partials/thumps.h"

#include <stdlib.h>
#include <string.h>

#include "engine/base/memory.h"
#include "engine/base/units.h"
#include "engine/numeric/complex_math.h"
#include "engine/numeric/fft.h"

#define SPAN_S 0.64
#define LOWEST_HZ 40.0
#define HIGHEST_HZ 1200.0

/* What rings longer is an open string or the room, and what dies sooner is noise. */
#define LEAST_LOSS_DB_PER_S 50.0
#define MOST_LOSS_DB_PER_S 800.0

/* A tone that does not follow a bend must not pass for a partial. */
#define CLEARANCE 0.04

enum {
    THINNING = 16,
    LOSSES = 5,
    REFINEMENTS = 12,
};

typedef struct {
    Signal rest;
    Fft fft;
    const PartialSeries *series;
} Pursuit;

/* Gives `ring` the level and phase that fit best, and returns the energy that it would take. */
static double project(const Signal *sound, Sinusoid *sinusoid)
{
    const double complex step = sinusoid_at(
        (Sinusoid){sinusoid->frequency_hz, 0, sinusoid->loss_db_per_s, 0}, 1 / sound->rate_hz);
    double complex value = 1;
    double complex along = 0;
    double complex squares = 0;
    double energy = 0;
    for (size_t n = 0; n < sound->length && squared_magnitude(value) > 1e-6; n++) {
        along += sound->samples[n] * conj(value);
        squares += value * value;
        energy += squared_magnitude(value);
        value *= step;
    }
    const double complex amplitude = 2 * (energy * along - conj(squares) * conj(along)) /
                                     (energy * energy - squared_magnitude(squares));
    sinusoid->level_db = gain_to_db(cabs(amplitude));
    sinusoid->phase_degrees = carg(amplitude) * (180 / M_PI);
    return creal(amplitude * conj(along));
}

static void subtract(Signal *sound, Sinusoid sinusoid)
{
    double complex value = sinusoid_at(sinusoid, 0);
    const double complex step = sinusoid_at(sinusoid, 1 / sound->rate_hz) / value;
    const double lasting_s = 2 * T60_DB / sinusoid.loss_db_per_s;
    for (size_t n = 0; n < min_size(sound->length, (size_t)(lasting_s * sound->rate_hz)); n++) {
        sound->samples[n] -= creal(value);
        value *= step;
    }
}

static bool is_allowed(const Pursuit *pursuit, double hz)
{
    const PartialSeries *series = pursuit->series;
    for (size_t p = 0; p < series->count && series->frequency_hz[p] < 2 * HIGHEST_HZ; p++) {
        if (fabs(hz - series->frequency_hz[p]) < CLEARANCE * series->fundamental_hz) {
            return false;
        }
    }
    return hz > LOWEST_HZ && hz < HIGHEST_HZ;
}

/* A transform under a falling window tries one loss at every frequency. */
static Sinusoid likeliest(Pursuit *pursuit)
{
    const Signal *rest = &pursuit->rest;
    Fft *fft = &pursuit->fft;
    Sinusoid best = {LOWEST_HZ, 0, MOST_LOSS_DB_PER_S, 0};
    double most = 0;
    for (int l = 0; l < LOSSES; l++) {
        const double loss =
            LEAST_LOSS_DB_PER_S * pow(MOST_LOSS_DB_PER_S / LEAST_LOSS_DB_PER_S, l / (LOSSES - 1.0));
        const double step = db_to_gain(-loss / rest->rate_hz);
        double window = sqrt(loss);
        for (size_t n = 0; n < rest->length; n++) {
            fft->samples[n] = rest->samples[n] * window;
            window *= step;
        }
        fft_forward(fft, fft->samples, rest->length);
        for (size_t k = 0; k < fft->bins; k++) {
            const double hz = (double)k * rest->rate_hz / (double)fft->size;
            if (squared_magnitude(fft->spectrum[k]) > most && is_allowed(pursuit, hz)) {
                most = squared_magnitude(fft->spectrum[k]);
                best = (Sinusoid){hz, 0, loss, 0};
            }
        }
    }
    return best;
}

static Sinusoid refined(const Pursuit *pursuit, Sinusoid sinusoid)
{
    double energy = project(&pursuit->rest, &sinusoid);
    double reach = 0.3;
    for (int pass = 0; pass < REFINEMENTS; pass++) {
        const double energy_before = energy;
        for (int way = 0; way < 4; way++) {
            const double move = way % 2 ? reach : -reach;
            Sinusoid trial = sinusoid;
            trial.frequency_hz +=
                way < 2 ? move * sinusoid.loss_db_per_s * NEPERS_PER_DB / TWO_PI : 0;
            trial.loss_db_per_s = clamp(sinusoid.loss_db_per_s * exp(way < 2 ? 0 : move),
                                        LEAST_LOSS_DB_PER_S, MOST_LOSS_DB_PER_S);
            const double taken =
                is_allowed(pursuit, trial.frequency_hz) ? project(&pursuit->rest, &trial) : 0;
            if (taken > energy) {
                energy = taken;
                sinusoid = trial;
            }
        }
        reach /= energy > energy_before ? 1 : 2;
    }
    return sinusoid;
}

static Signal thinned(const Signal *sound)
{
    const size_t length = min_size(sound->length, (size_t)(SPAN_S * sound->rate_hz));
    Fft whole = fft_create(fft_size_for(max_size(2 * length, 4 * THINNING)));
    Fft thin = fft_create(whole.size / THINNING);
    fft_forward(&whole, sound->samples, length);
    for (size_t k = 0; k < thin.bins; k++) {
        thin.spectrum[k] = whole.spectrum[k] / THINNING;
    }
    fft_inverse(&thin);
    const Signal result = signal_slice(
        &(Signal){thin.samples, thin.size, sound->rate_hz / THINNING}, 0, length / THINNING);
    fft_destroy(&thin);
    fft_destroy(&whole);
    return result;
}

size_t thumps_extract(Signal *residual, const PartialSeries *series, double floor_db,
                      Sinusoid thumps[MAX_THUMPS])
{
    Pursuit pursuit = {.rest = thinned(residual), .series = series};
    pursuit.fft = fft_create(fft_size_for(2 * pursuit.rest.length + 2));
    size_t count = 0;
    while (count < MAX_THUMPS) {
        const Sinusoid sinusoid = refined(&pursuit, likeliest(&pursuit));
        if (!(sinusoid.level_db > floor_db)) {
            break;
        }
        subtract(&pursuit.rest, sinusoid);
        subtract(residual, sinusoid);
        thumps[count++] = sinusoid;
    }
    fft_destroy(&pursuit.fft);
    signal_free(&pursuit.rest);
    return count;
}

#include "engine/prepare/pulse.h"

#include "engine/base/units.h"
#include "engine/dsp/string/companions.h"
#include "engine/numeric/complex_math.h"

#define HIGHEST_PARTIAL_SHARE 0.45 /* Of the sample rate. */

/* Two takes of a note differ by about as much. */
#define HELD_CENTS 4.0

enum {
    STRIDE = 8
};

static double stiff_number(double ratio, double stiffness)
{
    const double square = (1 + stiffness) * ratio * ratio;
    return sqrt(2 * square / (1 + sqrt(1 + 4 * stiffness * square)));
}

void loop_modes_find(const LoopLaw *law, double pitch, double top_number, double rate_hz,
                     LoopModes *modes)
{
    const LoopResponse loop = loop_response_of(law, pitch_to_hz(pitch), rate_hz);
    const double needed = top_number * sqrt(1 + law->stiffness * top_number * top_number) + 1;
    const size_t count =
        loop_response_partials(&loop, modes->at, (size_t)fmin(needed, MAX_NOTE_PARTIALS));
    modes->first_hz = pitch_to_hz(pitch + law->detune_semitones);
    modes->stiffness = law->stiffness;
    modes->rate_hz = rate_hz;
    size_t k = 0;
    for (; k < count && modes->at[k].frequency_hz < HIGHEST_PARTIAL_SHARE * rate_hz; k++) {
        modes->numbers[k] =
            stiff_number(modes->at[k].frequency_hz / modes->first_hz, law->stiffness);
    }
    modes->count = k;
}

bool loop_modes_hold(const LoopModes *modes, size_t number)
{
    const double wanted_hz =
        modes->first_hz * stiff_partial_ratio((double)number, modes->stiffness);
    return number <= modes->count &&
           fabs(1200 * log2(modes->at[number - 1].frequency_hz / wanted_hz)) < HELD_CENTS;
}

double partial_rise_s(double frequency_hz)
{
    return fmax(RISE_PERIODS / frequency_hz, SHORTEST_RISE_S);
}

/* The partial itself for one trip round the loop, which then takes over. Each frame follows from
 * those one and two strides back, so that the frames of a stride need not wait for each other. */
static void add_partial(Signal *pulse, const LoopPartial *partial, double complex amplitude)
{
    const double nepers_per_s = partial->loss_db_per_s * NEPERS_PER_DB;
    const double complex step =
        cexp((J * TWO_PI * partial->frequency_hz - nepers_per_s) / pulse->rate_hz);
    double now[STRIDE];
    double next[STRIDE];
    double complex leap = 1;
    for (size_t i = 0; i < STRIDE; i++) {
        now[i] = creal(amplitude * leap);
        leap *= step;
    }
    amplitude *= leap;
    for (size_t i = 0; i < STRIDE; i++) {
        next[i] = creal(amplitude);
        amplitude *= step;
    }
    const double twice_real = 2 * creal(leap);
    const double shrink = squared_magnitude(leap);
    const double rise = partial_rise_s(partial->frequency_hz) * pulse->rate_hz;
    const double trip = partial->trip_s * pulse->rate_hz;
    const size_t length = min_size(pulse->length, (size_t)(trip + rise) + 1);
    for (size_t start = 0; start < length; start += STRIDE) {
        double *samples = pulse->samples + start;
        if ((double)start >= rise && start + STRIDE <= min_size(length, (size_t)trip)) {
            for (size_t i = 0; i < STRIDE; i++) {
                samples[i] += now[i];
            }
        } else {
            for (size_t i = 0; i < min_size(STRIDE, length - start); i++) {
                const double at = (double)(start + i);
                samples[i] +=
                    now[i] * (smooth_step(at * (1 / rise)) - smooth_step((at - trip) * (1 / rise)));
            }
        }
        for (size_t i = 0; i < STRIDE; i++) {
            const double later = twice_real * next[i] - shrink * now[i];
            now[i] = next[i];
            next[i] = later;
        }
    }
}

Signal pulse_of(const LoopModes *modes, const double complex *amplitudes)
{
    const double length_s =
        modes->count ? 1.2 / modes->first_hz + partial_rise_s(modes->at[0].frequency_hz) : 0;
    Signal pulse = signal_silent((size_t)(length_s * modes->rate_hz) + 2, modes->rate_hz);
    for (size_t k = 0; k < modes->count; k++) {
        if (amplitudes[k] != 0) {
            add_partial(&pulse, &modes->at[k], amplitudes[k]);
        }
    }
    return pulse;
}

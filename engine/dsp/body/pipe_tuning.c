#include "engine/dsp/body/pipe_tuning.h"

#include "engine/base/invariant.h"
#include "engine/dsp/simd/damping.h"

/* Of the sample rate. The shortest pipe is then four frames long. */
#define HIGHEST_PIPE 0.125

/* The DC blocker's corner against the lowest mode. */
#define BLOCKER_SHARE 0.05

/* The most that the lowpass may take of the lowest mode's power. More would bend the series. */
#define MAX_LOWPASS_LOSS 0.1

/* The lowpass by which a mode at `damping_hz` loses twice what the lowest does. It never takes more
 * than half of the lowest's loss, so that DC dies away too. */
static double lowpass_pole(double gain, double frequency_hz, double damping_hz, double rate_hz)
{
    const double lowest = damping_axis(frequency_hz, rate_hz);
    const double damped = damping_axis(fmax(damping_hz, 2 * frequency_hz), rate_hz);
    const double limit = fmin(1 / gain - 1, MAX_LOWPASS_LOSS) / lowest;
    const double span = gain * gain * damped - lowest;
    return damping_pole(span > 0 ? fmin((1 - gain * gain) / span, limit) : limit);
}

/* Sets all of L(z), for a mode at `angle` that is one trip's phase long and keeps `gain`. */
static void close_trip(PipeTuning *tuning, double trip_frames, double angle, double gain)
{
    const double complex lowpass = 1 / (1 - tuning->pole * cexp(complex_of(0, -angle)));
    const double rest = trip_frames + carg(lowpass) / angle;
    const double fraction = rest - floor(rest - 0.5);
    tuning->delay_frames = (size_t)round(rest - fraction);
    INVARIANT(tuning->delay_frames > 0);
    tuning->allpass = sin((1 - fraction) * angle / 2) / sin((1 + fraction) * angle / 2);
    tuning->gain = gain / cabs(lowpass);
}

static double group_delay_frames(const PipeTuning *tuning, double angle)
{
    const double a = tuning->allpass;
    const double p = tuning->pole;
    return (double)tuning->delay_frames + (1 - a * a) / (1 + 2 * a * cos(angle) + a * a) +
           (p * cos(angle) - p * p) / (1 - 2 * p * cos(angle) + p * p);
}

PipeTuning pipe_tune(const ParamValues *values, size_t index, double rate_hz)
{
    const double *field = &values->at[param_of_pipe(index, 0)];
    const double size = values->at[PARAM_BODY_SIZE];
    const double hz = clamp(field[PIPE_FREQUENCY] / size, LOWEST_PIPE_HZ, HIGHEST_PIPE * rate_hz);
    const double t60_s = field[PIPE_DECAY] * size;
    const bool is_odd = field[PIPE_HARMONICS] == HARMONICS_ODD;
    const double trip_frames = rate_hz / (is_odd ? 2 * hz : hz);
    const double angle = TWO_PI * hz / rate_hz;

    const double rough_gain = trip_gain(trip_frames / rate_hz, t60_s);
    PipeTuning tuning = {.pole = lowpass_pole(rough_gain, hz, field[PIPE_DAMPING] / size, rate_hz),
                         .blocker = exp(-BLOCKER_SHARE * angle),
                         .feed = 1};
    close_trip(&tuning, trip_frames, angle, rough_gain);
    /* An envelope goes round in the group delay, which in a short pipe is not quite the period. */
    tuning.gain *= trip_gain(group_delay_frames(&tuning, angle) / rate_hz, t60_s) / rough_gain;
    tuning.gain *= is_odd ? -1 : 1;
    tuning.feed = 1 / cabs(pipe_response(&tuning, hz, rate_hz));

    const double strength = db_to_gain(field[PIPE_STRENGTH]);
    tuning.left_weight = strength * (1 - field[PIPE_PAN]);
    tuning.right_weight = strength * (1 + field[PIPE_PAN]);
    return tuning;
}

double complex pipe_response(const PipeTuning *tuning, double frequency_hz, double rate_hz)
{
    const double complex delay = unit_delay(frequency_hz, rate_hz);
    const double complex trip = unit_delay(frequency_hz * (double)tuning->delay_frames, rate_hz) *
                                (tuning->allpass + delay) / (1 + tuning->allpass * delay) *
                                tuning->gain / (1 - tuning->pole * delay);
    return tuning->feed * (1 - delay) / (1 - tuning->blocker * delay) / (1 - trip);
}

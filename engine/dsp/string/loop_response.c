#include "engine/dsp/string/loop_response.h"

#include "engine/base/units.h"
#include "engine/numeric/complex_math.h"

enum {
    NEWTON_STEPS = 6
};

LoopResponse loop_response_of(const LoopLaw *law, double frequency_hz, double rate_hz)
{
    LoopGroup group;
    loops_tune_alone(&group, frequency_hz, law, rate_hz);
    const LoopLanes *lanes = &group.lanes;
    LoopResponse loop = {
        .rate_hz = rate_hz,
        .whole_delay = ceil((double)lanes->to[COEFFICIENT_DELAY][0]),
        .pole = (double)lanes->to[COEFFICIENT_POLE][0],
        .shelf = (double)lanes->to[COEFFICIENT_SHELF][0],
        .shelf_rate = (double)lanes->shelf_rate[0],
        .allpass = (double)lanes->to[COEFFICIENT_ALLPASS][0],
        .stages = (double)lanes->stages[0],
        .bridge_gain = 1 - (double)(lanes->bridge[0] * lanes->bridge[0]),
    };
    for (int point = 0; point < SPLINE_POINTS; point++) {
        loop.weights[point] = (double)lanes->weights[point][0];
    }
    return loop;
}

typedef struct {
    double gain;
    double lag; /* Radians, unwrapped. */
} Trip;

static Trip trip_at(const LoopResponse *loop, double radians)
{
    const double complex delay = cexp(-J * radians);
    const double *weights = loop->weights;
    const double complex spline =
        weights[0] * delay + weights[1] + conj(delay) * (weights[2] + weights[3] * conj(delay));
    const double complex pole = 1 + loop->pole * delay;
    const double complex shelf =
        1 - loop->shelf * (1 - delay) / (1 - (1 - loop->shelf_rate) * delay);
    const double stage_lag = radians + 2 * carg(1 + loop->allpass * delay);
    return (Trip){
        .gain = loop->bridge_gain * cabs(spline * shelf / (pole * pole)),
        .lag = loop->whole_delay * radians - carg(spline) + 2 * carg(pole) - carg(shelf) +
               loop->stages * stage_lag,
    };
}

static double trip_frames(const LoopResponse *loop, double radians)
{
    const double step = 1e-6;
    return (trip_at(loop, radians + step).lag - trip_at(loop, radians - step).lag) / (2 * step);
}

double complex loop_response_at(const LoopResponse *loop, double frequency_hz)
{
    const Trip trip = trip_at(loop, TWO_PI * frequency_hz / loop->rate_hz);
    return trip.gain * cexp(-J * trip.lag);
}

double loop_response_loss_db_per_s(const LoopResponse *loop, double frequency_hz)
{
    const double radians = TWO_PI * frequency_hz / loop->rate_hz;
    return -gain_to_db(trip_at(loop, radians).gain) * loop->rate_hz / trip_frames(loop, radians);
}

size_t loop_response_partials(const LoopResponse *loop, LoopPartial *partials, size_t capacity)
{
    double radians = 0;
    double frames = trip_frames(loop, 0);
    for (size_t count = 0; count < capacity; count++) {
        const double lag = TWO_PI * (double)(count + 1);
        radians += TWO_PI / frames;
        for (int step = 0; step < NEWTON_STEPS && radians < M_PI; step++) {
            const double error = lag - trip_at(loop, radians).lag;
            radians += error / frames;
            if (fabs(error) < 1e-6) {
                break;
            }
        }
        if (!(radians < M_PI)) {
            return count;
        }
        frames = trip_frames(loop, radians);
        partials[count] = (LoopPartial){
            .frequency_hz = radians * loop->rate_hz / TWO_PI,
            .loss_db_per_s = -gain_to_db(trip_at(loop, radians).gain) * loop->rate_hz / frames,
            .trip_s = frames / loop->rate_hz,
        };
    }
    return capacity;
}

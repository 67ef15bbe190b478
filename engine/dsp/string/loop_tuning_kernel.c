/* From a loop's pitch and losses to its coefficients, in closed form, so that every string can
 * bend all the time.
 *
 * With t = tan(w / 2), the loop's parts are
 *   spline and poles   e^(jw) (1 + t^2 / 3) / (1 + j E t)^2, with E^2 = 1/3 + treble
 *   shelf              (1 + j G x) / (1 + j x), with x = t / mid_tan
 *   each allpass       (1 - j D t) / (1 + j D t)
 * Their loss at the fundamental is taken off the plain gain, and their phase off the delay. */
#include <math.h>

#include "engine/dsp/simd/simd_math.h"
#include "engine/dsp/string/loop_group.h"

#define PI ((float)M_PI)
#define SEMITONES_PER_NEPER 17.31234F
#define OCTAVES_PER_SEMITONE (1.0F / 12)

/* Between whole frames the spline's response is 1 + t^2 times this, over a delay of one frame. */
#define SPLINE_DROOP (1.0F / 3)

/* At a fraction x between two frames, with b = x (1 - x), the spline loses b^2 t^4 times the first
 * line more, and lags b (1 - 2 x) t^4 times the second: series in t^2, fitted up to the top pitch.
 */
#define RIPPLE_LOSS(t2) (2.0F / 3 - 0.42F * (t2))
#define RIPPLE_LAG(t2) (0.13F - 0.075F * (t2))

/* Nepers a trip. The least is well above a float's rounding, and the others keep every
 * arctangent's argument under 1. */
#define MIN_LOSS 1e-5F
#define MAX_LOSS 2.5F
#define MAX_FILTER_LOSS 0.5F
#define MAX_SHELF 1.5F

/* The filters may take this share of the fundamental's loss. The rest is left for 0 Hz, which
 * would otherwise grow. */
#define FILTER_SHARE 0.9F

/* The bridge maps waves by I - u u', which gains no energy while |u|^2 is at most 2. At most every
 * second loop is coupled. */
#define MAX_BRIDGE_SHARE (4.0F / MAX_LOOPS)

/* Frames of delay a frame. The read must never overtake the write, or run backwards. */
#define MAX_DRIFT 0.5F
#define SLEW_DRIFT 0.35F
#define MIN_DELAY 2.01F

/* Each allpass delays by a frame at least, and the read and the other filters need the rest. */
#define MIN_FRAMES_PER_STAGE 1.5F

/* A loop is coupled from this delay on, which covers the read's points, and fully so a few frames
 * above it. */
#define COUPLED_DELAY (CHUNK_FRAMES + SPLINE_POINTS - 1.0F)
#define COUPLING_FADE_FRAMES 4.0F

#define AT_REST_SEMITONES 1e-4F

/* The glide aims this many semitones too low, and so comes to an end. */
#define GLIDE_UNDERSHOOT 1e-3F

enum {
    VECTORS_TOGETHER = 8
};

#define GET(field) load_floats(lanes->field + first)
#define SET(field, vector) store_floats(lanes->field + first, vector)

/* How the fundamental's loss falls to the filters, in the terms of the formulas above. */
typedef struct {
    Floats t, below_mid, treble_shape;
    Floats loss, spare; /* What the filters leave of it is spare. */
    Floats treble, high_gain, pole_delay;
} Losses;

typedef struct {
    Floats at[LOOP_COEFFICIENTS];
    Floats bridge_share;
} Coefficients;

INLINE void follow_settings(LoopLanes *lanes, size_t first, float follow)
{
    for (int setting = 0; setting < LOOP_SETTINGS; setting++) {
        const Floats target = GET(target[setting]);
        const Floats eased = target + (1 - follow) * (GET(eased[setting]) - target);
        SET(eased[setting], eased);
        SET(value[setting], eased + (1 - follow) * (GET(value[setting]) - eased));
    }
}

INLINE Floats approach(Floats from, Floats to, Floats step)
{
    return from + within(to - from, -step, step);
}

/* The new ramp starts where the old one stood at the event's own frame. */
INLINE Floats advance_ramp(LoopLanes *lanes, size_t first)
{
    const Floats none = {0};
    const Floats speed = GET(next_speed);
    const Floats phase = GET(next_phase);
    const Floats turn = approach(GET(bend_ramp), GET(bend_target), GET(bend_step) * phase);
    const Floats target = GET(next_target);
    const Floats step = if_less(none, speed, magnitude(target - turn) * speed, GET(bend_step));
    const Floats ramp = approach(turn, target, step * (1 - phase));
    SET(bend_target, target);
    SET(bend_step, step);
    SET(bend_ramp, ramp);
    SET(next_speed, none);
    SET(next_phase, none);
    return ramp;
}

/* Sets the period at the chunk's end. `unrest` is how far it has still to go. */
INLINE void advance_pitch(LoopLanes *lanes, size_t first, const TuningContext *context,
                          Floats *unrest)
{
    const Floats slew = lesser(SEMITONES_PER_NEPER * SLEW_DRIFT * CHUNK_FRAMES / GET(period),
                               floats(context->fastest_bend));
    Floats bend = approach(GET(bend_slewed), advance_ramp(lanes, first), slew);
    SET(bend_slewed, bend);
    *unrest = magnitude(GET(bend_target) - bend);
    UNROLL
    for (int stage = 0; stage < 2; stage++) {
        const Floats lag = (1 - context->bend_follow) * (GET(bend_smoothed[stage]) - bend);
        bend += lag;
        *unrest += magnitude(lag);
        SET(bend_smoothed[stage], bend);
    }
    const Floats glide =
        greater((GET(glide) + GLIDE_UNDERSHOOT) * GET(glide_decay) - GLIDE_UNDERSHOOT, floats(0));
    const Floats vibrato = GET(value[SETTING_VIBRATO]);
    SET(glide, glide);
    *unrest += glide + vibrato;

    const Floats semitones =
        bend + (glide + GET(value[SETTING_DETUNE]) + vibrato * context->vibrato);
    const Floats shortest = greater(MIN_FRAMES_PER_STAGE * GET(stages), floats(MIN_PERIOD_FRAMES));
    SET(period, within(GET(plucked_period) * power_of_two(semitones * -OCTAVES_PER_SEMITONE),
                       shortest, floats(context->max_period)));
}

INLINE Floats advance_level(LoopLanes *lanes, size_t first, Floats *unrest)
{
    const Floats fade = greater(GET(fade) - GET(fade_step), floats(0));
    SET(fade, fade);
    *unrest += if_less(fade, floats(1), fade, floats(0));
    return GET(value[SETTING_LEVEL]) * smoothed_step(fade);
}

/* The cubic term of an allpass's phase goes with D^3 - D, and that of the two poles with E^3 - E.
 * One Newton step makes their sum what a stiff string needs. */
INLINE Floats allpass_delay(Floats analog_delay, Floats pole_delay, Floats stages)
{
    const Floats of_poles = (pole_delay * pole_delay - 1) * pole_delay / stages;
    const Floats squared = analog_delay * analog_delay;
    const Floats wanted = greater(squared * analog_delay - of_poles, floats(0));
    return (2 * (squared + 1) * square_root(squared + 1) + wanted) / (3 * squared + 2);
}

/* Between two frames the spline loses a little more at the fundamental, and lags a little. */
typedef struct {
    Floats loss_over_t2; /* Never too high: making up for more than is lost would be a gain. */
    Floats lag_frames;
} Ripple;

INLINE Ripple spline_ripple(Floats delay, Floats t2)
{
    const Floats fraction = delay - round_down(delay);
    const Floats bump = (fraction - fraction * fraction) * t2;
    return (Ripple){.loss_over_t2 = bump * (fraction - fraction * fraction) * RIPPLE_LOSS(t2),
                    .lag_frames = bump * (1 - 2 * fraction) * t2 * RIPPLE_LAG(t2)};
}

INLINE Losses share_losses(const LoopLanes *lanes, size_t first)
{
    const Floats period = GET(period);
    const Floats zero = {0};
    const Floats t = tangent(PI / period);
    const Floats t2 = t * t;
    const Floats mid_tan = GET(value[SETTING_MID_TAN]);
    const Floats mid_tan2 = mid_tan * mid_tan;
    const Floats below_mid = 1 / (mid_tan2 + t2);
    const Floats treble_shape = t2 / (1 + t2 * SPLINE_DROOP);

    const Floats loss =
        within(GET(value[SETTING_LOSS]) * period, floats(MIN_LOSS), floats(MAX_LOSS));
    const Floats treble = GET(value[SETTING_TREBLE]) * period;
    const Floats mid =
        within(GET(value[SETTING_MID]) * period, floats(-MAX_SHELF), floats(MAX_SHELF));
    /* How far the loop's gain rises above the fundamental's anywhere, at most. */
    const Floats rise =
        treble * treble_shape + below_mid * if_less(mid, zero, -mid * mid_tan2, mid * t2);
    const Floats allowed = lesser(FILTER_SHARE * loss, floats(MAX_FILTER_LOSS));
    const Floats scale = allowed / greater(rise, allowed);
    return (Losses){.t = t,
                    .below_mid = below_mid,
                    .treble_shape = treble_shape,
                    .loss = loss,
                    .spare = loss - rise * scale,
                    .treble = treble * scale,
                    .high_gain = exponential(-mid * scale),
                    .pole_delay = square_root(SPLINE_DROOP + treble * scale)};
}

INLINE Coefficients design(const LoopLanes *lanes, size_t first, const Losses *losses)
{
    const Floats period = GET(period);
    const Floats mid_tan = GET(value[SETTING_MID_TAN]);
    const Floats mid_tan2 = mid_tan * mid_tan;
    const Floats t = losses->t;
    const Floats t2 = t * t;
    const Floats loss = losses->loss;
    const Floats treble = losses->treble;
    const Floats treble_shape = losses->treble_shape;
    const Floats high_gain = losses->high_gain;
    const Floats pole_delay = losses->pole_delay;

    const Floats stage_delay =
        allpass_delay(GET(value[SETTING_STRETCH]) * period * (1 / PI), pole_delay, GET(stages));
    const Floats shelf_lag =
        arctangent(t * mid_tan * (1 - high_gain) / (mid_tan2 + high_gain * t2));
    const Floats shelf_squared = (mid_tan2 + t2) / (mid_tan2 + high_gain * high_gain * t2);
    /* A loss that changes with frequency also moves a decaying mode, by its slope times its loss.
     */
    const Floats slope = 2 * treble * treble_shape * (1 - treble * treble_shape) +
                         t2 * losses->below_mid * (1 - high_gain * high_gain * shelf_squared);
    const Floats damping_lag = loss * slope * (0.5F / PI);
    const Floats lag = 2 * GET(stages) * arctangent(stage_delay * t) +
                       (2 * arctangent(pole_delay * t) + shelf_lag + damping_lag);
    const Floats delay = period * (1 - lag * (0.5F / PI)) + 1;

    /* The poles also make up for the ripple: plain gain would let 0 Hz grow. */
    const Ripple ripple = spline_ripple(delay, t2);
    const Floats eased =
        ripple.loss_over_t2 * (1 + (SPLINE_DROOP + treble) * t2) * 0.5F / pole_delay;
    const Floats pole = 2 / (1 + (pole_delay - eased)) - 1;

    const Floats coupling = GET(value[SETTING_COUPLING]);
    Coefficients result;
    result.at[COEFFICIENT_DELAY] = delay + eased - ripple.lag_frames;
    result.at[COEFFICIENT_GAIN] = exponential(-loss) * (1 + treble * treble_shape) *
                                  square_root(shelf_squared) * (1 + pole) * (1 + pole);
    result.at[COEFFICIENT_POLE] = pole;
    result.at[COEFFICIENT_SHELF] = (1 - high_gain) * (1 - 0.5F * GET(shelf_rate));
    result.at[COEFFICIENT_ALLPASS] = 2 / (1 + stage_delay) - 1;
    result.bridge_share = lesser(lesser(coupling * coupling * period, FILTER_SHARE * losses->spare),
                                 floats(MAX_BRIDGE_SHARE));
    return result;
}

/* The bridge acts once a chunk, so a loop shorter than that lets go of it. The gain gives back
 * what the bridge takes from the string itself, and the decay stays as it was set. */
INLINE void couple(LoopLanes *lanes, size_t first, Coefficients *next, Floats shortest_delay)
{
    const Floats reach =
        within((shortest_delay - COUPLED_DELAY) * (1 / COUPLING_FADE_FRAMES), floats(0), floats(1));
    const Floats share = next->bridge_share * reach;
    SET(bridge, square_root(share));
    next->at[COEFFICIENT_GAIN] *= 1 + share * (1 + share * (1 + share)); /* 1 / (1 - share) */
}

/* The four pieces of the cubic B-spline. */
INLINE void set_weights(LoopLanes *lanes, size_t first)
{
    const Floats delay = GET(to[COEFFICIENT_DELAY]);
    const Floats after = -delay - round_down(-delay);
    const Floats before = 1 - after;
    const Floats gain = GET(to[COEFFICIENT_GAIN]) * (1.0F / 6);
    SET(weights[0], gain * before * before * before);
    SET(weights[1], gain * (4 + after * after * (3 * after - 6)));
    SET(weights[2], gain * (4 + before * before * (3 * before - 6)));
    SET(weights[3], gain * after * after * after);
}

INLINE void shorten_runs(LoopGroup *group, Floats from_delay, Floats to_delay)
{
    const Floats before_overlap = lesser(from_delay, to_delay) - 0.5F * SPLINE_POINTS;
    const Floats drift = magnitude(to_delay - from_delay) * (1.0F / CHUNK_FRAMES);
    while (group->run_frames > 1 &&
           (lanes_less(before_overlap, floats((float)group->run_frames)) |
            lanes_less(floats(1), drift * (float)(group->run_frames - 1)))) {
        group->run_frames /= 2;
    }
}

/* One vector of loops on its way through the steps. */
typedef struct {
    Floats unrest;
    Losses losses;
    Coefficients next;
    LoopGroup *group;
    size_t first;
} Work;

INLINE void advance_controls(Work *work, const TuningContext *context)
{
    LoopLanes *lanes = &work->group->lanes;
    const size_t first = work->first;
    const size_t settling_chunks = work->group->settling_chunks;
    if (settling_chunks > 0) {
        follow_settings(lanes, first, settling_chunks > 1 ? context->setting_follow : 1);
    }
    SET(shelf_rate, 2 * GET(value[SETTING_MID_TAN]) / (1 + GET(value[SETTING_MID_TAN])));
    advance_pitch(lanes, first, context, &work->unrest);
}

INLINE void start_ramps(const Work *work)
{
    LoopGroup *group = work->group;
    LoopLanes *lanes = &group->lanes;
    const size_t first = work->first;
    const Floats zero = {0};
    Floats unrest = work->unrest;
    Coefficients next = work->next;
    next.at[COEFFICIENT_LEVEL] = advance_level(lanes, first, &unrest);

    const Floats has_rung = GET(has_rung);
    const Floats wanted = greater(next.at[COEFFICIENT_DELAY], floats(MIN_DELAY));
    const Floats last = if_less(zero, has_rung, GET(to[COEFFICIENT_DELAY]), wanted);
    const Floats delay =
        within(wanted, last - MAX_DRIFT * CHUNK_FRAMES, last + MAX_DRIFT * CHUNK_FRAMES);
    next.at[COEFFICIENT_DELAY] = delay;
    unrest += magnitude(wanted - delay);
    couple(lanes, first, &next, lesser(last, delay));
    shorten_runs(group, last, delay);

    UNROLL
    for (int c = 0; c < LOOP_COEFFICIENTS; c++) {
        SET(from[c], if_less(zero, has_rung, GET(to[c]), next.at[c]));
        SET(to[c], next.at[c]);
    }
    SET(has_rung, floats(1));

    if (lanes_less(floats(AT_REST_SEMITONES), unrest)) {
        group->needs_tuning = true;
    } else {
        set_weights(lanes, first);
    }
    group->has_more_stages |= lanes_less(floats(STIFFNESS_STAGES), GET(stages)) != 0;
    group->has_buzz |= lanes_less(zero, GET(value[SETTING_BUZZ]) + GET(buzz_held)) != 0;
    group->needs_room |=
        lanes_less(to_floats(load_ints(lanes->ring_frames + first)), delay + LINE_MARGIN) != 0;
}

/* Each step is a long chain of results that wait for each other. Taken for several vectors in
 * turn, the chains overlap in the processor. */
INLINE void tune_together(Work *works, size_t count, const TuningContext *context)
{
    const Work *end = works + count;
    for (Work *work = works; work < end; work++) {
        advance_controls(work, context);
    }
    for (Work *work = works; work < end; work++) {
        work->losses = share_losses(&work->group->lanes, work->first);
    }
    for (Work *work = works; work < end; work++) {
        work->next = design(&work->group->lanes, work->first, &work->losses);
    }
    for (const Work *work = works; work < end; work++) {
        start_ramps(work);
    }
}

void KERNEL(tune_loops)(LoopGroup *groups, size_t count, const TuningContext *context)
{
    Work works[VECTORS_TOGETHER];
    size_t waiting = 0;
    for (size_t done = 0; done < count; done += FLOAT_LANES) {
        LoopGroup *group = &groups[done / GROUP_LANES];
        if (group->is_ramping) {
            works[waiting].group = group;
            works[waiting++].first = done % GROUP_LANES;
        }
        if (waiting == VECTORS_TOGETHER || done + FLOAT_LANES >= count) {
            tune_together(works, waiting, context);
            waiting = 0;
        }
    }
}

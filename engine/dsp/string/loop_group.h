/* Waveguide loops side by side, one to a lane: what the string kernels work on.
 *
 *   line -> cubic B-spline read -> two poles -> shelf -> three allpasses -> + excitation -> line
 *
 * A B-spline dulls the sound by almost the same amount at every fraction, unlike a Lagrange
 * interpolator. So the two poles can undo it, and what they leave is the string's treble loss. The
 * shelf is the mid loss, and the allpasses are the stiffness. A very stiff string has more of them,
 * and one on a flat bridge then meets the buzz. */
#pragma once

#include <stddef.h>
#include <stdint.h>

#include "engine/dsp/simd/chunk.h"
#include "engine/dsp/simd/isa.h"

enum {
    GROUP_LANES = 16,
    STIFFNESS_STAGES = 3,
    MOST_STIFFNESS_STAGES = 16,
    SPLINE_POINTS = 4,
    MAX_LOOPS = 640,
    MIN_PERIOD_FRAMES = 5,
    /* A line is a ring. Its last frames stand before its start too, so that no read has to wrap. */
    LINE_PREFIX = 64,
    /* A ring is this much longer than its delay, for the points and a vector. */
    LINE_MARGIN = 24,
};

/* What the player sets. Each glides to its target. Losses are in nepers a frame. */
typedef enum {
    SETTING_LOSS,     /* Of the fundamental. */
    SETTING_TREBLE,   /* Times the square of half the frequency, in radians a frame. */
    SETTING_MID,      /* The shelf's height. */
    SETTING_MID_TAN,  /* tan(pi f / rate) of the shelf's middle. */
    SETTING_STRETCH,  /* The fundamental over the allpasses' break frequency. */
    SETTING_COUPLING, /* The square root of the loss that goes into the bridge. */
    SETTING_DETUNE,   /* Semitones. */
    SETTING_VIBRATO,  /* Semitones. */
    SETTING_BUZZ,     /* The share of a period by which the bridge can hold a wave back. */
    SETTING_LEVEL,
    LOOP_SETTINGS
} LoopSetting;

/* What the filters use. Each is ramped across the chunk. */
typedef enum {
    COEFFICIENT_DELAY, /* Of the read, in frames. */
    COEFFICIENT_GAIN,
    COEFFICIENT_POLE,
    COEFFICIENT_SHELF,
    COEFFICIENT_ALLPASS,
    COEFFICIENT_LEVEL,
    LOOP_COEFFICIENTS
} LoopCoefficient;

typedef float Lanes[GROUP_LANES];
typedef int32_t IntLanes[GROUP_LANES];

/* Nothing but lanes, so that a loop is moved by copying one column. */
typedef struct {
    /* The filters' memory, and the sum of squares since it was last read. */
    Lanes poles[2], shelf, allpass[STIFFNESS_STAGES + 1], energy;

    IntLanes line, write; /* The ring's start and the coming chunk, in the bank's memory. */
    IntLanes ring_frames;

    Lanes to[LOOP_COEFFICIENTS];
    Lanes shelf_rate;
    Lanes bridge;                 /* The weight by which it drives the bridge, and is driven. */
    Lanes weights[SPLINE_POINTS]; /* Of the read, gain included, while nothing moves. */
    Lanes from[LOOP_COEFFICIENTS];

    /* Pitches are semitones from that of `plucked_period`. A bend is a ramp, slowed to what the
     * line can follow and then smoothed. */
    Lanes plucked_period, period;
    Lanes bend_target, bend_step, bend_ramp, bend_slewed, bend_smoothed[2];
    /* A bend that the coming chunk takes up, at `next_phase` of it. None while the speed is 0. */
    Lanes next_target, next_speed, next_phase;
    Lanes glide, glide_decay;
    Lanes fade, fade_step;
    Lanes has_rung; /* 0 before its first chunk, which has nothing to ramp from. */

    /* Two one-pole steps from target to value, so that a change has no corner. */
    Lanes value[LOOP_SETTINGS], eased[LOOP_SETTINGS], target[LOOP_SETTINGS];

    /* What few loops need, and so stays out of the others' way. */
    Lanes stages; /* Of stiffness. */
    Lanes more_allpass[MOST_STIFFNESS_STAGES - STIFFNESS_STAGES + 1];
    Lanes buzz_gap, buzz_held; /* The swing that reaches the bridge, and what that holds back. */
} LoopLanes;

typedef struct {
    _Alignas(64) LoopLanes lanes;
    size_t settling_chunks; /* Until the settings have reached their targets. */
    bool needs_tuning;
    bool is_ramping; /* In this chunk. */
    bool needs_room; /* A ring has become too short. */
    bool has_input;
    bool has_more_stages, has_buzz;
    /* A chunk is worked in runs of this many frames, a power of two. In one run no loop reads what
     * that run writes, and no delay moves by more than a frame. */
    int run_frames;
    /* Added to the lines, and cleared. A short run reads past its row, hence one more. */
    Chunk input[GROUP_LANES + 1];
} LoopGroup;

typedef struct {
    float setting_follow; /* One-pole coefficients, a chunk. */
    float bend_follow;
    float fastest_bend; /* Semitones a chunk. */
    float vibrato;      /* -1 to 1 */
    float max_period;
} TuningContext;

/* Of `count` loops, moves the controls of those in ramping groups on by a chunk, and derives their
 * coefficients. It only ever sets a group's needs, and shortens its runs. */
typedef void TuneLoops(LoopGroup *groups, size_t count, const TuningContext *context);
DECLARE_KERNEL(TuneLoops, tune_loops);

/* Runs `count` loops for a chunk, and overwrites `output` with their sum. */
typedef void RingLoops(LoopGroup *groups, size_t count, float *memory, Chunk *output);
DECLARE_KERNEL(RingLoops, ring_loops);

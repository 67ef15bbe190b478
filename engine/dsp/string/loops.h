/* The waveguide loops that share one bridge. A string is one loop for each polarization.
 * Audio thread, except where noted. */
#pragma once

#include "engine/dsp/string/loop_group.h"

/* A loop in physical units. A partial at f, over a fundamental at f0, loses
 *   loss + mid_loss (shelf(f) - shelf(f0)) + treble_loss (f^2 - f0^2) / (4 kHz)^2
 * with shelf(f) = f^2 / (f^2 + mid_frequency^2). The last two are scaled down as far as is needed
 * for the loop to lose energy at every frequency. */
typedef struct {
    double loss_db_per_s;
    double treble_loss_db_per_s;
    double mid_loss_db_per_s;
    double mid_frequency_hz;
    double stiffness;
    double coupling_db_per_s; /* The part of the loss that other loops can pick up. */
    double detune_semitones;
    double vibrato_semitones;
    double level;
    double buzz;          /* See SETTING_BUZZ. */
    bool may_take_stages; /* If it starts too stiff for the usual few allpasses. */
} LoopLaw;

#define TREBLE_REFERENCE_HZ 4000.0

/* That loss, for a partial at `ratio` times the fundamental. Any thread. */
double loop_law_loss_db_per_s(const LoopLaw *law, double fundamental_hz, double ratio);

/* Delay memory. Banks may share it, if no two of their loops have the same number. */
typedef struct {
    float *memory;
    size_t line_frames;
    double rate_hz;
    double max_period_frames;
} Lines;

/* Two octaves below A0. */
#define LOWEST_LOOP_HZ 6.8

/* Not the audio thread. Room for loops 0 to `count` - 1, each down to `lowest_hz`. */
Lines lines_create(size_t count, double lowest_hz, double rate_hz);
void lines_destroy(Lines *lines);

/* Loops are kept packed, so that only those that sound cost time. */
typedef struct {
    LoopGroup groups[MAX_LOOPS / GROUP_LANES];
    size_t count;
    uint16_t place_of_loop[MAX_LOOPS];
    uint16_t loop_at_place[MAX_LOOPS];
    Lines lines;
    TuningContext context;
    size_t settling_chunks;
    TuneLoops *tune;
    RingLoops *ring;
} LoopBank;

/* Not the audio thread. `bank` must be zeroed, and borrows `lines`. */
void loops_init(LoopBank *bank, const Lines *lines, Isa isa);

typedef struct {
    double frequency_hz;    /* Before the law's detune. */
    double glide_semitones; /* It starts this much higher... */
    double glide_s;         /* ...and falls with this time constant. */
    double buzz_gap;        /* The amplitude from which on it buzzes. */
} LoopStart;

/* Where the stiff-string law puts a partial, against the first. Any thread. */
double stiff_partial_ratio(double number, double stiffness);

/* Starts a silent loop. */
void loops_add(LoopBank *bank, size_t loop, const LoopStart *start, const LoopLaw *law);
void loops_remove(LoopBank *bank, size_t loop);

/* Glides to another law. */
void loops_set_law(LoopBank *bank, size_t loop, const LoopLaw *law);

typedef struct {
    float semitones; /* From the loop's starting frequency. */
    float speed;     /* The share of the way that is gone in a chunk. */
    float phase;     /* When in the coming chunk it starts, from 0 to 1. */
} LoopBend;

static inline void loops_bend(LoopBank *bank, size_t loop, LoopBend bend)
{
    const size_t place = bank->place_of_loop[loop];
    LoopGroup *group = &bank->groups[place / GROUP_LANES];
    group->lanes.next_target[place % GROUP_LANES] = bend.semitones;
    group->lanes.next_speed[place % GROUP_LANES] = bend.speed;
    group->lanes.next_phase[place % GROUP_LANES] = bend.phase;
    group->needs_tuning = true;
}

/* Fades the loop's output to nothing in `chunks` chunks. */
void loops_fade_out(LoopBank *bank, size_t loop, size_t chunks);

/* What is added here enters the loop in the coming chunk, and is heard at once. */
static inline Chunk *loops_input(LoopBank *bank, size_t loop)
{
    const size_t place = bank->place_of_loop[loop];
    LoopGroup *group = &bank->groups[place / GROUP_LANES];
    group->has_input = true;
    return &group->input[place % GROUP_LANES];
}

/* Overwrites `output`. The vibrato's phase is in cycles. */
void loops_process(LoopBank *bank, double vibrato_phase, Chunk *output);

typedef struct {
    float from, to;
} GainRamp;

/* Adds one loop's part of the chunk just processed to `sum`. */
void loops_add_output(const LoopBank *bank, size_t loop, GainRamp gain, Chunk *sum);

/* The sum of the loop's squared samples since the last call, before its level. */
float loops_take_energy(LoopBank *bank, size_t loop);

float loops_period_frames(const LoopBank *bank, size_t loop);

/* Any thread. Fills lane 0 of `group` with the coefficients that this law would get. */
void loops_tune_alone(LoopGroup *group, double frequency_hz, const LoopLaw *law, double rate_hz);

#include "engine/dsp/body/body.h"

#include <stdint.h>
#include <stdlib.h>

#include "engine/base/invariant.h"
#include "engine/base/memory.h"
#include "engine/dsp/simd/glide.h"

/* Modes are retuned this often while they move, and ramp sample by sample in between. */
#define RETUNE_S 0.0025

/* The golden section: no two modes move in step, however many there are. */
#define MOVEMENT_STAGGER 0.381966

/* The scales on which a mode glides. */
typedef enum {
    LOG_FREQUENCY,
    LOG_BANDWIDTH,
    GAIN_RE,
    GAIN_IM,
    POSITION,
    COORDINATES
} Coordinate;

typedef struct {
    double target[COORDINATES];
    Glide glides[COORDINATES];
    Mode reached; /* Where the glides stand. */
} GlidingMode;

typedef uint64_t ModeSet;
_Static_assert(MAX_MODES == 64, "A ModeSet has a bit for each mode");

struct Body {
    Resonators *bank;
    GlidingMode modes[MAX_MODES];
    ModeSet stale;   /* Their targets are out of date. */
    ModeSet gliding; /* They have not reached their targets. */
    Glide movement;
    double pace;
    size_t retune_chunks, chunks_left;
};

static double geometric_mean(double from, double to, double fraction)
{
    return from * pow(to / from, fraction);
}

/* A mode without a partner stays where it is, and fades. */
static Mode morphed(const Mode *from, const Mode *to, double fraction)
{
    if (from->gain == 0 || to->gain == 0) {
        Mode mode = to->gain == 0 ? *from : *to;
        mode.gain = from->gain * (1 - fraction) + to->gain * fraction;
        return mode;
    }
    return (Mode){.frequency_hz = geometric_mean(from->frequency_hz, to->frequency_hz, fraction),
                  .bandwidth_hz = geometric_mean(from->bandwidth_hz, to->bandwidth_hz, fraction),
                  .gain = from->gain * cexp(fraction * clog(to->gain / from->gain)),
                  .pan = lerp(from->pan, to->pan, fraction)};
}

static bool is_morphing(const ParamValues *values)
{
    return values->at[PARAM_BODY_MORPH] > 0 && values->at[PARAM_MORPH_MODES] > 0;
}

static Mode listed_mode(const ParamValues *values, ParamListId list, size_t index)
{
    Mode mode = mode_load_unmuted(values, list, index);
    if ((double)index >= values->at[param_list(list)->count_param]) {
        mode.gain = 0;
    }
    return mode;
}

/* A mute comes after the morph, so that the mode fades where it stands. */
static Mode resting_mode(const ParamValues *values, size_t index)
{
    Mode mode = listed_mode(values, LIST_MODES, index);
    if (is_morphing(values)) {
        const Mode partner = listed_mode(values, LIST_MORPH_MODES, index);
        mode = morphed(&mode, &partner, values->at[PARAM_BODY_MORPH]);
    }
    if (mode_is_muted(values, index)) {
        mode.gain = 0;
    }
    mode.frequency_hz /= values->at[PARAM_BODY_SIZE];
    mode.bandwidth_hz /= values->at[PARAM_BODY_SIZE];
    return mode;
}

static Mode moved(Mode mode, size_t index, double semitones, double phase)
{
    if (semitones > 0) {
        const double swing = sin(TWO_PI * (phase + MOVEMENT_STAGGER * (double)index));
        mode.frequency_hz *= exp2(semitones / 12 * swing);
    }
    return mode;
}

size_t body_mode_count(const ParamValues *values)
{
    const double second = is_morphing(values) ? values->at[PARAM_MORPH_MODES] : 0;
    return (size_t)fmax(values->at[PARAM_BODY_MODES], second);
}

Mode body_mode(const ParamValues *values, size_t index, double phase)
{
    return moved(resting_mode(values, index), index, values->at[PARAM_BODY_MOVEMENT], phase);
}

Body *body_create(double rate_hz, Isa isa)
{
    Body *body = ALLOCATE(Body, 1);
    body->bank = resonators_create(NULL, 0, rate_hz, isa);
    body->retune_chunks = (size_t)ceil(RETUNE_S * rate_hz / CHUNK_FRAMES);
    body->pace = glide_pace((double)(body->retune_chunks * CHUNK_FRAMES) / rate_hz);
    return body;
}

void body_destroy(Body *body)
{
    resonators_destroy(body->bank);
    free(body);
}

void body_notice_mode(Body *body, size_t index)
{
    INVARIANT(index < MAX_MODES);
    body->stale |= (ModeSet)1 << index;
}

void body_notice_all(Body *body)
{
    body->stale = ~(ModeSet)0;
}

/* False if the mode is silent and stays so. One that comes into use starts at its own pitch. */
static bool set_target(GlidingMode *gliding, const Mode *mode)
{
    const bool is_silent = gliding->reached.gain == 0;
    gliding->target[GAIN_RE] = creal(mode->gain);
    gliding->target[GAIN_IM] = cimag(mode->gain);
    if (mode->gain == 0) {
        return !is_silent;
    }
    INVARIANT(mode->frequency_hz > 0 && mode->bandwidth_hz > 0);
    gliding->target[LOG_FREQUENCY] = log(mode->frequency_hz);
    gliding->target[LOG_BANDWIDTH] = log(mode->bandwidth_hz);
    gliding->target[POSITION] = mode->pan;
    for (Coordinate c = 0; is_silent && c < COORDINATES; c++) {
        if (c != GAIN_RE && c != GAIN_IM) {
            glide_to(&gliding->glides[c], gliding->target[c], 1);
        }
    }
    return true;
}

/* False if the mode had arrived already. */
static bool advance(GlidingMode *mode, double pace)
{
    bool has_moved = false;
    for (Coordinate c = 0; c < COORDINATES; c++) {
        has_moved |= glide_to(&mode->glides[c], mode->target[c], pace);
    }
    if (has_moved) {
        mode->reached =
            (Mode){exp(mode->glides[LOG_FREQUENCY].value), exp(mode->glides[LOG_BANDWIDTH].value),
                   complex_of(mode->glides[GAIN_RE].value, mode->glides[GAIN_IM].value),
                   mode->glides[POSITION].value};
    }
    return has_moved;
}

static void retune(Body *body, const ParamValues *values, double phase, double pace, size_t chunks)
{
    const bool all_move = glide_to(&body->movement, values->at[PARAM_BODY_MOVEMENT], pace) ||
                          body->movement.value > 0;
    if (!all_move && !body->stale && !body->gliding) {
        return;
    }
    const size_t count = body_mode_count(values);
    for (size_t index = 0; index < MAX_MODES; index++) {
        const ModeSet bit = (ModeSet)1 << index;
        GlidingMode *mode = &body->modes[index];
        if (body->stale & bit) {
            const Mode target = index < count ? resting_mode(values, index) : (Mode){0};
            body->gliding |= set_target(mode, &target) ? bit : 0;
        }
        const bool has_moved = (body->gliding & bit) && advance(mode, pace);
        if (!has_moved) {
            body->gliding &= ~bit;
        }
        if (has_moved || (all_move && mode->reached.gain != 0)) {
            const Mode aim = moved(mode->reached, index, body->movement.value, phase);
            resonators_aim(body->bank, index, &aim);
        }
    }
    body->stale = 0;
    resonators_move(body->bank, chunks);
}

void body_restart(Body *body, const ParamValues *values, double phase)
{
    resonators_clear(body->bank);
    retune(body, values, phase, 1, 0);
    resonators_move(body->bank, 0);
    body->chunks_left = body->retune_chunks;
}

void body_process(Body *body, const ParamValues *values, double phase, const Chunk *input,
                  Chunk *left, Chunk *right)
{
    if (body->chunks_left == 0) {
        retune(body, values, phase, body->pace, body->retune_chunks);
        body->chunks_left = body->retune_chunks;
    }
    body->chunks_left--;
    resonators_process(body->bank, input, left, right);
}

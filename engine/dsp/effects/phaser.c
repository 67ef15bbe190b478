/* Both phasers, in stereo. phaser_layout.h has their transfer functions. */
#include <stdlib.h>
#include <string.h>

#include "engine/base/invariant.h"
#include "engine/base/memory.h"
#include "engine/dsp/effects/effect.h"
#include "engine/dsp/effects/phaser_layout.h"
#include "engine/dsp/simd/chunk_peak.h"
#include "engine/dsp/simd/glide.h"

/* The sections are lossless: between two notches that nearly meet, they can ring faintly for
 * hours. So once the input has been silent this long, they are given this T60. */
#define DRAIN_S 1.0

/* Left and right, in one register. */
typedef double Stereo __attribute__((vector_size(2 * sizeof(double))));

typedef struct {
    Stereo cosine, sine, coupling;
} Rotation;

typedef struct {
    Rotation sections[MAX_PHASER_SECTIONS];
    Rotation feedback; /* The classic kind's. Its sine is the feedback. */
} Tuning;

typedef struct {
    Stereo re, im; /* A classic section has only the first. */
} SectionState;

typedef struct {
    SectionState states[MAX_PHASER_SECTIONS];
    Tuning tuning;
    PhaserType type; /* With `count`: what runs now. It fades out to make way for `wanted`. */
    size_t count;
    double presence; /* How far it has faded in. */
    PhaserLayout wanted;
    bool is_stale;
    double log_frequencies[MAX_PHASER_SECTIONS], log_widths[MAX_PHASER_SECTIONS];
    Glide frequencies[MAX_PHASER_SECTIONS], widths[MAX_PHASER_SECTIONS];
    Glide sweep, offset, feedback, depth;
    double rate_hz, chunk_s, pace, silent_s;
} Phaser;

static void *create(double rate_hz, Isa isa)
{
    (void)isa;
    Phaser *phaser = ALLOCATE(Phaser, 1);
    phaser->rate_hz = rate_hz;
    phaser->chunk_s = CHUNK_FRAMES / rate_hz;
    phaser->pace = glide_pace(phaser->chunk_s);
    return phaser;
}

static void notice(void *self, ParamId changed)
{
    ((Phaser *)self)->is_stale |= changed == PARAM_PHASER_TYPE || changed == PARAM_PHASER_STAGES ||
                                  changed == PARAM_PHASER_FREQUENCY ||
                                  changed == PARAM_PHASER_SPACING ||
                                  changed == PARAM_PHASER_SCALE || changed == PARAM_PHASER_WIDTH ||
                                  is_in_list(changed, LIST_NOTCHES);
}

static bool runs_as_wanted(const Phaser *phaser)
{
    return phaser->type == phaser->wanted.type && phaser->count == phaser->wanted.count;
}

static void set_targets(Phaser *phaser)
{
    for (size_t index = 0; index < phaser->count; index++) {
        phaser->log_frequencies[index] = log(phaser->wanted.frequency_hz[index]);
        phaser->log_widths[index] = log(phaser->wanted.width_hz[index]);
    }
}

/* False if the sections stand still. */
static bool advance_glides(Phaser *phaser, const ParamValues *values, double pace)
{
    bool has_moved = glide_to(&phaser->sweep, values->at[PARAM_PHASER_SWEEP], pace);
    has_moved |= glide_to(&phaser->offset, values->at[PARAM_PHASER_STEREO] / 360, pace);
    has_moved |= glide_to(&phaser->feedback, values->at[PARAM_PHASER_FEEDBACK], pace);
    for (size_t index = 0; index < phaser->count; index++) {
        has_moved |= glide_to(&phaser->frequencies[index], phaser->log_frequencies[index], pace);
        has_moved |= glide_to(&phaser->widths[index], phaser->log_widths[index], pace);
    }
    glide_to(&phaser->depth, values->at[PARAM_PHASER_DEPTH], pace);
    return has_moved || phaser->sweep.value > 0;
}

static void tune(const Phaser *phaser, double phase, Tuning *tuning)
{
    const double left = phaser_sweep(phaser->sweep.value, phase);
    const double right = phaser_sweep(phaser->sweep.value, phase + phaser->offset.value);
    const double feedback = phaser->feedback.value;
    INVARIANT(fabs(feedback) < 1);
    /* Around the notch kind, feedback comes to the same as scaling Y. */
    const double widening = sqrt((1 + feedback) / (1 - feedback));
    for (size_t index = 0; index < phaser->count; index++) {
        const double hz = exp(phaser->frequencies[index].value);
        const double width_hz = phaser->type == PHASER_NOTCH ? exp(phaser->widths[index].value) : 0;
        const PhaserSection l =
            phaser_section(phaser->type, hz * left, width_hz * left, phaser->rate_hz);
        const PhaserSection r =
            phaser_section(phaser->type, hz * right, width_hz * right, phaser->rate_hz);
        tuning->sections[index] = (Rotation){
            {l.cosine, r.cosine}, {l.sine, r.sine}, {l.coupling * widening, r.coupling * widening}};
    }
    const double cosine = sqrt(1 - feedback * feedback);
    tuning->feedback = (Rotation){.cosine = {cosine, cosine}, .sine = {feedback, feedback}};
}

static void take_up_wanted(Phaser *phaser, const ParamValues *values, double phase)
{
    phaser->type = phaser->wanted.type;
    phaser->count = phaser->wanted.count;
    INVARIANT(phaser->count <= MAX_PHASER_SECTIONS);
    phaser->silent_s = 0;
    memset(phaser->states, 0, sizeof phaser->states);
    set_targets(phaser);
    advance_glides(phaser, values, 1);
    tune(phaser, phase, &phaser->tuning);
}

static void restart(void *self, const EffectSettings *settings)
{
    Phaser *phaser = self;
    phaser->wanted = phaser_layout(settings->values);
    phaser->is_stale = false;
    phaser->presence = phaser->wanted.type != PHASER_OFF;
    take_up_wanted(phaser, settings->values, settings->motion.phaser_phase);
}

static Rotation step_between(const Rotation *from, const Rotation *to)
{
    const double per_frame = 1.0 / CHUNK_FRAMES;
    return (Rotation){(to->cosine - from->cosine) * per_frame, (to->sine - from->sine) * per_frame,
                      (to->coupling - from->coupling) * per_frame};
}

/* The feedback has no delay: the loop is solved for what the series of sections will give. */
static Stereo run_classic(Phaser *phaser, const Tuning *step, Stereo input)
{
    Rotation *sections = phaser->tuning.sections;
    Rotation *feedback = &phaser->tuning.feedback;
    feedback->cosine += step->feedback.cosine;
    feedback->sine += step->feedback.sine;
    Stereo through = {1, 1};
    Stereo ringing = {0, 0};
    for (size_t index = 0; index < phaser->count; index++) {
        Rotation *section = &sections[index];
        section->cosine += step->sections[index].cosine;
        section->sine += step->sections[index].sine;
        through *= section->cosine;
        ringing = section->cosine * ringing - section->sine * phaser->states[index].re;
    }
    Stereo wave =
        (feedback->cosine * input + feedback->sine * ringing) / (1 - feedback->sine * through);
    for (size_t index = 0; index < phaser->count; index++) {
        const Stereo state = phaser->states[index].re;
        phaser->states[index].re = sections[index].sine * wave + sections[index].cosine * state;
        wave = sections[index].cosine * wave - sections[index].sine * state;
    }
    return feedback->cosine * wave - feedback->sine * input;
}

/* A lossless junction joins the input to all sections, each of which then turns by its angle. */
static Stereo run_notch(Phaser *phaser, const Tuning *step, Stereo input)
{
    Rotation *sections = phaser->tuning.sections;
    Stereo sum = input;
    Stereo size = {1, 1};
    for (size_t index = 0; index < phaser->count; index++) {
        Rotation *section = &sections[index];
        section->cosine += step->sections[index].cosine;
        section->sine += step->sections[index].sine;
        section->coupling += step->sections[index].coupling;
        sum += section->coupling * phaser->states[index].re;
        size += section->coupling * section->coupling;
    }
    const Stereo junction = sum * (2 / size);
    for (size_t index = 0; index < phaser->count; index++) {
        const Rotation *section = &sections[index];
        const Stereo re = phaser->states[index].re - section->coupling * junction;
        const Stereo im = phaser->states[index].im;
        phaser->states[index] = (SectionState){section->cosine * re - section->sine * im,
                                               section->sine * re + section->cosine * im};
    }
    return junction - input;
}

/* The allpass's share of the output. */
static double wet_share(const Phaser *phaser)
{
    return smooth_step(phaser->presence) * phaser->depth.value / (1 + phaser->depth.value);
}

static void drain(Phaser *phaser, const Chunk *left, const Chunk *right)
{
    const bool is_silent = chunks_peak(left, right) < SILENCE;
    phaser->silent_s = is_silent ? phaser->silent_s + phaser->chunk_s : 0;
    if (phaser->silent_s > DRAIN_S) {
        const double gain = 1 - NEPERS_PER_T60 * phaser->chunk_s / DRAIN_S;
        for (size_t index = 0; index < phaser->count; index++) {
            phaser->states[index].re *= gain;
            phaser->states[index].im *= gain;
        }
    }
}

/* Ramps to `goal`: a straight line between two rotations can only lose energy. */
static void run(Phaser *phaser, const Tuning *goal, const Chunk *wet, Chunk *left, Chunk *right)
{
    Tuning step;
    step.feedback = step_between(&phaser->tuning.feedback, &goal->feedback);
    for (size_t index = 0; index < phaser->count; index++) {
        step.sections[index] =
            step_between(&phaser->tuning.sections[index], &goal->sections[index]);
    }
    for (size_t frame = 0; frame < CHUNK_FRAMES; frame++) {
        const Stereo input = {(double)left->at[frame], (double)right->at[frame]};
        const Stereo shifted = phaser->type == PHASER_CLASSIC ? run_classic(phaser, &step, input)
                                                              : run_notch(phaser, &step, input);
        const Stereo output = input + (double)wet->at[frame] * (shifted - input);
        left->at[frame] = (float)output[0];
        right->at[frame] = (float)output[1];
    }
    phaser->tuning = *goal;
}

static void process(void *self, const EffectSettings *settings, EffectBus *bus)
{
    Phaser *phaser = self;
    const ParamValues *values = settings->values;
    const double phase = settings->motion.phaser_phase;
    if (phaser->is_stale) {
        phaser->is_stale = false;
        phaser->wanted = phaser_layout(values);
        if (runs_as_wanted(phaser)) {
            set_targets(phaser);
        }
    }
    if (phaser->presence == 0 && !runs_as_wanted(phaser)) {
        take_up_wanted(phaser, values, phase);
    }
    if (phaser->type == PHASER_OFF) {
        return;
    }

    const double wet_before = wet_share(phaser);
    const double fade = (runs_as_wanted(phaser) ? 1 : -1) * phaser->chunk_s / CROSSFADE_S;
    phaser->presence = clamp(phaser->presence + fade, 0, 1);
    Tuning goal = phaser->tuning;
    if (advance_glides(phaser, values, phaser->pace)) {
        tune(phaser, phase, &goal);
    }
    Chunk wet;
    ramp_fill(&wet, wet_before, wet_share(phaser));
    drain(phaser, bus->left, bus->right);
    run(phaser, &goal, &wet, bus->left, bus->right);
}

const Effect PHASER_EFFECT = {create, free, notice, restart, process};

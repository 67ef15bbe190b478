/* The body's modes and pipes, side by side. They turn one channel into two. */
#include <stdlib.h>

#include "engine/base/memory.h"
#include "engine/dsp/body/body.h"
#include "engine/dsp/body/pipes.h"
#include "engine/dsp/effects/effect.h"

typedef struct {
    Body *modes;
    Pipes *pipes;
} WholeBody;

static void *create(double rate_hz, Isa isa)
{
    WholeBody *body = ALLOCATE(WholeBody, 1);
    *body = (WholeBody){body_create(rate_hz, isa), pipes_create(rate_hz)};
    return body;
}

static void destroy(void *self)
{
    WholeBody *body = self;
    body_destroy(body->modes);
    pipes_destroy(body->pipes);
    free(body);
}

static void notice(void *self, ParamId changed)
{
    WholeBody *body = self;
    if (changed == CHANGED_PRESET || changed == PARAM_BODY_SIZE || changed == PARAM_BODY_MODES ||
        changed == PARAM_BODY_MORPH || changed == PARAM_MORPH_MODES) {
        body_notice_all(body->modes);
    } else if (is_in_list(changed, LIST_MODES) || is_in_list(changed, LIST_MORPH_MODES)) {
        body_notice_mode(body->modes, (changed - param_list_of(changed)->first) / MODE_FIELDS);
    }
    if (changed == PARAM_BODY_SIZE || changed == PARAM_BODY_PIPES ||
        is_in_list(changed, LIST_PIPES)) {
        pipes_notice(body->pipes);
    }
}

static void restart(void *self, const EffectSettings *settings)
{
    WholeBody *body = self;
    body_restart(body->modes, settings->values, settings->motion.body_phase);
    pipes_restart(body->pipes, settings->values);
}

static void process(void *self, const EffectSettings *settings, EffectBus *bus)
{
    WholeBody *body = self;
    body_process(body->modes, settings->values, settings->motion.body_phase, bus->mono, bus->left,
                 bus->right);
    pipes_process(body->pipes, settings->values, bus->mono, bus->left, bus->right);
}

const Effect BODY_EFFECT = {create, destroy, notice, restart, process};

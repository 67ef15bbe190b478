#include "app/live/renewal.h"

#include <stdlib.h>

#include "app/realtime/thread.h"
#include "engine/base/memory.h"
#include "engine/prepare/instrument.h"

enum {
    /* A headset's rate is not worth taking: the strings are made for a full bandwidth. */
    LOWEST_ENGINE_RATE_HZ = 44100
};

struct Renewal {
    double rate_hz;
    Controller wanted; /* A copy, from when it began. */
    pthread_t builder;
    atomic_bool is_built, is_unwanted;
    bool is_offered;

    /* The builder's until `is_built`: one for the preset in force, then one for each entry. */
    Instrument *instruments[1 + MAX_SET_LIST];
    size_t count;
    Successor successor;
};

double engine_rate_for(double device_rate_hz)
{
    return device_rate_hz >= LOWEST_ENGINE_RATE_HZ && device_rate_hz <= MAX_RATE_HZ
               ? device_rate_hz
               : DEFAULT_RATE_HZ;
}

static void add_instrument(Renewal *renewal, const Preset *preset, const ParamValues *values)
{
    renewal->instruments[renewal->count++] =
        instrument_prepare_for(preset, values, renewal->rate_hz);
}

static void *build(void *context)
{
    Renewal *renewal = context;
    const Controller *wanted = &renewal->wanted;
    add_instrument(renewal, wanted->preset, &wanted->settings.values);
    for (size_t entry = 0; entry < wanted->set_list.count && !renewal->is_unwanted; entry++) {
        const Preset *preset = wanted->set_list.presets[entry];
        add_instrument(renewal, preset, &preset->patch->values);
    }
    renewal->successor.engine = engine_create(renewal->instruments[0], isa_best());
    renewal->successor.rate_hz = renewal->rate_hz;
    renewal->successor.instruments = (const Instrument *const *)renewal->instruments;
    renewal->successor.instrument_count = renewal->count;
    atomic_store(&renewal->is_built, true);
    return NULL;
}

static void begin(Session *session, double rate_hz)
{
    Renewal *renewal = session->renewal = ALLOCATE(Renewal, 1);
    renewal->rate_hz = rate_hz;
    session_look(session, &renewal->wanted);
    renewal->builder = thread_start("soundhole-prep", build, renewal);
}

/* The successor holds whichever engine is not needed. */
static void end(Session *session)
{
    Renewal *renewal = session->renewal;
    renewal->is_unwanted = true;
    pthread_join(renewal->builder, NULL);
    engine_destroy(renewal->successor.engine);
    const bool is_in_use = atomic_load(&renewal->successor.has_taken_over);
    pthread_mutex_lock(&session->lock);
    for (size_t i = 0; i < renewal->count; i++) {
        if (is_in_use) {
            handover_adopt(session->parts.handover, renewal->instruments[i]);
        } else {
            instrument_destroy(renewal->instruments[i]);
        }
    }
    pthread_mutex_unlock(&session->lock);
    controller_release_copy(&renewal->wanted);
    free(renewal);
    session->renewal = NULL;
}

bool renewal_tend(Session *session, double device_rate_hz)
{
    const double rate_hz = engine_rate_for(device_rate_hz);
    Renewal *renewal = session->renewal;
    if (!renewal) {
        if (rate_hz != session->status.rate_hz) {
            begin(session, rate_hz);
        }
        return false;
    }
    if (atomic_load(&renewal->successor.has_taken_over)) {
        pthread_mutex_lock(&session->lock);
        session->status.rate_hz = renewal->rate_hz;
        pthread_mutex_unlock(&session->lock);
        end(session);
        return true;
    }
    if (rate_hz != renewal->rate_hz) {
        renewal->is_unwanted = true;
    }
    if (!atomic_load(&renewal->is_built)) {
        return false;
    }
    if (renewal->is_unwanted) {
        if (!renewal->is_offered || processor_withdraw(session->processor)) {
            end(session);
        }
    } else if (!renewal->is_offered) {
        renewal->is_offered = true;
        processor_offer(session->processor, &renewal->successor);
    }
    return false;
}

void renewal_abandon(Session *session)
{
    if (session->renewal) {
        end(session);
    }
}

#include "engine/play/workshop.h"

#include <stdlib.h>

#include "engine/base/memory.h"
#include "engine/prepare/instrument.h"

typedef struct Made {
    Instrument *instrument;
    struct Made *next;
} Made;

struct Workshop {
    Engine *engine;
    Made *newest;
};

static void discard(Made **link)
{
    Made *made = *link;
    *link = made->next;
    instrument_destroy(made->instrument);
    free(made);
}

static const Instrument *prepare(void *context, Preparation wanted)
{
    Workshop *workshop = context;
    for (Made **link = &workshop->newest; *link;) {
        if (engine_uses(workshop->engine, (*link)->instrument)) {
            link = &(*link)->next;
        } else {
            discard(link);
        }
    }
    const double rate_hz = engine_controller(workshop->engine)->instrument->rate_hz;
    Made *made = ALLOCATE(Made, 1);
    *made = (Made){instrument_prepare_for(wanted.preset, wanted.values, rate_hz), workshop->newest};
    workshop->newest = made;
    return made->instrument;
}

Workshop *workshop_create(Engine *engine)
{
    Workshop *workshop = ALLOCATE(Workshop, 1);
    workshop->engine = engine;
    engine_wait_for(engine, (Worker){prepare, workshop});
    return workshop;
}

void workshop_destroy(Workshop *workshop)
{
    while (workshop && workshop->newest) {
        discard(&workshop->newest);
    }
    free(workshop);
}

#include "app/live/head_start.h"

#include "app/realtime/thread.h"

static void *prepare(void *context)
{
    HeadStart *start = context;
    start->instrument =
        instrument_prepare_for(start->preset, &start->preset->patch->values, start->rate_hz);
    return NULL;
}

void head_start_begin(HeadStart *start, const Preset *preset, double likely_rate_hz)
{
    *start = (HeadStart){.preset = preset, .rate_hz = likely_rate_hz};
    start->thread = thread_start("soundhole-prep", prepare, start);
}

Instrument *head_start_finish(HeadStart *start, double rate_hz)
{
    if (rate_hz == start->rate_hz) {
        pthread_join(start->thread, NULL);
        return start->instrument;
    }
    Instrument *instrument =
        instrument_prepare_for(start->preset, &start->preset->patch->values, rate_hz);
    head_start_abandon(start);
    return instrument;
}

void head_start_abandon(HeadStart *start)
{
    pthread_join(start->thread, NULL);
    instrument_destroy(start->instrument);
}

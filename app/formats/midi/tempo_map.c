#include "app/formats/midi/tempo_map.h"

static int compare_tempos(const void *first, const void *second)
{
    const Tempo *a = first;
    const Tempo *b = second;
    return (a->tick > b->tick) - (a->tick < b->tick);
}

/* Walks forwards through the tempo map. */
typedef struct {
    const GArray *tempos;
    uint32_t division;
    guint next;
    double tick, time_s, tick_s;
} Clock;

static Clock clock_start(const GArray *tempos, uint32_t division)
{
    Clock clock = {tempos, division, .tick_s = DEFAULT_BEAT_US * 1e-6 / division};
    if (division & SMPTE_BIT) {
        const uint32_t frames_per_s = 256 - (division >> 8);
        clock.tick_s = 1 / ((frames_per_s == 29 ? 30 / 1.001 : frames_per_s) * (division & 0xff));
        clock.next = tempos->len;
    }
    return clock;
}

static double clock_time_s(Clock *clock, double tick)
{
    const Tempo *tempos = (const Tempo *)clock->tempos->data;
    for (; clock->next < clock->tempos->len && tempos[clock->next].tick < tick; clock->next++) {
        clock->time_s += (tempos[clock->next].tick - clock->tick) * clock->tick_s;
        clock->tick = tempos[clock->next].tick;
        clock->tick_s = tempos[clock->next].beat_us * 1e-6 / clock->division;
    }
    return clock->time_s + (tick - clock->tick) * clock->tick_s;
}

double tempo_map_apply(GArray *tempos, uint32_t division, SongBuilder *song, double last_tick)
{
    g_array_sort(tempos, compare_tempos);
    song_builder_sort(song);
    Clock clock = clock_start(tempos, division);
    for (guint index = 0; index < song->events->len; index++) {
        SongEvent *event = &g_array_index(song->events, SongEvent, index);
        event->time_s = clock_time_s(&clock, event->time_s);
    }
    return clock_time_s(&clock, last_tick);
}

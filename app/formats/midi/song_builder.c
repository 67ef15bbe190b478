#include "app/formats/midi/song_builder.h"

#include "engine/base/units.h"

enum {
    SONG_CHANNELS = SONG_PORTS * MIDI_CHANNELS
};

static const double UNENDED_NOTE_S = 2;
/* Smoothing makes a guitar's stream of bends this much late; but a string is heard to change half
 * a period early. */
static const double BEND_LAG_S = 0.0047;
/* A bend this close before a note-on is that note's starting pitch. */
static const double BEND_FOR_NOTE_S = 0.005;

SongBuilder song_builder_start(void)
{
    return (SongBuilder){.events = g_array_new(false, false, sizeof(SongEvent)),
                         .sysex = g_array_new(false, false, sizeof(SysEx))};
}

void song_builder_add(SongBuilder *builder, double time_s, const Event *event)
{
    SongEvent added = {time_s, (uint8_t)event->type, builder->port, .track = builder->track};
    if (event->type == EVENT_SYSEX) {
        added.sysex = builder->sysex->len;
        g_array_append_vals(builder->sysex, &event->sysex, 1);
    } else {
        memcpy(added.midi, event->midi, sizeof added.midi);
    }
    g_array_append_vals(builder->events, &added, 1);
}

static int compare_times(const void *first, const void *second)
{
    const SongEvent *a = first;
    const SongEvent *b = second;
    return (a->time_s > b->time_s) - (a->time_s < b->time_s);
}

void song_builder_sort(SongBuilder *builder)
{
    g_array_sort(builder->events, compare_times); /* GLib promises a stable sort. */
}

/* How a message changes the number of times that its key is down. */
static int presses_of(const SongEvent *event)
{
    const int kind = event->midi[0] & MIDI_KIND_MASK;
    return song_event_starts_note(event)                   ? 1
           : kind == MIDI_NOTE_ON || kind == MIDI_NOTE_OFF ? -1
                                                           : 0;
}

static size_t channel_of(const SongEvent *event)
{
    return (size_t)event->port * MIDI_CHANNELS + (event->midi[0] & MIDI_CHANNEL_MASK);
}

static size_t key_of(const SongEvent *event)
{
    return channel_of(event) * KEY_COUNT + (event->midi[1] & MIDI_MAX);
}

/* Where two voices of a score share a key, the first note-off must not end the second note. That
 * is only safe for a key whose every note has its off. Returns until when unended notes sound. */
static double join_overlaps(GArray *events)
{
    SongEvent *all = (SongEvent *)events->data;
    int unended[SONG_CHANNELS * KEY_COUNT] = {0};
    for (guint index = 0; index < events->len; index++) {
        int *count = &unended[key_of(&all[index])];
        *count = MAX(*count + presses_of(&all[index]), 0);
    }
    int down[SONG_CHANNELS * KEY_COUNT] = {0};
    double end_s = 0;
    guint kept = 0;
    for (guint index = 0; index < events->len; index++) {
        const size_t key = key_of(&all[index]);
        const int presses = presses_of(&all[index]);
        down[key] = MAX(down[key] + presses, 0);
        if (presses > 0 && unended[key] > 0) {
            end_s = all[index].time_s + UNENDED_NOTE_S;
        }
        if (presses >= 0 || down[key] == 0 || unended[key] > 0) {
            all[kept++] = all[index];
        }
    }
    g_array_set_size(events, kept);
    return end_s;
}

/* Whether it may reset the bend of any channel. */
static bool may_reset_bends(const SongEvent *event)
{
    const bool is_cc = (event->midi[0] & MIDI_KIND_MASK) == MIDI_CC;
    return event->type == EVENT_SYSEX || event->midi[0] == MIDI_RESET ||
           (is_cc && (event->midi[1] == CC_DATA || event->midi[1] == CC_RESET));
}

/* A file knows its future, so its bends can start early and be heard on time. None moves past
 * what decides which note it belongs to. */
static void anticipate_bends(GArray *events)
{
    double earliest_s[SONG_CHANNELS] = {0};
    double lags_s[SONG_CHANNELS] = {0};
    double reset_s = 0;
    SongEvent *last_bends[SONG_CHANNELS] = {NULL};
    double written_s[SONG_CHANNELS] = {0};
    for (guint index = 0; index < events->len; index++) {
        SongEvent *event = &g_array_index(events, SongEvent, index);
        const size_t channel = channel_of(event);
        if (may_reset_bends(event)) {
            reset_s = event->time_s;
        } else if (presses_of(event) != 0) {
            if (presses_of(event) > 0 && last_bends[channel] &&
                event->time_s - written_s[channel] < BEND_FOR_NOTE_S) {
                last_bends[channel]->time_s = written_s[channel];
            }
            if (presses_of(event) > 0) {
                lags_s[channel] = fmax(BEND_LAG_S - 0.5 / pitch_to_hz(event->midi[1]), 0);
            }
            earliest_s[channel] = event->time_s;
        } else if ((event->midi[0] & MIDI_KIND_MASK) == MIDI_BEND) {
            last_bends[channel] = event;
            written_s[channel] = event->time_s;
            event->time_s =
                fmax(event->time_s - lags_s[channel], fmax(earliest_s[channel], reset_s));
        }
    }
}

Song song_builder_finish(SongBuilder *builder, double length_s)
{
    Song song = {.length_s = fmax(length_s, join_overlaps(builder->events))};
    anticipate_bends(builder->events);
    song_builder_sort(builder);
    g_array_append_vals(builder->events,
                        &(SongEvent){.time_s = song.length_s, .type = EVENT_SOURCE_LOST}, 1);
    song.count = builder->events->len;
    song.events = (SongEvent *)g_array_free(builder->events, false);
    song.sysex = (SysEx *)g_array_free(builder->sysex, false);
    *builder = (SongBuilder){0};
    return song;
}

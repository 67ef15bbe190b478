#include "engine/midi/song.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

void song_free(Song *song)
{
    free(song->events);
    free(song->sysex);
    *song = (Song){0};
}

static double elapsed_s(const SongCursor *cursor)
{
    return cursor->rate_hz > 0 ? (double)cursor->frame / cursor->rate_hz : 0;
}

size_t song_read(SongCursor *cursor, double rate_hz, size_t frames, Event *events, size_t capacity)
{
    if (cursor->rate_hz != rate_hz) {
        cursor->frame = (uint64_t)(elapsed_s(cursor) * rate_hz);
        cursor->rate_hz = rate_hz;
    }
    const uint64_t start = cursor->frame;
    cursor->frame += frames;
    size_t count = 0;
    for (; count < capacity && !song_has_ended(cursor); count++) {
        const SongEvent *next = &cursor->song->events[cursor->next];
        const uint64_t frame = song_frame_of(cursor->lap_start_s + next->time_s, rate_hz);
        if (frame >= cursor->frame) {
            break;
        }
        Event *event = &events[count];
        *event = (Event){.frame = frame > start ? (uint32_t)(frame - start) : 0,
                         .type = next->type,
                         .source = SOURCE_FILE,
                         .port = next->port};
        if (next->type == EVENT_SYSEX) {
            event->sysex = cursor->song->sysex[next->sysex];
        } else {
            memcpy(event->midi, next->midi, sizeof event->midi);
        }
        if (++cursor->next == cursor->song->count && cursor->song->is_looped) {
            cursor->next = 0;
            cursor->lap_start_s += cursor->song->length_s;
        }
    }
    return count;
}

uint64_t song_frame_of(double time_s, double rate_hz)
{
    return (uint64_t)llround(time_s * rate_hz);
}

bool song_has_ended(const SongCursor *cursor)
{
    return cursor->next >= cursor->song->count;
}

double song_position_s(const SongCursor *cursor)
{
    return fmax(elapsed_s(cursor) - cursor->lap_start_s, 0);
}

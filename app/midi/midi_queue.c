#include "app/midi/midi_queue.h"

#include <stdlib.h>

#include "app/realtime/ring.h"
#include "engine/base/memory.h"
#include "engine/base/units.h"
#include "engine/midi/midi_stream.h"

enum {
    RESERVED_EVENTS = MIDI_QUEUE_EVENTS / 2, /* For what may not be dropped. */
    WINDOW_BLOCKS = 4,
};

static const double WINDOW_S = 0.05;

/* A thread that wakes this much too late has been stopped, and the device's clock with it. */
static const double STALL_S = 0.1;

/* A note that has waited this long for a stalled driver is no longer wanted. */
static const double STALE_S = 0.5;

typedef struct {
    Event event;
    double time_s;
} TimedEvent;

/* When each block was due. A thread wakes late by a varying amount but never early, so the earliest
 * wakings mark the device's own beat. */
typedef struct {
    double due_s;
    double least_late_s, window_s; /* Of the current window of blocks. */
    size_t window_blocks;
} BlockClock;

struct MidiQueue {
    Ring *ring;
    bool is_owed_release[MAX_DEVICE_SOURCES];
    size_t owed_count;
    BlockClock clock;
};

MidiQueue *midi_queue_create(void)
{
    MidiQueue *queue = ALLOCATE(MidiQueue, 1);
    queue->ring = ring_create(MIDI_QUEUE_EVENTS, sizeof(TimedEvent));
    queue->clock.due_s = -HUGE_VAL;
    return queue;
}

void midi_queue_destroy(MidiQueue *queue)
{
    ring_destroy(queue->ring);
    free(queue);
}

void midi_queue_flush(MidiQueue *queue, double time_s)
{
    for (size_t source = 0; queue->owed_count > 0 && source < MAX_DEVICE_SOURCES; source++) {
        TimedEvent release = {{.type = EVENT_SOURCE_LOST, .source = (SourceId)source}, time_s};
        if (queue->is_owed_release[source] && ring_push(queue->ring, &release)) {
            queue->is_owed_release[source] = false;
            queue->owed_count--;
        }
    }
}

void midi_queue_push(MidiQueue *queue, const Event *event, double time_s)
{
    midi_queue_flush(queue, time_s);
    if (ring_space(queue->ring) <= RESERVED_EVENTS && event_can_be_dropped(event)) {
        return;
    }
    if (!ring_push(queue->ring, &(TimedEvent){*event, time_s})) {
        queue->owed_count += !queue->is_owed_release[event->source];
        queue->is_owed_release[event->source] = true;
    }
}

static double clock_tick(BlockClock *clock, double wake_s, double period_s)
{
    double late_s = wake_s - clock->due_s;
    if (late_s < 0 || late_s > STALL_S + period_s) {
        *clock = (BlockClock){.due_s = wake_s};
        late_s = 0;
    }
    clock->least_late_s = clock->window_blocks == 0 ? late_s : fmin(clock->least_late_s, late_s);
    clock->window_blocks++;
    clock->window_s += period_s;
    if (clock->window_blocks >= WINDOW_BLOCKS && clock->window_s >= WINDOW_S) {
        /* Late every time: the device runs slower than our clock, or has skipped. */
        *clock = (BlockClock){.due_s = clock->due_s + clock->least_late_s};
    }
    double due_s = clock->due_s;
    clock->due_s += period_s;
    return due_s;
}

static bool is_note_on(const Event *event)
{
    return event->type == EVENT_MIDI && event->midi[0] >> 4 == 9 && event->midi[2] > 0;
}

size_t midi_queue_read(MidiQueue *queue, double wake_s, size_t frames, double rate_hz,
                       Event *events, size_t capacity)
{
    double period_s = (double)frames / rate_hz;
    double due_s = clock_tick(&queue->clock, wake_s, period_s);
    double frame = 0;
    size_t count = 0;
    const TimedEvent *next;
    while (count < capacity && (next = ring_peek(queue->ring)) && next->time_s < due_s) {
        double age_s = due_s - next->time_s;
        if (age_s < period_s + STALE_S || !is_note_on(&next->event)) {
            frame = clamp((period_s - age_s) * rate_hz, frame, (double)(frames - 1));
            events[count] = next->event;
            events[count++].frame = (uint32_t)frame;
        }
        ring_pop(queue->ring);
    }
    return count;
}

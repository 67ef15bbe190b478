#include "engine/chords/metronome.h"

#include "engine/base/units.h"
#include "engine/midi/messages.h"

enum {
    TICKS_A_STEP = 12,
    TICKS_A_SONG_BEAT = 6, /* What a song position counts. */
};

static const double CLOCK_LOST_S = 0.5;
static const double TICK_SMOOTHING = 0.08;
static const double SLACK = 0.2; /* In steps. A host rounds its position. */
/* A change of leader or a loop's end can name a step that has only just been played. */
static const double SHORTEST_STEP_S = 0.04;

typedef struct {
    DueStep *at;
    size_t count;
} Steps;

static void add(Steps *steps, double frame, int64_t step)
{
    if (steps->count < MAX_BLOCK_STEPS) {
        steps->at[steps->count++] =
            (DueStep){(uint32_t)fmax(frame, 0), (int)(step % PATTERN_STEPS)};
    }
}

void metronome_start(Metronome *metronome)
{
    metronome->leader = LEADER_SELF;
    metronome->next = 0;
    metronome->steps_to_next = 0;
    metronome->stepped_s = -HUGE_VAL;
    metronome->clock.is_free = true;
}

/* Of two clocks the first is followed, until the other starts a song or the first falls silent. */
static void take_tick(MidiClock *clock, const Event *event, double time_s, bool may_be_free,
                      Steps *steps)
{
    const double gap_s = time_s - clock->ticked_s;
    const bool is_steady = clock->is_heard && gap_s < CLOCK_LOST_S;
    if (is_steady && event->source != clock->source) {
        const double missed = clock->tick_s > 0 ? round(gap_s / clock->tick_s) - 1 : 0;
        if (missed < 2) {
            return;
        }
        clock->song_ticks += clock->is_rolling ? (int64_t)missed : 0;
    } else if (is_steady && !clock->may_have_paused) {
        clock->tick_s = clock->tick_s > 0 ? lerp(clock->tick_s, gap_s, TICK_SMOOTHING) : gap_s;
    } else {
        clock->tick_s = 0;
    }
    clock->may_have_paused = false;
    clock->source = event->source;
    clock->is_heard = true;
    clock->ticked_s = time_s;
    if (clock->is_rolling || (clock->is_free && may_be_free)) {
        const int64_t tick = clock->is_rolling ? clock->song_ticks++ : clock->free_ticks++;
        if (tick % TICKS_A_STEP == 0) {
            add(steps, event->frame, tick / TICKS_A_STEP);
        }
    }
}

static void read_clock(Metronome *metronome, const TimedBlock *block, Steps *steps)
{
    MidiClock *clock = &metronome->clock;
    if (metronome->leader != LEADER_CLOCK) {
        clock->free_ticks = TICKS_A_STEP * metronome->next;
    }
    for (size_t index = 0; index < block->event_count; index++) {
        const Event *event = &block->events[index];
        const int kind = event->type == EVENT_CLOCK ? event->midi[0] : 0;
        if (kind == MIDI_CLOCK) {
            take_tick(clock, event, metronome->now_s + event->frame / block->rate_hz,
                      metronome->wanted == LEADER_ANY, steps);
        } else if (kind == MIDI_START || kind == MIDI_CONTINUE) {
            clock->source = event->source;
            clock->is_rolling = clock->may_have_paused = true;
            clock->song_ticks = kind == MIDI_START ? 0 : clock->song_ticks;
        } else if (kind == MIDI_STOP) {
            clock->is_rolling = clock->is_free = false;
        } else if (kind == MIDI_SONG_POSITION) {
            clock->song_ticks =
                (int64_t)TICKS_A_SONG_BEAT * (event->midi[2] * 128 + event->midi[1]);
        }
    }
    clock->is_heard &= metronome->now_s < clock->ticked_s + CLOCK_LOST_S;
}

/* One that has stopped stays the leader, so that the pattern waits for it. */
static Leader choose_leader(const Metronome *metronome, const Transport *transport)
{
    const MidiClock *clock = &metronome->clock;
    const bool clock_leads =
        clock->is_heard && (clock->is_rolling || metronome->leader != LEADER_TRANSPORT);
    return metronome->wanted != LEADER_ANY   ? metronome->wanted
           : transport->is_rolling           ? LEADER_TRANSPORT
           : clock_leads                     ? LEADER_CLOCK
           : metronome->leader == LEADER_ANY ? LEADER_SELF
                                             : metronome->leader;
}

static void follow_transport(Metronome *metronome, const TimedBlock *block, bool was_following,
                             Steps *steps)
{
    const Transport *transport = block->transport;
    const bool has_bars = transport->step_s > 0 && transport->bar_steps > 0;
    metronome->step_s = has_bars ? transport->step_s : metronome->step_s;
    const double place = has_bars ? transport->steps : transport->time_s / metronome->step_s;
    const double ahead = (double)metronome->next - place;
    if (!was_following || ahead < -SLACK || ahead > 1 + SLACK) {
        metronome->next = (int64_t)fmax(0, ceil(place - SLACK));
    }
    for (; steps->count < MAX_BLOCK_STEPS; metronome->next++) {
        const double frame =
            round(((double)metronome->next - place) * metronome->step_s * block->rate_hz);
        if (frame >= (double)block->frames) {
            break;
        }
        add(steps, frame, metronome->next % (has_bars ? transport->bar_steps : PATTERN_STEPS));
    }
}

static void keep_time(Metronome *metronome, const TimedBlock *block, Steps *steps)
{
    const double step_frames = metronome->step_s * block->rate_hz;
    while (round(metronome->steps_to_next * step_frames) < (double)block->frames) {
        add(steps, round(metronome->steps_to_next * step_frames), metronome->next++);
        metronome->steps_to_next++;
    }
    metronome->steps_to_next -= (double)block->frames / step_frames;
}

size_t metronome_read(Metronome *metronome, const TimedBlock *block, DueStep steps[MAX_BLOCK_STEPS])
{
    const MidiClock *clock = &metronome->clock;
    const bool was_on_transport = metronome->is_running && metronome->leader == LEADER_TRANSPORT;
    Steps due = {steps, 0};
    read_clock(metronome, block, &due);
    metronome->leader = choose_leader(metronome, block->transport);
    metronome->step_s = pattern_step_s(metronome->beats_a_minute);
    if (metronome->leader == LEADER_CLOCK) {
        metronome->is_running =
            clock->is_heard &&
            (clock->is_rolling || (clock->is_free && metronome->wanted == LEADER_ANY));
        metronome->step_s = clock->tick_s > 0 ? TICKS_A_STEP * clock->tick_s : metronome->step_s;
    } else {
        due.count = 0;
        metronome->is_running = metronome->leader == LEADER_SELF || block->transport->is_rolling;
        if (metronome->leader == LEADER_SELF) {
            keep_time(metronome, block, &due);
        } else if (metronome->is_running) {
            follow_transport(metronome, block, was_on_transport, &due);
        }
    }
    size_t kept = 0;
    for (size_t index = 0; index < due.count; index++) {
        const double time_s = metronome->now_s + steps[index].frame / block->rate_hz;
        if (time_s > metronome->stepped_s + SHORTEST_STEP_S) {
            metronome->stepped_s = time_s;
            steps[kept++] = steps[index];
        }
    }
    metronome->now_s += (double)block->frames / block->rate_hz;
    return kept;
}

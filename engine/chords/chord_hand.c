#include "engine/chords/chord_hand.h"

#include <string.h>

#include "engine/base/units.h"
#include "engine/midi/messages.h"

typedef struct {
    ChordHand *hand;
    double gap_frames;
    Event *events;
    size_t count;
} Playing;

void chord_hand_stop(ChordHand *hand)
{
    hand->is_on = false;
    hand->strum = HAND_GO_ON;
    memset(hand->due, 0, sizeof hand->due);
}

void chord_hand_obey(ChordHand *hand, const HandOrder *order)
{
    const HandSettings *settings = &order->settings;
    hand->is_chord_new |=
        memcmp(hand->settings.grip.frets, settings->grip.frets, sizeof settings->grip.frets) != 0;
    const bool has_new_leader = settings->leader != hand->settings.leader;
    hand->settings = *settings;
    hand->metronome.wanted = settings->leader;
    hand->metronome.beats_a_minute = settings->beats_a_minute;
    if (has_new_leader || (order->move == HAND_START && !hand->is_on)) {
        metronome_start(&hand->metronome);
    }
    if (order->move == HAND_START) {
        hand->is_on = true;
    } else if (order->move == HAND_STOP) {
        chord_hand_stop(hand);
    } else if (order->move != HAND_GO_ON) {
        hand->strum = order->move;
    }
}

static void send(Playing *playing, double frame, int string, int fret, int velocity)
{
    playing->events[playing->count++] =
        (Event){.frame = (uint32_t)frame, .type = EVENT_FRET, .fret = {string, fret, velocity}};
}

static void pluck_before(Playing *playing, double end_frame)
{
    DuePluck *due = playing->hand->due;
    for (;;) {
        int first = UNPLAYED;
        for (int string = 0; string < MAX_STRINGS; string++) {
            if (due[string].velocity > 0 && due[string].frame < end_frame &&
                (first == UNPLAYED || due[string].frame < due[first].frame)) {
                first = string;
            }
        }
        if (first == UNPLAYED) {
            return;
        }
        send(playing, due[first].frame, first, due[first].fret, due[first].velocity);
        due[first].velocity = 0;
    }
}

/* Unless it `damps_all`, a string whose finger stays rings on. */
static void let_go(Playing *playing, double frame, bool damps_all)
{
    ChordHand *hand = playing->hand;
    for (int string = 0; string < MAX_STRINGS; string++) {
        if (hand->rings[string] &&
            (damps_all || hand->frets[string] != hand->settings.grip.frets[string])) {
            hand->rings[string] = false;
            hand->due[string].velocity = 0;
            send(playing, frame, string, 0, 0);
        }
    }
}

static void strike(Playing *playing, double frame, const Stroke *stroke)
{
    ChordHand *hand = playing->hand;
    const HandSettings *settings = &hand->settings;
    if (stroke->count > 0 || stroke->damps) {
        let_go(playing, frame, stroke->damps);
    }
    for (int i = 0; i < stroke->count; i++) {
        const int string = stroke->strings[i];
        const int velocity =
            stroke_velocity(stroke, &hand->random) * settings->velocity / DOWNBEAT_VELOCITY;
        hand->rings[string] = true;
        hand->frets[string] = settings->grip.frets[string];
        hand->due[string] =
            (DuePluck){(int)clamp(velocity, 1, MIDI_MAX), hand->frets[string] + settings->neck.capo,
                       frame + round(i * playing->gap_frames)};
    }
}

/* A new chord is played from the next step, and is sounded on the next beat at the latest. */
static void take_step(Playing *playing, DueStep step)
{
    ChordHand *hand = playing->hand;
    const HandSettings *settings = &hand->settings;
    const bool is_change = hand->is_chord_new && step.step % 2 == 0;
    hand->is_chord_new &= !is_change;
    hand->step = step.step;
    Stroke stroke =
        pattern_stroke(settings->pattern, step.step, false, &settings->grip, &settings->neck);
    if (is_change && stroke.count == 0) {
        stroke =
            pattern_stroke(settings->pattern, step.step, true, &settings->grip, &settings->neck);
    }
    pluck_before(playing, step.frame);
    strike(playing, step.frame, &stroke);
}

size_t chord_hand_play(ChordHand *hand, const TimedBlock *block, double strum_s,
                       Event events[MAX_HAND_EVENTS])
{
    DueStep steps[MAX_BLOCK_STEPS];
    const size_t step_count = metronome_read(&hand->metronome, block, steps);
    const bool plays = hand->is_on && hand->metronome.is_running;
    Playing playing = {hand, stroke_gap_s(strum_s, hand->metronome.step_s) * block->rate_hz, events,
                       0};
    if (hand->is_playing && !plays) {
        let_go(&playing, 0, true);
    }
    hand->is_chord_new |= !hand->is_playing;
    hand->is_playing = plays;
    if (hand->strum != HAND_GO_ON) {
        const Stroke stroke = pattern_stroke(PATTERN_EIGHTHS, hand->strum == HAND_STRUM_UP, false,
                                             &hand->settings.grip, &hand->settings.neck);
        Playing by_hand = {hand, strum_s * block->rate_hz, events, playing.count};
        strike(&by_hand, 0, &stroke);
        playing.count = by_hand.count;
        hand->strum = HAND_GO_ON;
    }
    for (size_t index = 0; plays && index < step_count; index++) {
        take_step(&playing, steps[index]);
    }
    pluck_before(&playing, (double)block->frames);
    for (int string = 0; string < MAX_STRINGS; string++) {
        hand->due[string].frame -= (double)block->frames;
    }
    return playing.count;
}

HandStatus chord_hand_status(const ChordHand *hand)
{
    const Metronome *metronome = &hand->metronome;
    return (HandStatus){hand->is_on, hand->is_playing, metronome->leader,
                        metronome->step_s > 0 ? 30 / metronome->step_s : 0, hand->step};
}

#include "engine/performer/strum.h"

#include "engine/base/units.h"
#include "engine/performer/voicing.h"

/* The fingers of one hand land within this of each other. */
static const double GATHER_S = 0.025;
/* After such a rest, alternate strumming begins with a downstroke again. */
static const double REST_S = 2;

typedef struct {
    Note *notes[MAX_CHORD_NOTES]; /* From high to low. */
    size_t count;
} Chord;

void strummer_gather(Strummer *strummer, Notes *notes, const Note *note, Strum direction,
                     bool waits_for_more)
{
    if (!strummer->is_gathering) {
        strummer->is_gathering = true;
        strummer->gather_end = notes->now + (waits_for_more ? notes_frames(notes, GATHER_S) : 0);
    }
    strummer->direction = direction;
    notes_add(notes, note)->phase = NOTE_GATHERING;
}

static Chord take_chord(Notes *notes)
{
    Chord chord = {.count = 0};
    for (size_t index = 0; index < notes->count && chord.count < MAX_CHORD_NOTES; index++) {
        Note *note = &notes->at[index];
        if (note->phase == NOTE_GATHERING) {
            size_t rank = chord.count++;
            for (; rank > 0 && chord.notes[rank - 1]->fretted_pitch < note->fretted_pitch; rank--) {
                chord.notes[rank] = chord.notes[rank - 1];
            }
            chord.notes[rank] = note;
        }
    }
    return chord;
}

static bool is_struck_again(const Chord *chord, const Note *note)
{
    for (size_t rank = 0; rank < chord->count; rank++) {
        if (chord->notes[rank]->channel == note->channel && chord->notes[rank]->key == note->key) {
            return true;
        }
    }
    return false;
}

static void find_uses(const Notes *notes, const Chord *chord, StringUse *uses)
{
    for (size_t index = 0; index < notes->count; index++) {
        const Note *note = &notes->at[index];
        if (!note->owns_string || note->phase == NOTE_GATHERING || note->state == KEY_RELEASED ||
            !note_is_alive(notes, note) || is_struck_again(chord, note)) {
            continue;
        }
        const bool is_fresh = note->start + notes_frames(notes, GATHER_S) > notes->now;
        uses[note->stop.string] = note->state == KEY_PEDALLED ? STRING_RINGING
                                  : is_fresh                  ? STRING_IN_CHORD
                                                              : STRING_HELD;
    }
}

static void voice_chord(const Notes *notes, const Chord *chord)
{
    StringUse uses[MAX_STRINGS] = {STRING_FREE};
    find_uses(notes, chord, uses);
    int pitches[MAX_CHORD_NOTES] = {0};
    int strings[MAX_CHORD_NOTES];
    for (size_t rank = 0; rank < chord->count; rank++) {
        pitches[rank] = (int)lround(chord->notes[rank]->fretted_pitch);
    }
    voicing_place(&notes->neck, uses, notes->hand_fret, pitches, chord->count, strings);
    for (size_t rank = 0; rank < chord->count; rank++) {
        Note *note = chord->notes[rank];
        const int string = strings[rank];
        if (string != UNPLACED && !note->owns_string) {
            note->owns_string = true;
            note->stop = (Stop){string, note->fretted_pitch - notes->neck.open_notes[string]};
        }
    }
}

static void schedule_chord(Strummer *strummer, const Notes *notes, const Chord *chord)
{
    const bool is_rested = notes->now > strummer->last_strum + notes_frames(notes, REST_S);
    const bool is_down = strummer->direction == STRUM_ALTERNATE ? is_rested || !strummer->was_down
                                                                : strummer->direction != STRUM_UP;
    const double step_s = rack_values(notes->rack)->at[PARAM_PLAY_STRUM_TIME];
    for (size_t rank = 0; rank < chord->count; rank++) {
        Note *note = chord->notes[rank];
        const size_t turn = is_down ? chord->count - 1 - rank : rank;
        note->phase = NOTE_SCHEDULED;
        if (strummer->direction != STRUM_OFF) {
            note->start = notes->now + notes_frames(notes, step_s * (double)turn);
        }
    }
    if (chord->count > 1) {
        strummer->was_down = is_down;
        strummer->last_strum = notes->now;
    }
}

void strummer_advance(Strummer *strummer, Notes *notes, uint64_t chunk_start)
{
    const uint64_t chunk_end = chunk_start + CHUNK_FRAMES;
    if (strummer->is_gathering && strummer->gather_end < chunk_end) {
        notes->now = strummer->gather_end;
        for (Chord chord = take_chord(notes); chord.count > 0; chord = take_chord(notes)) {
            if (rack_values(notes->rack)->at[PARAM_PLAY_VOICING] != 0) {
                voice_chord(notes, &chord);
            }
            schedule_chord(strummer, notes, &chord);
        }
        strummer->is_gathering = false;
        strummer->is_strumming = true;
    }
    if (!strummer->is_strumming) {
        return;
    }
    strummer->is_strumming = false;
    for (size_t index = 0; index < notes->count; index++) {
        Note *note = &notes->at[index];
        if (note->phase == NOTE_SCHEDULED && note->start < chunk_end) {
            notes->now = note->start > chunk_start ? note->start : chunk_start;
            rack_set_frame(notes->rack, notes->now - chunk_start);
            note_pluck(notes, note);
        }
        strummer->is_strumming |= note->phase == NOTE_SCHEDULED;
    }
}

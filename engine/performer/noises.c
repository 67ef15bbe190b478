#include "engine/performer/noises.h"

#include <stdlib.h>

#include "engine/base/units.h"
#include "engine/performer/voicing.h"

/* Against the string, at a setting of 1. */
static const double SQUEAK_LEVEL = 0.35, RELEASE_LEVEL = 0.6;
static const double WINDINGS_PER_FRET = 55;
static const double SAME_CHORD_S = 0.06, SAME_PHRASE_S = 2;

enum {
    HIGHEST_WOUND_NOTE = 52, /* A guitar's G string is plain, and its D string wound. */
    SHORTEST_SHIFT_FRETS = 2,
};

static double level_of(const Notes *notes, const Note *note)
{
    return (double)(rack_peak_level(notes->rack, note->voice) * note->gain);
}

static void start(Notes *notes, ParamId setting, Rub rub)
{
    rub.level *= rack_values(notes->rack)->at[setting];
    hand_noise_start(&notes->noise, rub, notes->now % CHUNK_FRAMES);
}

static void squeak(Notes *notes, double level, double frets, double duration_s, bool is_wound)
{
    const double winding_hz = clamp(WINDINGS_PER_FRET * frets / duration_s, 300, 3000);
    start(notes, PARAM_NOISE_FINGER,
          (Rub){.level = SQUEAK_LEVEL * level * (is_wound ? 1 : 0.3),
                .duration_s = duration_s,
                .attack = 0.35,
                .center_hz = is_wound ? 2300 : 3500,
                .winding_hz = is_wound ? winding_hz : 0});
}

void noises_move_hand(Notes *notes, const Note *note)
{
    const int fret = (int)note->stop.fret;
    if (fret <= notes->neck.capo) {
        return;
    }
    const int reach = fret - (HAND_SPAN_FRETS - 1);
    const int position = fret < notes->hand_fret    ? fret
                         : reach > notes->hand_fret ? reach
                                                    : notes->hand_fret;
    const int shift = abs(position - notes->hand_fret);
    const uint64_t since = notes->now - notes->last_fretted;
    if (shift >= SHORTEST_SHIFT_FRETS && notes->has_fretted &&
        since > notes_frames(notes, SAME_CHORD_S) && since < notes_frames(notes, SAME_PHRASE_S)) {
        /* Whichever string is played, some finger drags over the wound ones. */
        const double level =
            fmax((double)rack_peak_level(notes->rack, notes->last_voice), notes->released_level);
        squeak(notes, level * (double)note->gain, shift, 0.07 + 0.008 * fmin(shift, 12), true);
    }
    notes->hand_fret = position;
    notes->last_fretted = notes->now;
    notes->has_fretted = true;
}

void noises_slide(Notes *notes, const Note *note, double frets, double duration_s)
{
    const bool is_wound = notes->neck.open_notes[note->stop.string] <= HIGHEST_WOUND_NOTE;
    const double level = level_of(notes, note) * (duration_s > 0 ? 1 : 0.5);
    squeak(notes, level, frets, fmax(duration_s, 0.06), is_wound);
}

void noises_release(Notes *notes, const Note *note)
{
    notes->released_level = (double)rack_peak_level(notes->rack, note->voice);
    start(notes, PARAM_NOISE_RELEASE,
          (Rub){.level = RELEASE_LEVEL * level_of(notes, note),
                .duration_s = 0.05,
                .attack = 0.2,
                .center_hz = clamp(2 * pitch_to_hz(note->fretted_pitch), 300, 900)});
}

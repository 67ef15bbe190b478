#include "engine/chords/grip.h"

#include <limits.h>

#include "engine/performer/voicing.h"

enum {
    FINGERS = 4,
    LAST_POSITION = 12,
    LAST_FRET = 20,
    /* Above this note a lowest string is no bass, and any tone of the chord may be lowest. */
    HIGHEST_BASS_STRING = 52,
};

/* What speaks against a grip. They are weighed so as to give the shapes of a chord book. */
enum {
    COST_OF_FRET = 4, /* For each up to the highest that is held. */
    COST_OF_STRETCH = 3,
    COST_OF_FINGER = 2,
    COST_OF_BARRE = 2,
    COST_OF_FAR_OPEN = 20,  /* An open string beside a hand that is up the neck. */
    COST_OF_CROSSING = 10,  /* Two fingers on one fret, with a finger behind them in between. */
    COST_OF_SPARED = 9,     /* A low string, which the strum begins after. */
    COST_OF_CUT_SHORT = 25, /* A high one, which it ends before. */
    COST_OF_DAMPED = 60,    /* Any other that must not sound. */
    COST_OF_INVERSION = 90,
    COST_OF_NO_ROOT = 60,
    IMPOSSIBLE = INT_MAX,
};
static const int COST_OF_MISSING[] = {[TONE_IMPLIED] = 6, [TONE_PLAIN] = 45, [TONE_NAMED] = 300};

typedef struct {
    const Chord *chord;
    const Neck *neck;
    bool has_bass_strings;
    int tone_count;
    int frets[MAX_STRINGS];
    Grip best;
    int best_cost;
} Search;

static int fingers_needed(const int *frets, int count, int lowest_fret, bool *is_barre)
{
    int held = 0, under_barre = 0;
    bool can_lie_across = true;
    for (int string = 0; string < count; string++) {
        held += frets[string] > 0;
        can_lie_across &= frets[string] != 0;
        under_barre += can_lie_across && frets[string] == lowest_fret;
    }
    *is_barre = held > FINGERS && under_barre > 1;
    return *is_barre ? held - under_barre + 1 : held;
}

/* The fingers reach higher frets as they go from the first to the fourth, and cannot zigzag. */
static int count_crossings(const int *frets, int count, int lowest_fret)
{
    int crossings = 0;
    for (int string = 1; string + 1 < count; string++) {
        const bool is_dip = frets[string] > 0 && frets[string - 1] > frets[string] + 1 &&
                            frets[string + 1] > frets[string];
        crossings += is_dip && frets[string] > lowest_fret;
    }
    return crossings;
}

/* An open string forbids a barre, and two fingers on one fret cannot reach far around others. */
static bool straddles(const int *frets, int count, int lowest_fret)
{
    for (int first = 0; first < count; first++) {
        bool has_open = false, has_far = false;
        for (int last = first + 1; frets[first] == lowest_fret && last < count; last++) {
            if (frets[last] == lowest_fret && has_open && (has_far || last - first >= FINGERS)) {
                return true;
            }
            has_open |= frets[last] == 0;
            has_far |= frets[last] > lowest_fret + 1;
        }
    }
    return false;
}

static int cost_of_silence(const Search *search, int string, bool has_begun)
{
    bool has_ended = true;
    for (int higher = 0; higher < string; higher++) {
        has_ended &= search->frets[higher] == UNPLAYED;
    }
    if (!search->has_bass_strings || (has_begun && !has_ended)) {
        return COST_OF_DAMPED;
    }
    const bool is_power_chord = search->tone_count == 2;
    return !has_begun ? COST_OF_SPARED : is_power_chord ? 0 : COST_OF_CUT_SHORT;
}

static int cost_of_hand(const Search *search)
{
    const int *frets = search->frets;
    const int count = search->neck->string_count;
    int lowest = LAST_FRET, highest = 0, open = 0, cost = 0;
    bool has_begun = false;
    for (int string = count; string-- > 0;) {
        const int fret = frets[string];
        lowest = fret > 0 && fret < lowest ? fret : lowest;
        highest = fret > highest ? fret : highest;
        open += fret == 0;
        has_begun |= fret != UNPLAYED;
        cost += fret == UNPLAYED ? cost_of_silence(search, string, has_begun) : 0;
    }
    bool is_barre = false;
    const int fingers = fingers_needed(frets, count, lowest, &is_barre);
    const int span = highest > 0 ? highest - lowest : 0;
    return fingers > FINGERS || straddles(frets, count, lowest)
               ? IMPOSSIBLE
               : cost + COST_OF_FRET * highest + COST_OF_STRETCH * span * span / 2 +
                     (span == HAND_SPAN_FRETS - 1 ? COST_OF_STRETCH * FINGERS : 0) +
                     COST_OF_FINGER * fingers + COST_OF_BARRE * is_barre +
                     COST_OF_CROSSING * count_crossings(frets, count, lowest) +
                     (highest >= HAND_SPAN_FRETS ? COST_OF_FAR_OPEN * open : 0);
}

static int step_of(const Search *search, int note)
{
    return (note + 10 * OCTAVE_SEMITONES - search->chord->root) % OCTAVE_SEMITONES;
}

static int cost_of_sound(const Search *search, bool *is_incomplete)
{
    const Chord *chord = search->chord;
    int counts[OCTAVE_SEMITONES] = {0}, lowest = INT_MAX;
    for (int string = 0; string < search->neck->string_count; string++) {
        const int note = search->neck->open_notes[string] + search->frets[string];
        if (search->frets[string] != UNPLAYED) {
            counts[step_of(search, note)]++;
            lowest = note < lowest ? note : lowest;
        }
    }
    const int bass = step_of(search, chord->bass);
    const bool is_inverted = lowest == INT_MAX || step_of(search, lowest) != bass;
    if (is_inverted && chord->has_own_bass) {
        return IMPOSSIBLE;
    }
    int cost = is_inverted && search->has_bass_strings ? COST_OF_INVERSION : 0;
    for (int step = 0; step < OCTAVE_SEMITONES; step++) {
        cost += counts[step] > 0 ? 0 : COST_OF_MISSING[chord->tones[step]];
        *is_incomplete |= counts[step] == 0 && chord->tones[step] == TONE_NAMED;
    }
    /* A bass from outside the chord belongs below it alone. */
    cost += chord->tones[bass] == TONE_ABSENT ? COST_OF_DAMPED * (counts[bass] - 1) : 0;
    return cost + (counts[0] == 0 ? COST_OF_NO_ROOT : 0);
}

static void judge(Search *search)
{
    bool is_incomplete = false;
    const int hand = cost_of_hand(search);
    const int sound = hand < search->best_cost ? cost_of_sound(search, &is_incomplete) : IMPOSSIBLE;
    if (sound != IMPOSSIBLE && hand + sound < search->best_cost) {
        search->best_cost = hand + sound;
        search->best.is_incomplete = is_incomplete;
        for (int string = 0; string < search->neck->string_count; string++) {
            search->best.frets[string] = search->frets[string];
        }
    }
}

static void try_strings(Search *search, int position, int string)
{
    if (string == search->neck->string_count) {
        judge(search);
        return;
    }
    for (int fret = UNPLAYED;
         fret < position + HAND_SPAN_FRETS && fret + search->neck->capo <= LAST_FRET;
         fret = fret == 0 ? position : fret + 1) {
        const int step = step_of(search, search->neck->open_notes[string] + fret);
        if (fret == UNPLAYED || search->chord->tones[step] != TONE_ABSENT ||
            step == step_of(search, search->chord->bass)) {
            search->frets[string] = fret;
            try_strings(search, position, string + 1);
        }
    }
}

Grip grip_find(const Chord *chord, const Neck *neck)
{
    Search search = {chord, neck, .best.is_incomplete = !chord_is_silence(chord),
                     .best_cost = IMPOSSIBLE};
    for (int string = 0; string < MAX_STRINGS; string++) {
        search.best.frets[string] = UNPLAYED;
        search.has_bass_strings |=
            string < neck->string_count && neck->open_notes[string] <= HIGHEST_BASS_STRING;
    }
    for (int step = 0; step < OCTAVE_SEMITONES; step++) {
        search.tone_count += chord->tones[step] != TONE_ABSENT;
    }
    for (int position = 1; position <= LAST_POSITION && !chord_is_silence(chord); position++) {
        try_strings(&search, position, 0);
    }
    return search.best;
}

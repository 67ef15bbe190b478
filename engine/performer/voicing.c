#include "engine/performer/voicing.h"

#include <math.h>
#include <stdlib.h>

enum {
    LAST_FRET = 22,
    LAST_POSITION = LAST_FRET - HAND_SPAN_FRETS + 1,
};

/* Costs, in units of about one fret of stretch. Their order matters more than their size: better
 * an awkward fingering than to stop a held note, and better that than a note with no string. */
static const float COST_PER_FRET = 0.1F, COST_PER_SHIFT = 0.2F, COST_PER_STRETCH = 2;
static const float COST_UNPLACED = 100;
static const float use_costs[] = {
    [STRING_FREE] = 0, [STRING_RINGING] = 1.5F, [STRING_HELD] = 40, [STRING_IN_CHORD] = INFINITY};

/* The cheapest way to put the first so many notes on the first so many strings. */
typedef struct {
    float costs[MAX_CHORD_NOTES + 1][MAX_STRINGS + 1];
} Fingerings;

typedef struct {
    const Neck *neck;
    const StringUse *uses;
    const int *notes;
    size_t count;
    int by_pitch[MAX_STRINGS]; /* The strings from high to low, which a ukulele's are not. */
} Chord;

static float stop_cost(const Chord *chord, size_t note, size_t rank, int position)
{
    const int string = chord->by_pitch[rank];
    const int fret = chord->notes[note] - chord->neck->open_notes[string];
    if (fret < chord->neck->capo || fret > LAST_FRET) {
        return INFINITY;
    }
    const int past_hand = fret - (position + HAND_SPAN_FRETS - 1);
    const int stretch = fret == chord->neck->capo ? 0
                        : fret < position         ? position - fret
                        : past_hand > 0           ? past_hand
                                                  : 0;
    return use_costs[chord->uses[string]] + COST_PER_STRETCH * (float)stretch +
           COST_PER_FRET * (float)(fret - chord->neck->capo);
}

static float lesser(float a, float b)
{
    return a < b ? a : b;
}

/* Higher notes go on higher strings, which makes this an alignment of two sequences. */
static float align(const Chord *chord, int position, Fingerings *table)
{
    const size_t string_count = (size_t)chord->neck->string_count;
    for (size_t notes = 0; notes <= chord->count; notes++) {
        for (size_t ranks = 0; ranks <= string_count; ranks++) {
            float cost = (float)notes * COST_UNPLACED;
            if (notes > 0 && ranks > 0) {
                cost = lesser(table->costs[notes][ranks - 1],
                              table->costs[notes - 1][ranks] + COST_UNPLACED);
                cost = lesser(cost, table->costs[notes - 1][ranks - 1] +
                                        stop_cost(chord, notes - 1, ranks - 1, position));
            }
            table->costs[notes][ranks] = cost;
        }
    }
    return table->costs[chord->count][string_count];
}

static void sort_strings(Chord *chord)
{
    const int *open_notes = chord->neck->open_notes;
    for (int string = 0; string < chord->neck->string_count; string++) {
        int rank = string;
        for (; rank > 0 && open_notes[chord->by_pitch[rank - 1]] < open_notes[string]; rank--) {
            chord->by_pitch[rank] = chord->by_pitch[rank - 1];
        }
        chord->by_pitch[rank] = string;
    }
}

void voicing_place(const Neck *neck, const StringUse *uses, int hand_fret, const int *notes,
                   size_t count, int *strings)
{
    Chord chord = {.neck = neck, .uses = uses, .notes = notes, .count = count};
    sort_strings(&chord);

    Fingerings table = {0};
    int best_position = neck->capo + 1;
    float best_cost = INFINITY;
    for (int position = neck->capo + 1; position <= LAST_POSITION; position++) {
        const float cost =
            align(&chord, position, &table) + COST_PER_SHIFT * (float)abs(position - hand_fret);
        if (cost < best_cost) {
            best_cost = cost;
            best_position = position;
        }
    }

    align(&chord, best_position, &table);
    size_t ranks = (size_t)neck->string_count;
    for (size_t note = count; note-- > 0;) {
        while (ranks > 0 && table.costs[note + 1][ranks] == table.costs[note + 1][ranks - 1]) {
            ranks--;
        }
        const bool is_placed =
            ranks > 0 && table.costs[note + 1][ranks] != table.costs[note][ranks] + COST_UNPLACED;
        strings[note] = is_placed ? chord.by_pitch[--ranks] : UNPLACED;
    }
}

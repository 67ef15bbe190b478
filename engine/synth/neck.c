#include "engine/synth/neck.h"

const int guitar_notes[MAX_STRINGS] = {64, 59, 55, 50, 45, 40, 35, 30};

Neck neck_of_instrument(const ParamValues *values)
{
    const int own_count = (int)values->at[PARAM_NECK_STRINGS];
    Neck neck = {.string_count = own_count > 0 ? own_count : GUITAR_STRINGS};
    for (int string = 0; string < neck.string_count; string++) {
        const int own_note = (int)values->at[param_of_course((size_t)string, COURSE_OPEN_NOTE)];
        neck.open_notes[string] = own_count > 0 ? own_note : guitar_notes[string];
    }
    return neck;
}

int neck_nearest_string(const Neck *neck, int note)
{
    int lowest = 0;
    int best = -1;
    for (int string = 0; string < neck->string_count; string++) {
        const int open = neck->open_notes[string];
        lowest = open < neck->open_notes[lowest] ? string : lowest;
        if (open + neck->capo <= note && (best < 0 || open > neck->open_notes[best])) {
            best = string;
        }
    }
    return best < 0 ? lowest : best;
}

#include "engine/performer/retuning.h"

static const int bass_notes[GUITAR_STRINGS - 1] = {43, 38, 33, 28, 23};

/* Semitones from standard tuning for each choice of tuning.strings, the highest string first. */
static const int retunings[][GUITAR_STRINGS] = {
    {0, 0, 0, 0, 0, 0},       /* standard */
    {0, 0, 0, 0, 0, -2},      /* drop-d */
    {-2, 0, 0, 0, 0, -2},     /* double-drop-d */
    {-2, -2, 0, 0, 0, -2},    /* dadgad */
    {-2, -2, -1, 0, 0, -2},   /* open-d */
    {0, 0, 1, 2, 2, 0},       /* open-e */
    {-2, 0, 0, 0, -2, -2},    /* open-g */
    {0, 2, 2, 2, 0, 0},       /* open-a */
    {0, 1, 0, -2, -2, -4},    /* open-c */
    {-1, -1, -1, -1, -1, -1}, /* half-step-down */
    {-2, -2, -2, -2, -2, -2}, /* whole-step-down */
    {-2, -2, -2, -2, -2, -4}, /* drop-c */
    {0, 0, -1, 0, 0, 0},      /* lute */
};

int neck_controller_note(const Controller *controller, int string)
{
    if (controller->open_notes[string] > 0) {
        return controller->open_notes[string];
    }
    const bool is_bass = controller->string_count < GUITAR_STRINGS;
    return is_bass && string < controller->string_count ? bass_notes[string] : guitar_notes[string];
}

/* Fewer strings are a guitar's lowest, so that a bass can drop too. More follow the sixth. */
static int retuning(const ParamValues *values, int string, int string_count)
{
    const int row = string_count < GUITAR_STRINGS ? string + GUITAR_STRINGS - string_count
                    : string < GUITAR_STRINGS     ? string
                                                  : GUITAR_STRINGS - 1;
    return retunings[(int)values->at[PARAM_TUNING_STRINGS]][row] +
           (int)values->at[PARAM_TUNING_STRING_1 + string];
}

Neck neck_in_force(const ParamValues *values, const Controller *controller)
{
    const bool is_controllers = controller_has_strings(controller);
    Neck neck = is_controllers ? (Neck){.string_count = controller->string_count}
                               : neck_of_instrument(values);
    neck.capo = (int)values->at[PARAM_TUNING_CAPO];
    for (int string = 0; string < neck.string_count; string++) {
        const int note =
            is_controllers ? neck_controller_note(controller, string) : neck.open_notes[string];
        neck.open_notes[string] = note + retuning(values, string, neck.string_count);
    }
    return neck;
}

#include "engine/performer/retuning.h"

static const int bass_notes[GUITAR_STRINGS - 1] = {43, 38, 33, 28, 23};

/* Semitones from standard tuning for each choice of tuning.strings, the highest string first. */
static const int retunings[][GUITAR_STRINGS] = {
    [RETUNING_STANDARD] = {0, 0, 0, 0, 0, 0},
    [RETUNING_DROP_D] = {0, 0, 0, 0, 0, -2},
    [RETUNING_DOUBLE_DROP_D] = {-2, 0, 0, 0, 0, -2},
    [RETUNING_DADGAD] = {-2, -2, 0, 0, 0, -2},
    [RETUNING_OPEN_D] = {-2, -2, -1, 0, 0, -2},
    [RETUNING_OPEN_E] = {0, 0, 1, 2, 2, 0},
    [RETUNING_OPEN_G] = {-2, 0, 0, 0, -2, -2},
    [RETUNING_OPEN_A] = {0, 2, 2, 2, 0, 0},
    [RETUNING_OPEN_C] = {0, 1, 0, -2, -2, -4},
    [RETUNING_HALF_STEP_DOWN] = {-1, -1, -1, -1, -1, -1},
    [RETUNING_WHOLE_STEP_DOWN] = {-2, -2, -2, -2, -2, -2},
    [RETUNING_DROP_C] = {-2, -2, -2, -2, -2, -4},
    [RETUNING_LUTE] = {0, 0, -1, 0, 0, 0},
};

int neck_profile_note(const Profile *profile, int string)
{
    if (profile->open_notes[string] > 0) {
        return profile->open_notes[string];
    }
    const bool is_bass = profile->string_count < GUITAR_STRINGS;
    return is_bass && string < profile->string_count ? bass_notes[string] : guitar_notes[string];
}

/* Fewer strings are a guitar's lowest, so that a bass can drop too. More follow the sixth. */
static int retuning(const ParamValues *values, int string, int string_count)
{
    const int row = string_count < GUITAR_STRINGS ? string + GUITAR_STRINGS - string_count
                    : string < GUITAR_STRINGS     ? string
                                                  : GUITAR_STRINGS - 1;
    return retunings[(int)values->at[PARAM_TUNING_STRINGS]][row] +
           (int)values->at[param_of_string_tuning((size_t)string)];
}

Neck neck_in_force(const ParamValues *values, const Profile *profile)
{
    const bool is_profiles = profile && profile_has_strings(profile);
    Neck neck =
        is_profiles ? (Neck){.string_count = profile->string_count} : neck_of_instrument(values);
    neck.capo = (int)values->at[PARAM_TUNING_CAPO];
    for (int string = 0; string < neck.string_count; string++) {
        const int note = is_profiles ? neck_profile_note(profile, string) : neck.open_notes[string];
        neck.open_notes[string] = note + retuning(values, string, neck.string_count);
    }
    return neck;
}

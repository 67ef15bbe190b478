#include "engine/fitting/notes/evenness.h"

#include <ebur128.h>
#include <string.h>

#include "engine/base/units.h"
#include "engine/fitting/notes/audition.h"
#include "engine/synth/pluck.h"

#define HEARD_S 0.6
#define GREATEST_CREST_DB 22.0 /* From a note's loudness to its peak. */
#define GREATEST_TRIM_DB 36.0

enum {
    LOWEST_KEY = 21,
    HIGHEST_KEY = 108,
    MIDDLE_KEY = 57
};

static double heard_level_db(const Signal *note)
{
    double level_db = -HUGE_VAL;
    ebur128_state *meter = ebur128_init(1, (unsigned long)note->rate_hz, EBUR128_MODE_S);
    if (meter) {
        ebur128_add_frames_double(meter, note->samples, note->length);
        ebur128_loudness_window(meter, (unsigned long)(1000 * HEARD_S), &level_db);
        ebur128_destroy(&meter);
    }
    for (size_t i = 0; i < note->length; i++) {
        level_db = fmax(level_db, gain_to_db(fabs(note->samples[i])) - GREATEST_CREST_DB);
    }
    return level_db;
}

void patch_even_keys(Patch *patch)
{
    double *trims_db = patch->fitted.key_level_db;
    memset(trims_db, 0, sizeof patch->fitted.key_level_db);
    patch->values.at[PARAM_VOICING_EVENNESS] = 1;
    /* What moves would be caught at one moment of its sweep. */
    Patch *still = patch_copy(patch);
    still->values.at[PARAM_PHASER_TYPE] = 0;
    still->values.at[PARAM_BODY_MOVEMENT] = 0;
    Audition *audition = audition_create(still);
    patch_destroy(still);
    double levels_db[FITTED_KEYS];
    for (int key = LOWEST_KEY; key <= HIGHEST_KEY; key++) {
        Signal note = audition_note(audition, key, PLAIN_VELOCITY, HEARD_S);
        levels_db[key] = heard_level_db(&note);
        signal_free(&note);
    }
    audition_destroy(audition);
    for (int key = 0; key < FITTED_KEYS; key++) {
        const double lack_db =
            levels_db[MIDDLE_KEY] - levels_db[(int)clamp(key, LOWEST_KEY, HIGHEST_KEY)];
        trims_db[key] = round(10 * clamp(lack_db, -GREATEST_TRIM_DB, GREATEST_TRIM_DB)) / 10 +
                        0.0; /* Never -0. */
    }
}

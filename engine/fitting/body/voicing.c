#include "engine/fitting/body/voicing.h"

#include <stdlib.h>

#include "engine/base/memory.h"
#include "engine/base/units.h"
#include "engine/fitting/body/body_patch.h"
#include "engine/fitting/notes/audition.h"
#include "engine/fitting/notes/evenness.h"
#include "engine/fitting/signals/spectrum.h"
#include "engine/prepare/tables.h"
#include "engine/synth/pluck.h"

#define HEARD_S 1.0
#define LOWEST_HZ 20.0
#define BANDS_PER_OCTAVE 12.0
#define STEP_DB 0.5

/* What lies above this has at least that share of the dullest key's energy. It leaves room for a
 * softer pluck, and for a note that is held longer. */
#define TREBLE_HZ 2000.0
#define LEAST_TREBLE_DB (-27.0)

/* What lies under a high note's fundamental is the body's thump. It has at most this share. */
#define MOST_THUMP_DB (-15.0)
#define UNDER_THE_NOTE 0.8

enum {
    LOWEST_KEY = 40,
    KEYS = 37,
    HIGH_KEYS = 13,
    BANDS = 118,
};

typedef struct {
    double energy[KEYS][BANDS];
} Notes;

static double band_hz(double band)
{
    return LOWEST_HZ * exp2(band / BANDS_PER_OCTAVE);
}

static void play_keys(const Patch *patch, Notes *notes)
{
    Audition *audition = audition_create(patch);
    for (int key = 0; key < KEYS; key++) {
        Signal note = audition_note(audition, LOWEST_KEY + key, PLAIN_VELOCITY, HEARD_S);
        signal_fade_out(&note, note.length / 8);
        Spectrum spectrum = spectrum_of(&note, 0);
        for (int band = 0; band < BANDS; band++) {
            const double low_hz = band_hz(band - 0.5);
            const double high_hz = band_hz(band + 0.5);
            notes->energy[key][band] =
                (high_hz - low_hz) * spectrum_mean(&spectrum, low_hz, high_hz);
        }
        spectrum_free(&spectrum);
        signal_free(&note);
    }
    audition_destroy(audition);
}

/* Of a key's energy as `values` would voice it. */
static double share_between(const Notes *notes, int key, const ParamValues *values, double low_hz,
                            double high_hz)
{
    double part = 0;
    double all = 1e-60;
    for (int band = 0; band < BANDS; band++) {
        const double hz = band_hz(band);
        const double energy = notes->energy[key][band] * pow(table_voicing_gain(values, hz), 2);
        part += band_hz(band - 0.5) >= low_hz && hz < high_hz ? energy : 0;
        all += energy;
    }
    return part / all;
}

static bool thumps(const Notes *notes, const ParamValues *values)
{
    double sum_db = 0;
    for (int key = KEYS - HIGH_KEYS; key < KEYS; key++) {
        sum_db += power_to_db(
            share_between(notes, key, values, 0, UNDER_THE_NOTE * pitch_to_hz(LOWEST_KEY + key)));
    }
    return sum_db / HIGH_KEYS > MOST_THUMP_DB;
}

static bool is_dull(const Notes *notes, const ParamValues *values)
{
    for (int key = 0; key < KEYS; key++) {
        if (power_to_db(share_between(notes, key, values, TREBLE_HZ, HUGE_VAL)) < LEAST_TREBLE_DB) {
            return true;
        }
    }
    return false;
}

/* So that the instrument is about as loud with them as without. */
static void centre_key_levels(double levels_db[FITTED_KEYS])
{
    double mean_db = 0;
    for (int key = LOWEST_KEY; key < LOWEST_KEY + KEYS; key++) {
        mean_db += levels_db[key] / KEYS;
    }
    for (int key = 0; key < FITTED_KEYS; key++) {
        levels_db[key] = round(10 * fmin(levels_db[key] - mean_db, MOST_KEY_LEVEL_DB)) / 10 +
                         0.0; /* Never -0. */
    }
}

void patch_voice(Patch *patch)
{
    double *at = patch->values.at;
    at[PARAM_VOICING_BASS] = at[PARAM_VOICING_TREBLE] = 0;
    Notes *notes = ALLOCATE(Notes, 1);
    play_keys(patch, notes);
    while (at[PARAM_VOICING_BASS] > param_info(PARAM_VOICING_BASS)->min &&
           thumps(notes, &patch->values)) {
        at[PARAM_VOICING_BASS] -= STEP_DB;
    }
    while (at[PARAM_VOICING_TREBLE] < param_info(PARAM_VOICING_TREBLE)->max &&
           is_dull(notes, &patch->values)) {
        at[PARAM_VOICING_TREBLE] += STEP_DB;
    }
    free(notes);
    patch_even_keys(patch);
    centre_key_levels(patch->fitted.key_level_db);
    patch_level_table(patch);
}

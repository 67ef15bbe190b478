#include "engine/fitting/body/body_patch.h"

#include <string.h>

#include "engine/base/text.h"
#include "engine/fitting/body/mode_pairing.h"
#include "engine/fitting/signals/spectrum.h"
#include "engine/numeric/fft.h"
#include "engine/prepare/level.h"
#include "engine/prepare/tables.h"

/* A tap has the softness of whatever struck it, so the pluck takes off only as much treble as
 * leaves a guitar's balance: this level around 2 kHz against that around 250 Hz. */
static const double PLUCKED_TREBLE_DB = -24;
static const double BASS_HZ = 250, TREBLE_HZ = 2000;
static const double DULLEST_TONE_HZ = 150, BRIGHTEST_TONE_HZ = 8000;
static const double SOFT_EDGE_HZ = 6000;

static const double PLUCK_CHANGE_S = 0.01;

static const double WIDEST_PAN = 0.3;
static const double FULL_PAN_HZ = 600; /* Lower modes radiate alike in all directions. */

enum {
    SAVED_DIGITS = 7,
    LOWEST_LEVELLED_KEY = 40,
    LEVELLED_KEYS = 32,
    MIDDLE_KEY = 57,
};

static const ParamId MORPH_LEVELS[] = {PARAM_MORPH_LEVEL_25, PARAM_MORPH_LEVEL_50,
                                       PARAM_MORPH_LEVEL_75};
static const size_t MORPH_LEVEL_COUNT = sizeof MORPH_LEVELS / sizeof *MORPH_LEVELS;

static void scale_table(BodyTable *table, double gain_db)
{
    for (size_t n = 0; n < table->sampled.length; n++) {
        table->sampled.samples[n] *= db_to_gain(gain_db);
    }
    for (size_t band = 0; band < table->noise.band_count; band++) {
        double *level_db = &table->noise.bands[band].level_db;
        *level_db = round(100 * (*level_db + gain_db)) / 100;
    }
}

static void replace_table(BodyTable *table, const BodyTable *source)
{
    signal_free(&table->sampled);
    *table = *source;
    table->sampled = signal_copy(&source->sampled);
}

static void clear_list(ParamValues *values, ParamListId id)
{
    const ParamList *list = param_list(id);
    for (ParamId param = list->first; param < list->first + list->capacity * list->field_count;
         param++) {
        values->at[param] = param_info(param)->initial;
    }
    values->at[list->count_param] = 0;
}

static void reset_params(ParamValues *values, const ParamId *ids, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        values->at[ids[i]] = param_info(ids[i])->initial;
    }
}

static void round_list(ParamValues *values, ParamListId id)
{
    const ParamList *list = param_list(id);
    for (size_t i = 0; i < list->capacity * list->field_count; i++) {
        values->at[list->first + i] = number_round(values->at[list->first + i], SAVED_DIGITS);
    }
}

/* Neighbours go to opposite sides, the less the more a mode's strength exceeds the body's own peak
 * there: such a mode is cancelled by others, which panning would undo. */
static void copy_modes(const Factoring *body, ParamValues *values)
{
    const double rate_hz = body->playable.rate_hz;
    values->at[PARAM_BODY_MODES] = (double)body->modes.count;
    for (size_t i = 0; i < body->modes.count; i++) {
        Mode mode = mode_load(&body->bank, LIST_MODES, i);
        double complex whole = 1;
        for (size_t j = 0; j < body->modes.count; j++) {
            const Mode other = mode_load(&body->bank, LIST_MODES, j);
            whole += mode_response(&other, mode.frequency_hz, rate_hz);
        }
        const double width = fmin(1, mode.frequency_hz / FULL_PAN_HZ) *
                             fmin(1, cabs(whole) / cabs(mode.gain)) / fmax(1, cabs(mode.gain) / 10);
        mode.pan = round((i % 2 ? 100 : -100) * WIDEST_PAN * width) / 100 + 0.0;
        mode_store(values, LIST_MODES, i, &mode);
    }
    round_list(values, LIST_MODES);
}

static double mean_level_db(const Spectrum *spectrum, double centre_hz)
{
    double sum = 0;
    for (int third = -3; third <= 3; third++) {
        sum += power_to_db(spectrum_third_octave(spectrum, centre_hz * exp2(third / 3.0)));
    }
    return sum / 7;
}

/* Returns the body's level in the bass. */
static double fit_pluck(const Signal *body, ParamValues *values)
{
    Spectrum spectrum = spectrum_of(body, (size_t)body->rate_hz);
    const double bass_db = mean_level_db(&spectrum, fmin(BASS_HZ, body->rate_hz / 10));
    const double excess_db =
        mean_level_db(&spectrum, fmin(TREBLE_HZ, body->rate_hz / 5)) - bass_db - PLUCKED_TREBLE_DB;
    spectrum_free(&spectrum);
    double tone_hz = DULLEST_TONE_HZ;
    while (tone_hz < BRIGHTEST_TONE_HZ &&
           gain_to_db(hypot(1, TREBLE_HZ / tone_hz) / hypot(1, BASS_HZ / tone_hz)) > excess_db) {
        tone_hz *= 1.1;
    }
    values->at[PARAM_PLUCK_TONE] = number_round(tone_hz, 2);
    values->at[PARAM_PLUCK_EDGE] =
        param_constrain(PARAM_PLUCK_EDGE, number_round(SOFT_EDGE_HZ + 2 * tone_hz, 2));
    return bass_db;
}

/* A body that is all bass, or has none, would leave one end of the neck nearly silent. */
static void even_out_keys(Patch *patch)
{
    static const double LOW[] = {41, 45, 50, 54}, HIGH[] = {65, 69, 74, 78};
    const size_t count = sizeof LOW / sizeof *LOW;
    const double fall_db =
        patch_dry_loudness_lufs(patch, LOW, count) - patch_dry_loudness_lufs(patch, HIGH, count);
    const double octaves = (HIGH[0] - LOW[0]) / 12;
    double *slope = &patch->values.at[PARAM_PLUCK_KEY_SLOPE];
    if (isfinite(fall_db)) {
        *slope =
            param_constrain(PARAM_PLUCK_KEY_SLOPE, round(10 * (*slope + fall_db / octaves)) / 10);
    }
}

/* What the table must gain, as a recording's level may be far outside the range of output.gain.
 * Every key is played, since one that falls on a strong mode may outweigh the rest. */
static double missing_level_db(const Patch *patch)
{
    double pitches[LEVELLED_KEYS];
    for (size_t i = 0; i < LEVELLED_KEYS; i++) {
        pitches[i] = (double)(LOWEST_LEVELLED_KEY + i);
    }
    const double lufs = patch_dry_loudness_lufs(patch, pitches, LEVELLED_KEYS);
    return isfinite(lufs) ? PRESET_LOUDNESS_LUFS - lufs : 0;
}

void patch_level_table(Patch *patch)
{
    scale_table(&patch->table, missing_level_db(patch));
}

void patch_set_body(Patch *patch, const Factoring *body)
{
    static const ParamId OF_THE_OLD_BODY[] = {PARAM_BODY_SIZE,    PARAM_BODY_MORPH,
                                              PARAM_TABLE_LENGTH, PARAM_OUTPUT_GAIN,
                                              PARAM_VOICING_BASS, PARAM_VOICING_TREBLE};
    ParamValues *values = &patch->values;
    reset_params(values, OF_THE_OLD_BODY, sizeof OF_THE_OLD_BODY / sizeof *OF_THE_OLD_BODY);
    reset_params(values, MORPH_LEVELS, MORPH_LEVEL_COUNT);
    patch->made_with.at[PARAM_OUTPUT_GAIN] = values->at[PARAM_OUTPUT_GAIN];
    clear_list(values, LIST_MODES);
    clear_list(values, LIST_MORPH_MODES);
    fitted_notes_keep_laws(&patch->fitted); /* Their sound holds the old body. */
    replace_table(&patch->morph_table, &(BodyTable){0});
    replace_table(&patch->table, &body->table);
    copy_modes(body, values);
    patch_made_with_modes(patch);
    scale_table(&patch->table, -fit_pluck(&body->playable, values));
    even_out_keys(patch);
    patch_level_table(patch);
}

static double pluck_change(const ParamValues *from, const ParamValues *to, double hz)
{
    return table_pluck_gain(from, hz) * table_voicing_gain(from, hz) /
           (table_pluck_gain(to, hz) * table_voicing_gain(to, hz));
}

/* One pluck strikes both tables, so the second takes up how its own pluck differed. */
static void change_pluck(BodyTable *table, const ParamValues *from, const ParamValues *to)
{
    for (size_t band = 0; band < table->noise.band_count; band++) {
        NoiseBand *point = &table->noise.bands[band];
        point->level_db += gain_to_db(pluck_change(from, to, point->frequency_hz));
    }
    const double rate_hz = table->sampled.rate_hz;
    if (table->kind != TABLE_SAMPLED) {
        return;
    }
    const size_t length = (size_t)(PLUCK_CHANGE_S * rate_hz) + 1;
    Fft fft = fft_create(fft_size_for(4 * length));
    for (size_t k = 0; k < fft.bins; k++) {
        const double hz = (double)k * rate_hz / (double)fft.size;
        fft.spectrum[k] = pluck_change(from, to, hz);
    }
    fft_make_minimum_phase(&fft);
    fft_inverse(&fft);
    const Signal changed = fft_convolve(&table->sampled, &(Signal){fft.samples, length, rate_hz});
    signal_free(&table->sampled);
    table->sampled = changed;
    fft_destroy(&fft);
}

/* On the way, two tables can cancel, and modes that cancelled can part: by 9 dB either way. */
static void even_out_morph(Patch *patch)
{
    double *at = patch->values.at;
    reset_params(&patch->values, MORPH_LEVELS, MORPH_LEVEL_COUNT);
    at[PARAM_BODY_MORPH] = 0;
    const double first_db = missing_level_db(patch);
    at[PARAM_BODY_MORPH] = 1;
    scale_table(&patch->morph_table, missing_level_db(patch) - first_db);
    for (size_t i = 0; i < MORPH_LEVEL_COUNT; i++) {
        at[PARAM_BODY_MORPH] = (double)(i + 1) / (double)(MORPH_LEVEL_COUNT + 1);
        at[MORPH_LEVELS[i]] =
            param_constrain(MORPH_LEVELS[i], round(10 * (missing_level_db(patch) - first_db)) / 10);
    }
    at[PARAM_BODY_MORPH] = 0;
}

/* Those of fitted notes say nothing of a body, and nor does the lack of any. */
static void take_key_levels(Patch *patch, const Patch *other)
{
    const double *levels_db = other->fitted.key_level_db;
    bool has_levels = false;
    for (size_t key = 0; key < FITTED_KEYS; key++) {
        has_levels |= other->fitted.kind == FITTED_LAWS && levels_db[key] != 0;
    }
    const double slope =
        other->values.at[PARAM_PLUCK_KEY_SLOPE] - patch->values.at[PARAM_PLUCK_KEY_SLOPE];
    for (size_t key = 0; key < FITTED_KEYS; key++) {
        const double lack_db = levels_db[key] - patch->fitted.key_level_db[key] +
                               slope * ((double)key - MIDDLE_KEY) / 12;
        patch->fitted.morph_level_db[key] =
            has_levels
                ? round(10 * clamp(lack_db, -MOST_KEY_LEVEL_DB, MOST_KEY_LEVEL_DB)) / 10 + 0.0
                : 0;
    }
}

void patch_set_morph(Patch *patch, const Patch *other)
{
    ParamValues *values = &patch->values;
    clear_list(values, LIST_MORPH_MODES);
    modes_pair_for_morph(values, &other->values);
    round_list(values, LIST_MODES);
    round_list(values, LIST_MORPH_MODES);

    patch_made_with_modes(patch);
    replace_table(&patch->morph_table, &other->table);
    if (body_table_is_empty(&other->table)) { /* An empty one would mean no second table. */
        patch->morph_table =
            body_table_sampled(table_of_body(&other->table, LONGEST_TABLE_S, MODE_TABLE_RATE_HZ));
    }
    change_pluck(&patch->morph_table, &other->values, values);
    take_key_levels(patch, other);
    even_out_morph(patch);
}

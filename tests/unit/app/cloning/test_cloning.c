/* Whole clones: of an instrument whose figures are known, and of a real one. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "app/formats/presets/preset_file.h"
#include "app/formats/sources/clone_files.h"
#include "engine/base/units.h"
#include "engine/fitting/notes/clone.h"
#include "tests/support/made_note.h"
#include "tests/support/measure.h"
#include "tests/support/program.h"
#include "tests/support/rig.h"
#include "tests/support/testing.h"
#include "tests/unit/app/cloning/recorded_notes.h"

enum {
    NOTES = 4,
    TAKES = NOTES + 1
};

#define POSITION 0.21
#define BODY_MODE_HZ 131.0

static NoteReport reports[TAKES];
static Patch *made_clone;

/* Decay halves with each octave. The instrument is nearly a quarter tone sharp, one note more than
 * that, and the second note was also played softly. */
static int clone_made_notes(__attribute__((unused)) void **state)
{
    static const double PITCHES[TAKES] = {57.42, 64.44, 69.55, 81.4, 64.44};
    Signal recordings[TAKES];
    for (size_t i = 0; i < TAKES; i++) {
        recordings[i] = made_note((MadeNote){PITCHES[i], 8e-5, 6 * exp2((57 - PITCHES[i]) / 12),
                                             POSITION, i < NOTES ? 0 : -8, i < NOTES ? 0 : -3,
                                             .body_mode_hz = BODY_MODE_HZ, .length_s = 1.5});
    }
    Error error;
    made_clone = clone_instrument(recordings, TAKES, &(CloneOptions){0}, NULL, reports, &error);
    for (size_t i = 0; i < TAKES; i++) {
        signal_free(&recordings[i]);
    }
    return made_clone ? 0 : 1;
}

static int destroy_clone(__attribute__((unused)) void **state)
{
    patch_destroy(made_clone);
    return 0;
}

TEST(keys_pluck_position_and_body_mode_are_found)
{
    static const int KEYS[NOTES] = {57, 64, 69, 81};
    for (size_t i = 0; i < NOTES; i++) {
        assert_int_equal(reports[i].use, NOTE_FITTED);
        assert_int_equal(reports[i].key, KEYS[i]);
        assert_near(reports[i].pluck_position, POSITION, 0.015);
    }
    const double *at = made_clone->values.at;
    size_t strongest = 0;
    for (size_t m = 0; m < (size_t)at[PARAM_BODY_MODES]; m++) {
        if (at[param_of_mode(m, MODE_STRENGTH)] > at[param_of_mode(strongest, MODE_STRENGTH)]) {
            strongest = m;
        }
    }
    assert_near(at[param_of_mode(strongest, MODE_FREQUENCY)], BODY_MODE_HZ, 2);
}

TEST(a_soft_take_teaches_velocity)
{
    assert_int_equal(reports[NOTES].use, NOTE_OTHER_TAKE);
    assert_near(reports[NOTES].velocity, 48, 4);
    assert_near(made_clone->values.at[PARAM_PLUCK_VELOCITY_RANGE], 8, 0.5);
    assert_above(made_clone->values.at[PARAM_PLUCK_VELOCITY_TONE], 2);
}

TEST(keys_that_were_not_recorded_are_in_tune_and_decay_by_the_law)
{
    static const int KEYS[] = {45, 61, 75};
    for (size_t i = 0; i < COUNT_OF(KEYS); i++) {
        Rig rig = rig_create(patch_copy(made_clone), TEST_RATES_HZ[i]);
        rig_note(&rig, 0, KEYS[i], 96, 0);
        const double hz = pitch_to_hz(KEYS[i]);
        const Partial first = measure_partial(rig_play(&rig, 1.3), hz, 0.3, 1);
        assert_near(cents_between(first.frequency_hz, hz), 0, 0.5);
        assert_near(log2(60 / first.loss_db_per_s / 6), (57 - KEYS[i]) / 12.0, 0.45);
        rig_destroy(&rig);
    }
}

static Patch *parse(const char *text, Error *error)
{
    return preset_parse((const uint8_t *)text, strlen(text), error);
}

TEST(a_clone_survives_its_file)
{
    char *text = preset_format(made_clone);
    Error error;
    Patch *again = parse(text, &error);
    assert_non_null(again);
    assert_memory_equal(again->fitted.key_level_db, made_clone->fitted.key_level_db,
                        sizeof again->fitted.key_level_db);
    Rig rigs[] = {rig_create(again, 48000), rig_create(patch_copy(made_clone), 48000)};
    for (size_t i = 0; i < COUNT_OF(rigs); i++) {
        rig_note(&rigs[i], 0, 64, 96, 0);
        rig_note(&rigs[i], 0, 66, 96, 0);
    }
    assert_below(measure_error_db(rig_play(&rigs[0], 0.3), rig_play(&rigs[1], 0.3)), -100);
    rig_destroy(&rigs[0]);
    rig_destroy(&rigs[1]);
    free(text);
}

TEST(mistakes_in_fitted_notes_are_named)
{
    static const char *const CASES[][2] = {
        {"{\"notes\": {\"fitted\": [{\"key\": 60}, {\"key\": 60}]}}", "fitted[2].key"},
        {"{\"notes\": {\"fitted\": [{\"key\": 60, \"partials\": [[1, -20]]}]}}", "list of 4"},
        {"{\"notes\": {\"fitted\": [{\"key\": 60, \"law\": {\"decai\": 1}}]}}", "decay"},
        {"{\"notes\": {\"fitted\": [{\"key\": 6}, {\"key\": 7, \"partials\": [[1, 0, 0, 0]]}]}}",
         "or none"},
    };
    for (size_t i = 0; i < COUNT_OF(CASES); i++) {
        Error error;
        assert_null(parse(CASES[i][0], &error));
        assert_contains(error.message, CASES[i][1]);
    }
}

static bool cancel_when_fitting(__attribute__((unused)) void *context, double fraction,
                                __attribute__((unused)) const char *stage)
{
    return fraction < 0.2;
}

TEST(a_job_can_be_cancelled)
{
    Signal recording = made_note((MadeNote){72, 0, 2, 0.2, .length_s = 0.5});
    NoteReport report;
    Error error;
    assert_null(clone_instrument(&recording, 1, &(CloneOptions){0},
                                 &(Progress){cancel_when_fitting, NULL}, &report, &error));
    assert_contains(error.message, "cancelled");
    signal_free(&recording);
}

TEST(a_real_guitar_is_matched_with_its_recorded_knocks_and_without)
{
    const Selection given = {0, 4};
    RecordedNotes notes = recorded_notes_read(test_data("notes/steel-martin"));
    Patch *patch = recorded_notes_clone(&notes, given, false);
    assert_below(patch_distance_db(&notes, given, patch), 2);
    fitted_notes_reduce(&patch->fitted);
    assert_below(patch_distance_db(&notes, given, patch), 2.5);
    patch_destroy(patch);
    recorded_notes_free(&notes);
}

/* Each half of the notes is cloned, and plays the other half. */
TEST(notes_that_were_left_out_are_nearer_than_a_samplers_on_every_instrument)
{
    static const char *const FOLDERS[] = {"notes/bass",        "notes/archtop", "notes/banjo",
                                          "notes/electric",    "notes/nylon",   "notes/steel-iowa",
                                          "notes/steel-martin"};
    for (size_t i = 0; i < COUNT_OF(FOLDERS); i += (size_t)test_stride()) {
        RecordedNotes notes = recorded_notes_read(test_data(FOLDERS[i]));
        double mean_db = 0;
        for (size_t first = 0; first < 2; first++) {
            const size_t judged = (notes.count + first) / 2;
            Patch *patch = recorded_notes_clone(&notes, (Selection){first, 2}, true);
            mean_db += patch_distance_db(&notes, (Selection){1 - first, 2}, patch) *
                       (double)judged / (double)notes.count;
            patch_destroy(patch);
        }
        check_between(mean_db, 0, sampler_distance_db(&notes, (Selection){0, 1}), FOLDERS[i],
                      __FILE__, __LINE__);
        recorded_notes_free(&notes);
    }
}

TEST(the_boom_of_a_double_bass_is_taken_for_no_chord)
{
    for (int key = 21; key <= 45; key += 24 * test_stride()) {
        char file[64];
        snprintf(file, sizeof file, "more-notes/double-bass/%03d.flac", key);
        const char *path = test_data(file);
        Cloning cloning;
        Error error;
        assert_true(clone_files(&(CloneOrder){.paths = &path, .count = 1}, NULL, &cloning, &error));
        assert_int_equal(cloning.reports[0].key, key);
        cloning_free(&cloning);
    }
}

/* Its strong fundamental is 38 cents flat of the other partials, which are nearly harmonic. */
TEST(a_real_banjos_flat_fundamental_does_not_make_its_string_stiff)
{
    const char *path = test_data("notes/banjo/067.flac");
    Cloning cloning;
    Error error;
    assert_true(clone_files(&(CloneOrder){.paths = &path, .count = 1}, NULL, &cloning, &error));
    assert_below(cloning.reports[0].stiffness, 1e-4);
    cloning_free(&cloning);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(keys_pluck_position_and_body_mode_are_found),
        cmocka_unit_test(a_soft_take_teaches_velocity),
        cmocka_unit_test(keys_that_were_not_recorded_are_in_tune_and_decay_by_the_law),
        cmocka_unit_test(a_clone_survives_its_file),
        cmocka_unit_test(mistakes_in_fitted_notes_are_named),
        cmocka_unit_test(a_job_can_be_cancelled),
        cmocka_unit_test(a_real_banjos_flat_fundamental_does_not_make_its_string_stiff),
        cmocka_unit_test(a_real_guitar_is_matched_with_its_recorded_knocks_and_without),
        cmocka_unit_test(notes_that_were_left_out_are_nearer_than_a_samplers_on_every_instrument),
        cmocka_unit_test(the_boom_of_a_double_bass_is_taken_for_no_chord),
    };
    return cmocka_run_group_tests(tests, clone_made_notes, destroy_clone);
}

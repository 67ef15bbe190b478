/* The steps of cloning, on notes whose figures are known. */
#include <string.h>

#include "engine/base/units.h"
#include "engine/fitting/notes/distance.h"
#include "engine/fitting/notes/knock_fit.h"
#include "engine/fitting/partials/note_sound.h"
#include "engine/fitting/partials/string_fit.h"
#include "engine/prepare/knock.h"
#include "tests/support/bodies.h"
#include "tests/support/made_note.h"
#include "tests/support/testing.h"

static const MadeNote PLAIN = {57, 1e-4, 4, 0.17, .length_s = 1};

/* Frees `recording`. */
static bool find_pitch(Signal recording, PartialSeries *series, Error *error)
{
    Signal note = {0};
    const bool is_note =
        note_sound_extract(&recording, &note, error) && pitch_find(&note, series, error);
    signal_free(&note);
    signal_free(&recording);
    return is_note;
}

TEST(pitch_and_stiffness_are_found_out_of_tune_and_without_the_fundamental)
{
    static const struct {
        double pitch, stiffness;
        int first_partial;
    } CASES[] = {{28.3, 1e-4, 1}, {40.48, 3e-4, 2}, {63.7, 4e-5, 1}, {88, 3e-4, 1}};
    for (size_t i = 0; i < COUNT_OF(CASES); i += (size_t)test_stride()) {
        MadeNote made = PLAIN;
        made.pitch = CASES[i].pitch;
        made.stiffness = CASES[i].stiffness;
        made.first_partial = CASES[i].first_partial;
        PartialSeries series = {0};
        Error error;
        assert_true(find_pitch(made_note(made), &series, &error));
        assert_near(hz_to_pitch(series.fundamental_hz), made.pitch, 0.01);
        assert_near(series.stiffness / made.stiffness, 1, 0.1);
    }
}

static void mix_in(Signal *sound, MadeNote made)
{
    Signal note = made_note(made);
    add_signal(sound, &note, 0, 1);
    signal_free(&note);
}

TEST(low_partials_that_the_body_pulls_do_not_set_the_law)
{
    MadeNote made = PLAIN;
    made.pull_cents = -30;
    made.tilt_db = 6;
    PartialSeries series = {0};
    Error error;
    assert_true(find_pitch(made_note(made), &series, &error));
    assert_near(hz_to_pitch(series.fundamental_hz), made.pitch, 0.02);
    assert_near(series.stiffness / made.stiffness, 1, 0.1);
}

TEST(a_course_that_is_out_of_tune_with_itself_is_no_chord)
{
    MadeNote made = PLAIN;
    made.pitch = 72;
    Signal course = made_note(made);
    made.pitch += 0.4;
    made.level_db -= 10;
    mix_in(&course, made);
    PartialSeries series = {0};
    Error error;
    assert_true(find_pitch(course, &series, &error));
    assert_near(hz_to_pitch(series.fundamental_hz), 72, 0.02);
}

static void assert_refused(Signal recording, const char *cause)
{
    PartialSeries series;
    Error error;
    assert_false(find_pitch(recording, &series, &error));
    assert_non_null(strstr(error.message, cause));
}

TEST(what_is_not_one_note_is_refused_with_its_cause)
{
    static const double CHORDS[][3] = {
        {60, 64, 67}, {45, 52, 57}, {59, 64, 64}, {55, 62, 67}, {60, 60, 61}};
    for (size_t c = 0; c < COUNT_OF(CHORDS); c += (size_t)test_stride()) {
        Signal chord = signal_silent(44100, 44100);
        for (size_t n = 0; n < 3; n++) {
            MadeNote made = PLAIN;
            made.pitch = CHORDS[c][n];
            mix_in(&chord, made);
        }
        assert_refused(chord, "chord");
    }
    assert_refused(made_noise(1), "noise");
    assert_refused(made_noise(0.05), "short");
    assert_refused(signal_silent(44100, 44100), "silent");
}

TEST(a_note_ends_where_a_hand_stops_it_or_the_next_begins)
{
    Signal recording = made_note(PLAIN);
    const size_t stop = (size_t)(0.7 * recording.rate_hz);
    for (size_t i = stop; i < recording.length; i++) {
        recording.samples[i] *= db_to_gain(-300 * (double)(i - stop) / recording.rate_hz);
    }
    Signal note;
    Error error;
    assert_true(note_sound_extract(&recording, &note, &error));
    assert_near((double)note_sound_free_length(&note) / note.rate_hz, 0.52, 0.09);
    signal_free(&note);

    const size_t again = (size_t)(0.9 * recording.rate_hz);
    for (size_t i = again; i < recording.length; i++) {
        recording.samples[i] += 0.5 * recording.samples[i - again];
    }
    assert_true(note_sound_extract(&recording, &note, &error));
    assert_near((double)note.length / note.rate_hz, 0.87, 0.03);
    signal_free(&note);
    signal_free(&recording);
}

TEST(the_fitted_string_has_the_notes_levels_and_decay)
{
    MadeNote made = PLAIN;
    made.pitch = 76;
    Signal recording = made_note(made);
    Signal note;
    PartialSeries series;
    Error error;
    assert_true(note_sound_extract(&recording, &note, &error));
    assert_true(pitch_find(&note, &series, &error));
    Tracks tracks = tracks_fit(&note, note.length, &series);
    assert_below(power_to_db(signal_energy(&tracks.residual) / signal_energy(&note)), -25);

    const StringFit fit = string_fit(&tracks, 76);
    for (int n = 1; n <= 4; n++) {
        assert_near(fit.partials[n - 1].level_db, gain_to_db(sin(M_PI * n * 0.17) / n) - 14, 1);
    }
    assert_near(60 / fit.loop.loss_db_per_s, made.decay_s, 0.15 * made.decay_s);
    tracks_free(&tracks);
    signal_free(&note);
    signal_free(&recording);
}

TEST(a_knock_measures_as_described_at_any_rate_and_dies_away)
{
    static const double RATES_HZ[] = {44100, 96000};
    Knock wanted;
    for (size_t band = 0; band < KNOCK_BANDS; band++) {
        for (size_t time = 0; time < KNOCK_TIMES; time++) {
            wanted.level_db[band][time] = -30 - 0.5 * (double)band - 4 * (double)time;
        }
    }
    for (size_t r = 0; r < COUNT_OF(RATES_HZ); r += (size_t)test_stride()) {
        KnockNoise *noise = knock_noise_create(RATES_HZ[r]);
        Signal sound = knock_synthesize(&wanted, noise, 9 * r, -100);
        const Knock got = knock_measure(&sound);
        double sum_db = 0;
        for (size_t band = 0; band < KNOCK_BANDS; band++) {
            assert_below(got.level_db[band][KNOCK_TIMES - 1],
                         wanted.level_db[band][KNOCK_TIMES - 1]);
            for (size_t time = 0; time + 1 < KNOCK_TIMES; time++) {
                sum_db += fabs(got.level_db[band][time] - wanted.level_db[band][time]);
            }
        }
        assert_below(sum_db / (KNOCK_BANDS * (KNOCK_TIMES - 1)), 1.5);
        signal_free(&sound);
        knock_noise_destroy(noise);
    }
}

TEST(distance_ignores_level_and_hears_decay)
{
    MadeNote made = PLAIN;
    Signal note = made_note(made);
    made.level_db = -6;
    Signal softer = made_note(made);
    made.decay_s = 1;
    Signal shorter = made_note(made);
    NotePicture pictures[2];
    assert_below(note_distance_db(&note, &softer, &pictures[0], &pictures[1]), 0.05);
    assert_above(note_distance_db(&note, &shorter, &pictures[0], &pictures[1]), 4);
    signal_free(&note);
    signal_free(&softer);
    signal_free(&shorter);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(pitch_and_stiffness_are_found_out_of_tune_and_without_the_fundamental),
        cmocka_unit_test(low_partials_that_the_body_pulls_do_not_set_the_law),
        cmocka_unit_test(a_course_that_is_out_of_tune_with_itself_is_no_chord),
        cmocka_unit_test(what_is_not_one_note_is_refused_with_its_cause),
        cmocka_unit_test(a_note_ends_where_a_hand_stops_it_or_the_next_begins),
        cmocka_unit_test(the_fitted_string_has_the_notes_levels_and_decay),
        cmocka_unit_test(a_knock_measures_as_described_at_any_rate_and_dies_away),
        cmocka_unit_test(distance_ignores_level_and_hears_decay),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

/* Many notes in one recording, and what else people record with them. */
#include <glib.h>

#include "app/formats/audio/audio_file.h"
#include "app/formats/sources/clone_files.h"
#include "engine/base/units.h"
#include "engine/fitting/signals/onset.h"
#include "engine/fitting/signals/resample.h"
#include "tests/support/bodies.h"
#include "tests/support/made_note.h"
#include "tests/support/made_takes.h"
#include "tests/support/measure.h"
#include "tests/support/program.h"
#include "tests/support/scratch.h"
#include "tests/support/testing.h"
#include "tests/unit/app/cloning/recorded_notes.h"

static RecordedNotes recorded;
static Cloning cloning;
static Error error;
static bool tries_all; /* With the argument "all": three guitars, and not just one. */

static int clean_up(__attribute__((unused)) void **state)
{
    cloning_free(&cloning);
    if (recorded.count > 0) {
        recorded_notes_free(&recorded);
        recorded.count = 0;
    }
    return 0;
}

static Signal silence(double length_s)
{
    return signal_silent((size_t)(length_s * TAKE_RATE_HZ), TAKE_RATE_HZ);
}

static void add(Signal *take, Signal part, double start_s, double gain)
{
    add_signal(take, &part, start_s, gain);
    signal_free(&part);
}

static const char *saved(const char *name, Signal sound)
{
    assert_true(audio_file_save(scratch_path(name), &sound, SAMPLES_PCM24, &error));
    signal_free(&sound);
    return scratch_path(name);
}

static bool clone_take(Signal take, CloneOrder order)
{
    const char *path = saved("take.wav", take);
    order.paths = &path;
    order.count = 1;
    cloning_free(&cloning);
    return clone_files(&order, NULL, &cloning, &error);
}

/* The nearest recording, sped up or slowed down. */
static Signal real_string(int key)
{
    size_t nearest = 0;
    for (size_t i = 0; i < recorded.count; i++) {
        nearest = abs(recorded.keys[i] - key) < abs(recorded.keys[nearest] - key) ? i : nearest;
    }
    Signal shifted = recorded.sounds[nearest];
    shifted.rate_hz *= exp2((key - recorded.keys[nearest]) / 12.0);
    const Signal note = sound_resample(&shifted, TAKE_RATE_HZ);
    const double gain = 0.3 / fabs(note.samples[peak_index(&note)]);
    for (size_t i = 0; i < note.length; i++) {
        note.samples[i] *= gain;
    }
    return note;
}

static void check_scale(NoteSource *source, const char *name)
{
    enum {
        LOWEST = 40
    };
    Signal take = made_scale(source, LOWEST);
    Findings findings;
    assert_true(findings_of(&take, NULL, &findings));
    int found = 0;
    int strays = 0;
    int last = LOWEST - 1;
    for (size_t i = 0; i < findings.count; i++) {
        if (findings.at[i].kind == HEARD_NOTE && finding_matters(&findings, i)) {
            const int key = (int)lround(hz_to_pitch(findings.at[i].series.fundamental_hz));
            const bool is_in_turn = key >= last && key <= last + 3;
            found += is_in_turn && key > last;
            strays += !is_in_turn;
            last = is_in_turn ? key : last;
        }
    }
    print_message("  %s: %d keys of 25, %d strays\n", name, found, strays);
    assert_above(found, 22);
    assert_below(strays, 1);
    free(findings.at);
    signal_free(&take);
}

TEST(a_careless_scale_gives_its_keys)
{
    check_scale(made_string, "made");
}

TEST(a_careless_scale_on_real_guitars_gives_its_keys)
{
    static const char *const FOLDERS[] = {"notes/nylon", "notes/steel-martin", "notes/electric"};
    for (size_t i = 0; i < (tries_all ? COUNT_OF(FOLDERS) : 1); i++) {
        recorded = recorded_notes_read(test_data(FOLDERS[i]));
        check_scale(real_string, FOLDERS[i]);
        clean_up(NULL);
    }
}

TEST(a_take_is_found_alike_in_whatever_pieces_it_comes)
{
    Signal take = silence(4);
    for (int i = 0; i < 5; i++) {
        add(&take, made_string(50 + i), 0.7 * i, 1);
    }
    Findings whole;
    Findings grown = {0};
    assert_true(findings_of(&take, NULL, &whole));
    for (size_t end = 9001; grown.judged < take.length; end = min_size(end + 9001, take.length)) {
        const size_t start =
            grown.judged - min_size(grown.judged, (size_t)(FINDINGS_MEMORY_S * TAKE_RATE_HZ));
        findings_extend(&grown, &(Signal){take.samples + start, end - start, TAKE_RATE_HZ}, start,
                        end == take.length);
    }
    assert_int_equal(grown.count, whole.count);
    for (size_t i = 0; i < whole.count; i++) {
        assert_int_equal(grown.at[i].attack, whole.at[i].attack);
        assert_int_equal(grown.at[i].kind, whole.at[i].kind);
    }
    free(whole.at);
    free(grown.at);
    signal_free(&take);
}

TEST(what_still_rings_is_taken_out_of_a_note)
{
    Signal take = silence(2.5);
    add(&take, made_string(57), 0, 1);
    add(&take, made_string(59), 0.6, 1);
    Findings findings;
    assert_true(findings_of(&take, NULL, &findings));
    Signal cut = finding_cut(&findings, findings.count - 1, &take);
    const double old_db = gain_to_db(measure_partial(&take, pitch_to_hz(57), 0.8, 0.6).amplitude);
    assert_below(gain_to_db(measure_partial(&cut, pitch_to_hz(57), 0.13, 0.6).amplitude),
                 old_db - 30);
    assert_near(measure_partial(&cut, pitch_to_hz(59), 0.13, 0.6).amplitude /
                    measure_partial(&take, pitch_to_hz(59), 0.8, 0.6).amplitude,
                1, 0.03);
    free(findings.at);
    signal_free(&cut);
    signal_free(&take);
}

TEST(real_notes_in_one_take_give_the_clone_that_their_files_give)
{
    static const Selection SOME = {1, 6};
    recorded = recorded_notes_read(test_data("notes/nylon"));
    Signal take = silence(6);
    size_t count = 0;
    for (size_t i = SOME.first; i < recorded.count; i += SOME.step) {
        add(&take, real_string(recorded.keys[i]), 0.5 + 2 * (double)count++, 1);
    }
    add_noise(&take, -75, 1);
    for (size_t i = 0; i < take.length; i++) {
        take.samples[i] += 0.1; /* A cheap input's offset. */
    }
    assert_true(clone_take(take, (CloneOrder){0}));
    assert_int_equal(cloning.patch->fitted.count, count);
    Patch *separate = recorded_notes_clone(&recorded, SOME, false);
    assert_near(patch_distance_db(&recorded, SOME, cloning.patch),
                patch_distance_db(&recorded, SOME, separate), 0.5);
    patch_destroy(separate);
}

TEST(repeats_at_several_strengths_teach_velocity)
{
    Signal take = silence(4.5);
    for (int i = 0; i < 3; i++) {
        add(&take, made_note((MadeNote){64, 4e-5, 1.5, 0.19, -9 * i, -6 - 4 * i, .length_s = 1.3}),
            1.4 * i, 1);
    }
    assert_true(clone_take(take, (CloneOrder){0}));
    assert_int_equal(cloning.count, 3);
    assert_above(cloning.reports[0].velocity, cloning.reports[1].velocity + 10);
    assert_above(cloning.reports[1].velocity, cloning.reports[2].velocity + 10);
    assert_near(cloning.patch->values.at[PARAM_PLUCK_VELOCITY_RANGE], 18 / log2(3), 1);
}

TEST(the_knocks_of_a_take_give_the_modes_and_a_discarded_note_is_left_out)
{
    static const KnownMode MODES[] = {{103, 8, 1}, {187, 9, 0.8}, {441, 14, 0.5}, {719, 20, 0.4}};
    Signal take = silence(6);
    for (int i = 0; i < 2; i++) {
        add(&take, body_of_modes(MODES, COUNT_OF(MODES), 1, TAKE_RATE_HZ), 0.3 + i, 0.5);
        add(&take, made_string(60 + 7 * i), 2.4 + 1.7 * i, 1);
    }
    add_noise(&take, -80, 1);
    assert_true(clone_take(
        take, (CloneOrder){.body = scratch_path("take.wav"), .discards = {(double[]){2.5}, 1}}));
    assert_int_equal(cloning.count, 1);
    assert_int_equal(cloning.reports[0].key, 67);
    assert_below(cloning.reports[0].distance_db, 2.5);
    const double *at = cloning.patch->values.at;
    assert_near(at[PARAM_BODY_MODES], 4, 0);
    for (size_t m = 0; m < COUNT_OF(MODES); m++) {
        assert_near(at[param_of_mode(m, MODE_FREQUENCY)], MODES[m].frequency_hz, 0.5);
    }
}

static void check_refusal(Signal take, const char *cause, const char *advice)
{
    assert_false(clone_take(take, (CloneOrder){0}));
    assert_contains(error.message, "take.wav");
    assert_contains(error.message, cause);
    assert_contains(error.message, advice);
}

static Signal strummed(const int *keys, size_t count)
{
    Signal take = silence(3.4);
    for (size_t i = 0; i < 2 * count; i++) {
        add(&take, made_string(keys[i % count]), (i < count ? 0 : 1.7) + 0.01 * (double)(i % count),
            0.5);
    }
    return take;
}

TEST(a_take_without_a_usable_note_is_told_why_and_what_to_try)
{
    check_refusal(silence(2), "silent", "the right input");
    check_refusal(made_talk(3, 1), "speech", "pluck single notes");
    check_refusal(strummed((int[]){45, 52, 57, 61, 64}, 5), "chord", "one string at a time");
    check_refusal(strummed((int[]){45, 57}, 2), "octave", "one string at a time");
    Signal loud = strummed((int[]){52}, 1);
    for (size_t i = 0; i < loud.length; i++) {
        loud.samples[i] = clamp(40 * loud.samples[i], -0.9, 0.9);
    }
    check_refusal(loud, "clipped", "gain down");
}

static Heard first_heard(Signal sound)
{
    Findings findings;
    assert_true(findings_of(&sound, NULL, &findings));
    assert_true(findings.count > 0);
    const Heard kind = findings.at[0].kind;
    free(findings.at);
    signal_free(&sound);
    return kind;
}

TEST(real_octaves_are_told_from_their_lower_notes)
{
    recorded = recorded_notes_read(test_data("notes/nylon"));
    for (int key = 40; key < 65; key += 5) {
        Signal both = silence(1);
        add(&both, real_string(key), 0, 1);
        assert_int_equal(first_heard(signal_copy(&both)), HEARD_NOTE);
        add(&both, real_string(key + 12), 0.01, 1);
        assert_int_not_equal(first_heard(both), HEARD_NOTE);
    }
}

static bool cancel_when_finding(void *reports, double fraction, const char *task)
{
    *(int *)reports += fraction > 0 && g_str_equal(task, "Finding the notes");
    return *(int *)reports < 3;
}

TEST(a_long_take_shows_progress_and_can_be_cancelled)
{
    const char *path = saved("long.wav", silence(60));
    int reports = 0;
    assert_false(clone_files(&(CloneOrder){.paths = &path, .count = 1},
                             &(Progress){cancel_when_finding, &reports}, &cloning, &error));
    assert_int_equal(reports, 3);
    assert_string_equal(error.message, "cancelled");
}

int main(int argc, char **argv)
{
    tries_all = argc > 1 && g_str_equal(argv[1], "all");
#define TAKE_TEST(name) cmocka_unit_test_teardown(name, clean_up)
    const struct CMUnitTest tests[] = {
        TAKE_TEST(a_careless_scale_gives_its_keys),
        TAKE_TEST(a_careless_scale_on_real_guitars_gives_its_keys),
        TAKE_TEST(a_take_is_found_alike_in_whatever_pieces_it_comes),
        TAKE_TEST(what_still_rings_is_taken_out_of_a_note),
        TAKE_TEST(real_notes_in_one_take_give_the_clone_that_their_files_give),
        TAKE_TEST(repeats_at_several_strengths_teach_velocity),
        TAKE_TEST(the_knocks_of_a_take_give_the_modes_and_a_discarded_note_is_left_out),
        TAKE_TEST(a_take_without_a_usable_note_is_told_why_and_what_to_try),
        TAKE_TEST(real_octaves_are_told_from_their_lower_notes),
        TAKE_TEST(a_long_take_shows_progress_and_can_be_cancelled),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

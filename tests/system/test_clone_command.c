/* soundhole clone, as a user runs it. */
#include <jansson.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "app/formats/audio/audio_file.h"
#include "tests/support/bodies.h"
#include "tests/support/made_note.h"
#include "tests/support/made_takes.h"
#include "tests/support/program.h"
#include "tests/support/scratch.h"
#include "tests/support/testing.h"

static const char *save(const char *name, Signal sound)
{
    Error error;
    assert_true(audio_file_save(scratch_path(name), &sound, SAMPLES_PCM16, &error));
    signal_free(&sound);
    return scratch_path(name);
}

TEST(one_note_under_a_wrong_name_is_cloned_and_the_rest_are_named_and_skipped)
{
    const char *note = save("C2.wav", made_note((MadeNote){72.2, 5e-5, 2, 0.2, .length_s = 0.8}));
    const char *preset = scratch_path("mine.json");
    const Outcome *outcome = run_soundhole(
        "clone", save("hiss.wav", made_noise(1)), note, scratch_write("list.wav", "not audio"),
        save("nothing.wav", signal_silent(9000, 44100)), "-o", preset, "--json", "--figures-only",
        "--plot", scratch_path("fit.png"));
    assert_status(outcome, 0);
    assert_contains(outcome->err, "hiss.wav: it is a noise");
    assert_contains(outcome->err, "nothing.wav: it is silent");
    assert_contains(outcome->err, "list.wav");
    json_t *report = json_loads(outcome->out, 0, NULL);
    int key = 0;
    double distance_db = NAN;
    assert_int_equal(
        json_unpack(report, "{s[{si sF}!]}", "notes", "key", &key, "distance", &distance_db), 0);
    assert_int_equal(key, 72);
    assert_below(distance_db, 2.5);
    assert_int_equal(json_array_size(json_object_get(report, "skipped")), 3);
    json_decref(report);

    char *text = read_whole_file(preset, NULL);
    assert_contains(text, "\"name\": \"mine\"");
    assert_null(strstr(text, "samples"));
    free(text);
    text = read_whole_file(scratch_path("fit.png"), NULL);
    assert_memory_equal(text, "\x89PNG", 4);
    free(text);
}

TEST(the_notes_of_one_file_are_listed_and_take_the_modes_of_a_knock)
{
    Signal take = signal_silent((size_t)2 * TAKE_RATE_HZ, TAKE_RATE_HZ);
    for (int i = 0; i < 2; i++) {
        Signal note = made_string(69 + 5 * i);
        add_signal(&take, &note, 0.9 * i, 1);
        signal_free(&note);
    }
    const char *knock = save("knock.wav", body_of_modes(KNOWN_BODY, KNOWN_MODES, 1, 22050));
    const char *notes = save("take.wav", take);
    const Outcome *outcome =
        run_soundhole("clone", notes, "--body", knock, "-o", scratch_path("both.json"), "--json");
    assert_status(outcome, 0);
    json_t *report = json_loads(outcome->out, 0, NULL);
    int keys[2] = {0};
    double start_s = NAN;
    double mode_hz = NAN;
    assert_int_equal(json_unpack(report, "{s[{si}{si sF}!] s[{sF}]}", "notes", "key", &keys[0],
                                 "key", &keys[1], "start", &start_s, "modes", "frequency",
                                 &mode_hz),
                     0);
    assert_true(keys[0] == 69 && keys[1] == 74);
    assert_near(start_s, 1, 0.03);
    assert_near(mode_hz, KNOWN_BODY[0].frequency_hz, 0.5);
    json_decref(report);

    outcome = run_soundhole("clone", notes, "--body", "missing.wav", "-o", scratch_path("no.json"));
    assert_status(outcome, 1);
    assert_contains(outcome->err, "missing.wav");
}

TEST(without_a_note_nothing_is_written)
{
    const char *hiss = save("hiss.wav", made_noise(1));
    const Outcome *outcome = run_soundhole("clone", hiss, "-o", scratch_path("none.json"));
    assert_status(outcome, 1);
    assert_contains(outcome->err, "hiss.wav");
    assert_contains(outcome->err, "nothing to clone");
    assert_int_not_equal(access(scratch_path("none.json"), F_OK), 0);

    assert_status(run_soundhole("clone", "-o", scratch_path("none.json")), 2);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(one_note_under_a_wrong_name_is_cloned_and_the_rest_are_named_and_skipped),
        cmocka_unit_test(the_notes_of_one_file_are_listed_and_take_the_modes_of_a_knock),
        cmocka_unit_test(without_a_note_nothing_is_written),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

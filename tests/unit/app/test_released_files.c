/* What users stored with release 1.0 opens whole, and sounds as it did. The fixtures are never to
 * be changed. That release wrote the presets (from synthetic sound, but for its own `classical`),
 * the mappings and the settings, and read the profile and the set list. levels.txt is what this
 * program prints when it is given the path of that release's `soundhole`. */
#include <glib.h>
#include <jansson.h>
#include <stdio.h>

#include "app/formats/audio/audio_file.h"
#include "app/formats/player/learned_file.h"
#include "app/formats/player/profile_file.h"
#include "app/formats/presets/preset_file.h"
#include "app/window/preferences_file.h"
#include "tests/support/measure.h"
#include "tests/support/program.h"
#include "tests/support/scratch.h"
#include "tests/support/testing.h"

#define FOLDER SOUNDHOLE_SOURCE "/tests/fixtures/release-1.0/"

enum {
    NOTES = 4,
    OCTAVES = 8,
    /* Of one note: octaves from 62 Hz, in each half of its second, in each channel. */
    LEVELS = 2 * 2 * OCTAVES,
    AUDIBLE_RANGE_DB = 60,
};

/* A note each second, held for 0.8 s, with a program change before each but the first. */
static const char SONG[] = "MThd\0\0\0\6\0\0\0\1\0\x32MTrk\0\0\0\x2d"
                           "\0\x90\x28\x60\x50\x80\x28\0\x0a\xc0\1"
                           "\x0a\x90\x39\x28\x50\x80\x39\0\x0a\xc0\2"
                           "\x0a\x90\x42\x78\x50\x80\x42\0\x0a\xc0\3"
                           "\x0a\x90\x51\x50\x50\x80\x51\0\x14\xff\x2f\0";

static const char *const SOUNDS[] = {"plain.json",  "factored.json",       "tone-and-morph.json",
                                     "cloned.json", "cloned-figures.json", "classical.json",
                                     "set-list.txt"};

static Error error;

static bool is_preset(const char *name)
{
    return g_str_has_suffix(name, ".json");
}

static void measure(const char *program, const char *name, double levels_db[NOTES][LEVELS])
{
    g_autofree char *path = g_strconcat(FOLDER, name, NULL);
    const char *song = scratch_write_bytes("song.mid", SONG, sizeof SONG - 1);
    const char *output = scratch_path("sound.wav");
    assert_status(process_run(ARGV(program, "render", song, "-o", output, "--format", "float",
                                   "--tail", "0", "--set", "pluck.randomness=0",
                                   is_preset(name) ? "--preset" : "--set-list", path)),
                  0);
    AudioFile file;
    assert_true(audio_file_read(output, &file, &error));
    const size_t length = (size_t)file.channels[0].rate_hz / 2;
    for (size_t note = 0; note < NOTES; note++) {
        for (size_t part = 0; part < LEVELS / OCTAVES; part++) {
            Signal half =
                signal_slice(&file.channels[part / 2], (2 * note + part % 2) * length, length);
            signal_fade_out(&half, length / 2);
            for (int octave = 0; octave < OCTAVES; octave++) {
                levels_db[note][part * OCTAVES + octave] =
                    measure_band_db(&half, ldexp(62, octave), ldexp(124, octave));
            }
            signal_free(&half);
        }
    }
    audio_file_free(&file);
}

static void print_levels(const char *program)
{
    for (size_t sound = 0; sound < COUNT_OF(SOUNDS); sound++) {
        double levels_db[NOTES][LEVELS];
        measure(program, SOUNDS[sound], levels_db);
        for (size_t note = 0; note < NOTES; note++) {
            printf("%s", SOUNDS[sound]);
            for (size_t i = 0; i < LEVELS; i++) {
                printf(" %.2f", levels_db[note][i]);
            }
            putchar('\n');
        }
    }
}

static void check_note(const char *name, size_t note, const double *levels_db, const char *line)
{
    g_auto(GStrv) words = g_strsplit(line, " ", 0);
    assert_int_equal(g_strv_length(words), 1 + LEVELS);
    assert_string_equal(words[0], name);
    double floor_db = -INFINITY;
    for (size_t i = 0; i < LEVELS; i++) {
        floor_db = fmax(floor_db, g_ascii_strtod(words[1 + i], NULL) - AUDIBLE_RANGE_DB);
    }
    for (size_t i = 0; i < LEVELS; i++) {
        const double released_db = g_ascii_strtod(words[1 + i], NULL);
        if (!(levels_db[i] < floor_db && released_db < floor_db) &&
            !(fabs(levels_db[i] - released_db) <= 0.5)) {
            fail_msg("%s, note %zu, level %zu: %.2f dB, and it was %.2f", name, note + 1, i + 1,
                     levels_db[i], released_db);
        }
    }
}

TEST(presets_and_a_set_list_sound_as_they_did)
{
    g_autofree char *text = read_whole_file(FOLDER "levels.txt", NULL);
    g_auto(GStrv) lines = g_strsplit(g_strchomp(text), "\n", 0);
    assert_int_equal(g_strv_length(lines), NOTES * COUNT_OF(SOUNDS));
    for (size_t sound = 0; sound < COUNT_OF(SOUNDS); sound++) {
        double levels_db[NOTES][LEVELS];
        measure(SOUNDHOLE_PROGRAM, SOUNDS[sound], levels_db);
        for (size_t note = 0; note < NOTES; note++) {
            check_note(SOUNDS[sound], note, levels_db[note], lines[NOTES * sound + note]);
        }
    }
}

/* `now` may have more members than `then`. */
static void check_kept(json_t *then, const json_t *now, const char *name)
{
    const char *key;
    size_t index;
    json_t *item;
    if (json_is_object(then)) {
        json_object_foreach(then, key, item)
        {
            if (strcmp(key, "format") != 0) {
                check_kept(item, json_object_get(now, key), key);
            }
        }
    } else if (json_is_array(then) && json_array_size(then) == json_array_size(now)) {
        json_array_foreach(then, index, item)
        {
            check_kept(item, json_array_get(now, index), name);
        }
    } else if (!json_equal(then, now)) {
        fail_msg("\"%s\" is lost or changed", name);
    }
}

TEST(presets_lose_nothing_when_they_are_saved_again)
{
    for (size_t sound = 0; is_preset(SOUNDS[sound]); sound++) {
        g_autofree char *path = g_strconcat(FOLDER, SOUNDS[sound], NULL);
        Patch *patch = preset_read(path, &error);
        assert_non_null(patch);
        g_autofree char *text = preset_format(patch);
        json_auto_t *then = json_load_file(path, JSON_DECODE_INT_AS_REAL, NULL);
        json_auto_t *now = json_loads(text, JSON_DECODE_INT_AS_REAL, NULL);
        check_kept(then, now, SOUNDS[sound]);
        patch_destroy(patch);
    }
}

static void install(const char *name)
{
    g_autofree char *from = g_strconcat(FOLDER "soundhole/", name, NULL);
    g_autofree char *to = g_strconcat("config/soundhole/", name, NULL);
    g_autofree char *text = read_whole_file(from, NULL);
    scratch_write(to, text);
}

TEST(a_profile_and_its_learned_mappings_open_whole)
{
    install("controllers/seven-string.json");
    install("mappings/seven-string.json");
    Profile own;
    assert_true(profile_load("seven-string", &own, &error) && profile_load_learned(&own, &error));
    assert_true(own.mode == PROFILE_GUITAR && own.base_channel == 2 && own.string_count == 7);
    assert_true(own.is_low_string_first && own.open_notes[0] == 64 && own.open_notes[6] == 35);
    assert_true(own.bend_range == 24 && own.string_bend_ranges[0] == 2 &&
                own.string_bend_ranges[6] == 12 && own.locks_bend_range && own.bends_tails);
    assert_true(own.hammer_velocity == 40 && own.velocity_curve == 0.8 && own.velocity_gate == 9);
    assert_true(own.lower_zone == 7 && own.upper_zone == 3 && own.has_string_channels);
    assert_true(own.follows_programs && own.ignored_channel == 9 && own.ignored_ccs[31] &&
                own.ignored_ccs[63]);
    assert_null(profile_mapping_of(&own, PARAM_STRING_AGE));

    static const char *const MAPPINGS[] = {
        "\"cc4\", \"channel\": 16, \"parameter\": \"body.size\", \"from\": 0.8, \"to\": 1.3",
        "\"key24\", \"action\": \"toggle\", \"parameter\": \"play.palm_mute\"",
        "\"cc81\", \"action\": \"latch\", \"parameter\": \"phaser.type\"",
        "\"cc80\", \"action\": \"next\"",
        "\"cc21\", \"parameter\": \"room.mix\", \"from\": 0, \"to\": 1",
        "\"pressure\", \"parameter\": \"body.mode.2.frequency\", \"from\": 10, \"to\": 20000",
    };
    const char *listed =
        strstr(run_soundhole("list", "controllers", "--json")->out, "seven-string");
    assert_non_null(listed);
    for (size_t i = 0; i < COUNT_OF(MAPPINGS); i++) {
        assert_contains(listed, MAPPINGS[i]);
    }
}

TEST(the_windows_settings_open_whole)
{
    install("window.json");
    Preferences own;
    assert_true(preferences_load(&own, &error));
    assert_true(own.scale == 1.5 && own.width == 1400 && own.height == 900);
    assert_true(own.view == VIEW_PHASER && own.has_bark_axis && own.holds_peaks &&
                own.shows_spectrogram);
    assert_string_equal(own.folder, "/");
}

int main(int argc, char **argv)
{
    scratch_use_as_home();
    if (argc == 2) {
        print_levels(argv[1]);
        return 0;
    }
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(presets_and_a_set_list_sound_as_they_did),
        cmocka_unit_test(presets_lose_nothing_when_they_are_saved_again),
        cmocka_unit_test(a_profile_and_its_learned_mappings_open_whole),
        cmocka_unit_test(the_windows_settings_open_whole),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

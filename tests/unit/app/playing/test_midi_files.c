/* MIDI files as people have them. The published test files are held to their own text events. */
#include <glib.h>

#include "tests/support/program.h"
#include "tests/support/scratch.h"
#include "tests/unit/app/playing/songs.h"

#define HEADER(format, tracks, division) "MThd\0\0\0\6\0" format "\0" tracks division
#define END "\xff\x2f\0"
#define PARSE(bytes, warning) parse(bytes, sizeof(bytes) - 1, warning)

static const double C_MAJOR[] = {60, 62, 64, 65, 67, 69, 71, 72};

static Song parse(const char *bytes, size_t size, const char *expected_warning)
{
    Song song;
    MidiReading reading = {0};
    Error error;
    if (!midi_file_parse((const uint8_t *)bytes, size, &reading, &song, &error)) {
        fail_msg("%s", error.message);
    }
    assert_int_equal(!*reading.warning.message, !*expected_warning);
    assert_contains(reading.warning.message, expected_warning);
    return song;
}

/* Frees the song. */
static void check_times(Song song, const double *times_s, size_t count)
{
    assert_int_equal(song.count, count);
    for (size_t i = 0; i < count; i++) {
        assert_near(song.events[i].time_s, times_s[i], 1e-9);
    }
    assert_int_equal(song.events[count - 1].type, EVENT_SOURCE_LOST);
    song_free(&song);
}

#define CHECK_TIMES(song, ...)                                                                     \
    check_times(song, (double[]){__VA_ARGS__}, sizeof((double[]){__VA_ARGS__}) / sizeof(double))

/* A beat of half a second, then of one; and in another track a note on each. */
#define TWO_TEMPOS(division)                                                                       \
    HEADER("\1", "\2", division)                                                                   \
    "MTrk\0\0\0\x0b\x64\xff\x51\3\x0f\x42\x40\0" END                                               \
    "MTrk\0\0\0\x11\0\x90\x3c\x64\x64\x3c\0\0\x3e\x64\x64\x3e\0\x64" END

TEST(a_tempo_in_one_track_times_all)
{
    CHECK_TIMES(PARSE(TWO_TEMPOS("\0\x64"), ""), 0, 0.5, 0.5, 1.5, 2.5);
}

TEST(smpte_time_ignores_the_tempo)
{
    CHECK_TIMES(PARSE(TWO_TEMPOS("\xe7\x28"), ""), 0, 0.1, 0.1, 0.2, 0.3);
    CHECK_TIMES(PARSE(TWO_TEMPOS("\xe3\x64"), ""), 0, 1.001 / 30, 1.001 / 30, 2.002 / 30, 0.1001);
}

TEST(a_riff_wrapper_is_taken_off)
{
    CHECK_TIMES(
        PARSE("RIFF\x58\0\0\0RMIDDISP\1\0\0\0x\0data\x3a\0\0\0" TWO_TEMPOS("\0\x64") "LIST", ""), 0,
        0.5, 0.5, 1.5, 2.5);
}

TEST(running_status_crosses_sysex_and_a_key_signature_of_the_wrong_length)
{
    Song song = PARSE(
        HEADER("\0", "\1",
               "\0\x64") "MTrk\0\0\0\x1b\0\x90\x3c\x64"
                         "\0\xf0\2\x7e\x7f\0\xf7\3\x09\x01\xf7\0\xff\x59\5\1\2\3\4\5\x64\x3c\0",
        "");
    assert_memory_equal(song.sysex[song.events[1].sysex].bytes, "\x7e\x7f\x09\x01", 4);
    assert_memory_equal(song.events[2].midi, "\x90\x3c\0", 3);
    CHECK_TIMES(song, 0, 0, 0.5, 0.5);
}

TEST(a_file_cut_short_anywhere_gives_what_it_holds_with_a_warning)
{
    static const char whole[] = TWO_TEMPOS("\0\x64");
    for (size_t size = 0; size < sizeof whole - 1; size++) {
        g_autofree uint8_t *bytes = g_memdup2(whole, size);
        Song song;
        MidiReading reading = {0};
        Error error;
        const bool is_read = midi_file_parse(bytes, size, &reading, &song, &error);
        assert_int_equal(is_read, size >= 22);
        assert_true(size < 4 ||
                    strstr(is_read ? reading.warning.message : error.message, "cut short"));
        song_free(&song);
    }
    CHECK_TIMES(parse(whole, sizeof whole - 7, "cut short in track 2"), 0, 0.5, 0.5, 2.5);
}

TEST(what_is_no_song_is_refused_with_the_cause)
{
    const struct {
        const char *bytes;
        size_t size;
        const char *cause;
    } cases[] = {
        {"RIFF\0\0\0\0WAVEdata\2\0\0\0ab", 22, "not a MIDI file"},
        {TWO_TEMPOS("\0\0"), 58, "no unit of time"},
        {HEADER("\0", "\1", "\0\1") "MTrk\0\0\0\7\xff\xff\xff\x7f" END, 29, "the limit is 24"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        Song song;
        MidiReading reading = {0};
        Error error;
        assert_false(midi_file_parse((const uint8_t *)cases[i].bytes, cases[i].size, &reading,
                                     &song, &error));
        assert_contains(error.message, cases[i].cause);
    }
}

/* Frees the song. */
static Signal rendered(Song song, const char *settings, const char *profile)
{
    const Signal sound = song_rendered(&song, patch_with("%s", settings), profile);
    song_free(&song);
    return sound;
}

TEST(a_note_that_two_voices_share_lasts_until_the_later_one_ends)
{
    Signal sound =
        rendered(PARSE(HEADER("\0", "\1", "\0\x64") "MTrk\0\0\0\x0d\0\x90\x3c\x64\x32\x3c\x64"
                                                    "\0\x3c\0\x7f\x3c\0",
                       ""),
                 "string.release=0.05", "keyboard");
    assert_pitch(&sound, 0.5, 60);
    signal_free(&sound);
}

TEST(a_render_ends_though_a_note_is_left_on_and_keeps_its_tail)
{
    static const char bytes[] =
        HEADER("\0", "\1", "\0\x64") "MTrk\0\0\0\x0c\0\xb0\x40\x7f\0\x90\x3c\x64\0" END;
    Signal sound = rendered(PARSE(bytes, ""), "string.decay=60 string.release=2", "keyboard");
    assert_pitch(&sound, 1.5, 60);
    assert_pitch(&sound, 2.5, 60);
    assert_near((double)sound.length / 48000, 2 + 2 * 80 / 60.0, 0.5);
    signal_free(&sound);

    sound = rendered(PARSE(bytes, ""), "string.decay=60 string.release=60", "keyboard");
    assert_int_equal(sound.length, 32 * 48000);
    assert_below(measure_peak(&sound, 31.999, 1), 1e-6);
    signal_free(&sound);
}

TEST(the_drum_channel_is_skipped_unless_it_is_a_string_or_a_member)
{
    static const char bytes[] = HEADER("\0", "\1", "\0\x64") "MTrk\0\0\0\7\0\x99\x3c\x64\x64\x3c\0";
    const char *controllers[] = {
        "keyboard", "guitar", "mpe",
        scratch_write("high.json", "{\"mode\": \"guitar\", \"base_channel\": 9}")};
    for (size_t i = 0; i < COUNT_OF(controllers); i++) {
        Signal sound = rendered(PARSE(bytes, ""), "", controllers[i]);
        assert_int_equal(measure_peak(&sound, 0, 1) > 0, i >= 2);
        signal_free(&sound);
    }
}

/* The published file that is being listened to. */
static Signal heard;

static const Signal *play_with(const char *name, const char *settings)
{
    char file[128];
    g_snprintf(file, sizeof file, "formats/midi/test-%s.mid", name);
    signal_free(&heard);
    heard = rendered(song_of_file(test_data(file)), settings, "keyboard");
    return &heard;
}

static const Signal *play(const char *name)
{
    return play_with(name, "string.release=0.1");
}

/* One note every half second. */
static void check_scale(const Signal *sound, double start_s, double transposition)
{
    for (size_t i = 0; i < COUNT_OF(C_MAJOR); i++) {
        assert_pitch(sound, start_s + 0.5 * (double)i + 0.2, C_MAJOR[i] + transposition);
    }
}

TEST(the_files_that_promise_a_c_major_scale_play_one)
{
    const char *names[] = {"c-major-scale",
                           "non-midi-track",
                           "running-status-metaevent",
                           "running-status-sysex",
                           "smpte-offset",
                           "vlq-2-byte",
                           "vlq-3-byte",
                           "vlq-4-byte",
                           "rpn-00-02-coarse-tuning",
                           "sysex-7f-04-04-master-coarse-tuning"};
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        check_scale(play(names[i]), 0, 0);
    }
}

TEST(tracks_and_channels_play_together_but_for_type_2)
{
    for (int type = 0; type < 2; type++) {
        play(type == 0 ? "2-tracks-type-0" : "2-tracks-type-1");
        for (size_t i = 0; i < COUNT_OF(C_MAJOR); i++) { /* Their fourth partials lie apart. */
            assert_above(level_at(&heard, 0.7 + 0.5 * (double)i, C_MAJOR[i] + 24), -50);
            assert_above(level_at(&heard, 0.7 + 0.5 * (double)i, C_MAJOR[i] + 25), -50);
        }
    }
    check_scale(play("2-tracks-type-2"), 0.5, 0);
    check_scale(&heard, 5, 1);
    for (int variant = 0; variant < 4; variant++) {
        char name[32];
        g_snprintf(name, sizeof name, "multichannel-chords-%d", variant);
        check_scale(play(name), 0, 0);
        assert_pitch(&heard, 0.2, 64);
        assert_pitch(&heard, 3.7, 79);
    }
    assert_pitch(play("karaoke-kar"), 0.1, 64);
    assert_pitch(&heard, 0.74, 60);
    if (test_stride() == 1) { /* It lasts six minutes. */
        assert_pitch(play("all-gm-sounds"), 127 * 2.75 + 0.1, 60);
    }
}

TEST(the_files_without_notes_are_silent_for_as_long_as_they_last)
{
    const struct {
        const char *name;
        double length_s;
    } files[] = {{"empty", 0},
                 {"silence-all-notes-off", 5},
                 {"silence-end-of-track", 5},
                 {"silence-text-metaevent", 5},
                 {"control-7c-omni-mode-off", 0.5},
                 {"control-7d-omni-mode-on", 0.5},
                 {"control-7e-mono-mode-on", 0.5},
                 {"control-7f-poly-mode-on", 0.5},
                 {"sysex-7e-06-01-id-request", 0.5},
                 {"sysex-7e-09-01-gm1-enable", 0.5},
                 {"sysex-7e-09-02-gm-disable", 0.5},
                 {"sysex-7e-09-03-gm2-enable", 0.5}};
    for (size_t i = 0; i < COUNT_OF(files); i++) {
        assert_below(measure_peak(play(files[i].name), 0, 6), 0);
        assert_near((double)heard.length / 48000, files[i].length_s + 0.1, 0.1);
    }
    assert_pitch(play("track-length"), 0.2, 60);
    assert_near((double)heard.length / 48000, 1.6, 0.1);
}

TEST(velocity_damper_and_portamento_are_heard)
{
    play("note-on-velocity");
    for (int note = 1; note < 9; note++) {
        assert_above(level_at(&heard, 0.5 * note + 0.2, 60),
                     level_at(&heard, 0.5 * note - 0.3, 60) + 1);
    }
    assert_below(level_at(play("control-40-damper"), 0.7, 60), -75);
    assert_pitch(&heard, 5.2, 60);

    const Partial plain = measure_strongest(play("control-41-portamento"), 360, 3, 1.04, 0.04);
    const Partial gliding = measure_strongest(&heard, 360, 3, 5.54, 0.04);
    assert_near(hz_to_pitch(plain.frequency_hz), 67, 0.2);
    assert_near(hz_to_pitch(gliding.frequency_hz), 65.5, 0.5);
    assert_pitch(&heard, 5.7, 67);

    const Partial early = measure_strongest(play("control-54-portamento-control"), 150, 5, 0, 0.1);
    assert_near(hz_to_pitch(early.frequency_hz), 49, 1);
    assert_pitch(&heard, 0.7, 60);
}

TEST(tunings_are_as_the_files_say)
{
    play("rpn-00-01-fine-tuning");
    for (int step = 0; step < 25; step++) {
        assert_pitch(&heard, 0.5 * step + 0.2, 64 + 0.5 * step);
    }
    play("sysex-7f-04-03-master-fine-tuning");
    for (int step = 0; step < 5; step++) {
        assert_pitch(&heard, 0.5 * step + 0.2, 59 + 0.5 * step);
    }
    play("sysex-gs-40-1x-4x-scale-tuning");
    for (int step = 0; step < 3; step++) {
        assert_pitch(&heard, 0.5 * step + 0.2, step == 1 ? 59.36 : 60.63);
    }
    play("sysex-7x-08-0x-scale-tuning");
    for (int part = 0; part < 5; part++) {
        for (int step = 0; step < 13; step++) {
            const double start_s = part == 0 ? 0 : 7 * part - 0.5;
            const double detune = part == 0 ? 0 : step % 2 == 0 ? 0.62 : -0.62;
            assert_pitch(&heard, start_s + 0.5 * step + 0.2, 60 + step + detune);
        }
    }
}

TEST(bend_and_modulation_reach_the_ranges_that_the_files_set)
{
    const double bend_ranges[] = {2, 0.64, 12, 24, 36};
    play_with("rpn-00-00-pitch-bend-range", "string.decay=30 string.treble_decay=30");
    for (size_t i = 0; i < COUNT_OF(bend_ranges); i++) {
        const double start_s = 6.0 * (double)i;
        const double lowest_hz = pitch_to_hz(60 - bend_ranges[i]);
        const Partial lowest = measure_partial(&heard, lowest_hz, start_s + 1.5, LISTEN_S);
        assert_near(cents_between(lowest.frequency_hz, lowest_hz), 0, 3);
        assert_above(gain_to_db(lowest.amplitude), -60);
        assert_pitch(&heard, start_s + 3.75, 60 + bend_ranges[i] * 8191 / 8192);
    }
    const double modulation_ranges[] = {0.5, 0.25, 2, 12, 24};
    play_with("rpn-00-05-modulation-depth-range",
              "string.decay=30 vibrato.rate=0.5 pluck.tone=20 pluck.edge=200");
    for (size_t i = 0; i < COUNT_OF(modulation_ranges); i++) {
        /* So slow a vibrato comes to one of its ends within a second. */
        double widest = 0;
        for (int step = 0; step < 50; step++) {
            const double at_s = 3.5 * (double)i + 1.45 + 0.02 * step;
            const Partial lowest = measure_strongest(&heard, pitch_to_hz(60), 30, at_s, 0.1);
            widest = fmax(widest, fabs(hz_to_pitch(lowest.frequency_hz) - 60));
        }
        assert_near(widest / modulation_ranges[i], 1, 0.1);
    }
}

TEST(drum_parts_are_silent_and_channel_10_can_become_melodic)
{
    assert_below(measure_peak(play("control-00-20-bank-select"), 0, 2.9), 0);
    assert_pitch(&heard, 3.2, 60);
    assert_below(measure_peak(play("sysex-gs-40-1x-15-drum-part-change"), 0, 2.9), 0);
    assert_pitch(&heard, 3.2, 48);
    signal_free(&heard);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_tempo_in_one_track_times_all),
        cmocka_unit_test(smpte_time_ignores_the_tempo),
        cmocka_unit_test(a_riff_wrapper_is_taken_off),
        cmocka_unit_test(running_status_crosses_sysex_and_a_key_signature_of_the_wrong_length),
        cmocka_unit_test(a_file_cut_short_anywhere_gives_what_it_holds_with_a_warning),
        cmocka_unit_test(what_is_no_song_is_refused_with_the_cause),
        cmocka_unit_test(a_note_that_two_voices_share_lasts_until_the_later_one_ends),
        cmocka_unit_test(a_render_ends_though_a_note_is_left_on_and_keeps_its_tail),
        cmocka_unit_test(the_drum_channel_is_skipped_unless_it_is_a_string_or_a_member),
        cmocka_unit_test(the_files_that_promise_a_c_major_scale_play_one),
        cmocka_unit_test(tracks_and_channels_play_together_but_for_type_2),
        cmocka_unit_test(the_files_without_notes_are_silent_for_as_long_as_they_last),
        cmocka_unit_test(velocity_damper_and_portamento_are_heard),
        cmocka_unit_test(tunings_are_as_the_files_say),
        cmocka_unit_test(bend_and_modulation_reach_the_ranges_that_the_files_set),
        cmocka_unit_test(drum_parts_are_silent_and_channel_10_can_become_melodic),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

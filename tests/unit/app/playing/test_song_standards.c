/* Ports, wrong lengths, the messages of GS, XG and the MIDI Tuning Standard, and the choice of
 * tracks. */
#include <glib.h>
#include <jansson.h>

#include "engine/midi/midi_stream.h"
#include "tests/support/program.h"
#include "tests/support/scratch.h"
#include "tests/unit/app/playing/songs.h"

/* Tracks are written in hexadecimal, at 100 ticks to half a second. "{...}" is a system exclusive
 * message, and 'text' a track's name. */
#define A4 "00 904564 64 804500 "
#define PORT(number) "00 ff2101" number " "
#define GM_ON "{7e7f0901}"
#define GM2_ON "{7e7f0903}"
#define GS(message) "{41104212" message "00}"
#define GS_RESET GS("40007f00")
#define XG(message) "{43104c" message "}"
#define XG_ON XG("00007e00")
#define RPN(number, value) "00 b06500 00 b064" number " 00 b006" value " "
#define HALF_BEND "00 e00060 "

static void append_text(GByteArray *bytes, const char *text)
{
    guint sysex_at = 0;
    for (const char *at = text; *at; at++) {
        if (*at == '{') {
            g_byte_array_append(bytes, (const uint8_t *)"\0\xf0\x80\0", 4);
            sysex_at = bytes->len;
        } else if (*at == '}') {
            g_byte_array_append(bytes, (const uint8_t *)"\xf7", 1);
            bytes->data[sysex_at - 2] |= (uint8_t)((bytes->len - sysex_at) >> 7);
            bytes->data[sysex_at - 1] = (bytes->len - sysex_at) & 0x7f;
        } else if (*at == '\'') {
            const uint8_t size = (uint8_t)strcspn(at + 1, "'");
            g_byte_array_append(bytes, (const uint8_t[]){0, 0xff, 3, size}, 4);
            g_byte_array_append(bytes, (const uint8_t *)at + 1, size);
            at += size + 1;
        } else if (*at != ' ') {
            const int byte = g_ascii_xdigit_value(at[0]) << 4 | g_ascii_xdigit_value(at[1]);
            g_byte_array_append(bytes, &(uint8_t){(uint8_t)byte}, 1);
            at++;
        }
    }
}

static const char *write_song(const char *const *tracks, int length_error)
{
    g_autoptr(GByteArray) file = g_byte_array_new();
    append_text(file, "4d546864 00000006 0001 0000 0064");
    for (; *tracks; tracks++) {
        file->data[11]++;
        append_text(file, "4d54726b 00000000");
        const guint start = file->len;
        append_text(file, *tracks);
        append_text(file, "00 ff2f00");
        const guint32 length =
            GUINT32_TO_BE((guint32)MAX((int)(file->len - start) + length_error, 0));
        memcpy(file->data + start - 4, &length, 4);
    }
    return scratch_write_bytes("song.mid", file->data, file->len);
}

static Signal heard;

static const Signal *play_as(const char *profile, PartChoice choice, const char *const *tracks)
{
    Song song;
    Error error;
    if (!midi_file_load(write_song(tracks, 0), &(MidiReading){.choice = choice}, &song, &error)) {
        fail_msg("%s", error.message);
    }
    signal_free(&heard);
    heard = song_rendered(&song, patch_with("string.decay=2"), profile);
    song_free(&song);
    return &heard;
}

#define PLAY(...) play_as("keyboard", (PartChoice){0}, ARGV(__VA_ARGS__))
#define assert_plays(pitch, ...) assert_pitch(PLAY(__VA_ARGS__), 0.1, pitch)
#define assert_silent(...) assert_below(measure_peak(PLAY(__VA_ARGS__), 0, 0.5), 0)
#define LEVEL_DB(...) measure_rms_db(PLAY(__VA_ARGS__), 0.1, 0.3)

TEST(ports_share_no_state)
{
    assert_plays(69, PORT("00") A4, PORT("01") HALF_BEND);
    assert_plays(70, PORT("01") A4, HALF_BEND PORT("01"));
    assert_plays(69, A4, PORT("01") "10 904564 01 804500");
    assert_plays(69, "00 ff090141" A4, "00 ff090142" HALF_BEND "00 902001");
    assert_plays(69, PORT("00") A4, PORT("01") GS("40000542") "01 912001 00 b17b00" GM_ON);
    assert_plays(71, PORT("00") "00 902001", PORT("09") GS("40111642") A4);
    assert_plays(71, GS("40000542"), PORT("01") A4);
    assert_plays(70, PORT("00") "00 902001", PORT("01") "00 902001", PORT("02") HALF_BEND A4);
    assert_silent(PORT("00") "00 992864", PORT("01") "00 994564");
    /* A guitar's strings are still its own with a port for each. */
    assert_pitch(play_as("guitar", (PartChoice){0},
                         ARGV(PORT("00") "00 952801", PORT("01") RPN("00", "04") HALF_BEND A4,
                              PORT("02") "00 974a7f")),
                 0.1, 71);
    assert_below(level_at(&heard, 0.1, 74), level_at(&heard, 0.1, 71) - 40);
}

TEST(a_wrong_track_length_loses_no_track)
{
    /* Too long by 20 ends just where the next track does. */
    for (int error = -12; error <= 60; error++) {
        Song song = song_of_file(write_song(
            ARGV("00 903c64 64 803c00", "00 914064 64 814000", "00 924564 64 824500"), error));
        assert_int_equal(song.count, 7);
        assert_near(song.length_s, 0.5, 1e-9);
        song_free(&song);
    }
}

TEST(a_bank_is_drums_only_in_the_standard_that_the_file_declared)
{
    assert_plays(69, GS_RESET "00 b0007f" A4);
    assert_plays(69, GS_RESET "00 b0007e" A4);
    assert_plays(69, GM_ON "00 b0007f" A4);
    assert_plays(69, GM2_ON "00 b0007f" A4);
    assert_plays(69, "00 b0007f" A4);
    assert_plays(69, XG_ON GS("00007f00") "00 b0007f" A4);
    assert_plays(69, XG_ON "00 b0007f 00 b00000" A4);
    assert_plays(69, XG_ON "00 b90000 00 994564 64 894500");
    assert_silent(GM_ON XG_ON "00 b0007f" A4);
    assert_silent(XG_ON "00 b0007e" A4);
    assert_silent(GM2_ON "00 b00078" A4);
    assert_silent(GS_RESET "00 b90000 00 994564");
}

TEST(gs_and_xg_set_volume_tuning_key_shift_and_bend_range)
{
    const double full_db = LEVEL_DB(A4), down_db = 40 * log10(32.0 / 127);
    assert_near(LEVEL_DB(GS_RESET GS("40000420") A4) - full_db, down_db, 0.1);
    assert_near(LEVEL_DB(XG_ON XG("00000420") A4) - full_db, down_db, 0.1);
    assert_near(LEVEL_DB(GS("40000420") GS_RESET A4) - full_db, 0, 0.1);
    assert_near(LEVEL_DB(GS("40111932") A4), LEVEL_DB("00 b00732" A4), 0.01);
    assert_plays(69.25, GS("400000 00040f0a") A4);
    assert_plays(68.75, XG("000000 00030006") A4);
    assert_plays(66, GS("4000053d") A4);
    assert_plays(74, XG("00000645") A4);
    assert_plays(72, GS("40111642") RPN("02", "41") A4);
    assert_plays(69, GS("40121642") A4);
    assert_plays(57, XG("08000834") A4);
    assert_plays(75, GS("4021104c") HALF_BEND A4);
    assert_plays(63, XG("08002334") HALF_BEND A4);
    assert_plays(69.2, XG("08004a54") A4);
    assert_plays(69, "00 904564 01 f008 43104c00000645f7 64 804500");
}

/* Nineteen steps to the octave, from A4, with or without a bank. */
static char *bulk_dump(const char *head)
{
    GString *text = g_string_new(NULL);
    g_string_printf(text, "{7e7f08%s 4e696e657465656e 2020202020202020", head);
    for (int key = 0; key < 128; key++) {
        const long steps = lround((69 + (key - 69) * 12.0 / 19) * 16384);
        g_string_append_printf(text, "%02lx%02lx%02lx", steps >> 14, steps >> 7 & 127, steps & 127);
    }
    g_string_append(text, "55}");
    return g_string_free(text, FALSE);
}

TEST(tuning_messages_reach_the_channels_that_chose_their_program)
{
    assert_plays(69.5, "{7f7f0802 00 01 45454000}" A4);
    assert_plays(69, "{7f7f0802 00 01 457f7f7f}" A4);
    assert_plays(69, "{7f7f0802 05 01 45454000}" A4);
    assert_plays(69.5, "{7f7f0802 05 01 45454000}" GM_ON RPN("03", "05") A4);
    assert_plays(60.25, RPN("04", "02") RPN("03", "05") "{7e7f0807 0205 01 453c2000}" A4);
    assert_plays(69.5,
                 "{7f7f0802 00 08 00000000 01010000 02020000 03030000 04040000 05050000 06060000"
                 "45454000}" A4);
    assert_plays(69.2,
                 "{7e7f0805 0000 20202020202020202020202020202020 404040404040404040544040 00}" A4);
    g_autofree char *plain = bulk_dump("01 00"), *banked = bulk_dump("04 0103");
    assert_plays(69 - 21 * 12.0 / 19, plain, "00 903064 64 803000");
    assert_plays(69 + 58 * 12.0 / 19, banked,
                 RPN("04", "01") RPN("03", "03") "00 907f64 64 807f00");
}

TEST(only_a_realtime_change_moves_a_note_that_sounds)
{
    assert_pitch(PLAY("00 904564 32 f00b 7f7f0802000145454000f7 7f 804500"), 0.4, 69.5);
    assert_pitch(PLAY("00 904564 32 f00c 7e7f080700000145454000f7 01 e00040 7f 804500"), 0.4, 69);
}

TEST(a_bulk_dump_from_a_cable_tunes_live_notes)
{
    g_autofree char *text = bulk_dump("01 00");
    g_autoptr(GByteArray) bytes = g_byte_array_new();
    append_text(bytes, text);
    bytes->data[3] = MIDI_SYSEX; /* A cable has no length. */
    Rig rig = rig_in_mode(PROFILE_KEYBOARD, "");
    MidiStream stream = {0};
    for (guint i = 3; i < bytes->len; i++) {
        Event event;
        assert_false(midi_stream_read(&stream, MIDI_FIRST_REALTIME, &event));
        if (midi_stream_read(&stream, bytes->data[i], &event)) {
            rig_event(&rig, 0, event);
        }
    }
    rig_on(&rig, 0.01, 3, 76, 100);
    assert_sounds(&rig, 0.1, 69 + 7 * 12.0 / 19);
    rig_destroy(&rig);
}

#define BAND                                                                                       \
    ARGV("'Song' 00 b10764", "'Lead, left' 00 c01b" A4, "'Fl\xfcgel' 00 c100 00 913e64 64 813e00", \
         "00 c221 00 922b64 64 822b00", "'Kit' 00 992864",                                         \
         "'Lead 2'" HALF_BEND "00 904b64 64 804b00")

TEST(tracks_and_channels_are_chosen_by_number_or_name)
{
    static const char *const TRACKS[] = {(A4), "00 913e64 64 813e00", "00 922b64 64 822b00",
                                         (HALF_BEND "00 904b64 64 804b00")};
    static const struct {
        PartChoice choice;
        const char *sounding;
    } CASES[] = {
        {{"2", NULL}, "x..."},      {{"lead, LEFT", NULL}, "x..."}, {{"guitar", "1"}, "x..x"},
        {{"FLÜGEL", NULL}, ".x.."}, {{"2-3", NULL}, "xx.."},        {{"2, bass", NULL}, "x.x."},
        {{"lead 2", NULL}, "...x"}, {{NULL, "2"}, ".x.."},          {{NULL, "bass"}, "..x."},
        {{"1-4", "1,3"}, "x.x."},
    };
    for (size_t i = 0; i < COUNT_OF(CASES); i++) {
        const char *expected[COUNT_OF(TRACKS) + 1] = {NULL};
        for (size_t track = 0, count = 0; track < COUNT_OF(TRACKS); track++) {
            if (CASES[i].sounding[track] == 'x') {
                expected[count++] = TRACKS[track];
            }
        }
        Signal alone = signal_copy(play_as("keyboard", (PartChoice){0}, expected));
        assert_below(measure_error_db(play_as("keyboard", CASES[i].choice, BAND), &alone), -90);
        signal_free(&alone);
    }
}

TEST(the_commands_list_the_tracks_and_say_what_is_wrong_with_a_choice)
{
    const char *song = write_song(BAND, 0), *out = scratch_path("out.wav");
    assert_contains(run_soundhole("list", "tracks", song)->out,
                    "3        2       1  Acoustic Grand Piano   Flügel");
    json_t *rows = json_loads(run_soundhole("list", "tracks", song, "--json")->out, 0, NULL);
    assert_int_equal(json_array_size(rows), 6);
    const json_t *kit = json_array_get(json_object_get(json_array_get(rows, 4), "channels"), 0);
    assert_true(json_is_true(json_object_get(kit, "drums")));
    json_decref(rows);
    static const char *const CASES[][3] = {
        {"--tracks", "7", "from 1 to 6"},    {"--tracks", "tuba", "called \"tuba\""},
        {"--tracks", "1", "holds no notes"}, {"--channels", "0", "from 1 to 16"},
        {"--tracks", "2,,3", "called \"\""}, {"--channels", "10", "all drums"},
    };
    for (size_t i = 0; i < COUNT_OF(CASES); i++) {
        const Outcome *outcome = run_soundhole("render", song, "-o", out, CASES[i][0], CASES[i][1]);
        assert_contains(outcome->err, CASES[i][2]);
        assert_status(outcome, i + 1 < COUNT_OF(CASES));
    }
    assert_contains(run_soundhole("play", song, "--no-window", "--tracks", "9")->err, "no track 9");
    assert_status(run_soundhole("render", "--demo", "-o", out, "--tracks", "1"), 2);
    assert_status(run_soundhole("list", "tracks"), 2);
    assert_status(run_soundhole("list", "params", song), 2);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(ports_share_no_state),
        cmocka_unit_test(a_wrong_track_length_loses_no_track),
        cmocka_unit_test(a_bank_is_drums_only_in_the_standard_that_the_file_declared),
        cmocka_unit_test(gs_and_xg_set_volume_tuning_key_shift_and_bend_range),
        cmocka_unit_test(tuning_messages_reach_the_channels_that_chose_their_program),
        cmocka_unit_test(only_a_realtime_change_moves_a_note_that_sounds),
        cmocka_unit_test(a_bulk_dump_from_a_cable_tunes_live_notes),
        cmocka_unit_test(tracks_and_channels_are_chosen_by_number_or_name),
        cmocka_unit_test(the_commands_list_the_tracks_and_say_what_is_wrong_with_a_choice),
    };
    const int failures = cmocka_run_group_tests(tests, NULL, NULL);
    signal_free(&heard);
    return failures;
}

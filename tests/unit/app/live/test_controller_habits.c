/* What real controllers do unasked: ports that mirror each other, and programs sent at start-up. */
#include "app/midi/midi_input.h"
#include "engine/midi/echoes.h"
#include "engine/midi/greeting.h"
#include "tests/support/testing.h"

#define MESSAGE(...) (&(Event){.type = EVENT_MIDI, .midi = {__VA_ARGS__}})

TEST(mirror_port_is_connected_only_if_it_is_named_itself)
{
    static const char GUITAR[] = "Fishman TriplePlay TP Guitar";
    static const char *const MIRRORS[] = {
        "Fishman TriplePlay TP Control",
        "Midi-Bridge:TriplePlay Connect 2:(capture_1) TriplePlay Connect TP Control",
        "system:midi_capture_2\nin-hw-1-0-1-TriplePlay-Express-TP-Control"};
    const MidiSettings all = {0};
    const MidiSettings by_device = {.devices = (const char *[]){"tripleplay", NULL}};
    const MidiSettings by_port = {.devices = (const char *[]){"TP Control", NULL}};
    assert_true(midi_settings_want(&all, GUITAR, true));
    assert_true(midi_settings_want(&by_device, GUITAR, true));
    assert_true(midi_settings_want(&all, "Launch Control XL", true));
    for (size_t i = 0; i < COUNT_OF(MIRRORS); i++) {
        assert_false(midi_settings_want(&all, MIRRORS[i], true));
        assert_false(midi_settings_want(&by_device, MIRRORS[i], true));
        assert_true(midi_settings_want(&by_port, MIRRORS[i], true));
    }
}

TEST(chord_that_comes_by_two_ways_is_heard_once_and_ends)
{
    static Echoes echoes;
    for (int velocity = 90; velocity >= 0; velocity -= 90) {
        for (size_t device = 0; device < 2; device++) {
            for (uint8_t string = 0; string < 6; string++) {
                const double time_s = (velocity ? 1 : 2) + 0.001 * (double)device * (string + 1);
                const Event *note = MESSAGE(MIDI_NOTE_ON | string, 60, (uint8_t)velocity);
                assert_int_equal(echoes_include(&echoes, device, note, time_s), device == 1);
            }
        }
    }
}

TEST(two_players_and_quick_repeats_are_no_echoes)
{
    static Echoes echoes;
    assert_false(echoes_include(&echoes, 0, MESSAGE(MIDI_NOTE_ON, 60, 90), 1));
    assert_false(echoes_include(&echoes, 0, MESSAGE(MIDI_NOTE_ON, 60, 90), 1.001));
    assert_false(echoes_include(&echoes, 1, MESSAGE(MIDI_NOTE_ON, 60, 91), 1.001));
    assert_false(echoes_include(&echoes, 2, MESSAGE(MIDI_NOTE_ON, 60, 90), 1.02));
    for (size_t device = 0; device < 3; device++) {
        assert_false(echoes_include(&echoes, device, MESSAGE(MIDI_NOTE_OFF, 60, 0), 2));
    }
}

static bool swallows_program(Greeting *greeting, uint8_t program, double time_s)
{
    return greeting_swallows(greeting, MESSAGE(MIDI_PROGRAM, program), time_s);
}

TEST(program_0_from_a_new_device_counts_only_once_someone_plays_it)
{
    Greeting greeting = {0};
    assert_false(swallows_program(&greeting, 0, 1));
    greeting_expect(&greeting, 10);
    assert_true(swallows_program(&greeting, 0, 10.5));
    assert_true(swallows_program(&greeting, 0, 10.6));
    assert_false(swallows_program(&greeting, 0, 13));
    greeting_expect(&greeting, 20);
    assert_false(swallows_program(&greeting, 3, 20.1));
    assert_false(swallows_program(&greeting, 0, 20.2));
}

static void send_burst(Greeting *greeting, uint8_t parameter, bool is_fishmans, double time_s)
{
    assert_false(greeting_swallows(greeting, MESSAGE(MIDI_CC, CC_RPN_LOW, parameter), time_s));
    if (is_fishmans) {
        assert_false(greeting_swallows(greeting, MESSAGE(MIDI_CC | 7, 31, 12), time_s + 0.048));
    }
}

TEST(tripleplay_that_is_switched_on_behind_its_receiver_selects_nothing)
{
    Greeting greeting = {0};
    send_burst(&greeting, RPN_FINE_TUNING, true, 100);
    assert_true(swallows_program(&greeting, 0, 100.053));
    assert_false(swallows_program(&greeting, 0, 101));
    send_burst(&greeting, RPN_BEND_RANGE, true, 200); /* The player changes its patch. */
    assert_false(swallows_program(&greeting, 0, 200.053));
    send_burst(&greeting, RPN_FINE_TUNING, false, 300); /* A sequencer starts a song. */
    assert_false(swallows_program(&greeting, 0, 300.053));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(mirror_port_is_connected_only_if_it_is_named_itself),
        cmocka_unit_test(chord_that_comes_by_two_ways_is_heard_once_and_ends),
        cmocka_unit_test(two_players_and_quick_repeats_are_no_echoes),
        cmocka_unit_test(program_0_from_a_new_device_counts_only_once_someone_plays_it),
        cmocka_unit_test(tripleplay_that_is_switched_on_behind_its_receiver_selects_nothing),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

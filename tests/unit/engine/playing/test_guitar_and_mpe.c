/* The controller modes in which a channel is a string or a note. */
#include "engine/midi/messages.h"
#include "tests/support/playing.h"

/* So dull that whatever is heard above CLICK_HZ is a fault. */
#define DULL "string.treble_decay=0.03 pluck.tone=100 pluck.edge=200"
#define CLICK_HZ 9000

static Rig guitar(void)
{
    return rig_in_mode(PROFILE_GUITAR, "string.release=0.1");
}

static Rig mpe(void)
{
    return rig_in_mode(PROFILE_MPE, "string.release=0.1");
}

static void check_stop(Rig *rig, double at_s, int string, double fret)
{
    const StringStatus status = rig_status_at(rig, at_s).rack.strings[string];
    assert_true(status.is_held);
    assert_near(status.fret, fret, 1e-4);
}

TEST(a_channel_is_a_string_with_the_fret_that_the_note_implies)
{
    Rig rig = guitar();
    rig_on(&rig, 0, 1, 64, 100);
    rig_on(&rig, 0, 3, 64, 100);
    rig_on(&rig, 0, 6, 45, 100);
    rig_on(&rig, 0, 7, 50, 100);
    check_stop(&rig, 0.01, 0, 0);
    check_stop(&rig, 0.01, 2, 9);
    check_stop(&rig, 0.01, 5, 5);
    assert_int_equal(rig_status(&rig).rack.voice_count, 3);
    rig_destroy(&rig);
}

TEST(base_channel_order_count_open_notes_and_ranges_are_settings)
{
    Profile bass = profile_plain(PROFILE_GUITAR);
    bass.base_channel = 11;
    bass.string_count = 4;
    bass.is_low_string_first = true;
    bass.open_notes[3] = 26;
    bass.string_bend_ranges[0] = 24;
    Rig rig = rig_with_profile(&bass, "string.release=0.1");
    rig_on(&rig, 0, 1, 60, 100);
    rig_on(&rig, 0, 11, 31, 100);
    rig_on(&rig, 0, 14, 45, 100);
    check_stop(&rig, 0.01, 3, 5);
    check_stop(&rig, 0.01, 0, 2);
    assert_int_equal(rig_status(&rig).rack.voice_count, 2);
    rig_off(&rig, 0.01, 11, 31);
    rig_wheel(&rig, 0.02, 14, 0.5);
    assert_sounds(&rig, 0.3, 57);
    rig_destroy(&rig);
}

TEST(a_new_note_plucks_the_same_string_again_even_under_the_pedal)
{
    Rig rig = guitar();
    rig_cc(&rig, 0, 1, CC_SUSTAIN, 127);
    rig_on(&rig, 0, 3, 57, 100);
    rig_off(&rig, 0.05, 3, 57);
    assert_sounds(&rig, 0.2, 57);
    rig_on(&rig, 0.5, 3, 62, 100);
    assert_gone(&rig, 0.53, 57);
    assert_sounds(&rig, 0.53, 62);
    rig_destroy(&rig);
}

/* The treble just after a second note on the string, against that of the first. */
static double second_attack_db(int velocity, bool overlaps)
{
    Rig rig = guitar();
    rig_on(&rig, 0, 2, 62, 100);
    rig_off(&rig, overlaps ? 0.52 : 0.499, 2, 62);
    rig_on(&rig, 0.5, 2, 65, velocity);
    assert_sounds(&rig, 0.55, 65);
    assert_gone(&rig, 0.65, 62);
    const double db = measure_click_db(&rig.mono, CLICK_HZ, 0.5, 0.03) -
                      measure_click_db(&rig.mono, CLICK_HZ, 0, 0.03);
    rig_destroy(&rig);
    return db;
}

TEST(an_overlapping_quiet_note_is_a_hammer_on_and_a_loud_one_a_pluck)
{
    assert_near(second_attack_db(100, true), 0, 3);
    assert_below(second_attack_db(40, true), second_attack_db(40, false) - 10);

    Rig rig = guitar();
    rig_on(&rig, 0, 2, 65, 110);
    rig_on(&rig, 0.3, 2, 62, 30);
    rig_off(&rig, 0.31, 2, 65);
    const Signal *sound = rig_play(&rig, 0.5);
    assert_near(measure_rms_db(sound, 0.32, 0.05), measure_rms_db(sound, 0.24, 0.05), 3);
    check_stop(&rig, 0.5, 1, 3);
    rig_destroy(&rig);
}

TEST(neither_a_new_pluck_nor_a_hammer_on_nor_a_step_of_two_octaves_clicks)
{
    for (int move = 0; move < 5; move++) {
        Rig rig = rig_in_mode(PROFILE_GUITAR, move < 3 ? DULL : DULL " noise.finger=1");
        rig_rpn(&rig, 0, 4, RPN_BEND_RANGE, 24, 0);
        rig_on(&rig, 0, 4, 57, 100);
        if (move < 3) {
            rig_on(&rig, 0.4, 4, move == 0 ? 57 : 64, move == 2 ? 30 : 100);
        } else {
            rig_wheel(&rig, 0.4, 4, move == 3 ? 1 : -1);
        }
        const Signal *sound = rig_play(&rig, 0.6);
        /* A pluck has a little treble of its own, and nothing may add to it. */
        const double allowed_db = move < 2 ? measure_click_db(sound, CLICK_HZ, 0, 0.1) + 3
                                           : measure_rms_db(sound, 0.3, 0.1) - 60;
        assert_below(measure_click_db(sound, CLICK_HZ, 0.39, 0.1), allowed_db);
        if (move >= 3) {
            assert_below(measure_peak(sound, 0.4, 0.2), 1.2 * measure_peak(sound, 0.35, 0.05));
        }
        rig_destroy(&rig);
    }
}

TEST(a_large_bend_is_a_slide_to_another_fret_and_a_small_one_is_not)
{
    Rig rig = guitar();
    rig_on(&rig, 0, 3, 57, 100);
    rig_wheel(&rig, 0.05, 3, 2.0 / 12);
    check_stop(&rig, 0.1, 2, 2);
    rig_wheel(&rig, 0.15, 3, 7.0 / 12);
    check_stop(&rig, 0.2, 2, 9);
    assert_sounds(&rig, 0.2, 64);
    rig_destroy(&rig);
}

TEST(a_bend_for_the_next_note_does_not_drag_the_last_one)
{
    Profile tracker = profile_plain(PROFILE_KEYBOARD);
    tracker.bends_tails = false;
    const Profile controllers[] = {profile_plain(PROFILE_GUITAR), profile_plain(PROFILE_MPE),
                                   tracker};
    for (size_t i = 0; i < COUNT_OF(controllers); i++) {
        Rig rig = rig_with_profile(&controllers[i], "string.release=5");
        rig_wheel(&rig, 0, 2, 0.25);
        rig_on(&rig, 0, 2, 60, 100);
        rig_off(&rig, 0.05, 2, 60);
        rig_wheel(&rig, 0.06, 2, -0.25);
        assert_sounds(&rig, 0.1, 60 + controllers[i].bend_range / 4);
        rig_on(&rig, 0.4, 2, 67, 100);
        assert_sounds(&rig, 0.45, 67 - controllers[i].bend_range / 4);
        rig_destroy(&rig);
    }
}

TEST(rpn_0_sets_one_string_unless_the_range_is_locked)
{
    Profile profile = profile_plain(PROFILE_GUITAR);
    for (int is_locked = 0; is_locked < 2; is_locked++) {
        profile.locks_bend_range = is_locked;
        Rig rig = rig_with_profile(&profile, "");
        rig_rpn(&rig, 0, 1, RPN_BEND_RANGE, 24, 0);
        for (int channel = 2; channel >= 1; channel--) {
            rig_wheel(&rig, 0, channel, 0.25);
            rig_on(&rig, 0, channel, channel == 1 ? 64 : 59, 100);
        }
        assert_sounds(&rig, 0.05, is_locked ? 67 : 70);
        assert_sounds(&rig, 0.05, 62);
        assert_near(rig_status(&rig).performer.bend_range_semitones, is_locked ? 12 : 24, 0);
        rig_destroy(&rig);
    }
}

TEST(a_ghost_note_neither_sounds_nor_stops_the_string)
{
    Rig rig = guitar();
    rig_on(&rig, 0, 1, 64, 100);
    rig_on(&rig, 0.05, 1, 69, 6);
    rig_on(&rig, 0.05, 2, 60, 6);
    rig_on(&rig, 0.08, 1, 69, 0);
    assert_sounds(&rig, 0.3, 64);
    assert_int_equal(rig_status(&rig).rack.voice_count, 1);
    rig_destroy(&rig);
}

static double level_of_note(const Profile *profile, int velocity, int cc, int copies)
{
    Rig rig = rig_with_profile(profile, "");
    for (int channel = 1; channel <= copies; channel++) {
        rig_cc(&rig, 0, channel, cc, 64);
    }
    rig_on(&rig, 0, 2, 64, velocity);
    const double level_db = level_at(rig_heard(&rig, 0.05), 0.05, 64);
    rig_destroy(&rig);
    return level_db;
}

TEST(the_velocity_curve_is_a_power_law)
{
    const Profile plain = profile_plain(PROFILE_GUITAR);
    Profile light = plain;
    light.velocity_curve = 0.5;
    assert_near(level_of_note(&light, 32, 0, 0), level_of_note(&plain, 64, 0, 0), 0.1);
}

TEST(volume_is_the_whole_guitars_however_often_it_comes_and_expression_is_one_strings)
{
    const Profile plain = profile_plain(PROFILE_GUITAR);
    const double full_db = level_of_note(&plain, 100, 0, 0);
    assert_near(level_of_note(&plain, 100, CC_VOLUME, 1) - full_db, 40 * log10(0.64), 0.01);
    assert_near(level_of_note(&plain, 100, CC_VOLUME, 6) - full_db, 40 * log10(0.64), 0.01);
    assert_near(level_of_note(&plain, 100, CC_EXPRESSION, 1), full_db, 0.01);
    assert_near(level_of_note(&plain, 100, CC_EXPRESSION, 6) - full_db, -11.9, 0.05);
}

TEST(a_change_of_mode_under_a_held_bend_leaves_no_detune_and_no_note)
{
    const Profile keyboard = profile_plain(PROFILE_KEYBOARD);
    Rig rig = mpe();
    rig_wheel(&rig, 0, 1, 1);
    rig_wheel(&rig, 0, 2, 0.1);
    rig_on(&rig, 0, 2, 50, 100);
    rig_event(&rig, 0.05, (Event){.type = EVENT_PROFILE, .profile = &keyboard});
    assert_quiet(&rig, 0.3);
    rig_on(&rig, 0.6, 2, 60, 100);
    rig_wheel(&rig, 0.6, 3, 0.7);
    rig_rpn(&rig, 0.61, 16, RPN_MPE_ZONE, 13, 0);
    rig_on(&rig, 0.62, 3, 65, 100);
    assert_sounds(&rig, 0.7, 60);
    assert_sounds(&rig, 0.7, 65);
    rig_destroy(&rig);
}

TEST(in_either_zone_the_masters_bend_is_added_once_and_its_pedal_holds_the_members)
{
    for (int master = 1; master <= 16; master += 15) {
        const int member = master == 1 ? 3 : 14;
        Rig rig = mpe();
        rig_rpn(&rig, 0, master, RPN_MPE_ZONE, 4, 0);
        rig_wheel(&rig, 0, member, 0.125);
        rig_on(&rig, 0, member, 60, 100);
        rig_on(&rig, 0, master, 72, 100);
        rig_wheel(&rig, 0.02, master, 0.5);
        rig_cc(&rig, 0.03, master, CC_SUSTAIN, 127);
        rig_off(&rig, 0.04, member, 60);
        rig_off(&rig, 0.04, master, 72);
        assert_sounds(&rig, 0.3, 67);
        assert_sounds(&rig, 0.3, 73);
        rig_cc(&rig, 0.6, master, CC_SUSTAIN, 0);
        assert_quiet(&rig, 0.85);
        rig_destroy(&rig);
    }
}

TEST(the_zones_are_apart_and_rpn_0_on_one_member_sets_all_of_its_zone)
{
    Rig rig = mpe();
    rig_rpn(&rig, 0, 16, RPN_MPE_ZONE, 5, 0);
    rig_rpn(&rig, 0, 2, RPN_BEND_RANGE, 12, 0);
    rig_wheel(&rig, 0, 16, -0.5);
    rig_wheel(&rig, 0, 10, 0.25);
    rig_on(&rig, 0, 10, 57, 100);
    rig_wheel(&rig, 0, 11, 0.25);
    rig_on(&rig, 0, 11, 53, 100);
    assert_sounds(&rig, 0.05, 60);
    assert_sounds(&rig, 0.05, 64);
    rig_rpn(&rig, 0.3, 1, RPN_MPE_ZONE, 9, 0);
    assert_sounds(&rig, 0.35, 69);
    rig_destroy(&rig);
}

TEST(a_guitar_that_announces_mpe_has_its_strings_on_the_members)
{
    Rig rig = guitar();
    rig_rpn(&rig, 0, 1, RPN_MPE_ZONE, 6, 0);
    rig_wheel(&rig, 0, 7, 1.0 / 48);
    rig_on(&rig, 0, 7, 52, 100);
    check_stop(&rig, 0.01, 5, 12);
    assert_sounds(&rig, 0.05, 53);
    rig_destroy(&rig);
}

static Rig mpe_note_after(int status, int first, int second)
{
    Rig rig = mpe();
    rig_midi(&rig, 0, status, first, second);
    rig_on(&rig, 0, 2, 69, 100);
    rig_play(&rig, 0.6);
    return rig;
}

TEST(pressure_swells_a_note_into_vibrato_and_cc74_brightens_it)
{
    Rig plain = mpe_note_after(MIDI_PRESSURE | 2, 127, 0); /* Another note's. */
    Rig light = mpe_note_after(MIDI_PRESSURE | 1, 60, 0);
    Rig hard = mpe_note_after(MIDI_PRESSURE | 1, 127, 0);
    Rig bright = mpe_note_after(MIDI_CC | 1, CC_BRIGHTNESS, 127);
    Rig dark = mpe_note_after(MIDI_CC | 1, CC_BRIGHTNESS, 0);
    assert_near(level_at(&light.mono, 0.1, 69) - level_at(&plain.mono, 0.1, 69), 2, 0.5);
    assert_near(widest_swing_cents(&light.mono, 0.2, 69), 0, 1);
    assert_near(widest_swing_cents(&hard.mono, 0.2, 69), 50, 5);
    const double plain_db = measure_band_db(&plain.mono, 2000, 6000);
    assert_above(measure_band_db(&bright.mono, 2000, 6000), plain_db + 3);
    assert_below(measure_band_db(&dark.mono, 2000, 6000), plain_db - 3);
    Rig *rigs[] = {&plain, &light, &hard, &bright, &dark};
    for (size_t i = 0; i < COUNT_OF(rigs); i++) {
        rig_destroy(rigs[i]);
    }
}

TEST(the_window_plays_keys_and_frets_in_any_mode)
{
    for (ProfileMode mode = PROFILE_KEYBOARD; mode <= PROFILE_MPE; mode++) {
        Rig rig = rig_in_mode(mode, "string.release=0.1 tuning.capo=1");
        for (int key = 71; key <= 75; key += 4) {
            rig_event(&rig, 0,
                      (Event){.type = EVENT_MIDI,
                              .source = SOURCE_WINDOW,
                              .midi = {MIDI_NOTE_ON, key, 9}});
        }
        rig_event(&rig, 0, (Event){.type = EVENT_FRET, .fret = {2, 5, 100}});
        rig_event(&rig, 0.02, (Event){.type = EVENT_STRING_BEND, .string_bend = {2, 1.5}});
        assert_sounds(&rig, 0.1, 61.5);
        assert_int_equal(rig_status(&rig).rack.voice_count, 3);
        rig_event(&rig, 0.4, (Event){.type = EVENT_FRET, .fret = {2, 0, 100}});
        assert_sounds(&rig, 0.45, 56);
        rig_event(&rig, 0.7, (Event){.type = EVENT_FRET, .fret = {2, 0, 0}});
        assert_gone(&rig, 0.9, 56);
        rig_destroy(&rig);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_channel_is_a_string_with_the_fret_that_the_note_implies),
        cmocka_unit_test(base_channel_order_count_open_notes_and_ranges_are_settings),
        cmocka_unit_test(a_new_note_plucks_the_same_string_again_even_under_the_pedal),
        cmocka_unit_test(an_overlapping_quiet_note_is_a_hammer_on_and_a_loud_one_a_pluck),
        cmocka_unit_test(neither_a_new_pluck_nor_a_hammer_on_nor_a_step_of_two_octaves_clicks),
        cmocka_unit_test(a_large_bend_is_a_slide_to_another_fret_and_a_small_one_is_not),
        cmocka_unit_test(a_bend_for_the_next_note_does_not_drag_the_last_one),
        cmocka_unit_test(rpn_0_sets_one_string_unless_the_range_is_locked),
        cmocka_unit_test(a_ghost_note_neither_sounds_nor_stops_the_string),
        cmocka_unit_test(the_velocity_curve_is_a_power_law),
        cmocka_unit_test(
            volume_is_the_whole_guitars_however_often_it_comes_and_expression_is_one_strings),
        cmocka_unit_test(a_change_of_mode_under_a_held_bend_leaves_no_detune_and_no_note),
        cmocka_unit_test(
            in_either_zone_the_masters_bend_is_added_once_and_its_pedal_holds_the_members),
        cmocka_unit_test(the_zones_are_apart_and_rpn_0_on_one_member_sets_all_of_its_zone),
        cmocka_unit_test(a_guitar_that_announces_mpe_has_its_strings_on_the_members),
        cmocka_unit_test(pressure_swells_a_note_into_vibrato_and_cc74_brightens_it),
        cmocka_unit_test(the_window_plays_keys_and_frets_in_any_mode),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

/* The master volume, learned pedals and switches, an entry's own settings, and several devices. */
#include "engine/control/mappings.h"
#include "engine/midi/messages.h"
#include "tests/support/playing.h"

enum {
    PEDAL = 20,
    KEY = 57,
};

static const char STEADY[] = "string.decay=60 string.treble_decay=60 output.gain=-20";

static Rig rig_with(const Mapping *mapping)
{
    static Profile profile;
    profile = profile_plain(PROFILE_KEYBOARD);
    assert_true(profile_add_mappings(&profile, mapping, mapping ? 1 : 0));
    return rig_with_profile(&profile, STEADY);
}

static double now_s(const Rig *rig)
{
    return (double)rig->mono.length / rig->mono.rate_hz;
}

static const Controller *after(Rig *rig, Event event)
{
    rig_event(rig, now_s(rig), event);
    rig_play(rig, now_s(rig) + 0.004);
    return engine_controller(rig->engine);
}

static const Controller *send(Rig *rig, SourceId source, int status, int first, int second)
{
    return after(rig,
                 (Event){.type = EVENT_MIDI, .source = source, .midi = {status, first, second}});
}

static const Controller *move(Rig *rig, int value)
{
    return send(rig, 0, MIDI_CC, PEDAL, value);
}

static void learn(Rig *rig, TargetId target, int value)
{
    after(rig, (Event){.type = EVENT_LEARN, .number = target});
    move(rig, value);
}

/* Of a new note. */
static double heard_db(Rig *rig, const Signal *channel)
{
    after(rig, (Event){.type = EVENT_PANIC});
    rig_play(rig, now_s(rig) + 0.1);
    send(rig, 0, MIDI_NOTE_ON, KEY, 100);
    rig_play(rig, now_s(rig) + 0.1);
    return measure_rms_db(channel, now_s(rig) - 0.1, 0.1);
}

static SetList list_of_two(void)
{
    return (SetList){{preset_create(patch_with("%s", STEADY)),
                      preset_create(patch_with("%s output.gain=-26", STEADY))},
                     {{.identity = 1}, {.identity = 2}},
                     .count = 2};
}

static void open_list(Rig *rig, const SetList *list)
{
    rig_wait_for_tables(rig);
    after(rig, (Event){.type = EVENT_SET_LIST, .set_list = list});
    send(rig, 0, MIDI_PROGRAM, 0, 0);
}

TEST(the_volume_glides_and_outlasts_every_preset)
{
    const SetList list = list_of_two();
    Rig rig = rig_with(NULL);
    open_list(&rig, &list);
    const double usual_db = heard_db(&rig, &rig.mono);
    const double start_s = now_s(&rig);
    rig_param(&rig, start_s, PARAM_MASTER_VOLUME, -30);
    rig_play(&rig, start_s + 0.2);
    assert_above(measure_rms_db(&rig.mono, start_s, 0.005), usual_db - 6);
    assert_near(measure_rms_db(&rig.mono, start_s + 0.1, 0.1), usual_db - 30, 0.7);
    send(&rig, 0, MIDI_PROGRAM, 1, 0);
    assert_near(heard_db(&rig, &rig.mono), usual_db - 36, 0.1);
    rig_destroy(&rig);
    set_list_release(&list);
}

TEST(a_pedal_learned_on_the_level_never_exceeds_it_and_holds_across_a_program_change)
{
    const SetList list = list_of_two();
    Rig rig = rig_with(NULL);
    open_list(&rig, &list);
    const double usual_db = heard_db(&rig, &rig.mono);
    learn(&rig, PARAM_OUTPUT_GAIN, 0);
    move(&rig, MIDI_MAX);
    assert_near(heard_db(&rig, &rig.mono), usual_db, 0.1);
    assert_near(move(&rig, 0)->settings.values.at[PARAM_OUTPUT_GAIN], -20, 0);
    assert_near(heard_db(&rig, &rig.mono), usual_db - 40, 0.1);

    send(&rig, 0, MIDI_PROGRAM, 1, 0);
    assert_near(heard_db(&rig, &rig.mono), usual_db - 40 - 6, 0.1);
    const Profile without = profile_plain(PROFILE_KEYBOARD);
    after(&rig, (Event){.type = EVENT_MAPPINGS, .profile = &without});
    assert_near(heard_db(&rig, &rig.mono), usual_db - 40 - 6, 0.1);
    rig_destroy(&rig);
    set_list_release(&list);
}

TEST(no_gain_is_learned_above_the_presets_and_a_whole_range_stops_at_the_ceiling)
{
    size_t gains = 0;
    for (ParamId id = 0; id < PARAM_COUNT; id++) {
        const Mapping learned = mapping_for((Control){CONTROL_CC, PEDAL}, id, 0);
        gains += param_is_level(id);
        assert_true(!param_is_level(id) ||
                    (learned.to == 0 && learned.is_relative == (id != PARAM_MASTER_VOLUME)));
    }
    assert_above(gains, MAX_MODES);

    Rig rig = rig_with(
        &(Mapping){{CONTROL_CC, PEDAL}, .param = PARAM_OUTPUT_GAIN, .from = -60, .to = 60});
    const double usual_db = heard_db(&rig, &rig.mono);
    move(&rig, MIDI_MAX);
    assert_near(heard_db(&rig, &rig.mono), usual_db + MAX_PEDAL_BOOST_DB, 0.1);
    rig_destroy(&rig);

    const ParamId strength = param_of_mode(0, MODE_STRENGTH);
    rig = rig_with(&(Mapping){{CONTROL_CC, PEDAL}, .param = strength, .from = -80, .to = 140});
    assert_below(move(&rig, MIDI_MAX)->settings.values.at[strength],
                 param_info(strength)->initial + MAX_PEDAL_BOOST_DB);
    rig_destroy(&rig);
}

TEST(a_pedal_takes_over_only_where_it_meets_the_value_and_follows_its_curve)
{
    Rig rig = rig_with(NULL);
    const double *pick = &engine_controller(rig.engine)->settings.values.at[PARAM_PLUCK_PICK];
    learn(&rig, PARAM_PLUCK_PICK, 5);
    move(&rig, 40);
    assert_near(*pick, 0.5, 0);
    move(&rig, 70);
    assert_near(*pick, 70 / 127.0, 1e-9);
    move(&rig, 10);
    assert_near(*pick, 10 / 127.0, 1e-9);

    after(&rig, (Event){.type = EVENT_PARAM, .param = {PARAM_PLUCK_PICK, 0.9, BY_KNOB}});
    move(&rig, 20);
    assert_near(*pick, 0.9, 0);
    send(&rig, SOURCE_FILE, MIDI_CC, PEDAL, 0);
    assert_near(*pick, 0, 0);
    rig_destroy(&rig);

    rig = rig_with(&(Mapping){
        {CONTROL_CC, PEDAL}, .param = PARAM_ROOM_MIX, .to = 1, .response = RESPONSE_SLOW});
    assert_near(move(&rig, 64)->settings.values.at[PARAM_ROOM_MIX], 0.25, 0.005);
    rig_destroy(&rig);
}

TEST(a_switch_is_learned_from_a_cc_or_a_note_but_not_from_a_string)
{
    const Profile guitar = profile_plain(PROFILE_GUITAR);
    Rig rig = rig_with_profile(&guitar, "");
    learn(&rig, target_of_action(ACTION_RECORD), MIDI_MAX);
    assert_int_equal(move(&rig, MIDI_MAX)->record_count, 0); /* A copy, from another string. */
    move(&rig, 0);
    assert_int_equal(move(&rig, MIDI_MAX)->record_count, 1);

    after(&rig, (Event){.type = EVENT_LEARN, .number = target_of_action(ACTION_PANIC)});
    assert_int_not_equal(send(&rig, 0, MIDI_NOTE_ON, 64, 100)->learning, NO_TARGET);
    assert_int_equal(send(&rig, 1, MIDI_NOTE_ON | 9, 64, 100)->learning, NO_TARGET);
    send(&rig, 0, MIDI_NOTE_ON, 64, 100);
    const double plucked_s = now_s(&rig);
    assert_sounds(&rig, plucked_s, 64);
    send(&rig, 1, MIDI_NOTE_ON | 9, 64, 100);
    const double later_s = now_s(&rig) + 0.05;
    assert_quiet(&rig, later_s);
    rig_destroy(&rig);
}

TEST(an_entry_has_its_own_level_capo_and_tuning_and_keeps_its_place_in_an_edited_list)
{
    SetList list = list_of_two();
    list.entries[1] =
        (SetEntry){2, true, true, .level_db = 3, .capo = 2, .tuning = RETUNING_DROP_D};
    Rig rig = rig_with(NULL);
    open_list(&rig, &list);
    const double usual_db = heard_db(&rig, &rig.mono);
    const Controller *controller = send(&rig, 0, MIDI_PROGRAM, 1, 0);
    assert_near(heard_db(&rig, &rig.mono), usual_db - 6 + 3, 1);
    const double start_s = now_s(&rig);
    assert_sounds(&rig, start_s, KEY + 2);
    assert_int_equal(rig_status(&rig).performer.neck.open_notes[5], 38);

    SetList edited = {
        {list.presets[1], list.presets[0]}, {{2, .level_db = -6}, list.entries[0]}, .count = 2};
    after(&rig, (Event){.type = EVENT_SET_LIST, .set_list = &edited});
    assert_int_equal(controller_entry(controller), 0);
    assert_near(heard_db(&rig, &rig.mono), usual_db - 6 - 6, 0.1);
    assert_near(controller->settings.values.at[PARAM_TUNING_CAPO], 0, 0);
    rig_destroy(&rig);
    set_list_release(&list);
}

TEST(a_strings_sensitivity_scales_its_velocity_alone)
{
    Profile guitar = profile_plain(PROFILE_GUITAR);
    Rig plain = rig_with_profile(&guitar, "");
    rig_on(&plain, 0, 1, 64, 50);
    rig_on(&plain, 0, 2, 59, 100);
    rig_on(&plain, 0, 3, 55, 127);
    rig_play(&plain, 0.1);
    guitar.string_sensitivities[0] = 0.5;
    guitar.string_sensitivities[2] = 2;
    Rig scaled = rig_with_profile(&guitar, "");
    for (int string = 0; string < 3; string++) {
        rig_on(&scaled, 0, string + 1, guitar_notes[string], 100);
    }
    assert_below(measure_error_db(rig_play(&scaled, 0.1), &plain.mono), -200);
    rig_destroy(&plain);
    rig_destroy(&scaled);
}

TEST(two_devices_share_no_bend_no_key_and_no_loss_under_any_profile)
{
    for (ProfileMode mode = PROFILE_KEYBOARD; mode <= PROFILE_MPE; mode++) {
        Profile profile = profile_plain(mode);
        profile.bend_range = 4;
        Rig rig = rig_with_profile(&profile, STEADY);
        send(&rig, 3, MIDI_NOTE_ON | 1, 60, 100);
        send(&rig, 9, MIDI_NOTE_ON | 2, 67, 100);
        send(&rig, 9, MIDI_BEND | 1, 0, 0);
        send(&rig, 9, MIDI_BEND | 2, 0, 32);
        send(&rig, 9, MIDI_NOTE_OFF | 1, 60, 0);
        assert_sounds(&rig, 0.1, 60);
        assert_sounds(&rig, 0.1, 65);
        after(&rig, (Event){.type = EVENT_SOURCE_LOST, .source = 9});
        assert_sounds(&rig, 0.8, 60);
        assert_gone(&rig, 0.8, 65);
        rig_destroy(&rig);
    }
}

TEST(a_device_with_only_pedals_holds_anothers_notes_until_it_plays)
{
    Rig rig = rig_with(NULL);
    send(&rig, 1, MIDI_NOTE_ON, 60, 100);
    send(&rig, 2, MIDI_CC, CC_SUSTAIN, MIDI_MAX);
    send(&rig, 1, MIDI_NOTE_OFF, 60, 0);
    assert_sounds(&rig, 0.4, 60);
    send(&rig, 2, MIDI_NOTE_ON, 66, 100);
    send(&rig, 2, MIDI_NOTE_OFF, 66, 0);
    assert_gone(&rig, 1.1, 60);
    assert_sounds(&rig, 1.1, 66);
    rig_destroy(&rig);
}

TEST(cc10_pans_at_constant_power)
{
    Rig rig = rig_with(NULL);
    const double centre_db = heard_db(&rig, &rig.left);
    send(&rig, 0, MIDI_CC, CC_PAN, 0);
    assert_near(heard_db(&rig, &rig.left), centre_db + 3.01, 0.1);
    assert_below(heard_db(&rig, &rig.right), centre_db - 100);
    send(&rig, 0, MIDI_CC, CC_PAN, 96);
    assert_near(heard_db(&rig, &rig.right) - heard_db(&rig, &rig.left),
                gain_to_db(tan(M_PI / 2 * 95 / 126)), 0.1);
    rig_destroy(&rig);
}

static double left_over_right_db(const Rig *rig, double at_s, int key)
{
    return level_at(&rig->left, at_s, key) - level_at(&rig->right, at_s, key);
}

TEST(each_channel_has_its_own_pan_which_ringing_notes_and_later_settings_follow)
{
    static const int keys[] = {60, 62, 64, 66, 68};
    static const int pans[] = {16, 112, 64, 40, 110};
    Rig rig = rig_with(NULL);
    for (int part = 0; part < 5; part++) {
        rig_cc(&rig, 0, part + 1, CC_PAN, pans[part]);
        rig_on(&rig, 0.01 * part, part + 1, keys[part], 100);
    }
    rig_cc(&rig, 0.6, 1, CC_PAN, 100);
    rig_param(&rig, 0.6, PARAM_OUTPUT_GAIN, -26);
    rig_play(&rig, 1.3);
    for (int part = 0; part < 5; part++) {
        const int heard = part == 4 ? pans[1] : pans[part];
        assert_near(left_over_right_db(&rig, 0.1, keys[part]),
                    -gain_to_db(tan(M_PI / 2 * (heard - 1) / 126)), 0.5);
        assert_true(part == 0 || fabs(level_at(&rig.mono, 0.8, keys[part]) -
                                      level_at(&rig.mono, 0.3, keys[part]) + 6.5) < 0.5);
    }
    assert_near(left_over_right_db(&rig, 0.8, keys[0]), -gain_to_db(tan(M_PI / 2 * 99 / 126)), 0.5);
    rig_destroy(&rig);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_volume_glides_and_outlasts_every_preset),
        cmocka_unit_test(
            a_pedal_learned_on_the_level_never_exceeds_it_and_holds_across_a_program_change),
        cmocka_unit_test(
            no_gain_is_learned_above_the_presets_and_a_whole_range_stops_at_the_ceiling),
        cmocka_unit_test(a_pedal_takes_over_only_where_it_meets_the_value_and_follows_its_curve),
        cmocka_unit_test(a_switch_is_learned_from_a_cc_or_a_note_but_not_from_a_string),
        cmocka_unit_test(
            an_entry_has_its_own_level_capo_and_tuning_and_keeps_its_place_in_an_edited_list),
        cmocka_unit_test(a_strings_sensitivity_scales_its_velocity_alone),
        cmocka_unit_test(two_devices_share_no_bend_no_key_and_no_loss_under_any_profile),
        cmocka_unit_test(a_device_with_only_pedals_holds_anothers_notes_until_it_plays),
        cmocka_unit_test(cc10_pans_at_constant_power),
        cmocka_unit_test(
            each_channel_has_its_own_pan_which_ringing_notes_and_later_settings_follow),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

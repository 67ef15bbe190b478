/* Mappings, MIDI learn, the set list, panic, and sources that go away. */
#include "engine/midi/messages.h"
#include "engine/midi/midi_stream.h"
#include "engine/prepare/instrument.h"
#include "tests/support/playing.h"

static Profile mapped(ProfileMode mode, Mapping mapping)
{
    Profile profile = profile_plain(mode);
    assert_true(profile_add_mappings(&profile, &mapping, 1));
    return profile;
}

static double value_at(Rig *rig, double at_s, ParamId id)
{
    rig_play(rig, at_s);
    return engine_values(rig->engine)->at[id];
}

static void send_six(Rig *rig, double at_s, int kind, int first, int second)
{
    for (int channel = 0; channel < 6; channel++) {
        rig_midi(rig, at_s + 0.001 * channel, kind | channel, first, second);
    }
}

static void send_from(Rig *rig, double at_s, SourceId source, int status, int first, int second)
{
    rig_event(rig, at_s,
              (Event){.type = EVENT_MIDI, .source = source, .midi = {status, first, second}});
}

TEST(a_control_moves_one_mode_or_one_notch_along_its_taper)
{
    const ParamId mode = param_of_mode(2, MODE_FREQUENCY);
    Profile profile =
        mapped(PROFILE_KEYBOARD,
               (Mapping){{CONTROL_CC, CC_EXPRESSION}, .param = mode, .from = 400, .to = 100});
    const ParamId notch = param_of_notch(1, 0);
    assert_true(profile_learn(&profile, mapping_for((Control){CONTROL_PRESSURE, 0}, notch, 0)));
    Rig rig = rig_with_profile(&profile, "body.modes=3");
    rig_cc(&rig, 0, 5, CC_EXPRESSION, 64);
    rig_midi(&rig, 0, MIDI_PRESSURE, 127, 0);
    assert_near(value_at(&rig, 0.01, mode), 200, 2);
    assert_near(value_at(&rig, 0.01, notch), param_info(notch)->max, 0);
    rig_cc(&rig, 0.01, 5, CC_EXPRESSION, 0); /* It is no longer a volume. */
    rig_on(&rig, 0.01, 5, 72, 100);
    assert_sounds(&rig, 0.1, 72);
    rig_destroy(&rig);
}

TEST(midi_learn_is_shown_no_bank_select_no_rpn_and_no_housekeeping)
{
    Profile profile = profile_plain(PROFILE_GUITAR);
    profile.ignored_ccs[29] = true;
    profile.ignored_channel = 8;
    Rig rig = rig_with_profile(&profile, "");
    const Controller *controller = engine_controller(rig.engine);
    rig_event(&rig, 0, (Event){.type = EVENT_LEARN, .number = PARAM_ROOM_MIX});
    const int skipped[] = {0, 32, 6, 38, 98, 99, 100, 101, 29, 121, 123};
    for (size_t i = 0; i < COUNT_OF(skipped); i++) {
        rig_cc(&rig, 0, 8, skipped[i], 1);
    }
    rig_play(&rig, 0.01);
    assert_int_equal(controller->learning, PARAM_ROOM_MIX);
    rig_cc(&rig, 0.01, 1, 29, 1);
    rig_play(&rig, 0.02);
    assert_int_equal(profile_mapping_of(&controller->profile, PARAM_ROOM_MIX)->control.number, 29);
    assert_false(profile_learn(&profile, mapping_for((Control){CONTROL_CC, 6}, PARAM_ROOM_MIX, 0)));
    rig_destroy(&rig);
}

TEST(learning_a_pedal_leaves_no_note_stuck_no_volume_down_and_the_bend_range_as_received)
{
    Profile profile = profile_plain(PROFILE_GUITAR);
    Rig rig = rig_with_profile(&profile, "string.release=0.1");
    rig_rpn(&rig, 0, 1, RPN_BEND_RANGE, 24, 0);
    rig_cc(&rig, 0, 1, CC_SUSTAIN, 127);
    rig_cc(&rig, 0, 1, CC_VOLUME, 0);
    rig_on(&rig, 0, 2, 60, 100);
    rig_off(&rig, 0.01, 2, 60);
    rig_on(&rig, 0, 1, 67, 100);
    profile_learn(&profile, mapping_for((Control){CONTROL_CC, CC_SUSTAIN}, PARAM_PHASER_DEPTH, 0));
    profile_learn(&profile, mapping_for((Control){CONTROL_CC, CC_VOLUME}, PARAM_PHASER_RATE, 0));
    rig_event(&rig, 0.05, (Event){.type = EVENT_PROFILE, .profile = &profile});
    assert_sounds(&rig, 0.25, 67);
    assert_gone(&rig, 0.25, 60);
    assert_near(rig_status(&rig).performer.bend_range_semitones, 24, 0);
    rig_destroy(&rig);
}

TEST(six_copies_of_a_switch_act_once_whether_or_not_it_sends_a_release)
{
    const Profile profile = mapped(
        PROFILE_GUITAR,
        (Mapping){{CONTROL_CC, 80}, .action = ACTION_TOGGLE, .param = PARAM_PHASER_TYPE, .to = 1});
    Rig rig = rig_with_profile(&profile, "");
    send_six(&rig, 0, MIDI_CC, 80, 127);
    assert_near(value_at(&rig, 0.1, PARAM_PHASER_TYPE), 1, 0);
    send_six(&rig, 0.2, MIDI_CC, 80, 127);
    send_six(&rig, 0.25, MIDI_CC, 80, 0);
    assert_near(value_at(&rig, 0.3, PARAM_PHASER_TYPE), 0, 0);
    rig_destroy(&rig);
}

TEST(a_key_switch_plays_no_note_and_is_lifted_with_its_device)
{
    const Profile profile = mapped(
        PROFILE_KEYBOARD, (Mapping){{CONTROL_KEY, 24}, .param = PARAM_PLAY_PALM_MUTE, .to = 0.8});
    Rig rig = rig_with_profile(&profile, "");
    send_from(&rig, 0, 3, MIDI_NOTE_ON, 24, 20);
    assert_near(value_at(&rig, 0.01, PARAM_PLAY_PALM_MUTE), 0.8, 0);
    assert_int_equal(rig_status(&rig).rack.voice_count, 0);
    rig_event(&rig, 0.01, (Event){.type = EVENT_SOURCE_LOST, .source = 3});
    assert_near(value_at(&rig, 0.02, PARAM_PLAY_PALM_MUTE), 0, 0);
    rig_destroy(&rig);
}

TEST(a_panic_lifts_a_techniques_pedal_but_leaves_a_knob)
{
    Profile profile = profile_plain(PROFILE_KEYBOARD);
    profile_learn(&profile, mapping_for((Control){CONTROL_CC, 20}, PARAM_PLAY_DEAD, 0));
    profile_learn(&profile, mapping_for((Control){CONTROL_CC, 21}, PARAM_STRING_AGE, 0));
    Rig rig = rig_with_profile(&profile, "");
    rig_cc(&rig, 0, 1, 20, 127);
    rig_cc(&rig, 0, 1, 21, 0);
    rig_cc(&rig, 0, 1, 21, 127);
    assert_near(value_at(&rig, 0.01, PARAM_PLAY_DEAD), 1, 0);
    rig_event(&rig, 0.01, (Event){.type = EVENT_PANIC});
    assert_near(value_at(&rig, 0.02, PARAM_PLAY_DEAD), 0, 0);
    assert_near(value_at(&rig, 0.02, PARAM_STRING_AGE), 1, 0);
    rig_destroy(&rig);
}

static SetList set_list;

static int prepare_set_list(__attribute__((unused)) void **state)
{
    const char *settings[] = {"string.decay=8", "string.decay=0.5", "tuning.capo=5"};
    for (size_t i = 0; i < COUNT_OF(settings); i++) {
        set_list.presets[set_list.count++] = preset_create(patch_with("%s", settings[i]));
    }
    return 0;
}

static int destroy_set_list(__attribute__((unused)) void **state)
{
    set_list_release(&set_list);
    return 0;
}

static Rig rig_with_set_list(const Profile *profile)
{
    Rig rig = rig_with_profile(profile, "");
    rig_wait_for_tables(&rig);
    rig_event(&rig, 0, (Event){.type = EVENT_SET_LIST, .set_list = &set_list});
    rig_event(&rig, 0, (Event){.type = EVENT_SET_ENTRY, .number = 0});
    return rig;
}

TEST(a_program_change_acts_once_and_ringing_notes_finish_on_their_instrument)
{
    const Profile guitar = profile_plain(PROFILE_GUITAR);
    Rig rig = rig_with_set_list(&guitar);
    rig_on(&rig, 0, 2, 60, 100);
    send_six(&rig, 0.02, MIDI_CC, CC_BANK, 1);
    send_six(&rig, 0.05, MIDI_PROGRAM, 1, 0);
    rig_param(&rig, 0.0505, PARAM_STRING_AGE, 0.001); /* The other five copies leave it. */
    send_six(&rig, 0.06, MIDI_PROGRAM, 100, 0);
    rig_on(&rig, 0.1, 1, 65, 100);
    const Signal *sound = rig_play(&rig, 0.45);
    assert_near(measure_partial(sound, pitch_to_hz(60), 0.15, 0.3).loss_db_per_s, 60 / 8.0, 0.4);
    assert_near(measure_partial(sound, pitch_to_hz(65), 0.15, 0.3).loss_db_per_s, 60 / 0.5, 6);
    const Controller *controller = engine_controller(rig.engine);
    assert_int_equal(controller_entry(controller), 1);
    assert_near(controller->settings.values.at[PARAM_STRING_AGE], 0.001, 0);
    const Instrument *last = controller->prepared[2];
    assert_true(engine_uses(rig.engine, set_list.presets[2]) && engine_uses(rig.engine, last));
    rig_event(&rig, 0.45, (Event){.type = EVENT_SET_LIST, .set_list = &(SetList){.count = 0}});
    rig_play(&rig, 0.46);
    assert_false(engine_uses(rig.engine, set_list.presets[2]) || engine_uses(rig.engine, last));
    rig_destroy(&rig);
}

TEST(a_foot_switch_steps_through_the_set_list_while_program_changes_are_ignored)
{
    Profile profile = mapped(PROFILE_GUITAR, (Mapping){{CONTROL_CC, 81}, .action = ACTION_NEXT});
    profile.follows_programs = false;
    Rig rig = rig_with_set_list(&profile);
    send_six(&rig, 0, MIDI_PROGRAM, 2, 0);
    for (int press = 1; press <= 3; press++) {
        send_six(&rig, 0.1 * press, MIDI_CC, 81, 127);
        rig_play(&rig, 0.1 * press + 0.05);
        assert_int_equal(controller_entry(engine_controller(rig.engine)), press < 2 ? press : 2);
    }
    rig_destroy(&rig);
}

TEST(the_players_settings_outlast_a_program_change_but_a_presets_own_do_not)
{
    const Profile keyboard = profile_plain(PROFILE_KEYBOARD);
    Rig rig = rig_with_set_list(&keyboard);
    rig_param(&rig, 0, PARAM_TUNING_REFERENCE, 442);
    rig_param(&rig, 0, PARAM_TUNING_CAPO, 2);
    const int programs[] = {1, 2, 0};
    const int capos[] = {2, 5, 0};
    for (int i = 0; i < 3; i++) {
        rig_midi(&rig, 0.01 * i, MIDI_PROGRAM, programs[i], 0);
        assert_near(value_at(&rig, 0.01 * (i + 1), PARAM_TUNING_CAPO), capos[i], 0);
        assert_near(value_at(&rig, 0.01 * (i + 1), PARAM_TUNING_REFERENCE), 442, 0);
    }
    rig_destroy(&rig);
}

TEST(an_entrys_capo_holds_though_the_one_before_had_the_same_and_was_changed)
{
    const SetList list = {
        {preset_create(patch_with("tuning.capo=2")), preset_create(patch_with("tuning.capo=2"))},
        .count = 2};
    Rig rig = rig_in_mode(PROFILE_KEYBOARD, "");
    rig_wait_for_tables(&rig);
    rig_event(&rig, 0, (Event){.type = EVENT_SET_LIST, .set_list = &list});
    rig_midi(&rig, 0, MIDI_PROGRAM, 0, 0);
    rig_param(&rig, 0, PARAM_TUNING_CAPO, 5);
    rig_midi(&rig, 0, MIDI_PROGRAM, 1, 0);
    rig_on(&rig, 0, 1, 60, 100);
    assert_sounds(&rig, 0.05, 62);
    rig_destroy(&rig);
    set_list_release(&list);
}

TEST(tables_that_come_after_a_program_change_leave_the_new_instrument_alone)
{
    const Profile keyboard = profile_plain(PROFILE_KEYBOARD);
    Rig rigs[] = {rig_with_set_list(&keyboard), rig_with_set_list(&keyboard)};
    Patch *patch = patch_create(); /* Its body alone makes its tables differ. */
    patch->table.noise = (NoiseBurst){{{100, 0, 0.06}, {6000, -9, 0.01}}, 2};
    const Preset *before = preset_create(patch);
    Instrument *late = instrument_prepare_for(before, &patch->values, 48000);
    rig_event(&rigs[0], 0, (Event){.type = EVENT_PRESET, .preset = before});
    for (size_t i = 0; i < COUNT_OF(rigs); i++) {
        rig_play(&rigs[i], 0.01);
        engine_wait_for(rigs[i].engine, (Worker){0}); /* As in live play. */
        rig_midi(&rigs[i], 0.01, MIDI_PROGRAM, 1, 0);
        rig_on(&rigs[i], 0.03, 1, 60, 100);
    }
    rig_event(&rigs[0], 0.02, (Event){.type = EVENT_PREPARED, .instrument = late});
    assert_below(measure_error_db(rig_play(&rigs[0], 0.2), rig_play(&rigs[1], 0.2)), -200);
    assert_false(engine_uses(rigs[0].engine, late));
    rig_destroy(&rigs[0]);
    rig_destroy(&rigs[1]);
    instrument_destroy(late);
    preset_release(before);
}

TEST(a_change_of_the_tables_holds_for_the_rest_of_a_strum)
{
    Rig rigs[2];
    for (size_t i = 0; i < COUNT_OF(rigs); i++) {
        rigs[i] = rig_in_mode(PROFILE_KEYBOARD, "play.strum=down play.strum_time=0.2");
        rig_wait_for_tables(&rigs[i]);
        rig_on(&rigs[i], 0, 1, 50, 100);
        rig_on(&rigs[i], 0, 1, 81, 100);
    }
    rig_param(&rigs[0], 0.1, PARAM_PLUCK_TONE, 50);
    assert_below(level_at(rig_heard(&rigs[0], 0.3), 0.3, 81),
                 level_at(rig_heard(&rigs[1], 0.3), 0.3, 81) - 6);
    rig_destroy(&rigs[0]);
    rig_destroy(&rigs[1]);
}

TEST(a_panic_silences_all_and_lifts_pedals_bends_and_strums)
{
    const Profile profile =
        mapped(PROFILE_KEYBOARD, (Mapping){{CONTROL_CC, 82}, .action = ACTION_PANIC});
    const Event panics[] = {{.type = EVENT_PANIC},
                            {.type = EVENT_MIDI, .midi = {MIDI_CC | 7, 82, 127}},
                            {.type = EVENT_MIDI, .midi = {MIDI_RESET}}};
    for (size_t i = 0; i < COUNT_OF(panics); i++) {
        Rig rig = rig_with_profile(
            &profile, "play.strum=up play.strum_time=0.1 string.release=0.1 noise.release=1");
        rig_cc(&rig, 0, 1, CC_SUSTAIN, 127);
        rig_wheel(&rig, 0, 1, 1);
        for (int key = 50; key < 60; key++) {
            rig_note(&rig, 0, key, 100, 0);
        }
        rig_event(&rig, 0.1, panics[i]);
        assert_quiet(&rig, 0.115);
        rig_note(&rig, 0.4, 60, 100, 0.35);
        assert_sounds(&rig, 0.45, 60);
        assert_quiet(&rig, 1);
        rig_destroy(&rig);
    }
}

TEST(an_unplugged_source_loses_its_notes_pedal_and_bend_and_plays_again)
{
    Rig rig = rig_in_mode(PROFILE_KEYBOARD, "string.release=0.1");
    send_from(&rig, 0, 1, MIDI_CC, CC_SUSTAIN, 127);
    send_from(&rig, 0, 1, MIDI_BEND, 0, 0);
    send_from(&rig, 0, 1, MIDI_NOTE_ON, 62, 100);
    send_from(&rig, 0, 2, MIDI_NOTE_ON | 1, 67, 100);
    rig_event(&rig, 0.05, (Event){.type = EVENT_SOURCE_LOST, .source = 1});
    assert_gone(&rig, 0.25, 60);
    assert_sounds(&rig, 0.25, 67);
    send_from(&rig, 0.5, 1, MIDI_NOTE_ON, 62, 100);
    send_from(&rig, 0.8, 1, MIDI_NOTE_ON, 62, 0);
    assert_sounds(&rig, 0.55, 62);
    assert_gone(&rig, 1, 62);
    rig_destroy(&rig);
}

TEST(a_file_leaves_neither_its_fade_out_nor_its_tuning_to_the_player)
{
    Rig rig = rig_in_mode(PROFILE_KEYBOARD, "string.release=4");
    const uint8_t messages[][3] = {{MIDI_CC, CC_VOLUME, 0},  {MIDI_CC, CC_RPN, 0},
                                   {MIDI_CC, CC_RPN_LOW, 2}, {MIDI_CC, CC_DATA, 70},
                                   {MIDI_NOTE_ON, 60, 100},  {MIDI_NOTE_ON | 9, 60, 100}};
    for (size_t i = 0; i < COUNT_OF(messages); i++) {
        send_from(&rig, 0, SOURCE_FILE, messages[i][0], messages[i][1], messages[i][2]);
    }
    rig_event(&rig, 0.05, (Event){.type = EVENT_SOURCE_LOST, .source = SOURCE_FILE});
    assert_quiet(&rig, 0);
    rig_on(&rig, 0.3, 1, 62, 100);
    rig_on(&rig, 0.3, 10, 67, 100);
    assert_sounds(&rig, 0.35, 62);
    assert_sounds(&rig, 0.35, 67);
    rig_destroy(&rig);
}

static size_t read_all(MidiStream *stream, const uint8_t *bytes, size_t size, Event *events)
{
    size_t count = 0;
    for (size_t i = 0; i < size; i++) {
        count += midi_stream_read(stream, bytes[i], &events[count]);
    }
    return count;
}

TEST(the_byte_stream_has_running_status_sysex_and_realtime_bytes_anywhere)
{
    const uint8_t bytes[] = {
        0x12, 0x91, 60,   0xf8, 100,  62, 0,     /* A stray byte, and a clock in mid-message. */
        0xf0, 0x7e, 0xfe, 0x7f, 0xf7, 1,  2,     /* SysEx ends running status. */
        0xc2, 5,    6,    0xf2, 1,    2,  3,  4, /* So does a song position. */
        0xf0, 0x41, 0xb0, 7,    0xe3, 0,  64,    /* Messages cut short. */
    };
    const uint8_t expected[][3] = {{0x91, 60, 100}, {0x91, 62, 0}, {0},
                                   {0xc2, 5},       {0xc2, 6},     {0xe3, 0, 64}};
    MidiStream stream = {.source = 4};
    Event events[sizeof bytes];
    assert_int_equal(read_all(&stream, bytes, sizeof bytes, events), COUNT_OF(expected));
    for (size_t i = 0; i < COUNT_OF(expected); i++) {
        assert_int_equal(events[i].source, 4);
        assert_int_equal(events[i].type, expected[i][0] ? EVENT_MIDI : EVENT_SYSEX);
        if (expected[i][0]) {
            assert_memory_equal(events[i].midi, expected[i], 3);
        }
    }
    assert_int_equal(events[2].sysex.size, 2);
    assert_memory_equal(events[2].sysex.bytes, "\x7e\x7f", 2);
    assert_true(event_can_be_dropped(&events[0]) && !event_can_be_dropped(&events[1]));

    const uint8_t dump[500] = {0xf0, [496] = 0xf7, 0x80, 60, 0};
    assert_int_equal(read_all(&stream, dump, sizeof dump, events), 1);
    assert_int_equal(events[0].midi[0], 0x80);
}

TEST(a_source_is_lost_when_its_active_sensing_stops_and_only_then)
{
    MidiStream stream = {.source = 4};
    Event event;
    assert_false(midi_stream_wait(&stream, 10, &event));
    for (int beat = 0; beat < 5; beat++) {
        midi_stream_read(&stream, beat == 0 ? MIDI_ACTIVE_SENSING : 0xf8, &event);
        assert_false(midi_stream_wait(&stream, 0.3, &event));
    }
    assert_true(midi_stream_wait(&stream, 0.2, &event));
    assert_true(event.type == EVENT_SOURCE_LOST && event.source == 4);
    assert_false(midi_stream_wait(&stream, 10, &event));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_control_moves_one_mode_or_one_notch_along_its_taper),
        cmocka_unit_test(midi_learn_is_shown_no_bank_select_no_rpn_and_no_housekeeping),
        cmocka_unit_test(
            learning_a_pedal_leaves_no_note_stuck_no_volume_down_and_the_bend_range_as_received),
        cmocka_unit_test(six_copies_of_a_switch_act_once_whether_or_not_it_sends_a_release),
        cmocka_unit_test(a_key_switch_plays_no_note_and_is_lifted_with_its_device),
        cmocka_unit_test(a_panic_lifts_a_techniques_pedal_but_leaves_a_knob),
        cmocka_unit_test(a_program_change_acts_once_and_ringing_notes_finish_on_their_instrument),
        cmocka_unit_test(
            a_foot_switch_steps_through_the_set_list_while_program_changes_are_ignored),
        cmocka_unit_test(the_players_settings_outlast_a_program_change_but_a_presets_own_do_not),
        cmocka_unit_test(an_entrys_capo_holds_though_the_one_before_had_the_same_and_was_changed),
        cmocka_unit_test(tables_that_come_after_a_program_change_leave_the_new_instrument_alone),
        cmocka_unit_test(a_change_of_the_tables_holds_for_the_rest_of_a_strum),
        cmocka_unit_test(a_panic_silences_all_and_lifts_pedals_bends_and_strums),
        cmocka_unit_test(an_unplugged_source_loses_its_notes_pedal_and_bend_and_plays_again),
        cmocka_unit_test(a_file_leaves_neither_its_fade_out_nor_its_tuning_to_the_player),
        cmocka_unit_test(the_byte_stream_has_running_status_sysex_and_realtime_bytes_anywhere),
        cmocka_unit_test(a_source_is_lost_when_its_active_sensing_stops_and_only_then),
    };
    return cmocka_run_group_tests(tests, prepare_set_list, destroy_set_list);
}

/* Playing like a guitarist: mutes, harmonics, legato, noises, voicing, strums and tunings. */
#include "engine/midi/messages.h"
#include "engine/performer/voicing.h"
#include "tests/support/playing.h"

static Rig keyboard(const char *settings)
{
    return rig_in_mode(PROFILE_KEYBOARD, settings);
}

static double t60_of(const char *settings)
{
    Rig rig = keyboard(settings);
    rig_note(&rig, 0, 69, 100, 0);
    const Partial partial = measure_partial(rig_play(&rig, 0.1), 440, 0.01, 0.06);
    rig_destroy(&rig);
    return 60 / partial.loss_db_per_s;
}

TEST(a_palm_mute_shortens_a_note_by_degrees_and_a_dead_note_is_over_at_once)
{
    assert_near(t60_of(""), 4, 0.2);
    assert_near(t60_of("play.palm_mute=0.5"), 1.2, 0.3);
    assert_near(t60_of("play.palm_mute=1"), 0.4, 0.1);
    assert_below(t60_of("play.dead=on"), 0.09);
}

TEST(the_palm_also_damps_a_string_that_is_ringing)
{
    Rig rig = keyboard("");
    rig_note(&rig, 0, 57, 100, 0);
    rig_param(&rig, 0.1, PARAM_PLAY_PALM_MUTE, 1);
    assert_gone(&rig, 0.5, 57);
    rig_destroy(&rig);
}

TEST(a_natural_harmonic_is_the_open_strings_partial_over_that_fret)
{
    const int partials[][2] = {{12, 2}, {7, 3}, {19, 3}, {5, 4}, {4, 5}, {9, 5}, {3, 6}};
    for (size_t i = 0; i < COUNT_OF(partials); i++) {
        Rig rig = rig_in_mode(PROFILE_GUITAR, "play.harmonic=natural");
        rig_on(&rig, 0, 5, 45 + partials[i][0], 100);
        assert_sounds(&rig, 0.05, hz_to_pitch(110 * partials[i][1]));
        assert_gone(&rig, 0.05, 45);
        rig_destroy(&rig);
    }
}

TEST(a_key_finds_a_string_with_a_node_or_else_sounds_an_artificial_harmonic)
{
    const struct {
        const char *settings;
        int key;
        double hz;
    } cases[] = {{"play.harmonic=natural", 47, 3 * pitch_to_hz(40)},
                 {"play.harmonic=natural", 41, 2 * pitch_to_hz(41)},
                 {"play.harmonic=natural tuning.capo=2", 47, 3 * pitch_to_hz(42)},
                 {"play.harmonic=octave", 57, 440},
                 {"play.harmonic=twelfth", 57, 660}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        Rig rig = keyboard(cases[i].settings);
        rig_note(&rig, 0, cases[i].key, 100, 0);
        assert_sounds(&rig, 0.05, hz_to_pitch(cases[i].hz));
        rig_destroy(&rig);
    }
}

TEST(legato_hammers_on_and_pulls_off_with_one_string_and_leaves_chords_alone)
{
    Rig rig = keyboard("string.release=0.1");
    rig_cc(&rig, 0, 1, CC_LEGATO, 127);
    rig_note(&rig, 0, 55, 100, 0.9);
    rig_note(&rig, 0.005, 64, 100, 0.9);
    rig_note(&rig, 0.1, 69, 100, 0.4);
    assert_sounds(&rig, 0.15, 69);
    assert_sounds(&rig, 0.15, 55);
    assert_gone(&rig, 0.15, 64);
    assert_sounds(&rig, 0.55, 64);
    assert_int_equal(rig_status(&rig).rack.voice_count, 2);
    assert_quiet(&rig, 1.15);
    rig_destroy(&rig);
}

TEST(a_slide_takes_the_time_that_was_set)
{
    Rig rig = keyboard("play.legato=slide play.slide_time=0.4");
    rig_note(&rig, 0, 69, 100, 0.2);
    rig_note(&rig, 0.1, 73, 100, 0);
    const Partial midway = measure_strongest(rig_play(&rig, 0.5), pitch_to_hz(71), 3, 0.27, 0.06);
    assert_near(hz_to_pitch(midway.frequency_hz), 71, 0.25);
    assert_sounds(&rig, 0.6, 73);
    rig_destroy(&rig);
}

TEST(vibrato_has_the_depth_of_the_wheel_or_of_the_parameter)
{
    Rig rig = keyboard("vibrato.depth=20");
    rig_note(&rig, 0, 69, 100, 0);
    rig_cc(&rig, 0.5, 1, CC_MODULATION, 127);
    assert_near(widest_swing_cents(rig_play(&rig, 0.5), 0.15, 69), 20, 2);
    assert_near(widest_swing_cents(rig_play(&rig, 1.1), 0.7, 69), 70, 7);
    rig_destroy(&rig);
}

/* What the settings add to a note, a shift up the neck and a release, in dB of full scale. */
static double added_db(const char *settings, double from_s, double length_s)
{
    Rig rigs[] = {keyboard(""), keyboard(settings)};
    for (size_t i = 0; i < COUNT_OF(rigs); i++) {
        rig_note(&rigs[i], 0, 65, 100, 0.2);
        rig_note(&rigs[i], 0.3, 67, 100, 0.2);
        rig_note(&rigs[i], 0.6, 76, 100, 0.3);
        rig_play(&rigs[i], 0.9);
    }
    for (size_t n = 0; n < rigs[0].mono.length; n++) {
        rigs[1].mono.samples[n] -= rigs[0].mono.samples[n];
    }
    const double level_db = measure_rms_db(&rigs[1].mono, from_s, length_s);
    rig_destroy(&rigs[0]);
    rig_destroy(&rigs[1]);
    return level_db;
}

TEST(a_finger_is_heard_as_it_leaves_a_string_and_a_hand_as_it_shifts)
{
    assert_below(added_db("noise.release=1", 0, 0.2), -140);
    assert_near(added_db("noise.release=1", 0.2, 0.04), -42, 6);
    assert_below(added_db("noise.finger=1", 0, 0.6), -140);
    assert_near(added_db("noise.finger=1", 0.6, 0.1), -42, 6);
    assert_near(added_db("noise.finger=0.25", 0.6, 0.1), added_db("noise.finger=1", 0.6, 0.1) - 12,
                0.1);
}

TEST(chords_get_the_fingerings_of_a_chord_book)
{
    enum {
        X = -1
    };
    const Neck neck = {6, {64, 59, 55, 50, 45, 40}, 0};
    const int shapes[][6] = {{0, 1, 0, 2, 3, X},   {3, 0, 0, 0, 2, 3}, {2, 3, 2, 0, X, X},
                             {0, 0, 1, 2, 2, 0},   {1, 1, 2, 3, 3, 1}, {2, 3, 4, 4, 2, X},
                             {8, 8, 9, 10, 10, 8}, {7, 9, 9, 9, 7, X}};
    for (size_t shape = 0; shape < COUNT_OF(shapes); shape++) {
        int notes[6];
        int strings[6];
        size_t count = 0;
        for (; count < 6 && shapes[shape][count] != X; count++) {
            notes[count] = neck.open_notes[count] + shapes[shape][count];
        }
        voicing_place(&neck, (StringUse[MAX_STRINGS]){STRING_FREE}, 1, notes, count, strings);
        for (size_t i = 0; i < count; i++) {
            assert_int_equal(strings[i], i);
        }
    }
}

TEST(voicing_spares_held_strings_stops_a_string_that_it_needs_and_drops_no_note_of_a_chord)
{
    Rig rig = keyboard("play.voicing=guitar");
    rig_note(&rig, 0, 64, 100, 0);
    rig_note(&rig, 0.05, 65, 100, 0);
    rig_note(&rig, 0.1, 40, 100, 0);
    rig_note(&rig, 0.2, 43, 100, 0);
    const RackStatus status = rig_status_at(&rig, 0.3).rack;
    assert_int_equal(status.voice_count, 3);
    assert_near(status.strings[1].fret, 6, 0);
    assert_near(status.strings[5].fret, 3, 0);
    rig_cc(&rig, 0.3, 1, CC_SOUND_OFF, 0);
    for (int key = 36; key < 50; key++) {
        rig_note(&rig, 0.35, key, 100, 0);
    }
    assert_int_equal(rig_status_at(&rig, 0.4).rack.voice_count, 14);
    rig_destroy(&rig);
}

static const int E_MAJOR[] = {64, 59, 56, 52, 47, 40};

/* Plays on, and checks that the strings come in one after the other. */
static void check_strum(Rig *rig, double first_s, double step_s, bool is_down)
{
    for (int turn = 0; turn < 6; turn++) {
        const int string = is_down ? 5 - turn : turn;
        const double at_s = first_s + turn * step_s;
        assert_false(rig_status_at(rig, at_s - 0.001).rack.strings[string].is_held);
        const StringStatus status = rig_status_at(rig, at_s + 0.002).rack.strings[string];
        assert_true(status.is_held);
        assert_near(status.pitch, E_MAJOR[string], 0);
    }
}

TEST(keys_pressed_together_are_strummed_down_and_up_at_the_set_speed)
{
    Rig rig = keyboard("play.voicing=guitar play.strum=alternate play.strum_time=0.02");
    for (int stroke = 0; stroke < 3; stroke++) {
        const double at_s = 0.1 + 0.3 * stroke;
        for (int key = 0; key < 6; key++) {
            rig_note(&rig, at_s + 0.003 * key, E_MAJOR[key * 5 % 6], 100, 0.2);
        }
        check_strum(&rig, at_s + 0.025, 0.02, stroke % 2 == 0);
    }
    rig_destroy(&rig);
}

TEST(a_strum_whose_keys_are_let_go_early_is_finished_and_ends)
{
    Rig rig = keyboard("play.strum=down play.strum_time=0.05 string.release=0.1");
    for (int key = 0; key < 6; key++) {
        rig_note(&rig, 0, E_MAJOR[key], 100, 0.01);
    }
    assert_near(rig_status_at(&rig, 0.28).rack.strings[0].pitch, 64, 0);
    assert_quiet(&rig, 0.55);
    rig_destroy(&rig);
}

TEST(a_strum_key_strums_the_held_chord_again)
{
    Profile profile = profile_plain(PROFILE_KEYBOARD);
    const Mapping mapping = {.control = {CONTROL_KEY, 24}, .action = ACTION_STRUM_UP};
    profile_add_mappings(&profile, &mapping, 1);
    Rig rig = rig_with_profile(&profile, "string.decay=0.1 play.strum_time=0.1");
    rig_note(&rig, 0, 64, 100, 1);
    rig_note(&rig, 0, 57, 100, 1);
    rig_note(&rig, 0.6, 24, 100, 0.05);
    assert_int_equal(rig_status_at(&rig, 0.59).rack.voice_count, 0);
    assert_true(rig_status_at(&rig, 0.65).rack.strings[0].is_held);
    assert_false(rig_status(&rig).rack.strings[2].is_held);
    assert_true(rig_status_at(&rig, 0.71).rack.strings[2].is_held);
    rig_destroy(&rig);
}

TEST(a_tuning_retunes_a_guitars_strings_but_moves_a_keyboards_notes_to_other_frets)
{
    const char *settings = "tuning.strings=dadgad tuning.string_2=-1 tuning.capo=2";
    Rig rig = rig_in_mode(PROFILE_GUITAR, settings);
    rig_on(&rig, 0, 1, 69, 100);
    rig_on(&rig, 0, 2, 62, 100);
    assert_sounds(&rig, 0.05, 69);
    assert_sounds(&rig, 0.05, 61);
    assert_near(rig_status(&rig).rack.strings[0].fret, 7, 0);
    assert_int_equal(rig_status(&rig).performer.neck.open_notes[5], 38);
    rig_destroy(&rig);

    rig = keyboard(settings);
    rig_note(&rig, 0, 63, 100, 0);
    assert_sounds(&rig, 0.05, 65);
    assert_near(rig_status(&rig).rack.strings[0].fret, 3, 0);
    rig_destroy(&rig);
}

TEST(the_reference_pitch_moves_new_and_ringing_notes)
{
    Rig rig = keyboard("tuning.reference=432");
    rig_note(&rig, 0, 69, 100, 0);
    assert_sounds(&rig, 0.05, hz_to_pitch(432));
    rig_param(&rig, 0.3, PARAM_TUNING_REFERENCE, 444);
    assert_sounds(&rig, 0.35, hz_to_pitch(444));
    rig_destroy(&rig);
}

TEST(a_tuning_table_gives_each_key_its_pitch_or_none)
{
    Tuning tuning = tuning_equal();
    tuning.pitches[60] = 64.3;
    tuning.pitches[61] = NAN;
    Rig rig = keyboard("");
    rig_event(&rig, 0, (Event){.type = EVENT_TUNING, .tuning = &tuning});
    rig_note(&rig, 0, 60, 100, 0);
    rig_note(&rig, 0, 61, 100, 0);
    assert_sounds(&rig, 0.05, 64.3);
    assert_int_equal(rig_status(&rig).rack.voice_count, 1);
    rig_destroy(&rig);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_palm_mute_shortens_a_note_by_degrees_and_a_dead_note_is_over_at_once),
        cmocka_unit_test(the_palm_also_damps_a_string_that_is_ringing),
        cmocka_unit_test(a_natural_harmonic_is_the_open_strings_partial_over_that_fret),
        cmocka_unit_test(a_key_finds_a_string_with_a_node_or_else_sounds_an_artificial_harmonic),
        cmocka_unit_test(legato_hammers_on_and_pulls_off_with_one_string_and_leaves_chords_alone),
        cmocka_unit_test(a_slide_takes_the_time_that_was_set),
        cmocka_unit_test(vibrato_has_the_depth_of_the_wheel_or_of_the_parameter),
        cmocka_unit_test(a_finger_is_heard_as_it_leaves_a_string_and_a_hand_as_it_shifts),
        cmocka_unit_test(chords_get_the_fingerings_of_a_chord_book),
        cmocka_unit_test(
            voicing_spares_held_strings_stops_a_string_that_it_needs_and_drops_no_note_of_a_chord),
        cmocka_unit_test(keys_pressed_together_are_strummed_down_and_up_at_the_set_speed),
        cmocka_unit_test(a_strum_whose_keys_are_let_go_early_is_finished_and_ends),
        cmocka_unit_test(a_strum_key_strums_the_held_chord_again),
        cmocka_unit_test(
            a_tuning_retunes_a_guitars_strings_but_moves_a_keyboards_notes_to_other_frets),
        cmocka_unit_test(the_reference_pitch_moves_new_and_ringing_notes),
        cmocka_unit_test(a_tuning_table_gives_each_key_its_pitch_or_none),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

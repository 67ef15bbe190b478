/* General MIDI on the `keyboard` controller, with the faults that other synthesizers have had. */
#include "engine/midi/messages.h"
#include "engine/numeric/complex_math.h"
#include "engine/numeric/fft.h"
#include "tests/support/playing.h"

static Rig keyboard(void)
{
    return rig_in_mode(PROFILE_KEYBOARD, "string.release=0.1");
}

TEST(a_pedalled_note_ends_when_the_pedal_lifts)
{
    Rig rig = keyboard();
    rig_cc(&rig, 0, 1, CC_SUSTAIN, 127);
    rig_note(&rig, 0.01, 60, 100, 0.05);
    rig_cc(&rig, 0.6, 1, CC_SUSTAIN, 0);
    assert_sounds(&rig, 0.3, 60);
    assert_quiet(&rig, 0.85);
    rig_destroy(&rig);
}

TEST(a_pedalled_key_that_is_struck_again_and_held_outlasts_the_pedal)
{
    Rig rig = keyboard();
    rig_cc(&rig, 0, 1, CC_SUSTAIN, 127);
    rig_note(&rig, 0, 60, 100, 0.05);
    rig_note(&rig, 0.1, 60, 100, 0.7);
    rig_cc(&rig, 0.2, 1, CC_SUSTAIN, 0);
    assert_sounds(&rig, 0.5, 60);
    assert_int_equal(rig_status(&rig).rack.voice_count, 1);
    assert_quiet(&rig, 1.05);
    rig_destroy(&rig);
}

TEST(sostenuto_holds_only_the_keys_that_were_down)
{
    Rig rig = keyboard();
    rig_note(&rig, 0, 60, 100, 0.1);
    rig_cc(&rig, 0.05, 1, CC_SOSTENUTO, 127);
    rig_note(&rig, 0.06, 65, 100, 0.05);
    rig_cc(&rig, 0.08, 1, CC_SUSTAIN, 0);
    rig_cc(&rig, 0.6, 1, CC_SOSTENUTO, 0);
    assert_sounds(&rig, 0.3, 60);
    assert_gone(&rig, 0.3, 65);
    assert_quiet(&rig, 0.85);
    rig_destroy(&rig);
}

TEST(all_notes_off_yields_to_the_pedal)
{
    Rig rig = keyboard();
    rig_note(&rig, 0, 60, 100, 0);
    rig_cc(&rig, 0.02, 1, CC_SUSTAIN, 127);
    rig_cc(&rig, 0.05, 1, CC_NOTES_OFF, 0);
    rig_cc(&rig, 0.6, 1, CC_SUSTAIN, 0);
    assert_sounds(&rig, 0.3, 60);
    assert_quiet(&rig, 0.85);
    rig_destroy(&rig);
}

TEST(all_sound_off_silences_its_channel_at_once_and_with_the_last_one_the_room)
{
    Rig rig = rig_in_mode(PROFILE_KEYBOARD, "");
    rig_cc(&rig, 0, 1, CC_SUSTAIN, 127);
    rig_on(&rig, 0, 1, 60, 100);
    rig_on(&rig, 0, 2, 65, 100);
    rig_cc(&rig, 0.05, 1, CC_SOUND_OFF, 0);
    assert_gone(&rig, 0.065, 60);
    assert_sounds(&rig, 0.065, 65);
    rig_param(&rig, 0.35, PARAM_ROOM_MIX, 0.6);
    rig_cc(&rig, 0.5, 2, CC_SOUND_OFF, 0);
    assert_quiet(&rig, 0.515);
    rig_destroy(&rig);
}

TEST(reset_all_controllers_lifts_the_pedal_and_centres_the_bend_but_keeps_its_range)
{
    Rig rig = keyboard();
    rig_rpn(&rig, 0, 1, RPN_BEND_RANGE, 7, 0);
    rig_cc(&rig, 0, 1, CC_SUSTAIN, 127);
    rig_cc(&rig, 0, 1, CC_EXPRESSION, 0);
    rig_wheel(&rig, 0, 1, 0.5);
    rig_note(&rig, 0, 53, 100, 0.01);
    rig_note(&rig, 0, 60, 100, 0);
    rig_cc(&rig, 0.05, 1, CC_RESET, 0);
    rig_cc(&rig, 0.06, 1, CC_DATA, 12);
    assert_sounds(&rig, 0.25, 60);
    assert_gone(&rig, 0.25, 53);
    assert_near(rig_status(&rig).performer.bend_range_semitones, 7, 0);
    rig_destroy(&rig);
}

TEST(a_bend_range_of_fifty_cents_bends_by_fifty_cents)
{
    Rig rig = keyboard();
    rig_rpn(&rig, 0, 1, RPN_BEND_RANGE, 0, 50);
    rig_note(&rig, 0, 60, 100, 0);
    rig_wheel(&rig, 0.02, 1, 1);
    assert_sounds(&rig, 0.1, 60.5);
    assert_true(rig_status(&rig).performer.is_bend_range_received);
    rig_destroy(&rig);
}

TEST(data_for_an_nrpn_or_the_null_rpn_leaves_the_bend_range)
{
    Rig rig = keyboard();
    rig_rpn(&rig, 0, 1, RPN_BEND_RANGE, 5, 0);
    rig_cc(&rig, 0, 1, CC_NRPN, 0);
    rig_cc(&rig, 0, 1, CC_NRPN_LOW, 0);
    rig_cc(&rig, 0, 1, CC_DATA, 24);
    rig_cc(&rig, 0, 1, CC_RPN, 127);
    rig_cc(&rig, 0, 1, CC_RPN_LOW, 127);
    rig_cc(&rig, 0, 1, CC_DATA, 24);
    rig_wheel(&rig, 0, 1, -1);
    rig_note(&rig, 0, 60, 100, 0);
    assert_sounds(&rig, 0.05, 55);
    rig_destroy(&rig);
}

TEST(a_bend_moves_its_own_channel_alone_and_is_not_reset_by_a_note)
{
    Rig rig = keyboard();
    rig_on(&rig, 0, 1, 60, 100);
    rig_on(&rig, 0, 2, 67, 100);
    rig_wheel(&rig, 0.02, 2, 0.5);
    rig_on(&rig, 0.04, 2, 74, 100);
    assert_sounds(&rig, 0.1, 60);
    assert_sounds(&rig, 0.1, 68);
    assert_sounds(&rig, 0.1, 75);
    rig_destroy(&rig);
}

TEST(the_lowest_and_highest_keys_bent_far_are_clamped)
{
    for (int key = 0; key <= 127; key += 127) {
        Rig rig = keyboard();
        rig_rpn(&rig, 0, 1, RPN_BEND_RANGE, 127, 99);
        rig_note(&rig, 0, key, 127, 0.5);
        rig_wheel(&rig, 0.1, 1, key == 0 ? -1 : 1);
        rig_note(&rig, 0.2, key == 0 ? 1 : 126, 127, 0.3);
        assert_below(measure_peak(rig_play(&rig, 1), 0, 1), 1);
        rig_wheel(&rig, 1, 1, 0);
        rig_note(&rig, 1, 69, 100, 0);
        assert_sounds(&rig, 1.3, 69);
        rig_destroy(&rig);
    }
}

static double level_with(int cc, int value)
{
    Rig rig = keyboard();
    rig_note(&rig, 0, 60, 100, 0);
    rig_cc(&rig, 0.01, 1, cc, value);
    const double level_db = level_at(rig_heard(&rig, 0.1), 0.1, 60);
    rig_destroy(&rig);
    return level_db;
}

TEST(volume_and_expression_follow_general_midi_and_sends_change_nothing)
{
    const double plain_db = level_with(CC_VOLUME, 100);
    assert_near(level_with(CC_VOLUME, 50) - plain_db, 40 * log10(0.5), 0.05);
    assert_near(level_with(CC_EXPRESSION, 64) - plain_db, 40 * log10(64.0 / 127), 0.05);
    assert_below(level_with(CC_VOLUME, 0), -120);
    const int others[] = {CC_BANK, CC_BANK_LOW, 91, 93};
    for (size_t i = 0; i < COUNT_OF(others); i++) {
        assert_near(level_with(others[i], 127), plain_db, 1e-4);
    }
}

TEST(mono_mode_plays_one_note_and_returns_to_the_key_that_is_still_down)
{
    Rig rig = keyboard();
    rig_cc(&rig, 0, 1, CC_MONO, 1);
    rig_note(&rig, 0, 60, 100, 0.9);
    rig_note(&rig, 0.1, 65, 100, 0.4);
    assert_sounds(&rig, 0.2, 65);
    assert_gone(&rig, 0.2, 60);
    assert_sounds(&rig, 0.6, 60);
    assert_quiet(&rig, 1.15);
    rig_cc(&rig, 1.4, 1, CC_POLY, 0);
    rig_note(&rig, 1.4, 60, 100, 0);
    rig_note(&rig, 1.5, 65, 100, 0);
    assert_sounds(&rig, 1.6, 60);
    assert_sounds(&rig, 1.6, 65);
    rig_destroy(&rig);
}

TEST(portamento_control_slides_a_held_note_without_a_new_voice)
{
    Rig rig = keyboard();
    rig_note(&rig, 0, 60, 100, 0.3);
    rig_cc(&rig, 0.1, 1, CC_PORTAMENTO_KEY, 60);
    rig_note(&rig, 0.1, 65, 100, 0);
    assert_int_equal(rig_status_at(&rig, 0.105).rack.voice_count, 1);
    assert_sounds(&rig, 0.4, 65);
    rig_destroy(&rig);
}

/* The share of the energy of a steadily gliding note that lies away from its harmonics. */
static double off_harmonics_db(const Signal *signal, double start_s, double low_hz, double high_hz)
{
    const size_t length = (size_t)(0.17 * signal->rate_hz);
    Signal frame = signal_slice(signal, (size_t)(start_s * signal->rate_hz), length);
    for (size_t n = 0; n < length; n++) {
        frame.samples[n] *= pow(sin(M_PI * ((double)n + 0.5) / (double)length), 8);
    }
    Fft fft = fft_create(fft_size_for(length));
    fft_forward(&fft, frame.samples, length);
    const double margin_hz = 6 / 0.17;
    double all = 0;
    double off = 0;
    for (size_t k = 0; k < fft.bins; k++) {
        const double hz = (double)k * signal->rate_hz / (double)fft.size;
        const double harmonic = floor((hz + margin_hz) / low_hz);
        all += squared_magnitude(fft.spectrum[k]);
        off += hz > harmonic * high_hz + margin_hz ? squared_magnitude(fft.spectrum[k]) : 0;
    }
    fft_destroy(&fft);
    signal_free(&frame);
    return power_to_db(off / all);
}

TEST(a_stream_of_bends_becomes_a_clean_line_that_keeps_up)
{
    const double intervals_s[] = {0.001, 0.005, 0.01};
    for (size_t i = 0; i < COUNT_OF(intervals_s); i++) {
        Rig rig = rig_create(patch_with("string.decay=8"), TEST_RATES_HZ[i]);
        rig_note(&rig, 0, 64, 100, 0);
        const int steps = (int)lround(1 / intervals_s[i]);
        for (int step = 0; step <= steps; step++) {
            rig_wheel(&rig, 0.2 + step * intervals_s[i], 1, (double)step / steps);
        }
        const Signal *sound = rig_play(&rig, 1.2);
        const double off_db =
            off_harmonics_db(sound, 0.6, pitch_to_hz(64 + 2 * 0.38), pitch_to_hz(64 + 2 * 0.57));
        print_message("bends %g ms apart: %.1f dB off the harmonics\n", 1000 * intervals_s[i],
                      off_db);
        assert_below(off_db, -85);
        /* The messages are steps, which lag the line by half their interval themselves. */
        const double hz = pitch_to_hz(65 - intervals_s[i]);
        assert_near(cents_between(measure_partial(sound, hz, 0.65, 0.1).frequency_hz, hz), 0, 3);
        rig_destroy(&rig);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_pedalled_note_ends_when_the_pedal_lifts),
        cmocka_unit_test(a_pedalled_key_that_is_struck_again_and_held_outlasts_the_pedal),
        cmocka_unit_test(sostenuto_holds_only_the_keys_that_were_down),
        cmocka_unit_test(all_notes_off_yields_to_the_pedal),
        cmocka_unit_test(all_sound_off_silences_its_channel_at_once_and_with_the_last_one_the_room),
        cmocka_unit_test(
            reset_all_controllers_lifts_the_pedal_and_centres_the_bend_but_keeps_its_range),
        cmocka_unit_test(a_bend_range_of_fifty_cents_bends_by_fifty_cents),
        cmocka_unit_test(data_for_an_nrpn_or_the_null_rpn_leaves_the_bend_range),
        cmocka_unit_test(a_bend_moves_its_own_channel_alone_and_is_not_reset_by_a_note),
        cmocka_unit_test(the_lowest_and_highest_keys_bent_far_are_clamped),
        cmocka_unit_test(volume_and_expression_follow_general_midi_and_sends_change_nothing),
        cmocka_unit_test(mono_mode_plays_one_note_and_returns_to_the_key_that_is_still_down),
        cmocka_unit_test(portamento_control_slides_a_held_note_without_a_new_voice),
        cmocka_unit_test(a_stream_of_bends_becomes_a_clean_line_that_keeps_up),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

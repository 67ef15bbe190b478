/* The engine call's promises: timing, block sizes, stealing, preset changes, silence. */
#include <stdlib.h>

#include "engine/base/units.h"
#include "engine/prepare/instrument.h"
#include "tests/support/allocations.h"
#include "tests/support/measure.h"
#include "tests/support/rig.h"
#include "tests/support/testing.h"

#define RATE_HZ 48000.0

static const char *const FULL =
    "voices=12 string.polarization=0.5 string.detune=2 string.stiffness=5e-5 string.glide=8 "
    "string.coupling=0.4 pluck.comb=0.9 pluck.randomness=1 body.modes=3 body.mode.2.frequency=410 "
    "body.loops=1 "
    "body.mode.3.pan=0.7 phaser.type=notch phaser.rate=3 room.mix=0.3";

/* Nothing but the lowest partials, so that anything in the treble is a click. */
static const char *const DULL =
    "pluck.tone=100 pluck.edge=200 string.treble_decay=0.01 output.gain=24";

static void add_busy_playing(Rig *rig)
{
    for (int i = 0; i < 40; i++) {
        const double at_s = 0.0113 * i;
        rig_note(rig, at_s, 30 + i * 17 % 75, 30 + i * 29 % 97, i % 3 ? 0.05 : 0);
        rig_bend(rig, at_s + 0.003, 0, sin(i));
        rig_param(rig, at_s + 0.005, i % 2 ? PARAM_STRING_DECAY : PARAM_BODY_SIZE, 1 + 0.03 * i);
    }
    rig_event(rig, 0.2, (Event){.type = EVENT_PRESET, .preset = rig->instrument->preset});
    rig_event(rig, 0.3, (Event){.type = EVENT_TAP});
    rig_event(rig, 0.5, (Event){.type = EVENT_PANIC});
    rig_note(rig, 0.8131, 50, 100, 0);
}

TEST(the_block_size_does_not_change_the_sound)
{
    static const size_t sizes[] = {1, 7, 31, 32, 33, 441, 1024, 8191, 8192};
    for (size_t r = 0; r < COUNT_OF(TEST_RATES_HZ); r++) {
        Rig usual = rig_create(patch_with("%s", FULL), TEST_RATES_HZ[r]);
        add_busy_playing(&usual);
        assert_above(measure_rms_db(rig_play(&usual, 1), 0.85, 0.1), -60);
        const size_t step = min_size((size_t)test_stride(), COUNT_OF(TEST_RATES_HZ));
        for (size_t i = r % step; i < COUNT_OF(sizes); i += step) {
            Rig rig = rig_create(patch_with("%s", FULL), TEST_RATES_HZ[r]);
            rig.block_frames = sizes[i];
            add_busy_playing(&rig);
            rig_play(&rig, 1);
            assert_memory_equal(rig.left.samples, usual.left.samples,
                                usual.left.length * sizeof(double));
            assert_memory_equal(rig.right.samples, usual.right.samples,
                                usual.right.length * sizeof(double));
            rig_destroy(&rig);
        }
        rig_destroy(&usual);
    }
}

TEST(a_note_starts_a_fixed_time_after_its_frame)
{
    for (size_t r = 0; r < COUNT_OF(TEST_RATES_HZ); r++) {
        const double rate_hz = TEST_RATES_HZ[r];
        Rig rig = rig_create(patch_create(), rate_hz);
        for (int i = 0; i < 40; i++) {
            const size_t frame = (size_t)i * (2048 + 7);
            rig_note(&rig, (double)frame / rate_hz, 21 + 2 * i, 100, 0);
            rig_event(&rig, (double)frame / rate_hz + 0.005, (Event){.type = EVENT_PANIC});
            const Signal *heard = rig_play(&rig, (double)(frame + 2048) / rate_hz);
            size_t onset = frame;
            while (fabs(heard->samples[onset]) < 1e-3) {
                onset++;
            }
            assert_int_equal(onset - frame, ENGINE_LATENCY_FRAMES);
            assert_below((double)(onset - frame) / rate_hz, 0.001);
        }
        rig_destroy(&rig);
    }
}

TEST(a_stolen_voice_fades_out_without_a_click)
{
    Rig rig = rig_create(patch_with("%s voices=1 pluck.velocity_range=24", DULL), RATE_HZ);
    rig_note(&rig, 0, 45, 127, 0);
    rig_note(&rig, 0.5, 58, 1, 0); /* Too quiet for its own attack to show. */
    const Signal *heard = rig_play(&rig, 0.7);
    const double level_db = measure_rms_db(heard, 0.4, 0.1);
    assert_below(measure_click_db(heard, 4000, 0.45, 0.15), level_db - 60);
    assert_below(measure_rms_db(heard, 0.53, 0.1), level_db - 100);
    assert_int_equal(rig_status(&rig).rack.voice_count, 1);
    rig_destroy(&rig);
}

TEST(a_released_voice_is_stolen_before_a_held_one)
{
    Rig rig = rig_create(patch_with("voices=2 string.release=4"), RATE_HZ);
    rig_note(&rig, 0, 57, 60, 0);
    rig_note(&rig, 0.1, 63, 100, 0.1);
    rig_note(&rig, 0.3, 76, 100, 0);
    const Signal *heard = rig_play(&rig, 0.6);
    assert_above(measure_partial(heard, pitch_to_hz(57), 0.4, 0.2).amplitude, 1e-3);
    assert_below(measure_partial(heard, pitch_to_hz(63), 0.4, 0.2).amplitude, 1e-6);
    rig_destroy(&rig);
}

TEST(all_256_voices_sound_in_under_64_mb)
{
    const size_t before = allocations_bytes_in_use();
    Rig rig = rig_create(patch_with("%s voices=256 string.decay=20", FULL), 96000);
    for (int i = 0; i < 300; i++) {
        rig_midi(&rig, 0.0002 * i, 0x90 + i / 60, 30 + i % 60, 127);
    }
    assert_below(measure_peak(rig_play(&rig, 0.2), 0, 0.2), 1);
    assert_int_equal(rig_status(&rig).rack.voice_count, MAX_VOICES);
    assert_below((double)(allocations_bytes_in_use() - before), 64e6);
    rig_destroy(&rig);
}

TEST(no_change_to_a_ringing_string_clicks)
{
    static const struct {
        ParamId id;
        double value;
    } changes[] = {
        {PARAM_STRING_DECAY, 0.3},   {PARAM_STRING_DECAY, 60},     {PARAM_STRING_STIFFNESS, 0.01},
        {PARAM_STRING_STIFFNESS, 0}, {PARAM_STRING_MID_LOSS, 300}, {PARAM_STRING_MID_FREQUENCY, 50},
        {PARAM_STRING_DETUNE, 30},   {PARAM_STRING_COUPLING, 1},   {PARAM_STRING_AGE, 1}};
    for (size_t i = 0; i < COUNT_OF(changes); i++) {
        Rig rig = rig_create(patch_with("%s string.polarization=0.5 string.stiffness=1e-4", DULL),
                             RATE_HZ);
        rig_note(&rig, 0, 45, 96, 0);
        rig_param(&rig, 0.3, changes[i].id, changes[i].value);
        const Signal *heard = rig_play(&rig, 0.5);
        assert_below(measure_click_db(heard, 4000, 0.28, 0.15),
                     measure_rms_db(heard, 0.2, 0.1) - 60);
        rig_destroy(&rig);
    }
}

TEST(a_jump_of_two_octaves_neither_clicks_nor_swells)
{
    for (int direction = -1; direction <= 1; direction += 2) {
        Rig rig = rig_create(patch_with("%s", DULL), RATE_HZ);
        rig_midi(&rig, 0, 0xB0, 101, 0);
        rig_midi(&rig, 0, 0xB0, 100, 0);
        rig_midi(&rig, 0, 0xB0, 6, 24);
        rig_note(&rig, 0, 45, 96, 0);
        rig_bend(&rig, 0.3, 0, direction);
        const Signal *heard = rig_play(&rig, 0.6);
        assert_below(measure_click_db(heard, 8000, 0.28, 0.25),
                     measure_rms_db(heard, 0.2, 0.1) - 60);
        assert_below(measure_peak(heard, 0.3, 0.3), 1.2 * measure_peak(heard, 0.2, 0.1));
        rig_destroy(&rig);
    }
}

TEST(a_note_finishes_on_its_own_instrument_after_a_preset_change)
{
    const Preset *next = preset_create(patch_with("string.decay=0.1 output.gain=-20"));
    Rig changed = rig_create(patch_with("%s", FULL), RATE_HZ);
    Rig unchanged = rig_create(patch_with("%s", FULL), RATE_HZ);
    rig_note(&changed, 0, 50, 96, 0.4);
    rig_note(&unchanged, 0, 50, 96, 0.4);
    rig_wait_for_tables(&changed);
    rig_event(&changed, 0.1, (Event){.type = EVENT_PRESET, .preset = next});
    assert_below(measure_error_db(rig_play(&changed, 0.5), rig_play(&unchanged, 0.5)), -200);
    assert_true(engine_uses(changed.engine, changed.instrument));
    rig_play(&changed, 8);
    assert_false(engine_uses(changed.engine, changed.instrument));
    assert_true(engine_uses(changed.engine, next));
    rig_destroy(&changed);
    rig_destroy(&unchanged);
    preset_release(next);
}

TEST(a_ringing_note_follows_a_new_tone_filter_and_its_undoing)
{
    Rig changed = rig_create(patch_with("pluck.tone=150"), RATE_HZ);
    Rig unchanged = rig_create(patch_with("pluck.tone=150"), RATE_HZ);
    const Preset *first = changed.instrument->preset;
    Preset *softer = preset_copy(first);
    softer->patch->tone = (ToneFilter){.gain_db = -12, .reference_hz = 1000};
    preset_set_origin(softer, first);
    rig_note(&changed, 0, 50, 96, 0);
    rig_note(&unchanged, 0, 50, 96, 0);
    rig_wait_for_tables(&changed);
    rig_event(&changed, 0.3, (Event){.type = EVENT_PRESET, .preset = softer});
    rig_event(&changed, 0.5, (Event){.type = EVENT_PRESET, .preset = first});
    const Signal *heard = rig_play(&changed, 0.7), *plain = rig_play(&unchanged, 0.7);
    assert_near(measure_rms_db(heard, 0.35, 0.1) - measure_rms_db(plain, 0.35, 0.1), -12, 0.01);
    assert_near(measure_rms_db(heard, 0.55, 0.1) - measure_rms_db(plain, 0.55, 0.1), 0, 0.01);
    assert_below(measure_click_db(heard, 8000, 0.28, 0.3), measure_rms_db(heard, 0.2, 0.1) - 60);
    rig_destroy(&changed);
    rig_destroy(&unchanged);
    preset_release(softer);
}

TEST(many_preset_changes_under_ringing_notes_do_not_click)
{
    Rig rig = rig_create(patch_with("%s pluck.velocity_range=24", DULL), RATE_HZ);
    rig_note(&rig, 0, 45, 127, 0);
    for (int i = 0; i < 12; i++) {
        rig_event(&rig, 0.3 + 0.01 * i,
                  (Event){.type = EVENT_PRESET, .preset = rig.instrument->preset});
        rig_note(&rig, 0.3 + 0.01 * i, 60 + i, 1, 0);
    }
    const Signal *heard = rig_play(&rig, 0.6);
    assert_below(measure_click_db(heard, 4000, 0.28, 0.25), measure_rms_db(heard, 0.2, 0.1) - 60);
    rig_destroy(&rig);
}

TEST(a_held_note_ends_by_itself_with_no_denormal_on_the_way)
{
    Rig rig = rig_create(patch_with("%s string.decay=0.5", FULL), RATE_HZ);
    rig_note(&rig, 0, 40, 127, 0);
    rig_note(&rig, 0, 100, 127, 0);
    const Signal *heard = rig_play(&rig, 10);
    for (size_t n = 0; n < heard->length; n++) {
        assert_int_not_equal(fpclassify((float)rig.left.samples[n]), FP_SUBNORMAL);
    }
    assert_true(engine_is_silent(rig.engine));
    assert_int_equal(rig_status(&rig).rack.voice_count, 0);
    assert_below(measure_peak(heard, 9, 1), 0);
    rig_destroy(&rig);
}

TEST(a_non_finite_table_neither_reaches_the_output_nor_stays)
{
    Patch *patch = patch_with("%s", FULL);
    patch->table = body_table_sampled(signal_silent(8, RATE_HZ));
    patch->table.sampled.samples[3] = NAN;
    Instrument *broken = instrument_prepare(patch, RATE_HZ);
    Rig rig = rig_create(patch_with("%s", FULL), RATE_HZ);
    rig_note(&rig, 0, 50, 96, 0);
    broken->preset = preset_share(rig.instrument->preset);
    rig_event(&rig, 0.1, (Event){.type = EVENT_PREPARED, .instrument = broken});
    rig_note(&rig, 0.1, 55, 96, 0);
    rig_event(&rig, 0.11, (Event){.type = EVENT_PREPARED, .instrument = rig.instrument});
    rig_note(&rig, 0.3, 57, 96, 0);
    const Signal *heard = rig_play(&rig, 0.5);
    assert_below(measure_peak(heard, 0, 0.5), 1);
    assert_above(measure_rms_db(heard, 0.4, 0.1), -60);
    assert_false(engine_uses(rig.engine, broken));
    rig_destroy(&rig);
    instrument_destroy(broken);
    patch_destroy(patch);
}

TEST(each_string_has_its_own_output_and_they_add_up)
{
    enum {
        FRAMES = 4096
    };
    static float left[FRAMES], right[FRAMES], strings[MAX_STRINGS][FRAMES];
    EngineOutputs outputs = {.left = left, .right = right};
    for (size_t string = 0; string < MAX_STRINGS; string++) {
        outputs.strings[string] = strings[string];
    }
    const Event events[] = {{.type = EVENT_FRET, .fret = {1, 3, 96}},
                            {.frame = 100, .type = EVENT_FRET, .fret = {4, 0, 96}}};
    Rig rig =
        rig_create(patch_with("string.polarization=0.5 string.coupling=1 output.gain=-6"), RATE_HZ);
    engine_process(rig.engine, events, COUNT_OF(events), &outputs, FRAMES);
    assert_above(strings[1][ENGINE_LATENCY_FRAMES + 2], 0.01);
    assert_above(strings[4][ENGINE_LATENCY_FRAMES + 102], 0.01);
    for (size_t n = 0; n < FRAMES; n++) {
        assert_near(strings[1][n] + strings[4][n], left[n], 1e-6);
        assert_near(strings[0][n], 0, 0);
    }
    rig_destroy(&rig);
}

TEST(the_engine_call_never_allocates)
{
    enum {
        FRAMES = 48000
    };
    static float left[FRAMES], right[FRAMES];
    Rig rig = rig_create(patch_with("%s", FULL), RATE_HZ);
    add_busy_playing(&rig);
    const size_t before = allocations_count();
    assert_true(before > 0);
    engine_process(rig.engine, rig.events, rig.event_count,
                   &(EngineOutputs){.left = left, .right = right}, FRAMES);
    rig_status(&rig);
    assert_int_equal(allocations_count(), before);
    rig_destroy(&rig);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_block_size_does_not_change_the_sound),
        cmocka_unit_test(a_note_starts_a_fixed_time_after_its_frame),
        cmocka_unit_test(a_stolen_voice_fades_out_without_a_click),
        cmocka_unit_test(a_released_voice_is_stolen_before_a_held_one),
        cmocka_unit_test(all_256_voices_sound_in_under_64_mb),
        cmocka_unit_test(no_change_to_a_ringing_string_clicks),
        cmocka_unit_test(a_jump_of_two_octaves_neither_clicks_nor_swells),
        cmocka_unit_test(a_note_finishes_on_its_own_instrument_after_a_preset_change),
        cmocka_unit_test(a_ringing_note_follows_a_new_tone_filter_and_its_undoing),
        cmocka_unit_test(many_preset_changes_under_ringing_notes_do_not_click),
        cmocka_unit_test(a_held_note_ends_by_itself_with_no_denormal_on_the_way),
        cmocka_unit_test(a_non_finite_table_neither_reaches_the_output_nor_stays),
        cmocka_unit_test(each_string_has_its_own_output_and_they_add_up),
        cmocka_unit_test(the_engine_call_never_allocates),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

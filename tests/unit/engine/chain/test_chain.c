/* The chain as a whole: its plotted curves, its changes and its silence. */
#include <string.h>

#include "engine/base/random.h"
#include "engine/dsp/effects/chain_response.h"
#include "tests/support/measure.h"
#include "tests/support/testing.h"
#include "tests/unit/engine/chain/chain_rig.h"

/* A change made within one frame gives -10 to -30 dB. */
#define CLICK_LIMIT_DB (-60)

#define BODY                                                                                       \
    "body.mode.1.frequency=105 body.mode.1.strength=18 body.mode.2.frequency=205 "                 \
    "body.mode.2.bandwidth=14 body.mode.2.pan=0.6 body.mode.2.phase=-70 "                          \
    "morph.mode.1.frequency=140 morph.mode.2.frequency=260 morph.mode.3.frequency=420 "            \
    "body.loop.1.frequency=170 body.loop.1.decay=0.3 body.loop.1.pan=-0.4 "

#define EVERYTHING BODY "phaser.type=notch phaser.sweep=0.5 room.mix=0.3 "

TEST(the_default_values_change_nothing)
{
    ChainRig *rig = chain_rig_create(48000, "");
    chain_rig_run(rig, chain_noise, 0.05);
    for (size_t frame = 0; frame < rig->left.length; frame++) {
        const double input = (float)chain_noise(frame, 48000);
        assert_true(rig->left.samples[frame] == input && rig->right.samples[frame] == input);
    }
    chain_rig_destroy(rig);
}

static double late_impulse(size_t frame, double rate_hz)
{
    return frame == (size_t)(0.5 * rate_hz);
}

/* A faint sound that keeps the chain awake, and then an impulse. */
static double hum_and_late_impulse(size_t frame, double rate_hz)
{
    return late_impulse(frame, rate_hz) + (frame < (size_t)(0.46 * rate_hz) ? 2e-6 : 0);
}

static void assert_curve_is_measured(const ChainRig *rig)
{
    const size_t start = (size_t)(0.5 * rig->rate_hz);
    Signal left = signal_slice(&rig->left, start, rig->left.length - start);
    Signal right = signal_slice(&rig->right, start, rig->left.length - start);
    ChainResponse *curve =
        chain_response_create(&rig->values, &rig->tone, chain_motion(rig->chain), rig->rate_hz);
    for (int step = 0; step < 56; step++) {
        const double hz = 33 * exp2(step / 6.0);
        const StereoGain plotted = chain_response_whole(curve, hz);
        /* 0.01 dB, and 0.07 degrees. */
        assert_below(cabs(spectrum_at(&left, hz) / plotted.left - 1), 0.0012);
        assert_below(cabs(spectrum_at(&right, hz) / plotted.right - 1), 0.0012);
    }
    chain_response_destroy(curve);
    signal_free(&left);
    signal_free(&right);
}

TEST(plotted_curves_are_the_measured_output_after_any_glide)
{
    static const char *const changes[] = {
        "body.size=0.8 body.mode.1.mute=on body.loop.2.harmonics=odd body.loop.2.decay=0.2",
        "body.morph=0.4 body.movement=3 phaser.type=classic phaser.stages=7 phaser.feedback=-0.5",
        "body.modes=1 phaser.type=notch phaser.feedback=0.4 phaser.notch.2.width=90",
    };
    for (size_t index = 0; index < 3 * COUNT_OF(changes); index += test_stride()) {
        ChainRig *rig = chain_rig_create(CHAIN_RATES_HZ[index % 3], BODY
                                         "phaser.depth=0.9 phaser.rate=3 body.movement_rate=2");
        rig->tone = (ToneTuning){1, {{0.3, 0.1, 0.05, -0.8, 0.25}}};
        chain_rig_run(rig, hum_and_late_impulse, 0.1);
        chain_rig_set(rig, changes[index / 3]);
        chain_rig_set(rig, "phaser.rate=0 body.movement_rate=0");
        chain_rig_run(rig, hum_and_late_impulse, 1.1);
        assert_curve_is_measured(rig);
        chain_rig_destroy(rig);
    }
}

/* Treble that the chord does not have, against the output's peak. */
static double click_db(const ChainRig *rig)
{
    const double length_s = (double)rig->left.length / rig->rate_hz - 0.22;
    return measure_click_db(&rig->left, 4000, 0.2, length_s) -
           gain_to_db(measure_peak(&rig->left, 0.2, length_s));
}

TEST(no_jump_of_a_value_clicks)
{
    static const char *const jumps[][2] = {
        {"output.gain=-60", "output.gain=20"},
        {"body.modes=0", "body.modes=64"},
        {"body.size=4", "body.size=0.25"},
        {"body.morph=0", "body.morph=1"},
        {"body.morph=0.5 morph.modes=0", "morph.modes=3"},
        {"body.movement=0 body.movement_rate=10", "body.movement=12"},
        {"body.mode.1.frequency=10", "body.mode.1.frequency=1000"},
        {"body.mode.1.bandwidth=0.1", "body.mode.1.bandwidth=4000"},
        {"body.mode.2.strength=-80", "body.mode.2.strength=60"},
        {"body.mode.2.phase=0", "body.mode.2.phase=180"},
        {"body.mode.2.pan=-1", "body.mode.2.pan=1"},
        {"body.mode.1.mute=off", "body.mode.1.mute=on"},
        {"body.loops=0 body.loop.1.frequency=20", "body.loops=4"},
        {"body.loop.1.frequency=20", "body.loop.1.frequency=1000"},
        {"body.loop.1.harmonics=all", "body.loop.1.harmonics=odd"},
        {"body.loop.1.decay=0.01", "body.loop.1.decay=20"},
        {"body.loop.1.strength=-60", "body.loop.1.strength=40"},
        {"phaser.type=off", "phaser.type=classic"},
        {"phaser.type=classic", "phaser.type=notch"},
        {"phaser.type=classic phaser.stages=2", "phaser.stages=11"},
        {"phaser.type=classic phaser.frequency=20", "phaser.frequency=10000"},
        {"phaser.type=classic phaser.feedback=-0.95", "phaser.feedback=0.95"},
        {"phaser.type=classic phaser.sweep=0 phaser.rate=5", "phaser.sweep=6"},
        {"phaser.type=classic phaser.depth=0", "phaser.depth=1"},
        {"phaser.type=notch phaser.width=0.01", "phaser.width=2"},
        {"phaser.type=notch phaser.scale=exponential", "phaser.scale=critical-band"},
        {"phaser.type=notch phaser.notch.1.frequency=100", "phaser.notch.1.frequency=1500"},
        {"room.mix=0", "room.mix=1"},
        {"room.mix=1 room.size=3", "room.size=24"},
        {"room.mix=1 room.decay=0.1", "room.decay=10"},
        {"room.mix=1 room.damping=500", "room.damping=20000"},
    };
    for (size_t index = 0; index < COUNT_OF(jumps); index += test_stride()) {
        ChainRig *rig = chain_rig_create(CHAIN_RATES_HZ[index % 3], BODY);
        for (size_t turn = 0; turn < 3; turn++) {
            chain_rig_set(rig, jumps[index][turn % 2]);
            chain_rig_run(rig, chain_chord, 0.25);
        }
        if (!(click_db(rig) < CLICK_LIMIT_DB)) {
            fail_msg("%s: a click of %.1f dB", jumps[index][1], click_db(rig));
        }
        chain_rig_destroy(rig);
    }
}

static ToneTuning resonance(double frequency_hz, double radius)
{
    const double a1 = -2 * radius * cos(TWO_PI * frequency_hz / 48000), a2 = radius * radius;
    return (ToneTuning){1, {{1 + a1 + a2, 0, 0, a1, a2}}};
}

TEST(the_tone_filter_changes_without_a_click_and_ends_as_if_loaded)
{
    const ToneTuning tones[] = {
        resonance(250, 0.99), {0}, resonance(6000, 0.999), {1, {{.b0 = -3}}}, resonance(120, 0.98)};
    /* Far apart, and within one another's fades. */
    for (int is_hasty = 0; is_hasty < 2; is_hasty++) {
        ChainRig *rig = chain_rig_create(48000, ""), *loaded = chain_rig_create(48000, "");
        chain_rig_run(rig, chain_chord, 0.25);
        for (size_t i = 0; i < COUNT_OF(tones); i++) {
            chain_set_tone(rig->chain, &tones[i]);
            chain_rig_run(rig, chain_chord, is_hasty ? 0.005 : 0.1);
        }
        chain_rig_run(rig, chain_chord, 0.2);
        assert_below(click_db(rig), CLICK_LIMIT_DB);

        loaded->tone = tones[COUNT_OF(tones) - 1];
        chain_set_tone(rig->chain, &loaded->tone); /* The same again is no change. */
        chain_rig_run(rig, chain_chord, 0.01);
        chain_rig_run(loaded, chain_chord, (double)rig->left.length / 48000);
        for (size_t n = rig->left.length - 960; n < rig->left.length; n++) {
            assert_near(rig->left.samples[n], loaded->left.samples[n], 1e-6);
        }
        chain_rig_destroy(rig);
        chain_rig_destroy(loaded);
    }
}

TEST(a_mode_dragged_onto_another_adds_to_it_and_no_more)
{
    ChainRig *rig = chain_rig_create(48000, "body.mode.1.frequency=201 body.mode.1.strength=20 "
                                            "body.mode.2.strength=20");
    chain_rig_run(rig, chain_chord, 0.2);
    Random random = {1};
    for (int move = 0; move < 100; move++) { /* A mouse that leaps every 4 ms. */
        const double hz = move % 3 ? 201 * exp2(2 * random_signed(&random)) : 201;
        chain_rig_set_param(rig, param_of_mode(1, MODE_FREQUENCY), hz);
        chain_rig_run(rig, chain_chord, 0.004);
    }
    chain_rig_run(rig, chain_chord, 0.6);
    assert_below(click_db(rig), CLICK_LIMIT_DB);
    assert_below(measure_peak(&rig->left, 0, 1.2), 2.6);
    assert_near(measure_partial(&rig->left, 201, 1, 0.2).amplitude, 0.1 * (1 + 10 + 10), 0.01);
    chain_rig_destroy(rig);
}

/* Strengths stay at 0 dB, so that a bound on the output means something. */
static bool may_be_thrown(ParamId id)
{
    const bool is_single = id >= PARAM_BODY_MODES && id <= PARAM_ROOM_DAMPING;
    const bool is_field = id >= PARAM_FIRST_MODE && id < PARAM_FIRST_COURSE;
    return (is_single || is_field) && !param_has_unit(param_info(id), "dB"); /* No plain gains. */
}

TEST(any_storm_of_changes_stays_bounded_and_then_dies_away)
{
    static const double rates_hz[] = {8000, 44100, 96000, 384000};
    for (size_t rate = 0; rate < COUNT_OF(rates_hz); rate += test_stride()) {
        ChainRig *rig = chain_rig_create(rates_hz[rate], EVERYTHING);
        Random random = {rate};
        for (int storm = 0; storm < 60; storm++) {
            for (ParamId id = 0; id < PARAM_COUNT; id++) {
                if (may_be_thrown(id) && random_unit(&random) < 0.3) {
                    const double position = 0.5 + random_signed(&random); /* Often at an end. */
                    chain_rig_set_param(rig, id, param_from_position(id, position));
                }
            }
            chain_rig_run(rig, chain_noise, 0.03 * random_unit(&random));
        }
        const double length_s = (double)rig->left.length / rig->rate_hz;
        assert_below(measure_peak(&rig->left, 0, length_s), 200);
        chain_rig_set(rig, "body.modes=0 morph.modes=0 body.loops=0 phaser.type=off room.mix=0");
        chain_rig_run(rig, chain_impulse, 0.4);
        assert_false(rig->is_ringing);
        chain_rig_destroy(rig);
    }
}

static double broken_input(size_t frame, double rate_hz)
{
    return frame == 1000 ? NAN : frame == 2000 ? INFINITY : chain_chord(frame, rate_hz);
}

TEST(a_non_finite_sample_neither_leaves_nor_stays)
{
    ChainRig *rig = chain_rig_create(48000, EVERYTHING);
    rig->tone = (ToneTuning){1, {{0.3, 0.1, 0.05, -0.8, 0.25}}};
    chain_rig_run(rig, broken_input, 0.4);
    assert_below(measure_peak(&rig->left, 0, 0.4), 10);
    assert_above(measure_peak(&rig->left, 0.3, 0.1), 0.05);
    chain_rig_destroy(rig);
}

TEST(it_rings_out_sleeps_and_starts_afresh)
{
    ChainRig *rig = chain_rig_create(48000, EVERYTHING "phaser.sweep=0");
    chain_rig_run(rig, chain_impulse, 0.4);
    assert_true(rig->is_ringing);
    Signal first = signal_copy(&rig->left);
    chain_rig_run(rig, chain_impulse, 1.5);
    assert_false(rig->is_ringing);

    chain_rig_run(rig, chain_noise, 0.2);
    chain_start(rig->chain, &rig->values, &rig->tone);
    rig->left.length = rig->right.length = 0;
    chain_rig_run(rig, chain_impulse, 0.4);
    assert_memory_equal(rig->left.samples, first.samples, first.length * sizeof(double));
    signal_free(&first);
    chain_rig_destroy(rig);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_default_values_change_nothing),
        cmocka_unit_test(plotted_curves_are_the_measured_output_after_any_glide),
        cmocka_unit_test(no_jump_of_a_value_clicks),
        cmocka_unit_test(the_tone_filter_changes_without_a_click_and_ends_as_if_loaded),
        cmocka_unit_test(a_mode_dragged_onto_another_adds_to_it_and_no_more),
        cmocka_unit_test(any_storm_of_changes_stays_bounded_and_then_dies_away),
        cmocka_unit_test(a_non_finite_sample_neither_leaves_nor_stays),
        cmocka_unit_test(it_rings_out_sleeps_and_starts_afresh),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

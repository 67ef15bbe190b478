/* Both phasers. */
#include <stdio.h>

#include "engine/dsp/effects/chain_response.h"
#include "tests/support/measure.h"
#include "tests/support/testing.h"
#include "tests/unit/engine/chain/chain_rig.h"

#define CHAPTER_PHASER                                                                             \
    "phaser.type=classic phaser.stages=4 phaser.frequency=100 phaser.spacing=2 phaser.sweep=0 "

/* The lowest point of a response within 3 % of `near_hz`. */
static double notch_hz(const Signal *response, double near_hz)
{
    double low = 0.97 * near_hz;
    double high = 1.03 * near_hz;
    while (high - low > 1e-7 * near_hz) {
        const double first = lerp(low, high, 0.45);
        const double second = lerp(low, high, 0.55);
        if (cabs(spectrum_at(response, first)) < cabs(spectrum_at(response, second))) {
            high = second;
        } else {
            low = first;
        }
    }
    return low;
}

static ChainRig *impulse_response(double rate_hz, const char *settings)
{
    ChainRig *rig = chain_rig_create(rate_hz, settings);
    chain_rig_run(rig, chain_impulse, 0.3);
    return rig;
}

static void assert_notch(const ChainRig *rig, double expected_hz)
{
    assert_near(notch_hz(&rig->left, expected_hz) / expected_hz, 1, 2e-5);
    assert_below(gain_to_db(cabs(spectrum_at(&rig->left, expected_hz))), -70);
    assert_below(gain_to_db(cabs(spectrum_at(&rig->right, expected_hz))), -70);
}

TEST(classic_notches_are_the_chapters)
{
    /* The roots of sum(atan(tan(pi f / rate) / tan(pi break / rate))) = pi/2 and 3 pi/2, by SciPy's
     * brentq. */
    static const double rates_and_notches_hz[][3] = {{20000, 96.335, 828.575},
                                                     {44100, 96.273, 830.581},
                                                     {48000, 96.271, 830.662},
                                                     {96000, 96.261, 830.994}};
    for (size_t index = 0; index < COUNT_OF(rates_and_notches_hz); index++) {
        const double *row = rates_and_notches_hz[index];
        ChainRig *rig = impulse_response(row[0], CHAPTER_PHASER);
        ChainResponse *curve = chain_response_create(&rig->values, NULL, (ChainMotion){0}, row[0]);
        Notch notches[MAX_NOTCHES];
        assert_int_equal(chain_response_notches(curve, notches), 2);
        for (size_t notch = 0; notch < 2; notch++) {
            assert_notch(rig, row[1 + notch]);
            assert_near(notches[notch].frequency_hz, row[1 + notch], 0.001);
        }
        chain_response_destroy(curve);
        chain_rig_destroy(rig);
    }
}

TEST(feedback_leaves_the_notches_in_place_and_the_peaks_at_unity)
{
    ChainRig *rig = impulse_response(48000, CHAPTER_PHASER "phaser.feedback=0.6");
    assert_notch(rig, 96.271);
    assert_notch(rig, 830.662);
    assert_near(cabs(spectrum_at(&rig->left, sqrt(100 * 800))), 1, 0.001);
    assert_below(cabs(spectrum_at(&rig->left, 200)), 0.5); /* 0.86 without feedback */
    chain_rig_destroy(rig);
}

TEST(depth_sets_the_floor_of_a_notch)
{
    ChainRig *rig = impulse_response(48000, CHAPTER_PHASER "phaser.depth=0.5");
    assert_near(cabs(spectrum_at(&rig->left, 830.662)), (1 - 0.5) / (1 + 0.5), 1e-4);
    assert_near(cabs(spectrum_at(&rig->left, 0)), 1, 1e-4);
    chain_rig_destroy(rig);
}

TEST(each_notch_lies_at_its_own_frequency_however_wide_its_neighbours)
{
    for (size_t rate = 0; rate < COUNT_OF(CHAIN_RATES_HZ); rate++) {
        ChainRig *rig = impulse_response(
            CHAIN_RATES_HZ[rate],
            "phaser.type=notch phaser.stages=8 phaser.frequency=300 phaser.spacing=1.7 "
            "phaser.sweep=0 phaser.width=0.6 phaser.notch.3.frequency=1000");
        for (int index = 0; index < MAX_NOTCHES; index++) {
            assert_notch(rig, index == 2 ? 1000 : 300 * pow(1.7, index));
        }
        chain_rig_destroy(rig);
    }
}

TEST(a_notch_is_as_wide_as_set)
{
    ChainRig *rig = impulse_response(44100, "phaser.type=notch phaser.stages=1 phaser.sweep=0 "
                                            "phaser.frequency=5000 phaser.notch.1.width=100");
    assert_near(gain_to_db(cabs(spectrum_at(&rig->left, 4950))), -3.01, 0.05);
    assert_near(gain_to_db(cabs(spectrum_at(&rig->left, 5050))), -3.01, 0.05);
    chain_rig_destroy(rig);
}

TEST(critical_band_spacing_takes_equal_steps_in_bark)
{
    ChainRig *rig = impulse_response(48000, "phaser.type=notch phaser.stages=8 phaser.sweep=0 "
                                            "phaser.frequency=200 phaser.scale=critical-band");
    /* Zwicker's edges of every second critical band. */
    static const double edges_hz[] = {200, 400, 630, 920, 1270, 1720, 2320, 3150};
    ChainResponse *curve = chain_response_create(&rig->values, NULL, (ChainMotion){0}, 48000);
    Notch notches[MAX_NOTCHES];
    assert_int_equal(chain_response_notches(curve, notches), COUNT_OF(edges_hz));
    for (size_t index = 0; index < COUNT_OF(edges_hz); index++) {
        assert_near(notches[index].frequency_hz / edges_hz[index], 1, 0.06);
        assert_notch(rig, notches[index].frequency_hz);
    }
    chain_response_destroy(curve);
    chain_rig_destroy(rig);
}

static double sine_at_2_khz(size_t frame, double rate_hz)
{
    return sin(TWO_PI * 2000 * (double)frame / rate_hz);
}

TEST(the_sweep_spans_its_octaves_and_the_right_runs_ahead)
{
    ChainRig *rig =
        chain_rig_create(48000, "phaser.type=notch phaser.stages=1 phaser.frequency=1000 "
                                "phaser.sweep=2 phaser.rate=1 phaser.stereo=180");
    chain_rig_run(rig, sine_at_2_khz, 1);
    assert_below(measure_peak(&rig->left, 0.248, 0.004), 0.01);
    assert_above(measure_peak(&rig->right, 0.248, 0.004), 0.95);
    assert_above(measure_peak(&rig->left, 0.748, 0.004), 0.95);
    assert_below(measure_peak(&rig->right, 0.748, 0.004), 0.01);
    chain_rig_destroy(rig);
}

TEST(no_sweep_gains_energy)
{
    for (int variant = 0; variant < 24; variant += test_stride()) {
        char settings[256];
        snprintf(settings, sizeof settings,
                 "phaser.type=%s phaser.stages=%d phaser.sweep=6 phaser.rate=50 phaser.spacing=1.3 "
                 "phaser.feedback=%g phaser.frequency=%d",
                 variant & 1 ? "classic" : "notch", variant & 1 ? 12 : MAX_NOTCHES,
                 variant & 2 ? 0.95 : -0.95, variant & 4 ? 20 : 3000);
        ChainRig *rig = chain_rig_create(CHAIN_RATES_HZ[variant / 8], settings);
        chain_rig_run(rig, chain_noise, 0.5);
        double input_energy = 0;
        for (size_t frame = 0; frame < rig->left.length; frame++) {
            input_energy += pow(chain_noise(frame, rig->rate_hz), 2);
        }
        assert_below(signal_energy(&rig->left), input_energy);
        assert_below(signal_energy(&rig->right), input_energy);
        chain_rig_destroy(rig);
    }
}

TEST(notches_that_nearly_meet_do_not_ring_for_ever)
{
    ChainRig *rig = chain_rig_create(48000, "phaser.type=notch phaser.stages=2 phaser.sweep=0 "
                                            "phaser.frequency=1995 phaser.notch.2.frequency=2005");
    chain_rig_run(rig, sine_at_2_khz, 1);
    chain_rig_run(rig, chain_impulse, 3.5);
    assert_false(rig->is_ringing);
    chain_rig_destroy(rig);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(classic_notches_are_the_chapters),
        cmocka_unit_test(feedback_leaves_the_notches_in_place_and_the_peaks_at_unity),
        cmocka_unit_test(depth_sets_the_floor_of_a_notch),
        cmocka_unit_test(each_notch_lies_at_its_own_frequency_however_wide_its_neighbours),
        cmocka_unit_test(a_notch_is_as_wide_as_set),
        cmocka_unit_test(critical_band_spacing_takes_equal_steps_in_bark),
        cmocka_unit_test(the_sweep_spans_its_octaves_and_the_right_runs_ahead),
        cmocka_unit_test(no_sweep_gains_energy),
        cmocka_unit_test(notches_that_nearly_meet_do_not_ring_for_ever),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

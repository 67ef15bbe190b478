/* Digitizing and modal expansion. The oracle is SciPy 1.10, after
 *     from scipy.signal import *; b = [0.5, 1]; a = [1, 0.9, 1.3, 0.5] */
#include <string.h>

#include "engine/base/units.h"
#include "engine/fitting/filters/digitize.h"
#include "engine/fitting/filters/modal_expansion.h"
#include "engine/fitting/filters/pickup.h"
#include "engine/fitting/filters/sections.h"
#include "tests/support/testing.h"

#define NUMBERS(...) ((const double[]){__VA_ARGS__})

static const double ORACLE_TOLERANCE = 1e-10;

static Error error;

static ZeroPole analog(const double *b, size_t b_order, const double *a, size_t a_order)
{
    ZeroPole system;
    assert_true(zero_pole_from_coefficients(b, b_order, a, a_order, &system));
    return system;
}

static ZeroPole third_order(void)
{
    return analog(NUMBERS(0.5, 1), 1, NUMBERS(1, 0.9, 1.3, 0.5), 3);
}

static Design digitized(ZeroPole system, DigitizeMethod method, double rate_hz, double exact_hz)
{
    Design design;
    assert_true(
        digitize(&system, &(DigitizeRequest){method, rate_hz, exact_hz, -1, -1}, &design, &error));
    return design;
}

static void assert_coefficients(Design design, const double b[4], const double a[4])
{
    double own_b[MAX_ROOTS + 1] = {0}, own_a[MAX_ROOTS + 1] = {0};
    zero_pole_to_coefficients(&design.filter, own_b, own_a);
    for (size_t i = 0; i <= MAX_ROOTS; i++) {
        assert_near(own_b[i], i < 4 ? b[i] : 0, ORACLE_TOLERANCE);
        assert_near(own_a[i], i < 4 ? a[i] : 0, ORACLE_TOLERANCE);
    }
}

TEST(bilinear_agrees_with_scipy)
{
    /* cont2discrete((b, a), 1/4, 'bilinear') */
    assert_coefficients(
        digitized(third_order(), DIGITIZE_BILINEAR, 4, -1),
        NUMBERS(0.008613264427218, 0.01205857019811, -0.001722652885448, -0.005167958656328),
        NUMBERS(1, -2.724720068906, 2.531438415159, -0.7998277347115));
    /* bilinear(b, a, pi / tan(pi / 4)), which is exact at 1 Hz */
    assert_coefficients(
        digitized(third_order(), DIGITIZE_BILINEAR, 4, 1),
        NUMBERS(0.01417145531023, 0.02101493630683, -0.0004844933170494, -0.007327974313642),
        NUMBERS(1, -2.634784923875, 2.401897324784, -0.7534254389158));
    /* A zero at twice the rate becomes a delay: (s - 8) / (s + 8) is -1/z. */
    assert_coefficients(
        digitized(analog(NUMBERS(1, -8), 1, NUMBERS(1, 8), 1), DIGITIZE_BILINEAR, 4, -1),
        NUMBERS(0, -1, 0, 0), NUMBERS(1, 0, 0, 0));
}

TEST(finite_difference_agrees_with_scipy)
{
    /* cont2discrete((b, a), 1/4, 'backward_diff') */
    assert_coefficients(digitized(third_order(), DIGITIZE_FINITE_DIFFERENCE, 4, -1),
                        NUMBERS(0.03567181926278, -0.02378121284185, 0, 0),
                        NUMBERS(1, -2.68727705113, 2.454221165279, -0.7609988109394));
}

TEST(impulse_invariance_agrees_with_scipy_and_octave)
{
    /* cont2discrete((b, a), 1/4, 'impulse'), and Octave's impinvar(b, a, 4) */
    assert_coefficients(digitized(third_order(), DIGITIZE_IMPULSE_INVARIANT, 4, -1),
                        NUMBERS(0, 0.03480639662282, -0.02092704158554, 0),
                        NUMBERS(1, -2.722644393981, 2.528109359722, -0.7985162187594));
    /* A triple pole: cont2discrete(([1, 2], [1, 3, 3, 1]), 1/4, 'impulse') */
    assert_coefficients(digitized(analog(NUMBERS(1, 2), 1, NUMBERS(1, 3, 3, 1), 3),
                                  DIGITIZE_IMPULSE_INVARIANT, 4, -1),
                        NUMBERS(0, 0.05475943005971, -0.03316964545303, 0),
                        NUMBERS(1, -2.336402349214, 1.819591979138, -0.472366552741));
    /* A direct path: (s + 3) / (s + 1) is 1 + 2 / (s + 1). */
    assert_coefficients(
        digitized(analog(NUMBERS(1, 3), 1, NUMBERS(1, 1), 1), DIGITIZE_IMPULSE_INVARIANT, 4, -1),
        NUMBERS(1.5, -exp(-0.25), 0, 0), NUMBERS(1, -exp(-0.25), 0, 0));
}

TEST(sampling_gives_the_impulse_response_and_fades_it_out)
{
    /* impulse((b, a), T=arange(6) / 4)[1] / 4 */
    static const double EXPECTED[] = {
        0, 0.03480639662282, 0.07383839905425, 0.1130413261652, 0.1488932574359, 0.1785637171577};
    const ZeroPole system = third_order();
    Design design;
    assert_true(
        digitize(&system, &(DigitizeRequest){DIGITIZE_SAMPLED, 4, -1, 16, -1}, &design, &error));
    assert_int_equal(design.taps.length, 16);
    for (size_t n = 0; n < COUNT_OF(EXPECTED); n++) {
        assert_near(design.taps.samples[n], EXPECTED[n], ORACLE_TOLERANCE);
    }
    assert_near(design.taps.samples[15], 0, 0.003);
    signal_free(&design.taps);

    design = digitized(system, DIGITIZE_SAMPLED, 4, -1);
    const Design endless = digitized(system, DIGITIZE_IMPULSE_INVARIANT, 4, -1);
    assert_near(design.deviation.rms_db, endless.deviation.rms_db, 0.001);
    signal_free(&design.taps);
}

TEST(matched_z_maps_every_root_and_matches_the_gain)
{
    const Design design = digitized(third_order(), DIGITIZE_MATCHED_Z, 4, -1);
    const double gain =
        2 * (1 - 2.722644393981 + 2.528109359722 - 0.7985162187594) / (1 - exp(-0.5));
    assert_coefficients(design, NUMBERS(gain, -gain * exp(-0.5), 0, 0),
                        NUMBERS(1, -2.722644393981, 2.528109359722, -0.7985162187594));

    /* A band-pass has no gain at 0 Hz to match. */
    const ZeroPole band = analog(NUMBERS(600, 0), 1, NUMBERS(1, 600, 4e7), 2);
    const Design at_peak = digitized(band, DIGITIZE_MATCHED_Z, 48000, -1);
    assert_near(cabs(design_response(&at_peak, sqrt(4e7) / 48000)), 1, 1e-4);
    const Design told = digitized(band, DIGITIZE_MATCHED_Z, 48000, 12000);
    assert_near(cabs(design_response(&told, M_PI_2) / analog_response(&band, 12000)), 1, 1e-12);
}

TEST(optimal_zeros_keep_the_mapped_poles_and_beat_the_other_mappings)
{
    const ZeroPole systems[] = {third_order(), analog(NUMBERS(1), 0, NUMBERS(1, 0.01), 1),
                                analog(NUMBERS(9), 0, NUMBERS(1, 0.6, 9), 2)};
    for (size_t i = 0; i < COUNT_OF(systems); i++) {
        const Design best = digitized(systems[i], DIGITIZE_PRONY, 4, -1);
        for (size_t k = 0; k < systems[i].poles.count; k++) {
            assert_below(cabs(roots_at(&best.filter.poles, cexp(-systems[i].poles.at[k] / 4))),
                         1e-12);
        }
        for (DigitizeMethod other = DIGITIZE_IMPULSE_INVARIANT; other < DIGITIZE_PRONY; other++) {
            assert_below(best.deviation.rms_db,
                         digitized(systems[i], other, 4, -1).deviation.rms_db / 2);
        }
    }
}

TEST(a_rising_system_is_refused_only_where_it_has_no_meaning)
{
    const ZeroPole rising = analog(NUMBERS(1, 0), 1, NUMBERS(1), 0);
    Design design;
    assert_false(
        digitize(&rising, &(DigitizeRequest){DIGITIZE_SAMPLED, 4, -1, -1, -1}, &design, &error));
    assert_non_null(strstr(error.message, "more zeros than poles"));
    assert_coefficients(digitized(rising, DIGITIZE_FINITE_DIFFERENCE, 4, -1), NUMBERS(4, -4, 0, 0),
                        NUMBERS(1, 0, 0, 0));
}

TEST(sixteen_bass_modes_survive_as_sections_but_not_as_coefficients)
{
    ZeroPole body = {.gain = 1};
    for (int mode = 1; mode <= 16; mode++) {
        roots_add(&body.poles, TWO_PI * (-3 + J * (60.0 * mode)));
        roots_add(&body.zeros, TWO_PI * (-9 + J * (60.0 * mode + 20)));
    }
    for (DigitizeMethod method = DIGITIZE_MATCHED_Z; method <= DIGITIZE_BILINEAR; method += 2) {
        const Design design = digitized(body, method, 96000, -1);
        assert_true(design.needs_sections);
        ToneTuning cascade = {0};
        cascade.section_count = sections_of(&design.filter, cascade.sections);
        assert_near(cabs(tone_response(&cascade, 120, 96000) / analog_response(&body, 120)), 1,
                    1e-3);
    }
    body.zeros.count -= 2;
    const Design sampled = digitized(body, DIGITIZE_IMPULSE_INVARIANT, 96000, -1);
    assert_near(cabs(design_response(&sampled, TWO_PI * 120 / 96000) / analog_response(&body, 120)),
                1, 1e-3);
}

TEST(both_expansions_agree_with_scipy)
{
    const ZeroPole system = third_order();
    const StateSpace states = state_space_of(&system);
    ModalExpansion ways[2];
    assert_true(expand_by_partial_fractions(&system, &ways[0], &error));
    assert_true(expand_by_diagonalizing(&states, &ways[1], &error));
    for (const ModalExpansion *way = ways; way < ways + 2; way++) {
        /* residue(b, a) */
        assert_int_equal(way->count, 2);
        assert_near(way->direct, 0, 0);
        assert_below(cabs(way->terms[0].pole + 0.4555679965505), ORACLE_TOLERANCE);
        assert_below(cabs(way->terms[0].residue - 0.7003564819239), ORACLE_TOLERANCE);
        assert_below(cabs(way->terms[1].pole - (-0.2222160017247 + J * 1.023792484424)),
                     ORACLE_TOLERANCE);
        assert_below(cabs(way->terms[1].residue - (-0.350178240962 - J * 0.3240058860753)),
                     ORACLE_TOLERANCE);
    }
}

TEST(repeated_poles_are_not_expanded)
{
    const ZeroPole systems[] = {analog(NUMBERS(1), 0, NUMBERS(1, 4, 6, 4, 1), 4),
                                analog(NUMBERS(1), 0, NUMBERS(1, 2, 201, 200, 10000), 4),
                                analog(NUMBERS(1), 0, NUMBERS(1, 0, 0), 2)};
    for (size_t i = 0; i < COUNT_OF(systems); i++) {
        const StateSpace states = state_space_of(&systems[i]);
        ModalExpansion expansion;
        assert_false(expand_by_partial_fractions(&systems[i], &expansion, &error));
        assert_non_null(strstr(error.message, "repeated"));
        assert_false(expand_by_diagonalizing(&states, &expansion, &error));
        assert_non_null(strstr(error.message, "repeated"));
    }
}

TEST(a_state_space_model_has_scipys_transfer_function)
{
    /* ss2tf(A, B, C, 0) is [13, 21.5] over [1, 3.5, 9, 12.75]. */
    StateSpace model = {3, {{-1, 2, 0.5}, {-3, -0.5, 1}, {0.2, 0.4, -2}}, {1, 2, 0}, {2, -1, 3}, 0};
    Design design = {0};
    assert_true(state_space_roots(&model, &design.filter));
    assert_coefficients(design, NUMBERS(13, 21.5, 0, 0), NUMBERS(1, 3.5, 9, 12.75));
    memset(model.b, 0, sizeof model.b);
    assert_false(state_space_roots(&model, &design.filter));
}

TEST(the_pickup_follows_ohms_law)
{
    const Pickup pickup = {2.4, 6000, 610e-12, 200e3, 30e3, 47e-9};
    ZeroPole system;
    assert_true(pickup_system(&pickup, &system));
    for (int hz = 50; hz < 20000; hz *= 3) {
        const double complex s = J * (TWO_PI * hz);
        const double complex load = 1 / (s * 610e-12 + 1 / 200e3 + 1 / (30e3 + 1 / (s * 47e-9)));
        assert_below(cabs(analog_response(&system, hz) - load / (load + 6000 + s * 2.4)), 1e-12);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(bilinear_agrees_with_scipy),
        cmocka_unit_test(finite_difference_agrees_with_scipy),
        cmocka_unit_test(impulse_invariance_agrees_with_scipy_and_octave),
        cmocka_unit_test(sampling_gives_the_impulse_response_and_fades_it_out),
        cmocka_unit_test(matched_z_maps_every_root_and_matches_the_gain),
        cmocka_unit_test(optimal_zeros_keep_the_mapped_poles_and_beat_the_other_mappings),
        cmocka_unit_test(a_rising_system_is_refused_only_where_it_has_no_meaning),
        cmocka_unit_test(sixteen_bass_modes_survive_as_sections_but_not_as_coefficients),
        cmocka_unit_test(both_expansions_agree_with_scipy),
        cmocka_unit_test(repeated_poles_are_not_expanded),
        cmocka_unit_test(a_state_space_model_has_scipys_transfer_function),
        cmocka_unit_test(the_pickup_follows_ohms_law),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

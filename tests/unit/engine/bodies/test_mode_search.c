#include <stdlib.h>

#include "engine/base/random.h"
#include "engine/fitting/body/mode_pairing.h"
#include "engine/fitting/body/noise_model.h"
#include "engine/fitting/body/short_table.h"
#include "engine/fitting/modes/mode_search.h"
#include "engine/fitting/modes/series_form.h"
#include "engine/fitting/signals/onset.h"
#include "tests/support/bodies.h"
#include "tests/support/measure.h"
#include "tests/support/rig.h"
#include "tests/support/testing.h"

static BodyModes find(const Signal *body, size_t count, SearchMethod method, bool linear_axis)
{
    BodyModes found;
    assert_true(
        modes_find(body, &(ModeSearch){count, method, .linear_axis = linear_axis}, NULL, &found));
    return found;
}

static void assert_found(const BodyModes *found, const KnownMode *known, size_t count,
                         double frequency_share, double bandwidth_share)
{
    for (size_t i = 0; i < count; i++) {
        const Resonance pole = nearest_pole(found, known[i].frequency_hz);
        assert_near(pole.frequency_hz / known[i].frequency_hz, 1, frequency_share);
        assert_near(pole.bandwidth_hz / known[i].bandwidth_hz, 1, bandwidth_share);
    }
}

TEST(known_modes_in_noise_are_found_and_no_others)
{
    static const double RATES_HZ[] = {22050, 44100, 48000, 96000};
    for (size_t i = 0; i < COUNT_OF(RATES_HZ); i += (size_t)test_stride()) {
        Signal body = body_of_modes(KNOWN_BODY, KNOWN_MODES, 0.7, RATES_HZ[i]);
        add_noise(&body, -50, i);
        const BodyModes found = find(&body, 32, SEARCH_AUTO, false);
        assert_int_equal(found.count, KNOWN_MODES);
        assert_found(&found, KNOWN_BODY, KNOWN_MODES, 0.001, 0.05);
        signal_free(&body);
    }
}

TEST(a_high_mode_that_dies_soon_is_found_beside_lasting_low_ones)
{
    static const KnownMode KNOWN[] = {{110, 3, 1}, {230, 6, 1}, {11000, 90, 0.3}};
    Signal body = body_of_modes(KNOWN, COUNT_OF(KNOWN), 0.4, 44100);
    add_noise(&body, -55, 1);
    const BodyModes found = find(&body, 8, SEARCH_AUTO, false);
    assert_found(&found, KNOWN, COUNT_OF(KNOWN), 0.001, 0.05);
    signal_free(&body);
}

TEST(every_method_measures_well_separated_modes)
{
    static const KnownMode KNOWN[] = {{110, 5, 1}, {370, 9, 0.8}, {900, 14, 0.8}};
    Signal body = body_of_modes(KNOWN, COUNT_OF(KNOWN), 0.6, 11025);
    add_noise(&body, -70, 2);
    for (int run = 0; run < 2 * SEARCH_METHODS; run += 2 * test_stride() - 1) {
        const BodyModes found = find(&body, COUNT_OF(KNOWN), (SearchMethod)(run / 2), run % 2);
        print_message("%s%s\n", SEARCH_METHOD_NAMES[run / 2], run % 2 ? ", not warped" : "");
        assert_found(&found, KNOWN, COUNT_OF(KNOWN), 0.005, 0.15);
    }
    signal_free(&body);
}

static bool cancel_late(void *context, double fraction, const char *stage)
{
    assert_non_null(stage);
    *(int *)context += fraction > 0.3;
    return fraction <= 0.3;
}

TEST(a_cancelled_search_stops_at_once)
{
    Signal body = dense_body(0.15, 22050, 1);
    int refusals = 0;
    BodyModes found;
    assert_false(
        modes_find(&body, &(ModeSearch){.count = 16}, &(Progress){cancel_late, &refusals}, &found));
    assert_int_equal(refusals, 1);
    signal_free(&body);
}

TEST(the_air_mode_has_the_reference_coefficients)
{
    BodyModes modes = {.count = 1, .at[0].pole = {104.98, 10}};
    Signal impulse = signal_silent(3, 22050);
    impulse.samples[0] = 1;
    const double radii[] = {0, 0.9};
    for (size_t i = 0; i < COUNT_OF(radii); i++) {
        /* The first terms of A(z) / A(z/r). */
        const double r = radii[i], a1 = -1.996259, a2 = 0.997155;
        series_isolate_by_radius(&modes, r, impulse.rate_hz);
        Signal filter = series_residual(&impulse, &modes);
        assert_near(filter.samples[1], a1 * (1 - r), 1e-6);
        assert_near(filter.samples[2], a2 * (1 - r * r) - a1 * a1 * r * (1 - r), 1e-6);
        signal_free(&filter);
    }
    signal_free(&impulse);
}

TEST(the_parallel_bank_undoes_the_series_inverse_filter)
{
    Signal body = dense_body(0.25, 22050, 2);
    const BodyModes found = find(&body, 12, SEARCH_AUTO, false);
    assert_int_equal(found.count, 12);
    Patch *patch = patch_create();
    const double gain = series_to_parallel(&found, body.rate_hz, &patch->values);
    Signal residual = series_residual(&body, &found);
    assert_below(energy_time_s(&residual, -30), 0.7 * energy_time_s(&body, -30));
    Signal scaled = signal_silent(residual.length, residual.rate_hz);
    add_signal(&scaled, &residual, 0, gain);
    Signal rebuilt = bank_filter(&patch->values, &scaled);
    assert_below(measure_error_db(&rebuilt, &body), -110);
    patch_destroy(patch);
    signal_free(&body);
    signal_free(&residual);
    signal_free(&scaled);
    signal_free(&rebuilt);
}

TEST(the_noise_model_has_a_bursts_level_and_decay)
{
    const double t60_s = 0.08, rate_hz = 48000;
    Signal burst = signal_silent((size_t)(0.2 * rate_hz), rate_hz);
    Random random = {3};
    for (size_t n = 0; n < burst.length; n++) {
        burst.samples[n] =
            random_bell(&random) * exp(-NEPERS_PER_T60 * (double)n / (t60_s * rate_hz));
    }
    const NoiseBurst model = noise_model_fit(&burst, 24);
    double level_db = 0, decay_s = 0, count = 0;
    for (size_t band = 12; band < model.band_count; band++) { /* Those with many bins of noise. */
        level_db += model.bands[band].level_db;
        decay_s += model.bands[band].t60_s;
        count++;
    }
    assert_near(level_db / count, power_to_db(signal_energy(&burst)), 1);
    assert_near(decay_s / count, t60_s, 0.1 * t60_s);
    signal_free(&burst);
}

TEST(a_morph_pairs_near_modes_and_fades_the_rest)
{
    Patch *first = patch_with("body.modes=3 body.mode.1.frequency=400 body.mode.2.frequency=100 "
                              "body.mode.3.frequency=200");
    Patch *second = patch_with("body.modes=3 body.mode.1.frequency=110 body.mode.2.frequency=380 "
                               "body.mode.3.frequency=3000");
    modes_pair_for_morph(&first->values, &second->values);
    const double expected[][4] = {
        {100, 0, 110, 0}, {200, 0, 200, 1}, {400, 0, 380, 0}, {3000, 1, 3000, 0}};
    const double *at = first->values.at;
    assert_int_equal(at[PARAM_MORPH_MODES], COUNT_OF(expected));
    for (size_t i = 0; i < COUNT_OF(expected); i++) {
        assert_near(at[param_of_mode(i, MODE_FREQUENCY)], expected[i][0], 1e-9);
        assert_near(at[param_of_mode(i, MODE_ABSENT)], expected[i][1], 1e-9);
        assert_near(at[param_of_morph_mode(i, MODE_FREQUENCY)], expected[i][2], 1e-9);
        assert_near(at[param_of_morph_mode(i, MODE_ABSENT)], expected[i][3], 1e-9);
    }
    patch_destroy(first);
    patch_destroy(second);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(known_modes_in_noise_are_found_and_no_others),
        cmocka_unit_test(a_high_mode_that_dies_soon_is_found_beside_lasting_low_ones),
        cmocka_unit_test(every_method_measures_well_separated_modes),
        cmocka_unit_test(a_cancelled_search_stops_at_once),
        cmocka_unit_test(the_air_mode_has_the_reference_coefficients),
        cmocka_unit_test(the_parallel_bank_undoes_the_series_inverse_filter),
        cmocka_unit_test(the_noise_model_has_a_bursts_level_and_decay),
        cmocka_unit_test(a_morph_pairs_near_modes_and_fades_the_rest),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

/* A designed filter in a patch: at any sample rate, and in the engine's output. */
#include <string.h>

#include "engine/base/random.h"
#include "engine/base/units.h"
#include "engine/dsp/body/mode.h"
#include "engine/fitting/curves/curve_to_tone.h"
#include "engine/fitting/filters/into_patch.h"
#include "engine/fitting/filters/pickup.h"
#include "engine/prepare/level.h"
#include "engine/prepare/tone_tuning.h"
#include "tests/support/measure.h"
#include "tests/support/rig.h"
#include "tests/support/testing.h"

static Error error;

static ZeroPole pickup(void)
{
    ZeroPole system;
    assert_true(pickup_system(&(Pickup){2.4, 6000, 610e-12, 200e3, 250e3, 47e-9}, &system));
    return system;
}

/* Peaks and dips from the bass to the very top, with real roots of both signs. */
static ZeroPole rugged_filter(void)
{
    ZeroPole filter = {.gain = 3};
    Random random = {5};
    for (int i = 0; i < 8; i++) {
        const double angle = 2.8 * pow(0.48, i);
        roots_add(&filter.poles, cexp(angle * (J - 0.02 - 0.1 * random_unit(&random))));
        roots_add(&filter.zeros, cexp(angle * (0.85 * J + 0.15 * random_signed(&random))));
    }
    roots_add(&filter.poles, -0.4);
    roots_add(&filter.zeros, 0.5);
    return filter;
}

static double tuned_db(const ToneTuning *tuning, double hz, double rate_hz)
{
    return gain_to_db(cabs(tone_response(tuning, hz, rate_hz)));
}

static double probe_hz(int probe, double top_hz)
{
    return 20 * pow(top_hz / 20, probe / 500.0);
}

TEST(a_circuit_sounds_the_same_at_every_rate)
{
    const ZeroPole system = pickup();
    const ToneShape shape = shape_of_analog(&system);
    const ToneFilter filter = shape_to_tone(&shape);
    for (size_t rate = 0; rate < COUNT_OF(TEST_RATES_HZ); rate++) {
        const ToneTuning tuning = tone_tune(&filter, TEST_RATES_HZ[rate]);
        assert_below(tuning.section_count, 3);
        for (int probe = 0; probe <= 500; probe++) {
            const double hz = probe_hz(probe, 20000);
            assert_near(tuned_db(&tuning, hz, TEST_RATES_HZ[rate]),
                        gain_to_db(cabs(analog_response(&system, hz))), 0.05);
        }
    }
}

TEST(a_fit_sounds_the_same_at_every_rate_and_stays_level_above_its_band)
{
    static const double FITTED_AT_HZ[] = {48000, 10000, 96000};
    const ZeroPole fit = rugged_filter();
    for (size_t i = 0; i < COUNT_OF(FITTED_AT_HZ); i++) {
        const ToneShape shape = shape_of_digital(&fit, FITTED_AT_HZ[i]);
        const ToneFilter filter = shape_to_tone(&shape);
        for (size_t rate = 0; rate < COUNT_OF(TEST_RATES_HZ); rate += test_stride()) {
            const ToneTuning tuning = tone_tune(&filter, TEST_RATES_HZ[rate]);
            for (int probe = 0; probe <= 500; probe++) {
                const double hz = probe_hz(probe, 20000),
                             angle = fmin(TWO_PI * hz / FITTED_AT_HZ[i], M_PI);
                assert_near(tuned_db(&tuning, hz, TEST_RATES_HZ[rate]),
                            gain_to_db(cabs(digital_response(&fit, angle))),
                            angle < 0.98 * M_PI ? 0.1 : 1);
            }
        }
    }
}

TEST(any_stored_roots_give_a_stable_finite_stage)
{
    Random random = {9};
    for (int round = 0; round < 24; round += test_stride()) {
        ToneFilter filter = {.limit_hz = round % 2 ? 4000 : 0, .reference_hz = 1000};
        for (ToneRoots *roots = &filter.zeros; roots;
             roots = roots == &filter.zeros ? &filter.poles : NULL) {
            roots->count = random_next(&random) % 7;
            for (size_t i = 0; i < roots->count; i++) {
                const double hz = random_next(&random) % 3 ? pow(10, 6 * random_unit(&random)) : 0;
                roots->at[i] = (ToneRoot){filter.limit_hz > 0 ? fmin(hz, filter.limit_hz) : hz,
                                          pow(10, 8 * random_unit(&random) - 2)};
            }
        }
        const ToneTuning tuning = tone_tune(&filter, 44100);
        for (const Biquad *section = tuning.sections;
             section < tuning.sections + tuning.section_count; section++) {
            assert_true(isfinite(section->b0 + section->b1 + section->b2));
            assert_true(section->a2 < 1 && fabs(section->a1) <= 1 + section->a2);
        }
    }
}

TEST(the_stage_falls_silent_and_forgets_a_bad_sample)
{
    const ToneFilter filter = {.poles = {{{60, 20}}, 1}, .reference_hz = 60};
    const ToneTuning tuning = tone_tune(&filter, 96000);
    ToneState memory = {0};
    Chunk chunk = {{1}};
    int chunks = 0;
    for (; tone_process(&memory, &tuning, &chunk, &chunk) && chunks < 3000; chunks++) {
        chunk = (Chunk){{0}};
    }
    assert_near(chunks * CHUNK_FRAMES / 96000.0, 0.22, 0.1);
    for (int more = 0; more < 50; more++) {
        tone_process(&memory, &tuning, &(Chunk){{0}}, &chunk);
        assert_near(chunk.at[0], 0, SILENCE);
    }
    tone_process(&memory, &tuning, &(Chunk){{NAN, INFINITY}}, &chunk);
    assert_false(tone_process(&memory, &tuning, &(Chunk){{0}}, &chunk));
    assert_near(chunk.at[CHUNK_FRAMES - 1], 0, 0);
}

static void measure_partials(Patch *patch, double rate_hz, double levels_db[5])
{
    Rig rig = rig_create(patch, rate_hz);
    rig_note(&rig, 0, 57, 40, 0);
    const Signal *sound = rig_play(&rig, 0.6);
    for (int i = 0; i < 5; i++) {
        levels_db[i] = gain_to_db(
            measure_partial(sound, 220 * pow(2.0, i) + (i > 1 ? 220 : 0), 0.3, 0.3).amplitude);
    }
    rig_destroy(&rig);
}

TEST(the_engine_plays_the_shape_as_tone_or_as_body)
{
    ZeroPole system = pickup();
    roots_add(&system.poles, TWO_PI * (-25 + J * 235));
    roots_add(&system.zeros, TWO_PI * (-60 + J * 300));
    const ToneShape shape = shape_of_analog(&system);
    for (size_t rate = 0; rate < COUNT_OF(TEST_RATES_HZ); rate += test_stride()) {
        double plain_db[5], shaped_db[5];
        measure_partials(patch_with("string.decay=60 output.gain=-20"), TEST_RATES_HZ[rate],
                         plain_db);
        for (PatchPart part = INTO_TONE; part <= INTO_BODY; part++) {
            Patch *patch = patch_with("string.decay=60 output.gain=-20");
            PatchChange change;
            assert_true(shape_into_patch(&shape, part, false, patch, &change, &error));
            assert_int_equal(change.mode_count, part == INTO_BODY ? 2 : 0);
            measure_partials(patch, TEST_RATES_HZ[rate], shaped_db);
            for (int i = 0; i < 5; i++) {
                const double hz = 220 * pow(2.0, i) + (i > 1 ? 220 : 0);
                assert_near(shaped_db[i] - plain_db[i],
                            gain_to_db(cabs(analog_response(&system, hz))), 0.1);
            }
        }
    }
}

TEST(a_fit_becomes_modes_that_hold_at_every_rate)
{
    const ZeroPole fit = rugged_filter();
    const ToneShape shape = shape_of_digital(&fit, 48000);
    Patch *patch = patch_create();
    PatchChange change;
    assert_true(shape_into_patch(&shape, INTO_BODY, false, patch, &change, &error));
    assert_int_equal(change.mode_count, 6);
    for (size_t rate = 0; rate < COUNT_OF(TEST_RATES_HZ); rate += test_stride()) {
        const ToneTuning tuning = tone_tune(&patch->tone, TEST_RATES_HZ[rate]);
        for (int probe = 0; probe <= 500; probe++) {
            const double hz = probe_hz(probe, 20000);
            double complex body = 1;
            for (size_t i = 0; i < change.mode_count; i++) {
                const Mode mode = mode_load(&patch->values, LIST_MODES, i);
                body += mode_response(&mode, hz, TEST_RATES_HZ[rate]);
            }
            assert_near(tuned_db(&tuning, hz, TEST_RATES_HZ[rate]) + gain_to_db(cabs(body)),
                        gain_to_db(cabs(digital_response(&fit, TWO_PI * hz / 48000))), 0.5);
        }
    }
    patch_destroy(patch);
}

TEST(real_and_repeated_poles_stay_in_the_tone_filter)
{
    ZeroPole system = {.gain = 1};
    roots_add(&system.poles, -900);
    ToneShape shape = shape_of_analog(&system);
    Patch *patch = patch_create();
    PatchChange change;
    assert_false(shape_into_patch(&shape, INTO_BODY, true, patch, &change, &error));
    assert_non_null(strstr(error.message, "no resonance"));
    assert_true(tone_filter_is_empty(&patch->tone));

    roots_add(&system.poles, -200 + J * 3000);
    roots_add(&system.poles, -200 + J * 3000);
    shape = shape_of_analog(&system);
    assert_true(shape_into_patch(&shape, INTO_BODY, true, patch, &change, &error));
    assert_int_equal(change.mode_count, 1);
    assert_below(change.worst_error_db, 0.1);
    patch_destroy(patch);
}

TEST(a_curve_in_decibels_of_sound_pressure_keeps_the_loudness)
{
    static const double PITCHES[] = {43, 55, 67};
    const Curve curve = {6, (double[]){50, 200, 600, 2000, 6000, 16000},
                         (double[]){70, 86, 90, 84, 75, 60}, NULL};
    Patch *patch = patch_create();
    const double before_lufs = patch_loudness_lufs(patch, PITCHES, COUNT_OF(PITCHES));
    double rms_error_db = 1;
    assert_true(curve_to_tone(&curve, patch, &rms_error_db, NULL, &error));
    assert_below(rms_error_db, 0.3);
    assert_near(patch_loudness_lufs(patch, PITCHES, COUNT_OF(PITCHES)), before_lufs, 3);
    const ToneTuning tuning = tone_tune(&patch->tone, 48000);
    assert_near(tuned_db(&tuning, 600, 48000) - tuned_db(&tuning, 6000, 48000), 15, 1);
    patch_destroy(patch);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_circuit_sounds_the_same_at_every_rate),
        cmocka_unit_test(a_fit_sounds_the_same_at_every_rate_and_stays_level_above_its_band),
        cmocka_unit_test(any_stored_roots_give_a_stable_finite_stage),
        cmocka_unit_test(the_stage_falls_silent_and_forgets_a_bad_sample),
        cmocka_unit_test(the_engine_plays_the_shape_as_tone_or_as_body),
        cmocka_unit_test(a_fit_becomes_modes_that_hold_at_every_rate),
        cmocka_unit_test(real_and_repeated_poles_stay_in_the_tone_filter),
        cmocka_unit_test(a_curve_in_decibels_of_sound_pressure_keeps_the_loudness),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

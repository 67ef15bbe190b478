#include <string.h>

#include "engine/fitting/signals/onset.h"
#include "engine/fitting/taps/tap_import.h"
#include "engine/numeric/fft.h"
#include "tests/support/bodies.h"
#include "tests/support/measure.h"
#include "tests/support/testing.h"

static const double RATE_HZ = 16000;

typedef struct {
    TapResponse response;
    Notices notices;
} Import;

static Signal clean_tap(void)
{
    return body_of_modes(KNOWN_BODY, KNOWN_MODES, 0.8, RATE_HZ);
}

static Signal silence(double length_s)
{
    return signal_silent((size_t)(length_s * RATE_HZ), RATE_HZ);
}

/* Frees the channels. */
static Import import(Signal *channels, size_t count, TapOptions options)
{
    Import result = {0};
    Error error = {{0}};
    if (!tap_import(channels, count, &options, &result.response, &result.notices, &error)) {
        fail_msg("%s", error.message);
    }
    for (size_t c = 0; c < count; c++) {
        signal_free(&channels[c]);
    }
    return result;
}

/* Against the clean tap's first half second, at the best delay and gain. Frees the response. */
static double error_db(Import *result)
{
    Signal clean = clean_tap();
    clean.length = (size_t)(0.5 * RATE_HZ);
    const Signal *whole = &result->response.whole;
    double best = 0;
    for (size_t delay = 0; delay < 100; delay++) {
        double product = 0;
        for (size_t n = 0; n < clean.length && n + delay < whole->length; n++) {
            product += clean.samples[n] * whole->samples[n + delay];
        }
        best = fmax(best, product * product /
                              (mean_power(whole, delay, clean.length) * (double)clean.length));
    }
    const double error = power_to_db(1 - best / signal_energy(&clean));
    signal_free(&clean);
    signal_free(&result->response.whole);
    return error;
}

static bool warns(const Import *result, const char *words)
{
    for (size_t i = 0; i < result->notices.count; i++) {
        if (strstr(result->notices.text[i], words)) {
            return true;
        }
    }
    return false;
}

TEST(a_clean_tap_comes_through_untouched)
{
    Signal tap = clean_tap(), original = clean_tap();
    Import result = import(&tap, 1, (TapOptions){0});
    assert_int_equal(result.response.whole.length, original.length);
    assert_memory_equal(result.response.whole.samples, original.samples,
                        original.length * sizeof(double));
    assert_int_equal(result.notices.count, 0);
    signal_free(&original);
    signal_free(&result.response.whole);
}

TEST(silence_offset_and_hum_are_taken_off)
{
    static const double MAINS_HZ[] = {50.13, 59.95};
    Signal tap = clean_tap();
    for (size_t i = 0; i < COUNT_OF(MAINS_HZ); i++) {
        Signal recording = silence(2.2);
        add_signal(&recording, &tap, 1.2, 1);
        add_noise(&recording, -70, i);
        for (size_t n = 0; n < recording.length; n++) {
            const double angle = TWO_PI * MAINS_HZ[i] * (double)n / RATE_HZ;
            recording.samples[n] +=
                0.2 + 0.03 * sin(angle) + 0.01 * sin(2 * angle + 1) + 0.01 * sin(5 * angle);
        }
        Import result = import(&recording, 1, (TapOptions){0});
        assert_near(result.response.hum_hz, MAINS_HZ[i], 0.01);
        assert_near(result.response.start_s + (double)result.response.onset / RATE_HZ, 1.2, 0.0005);
        assert_below(error_db(&result), -50);
    }
    signal_free(&tap);
}

static Signal several_taps(const double *gains, size_t count)
{
    Signal tap = clean_tap(), recording = silence(0.9 * (double)count + 0.3);
    for (size_t i = 0; i < count; i++) {
        add_signal(&recording, &tap, 0.2 + 0.9037 * (double)i, gains[i]);
    }
    signal_free(&tap);
    return recording;
}

TEST(four_taps_halve_the_noise)
{
    double errors_db[2];
    for (size_t run = 0; run < 2; run++) {
        const size_t count = run == 0 ? 1 : 4;
        Signal recording = several_taps((double[]){1, 1, 1, 1}, count);
        add_noise(&recording, -45, 5);
        Import result = import(&recording, 1, (TapOptions){0});
        assert_int_equal(result.response.taps, count);
        errors_db[run] = error_db(&result);
    }
    assert_near(errors_db[0] - errors_db[1], 6, 0.5);
}

TEST(a_clipped_tap_and_another_sound_are_left_out)
{
    Signal recording = several_taps((double[]){1, 4, 0.5, 0, 0.8}, 5);
    Signal door = body_of_modes(&(KnownMode){700, 15, 1}, 1, 0.5, RATE_HZ);
    add_signal(&recording, &door, 2.9, 1);
    add_noise(&recording, -70, 6);
    for (size_t n = 0; n < recording.length; n++) {
        recording.samples[n] = clamp(recording.samples[n], -1, 1);
    }
    Import result = import(&recording, 1, (TapOptions){0});
    assert_int_equal(result.response.taps, 3);
    assert_true(warns(&result, "clipped") && warns(&result, "unlike"));
    assert_below(error_db(&result), -45);
    signal_free(&door);
}

TEST(clipping_is_noticed_below_full_scale_too)
{
    Signal tap = clean_tap();
    for (size_t n = 0; n < tap.length; n++) {
        tap.samples[n] = clamp(tap.samples[n], -0.4, 0.4);
    }
    Import result = import(&tap, 1, (TapOptions){0});
    assert_true(result.response.clipped && warns(&result, "clipped"));
    signal_free(&result.response.whole);
}

TEST(a_hammers_force_is_recognized_and_divided_out)
{
    Signal tap = clean_tap();
    for (size_t force_channel = 0; force_channel < 2; force_channel++) {
        Signal channels[2] = {silence(2), silence(2)};
        for (size_t blow = 0; blow < 2; blow++) {
            Signal force = silence(0.02); /* A soft blow, and a bounce. */
            for (size_t n = 0; n < force.length; n++) {
                force.samples[n] = exp(-(double)n / (double)(5 + 3 * blow)) + 0.3 * (n == 200);
            }
            Signal answer = fft_convolve(&tap, &force);
            add_signal(&channels[force_channel], &force, 0.2 + 0.9 * (double)blow, 0.8);
            add_signal(&channels[1 - force_channel], &answer, 0.2 + 0.9 * (double)blow, 0.1);
            signal_free(&force);
            signal_free(&answer);
        }
        add_noise(&channels[0], -90, 7);
        add_noise(&channels[1], -90, 8);
        Import result = import(channels, 2, (TapOptions){0});
        assert_int_equal(result.response.force_channel, force_channel + 1);
        assert_int_equal(result.response.taps, 2);
        assert_below(third_octave_gap_db(&result.response.whole, &tap, 2500, true), 0.2);
        signal_free(&result.response.whole);
    }
    signal_free(&tap);
}

TEST(channels_that_would_cancel_are_not_mixed)
{
    Signal channels[3] = {silence(0.8), clean_tap(), silence(0.8)};
    add_signal(&channels[2], &channels[1], 0, -0.9);
    Import result = import(channels, 3, (TapOptions){0});
    assert_int_equal(result.response.channel, 2);
    assert_int_equal(result.response.force_channel, CHANNEL_NONE);
    assert_below(error_db(&result), -100);
}

TEST(an_accelerometer_and_a_displacement_sensor_give_the_velocity)
{
    Signal velocity = clean_tap();
    for (size_t n = 0; n < 16; n++) { /* No body starts with a jump. */
        velocity.samples[n] *= pow(sin(M_PI * (double)n / 32), 2);
    }
    for (Sensor sensor = SENSOR_ACCELEROMETER; sensor <= SENSOR_DISPLACEMENT; sensor++) {
        Signal sensed = silence(0.8);
        for (size_t n = 1; n < sensed.length; n++) {
            sensed.samples[n] = velocity.samples[n] + (sensor == SENSOR_ACCELEROMETER
                                                           ? -velocity.samples[n - 1]
                                                           : 0.9995 * sensed.samples[n - 1]);
        }
        assert_above(third_octave_gap_db(&sensed, &velocity, 1600, true), 10);
        Import result = import(&sensed, 1, (TapOptions){.sensor = sensor});
        assert_below(third_octave_gap_db(&result.response.whole, &velocity, 1600, true), 0.5);
        signal_free(&result.response.whole);
    }
    signal_free(&velocity);
}

TEST(what_holds_no_tap_is_refused_with_the_cause)
{
    static const struct {
        double offset, noise_db;
        TapOptions options;
        const char *cause;
    } CASES[] = {
        {0, -600, {0}, "is silent"},
        {0.3, -600, {0}, "is silent"},
        {0, -90, {0}, "faint noise"},
        {0, -20, {0}, "steady sound"},
        {0, -20, {.channel = 2}, "no channel 2"},
        {0, -20, {.force_channel = 1}, "a channel each"},
    };
    for (size_t i = 0; i < COUNT_OF(CASES); i++) {
        Signal recording = silence(1);
        add_noise(&recording, CASES[i].noise_db, i);
        for (size_t n = 0; n < recording.length; n++) {
            recording.samples[n] += CASES[i].offset;
        }
        Import result = {0};
        Error error;
        assert_false(tap_import(&recording, 1, &CASES[i].options, &result.response, &result.notices,
                                &error));
        assert_non_null(strstr(error.message, CASES[i].cause));
        signal_free(&recording);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_clean_tap_comes_through_untouched),
        cmocka_unit_test(silence_offset_and_hum_are_taken_off),
        cmocka_unit_test(four_taps_halve_the_noise),
        cmocka_unit_test(a_clipped_tap_and_another_sound_are_left_out),
        cmocka_unit_test(clipping_is_noticed_below_full_scale_too),
        cmocka_unit_test(a_hammers_force_is_recognized_and_divided_out),
        cmocka_unit_test(channels_that_would_cancel_are_not_mixed),
        cmocka_unit_test(an_accelerometer_and_a_displacement_sensor_give_the_velocity),
        cmocka_unit_test(what_holds_no_tap_is_refused_with_the_cause),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

/* Tuning, decay and stiffness, measured on the engine's output at each rate. */
#include "engine/base/random.h"
#include "engine/base/units.h"
#include "engine/dsp/string/loop_response.h"
#include "engine/numeric/complex_math.h"
#include "engine/numeric/fft.h"
#include "engine/synth/string_law.h"
#include "tests/support/measure.h"
#include "tests/support/rig.h"
#include "tests/support/testing.h"

#define SETTLE_S 0.07 /* The pluck is over by then. */

/* Plays one note after a panic, and keeps only what it sounds like. */
static Signal lone_note(Rig *rig, int key, double length_s)
{
    signal_free(&rig->mono);
    rig->mono.rate_hz = rig->left.rate_hz;
    rig_event(rig, 0, (Event){.type = EVENT_PANIC});
    rig_note(rig, 0, key, 80, 0);
    return *rig_play(rig, length_s);
}

static double stretch_s(double frequency_hz)
{
    return fmax(14 / frequency_hz, 0.02);
}

static Partial fundamental_of(Rig *rig, int key)
{
    const double hz = pitch_to_hz(key);
    const Signal note = lone_note(rig, key, SETTLE_S + stretch_s(hz));
    return measure_partial(&note, hz, SETTLE_S, stretch_s(hz));
}

TEST(every_key_is_in_tune_at_any_stiffness_or_brightness)
{
    static const char *const strings[] = {
        "string.decay=4",
        "string.treble_decay=60 string.decay=60",
        "string.treble_decay=0.01 string.decay=0.7 string.mid_loss=300 string.mid_frequency=100",
        "string.stiffness=2e-4 string.coupling=1 string.mid_loss=-20",
        "string.stiffness=0.01 string.treble_decay=0.05",
    };
    double worst = 0;
    for (size_t r = 0; r < COUNT_OF(TEST_RATES_HZ); r++) {
        for (size_t s = 0; s < COUNT_OF(strings); s++) {
            Rig rig = rig_create(patch_with("%s", strings[s]), TEST_RATES_HZ[r]);
            for (int key = 21; key <= 108; key += test_stride()) {
                const double cents =
                    cents_between(fundamental_of(&rig, key).frequency_hz, pitch_to_hz(key));
                assert_near(cents, 0, 0.1);
                worst = fmax(worst, fabs(cents));
            }
            rig_destroy(&rig);
        }
    }
    print_message("worst: %.4f cent\n", worst);
}

static void set_bend_range(Rig *rig, double at_s, int semitones)
{
    rig_midi(rig, at_s, 0xB0, 101, 0);
    rig_midi(rig, at_s, 0xB0, 100, 0);
    rig_midi(rig, at_s, 0xB0, 6, semitones);
}

TEST(a_ringing_string_stays_in_tune_when_bent_by_up_to_two_octaves)
{
    static const double bends[] = {-24, -7.3125, 1.5, 12, 23.90625};
    const double highest_hz = 8800; /* A loop is at least five frames long. */
    double worst = 0;
    for (size_t r = 0; r < COUNT_OF(TEST_RATES_HZ); r++) {
        Rig rig = rig_create(patch_with("string.decay=20 string.stiffness=1e-4"), TEST_RATES_HZ[r]);
        for (int key = 21; key <= 108; key += key < 93 ? 12 : 3) {
            for (size_t b = 0; b < COUNT_OF(bends) && pitch_to_hz(key + bends[b]) < highest_hz;
                 b++) {
                const double hz = pitch_to_hz(key + bends[b]);
                const double start_s = 0.15 + 4 / fmin(hz, pitch_to_hz(key));
                lone_note(&rig, key, 0.05);
                set_bend_range(&rig, 0.05, 24);
                rig_bend(&rig, 0.05, 0, bends[b] / 24);
                const Signal *note = rig_play(&rig, start_s + stretch_s(hz));
                const double cents = cents_between(
                    measure_partial(note, hz, start_s, stretch_s(hz)).frequency_hz, hz);
                assert_near(cents, 0, 1);
                worst = fmax(worst, fabs(cents));
                rig_bend(&rig, start_s + stretch_s(hz), 0, 0);
                rig_play(&rig, start_s + stretch_s(hz) + 0.01);
            }
        }
        rig_destroy(&rig);
    }
    print_message("worst: %.4f cent\n", worst);
}

TEST(the_fundamental_decays_in_the_time_that_was_set)
{
    static const double decays_s[] = {0.5, 2, 60};
    static const char *const strings[] = {
        "string.treble_decay=60", "string.treble_decay=0.02 string.mid_loss=40",
        "string.stiffness=2e-4 string.coupling=1 string.mid_loss=-10"};
    double worst = 0;
    for (size_t r = 0; r < COUNT_OF(TEST_RATES_HZ); r++) {
        for (size_t i = 0; i < COUNT_OF(decays_s) * COUNT_OF(strings); i++) {
            const double decay_s = decays_s[i % COUNT_OF(decays_s)];
            Rig rig = rig_create(
                patch_with("string.decay=%g %s", decay_s, strings[i / COUNT_OF(decays_s)]),
                TEST_RATES_HZ[r]);
            for (int key = 28; key <= 100; key += (key < 80 ? 3 : 0) + test_stride()) {
                const double ratio = 60 / fundamental_of(&rig, key).loss_db_per_s / decay_s;
                assert_near(ratio, 1, 0.05);
                worst = fmax(worst, fabs(ratio - 1));
            }
            rig_destroy(&rig);
        }
    }
    print_message("worst: %.2f %%\n", 100 * worst);
}

TEST(partials_follow_the_stiff_string_law)
{
    static const double stiffnesses[] = {0, 2e-5, 1e-4, 2e-4};
    double worst = 0;
    for (size_t r = 0; r < COUNT_OF(TEST_RATES_HZ); r++) {
        for (size_t s = 0; s < COUNT_OF(stiffnesses); s++) {
            const double b = stiffnesses[s];
            Rig rig = rig_create(patch_with("string.stiffness=%g", b), TEST_RATES_HZ[r]);
            for (int key = 40; key <= 76; key += 3) {
                const double hz = pitch_to_hz(key);
                const Signal note = lone_note(&rig, key, SETTLE_S + stretch_s(hz));
                for (int n = 2; n <= 10; n++) {
                    const double law_hz = n * hz * sqrt((1 + b * n * n) / (1 + b));
                    const double cents = cents_between(
                        measure_partial(&note, law_hz, SETTLE_S, stretch_s(hz)).frequency_hz,
                        law_hz);
                    assert_near(cents, 0, 3);
                    worst = fmax(worst, fabs(cents));
                }
            }
            rig_destroy(&rig);
        }
    }
    print_message("worst: %.2f cents\n", worst);
}

TEST(a_wide_range_follows_that_law_on_the_stiffest_strings)
{
    static const double stiffnesses[] = {2.9e-4, 5e-4, 1e-3, 2e-3};
    double worst = 0;
    for (size_t i = 0; i < COUNT_OF(TEST_RATES_HZ) * COUNT_OF(stiffnesses); i++) {
        const double b = stiffnesses[i % COUNT_OF(stiffnesses)];
        Rig rig = rig_create(patch_with("string.stiffness=%g stiffness.range=wide", b),
                             TEST_RATES_HZ[i / COUNT_OF(stiffnesses)]);
        for (int key = 40; key <= 57; key += key < 52 ? 6 : 5) {
            const double hz = pitch_to_hz(key);
            const Signal note = lone_note(&rig, key, SETTLE_S + stretch_s(hz));
            for (int n = 1; n <= 10; n++) {
                const double law_hz = n * hz * sqrt((1 + b * n * n) / (1 + b));
                const double cents = cents_between(
                    measure_partial(&note, law_hz, SETTLE_S, stretch_s(hz)).frequency_hz, law_hz);
                assert_near(cents, 0, n == 1 ? 0.1 : 5);
                worst = fmax(worst, fabs(cents));
            }
        }
        rig_destroy(&rig);
    }
    print_message("worst: %.2f cents\n", worst);
}

TEST(upper_partials_lose_what_the_law_and_the_plotted_curve_say)
{
    for (size_t r = 0; r < COUNT_OF(TEST_RATES_HZ); r++) {
        Patch *patch = patch_with(
            "string.decay=3 string.treble_decay=1 string.mid_loss=12 string.stiffness=5e-5");
        const LoopLaw law =
            string_law(&patch->values, NULL, 57, (Stop){.string = ANY_STRING}).loops[LASTING];
        const LoopResponse loop = loop_response_of(&law, 220, TEST_RATES_HZ[r]);
        LoopPartial partials[18];
        assert_int_equal(loop_response_partials(&loop, partials, COUNT_OF(partials)),
                         COUNT_OF(partials));

        Rig rig = rig_create(patch, TEST_RATES_HZ[r]);
        const Signal note = lone_note(&rig, 57, 0.3);
        for (size_t n = 0; n < COUNT_OF(partials); n++) {
            const double hz = partials[n].frequency_hz;
            const Partial heard = measure_partial(&note, hz, SETTLE_S, 0.2);
            const double shelf = hz * hz / (hz * hz + 1e6) - 220.0 * 220 / (220 * 220 + 1e6);
            const double by_law = 20 + 12 * shelf + 60 * (hz * hz - 220 * 220) / (4000.0 * 4000);
            assert_near(cents_between(heard.frequency_hz, hz), 0, 0.05);
            assert_near(heard.loss_db_per_s / partials[n].loss_db_per_s, 1, 0.005);
            assert_near(heard.loss_db_per_s / loop_response_loss_db_per_s(&loop, hz), 1, 0.005);
            assert_near(heard.loss_db_per_s / by_law, 1, 0.06);
        }
        rig_destroy(&rig);
    }
}

static double log_uniform(Random *random, double low, double high)
{
    return low * pow(high / low, random_unit(random));
}

TEST(no_loop_can_grow_whatever_its_pitch_and_losses)
{
    Random random = {3};
    for (int trial = 0; trial < 20000; trial += test_stride()) {
        const double rate_hz = log_uniform(&random, MIN_RATE_HZ, MAX_RATE_HZ);
        const double hz = trial % 2 ? log_uniform(&random, 4, rate_hz / 3)
                                    : rate_hz / log_uniform(&random, 5, 20);
        const LoopLaw law = {.loss_db_per_s = trial % 3 ? 0.5 : log_uniform(&random, 0.5, 5000),
                             .treble_loss_db_per_s = log_uniform(&random, 0.05, 1e6),
                             .mid_loss_db_per_s = trial % 5 ? 0 : 300 * random_signed(&random),
                             .mid_frequency_hz = log_uniform(&random, 50, 8000),
                             .stiffness = log_uniform(&random, 1e-8, 0.01)};
        const LoopResponse loop = loop_response_of(&law, hz, rate_hz);
        LoopPartial partials[10];
        const size_t count = loop_response_partials(&loop, partials, COUNT_OF(partials));
        assert_true(count > 0);
        for (size_t n = 0; n < count; n++) {
            assert_above(partials[n].loss_db_per_s, 0);
        }
        assert_below(cabs(loop_response_at(&loop, 0)), 1);
        assert_below(cabs(loop_response_at(&loop, rate_hz / 2)), 1);
    }
}

/* From -1 to 1. Its main lobe is 5 bins to either side, and its side lobes are 110 dB down. */
static double kaiser(double x)
{
    const double half_argument_squared = 56 * fmax(1 - x * x, 0);
    double term = 1;
    double sum = 1;
    for (int k = 1; k < 24; k++) {
        term *= half_argument_squared / (k * k);
        sum += term;
    }
    return sum / 328500;
}

static double between_frames(const Signal *signal, double position)
{
    const int reach = 16;
    const double sine = sin(M_PI * position);
    double sum = 0;
    for (int n = (int)position - reach + 1; n <= (int)position + reach; n++) {
        const double x = position - n;
        sum += signal->samples[n] * (fabs(x) < 1e-9 ? 1 : (n % 2 ? -sine : sine) / (M_PI * x)) *
               kaiser(x / reach);
    }
    return sum;
}

/* Energy between the harmonics, against that on them, while the pitch rises by two semitones a
 * second from `start_s`. Time is stretched to undo the rise, so that every harmonic is a line. */
static double off_harmonic_db(const Signal *note, int key, double start_s)
{
    enum {
        PERIODS = 24,
        LINE_BINS = 7
    };
    const double rise_per_s = M_LN2 / 6;
    const double lag_s = 0.012;
    double on = 0;
    double off = 0;
    for (int window = 0; window < 3; window++) {
        const double at_s = 0.1 + 0.25 * window;
        const double hz = pitch_to_hz(key + 2 * (at_s - lag_s));
        Fft fft = fft_create((size_t)(PERIODS * note->rate_hz / hz));
        for (size_t n = 0; n < fft.size; n++) {
            const double part = (double)n / (double)fft.size;
            const double time_s = log1p(rise_per_s * part * PERIODS / hz) / rise_per_s;
            fft.samples[n] = between_frames(note, (start_s + at_s + time_s) * note->rate_hz) *
                             kaiser(2 * part - 1);
        }
        fft_forward(&fft, fft.samples, fft.size);
        for (size_t k = 0; k < fft.bins; k++) {
            *((k + LINE_BINS) % PERIODS > 2 * LINE_BINS ? &off : &on) +=
                squared_magnitude(fft.spectrum[k]);
        }
        fft_destroy(&fft);
    }
    return power_to_db(off / on);
}

TEST(a_two_semitone_bend_leaves_nothing_between_the_harmonics)
{
    static const double intervals_s[] = {0.001, 0.01};
    static const int keys[] = {40, 52, 57, 64, 76};
    double worst = -INFINITY;
    for (size_t r = 0; r < COUNT_OF(TEST_RATES_HZ); r++) {
        for (size_t i = 0; i < COUNT_OF(keys) * COUNT_OF(intervals_s); i++) {
            const int key = keys[i % COUNT_OF(keys)];
            const double interval_s = intervals_s[i / COUNT_OF(keys)];
            Rig rig = rig_create(patch_create(), TEST_RATES_HZ[r]);
            rig_note(&rig, 0, key, 96, 0);
            for (int step = 1; step * interval_s <= 1; step++) {
                rig_bend(&rig, 0.1 + step * interval_s, 0, step * interval_s);
            }
            const double off_db = off_harmonic_db(rig_play(&rig, 1.2), key, 0.1);
            assert_below(off_db, -85);
            worst = fmax(worst, off_db);
            rig_destroy(&rig);
        }
    }
    print_message("worst: %.1f dB\n", worst);
}

/* How far the fundamental's phase is ahead of a steady sinusoid's, in cycles. */
static double cycles_ahead(const Signal *note, double hz, double start_s)
{
    double complex sum = 0;
    const size_t length = (size_t)(0.1 * note->rate_hz);
    for (size_t i = 0; i < length; i++) {
        const size_t n = (size_t)(start_s * note->rate_hz) + i;
        sum += note->samples[n] * kaiser(2 * (double)i / (double)length - 1) *
               cexp(-J * TWO_PI * hz * (double)n / note->rate_hz);
    }
    return carg(sum) / TWO_PI;
}

/* A string that is bent late keeps the cycles that it has missed, so they tell the lag. */
TEST(a_live_bend_is_heard_within_two_milliseconds)
{
    static const int STEPS[] = {1, 40};
    const double start_s = 0.2;
    const double interval_s = 0.002;
    for (int key = 40; key <= 76; key += 12) {
        for (size_t s = 0; s < COUNT_OF(STEPS); s++) {
            Rig rig = rig_create(patch_with("string.decay=20"), 48000);
            rig_note(&rig, 0, key, 96, 0);
            const double from_hz = pitch_to_hz(key);
            const double to_hz = pitch_to_hz(key + 0.3125);
            for (int step = 0; step < STEPS[s]; step++) {
                rig_bend(&rig, start_s + step * interval_s, 0, 0.15625 * (step + 1) / STEPS[s]);
            }
            const Signal *note = rig_play(&rig, 0.5);
            const double sent_s = start_s + (STEPS[s] - 1) * interval_s / 2;
            const double missed =
                remainder(cycles_ahead(note, from_hz, 0.09) - cycles_ahead(note, to_hz, 0.35) -
                              (to_hz - from_hz) * sent_s,
                          1);
            const double lag_ms = 1000 * missed / (to_hz - from_hz);
            print_message("key %d in %d steps: %.1f ms\n", key, STEPS[s], lag_ms);
            assert_below(lag_ms, 2);
            assert_above(lag_ms, -500 / from_hz); /* A loop is heard half a period early. */
            rig_destroy(&rig);
        }
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_key_is_in_tune_at_any_stiffness_or_brightness),
        cmocka_unit_test(a_ringing_string_stays_in_tune_when_bent_by_up_to_two_octaves),
        cmocka_unit_test(the_fundamental_decays_in_the_time_that_was_set),
        cmocka_unit_test(partials_follow_the_stiff_string_law),
        cmocka_unit_test(a_wide_range_follows_that_law_on_the_stiffest_strings),
        cmocka_unit_test(upper_partials_lose_what_the_law_and_the_plotted_curve_say),
        cmocka_unit_test(no_loop_can_grow_whatever_its_pitch_and_losses),
        cmocka_unit_test(a_two_semitone_bend_leaves_nothing_between_the_harmonics),
        cmocka_unit_test(a_live_bend_is_heard_within_two_milliseconds),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

/* The amplifier's parts, each against an independent reckoning, and the effect that they make. */
#include <stdlib.h>

#include "engine/base/random.h"
#include "engine/dsp/amplifier/cabinet.h"
#include "engine/dsp/amplifier/preamp.h"
#include "engine/dsp/amplifier/tone_stack.h"
#include "engine/numeric/fft.h"
#include "engine/prepare/amp_response.h"
#include "tests/support/allocations.h"
#include "tests/support/measure.h"
#include "tests/support/testing.h"
#include "tests/unit/engine/chain/chain_rig.h"

#define RATE_HZ 48000.0

typedef enum {
    ABOVE_TREBLE,
    OUTPUT,
    BELOW_TREBLE,
    BELOW_BASS,
    MIDDLE_WIPER,
    BELOW_SLOPE,
    NODES,
    INPUT = NODES,
    GROUND,
} Node;

/* Each row is the sum of the currents out of one node. */
typedef double complex Currents[GROUND + 1][GROUND + 1];

static void connect_nodes(Currents rows, Node a, Node b, double complex siemens)
{
    rows[a][a] += siemens;
    rows[b][b] += siemens;
    rows[a][b] -= siemens;
    rows[b][a] -= siemens;
}

/* The schematic, by its node voltages. */
static double complex circuit_response(StackKnobs knobs, double frequency_hz)
{
    const double complex s = complex_of(0, TWO_PI * frequency_hz);
    const double treble = lerp(0.01, 1 - 1e-7, knobs.treble);
    const double middle = lerp(0.01, 1 - 1e-7, knobs.middle);
    Currents rows = {{0}};
    connect_nodes(rows, INPUT, ABOVE_TREBLE, s * 250e-12);
    connect_nodes(rows, ABOVE_TREBLE, OUTPUT, 1 / (250e3 * (1 - treble)));
    connect_nodes(rows, OUTPUT, BELOW_TREBLE, 1 / (250e3 * treble));
    connect_nodes(rows, BELOW_TREBLE, BELOW_BASS, 1 / (1e4 * pow(100, knobs.bass)));
    connect_nodes(rows, BELOW_BASS, MIDDLE_WIPER, 1 / (25e3 * (1 - middle)));
    connect_nodes(rows, MIDDLE_WIPER, GROUND, 1 / (25e3 * middle));
    connect_nodes(rows, INPUT, BELOW_SLOPE, 1 / 56e3);
    connect_nodes(rows, BELOW_SLOPE, BELOW_TREBLE, s * 20e-9);
    connect_nodes(rows, BELOW_SLOPE, MIDDLE_WIPER, s * 20e-9);
    for (int pivot = 0; pivot < NODES; pivot++) {
        for (int row = 0; row < NODES; row++) {
            const double complex share = row == pivot ? 0 : rows[row][pivot] / rows[pivot][pivot];
            for (int column = 0; column <= INPUT; column++) {
                rows[row][column] -= share * rows[pivot][column];
            }
        }
    }
    return -rows[OUTPUT][INPUT] / rows[OUTPUT][OUTPUT];
}

static Signal stack_impulse_response(StackKnobs knobs, double rate_hz)
{
    const StackTuning tuning = tone_stack_tune(knobs, rate_hz);
    StackState memory = {0};
    const Signal response = signal_silent(CHUNK_FRAMES * (size_t)(rate_hz / 64), rate_hz);
    for (size_t start = 0; start < response.length; start += CHUNK_FRAMES) {
        Chunk chunk = {.at = {start == 0 ? 1.0F : 0.0F}};
        tone_stack_process(&memory, &tuning, &tuning, &chunk);
        for (size_t frame = 0; frame < CHUNK_FRAMES; frame++) {
            response.samples[start + frame] = chunk.at[frame];
        }
    }
    return response;
}

TEST(the_tone_stack_follows_its_circuit)
{
    static const double POSITIONS[] = {0, 0.5, 1};
    for (size_t setting = 0; setting < 27; setting++) {
        const StackKnobs knobs = {POSITIONS[setting % 3], POSITIONS[setting / 3 % 3],
                                  POSITIONS[setting / 9]};
        for (size_t rate = 0; rate < COUNT_OF(CHAIN_RATES_HZ); rate++) {
            Signal response = stack_impulse_response(knobs, CHAIN_RATES_HZ[rate]);
            for (int octave = 0; octave <= 8; octave++) {
                const double hz = 20 * exp2(octave);
                const double complex ratio =
                    spectrum_at(&response, hz) / (STACK_RECOVERY * circuit_response(knobs, hz));
                assert_near(gain_to_db(cabs(ratio)), 0, hz < 2000 ? 0.05 : 0.5);
                assert_near(carg(ratio), 0, 0.03);
            }
            signal_free(&response);
        }
    }
}

/* One term of the Fourier series of the curve, when a sine of `amplitude` runs along it. */
static double series_term(double amplitude, int harmonic)
{
    const int steps = 8192;
    double complex sum = 0;
    for (int step = 0; step < steps; step++) {
        const double angle = TWO_PI * step / steps;
        const double x = amplitude * sin(angle) + CLIPPER_BIAS;
        sum += x / sqrt(1 + x * x) * cexp(complex_of(0, -harmonic * angle));
    }
    return 2 * cabs(sum) / steps;
}

/* 0.1 s of it, once it is steady. */
static Signal clipped_sine(Isa isa, double amplitude, double frequency_hz)
{
    const ClipperFilter filter = clipper_filter();
    ClipperState memory = {0};
    const Signal output = signal_silent((size_t)(RATE_HZ / 10), RATE_HZ);
    for (size_t start = 0; start < output.length + CHUNK_FRAMES; start += CHUNK_FRAMES) {
        Chunk chunk;
        for (size_t frame = 0; frame < CHUNK_FRAMES; frame++) {
            const double time_s = (double)(start + frame) / RATE_HZ;
            chunk.at[frame] = (float)(amplitude * sin(TWO_PI * frequency_hz * time_s));
        }
        KERNEL_FOR(isa, clip)(&memory, &filter, &chunk);
        for (size_t frame = 0; frame < CHUNK_FRAMES; frame++) {
            output.samples[(start + frame) % output.length] = chunk.at[frame];
        }
    }
    return output;
}

TEST(the_harmonics_are_the_curves_own_series)
{
    static const double AMPLITUDES[] = {0.3, 3, 90};
    for (Isa isa = 0; isa < ISA_COUNT; isa++) {
        for (size_t i = 0; i < COUNT_OF(AMPLITUDES) && isa_is_available(isa); i++) {
            Signal output = clipped_sine(isa, AMPLITUDES[i], 430);
            for (int harmonic = 1; harmonic <= 20; harmonic++) {
                const double expected = series_term(AMPLITUDES[i], harmonic);
                assert_near(2 * cabs(spectrum_at(&output, 430 * harmonic)) / (double)output.length,
                            expected, 0.005 * expected + 1e-5);
            }
            signal_free(&output);
        }
    }
}

static Signal noise_of(size_t length, uint64_t seed)
{
    Random random = {seed};
    const Signal noise = signal_silent(length, RATE_HZ);
    for (size_t n = 0; n < length; n++) {
        noise.samples[n] = random_signed(&random);
    }
    return noise;
}

static void convolve_in_place(Convolver *convolver, const Partitions *partitions, Signal *sound)
{
    for (size_t start = 0; start < sound->length; start += CHUNK_FRAMES) {
        Chunk chunk;
        for (size_t frame = 0; frame < CHUNK_FRAMES; frame++) {
            chunk.at[frame] = (float)sound->samples[start + frame];
        }
        convolver_process(convolver, partitions, &chunk);
        for (size_t frame = 0; frame < CHUNK_FRAMES; frame++) {
            sound->samples[start + frame] = chunk.at[frame];
        }
    }
}

TEST(a_response_of_any_length_is_convolved_without_delay_or_allocation)
{
    static const size_t LENGTHS[] = {24000, 1, 128, 129, 256, 257, 1000};
    Convolver *convolver = convolver_create(LENGTHS[0]);
    for (size_t i = 0; i < COUNT_OF(LENGTHS); i++) {
        Signal response = noise_of(LENGTHS[i], i);
        Signal sound = noise_of((size_t)CHUNK_FRAMES * 1601, 99);
        Signal expected = fft_convolve(&sound, &response);
        Partitions *partitions = partitions_create(&response);
        const size_t allocations = allocations_count();
        convolver_clear(convolver);
        convolve_in_place(convolver, partitions, &sound);
        assert_int_equal(allocations_count(), allocations);
        assert_below(measure_error_db(&sound, &expected), -115);
        free(partitions);
        signal_free(&response);
        signal_free(&sound);
        signal_free(&expected);
    }
    convolver_destroy(convolver);
}

TEST(without_drive_no_sample_changes)
{
    ChainRig *plain = chain_rig_create(RATE_HZ, "");
    ChainRig *rig = chain_rig_create(RATE_HZ, "amp.bass=1 amp.cabinet=bass amp.feedback=1");
    chain_rig_run(plain, chain_noise, 0.6);
    chain_rig_run(rig, chain_noise, 0.1);
    assert_memory_equal(rig->left.samples, plain->left.samples, rig->left.length * sizeof(double));
    chain_rig_set(rig, "amp.drive=1");
    chain_rig_run(rig, chain_noise, 0.1);
    assert_above(measure_error_db(&rig->left, &plain->left), -10);
    chain_rig_set(rig, "amp.drive=0");
    chain_rig_run(rig, chain_noise, 0.4);
    const size_t start = (size_t)(0.4 * RATE_HZ);
    assert_memory_equal(rig->left.samples + start, plain->left.samples + start,
                        start / 2 * sizeof(double));
    chain_rig_destroy(plain);
    chain_rig_destroy(rig);
}

static double faint_impulse(size_t frame, double rate_hz)
{
    return 1e-3 * chain_impulse(frame, rate_hz);
}

TEST(it_adds_under_half_a_millisecond)
{
    for (size_t rate = 0; rate < COUNT_OF(CHAIN_RATES_HZ); rate++) {
        for (int cabinet = 0; cabinet < CABINET_CHOICES; cabinet++) {
            ChainRig *rig = chain_rig_create(CHAIN_RATES_HZ[rate], "amp.drive=0.5");
            chain_rig_set_param(rig, PARAM_AMP_CABINET, cabinet);
            chain_rig_run(rig, faint_impulse, 0.02);
            assert_above(measure_peak(&rig->left, 0, 0.00045),
                         2 * measure_peak(&rig->left, 0.0008, 0.015));
            assert_near(measure_peak(&rig->left, 0, 0.00045), measure_peak(&rig->left, 0, 0.019),
                        0);
            chain_rig_destroy(rig);
        }
    }
}

static const double PROBES_HZ[] = {50, 110, 430, 1370, 2530, 4110, 7010};

static double faint_probes(size_t frame, double rate_hz)
{
    double sum = 0;
    for (size_t i = 0; i < COUNT_OF(PROBES_HZ); i++) {
        sum += 1e-3 * sin(TWO_PI * PROBES_HZ[i] * (double)frame / rate_hz);
    }
    return sum;
}

TEST(the_plotted_response_is_what_is_heard)
{
    ChainRig *rig = chain_rig_create(RATE_HZ, "amp.drive=0.2 amp.bass=0.8 amp.treble=0.2");
    chain_rig_run(rig, faint_probes, 2);
    AmpLevels levels[COUNT_OF(PROBES_HZ)];
    amp_response(&rig->values, &(Signal){0}, RATE_HZ, PROBES_HZ, COUNT_OF(PROBES_HZ), levels);
    double offset_db = 0;
    for (size_t i = 0; i < COUNT_OF(PROBES_HZ); i++) {
        const double heard_db =
            gain_to_db(measure_partial(&rig->left, PROBES_HZ[i], 1.5, 0.45).amplitude);
        offset_db = i == 0 ? heard_db - levels[i].whole_db : offset_db;
        assert_near(heard_db - offset_db, levels[i].whole_db, 0.1);
    }
    chain_rig_destroy(rig);
}

static double quiet_chord(size_t frame, double rate_hz)
{
    return 0.02 * chain_chord(frame, rate_hz);
}

TEST(no_jump_of_a_control_clicks)
{
    static const char *const JUMPS[] = {"amp.drive=0.3",   "amp.bass=1",       "amp.bass=0",
                                        "amp.treble=1",    "amp.middle=0",     "amp.cabinet=none",
                                        "amp.drive=0.001", "amp.cabinet=bass", "amp.cabinet=open",
                                        "amp.drive=0.4",   "amp.drive=0"};
    ChainRig *rig = chain_rig_create(RATE_HZ, "");
    chain_rig_run(rig, quiet_chord, 0.2);
    for (size_t i = 0; i < COUNT_OF(JUMPS); i++) {
        chain_rig_set(rig, JUMPS[i]);
        chain_rig_run(rig, quiet_chord, 0.15);
    }
    const double level_db = measure_rms_db(&rig->left, 0.1, 0.1);
    assert_below(measure_click_db(&rig->left, 4000, 0.1, 1.7), level_db - 55);
    assert_below(gain_to_db(measure_peak(&rig->left, 0.2, 1.6)),
                 gain_to_db(measure_peak(&rig->left, 0.1, 0.1)) + 8);
    chain_rig_destroy(rig);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_tone_stack_follows_its_circuit),
        cmocka_unit_test(the_harmonics_are_the_curves_own_series),
        cmocka_unit_test(a_response_of_any_length_is_convolved_without_delay_or_allocation),
        cmocka_unit_test(without_drive_no_sample_changes),
        cmocka_unit_test(it_adds_under_half_a_millisecond),
        cmocka_unit_test(the_plotted_response_is_what_is_heard),
        cmocka_unit_test(no_jump_of_a_control_clicks),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

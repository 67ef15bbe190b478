/* The room, and the output guard. */
#include <float.h>

#include "engine/base/random.h"
#include "engine/dsp/effects/guard.h"
#include "engine/numeric/complex_math.h"
#include "engine/numeric/fft.h"
#include "tests/support/measure.h"
#include "tests/support/testing.h"
#include "tests/unit/engine/chain/chain_rig.h"

static double stretch_band_db(const Signal *signal, double start_s, double hz)
{
    Signal stretch =
        signal_slice(signal, (size_t)(start_s * signal->rate_hz), (size_t)(0.2 * signal->rate_hz));
    const double level_db = measure_band_db(&stretch, 0.8 * hz, 1.25 * hz);
    signal_free(&stretch);
    return level_db;
}

static double t60_s(const Signal *response, double hz)
{
    return 60 * 0.5 / (stretch_band_db(response, 0.1, hz) - stretch_band_db(response, 0.6, hz));
}

TEST(the_room_decays_as_set_at_any_rate)
{
    for (size_t rate = 0; rate < COUNT_OF(CHAIN_RATES_HZ); rate++) {
        ChainRig *rig =
            chain_rig_create(CHAIN_RATES_HZ[rate], "room.mix=1 room.decay=1.5 room.damping=5000");
        chain_rig_run(rig, chain_impulse, 0.8);
        assert_near(t60_s(&rig->left, 600), 1.5, 0.15);
        assert_near(t60_s(&rig->right, 5000), 0.75, 0.1);
        chain_rig_destroy(rig);
    }
}

static ChainRig *room_that_grows(Isa isa)
{
    ChainRig *rig = chain_rig_create(48000, "room.mix=1");
    rig->isa = isa;
    chain_rig_run(rig, chain_noise, 0.2);
    chain_rig_set(rig, "room.size=20 room.damping=1500");
    chain_rig_run(rig, chain_noise, 0.3);
    return rig;
}

TEST(the_room_is_the_same_with_every_instruction_set)
{
    ChainRig *best = room_that_grows(isa_best());
    for (Isa isa = 0; isa < isa_best(); isa++) {
        ChainRig *rig = room_that_grows(isa);
        assert_below(measure_error_db(&rig->left, &best->left), -120);
        assert_below(measure_error_db(&rig->right, &best->right), -120);
        chain_rig_destroy(rig);
    }
    assert_above(measure_rms_db(&best->left, 0.3, 0.2), -40);
    chain_rig_destroy(best);
}

TEST(the_wet_sound_is_as_loud_as_the_dry_in_any_room)
{
    static const char *const rooms[] = {"", "room.size=3 room.decay=3", "room.size=24",
                                        "room.size=3 room.decay=0.1",
                                        "room.size=24 room.decay=0.2"};
    for (size_t index = 0; index < COUNT_OF(rooms); index++) {
        ChainRig *rig = chain_rig_create(CHAIN_RATES_HZ[index % 3], "room.mix=1");
        chain_rig_set(rig, rooms[index]);
        chain_rig_run(rig, chain_impulse, 1.5);
        assert_near(measure_band_db(&rig->left, 80, 2000), 0, 1.5);
        assert_near(measure_band_db(&rig->right, 80, 2000), 0, 1.5);
        chain_rig_destroy(rig);
    }
}

/* Abel and Huang's echo density: the share of samples beyond one standard deviation, against that
 * in Gaussian noise. */
static double echo_density(const Signal *response, double start_s)
{
    Signal stretch = signal_slice(response, (size_t)(start_s * response->rate_hz),
                                  (size_t)(0.02 * response->rate_hz));
    const double deviation = sqrt(signal_energy(&stretch) / (double)stretch.length);
    double share = 0;
    for (size_t frame = 0; frame < stretch.length; frame++) {
        share += (fabs(stretch.samples[frame]) > deviation) / (double)stretch.length;
    }
    signal_free(&stretch);
    return share / erfc(M_SQRT1_2);
}

TEST(the_room_is_dense_and_wide)
{
    ChainRig *rig = chain_rig_create(48000, "room.mix=1");
    chain_rig_run(rig, chain_impulse, 0.5);
    for (int step = 0; step < 10; step++) {
        assert_near(echo_density(&rig->left, 0.05 + 0.02 * step), 1, 0.15);
    }
    double shared = 0;
    for (size_t frame = 0; frame < rig->left.length; frame++) {
        shared += rig->left.samples[frame] * rig->right.samples[frame];
    }
    assert_near(shared / signal_energy(&rig->left), 0, 0.15);
    chain_rig_destroy(rig);
}

/* A metallic ring is a few frequencies that stand out of the tail. In noise, the highest of 2000
 * bins is about 9 dB above their mean. */
TEST(no_frequency_stands_out_of_the_tail)
{
    ChainRig *rig = chain_rig_create(48000, "room.mix=1 room.decay=1 room.damping=20000");
    chain_rig_run(rig, chain_impulse, 1);
    Fft fft = fft_create(32768);
    fft_forward(&fft, rig->left.samples + 14400, fft.size);
    double highest = 0;
    double mean = 0;
    for (size_t bin = 50; bin < 2050; bin++) {
        highest = fmax(highest, squared_magnitude(fft.spectrum[bin]));
        mean += squared_magnitude(fft.spectrum[bin]) / 2000;
    }
    assert_below(power_to_db(highest / mean), 11);
    fft_destroy(&fft);
    chain_rig_destroy(rig);
}

/* Runs a signal through a new guard, in place. The right channel gets half of it. */
static void guard_signal(Signal *signal)
{
    Guard guard = guard_make(signal->rate_hz);
    for (size_t start = 0; start + CHUNK_FRAMES <= signal->length; start += CHUNK_FRAMES) {
        Chunk left;
        Chunk right;
        for (size_t frame = 0; frame < CHUNK_FRAMES; frame++) {
            left.at[frame] = (float)signal->samples[start + frame];
            right.at[frame] = left.at[frame] / 2;
        }
        const float peak = guard_process(&guard, &left, &right);
        for (size_t frame = 0; frame < CHUNK_FRAMES; frame++) {
            assert_true(fabsf(left.at[frame]) <= peak && fabsf(right.at[frame]) <= peak);
            signal->samples[start + frame] = left.at[frame];
        }
        assert_below(peak, 0.991);
    }
}

static Signal sine(double frequency_hz, double amplitude, double rate_hz)
{
    Signal signal = signal_silent((size_t)(2.5 * rate_hz) / CHUNK_FRAMES * CHUNK_FRAMES, rate_hz);
    for (size_t frame = 0; frame < signal.length; frame++) {
        const double cycles = frequency_hz * (double)frame / rate_hz;
        signal.samples[frame] = (float)(amplitude * sin(TWO_PI * cycles));
    }
    return signal;
}

TEST(the_guard_changes_no_bit_up_to_minus_1_db)
{
    Signal input = sine(440, db_to_gain(-1), 48000);
    Signal output = signal_copy(&input);
    guard_signal(&output);
    assert_memory_equal(output.samples, input.samples, input.length * sizeof(double));
    signal_free(&input);
    signal_free(&output);
}

TEST(a_loud_low_note_is_turned_down_and_not_distorted)
{
    for (size_t rate = 0; rate < COUNT_OF(CHAIN_RATES_HZ); rate++) {
        Signal note = sine(27.5, 10, CHAIN_RATES_HZ[rate]);
        guard_signal(&note);
        const double fundamental = measure_partial(&note, 27.5, 0.2, 1).amplitude;
        assert_near(fundamental, 0.9, 0.001);
        assert_below(gain_to_db(measure_partial(&note, 82.5, 0.2, 1).amplitude / fundamental), -80);
        assert_below(measure_click_db(&note, 2000, 0.2, 1), -90);
        signal_free(&note);
    }
}

TEST(the_guard_stops_anything_and_is_transparent_again_soon)
{
    static const double wild[] = {NAN, INFINITY, -INFINITY, FLT_MAX, -FLT_MAX, 1e9, -3, 1, 0.95};
    Signal input = sine(440, 0.5, 48000);
    Signal output = signal_copy(&input);
    Random random = {1};
    for (size_t frame = 0; frame < 4800; frame += 1 + random_next(&random) % 100) {
        output.samples[frame] = wild[random_next(&random) % COUNT_OF(wild)];
    }
    guard_signal(&output);
    assert_below(measure_click_db(&output, 4000, 0.15, 2.3), -80);
    const size_t later = (size_t)(2.35 * 48000);
    assert_memory_equal(output.samples + later, input.samples + later,
                        (input.length - later) * sizeof(double));
    signal_free(&input);
    signal_free(&output);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_room_decays_as_set_at_any_rate),
        cmocka_unit_test(the_wet_sound_is_as_loud_as_the_dry_in_any_room),
        cmocka_unit_test(the_room_is_the_same_with_every_instruction_set),
        cmocka_unit_test(the_room_is_dense_and_wide),
        cmocka_unit_test(no_frequency_stands_out_of_the_tail),
        cmocka_unit_test(the_guard_changes_no_bit_up_to_minus_1_db),
        cmocka_unit_test(a_loud_low_note_is_turned_down_and_not_distorted),
        cmocka_unit_test(the_guard_stops_anything_and_is_transparent_again_soon),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

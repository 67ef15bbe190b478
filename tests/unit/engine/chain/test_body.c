/* The body's modes and delay loops. */
#include <stdio.h>

#include "engine/base/random.h"
#include "engine/dsp/body/resonators.h"
#include "tests/support/measure.h"
#include "tests/support/testing.h"
#include "tests/unit/engine/chain/chain_rig.h"

static Mode random_mode(Random *random)
{
    return (Mode){.frequency_hz = 60 * exp2(8 * random_unit(random)),
                  .bandwidth_hz = 0.5 * exp2(9 * random_unit(random)),
                  .gain = complex_of(10 * random_signed(random), 10 * random_signed(random)),
                  .pan = random_signed(random)};
}

/* The bank as its header describes it, one mode at a time. */
typedef struct {
    double complex pole, weight, state;
    double feed, pan;
} PlainMode;

static PlainMode plain_mode(const Mode *mode, double rate_hz)
{
    const double complex pole =
        cexp(complex_of(-M_PI * mode->bandwidth_hz, TWO_PI * mode->frequency_hz) / rate_hz);
    const double feed = 1 - cabs(pole);
    return (PlainMode){pole, 2 * M_PI * mode->bandwidth_hz / rate_hz * mode->gain / feed, 0, feed,
                       mode->pan};
}

/* Adds one frame of a mode that is `share` of the way from `from`, which holds its state. */
static void add_plain_frame(PlainMode *from, const PlainMode *to, double share, double input,
                            double *left, double *right)
{
    const double complex pole = from->pole + share * (to->pole - from->pole);
    const double complex weight = from->weight + share * (to->weight - from->weight);
    from->state = pole * from->state + lerp(from->feed, to->feed, share) * input;
    const double ring = creal(weight * from->state);
    const double half_from = creal(from->weight) * from->feed / 2 * input;
    const double half_to = creal(to->weight) * to->feed / 2 * input;
    const double middle = ring - lerp(half_from, half_to, share);
    const double side = lerp(from->pan, to->pan, share) * ring -
                        lerp(half_from * from->pan, half_to * to->pan, share);
    *left += middle - side;
    *right += middle + side;
}

/* Steady, then moving, then steady again. */
static double error_against_plain_db(Isa isa, size_t count, double rate_hz)
{
    enum {
        PART_CHUNKS = 20,
        PART_FRAMES = PART_CHUNKS * CHUNK_FRAMES
    };
    Random random = {count};
    Mode modes[2][MAX_MODES];
    PlainMode plain[2][MAX_MODES];
    for (size_t index = 0; index < 2 * count; index++) {
        modes[index % 2][index / 2] = random_mode(&random);
        plain[index % 2][index / 2] = plain_mode(&modes[index % 2][index / 2], rate_hz);
    }
    Resonators *bank = resonators_create(modes[0], count, rate_hz, isa);
    double error = 0;
    double energy = 0;
    for (size_t start = 0; start < 3 * PART_FRAMES; start += CHUNK_FRAMES) {
        if (start == PART_FRAMES) {
            for (size_t index = 0; index < count; index++) {
                resonators_aim(bank, index, &modes[1][index]);
            }
            resonators_move(bank, PART_CHUNKS);
        }
        Chunk input;
        Chunk left;
        Chunk right;
        for (size_t frame = 0; frame < CHUNK_FRAMES; frame++) {
            input.at[frame] = (float)random_signed(&random);
        }
        resonators_process(bank, &input, &left, &right);
        for (size_t frame = 0; frame < CHUNK_FRAMES; frame++) {
            const double share = clamp((double)(start + frame + 1) / PART_FRAMES - 1, 0, 1);
            double l = input.at[frame];
            double r = l;
            for (size_t index = 0; index < count; index++) {
                add_plain_frame(&plain[0][index], &plain[1][index], share, input.at[frame], &l, &r);
            }
            error += pow(left.at[frame] - l, 2) + pow(right.at[frame] - r, 2);
            energy += l * l + r * r;
        }
    }
    resonators_destroy(bank);
    return power_to_db(error / energy);
}

TEST(every_instruction_set_matches_a_plain_bank)
{
    static const size_t counts[] = {1, 3, 9, 17, 24, 32, 41, MAX_MODES};
    for (Isa isa = 0; isa < ISA_COUNT && isa_is_available(isa); isa++) {
        for (size_t index = 0; index < COUNT_OF(counts); index++) {
            assert_below(error_against_plain_db(isa, counts[index], CHAIN_RATES_HZ[index % 3]),
                         -130);
        }
    }
}

static double complex analog_mode(double frequency_hz, double bandwidth_hz, double complex gain,
                                  double at_hz)
{
    const double complex s = complex_of(0, TWO_PI * at_hz);
    const double complex pole = complex_of(-M_PI * bandwidth_hz, TWO_PI * frequency_hz);
    return M_PI * bandwidth_hz * (gain / (s - pole) + conj(gain) / (s - conj(pole)));
}

TEST(modes_follow_the_analog_response_at_any_rate)
{
    for (size_t rate = 0; rate < COUNT_OF(CHAIN_RATES_HZ); rate++) {
        ChainRig *rig = chain_rig_create(
            CHAIN_RATES_HZ[rate],
            "body.modes=2 body.mode.1.frequency=105 body.mode.1.bandwidth=10 "
            "body.mode.1.strength=20 "
            "body.mode.1.pan=-0.5 body.mode.2.frequency=3000 body.mode.2.bandwidth=200 "
            "body.mode.2.strength=0 body.mode.2.phase=90");
        chain_rig_run(rig, chain_impulse, 0.5);
        for (int step = 0; step < 24; step++) {
            const double hz = 52.5 * exp2(step / 3.0);
            const double complex low = analog_mode(105, 10, 10, hz);
            const double complex rest = 1 + analog_mode(3000, 200, complex_of(0, 1), hz);
            assert_below(cabs(spectrum_at(&rig->left, hz) / (rest + 1.5 * low) - 1), 0.005);
            assert_below(cabs(spectrum_at(&rig->right, hz) / (rest + 0.5 * low) - 1), 0.005);
        }
        chain_rig_destroy(rig);
    }
}

TEST(a_mode_survives_its_pole_and_its_parameters)
{
    const Mode mode = {432, 7, complex_of(-3, 2), 0};
    const Mode back = mode_from_pole(mode_pole(&mode, 22050), mode_residue(&mode, 22050), 22050);
    ParamValues values;
    params_reset(&values);
    mode_store(&values, LIST_MORPH_MODES, 5, &back);
    const Mode loaded = mode_load(&values, LIST_MORPH_MODES, 5);
    assert_near(loaded.frequency_hz, 432, 1e-9);
    assert_near(loaded.bandwidth_hz, 7, 1e-9);
    assert_below(cabs(loaded.gain - mode.gain), 1e-9);
}

static Partial ringing(const char *settings, double rate_hz, double near_hz, double length_s)
{
    ChainRig *rig = chain_rig_create(rate_hz, settings);
    chain_rig_run(rig, chain_impulse, 0.1 + length_s);
    const Partial partial = measure_partial(&rig->left, near_hz, 0.1, length_s);
    chain_rig_destroy(rig);
    return partial;
}

TEST(twice_the_size_is_an_octave_lower_and_rings_twice_as_long)
{
    const Partial partial =
        ringing("body.mode.1.frequency=400 body.mode.1.bandwidth=4 body.size=2", 48000, 200, 0.5);
    assert_near(partial.frequency_hz, 200, 0.01);
    assert_near(60 / partial.loss_db_per_s, 2.2 / 2, 0.01);
}

#define TWO_BODIES                                                                                 \
    "body.mode.1.frequency=200 body.mode.1.bandwidth=2 morph.mode.1.frequency=800 "                \
    "morph.mode.1.bandwidth=8 morph.mode.2.frequency=1500 morph.mode.2.bandwidth=3 "

TEST(a_morph_moves_paired_modes_and_fades_the_others)
{
    const Partial halfway = ringing(TWO_BODIES "body.morph=0.5", 48000, 400, 0.3);
    assert_near(halfway.frequency_hz, 400, 0.01);
    assert_near(60 / halfway.loss_db_per_s, 2.2 / 4, 0.01);
    const double whole = ringing(TWO_BODIES "body.morph=1", 48000, 1500, 0.3).amplitude;
    assert_near(ringing(TWO_BODIES "body.morph=0.5", 48000, 1500, 0.3).amplitude / whole, 0.5,
                0.01);
    assert_below(
        ringing(TWO_BODIES "body.morph=1 body.mode.2.mute=on", 48000, 1500, 0.3).amplitude / whole,
        1e-3);
    const char *faded = TWO_BODIES "body.morph=0.5 body.mode.1.absent=on";
    const char *alone = TWO_BODIES "body.morph=1 body.mode.1.absent=on";
    assert_near(ringing(faded, 48000, 800, 0.3).amplitude /
                    ringing(alone, 48000, 800, 0.3).amplitude,
                0.5, 0.01);
    assert_below(ringing(TWO_BODIES "body.morph=0", 48000, 1500, 0.3).amplitude / whole, 1e-3);
}

TEST(a_moving_mode_swings_as_far_as_set)
{
    ChainRig *rig = chain_rig_create(48000, "body.mode.1.frequency=1000 body.mode.1.bandwidth=0.5 "
                                            "body.movement=2 body.movement_rate=0.5");
    chain_rig_run(rig, chain_impulse, 1.6);
    assert_near(measure_partial(&rig->left, 1122, 0.48, 0.04).frequency_hz, 1000 * exp2(1 / 6.0),
                1);
    assert_near(measure_partial(&rig->left, 891, 1.48, 0.04).frequency_hz, 1000 / exp2(1 / 6.0), 1);
    chain_rig_destroy(rig);
}

TEST(a_mode_beyond_half_the_rate_is_left_out)
{
    ChainRig *rig = chain_rig_create(44100, "body.mode.1.frequency=15000 body.size=0.5");
    chain_rig_run(rig, chain_impulse, 0.01);
    assert_near(signal_energy(&rig->left), 1, 0);
    chain_rig_destroy(rig);
}

TEST(pipes_are_in_tune_and_decay_as_set)
{
    static const double frequencies_hz[] = {41.3, 220, 1234.5, 3999};
    for (size_t index = 0; index < 6 * COUNT_OF(frequencies_hz); index += test_stride()) {
        const double hz = frequencies_hz[index / 6];
        char settings[256];
        snprintf(settings, sizeof settings,
                 "body.loop.1.frequency=%g body.loop.1.decay=3 body.loop.1.harmonics=%s", hz,
                 index % 2 ? "odd" : "all");
        const Partial partial = ringing(settings, CHAIN_RATES_HZ[index % 3], hz, 0.6);
        assert_near(cents_between(partial.frequency_hz, hz), 0, 0.1);
        assert_near(60 / partial.loss_db_per_s, 3, 0.03);
    }
}

#define LOOP "body.loop.1.frequency=200 body.loop.1.decay=2 body.loop.1.damping=1000 "

TEST(a_pipe_has_all_or_only_odd_harmonics_and_no_dc)
{
    for (int is_odd = 0; is_odd <= 1; is_odd++) {
        ChainRig *rig = chain_rig_create(48000, LOOP "body.loop.1.strength=20");
        chain_rig_set_param(rig, param_of_pipe(0, PIPE_HARMONICS), is_odd);
        chain_rig_run(rig, chain_impulse, 3);
        assert_near(cabs(spectrum_at(&rig->left, 200) - 1), 10, 0.02);
        assert_near(cabs(spectrum_at(&rig->left, 400) - 1), is_odd ? 0 : 9, is_odd ? 0.1 : 0.5);
        assert_above(cabs(spectrum_at(&rig->left, 600) - 1), 7);
        assert_below(cabs(spectrum_at(&rig->left, 0) - 1), 0.05);
        assert_near(60 / measure_partial(&rig->left, 1000, 0.1, 0.4).loss_db_per_s, 1, 0.02);
        chain_rig_destroy(rig);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_instruction_set_matches_a_plain_bank),
        cmocka_unit_test(modes_follow_the_analog_response_at_any_rate),
        cmocka_unit_test(a_mode_survives_its_pole_and_its_parameters),
        cmocka_unit_test(twice_the_size_is_an_octave_lower_and_rings_twice_as_long),
        cmocka_unit_test(a_morph_moves_paired_modes_and_fades_the_others),
        cmocka_unit_test(a_moving_mode_swings_as_far_as_set),
        cmocka_unit_test(a_mode_beyond_half_the_rate_is_left_out),
        cmocka_unit_test(pipes_are_in_tune_and_decay_as_set),
        cmocka_unit_test(a_pipe_has_all_or_only_odd_harmonics_and_no_dc),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

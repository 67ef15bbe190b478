/* Each instruction set's companions against plain damped sinusoids. */
#include <stdlib.h>

#include "engine/base/memory.h"
#include "engine/base/random.h"
#include "engine/base/units.h"
#include "engine/dsp/string/companions.h"
#include "engine/numeric/complex_math.h"
#include "tests/support/playing.h"

#define RATE_HZ 48000.0

enum {
    MODES = 45,
    PLUCK_FRAME = 13,
    CHUNKS = 150,
    RISEN_CHUNKS = 12
};

/* From the lowest partials, which lie on the sparse nodes, to those that need every frame. */
static double error_db_of(Isa isa, double first_hz)
{
    Lines lines = lines_create(1, LOWEST_LOOP_HZ, RATE_HZ);
    LoopBank *bank = ALLOCATE(LoopBank, 1);
    NodeWeights *weights = ALLOCATE(NodeWeights, 1);
    Companions *set = ALLOCATE(Companions, 1);
    const LoopLaw law = {
        .loss_db_per_s = 9, .treble_loss_db_per_s = 40, .mid_frequency_hz = 1000, .level = 1};
    node_weights_init(weights);
    loops_init(bank, &lines, isa);
    loops_add(bank, 0, &(LoopStart){first_hz, .glide_s = 1}, &law);
    companions_start(set, bank, 0, PLUCK_FRAME);
    Signal plain = signal_silent((size_t)CHUNKS * CHUNK_FRAMES, RATE_HZ);
    Random random = {4};
    for (size_t m = 0; m < MODES; m++) {
        const double ratio = (double)m + 1 + 0.01 * random_signed(&random);
        const double loss_db_per_s = 3 + 300 * pow(random_unit(&random), 3);
        const double complex start = cexp(J * M_PI * random_signed(&random)) / ratio;
        companions_add(set, bank, ratio, start, 0);
        companions_set_law(set, bank, m, ratio, loss_db_per_s, &law);
        for (size_t n = 0; n < plain.length; n++) {
            const double turns = ratio * first_hz * ((double)n - PLUCK_FRAME) / RATE_HZ;
            plain.samples[n] += creal(start * cexp(J * TWO_PI * turns)) *
                                db_to_gain(-loss_db_per_s * ((double)n + 1) / RATE_HZ);
        }
    }
    Signal fast = signal_silent(plain.length, RATE_HZ);
    for (size_t chunk = 0; chunk < CHUNKS; chunk++) {
        Chunk output;
        loops_process(bank, 0, &output);
        KERNEL_FOR(isa, ring_companions)(&set, 1, bank, weights, &output);
        for (size_t n = 0; n < CHUNK_FRAMES; n++) {
            fast.samples[chunk * CHUNK_FRAMES + n] = output.at[n];
        }
    }
    assert_below(measure_peak(&fast, 0, PLUCK_FRAME / RATE_HZ), 0);
    const size_t skip = (size_t)RISEN_CHUNKS * CHUNK_FRAMES;
    const double error_db =
        measure_error_db(&(Signal){fast.samples + skip, fast.length - skip, RATE_HZ},
                         &(Signal){plain.samples + skip, plain.length - skip, RATE_HZ});
    signal_free(&fast);
    signal_free(&plain);
    free(set);
    free(weights);
    free(bank);
    lines_destroy(&lines);
    return error_db;
}

TEST(every_instruction_set_rings_as_plain_sinusoids_do)
{
    for (Isa isa = 0; isa < ISA_COUNT && isa_is_available(isa); isa++) {
        const double error_db = fmax(error_db_of(isa, 110), error_db_of(isa, 330));
        print_message("%s: %.1f dB\n", isa_name(isa), error_db);
        assert_below(error_db, -70);
    }
}

static double swing_db(const Signal *note, double hz)
{
    double lowest_db = HUGE_VAL;
    double highest_db = -HUGE_VAL;
    for (int step = 0; step < 12; step++) {
        const double level_db =
            gain_to_db(measure_partial(note, hz, 0.1 + 0.1 * step, 0.06).amplitude);
        lowest_db = fmin(lowest_db, level_db);
        highest_db = fmax(highest_db, level_db);
    }
    return highest_db - lowest_db;
}

TEST(life_makes_the_partials_beat_and_leaves_the_fundamental_in_tune)
{
    double swings_db[2] = {0};
    for (int life = 0; life < 2; life++) {
        Rig rig = rig_create(
            patch_with("string.decay=60 string.treble_decay=60 string.life=%d", life), RATE_HZ);
        rig_note(&rig, 0, 57, 96, 0);
        const Signal *note = rig_play(&rig, 1.4);
        for (int number = 2; number <= 9; number++) {
            swings_db[life] += swing_db(note, 220 * number) / 8;
        }
        assert_near(cents_between(measure_partial(note, 220, 0.1, 1).frequency_hz, 220), 0, 0.1);
        rig_destroy(&rig);
    }
    assert_below(swings_db[0], 1.5);
    assert_above(swings_db[1], 3);
}

TEST(every_mode_follows_a_bend_and_a_release)
{
    Rig rig = rig_create(patch_with("string.life=2 string.release=0.05"), RATE_HZ);
    rig_note(&rig, 0, 57, 96, 0.6);
    rig_bend(&rig, 0.1, 0, 0.5);
    const Signal *note = rig_play(&rig, 1);
    for (int number = 4; number <= 9; number++) {
        const double octaves = 12 * log2(number);
        assert_below(level_at(note, 0.25, 57 + octaves), level_at(note, 0.25, 58 + octaves) - 25);
    }
    assert_below(measure_peak(note, 0.8, 0.2), 1e-6);
    rig_destroy(&rig);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_instruction_set_rings_as_plain_sinusoids_do),
        cmocka_unit_test(life_makes_the_partials_beat_and_leaves_the_fundamental_in_tune),
        cmocka_unit_test(every_mode_follows_a_bend_and_a_release),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

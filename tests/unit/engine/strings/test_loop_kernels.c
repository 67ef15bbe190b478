/* Each instruction set's loops against a plain one, run frame by frame in double precision. */
#include <stdlib.h>

#include "engine/base/memory.h"
#include "engine/base/random.h"
#include "engine/base/units.h"
#include "engine/dsp/simd/denormals.h"
#include "engine/dsp/string/feed.h"
#include "engine/dsp/string/loops.h"
#include "tests/support/measure.h"
#include "tests/support/testing.h"

#define RATE_HZ 48000.0

enum {
    LOOPS = 37,
    CHUNKS = 500,
    FRAMES = CHUNKS * CHUNK_FRAMES
};

typedef struct {
    double written[FRAMES];
    double poles[2], shelf, allpass_in[STIFFNESS_STAGES], allpass_out[STIFFNESS_STAGES];
} PlainLoop;

static double b_spline(double x)
{
    x = fabs(x);
    return x < 1 ? 2.0 / 3 - x * x + x * x * x / 2 : x < 2 ? pow(2 - x, 3) / 6 : 0;
}

static double plain_filter(PlainLoop *loop, int now, const double *at, double shelf_rate)
{
    const double position = now - at[COEFFICIENT_DELAY];
    double wave = 0;
    for (int n = (int)fmax(floor(position) - 1, 0); n <= position + 2; n++) {
        wave += at[COEFFICIENT_GAIN] * loop->written[n] * b_spline(n - position);
    }
    for (int i = 0; i < 2; i++) {
        wave = loop->poles[i] = wave - at[COEFFICIENT_POLE] * loop->poles[i];
    }
    const double high = wave - loop->shelf;
    loop->shelf += shelf_rate * high;
    wave -= at[COEFFICIENT_SHELF] * high;
    for (int i = 0; i < STIFFNESS_STAGES; i++) {
        loop->allpass_out[i] =
            at[COEFFICIENT_ALLPASS] * (wave - loop->allpass_out[i]) + loop->allpass_in[i];
        loop->allpass_in[i] = wave;
        wave = loop->allpass_out[i];
    }
    return wave;
}

/* One frame of all loops, with the coefficients that the bank has just used. */
static double plain_frame(PlainLoop *loops, const LoopBank *bank, const Chunk *inputs, int now)
{
    double levels[LOOPS];
    double weights[LOOPS];
    double bridge = 0;
    for (size_t place = 0; place < bank->count; place++) {
        const LoopLanes *lanes = &bank->groups[place / GROUP_LANES].lanes;
        const size_t lane = place % GROUP_LANES;
        const size_t number = bank->loop_at_place[place];
        double at[LOOP_COEFFICIENTS];
        for (int c = 0; c < LOOP_COEFFICIENTS; c++) {
            at[c] = lerp(lanes->from[c][lane], lanes->to[c][lane],
                         (now % CHUNK_FRAMES + 1.0) / CHUNK_FRAMES);
        }
        PlainLoop *loop = &loops[number];
        loop->written[now] = plain_filter(loop, now, at, lanes->shelf_rate[lane]) +
                             inputs[number].at[now % CHUNK_FRAMES];
        levels[place] = at[COEFFICIENT_LEVEL];
        weights[place] = lanes->bridge[lane];
        bridge += weights[place] * loop->written[now];
    }
    double output = 0;
    for (size_t place = 0; place < bank->count; place++) {
        double *wave = &loops[bank->loop_at_place[place]].written[now];
        *wave -= weights[place] * bridge;
        output += levels[place] * *wave;
    }
    return output;
}

static LoopLaw random_law(Random *random)
{
    return (LoopLaw){.loss_db_per_s = 5 + 40 * random_unit(random),
                     .treble_loss_db_per_s = 200 * random_unit(random),
                     .mid_loss_db_per_s = 10 * random_signed(random),
                     .mid_frequency_hz = 200 + 2000 * random_unit(random),
                     .stiffness = 3e-4 * random_unit(random),
                     .coupling_db_per_s = 4,
                     .level = 1};
}

/* In turn: at rest, slow bends, fast slides, new laws, and loops taken away. */
static void disturb(LoopBank *bank, int chunk, Random *random)
{
    for (size_t number = 0; number < LOOPS; number++) {
        const LoopLaw law = random_law(random);
        if (chunk == 80) {
            loops_bend(bank, number, (LoopBend){(float)random_signed(random), 0.02F, 0.5F});
        } else if (chunk == 160 && number % 3 == 0) {
            loops_bend(bank, number, (LoopBend){(float)(24 * random_signed(random)), 1, 0});
        } else if (chunk == 300) {
            loops_set_law(bank, number, &law);
        } else if (chunk == 400 && number % 5 == 0) {
            loops_remove(bank, number);
        }
    }
}

static Signal run_beside_plain_loops(Isa isa)
{
    Lines lines = lines_create(LOOPS, LOWEST_LOOP_HZ, RATE_HZ);
    LoopBank *bank = ALLOCATE(LoopBank, 1);
    PlainLoop *plain = ALLOCATE(PlainLoop, LOOPS);
    Random random = {1};
    loops_init(bank, &lines, isa);
    for (size_t number = 0; number < LOOPS; number++) {
        const LoopLaw law = random_law(&random);
        loops_add(bank, number, &(LoopStart){pitch_to_hz(28 + 2.3 * (double)number), .glide_s = 1},
                  &law);
    }

    Signal fast = signal_silent(FRAMES, RATE_HZ);
    Signal slow = signal_silent(FRAMES, RATE_HZ);
    for (int chunk = 0; chunk < CHUNKS; chunk++) {
        Chunk inputs[LOOPS] = {0};
        for (size_t place = 0; place < bank->count && chunk % 70 < 3; place++) {
            const size_t number = bank->loop_at_place[place];
            for (int n = 0; n < CHUNK_FRAMES; n++) {
                inputs[number].at[n] = (float)random_signed(&random);
            }
            *loops_input(bank, number) = inputs[number];
        }
        Chunk output;
        loops_process(bank, 0, &output);
        for (int n = 0, now = chunk * CHUNK_FRAMES; n < CHUNK_FRAMES; n++, now++) {
            fast.samples[now] = output.at[n];
            slow.samples[now] = plain_frame(plain, bank, inputs, now);
        }
        disturb(bank, chunk, &random);
    }
    const double error_db = measure_error_db(&fast, &slow);
    print_message("%s: %.1f dB\n", isa_name(isa), error_db);
    assert_below(error_db, -90);
    signal_free(&slow);
    free(plain);
    free(bank);
    lines_destroy(&lines);
    return fast;
}

TEST(every_instruction_set_rings_as_the_plain_loops_do)
{
    Signal baseline = run_beside_plain_loops(ISA_BASELINE);
    for (Isa isa = ISA_AVX2; isa < ISA_COUNT; isa++) {
        if (isa_is_available(isa)) {
            /* Each has tuned its own loops. A last-bit difference in pitch drifts the phases. */
            Signal other = run_beside_plain_loops(isa);
            assert_below(measure_error_db(&other, &baseline), -50);
            signal_free(&other);
        }
    }
    signal_free(&baseline);
}

static double table_at(const float *table, ptrdiff_t length, ptrdiff_t n)
{
    return n >= 0 && n < length ? table[n] : 0;
}

TEST(every_instruction_set_reads_tables_as_a_plain_sum_does)
{
    enum {
        LENGTH = 101,
        STRIDE = LENGTH + TABLE_PADDING
    };
    float memory[2 * STRIDE + TABLE_PADDING] = {0};
    const PluckTable table = {memory + TABLE_PADDING, memory + STRIDE + TABLE_PADDING, LENGTH};
    Random random = {2};
    for (size_t n = 0; n < LENGTH; n++) {
        table.finger[n] = (float)random_signed(&random);
        table.plectrum[n] = (float)random_signed(&random);
    }
    for (Isa isa = 0; isa < ISA_COUNT && isa_is_available(isa); isa++) {
        Feed feed = {.parts = {{&table, {0.5F, 2}, .is_combed = true}},
                     .part_count = 1,
                     .position = -29,
                     .plectrum = 0.25F,
                     .comb_frames = 77,
                     .comb_weights = {0.1F, -0.6F, -0.5F, 0.05F}};
        for (bool goes_on = true; goes_on;) {
            const ptrdiff_t start = feed.position;
            Chunk lasting = {0};
            Chunk prompt = {0};
            goes_on = KERNEL_FOR(isa, play_feed)(&feed, (Chunk *[]){&lasting, &prompt});
            for (ptrdiff_t n = start; n < start + CHUNK_FRAMES; n++) {
                double sum = 0;
                for (ptrdiff_t tap = -1; tap < COMB_POINTS; tap++) {
                    const ptrdiff_t at = tap < 0 ? n : n - feed.comb_frames + tap;
                    sum += (tap < 0 ? 1 : feed.comb_weights[tap]) *
                           lerp(table_at(table.finger, LENGTH, at),
                                table_at(table.plectrum, LENGTH, at), 0.25);
                }
                assert_near(lasting.at[n - start], 0.5 * sum, 1e-6);
                assert_near(prompt.at[n - start], 2 * sum, 1e-6);
            }
        }
        assert_true(feed.position >= LENGTH + feed.comb_frames);

        BodyFeed knocks[] = {
            {table.finger - 5, table.plectrum - 5, 2, 0, .frames_left = LENGTH + 5},
            {table.finger - 31, table.plectrum - 31, 0, 3, .frames_left = LENGTH + 31}};
        size_t count = COUNT_OF(knocks);
        for (ptrdiff_t start = 0; start < 2 * LENGTH; start += CHUNK_FRAMES) {
            Chunk body = {0};
            count = KERNEL_FOR(isa, play_body_feeds)(knocks, count, &body);
            for (ptrdiff_t n = start; n < start + CHUNK_FRAMES; n++) {
                assert_near(body.at[n - start],
                            2 * table_at(table.finger, LENGTH, n - 5) +
                                3 * table_at(table.plectrum, LENGTH, n - 31),
                            1e-6);
            }
        }
        assert_int_equal(count, 0);
    }
}

/* The worst case: the most strings, in unison, with the least loss and all of it in the bridge. */
TEST(the_bridge_cannot_gain_energy)
{
    enum {
        STRINGS = MAX_LOOPS / 2,
        PERIOD_CHUNKS = 15
    };
    Lines lines = lines_create(STRINGS, LOWEST_LOOP_HZ, RATE_HZ);
    LoopBank *bank = ALLOCATE(LoopBank, 1);
    loops_init(bank, &lines, isa_best());
    const LoopLaw law = {.loss_db_per_s = 7,
                         .treble_loss_db_per_s = 1,
                         .mid_frequency_hz = 1000,
                         .coupling_db_per_s = 1e3,
                         .level = 1};
    for (size_t number = 0; number < STRINGS; number++) {
        loops_add(bank, number,
                  &(LoopStart){RATE_HZ / (PERIOD_CHUNKS * CHUNK_FRAMES), .glide_s = 1}, &law);
        for (int n = 0; n < CHUNK_FRAMES; n++) {
            loops_input(bank, number)->at[n] =
                (float)(sin(M_PI * n / CHUNK_FRAMES) * (number % 7 ? 1 : -1));
        }
    }
    const uint64_t mode = denormals_flush();
    double last = INFINITY;
    for (int period = 0; period < 60; period++) {
        Chunk output;
        for (int chunk = 0; chunk < PERIOD_CHUNKS; chunk++) {
            loops_process(bank, 0, &output);
        }
        double energy = 0;
        for (size_t number = 0; number < STRINGS; number++) {
            energy += loops_take_energy(bank, number);
        }
        if (period > 2) {
            assert_above(energy, 1);
            assert_below(energy, last);
        }
        last = energy;
    }
    denormals_restore(mode);
    free(bank);
    lines_destroy(&lines);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_instruction_set_rings_as_the_plain_loops_do),
        cmocka_unit_test(every_instruction_set_reads_tables_as_a_plain_sum_does),
        cmocka_unit_test(the_bridge_cannot_gain_energy),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

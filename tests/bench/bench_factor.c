/* The default method with 32 modes, from samples in memory to a levelled preset. */
#include "engine/fitting/body/body_patch.h"
#include "tests/bench/bench.h"
#include "tests/support/bodies.h"

static const double RATE_HZ = 48000;

/* The body rings for the whole of its length, so that none of it is trimmed away. */
static double seconds_to_factor(double length_s, int runs)
{
    Signal tap = dense_body(length_s, RATE_HZ, 1);
    const FactorOptions options = factor_defaults();
    double best_s = HUGE_VAL;
    for (int run = 0; run < runs; run++) {
        Error error;
        Patch *patch = patch_create();
        const double start_s = bench_cpu_s();
        Factoring *body = factor_recording(&tap, 1, &options, NULL, &error);
        if (!body || body->modes.count != options.search.count ||
            body->response.end < tap.length * 9 / 10) {
            bench_fail("the whole response was not factored into 32 modes");
        } else {
            patch_set_body(patch, body);
        }
        best_s = fmin(best_s, bench_cpu_s() - start_s);
        factoring_destroy(body);
        patch_destroy(patch);
    }
    signal_free(&tap);
    return best_s;
}

BENCH_SECTION(factor, "Factoring a body of 300 modes at 48 kHz")
{
    const double short_s = seconds_to_factor(1, 2);
    const double long_s = seconds_to_factor(10, 1);
    bench_at_most("1 s response", short_s, 1, "s");
    bench_figure("10 s response", long_s, "s");
    bench_at_most("10 s against 1 s", long_s / short_s, 12, "x");
}

/* How long a fit takes, and tuning its result. */
#include <math.h>
#include <stdlib.h>

#include "engine/base/random.h"
#include "engine/fitting/curves/fit.h"
#include "engine/fitting/filters/tone_shape.h"
#include "engine/prepare/tone_tuning.h"
#include "tests/bench/bench.h"

enum {
    POINTS = 4096,
    ORDER = 32,
    BUMPS = 24
};

/* Peaks and dips of up to 8 dB from the bass to the top, under the noise of a measurement. */
static void draw_curve(double *hz, double *db)
{
    Random random = {1};
    double heights[BUMPS];
    for (int bump = 0; bump < BUMPS; bump++) {
        heights[bump] = 8 * random_signed(&random);
    }
    for (int i = 0; i < POINTS; i++) {
        hz[i] = 20 * pow(1000, i / (POINTS - 1.0));
        db[i] = 0.1 * random_bell(&random);
        for (int bump = 0; bump < BUMPS; bump++) {
            db[i] += heights[bump] * exp(-pow(10 * log(hz[i] / 60) - 2.4 * bump, 2));
        }
    }
}

/* Returns the filter. The comparison is closest to its limit, and gets the least of three runs. */
static ZeroPole time_fit(const Curve *curve, FitMethodId method, const char *label)
{
    const FitRequest request = {.method = method,
                                .zeros = ORDER,
                                .poles = ORDER,
                                .weighting.kind = WEIGHT_USUAL,
                                .warping = WARPING_EITHER,
                                .phase = PHASE_EITHER,
                                .sections_suffice = true};
    ZeroPole filter = {.gain = 1};
    double least_s = HUGE_VAL;
    for (int run = 0; run < (method == FIT_METHODS ? 3 : 1); run++) {
        const double start_s = bench_cpu_s();
        Error error;
        Target target;
        Fit *fit = target_of_curve(curve, 48000, &target, &error)
                       ? fit_target(&target, &request, NULL, &error)
                       : NULL;
        least_s = fmin(least_s, bench_cpu_s() - start_s);
        if (fit) {
            filter = fit->trials[fit->kept].design.filter;
        } else {
            bench_fail(error.message);
        }
        free(fit);
        target_free(&target);
    }
    bench_at_most(label, least_s, 1, "s");
    return filter;
}

BENCH_SECTION(design, "Fitting 32 zeros and 32 poles to 4096 points")
{
    static double hz[POINTS], db[POINTS];
    draw_curve(hz, db);
    const Curve curve = {POINTS, hz, db, NULL};
    for (FitMethodId method = 0; method < FIT_METHODS; method++) {
        time_fit(&curve, method, fit_method(method)->name);
    }
    const ZeroPole best = time_fit(&curve, FIT_METHODS, "all of them, compared and refined");

    const ToneShape shape = shape_of_digital(&best, 48000);
    const ToneFilter tone = shape_to_tone(&shape);
    const double start_s = bench_cpu_s();
    const ToneTuning tuning = tone_tune(&tone, 96000);
    bench_figure("tuning the best to 96 kHz", 1000 * (bench_cpu_s() - start_s), "ms");
    bench_figure("sections that it takes there", (double)tuning.section_count, "");
}

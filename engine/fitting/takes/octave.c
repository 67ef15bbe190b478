/* A second string makes the even partials louder than the odd ones beside them, makes them beat,
 * and pulls them off the line of those. Each sign alone is also met in single notes. */
#include "engine/fitting/takes/octave.h"

#include "engine/base/units.h"
#include "engine/numeric/complex_math.h"

#define SETTLING_S 0.04
#define BEAT_LAG_S 0.1
#define RANGE_DB 50.0
#define CENTS_DOUBT 0.3

/* Chosen on recorded notes and on octaves mixed from them, to pass every single note. */
#define BEATING_WEIGHT 0.5
#define PULL_WEIGHT 2.0
#define ENOUGH_EVIDENCE 15.5

typedef struct {
    double level_db[OCTAVE_PARTIALS];
    double beating_db[OCTAVE_PARTIALS]; /* What one decaying tone does not explain. */
    double cents[OCTAVE_PARTIALS];      /* Its frequency over its number. */
    double loudest_db;
} Signs;

typedef struct {
    double sum, count;
} Evidence;

static Signs signs_of(const Tracks *tracks, size_t count)
{
    const size_t first = max_size(1, (size_t)(SETTLING_S / tracks->knot_s));
    const size_t lag = max_size(1, (size_t)lround(BEAT_LAG_S / tracks->knot_s));
    Signs signs = {.loudest_db = -HUGE_VAL};
    for (size_t p = 0; p < count; p++) {
        const double complex *envelope = tracks_envelope(tracks, p);
        double complex product = 0;
        double early = 1e-30;
        double late = 1e-30;
        for (size_t k = first; k + lag + 1 < tracks->knot_count; k++) {
            product += envelope[k + lag] * conj(envelope[k]);
            early += squared_magnitude(envelope[k]);
            late += squared_magnitude(envelope[k + lag]);
        }
        signs.level_db[p] = power_to_db(early);
        signs.beating_db[p] = power_to_db(1.001 - squared_magnitude(product) / (early * late));
        signs.cents[p] = 1200 * log2(tracks->series.frequency_hz[p] / (double)(p + 1));
        signs.loudest_db = fmax(signs.loudest_db, signs.level_db[p]);
    }
    return signs;
}

/* Over the mean of the two that lie `step` to either side. */
static double excess(const double *at, ptrdiff_t step)
{
    return *at - (at[-step] + at[step]) / 2;
}

static void weigh(Evidence *evidence, double sign)
{
    evidence->sum += sign;
    evidence->count++;
}

static double strength(Evidence evidence)
{
    return evidence.sum / sqrt(fmax(evidence.count, 1));
}

bool is_doubled_by_octave(const Tracks *tracks)
{
    const size_t count = min_size(tracks->series.count, OCTAVE_PARTIALS);
    const Signs signs = signs_of(tracks, count);
    Evidence level = {0};
    Evidence beating = {0};
    Evidence pull = {0};
    for (size_t p = 1; p + 3 < count; p += 2) {
        const double *at = &signs.level_db[p];
        if (fmax(*at, fmax(at[-1], at[1])) > signs.loudest_db - RANGE_DB) {
            weigh(&level, clamp(excess(at, 1), -10, 15));
        }
        if (fmin(*at, fmin(at[-1], at[1])) > signs.loudest_db - RANGE_DB - 5) {
            weigh(&beating, excess(&signs.beating_db[p], 1));
            weigh(&pull, log2((fabs(excess(&signs.cents[p], 1)) + CENTS_DOUBT) /
                              (fabs(excess(&signs.cents[p + 1], 2)) + CENTS_DOUBT)));
        }
    }
    return strength(level) + BEATING_WEIGHT * strength(beating) + PULL_WEIGHT * strength(pull) >
           ENOUGH_EVIDENCE;
}

#include "engine/fitting/curves/curve_to_tone.h"

#include <math.h>
#include <stdlib.h>

#include "engine/fitting/curves/fit.h"
#include "engine/fitting/filters/into_patch.h"

enum {
    FIRST_ORDER = 4,
    LAST_ORDER = 32
};

static const double RATE_HZ = 48000, GOOD_RMS_DB = 0.3;

typedef struct {
    const Progress *whole;
    size_t order;
} Round;

/* Each round takes about as long as all before it. */
static bool report_round(void *context, double fraction, const char *task)
{
    const Round *round = context;
    const double done = (double)round->order * (1 + fraction) - FIRST_ORDER;
    return progress_report(round->whole, done / (2 * LAST_ORDER - FIRST_ORDER), task);
}

bool curve_to_tone(const Curve *curve, Patch *patch, double *rms_error_db, const Progress *progress,
                   Error *error)
{
    Target target;
    if (!target_of_curve(curve, RATE_HZ, &target, error)) {
        return false;
    }
    Design best = {.deviation.rms_db = HUGE_VAL};
    bool fitted = true;
    for (size_t order = FIRST_ORDER;
         fitted && order <= LAST_ORDER && best.deviation.rms_db > GOOD_RMS_DB; order *= 2) {
        const FitRequest request = {.method = FIT_METHODS,
                                    .zeros = order,
                                    .poles = order,
                                    .weighting.kind = WEIGHT_USUAL,
                                    .warping = WARPING_BARK,
                                    .phase = PHASE_MINIMUM,
                                    .sections_suffice = true};
        Fit *fit = fit_target(&target, &request,
                              &(Progress){report_round, &(Round){progress, order}}, error);
        fitted = fit != NULL;
        if (fitted && fit->trials[fit->kept].design.deviation.rms_db < best.deviation.rms_db) {
            best = fit->trials[fit->kept].design;
        }
        free(fit);
    }
    target_free(&target);
    if (!fitted) {
        return false;
    }
    *rms_error_db = best.deviation.rms_db;
    const ToneShape shape = shape_of_digital(&best.filter, RATE_HZ);
    return shape_into_patch(&shape, INTO_TONE, true, patch, &(PatchChange){0}, error);
}

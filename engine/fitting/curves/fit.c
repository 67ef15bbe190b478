#include "engine/fitting/curves/fit.h"

#include <stdlib.h>

#include "engine/base/memory.h"
#include "engine/base/units.h"
#include "engine/fitting/curves/refine.h"
#include "engine/fitting/filters/warp.h"

enum {
    JUDGED_POINTS = 2000,
    REFINED_POINTS = 900,
    REFINING_STEPS = 60,
    CAREFUL_STEPS = 2,
    REFINED_TRIALS = 2
};

/* A radian of phase is as large an error as a neper of level. */
static const double DB_PER_DEGREE = 20 / M_LN10 * M_PI / 180;
/* A measured phase often holds a delay that no small filter can follow. Following it is worth no
 * more than this in amplitude. */
static const double WORTH_OF_PHASE_DB = 1;

/* Beyond the judged band, refining only has to keep the filter from running wild. */
static const double WEIGHT_BEYOND_BAND = 2e-3;

static void plan_methods(const FitRequest *request, FitTrial axis, bool with_slow, Fit *fit)
{
    const bool compares = request->method == FIT_METHODS;
    for (FitMethodId id = 0; id < FIT_METHODS; id++) {
        const FitMethod *method = fit_method(id);
        if ((!compares && id != request->method) || (method->is_slow && !with_slow) ||
            (axis.has_given_phase && !method->follows_phase)) {
            continue;
        }
        const bool is_usual = request->weighting.kind == WEIGHT_USUAL;
        const size_t weights = compares && is_usual ? max_size(method->weight_count, 1) : 1;
        for (size_t i = 0; i < weights; i++) {
            FitTrial *trial = &fit->trials[fit->trial_count++];
            *trial = axis;
            trial->method = id;
            trial->weight = is_usual ? method->weights[i] : request->weighting.kind;
        }
    }
}

/* Trials that share a grid come together. */
static void plan_trials(const FitRequest *request, const Target *target, Fit *fit)
{
    const bool compares = request->method == FIT_METHODS;
    const bool given = target->has_phase && request->phase != PHASE_MINIMUM &&
                       (compares || fit_method(request->method)->follows_phase);
    const bool minimum =
        !given || (compares && request->phase == PHASE_EITHER && target_is_curve(target));
    const bool plain = request->warping != WARPING_BARK;
    const bool warped = !plain || (compares && request->warping == WARPING_EITHER &&
                                   request->zeros == request->poles);
    for (int warps = !plain; warps <= warped; warps++) {
        for (int has_phase = !minimum; has_phase <= given; has_phase++) {
            const FitTrial axis = {.is_warped = warps, .has_given_phase = has_phase};
            plan_methods(request, axis, warps == !plain, fit);
        }
    }
}

/* The judged band, or with `beyond` nearly all frequencies. */
static ResponsePoints sample_target(const Target *target, const Weighting *weighting, size_t count,
                                    bool beyond)
{
    const double rate_hz = target->rate_hz, low_hz = fmax(target->low_hz, weighting->low_hz);
    const double high_hz =
        fmin(target->high_hz, weighting->high_hz > 0 ? weighting->high_hz : HUGE_VAL);
    ResponsePoints points = beyond
                                ? log_spaced_points(target->low_hz / 4, rate_hz / 2, count, rate_hz)
                                : log_spaced_points(low_hz, high_hz, count, rate_hz);
    const Weighting unbounded = {.kind = weighting->kind, .curve = weighting->curve};
    for (size_t i = 0; i < count; i++) {
        const double hz = points.angles[i] / TWO_PI * rate_hz,
                     in_band_hz = clamp(hz, low_hz, high_hz);
        const double share = fabs(hz / in_band_hz - 1) < 1e-9 ? 1 : WEIGHT_BEYOND_BAND;
        points.values[i] = target_response(target, hz);
        points.weights[i] = share * in_band_hz * weighting_at(&unbounded, in_band_hz);
    }
    if (beyond) {
        points.angles[0] = 0;
        points.values[0] = target_response(target, 0);
    }
    return points;
}

static void run_trial(FitTrial *trial, const FitRequest *request, FitGrid *grid,
                      const ResponsePoints *judged)
{
    Weighting weighting = request->weighting;
    weighting.kind = trial->weight;
    fit_grid_weigh(grid, &weighting);
    Design *design = &trial->design;
    design->rate_hz = grid->target->rate_hz;
    ZeroPole on_axis;
    if (fit_method(trial->method)->fit(grid, request->zeros, request->poles, &on_axis)) {
        design->filter = unwarp_filter(&on_axis, grid->warp);
        design->reflected_poles = digital_stabilize(&design->filter);
        design_judge(design, judged);
        trial->succeeded =
            zero_pole_is_finite(&design->filter) && isfinite(design->deviation.rms_db);
    }
}

static bool run_trials(Fit *fit, const Target *target, const FitRequest *request,
                       const ResponsePoints *judged, const Progress *progress)
{
    FitGrid grid = {0};
    size_t done = 0;
    for (; done < fit->trial_count; done++) {
        FitTrial *trial = &fit->trials[done];
        if (!progress_report(progress, (double)done / (double)fit->trial_count,
                             fit_method(trial->method)->name)) {
            break;
        }
        const double warp = trial->is_warped ? bark_warp(target->rate_hz) : 0;
        if (done == 0 || grid.warp != warp || grid.has_own_phase != trial->has_given_phase) {
            fit_grid_free(&grid);
            grid = fit_grid_create(target, fit->fft_size, warp, trial->has_given_phase);
        }
        run_trial(trial, request, &grid, judged);
    }
    fit_grid_free(&grid);

    return done == fit->trial_count;
}

static double score_db(const FitTrial *trial, double worth_of_phase_db)
{
    const Deviation *deviation = &trial->design.deviation;
    return trial->succeeded ? hypot(deviation->rms_db,
                                    fmin(deviation->rms_degrees * DB_PER_DEGREE, worth_of_phase_db))
                            : HUGE_VAL;
}

static void rank_trials(Fit *fit, const Target *target, const FitRequest *request)
{
    const bool must_follow = request->phase == PHASE_GIVEN || !target_is_curve(target);
    const double worth_db = !target->has_phase || request->phase == PHASE_MINIMUM ? 0
                            : must_follow                                         ? HUGE_VAL
                                          : WORTH_OF_PHASE_DB;
    for (size_t sorted = 1; sorted < fit->trial_count; sorted++) {
        const FitTrial trial = fit->trials[sorted];
        size_t place = sorted;
        for (;
             place > 0 && score_db(&fit->trials[place - 1], worth_db) > score_db(&trial, worth_db);
             place--) {
            fit->trials[place] = fit->trials[place - 1];
        }
        fit->trials[place] = trial;
    }
    fit->kept = 0;
    for (size_t i = fit->trial_count; i-- > 0;) {
        const FitTrial *trial = &fit->trials[i];
        if (trial->succeeded && (request->sections_suffice || !trial->design.needs_sections)) {
            fit->kept = i;
        }
    }
}

static FitTrial refine_trial(FitTrial trial, int steps, const ResponsePoints *points,
                             const ResponsePoints *judged)
{
    trial.is_refined = true;
    trial.has_given_phase = false;
    refine_levels(points, 2, steps, &trial.design.filter);
    design_judge(&trial.design, judged);
    return trial;
}

/* In small steps, for as long as b and a can hold the result. */
static FitTrial refine_with_care(FitTrial trial, const ResponsePoints *points,
                                 const ResponsePoints *judged)
{
    for (int done = 0; done < REFINING_STEPS / 2; done += CAREFUL_STEPS) {
        const FitTrial next = refine_trial(trial, CAREFUL_STEPS, points, judged);
        if (next.design.needs_sections ||
            next.design.deviation.rms_db > 0.995 * trial.design.deviation.rms_db) {
            break;
        }
        trial = next;
    }
    return trial;
}

/* A method's fit is replaced. A comparison adds to its rows, from different starts since each ends
 * in a valley of its own. */
static void refine_trials(Fit *fit, const Target *target, const FitRequest *request,
                          const ResponsePoints *judged)
{
    ResponsePoints points = sample_target(target, &request->weighting, REFINED_POINTS, true);
    const size_t count = fit->trial_count;
    bool has_result = request->sections_suffice || count == 1;
    for (size_t i = 0; i < min_size(count, REFINED_TRIALS) && fit->trials[i].succeeded; i++) {
        const FitTrial refined = refine_trial(fit->trials[i], REFINING_STEPS, &points, judged);
        fit->trials[count > 1 ? fit->trial_count++ : 0] = refined;
        has_result |= !refined.design.needs_sections;
    }
    if (!has_result) {
        fit->trials[fit->trial_count] = refine_with_care(fit->trials[fit->kept], &points, judged);
        fit->trial_count += fit->trials[fit->trial_count].is_refined;
    }
    response_points_free(&points);
}

static bool check_request(const Target *target, const FitRequest *request, size_t fft_size,
                          Error *error)
{
    const Weighting *weighting = &request->weighting;
    if (request->zeros > MAX_FILTER_ORDER || request->poles > MAX_FILTER_ORDER) {
        return error_set(error, "a filter may have up to %d zeros and %d poles", MAX_FILTER_ORDER,
                         MAX_FILTER_ORDER);
    }
    const size_t least_size = max_size(2 * (request->zeros + request->poles + 1), MIN_FIT_FFT);
    if (fft_size < least_size || fft_size > MAX_FIT_FFT || fft_size % 2 != 0) {
        return error_set(error, "for these orders the FFT size must be even, from %zu to %d",
                         least_size, MAX_FIT_FFT);
    }
    if (weighting->low_hz >= target->high_hz ||
        (weighting->high_hz > 0 && weighting->high_hz <= target->low_hz)) {
        return error_set(error, "the band lies outside the target, which is known from %g to %g Hz",
                         target->low_hz, target->high_hz);
    }
    return request->phase != PHASE_GIVEN || target->has_phase ||
           error_set(error, "the curve has no phase to follow");
}

Fit *fit_target(const Target *target, const FitRequest *request, const Progress *progress,
                Error *error)
{
    const size_t fft_size = request->fft_size > 0 ? request->fft_size : target_fft_size(target);
    if (!check_request(target, request, fft_size, error)) {
        return NULL;
    }
    Fit *fit = ALLOCATE(Fit, 1);
    fit->fft_size = fft_size;
    fit->aliasing = target_aliasing(target, fft_size);
    plan_trials(request, target, fit);
    ResponsePoints judged = sample_target(target, &request->weighting, JUDGED_POINTS, false);
    const bool finished = run_trials(fit, target, request, &judged, progress);
    rank_trials(fit, target, request);
    const bool may_refine = target_is_curve(target) && request->phase != PHASE_GIVEN;
    if (finished && (request->refines || (may_refine && fit->trial_count > 1))) {
        refine_trials(fit, target, request, &judged);
        rank_trials(fit, target, request);
    }
    response_points_free(&judged);
    if (finished && fit->trials[fit->kept].succeeded) {
        return fit;
    }
    free(fit);
    error_set(error, finished ? "no filter could be fitted; try another method, or other orders"
                              : "the fit was cancelled");
    return NULL;
}

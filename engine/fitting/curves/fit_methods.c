#include "engine/fitting/curves/fit_methods.h"

#include "engine/base/units.h"
#include "engine/fitting/curves/hankel.h"
#include "engine/fitting/curves/minimax.h"
#include "engine/fitting/filters/prediction.h"
#include "engine/numeric/fft.h"

static bool by_equation_error(const FitGrid *grid, size_t zeros, size_t poles, ZeroPole *filter)
{
    return fit_equation_error(&grid->points, zeros, poles, filter);
}

static bool by_steiglitz_mcbride(const FitGrid *grid, size_t zeros, size_t poles, ZeroPole *filter)
{
    ResponsePoints points = fit_grid_thinned(grid, true);
    const bool solved = fit_steiglitz_mcbride(&points, zeros, poles, filter);
    response_points_free(&points);
    return solved;
}

static bool prony_over(const double *response, size_t length, size_t zeros, size_t poles,
                       ZeroPole *filter)
{
    double b[MAX_FILTER_ORDER + 1], a[MAX_FILTER_ORDER + 1];
    return prony(response, length, zeros, poles, b, a) &&
           zero_pole_from_coefficients(b, zeros, a, poles, filter);
}

static bool by_pade(const FitGrid *grid, size_t zeros, size_t poles, ZeroPole *filter)
{
    return prony_over(grid->impulse, zeros + poles + 1, zeros, poles, filter);
}

static bool by_prony(const FitGrid *grid, size_t zeros, size_t poles, ZeroPole *filter)
{
    return prony_over(grid->impulse, grid->size / 2, zeros, poles, filter);
}

/* Linear prediction of the power spectrum in `fft`. Returns the gain, and leaves A there. */
static double predict_spectrum(Fft *fft, size_t order, double *a)
{
    fft_inverse(fft);
    const double energy = predict_from_autocorrelation(fft->samples, order, a);
    fft_forward(fft, a, order + 1);
    return sqrt(energy);
}

/* Poles by linear prediction, then zeros by linear prediction of the inverse of what is left. */
static bool by_kopec(const FitGrid *grid, size_t zeros, size_t poles, ZeroPole *filter)
{
    double b[MAX_FILTER_ORDER + 1] = {1}, a[MAX_FILTER_ORDER + 1];
    Fft fft = fft_create(grid->size);
    for (size_t k = 0; k < fft.bins; k++) {
        fft.spectrum[k] = squared_magnitude(grid->points.values[k]);
    }
    double gain = predict_spectrum(&fft, poles, a);
    if (zeros > 0) {
        for (size_t k = 0; k < fft.bins; k++) {
            fft.spectrum[k] = 1 / squared_magnitude(grid->points.values[k] * fft.spectrum[k]);
        }
        gain = 1 / predict_spectrum(&fft, zeros, b);
    }
    fft_destroy(&fft);
    const bool solved = zero_pole_from_coefficients(b, zeros, a, poles, filter);
    filter->gain = gain;
    return solved;
}

static bool by_lpc(const FitGrid *grid, size_t zeros, size_t poles, ZeroPole *filter)
{
    (void)zeros;
    return by_kopec(grid, 0, poles, filter);
}

static bool minimax_on(const FitGrid *grid, MinimaxError kind, size_t zeros, size_t poles,
                       ZeroPole *filter)
{
    ResponsePoints points = fit_grid_thinned(grid, false);
    const bool solved = fit_minimax(&points, kind, zeros, poles, filter);
    response_points_free(&points);
    return solved;
}

static bool by_chebyshev(const FitGrid *grid, size_t zeros, size_t poles, ZeroPole *filter)
{
    return minimax_on(grid, MINIMAX_POWER, zeros, poles, filter);
}

static bool by_log_magnitude(const FitGrid *grid, size_t zeros, size_t poles, ZeroPole *filter)
{
    return minimax_on(grid, MINIMAX_LEVEL, zeros, poles, filter);
}

/* Equation error is unweighted unless told otherwise, so that it gives what Octave's invfreqz does,
 * which takes weights and ignores them (signal 1.4.3). The relative weight comes closest to the
 * error in dB by which fits are compared. */
static const FitMethod METHODS[FIT_METHODS] = {
    [FIT_EQUATION_ERROR] = {"equation-error", by_equation_error, .follows_phase = true,
                            .weight_count = 2, .weights = {WEIGHT_FLAT, WEIGHT_INVERSE_FREQUENCY}},
    [FIT_STEIGLITZ_MCBRIDE] = {"steiglitz-mcbride", by_steiglitz_mcbride, .follows_phase = true,
                               .weight_count = 2,
                               .weights = {WEIGHT_INVERSE_FREQUENCY, WEIGHT_RELATIVE},
                               .is_slow = true},
    [FIT_PADE] = {"pade", by_pade, .follows_phase = true},
    [FIT_PRONY] = {"prony", by_prony, .follows_phase = true},
    [FIT_LPC] = {"lpc", by_lpc, .follows_phase = false},
    [FIT_KOPEC] = {"kopec", by_kopec, .follows_phase = false},
    [FIT_HANKEL] = {"hankel", fit_hankel, .follows_phase = true},
    [FIT_CHEBYSHEV] = {"chebyshev", by_chebyshev, .weight_count = 1, .weights = {WEIGHT_FLAT},
                       .is_slow = true},
    [FIT_LOG_MAGNITUDE] = {"log-magnitude", by_log_magnitude, .weight_count = 1,
                           .weights = {WEIGHT_FLAT}, .is_slow = true},
};

const FitMethod *fit_method(FitMethodId id)
{
    return &METHODS[id];
}

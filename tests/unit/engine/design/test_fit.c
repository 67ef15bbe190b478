/* Fitting: against Octave 7.3 (signal 1.4.3) and SciPy 1.10 where they have the method, and else by
 * recovering a known filter and by the property that defines the method. */
#include <stdlib.h>
#include <string.h>

#include "engine/base/random.h"
#include "engine/base/units.h"
#include "engine/fitting/curves/fit.h"
#include "engine/fitting/filters/prediction.h"
#include "engine/fitting/filters/warp.h"
#include "engine/numeric/fft.h"
#include "engine/numeric/linear_algebra.h"
#include "tests/support/testing.h"

#define NUMBERS(...) ((const double[]){__VA_ARGS__})

enum {
    FFT_SIZE = 512,
    BINS = FFT_SIZE / 2 + 1
};

static const double RATE_HZ = 10000;

static Error error;

static Target target_from(Curve curve, double rate_hz)
{
    Target target;
    assert_true(target_of_curve(&curve, rate_hz, &target, &error));
    return target;
}

static Target ten_points(void)
{
    double hz[10], db[10] = {2, 4, 6, 8, 10, 10, 8, 6, 4, 2};
    for (int i = 0; i < 10; i++) {
        hz[i] = 100 * pow(30, i / 9.0);
    }
    return target_from((Curve){10, hz, db, NULL}, RATE_HZ);
}

static Target target_of_filter(const ZeroPole *filter, bool with_phase)
{
    double hz[BINS], db[BINS], phase[BINS];
    for (int k = 0; k < BINS; k++) {
        const double complex response = digital_response(filter, TWO_PI * k / FFT_SIZE);
        hz[k] = RATE_HZ * k / FFT_SIZE;
        db[k] = gain_to_db(cabs(response));
        phase[k] = carg(response);
    }
    return target_from((Curve){BINS, hz, db, with_phase ? phase : NULL}, RATE_HZ);
}

static ZeroPole filter_of(const double *b, size_t zeros, const double *a, size_t poles)
{
    ZeroPole filter;
    assert_true(zero_pole_from_coefficients(b, zeros, a, poles, &filter));
    return filter;
}

static FitRequest request_for(FitMethodId method, size_t zeros, size_t poles)
{
    return (FitRequest){.method = method,
                        .zeros = zeros,
                        .poles = poles,
                        .fft_size = FFT_SIZE,
                        .weighting.kind = WEIGHT_USUAL,
                        .warping = WARPING_EITHER,
                        .phase = PHASE_EITHER};
}

static Design fitted(const Target *target, FitRequest request)
{
    Fit *fit = fit_target(target, &request, NULL, &error);
    assert_non_null(fit);
    const Design design = fit->trials[fit->kept].design;
    free(fit);
    return design;
}

static void assert_numbers(const double *values, const double *expected, size_t count,
                           double tolerance)
{
    for (size_t i = 0; i < count; i++) {
        assert_near(values[i], expected[i], tolerance);
    }
}

static void assert_same_filter(ZeroPole filter, ZeroPole expected, double tolerance)
{
    double b[2][MAX_ROOTS + 1] = {{0}}, a[2][MAX_ROOTS + 1] = {{0}};
    zero_pole_to_coefficients(&filter, b[0], a[0]);
    zero_pole_to_coefficients(&expected, b[1], a[1]);
    assert_numbers(b[0], b[1], MAX_ROOTS + 1, tolerance);
    assert_numbers(a[0], a[1], MAX_ROOTS + 1, tolerance);
}

/* The first half of the impulse response of the filter less the grid's target. */
static void error_response(const FitGrid *grid, const ZeroPole *filter, double samples[BINS])
{
    Fft fft = fft_create(FFT_SIZE);
    for (size_t k = 0; k < BINS; k++) {
        fft.spectrum[k] = digital_response(filter, grid->points.angles[k]) - grid->points.values[k];
    }
    fft_inverse(&fft);
    memcpy(samples, fft.samples, BINS * sizeof(double));
    fft_destroy(&fft);
}

TEST(the_chapters_example_gives_octaves_numbers)
{
    Target target = ten_points();
    const Aliasing aliasing = target_aliasing(&target, FFT_SIZE);
    assert_near(aliasing.response_percent, 0.02237, 5e-6);
    assert_near(aliasing.cepstrum_percent, 0.09248, 5e-6);
    assert_int_equal(target_fft_size(&target), FFT_SIZE);

    /* The chapter's scripts, ending in invfreqz(Smpp, wk, 1, 4, wt). It gives these for any wt. */
    FitRequest request = request_for(FIT_EQUATION_ERROR, 1, 4);
    assert_same_filter(
        fitted(&target, request).filter,
        filter_of(NUMBERS(1.464999999043, -1.240426275254), 1,
                  NUMBERS(1, -1.346774279448, 0.543529411793, -0.123623692392, 0.092749144496), 4),
        1e-9);

    /* z = exp(-i*wk(:)); w = sqrt(wt(:)); R = w.*[z.^(0:1), -Smpp(:).*z.^(1:4)]; y = w.*Smpp(:);
     * [real(R); imag(R)] \ [real(y); imag(y)] */
    request.weighting.kind = WEIGHT_INVERSE_FREQUENCY;
    assert_same_filter(
        fitted(&target, request).filter,
        filter_of(NUMBERS(1.463343814923, -1.381549882907), 1,
                  NUMBERS(1, -1.438948333403, 0.590338492734, -0.124202005103, 0.077935051205), 4),
        1e-9);
    target_free(&target);
}

TEST(the_spline_is_scipys)
{
    /* CubicSpline([0, 1, 2.5, 3, 7], [1, 3, 2, -1, 4])([0.4, 2, 2.7, 6]) */
    Spline spline = spline_create(NUMBERS(0, 1, 2.5, 3, 7), NUMBERS(1, 3, 2, -1, 4), 5);
    assert_numbers(NUMBERS(spline_at(&spline, 0.4), spline_at(&spline, 2), spline_at(&spline, 2.7),
                           spline_at(&spline, 6)),
                   NUMBERS(1.753246846847, 3.467367367367, 0.9654912912913, -12.75255255255), 4,
                   1e-10);
    assert_int_equal(spline_restrain(&spline, 3), 1);
    assert_above(spline_at(&spline, 6), -1);
    spline_free(&spline);
    /* CubicSpline([0, 1, 3], [1, 3, 2])(2) */
    spline = spline_create(NUMBERS(0, 1, 3), NUMBERS(1, 3, 2), 3);
    assert_near(spline_at(&spline, 2), 10.0 / 3, 1e-12);
    spline_free(&spline);
}

TEST(a_noisy_end_does_not_throw_the_extrapolation)
{
    Target target = target_from(
        (Curve){5, (double[]){20, 1000, 19000, 19999, 20000}, (double[]){0, 0, 0, -1, 1}, NULL},
        48000);
    for (int hz = 0; hz <= 24000; hz += 100) {
        assert_near(gain_to_db(cabs(target_response(&target, hz))), 0, 6);
    }
    target_free(&target);
}

TEST(the_time_domain_methods_agree_with_scipy)
{
    static const double H[] = {1, 0.6, -0.2, 0.35, 0.1, -0.15, 0.05, 0.02};
    double b[3], a[4];
    /* scipy.interpolate.pade(h[:6], 3, 2) */
    assert_true(prony(H, 6, 2, 3, b, a));
    assert_numbers(b, NUMBERS(1, 0.9791748526523, 0.1493123772102), 3, 1e-10);
    assert_numbers(a, NUMBERS(1, 0.3791748526523, 0.1218074656189, -0.3472495088409), 4, 1e-10);
    /* scipy.linalg.lstsq(toeplitz(h[1:7], [h[1], h[0]]), -h[2:]) */
    assert_true(prony(H, 8, 1, 2, b, a));
    assert_numbers(a, NUMBERS(1, 0.3615543147669, -0.05932906623088), 3, 1e-10);
    /* r = correlate(h, h, 'full')[7:]; -scipy.linalg.solve_toeplitz(r[:3], r[1:4]) */
    linear_prediction(H, 8, 3, a);
    assert_numbers(a, NUMBERS(1, -0.350276223057, 0.2353195815869, -0.3725204148514), 4, 1e-10);
}

TEST(every_method_recovers_a_known_filter)
{
    const double *a = NUMBERS(1, -0.82, 0.31, -0.32, 0.31);
    for (FitMethodId method = 0; method <= FIT_METHODS; method++) {
        /* The poles that linear prediction finds are exact only when there are no zeros. */
        const size_t zeros = method == FIT_LPC || method == FIT_KOPEC ? 0 : 2;
        const ZeroPole known = filter_of(NUMBERS(2, -1, 0.6), zeros, a, 4);
        Target target = target_of_filter(&known, false);
        assert_same_filter(fitted(&target, request_for(method, zeros, 4)).filter, known, 1e-7);
        target_free(&target);
    }
    const ZeroPole all_zeros = filter_of(NUMBERS(2, -1, 0.6), 2, a, 0);
    Target target = target_of_filter(&all_zeros, false);
    assert_same_filter(fitted(&target, request_for(FIT_KOPEC, 2, 0)).filter, all_zeros, 1e-7);
    target_free(&target);
}

TEST(every_method_recovers_a_filter_on_the_bark_axis_and_with_roots_to_spare)
{
    const ZeroPole warped = filter_of(NUMBERS(1), 0, NUMBERS(1, -0.6, 0.5), 2);
    const ZeroPole known = unwarp_filter(&warped, bark_warp(RATE_HZ));
    Target target = target_of_filter(&known, false);
    for (FitMethodId method = 0; method < FIT_METHODS; method++) {
        FitRequest request = request_for(method, 0, 2);
        request.warping = WARPING_BARK;
        assert_same_filter(fitted(&target, request).filter, known, 1e-5);
        request.zeros = request.poles = 7;
        assert_below(fitted(&target, request).deviation.worst_db, 0.01);
    }
    target_free(&target);
}

TEST(a_given_phase_is_followed_unless_it_is_mostly_delay)
{
    ZeroPole known = filter_of(NUMBERS(0, 0.3, 1), 2, NUMBERS(1, -1.2, 0.7), 2);
    Target target = target_of_filter(&known, true);
    assert_same_filter(fitted(&target, request_for(FIT_METHODS, 2, 2)).filter, known, 1e-7);
    target_free(&target);
    known.delay = 40;
    target = target_of_filter(&known, true);
    assert_below(fitted(&target, request_for(FIT_METHODS, 2, 2)).deviation.worst_db, 1e-4);
    target_free(&target);
}

TEST(an_unstable_pole_is_reflected_and_counted)
{
    const ZeroPole unstable = filter_of(NUMBERS(1), 0, NUMBERS(1, -1.6, 1.44), 2);
    Target target = target_of_filter(&unstable, true);
    const Design design = fitted(&target, request_for(FIT_EQUATION_ERROR, 0, 2));
    assert_int_equal(design.reflected_poles, 2);
    assert_near(cabs(design.filter.poles.at[0]), 1 / 1.2, 1e-9);
    assert_below(design.deviation.worst_db, 1e-4);
    target_free(&target);
}

TEST(pade_matches_the_first_samples_and_no_more)
{
    Target target = ten_points();
    FitGrid grid = fit_grid_create(&target, FFT_SIZE, 0, false);
    const Design design = fitted(&target, request_for(FIT_PADE, 1, 4));
    double misses[BINS];
    error_response(&grid, &design.filter, misses);
    assert_numbers(misses, NUMBERS(0, 0, 0, 0, 0, 0), 6, 1e-10);
    assert_above(fabs(misses[6]), 1e-4);
    fit_grid_free(&grid);
    target_free(&target);
}

TEST(linear_prediction_keeps_the_first_lags_of_the_autocorrelation)
{
    Target target = ten_points();
    const Design design = fitted(&target, request_for(FIT_LPC, 0, 4));
    Fft fft = fft_create(FFT_SIZE);
    for (int k = 0; k < BINS; k++) {
        fft.spectrum[k] = squared_magnitude(design_response(&design, TWO_PI * k / FFT_SIZE)) -
                          squared_magnitude(target_response(&target, RATE_HZ * k / FFT_SIZE));
    }
    fft_inverse(&fft);
    assert_numbers(fft.samples, NUMBERS(0, 0, 0, 0, 0), 5, 1e-10);
    assert_above(fabs(fft.samples[5]), 1e-4);
    /* Kopec's zeros take up some of what those poles leave. */
    assert_below(fitted(&target, request_for(FIT_KOPEC, 12, 4)).deviation.rms_db,
                 0.7 * design.deviation.rms_db);
    fft_destroy(&fft);
    target_free(&target);
}

static int compare_sizes(const void *a, const void *b)
{
    return fabs(*(const double *)a) < fabs(*(const double *)b) ? 1 : -1;
}

/* A symmetric matrix's singular values are the sizes of its eigenvalues. */
static double hankel_singular_value(const double *response, size_t index)
{
    enum {
        SIZE = 120
    };
    Matrix hankel = matrix_create(SIZE, SIZE);
    for (size_t i = 0; i < (size_t)SIZE * SIZE; i++) {
        hankel.at[i] = response[1 + i / SIZE + i % SIZE];
    }
    double values[SIZE];
    assert_true(symmetric_eigenvalues(&hankel, values));
    matrix_free(&hankel);
    qsort(values, SIZE, sizeof(double), compare_sizes);
    return fabs(values[index]);
}

TEST(the_hankel_error_is_the_next_singular_value)
{
    ZeroPole known = {.gain = 1};
    for (int mode = 1; mode <= 5; mode++) {
        roots_add(&known.poles, 0.85 * cexp(J * (0.5 * mode)));
        roots_add(&known.zeros, 0.1 * mode * cexp(J * (0.55 * mode)));
    }
    Target target = target_of_filter(&known, true);
    FitGrid grid = fit_grid_create(&target, FFT_SIZE, 0, true);
    for (size_t order = 3; order <= 6; order += 3) {
        const Design design = fitted(&target, request_for(FIT_HANKEL, order, order));
        double misses[BINS];
        error_response(&grid, &design.filter, misses);
        assert_int_equal(design.reflected_poles, 0);
        assert_near(hankel_singular_value(misses, 0) / hankel_singular_value(grid.impulse, order),
                    1, 1e-3);
    }
    fit_grid_free(&grid);
    target_free(&target);
}

/* How often the error comes within 2 % of its worst with the sign changed. */
static int count_alternations(const Target *target, const Design *design, bool in_db)
{
    double errors[BINS], worst = 0, last = 0;
    for (int k = 0; k < BINS; k++) {
        const double got = squared_magnitude(design_response(design, TWO_PI * k / FFT_SIZE));
        const double wanted = squared_magnitude(target_response(target, RATE_HZ * k / FFT_SIZE));
        errors[k] = in_db ? log(got / wanted) : got - wanted;
        worst = fmax(worst, fabs(errors[k]));
    }
    int count = 0;
    for (int k = 0; k < BINS; k++) {
        if (fabs(errors[k]) > 0.98 * worst && errors[k] * last <= 0) {
            last = errors[k];
            count++;
        }
    }
    return count;
}

TEST(the_minimax_fits_have_equal_ripple)
{
    /* By the alternation theorem, zeros + poles + 2 equal peaks prove that none is better. */
    static const int ORDERS[][2] = {{1, 4}, {3, 3}, {4, 4}, {2, 2}};
    Target target = ten_points();
    for (size_t i = 0; i < COUNT_OF(ORDERS); i++) {
        for (FitMethodId method = FIT_CHEBYSHEV; method <= FIT_LOG_MAGNITUDE; method++) {
            const Design design = fitted(&target, request_for(method, ORDERS[i][0], ORDERS[i][1]));
            assert_above(count_alternations(&target, &design, method == FIT_LOG_MAGNITUDE),
                         ORDERS[i][0] + ORDERS[i][1] + 2);
        }
    }
    target_free(&target);
}

TEST(steiglitz_mcbride_lowers_the_output_error)
{
    Target target = ten_points();
    FitGrid grid = fit_grid_create(&target, FFT_SIZE, 0, false);
    double energies[2];
    for (FitMethodId method = FIT_EQUATION_ERROR; method <= FIT_STEIGLITZ_MCBRIDE; method++) {
        FitRequest request = request_for(method, 2, 3);
        request.weighting.kind = WEIGHT_FLAT;
        const Design design = fitted(&target, request);
        double misses[BINS];
        error_response(&grid, &design.filter, misses);
        energies[method] = vector_dot(misses, misses, BINS);
    }
    assert_below(energies[FIT_STEIGLITZ_MCBRIDE], 0.5 * energies[FIT_EQUATION_ERROR]);
    fit_grid_free(&grid);
    target_free(&target);
}

TEST(a_band_or_a_table_of_weights_draws_the_fit_to_itself)
{
    Target target = ten_points();
    const Curve treble = {2, (double[]){1400, 1500}, (double[]){-160, 0}, NULL};
    const Weighting weightings[] = {{WEIGHT_FLAT, NULL, 1500, 0}, {WEIGHT_CURVE, &treble, 0, 0}};
    for (FitMethodId method = 0; method < FIT_METHODS; method++) {
        for (size_t i = 0; fit_method(method)->weight_count > 0 && i < COUNT_OF(weightings); i++) {
            FitRequest request = request_for(method, 2, 2);
            Design everywhere = fitted(&target, request);
            request.weighting = weightings[i];
            const Design focused = fitted(&target, request);
            double worst[2] = {0};
            for (int hz = 1500; hz < 5000; hz += 50) {
                const double wanted = cabs(target_response(&target, hz)),
                             angle = TWO_PI * hz / RATE_HZ;
                worst[0] = fmax(worst[0], fabs(cabs(design_response(&everywhere, angle)) - wanted));
                worst[1] = fmax(worst[1], fabs(cabs(design_response(&focused, angle)) - wanted));
            }
            assert_below(worst[1], worst[0]);
        }
    }
    target_free(&target);
}

TEST(the_comparison_finds_bass_resonances_under_noise)
{
    enum {
        POINTS = 400
    };
    ZeroPole known = {.gain = 1};
    for (int hz = 100; hz <= 900; hz *= 3) {
        roots_add(&known.poles, cexp(TWO_PI * hz / 48000 * (J - 0.05)));
        roots_add(&known.zeros, cexp(TWO_PI * hz / 48000 * (J - 0.3)));
    }
    double hz[POINTS], db[POINTS];
    Random random = {1};
    for (int i = 0; i < POINTS; i++) {
        hz[i] = 30 * pow(600, (double)i / POINTS);
        db[i] = gain_to_db(cabs(digital_response(&known, TWO_PI * hz[i] / 48000))) +
                0.5 * random_bell(&random);
    }
    Target target = target_from((Curve){POINTS, hz, db, NULL}, 48000);
    FitRequest request = request_for(FIT_METHODS, 6, 6);
    request.fft_size = 2048;
    request.sections_suffice = true;
    const Design design = fitted(&target, request);
    for (int i = 0; i < POINTS; i++) {
        const double angle = TWO_PI * hz[i] / 48000;
        assert_near(
            gain_to_db(cabs(design_response(&design, angle) / digital_response(&known, angle))), 0,
            0.6);
    }
    target_free(&target);
}

TEST(the_guard_band_buys_accuracy)
{
    for (Calculus kind = DIFFERENTIATOR; kind <= INTEGRATOR; kind++) {
        double worst_db[2];
        for (int wide = 0; wide < 2; wide++) {
            Target target = target_of_calculus(kind, wide ? 16000 : 22000, 5, 48000);
            FitRequest request = request_for(FIT_METHODS, 10, kind == INTEGRATOR);
            request.fft_size = 2048;
            const Design design = fitted(&target, request);
            const double angle = TWO_PI * 3000 / 48000;
            const double complex ideal =
                cexp(-J * (5 * angle)) * (kind == INTEGRATOR ? 1 / (J * angle) : J * angle);
            assert_below(cabs(design_response(&design, angle) / ideal - 1), wide ? 0.01 : 0.1);
            worst_db[wide] = design.deviation.worst_db;
        }
        assert_below(worst_db[1], worst_db[0] / 4);
    }
}

TEST(warping_a_response_warps_its_poles)
{
    /* The chapter's air mode, with its misprinted radius put right. */
    assert_near(bark_warp(22050), 0.6461, 1e-4);
    const ZeroPole warped = filter_of(NUMBERS(1), 0, NUMBERS(1, -1.9801, 0.9972), 2);
    const double complex pole = unwarp_filter(&warped, 0.6292).poles.at[0];
    assert_near(cabs(pole), 0.99968, 5e-6);
    assert_near(carg(pole) / TWO_PI * 22050, 104.7, 0.05);

    double decay[64], stretched[8];
    for (int n = 0; n < 64; n++) {
        decay[n] = pow(0.6, n);
    }
    warp_response(decay, 64, 0.4, stretched, 8);
    assert_near(stretched[4] / stretched[3], creal(warp_root(0.6, 0.4)), 1e-9);
}

static bool cancel(void *context, double fraction, const char *stage)
{
    (void)context, (void)stage;
    return fraction < 0.3;
}

TEST(a_fit_can_be_cancelled_and_has_a_limit)
{
    Target target = ten_points();
    FitRequest request = request_for(FIT_METHODS, 4, 4);
    assert_null(fit_target(&target, &request, &(Progress){cancel, NULL}, &error));
    assert_non_null(strstr(error.message, "cancelled"));
    request.poles = MAX_FILTER_ORDER + 1;
    assert_null(fit_target(&target, &request, NULL, &error));
    assert_non_null(strstr(error.message, "64"));
    target_free(&target);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_chapters_example_gives_octaves_numbers),
        cmocka_unit_test(the_spline_is_scipys),
        cmocka_unit_test(a_noisy_end_does_not_throw_the_extrapolation),
        cmocka_unit_test(the_time_domain_methods_agree_with_scipy),
        cmocka_unit_test(every_method_recovers_a_known_filter),
        cmocka_unit_test(every_method_recovers_a_filter_on_the_bark_axis_and_with_roots_to_spare),
        cmocka_unit_test(a_given_phase_is_followed_unless_it_is_mostly_delay),
        cmocka_unit_test(an_unstable_pole_is_reflected_and_counted),
        cmocka_unit_test(pade_matches_the_first_samples_and_no_more),
        cmocka_unit_test(linear_prediction_keeps_the_first_lags_of_the_autocorrelation),
        cmocka_unit_test(the_hankel_error_is_the_next_singular_value),
        cmocka_unit_test(the_minimax_fits_have_equal_ripple),
        cmocka_unit_test(steiglitz_mcbride_lowers_the_output_error),
        cmocka_unit_test(a_band_or_a_table_of_weights_draws_the_fit_to_itself),
        cmocka_unit_test(the_comparison_finds_bass_resonances_under_noise),
        cmocka_unit_test(the_guard_band_buys_accuracy),
        cmocka_unit_test(warping_a_response_warps_its_poles),
        cmocka_unit_test(a_fit_can_be_cancelled_and_has_a_limit),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

#include "engine/fitting/modes/estimators.h"

#include "engine/fitting/filters/prediction.h"
#include "engine/fitting/filters/warp.h"
#include "engine/numeric/linear_algebra.h"
#include "engine/numeric/polynomial.h"

enum {
    ORDER = 256, /* Far above twice the modes, so that other detail does not pull on them. */
    PENCIL_COLUMNS = 400,
    PENCIL_RANK = 160,
    SAMPLES = 6000,
};

static Signal warped_band(const Estimation *estimation)
{
    const Signal *band = estimation->band;
    if (estimation->warp == 0) {
        return signal_slice(band, 0, min_size(band->length, SAMPLES));
    }
    /* The lowest frequencies run faster by this factor, and no sample may come from past the end.
     */
    const double pace = (1 + estimation->warp) / (1 - estimation->warp);
    Signal warped =
        signal_silent(min_size((size_t)((double)band->length / pace), SAMPLES), band->rate_hz);
    warp_response(band->samples, min_size(band->length, (size_t)(1.1 * pace * SAMPLES)),
                  estimation->warp, warped.samples, warped.length);
    return warped;
}

static void offer_roots(const Estimation *estimation, const double complex *roots, size_t count,
                        Candidates *candidates)
{
    for (size_t i = 0; i < count; i++) {
        const double complex root = warp_root(roots[i], -estimation->warp);
        candidates_offer(candidates, &estimation->range,
                         resonance_of_pole(root, estimation->band->rate_hz), cabs(root));
    }
}

static void offer_polynomial(const Estimation *estimation, const double *a, size_t order,
                             Candidates *candidates)
{
    double complex roots[ORDER];
    if (order > 0 && polynomial_roots(a, order, roots)) {
        offer_roots(estimation, roots, order, candidates);
    }
}

void estimate_by_linear_prediction(const Estimation *estimation, Candidates *candidates)
{
    Signal warped = warped_band(estimation);
    const size_t order = min_size(ORDER, warped.length / 4);
    double a[ORDER + 1];
    linear_prediction(warped.samples, warped.length, order, a);
    offer_polynomial(estimation, a, order, candidates);
    signal_free(&warped);
}

void estimate_by_prony(const Estimation *estimation, Candidates *candidates)
{
    Signal warped = warped_band(estimation);
    const size_t order = min_size(ORDER, warped.length / 4);
    double b[ORDER + 1], a[ORDER + 1];
    if (prony(warped.samples, warped.length, order, order, b, a)) {
        offer_polynomial(estimation, a, order, candidates);
    }
    signal_free(&warped);
}

/* Its columns become the right singular vectors of the signal's Hankel matrix, weakest first.
 * Returns how many of them stand above the noise, which the weakest quarter is taken to be. */
static size_t signal_subspace(const double *samples, size_t length, Matrix *vectors)
{
    const size_t columns = vectors->columns, rows = length - columns + 1;
    for (size_t lag = 0; lag < columns; lag++) {
        double sum = vector_dot(samples, samples + lag, rows);
        for (size_t i = 0; i + lag < columns; i++) {
            ENTRY(*vectors, i + lag, i) = sum;
            if (i + lag + 1 < columns) {
                sum += samples[rows + i] * samples[rows + i + lag] - samples[i] * samples[i + lag];
            }
        }
    }
    double values[PENCIL_COLUMNS];
    if (!symmetric_eigenvalues(vectors, values)) {
        return 0;
    }
    const double noise = fmax(3 * values[columns / 4], 1e-12 * values[columns - 1]);
    size_t rank = 0;
    while (rank < min_size(PENCIL_RANK, columns / 2) && values[columns - 1 - rank] > noise) {
        rank++;
    }
    return rank;
}

/* The matrix that takes the strongest `rank` vectors one sample on. Without their last row v they
 * have the products 1 - v v', whose inverse is 1 + v v' / (1 - v' v). */
static Matrix shift_matrix(const Matrix *vectors, size_t rank)
{
    const size_t last = vectors->rows - 1, first = vectors->columns - rank;
    double v[PENCIL_RANK];
    for (size_t i = 0; i < rank; i++) {
        v[i] = ENTRY(*vectors, last, first + i);
    }
    Matrix shift = matrix_create(rank, rank);
    for (size_t j = 0; j < rank; j++) {
        double *column = matrix_column(&shift, j);
        for (size_t i = 0; i < rank; i++) {
            column[i] = vector_dot(matrix_column(vectors, first + i),
                                   matrix_column(vectors, first + j) + 1, last);
        }
        vector_add_scaled(column, vector_dot(v, column, rank) / (1 - vector_dot(v, v, rank)), v,
                          rank);
    }
    return shift;
}

void estimate_by_matrix_pencil(const Estimation *estimation, Candidates *candidates)
{
    Signal warped = warped_band(estimation);
    const size_t blow = warped.length / 200 + 1; /* The first samples are no sum of modes. */
    const size_t columns = min_size(PENCIL_COLUMNS, warped.length / 3);
    Matrix vectors = matrix_create(columns, columns);
    const size_t rank =
        columns > 4 ? signal_subspace(warped.samples + blow, warped.length - blow, &vectors) : 0;
    if (rank > 0) {
        Matrix shift = shift_matrix(&vectors, rank);
        double complex roots[PENCIL_RANK];
        if (eigenvalues(&shift, roots, NULL)) {
            offer_roots(estimation, roots, rank, candidates);
        }
        matrix_free(&shift);
    }
    matrix_free(&vectors);
    signal_free(&warped);
}

#include "engine/fitting/filters/prediction.h"

#include <stdlib.h>
#include <string.h>

#include "engine/base/memory.h"
#include "engine/base/units.h"
#include "engine/numeric/linear_algebra.h"

double predict_from_autocorrelation(const double *autocorrelation, size_t order, double *a)
{
    memset(a, 0, (order + 1) * sizeof(double));
    a[0] = 1;
    double energy = autocorrelation[0];
    for (size_t m = 1; m <= order; m++) {
        double correlation = 0;
        for (size_t i = 0; i < m; i++) {
            correlation += a[i] * autocorrelation[m - i];
        }
        if (!(fabs(correlation) < energy)) {
            break; /* Only rounding is left to predict. */
        }
        const double reflection = -correlation / energy;
        for (size_t i = 0; 2 * i <= m; i++) {
            const double low = a[i], high = a[m - i];
            a[i] = low + reflection * high;
            a[m - i] = high + reflection * low;
        }
        energy *= 1 - reflection * reflection;
    }
    return energy;
}

double linear_prediction(const double *samples, size_t length, size_t order, double *a)
{
    double *autocorrelation = ALLOCATE(double, order + 1);
    for (size_t lag = 0; lag <= order && lag < length; lag++) {
        autocorrelation[lag] = vector_dot(samples, samples + lag, length - lag);
    }
    const double energy = predict_from_autocorrelation(autocorrelation, order, a);
    free(autocorrelation);
    return energy;
}

bool prony(const double *response, size_t length, size_t zeros, size_t poles, double *b, double *a)
{
    if (length <= zeros + poles) {
        return false;
    }
    const size_t first = zeros + 1;
    Matrix past = matrix_create(length - first, poles);
    for (size_t lag = 1; lag <= poles; lag++) {
        for (size_t n = max_size(first, lag); n < length; n++) {
            ENTRY(past, n - first, lag - 1) = -response[n - lag];
        }
    }
    a[0] = 1;
    const bool solved = solve_least_squares(&past, response + first, a + 1);
    matrix_free(&past);
    for (size_t n = 0; n <= zeros; n++) {
        b[n] = 0;
        for (size_t lag = 0; lag <= min_size(n, poles); lag++) {
            b[n] += a[lag] * response[n - lag];
        }
    }
    return solved;
}

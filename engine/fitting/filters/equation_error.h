/* Least-squares fits to a complex frequency response. */
#pragma once

#include "engine/fitting/filters/zero_pole.h"

/* A response at any angles from 0 to pi. */
typedef struct {
    size_t count;
    double *angles;
    double complex *values;
    double *weights; /* Each multiplies a squared error. */
} ResponsePoints;

/* All zeros; the arrays are owned. */
ResponsePoints response_points_create(size_t count);
void response_points_free(ResponsePoints *points);

/* The largest |value|^2. */
double response_points_peak_power(const ResponsePoints *points);

/* Minimizes the weighted |A H - B|^2. The result may be unstable. Orders go up to MAX_ROOTS. Like
 * the others, it returns false if the points cannot determine a filter. */
bool fit_equation_error(const ResponsePoints *points, size_t zeros, size_t poles, ZeroPole *filter);

/* One step of Steiglitz and McBride: the same, with the error divided by the A of `earlier`.
 * `phase_weight` is 1 to treat errors in phase and in amplitude alike, and less to favour the
 * amplitude. */
bool refit_equation_error(const ResponsePoints *points, size_t zeros, size_t poles,
                          const Roots *earlier, double phase_weight, ZeroPole *filter);

/* Repeats that step towards the least weighted |H - B / A|^2, and keeps the best. */
bool fit_steiglitz_mcbride(const ResponsePoints *points, size_t zeros, size_t poles,
                           ZeroPole *filter);

/* Keeps the filter's poles, and gives it the zeros with the least weighted |H - B / A|^2. */
bool fit_zeros(const ResponsePoints *points, size_t zeros, double phase_weight, ZeroPole *filter);

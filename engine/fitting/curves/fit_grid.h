/* A target sampled at an FFT's frequencies, on a plain or a warped axis: what the methods work on.
 */
#pragma once

#include "engine/fitting/curves/target.h"
#include "engine/fitting/filters/equation_error.h"

enum {
    MIN_FIT_FFT = 16,
    MAX_FIT_FFT = 65536
};

/* Above this, either check says that the FFT is too short for the curve. */
#define ALIASING_LIMIT_PERCENT 1.0

/* The part of the norm that lies in the outer fifth, where the two halves of an inverse FFT meet.
 */
typedef struct {
    double response_percent; /* Of the zero-phase impulse response: its time-limitedness. */
    double cepstrum_percent;
} Aliasing;

typedef struct {
    const Target *target; /* Not owned. */
    double warp;
    bool has_own_phase;    /* The target's, rather than the minimum phase. */
    size_t size;           /* The FFT's. */
    ResponsePoints points; /* size / 2 + 1 of them. */
    double *impulse;       /* Their inverse FFT; the first half is the causal part. Owned. */
} FitGrid;

Aliasing target_aliasing(const Target *target, size_t fft_size);

/* The smallest size from 512 on that resolves the curve and leaves little aliasing. */
size_t target_fft_size(const Target *target);

/* `fft_size` is even. The weights are 0 until fit_grid_weigh(). */
FitGrid fit_grid_create(const Target *target, size_t fft_size, double warp, bool own_phase);
void fit_grid_weigh(FitGrid *grid, const Weighting *weighting);
void fit_grid_free(FitGrid *grid);

/* For the methods that iterate: all points of a short grid, and of a long one about 100 in each
 * octave. `pools_weights` gives each the weight of those that it stands for. */
ResponsePoints fit_grid_thinned(const FitGrid *grid, bool pools_weights);

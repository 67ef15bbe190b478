#include "engine/fitting/curves/fit_grid.h"

#include <stdlib.h>
#include <string.h>

#include "engine/base/memory.h"
#include "engine/base/units.h"
#include "engine/fitting/filters/warp.h"
#include "engine/numeric/fft.h"
#include "engine/numeric/matrix.h"

enum {
    SMALLEST_USUAL_FFT = 512,
    LARGEST_USUAL_FFT = 16384,
    LONGEST_UNTHINNED = 1025,
    BINS_PER_STRIDE = 144
};

/* What is made up beyond a curve's ends should not spoil the fit to what was measured. */
static const double WEIGHT_OF_EXTRAPOLATION = 1e-3;
/* Relative weights stop growing this far below the peak. */
static const double RELATIVE_FLOOR = 1e-10;

static double bin_hz(const Target *target, size_t bin, size_t size, double warp)
{
    const double plain_hz = target->rate_hz * (double)bin / (double)size;
    return warp == 0
               ? plain_hz
               : warp_angle(TWO_PI * (double)bin / (double)size, -warp) / TWO_PI * target->rate_hz;
}

/* The chapter's measure, with its own indices, which count from 1. */
static double outer_percent(Fft *fft)
{
    fft_inverse(fft);
    const double *outer = fft->samples + lround(0.9 * (double)fft->bins) - 1;
    const double whole = vector_dot(fft->samples, fft->samples, fft->size);
    return whole > 0 ? 100 * sqrt(vector_dot(outer, outer, fft->bins / 5 + 1) / whole) : 0;
}

Aliasing target_aliasing(const Target *target, size_t fft_size)
{
    Fft gains = fft_create(fft_size), levels = fft_create(fft_size);
    for (size_t k = 0; k < gains.bins; k++) {
        const double gain = cabs(target_response(target, bin_hz(target, k, fft_size, 0)));
        gains.spectrum[k] = gain;
        levels.spectrum[k] = gain_to_db(gain);
    }
    const Aliasing aliasing = {outer_percent(&gains), outer_percent(&levels)};
    fft_destroy(&gains);
    fft_destroy(&levels);
    return aliasing;
}

size_t target_fft_size(const Target *target)
{
    size_t size = SMALLEST_USUAL_FFT;
    for (; size < LARGEST_USUAL_FFT; size *= 2) {
        /* A grid that steps over the bass would pass the checks without having seen it. */
        if (4 * target->rate_hz / (double)size <= target->low_hz) {
            const Aliasing aliasing = target_aliasing(target, size);
            if (fmax(aliasing.response_percent, aliasing.cepstrum_percent) <
                ALIASING_LIMIT_PERCENT / 10) {
                break;
            }
        }
    }
    return size;
}

FitGrid fit_grid_create(const Target *target, size_t fft_size, double warp, bool own_phase)
{
    Fft fft = fft_create(fft_size);
    FitGrid grid = {target,
                    warp,
                    own_phase,
                    fft_size,
                    response_points_create(fft.bins),
                    ALLOCATE(double, fft_size)};
    for (size_t k = 0; k < fft.bins; k++) {
        grid.points.angles[k] = TWO_PI * (double)k / (double)fft_size;
        fft.spectrum[k] = target_response(target, bin_hz(target, k, fft_size, warp));
    }
    if (!own_phase) {
        fft_make_minimum_phase(&fft);
    }
    memcpy(grid.points.values, fft.spectrum, fft.bins * sizeof *fft.spectrum);
    fft_inverse(&fft);
    memcpy(grid.impulse, fft.samples, fft_size * sizeof(double));
    fft_destroy(&fft);
    return grid;
}

void fit_grid_weigh(FitGrid *grid, const Weighting *weighting)
{
    const Target *target = grid->target;
    ResponsePoints *points = &grid->points;
    const bool is_relative = weighting->kind == WEIGHT_RELATIVE;
    const double floor = RELATIVE_FLOOR * response_points_peak_power(points);
    for (size_t k = 0; k < points->count; k++) {
        const double frequency_hz = bin_hz(target, k, grid->size, grid->warp);
        double weight = weighting_at(weighting, frequency_hz);
        if (is_relative) {
            weight /= squared_magnitude(points->values[k]) + floor;
        }
        if (!target_is_curve(target)) {
            weight = frequency_hz <= target->high_hz ? weight : 0;
        } else if ((is_relative || grid->has_own_phase) &&
                   (frequency_hz < target->low_hz || frequency_hz > target->high_hz)) {
            weight *= WEIGHT_OF_EXTRAPOLATION;
        }
        points->weights[k] = weight;
    }
}

void fit_grid_free(FitGrid *grid)
{
    response_points_free(&grid->points);
    free(grid->impulse);
    *grid = (FitGrid){0};
}

ResponsePoints fit_grid_thinned(const FitGrid *grid, bool pools_weights)
{
    const ResponsePoints *all = &grid->points;
    ResponsePoints kept = response_points_create(all->count);
    kept.count = 0;
    for (size_t k = 0; k < all->count; kept.count++) {
        const size_t stride = all->count > LONGEST_UNTHINNED ? 1 + k / BINS_PER_STRIDE : 1;
        const size_t next = k + 1 == all->count ? all->count : min_size(k + stride, all->count - 1);
        kept.angles[kept.count] = all->angles[k];
        kept.values[kept.count] = all->values[k];
        kept.weights[kept.count] = all->weights[k] * (pools_weights ? (double)(next - k) : 1);
        k = next;
    }
    return kept;
}

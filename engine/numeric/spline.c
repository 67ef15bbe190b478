#include "engine/numeric/spline.h"

#include <stdbool.h>
#include <stdlib.h>

#include "engine/base/invariant.h"
#include "engine/base/memory.h"
#include "engine/base/units.h"
#include "engine/numeric/linear_algebra.h"

static double width_of(const Knot *piece)
{
    return piece[1].x - piece[0].x;
}

static double secant_of(const Knot *piece)
{
    return (piece[1].y - piece[0].y) / width_of(piece);
}

/* The right side of the row that makes an end piece and the next one a single cubic. */
static double end_goal(const Knot *end, const Knot *next)
{
    const double both = width_of(end) + width_of(next);
    return ((width_of(end) + 2 * both) * width_of(next) * secant_of(end) +
            width_of(end) * width_of(end) * secant_of(next)) /
           both;
}

static bool solve_slopes(const Knot *knots, size_t count, double *slopes)
{
    const size_t last = count - 1;
    double *below = ALLOCATE(double, 3 * count), *diagonal = below + count,
           *above = diagonal + count;
    for (size_t i = 1; i < last; i++) {
        const Knot *before = &knots[i - 1], *after = &knots[i];
        below[i - 1] = width_of(after);
        diagonal[i] = 2 * (width_of(before) + width_of(after));
        above[i] = width_of(before);
        slopes[i] = 3 * (width_of(after) * secant_of(before) + width_of(before) * secant_of(after));
    }
    if (count == 3) {
        /* One parabola. */
        diagonal[0] = above[0] = below[1] = diagonal[2] = 1;
        slopes[0] = 2 * secant_of(&knots[0]);
        slopes[2] = 2 * secant_of(&knots[1]);
    } else {
        diagonal[0] = width_of(&knots[1]);
        above[0] = knots[2].x - knots[0].x;
        slopes[0] = end_goal(&knots[0], &knots[1]);
        diagonal[last] = width_of(&knots[last - 2]);
        below[last - 1] = knots[last].x - knots[last - 2].x;
        slopes[last] = end_goal(&knots[last - 1], &knots[last - 2]);
    }
    const bool solved = solve_tridiagonal(below, diagonal, above, count, slopes);
    free(below);
    return solved;
}

Spline spline_create(const double *x, const double *y, size_t count)
{
    INVARIANT(count >= 2);
    Knot *knots = ALLOCATE(Knot, count);
    for (size_t i = 0; i < count; i++) {
        INVARIANT(i == 0 || x[i] > x[i - 1]);
        knots[i] = (Knot){.x = x[i], .y = y[i]};
    }
    double *slopes = ALLOCATE(double, count);
    const bool is_curved = count > 2 && solve_slopes(knots, count, slopes);
    for (size_t i = 0; i + 1 < count; i++) {
        knots[i].slope_after = is_curved ? slopes[i] : secant_of(&knots[i]);
        knots[i + 1].slope_before = is_curved ? slopes[i + 1] : secant_of(&knots[i]);
    }
    free(slopes);
    return (Spline){knots, count};
}

void spline_free(Spline *spline)
{
    free(spline->knots);
    *spline = (Spline){0};
}

static double piece_at(const Knot *piece, double fraction)
{
    const double secant = secant_of(piece);
    const double bend =
        lerp(piece[0].slope_after - secant, secant - piece[1].slope_before, fraction);
    return lerp(piece[0].y, piece[1].y, fraction) +
           width_of(piece) * fraction * (1 - fraction) * bend;
}

/* A piece is monotonic if its slopes lie between 0 and three times its secant (Fritsch, Carlson).
 */
static double monotonic_slope(double slope, double secant)
{
    return clamp(slope, fmin(3 * secant, 0), fmax(3 * secant, 0));
}

size_t spline_restrain(Spline *spline, double margin)
{
    size_t restrained = 0;
    for (Knot *piece = spline->knots; piece + 1 < spline->knots + spline->count; piece++) {
        const double middle = (piece[0].y + piece[1].y) / 2;
        const double reach = fabs(piece[1].y - middle) + margin;
        bool swings = false;
        for (int eighth = 1; eighth < 8; eighth++) {
            swings |= !(fabs(piece_at(piece, eighth / 8.0) - middle) <= reach);
        }
        if (swings) {
            piece[0].slope_after = monotonic_slope(piece[0].slope_after, secant_of(piece));
            piece[1].slope_before = monotonic_slope(piece[1].slope_before, secant_of(piece));
            restrained++;
        }
    }
    return restrained;
}

double spline_at(const Spline *spline, double x)
{
    size_t low = 0, high = spline->count - 1;
    while (high - low > 1) {
        const size_t middle = (low + high) / 2;
        *(spline->knots[middle].x <= x ? &low : &high) = middle;
    }
    const Knot *piece = &spline->knots[low];
    return piece_at(piece, clamp((x - piece->x) / width_of(piece), 0, 1));
}

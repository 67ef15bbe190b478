#include "engine/fitting/partials/tracks.h"

#include <stdlib.h>
#include <string.h>

#include "engine/base/memory.h"
#include "engine/base/units.h"
#include "engine/numeric/complex_math.h"
#include "engine/prepare/pulse.h"

/* Knots lie a whole number of periods apart, so that a partial does not see its neighbours. */
#define FEWEST_PERIODS 3.0
#define SHORTEST_KNOT_S 0.014

enum {
    SWEEPS = 2,
    LANES = 4 /* Sums that the compiler may keep in one vector. */
};

/* One partial's carrier across the span between two knots. */
typedef struct {
    size_t length;
    double *cosine, *sine, *ramp;
    double *risen; /* The first span's samples times the partial's rise. */
    double rise_frames;
    double complex turn; /* From one knot to the next. */
} Carrier;

static void carrier_tune(Carrier *carrier, double frequency_hz, double rate_hz)
{
    const double radians = TWO_PI * frequency_hz / rate_hz;
    carrier->rise_frames = partial_rise_s(frequency_hz) * rate_hz;
    const double complex step = cexp(J * radians);
    double complex value = 1;
    for (size_t i = 0; i < carrier->length; i++) {
        carrier->cosine[i] = creal(value);
        carrier->sine[i] = cimag(value);
        value *= step;
    }
    carrier->turn = value;
}

static double dot(const double *a, const double *b, const double *c, size_t length)
{
    double sums[LANES] = {0};
    size_t i = 0;
    for (; i + LANES <= length; i += LANES) {
        for (size_t lane = 0; lane < LANES; lane++) {
            sums[lane] += a[i + lane] * b[i + lane] * c[i + lane];
        }
    }
    for (; i < length; i++) {
        sums[0] += a[i] * b[i] * c[i];
    }
    return sums[0] + sums[1] + sums[2] + sums[3];
}

/* The products of `samples` with each knot's hat function on the carrier. */
static void project(const Carrier *carrier, const double *samples, size_t knot_count,
                    double complex *products)
{
    const size_t length = carrier->length;
    double complex phase = 2 / (double)length;
    products[0] = 0;
    for (size_t i = 0; i < length; i++) {
        carrier->risen[i] = samples[i] * smooth_step((double)i / carrier->rise_frames);
    }
    for (size_t k = 0; k + 1 < knot_count; k++) {
        products[k + 1] = 0;
        for (size_t side = 0; side < 2; side++) {
            const double *ramp = carrier->ramp + side * length;
            const double *span = k == 0 ? carrier->risen : samples + k * length;
            products[k + side] += phase * (dot(span, carrier->cosine, ramp, length) -
                                           J * dot(span, carrier->sine, ramp, length));
        }
        phase *= conj(carrier->turn);
    }
}

/* Hats overlap their neighbours: solves the tridiagonal normal equations, in place. */
static void solve_hats(double complex *values, double *diagonal, size_t count)
{
    const double overlap = 1.0 / 6;
    diagonal[0] = 1.0 / 3;
    for (size_t k = 1; k < count; k++) {
        diagonal[k] = (k + 1 < count ? 2.0 : 1.0) / 3 - overlap * overlap / diagonal[k - 1];
        values[k] -= overlap / diagonal[k - 1] * values[k - 1];
    }
    values[count - 1] /= diagonal[count - 1];
    for (size_t k = count - 1; k-- > 0;) {
        values[k] = (values[k] - overlap * values[k + 1]) / diagonal[k];
    }
}

static void subtract(const Carrier *carrier, const double complex *envelope, size_t knot_count,
                     double *restrict samples)
{
    const double *falling = carrier->ramp;
    double complex phase = 1;
    for (size_t k = 0; k + 1 < knot_count; k++) {
        const double complex end = envelope[k + 1] * phase;
        const double complex back = envelope[k] * phase - end;
        double *span = samples + k * carrier->length;
        if (k == 0) {
            memcpy(carrier->risen, span, carrier->length * sizeof *span);
        }
        for (size_t i = 0; i < carrier->length; i++) {
            span[i] -= (creal(end) + creal(back) * falling[i]) * carrier->cosine[i] -
                       (cimag(end) + cimag(back) * falling[i]) * carrier->sine[i];
        }
        phase *= carrier->turn;
    }
    /* A partial rises as the engine's does. Begun at once, it would leave a click in the rest. */
    for (size_t i = 0; i < carrier->length && (double)i < carrier->rise_frames; i++) {
        samples[i] =
            lerp(carrier->risen[i], samples[i], smooth_step((double)i / carrier->rise_frames));
    }
}

Tracks tracks_fit(const Signal *note, size_t length, const PartialSeries *series)
{
    const double periods = fmax(FEWEST_PERIODS, ceil(SHORTEST_KNOT_S * series->fundamental_hz));
    const size_t span =
        min_size((size_t)lround(periods * note->rate_hz / series->fundamental_hz), length);
    const size_t knot_count = length / span + 1;
    const Tracks tracks = {*series, knot_count, (double)span / note->rate_hz,
                           ALLOCATE(double complex, knot_count * series->count),
                           signal_slice(note, 0, (knot_count - 1) * span)};
    double *memory = ALLOCATE(double, 5 * span + knot_count);
    Carrier carrier = {span, memory, memory + span, memory + 2 * span, .risen = memory + 4 * span};
    for (size_t i = 0; i < span; i++) {
        carrier.ramp[span + i] = (double)i / (double)span;
        carrier.ramp[i] = 1 - carrier.ramp[span + i];
    }
    double complex *change = ALLOCATE(double complex, knot_count);
    /* Least squares for all partials together, by improving one at a time. */
    for (int sweep = 0; sweep < SWEEPS; sweep++) {
        for (size_t p = 0; p < series->count; p++) {
            carrier_tune(&carrier, series->frequency_hz[p], note->rate_hz);
            project(&carrier, tracks.residual.samples, knot_count, change);
            solve_hats(change, memory + 5 * span, knot_count);
            subtract(&carrier, change, knot_count, tracks.residual.samples);
            for (size_t k = 0; k < knot_count; k++) {
                tracks_envelope(&tracks, p)[k] += change[k];
            }
        }
    }
    free(change);
    free(memory);
    return tracks;
}

void tracks_free(Tracks *tracks)
{
    free(tracks->envelopes);
    signal_free(&tracks->residual);
    *tracks = (Tracks){0};
}

double tracks_sharpness_cents(const Tracks *tracks, double from_s, double to_s)
{
    enum {
        FIRST = 1, /* The body pulls the fundamental about. */
        LAST = 10
    };
    double sum = 0;
    double weights = 1e-30;
    for (size_t p = FIRST; p < min_size(LAST, tracks->series.count); p++) {
        const double complex *envelope = tracks_envelope(tracks, p);
        double complex turn = 0;
        for (size_t k = (size_t)lround(from_s / tracks->knot_s);
             k + 1 < tracks->knot_count && (double)k * tracks->knot_s < to_s; k++) {
            turn += envelope[k + 1] * conj(envelope[k]);
        }
        const double weight = sqrt(cabs(turn)) * (double)p;
        sum += weight * carg(turn) / (TWO_PI * tracks->knot_s * tracks->series.frequency_hz[p]);
        weights += weight;
    }
    return 1200 / M_LN2 * sum / weights;
}

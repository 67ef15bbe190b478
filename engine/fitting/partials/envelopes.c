#include "engine/fitting/partials/envelopes.h"

#include "engine/base/memory.h"
#include "engine/base/units.h"
#include "engine/numeric/complex_math.h"
#include "engine/numeric/fft.h"
#include "engine/prepare/note_prediction.h"

#define AUDIBLE_RANGE_DB 66.0
#define CELL_GROWTH 0.25
#define NOISE_REACH_KNOTS 2.5 /* Noise is measured this far to each side, in Hz times knot_s. */
#define LONGEST_NOISE_SPAN_S 0.17

/* Returns the number of cells. */
static size_t lay_cells(const Tracks *tracks, size_t first_knots[MAX_ENVELOPE_CELLS + 1])
{
    size_t count = 0;
    size_t knot = 0;
    for (; count < MAX_ENVELOPE_CELLS && knot + 1 < tracks->knot_count; count++) {
        first_knots[count] = knot;
        knot += max_size(1, (size_t)lround(CELL_GROWTH * (double)knot));
    }
    first_knots[count] = min_size(knot, tracks->knot_count - 1);
    return count;
}

static double mean_power(const double complex *envelope, size_t from, size_t to)
{
    double sum = 0;
    for (size_t k = from; k < to; k++) {
        sum += squared_magnitude(envelope[k]) + squared_magnitude(envelope[k + 1]) +
               creal(envelope[k] * conj(envelope[k + 1]));
    }
    return sum / (3 * (double)(to - from));
}

/* The residual's spectrum in a cell. Returns what turns a bin's power into a density. */
static double transform_cell(const Tracks *tracks, double from_s, double to_s, Fft *fft)
{
    const double rate_hz = tracks->residual.rate_hz;
    const double span_s = fmin(to_s - from_s + tracks->knot_s, LONGEST_NOISE_SPAN_S);
    const size_t start = (size_t)(fmax((from_s + to_s - span_s) / 2, 0) * rate_hz);
    Signal part = signal_slice(&tracks->residual, start, (size_t)(span_s * rate_hz));
    for (size_t i = 0; i < part.length; i++) {
        part.samples[i] *= sin(M_PI * (double)i / (double)part.length);
    }
    fft_forward(fft, part.samples, part.length);
    const double scale = 4 / ((double)part.length * rate_hz);
    signal_free(&part);
    return scale;
}

/* An envelope takes in the noise of a band 1 / knot_s wide, and leaves a hole there. */
static double noise_beside(const Tracks *tracks, const Fft *fft, double frequency_hz)
{
    const double bin_hz = tracks->residual.rate_hz / (double)fft->size;
    const double hole_hz = 1 / tracks->knot_s;
    const double reach_hz = NOISE_REACH_KNOTS * hole_hz;
    const size_t from = (size_t)(fmax(frequency_hz - reach_hz, 0) / bin_hz);
    const size_t to = (size_t)((frequency_hz + reach_hz) / bin_hz);
    double sum = 0;
    for (size_t bin = from; bin <= to; bin++) {
        sum += squared_magnitude(fft->spectrum[bin]);
    }
    const double holes = hole_hz / fmin(tracks->series.fundamental_hz, 2 * reach_hz);
    return 2 * hole_hz * sum / (double)(to - from + 1) / (1 - holes);
}

static void list_groups(const Tracks *tracks, Envelopes *envelopes)
{
    for (size_t first = 1; first + partial_group_size(first) <= tracks->series.count + 1;
         first += partial_group_size(first)) {
        const size_t size = partial_group_size(first);
        const size_t number = first + size / 2;
        const double complex *envelope = tracks_envelope(tracks, number - 1);
        envelopes->at[envelopes->count++] =
            (Envelope){.number = number,
                       .size = size,
                       .frequency_hz = tracks->series.frequency_hz[number - 1],
                       .phase_degrees = carg(envelope[0] + envelope[1]) * (180 / M_PI)};
    }
}

Envelopes *envelopes_measure(const Tracks *tracks)
{
    Envelopes *envelopes = ALLOCATE(Envelopes, 1);
    size_t knots[MAX_ENVELOPE_CELLS + 1] = {0};
    envelopes->cell_count = lay_cells(tracks, knots);
    list_groups(tracks, envelopes);
    Fft fft = fft_create(fft_size_for((size_t)(LONGEST_NOISE_SPAN_S * tracks->residual.rate_hz)));
    for (size_t cell = 0; cell < envelopes->cell_count; cell++) {
        double *edges_s = &envelopes->edges_s[cell];
        edges_s[1] = (double)knots[cell + 1] * tracks->knot_s;
        const double scale = transform_cell(tracks, edges_s[0], edges_s[1], &fft);
        for (Envelope *group = envelopes->at; group < envelopes->at + envelopes->count; group++) {
            const size_t first = group->number - group->size / 2 - 1;
            for (size_t p = first; p < first + group->size; p++) {
                group->power[cell] +=
                    mean_power(tracks_envelope(tracks, p), knots[cell], knots[cell + 1]) /
                    (double)group->size;
                group->noise[cell] += scale *
                                      noise_beside(tracks, &fft, tracks->series.frequency_hz[p]) /
                                      (double)group->size;
            }
            envelopes->top_power = fmax(envelopes->top_power, group->power[cell]);
        }
    }
    fft_destroy(&fft);
    return envelopes;
}

double envelopes_floor_power(const Envelopes *envelopes)
{
    return envelopes->top_power * db_to_gain(-2 * AUDIBLE_RANGE_DB);
}

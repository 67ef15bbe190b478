#include "engine/fitting/partials/peaks.h"

#include <stdbool.h>
#include <stdlib.h>

#include "engine/base/memory.h"
#include "engine/base/units.h"
#include "engine/numeric/fft.h"

#define RISE_S 0.09
#define LOWEST_HZ 22.0
#define HIGHEST_HZ 15000.0
#define LOBE_HZ 10.0 /* A peak is the highest this far to each side. */
#define FLOOR_SPAN_HZ 300.0
#define PROMINENCE_DB 14.0
#define RANGE_DB 85.0

/* The window rises fast and falls slowly, since the high partials are soon gone. */
static void transform(const Signal *note, Stretch stretch, Fft *fft)
{
    const size_t skip = (size_t)(stretch.start_s * note->rate_hz);
    Signal part = signal_slice(
        note, skip, min_size(note->length - skip, (size_t)(stretch.length_s * note->rate_hz)));
    const size_t rise = min_size((size_t)(RISE_S * note->rate_hz), part.length / 2);
    for (size_t i = 0; i < rise; i++) {
        part.samples[i] *= 0.5 - 0.5 * cos(M_PI * (double)i / (double)rise);
    }
    signal_fade_out(&part, part.length - rise);
    fft_forward(fft, part.samples, part.length);
    signal_free(&part);
}

static int by_falling_amplitude(const void *a, const void *b)
{
    const double difference = ((const Peak *)b)->amplitude - ((const Peak *)a)->amplitude;
    return (difference > 0) - (difference < 0);
}

void peaks_sort(Peaks *peaks)
{
    qsort(peaks->at, peaks->count, sizeof *peaks->at, by_falling_amplitude);
}

static bool is_summit(const double *level_db, size_t bin, size_t reach)
{
    for (size_t i = bin - reach; i <= bin + reach; i++) {
        if (level_db[i] > level_db[bin] || (level_db[i] == level_db[bin] && i < bin)) {
            return false;
        }
    }
    return true;
}

static double mean_of(const double *values, size_t from, size_t to)
{
    double sum = 0;
    for (size_t i = from; i < to; i++) {
        sum += values[i];
    }
    return sum / (double)(to - from);
}

/* The mean level to the louder side, so that the edge of a band of noise is no peak. */
static double floor_db(const double *level_db, size_t bin, size_t span)
{
    const double above_db = mean_of(level_db, bin, bin + span);
    return bin < span ? above_db : fmax(above_db, mean_of(level_db, bin - span, bin));
}

Peaks peaks_find(const Signal *note, Stretch stretch)
{
    Fft fft = fft_create(fft_size_for((size_t)(2 * stretch.length_s * note->rate_hz)));
    transform(note, stretch, &fft);
    const double bin_hz = note->rate_hz / (double)fft.size;
    const size_t first = (size_t)(LOWEST_HZ / bin_hz);
    const size_t last = (size_t)(HIGHEST_HZ / bin_hz);
    const size_t lobe = (size_t)(LOBE_HZ / bin_hz);
    double *level_db = ALLOCATE(double, fft.bins);
    double top_db = -HUGE_VAL;
    double power = 1e-60;
    for (size_t i = 0; i < fft.bins; i++) {
        const double amplitude = cabs(fft.spectrum[i]);
        level_db[i] = gain_to_db(amplitude);
        top_db = fmax(top_db, level_db[i]);
        power += i >= first ? amplitude * amplitude : 0;
    }
    Peaks peaks = {ALLOCATE(Peak, last / lobe + 1), 0, 0};
    for (size_t i = first; i < last; i++) {
        if (level_db[i] < top_db - RANGE_DB || !is_summit(level_db, i, lobe) ||
            level_db[i] < floor_db(level_db, i, (size_t)(FLOOR_SPAN_HZ / bin_hz)) + PROMINENCE_DB) {
            continue;
        }
        const double shift = 0.5 * (level_db[i - 1] - level_db[i + 1]) /
                             (level_db[i - 1] - 2 * level_db[i] + level_db[i + 1]);
        peaks.at[peaks.count++] = (Peak){((double)i + shift) * bin_hz, db_to_gain(level_db[i])};
        for (size_t k = i - lobe; k <= i + lobe; k++) {
            peaks.tonal_share += db_to_gain(2 * level_db[k]) / power;
        }
    }
    peaks_sort(&peaks);
    free(level_db);
    fft_destroy(&fft);
    return peaks;
}

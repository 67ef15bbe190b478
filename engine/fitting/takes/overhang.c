#include "engine/fitting/takes/overhang.h"

#include <stdlib.h>
#include <string.h>

#include "engine/base/memory.h"
#include "engine/base/units.h"
#include "engine/fitting/takes/attacks.h"
#include "engine/numeric/complex_math.h"

#define NEW_RISE 1.6 /* In power. */
#define LOWEST_HZ 25.0
#define HIGHEST_HZ 10000.0
#define RANGE_DB 65.0 /* Under the new note's strongest peak. */
#define PROMINENCE_DB 12.0
#define SURROUNDINGS_HZ 120.0

#define STEP_S 0.005
#define KNOCK_S 0.05    /* The new note's attack covers all frequencies for this long. */
#define TURNS_APART 1.3 /* Between knots, of the beat of two tones that can be told apart. */
#define SHORTEST_KNOT_S 0.1
#define LONGEST_KNOT_S 0.5
#define NEAR_HZ 45.0
#define MOST_GROWTH 1.3

enum {
    MOST_TONES = 80,
    NEIGHBOURS = 2,
    SWEEPS = 4,
};

static Spectrum spectrum_around(const Signal *take, size_t end, size_t length)
{
    const size_t missing = length - min_size(length, end);
    Signal part = signal_silent(length, take->rate_hz);
    for (size_t i = missing; i < length && end + i - length < take->length; i++) {
        part.samples[i] = take->samples[end + i - length];
    }
    const Spectrum spectrum = spectrum_of_frame(&part, 0, length);
    signal_free(&part);
    return spectrum;
}

Overhang overhang_measure(const Signal *take, size_t attack, size_t length)
{
    const size_t doubt = (size_t)(ATTACK_DOUBT_S * take->rate_hz);
    return (Overhang){spectrum_around(take, attack - min_size(attack, doubt / 2), length),
                      spectrum_around(take, attack + length - min_size(length, doubt), length),
                      length};
}

void overhang_free(Overhang *overhang)
{
    spectrum_free(&overhang->before);
    spectrum_free(&overhang->after);
}

static size_t bin_of(const Spectrum *spectrum, double frequency_hz)
{
    return (size_t)lround(clamp(frequency_hz / spectrum->bin_hz, 1, (double)spectrum->bins - 2));
}

static double new_power(const Overhang *overhang, size_t bin)
{
    return fmax(overhang->after.power[bin] - NEW_RISE * overhang->before.power[bin], 0);
}

double overhang_new_share(const Overhang *overhang, double high_hz)
{
    const Spectrum *after = &overhang->after;
    double added = 0;
    double all = 1e-60;
    for (size_t bin = bin_of(after, LOWEST_HZ); bin < after->bins; bin++) {
        const double hz = (double)bin * after->bin_hz;
        added += hz < high_hz ? new_power(overhang, bin) : 0;
        all += after->power[bin];
    }
    return added / all;
}

void overhang_drop_peaks(const Overhang *overhang, Peaks *peaks)
{
    const Spectrum *after = &overhang->after;
    const size_t lobe = 4 * after->bins / overhang->length + 1;
    bool *is_tonal = ALLOCATE(bool, after->bins + lobe);
    size_t kept = 0;
    for (size_t i = 0; i < peaks->count; i++) {
        Peak peak = peaks->at[i];
        const size_t bin = bin_of(after, peak.frequency_hz);
        peak.amplitude *= sqrt(new_power(overhang, bin) / (after->power[bin] + 1e-60));
        if (peak.amplitude > 0) {
            peaks->at[kept++] = peak;
            const size_t first = bin - min_size(bin, lobe);
            memset(is_tonal + first, true, bin + lobe + 1 - first);
        }
    }
    peaks->count = kept;
    peaks_sort(peaks);
    double power[2] = {1e-60, 0};
    for (size_t bin = bin_of(after, LOWEST_HZ); bin < after->bins; bin++) {
        power[is_tonal[bin]] += new_power(overhang, bin);
    }
    peaks->tonal_share = power[true] / (power[true] + power[false]);
    free(is_tonal);
}

static bool is_tone(const Spectrum *spectrum, size_t bin)
{
    const double *power = spectrum->power;
    if (power[bin] <= power[bin - 1] || power[bin] < power[bin + 1]) {
        return false;
    }
    const double hz = (double)bin * spectrum->bin_hz;
    const size_t first = bin_of(spectrum, hz - SURROUNDINGS_HZ);
    const size_t last = bin_of(spectrum, hz + SURROUNDINGS_HZ);
    const double bar = power[bin] * db_to_gain(-2 * PROMINENCE_DB);
    size_t lower = 0;
    for (size_t other = first; other <= last; other++) {
        lower += power[other] < bar;
    }
    return 2 * lower > last - first;
}

/* The steady tones before the attack, the strongest first. */
static Peaks old_tones(const Overhang *overhang)
{
    const Spectrum *before = &overhang->before;
    double strongest = 0;
    for (size_t bin = 0; bin < before->bins; bin++) {
        strongest = fmax(strongest, overhang->after.power[bin]);
    }
    Peaks tones = {.at = ALLOCATE(Peak, before->bins / 2)};
    const double faintest = strongest * db_to_gain(-2 * RANGE_DB);
    for (size_t bin = bin_of(before, LOWEST_HZ); bin < bin_of(before, HIGHEST_HZ); bin++) {
        if (before->power[bin] > faintest && is_tone(before, bin)) {
            const double below = power_to_db(before->power[bin - 1]);
            const double above = power_to_db(before->power[bin + 1]);
            const double shift =
                0.5 * (below - above) / (below - 2 * power_to_db(before->power[bin]) + above);
            tones.at[tones.count++] =
                (Peak){((double)bin + shift) * before->bin_hz,
                       4 * sqrt(before->power[bin]) / (double)overhang->length};
        }
    }
    peaks_sort(&tones);
    return tones;
}

/* The sound around one frequency, brought down to 0 Hz, once a step. */
typedef struct {
    size_t step, count;
    double step_s;
    double complex *carrier; /* Across one step. */
    double complex turn;     /* From one step to the next. */
    double complex *rest;    /* What the parts leave of it. */
    double complex *parts;   /* The old tone, then its neighbours. */
    double complex *knots;
    double *diagonal, *beside;
} Band;

static void band_take(Band *band, const Signal *sound, double frequency_hz)
{
    const double complex advance = cexp(J * TWO_PI * frequency_hz / sound->rate_hz);
    band->turn = 1;
    for (size_t i = 0; i < band->step; i++) {
        band->carrier[i] = band->turn;
        band->turn *= advance;
    }
    memset(band->rest, 0, (NEIGHBOURS + 2) * band->count * sizeof *band->rest);
    double complex phase = 2 / (double)band->step;
    for (size_t k = 0; k + 1 < band->count; k++) {
        const double *samples = sound->samples + k * band->step;
        double complex sum = 0;
        double complex rising = 0;
        for (size_t i = 0; i < min_size(band->step, sound->length - k * band->step); i++) {
            sum += samples[i] * band->carrier[i];
            rising += samples[i] * (double)i * band->carrier[i];
        }
        rising /= (double)band->step;
        band->rest[k] += phase * conj(sum - rising);
        band->rest[k + 1] += phase * conj(rising);
        phase *= conj(band->turn);
    }
}

/* Fits one part anew to what the others leave: a tone at `offset_hz` whose complex amplitude is
 * straight between knots. */
static void band_refit(Band *band, double complex *part, double offset_hz, size_t spans,
                       double most)
{
    const double complex advance = cexp(J * TWO_PI * offset_hz * band->step_s);
    const size_t first = (size_t)((ATTACK_DOUBT_S + KNOCK_S) / band->step_s);
    const double per_step = (double)spans / (double)(band->count - first);
    double complex *knots = band->knots;
    for (size_t n = 0; n <= spans; n++) {
        knots[n] = band->beside[n] = 0;
        band->diagonal[n] = 1e-3;
    }
    double complex phase = cpow(advance, (double)first);
    for (size_t k = first; k + 2 < band->count; k++) {
        const size_t n = (size_t)((double)(k - first) * per_step);
        const double rise = (double)(k - first) * per_step - (double)n;
        const double complex value = (band->rest[k] + part[k]) * conj(phase);
        knots[n] += (1 - rise) * value;
        knots[n + 1] += rise * value;
        band->diagonal[n] += (1 - rise) * (1 - rise);
        band->diagonal[n + 1] += rise * rise;
        band->beside[n] += rise * (1 - rise);
        phase *= advance;
    }
    for (size_t n = 1; n <= spans; n++) {
        const double factor = band->beside[n - 1] / band->diagonal[n - 1];
        band->diagonal[n] -= factor * band->beside[n - 1];
        knots[n] -= factor * knots[n - 1];
    }
    for (size_t n = spans + 1; n-- > 0;) {
        knots[n] =
            (knots[n] - (n < spans ? band->beside[n] * knots[n + 1] : 0)) / band->diagonal[n];
    }
    for (size_t n = 0; n <= spans; n++) {
        knots[n] *= fmin(1, most / (cabs(knots[n]) + 1e-30));
    }
    phase = 1;
    for (size_t k = 0; k < band->count; k++) {
        const double position = (double)(k - min_size(k, first)) * per_step;
        const size_t n = (size_t)position;
        const double complex value =
            phase * (knots[n] + (position - (double)n) * (knots[n + 1] - knots[n]));
        band->rest[k] += part[k] - value;
        part[k] = value;
        phase *= advance;
    }
}

static void band_subtract(const Band *band, Signal *sound)
{
    double complex phase = 1;
    for (size_t k = 0; k + 1 < band->count; k++) {
        double *samples = sound->samples + k * band->step;
        const double complex start = phase * band->parts[k];
        const double complex slope = (phase * band->parts[k + 1] - start) / (double)band->step;
        for (size_t i = 0; i < min_size(band->step, sound->length - k * band->step); i++) {
            const double complex amplitude = start + slope * (double)i;
            samples[i] -= creal(amplitude) * creal(band->carrier[i]) -
                          cimag(amplitude) * cimag(band->carrier[i]);
        }
        phase *= band->turn;
    }
}

static void remove_tone(Band *band, Peak tone, const PartialSeries *partials, Signal *sound)
{
    double offsets_hz[NEIGHBOURS] = {-HUGE_VAL, HUGE_VAL};
    for (size_t p = 0; p < partials->count; p++) {
        const double offset_hz = partials->frequency_hz[p] - tone.frequency_hz;
        if (fabs(offset_hz) < fabs(offsets_hz[offset_hz > 0])) {
            offsets_hz[offset_hz > 0] = offset_hz;
        }
    }
    const double length_s = (double)band->count * band->step_s - ATTACK_DOUBT_S - KNOCK_S;
    const double knot_s = fmax(TURNS_APART / fmin(-offsets_hz[0], offsets_hz[1]), SHORTEST_KNOT_S);
    if (knot_s > fmin(length_s, LONGEST_KNOT_S)) {
        return;
    }
    const size_t spans = (size_t)(length_s / knot_s);
    band_take(band, sound, tone.frequency_hz);
    for (int sweep = 0; sweep < SWEEPS; sweep++) {
        for (size_t side = 0; side < NEIGHBOURS; side++) {
            if (fabs(offsets_hz[side]) < NEAR_HZ) {
                band_refit(band, band->parts + (side + 1) * band->count, offsets_hz[side], spans,
                           HUGE_VAL);
            }
        }
        band_refit(band, band->parts, 0, spans, MOST_GROWTH * tone.amplitude);
    }
    band_subtract(band, sound);
}

void overhang_remove(const Overhang *overhang, const PartialSeries *partials, Signal *sound)
{
    Band band = {.step = (size_t)ceil(STEP_S * sound->rate_hz)};
    band.step_s = (double)band.step / sound->rate_hz;
    band.count = (sound->length + band.step - 1) / band.step + 1;
    band.carrier = ALLOCATE(double complex, band.step + (NEIGHBOURS + 3) * band.count);
    band.knots = band.carrier + band.step;
    band.rest = band.knots + band.count;
    band.parts = band.rest + band.count;
    band.diagonal = ALLOCATE(double, 2 * band.count);
    band.beside = band.diagonal + band.count;
    const Peaks tones = old_tones(overhang);
    for (size_t i = 0; i < min_size(tones.count, MOST_TONES); i++) {
        remove_tone(&band, tones.at[i], partials, sound);
    }
    free(tones.at);
    free(band.diagonal);
    free(band.carrier);
}

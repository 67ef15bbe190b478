#include "engine/fitting/notes/distance.h"

#include <complex.h>

#include "engine/base/units.h"
#include "engine/numeric/complex_math.h"

#define LOWEST_HZ 60.0
#define HIGHEST_HZ 12000.0
#define LEAD_S 0.002
#define ONSET_SHARE 0.1

/* Glasberg and Moore's auditory filter is 24.7 (1 + f / 228.8) Hz wide. */
#define ERB_AT_0_HZ 24.7
#define ERB_CORNER_HZ (1 / 0.00437)
#define SPAN ((HIGHEST_HZ + ERB_CORNER_HZ) / (LOWEST_HZ + ERB_CORNER_HZ))

enum {
    SECTIONS = 3
};

/* gain (1 - z^-2) / (1 + a1 z^-1 + a2 z^-2) */
typedef struct {
    double gain, a1, a2;
    double state1, state2;
} Section;

double picture_band_hz(double band)
{
    return (LOWEST_HZ + ERB_CORNER_HZ) * pow(SPAN, band / (PICTURE_BANDS - 1)) - ERB_CORNER_HZ;
}

double picture_band_at(double frequency_hz)
{
    return (PICTURE_BANDS - 1) * log((frequency_hz + ERB_CORNER_HZ) / (LOWEST_HZ + ERB_CORNER_HZ)) /
           log(SPAN);
}

double picture_cell_s(size_t cell)
{
    static const double STARTS_S[PICTURE_CELLS + 1] = {
        0, 0.02, 0.04, 0.07, 0.11, 0.16, 0.23, 0.32, 0.45, 0.6, 0.8, 1, 1.2, 1.45, 1.7, 2};
    return STARTS_S[cell];
}

/* A third-order Butterworth band-pass, one and a half auditory filters wide. */
static void design_band(double centre_hz, double rate_hz, Section sections[SECTIONS])
{
    const double half_hz = 0.75 * ERB_AT_0_HZ * (1 + centre_hz / ERB_CORNER_HZ);
    const double low = tan(M_PI * (centre_hz - half_hz) / rate_hz);
    const double high = tan(M_PI * (centre_hz + half_hz) / rate_hz);
    for (int i = 0; i < SECTIONS; i++) {
        const double complex half = cexp(J * M_PI * (2 + i) / 3) * (high - low) / 2;
        const double complex pole = half + J * csqrt(low * high - half * half);
        const double complex z = (1 + pole) / (1 - pole);
        sections[i] = (Section){.gain = (high - low) / creal((1 - pole) * conj(1 - pole)),
                                .a1 = -2 * creal(z),
                                .a2 = creal(z * conj(z))};
    }
}

static double filter(Section sections[SECTIONS], double sample)
{
    for (Section *section = sections; section < sections + SECTIONS; section++) {
        const double input = section->gain * sample;
        sample = input + section->state1;
        section->state1 = section->state2 - section->a1 * sample;
        section->state2 = -input - section->a2 * sample;
    }
    return sample;
}

static Signal from_onset(const Signal *note)
{
    double peak = 0;
    for (size_t i = 0; i < note->length; i++) {
        peak = fmax(peak, fabs(note->samples[i]));
    }
    size_t onset = 0;
    while (onset < note->length && fabs(note->samples[onset]) < ONSET_SHARE * peak) {
        onset++;
    }
    const size_t lead = (size_t)(LEAD_S * note->rate_hz);
    Signal aligned = signal_silent(note->length - onset + lead, note->rate_hz);
    for (size_t i = lead - min_size(lead, onset); i < aligned.length; i++) {
        aligned.samples[i] = note->samples[onset + i - lead];
    }
    return aligned;
}

static size_t cell_start(size_t cell, double rate_hz)
{
    return (size_t)(picture_cell_s(cell) * rate_hz);
}

/* Returns the loudest level. */
static double draw(const Signal *aligned, size_t cell_count, NotePicture *picture)
{
    Signal note = signal_slice(aligned, 0, cell_start(cell_count, aligned->rate_hz));
    const double energy = signal_energy(&note) + 1e-60;
    double top_db = -HUGE_VAL;
    picture->cell_count = cell_count;
    for (size_t band = 0; band < PICTURE_BANDS; band++) {
        Section sections[SECTIONS];
        design_band(picture_band_hz((double)band), note.rate_hz, sections);
        for (size_t cell = 0; cell < cell_count; cell++) {
            const size_t from = cell_start(cell, note.rate_hz);
            const size_t to = cell_start(cell + 1, note.rate_hz);
            double sum = 0;
            for (size_t i = from; i < to; i++) {
                /* The tiny alternating term keeps the filter's state from going denormal. */
                const double sample = filter(sections, note.samples[i] + (i & 2 ? 1e-20 : 0));
                sum += sample * sample;
            }
            picture->level_db[band][cell] = power_to_db(sum / (double)(to - from) / energy);
            top_db = fmax(top_db, picture->level_db[band][cell]);
        }
    }
    signal_free(&note);
    return top_db;
}

double note_distance_db(const Signal *recorded, const Signal *played, NotePicture *recorded_picture,
                        NotePicture *played_picture)
{
    Signal wanted = from_onset(recorded);
    Signal got = from_onset(played);
    size_t cell_count = 1;
    while (cell_count < PICTURE_CELLS &&
           cell_start(cell_count + 1, wanted.rate_hz) <= wanted.length) {
        cell_count++;
    }
    const double top_db = draw(&wanted, cell_count, recorded_picture);
    draw(&got, cell_count, played_picture);
    signal_free(&wanted);
    signal_free(&got);
    double sum_db = 0;
    double count = 0;
    for (size_t band = 0; band < PICTURE_BANDS; band++) {
        for (size_t cell = 0; cell < cell_count; cell++) {
            double *a = &recorded_picture->level_db[band][cell];
            double *b = &played_picture->level_db[band][cell];
            *a = fmax(*a - top_db, -PICTURE_RANGE_DB);
            *b = fmax(*b - top_db, -PICTURE_RANGE_DB);
            sum_db += fabs(*a - *b);
            count += fmax(*a, *b) > -PICTURE_RANGE_DB;
        }
    }
    return sum_db / count;
}

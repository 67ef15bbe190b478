#include "engine/fitting/notes/shared_modes.h"

#include <stdlib.h>

#include "engine/base/memory.h"
#include "engine/numeric/complex_math.h"
#include "engine/numeric/fft.h"
#include "engine/numeric/levenberg.h"

#define SPAN_S 0.6
#define LOWEST_HZ 60.0
#define POINTS_PER_OCTAVE 96.0
#define BASELINE_OCTAVES 0.6

/* Sharper or stronger modes would boom when a bend crosses them. */
#define NARROWEST_HZ 3.0
#define LEAST_Q 8.0
#define STRONGEST_DB 16.0
#define WEAKEST_DB 2.5

enum {
    POINTS = 480, /* Five octaves. */
    MOST_MODES = 16,
    UNKNOWNS = 4
};

/* How far the notes' residuals stand above their surroundings, on average. */
typedef struct {
    double excess_db[POINTS];
    double trust[POINTS];
    double centre_hz; /* Of the mode that is being fitted. */
} Evidence;

static double point_hz(double point)
{
    return LOWEST_HZ * exp2(point / POINTS_PER_OCTAVE);
}

/* A partial takes what lies right beside it with it. */
static bool is_clear_of_partials(const Tracks *note, double frequency_hz)
{
    for (size_t p = 0; p < note->series.count; p++) {
        if (fabs(note->series.frequency_hz[p] - frequency_hz) < 0.7 / note->knot_s) {
            return false;
        }
    }
    return true;
}

static void measure(const Tracks *note, Fft *fft, double level_db[POINTS], double clear[POINTS])
{
    const double rate_hz = note->residual.rate_hz;
    Signal part = signal_slice(&note->residual, 0, (size_t)(SPAN_S * rate_hz));
    signal_fade_out(&part, part.length);
    fft_forward(fft, part.samples, part.length);
    signal_free(&part);
    const double bin_hz = rate_hz / (double)fft->size;
    for (int point = 0; point < POINTS; point++) {
        const size_t from = (size_t)lround(point_hz(point - 1) / bin_hz);
        const size_t to = (size_t)lround(point_hz(point + 1) / bin_hz);
        double sum = 0;
        for (size_t bin = from; bin <= to; bin++) {
            sum += squared_magnitude(fft->spectrum[bin]);
        }
        level_db[point] = power_to_db(sum / (double)(to - from + 1));
        clear[point] = is_clear_of_partials(note, point_hz(point));
    }
}

static double baseline_db(const double level_db[POINTS], const double clear[POINTS], int point)
{
    double sum = 0;
    double weights = 1e-30;
    for (int other = 0; other < POINTS; other++) {
        const double distance = (other - point) / (POINTS_PER_OCTAVE * BASELINE_OCTAVES);
        const double weight = clear[other] * fmax(1 - distance * distance, 0);
        sum += weight * level_db[other];
        weights += weight;
    }
    return sum / weights;
}

static void gather(const Tracks *const *notes, size_t count, Evidence *evidence)
{
    Fft fft = fft_create(fft_size_for((size_t)(2 * SPAN_S * notes[0]->residual.rate_hz)));
    for (size_t i = 0; i < count; i++) {
        double level_db[POINTS];
        double clear[POINTS];
        measure(notes[i], &fft, level_db, clear);
        for (int point = 0; point < POINTS; point++) {
            evidence->excess_db[point] +=
                clear[point] * (level_db[point] - baseline_db(level_db, clear, point));
            evidence->trust[point] += clear[point];
        }
    }
    fft_destroy(&fft);
    /* What one or two notes show may be chance, and is shrunk. */
    for (int point = 0; point < POINTS; point++) {
        evidence->excess_db[point] /= evidence->trust[point] + 1;
        evidence->trust[point] /= evidence->trust[point] + 1;
    }
}

static BodyMode mode_of(double centre_hz, const double *unknowns)
{
    const double frequency_hz = centre_hz * exp2(clamp(unknowns[0], -1, 1) / POINTS_PER_OCTAVE);
    const double bandwidth_hz =
        clamp(frequency_hz / 50 * exp(unknowns[1]), NARROWEST_HZ, frequency_hz / LEAST_Q);
    const double height = db_to_gain(clamp(6 * unknowns[2], 0, STRONGEST_DB));
    return (BodyMode){.pole = {frequency_hz, bandwidth_hz},
                      .isolation = {frequency_hz, bandwidth_hz * height}};
}

static double section_db(const BodyMode *mode, double frequency_hz)
{
    const double offset = 2 * (frequency_hz - mode->pole.frequency_hz);
    return power_to_db((offset * offset + pow(mode->isolation.bandwidth_hz, 2)) /
                       (offset * offset + pow(mode->pole.bandwidth_hz, 2)));
}

/* The last unknown lowers the baseline, which the mode itself has raised. */
static void mode_errors(void *context, const double *unknowns, double *errors)
{
    const Evidence *evidence = context;
    const BodyMode mode = mode_of(evidence->centre_hz, unknowns);
    for (int point = 0; point < POINTS; point++) {
        const double octaves = log2(point_hz(point) / evidence->centre_hz);
        errors[point] = evidence->trust[point] / (1 + pow(octaves / 0.15, 2)) *
                        (section_db(&mode, point_hz(point)) - clamp(unknowns[3], 0, 3) -
                         evidence->excess_db[point]);
    }
}

static int highest_point(const Evidence *evidence)
{
    int best = 0;
    double best_db = -HUGE_VAL;
    for (int point = 1; point + 1 < POINTS; point++) {
        const double *at = &evidence->excess_db[point];
        if (at[-1] + at[0] + at[1] > best_db) {
            best_db = at[-1] + at[0] + at[1];
            best = point;
        }
    }
    return best;
}

BodyModes shared_modes_find(const Tracks *const *notes, size_t count)
{
    Evidence *evidence = ALLOCATE(Evidence, 1);
    gather(notes, count, evidence);
    BodyModes modes = {0};
    while (modes.count < MOST_MODES) {
        const int point = highest_point(evidence);
        if (evidence->excess_db[point] < WEAKEST_DB) {
            break;
        }
        evidence->centre_hz = point_hz(point);
        double unknowns[UNKNOWNS] = {0, 0, fmin(evidence->excess_db[point], STRONGEST_DB - 1) / 6,
                                     1};
        levenberg_minimize(&(LeastSquares){UNKNOWNS, POINTS, mode_errors, evidence}, unknowns, 20);
        const BodyMode mode = mode_of(evidence->centre_hz, unknowns);
        for (int other = 0; other < POINTS; other++) {
            const double offset_hz = fabs(point_hz(other) - mode.pole.frequency_hz);
            evidence->excess_db[other] -= section_db(&mode, point_hz(other));
            /* One place takes one mode. */
            if (offset_hz < mode.pole.bandwidth_hz || abs(other - point) < 3) {
                evidence->excess_db[other] = fmin(evidence->excess_db[other], 0);
            }
        }
        modes.at[modes.count++] = mode;
    }
    free(evidence);
    body_modes_sort(&modes);
    return modes;
}

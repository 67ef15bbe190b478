#include "engine/fitting/takes/attacks.h"

#include <stdbool.h>
#include <stdlib.h>

#include "engine/base/memory.h"
#include "engine/base/units.h"
#include "engine/numeric/complex_math.h"
#include "engine/numeric/fft.h"

#define GRID_S 0.008
#define LOWEST_HZ 45.0
#define HIGHEST_HZ 8000.0
#define EVEN_BELOW_HZ 300.0 /* Above this every octave has the same say. */
#define BASS_HZ 250.0
#define RANGE 1e-6     /* Of the frame's strongest bin: what is weaker is not heard. */
#define LEAST_RISE 2.5 /* In power. Noise seldom beats its own recent peaks by this. */
#define LEAST_NOVELTY_DB 0.5
#define LEAST_SHARE 0.01
#define PLAIN_SHARE 0.08 /* A dull note is new in too few bins to show otherwise. */
#define QUIETEST_POWER 1e-10

enum {
    FRAME_STEPS = 5,
    /* A frame is set against these earlier ones, so that a beat is no attack. */
    NEAREST_STEP = 4,
    SHORT_MEMORY_STEPS = 12,
    MEMORY_STEPS = 40, /* For the bass, where two notes a semitone apart beat slowly. */
    APART_STEPS = 12,  /* A finger's scrape and the string's release are one attack. */
};

typedef struct {
    Fft fft;
    size_t length, first_bin, bass_bins, bins;
    double *taper, *weights;
    double *powers; /* The last MEMORY_STEPS frames, in a circle. */
    double *before;
} Frames;

typedef struct {
    double novelty_db, power, share;
} Change;

size_t attack_grid(double rate_hz)
{
    return (size_t)ceil(GRID_S * rate_hz);
}

static Frames frames_create(double rate_hz)
{
    Frames frames = {.length = FRAME_STEPS * attack_grid(rate_hz)};
    frames.fft = fft_create(fft_size_for(frames.length));
    const double bin_hz = rate_hz / (double)frames.fft.size;
    frames.first_bin = (size_t)ceil(LOWEST_HZ / bin_hz);
    frames.bass_bins = (size_t)(BASS_HZ / bin_hz);
    frames.bins = min_size((size_t)(HIGHEST_HZ / bin_hz), frames.fft.bins);
    frames.taper = ALLOCATE(double, frames.length + (MEMORY_STEPS + 2) * frames.bins);
    frames.weights = frames.taper + frames.length;
    frames.before = frames.weights + frames.bins;
    frames.powers = frames.before + frames.bins;
    const double scale = 4 / sqrt(3.0 * (double)(frames.length * frames.fft.size));
    for (size_t i = 0; i < frames.length; i++) {
        frames.taper[i] = scale * pow(sin(M_PI * (double)i / (double)frames.length), 2);
    }
    const double all = log(1 + HIGHEST_HZ / EVEN_BELOW_HZ);
    for (size_t bin = 0; bin < frames.bins; bin++) {
        frames.weights[bin] = bin_hz / ((double)bin * bin_hz + EVEN_BELOW_HZ) / all;
    }
    return frames;
}

/* Of the frame that ends at `end`, which is the `step`th. */
static Change change_at(Frames *frames, const Signal *sound, size_t step, size_t end)
{
    for (size_t i = 0; i < frames->length; i++) {
        const bool is_inside = end + i >= frames->length;
        frames->fft.samples[i] =
            is_inside ? frames->taper[i] * sound->samples[end + i - frames->length] : 0;
    }
    fft_forward(&frames->fft, frames->fft.samples, frames->length);
    double *now = frames->powers + step % MEMORY_STEPS * frames->bins;
    double *before = frames->before;
    double strongest = QUIETEST_POWER;
    for (size_t bin = 0; bin < frames->bins; bin++) {
        before[bin] = 0;
        now[bin] = squared_magnitude(frames->fft.spectrum[bin]);
        strongest = bin >= frames->first_bin && now[bin] > strongest ? now[bin] : strongest;
    }
    for (size_t back = NEAREST_STEP; back < MEMORY_STEPS; back++) {
        const double *then =
            frames->powers + (step + MEMORY_STEPS - back) % MEMORY_STEPS * frames->bins;
        const size_t bins =
            back <= SHORT_MEMORY_STEPS ? frames->bins : min_size(frames->bins, frames->bass_bins);
        for (size_t bin = 0; bin < bins; bin++) {
            before[bin] = then[bin] > before[bin] ? then[bin] : before[bin];
        }
    }
    Change change = {0};
    double all = QUIETEST_POWER;
    for (size_t bin = frames->first_bin; bin < frames->bins; bin++) {
        const double bar = LEAST_RISE * before[bin] + RANGE * strongest;
        all += now[bin];
        if (now[bin] > bar) {
            change.novelty_db += frames->weights[bin] * power_to_db(now[bin] / bar);
            change.power += now[bin] - bar;
        }
    }
    change.share = change.power / all;
    return change;
}

static bool is_attack(const Change *changes, size_t count, size_t step)
{
    double novelty_db = 0;
    for (size_t other = step - min_size(step, APART_STEPS);
         other < min_size(count, step + APART_STEPS + 1); other++) {
        if (changes[other].power > changes[step].power) {
            return false;
        }
        if (other <= step && other + NEAREST_STEP >= step) {
            novelty_db = fmax(novelty_db, changes[other].novelty_db);
        }
    }
    const double share = changes[step].share;
    return ((novelty_db > LEAST_NOVELTY_DB && share > LEAST_SHARE) || share > PLAIN_SHARE) &&
           changes[step].power > QUIETEST_POWER;
}

Attacks attacks_find(const Signal *sound)
{
    static const double BEGUN = 0.15; /* Of the greatest change, in the frame that it is amid. */
    const size_t grid = attack_grid(sound->rate_hz);
    const size_t count = sound->length / grid;
    Frames frames = frames_create(sound->rate_hz);
    Change *changes = ALLOCATE(Change, count + 1);
    for (size_t step = 0; step < count; step++) {
        changes[step] = change_at(&frames, sound, step, (step + 1) * grid);
    }
    Attacks attacks = {ALLOCATE(Attack, count / APART_STEPS + 1), 0};
    for (size_t step = 0; step < count; step++) {
        if (is_attack(changes, count, step)) {
            size_t first = step;
            while (first > 0 && step - first < APART_STEPS / 2 &&
                   changes[first - 1].power > BEGUN * changes[step].power) {
                first--;
            }
            const size_t end = (first + 1) * grid;
            attacks.at[attacks.count++] = (Attack){end - min_size(end, frames.length / 2),
                                                   changes[step].power, changes[step].share};
            step += APART_STEPS;
        }
    }
    free(changes);
    free(frames.taper);
    fft_destroy(&frames.fft);
    return attacks;
}

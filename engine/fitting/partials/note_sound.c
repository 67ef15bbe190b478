#include "engine/fitting/partials/note_sound.h"

#include <stdlib.h>

#include "engine/base/memory.h"
#include "engine/base/units.h"
#include "engine/fitting/signals/onset.h"
#include "engine/prepare/tables.h"

#define LONGEST_S 4.0
#define SHORTEST_S 0.12
#define QUIETEST_PEAK 1e-4 /* Three steps of a 16-bit file. */
#define RELEASE_SHARE 0.13 /* Of the peak: above a scrape, below the string's first swing. */
#define RELEASE_LEAD_S 0.001
#define LONGEST_SWELL_S 0.004
#define LONGEST_LULL_S 0.05
#define RUMBLE_HZ 8.0
#define BLOCK_S 0.025

size_t note_sound_start(const Signal *sound)
{
    const size_t peak = peak_index(sound);
    const double threshold = RELEASE_SHARE * fabs(sound->samples[peak]);
    const size_t longest_gap = (size_t)(LONGEST_LULL_S * sound->rate_hz);
    /* Back from the peak for as long as it stays loud, so that an earlier bump is not taken. */
    size_t start = peak;
    for (size_t i = peak; i > 0 && start - i < longest_gap; i--) {
        start = fabs(sound->samples[i - 1]) > threshold ? i - 1 : start;
    }
    return start - min_size(start, (size_t)(RELEASE_LEAD_S * sound->rate_hz));
}

static Signal without_offset(const Signal *recording)
{
    double mean = 0;
    for (size_t i = 0; i < recording->length; i++) {
        mean += recording->samples[i] / (double)recording->length;
    }
    Signal sound = signal_silent(recording->length, recording->rate_hz);
    const double step = 1 - exp(-TWO_PI * RUMBLE_HZ / recording->rate_hz);
    for (size_t i = 0; i < sound.length; i++) {
        sound.samples[i] = recording->samples[i] - mean;
        mean += step * sound.samples[i];
    }
    return sound;
}

static size_t block_frames(const Signal *sound)
{
    return (size_t)ceil(BLOCK_S * sound->rate_hz);
}

static double block_energy(const Signal *sound, size_t index)
{
    const size_t block = block_frames(sound);
    return signal_energy(&(Signal){sound->samples + index * block, block, sound->rate_hz});
}

/* A cut in mid-swing would be a click, and be taken for the pluck's. So the note starts a little
 * sooner if it swells slowly, and is faded in up to its release. */
static Signal cut_out(const Signal *sound)
{
    const size_t lead = (size_t)(RELEASE_LEAD_S * sound->rate_hz);
    const size_t release = min_size(note_sound_start(sound) + lead, sound->length - 1);
    const size_t earliest = release - min_size(release, (size_t)(LONGEST_SWELL_S * sound->rate_hz));
    size_t start = release - min_size(release, lead);
    while (start > earliest && fabs(sound->samples[start - 1]) < fabs(sound->samples[start])) {
        start--;
    }
    const Signal part = signal_slice(
        sound, start, min_size(sound->length - start, (size_t)(LONGEST_S * sound->rate_hz)));
    for (size_t i = 0; start + i < release; i++) {
        part.samples[i] *= smooth_step((double)i / (double)(release - start));
    }
    return part;
}

/* Ends `note` where it suddenly grows loud again. */
static void cut_at_next_pluck(Signal *note)
{
    enum {
        MEMORY = 8
    };
    const size_t block = block_frames(note);
    for (size_t b = MEMORY; b < note->length / block; b++) {
        double lately = 0.001 * block_energy(note, 1);
        for (size_t before = b - MEMORY; before + 1 < b; before++) {
            lately = fmax(lately, block_energy(note, before));
        }
        if (block_energy(note, b) > 5 * lately) {
            note->length = (b - 1) * block;
        }
    }
}

bool note_sound_extract(const Signal *recording, Signal *note, Error *error)
{
    Signal sound = without_offset(recording);
    if (sound.length == 0 || !(fabs(sound.samples[peak_index(&sound)]) > QUIETEST_PEAK)) {
        signal_free(&sound);
        return error_set(error, "it is silent");
    }
    Signal part = cut_out(&sound);
    signal_free(&sound);
    cut_at_next_pluck(&part);
    const double length_s = (double)part.length / part.rate_hz;
    if (length_s < SHORTEST_S) {
        signal_free(&part);
        return error_set(error, "it is too short: a note must ring for %g s", SHORTEST_S);
    }
    /* Resampling keeps a frequency response; a sound keeps its amplitude. */
    for (size_t i = 0; i < part.length; i++) {
        part.samples[i] *= NOTE_RATE_HZ / part.rate_hz;
    }
    Signal resampled = table_resample(&part, NOTE_RATE_HZ);
    *note = signal_slice(&resampled, 0, (size_t)(length_s * NOTE_RATE_HZ));
    signal_free(&resampled);
    signal_free(&part);
    return true;
}

size_t note_sound_free_length(const Signal *note)
{
    enum {
        FIRST_BLOCK = 10,
        LOOK_AHEAD = 6
    };
    const size_t block = block_frames(note);
    const size_t count = note->length / block;
    /* The loudest that is still to come: the dip of a beat does not show in it. */
    double *level_db = ALLOCATE(double, count + 1);
    level_db[count] = -HUGE_VAL;
    for (size_t b = count; b-- > 0;) {
        level_db[b] = fmax(level_db[b + 1], power_to_db(block_energy(note, b)));
    }
    size_t end = FIRST_BLOCK;
    for (; end + 1 < count; end++) {
        const size_t ahead = min_size(LOOK_AHEAD, count - 1 - end);
        const double fall_so_far_db = (level_db[0] - level_db[end]) / (double)end;
        if (level_db[end] - level_db[end + ahead] > (3 * fall_so_far_db + 1) * (double)ahead + 2) {
            break;
        }
    }
    free(level_db);
    return end + 1 < count ? end * block : note->length;
}

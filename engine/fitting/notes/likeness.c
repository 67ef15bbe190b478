#include "engine/fitting/notes/likeness.h"

#include <ebur128.h>
#include <stdlib.h>

#include "engine/base/memory.h"
#include "engine/base/units.h"
#include "engine/fitting/notes/audition.h"
#include "engine/fitting/partials/note_sound.h"
#include "engine/fitting/signals/onset.h"
#include "engine/fitting/signals/resample.h"
#include "engine/prepare/level.h"

#define LONGEST_S 2.5
#define SHORTEST_S 0.1
#define HEARD_S 1.0
#define FADE_S 0.03
#define GREATEST_PEAK 0.7

/* Of its first second, with silence after a shorter one. */
static double loudness_lufs(const Signal *sound)
{
    double lufs = -HUGE_VAL;
    Signal start = signal_slice(sound, 0, (size_t)(HEARD_S * sound->rate_hz));
    ebur128_state *meter = ebur128_init(1, (unsigned long)sound->rate_hz, EBUR128_MODE_S);
    if (meter) {
        ebur128_set_channel(meter, 0, EBUR128_DUAL_MONO);
        ebur128_add_frames_double(meter, start.samples, start.length);
        ebur128_loudness_window(meter, (unsigned long)(1000 * HEARD_S), &lufs);
        ebur128_destroy(&meter);
    }
    signal_free(&start);
    return lufs;
}

/* Both are at NOTE_RATE_HZ. */
static LikePair pair_of(const Signal *recorded, const Signal *modelled)
{
    const size_t length = (size_t)clamp((double)recorded->length, SHORTEST_S * NOTE_RATE_HZ,
                                        LONGEST_S * NOTE_RATE_HZ);
    LikePair pair = {
        .sounds = {signal_slice(recorded, 0, length), signal_slice(modelled, 0, length)}};
    double gains[VERSIONS];
    double peak = GREATEST_PEAK;
    for (Version side = 0; side < VERSIONS; side++) {
        Signal *sound = &pair.sounds[side];
        signal_fade_out(sound, (size_t)(FADE_S * NOTE_RATE_HZ));
        const double lufs = loudness_lufs(sound);
        gains[side] = isfinite(lufs) ? db_to_gain(PRESET_LOUDNESS_LUFS - lufs) : 0;
        peak = fmax(peak, gains[side] * fabs(sound->samples[peak_index(sound)]));
    }
    for (Version side = 0; side < VERSIONS; side++) {
        for (size_t i = 0; i < length; i++) {
            pair.sounds[side].samples[i] *= gains[side] * GREATEST_PEAK / peak;
        }
    }
    return pair;
}

static int by_key(const void *a, const void *b)
{
    return ((const LikePair *)a)->key - ((const LikePair *)b)->key;
}

Likeness *likeness_of_clone(const Patch *patch, const Signal *recordings, const NoteReport *reports,
                            size_t count)
{
    Likeness *likeness = ALLOCATE(Likeness, 1);
    Audition *audition = audition_create(patch);
    for (size_t i = 0; i < count && likeness->count < MAX_FITTED_NOTES; i++) {
        Signal recorded;
        Error ignored;
        if (reports[i].use == NOTE_FITTED &&
            note_sound_extract(&recordings[i], &recorded, &ignored)) {
            Signal modelled =
                audition_note(audition, reports[i].key, reports[i].velocity, LONGEST_S);
            /* The model is in tune. Bent to the recording's pitch, it differs by its sound alone.
             */
            modelled.rate_hz *= exp2((reports[i].pitch - reports[i].key) / 12);
            Signal alike = sound_resample(&modelled, NOTE_RATE_HZ);
            LikePair *pair = &likeness->pairs[likeness->count++];
            *pair = pair_of(&recorded, &alike);
            pair->key = reports[i].key;
            pair->distance_db = reports[i].distance_db;
            signal_free(&alike);
            signal_free(&modelled);
            signal_free(&recorded);
        }
    }
    audition_destroy(audition);
    qsort(likeness->pairs, likeness->count, sizeof(LikePair), by_key);
    return likeness;
}

Likeness *likeness_of_tap(const Signal *recorded, const Signal *modelled)
{
    Signal sounds[] = {sound_resample(recorded, NOTE_RATE_HZ),
                       sound_resample(modelled, NOTE_RATE_HZ)};
    Likeness *likeness = ALLOCATE(Likeness, 1);
    LikePair *pair = &likeness->pairs[likeness->count++];
    *pair = pair_of(&sounds[VERSION_RECORDED], &sounds[VERSION_MODELLED]);
    pair->key = KEY_OF_A_TAP;
    pair->distance_db = (double)NAN;
    signal_free(&sounds[VERSION_RECORDED]);
    signal_free(&sounds[VERSION_MODELLED]);
    return likeness;
}

void likeness_destroy(Likeness *likeness)
{
    for (size_t i = 0; likeness && i < likeness->count; i++) {
        signal_free(&likeness->pairs[i].sounds[VERSION_RECORDED]);
        signal_free(&likeness->pairs[i].sounds[VERSION_MODELLED]);
    }
    free(likeness);
}

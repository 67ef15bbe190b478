#include "engine/fitting/takes/verdict.h"

#include <stdlib.h>

#include "engine/base/units.h"
#include "engine/fitting/partials/note_sound.h"
#include "engine/fitting/signals/onset.h"
#include "engine/fitting/signals/resample.h"
#include "engine/fitting/takes/octave.h"
#include "engine/fitting/takes/wavering.h"

#define LEAST_NEW_SHARE 0.03
#define LEAST_TONAL_SHARE 0.5
#define STEADY_CENTS_PER_S 70.0
#define SPEECH_CENTS_PER_S 250.0
#define VIBRATO_CENTS_PER_S 400.0
#define LASTING_FALL_DB 12.5
#define MOST_SWELL_DB 3.0
#define MOMENT_S 0.05
#define SHORTEST_NOTE_S 0.27
#define RINGING_S 0.45
#define BRIEF_NOTES_FROM_HZ 300.0
#define KNOCK_TOP_HZ 2000.0
#define KNOCK_LOW_SHARE 0.3
#define KNOCK_RISE_S 0.035
#define KNOCK_APART_S 0.3
#define KNOCK_FALL_DB 14.0

enum {
    STRONG_PEAKS = 20,
    GREATEST_DIVISOR = 5,
    LOW_PARTIALS = 8,
    FEWEST_LOW_PARTIALS = 5,
};

/* A sound that is cut flat spends more time at its ceiling than just under it. */
static bool is_cut_flat(const Signal *sound)
{
    const double peak = fabs(sound->samples[peak_index(sound)]);
    double at_ceiling = 0;
    double under = 0;
    for (size_t i = 0; i < sound->length; i++) {
        const double size = fabs(sound->samples[i]);
        at_ceiling += size > 0.98 * peak;
        under += size > 0.8 * peak && size <= 0.98 * peak;
    }
    return at_ceiling > 0.7 * under && at_ceiling > 1e-3 * sound->rate_hz;
}

/* A string that is plucked again may gain in only some of its partials, which can look like any
 * pitch. But they are all its own, and unlike a higher note's their numbers share no divisor. */
static bool is_plucked_again(const Peaks *peaks, const PartialSeries *last)
{
    double all = 0;
    double multiples[GREATEST_DIVISOR + 1] = {0};
    size_t matches = 0;
    for (size_t i = 0; i < min_size(peaks->count, STRONG_PEAKS); i++) {
        const double weight = sqrt(peaks->at[i].amplitude);
        all += weight;
        for (size_t number = 1; number <= last->count; number++) {
            const double miss_hz = fabs(last->frequency_hz[number - 1] - peaks->at[i].frequency_hz);
            if (miss_hz < fmin(1 + 0.004 * peaks->at[i].frequency_hz, 0.1 * last->fundamental_hz)) {
                matches++;
                for (size_t divisor = 1; divisor <= GREATEST_DIVISOR; divisor++) {
                    multiples[divisor] += number % divisor == 0 ? weight : 0;
                }
            }
        }
    }
    bool is_again = matches >= 4 && multiples[1] > 0.8 * all;
    for (size_t divisor = 2; divisor <= GREATEST_DIVISOR; divisor++) {
        is_again &= multiples[divisor] < 0.85 * multiples[1];
    }
    return is_again;
}

/* From its first moment to a fifth of a second later. */
static double fall_db(const Signal *sound)
{
    const size_t moment = (size_t)(MOMENT_S * sound->rate_hz);
    const size_t later = min_size(4 * moment, sound->length - moment);
    return power_to_db(mean_power(sound, 0, moment) / (mean_power(sound, later, moment) + 1e-30));
}

/* A plucked string is loudest at once. */
static bool swells(const Signal *sound)
{
    const size_t moment = (size_t)(MOMENT_S * sound->rate_hz);
    const double start = fmax(mean_power(sound, 0, moment), mean_power(sound, moment / 2, moment));
    double most = 0;
    for (size_t at = moment; at + moment <= sound->length; at += moment / 2) {
        most = fmax(most, mean_power(sound, at, moment));
    }
    return power_to_db(most) > power_to_db(start) + MOST_SWELL_DB;
}

/* Unlike a word, a knock or a pluck dies from its first moment on. */
static bool is_struck(const Signal *sound)
{
    const size_t moment = (size_t)(MOMENT_S * sound->rate_hz);
    return !swells(sound) &&
           mean_power(sound, 3 * moment / 2, moment) < 0.45 * mean_power(sound, 0, moment);
}

/* Among a body's many modes, a few always happen to lie on the series of some low pitch. */
static bool is_chance_series(const Peaks *peaks, const PartialSeries *series)
{
    size_t present = 0;
    for (size_t number = 1; number <= min_size(LOW_PARTIALS, series->count); number++) {
        const double hz = series->frequency_hz[number - 1];
        bool is_there = false;
        for (size_t i = 0; i < peaks->count; i++) {
            is_there |= fabs(peaks->at[i].frequency_hz - hz) < 1;
        }
        present += is_there;
    }
    return series->fundamental_hz < BRIEF_NOTES_FROM_HZ && present < FEWEST_LOW_PARTIALS &&
           series->clear_count < 2 * (size_t)FEWEST_LOW_PARTIALS;
}

static bool is_knock_like(const Signal *sound)
{
    return is_struck(sound) && fall_db(sound) > KNOCK_FALL_DB &&
           (double)peak_index(sound) < KNOCK_RISE_S * sound->rate_hz;
}

typedef struct {
    Signal sound; /* At NOTE_RATE_HZ, and without the overhang. */
    bool is_tonal, has_pitch;
} Hearing;

static Hearing hear(const Case *heard, size_t length, PartialSeries *series)
{
    static const Stretch AFTER_THE_CLICK = {0.015, 0.7};
    Signal raw = signal_slice(heard->take, heard->attack, length);
    Hearing hearing = {.sound = sound_resample(&raw, NOTE_RATE_HZ)};
    signal_free(&raw);
    Peaks peaks = peaks_find(&hearing.sound, AFTER_THE_CLICK);
    overhang_drop_peaks(heard->overhang, &peaks);
    hearing.is_tonal = peaks.tonal_share > LEAST_TONAL_SHARE &&
                       overhang_new_share(heard->overhang, HUGE_VAL) > LEAST_NEW_SHARE;
    Error ignored;
    hearing.has_pitch = hearing.is_tonal && pitch_of_peaks(&peaks, series, &ignored);
    const PartialSeries *last = heard->last_note;
    if (hearing.is_tonal && last &&
        (!hearing.has_pitch || series->fundamental_hz > 1.4 * last->fundamental_hz) &&
        is_plucked_again(&peaks, last)) {
        *series = *last;
        hearing.has_pitch = true;
    }
    if (!hearing.has_pitch) {
        *series = (PartialSeries){0};
    }
    overhang_remove(heard->overhang, series, &hearing.sound);
    if (hearing.is_tonal && !hearing.has_pitch) { /* It has more ways, but none to drop peaks. */
        hearing.has_pitch = pitch_find(&hearing.sound, series, &ignored);
    }
    if (hearing.has_pitch && is_knock_like(&hearing.sound) && is_chance_series(&peaks, series)) {
        hearing.has_pitch = false;
    }
    free(peaks.at);
    return hearing;
}

static Tracks follow_partials(const Signal *sound, PartialSeries series)
{
    series.count = min_size(series.count, OCTAVE_PARTIALS);
    return tracks_fit(sound, sound->length, &series);
}

/* A syllable is over when the next begins. A string rings on under whatever comes. */
static bool rings_on(const Case *heard, const PartialSeries *series)
{
    PartialSeries later;
    Hearing hearing = hear(heard, (size_t)(RINGING_S * heard->take->rate_hz), &later);
    bool rings = hearing.has_pitch &&
                 fabs(later.fundamental_hz / series->fundamental_hz - 1) < 0.01 &&
                 fall_db(&hearing.sound) < KNOCK_FALL_DB;
    if (rings) {
        Tracks tracks = follow_partials(&hearing.sound, later);
        rings = wavering_of_partials(&hearing.sound, &tracks) < STEADY_CENTS_PER_S;
        tracks_free(&tracks);
    }
    signal_free(&hearing.sound);
    return rings;
}

/* The less it is like a string in other ways, the steadier it must be. */
static double allowed_wavering(const Case *heard, const Signal *sound)
{
    if (heard->follows_speech || swells(sound)) {
        return STEADY_CENTS_PER_S;
    }
    const bool lasts =
        (double)sound->length > RINGING_S * sound->rate_hz && fall_db(sound) < LASTING_FALL_DB;
    return lasts              ? VIBRATO_CENTS_PER_S
           : is_struck(sound) ? SPEECH_CENTS_PER_S
                              : 2 * STEADY_CENTS_PER_S;
}

static Heard verdict_on_pitch(const Case *heard, const Signal *sound, const PartialSeries *series)
{
    Tracks tracks = follow_partials(sound, *series);
    const double wavering = wavering_of_partials(sound, &tracks);
    const bool is_doubled = is_doubled_by_octave(&tracks);
    tracks_free(&tracks);
    if (wavering > allowed_wavering(heard, sound)) {
        return HEARD_SPEECH;
    }
    if ((double)sound->length < SHORTEST_NOTE_S * sound->rate_hz && !rings_on(heard, series)) {
        return heard->follows_speech ? HEARD_SPEECH : HEARD_SHORT;
    }
    return is_doubled ? HEARD_OCTAVE : HEARD_NOTE;
}

static Heard verdict_on_other(const Case *heard, const Hearing *hearing)
{
    const bool is_low = overhang_new_share(heard->overhang, KNOCK_TOP_HZ) >
                        KNOCK_LOW_SHARE * overhang_new_share(heard->overhang, HUGE_VAL);
    const bool is_alone =
        (double)heard->length > KNOCK_APART_S * heard->take->rate_hz && !heard->follows_speech;
    if (is_low && is_alone && is_knock_like(&hearing->sound)) {
        return HEARD_KNOCK;
    }
    const bool lasts = hearing->is_tonal && is_alone && fall_db(&hearing->sound) < KNOCK_FALL_DB &&
                       !swells(&hearing->sound);
    if (!lasts && wavering_of_period(&hearing->sound) > SPEECH_CENTS_PER_S) {
        return HEARD_SPEECH;
    }
    return hearing->is_tonal ? HEARD_CHORD : HEARD_NOISE;
}

Heard verdict_on(const Case *heard, PartialSeries *series)
{
    const Signal *take = heard->take;
    if (is_cut_flat(&(Signal){take->samples + heard->attack, heard->length, take->rate_hz})) {
        return HEARD_CLIPPED;
    }
    Hearing hearing = hear(heard, heard->length, series);
    const Heard kind = hearing.has_pitch ? verdict_on_pitch(heard, &hearing.sound, series)
                                         : verdict_on_other(heard, &hearing);
    signal_free(&hearing.sound);
    return kind;
}

#include "engine/fitting/taps/tap_import.h"

#include <stdlib.h>

#include "engine/base/memory.h"
#include "engine/fitting/filters/guard_band.h"
#include "engine/fitting/modes/series_form.h"
#include "engine/fitting/signals/channel_mix.h"
#include "engine/fitting/signals/onset.h"
#include "engine/fitting/signals/rumble.h"
#include "engine/fitting/taps/hum.h"
#include "engine/fitting/taps/tap_average.h"
#include "engine/fitting/taps/tap_finder.h"
#include "engine/numeric/matrix.h"

static const double SILENCE = 1e-7;
static const double LEAST_RANGE_DB = 8;
static const double NOISY_RANGE_DB = 30;
static const double SAME_SOUND = 0.9;     /* The correlation of channels that can be mixed. */
static const double KEPT_LEAD_IN_S = 0.1; /* A lone tap this early keeps the file's own start. */
static const double MARGIN_S = 0.002;     /* Otherwise, what is kept before an onset. */
static const Resonance RUMBLE_FILTER = {14, 28}; /* Butterworth poles at 20 Hz. */

static double sway(const Signal *channel)
{
    return variance_of(channel, 0, channel->length);
}

static int choose_force(const Signal *channels, size_t count, const TapOptions *options)
{
    if (options->force_channel != CHANNEL_AUTO) {
        return options->force_channel;
    }
    int force = CHANNEL_NONE;
    size_t ringing = 0;
    for (size_t c = 0; count > 1 && c < count; c++) {
        if ((int)c + 1 != options->channel && is_hammer_force(&channels[c])) {
            force = (int)c + 1;
        } else {
            ringing += sway(&channels[c]) > SILENCE * SILENCE;
        }
    }
    return ringing > 0 ? force : CHANNEL_NONE;
}

/* All channels if they hold the same sound. Mixing others would comb-filter it, so the loudest. */
static int choose_channel(const Signal *channels, size_t count, int force)
{
    size_t loudest = force == 1 ? 1 : 0;
    for (size_t c = loudest + 1; c < count; c++) {
        if ((int)c + 1 != force && sway(&channels[c]) > sway(&channels[loudest])) {
            loudest = c;
        }
    }
    const Signal *chosen = &channels[loudest];
    bool same = count > 1 && force == CHANNEL_NONE;
    for (size_t c = 0; same && c < count; c++) {
        same = vector_dot(chosen->samples, channels[c].samples, chosen->length) >
               SAME_SOUND * sqrt(signal_energy(chosen) * signal_energy(&channels[c]));
    }
    return same && channels_are_in_phase(channels, count) ? CHANNEL_AUTO : (int)loudest + 1;
}

static Signal take_channel(const Signal *channels, size_t count, int channel)
{
    return channel == CHANNEL_AUTO ? channels_mean(channels, count)
                                   : signal_copy(&channels[channel - 1]);
}

static bool check_channels(size_t count, const TapOptions *options, Error *error)
{
    const int highest =
        options->channel > options->force_channel ? options->channel : options->force_channel;
    if (highest > (int)count) {
        return error_set(error, "there is no channel %d: it has %zu", highest, count);
    }
    if (options->force_channel > 0 && (count == 1 || options->channel == options->force_channel)) {
        return error_set(error, "the hammer's force and the response need a channel each");
    }
    return true;
}

static bool check_sound(const Signal *sound, const char *what, Error *error)
{
    const double peak = fabs(sound->samples[peak_index(sound)]);
    const bool constant = sound->length > 8 && sway(sound) < 1e-12 * peak * peak;
    if (peak < SILENCE || constant) {
        return error_set(error, "%s is silent", what);
    }
    if (dynamic_range_db(sound) < LEAST_RANGE_DB) {
        return error_set(error, "%s holds no tap: it is %s from start to end", what,
                         peak < 1e-3 ? "silent but for faint noise" : "a steady sound");
    }
    return true;
}

/* Drops the clipped taps, unless all are, and those that the next one cuts short. */
static void drop_bad_taps(const Signal *channels, size_t channel_count, TapSpans *spans,
                          TapResponse *response, Notices *notices)
{
    size_t clean = 0;
    for (size_t i = 0; i < spans->count; i++) {
        bool clipped = false;
        for (int c = 1; c <= (int)channel_count; c++) {
            const bool used = response->channel == CHANNEL_AUTO || c == response->channel ||
                              c == response->force_channel;
            clipped |= used && is_clipped(&channels[c - 1], spans->at[i]);
        }
        if (!clipped) {
            spans->at[clean++] = spans->at[i];
        }
    }
    response->clipped = clean < spans->count;
    if (clean == 0) {
        notices_add(
            notices,
            "the recording is clipped, which adds false treble; record it again at a lower level");
    } else if (response->clipped) {
        notices_add(notices, "left out %zu of %zu taps as clipped", spans->count - clean,
                    spans->count);
        spans->count = clean;
    }
    double mean_length = 0;
    for (size_t i = 0; i < spans->count; i++) {
        mean_length += log((double)(spans->at[i].end - spans->at[i].rise)) / (double)spans->count;
    }
    size_t kept = 0;
    for (size_t i = 0; i < spans->count; i++) {
        if ((double)(spans->at[i].end - spans->at[i].rise) >= exp(mean_length) / 3) {
            spans->at[kept++] = spans->at[i];
        }
    }
    spans->count = kept;
}

static Signal clean_span(const Signal *sound, TapSpan span, double *hum_hz)
{
    Signal excerpt = signal_slice(sound, span.start, span.end - span.start);
    offset_remove(&excerpt);
    const double found_hz = hum_remove(&excerpt);
    *hum_hz = found_hz > 0 ? found_hz : *hum_hz;
    return excerpt;
}

static void drop_start(Signal *signal, size_t count)
{
    const Signal rest = signal_slice(signal, count, signal->length - count);
    signal_free(signal);
    *signal = rest;
}

/* `force` may be NULL. */
static Tap cut_tap(const Signal *sound, const Signal *force, TapSpan span, bool alone,
                   TapResponse *response)
{
    Tap tap = {.response = clean_span(sound, span, &response->hum_hz)};
    if (force) {
        tap.force = clean_span(force, span, &response->hum_hz);
    }
    /* The lead-in may hold the tap before, so the onset is sought only from just before the rise.
     */
    const Signal *leader = force ? &tap.force : &tap.response;
    const size_t rise = span.rise - span.start;
    const size_t from = rise - min_size(rise, (size_t)(0.02 * sound->rate_hz));
    const size_t onset =
        from + onset_find(&(Signal){leader->samples + from, leader->length - from, sound->rate_hz});
    const bool early = (double)(span.start + onset) < KEPT_LEAD_IN_S * sound->rate_hz;
    const size_t start =
        alone && early && !force ? 0 : onset - min_size(onset, (size_t)(MARGIN_S * sound->rate_hz));
    drop_start(&tap.response, start);
    if (force) {
        drop_start(&tap.force, start);
    }
    response->start_s = (double)(span.start + start) / sound->rate_hz;
    return tap;
}

static void combine_taps(const Signal *sound, const Signal *force, const TapSpans *spans,
                         TapResponse *response, Notices *notices)
{
    Tap *taps = ALLOCATE(Tap, spans->count);
    for (size_t i = spans->count; i-- > 0;) { /* Backwards, to leave the first tap's start_s. */
        taps[i] = cut_tap(sound, force, spans->at[i], spans->count == 1, response);
    }
    response->taps = spans->count;
    response->whole = force               ? taps_deconvolve(taps, spans->count)
                      : spans->count == 1 ? signal_copy(&taps[0].response)
                                          : taps_average(taps, spans->count, &response->taps);
    if (response->taps < spans->count) {
        notices_add(notices,
                    "left out %zu of %zu taps as unlike the others; tap one spot each time",
                    spans->count - response->taps, spans->count);
    }
    for (size_t i = 0; i < spans->count; i++) {
        signal_free(&taps[i].response);
        signal_free(&taps[i].force);
    }
    free(taps);
}

/* Gives the velocity, whose answer to a force is the admittance, at the same peak level. */
static void convert_sensor(Sensor sensor, Signal *response)
{
    Signal velocity =
        guard_band_apply(sensor == SENSOR_ACCELEROMETER ? INTEGRATOR : DIFFERENTIATOR, response);
    if (sensor == SENSOR_ACCELEROMETER) {
        section_filter(&velocity, (Resonance){0, 0}, RUMBLE_FILTER);
    }
    const double gain = fabs(response->samples[peak_index(response)]) /
                        (fabs(velocity.samples[peak_index(&velocity)]) + 1e-300);
    for (size_t n = 0; n < response->length; n++) {
        response->samples[n] = gain * velocity.samples[n];
    }
    signal_free(&velocity);
}

/* A swell of rumble just before the tap would pass for its start. */
static size_t onset_over_rumble(const Signal *sound)
{
    const size_t onset = onset_find(sound);
    if (!rumble_matters(sound)) {
        return onset;
    }
    Signal steps = signal_silent(sound->length, sound->rate_hz);
    for (size_t n = 1; n < sound->length; n++) {
        steps.samples[n] = sound->samples[n] - sound->samples[n - 1];
    }
    const size_t later = onset_find(&steps);
    signal_free(&steps);
    const bool is_one_attack = later > onset && later <= peak_index(sound);
    return is_one_attack ? later : onset;
}

static bool finish(Sensor sensor, TapResponse *response, Notices *notices, Error *error)
{
    Signal *whole = &response->whole;
    if (!(signal_energy(whole) > 0)) {
        signal_free(whole);
        return error_set(error, "nothing answers the tap");
    }
    if (sensor != SENSOR_MICROPHONE) {
        convert_sensor(sensor, whole);
    }
    response->onset = onset_over_rumble(whole);
    response->end = whole->length;
    const Signal ringing = tap_response_ringing(response);
    response->end = response->onset + decay_end(&ringing);
    const double range_db = dynamic_range_db(&ringing);
    if (range_db < NOISY_RANGE_DB) {
        notices_add(notices,
                    "the tap dies away by only %.0f dB; record it for longer, or with less noise",
                    range_db);
    }
    return true;
}

bool tap_import(const Signal *channels, size_t channel_count, const TapOptions *options,
                TapResponse *response, Notices *notices, Error *error)
{
    *response = (TapResponse){0};
    if (!check_channels(channel_count, options, error)) {
        return false;
    }
    response->force_channel = choose_force(channels, channel_count, options);
    response->channel = options->channel > 0
                            ? options->channel
                            : choose_channel(channels, channel_count, response->force_channel);
    const Signal *force =
        response->force_channel > 0 ? &channels[response->force_channel - 1] : NULL;
    Signal sound = take_channel(channels, channel_count, response->channel);
    const bool usable =
        check_sound(&sound, options->channel > 0 ? "that channel" : "the recording", error) &&
        (!force || check_sound(force, "the force channel", error));
    if (usable) {
        TapSpans spans = taps_find(force ? force : &sound);
        drop_bad_taps(channels, channel_count, &spans, response, notices);
        combine_taps(&sound, force, &spans, response, notices);
        free(spans.at);
    }
    signal_free(&sound);
    return usable && finish(options->sensor, response, notices, error);
}

#include "engine/fitting/taps/tap_finder.h"

#include <stdlib.h>

#include "engine/base/memory.h"
#include "engine/base/order.h"
#include "engine/base/units.h"
#include "engine/fitting/signals/onset.h"

static const double BLOCK_S = 0.005;
static const double JUMP = 16;          /* In power, over all of the last 100 ms. */
static const double TAP_SHARE = 1e-2;   /* Of the loudest block's power. */
static const double SOUND_SHARE = 3e-4; /* Too weak for a tap, but it ends the one before. */
static const double LEAD_IN_S = 1;
static const double LONGEST_RESPONSE_S = 15;

enum {
    RISE_BLOCKS = 3,
    MEMORY_BLOCKS = 20,
};

static Signal block_levels(const Signal *sound, size_t block)
{
    Signal levels = signal_silent(sound->length / block, sound->rate_hz / (double)block);
    for (size_t b = 0; b < levels.length; b++) {
        levels.samples[b] = variance_of(sound, b * block, block);
    }
    return levels;
}

static double highest(const Signal *levels, size_t from, size_t to)
{
    double level = 0;
    for (size_t b = from; b < min_size(to, levels->length); b++) {
        level = fmax(level, levels->samples[b]);
    }
    return level;
}

TapSpans taps_find(const Signal *sound)
{
    const size_t block = (size_t)(BLOCK_S * sound->rate_hz) + 2;
    const size_t lead_in = (size_t)(LEAD_IN_S * sound->rate_hz);
    const size_t longest = (size_t)(LONGEST_RESPONSE_S * sound->rate_hz) + 1;
    Signal levels = block_levels(sound, block);
    const double loudest = highest(&levels, 0, levels.length);
    TapSpans taps = {ALLOCATE(TapSpan, levels.length / MEMORY_BLOCKS + 1), 0};
    for (size_t b = 0; b < levels.length; b++) {
        const double before =
            highest(&levels, b - min_size(b, MEMORY_BLOCKS), b - min_size(b, RISE_BLOCKS));
        const double level = levels.samples[b];
        if (level <= JUMP * before || level < SOUND_SHARE * loudest) {
            continue;
        }
        const size_t rise = (b - min_size(b, RISE_BLOCKS)) * block;
        if (taps.count > 0) {
            taps.at[taps.count - 1].end = min_size(taps.at[taps.count - 1].end, rise);
        }
        if (highest(&levels, b, b + MEMORY_BLOCKS) >= TAP_SHARE * loudest) {
            taps.at[taps.count++] = (TapSpan){rise - min_size(rise, lead_in), rise,
                                              min_size(sound->length, rise + longest)};
            b += MEMORY_BLOCKS;
        }
    }
    const size_t peak = levels.length > 0 ? peak_index(&levels) * block : 0;
    bool holds_peak = false;
    for (size_t i = 0; i < taps.count; i++) {
        holds_peak |= taps.at[i].rise <= peak && peak < taps.at[i].end;
    }
    if (!holds_peak) { /* The loudest sound swelled, or is too short for a block. */
        const size_t start = peak - min_size(peak, lead_in);
        taps.at[0] = (TapSpan){start, start, min_size(sound->length, peak + longest)};
        taps.count = 1;
    }
    signal_free(&levels);
    return taps;
}

double dynamic_range_db(const Signal *sound)
{
    Signal levels = block_levels(sound, (size_t)(4 * BLOCK_S * sound->rate_hz) + 2);
    double range_db = HUGE_VAL;
    if (levels.length >= 10) {
        qsort(levels.samples, levels.length, sizeof(double), compare_doubles);
        range_db = power_to_db(levels.samples[levels.length - 1]) -
                   power_to_db(levels.samples[levels.length / 10]);
    }
    signal_free(&levels);
    return range_db;
}

bool is_hammer_force(const Signal *sound)
{
    const size_t peak = peak_index(sound);
    const size_t reach = (size_t)(0.006 * sound->rate_hz) + 1;
    const size_t first = peak - min_size(peak, reach);
    const size_t quiet = min_size(peak + reach, sound->length);
    const size_t end = min_size(peak + 15 * reach, sound->length);
    if (end - quiet < reach) {
        return false;
    }
    double offset = 0, push = 0, energy = 0;
    for (size_t n = quiet; n < end; n++) {
        offset += sound->samples[n] / (double)(end - quiet);
    }
    for (size_t n = first; n < quiet; n++) {
        const double force = sound->samples[n] - offset;
        push += force * fabs(force);
        energy += force * force;
    }
    const double motion = variance_of(sound, quiet, end - quiet) * (double)(end - quiet);
    /* What follows may hold noise, or the hammer's weaker second bounce. */
    return fabs(push) > 0.9 * energy && motion < 0.3 * energy;
}

bool is_clipped(const Signal *sound, TapSpan span)
{
    const Signal tap = {sound->samples + span.rise, span.end - span.rise, sound->rate_hz};
    const double ceiling = 0.9995 * fabs(tap.samples[peak_index(&tap)]);
    size_t runs = 0, flat = 0, run = 0;
    bool cornered = false;
    for (size_t n = 0; n < tap.length; n++) {
        const double size = fabs(tap.samples[n]);
        /* A round peak leaves the ceiling gently, and only one peak of a decay reaches it. */
        cornered |= run >= 3 && size < 0.98 * ceiling && size > 0;
        run = size >= ceiling ? run + 1 : 0;
        runs += run == 1;
        flat += run > 0;
    }
    return cornered || (runs >= 3 && flat >= 4);
}

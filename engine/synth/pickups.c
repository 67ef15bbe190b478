#include "engine/synth/pickups.h"

#include <stdlib.h>
#include <string.h>

#include "engine/base/memory.h"
#include "engine/dsp/body/mode.h"
#include "engine/synth/neck.h"

#define LOWEST_OPEN_HZ 25.0

/* The level is kept for a string that is stopped to this share of its length: the fifth fret. */
#define USUAL_LENGTH 0.75

/* Of partials that fall as 1 / n, the sum of sin(n a) sin(n b) / n^2 against that of 1 / n^2. */
static double shared_power(double position, double other)
{
    return 3 * fmin(position, other) / USUAL_LENGTH * (1 - fmax(position, other) / USUAL_LENGTH);
}

PickupComb pickup_comb(const ParamValues *values, size_t string)
{
    const double *at = values->at;
    if (at[PARAM_PICKUP_ON] == 0) {
        return (PickupComb){.gains = {1}};
    }
    const Neck neck = neck_of_instrument(values);
    const int open_note = neck.open_notes[min_size(string, (size_t)neck.string_count - 1)];
    const double period_s = 1 / fmax(pitch_to_hz(open_note), LOWEST_OPEN_HZ);
    const double positions[] = {at[PARAM_PICKUP_BRIDGE], at[PARAM_PICKUP_NECK]};
    const double shares[] = {1 - at[PARAM_PICKUP_BLEND], at[PARAM_PICKUP_BLEND]};

    /* Both are timed from when the wave meets the bridge, which makes them add as real ones do. */
    double farthest = 0;
    double power = 0;
    for (size_t pickup = 0; pickup < 2; pickup++) {
        farthest = fmax(farthest, shares[pickup] > 0 ? positions[pickup] : 0);
        for (size_t other = 0; other < 2; other++) {
            power +=
                shares[pickup] * shares[other] * shared_power(positions[pickup], positions[other]);
        }
    }
    PickupComb comb;
    for (size_t tap = 0; tap < PICKUP_TAPS; tap++) {
        const double side = tap % 2 == 0 ? -1 : 1;
        comb.delays_s[tap] = period_s * (farthest + side * fmin(positions[tap / 2], farthest)) / 2;
        comb.gains[tap] = -side * shares[tap / 2] / (2 * sqrt(power));
    }
    return comb;
}

double complex pickup_response(const PickupComb *comb, double frequency_hz)
{
    double complex sum = 0;
    for (size_t tap = 0; tap < PICKUP_TAPS; tap++) {
        sum += comb->gains[tap] * cexp(complex_of(0, -TWO_PI * frequency_hz * comb->delays_s[tap]));
    }
    return sum;
}

static size_t line_frames(const Pickups *pickups)
{
    return pickups->length + CHUNK_FRAMES;
}

void pickups_init(Pickups *pickups, double rate_hz)
{
    const double farthest =
        fmax(param_info(PARAM_PICKUP_BRIDGE)->max, param_info(PARAM_PICKUP_NECK)->max);
    const size_t longest = (size_t)(farthest / LOWEST_OPEN_HZ * rate_hz);
    *pickups = (Pickups){.length = (longest / CHUNK_FRAMES + 3) * CHUNK_FRAMES,
                         .fade = crossfade_make(rate_hz),
                         .rate_hz = rate_hz};
    pickups->lines = ALLOCATE(float, line_frames(pickups) * MAX_STRINGS);
}

void pickups_destroy(Pickups *pickups)
{
    free(pickups->lines);
}

static void tune(Pickups *pickups, const ParamValues *values)
{
    const bool is_on = values->at[PARAM_PICKUP_ON] != 0;
    if (is_on && !pickups->is_on) {
        memset(pickups->lines, 0, MAX_STRINGS * line_frames(pickups) * sizeof *pickups->lines);
    }
    for (size_t string = 0; string < MAX_STRINGS; string++) {
        pickups->old[string] = pickups->now[string];
        pickups->now[string] = pickup_comb(values, string);
    }
    pickups->is_on = is_on;
    pickups->is_stale = false;
}

void pickups_restart(Pickups *pickups, const ParamValues *values)
{
    pickups->is_on = false;
    pickups->fade.chunks_left = 0;
    tune(pickups, values);
}

void pickups_notice(Pickups *pickups, ParamId changed)
{
    const bool moves_combs = changed == PARAM_PICKUP_BLEND || changed == PARAM_PICKUP_BRIDGE ||
                             changed == PARAM_PICKUP_NECK || changed == PARAM_NECK_STRINGS ||
                             param_list_of(changed) == param_list(LIST_COURSES);
    pickups->is_stale |= changed == PARAM_PICKUP_ON || (pickups->is_on && moves_combs);
}

bool pickups_follow(Pickups *pickups, const ParamValues *values)
{
    if (pickups->is_stale && pickups->fade.chunks_left == 0) {
        tune(pickups, values);
        pickups->fade.chunks_left = pickups->fade.chunks;
    }
    return pickups->is_on || pickups->fade.chunks_left > 0;
}

static Chunk read_combs(const Pickups *pickups, const PickupComb *combs)
{
    Chunk sum = {0};
    for (size_t string = 0; string < MAX_STRINGS; string++) {
        const float *line = pickups->lines + string * line_frames(pickups);
        for (size_t tap = 0; tap < PICKUP_TAPS; tap++) {
            const double gain = combs[string].gains[tap];
            const double delay = combs[string].delays_s[tap] * pickups->rate_hz;
            const size_t whole = (size_t)delay;
            const float *wave =
                line + (pickups->write + pickups->length - whole - 1) % pickups->length;
            const float of_earlier = (float)(gain * (delay - (double)whole));
            const float of_later = (float)gain - of_earlier;
            for (size_t frame = 0; frame < CHUNK_FRAMES; frame++) {
                sum.at[frame] += of_earlier * wave[frame] + of_later * wave[frame + 1];
            }
        }
    }
    return sum;
}

void pickups_process(Pickups *pickups, const Chunk strings[MAX_STRINGS], Chunk *output)
{
    for (size_t string = 0; string < MAX_STRINGS; string++) {
        float *line = pickups->lines + string * line_frames(pickups);
        memcpy(line + pickups->write, strings[string].at, sizeof(Chunk));
        if (pickups->write == 0) {
            memcpy(line + pickups->length, strings[string].at, sizeof(Chunk));
        }
    }
    *output = read_combs(pickups, pickups->now);
    if (pickups->fade.chunks_left > 0) {
        const Chunk old = read_combs(pickups, pickups->old);
        Chunk shares;
        crossfade_next(&pickups->fade, &shares);
        for (size_t frame = 0; frame < CHUNK_FRAMES; frame++) {
            output->at[frame] =
                old.at[frame] + shares.at[frame] * (output->at[frame] - old.at[frame]);
        }
    }
    pickups->write = (pickups->write + CHUNK_FRAMES) % pickups->length;
}

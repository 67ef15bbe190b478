#include "engine/dsp/effects/guard.h"

#include <math.h>

#include "engine/base/invariant.h"
#include "engine/dsp/simd/chunk_peak.h"

#define ATTACK_S 0.0003
/* Longer than the period of the lowest note, so that the gain does not follow the waveform. */
#define HOLD_S 0.05
#define RELEASE_S 0.3

/* A peak this near to the envelope renews the hold. The margin keeps the release from running into
 * the peaks of a decaying chord. */
#define HOLD_SHARE 0.8F

/* 60 dB over full scale. More is cut off, so that the guard always recovers in about 2 s. */
#define LOUDEST_INPUT 1000.0F

Guard guard_make(double rate_hz)
{
    return (Guard){.attack = (float)exp(-1 / (ATTACK_S * rate_hz)),
                   .release = (float)exp(-1 / (RELEASE_S * rate_hz)),
                   .hold_chunks = (size_t)ceil(HOLD_S * rate_hz / CHUNK_FRAMES)};
}

static float larger(float a, float b)
{
    return a > b ? a : b;
}

static float tamed(float sample)
{
    const float limited = fabsf(sample) > LOUDEST_INPUT ? copysignf(LOUDEST_INPUT, sample) : sample;
    return isfinite(sample) ? limited : 0;
}

/* Takes what is still above the threshold to below the ceiling, along a knee without a corner. */
static float rounding_gain(float peak)
{
    const float knee = GUARD_CEILING - GUARD_THRESHOLD;
    const float excess = peak - GUARD_THRESHOLD;
    return excess > 0 ? (GUARD_THRESHOLD + knee * excess / (knee + excess)) / peak : 1;
}

/* Only the first rise to a new peak is rounded off. After it the gain stands still, and so adds no
 * harmonics. Both channels share it, which keeps the stereo image in place. */
static void limit(Guard *guard, Chunk *left, Chunk *right)
{
    if (guard->chunks_left > 0) {
        guard->chunks_left--;
    }
    for (size_t frame = 0; frame < CHUNK_FRAMES; frame++) {
        const float l = tamed(left->at[frame]);
        const float r = tamed(right->at[frame]);
        const float peak = larger(fabsf(l), fabsf(r));
        if (peak > larger(GUARD_THRESHOLD, HOLD_SHARE * guard->envelope)) {
            guard->chunks_left = guard->hold_chunks;
        }
        const float release = guard->chunks_left > 0 ? 1 : guard->release;
        guard->envelope = larger(peak, guard->envelope * release);
        const float rise = guard->envelope - larger(guard->level, GUARD_THRESHOLD);
        guard->level = guard->envelope - larger(rise, 0) * guard->attack;
        float gain = GUARD_THRESHOLD / larger(guard->level, GUARD_THRESHOLD);
        gain *= rounding_gain(peak * gain);
        INVARIANT(peak * gain <= 1);
        left->at[frame] = l * gain;
        right->at[frame] = r * gain;
    }
}

float guard_process(Guard *guard, Chunk *left, Chunk *right)
{
    const float peak = chunks_peak(left, right);
    if (peak <= GUARD_THRESHOLD && guard->envelope <= GUARD_THRESHOLD) {
        return peak;
    }
    limit(guard, left, right);
    return chunks_peak(left, right);
}

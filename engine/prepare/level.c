#include "engine/prepare/level.h"

#include <ebur128.h>
#include <stdlib.h>

#include "engine/base/memory.h"
#include "engine/base/units.h"
#include "engine/dsp/simd/denormals.h"
#include "engine/prepare/instrument.h"
#include "engine/synth/pluck.h"
#include "engine/synth/rack.h"

enum {
    RATE_HZ = 48000,
    NOTE_CHUNKS = RATE_HZ / CHUNK_FRAMES,
    CHANNELS = 2
};

/* Interleaved. Returns the peak. */
static float render_notes(const Patch *patch, const double *pitches, size_t count, float *samples)
{
    Instrument *instrument = instrument_prepare(patch, RATE_HZ);
    instrument->values.at[PARAM_PLUCK_RANDOMNESS] = 0;
    Rack *rack = rack_create(RATE_HZ, isa_best(), instrument);
    const uint64_t caller_mode = denormals_flush();
    float peak = 0;
    for (size_t note = 0; note < count; note++) {
        const VoiceId voice = rack_pluck(rack, pitches[note], (Stop){.string = ANY_STRING},
                                         (Pluck){.velocity = PLAIN_VELOCITY}, (Touch){.gain = 1});
        for (size_t chunk = 0; chunk < NOTE_CHUNKS; chunk++) {
            Chunk left;
            Chunk right;
            rack_render(rack, &left, &right, NULL);
            for (size_t n = 0; n < CHUNK_FRAMES; n++) {
                *samples++ = left.at[n];
                *samples++ = right.at[n];
                peak = fmaxf(peak, fmaxf(fabsf(left.at[n]), fabsf(right.at[n])));
            }
        }
        rack_release(rack, voice);
    }
    denormals_restore(caller_mode);
    rack_destroy(rack);
    instrument_destroy(instrument);
    return peak;
}

double patch_loudness_lufs(const Patch *patch, const double *pitches, size_t count)
{
    const size_t frames = count * RATE_HZ;
    float *samples = ALLOCATE(float, CHANNELS *frames);
    const float peak = render_notes(patch, pitches, count, samples);
    double lufs = -HUGE_VAL;
    ebur128_state *meter = ebur128_init(CHANNELS, RATE_HZ, EBUR128_MODE_I);
    if (meter && peak > 0 && isfinite(peak)) {
        /* At full scale, or the meter's absolute gate would hide a quiet preset. */
        for (size_t n = 0; n < CHANNELS * frames; n++) {
            samples[n] /= peak;
        }
        ebur128_add_frames_float(meter, samples, frames);
        ebur128_loudness_global(meter, &lufs);
        lufs += gain_to_db((double)peak);
    }
    if (meter) {
        ebur128_destroy(&meter);
    }
    free(samples);
    return lufs;
}

double patch_dry_loudness_lufs(const Patch *patch, const double *pitches, size_t count)
{
    Patch *dry = patch_copy(patch);
    dry->values.at[PARAM_AMP_DRIVE] = 0;
    const double lufs = patch_loudness_lufs(dry, pitches, count);
    patch_destroy(dry);
    return lufs;
}

static double gain_for(const Patch *patch, double lufs)
{
    const double gain_db = patch->values.at[PARAM_OUTPUT_GAIN];
    return isfinite(lufs)
               ? param_constrain(PARAM_OUTPUT_GAIN,
                                 round(10 * (gain_db + PRESET_LOUDNESS_LUFS - lufs)) / 10)
               : gain_db;
}

void patch_level(Patch *patch)
{
    static const double pitches[] = {40, 45, 50, 55, 59, 64, 69, 76};
    const size_t count = sizeof pitches / sizeof pitches[0];
    const double dry_db = gain_for(patch, patch_dry_loudness_lufs(patch, pitches, count));
    patch->made_with.at[PARAM_OUTPUT_GAIN] = dry_db;
    patch->values.at[PARAM_OUTPUT_GAIN] =
        patch->values.at[PARAM_AMP_DRIVE] > 0
            ? gain_for(patch, patch_loudness_lufs(patch, pitches, count))
            : dry_db;
}

#include "engine/synth/air.h"

#include <stdlib.h>
#include <string.h>

#include "engine/base/memory.h"
#include "engine/dsp/amplifier/clipper.h"

/* A change of distance is walked, since a jump would click. */
#define WALKING_M_PER_S 6.0

/* A second corner, which offsets the speaker's peak. */
#define SQUEAL_HZ 1200.0

void air_init(Air *air, double rate_hz)
{
    const double longest = param_info(PARAM_AMP_DISTANCE)->max / SOUND_M_PER_S * rate_hz;
    *air = (Air){.length = CHUNK_FRAMES,
                 .rate_hz = rate_hz,
                 .treble_pace = lowpass_pace(AIR_TREBLE_HZ, rate_hz),
                 .squeal_pace = lowpass_pace(SQUEAL_HZ, rate_hz),
                 .pace = glide_pace(CHUNK_FRAMES / rate_hz)};
    while ((double)air->length < longest + 2 * CHUNK_FRAMES) {
        air->length *= 2;
    }
    air->line = ALLOCATE(float, air->length);
}

void air_destroy(Air *air)
{
    free(air->line);
}

/* The chunk and the clipper's filters are part of the way, so that every rate has the same. */
static double line_delay_frames(const Air *air, double distance_m)
{
    return fmax(distance_m / SOUND_M_PER_S * air->rate_hz - CHUNK_FRAMES - CLIPPER_DELAY_FRAMES, 0);
}

void air_carry(Air *air, const Chunk *speaker, const ParamValues *values)
{
    const double feedback = values->at[PARAM_AMP_FEEDBACK];
    if (!speaker || (feedback == 0 && !air_blows(air))) {
        air->strength = (Glide){0};
        return;
    }
    const double wanted = line_delay_frames(air, values->at[PARAM_AMP_DISTANCE]);
    if (!air_blows(air)) {
        memset(air->line, 0, air->length * sizeof *air->line);
        air->delay_frames = wanted;
        air->smoothed[0] = air->smoothed[1] = 0;
    }
    const double pace = WALKING_M_PER_S / SOUND_M_PER_S;
    const double step = clamp((wanted - air->delay_frames) / CHUNK_FRAMES, -pace, pace);
    memcpy(air->line + air->write, speaker->at, sizeof speaker->at);
    for (size_t frame = 0; frame < CHUNK_FRAMES; frame++) {
        air->delay_frames += step;
        const size_t whole = (size_t)fmax(air->delay_frames, 0);
        const size_t place = air->write + frame + air->length - whole;
        const double pressure = lerp((double)air->line[place & (air->length - 1)],
                                     (double)air->line[(place - 1) & (air->length - 1)],
                                     air->delay_frames - (double)whole);
        air->smoothed[0] = lerp(air->smoothed[0], pressure, air->treble_pace);
        air->smoothed[1] = lerp(air->smoothed[1], air->smoothed[0], air->squeal_pace);
        air->arriving.at[frame] = (float)air->smoothed[1];
    }
    air->write = (air->write + CHUNK_FRAMES) & (air->length - 1);

    /* Squared, or a driven amplifier would sustain for ever over most of the knob. */
    const double before = air->strength.value;
    glide_to(&air->strength, feedback * feedback, air->pace);
    ramp_apply(&air->arriving, before, air->strength.value);
}

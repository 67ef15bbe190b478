#include "engine/dsp/effects/fader.h"

enum {
    LEFT,
    RIGHT,
    STRINGS,
    GAINS
};

Fader fader_make(double rate_hz)
{
    return (Fader){.pace = glide_pace(CHUNK_FRAMES / rate_hz),
                   .targets = {1, 1, 1},
                   .gains = {{1, 1}, {1, 1}, {1, 1}}};
}

void fader_set(Fader *fader, double volume_db, double pan, bool jumps)
{
    if (volume_db != fader->volume_db || pan != fader->pan) {
        fader->volume_db = volume_db;
        fader->pan = pan;
        /* General MIDI's law of constant power, raised to leave the centre as it is. */
        const double gain = db_to_gain(volume_db);
        const double angle = pan * M_PI / 4;
        fader->targets[LEFT] = gain * (cos(angle) - sin(angle));
        fader->targets[RIGHT] = gain * (cos(angle) + sin(angle));
        fader->targets[STRINGS] = gain;
    }
    for (size_t index = 0; jumps && index < GAINS; index++) {
        glide_to(&fader->gains[index], fader->targets[index], 1);
    }
}

static void fade(Fader *fader, size_t index, Chunk *chunks, size_t count)
{
    Glide *gain = &fader->gains[index];
    const double before = gain->value;
    if (!glide_to(gain, fader->targets[index], fader->pace) && before == 1) {
        return;
    }
    Chunk ramp;
    ramp_fill(&ramp, before, gain->value);
    for (size_t chunk = 0; chunk < count; chunk++) {
        for (size_t frame = 0; frame < CHUNK_FRAMES; frame++) {
            chunks[chunk].at[frame] *= ramp.at[frame];
        }
    }
}

void fader_process(Fader *fader, Chunk *left, Chunk *right, Chunk *strings, size_t string_count)
{
    fade(fader, LEFT, left, 1);
    fade(fader, RIGHT, right, 1);
    fade(fader, STRINGS, strings, string_count);
}

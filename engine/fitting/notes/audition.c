#include "engine/fitting/notes/audition.h"

#include <stdlib.h>

#include "engine/base/memory.h"
#include "engine/dsp/simd/denormals.h"
#include "engine/fitting/partials/note_sound.h"
#include "engine/prepare/instrument.h"
#include "engine/synth/rack.h"

enum {
    SILENCING_CHUNKS = 32
};

struct Audition {
    Instrument *instrument;
    Rack *rack;
};

Audition *audition_create(const Patch *patch)
{
    Patch *steady = patch_copy(patch);
    steady->values.at[PARAM_PLUCK_RANDOMNESS] = 0;
    steady->values.at[PARAM_TABLE_VARIATION] = 0;
    steady->values.at[PARAM_AMP_DRIVE] = 0; /* It would hide what differs between notes. */
    Audition *audition = ALLOCATE(Audition, 1);
    audition->instrument = instrument_prepare(steady, NOTE_RATE_HZ);
    audition->rack = rack_create(NOTE_RATE_HZ, isa_best(), audition->instrument);
    patch_destroy(steady);
    return audition;
}

void audition_destroy(Audition *audition)
{
    rack_destroy(audition->rack);
    instrument_destroy(audition->instrument);
    free(audition);
}

Signal audition_note(Audition *audition, double pitch, double velocity, double length_s)
{
    const size_t chunks = (size_t)(length_s * NOTE_RATE_HZ) / CHUNK_FRAMES + 1;
    const Signal sound = signal_silent(chunks * CHUNK_FRAMES, NOTE_RATE_HZ);
    const uint64_t caller_mode = denormals_flush();
    Chunk left;
    Chunk right;
    rack_pluck(audition->rack, pitch, (Stop){.string = ANY_STRING}, (Pluck){.velocity = velocity},
               (Touch){.gain = 1});
    for (size_t chunk = 0; chunk < chunks; chunk++) {
        rack_render(audition->rack, &left, &right, NULL);
        for (size_t i = 0; i < CHUNK_FRAMES; i++) {
            sound.samples[chunk * CHUNK_FRAMES + i] = (double)(left.at[i] + right.at[i]) / 2;
        }
    }
    rack_silence(audition->rack);
    for (size_t chunk = 0; chunk < SILENCING_CHUNKS; chunk++) {
        rack_render(audition->rack, &left, &right, NULL);
    }
    denormals_restore(caller_mode);
    return sound;
}

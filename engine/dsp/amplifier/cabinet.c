#include "engine/dsp/amplifier/cabinet.h"

#include <stdlib.h>

#include "engine/base/memory.h"
#include "engine/dsp/amplifier/cabinet_filter.h"
#include "engine/dsp/simd/glide.h"

struct Cabinet {
    ToneTuning tunings[CABINET_CHOICES];
    ToneState states[CABINET_CHOICES];
    Convolver *convolver;
    CabinetChoice now, old;
    Crossfade fade;
};

Cabinet *cabinet_create(double rate_hz)
{
    Cabinet *cabinet = ALLOCATE(Cabinet, 1);
    for (CabinetChoice choice = 0; choice < CABINET_CHOICES; choice++) {
        cabinet->tunings[choice] = cabinet_filter(choice, rate_hz);
    }
    cabinet->convolver = convolver_create((size_t)(LONGEST_CABINET_S * rate_hz));
    cabinet->fade = crossfade_make(rate_hz);
    return cabinet;
}

void cabinet_destroy(Cabinet *cabinet)
{
    convolver_destroy(cabinet->convolver);
    free(cabinet);
}

void cabinet_restart(Cabinet *cabinet, CabinetChoice choice)
{
    cabinet->now = choice;
    cabinet->fade.chunks_left = 0;
    cabinet->states[choice] = (ToneState){0};
    if (choice == CABINET_OWN) {
        convolver_clear(cabinet->convolver);
    }
}

static void run(Cabinet *cabinet, CabinetChoice choice, const Partitions *own, Chunk *sound)
{
    if (choice == CABINET_OWN && own) {
        convolver_process(cabinet->convolver, own, sound);
    } else if (cabinet->tunings[choice].section_count > 0) {
        tone_process(&cabinet->states[choice], &cabinet->tunings[choice], sound, sound);
    }
}

void cabinet_process(Cabinet *cabinet, CabinetChoice choice, const Partitions *own, Chunk *sound)
{
    if (choice != cabinet->now && cabinet->fade.chunks_left == 0) {
        cabinet->old = cabinet->now;
        cabinet_restart(cabinet, choice);
        cabinet->fade.chunks_left = cabinet->fade.chunks;
    }
    if (cabinet->fade.chunks_left == 0) {
        run(cabinet, cabinet->now, own, sound);
        return;
    }
    /* The new one's input is what fades in: a sudden start would set it ringing. */
    Chunk shares;
    Chunk old = *sound;
    crossfade_next(&cabinet->fade, &shares);
    for (int frame = 0; frame < CHUNK_FRAMES; frame++) {
        sound->at[frame] *= shares.at[frame];
    }
    run(cabinet, cabinet->now, own, sound);
    run(cabinet, cabinet->old, own, &old);
    for (int frame = 0; frame < CHUNK_FRAMES; frame++) {
        sound->at[frame] += (1 - shares.at[frame]) * old.at[frame];
    }
}

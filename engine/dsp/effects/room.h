/* A small stereo room: two diffusers that turn a click into hundreds of echoes, and then a
 * feedback delay network. Its wet sound is about as loud as the dry at any size and decay. */
#pragma once

#include "engine/dsp/simd/chunk.h"
#include "engine/dsp/simd/isa.h"
#include "engine/patch/params.h"

typedef struct Room Room;

/* Not the audio thread. */
Room *room_create(double rate_hz, Isa isa);
void room_destroy(Room *room);

/* The rest is for the audio thread. */

/* Says that its size, decay or damping has changed. */
void room_notice(Room *room);

/* Forgets all sound, and takes up the values at once. */
void room_restart(Room *room, const ParamValues *values);

/* Works in place. Costs nothing while room.mix is 0. */
void room_process(Room *room, const ParamValues *values, Chunk *left, Chunk *right);

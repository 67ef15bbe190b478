/* The room's delay lines, as room.c tunes them and its kernel runs them. Audio thread. */
#pragma once

#include <stddef.h>

#include "engine/dsp/simd/chunk.h"
#include "engine/dsp/simd/isa.h"

/* Each bank is ROOM_LINES delays side by side, followed by a matrix that mixes them. */
enum {
    FIRST_DIFFUSER,
    SECOND_DIFFUSER,
    FEEDBACK_BANK,
    ROOM_BANKS
};
enum {
    ROOM_LINES = 16
};

/* Undoes the gain of that matrix, the square root of ROOM_LINES. */
#define ROOM_MIX_SCALE 0.25

typedef struct {
    float *samples; /* A ring, and after it a copy of its first chunk, so that no read wraps. */
    size_t length, position;
    double path; /* Against room.size. */
    double sign;
} RoomLine;

/* A change of size, decay or damping is a crossfade from one of these to another. */
typedef struct {
    size_t delay_frames[ROOM_BANKS][ROOM_LINES];
    float gains[ROOM_BANKS][ROOM_LINES];
    float poles[ROOM_LINES], lowpasses[ROOM_LINES]; /* The feedback's damping, and its state. */
    float send;
} Acoustics;

typedef struct {
    RoomLine lines[ROOM_BANKS][ROOM_LINES];
    Acoustics now, next;
    size_t age_frames; /* Whatever is older in the lines is read as silence. */
} RoomNetwork;

/* Runs it for a chunk, from the dry left and right to the wet. `shares` are those of `next`, or
 * NULL unless a crossfade is under way. */
typedef void Reverberate(RoomNetwork *network, const Chunk *shares, const Chunk *left,
                         const Chunk *right, Chunk wet[2]);
DECLARE_KERNEL(Reverberate, reverberate);

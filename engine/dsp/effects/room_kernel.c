/* Runs the room's lines. All of it is along time but the damping, which is across the lines. */
#include "engine/base/units.h"
#include "engine/dsp/effects/room_network.h"
#include "engine/dsp/simd/simd_transpose.h"

typedef struct {
    Floats at[ROOM_LINES][CHUNK_VECTORS];
} Waves;

INLINE void store_chunk(float *to, const Floats wave[CHUNK_VECTORS])
{
    UNROLL
    for (int v = 0; v < CHUNK_VECTORS; v++) {
        store_floats(to + v * FLOAT_LANES, wave[v]);
    }
}

INLINE void write_bank(RoomNetwork *network, size_t bank, const Waves *waves)
{
    for (size_t index = 0; index < ROOM_LINES; index++) {
        const RoomLine *line = &network->lines[bank][index];
        store_chunk(line->samples + line->position, waves->at[index]);
        if (line->position == 0) {
            store_chunk(line->samples + line->length, waves->at[index]);
        }
    }
}

INLINE void damp(Acoustics *acoustics, Waves *waves)
{
    for (int v = 0; v < CHUNK_VECTORS; v++) {
        for (size_t first = 0; first < ROOM_LINES; first += FLOAT_LANES) {
            const Floats poles = load_floats(acoustics->poles + first);
            Floats state = load_floats(acoustics->lowpasses + first);
            Floats tile[FLOAT_LANES];
            UNROLL
            for (size_t row = 0; row < FLOAT_LANES; row++) {
                tile[row] = waves->at[first + row][v];
            }
            transpose(tile);
            UNROLL
            for (int frame = 0; frame < FLOAT_LANES; frame++) {
                state = tile[frame] += poles * state;
            }
            transpose(tile);
            UNROLL
            for (size_t row = 0; row < FLOAT_LANES; row++) {
                waves->at[first + row][v] = tile[row];
            }
            store_floats(acoustics->lowpasses + first, state);
        }
    }
}

static void read_bank(const RoomNetwork *network, Acoustics *acoustics, size_t bank, Waves *waves)
{
    for (size_t index = 0; index < ROOM_LINES; index++) {
        const RoomLine *line = &network->lines[bank][index];
        const size_t delay = acoustics->delay_frames[bank][index];
        const float *past =
            &line->samples[line->position + (line->position < delay ? line->length : 0) - delay];
        const float gain = acoustics->gains[bank][index];
        UNROLL
        for (int v = 0; v < CHUNK_VECTORS; v++) {
            waves->at[index][v] = gain * load_floats(past + v * FLOAT_LANES);
        }
        if (delay > network->age_frames) {
            const size_t unwritten = min_size(delay - network->age_frames, CHUNK_FRAMES);
            memset(waves->at[index], 0, unwritten * sizeof(float));
        }
    }
    if (bank == FEEDBACK_BANK) {
        damp(acoustics, waves);
    }
}

/* A Hadamard matrix: every line goes into every other, and no energy is lost. */
INLINE void mix(Waves *waves)
{
    for (int v = 0; v < CHUNK_VECTORS; v++) {
        Floats rows[ROOM_LINES];
        UNROLL
        for (size_t index = 0; index < ROOM_LINES; index++) {
            rows[index] = waves->at[index][v];
        }
        UNROLL
        for (size_t stride = 1; stride < ROOM_LINES; stride *= 2) {
            UNROLL
            for (size_t index = 0; index < ROOM_LINES; index++) {
                if (!(index & stride)) {
                    const Floats difference = rows[index] - rows[index + stride];
                    rows[index] += rows[index + stride];
                    rows[index + stride] = difference;
                }
            }
        }
        UNROLL
        for (size_t index = 0; index < ROOM_LINES; index++) {
            waves->at[index][v] = rows[index];
        }
    }
}

/* What leaves a bank. */
static void hear_bank(RoomNetwork *network, size_t bank, const Chunk *shares, Waves *waves)
{
    read_bank(network, &network->now, bank, waves);
    if (shares) {
        Waves next;
        read_bank(network, &network->next, bank, &next);
        for (int v = 0; v < CHUNK_VECTORS; v++) {
            const Floats share = load_floats(shares->at + v * FLOAT_LANES);
            for (size_t index = 0; index < ROOM_LINES; index++) {
                waves->at[index][v] += share * (next.at[index][v] - waves->at[index][v]);
            }
        }
    }
    mix(waves);
}

INLINE void advance(RoomNetwork *network)
{
    for (size_t bank = 0; bank < ROOM_BANKS; bank++) {
        for (size_t index = 0; index < ROOM_LINES; index++) {
            RoomLine *line = &network->lines[bank][index];
            const size_t next = line->position + CHUNK_FRAMES;
            line->position = next < line->length ? next : 0;
        }
    }
    network->age_frames += CHUNK_FRAMES;
}

void KERNEL(reverberate)(RoomNetwork *network, const Chunk *shares, const Chunk *left,
                         const Chunk *right, Chunk wet[2])
{
    Waves waves;
    for (int v = 0; v < CHUNK_VECTORS; v++) {
        const Floats share = shares ? load_floats(shares->at + v * FLOAT_LANES) : floats(0);
        const Floats send = network->now.send + share * (network->next.send - network->now.send);
        const Floats sides[] = {send * load_floats(left->at + v * FLOAT_LANES),
                                send * load_floats(right->at + v * FLOAT_LANES)};
        UNROLL
        for (size_t index = 0; index < ROOM_LINES; index++) {
            waves.at[index][v] = sides[index % 2];
        }
    }
    for (size_t bank = FIRST_DIFFUSER; bank < FEEDBACK_BANK; bank++) {
        write_bank(network, bank, &waves);
        hear_bank(network, bank, shares, &waves);
    }
    Waves returning;
    hear_bank(network, FEEDBACK_BANK, shares, &returning);
    for (size_t index = 0; index < ROOM_LINES; index++) {
        UNROLL
        for (int v = 0; v < CHUNK_VECTORS; v++) {
            waves.at[index][v] += returning.at[index][v];
        }
    }
    write_bank(network, FEEDBACK_BANK, &waves);
    advance(network);
    store_chunk(wet[0].at, waves.at[0]);
    store_chunk(wet[1].at, waves.at[1]);
}

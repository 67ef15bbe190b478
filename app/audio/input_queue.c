#include "app/audio/input_queue.h"

#include <math.h>
#include <stdatomic.h>
#include <stdlib.h>

#include "app/realtime/ring.h"
#include "engine/base/memory.h"

enum {
    RING_PIECES = 2048 /* Ten seconds at 48 kHz. */
};

struct InputQueue {
    Ring *ring; /* Made when it is first wanted. */
    atomic_bool is_wanted;

    /* The writer's. */
    InputPiece piece;
    size_t filled;
};

InputQueue *input_queue_create(void)
{
    return ALLOCATE(InputQueue, 1);
}

void input_queue_destroy(InputQueue *queue)
{
    if (queue->ring) {
        ring_destroy(queue->ring);
    }
    free(queue);
}

void input_queue_want(InputQueue *queue, bool is_wanted)
{
    if (is_wanted && !queue->ring) {
        queue->ring = ring_create(RING_PIECES, sizeof(InputPiece));
    }
    while (is_wanted && ring_peek(queue->ring)) {
        ring_pop(queue->ring);
    }
    atomic_store(&queue->is_wanted, is_wanted);
}

bool input_queue_read(InputQueue *queue, InputPiece *piece)
{
    const InputPiece *oldest = queue->ring ? ring_peek(queue->ring) : NULL;
    if (oldest) {
        *piece = *oldest;
        ring_pop(queue->ring);
    }
    return oldest;
}

bool input_queue_is_wanted(const InputQueue *queue)
{
    return atomic_load(&queue->is_wanted);
}

void input_queue_write(InputQueue *queue, const float *left, const float *right, size_t frames,
                       double rate_hz)
{
    InputPiece *piece = &queue->piece;
    if (piece->rate_hz != rate_hz) {
        piece->rate_hz = rate_hz;
        queue->filled = 0;
    }
    for (size_t i = 0; i < frames; i++) {
        piece->channels[0][queue->filled] = isfinite(left[i]) ? left[i] : 0;
        piece->channels[1][queue->filled] = isfinite(right[i]) ? right[i] : 0;
        if (++queue->filled == INPUT_PIECE_FRAMES) {
            piece->follows_gap = !ring_push(queue->ring, piece);
            queue->filled = 0;
        }
    }
}

void input_queue_mark_gap(InputQueue *queue)
{
    queue->piece.follows_gap = true;
}

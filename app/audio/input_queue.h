/* The audio input, on its way from a driver to whoever has asked for it. It never meets the output.
 */
#pragma once

#include <stdbool.h>
#include <stddef.h>

enum {
    INPUT_PIECE_FRAMES = 256
};

typedef struct {
    double rate_hz;
    bool follows_gap; /* The reader was too slow, or the device dropped some. */
    float channels[2][INPUT_PIECE_FRAMES];
} InputPiece;

typedef struct InputQueue InputQueue;

InputQueue *input_queue_create(void);
void input_queue_destroy(InputQueue *queue);

/* The reader's side, for one thread at a time. A driver holds the input open only while it is
 * wanted. Wanting it drops what is left from before. */
void input_queue_want(InputQueue *queue, bool is_wanted);
bool input_queue_read(InputQueue *queue, InputPiece *piece);

/* Any thread. */
bool input_queue_is_wanted(const InputQueue *queue);

/* The driver's side, which is safe on the audio thread once the input has been seen to be wanted.
 */
void input_queue_write(InputQueue *queue, const float *left, const float *right, size_t frames,
                       double rate_hz);
void input_queue_mark_gap(InputQueue *queue);

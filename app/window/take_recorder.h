/* Writes the audio input to a file and recognizes what is played, on a thread of its own. One
 * thread owns it. */
#pragma once

#include "app/audio/input_queue.h"
#include "ui/model/take_view.h"

typedef struct TakeRecorder TakeRecorder;

/* Opens the input. The file appears with the first sound from it, and is playable at every moment.
 */
TakeRecorder *take_recorder_start(InputQueue *input, const char *path);

/* Fills all of `view` but its source. No sound in it is discarded. */
void take_recorder_look(TakeRecorder *recorder, TakeView *view);

/* Closes the input and the file, takes a last look, and releases the recorder. */
void take_recorder_stop(TakeRecorder *recorder, TakeView *view);

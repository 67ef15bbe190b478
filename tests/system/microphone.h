/* A JACK client that stands for a microphone. There is one at a time. */
#pragma once

#include <stdbool.h>

#include "engine/base/signal.h"

#define MICROPHONE_PORT "microphone:out"

/* Unplugging does nothing if it is not plugged. */
void microphone_plug(void);
void microphone_unplug(void);

/* Plays `sound`, which is at the server's rate, and returns when it has. */
void microphone_play(const Signal *sound);

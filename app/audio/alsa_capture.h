/* The audio input from an ALSA device. It has a thread of its own, so nothing that befalls it can
 * hold up the output. For one thread at a time. */
#pragma once

#include "app/audio/audio_driver.h"

typedef struct AlsaCapture AlsaCapture;

/* Opens the device, and again whenever it has been lost. Borrows `queue` and `device`. */
AlsaCapture *alsa_capture_start(const char *device, unsigned rate_hz, InputQueue *queue);
void alsa_capture_stop(AlsaCapture *capture);

InputState alsa_capture_state(AlsaCapture *capture);

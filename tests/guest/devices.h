/* The guest kernel's virtual devices: a loopback card that stands for the speakers, and a MIDI
 * interface that stands for a controller. */
#pragma once

#include <stdbool.h>

#include "app/audio/alsa.h"
#include "engine/base/signal.h"

#define SPEAKERS "hw:Loopback,0"
#define MICROPHONE "hw:Microphone,1"
#define BEFORE_THE_MICROPHONE "hw:Microphone,0" /* What is played here, it hears. */
#define PROFILE "VirMIDI 1-0"

/* Unplugging waits until every program has let go of the device. */
void plug_speakers(bool is_plugged);
void plug_microphone(bool is_plugged);
void plug_controller(bool is_plugged);

bool microphone_is_open(void);

/* Takes the controller's bytes down its cable. */
void controller_write(const void *bytes, size_t size);
void controller_send(int status, int first, int second);

/* A device of two ports that mirror each other, with these names. NULL unplugs it. */
void plug_twins(const char *first, const char *second);

/* A channel message, from the first so many of its ports. */
void twins_send(int port_count, int status, int first, int second);

/* Suspends every device, and resumes them. */
void suspend_machine(void);

/* Starts to record the speakers, for three seconds at most. Both ends of the card must agree on the
 * form, so whichever starts first decides it. */
void ear_open(snd_pcm_format_t format, unsigned channel_count, unsigned rate_hz);

/* The first channel's next stretch. Valid until the next call. */
const Signal *ear_read(double length_s);
void ear_close(void);

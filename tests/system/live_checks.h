/* What the tests of all the drivers ask of the program and of its sound. */
#pragma once

#include <stdbool.h>

#include "engine/base/signal.h"
#include "tests/support/program.h"

enum {
    NOTE_OFF = 0x80,
    NOTE_ON = 0x90,
    CONTROL = 0xb0,
    PROGRAM = 0xc0,
    BEND = 0xe0,
};

/* A plain string that rings for as long as it is held, and hardly any longer. */
#define RINGING "--preset", "init", "--set", "string.decay=60", "--set", "string.release=0.02"

/* Starts `soundhole play --no-window` with these options, and waits until it plays. There is one
 * player at a time: this kills the one that a failed test has left. */
#define start_player(...) player_start(ARGV(SOUNDHOLE_PROGRAM, "play", "--no-window", __VA_ARGS__))
Process player_start(const char *const *argv);

/* How often it has printed `text` so far. */
size_t player_has_said(const char *text);

/* With a signal of 0 it has to end by itself. */
const Outcome *player_stop(int signal_number);
void player_abandon(void);

/* How far the sound is from the MIDI note `pitch`, in cents. It is the median over short stretches,
 * so that a driver's dropouts do not count. Fails the test on silence. */
double cents_off(const Signal *sound, double pitch);

/* The first frame that is not silent, or the length. */
size_t onset_frame(const Signal *sound);

/* In all of it. */
double peak_of(const Signal *sound);

/* A MIDI file with A4 from 0.1 to 0.6 s, and E5 from 0.7 s, left on when the file ends at 1.2 s. */
const char *two_note_file(void);

/* An X server, a JACK server with periods of 256 frames, and the probe on it. */
void desktop_start(int rate_hz);
void desktop_stop(void);

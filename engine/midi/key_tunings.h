/* The MIDI Tuning Standard's programs: a pitch for each key. For the audio thread. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "engine/synth/tuning.h"

enum {
    MAX_TUNING_PROGRAMS = 128
};

typedef struct {
    uint8_t port, bank, program;
} TuningName;

typedef struct {
    float pitch;
    bool is_set;
    bool is_immediate; /* Notes that already sound follow it. */
} TunedKey;

typedef struct {
    TuningName name;
    TunedKey keys[KEY_COUNT];
} TuningProgram;

typedef struct {
    TuningProgram at[MAX_TUNING_PROGRAMS];
    size_t count;
} KeyTunings;

/* NULL for a key that no message has tuned. */
const TunedKey *key_tunings_find(const KeyTunings *tunings, TuningName name, int key);

void key_tunings_forget(KeyTunings *tunings, TuningName name);

/* A single-note change or a scale's dump, as midi_stream.h passes them on. False for any other
 * message. */
bool key_tunings_receive(KeyTunings *tunings, uint8_t port, const uint8_t *bytes, size_t size);

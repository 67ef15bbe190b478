/* Finds out how a MIDI guitar is set, from its open strings and from a bend of a whole tone. The
 * strings may come in any order, and as often as the player likes. Not for the audio thread. */
#pragma once

#include "engine/base/error.h"
#include "engine/midi/monitor.h"

enum {
    CALIBRATION_NOTES = 16 /* The latest so many of each channel count. */
};

typedef struct {
    int string_count; /* The player says. */
    HeardNote notes[MIDI_CHANNELS][CALIBRATION_NOTES];
    size_t counts[MIDI_CHANNELS];
    bool is_bending; /* Every string has been heard, and bends count now. */
    double highest_bend;

    uint32_t note_count, bend_counts[MIDI_CHANNELS]; /* The monitor's, at the last look. */
} Calibration;

/* From what `monitor` hears next. */
Calibration calibration_start(const Monitor *monitor, int string_count);
void calibration_follow(Calibration *calibration, const Monitor *monitor);

typedef struct {
    int channel; /* From 1. */
    int key;
    double velocity;
    size_t plucks;
} FoundString;

/* The channels that have been played, the highest note first. Returns how many. */
size_t calibration_strings(const Calibration *calibration, FoundString strings[MIDI_CHANNELS]);

/* In semitones, or 0 until a bend has been heard. */
double calibration_bend_range(const Calibration *calibration);

/* Changes `profile` to what was found. If it cannot yet, `advice` says what the player should do.
 */
bool calibration_apply(const Calibration *calibration, Profile *profile, Error *advice);

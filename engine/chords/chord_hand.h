/* A hand that plays the chord that is being held: one strum at a time, or a pattern. It starts as
 * {0}, and is for the audio thread. */
#pragma once

#include "engine/chords/metronome.h"

enum {
    MAX_HAND_EVENTS = 2 * MAX_STRINGS * (MAX_BLOCK_STEPS + 2)
};

typedef enum {
    HAND_GO_ON,
    HAND_STRUM_DOWN,
    HAND_STRUM_UP,
    HAND_START,
    HAND_STOP,
} HandMove;

typedef struct {
    Grip grip;
    Neck neck;
    Pattern pattern;
    double beats_a_minute;
    Leader leader;
    int velocity; /* Of a strum, and of a bar's first stroke. */
} HandSettings;

typedef struct {
    HandMove move;
    HandSettings settings;
} HandOrder;

typedef struct {
    bool is_on;
    bool is_running; /* Rather than waiting for its leader. */
    Leader leader;
    double beats_a_minute;
    int step;
} HandStatus;

typedef struct {
    int velocity; /* 0 while the string has no pluck to come. */
    int fret;
    double frame;
} DuePluck;

typedef struct {
    HandSettings settings;
    Metronome metronome;
    HandMove strum; /* For the next block. */
    bool is_on, is_playing, is_chord_new;
    int step;
    bool rings[MAX_STRINGS]; /* From this hand,   */
    int frets[MAX_STRINGS];  /* and on which. */
    DuePluck due[MAX_STRINGS];
    Random random;
} ChordHand;

void chord_hand_obey(ChordHand *hand, const HandOrder *order);

/* Also forgets the rest of a strum. */
void chord_hand_stop(ChordHand *hand);

/* Writes the block's EVENT_FRETs in time order, and returns how many. `strum_s` is the time from
 * each string of a strum to the next. */
size_t chord_hand_play(ChordHand *hand, const TimedBlock *block, double strum_s,
                       Event events[MAX_HAND_EVENTS]);

HandStatus chord_hand_status(const ChordHand *hand);

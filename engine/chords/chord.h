/* Chords, as song sheets name them. Plain functions, for any thread. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

enum {
    OCTAVE_SEMITONES = 12
};

/* How much a chord needs a tone, where strings or fingers are too few for all. */
typedef enum __attribute__((packed)) {
    TONE_ABSENT,
    TONE_IMPLIED, /* As the ninth is in C13. */
    TONE_PLAIN,   /* The root and the perfect fifth. */
    TONE_NAMED,
} ToneNeed;

/* {0} is "no chord". */
typedef struct {
    uint8_t root, bass;               /* Pitch classes, from C. */
    bool has_own_bass;                /* After a slash. */
    ToneNeed tones[OCTAVE_SEMITONES]; /* By semitones above the root. */
} Chord;

static inline bool chord_is_silence(const Chord *chord)
{
    return chord->tones[0] == TONE_ABSENT;
}

/* `name` is UTF-8, such as "F#m7b5", "B♭Δ7", "C6/9", "G/B" or "N.C.". */
bool chord_parse(const char *name, Chord *chord);

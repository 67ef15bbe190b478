/* The aggregate tables that notes sum into their strings, at one sample rate. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

enum {
    KEY_COUNT = 128,
    MAX_KEY_PARTS = 6,
    MAX_TAKES = 4
};

/* Zeros on both sides of every table, so that a chunk can be read across its ends. */
enum {
    TABLE_PADDING = 48
};

/* At this rate a table enters the string as it is. At others it is scaled to sound the same. */
#define TABLE_UNIT_RATE_HZ 32000.0

/* The plectrum's table has this much more treble than the plain pluck; the finger's has none. */
#define PLECTRUM_TREBLE_GAIN 8.0

/* One pluck twice: by the softest finger and by the hardest plectrum. Notes play between them. */
typedef struct {
    float *finger;
    float *plectrum;
    size_t length;
} PluckTable;

typedef enum {
    IN_BOTH_BODIES,
    IN_FIRST_BODY,
    IN_SECOND_BODY
} MorphSide;

/* One table of a key's excitation, and where it goes. */
typedef struct {
    const PluckTable *takes[MAX_TAKES]; /* A pluck picks one, so that repeated notes differ. */
    size_t take_count;
    float to_lasting; /* Multiplied by 1 - string.polarization. */
    float to_prompt;  /* Multiplied by string.polarization. */
    float to_body;    /* Past the string: the knock of the pluck. */
    bool is_combed; /* By the pluck's position: y[n] = x[n] - pluck.comb x[n - position period]. */
    MorphSide side;
} ExcitationPart;

typedef struct {
    ExcitationPart parts[MAX_KEY_PARTS];
    size_t part_count;
} KeyExcitation;

typedef struct {
    KeyExcitation keys[KEY_COUNT];
    KeyExcitation tap;         /* The body alone. */
    struct TableBlock *blocks; /* The memory of all its tables. */
} ExcitationBank;

/* The aggregate tables that notes sum into their strings, at one sample rate. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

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

typedef enum {
    COMPANION_MAIN,      /* A partial's strongest mode, or the one that the loop would misplace. */
    COMPANION_PROMPT,    /* A lesser one. It follows the prompt polarization's parameters. */
    COMPANION_BY_CHANCE, /* A lesser one that was not measured. */
} CompanionRole;

/* How a key starts one companion of its lasting loop. */
typedef struct {
    float ratio; /* Against its partial's place, before string.detune. */
    float
        amplitudes[2]; /* At velocity 96 and before the comb, with the first body and the second. */
    float phase;       /* Radians. */
    float loss_ratio;  /* Against the loss that its polarization's law has there. */
    uint8_t number;    /* Of its partial. */
    uint8_t role;
} CompanionStart;

typedef struct {
    ExcitationPart parts[MAX_KEY_PARTS];
    size_t part_count;
    const CompanionStart *companions; /* By rising number. */
    size_t companion_count;
    float swing; /* About the RMS that it gives the lasting loop. */
} KeyExcitation;

typedef struct {
    double crossover_hz; /* Of all its tables. */
    KeyExcitation keys[KEY_COUNT];
    KeyExcitation tap;         /* The body alone. */
    struct TableBlock *blocks; /* The memory of all its tables. */
} ExcitationBank;

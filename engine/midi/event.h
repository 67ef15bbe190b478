/* Everything that can happen to a running engine. */
#pragma once

#include <stdint.h>

#include "engine/midi/profile.h"
#include "engine/synth/instrument.h"
#include "engine/synth/tuning.h"

enum {
    MAX_SET_LIST = 128,
    /* Holds the longest system exclusive message that the engine knows: a scale's tuning. */
    MAX_SYSEX_BYTES = 31,
};

typedef struct {
    uint8_t size;
    uint8_t bytes[MAX_SYSEX_BYTES]; /* Between F0 and F7. */
} SysEx;

/* The instruments that program changes choose from, all prepared for the engine's rate. */
typedef struct {
    const Instrument *instruments[MAX_SET_LIST];
    size_t count;
} SetList;

/* Where a message came from. Drivers number their devices from 0 up to MAX_DEVICE_SOURCES. */
typedef uint8_t SourceId;
enum {
    MAX_DEVICE_SOURCES = 254,
    SOURCE_FILE = MAX_DEVICE_SOURCES, /* Its drum channels are skipped. */
    SOURCE_WINDOW, /* A keyboard of its own, whatever the controller and the message's channel. */
};

typedef enum {
    EVENT_PARAM,      /* Glides one parameter of the current instrument. */
    EVENT_INSTRUMENT, /* New notes play this one; ringing notes finish on theirs. */
    EVENT_TABLES,     /* The current instrument takes this one's tables and key laws alone. */
    EVENT_TAP,        /* Sounds the body alone. */
    EVENT_PANIC,      /* Fades everything out at once, and lifts all keys and pedals. */
    /* The rest are the performer's. */
    EVENT_MIDI,
    EVENT_SYSEX,
    EVENT_SOURCE_LOST, /* Releases the notes, pedals and bends that `source` left behind. */
    EVENT_PROFILE,     /* Notes ring on, unless it gives the channels another meaning. */
    EVENT_TUNING,
    EVENT_SET_LIST,    /* Selects nothing. NULL for none. */
    EVENT_SET_ENTRY,   /* Selects an entry of the set list, as a program change would. */
    EVENT_FRET,        /* Plucks one string of the neck. A velocity of 0 releases it. */
    EVENT_STRING_BEND, /* Bends or slides what EVENT_FRET plucked, until the next pluck. */
} EventType;

typedef struct {
    uint32_t frame; /* From the start of the block. */
    EventType type;
    SourceId source; /* For EVENT_MIDI, EVENT_SYSEX and EVENT_SOURCE_LOST. */
    union {
        struct {
            ParamId id;
            double value;
        } param;
        uint8_t midi[3]; /* One whole channel message, or a system reset. */
        SysEx sysex;
        struct {
            int string; /* 0 is the highest. */
            int fret;   /* From the nut. One behind the capo sounds as the capo's. */
            int velocity;
        } fret;
        struct {
            int string;
            double semitones;
        } string_bend;
        size_t entry;

        /* Borrowed, for as long as engine_uses() says; so are a set list's instruments. */
        const Instrument *instrument;
        const SetList *set_list;
        const Profile *profile;
        const Tuning *tuning;
    };
} Event;

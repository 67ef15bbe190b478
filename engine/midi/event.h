/* Everything that can happen to a running engine. */
#pragma once

#include <stdint.h>

#include "engine/midi/profile.h"
#include "engine/patch/set_list.h"
#include "engine/synth/instrument.h"
#include "engine/synth/tuning.h"

enum {
    /* Holds the longest system exclusive message that the engine knows: a scale's tuning.
     * Longer ones of the MIDI Tuning Standard come in pieces. */
    MAX_SYSEX_BYTES = 31,
    MAX_PORTS = 7,         /* Each has sixteen channels of its own. */
    PORT_DEMO = MAX_PORTS, /* Two channels that no profile has a say in. */
    PORT_STRINGS, /* Nor here, where a channel is a string of the neck, from the highest. */
    SONG_PORTS,
};

typedef struct {
    uint8_t size;
    uint8_t bytes[MAX_SYSEX_BYTES]; /* Between F0 and F7. */
} SysEx;

/* Where a message came from. Drivers number their devices from 0 up to MAX_DEVICE_SOURCES. */
typedef uint8_t SourceId;
enum {
    MAX_DEVICE_SOURCES = 254,
    SOURCE_FILE = MAX_DEVICE_SOURCES, /* Its drum channels are skipped. */
    SOURCE_WINDOW, /* A keyboard of its own, whatever the controller and the message's channel. */
};

typedef enum {
    /* The controller's. */
    EVENT_PARAM,     /* Ringing notes glide to it. */
    EVENT_SOLO,      /* Only the body's mode `number` is heard, or all if there is no such. */
    EVENT_PRESET,    /* New notes play it once it is prepared; ringing notes finish on theirs. */
    EVENT_PREPARED,  /* The `instrument` that the controller wanted. */
    EVENT_SET_LIST,  /* Chooses nothing, and keeps the place if that entry is still there. */
    EVENT_SET_ENTRY, /* Chooses the entry `number`, as a program change would. */
    EVENT_PROFILE,   /* Notes ring on, unless it gives the channels another meaning. */
    EVENT_MAPPINGS,  /* The same, for a `profile` whose mappings the host is to remember. */
    EVENT_LEARN,     /* Puts the TargetId `number` on the next control that moves. */
    EVENT_TUNING,

    /* The performer's. */
    EVENT_TAP,   /* Sounds the body alone. */
    EVENT_PANIC, /* Fades everything out at once, and lifts all keys and pedals. */
    EVENT_MIDI,
    EVENT_SYSEX,
    EVENT_SOURCE_LOST, /* Releases the notes, pedals and bends that `source` left behind. */
    EVENT_FRET,        /* Plucks one string of the neck. A velocity of 0 releases it. */
    EVENT_STRING_BEND, /* Bends or slides what EVENT_FRET plucked, until the next pluck. */

    EVENT_CLOCK, /* For a metronome: a tick, start, stop or song position, in `midi`. */
} EventType;

typedef struct {
    uint32_t frame; /* From the start of the block. */
    EventType type;
    SourceId source; /* For EVENT_MIDI, EVENT_SYSEX and EVENT_SOURCE_LOST. */
    uint8_t port;    /* For the first two. Only a file has others than 0. */
    union {
        struct {
            ParamId id;
            double value;
            Owner owner;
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
        size_t number;

        /* Borrowed for as long as engine_uses() says, as are a set list's presets. */
        const Preset *preset;
        const Instrument *instrument;

        /* Copied. */
        const SetList *set_list;
        const Profile *profile;
        const Tuning *tuning;
    };
} Event;

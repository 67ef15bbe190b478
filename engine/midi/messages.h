/* The numbers of MIDI 1.0 that the engine knows. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum {
    MIDI_NOTE_OFF = 0x80,
    MIDI_NOTE_ON = 0x90,
    MIDI_KEY_PRESSURE = 0xa0,
    MIDI_CC = 0xb0,
    MIDI_PROGRAM = 0xc0,
    MIDI_PRESSURE = 0xd0,
    MIDI_BEND = 0xe0,
    MIDI_SYSEX = 0xf0,
    MIDI_SONG_POSITION = 0xf2,
    MIDI_SYSEX_END = 0xf7,
    MIDI_FIRST_REALTIME = 0xf8,
    MIDI_CLOCK = 0xf8,
    MIDI_START = 0xfa,
    MIDI_CONTINUE = 0xfb,
    MIDI_STOP = 0xfc,
    MIDI_ACTIVE_SENSING = 0xfe,
    MIDI_RESET = 0xff,

    MIDI_STATUS_BIT = 0x80,
    MIDI_KIND_MASK = 0xf0,
    MIDI_CHANNEL_MASK = 0x0f,
    MIDI_MAX = 127,
    MIDI_CENTER = 64, /* A switch is on from here up. */
    MIDI_WIDE_CENTER = 8192,
};

enum {
    CC_BANK = 0,
    CC_MODULATION = 1,
    CC_PORTAMENTO_TIME = 5,
    CC_DATA = 6,
    CC_VOLUME = 7,
    CC_PAN = 10,
    CC_EXPRESSION = 11,
    CC_BANK_LOW = 32,
    CC_DATA_LOW = 38,
    CC_SUSTAIN = 64,
    CC_PORTAMENTO = 65,
    CC_SOSTENUTO = 66,
    CC_SOFT = 67,
    CC_LEGATO = 68,
    CC_BRIGHTNESS = 74,
    CC_PORTAMENTO_KEY = 84,
    CC_NRPN_LOW = 98,
    CC_NRPN = 99,
    CC_RPN_LOW = 100,
    CC_RPN = 101,
    CC_SOUND_OFF = 120,
    CC_RESET = 121,
    CC_NOTES_OFF = 123, /* Each mode message above it also ends the notes. */
    CC_MONO = 126,
    CC_POLY = 127,
};

enum {
    RPN_BEND_RANGE = 0,
    RPN_FINE_TUNING = 1,
    RPN_COARSE_TUNING = 2,
    RPN_TUNING_PROGRAM = 3,
    RPN_TUNING_BANK = 4,
    RPN_MODULATION_RANGE = 5,
    RPN_MPE_ZONE = 6,
};

/* Universal system exclusive messages, and the MIDI Tuning Standard's among them. */
enum {
    SYSEX_UNIVERSAL = 0x7e,
    SYSEX_REALTIME = 0x7f,
    SYSEX_TUNING = 0x08,

    TUNING_DUMP = 1,
    TUNING_CHANGE = 2,
    TUNING_BANK_DUMP = 4,
    TUNING_SCALE_DUMP = 5,
    TUNING_FINE_SCALE_DUMP = 6,
    TUNING_BANK_CHANGE = 7,

    TUNING_HEAD_BYTES = 6, /* Up to the program, in a message with a bank. */
    TUNING_CHANGE_BYTES = 4,
    PITCH_CLASSES = 12,
};

static inline bool midi_is_tuning(const uint8_t *sysex, size_t size)
{
    return size > 3 && sysex[0] >= SYSEX_UNIVERSAL && sysex[2] == SYSEX_TUNING;
}

/* A 14-bit value, from -1 up to 1. */
static inline double midi_signed(int high, int low)
{
    return (high * 128 + low - MIDI_WIDE_CENTER) * (1.0 / MIDI_WIDE_CENTER);
}

/* Semitones, from a byte of cents or from two bytes that span a semitone either way. */
static inline double midi_scale_offset(const uint8_t *bytes, size_t width)
{
    return width == 1 ? (bytes[0] - MIDI_CENTER) / 100.0 : midi_signed(bytes[0], bytes[1]);
}

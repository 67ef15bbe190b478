/* A controller can reach us twice under names that do not tell: by two ports that mirror each
 * other, or by USB and by cable. Doubled notes are louder; other messages do no harm twice. */
#pragma once

#include "engine/midi/event.h"
#include "engine/midi/messages.h"

enum {
    RECENT_NOTES = 64,
    MAX_MIDI_DEVICES = 128, /* Of one back end. */
};

/* All 0 at first. */
typedef struct {
    struct {
        uint8_t midi[3];
        size_t device;
        double time_s;
    } recent[RECENT_NOTES];
    size_t count;
    uint16_t dropped[MAX_MIDI_DEVICES][MIDI_MAX + 1]; /* For each key, a bit for each channel. */
} Echoes;

/* Give it all events. True for a note that another device has just sent, and for its note-off. */
bool echoes_include(Echoes *echoes, size_t device, const Event *event, double time_s);

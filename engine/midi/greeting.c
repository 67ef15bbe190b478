#include "engine/midi/greeting.h"

#include "engine/midi/messages.h"

static const double START_S = 2;

/* A TriplePlay's receiver stays connected while the guitar is switched off and on, so there the
 * burst itself must tell: fine tuning for every channel, commands on channel 8, and some 50 ms
 * after its start the program (from Patrick Horton's capture). */
static const double BURST_S = 0.25;
enum {
    FISHMAN_STATUS = MIDI_CC | 7,
    FISHMAN_COMMAND = 31,
};

void greeting_expect(Greeting *greeting, double now_s)
{
    greeting->new_until_s = now_s + START_S;
}

bool greeting_swallows(Greeting *greeting, const Event *event, double now_s)
{
    if (event->type != EVENT_MIDI) {
        return false;
    }
    const uint8_t *message = event->midi;
    const int kind = message[0] & MIDI_KIND_MASK;
    if (kind == MIDI_PROGRAM && message[1] == 0) {
        return now_s < greeting->new_until_s ||
               (now_s < greeting->tuned_until_s && now_s < greeting->fishman_until_s);
    }
    if (kind == MIDI_PROGRAM || (kind == MIDI_NOTE_ON && message[2] > 0)) {
        greeting->new_until_s = 0; /* Someone is playing it. */
    } else if (kind == MIDI_CC && message[1] == CC_RPN_LOW && message[2] == RPN_FINE_TUNING) {
        greeting->tuned_until_s = now_s + BURST_S;
    } else if (message[0] == FISHMAN_STATUS && message[1] == FISHMAN_COMMAND) {
        greeting->fishman_until_s = now_s + BURST_S;
    }
    return false;
}

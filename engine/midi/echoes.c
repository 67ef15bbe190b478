#include "engine/midi/echoes.h"

#include <math.h>
#include <string.h>

/* A chord of six takes this long down a cable. */
static const double ECHO_S = 0.008;

static bool is_recent(const Echoes *echoes, size_t device, const uint8_t *midi, double time_s)
{
    for (size_t i = 0; i < echoes->count && i < RECENT_NOTES; i++) {
        if (echoes->recent[i].device != device &&
            fabs(time_s - echoes->recent[i].time_s) < ECHO_S &&
            memcmp(echoes->recent[i].midi, midi, sizeof echoes->recent[i].midi) == 0) {
            return true;
        }
    }
    return false;
}

bool echoes_include(Echoes *echoes, size_t device, const Event *event, double time_s)
{
    const int kind = event->type == EVENT_MIDI ? event->midi[0] & MIDI_KIND_MASK : 0;
    if (kind != MIDI_NOTE_ON && kind != MIDI_NOTE_OFF) {
        return false;
    }
    uint16_t *dropped = &echoes->dropped[device][event->midi[1] & MIDI_MAX];
    const uint16_t channel = (uint16_t)(1U << (event->midi[0] & MIDI_CHANNEL_MASK));
    const bool was_dropped = *dropped & channel;
    *dropped &= (uint16_t)~channel;
    if (kind == MIDI_NOTE_OFF || event->midi[2] == 0) {
        return was_dropped;
    }
    if (is_recent(echoes, device, event->midi, time_s)) {
        *dropped |= channel;
        return true;
    }
    const size_t place = echoes->count++ % RECENT_NOTES;
    memcpy(echoes->recent[place].midi, event->midi, sizeof event->midi);
    echoes->recent[place].device = device;
    echoes->recent[place].time_s = time_s;
    return false;
}

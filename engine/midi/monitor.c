#include "engine/midi/monitor.h"

#include <string.h>

#include "engine/midi/messages.h"

void monitor_hear(Monitor *monitor, const uint8_t message[3])
{
    const int kind = message[0] & MIDI_KIND_MASK;
    const HeardNote note = {message[0] & MIDI_CHANNEL_MASK, message[1] & MIDI_MAX,
                            message[2] & MIDI_MAX};
    HeardChannel *channel = &monitor->channels[note.channel];
    if (kind == MIDI_NOTE_ON && note.velocity > 0) {
        channel->note = monitor->notes[monitor->note_count++ % MONITOR_NOTES] = note;
        channel->is_down = true;
        channel->highest_bend = 0;
    } else if (kind == MIDI_NOTE_ON || kind == MIDI_NOTE_OFF) {
        channel->is_down &= note.key != channel->note.key;
    } else if (kind == MIDI_BEND) {
        channel->bend = (float)midi_signed(message[2] & MIDI_MAX, message[1] & MIDI_MAX);
        if (channel->is_down && channel->bend > channel->highest_bend) {
            channel->highest_bend = channel->bend;
            channel->bend_count++;
        }
    } else if (kind != MIDI_SYSEX) {
        memcpy(monitor->other, message, sizeof monitor->other);
    }
}

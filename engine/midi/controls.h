/* What General MIDI's controllers do to the channels. For the audio thread. */
#pragma once

#include "engine/midi/channels.h"

/* Any CC up to Reset All Controllers. Returns the channels whose notes must end. */
ChannelSet controls_receive_cc(Channels *channels, size_t channel, int cc, int value,
                               SourceId source);

/* Undoes what a control has done on every channel, now that a mapping has taken it over. */
void controls_withdraw(Channels *channels, Control control);

/* `position` is in units of the channel's bend range. */
void controls_receive_bend(Channels *channels, size_t channel, double position, uint64_t frame,
                           double rate_hz);

/* The gain of a volume or expression controller, where `full` is unity. */
static inline float controls_gain(int value, int full)
{
    return (float)(value * value) / (float)(full * full);
}

/* For a device that has only pedals so far: passes them on to the other devices' channels. */
void controls_lend_pedal(Channels *channels, size_t channel, int cc, int value, SourceId source);

/* It has turned out to be an instrument. */
void controls_take_back_pedals(Channels *channels, size_t port);

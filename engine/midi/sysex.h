/* The system exclusive messages of General MIDI, GS and XG that mean something to strings. Each
 * message is the bytes between F0 and F7. For the audio thread. */
#pragma once

#include "engine/midi/channels.h"

/* Resets, volumes, tunings, key shifts, bend ranges, and which channels are drums; all else is
 * ignored. Returns the channels whose notes must end. */
ChannelSet sysex_receive(Channels *channels, size_t port, const SysEx *message, SourceId source);

/* The system exclusive messages of General MIDI, GS and XG that mean something to strings. Each
 * message is the bytes between F0 and F7. For the audio thread. */
#pragma once

#include "engine/midi/channels.h"

bool sysex_is_reset(const uint8_t *bytes, size_t size);

/* Master volume and tuning, scale tuning, and which channels are drums. Ignores all else. */
void sysex_receive(Channels *channels, const uint8_t *bytes, size_t size, SourceId source);

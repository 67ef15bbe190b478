/* The instruments of General MIDI. */
#pragma once

/* `program` is from 0 to 127. */
const char *general_midi_name(int program);

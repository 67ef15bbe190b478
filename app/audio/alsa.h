/* ALSA's library, as all that use it need it. */
#pragma once

#include <alsa/asoundlib.h>
#include <stdbool.h>

#undef MIDI_CHANNELS /* The engine has a constant of this name. */

/* Keeps ALSA from printing on the terminal what its error codes say as well. */
void alsa_silence_messages(void);

/* Whether neither the user nor a sound server has redefined the device `default`. */
bool alsa_default_is_the_card(void);

/* Debian and Ubuntu link programs to JACK's own library, even where PipeWire is the server. */
#pragma once

#include <stdbool.h>

/* Whether its socket is there. */
bool pipewire_is_running(void);

/* Whether the JACK library in use is PipeWire's. */
bool pipewire_is_the_library(void);

/* Whether PipeWire runs, but the package that would let us reach it is not installed. */
bool pipewire_lacks_library(void);
#define PIPEWIRE_ADVICE                                                                            \
    "to play through PipeWire, which is running, install the package pipewire-jack"

/* If PipeWire runs, no JACK server does and `pw-jack` is installed, starts the program anew under
 * that, with the same arguments, and does not return. Call it before any thread or output. */
void pipewire_restart_if_needed(void);

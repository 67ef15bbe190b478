/* Where JACK's transport stands, in the steps of a pattern. */
#pragma once

#include <jack/jack.h>

#include "engine/chords/metronome.h"

/* For the process thread. */
Transport jack_read_transport(const jack_client_t *client, double rate_hz);

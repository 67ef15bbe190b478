/* Reads the MIDI input, and tells apart the controllers that JACK has merged into it. Each but the
 * first is also connected to a port of its own, which only says whose a message is. So the user's
 * connections stay as they were made, and no message is lost or doubled when one comes or goes. */
#pragma once

#include "app/audio/jack_wiring.h"

typedef struct JackSources JackSources;

/* Borrows both. */
JackSources *jack_sources_create(const JackPorts *ports, const JackWiring *wiring);
void jack_sources_destroy(JackSources *sources);

/* The client has been closed. */
void jack_sources_suspend(JackSources *sources);

/* Follows the wiring. Returns whether it needs another call soon. */
bool jack_sources_update(JackSources *sources);

/* Process thread. Fills in the block's events. */
void jack_sources_read(JackSources *sources, AudioBlock *block);

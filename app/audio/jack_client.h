/* Joins a running JACK server. It never starts one. */
#pragma once

#include <jack/jack.h>

#include "engine/base/error.h"

/* For jack_client_close(), or NULL. */
jack_client_t *jack_join(const char *name, Error *error);

/* Once a server has gone, JACK 2 frees all of a process's clients as soon as that opens another,
 * under the hands of whoever still has one. So the program has one client at a time: the one that
 * plays settles, and a look at the ports borrows it, from any thread, or else joins for a moment.
 * Each may return NULL, after which there is nothing to undo. */
jack_client_t *jack_settle(const char *name, Error *error);
void jack_leave(jack_client_t *client);
jack_client_t *jack_borrow(Error *error);
void jack_give_back(jack_client_t *client);

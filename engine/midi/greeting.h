/* Some controllers send program change 0 as they start, which would take a set list back to its
 * first entry in mid-show. This tells that from the player's own. It never allocates. */
#pragma once

#include "engine/midi/event.h"

/* One for each source, all 0 at first. Times are by any one clock that is past 0. */
typedef struct {
    double new_until_s, tuned_until_s, fishman_until_s;
} Greeting;

/* The device has just been connected. */
void greeting_expect(Greeting *greeting, double now_s);

/* Give it all of the source's events. True for one that is to be dropped. */
bool greeting_swallows(Greeting *greeting, const Event *event, double now_s);

/* The controller's side of MIDI: follows the controls that the profile has mapped, does what they
 * ask, and learns new ones. */
#pragma once

#include "engine/control/controller.h"

enum {
    MAX_PEDAL_BOOST_DB = 12 /* Over the preset's own value of any gain. */
};

/* A key's value is its velocity, or 0 as it comes up. `now` is in frames. False if the control is
 * not mapped, and so keeps its General MIDI meaning. */
bool mappings_receive(Controller *controller, Control control, size_t channel, int value,
                      SourceId source, uint64_t now);

/* Lifts the key switches, pressure and techniques' pedals: those of `source`, or all if it is NULL.
 */
void mappings_lift(Controller *controller, const SourceId *source);

void mappings_replace(Controller *controller, const Profile *profile);

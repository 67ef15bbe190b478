/* The devices that the Set-up view offers, as Items. */
#pragma once

#include "app/window/desk.h"

void list_outputs(const Desk *desk, GArray *items);

/* Also those that are asked for, and not plugged in. */
void list_inputs(const Desk *desk, GArray *items);
void list_midi_inputs(const Desk *desk, GArray *items);

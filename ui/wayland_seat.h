#pragma once

#include <stdbool.h>

/* Whether SDL would crash as it starts. Before 2.30 it does on a Wayland compositor without any
 * input device, such as one on a stage computer that has only a screen. */
bool wayland_lacks_seat(void);

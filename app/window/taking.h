/* The host's part in recording an instrument. Each of these tells the user of its own failure. */
#pragma once

#include "app/window/desk.h"

/* Ends any take, keeps it, and starts another. */
void taking_start(Desk *desk);

/* Renews `live.take`, which is NULL unless there is one. */
void taking_tend(Desk *desk);

void taking_discard(Desk *desk, double time_s);

/* Either closes the input, and keeps the file unless nothing was played. The first then makes an
 * instrument of it. They do nothing if there is no take. */
void taking_finish(Desk *desk);
void taking_abandon(Desk *desk);

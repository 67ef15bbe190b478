#pragma once

#include "ui/model/state.h"

/* The range in force, and its lock. */
void bend_range_show(Ui *ui, Box row);

/* Such as "locked" or "from the controller". */
const char *bend_range_origin(const Ui *ui);

/* An impulse response that is opened in the window. */
#pragma once

#include "app/window/desk.h"

/* Makes it the preset's own cabinet, as one step of undo, or says why not. */
void open_cabinet(Desk *desk, const char *path);

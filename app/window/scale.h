/* The Scala files in force. Each change of them is a step of undo. */
#pragma once

#include "app/window/desk.h"

/* Each path may be NULL. This only names the tuning that is in force already. */
void scale_open(Desk *desk, const char *scale_path, const char *keymap_path);
void scale_close(Desk *desk);

/* On failure the tuning stays as it was. */
void scale_load(Desk *desk, const char *scale_path, const char *keymap_path);

/* What the window changes beside the sound: the scale, the controller and the set list. Each change
 * is a step of undo. */
#pragma once

#include "app/window/desk.h"

/* Fills in the desk's part of them. The two paths name the tuning in force, and may be NULL. */
void setup_open(Desk *desk, const char *scale_path, const char *keymap_path);
void setup_close(Desk *desk);

/* Either path may be NULL. On failure the tuning stays as it was. */
void setup_tune(Desk *desk, const char *scale_path, const char *keymap_path);

void setup_take_profile(Desk *desk, const Profile *profile);
void setup_adjust_profile(Desk *desk, const Profile *profile);

/* For when the session has learned or forgotten one. */
void setup_follow_mappings(Desk *desk);

/* Leaves `set` empty. An empty one puts the list away. */
void setup_take_set_list(Desk *desk, SetPatches *set);

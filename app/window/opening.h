/* What the window does with a file that is dropped on it or chosen in it. Each of these tells the
 * user of its own success or failure. */
#pragma once

#include "app/window/desk.h"

/* `paths` end with NULL. A folder stands for the recordings in it. */
void open_files(Desk *desk, const char *const *paths, Purpose purpose);

void open_listed_preset(Desk *desk, const char *name);
void open_profile(Desk *desk, const char *name_or_path);

/* Takes up the result of the job, which has ended. */
void open_finish_job(Desk *desk);

/* Keeps unsaved work in the state folder, so that it outlasts a crash or a close. Each running
 * window has files of its own. For the main thread; the writing is done on another. */
#pragma once

#include "ui/ui.h"

typedef struct Recovery Recovery;

/* Puts what an earlier window left into the editor, and says so. With `keeps_the_sound`, what is
 * heard does not change. Borrows `ui`. */
Recovery *recovery_open(Ui *ui, bool keeps_the_sound);

/* Turns down work that is about to be restored, if it is dangerously loud, and says so. */
void recovery_tame(Ui *ui, Patch *patch);

/* Call often. It writes a moment after an edit. */
void recovery_tend(Recovery *recovery, double now_s);

/* Writes what is still due. */
void recovery_close(Recovery *recovery);

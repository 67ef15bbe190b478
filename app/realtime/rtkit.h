/* RTKit, the desktop's service that grants realtime priority to users whose limits do not. */
#pragma once

#include <sys/types.h>

/* Asks for one of this process's threads, `steps_down` below the highest priority that RTKit gives.
 * Returns at once, since the answer can be slow. The thread must call thread_keep_breathing(). */
void rtkit_request(pid_t thread, int steps_down);

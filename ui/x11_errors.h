#pragma once

/* SDL wakes itself with a message to its window, on a second connection. If the window closes just
 * then, the server can take the message last, and Xlib would end the program for that. To be called
 * before SDL starts. */
void x11_forgive_late_wakeups(void);

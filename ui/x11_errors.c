#include "ui/x11_errors.h"

#include <X11/Xlib.h>
#include <X11/Xproto.h>

static XErrorHandler usual_handler;

static int handle(Display *display, XErrorEvent *error)
{
    if (error->error_code == BadWindow && error->request_code == X_SendEvent) {
        return 0;
    }
    return usual_handler(display, error);
}

void x11_forgive_late_wakeups(void)
{
    if (!usual_handler) {
        usual_handler = XSetErrorHandler(handle);
    }
}

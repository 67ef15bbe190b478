#include "engine/fitting/signals/notices.h"

#include <stdarg.h>
#include <stdio.h>

void notices_add(Notices *notices, const char *format, ...)
{
    if (notices->count == MAX_NOTICES) {
        return;
    }
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(notices->text[notices->count++], NOTICE_SIZE, format, arguments);
    va_end(arguments);
}

/* Warnings for the user from work that still succeeds. */
#pragma once

#include <stddef.h>

enum {
    MAX_NOTICES = 16,
    NOTICE_SIZE = 240
};

typedef struct {
    char text[MAX_NOTICES][NOTICE_SIZE];
    size_t count;
} Notices;

void notices_add(Notices *notices, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* An X server of the test's own, and a user's hands and eyes on it. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "tests/support/program.h"

enum {
    DISPLAY_WIDTH = 1280,
    DISPLAY_HEIGHT = 800,
};

/* Children then find it, and no other. Skips the test if Xvfb or xdotool is not installed. */
void display_start(void);

/* Does nothing if none runs. */
void display_stop(void);

/* A frozen server blocks every program that draws on it. */
void display_freeze(bool is_frozen);

/* The id of the program's window, or 0 if that is not on the screen. */
long display_find_window(void);

/* 0xRRGGBB */
uint32_t display_pixel(int x, int y);

/* Runs xdotool with these words, and returns what it printed, or NULL if it failed. */
const char *xdotool(const char *format, ...) __attribute__((format(printf, 1, 2)));

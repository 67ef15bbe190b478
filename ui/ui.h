/* The whole window but for the screen that it is shown on (see screen.h). For one thread. */
#pragma once

#include <SDL_events.h>
#include <cairo.h>

#include "ui/model/editor.h"
#include "ui/model/showing.h"
#include "ui/sheets/report.h"

/* Borrows all three. Before each ui_advance() the host renews `live`, and calls editor_follow(). */
Ui *ui_create(const Host *host, const Live *live, Preferences *preferences);
void ui_destroy(Ui *ui);

Editor *ui_editor(Ui *ui);

/* The size in pixels of what it paints on, whose content is taken to be lost. */
void ui_resize(Ui *ui, int width, int height);

/* Places are in pixels. */
void ui_handle(Ui *ui, const SDL_Event *event);

/* Moves on to the time `now_s`. True while anything moves, and so is worth painting often. */
bool ui_advance(Ui *ui, double now_s);

/* Runs every widget once, with the event that is being handled. */
void ui_pass(Ui *ui);

/* See scene_paint(). */
cairo_region_t *ui_paint(Ui *ui, cairo_surface_t *surface);

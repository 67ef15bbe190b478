/* The whole window but for the screen that it is shown on (see screen.h). For one thread. */
#pragma once

#include <SDL_events.h>
#include <cairo.h>

#include "engine/fitting/body/factoring.h"
#include "engine/fitting/notes/clone.h"
#include "ui/model/editor.h"

typedef struct Ui Ui;

enum {
    MIN_WINDOW_WIDTH = 1024,
    MIN_WINDOW_HEIGHT = 600,
    COMFORTABLE_WIDTH = 1280,
    COMFORTABLE_HEIGHT = 800,
    MAX_WINDOW_SIDE = 8192,
    FOLDER_PATH_SIZE = 4096,
};

typedef enum {
    VIEW_STRINGS,
    VIEW_BODY,
    VIEW_PHASER,
    VIEW_PLAYING,
    VIEW_STAGE,
    VIEWS
} View;

/* What is remembered from run to run. */
typedef struct {
    double scale;      /* 0 follows the window's size. */
    int width, height; /* 0 suits the screen. */
    View view;
    bool has_bark_axis, holds_peaks, shows_spectrogram;
    char folder[FOLDER_PATH_SIZE]; /* The file browser's. */
} Preferences;

/* Borrows all but `patch`, which it takes, and which the host already plays. The host renews
 * `live` before each ui_advance(). */
Ui *ui_create(const Host *host, const Live *live, Preferences *preferences, Patch *patch);
void ui_destroy(Ui *ui);

Editor *ui_editor(Ui *ui);

/* The size in pixels of what it paints on, whose content is taken to be lost. */
void ui_resize(Ui *ui, int width, int height);

/* Places are in pixels. */
void ui_handle(Ui *ui, const SDL_Event *event);

/* Moves on to the time `now_s`. True while anything moves, and so is worth painting often. */
bool ui_advance(Ui *ui, double now_s);

/* See scene_paint(). */
cairo_region_t *ui_paint(Ui *ui, cairo_surface_t *surface);

bool ui_is_typing(const Ui *ui);

typedef enum {
    NOTICE_NEWS,
    NOTICE_PROBLEM, /* Stays until it is closed. */
} NoticeKind;

void ui_notify(Ui *ui, NoticeKind kind, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

void ui_show_view(Ui *ui, View view);

/* Show what became of a file, whose result is already in the editor. Each takes its second
 * argument; `reports` is from allocate(). */
void ui_report_factoring(Ui *ui, Factoring *factoring, const char *name, bool may_be_a_note);
void ui_report_cloning(Ui *ui, NoteReport *reports, size_t count);

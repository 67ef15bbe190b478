/* What the window shows and how, as far as both its parts and its host have a say. */
#pragma once

#include "engine/chords/key.h"
#include "engine/chords/metronome.h"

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
    VIEW_SET_UP,
    VIEW_AMP,
    VIEW_PLAY, /* Its tab comes first. */
    VIEWS
} View;

/* What is remembered from run to run. */
typedef struct {
    double scale;      /* 0 follows the window's size. */
    int width, height; /* 0 suits the screen. */
    View view;
    bool has_bark_axis, holds_peaks, shows_spectrogram;
    char folder[FOLDER_PATH_SIZE]; /* The file browser's. */
    SongKey key;
    Pattern pattern;
    double tempo; /* 0 is the usual one. */
    Leader leader;
} Preferences;

typedef enum {
    NOTICE_NEWS,
    NOTICE_PROBLEM, /* Stays until it is closed. */
} NoticeKind;

void ui_notify(Ui *ui, NoticeKind kind, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

void ui_show_view(Ui *ui, View view);
View ui_shown_view(const Ui *ui);

bool ui_is_typing(const Ui *ui);

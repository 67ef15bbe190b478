/* What `play` remembers from night to night, as player.json in the configuration folder. */
#pragma once

#include <jansson.h>

#include "engine/midi/profile.h"

/* As in the options, and in the order of AudioChoice and MidiChoice. They end with NULL. */
extern const char *const AUDIO_DRIVER_NAMES[];
extern const char *const MIDI_DRIVER_NAMES[];

enum {
    MIN_PERIOD_FRAMES = 16,
    MAX_PERIOD_FRAMES = 8192,
};

/* It owns all that it points to. NULL, 0 and NaN stand for what is not remembered. */
typedef struct {
    char *profile, *scale, *keymap;
    char *preset; /* NULL if it was the entry's. */
    char *set_list;
    int entry;                    /* From 1. */
    double values[PARAM_SINGLES]; /* Of the player's parameters. */
    json_t *profile_settings;     /* For each profile's name, those that the player has changed. */

    int audio_driver, rate_hz, period_frames;
    char *audio_device;
    int midi_driver;
    char **midi_devices; /* NULL for every device. */
} Remembered;

Remembered remembered_nothing(void);
void remembered_free(Remembered *remembered);

/* A faulty file gives nothing: see settings_file_read(). */
bool player_file_load(Remembered *remembered, Error *warning);

json_t *remembered_describe(const Remembered *remembered);

/* Saves only what differs between two descriptions, and so keeps what other instances have saved.
 * See settings_file_update(). */
bool player_file_change(json_t *before, json_t *after, Error *error);

/* Forgets the changes to one profile's settings, which its own file now holds. */
bool player_file_forget_profile(const char *name, Error *error);

/* Changes its settings as the player has. False, with none changed, if they no longer suit it. */
bool remembered_adjust(const Remembered *remembered, Profile *profile, Error *warning);

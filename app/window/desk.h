/* The window's host: what its parts share. All of it is for the main thread. */
#pragma once

#include "app/live/session.h"
#include "app/window/job.h"
#include "ui/ui.h"

typedef struct Memory Memory;
typedef struct SetKeeper SetKeeper;
typedef struct Taking Taking;

typedef struct {
    Session *session;
    Host host;
    Ui *ui;
    bool wants_to_quit;

    /* What `live` is made from, and points into. */
    Live live;
    SessionStatus status;
    char **midi_devices;
    char *scale_path, *keymap_path, *scale_name, *keymap_name;
    char *song_name, *song_path;

    char *recording_path;
    bool expects_recording; /* If it has ended by itself, the next notice says why. */
    Taking *taking;         /* NULL unless an instrument is being recorded. */
    Job *job;
    char *last_tap_path;

    /* The devices that are asked for. */
    AudioSettings audio;
    MidiChoice midi_choice;
    char **midi_names;

    bool ignores_learned;
    Memory *memory; /* These two may be NULL. */
    SetKeeper *set_keeper;

    /* Unsaved work that was taken from its shelf. The path may be NULL. */
    char *resumed_path;
    char resumed_name[PATCH_NAME_SIZE];
    Side resumed_side;
} Desk;

/* Fills in `host` and `live`. The two paths name the tuning in force, and may be NULL. */
void desk_open(Desk *desk, Session *session, const SessionSettings *settings, const char *scale,
               const char *keymap);

/* Saves what is still due, while there is a `ui`. */
void desk_finish(Desk *desk);
void desk_close(Desk *desk);

/* Renews `live`, and passes the session's news on to `ui`. True if there was any. */
bool desk_poll(Desk *desk);

void desk_complain(Desk *desk, const Error *error);
void desk_play(Desk *desk, Song *song, const char *name);

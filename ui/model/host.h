/* All that the window knows of the world: what the host shows it, and what it asks of the host.
 * The host answers through ui.h. */
#pragma once

#include <glib.h>

#include "engine/chords/chord_hand.h"
#include "engine/play/engine.h"
#include "ui/model/take_view.h"

enum {
    MAX_OUTPUT_FRAMES = 1 << 15,
};

typedef enum {
    DRIVER_AUTO,
    DRIVER_JACK,
    DRIVER_ALSA,
    DRIVER_PORTMIDI, /* For MIDI alone. */
} DriverChoice;

/* What the player has asked for. NULL and 0 leave it to the driver. */
typedef struct {
    DriverChoice audio_driver, midi_driver;
    const char *audio_device;
    int rate_hz, period_frames;
    const char *const *midi_devices; /* Parts of their names, up to a NULL. */
    const char *audio_input;
} DeviceChoice;

/* A snapshot. Its pointers are the host's, and hold until the next one. */
typedef struct {
    EngineStatus engine;
    bool is_silent;
    float peaks[2]; /* Since the last snapshot. */
    double rate_hz; /* The engine's. */

    DeviceChoice chosen;
    const char *audio_problem; /* NULL while there is a device. */
    const char *driver, *device;
    double driver_rate_hz;
    size_t period_frames;
    double latency_s, load;
    size_t xruns;
    bool is_realtime;

    char *const *midi_devices;            /* Ends with NULL. */
    const char *scale_name, *keymap_name; /* NULL for none. */

    const char *song_name; /* NULL unless one plays. */
    double song_position_s, song_length_s;
    HandStatus hand;
    bool is_recording;
    double recorded_s;
    const TakeView *take; /* NULL unless an instrument is being recorded. */

    const char *job_title; /* NULL unless one runs. */
    const char *job_task;
    double job_fraction;
} Live;

/* What the user means by opening files. */
typedef enum {
    OPEN_ANYTHING, /* Whatever is obvious for their kind. */
    OPEN_TAP,
    OPEN_SECOND_BODY,
    OPEN_NOTES,
    OPEN_CURVE,
    OPEN_CABINET,
    OPEN_SCALE,
    OPEN_SET_LIST,
    OPEN_PURPOSES
} Purpose;

typedef enum {
    LISTING_PRESETS,
    LISTING_LIBRARY,  /* Unsaved work, the presets with their descriptions, and deleted ones. */
    LISTING_PROFILES, /* With their descriptions. */
    LISTING_SET_LISTS,
    LISTING_OUTPUTS, /* Of the driver in use, as are the next. */
    LISTING_INPUTS,
    LISTING_MIDI_INPUTS,
    LISTING_FOLDER,
} Listing;

typedef enum {
    SHELF_SAVED,
    SHELF_UNSAVED,
    SHELF_DELETED,
} Shelf;

typedef struct {
    char *name;
    bool is_factory, is_folder;
    size_t number; /* Of a track or a channel. */
    char *detail;  /* These two may be NULL. */
    char *path;
    Shelf shelf;
} Item;

typedef enum {
    ASK_PRESET,        /* Loads the one that `text` names, */
    ASK_PROFILE,       /* and so does this. */
    ASK_SET_LIST,      /* The same. */
    ASK_ADD_ENTRY,     /* Appends the preset `text` to the set list, or starts one. */
    ASK_DELETE_PRESET, /* These three take an Item's path. */
    ASK_RESTORE_PRESET,
    ASK_RESUME_WORK,
    ASK_NO_SCALE,
    ASK_RECORDING,   /* Starts or stops it. */
    ASK_TAKE,        /* Starts to record an instrument, anew. */
    ASK_FINISH_TAKE, /* Makes a sound of that. */
    ASK_NO_TAKE,
    ASK_DEMO,
    ASK_NO_SONG,
    ASK_TRACKS,   /* Plays those of the last MIDI file that `text` lists, */
    ASK_CHANNELS, /* and so does this. */
    ASK_CANCEL_JOB,
    ASK_CLONE_INSTEAD, /* Takes what was last factored for a note. */
    ASK_QUIT,
} Ask;

/* What the user has typed a text for. */
typedef enum {
    NAMING_PRESET,      /* The one in force, if it is the user's own; */
    NAMING_DESCRIPTION, /* and so is this. */
    NAMING_SET_LIST,    /* Saves a copy. */
    NAMING_PROFILE,     /* Saves the one in force. */
    NAMINGS
} Naming;

/* None of these waits for the audio thread, or keeps a pointer. */
typedef struct {
    void *context;
    void (*send)(void *context, Event event);

    /* The controller, with all that has been sent, for controller_release_copy(). */
    void (*look)(void *context, Controller *copy);

    /* The mean of both channels. */
    void (*recent_output)(void *context, float *samples, size_t frames);

    /* These two report their own failures, with ui_notify(). `paths` end with NULL. */
    void (*ask)(void *context, Ask ask, const char *text);
    void (*open)(void *context, const char *const *paths, Purpose purpose);

    /* Among the user's presets, under the patch's name, which it changes where a file's name must
     * differ. Returns it as saved, for preset_release(), or NULL. */
    const Preset *(*save)(void *context, Patch *patch, bool may_replace, Error *error);

    /* Appends Items, whose texts are then the caller's. `folder` and `purpose` serve
     * LISTING_FOLDER, which fails if the path is not a folder that can be read. */
    bool (*list)(void *context, Listing listing, const char *folder, Purpose purpose, GArray *items,
                 Error *error);

    bool (*name)(void *context, Naming naming, const char *text, bool may_replace, Error *error);
    void (*choose_devices)(void *context, const DeviceChoice *choice);

    /* Leaves out the sound that starts at this time of the take. */
    void (*discard)(void *context, double time_s);

    /* Beside the instrument, in place of any other. NULL stops it. */
    void (*play)(void *context, const Signal *sound);
    void (*order_hand)(void *context, const HandOrder *order);
} Host;

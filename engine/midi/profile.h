/* A controller profile: what a device's channels mean, and what its controls are mapped to. Plain
 * data, for any thread. */
#pragma once

#include <stdint.h>

#include "engine/patch/params.h"

enum {
    MIDI_CHANNELS = 16,
    MIDI_VALUES = 128,
    MIN_STRINGS = 4,
    MAX_MAPPINGS = 128,
    KEYBOARD_BEND_RANGE = 2,
    MPE_BEND_RANGE = 48,
    MAX_BEND_RANGE = 96,
    PROFILE_NAME_SIZE = 256,
    PROFILE_TEXT_SIZE = 512,
};

typedef enum {
    PROFILE_KEYBOARD, /* Every channel is polyphonic. */
    PROFILE_GUITAR,   /* A channel is a string. */
    PROFILE_MPE,      /* A channel is a note. */
} ProfileMode;

typedef enum {
    CONTROL_CC,
    CONTROL_PRESSURE,
    CONTROL_KEY, /* A key switch. It plays no note. */
} ControlKind;

typedef struct {
    ControlKind kind;
    int number; /* Of the CC or the key. */
} Control;

typedef enum {
    ACTION_PARAM,  /* The parameter follows the control, along its taper. */
    ACTION_TOGGLE, /* Each press takes the parameter to the other end of the mapping's range. */
    ACTION_LATCH,  /* A press takes it to the range's end, and there it stays. */
    ACTION_NEXT,   /* In the set list. */
    ACTION_PREVIOUS,
    ACTION_PANIC,
    ACTION_STRUM_DOWN, /* The keys that are held, again. */
    ACTION_STRUM_UP,
} Action;

/* A mapped control loses its General MIDI meaning. */
typedef struct {
    Control control;
    int channel; /* 1 to 16, or 0 for any. */
    Action action;
    ParamId param;
    double from, to; /* The parameter's values at the two ends of the control. */
    bool is_learned; /* Remembered apart from the profile. */
} Mapping;

/* Channels count from 1 here, as they do on the device. */
typedef struct {
    char name[PROFILE_NAME_SIZE];
    char description[PROFILE_TEXT_SIZE];
    ProfileMode mode;

    int base_channel;
    int string_count;
    int open_notes[MAX_STRINGS]; /* The highest first; 0 for standard tuning. */
    int lower_zone, upper_zone;  /* The numbers of member channels, until RPN 6 says otherwise. */
    bool is_low_string_first;
    bool has_string_channels; /* In MPE, the members from `base_channel` on are strings. */

    bool locks_bend_range; /* Against RPN 0 and RPN 6. */
    bool bends_tails;      /* A keyboard's wheel also bends the notes that have been released. */
    double bend_range;     /* In semitones; of a string, or of an MPE zone's members. */
    bool is_bend_range_edited; /* In the window, which can then reset it to: */
    double unedited_bend_range;
    double string_bend_ranges[MAX_STRINGS]; /* The highest first; 0 for `bend_range`. */

    double velocity_curve; /* An exponent: below 1 soft playing is louder, above 1 quieter. */
    int velocity_gate;     /* Notes below this are ghosts, and are dropped. */
    int hammer_velocity;   /* An overlapping note up to this is a hammer-on or pull-off. */

    int ignored_channel;           /* Where the device does its housekeeping; 0 for anywhere. */
    bool ignored_ccs[MIDI_VALUES]; /* With which CCs. */
    bool follows_programs;

    bool is_unmapped[PARAM_COUNT]; /* The player has removed the profile's mapping of it. */
    Mapping mappings[MAX_MAPPINGS];
    size_t mapping_count;
} Profile;

/* The profile `keyboard`, `guitar` or `mpe`, but for its mappings. */
Profile profile_plain(ProfileMode mode);

static inline bool profile_has_strings(const Profile *profile)
{
    return profile->mode == PROFILE_GUITAR ||
           (profile->mode == PROFILE_MPE && profile->has_string_channels);
}

/* False for the CCs that select banks and registered parameters, and for channel modes. */
bool control_can_be_mapped(Control control);

static inline bool controls_are_equal(Control a, Control b)
{
    return a.kind == b.kind && (a.kind == CONTROL_PRESSURE || a.number == b.number);
}

static inline bool action_moves_param(Action action)
{
    return action == ACTION_PARAM || action == ACTION_TOGGLE || action == ACTION_LATCH;
}

/* Whether a CC on `channel`, from 1, is the device's housekeeping. */
bool profile_ignores(const Profile *profile, int channel, int cc);

/* Adds mappings in place of all that were on their controls. False if there is no room. */
bool profile_add_mappings(Profile *profile, const Mapping *mappings, size_t count);

/* The first mapping that moves `param`, or NULL. */
const Mapping *profile_mapping_of(const Profile *profile, ParamId param);

/* MIDI learn: puts `param`, over its whole range, on `control` alone. False if there is no room,
 * or the control cannot be mapped. */
bool profile_learn(Profile *profile, Control control, ParamId param);

/* Removes the mappings that move `param`. */
void profile_forget(Profile *profile, ParamId param);

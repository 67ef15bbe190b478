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
    MAX_SENSITIVITY = 8,
    PROFILE_NAME_SIZE = 256,
    PROFILE_TEXT_SIZE = 512,
    PROFILE_SOURCE_SIZE = 4096,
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
    ACTION_RECORD, /* Starts or stops it, if the host can. */
} Action;

/* What a control is put on: a parameter's id, or target_of_action(). */
typedef size_t TargetId;
enum {
    NO_TARGET = PARAM_COUNT,
    TARGET_COUNT = NO_TARGET + ACTION_RECORD + 1,
};

/* For an action that moves no parameter. */
static inline TargetId target_of_action(Action action)
{
    return (TargetId)NO_TARGET + action;
}

/* How a parameter follows its control's travel. */
typedef enum {
    RESPONSE_LINEAR,
    RESPONSE_SLOW, /* At first. */
    RESPONSE_FAST,
} Response;

/* A mapped control loses its General MIDI meaning. */
typedef struct {
    Control control;
    int channel; /* 1 to 16, or 0 for any. */
    Action action;
    ParamId param;
    double from, to;  /* The parameter's values at the two ends of the control. */
    bool is_learned;  /* Remembered apart from the profile. */
    bool is_relative; /* `from` and `to` count from the preset's own value. */
    bool takes_over;  /* The control does nothing until it has met the value in force. */
    Response response;
} Mapping;

/* Channels count from 1 here, as they do on the device. */
typedef struct {
    char name[PROFILE_NAME_SIZE];
    char description[PROFILE_TEXT_SIZE];
    char source[PROFILE_SOURCE_SIZE]; /* By which its host finds it again. */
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

    double string_sensitivities[MAX_STRINGS]; /* They scale velocity, the highest first. */
    double velocity_curve; /* An exponent: below 1 soft playing is louder, above 1 quieter. */
    int velocity_gate;     /* Notes below this are ghosts, and are dropped. */
    int hammer_velocity;   /* An overlapping note up to this is a hammer-on or pull-off. */

    int ignored_channel;           /* Where the device does its housekeeping; 0 for anywhere. */
    bool ignored_ccs[MIDI_VALUES]; /* With which CCs. */
    bool follows_programs;

    bool is_unmapped[TARGET_COUNT]; /* The player has removed the profile's mapping of it. */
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

static inline TargetId mapping_target(const Mapping *mapping)
{
    return action_moves_param(mapping->action) ? mapping->param : target_of_action(mapping->action);
}

bool mappings_are_equal(const Mapping *a, const Mapping *b);

/* What MIDI learn makes: a parameter's whole range, unless that could be too loud. `value` is the
 * parameter's in force. */
Mapping mapping_for(Control control, TargetId target, double value);

/* Whether a CC on `channel`, from 1, is the device's housekeeping. */
bool profile_ignores(const Profile *profile, int channel, int cc);

/* Adds mappings in place of all that were on their controls. False if there is no room. */
bool profile_add_mappings(Profile *profile, const Mapping *mappings, size_t count);

/* The first mapping of `target`, or NULL. */
const Mapping *profile_mapping_of(const Profile *profile, TargetId target);

/* MIDI learn: its target is then on its control alone. False if there is no room, or the control
 * cannot be mapped. */
bool profile_learn(Profile *profile, Mapping mapping);

/* Removes the mappings of `target`. */
void profile_forget(Profile *profile, TargetId target);

/* Makes one of the profile's own mappings the player's, so that a change of it is remembered. */
void profile_adopt(Profile *profile, size_t index);

/* Removes that one alone. */
void profile_remove(Profile *profile, size_t index);

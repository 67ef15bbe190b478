/* The one parameter table. It drives the window, --set, preset files, MIDI learn and the reference
 * page. The rows are in the params_*.def files; their defaults are what a file that
 * does not name them gets. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

#include "engine/base/error.h"
#include "engine/patch/choices.h"

enum {
    MAX_VOICES = 256,
    MAX_STRINGS = 8,
    MAX_FREE_STRINGS = 16,
    MAX_MODES = 64,
    MAX_NOTCHES = 8,
    MIN_CLASSIC_STAGES = 2,
    MAX_PIPES = 4,
    PARAM_KEY_SIZE = 48,
};

/* The fields of each numbered item, such as body.mode.3.frequency. */
#define FIELD(id, ...) id,
typedef enum {
#include "engine/patch/params_mode.def"
    MODE_FIELDS
} ModeField;
typedef enum {
#include "engine/patch/params_notch.def"
    NOTCH_FIELDS
} NotchField;
typedef enum {
#include "engine/patch/params_pipe.def"
    PIPE_FIELDS
} PipeField;
typedef enum {
#include "engine/patch/params_course.def"
    COURSE_FIELDS
} CourseField;
#undef FIELD

/* A parameter's place in a ParamValues. The numbers may change between builds; keys never do. */
typedef size_t ParamId;
enum {
#define PARAM(id, ...) id,
#include "engine/patch/params_string.def"

#include "engine/patch/params_chain.def"

#include "engine/patch/params_playing.def"
#undef PARAM
    PARAM_SINGLES,
    PARAM_FIRST_MODE = PARAM_SINGLES,
    PARAM_FIRST_MORPH_MODE = PARAM_FIRST_MODE + MAX_MODES * MODE_FIELDS,
    PARAM_FIRST_NOTCH = PARAM_FIRST_MORPH_MODE + MAX_MODES * MODE_FIELDS,
    PARAM_FIRST_PIPE = PARAM_FIRST_NOTCH + MAX_NOTCHES * NOTCH_FIELDS,
    PARAM_FIRST_COURSE = PARAM_FIRST_PIPE + MAX_PIPES * PIPE_FIELDS,
    PARAM_COUNT = PARAM_FIRST_COURSE + MAX_STRINGS * COURSE_FIELDS,
};

typedef struct {
    double at[PARAM_COUNT];
} ParamValues;

typedef enum {
    TAPER_LINEAR,
    TAPER_LOG,   /* The minimum is above 0. */
    TAPER_CUBIC, /* Fine near 0, for a wide range that includes it. */
    TAPER_INTEGER,
    TAPER_CHOICE, /* An index into `choices`. */
} Taper;

typedef struct {
    const char *key; /* For a field, the last part alone. */
    const char *label;
    const char *unit; /* NULL for a plain number. */
    double min, max, initial;
    Taper taper;
    bool in_tables;      /* Baked into the excitation tables: takes effect with new ones. */
    bool in_strings;     /* Part of a string's law, which ringing strings follow. */
    bool in_touch;       /* Part of how the hands rest on ringing strings. */
    bool is_the_players; /* Rather than the instrument's: a change of it outlasts the preset. */
    bool is_technique;   /* Its pedal is held down rather than set, and a panic lifts it. */
    const char *const *choices; /* Ends with NULL. */
    const char *help;
} ParamInfo;

/* A list of numbered items. Keys count them from 1, the code from 0. */
typedef struct {
    const char *prefix;
    ParamId first;
    size_t capacity;
    ParamId count_param; /* Says how many of the items are in use. */
    const ParamInfo *fields;
    size_t field_count;
} ParamList;

typedef enum {
    LIST_MODES,
    LIST_MORPH_MODES,
    LIST_NOTCHES,
    LIST_PIPES,
    LIST_COURSES,
    PARAM_LISTS
} ParamListId;

const ParamInfo *param_info(ParamId id);
const ParamList *param_list(ParamListId list);

/* The list that `id` belongs to, or NULL for a single parameter. */
const ParamList *param_list_of(ParamId id);

static inline ParamId param_of_mode(size_t mode, ModeField field)
{
    return PARAM_FIRST_MODE + mode * MODE_FIELDS + field;
}

static inline ParamId param_of_morph_mode(size_t mode, ModeField field)
{
    return PARAM_FIRST_MORPH_MODE + mode * MODE_FIELDS + field;
}

static inline ParamId param_of_notch(size_t notch, NotchField field)
{
    return PARAM_FIRST_NOTCH + notch * NOTCH_FIELDS + field;
}

static inline ParamId param_of_pipe(size_t pipe, PipeField field)
{
    return PARAM_FIRST_PIPE + pipe * PIPE_FIELDS + field;
}

static inline ParamId param_of_course(size_t course, CourseField field)
{
    return PARAM_FIRST_COURSE + course * COURSE_FIELDS + field;
}

/* tuning.string_1 and so on. */
ParamId param_of_string_tuning(size_t string);

bool param_has_unit(const ParamInfo *info, const char *unit);

/* Whether it is a gain in the sound's path, so that more of it is louder. */
bool param_is_level(ParamId id);

void params_reset(ParamValues *values);

/* These three are safe on the audio thread. A position runs from 0 to 1, along the taper. */
double param_constrain(ParamId id, double value);
double param_to_position(ParamId id, double value);
double param_from_position(ParamId id, double position);

/* Writes the whole key into `key`, and returns it. */
const char *param_key(ParamId id, char key[PARAM_KEY_SIZE]);

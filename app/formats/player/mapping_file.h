/* Mappings as they are written: in a profile, on the command line, and in the files that remember
 * what was learned. */
#pragma once

#include "app/formats/common/json_file.h"
#include "engine/midi/profile.h"

enum {
    PROFILE_FORMAT = 1, /* Of profiles and of learned mappings. */
    MAX_PROFILE_BYTES = 1 << 20,
    CONTROL_NAME_SIZE = 16,
};

/* Writes "cc11", "pressure" or "key24" into `name`, and returns it. */
const char *control_name(Control control, char name[CONTROL_NAME_SIZE]);

/* A MIDI note number, or a name such as "E2" or "F#3", where C4 is 60. */
bool note_parse(const char *text, int *note);

/* Adds a JSON array of mappings. */
bool mappings_read(JsonNode array, bool are_learned, Profile *profile, Error *error);

json_t *mapping_describe(const Mapping *mapping);

/* Adds each "CONTROL=KEY", "CONTROL=KEY:FROM:TO" or "CONTROL=ACTION". */
bool mappings_assign(Profile *profile, const char *const *texts, size_t count, Error *error);

/* A parameter's key, or an action's name. */
bool target_read(JsonNode node, TargetId *target, Error *error);
const char *target_name(TargetId target, char name[PARAM_KEY_SIZE]);

/* A preset's parameters: its "parameters" section, and a section for each list, such as
 * "body.mode". Only what differs from `init` is written. */
#pragma once

#include "app/formats/common/json_file.h"
#include "engine/patch/patch.h"

/* One value: a number, true or false, or anything that --set takes, in quotes. A missing node
 * leaves `value` alone. */
bool node_param(JsonNode node, ParamId id, double *value, Error *error);

/* A number, or a choice's name. */
json_t *json_from_param(ParamId id, double value);

bool preset_values_read(JsonNode root, ParamValues *values, Error *error);
void preset_values_write(const ParamValues *values, json_t *root);

/* Patch.made_with, as far as it is not the patch's own values, which must have been read. The
 * writer gives NULL if there is nothing to say. */
bool preset_made_with_read(JsonNode node, Patch *patch, Error *error);
json_t *preset_made_with_write(const Patch *patch);

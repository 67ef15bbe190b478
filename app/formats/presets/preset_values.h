/* A preset's parameters: its "parameters" section, and a section for each list, such as
 * "body.mode". Only what differs from `init` is written. */
#pragma once

#include "app/formats/common/json_file.h"
#include "engine/patch/params.h"

/* One value: a number, true or false, or anything that --set takes, in quotes. A missing node
 * leaves `value` alone. */
bool node_param(JsonNode node, ParamId id, double *value, Error *error);

/* A number, or a choice's name. */
json_t *json_from_param(ParamId id, double value);

bool preset_values_read(JsonNode root, ParamValues *values, Error *error);
void preset_values_write(const ParamValues *values, json_t *root);

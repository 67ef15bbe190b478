/* A preset's "tone" section; docs/design.md describes it. */
#pragma once

#include "app/formats/common/json_file.h"
#include "engine/patch/tone_filter.h"

/* A missing node is no filter. */
bool preset_tone_read(JsonNode node, ToneFilter *filter, Error *error);

/* NULL if the filter is empty. */
json_t *preset_tone_write(const ToneFilter *filter);

/* A preset's "table" and "morph_table" sections. */
#pragma once

#include "app/formats/common/json_file.h"
#include "engine/patch/body_table.h"

/* A missing node leaves `table` alone. Its samples are the caller's to free, even on failure. */
bool preset_table_read(JsonNode node, BodyTable *table, Error *error);

/* NULL for an empty table. */
json_t *preset_table_write(const BodyTable *table);

/* The "notes" section of a preset; docs/cloning.md describes it. */
#pragma once

#include "app/formats/common/json_file.h"
#include "engine/patch/fitted_notes.h"

/* Fills `notes`, which must be empty, and must be freed after a failure too. Accepts a missing
 * node. */
bool preset_notes_read(JsonNode node, FittedNotes *notes, Error *error);

/* NULL if there are no notes. */
json_t *preset_notes_write(const FittedNotes *notes);

/* Sound embedded in a preset: {"rate": Hz, "samples": base64 of little-endian 32-bit floats}. */
#pragma once

#include "app/formats/common/json_file.h"
#include "engine/base/signal.h"

/* A missing node leaves `signal` alone. Its samples are the caller's to free, even on failure. */
bool preset_signal_read(JsonNode node, Signal *signal, Error *error);

/* NULL for the empty signal. */
json_t *preset_signal_write(const Signal *signal);

/* An analog system, from a JSON file or from the command line; docs/design.md describes both. */
#pragma once

#include <stdint.h>

#include "app/formats/common/catalog.h"
#include "engine/fitting/filters/state_space.h"

typedef struct {
    ZeroPole system;
    StateSpace states; /* As the file gave it. Otherwise its order is 0. */
} AnalogModel;

/* The shipped examples, and the user's own. */
extern const CatalogKind MODEL_CATALOG;

/* Errors name the line and the key. */
bool model_parse(const uint8_t *bytes, size_t size, AnalogModel *model, Error *error);

/* The same, and errors name the file. */
bool model_file_read(const char *path, AnalogModel *model, Error *error);

/* From lists such as "1, 2e3, 4e7", the highest power of s first. */
bool model_of_coefficients(const char *numerator, const char *denominator, AnalogModel *model,
                           Error *error);

/* From lists such as "-300, -50+4000j", which may be NULL. A conjugate may be left out. */
bool model_of_roots(const char *zeros, const char *poles, double gain, AnalogModel *model,
                    Error *error);

/* Writes JSON that is pleasant to read and to compare: keys in the order of insertion, the shortest
 * exact numbers, and each row of a table on one line. Round with number_round() for fewer digits.
 */
#pragma once

#include <jansson.h>

#include "engine/base/error.h"

/* To free(). It ends with a newline. */
char *json_format(json_t *value);

/* Atomically. Releases `value`. */
bool json_save(json_t *value, const char *path, Error *error);

/* Unlike json_real() and json_string(), these never fail: a number that is not finite becomes null,
 * and bytes that are not UTF-8, as in a file's name, are replaced. */
json_t *json_from_number(double value);
json_t *json_from_text(const char *text);
json_t *json_from_numbers(const double *values, size_t count);

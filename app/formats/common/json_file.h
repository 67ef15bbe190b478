/* JSON that people edit. Every error names the line and the key, for a wrong value as for wrong
 * syntax; the caller adds the file's name with error_prefix(). Comments and trailing commas are
 * let pass, a repeated key is not. */
#pragma once

#include <jansson.h>
#include <stdint.h>

#include "engine/base/error.h"

enum {
    MAX_JSON_DEPTH = 32
};

typedef struct JsonDocument JsonDocument;

/* A value and its place. It lives as long as its document. */
typedef struct {
    const JsonDocument *document;
    json_t *value; /* NULL for a member that the file does not have. */
    json_t *parent;
    const char *key; /* NULL for an array's item and for the root. */
    size_t index;
} JsonNode;

/* Takes a file's bytes, in any encoding that text_decode() reads. NULL on failure. */
JsonDocument *json_document_parse(const uint8_t *bytes, size_t size, Error *error);
void json_document_free(JsonDocument *document);
JsonNode json_document_root(const JsonDocument *document);

/* Checks that the root is an object, and that its "format", which is 1 if left out, is not above
 * `newest`. Call it first, so that a newer file is refused as such. `kind` is, say, "preset". */
bool node_check_format(JsonNode root, const char *kind, int newest, Error *error);

/* Fails, naming the file, if `path` holds a "format" above `newest`: saving over it would lose what
 * this version can't read. */
bool json_check_replaceable(const char *path, int newest, Error *error);

/* Both give a missing node if there is no such value. `key` must outlive the result. */
JsonNode node_member(JsonNode object, const char *key);
JsonNode node_item(JsonNode array, size_t index);

/* Sets the error to "line 12, modes[3].pan: " and the message, and returns false. Items count
 * from 1 there, as in parameters' keys. */
bool node_fail(JsonNode node, Error *error, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/* Fails if the node is missing. */
bool node_require(JsonNode node, Error *error);

/* For a missing node, all of these succeed and leave their result alone. */

/* An object with no key but `keys`, which end with NULL. NULL allows any. */
bool node_object(JsonNode node, const char *const *keys, Error *error);
/* An array. Its length is json_array_size(node.value), which is 0 for a missing one. */
bool node_array(JsonNode node, size_t max_count, Error *error);
/* A number, also one in quotes. */
bool node_number(JsonNode node, double min, double max, double *value, Error *error);
bool node_integer(JsonNode node, int min, int max, int *value, Error *error);
bool node_bool(JsonNode node, bool *value, Error *error);
bool node_text(JsonNode node, char *text, size_t size, Error *error);
bool node_choice(JsonNode node, const char *const *choices, int *index, Error *error);

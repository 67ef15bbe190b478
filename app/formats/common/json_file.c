#include "app/formats/common/json_file.h"

#include <glib.h>
#include <math.h>
#include <stdarg.h>

#include "app/formats/common/text_file.h"
#include "engine/base/text.h"

enum {
    /* Keeps a file of nothing but brackets and commas from taking gigabytes as a tree. */
    MAX_JSON_VALUES = 1000000,
    MAX_JSON_BYTES = 64 * MEBIBYTE,
    WORDS_SIZE = 512,
};

struct JsonDocument {
    char *text; /* Plain JSON, line for line as in the file. */
    json_t *root;
};

static const char BLANKS[] = " \t\n";

static int line_of(const char *text, const char *place)
{
    int line = 1;
    for (; text < place; text++) {
        line += *text == '\n';
    }
    return line;
}

/* With its quotes. */
static size_t string_length(const char *quote)
{
    size_t length = 1;
    while (quote[length] && quote[length] != '"') {
        length += quote[length] == '\\' && quote[length + 1] ? 2 : 1;
    }
    return length + (quote[length] == '"');
}

/* Of the comment or the no-break space that `text` starts with, or 0. */
static size_t ignorable_length(const char *text)
{
    if (text[0] == '/' && text[1] == '*') {
        const char *end = strstr(text + 2, "*/");
        return end ? (size_t)(end - text) + 2 : strlen(text);
    }
    if (text[0] == '#' || (text[0] == '/' && text[1] == '/')) {
        return strcspn(text, "\n");
    }
    return strncmp(text, "\u00a0", strlen("\u00a0")) == 0 ? strlen("\u00a0") : 0;
}

/* Blanks out what people write but JSON lacks, and checks the limits before a tree is built. */
static bool make_plain(char *text, Error *error)
{
    int depth = 0;
    size_t values = 0;
    char *last = NULL; /* The last token's start. */
    for (char *at = text + strspn(text, BLANKS); *at; at += strspn(at, BLANKS)) {
        size_t ignorable = ignorable_length(at);
        if (ignorable > 0) {
            for (; ignorable > 0; ignorable--, at++) {
                *at = *at == '\n' ? '\n' : ' ';
            }
            continue;
        }
        const bool opens = *at == '{' || *at == '[';
        const bool closes = *at == '}' || *at == ']';
        if (closes && last && *last == ',') {
            *last = ' ';
        }
        depth += opens - closes;
        values += opens || *at == ',';
        if (depth > MAX_JSON_DEPTH) {
            return error_set(error, "line %d: brackets are nested more than %d deep",
                             line_of(text, at), MAX_JSON_DEPTH);
        }
        if (values > MAX_JSON_VALUES) {
            return error_set(error, "it holds more than %d values", MAX_JSON_VALUES);
        }
        last = at;
        at += *at == '"' ? string_length(at) : 1;
    }
    return last || error_set(error, "it is empty");
}

/* Jansson's message, with the key that it follows and a hint for the common slips. */
static void explain_syntax(const char *text, const json_error_t *fault, Error *error)
{
    const char *end = text + strnlen(text, (size_t)MAX(fault->position, 0));
    const char *key = NULL;
    const char *hint = "";
    for (const char *at = text; at < end; at += *at == '"' ? string_length(at) : 1) {
        const char *after = *at == '"' ? at + string_length(at) : NULL;
        if (after && after[strspn(after, BLANKS)] == ':') {
            key = at;
            hint = "";
        } else if (g_ascii_isdigit(at[0]) && at[1] == ',' && g_ascii_isdigit(at[2])) {
            hint = "; write a decimal point, not a comma";
        } else if (*at == '\'' || strncmp(at, "\u201c", strlen("\u201c")) == 0) {
            hint = "; use straight double quotes";
        }
    }
    if (g_str_has_prefix(fault->text, "invalid escape")) {
        hint = "; double each backslash, and save the file as UTF-8";
    }
    if (!key) {
        error_set(error, "line %d: not valid JSON: %s%s", fault->line, fault->text, hint);
        return;
    }
    error_set(error, "line %d, near the key %.*s: not valid JSON: %s%s", fault->line,
              (int)MIN(string_length(key), 100), key, fault->text, hint);
}

JsonDocument *json_document_parse(const uint8_t *bytes, size_t size, Error *error)
{
    g_autofree char *text = text_decode(bytes, size, error);
    if (!text || !make_plain(text, error)) {
        return NULL;
    }
    json_error_t fault;
    json_t *root = json_loads(text, JSON_REJECT_DUPLICATES | JSON_DECODE_INT_AS_REAL, &fault);
    if (!root) {
        explain_syntax(text, &fault, error);
        return NULL;
    }
    JsonDocument *document = g_new(JsonDocument, 1);
    *document = (JsonDocument){g_steal_pointer(&text), root};
    return document;
}

void json_document_free(JsonDocument *document)
{
    if (document) {
        json_decref(document->root);
        g_free(document->text);
        g_free(document);
    }
}

JsonNode json_document_root(const JsonDocument *document)
{
    return (JsonNode){.document = document, .value = document->root};
}

JsonNode node_member(JsonNode object, const char *key)
{
    return (JsonNode){object.document, json_object_get(object.value, key), object.value, key, 0};
}

JsonNode node_item(JsonNode array, size_t index)
{
    return (JsonNode){array.document, json_array_get(array.value, index), array.value, NULL, index};
}

/* Jansson keeps no line numbers, but it keeps the order. So a node is found by walking the tree and
 * the text side by side. */
typedef struct {
    JsonNode wanted;
    const char *at; /* In the text. */
    GString *path;
} Search;

/* Moves to the next key, value or closing bracket. */
static void skip_separators(Search *search)
{
    search->at += strspn(search->at, " \t\n,:");
}

static bool search_value(Search *search, json_t *value);

static bool search_child(Search *search, json_t *parent, const char *key, size_t index)
{
    const JsonNode *wanted = &search->wanted;
    const size_t path_length = search->path->len;
    if (key) {
        g_string_append_printf(search->path, "%s%.100s", path_length > 0 ? "." : "", key);
    } else {
        g_string_append_printf(search->path, "[%zu]", index + 1);
    }
    skip_separators(search);
    if (parent == wanted->parent &&
        (key ? g_strcmp0(key, wanted->key) == 0 : index == wanted->index)) {
        return true;
    }
    search->at += key ? string_length(search->at) : 0;
    if (search_value(search, key ? json_object_get(parent, key) : json_array_get(parent, index))) {
        return true;
    }
    g_string_truncate(search->path, path_length);
    return false;
}

/* Stops at the wanted node, or at its parent if it is missing. Else it moves past `value`. */
static bool search_value(Search *search, json_t *value)
{
    skip_separators(search);
    if (!search->wanted.parent || (value == search->wanted.parent && !search->wanted.value)) {
        return true;
    }
    if (!json_is_object(value) && !json_is_array(value)) {
        search->at +=
            *search->at == '"' ? string_length(search->at) : strcspn(search->at, " \t\n,]}");
        return false;
    }
    search->at++;
    for (void *member = json_object_iter(value); member;
         member = json_object_iter_next(value, member)) {
        if (search_child(search, value, json_object_iter_key(member), 0)) {
            return true;
        }
    }
    for (size_t i = 0; i < json_array_size(value); i++) {
        if (search_child(search, value, NULL, i)) {
            return true;
        }
    }
    skip_separators(search);
    search->at++;
    return false;
}

bool node_fail(JsonNode node, Error *error, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *message = g_strdup_vprintf(format, arguments);
    va_end(arguments);

    g_autoptr(GString) path = g_string_new(NULL);
    Search search = {node, node.document->text, path};
    search_value(&search, node.document->root);
    if (!node.value && node.key) {
        g_string_append_printf(path, "%s%s", path->len > 0 ? "." : "", node.key);
    }
    return error_set(error, "line %d%s%s: %s", line_of(node.document->text, search.at),
                     path->len > 0 ? ", " : "", path->str, message);
}

bool node_require(JsonNode node, Error *error)
{
    return node.value || node_fail(node, error, "it is missing");
}

bool node_check_format(JsonNode root, const char *kind, int newest, Error *error)
{
    if (!json_is_object(root.value)) {
        return node_fail(root, error, "this is not a %s, which starts with {", kind);
    }
    const JsonNode node = node_member(root, "format");
    double format = 1;
    if (node_number(node, -HUGE_VAL, HUGE_VAL, &format, error) && format > newest) {
        return node_fail(node, error,
                         "this %s has format %g, from a newer version of Soundhole; this version "
                         "reads up to format %d",
                         kind, format, newest);
    }
    return node_integer(node, 1, newest, &(int){1}, error);
}

bool json_check_replaceable(const char *path, int newest, Error *error)
{
    Error unreadable;
    size_t size = 0;
    g_autofree uint8_t *bytes = file_read(path, MAX_JSON_BYTES, &size, &unreadable);
    JsonDocument *document = bytes ? json_document_parse(bytes, size, &unreadable) : NULL;
    double format = 1;
    if (document) {
        node_number(node_member(json_document_root(document), "format"), 1, HUGE_VAL, &format,
                    &unreadable);
    }
    json_document_free(document);
    return format <= newest ||
           error_set(error,
                     "%s: it has format %g, from a newer version of Soundhole, and was left "
                     "untouched",
                     path, format);
}

bool node_object(JsonNode node, const char *const *keys, Error *error)
{
    if (node.value && !json_is_object(node.value)) {
        return node_fail(node, error, "it must be an object, in { }");
    }
    for (void *member = json_object_iter(node.value); member && keys;
         member = json_object_iter_next(node.value, member)) {
        const char *key = json_object_iter_key(member);
        if (!g_strv_contains(keys, key)) {
            return node_fail(node_member(node, key), error,
                             "there is no such key; the nearest is \"%s\"",
                             word_nearest(key, keys));
        }
    }
    return true;
}

bool node_array(JsonNode node, size_t max_count, Error *error)
{
    if (node.value && !json_is_array(node.value)) {
        return node_fail(node, error, "it must be a list, in [ ]");
    }
    return json_array_size(node.value) <= max_count ||
           node_fail(node, error, "it has %zu items; the limit is %zu", json_array_size(node.value),
                     max_count);
}

/* NaN if it is none. */
static double number_of(json_t *value)
{
    double number = json_is_number(value) ? json_number_value(value) : (double)NAN;
    if (json_is_string(value)) {
        number_parse(json_string_value(value), &number);
    }
    return number;
}

bool node_number(JsonNode node, double min, double max, double *value, Error *error)
{
    const double number = number_of(node.value);
    if (number >= min && number <= max) {
        *value = number;
        return true;
    }
    char low[NUMBER_TEXT_SIZE];
    char high[NUMBER_TEXT_SIZE];
    return !node.value || node_fail(node, error, "it must be a number from %s to %s",
                                    number_format(min, low), number_format(max, high));
}

bool node_integer(JsonNode node, int min, int max, int *value, Error *error)
{
    const double number = number_of(node.value);
    if (number >= min && number <= max && number == round(number)) {
        *value = (int)number;
        return true;
    }
    return !node.value ||
           node_fail(node, error, "it must be a whole number from %d to %d", min, max);
}

bool node_bool(JsonNode node, bool *value, Error *error)
{
    if (json_is_boolean(node.value)) {
        *value = json_is_true(node.value);
        return true;
    }
    return !node.value || node_fail(node, error, "it must be true or false");
}

bool node_text(JsonNode node, char *text, size_t size, Error *error)
{
    if (!json_is_string(node.value)) {
        return !node.value || node_fail(node, error, "it must be text, in quotes");
    }
    if (json_string_length(node.value) >= size) {
        return node_fail(node, error, "it is longer than the limit of %zu bytes", size - 1);
    }
    g_strlcpy(text, json_string_value(node.value), size);
    return true;
}

bool node_choice(JsonNode node, const char *const *choices, int *index, Error *error)
{
    const char *word = json_string_value(node.value);
    if (word && word_find(word, choices) >= 0) {
        *index = word_find(word, choices);
        return true;
    }
    char words[WORDS_SIZE];
    return !node.value ||
           node_fail(node, error, "it must be %s", words_join(choices, words, sizeof words));
}

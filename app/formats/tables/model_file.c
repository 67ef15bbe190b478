#include "app/formats/tables/model_file.h"

#include <float.h>
#include <glib.h>
#include <string.h>

#include "app/formats/common/json_file.h"
#include "app/formats/common/text_file.h"
#include "engine/base/text.h"
#include "engine/fitting/filters/pickup.h"

enum {
    MODEL_FORMAT = 1,
    MOST_NUMBERS = MAX_ANALOG_ORDER + 1
};

const CatalogKind MODEL_CATALOG = {"model", "examples", FOLDER_DATA};

typedef struct {
    double complex at[MOST_NUMBERS];
    size_t count;
} Numbers;

static bool system_of_coefficients(const Numbers *top, const Numbers *bottom, ZeroPole *system,
                                   Error *error)
{
    double b[MOST_NUMBERS] = {0}, a[MOST_NUMBERS] = {0};
    for (size_t i = 0; i < MOST_NUMBERS; i++) {
        if (cimag(top->at[i]) != 0 || cimag(bottom->at[i]) != 0) {
            return error_set(error, "the coefficients must be real");
        }
        b[i] = creal(top->at[i]);
        a[i] = creal(bottom->at[i]);
    }
    if (top->count == 0 || bottom->count == 0 ||
        !zero_pole_from_coefficients(b, top->count - 1, a, bottom->count - 1, system)) {
        return error_set(error, "the numerator and the denominator each need a coefficient other "
                                "than 0, and of a size that can be reckoned with");
    }
    return true;
}

static bool add_roots(Numbers listed, Roots *roots, Error *error)
{
    for (size_t i = 0; i < listed.count; i++) {
        const double complex root = listed.at[i];
        roots_add(roots, root);
        for (size_t later = i + 1; cimag(root) != 0 && later < listed.count; later++) {
            if (cabs(listed.at[later] - conj(root)) <= 1e-6 * cabs(root)) {
                listed.at[later] = listed.at[--listed.count];
                break;
            }
        }
    }
    return roots->count <= MAX_ANALOG_ORDER ||
           error_set(error, "the order is %zu, and the limit is %d", roots->count,
                     MAX_ANALOG_ORDER);
}

static bool system_of_roots(const Numbers *zeros, const Numbers *poles, double gain,
                            ZeroPole *system, Error *error)
{
    *system = (ZeroPole){.gain = gain};
    return add_roots(*zeros, &system->zeros, error) && add_roots(*poles, &system->poles, error) &&
           (gain != 0 || error_set(error, "the gain must not be 0"));
}

/* 3, 4j or 3-4j, also with an i. */
static bool parse_complex(const char *text, double complex *value)
{
    double first = 0, second = 0;
    const char *rest = number_scan(text, &first);
    const bool has_two_parts = rest && (*rest == '+' || *rest == '-');
    if (has_two_parts) {
        rest = number_scan(rest, &second);
    }
    const bool is_imaginary = rest && (strcmp(rest, "j") == 0 || strcmp(rest, "i") == 0);
    *value = has_two_parts ? first + J * second : is_imaginary ? J * first : first;
    return is_imaginary || (rest && !*rest && !has_two_parts);
}

static bool parse_list(const char *text, const char *name, Numbers *numbers, Error *error)
{
    *numbers = (Numbers){0};
    g_auto(GStrv) items = g_strsplit_set(text ? text : "", ",; \t[]()", -1);
    if (text && strstr(text, ",,")) {
        return error_set(error, "%s: a number is missing between two commas", name);
    }
    for (char **item = items; *item; item++) {
        if (!**item) {
            continue;
        }
        if (numbers->count == MOST_NUMBERS) {
            return error_set(error, "%s: the order is above the limit of %d", name,
                             MAX_ANALOG_ORDER);
        }
        if (!parse_complex(*item, &numbers->at[numbers->count++])) {
            return error_set(error, "%s: \"%.40s\" is not a number", name, *item);
        }
    }
    return true;
}

bool model_of_coefficients(const char *numerator, const char *denominator, AnalogModel *model,
                           Error *error)
{
    Numbers top, bottom;
    *model = (AnalogModel){0};
    return parse_list(numerator, "the numerator", &top, error) &&
           parse_list(denominator, "the denominator", &bottom, error) &&
           system_of_coefficients(&top, &bottom, &model->system, error);
}

bool model_of_roots(const char *zeros, const char *poles, double gain, AnalogModel *model,
                    Error *error)
{
    Numbers top, bottom;
    *model = (AnalogModel){0};
    return parse_list(zeros, "the zeros", &top, error) &&
           parse_list(poles, "the poles", &bottom, error) &&
           system_of_roots(&top, &bottom, gain, &model->system, error);
}

static bool read_real(JsonNode node, double *value, Error *error)
{
    return node_number(node, -DBL_MAX, DBL_MAX, value, error);
}

/* Exactly `count` numbers. Each may be in brackets of its own, as in a column. */
static bool read_vector(JsonNode node, size_t count, double *values, Error *error)
{
    if (!node_require(node, error) || !node_array(node, MOST_NUMBERS, error)) {
        return false;
    }
    if (json_array_size(node.value) == 1 && json_is_array(json_array_get(node.value, 0))) {
        node = node_item(node, 0);
    }
    if (json_array_size(node.value) != count) {
        return node_fail(node, error, "it must have %zu numbers", count);
    }
    for (size_t i = 0; i < count; i++) {
        const JsonNode item = node_item(node, i);
        if (!read_real(json_array_size(item.value) == 1 ? node_item(item, 0) : item, &values[i],
                       error)) {
            return false;
        }
    }
    return true;
}

/* Each is a number, or [real, imaginary]. */
static bool read_numbers(JsonNode node, Numbers *numbers, Error *error)
{
    *numbers = (Numbers){0};
    bool read = node_array(node, MOST_NUMBERS, error);
    for (; read && numbers->count < json_array_size(node.value); numbers->count++) {
        const JsonNode item = node_item(node, numbers->count);
        double parts[2] = {0};
        read = json_is_array(item.value) ? read_vector(item, 2, parts, error)
                                         : read_real(item, parts, error);
        numbers->at[numbers->count] = parts[0] + J * parts[1];
    }
    return read;
}

/* Puts the node's place before an error that has none. */
static bool place_error(JsonNode node, Error *error)
{
    const Error cause = *error;
    return node_fail(node, error, "%s", cause.message);
}

static bool read_coefficients(JsonNode node, AnalogModel *model, Error *error)
{
    Numbers top, bottom;
    return node_object(node, (const char *const[]){"num", "den", NULL}, error) &&
           read_numbers(node_member(node, "num"), &top, error) &&
           read_numbers(node_member(node, "den"), &bottom, error) &&
           (system_of_coefficients(&top, &bottom, &model->system, error) ||
            place_error(node, error));
}

static bool read_roots(JsonNode node, AnalogModel *model, Error *error)
{
    Numbers zeros, poles;
    double gain = 1;
    return node_object(node, (const char *const[]){"zeros", "poles", "gain", NULL}, error) &&
           read_numbers(node_member(node, "zeros"), &zeros, error) &&
           read_numbers(node_member(node, "poles"), &poles, error) &&
           read_real(node_member(node, "gain"), &gain, error) &&
           (system_of_roots(&zeros, &poles, gain, &model->system, error) ||
            place_error(node, error));
}

static bool read_states(JsonNode node, AnalogModel *model, Error *error)
{
    StateSpace *states = &model->states;
    const JsonNode a = node_member(node, "a"), d = node_member(node, "d");
    bool read = node_object(node, (const char *const[]){"a", "b", "c", "d", NULL}, error) &&
                node_require(a, error) && node_array(a, MAX_ANALOG_ORDER, error);
    states->order = read ? json_array_size(a.value) : 0;
    for (size_t row = 0; read && row < states->order; row++) {
        read = read_vector(node_item(a, row), states->order, states->a[row], error);
    }
    return read && read_vector(node_member(node, "b"), states->order, states->b, error) &&
           read_vector(node_member(node, "c"), states->order, states->c, error) &&
           (json_is_array(d.value) ? read_vector(d, 1, &states->d, error)
                                   : read_real(d, &states->d, error)) &&
           (state_space_roots(states, &model->system) ||
            node_fail(node, error,
                      "its input does not reach its output, or its numbers are too large"));
}

static bool read_pickup(JsonNode node, AnalogModel *model, Error *error)
{
    enum {
        COIL_H,
        COIL_KOHM,
        COIL_PF,
        CABLE_PF,
        TONE_KOHM,
        TONE_NF,
        VOLUME_KOHM,
        AMPLIFIER_KOHM,
        PARTS
    };
    static const char *const KEYS[PARTS + 1] = {"coil_henry",  "coil_kohm",     "coil_pf",
                                                "cable_pf",    "tone_kohm",     "tone_nf",
                                                "volume_kohm", "amplifier_kohm"};
    double parts[PARTS];
    bool read = node_object(node, KEYS, error);
    for (int part = 0; read && part < PARTS; part++) {
        const JsonNode member = node_member(node, KEYS[part]);
        read = node_require(member, error) &&
               node_number(member, part >= VOLUME_KOHM ? 1 : 0, 1e6, &parts[part], error);
    }
    if (!read) {
        return false;
    }
    const Pickup pickup = {.coil_henries = parts[COIL_H],
                           .coil_ohms = 1e3 * parts[COIL_KOHM],
                           .farads = 1e-12 * (parts[COIL_PF] + parts[CABLE_PF]),
                           .load_ohms = 1e3 / (1 / parts[VOLUME_KOHM] + 1 / parts[AMPLIFIER_KOHM]),
                           .tone_ohms = 1e3 * parts[TONE_KOHM],
                           .tone_farads = 1e-9 * parts[TONE_NF]};
    return pickup_system(&pickup, &model->system) || node_fail(node, error, "a part is too small");
}

static bool read_model(JsonNode root, AnalogModel *model, Error *error)
{
    static bool (*const READERS[])(JsonNode, AnalogModel *, Error *) = {
        read_coefficients, read_roots, read_states, read_pickup};
    static const char *const KEYS[] = {"coefficients", "roots",       "state_space", "pickup",
                                       "format",       "description", NULL};
    if (!node_check_format(root, "model", MODEL_FORMAT, error) || !node_object(root, KEYS, error)) {
        return false;
    }
    size_t forms = 0, form = 0;
    for (size_t i = 0; i < G_N_ELEMENTS(READERS); i++) {
        if (node_member(root, KEYS[i]).value) {
            forms++;
            form = i;
        }
    }
    if (forms != 1) {
        return node_fail(root, error,
                         "a model has exactly one of coefficients, roots, state_space and pickup");
    }
    return READERS[form](node_member(root, KEYS[form]), model, error);
}

bool model_parse(const uint8_t *bytes, size_t size, AnalogModel *model, Error *error)
{
    *model = (AnalogModel){0};
    JsonDocument *document = json_document_parse(bytes, size, error);
    if (!document) {
        return false;
    }
    const bool read = read_model(json_document_root(document), model, error);
    json_document_free(document);
    return read;
}

bool model_file_read(const char *path, AnalogModel *model, Error *error)
{
    size_t size = 0;
    g_autofree uint8_t *bytes = file_read(path, MEBIBYTE, &size, error);
    return bytes && (model_parse(bytes, size, model, error) || error_prefix(error, "%s", path));
}

#include "app/formats/player/profile_file.h"

#include <glib.h>

#include "app/formats/common/json_writer.h"
#include "app/formats/common/text_file.h"
#include "engine/base/text.h"
#include "engine/performer/retuning.h"

const CatalogKind PROFILE_CATALOG = {"controller", "controllers", FOLDER_CONFIG};
const char *const PROFILE_MODE_NAMES[] = {
    [PROFILE_KEYBOARD] = "keyboard", [PROFILE_GUITAR] = "guitar", [PROFILE_MPE] = "mpe", NULL};

enum {
    MAX_ANCESTORS = 8,
    WORD_SIZE = 64,
};

typedef enum {
    SETTING_NUMBER,
    SETTING_INTEGER,
    SETTING_SWITCH,
    SETTING_ORDER,
    SETTING_BEND_RANGES, /* From here on they are lists. */
    SETTING_SENSITIVITIES,
    SETTING_OPEN_NOTES,
    SETTING_CCS,
} SettingKind;

typedef struct {
    const char *key;
    SettingKind kind;
    size_t offset;
    double min, max;
} Setting;

#define AT(member) .offset = offsetof(Profile, member)

/* In the order in which they are read. */
static const Setting settings[] = {
    {"bend_range", SETTING_NUMBER, AT(bend_range), 0, MAX_BEND_RANGE},
    {"string_bend_ranges", SETTING_BEND_RANGES, AT(string_bend_ranges)},
    {"lock_bend_range", SETTING_SWITCH, AT(locks_bend_range)},
    {"bend_tails", SETTING_SWITCH, AT(bends_tails)},
    {"base_channel", SETTING_INTEGER, AT(base_channel), 1, MIDI_CHANNELS},
    {"open_notes", SETTING_OPEN_NOTES, AT(open_notes)},
    {"strings", SETTING_INTEGER, AT(string_count), MIN_STRINGS, MAX_STRINGS},
    {"string_order", SETTING_ORDER, AT(is_low_string_first)},
    {"hammer_velocity", SETTING_INTEGER, AT(hammer_velocity), 0, MIDI_VALUES - 1},
    {"lower_zone", SETTING_INTEGER, AT(lower_zone), 0, MIDI_CHANNELS - 1},
    {"upper_zone", SETTING_INTEGER, AT(upper_zone), 0, MIDI_CHANNELS - 1},
    {"string_channels", SETTING_SWITCH, AT(has_string_channels)},
    {"string_sensitivities", SETTING_SENSITIVITIES, AT(string_sensitivities)},
    {"velocity_curve", SETTING_NUMBER, AT(velocity_curve), 0.1, 10},
    {"gate", SETTING_INTEGER, AT(velocity_gate), 0, MIDI_VALUES - 1},
    {"program_change", SETTING_SWITCH, AT(follows_programs)},
    {"ignored_ccs", SETTING_CCS, AT(ignored_ccs)},
    {"ignored_channel", SETTING_INTEGER, AT(ignored_channel), 0, MIDI_CHANNELS},
};

static const char *const orders[] = {"high-first", "low-first", NULL};

static bool read_order(JsonNode node, bool *is_low_first, Error *error)
{
    int order = 0;
    const bool is_read = node_choice(node, orders, &order, error);
    *is_low_first = order == 1;
    return is_read;
}

/* Strings that the list leaves out get `usual`. */
static bool read_each_string(JsonNode list, double max, double usual, double *values, Error *error)
{
    bool is_read = node_array(list, MAX_STRINGS, error);
    for (size_t string = 0; is_read && string < MAX_STRINGS; string++) {
        values[string] = usual;
        is_read = node_number(node_item(list, string), 0, max, &values[string], error);
    }
    return is_read;
}

static bool read_note(JsonNode node, int *note, Error *error)
{
    if (!json_is_string(node.value)) {
        return node_integer(node, 1, MIDI_VALUES - 1, note, error);
    }
    return (note_parse(json_string_value(node.value), note) && *note > 0) ||
           node_fail(node, error, "it must be a note such as \"E2\", or its number from 1 to 127");
}

static bool read_open_notes(JsonNode list, Profile *profile, Error *error)
{
    if (!node_array(list, MAX_STRINGS, error)) {
        return false;
    }
    const size_t count = json_array_size(list.value);
    if (count < MIN_STRINGS) {
        return node_fail(list, error, "it needs a note for each of %d to %d strings", MIN_STRINGS,
                         MAX_STRINGS);
    }
    int notes[MAX_STRINGS] = {0};
    bool rises = true; /* As guitarists spell a tuning. */
    for (size_t string = 0; string < count; string++) {
        if (!read_note(node_item(list, string), &notes[string], error)) {
            return false;
        }
        rises &= string == 0 || notes[string] >= notes[string - 1];
    }
    for (size_t string = 0; string < MAX_STRINGS; string++) {
        profile->open_notes[string] = notes[rises && string < count ? count - 1 - string : string];
    }
    profile->string_count = (int)count;
    return true;
}

static bool read_ccs(JsonNode list, bool *ccs, Error *error)
{
    memset(ccs, 0, MIDI_VALUES * sizeof *ccs);
    bool is_read = node_array(list, MIDI_VALUES, error);
    for (size_t index = 0; is_read && index < json_array_size(list.value); index++) {
        int cc = 0;
        is_read = node_integer(node_item(list, index), 0, MIDI_VALUES - 1, &cc, error);
        ccs[cc] = true;
    }
    return is_read;
}

static bool read_setting(JsonNode node, const Setting *setting, Profile *profile, Error *error)
{
    void *member = (char *)profile + setting->offset;
    switch (setting->kind) {
    case SETTING_NUMBER:
        return node_number(node, setting->min, setting->max, member, error);
    case SETTING_INTEGER:
        return node_integer(node, (int)setting->min, (int)setting->max, member, error);
    case SETTING_SWITCH:
        return node_bool(node, member, error);
    case SETTING_ORDER:
        return read_order(node, member, error);
    case SETTING_BEND_RANGES:
        return read_each_string(node, MAX_BEND_RANGE, 0, member, error);
    case SETTING_SENSITIVITIES:
        return read_each_string(node, MAX_SENSITIVITY, 1, member, error);
    case SETTING_OPEN_NOTES:
        return read_open_notes(node, profile, error);
    default:
        return read_ccs(node, member, error);
    }
}

bool profile_read_settings(JsonNode root, Profile *profile, Error *error)
{
    for (size_t index = 0; index < G_N_ELEMENTS(settings); index++) {
        const JsonNode node = node_member(root, settings[index].key);
        if (node.value && !read_setting(node, &settings[index], profile, error)) {
            return false;
        }
    }
    return true;
}

bool profile_check(const Profile *profile, Error *error)
{
    const int last_channel = profile->base_channel + profile->string_count - 1;
    return !profile_has_strings(profile) || last_channel <= MIDI_CHANNELS ||
           error_set(error, "%d strings need a base_channel from 1 to %d", profile->string_count,
                     MIDI_CHANNELS + 1 - profile->string_count);
}

static bool read_file(const char *path, int depth, Profile *profile, Error *error);

/* A profile starts as the factory's that it names, or else as its mode's plain one. */
static bool read_base(JsonNode root, int depth, Profile *profile, Error *error)
{
    const JsonNode base = node_member(root, "based_on");
    char name[WORD_SIZE] = "";
    int mode = -1;
    if (!node_text(base, name, sizeof name, error) ||
        !node_choice(node_member(root, "mode"), PROFILE_MODE_NAMES, &mode, error)) {
        return false;
    }
    *profile = profile_plain(mode < 0 ? PROFILE_KEYBOARD : (ProfileMode)mode);
    if (!base.value) {
        return true;
    }
    g_autofree char *lower = g_ascii_strdown(name, -1);
    g_autofree char *file = g_strdup_printf("%s/%s.json", PROFILE_CATALOG.subfolder, lower);
    g_autofree char *path = path_in(FOLDER_FACTORY, file);
    if (strchr(name, '/') || depth == MAX_ANCESTORS || !g_file_test(path, G_FILE_TEST_IS_REGULAR)) {
        return node_fail(base, error, "it must name a factory profile, such as keyboard or guitar");
    }
    if (!read_file(path, depth + 1, profile, error)) {
        return false;
    }
    profile->mode = mode < 0 ? profile->mode : (ProfileMode)mode;
    profile->description[0] = '\0';
    return true;
}

static bool read_profile(JsonNode root, int depth, Profile *profile, Error *error)
{
    static const char *const others[] = {"format",   "name", "description",
                                         "based_on", "mode", "mappings"};
    const char *keys[G_N_ELEMENTS(others) + G_N_ELEMENTS(settings) + 1] = {NULL};
    memcpy(keys, others, sizeof others);
    for (size_t index = 0; index < G_N_ELEMENTS(settings); index++) {
        keys[G_N_ELEMENTS(others) + index] = settings[index].key;
    }
    return node_check_format(root, "controller profile", PROFILE_FORMAT, error) &&
           node_object(root, keys, error) && read_base(root, depth, profile, error) &&
           node_text(node_member(root, "description"), profile->description,
                     sizeof profile->description, error) &&
           profile_read_settings(root, profile, error) &&
           mappings_read(node_member(root, "mappings"), false, profile, error) &&
           (profile_check(profile, error) ||
            node_fail(node_member(root, "base_channel"), error, "%s", error->message));
}

static bool read_bytes(const uint8_t *bytes, size_t size, int depth, Profile *profile, Error *error)
{
    JsonDocument *document = json_document_parse(bytes, size, error);
    const bool is_read =
        document && read_profile(json_document_root(document), depth, profile, error);
    json_document_free(document);
    return is_read;
}

static bool read_file(const char *path, int depth, Profile *profile, Error *error)
{
    size_t size = 0;
    g_autofree uint8_t *bytes = file_read(path, MAX_PROFILE_BYTES, &size, error);
    return bytes &&
           (read_bytes(bytes, size, depth, profile, error) || error_prefix(error, "%s", path));
}

bool profile_parse(const uint8_t *bytes, size_t size, Profile *profile, Error *error)
{
    return read_bytes(bytes, size, 0, profile, error);
}

bool profile_load(const char *name_or_path, Profile *profile, Error *error)
{
    g_autofree char *path = catalog_find(&PROFILE_CATALOG, name_or_path, error);
    Profile loaded;
    if (!path || !read_file(path, 0, &loaded, error)) {
        return false;
    }
    g_autofree char *stem = path_stem(path);
    text_copy(loaded.name, sizeof loaded.name, stem);
    g_autofree char *listed = catalog_find(&PROFILE_CATALOG, stem, &(Error){""});
    g_autofree char *whole = g_canonicalize_filename(path, NULL);
    g_strlcpy(loaded.source, listed && path_is_same_file(listed, path) ? stem : whole,
              sizeof loaded.source);
    *profile = loaded;
    return true;
}

/* The value that a profile would hold for what was typed. */
static json_t *json_from_typed(const Setting *setting, const char *text)
{
    static const char *const switches[] = {"false", "true", "off", "on", "no",
                                           "yes",   "0",    "1",   NULL};
    const int position = word_find(text, switches);
    if (setting->kind == SETTING_SWITCH && position >= 0) {
        return json_boolean(position % 2);
    }
    if (setting->kind < SETTING_BEND_RANGES) {
        return json_from_text(text);
    }
    json_t *list = json_array();
    g_auto(GStrv) items = g_strsplit_set(text, ",; ", -1);
    for (char **item = items; *item; item++) {
        if (**item) {
            json_array_append_new(list, json_from_text(*item));
        }
    }
    return list;
}

bool profile_set(Profile *profile, const char *key, const char *value, Error *error)
{
    const char *keys[G_N_ELEMENTS(settings) + 1] = {NULL};
    for (size_t index = 0; index < G_N_ELEMENTS(settings); index++) {
        keys[index] = settings[index].key;
    }
    const int found = word_find(key, keys);
    if (found < 0) {
        return error_set(error,
                         "there is no setting controller.%.100s; the nearest is controller.%s", key,
                         word_nearest(key, keys));
    }
    json_t *setting = json_pack("{so}", keys[found], json_from_typed(&settings[found], value));
    g_autofree char *text = json_dumps(setting, JSON_COMPACT);
    json_decref(setting);
    JsonDocument *document = json_document_parse((const uint8_t *)text, strlen(text), error);
    Profile changed = *profile;
    const bool is_read =
        document && profile_read_settings(json_document_root(document), &changed, error);
    json_document_free(document);
    if (!is_read) {
        const char *from_key = strstr(error->message, keys[found]); /* A line would mean nothing. */
        return error_set(error, "controller.%s", from_key ? from_key : keys[found]);
    }
    *profile = changed;
    return true;
}

static json_t *describe_list(const Setting *setting, const Profile *profile)
{
    json_t *list = json_array();
    for (int cc = 0; setting->kind == SETTING_CCS && cc < MIDI_VALUES; cc++) {
        if (profile->ignored_ccs[cc]) {
            json_array_append_new(list, json_integer(cc));
        }
    }
    for (int string = 0; setting->kind == SETTING_OPEN_NOTES && string < profile->string_count;
         string++) {
        json_array_append_new(list, json_integer(neck_profile_note(profile, string)));
    }
    return list;
}

static json_t *describe_setting(const Setting *setting, const Profile *profile)
{
    const void *member = (const char *)profile + setting->offset;
    switch (setting->kind) {
    case SETTING_NUMBER:
        return json_from_number(*(const double *)member);
    case SETTING_INTEGER:
        return json_integer(*(const int *)member);
    case SETTING_SWITCH:
        return json_boolean(*(const bool *)member);
    case SETTING_ORDER:
        return json_string(orders[profile->is_low_string_first]);
    case SETTING_BEND_RANGES:
    case SETTING_SENSITIVITIES:
        return json_from_numbers(member, (size_t)profile->string_count);
    default:
        return describe_list(setting, profile);
    }
}

json_t *profile_describe_settings(const Profile *profile)
{
    json_t *object = json_object();
    for (const Setting *setting = settings; setting < settings + G_N_ELEMENTS(settings);
         setting++) {
        if (setting->kind != SETTING_OPEN_NOTES || profile->open_notes[0] > 0) {
            json_object_set_new(object, setting->key, describe_setting(setting, profile));
        }
    }
    return object;
}

char *profile_user_path(const char *name, Error *error)
{
    return catalog_user_path(&PROFILE_CATALOG, "profile", name, error);
}

bool profile_save(const Profile *profile, const char *path, Error *error)
{
    if (!profile_check(profile, error) || !path_make_parents(path, error) ||
        !json_check_replaceable(path, PROFILE_FORMAT, error)) {
        return false;
    }
    json_t *root =
        json_pack("{si so ss}", "format", PROFILE_FORMAT, "description",
                  json_from_text(profile->description), "mode", PROFILE_MODE_NAMES[profile->mode]);
    json_object_update_new(root, profile_describe_settings(profile));
    json_t *mappings = json_array();
    for (size_t index = 0; index < profile->mapping_count; index++) {
        if (!profile->mappings[index].is_learned) {
            json_array_append_new(mappings, mapping_describe(&profile->mappings[index]));
        }
    }
    json_object_set_new(root, "mappings", mappings);
    return json_save(root, path, error);
}

#include "app/formats/player/learned_file.h"

#include <glib.h>

#include "app/formats/common/paths.h"
#include "app/formats/common/settings_file.h"
#include "app/formats/player/mapping_file.h"

static const char KIND[] = "mapping file";

typedef struct {
    Profile saved; /* First, so that the reader can take it for the whole. */
    const Profile *before, *after;
} Merge;

static char *learned_path(const Profile *profile)
{
    g_autofree char *file = g_strdup_printf("mappings/%s.json", profile->name);
    return path_in(FOLDER_CONFIG, file);
}

static bool read_learned(void *context, JsonNode root, Error *error)
{
    static const char *const keys[] = {"format", "unmapped", "mappings", NULL};
    Profile profile = *(Profile *)context;
    const JsonNode unmapped = node_member(root, "unmapped");
    if (!node_object(root, keys, error) || !node_array(unmapped, TARGET_COUNT, error)) {
        return false;
    }
    for (size_t index = 0; index < json_array_size(unmapped.value); index++) {
        TargetId target = NO_TARGET;
        if (!target_read(node_item(unmapped, index), &target, error)) {
            return false;
        }
        profile_forget(&profile, target);
        profile.is_unmapped[target] = true;
    }
    if (!mappings_read(node_member(root, "mappings"), true, &profile, error)) {
        return false;
    }
    *(Profile *)context = profile;
    return true;
}

bool profile_load_learned(Profile *profile, Error *warning)
{
    g_autofree char *path = learned_path(profile);
    return settings_file_read(&(SettingsFile){path, KIND, PROFILE_FORMAT, read_learned, profile},
                              warning);
}

static bool has_learned(const Profile *profile, const Mapping *mapping)
{
    for (size_t index = 0; index < profile->mapping_count; index++) {
        if (profile->mappings[index].is_learned &&
            mappings_are_equal(&profile->mappings[index], mapping)) {
            return true;
        }
    }
    return false;
}

static bool is_new(const Merge *merge, const Mapping *mapping)
{
    return mapping->is_learned && !has_learned(merge->before, mapping);
}

/* A saved mapping gives way to what this instance has removed, or has put on its control or its
 * target. */
static bool stays(const Merge *merge, const Mapping *saved)
{
    if (has_learned(merge->after, saved)) {
        return has_learned(merge->before, saved);
    }
    for (size_t index = 0; index < merge->after->mapping_count; index++) {
        const Mapping *own = &merge->after->mappings[index];
        if (is_new(merge, own) && (controls_are_equal(own->control, saved->control) ||
                                   mapping_target(own) == mapping_target(saved))) {
            return false;
        }
    }
    return !has_learned(merge->before, saved);
}

static json_t *compose(void *context)
{
    const Merge *merge = context;
    json_t *unmapped = json_array();
    for (TargetId target = 0; target < TARGET_COUNT; target++) {
        const bool has_changed =
            merge->before->is_unmapped[target] != merge->after->is_unmapped[target];
        char name[PARAM_KEY_SIZE];
        if ((has_changed ? merge->after : &merge->saved)->is_unmapped[target]) {
            json_array_append_new(unmapped, json_string(target_name(target, name)));
        }
    }
    json_t *mappings = json_array();
    for (size_t index = 0; index < merge->saved.mapping_count; index++) {
        if (stays(merge, &merge->saved.mappings[index])) {
            json_array_append_new(mappings, mapping_describe(&merge->saved.mappings[index]));
        }
    }
    for (size_t index = 0; index < merge->after->mapping_count; index++) {
        if (is_new(merge, &merge->after->mappings[index])) {
            json_array_append_new(mappings, mapping_describe(&merge->after->mappings[index]));
        }
    }
    while (json_array_size(mappings) > MAX_MAPPINGS) {
        json_array_remove(mappings, 0);
    }
    return json_pack("{si so so}", "format", PROFILE_FORMAT, "unmapped", unmapped, "mappings",
                     mappings);
}

bool profile_save_learned(const Profile *before, const Profile *after, Error *error)
{
    g_autofree char *path = learned_path(after);
    Merge merge = {.before = before, .after = after};
    return settings_file_update(&(SettingsFile){path, KIND, PROFILE_FORMAT, read_learned, &merge},
                                compose, error);
}

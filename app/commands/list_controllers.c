#include <glib.h>

#include "app/cli/console.h"
#include "app/commands/commands.h"
#include "app/formats/common/json_writer.h"
#include "app/formats/player/learned_file.h"
#include "app/formats/player/profile_file.h"

static json_t *describe(const CatalogEntry *entry, const Profile *profile)
{
    json_t *mappings = json_array();
    for (size_t index = 0; index < profile->mapping_count; index++) {
        json_array_append_new(mappings, mapping_describe(&profile->mappings[index]));
    }
    return json_pack("{so so ss sf so sb so}", "name", json_from_text(entry->name), "description",
                     json_from_text(profile->description), "mode",
                     PROFILE_MODE_NAMES[profile->mode], "bend_range", profile->bend_range, "file",
                     json_from_text(entry->path), "factory", entry->is_factory, "mappings",
                     mappings);
}

int list_controllers(bool as_json)
{
    Catalog catalog = catalog_list(&PROFILE_CATALOG);
    json_t *rows = as_json ? json_array() : NULL;
    for (size_t index = 0; index < catalog.count; index++) {
        const CatalogEntry *entry = &catalog.entries[index];
        Profile profile;
        Error error;
        if (!profile_load(entry->path, &profile, &error)) {
            console_warn("%s", error.message);
            continue;
        }
        if (!profile_load_learned(&profile, &error)) {
            console_warn("%s", error.message);
        }
        if (as_json) {
            json_array_append_new(rows, describe(entry, &profile));
        } else {
            console_print("%-22s %s%s\n", entry->name, entry->is_factory ? "" : "(yours) ",
                          profile.description);
        }
    }
    if (as_json) {
        console_print_json(rows);
    }
    catalog_free(&catalog);
    return EXIT_SUCCESS;
}

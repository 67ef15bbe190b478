#include <glib.h>

#include "app/cli/console.h"
#include "app/commands/commands.h"
#include "app/formats/common/json_writer.h"
#include "app/formats/player/controller_file.h"

static json_t *describe(const CatalogEntry *entry, const Controller *controller)
{
    json_t *mappings = json_array();
    for (size_t index = 0; index < controller->mapping_count; index++) {
        json_array_append_new(mappings, mapping_describe(&controller->mappings[index]));
    }
    return json_pack("{so so ss sf so sb so}", "name", json_from_text(entry->name), "description",
                     json_from_text(controller->description), "mode",
                     CONTROLLER_MODE_NAMES[controller->mode], "bend_range", controller->bend_range,
                     "file", json_from_text(entry->path), "factory", entry->is_factory, "mappings",
                     mappings);
}

int list_controllers(bool as_json)
{
    Catalog catalog = catalog_list(&CONTROLLER_CATALOG);
    json_t *rows = as_json ? json_array() : NULL;
    for (size_t index = 0; index < catalog.count; index++) {
        const CatalogEntry *entry = &catalog.entries[index];
        Controller controller;
        Error error;
        if (!controller_load(entry->path, &controller, &error)) {
            console_warn("%s", error.message);
        } else if (as_json) {
            json_array_append_new(rows, describe(entry, &controller));
        } else {
            console_print("%-22s %s%s\n", entry->name, entry->is_factory ? "" : "(yours) ",
                          controller.description);
        }
    }
    if (as_json) {
        console_print_json(rows);
    }
    catalog_free(&catalog);
    return EXIT_SUCCESS;
}

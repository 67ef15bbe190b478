/* level_preset PRESET.json TRIM_DB: prints it with even keys, that far above the bank's level. */
#include <stdio.h>
#include <stdlib.h>

#include "app/cli/console.h"
#include "app/formats/presets/preset_file.h"
#include "engine/base/text.h"
#include "engine/fitting/notes/evenness.h"
#include "engine/prepare/level.h"

int main(int argc, char **argv)
{
    Error error = {"usage: level_preset PRESET.json TRIM_DB"};
    double trim_db = 0;
    Patch *patch =
        argc == 3 && number_parse(argv[2], &trim_db) ? preset_read(argv[1], &error) : NULL;
    if (!patch) {
        return console_fail(&error);
    }
    patch_even_keys(patch);
    patch_level(patch);
    double *gain_db = &patch->values.at[PARAM_OUTPUT_GAIN];
    *gain_db = number_round(*gain_db + trim_db, 3);
    double *dry_db = &patch->made_with.at[PARAM_OUTPUT_GAIN];
    *dry_db = number_round(*dry_db + trim_db, 3);
    char *text = preset_format(patch);
    fputs(text, stdout);
    free(text);
    patch_destroy(patch);
    return EXIT_SUCCESS;
}

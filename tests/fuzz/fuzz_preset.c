/* Also the text and JSON readers. What was read can be written, and then reads the same. */
#include "app/formats/presets/preset_file.h"
#include "tests/fuzz/fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    Error error = {""};
    Patch *patch = preset_parse(bytes, size, &error);
    if (!patch) {
        g_assert(error.message[0]);
        return 0;
    }
    g_autofree char *text = preset_format(patch);
    Patch *again = preset_parse((const uint8_t *)text, strlen(text), &error);
    g_assert(again);
    for (ParamId id = 0; id < PARAM_COUNT; id++) {
        g_assert(again->values.at[id] == param_constrain(id, patch->values.at[id]));
    }
    patch_destroy(patch);
    patch_destroy(again);
    return 0;
}

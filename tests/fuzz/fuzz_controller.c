/* A profile, and after a "~" a mapping and a setting from the command line. */
#include "app/formats/player/controller_file.h"
#include "tests/fuzz/fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    static Controller controller;
    Error error;
    const uint8_t *end = memchr(bytes, '~', size);
    if (!controller_parse(bytes, end ? (size_t)(end - bytes) : size, &controller, &error)) {
        return 0;
    }
    g_assert(controller_check(&controller, &error));
    g_autofree char *text = g_strndup((const char *)bytes, size);
    char *mapping = cut_in_two(text);
    char *key = cut_in_two(mapping);
    char *value = cut_in_two(key);
    if (value) {
        mappings_assign(&controller, (const char *[]){mapping}, 1, &error);
        controller_set(&controller, key, value, &error);
    }
    return 0;
}

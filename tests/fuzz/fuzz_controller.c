/* A profile, and after a "~" a mapping and a setting from the command line. */
#include "app/formats/player/profile_file.h"
#include "tests/fuzz/fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    static Profile profile;
    Error error;
    const uint8_t *end = memchr(bytes, '~', size);
    if (!profile_parse(bytes, end ? (size_t)(end - bytes) : size, &profile, &error)) {
        return 0;
    }
    g_assert(profile_check(&profile, &error));
    g_autofree char *text = g_strndup((const char *)bytes, size);
    char *mapping = cut_in_two(text);
    char *key = cut_in_two(mapping);
    char *value = cut_in_two(key);
    if (value) {
        mappings_assign(&profile, (const char *[]){mapping}, 1, &error);
        profile_set(&profile, key, value, &error);
    }
    return 0;
}

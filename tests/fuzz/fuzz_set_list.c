/* A set list names files, so it is read from a scratch folder and may not name any other. */
#include "app/formats/player/set_list_file.h"
#include "tests/fuzz/fuzz.h"
#include "tests/support/scratch.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    static const char *path;
    if (!path) {
        scratch_use_as_home();
        scratch_write("set/own.json", "{}");
        path = scratch_path("set/list.txt");
    }
    if (memchr(bytes, '/', size)) {
        return 0;
    }
    g_file_set_contents_full(path, (const char *)bytes, (gssize)size, G_FILE_SET_CONTENTS_NONE,
                             0600, NULL);
    SetList set;
    g_assert(set_list_load(path, &set, &(Error){""}) == (set.count > 0));
    set_list_release(&set);
    return 0;
}

#include "app/audio/pipewire.h"

#include <dlfcn.h>
#include <string.h>
#include <unistd.h>

#include "app/audio/audio_driver.h"

/* Set for the new start, so that a broken installation cannot make us go round for ever. */
static const char RESTARTED[] = "SOUNDHOLE_UNDER_PW_JACK";

bool pipewire_is_the_library(void)
{
    return dlsym(RTLD_DEFAULT, "pw_get_library_version"); /* Its JACK library brings that in. */
}

bool pipewire_is_running(void)
{
    const char *folder = g_getenv("PIPEWIRE_RUNTIME_DIR");
    const char *name = g_getenv("PIPEWIRE_REMOTE");
    folder = folder ? folder : g_getenv("XDG_RUNTIME_DIR");
    g_autofree char *path = g_build_filename(folder, name ? name : "pipewire-0", NULL);
    return folder && access(path, W_OK) == 0;
}

bool pipewire_lacks_library(void)
{
    if (pipewire_is_the_library() || !pipewire_is_running()) {
        return false;
    }
    g_autofree char *wrapper = g_find_program_in_path("pw-jack");
    return !wrapper;
}

static void ignore_device(void *context, const char *name, const char *description)
{
    (void)context;
    (void)name;
    (void)description;
}

void pipewire_restart_if_needed(void)
{
    if (pipewire_is_the_library() || g_getenv(RESTARTED) || g_getenv("JACK_DEFAULT_SERVER") ||
        !pipewire_is_running()) {
        return;
    }
    g_autofree char *wrapper = g_find_program_in_path("pw-jack");
    g_autofree char *program = g_file_read_link("/proc/self/exe", NULL);
    g_autofree char *words = NULL;
    gsize size;
    Error error;
    if (!wrapper || !program || !g_file_get_contents("/proc/self/cmdline", &words, &size, NULL) ||
        JACK_DRIVER.list_outputs(ignore_device, NULL, &error)) {
        return;
    }
    g_autoptr(GPtrArray) arguments = g_ptr_array_new();
    g_ptr_array_add(arguments, wrapper);
    g_ptr_array_add(arguments, program);
    for (char *word = words + strlen(words) + 1; word < words + size; word += strlen(word) + 1) {
        g_ptr_array_add(arguments, word);
    }
    g_ptr_array_add(arguments, NULL);
    g_setenv(RESTARTED, "1", true);
    execv(wrapper, (char **)arguments->pdata);
}

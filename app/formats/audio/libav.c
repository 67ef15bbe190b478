#include "app/formats/audio/libav.h"

#include <dlfcn.h>
#include <glib.h>
#include <string.h>

#define FORMAT_VERSION AV_STRINGIFY(LIBAVFORMAT_VERSION_MAJOR)

static bool bind(void *library, const char *name, void *pointer)
{
    void *function = dlsym(library, name);
    memcpy(pointer, (const void *)&function, sizeof function);
    return function;
}

static gpointer load(gpointer functions)
{
    /* Only the version that was compiled against lays its structures out alike. It brings the
     * other libraries with it. */
    void *library = dlopen("libavformat.so." FORMAT_VERSION, RTLD_LAZY | RTLD_LOCAL);
    Libav *av = functions;
    bool is_whole = library;
#define LIBAV_BIND(name) is_whole = is_whole && bind(library, #name, (void *)&av->name);
    LIBAV_FUNCTIONS(LIBAV_BIND)
    if (is_whole) {
        av->av_log_set_level(AV_LOG_QUIET);
    }
    return is_whole ? av : NULL;
}

const Libav *libav_load(Error *error)
{
    static GOnce once = G_ONCE_INIT;
    static Libav functions;
    const Libav *av = g_once(&once, load, &functions);
    if (!av) {
        error_set(error,
                  "it is not an audio file such as WAV, AIFF, FLAC, Ogg or MP3; to read M4A, "
                  "WebM and videos, install the package libavformat" FORMAT_VERSION);
    }
    return av;
}

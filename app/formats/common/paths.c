#include "app/formats/common/paths.h"

#include <errno.h>
#include <glib.h>
#include <stdlib.h>
#include <sys/stat.h>

#include "app/formats/common/text_file.h"

enum {
    MAX_LINKS = 40,       /* As in the kernel. */
    FILE_STEM_SIZE = 240, /* With a number and its extension, a name must fit in 255 bytes. */
};

/* In any install prefix, in the build tree (from the program or a test), or where CMake was told to
 * install. It is a subfolder, since with the prefix ~/.local its parent is the user's own. */
static char *factory_folder(void)
{
    const char *chosen = getenv("SOUNDHOLE_ASSETS");
    if (chosen && *chosen) {
        return g_strdup(chosen);
    }
    static const char *const places[] = {"../share/soundhole/factory", "factory", "../factory"};
    g_autofree char *program = g_file_read_link("/proc/self/exe", NULL);
    for (size_t i = 0; program && i < G_N_ELEMENTS(places); i++) {
        g_autofree char *beside = g_path_get_dirname(program);
        g_autofree char *folder = g_canonicalize_filename(places[i], beside);
        g_autofree char *presets = g_build_filename(folder, "presets", NULL);
        if (g_file_test(presets, G_FILE_TEST_IS_DIR)) {
            return g_steal_pointer(&folder);
        }
    }
    return g_strdup(SOUNDHOLE_INSTALLED_ASSETS);
}

/* The XDG specification has a relative path ignored. */
static char *user_folder(const char *variable, const char *below_home)
{
    const char *chosen = getenv(variable);
    const char *home = getenv("HOME");
    return chosen && *chosen == '/' ? g_build_filename(chosen, "soundhole", NULL)
                                    : g_build_filename(home && *home ? home : g_get_home_dir(),
                                                       below_home, "soundhole", NULL);
}

static char *moved[FOLDERS];
static bool is_in_project;

void path_move_folder(Folder folder, const char *path)
{
    g_free(moved[folder]);
    moved[folder] = g_canonicalize_filename(path, NULL);
}

void path_enter_project(const char *folder)
{
    is_in_project = true;
    for (Folder each = FOLDER_CONFIG; each < FOLDERS; each++) {
        path_move_folder(each, folder);
    }
}

static char *usual_path(Folder folder, const char *relative)
{
    g_autofree char *base = folder == FOLDER_CONFIG  ? user_folder("XDG_CONFIG_HOME", ".config")
                            : folder == FOLDER_DATA  ? user_folder("XDG_DATA_HOME", ".local/share")
                            : folder == FOLDER_STATE ? user_folder("XDG_STATE_HOME", ".local/state")
                                                     : factory_folder();
    return g_build_filename(base, relative, NULL);
}

char *path_in(Folder folder, const char *relative)
{
    return moved[folder] ? g_build_filename(moved[folder], relative, NULL)
                         : usual_path(folder, relative);
}

char *path_at_home(Folder folder, const char *relative)
{
    return is_in_project ? usual_path(folder, relative) : NULL;
}

/* What follows the project's folder, from its slash on, or NULL. */
static const char *within_project(const char *path)
{
    const bool starts_alike = is_in_project && g_str_has_prefix(path, moved[FOLDER_DATA]);
    const char *rest = starts_alike ? path + strlen(moved[FOLDER_DATA]) : "";
    return *rest == '/' ? rest : NULL;
}

bool path_is_foreign(const char *path)
{
    g_autofree char *whole = g_canonicalize_filename(path, NULL);
    return is_in_project && !within_project(whole);
}

char *path_to_store(const char *path)
{
    const char *rest = within_project(path);
    return rest ? g_strconcat(".", rest, NULL) : g_strdup(path);
}

char *path_from_store(const char *stored)
{
    return is_in_project && g_str_has_prefix(stored, "./") ? path_in(FOLDER_DATA, stored + 2)
                                                           : g_strdup(stored);
}

bool path_make_parents(const char *path, Error *error)
{
    g_autofree char *folder = g_path_get_dirname(path);
    return g_mkdir_with_parents(folder, ACCESSPERMS) == 0 ||
           error_set(error, "%s: cannot make this folder: %s", folder, g_strerror(errno));
}

char *path_stem(const char *path)
{
    char *name = g_path_get_basename(path);
    char *dot = strrchr(name, '.');
    if (dot && dot != name) {
        *dot = '\0';
    }
    return name;
}

bool path_has_extension(const char *path, const char *extension)
{
    const char *dot = strrchr(path, '.');
    return dot && g_ascii_strcasecmp(dot, extension) == 0;
}

char *path_resolve(const char *path)
{
    char *resolved = g_strdup(path);
    for (int links = 0; links < MAX_LINKS; links++) {
        g_autofree char *folder = g_path_get_dirname(resolved);
        g_autofree char *name = g_path_get_basename(resolved);
        g_autofree char *real_folder = realpath(folder, NULL);
        if (!real_folder) {
            break;
        }
        g_free(resolved);
        resolved = g_build_filename(real_folder, name, NULL);
        g_autofree char *link = g_file_read_link(resolved, NULL);
        if (!link || g_str_has_prefix(resolved, "/proc/")) {
            break;
        }
        g_free(resolved);
        resolved = *link == '/' ? g_strdup(link) : g_build_filename(real_folder, link, NULL);
    }
    return resolved;
}

bool path_is_same_file(const char *a, const char *b)
{
    struct stat first;
    struct stat second;
    if (stat(a, &first) == 0 && stat(b, &second) == 0) {
        return first.st_dev == second.st_dev && first.st_ino == second.st_ino;
    }
    g_autofree char *resolved_a = path_resolve(a);
    g_autofree char *resolved_b = path_resolve(b);
    return strcmp(resolved_a, resolved_b) == 0;
}

char *path_unused(const char *path)
{
    const char *dot = strrchr(path, '.');
    const char *extension = dot && !strchr(dot, '/') ? dot : path + strlen(path);
    char *unused = g_strdup(path);
    for (int number = 2; g_file_test(unused, G_FILE_TEST_EXISTS); number++) {
        g_free(unused);
        unused = g_strdup_printf("%.*s-%d%s", (int)(extension - path), path, number, extension);
    }
    return unused;
}

uint64_t path_stamp(const char *path)
{
    static const uint64_t MIX = 0x9e3779b97f4a7c15;
    struct stat status;
    if (stat(path, &status) != 0) {
        return 0;
    }
    const uint64_t parts[] = {status.st_ino, (uint64_t)status.st_size,
                              (uint64_t)status.st_mtim.tv_sec, (uint64_t)status.st_mtim.tv_nsec};
    uint64_t stamp = 0;
    for (size_t index = 0; index < G_N_ELEMENTS(parts); index++) {
        stamp = (stamp + parts[index]) * MIX;
    }
    return stamp ? stamp : 1;
}

char *path_for_name(Folder folder, const char *subfolder, const char *name)
{
    char stem[FILE_STEM_SIZE];
    text_copy(stem, sizeof stem, name);
    g_strdelimit(g_strstrip(stem), "/\n\r\t", '-');
    if (path_has_extension(stem, ".json")) {
        *strrchr(stem, '.') = '\0';
    }
    if (stem[0] == '.') {
        stem[0] = '_'; /* Else the file would be hidden. */
    }
    g_autofree char *file = g_strdup_printf("%s/%s.json", subfolder, stem);
    return stem[0] ? path_in(folder, file) : NULL;
}

char *path_of_new_recording(const char *prefix)
{
    const char *music =
        is_in_project ? moved[FOLDER_DATA] : g_get_user_special_dir(G_USER_DIRECTORY_MUSIC);
    g_autoptr(GDateTime) now = g_date_time_new_now_local();
    g_autofree char *stamp = g_date_time_format(now, "%Y-%m-%d-%H%M%S");
    const char *folder = music && g_file_test(music, G_FILE_TEST_IS_DIR) ? music : g_get_home_dir();
    g_autofree char *path = g_strdup_printf("%s/%s-%s.wav", folder, prefix, stamp);
    return path_unused(path);
}

#include "app/formats/common/settings_file.h"

#include <errno.h>
#include <fcntl.h>
#include <glib.h>
#include <stdio.h>
#include <sys/file.h>
#include <unistd.h>

#include "app/formats/common/json_writer.h"
#include "app/formats/common/paths.h"
#include "app/formats/common/text_file.h"

enum {
    LOCK_TRIES = 400,
    LOCK_PAUSE_US = 5000,
};

typedef enum {
    FOUND_SOUND,
    FOUND_DAMAGED,
    FOUND_UNUSABLE, /* But nothing is known to be wrong with what it holds. */
} Finding;

/* The folder's, since a save puts a new file in the old one's place. The kernel lets go of it
 * however the process ends, and one that is suspended is not waited for. */
static int lock_folder_of(const char *path)
{
    g_autofree char *folder = g_path_get_dirname(path);
    const int lock = open(folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    for (int tries = 0; lock >= 0 && tries < LOCK_TRIES && flock(lock, LOCK_EX | LOCK_NB) != 0 &&
                        errno == EWOULDBLOCK;
         tries++) {
        g_usleep(LOCK_PAUSE_US);
    }
    return lock;
}

static void unlock(int lock)
{
    if (lock >= 0) {
        close(lock);
    }
}

static Finding examine(const SettingsFile *file, Error *error)
{
    if (access(file->path, F_OK) != 0) {
        return FOUND_SOUND;
    }
    const bool is_regular = g_file_test(file->path, G_FILE_TEST_IS_REGULAR);
    if (!is_regular) {
        error_set(error, "%s: it is not a file", file->path);
        return FOUND_UNUSABLE;
    }
    size_t size = 0;
    g_autofree uint8_t *bytes = file_read(file->path, MEBIBYTE, &size, error);
    if (!bytes) {
        return access(file->path, R_OK) == 0 ? FOUND_DAMAGED : FOUND_UNUSABLE;
    }
    JsonDocument *document = json_document_parse(bytes, size, error);
    const bool is_read =
        document &&
        node_check_format(json_document_root(document), file->kind, file->format, error) &&
        file->read(file->context, json_document_root(document), error);
    json_document_free(document);
    if (is_read) {
        return FOUND_SOUND;
    }
    error_prefix(error, "%s", file->path);
    return json_check_replaceable(file->path, file->format, error) ? FOUND_DAMAGED : FOUND_UNUSABLE;
}

static Finding read_locked(const SettingsFile *file, Error *error)
{
    *error = (Error){""};
    const Finding finding = examine(file, error);
    if (finding != FOUND_DAMAGED) {
        return finding;
    }
    g_autofree char *wanted = g_strconcat(file->path, ".damaged", NULL);
    g_autofree char *aside = path_unused(wanted);
    g_autofree char *name = g_path_get_basename(aside);
    const Error cause = *error;
    if (rename(file->path, aside) != 0) {
        error_set(error, "%s. The damaged file is ignored", cause.message);
        return FOUND_UNUSABLE;
    }
    error_set(error, "%s. The damaged file is set aside as %s", cause.message, name);
    return FOUND_DAMAGED;
}

bool settings_file_read(const SettingsFile *file, Error *warning)
{
    const int lock = lock_folder_of(file->path);
    const Finding finding = read_locked(file, warning);
    unlock(lock);
    return finding == FOUND_SOUND;
}

bool settings_file_update(const SettingsFile *file, json_t *(*compose)(void *context), Error *error)
{
    if (!path_make_parents(file->path, error)) {
        return false;
    }
    const int lock = lock_folder_of(file->path);
    const bool is_saved = read_locked(file, error) != FOUND_UNUSABLE &&
                          json_save(compose(file->context), file->path, error);
    unlock(lock);
    return is_saved;
}

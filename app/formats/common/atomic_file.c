#include "app/formats/common/atomic_file.h"

#include <errno.h>
#include <fcntl.h>
#include <glib.h>
#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

#include "app/formats/common/paths.h"

enum {
    NEW_FILE_MODE = 0666, /* Less the umask. */
    COPY_BYTES = 1 << 16,
};

struct AtomicFile {
    char *path;      /* As the user gave it. */
    char *target;    /* What a commit replaces. NULL for a device or a pipe. */
    char *temporary; /* The new content's name, if it has one yet. */
    int descriptor;
    int pipe; /* Else -1. It gets a copy at the commit, so that writers can always seek. */
};

static bool fail_with_errno(const char *path, Error *error)
{
    return error_set(error, "%s: cannot write: %s", path,
                     errno == ENOENT ? "its folder does not exist" : g_strerror(errno));
}

bool descriptor_write(int descriptor, const void *bytes, size_t size)
{
    while (size > 0) {
        const ssize_t count = write(descriptor, bytes, size);
        if (count < 0 && errno != EINTR) {
            return false;
        }
        bytes = (const char *)bytes + MAX(count, 0);
        size -= (size_t)MAX(count, 0);
    }
    return true;
}

/* A device, a pipe, or a descriptor by name as /dev/stdout is: renaming over it would be wrong. */
static bool is_stream(const char *path)
{
    struct stat status;
    g_autofree char *target = path_resolve(path);
    return stat(path, &status) == 0 && (g_str_has_prefix(target, "/proc/") ||
                                        (!S_ISREG(status.st_mode) && !S_ISDIR(status.st_mode)));
}

static char *temporary_name(const char *target)
{
    g_autofree char *folder = g_path_get_dirname(target);
    return g_strdup_printf("%s/.soundhole-%08x%08x", folder, g_random_int(), g_random_int());
}

static bool open_stream(AtomicFile *file)
{
    file->descriptor = open(file->path, O_WRONLY | O_TRUNC | O_CLOEXEC | O_NOCTTY);
    if (file->descriptor >= 0 && lseek(file->descriptor, 0, SEEK_CUR) < 0) {
        g_autofree char *name = NULL;
        file->pipe = file->descriptor;
        file->descriptor = g_file_open_tmp(NULL, &name, NULL);
        if (name) {
            unlink(name);
        }
    }
    return file->descriptor >= 0;
}

static bool open_replacement(AtomicFile *file)
{
    file->target = path_resolve(file->path);
    struct stat old;
    const bool exists = stat(file->target, &old) == 0;
    if (exists ? access(file->target, W_OK) != 0 : errno != ENOENT) {
        return false;
    }
    if ((exists && S_ISDIR(old.st_mode)) || g_str_has_suffix(file->path, "/")) {
        errno = EISDIR;
        return false;
    }
    /* A file without a name leaves no litter after a kill, but needs /proc to be given one. */
    g_autofree char *folder = g_path_get_dirname(file->target);
    if (access("/proc/self/fd", F_OK) == 0) {
        file->descriptor = open(folder, O_TMPFILE | O_RDWR | O_CLOEXEC, NEW_FILE_MODE);
    }
    if (file->descriptor < 0) {
        file->temporary = temporary_name(file->target);
        file->descriptor =
            open(file->temporary, O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, NEW_FILE_MODE);
    }
    if (file->descriptor >= 0 && exists) {
        /* Only root may give a file away, and some file systems have neither owners nor modes. */
        const bool keeps_owner = fchown(file->descriptor, old.st_uid, old.st_gid) == 0;
        fchmod(file->descriptor, old.st_mode & (keeps_owner ? ALLPERMS : ACCESSPERMS));
    }
    return file->descriptor >= 0;
}

AtomicFile *atomic_file_open(const char *path, Error *error)
{
    AtomicFile *file = g_new(AtomicFile, 1);
    *file = (AtomicFile){.path = g_strdup(path), .descriptor = -1, .pipe = -1};
    if (!(is_stream(path) ? open_stream(file) : open_replacement(file))) {
        fail_with_errno(path, error);
        atomic_file_abandon(file);
        return NULL;
    }
    return file;
}

int atomic_file_descriptor(const AtomicFile *file)
{
    return file->descriptor;
}

bool atomic_file_is_replacement(const AtomicFile *file)
{
    return file->target != NULL;
}

bool atomic_file_write(AtomicFile *file, const void *bytes, size_t size, Error *error)
{
    return descriptor_write(file->descriptor, bytes, size) || fail_with_errno(file->path, error);
}

static bool copy_to_pipe(const AtomicFile *file)
{
    char block[COPY_BYTES];
    for (off_t offset = 0;;) {
        const ssize_t count = pread(file->descriptor, block, sizeof block, offset);
        if (count <= 0 || !descriptor_write(file->pipe, block, (size_t)count)) {
            return count == 0;
        }
        offset += count;
    }
}

static bool replace_target(AtomicFile *file)
{
    /* Else a power cut could keep the new name and lose the new content. */
    if (fsync(file->descriptor) != 0 && errno != EINVAL) {
        return false;
    }
    if (!file->temporary) {
        g_autofree char *nameless = g_strdup_printf("/proc/self/fd/%d", file->descriptor);
        file->temporary = temporary_name(file->target);
        if (linkat(AT_FDCWD, nameless, AT_FDCWD, file->temporary, AT_SYMLINK_FOLLOW) != 0) {
            return false;
        }
    }
    if (rename(file->temporary, file->target) != 0) {
        return false;
    }
    g_clear_pointer(&file->temporary, g_free);
    return true;
}

bool atomic_file_commit(AtomicFile *file, Error *error)
{
    const bool is_done = file->target ? replace_target(file) : file->pipe < 0 || copy_to_pipe(file);
    if (!is_done) {
        fail_with_errno(file->path, error);
    }
    atomic_file_abandon(file);
    return is_done;
}

void atomic_file_abandon(AtomicFile *file)
{
    if (!file) {
        return;
    }
    if (file->temporary) {
        unlink(file->temporary);
    }
    if (file->descriptor >= 0) {
        close(file->descriptor);
    }
    if (file->pipe >= 0) {
        close(file->pipe);
    }
    g_free(file->path);
    g_free(file->target);
    g_free(file->temporary);
    g_free(file);
}

bool atomic_file_save(const char *path, const void *bytes, size_t size, Error *error)
{
    AtomicFile *file = atomic_file_open(path, error);
    if (!file || !atomic_file_write(file, bytes, size, error)) {
        atomic_file_abandon(file);
        return false;
    }
    return atomic_file_commit(file, error);
}

static bool is_among(const char *path, const char *const *others, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        if (others[i] && path_is_same_file(path, others[i])) {
            return true;
        }
    }
    return false;
}

bool outputs_check(const char *const *outputs, size_t output_count, const char *const *inputs,
                   size_t input_count, Error *error)
{
    for (size_t i = 0; i < output_count; i++) {
        if (!outputs[i] || is_stream(outputs[i])) {
            continue;
        }
        if (strcmp(outputs[i], "-") == 0) {
            return error_set(
                error, "-: write /dev/stdout for standard output, or ./- for a file of this name");
        }
        if (is_among(outputs[i], inputs, input_count)) {
            return error_set(error, "%s: it is an input too; give the output another name",
                             outputs[i]);
        }
        if (is_among(outputs[i], outputs, i)) {
            return error_set(error, "%s: two outputs have this name", outputs[i]);
        }
        AtomicFile *trial = atomic_file_open(outputs[i], error);
        if (!trial) {
            return false;
        }
        atomic_file_abandon(trial);
    }
    return true;
}

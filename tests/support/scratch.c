#include "tests/support/scratch.h"

#include <ftw.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "engine/base/memory.h"
#include "tests/support/testing.h"

typedef struct KeptPath {
    struct KeptPath *next;
    char text[];
} KeptPath;

static char folder[] = "/tmp/soundhole-test-XXXXXX"; /* Short, since it may hold sockets. */
static pid_t maker;
static KeptPath *kept_paths;

static int remove_entry(const char *path, __attribute__((unused)) const struct stat *status,
                        __attribute__((unused)) int kind, __attribute__((unused)) struct FTW *walk)
{
    remove(path);
    return 0;
}

static void remove_folder(void)
{
    if (getpid() == maker) {
        nftw(folder, remove_entry, 16, FTW_DEPTH | FTW_PHYS);
    }
}

const char *scratch_path(const char *name)
{
    if (!maker) {
        assert_non_null(mkdtemp(folder));
        maker = getpid();
        atexit(remove_folder);
    }
    const size_t size = strlen(folder) + strlen(name) + 2;
    KeptPath *path = allocate(1, sizeof(KeptPath) + size);
    snprintf(path->text, size, "%s/%s", folder, name);
    path->next = kept_paths;
    kept_paths = path;
    return path->text;
}

const char *scratch_write_bytes(const char *name, const void *bytes, size_t size)
{
    const char *path = scratch_path(name);
    char *parents = strdup(path);
    for (char *slash = strchr(parents + 1, '/'); slash; slash = strchr(slash + 1, '/')) {
        *slash = '\0';
        mkdir(parents, ACCESSPERMS);
        *slash = '/';
    }
    free(parents);
    FILE *file = fopen(path, "wb");
    assert_non_null(file);
    assert_int_equal(fwrite(bytes, 1, size, file), size);
    assert_int_equal(fclose(file), 0);
    return path;
}

const char *scratch_write(const char *name, const char *text)
{
    return scratch_write_bytes(name, text, strlen(text));
}

void scratch_use_as_home(void)
{
    static bool is_done;
    if (!is_done) {
        is_done = true;
        mkdir(scratch_path("home"), ACCESSPERMS);
        setenv("HOME", scratch_path("home"), true);
        setenv("XDG_CONFIG_HOME", scratch_path("config"), true);
        setenv("XDG_DATA_HOME", scratch_path("data"), true);
        setenv("XDG_STATE_HOME", scratch_path("state"), true);
    }
}

char *read_whole_file(const char *path, size_t *size)
{
    struct stat status = {0};
    FILE *file = fopen(path, "rb");
    if (!file || fstat(fileno(file), &status) != 0) {
        fail_msg("cannot read %s", path);
    }
    char *bytes = ALLOCATE(char, (size_t)status.st_size + 1);
    const size_t count = fread(bytes, 1, (size_t)status.st_size, file);
    fclose(file);
    if (size) {
        *size = count;
    }
    return bytes;
}

bool scratch_has_text(const char *name, const char *part)
{
    if (access(scratch_path(name), R_OK) != 0) {
        return false;
    }
    char *text = read_whole_file(scratch_path(name), NULL);
    const bool has_part = strstr(text, part) != NULL;
    free(text);
    return has_part;
}

void assert_scratch_has_text(const char *name, const char *part)
{
    if (!scratch_has_text(name, part)) {
        fail_msg("%s lacks \"%s\"", name, part);
    }
}

bool scratch_are_same(const char *name, const char *other_name)
{
    size_t sizes[2];
    char *first = read_whole_file(scratch_path(name), &sizes[0]);
    char *second = read_whole_file(scratch_path(other_name), &sizes[1]);
    const bool are_same = sizes[0] == sizes[1] && memcmp(first, second, sizes[0]) == 0;
    free(first);
    free(second);
    return are_same;
}

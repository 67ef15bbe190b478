#include "tests/support/testing.h"

#include <limits.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static bool has_skipped;

void test_note_skip(void)
{
    has_skipped = true;
}

int test_exit_status(int failures)
{
    return failures != 0 ? EXIT_FAILURE : has_skipped ? EXIT_SKIPPED : EXIT_SUCCESS;
}

void check_between(double value, double low, double high, const char *text, const char *file,
                   int line)
{
    if (!(value >= low && value <= high)) {
        print_error("%s is %.9g, outside %.9g to %.9g\n", text, value, low, high);
        _fail(file, line);
    }
}

const char *test_data(const char *relative_path)
{
    static char path[PATH_MAX];
    const char *folder = getenv("SOUNDHOLE_TEST_DATA");
    if (!folder || !*folder) {
        print_message("SOUNDHOLE_TEST_DATA is not set\n");
        skip();
    }
    snprintf(path, sizeof path, "%s/%.*s", folder, (int)strcspn(relative_path, "/"), relative_path);
    if (access(path, F_OK) != 0) {
        print_message("%s is missing\n", path);
        skip();
    }
    snprintf(path, sizeof path, "%s/%s", folder, relative_path);
    return path;
}

int test_stride(void)
{
    const char *text = getenv("SOUNDHOLE_TEST_STRIDE");
    const long stride = text ? strtol(text, NULL, 10) : 1;
    return stride > 1 && stride < INT_MAX ? (int)stride : 1;
}

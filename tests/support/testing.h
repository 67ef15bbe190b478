/* cmocka with the headers that it needs first, and assertions that print the values compared. */
#pragma once

#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

/* cmocka counts a skipped test as passed. With these, a program in which none failed but one was
 * skipped ends with EXIT_SKIPPED, which ctest reports. */
#undef skip
#undef cmocka_run_group_tests
#define skip() (test_note_skip(), _skip(__FILE__, __LINE__))
#define cmocka_run_group_tests(tests, set_up, tear_down)                                           \
    test_exit_status(cmocka_run_group_tests_name(#tests, tests, set_up, tear_down))
void test_note_skip(void);
int test_exit_status(int failures);

/* A test function. Few use cmocka's state, so it is marked as unused here. */
#define TEST(name) static void name(__attribute__((unused)) void **state)

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))

/* The exit status by which a whole program reports itself skipped. */
enum {
    EXIT_SKIPPED = 77
};

#define assert_near(value, expected, tolerance)                                                    \
    check_between(value, (expected) - (tolerance), (expected) + (tolerance), #value, __FILE__,     \
                  __LINE__)
#define assert_below(value, limit)                                                                 \
    check_between(value, -INFINITY, limit, #value, __FILE__, __LINE__)
#define assert_above(value, limit) check_between(value, limit, INFINITY, #value, __FILE__, __LINE__)

/* Fails on NaN too. */
void check_between(double value, double low, double high, const char *text, const char *file,
                   int line);

/* The path of a file below SOUNDHOLE_TEST_DATA, valid until the next call. Skips the test when
 * that variable is not set, or lacks the path's first folder. */
const char *test_data(const char *relative_path);

/* A long sweep takes every so many of its cases: 1, but for the slow runs under a sanitizer or an
 * emulator, which set SOUNDHOLE_TEST_STRIDE. */
int test_stride(void);

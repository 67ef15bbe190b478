#include "app/cli/console.h"

#include <glib.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "app/formats/common/json_writer.h"
#include "engine/base/units.h"

enum {
    QUIET_START_US = 1000000,
    TERMINAL_INTERVAL_US = 100000,
    LOG_INTERVAL_US = 3000000,
};

/* Guarded by standard error's own lock. */
static struct {
    gint64 next_report_us;
    bool line_is_open;
} meter;

/* A file's name or a preset's text could otherwise send commands to the terminal. */
static void put_harmless(const char *text, FILE *stream)
{
    g_autofree char *valid = g_utf8_make_valid(text, -1);
    for (const char *at = valid; *at; at = g_utf8_find_next_char(at, NULL)) {
        if (g_unichar_iscntrl(g_utf8_get_char(at)) && *at != '\n' && *at != '\t') {
            fputc('?', stream);
        } else {
            fwrite(at, 1, (size_t)(g_utf8_find_next_char(at, NULL) - at), stream);
        }
    }
}

__attribute__((format(printf, 2, 0))) static void put_message(const char *prefix,
                                                              const char *format, va_list arguments)
{
    g_autofree char *message = g_strdup_vprintf(format, arguments);
    flockfile(stderr);
    console_progress_end();
    fputs(prefix, stderr);
    put_harmless(message, stderr);
    fputc('\n', stderr);
    funlockfile(stderr);
}

void console_note(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    put_message("", format, arguments);
    va_end(arguments);
}

void console_warn(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    put_message("soundhole: warning: ", format, arguments);
    va_end(arguments);
}

int console_fail(const Error *error)
{
    console_note("soundhole: %s", error->message);
    return EXIT_FAILURE;
}

void console_print(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *text = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    console_progress_end();
    put_harmless(text, stdout);
}

void console_print_json(json_t *value)
{
    char *text = json_format(value);
    console_progress_end();
    fputs(text, stdout);
    free(text);
    json_decref(value);
}

static bool report(__attribute__((unused)) void *context, double fraction, const char *task)
{
    const gint64 now_us = g_get_monotonic_time();
    flockfile(stderr);
    if (now_us >= meter.next_report_us) {
        const bool is_terminal = isatty(STDERR_FILENO);
        console_progress_end();
        fprintf(stderr, "%3d %% ", (int)(100 * clamp(fraction, 0, 1)));
        put_harmless(task ? task : "", stderr);
        fputs(is_terminal ? "" : "\n", stderr);
        fflush(stderr);
        meter.line_is_open = is_terminal;
        meter.next_report_us = now_us + (is_terminal ? TERMINAL_INTERVAL_US : LOG_INTERVAL_US);
    }
    funlockfile(stderr);
    return true;
}

const Progress *console_progress(void)
{
    static const Progress progress = {report, NULL};
    flockfile(stderr);
    meter.next_report_us = g_get_monotonic_time() + QUIET_START_US;
    funlockfile(stderr);
    return &progress;
}

void console_progress_end(void)
{
    flockfile(stderr);
    if (meter.line_is_open) {
        fputs("\r\033[K", stderr);
        fflush(stderr);
        meter.line_is_open = false;
    }
    funlockfile(stderr);
}

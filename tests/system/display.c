#include "tests/system/display.h"

#include <glib.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>

#include "tests/support/scratch.h"
#include "tests/system/patience.h"

/* The screen is a file in the format of xwd, whose header is of big-endian words. */
enum {
    HEADER_SIZE_WORD = 0,
    COLOR_COUNT_WORD = 19,
    COLOR_BYTES = 12,
};

static Process server;
static GMappedFile *screen;

static bool has_named_its_display(void)
{
    g_autofree char *number = read_whole_file(server.out_path, NULL);
    const bool is_whole = strchr(number, '\n');
    g_autofree char *name = g_strconcat(":", g_strchomp(number), NULL);
    setenv("DISPLAY", name, true);
    return is_whole;
}

void display_start(void)
{
    g_autofree char *program = g_find_program_in_path("Xvfb");
    g_autofree char *hands = g_find_program_in_path("xdotool");
    if (!program || !hands) {
        print_message("Xvfb or xdotool is not installed\n");
        skip();
    }
    g_autofree char *size = g_strdup_printf("%dx%dx24", DISPLAY_WIDTH, DISPLAY_HEIGHT);
    server = process_start(ARGV(program, "-displayfd", "1", "-screen", "0", size, "-fbdir",
                                scratch_path(""), "-nolisten", "tcp", "-noreset"));
    WAIT_UNTIL(has_named_its_display());
    unsetenv("WAYLAND_DISPLAY");
    setenv("SDL_VIDEODRIVER", "x11", true);
    screen = g_mapped_file_new(scratch_path("Xvfb_screen0"), false, NULL);
    assert_non_null(screen);
}

void display_stop(void)
{
    if (server.pid) {
        g_clear_pointer(&screen, g_mapped_file_unref);
        display_freeze(false);
        kill(server.pid, SIGTERM);
        process_wait(server, PATIENCE_S);
        server.pid = 0;
        unsetenv("DISPLAY");
    }
}

void display_freeze(bool is_frozen)
{
    if (server.pid) {
        kill(server.pid, is_frozen ? SIGSTOP : SIGCONT);
    }
}

uint32_t display_pixel(int x, int y)
{
    const uint32_t *words = (const uint32_t *)g_mapped_file_get_contents(screen);
    const size_t start = GUINT32_FROM_BE(words[HEADER_SIZE_WORD]) +
                         COLOR_BYTES * GUINT32_FROM_BE(words[COLOR_COUNT_WORD]);
    uint32_t pixel;
    memcpy(&pixel, (const char *)words + start + sizeof pixel * (y * DISPLAY_WIDTH + x),
           sizeof pixel);
    return pixel & 0xffffff;
}

const char *xdotool(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *words = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    g_autofree char *line = g_strconcat("xdotool ", words, NULL);
    g_auto(GStrv) argv = g_strsplit(line, " ", -1);
    const Outcome *outcome = process_run((const char *const *)argv);
    return outcome->status == 0 ? outcome->out : NULL;
}

long display_find_window(void)
{
    const char *found = xdotool("search --onlyvisible --name Soundhole");
    return found ? strtol(found, NULL, 10) : 0;
}

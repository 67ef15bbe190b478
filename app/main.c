#include <dlfcn.h>
#include <errno.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "app/cli/console.h"
#include "app/cli/options.h"
#include "app/commands/commands.h"
#include "engine/base/text.h"

static const struct {
    const char *name;
    int (*run)(int argc, char **argv);
    const char *summary;
} COMMANDS[] = {
    {"play", command_play, "Play live, from MIDI or the window, or play a MIDI file (the default)"},
    {"render", command_render, "Render a MIDI file to WAV or FLAC"},
    {"factor", command_factor, "Turn a recorded tap into a playable body"},
    {"clone", command_clone, "Turn a few recorded notes into a playable instrument"},
    {"design", command_design, "Make a filter from a curve or a circuit"},
    {"list", command_list,
     "List presets, parameters, controllers, devices or the tracks of a song"},
};

enum {
    COMMAND_COUNT = sizeof COMMANDS / sizeof *COMMANDS
};

static void print_help(void)
{
    puts("Usage: soundhole [COMMAND] [ARGUMENTS]\n\n"
         "Soundhole is a realtime plucked-string synthesizer.\n\n"
         "Commands:");
    for (size_t i = 0; i < COMMAND_COUNT; i++) {
        printf("  %-8s %s\n", COMMANDS[i].name, COMMANDS[i].summary);
    }
    puts("\nOptions:\n"
         "  -h, --help            Show this help; after a command, that command's.\n"
         "  -V, --version         Show the version.\n\n"
         "Examples:\n"
         "  soundhole\n"
         "  soundhole --controller guitar --no-window\n"
         "  soundhole render song.mid -o song.wav --preset init --set string.decay=8\n"
         "  soundhole factor tap.wav -o mine.json");
}

static bool is_either(const char *word, const char *a, const char *b)
{
    return strcmp(word, a) == 0 || strcmp(word, b) == 0;
}

static int run(int argc, char **argv)
{
    char help_flag[] = "--help";
    if (argc > 2 && strcmp(argv[1], "help") == 0) {
        memmove(&argv[1], &argv[2], (size_t)(argc - 2) * sizeof *argv);
        argv[argc - 1] = help_flag;
    }
    const char *word = argc > 1 ? argv[1] : "";
    if (is_either(word, "--help", "-h") || strcmp(word, "help") == 0) {
        print_help();
        return EXIT_SUCCESS;
    }
    if (is_either(word, "--version", "-V")) {
        puts("soundhole " SOUNDHOLE_VERSION);
        return EXIT_SUCCESS;
    }
    const char *names[COMMAND_COUNT + 1] = {NULL};
    for (size_t i = 0; i < COMMAND_COUNT; i++) {
        names[i] = COMMANDS[i].name;
        if (strcmp(word, names[i]) == 0) {
            return COMMANDS[i].run(argc - 1, argv + 1);
        }
    }
    if (argc < 2 || word[0] == '-' || strpbrk(word, "./") || access(word, F_OK) == 0) {
        return command_play(argc, argv);
    }
    console_note("soundhole: there is no command \"%s\"; the nearest is %s\n"
                 "Try 'soundhole --help'.",
                 word, word_nearest(word, names));
    return EXIT_USAGE;
}

/* The system's LAPACK may be OpenBLAS, whose worker threads spin after every call. Our matrices are
 * too small to gain from them, and the audio thread needs the cores. */
static void keep_blas_on_one_thread(void)
{
    void (*set_thread_count)(int) = dlsym(RTLD_DEFAULT, "openblas_set_num_threads");
    if (set_thread_count) {
        set_thread_count(1);
    }
}

int main(int argc, char **argv)
{
    signal(SIGXFSZ, SIG_IGN); /* So that a limit on file size is an error, as a full disk is. */
    setvbuf(stderr, NULL, _IOLBF, 0);
    keep_blas_on_one_thread();
    const int status = run(argc, argv);
    if (fflush(stdout) != 0 || ferror(stdout)) {
        console_note("soundhole: cannot write to standard output: %s", strerror(errno));
        return EXIT_FAILURE;
    }
    return status;
}

/* The real window on Xvfb, which has no GPU. The X server's own work is not counted. */
#include <signal.h>
#include <stdlib.h>

#include "app/formats/presets/preset_library.h"
#include "app/realtime/clock.h"
#include "app/window/desk.h"
#include "tests/bench/bench.h"
#include "tests/system/display.h"
#include "tests/system/jack_server.h"
#include "ui/screen.h"

enum {
    FRAMES = 90,
    FRAMES_PER_STRUM = 30,
    FRAME_LIMIT_MS = 8,
};

/* The 95th percentile of a frame's time in ms, while six strings ring. `moves` changes a parameter
 * in each, so that the curves are worked out anew. */
static double time_frames(Desk *desk, Screen *screen, bool moves)
{
    double times_ms[FRAMES];
    for (int frame = -1; frame < FRAMES; frame++) {
        for (int string = 0; (frame + 1) % FRAMES_PER_STRUM == 0 && string < 6; string++) {
            session_send(desk->session,
                         (Event){.type = EVENT_FRET, .fret = {string, string % 3, 110}});
        }
        clock_sleep(1.0 / 60);
        const double start_s = bench_cpu_s();
        screen_take_events(screen, 0);
        if (moves) {
            editor_set(ui_editor(desk->ui), PARAM_BODY_SIZE, 1 + 0.002 * frame);
        }
        desk_poll(desk);
        ui_advance(desk->ui, clock_now_s());
        screen_paint(screen);
        times_ms[MAX(frame, 0)] = 1000 * (bench_cpu_s() - start_s);
    }
    if (desk->live.is_silent) {
        bench_fail("nothing sounded");
    }
    return bench_quantile(times_ms, FRAMES, 0.95);
}

static void time_views(Desk *desk, Screen *screen, Preferences *preferences)
{
    bench_at_most("Frame, Body view, 95th percentile", time_frames(desk, screen, false),
                  FRAME_LIMIT_MS, "ms");
    preferences->holds_peaks = true;
    bench_at_most("  with peak hold, and all modes moving", time_frames(desk, screen, true),
                  FRAME_LIMIT_MS, "ms");
    preferences->holds_peaks = false;
    preferences->shows_spectrogram = true;
    bench_at_most("  with the spectrogram", time_frames(desk, screen, false), FRAME_LIMIT_MS, "ms");
    preferences->shows_spectrogram = false;
    preferences->view = VIEW_PHASER;
    editor_set(ui_editor(desk->ui), PARAM_PHASER_TYPE, 2);
    bench_at_most("Frame, Phaser view, sweeping", time_frames(desk, screen, false), FRAME_LIMIT_MS,
                  "ms");
}

static void measure_frames(void)
{
    Error error;
    Patch *patch = preset_load(NULL, &error);
    Sound sound = {.preset = patch ? preset_create(patch) : NULL,
                   .profile = profile_plain(PROFILE_KEYBOARD),
                   .tuning = tuning_equal()};
    const SessionSettings settings = {.audio = {.choice = AUDIO_JACK},
                                      .midi = {.choice = MIDI_JACK}};
    Session *session = patch ? session_start(&settings, &sound, &error) : NULL;
    sound_free(&sound);
    if (!session) {
        bench_fail(error.message);
        return;
    }
    g_autofree Desk *desk = g_new0(Desk, 1);
    Preferences preferences = {.view = VIEW_BODY};
    desk_open(desk, session, &settings, NULL, NULL);
    desk->ui = ui_create(&desk->host, &desk->live, &preferences);
    Screen *screen = screen_open(desk->ui, &preferences, &error);
    if (screen) {
        time_views(desk, screen, &preferences);
        screen_close(screen);
    } else {
        bench_fail(error.message);
    }
    ui_destroy(desk->ui);
    desk_close(desk);
    session_stop(session);
}

/* The main thread is the window's. */
static double main_thread_cpu_s(pid_t process)
{
    g_autofree char *path = g_strdup_printf("/proc/%d/schedstat", process);
    g_autofree char *text = NULL;
    return g_file_get_contents(path, &text, NULL, NULL) ? 1e-9 * strtod(text, NULL) : (double)NAN;
}

static double process_cpu_s(pid_t process)
{
    clockid_t clock;
    struct timespec time;
    if (clock_getcpuclockid(process, &clock) != 0 || clock_gettime(clock, &time) != 0) {
        return NAN;
    }
    return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
}

static void measure_start_and_rest(void)
{
    static const double LONGEST_START_S = 20;
    static const double SETTLING_S = 1.5;
    static const double REST_S = 3;
    const double start_s = bench_wall_s();
    const Process program = start_soundhole("play", "--audio", "jack");
    while (display_pixel(DISPLAY_WIDTH - 2, DISPLAY_HEIGHT - 2) == 0 &&
           bench_wall_s() < start_s + LONGEST_START_S) {
        clock_sleep(0.002);
    }
    bench_at_most("From the command to a window that plays", bench_wall_s() - start_s, 1, "s");
    bench_figure("  CPU time until then", process_cpu_s(program.pid), "s");
    clock_sleep(SETTLING_S);
    const double window_s = main_thread_cpu_s(program.pid);
    const double whole_s = process_cpu_s(program.pid);
    clock_sleep(REST_S);
    bench_at_most("Idle window, of a core",
                  100 * (main_thread_cpu_s(program.pid) - window_s) / REST_S, 1, "%");
    bench_figure("  with the audio and its upkeep, at 256 frames",
                 100 * (process_cpu_s(program.pid) - whole_s) / REST_S, "%");
    kill(program.pid, SIGTERM);
    process_wait(program, LONGEST_START_S);
}

BENCH_SECTION(window, "The window, at 1280x800 without a GPU")
{
    static const char *const needed[] = {"Xvfb", "xdotool", "jackd"};
    for (size_t index = 0; index < G_N_ELEMENTS(needed); index++) {
        g_autofree char *path = g_find_program_in_path(needed[index]);
        if (!path) {
            bench_skip("it needs Xvfb, xdotool and jackd");
            return;
        }
    }
    display_start();
    jack_server_start(48000, 256);
    measure_start_and_rest();
    measure_frames();
    jack_server_stop(SIGTERM);
    display_stop();
}

#include "app/window/window.h"

#include <stdlib.h>

#include "app/cli/console.h"
#include "app/realtime/clock.h"
#include "app/window/desk.h"
#include "app/window/memory.h"
#include "app/window/preferences_file.h"
#include "app/window/recovery.h"
#include "engine/base/memory.h"
#include "ui/screen.h"

static const double FRAME_S = 1.0 / 60;
/* At rest the session is asked this often whether anything sounds, and the figures are redrawn. */
static const double RESTING_POLL_S = 0.06;
static const double RESTING_FRAME_S = 0.5;
/* On a slow machine, or a huge screen, frames come less often rather than take a whole core. */
static const double MOST_BUSY_SHARE = 0.4;

bool window_is_possible(void)
{
    const char *x11 = getenv("DISPLAY");
    const char *wayland = getenv("WAYLAND_DISPLAY");
    return (x11 && x11[0]) || (wayland && wayland[0]);
}

static void run(Desk *desk, Screen *screen, Recovery *recovery, const volatile sig_atomic_t *stop,
                const Visibility *visibility)
{
    double poll_due_s = 0;
    double frame_due_s = 0;
    double painted_s = 0;
    bool was_lively = false;
    while (!*stop && !desk->wants_to_quit && (!visibility || visibility->is_wanted) &&
           screen_take_events(screen, poll_due_s - clock_now_s())) {
        const double now_s = clock_now_s();
        if (now_s < frame_due_s) {
            poll_due_s = frame_due_s;
            continue;
        }
        const bool has_news = desk_poll(desk);
        const bool is_lively = ui_advance(desk->ui, now_s);
        if (recovery) {
            recovery_tend(recovery, now_s);
        }
        if (has_news || is_lively || was_lively || now_s > painted_s + RESTING_FRAME_S) {
            screen_paint(screen);
            painted_s = now_s;
            frame_due_s = now_s + fmax(FRAME_S, (clock_now_s() - now_s) / MOST_BUSY_SHARE);
            frame_due_s = fmin(frame_due_s, now_s + RESTING_POLL_S);
        }
        was_lively = is_lively;
        poll_due_s = is_lively ? frame_due_s : now_s + RESTING_POLL_S;
    }
}

/* While it is hidden, the desk goes on following the session. */
static void run_managed(Desk *desk, Preferences *preferences, const volatile sig_atomic_t *stop,
                        Visibility *visibility)
{
    static const SDL_Event KEYS_UP = {
        .window = {SDL_WINDOWEVENT, .event = SDL_WINDOWEVENT_FOCUS_LOST}};
    for (; !*stop; clock_sleep(RESTING_POLL_S)) {
        desk_poll(desk);
        if (!visibility->is_wanted) {
            continue;
        }
        Error error;
        Screen *screen = screen_open(desk->ui, preferences, &error);
        if (screen) {
            visibility->is_shown = true;
            run(desk, screen, NULL, stop, visibility);
            visibility->is_wanted = desk->wants_to_quit = false;
            ui_handle(desk->ui, &KEYS_UP);
            screen_close(screen);
            visibility->is_shown = false;
        } else {
            console_warn("%s", error.message);
            visibility->is_wanted = false;
        }
    }
}

/* True if all that was remembered is back. Otherwise it may be there again the next time. */
static bool tell_problems(Ui *ui, const WindowStart *start, const char *own)
{
    g_autoptr(GString) text = g_string_new("");
    for (size_t index = 0; index < G_N_ELEMENTS(start->problems); index++) {
        if (start->problems[index] && start->problems[index][0]) {
            g_string_append_printf(text, "%s\n", start->problems[index]);
        }
    }
    const bool is_untroubled = text->len == 0;
    g_string_append(text, own);
    if (text->len > 0) {
        ui_notify(ui, NOTICE_PROBLEM, "%s", g_strchomp(text->str));
    }
    return is_untroubled;
}

bool window_run(Session *session, const WindowStart *start, const volatile sig_atomic_t *stop,
                Error *error)
{
    Desk *desk = ALLOCATE(Desk, 1);
    desk_open(desk, session, start->settings, start->scale, start->keymap);
    desk->ignores_learned = start->ignores_learned;
    Preferences preferences;
    Error problem;
    const bool has_preferences = preferences_load(&preferences, &problem);
    desk->ui = ui_create(&desk->host, &desk->live, &preferences);
    ui_advance(desk->ui, clock_now_s());
    if (!has_preferences) {
        console_warn("%s", problem.message);
    }
    const bool is_untroubled =
        tell_problems(desk->ui, start, has_preferences ? "" : problem.message);
    Screen *screen = start->visibility ? NULL : screen_open(desk->ui, &preferences, error);
    const bool has_opened = screen || start->visibility;
    if (start->visibility) {
        memory_open(desk, is_untroubled);
        run_managed(desk, &preferences, stop, start->visibility);
        desk_finish(desk);
    } else if (screen) {
        Recovery *recovery = recovery_open(desk->ui, start->has_named_sound);
        memory_open(desk, is_untroubled);
        run(desk, screen, recovery, stop, NULL);
        desk_finish(desk);
        recovery_close(recovery);
        screen_close(screen);
    }
    if (has_opened && !preferences_save(&preferences, &problem)) {
        console_warn("%s", problem.message);
    }
    ui_destroy(desk->ui);
    desk_close(desk);
    free(desk);
    return has_opened;
}

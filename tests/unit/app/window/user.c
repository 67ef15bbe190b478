#include "tests/unit/app/window/user.h"

#include "app/formats/player/profile_file.h"
#include "tests/support/scratch.h"
#include "ui/controls/handles.h"
#include "ui/views/views.h"

User user;

static void (*session_sends)(void *, Event);
static Point pointer;

static void send_to_both(void *context, Event event)
{
    session_sends(context, event);
    if (user.rig && event.type == EVENT_PARAM) {
        rig_event(user.rig, user.now_s, event);
    }
}

void user_start(Patch *patch, View view)
{
    scratch_use_as_home();
    Sound sound = {.preset = preset_create(patch), .tuning = tuning_equal()};
    Error error;
    assert_true(profile_load(DEFAULT_PROFILE, &sound.profile, &error));
    const SessionSettings settings = {.audio = {AUDIO_ALSA, .device = "no-such-device"},
                                      .midi = {.choice = MIDI_JACK},
                                      .waits_for_audio = true};
    Session *session = session_start(&settings, &sound, &error);
    assert_non_null(session);
    sound_free(&sound);

    user = (User){.preferences = {.view = view}};
    desk_open(&user.desk, session, &settings, NULL, NULL);
    session_sends = user.desk.host.send;
    user.desk.host.send = send_to_both;
    user.ui = user.desk.ui = ui_create(&user.desk.host, &user.desk.live, &user.preferences);
    user_resize(COMFORTABLE_WIDTH, COMFORTABLE_HEIGHT);
    USER_WAITS_UNTIL(user.desk.live.engine.performer.neck.string_count > 0);
    user_key(SDLK_ESCAPE, 0);
    user.now_s = 0;
    user_wait(0);
}

int user_stop(__attribute__((unused)) void **state)
{
    if (user.ui) {
        desk_finish(&user.desk);
        ui_destroy(user.ui);
        desk_close(&user.desk);
        session_stop(user.desk.session);
        cairo_surface_destroy(user.screen);
        user.ui = NULL;
    }
    return 0;
}

void user_resize(int width, int height)
{
    cairo_surface_destroy(user.screen);
    user.screen = cairo_image_surface_create(CAIRO_FORMAT_RGB24, width, height);
    ui_resize(user.ui, width, height);
    user_wait(0);
}

void user_wait(double time_s)
{
    user.now_s += time_s;
    desk_poll(&user.desk);
    ui_advance(user.ui, user.now_s);
    cairo_region_destroy(ui_paint(user.ui, user.screen));
}

Box user_focus(const char *name, size_t number)
{
    Kit *kit = user.ui->kit;
    kit->focused = widget_id(name, number);
    user_wait(0);
    if (kit->focused == NO_WIDGET) {
        fail_msg("there is no %s %zu", name, number);
    }
    return kit->focus_box;
}

void user_move(Point to)
{
    const double scale = scene_scale(user.ui->kit->scene);
    pointer = (Point){round(scale * to.x), round(scale * to.y)};
    ui_handle(user.ui,
              &(SDL_Event){.motion = {SDL_MOUSEMOTION, .x = (int)pointer.x, .y = (int)pointer.y}});
}

void user_button(int button, bool is_down, int clicks)
{
    ui_handle(user.ui, &(SDL_Event){.button = {is_down ? SDL_MOUSEBUTTONDOWN : SDL_MOUSEBUTTONUP,
                                               .button = button, .state = is_down, .clicks = clicks,
                                               .x = (int)pointer.x, .y = (int)pointer.y}});
}

void user_click(Point place, int clicks)
{
    user_move(place);
    for (int click = 1; click <= clicks; click++) {
        user_button(SDL_BUTTON_LEFT, true, click);
        user_button(SDL_BUTTON_LEFT, false, click);
    }
}

void user_click_on(const char *name, size_t number)
{
    user_click(box_middle(user_focus(name, number)), 1);
}

void user_drag(Point from, Point to)
{
    user_move(from);
    user_button(SDL_BUTTON_LEFT, true, 1);
    user_move((Point){(from.x + to.x) / 2, (from.y + to.y) / 2});
    user_move(to);
    user_button(SDL_BUTTON_LEFT, false, 1);
}

void user_wheel(Point place, int notches)
{
    user_move(place);
    for (int notch = 0; notch < abs(notches); notch++) {
        ui_handle(user.ui, &(SDL_Event){.wheel = {SDL_MOUSEWHEEL, .y = notches > 0 ? 1 : -1}});
    }
}

static void send_key(SDL_Keysym key, bool is_down)
{
    ui_handle(user.ui, &(SDL_Event){.key = {is_down ? SDL_KEYDOWN : SDL_KEYUP, .state = is_down,
                                            .keysym = key}});
}

void user_key(SDL_Keycode key, int modifiers)
{
    send_key((SDL_Keysym){.sym = key, .mod = modifiers}, true);
    send_key((SDL_Keysym){.sym = key, .mod = modifiers & KMOD_SHIFT}, false);
}

void user_hold(SDL_Scancode key, bool is_down)
{
    send_key((SDL_Keysym){.scancode = key}, is_down);
}

void user_type(const char *text)
{
    for (; *text; text = g_utf8_find_next_char(text, NULL)) {
        SDL_Event event = {.type = SDL_TEXTINPUT};
        g_utf8_strncpy(event.text.text, text, 1);
        ui_handle(user.ui, &event);
    }
    user_key(SDLK_RETURN, 0);
}

void user_drop(const char *const *paths)
{
    for (; *paths; paths++) {
        g_autofree char *path = g_strdup(*paths);
        ui_handle(user.ui, &(SDL_Event){.drop = {SDL_DROPFILE, .file = path}});
    }
    ui_handle(user.ui, &(SDL_Event){.type = SDL_DROPCOMPLETE});
}

double user_value(ParamId id)
{
    return ui_value(user.ui, id);
}

double user_heard(ParamId id)
{
    Controller controller;
    session_look(user.desk.session, &controller);
    controller_release_copy(&controller);
    return controller_heard(&controller, id);
}

const char *user_notice(void)
{
    return user.ui->notices[0].text;
}

Graph user_graph(void)
{
    static const char *const names[] = {"decays", "modes", "notches"};
    const Box area =
        box_inset(user_focus(names[user.preferences.view], 0), HANDLE_MARGIN, HANDLE_MARGIN);
    return (Graph){area, user.ui->columns.axis, user.ui->curve.y};
}

Point user_mode_place(size_t mode)
{
    const Graph graph = user_graph();
    Mode modes[MAX_MODES];
    assert_true(mode < modes_at_rest(user.ui, modes));
    return handle_place(&graph, modes[mode].frequency_hz, mode_level_db(&modes[mode]));
}

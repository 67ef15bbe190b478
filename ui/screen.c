#include "ui/screen.h"

#include <SDL.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "engine/base/memory.h"
#include "ui/kit/icons.h"
#include "ui/plot/theme.h"
#include "ui/wayland_seat.h"
#include "ui/x11_errors.h"

enum {
    ICON_PIXELS = 64,
    LINES_PER_SCALE = 1000,
    BYTES_PER_PIXEL = 4,
};

struct Screen {
    Ui *ui;
    Preferences *preferences;
    SDL_Window *window;
    cairo_surface_t *image;
    bool is_exposed;
    char title[PATCH_NAME_SIZE + 32];
};

static void set_hints(void)
{
    SDL_SetHint(SDL_HINT_NO_SIGNAL_HANDLERS, "1");
    SDL_SetHint(SDL_HINT_VIDEO_ALLOW_SCREENSAVER, "1");
    SDL_SetHint(SDL_HINT_VIDEO_X11_NET_WM_BYPASS_COMPOSITOR, "0");
    SDL_SetHint(SDL_HINT_MOUSE_FOCUS_CLICKTHROUGH, "1");
    SDL_SetHint(SDL_HINT_MOUSE_DOUBLE_CLICK_RADIUS, "4");
    SDL_SetHint(SDL_HINT_VIDEO_MINIMIZE_ON_FOCUS_LOSS, "0");
}

static void set_icon(SDL_Window *window)
{
    cairo_surface_t *image =
        cairo_image_surface_create(CAIRO_FORMAT_ARGB32, ICON_PIXELS, ICON_PIXELS);
    cairo_t *cairo = cairo_create(image);
    cairo_set_source_rgb(cairo, COLOR_ACCENT.red, COLOR_ACCENT.green, COLOR_ACCENT.blue);
    icon_paint(cairo, ICON_LOGO, 0, 0, ICON_PIXELS);
    cairo_destroy(cairo);
    cairo_surface_flush(image);
    SDL_Surface *icon = SDL_CreateRGBSurfaceWithFormatFrom(
        cairo_image_surface_get_data(image), ICON_PIXELS, ICON_PIXELS, 8 * BYTES_PER_PIXEL,
        cairo_image_surface_get_stride(image), SDL_PIXELFORMAT_ARGB8888);
    SDL_SetWindowIcon(window, icon);
    SDL_FreeSurface(icon);
    cairo_surface_destroy(image);
}

static SDL_Window *create_window(const Preferences *preferences)
{
    /* X11 takes pixels through shared memory. A texture would start OpenGL, which without a GPU
     * costs more than all the drawing. Wayland has no other way. */
    if (strcmp(SDL_GetCurrentVideoDriver(), "x11") == 0) {
        SDL_SetHint(SDL_HINT_FRAMEBUFFER_ACCELERATION, "0");
    }
    SDL_Rect room = {0, 0, MAX_WINDOW_SIDE, MAX_WINDOW_SIDE};
    SDL_GetDisplayUsableBounds(0, &room);
    /* SDL knows nothing of dense screens on X11, so a first window takes its share of this one. */
    const int scale = MAX(1, room.h / LINES_PER_SCALE);
    const int width = preferences->width > 0 ? preferences->width : scale * COMFORTABLE_WIDTH;
    const int height = preferences->height > 0 ? preferences->height : scale * COMFORTABLE_HEIGHT;
    SDL_Window *window =
        SDL_CreateWindow("Soundhole", SDL_WINDOWPOS_CENTERED, SDL_WINDOWPOS_CENTERED,
                         MIN(width, room.w), MIN(height, room.h), SDL_WINDOW_RESIZABLE);
    if (window) {
        SDL_SetWindowMinimumSize(window, MIN(MIN_WINDOW_WIDTH, room.w),
                                 MIN(MIN_WINDOW_HEIGHT, room.h));
        set_icon(window);
    }
    return window;
}

/* SDL falls back on drivers that show nothing. */
static bool is_invisible(void)
{
    const char *driver = SDL_GetCurrentVideoDriver();
    return !getenv("SDL_VIDEODRIVER") &&
           (strcmp(driver, "offscreen") == 0 || strcmp(driver, "dummy") == 0);
}

Screen *screen_open(Ui *ui, Preferences *preferences, Error *error)
{
    set_hints();
    x11_forgive_late_wakeups();
    const bool lacks_seat = wayland_lacks_seat();
    if (lacks_seat) {
        SDL_SetHintWithPriority("SDL_VIDEODRIVER", "x11", SDL_HINT_OVERRIDE);
    }
    const bool has_video = SDL_Init(SDL_INIT_VIDEO) == 0 && !is_invisible();
    SDL_Window *window = has_video ? create_window(preferences) : NULL;
    if (!window) {
        error_set(error, "cannot open a window: %s. Check DISPLAY, or play with --no-window",
                  has_video    ? SDL_GetError()
                  : lacks_seat ? "the Wayland compositor has no keyboard or mouse"
                               : "no display answers");
        SDL_Quit();
        return NULL;
    }
    SDL_StopTextInput();
    Screen *screen = ALLOCATE(Screen, 1);
    *screen = (Screen){.ui = ui, .preferences = preferences, .window = window};
    screen_paint(screen);
    return screen;
}

void screen_close(Screen *screen)
{
    cairo_surface_destroy(screen->image);
    SDL_DestroyWindow(screen->window);
    SDL_Quit();
    free(screen);
}

static bool is_full(const Screen *screen)
{
    return SDL_GetWindowFlags(screen->window) & SDL_WINDOW_FULLSCREEN;
}

static void handle_key(Screen *screen, const SDL_Event *event)
{
    const SDL_Keysym key = event->key.keysym;
    if (key.sym == SDLK_F11 && !event->key.repeat) {
        SDL_SetWindowFullscreen(screen->window,
                                is_full(screen) ? 0 : SDL_WINDOW_FULLSCREEN_DESKTOP);
    }
    /* Keys that were already waiting when a field opened bring no text of their own. */
    if (ui_is_typing(screen->ui) && !SDL_IsTextInputActive() && key.sym >= ' ' && key.sym <= '~' &&
        !(key.mod & KMOD_CTRL)) {
        const char letter = (char)(key.mod & KMOD_SHIFT ? SDL_toupper(key.sym) : key.sym);
        ui_handle(screen->ui, &(SDL_Event){.text = {SDL_TEXTINPUT, .text = {letter}}});
    } else {
        ui_handle(screen->ui, event);
    }
}

/* A mouse reports up to a thousand times a second, and the last place is enough. */
static bool is_overtaken(const SDL_Event *event)
{
    SDL_Event next;
    return event->type == SDL_MOUSEMOTION &&
           SDL_PeepEvents(&next, 1, SDL_PEEKEVENT, SDL_FIRSTEVENT, SDL_LASTEVENT) == 1 &&
           next.type == SDL_MOUSEMOTION;
}

bool screen_take_events(Screen *screen, double timeout_s)
{
    SDL_WaitEventTimeout(NULL, (int)ceil(1000 * fmax(0, timeout_s)));
    bool is_open = true;
    SDL_Event event;
    while (SDL_PeepEvents(&event, 1, SDL_GETEVENT, SDL_FIRSTEVENT, SDL_LASTEVENT) == 1) {
        is_open &= event.type != SDL_QUIT;
        screen->is_exposed |= event.type == SDL_WINDOWEVENT;
        if (event.type == SDL_KEYDOWN) {
            handle_key(screen, &event);
        } else if (!is_overtaken(&event)) {
            ui_handle(screen->ui, &event);
        }
        if (event.type == SDL_DROPFILE || event.type == SDL_DROPTEXT) {
            SDL_free(event.drop.file);
        }
    }
    /* An input method would swallow the keys that play, so it is on for typing alone. */
    if (ui_is_typing(screen->ui) && !SDL_IsTextInputActive()) {
        SDL_StartTextInput();
    } else if (!ui_is_typing(screen->ui) && SDL_IsTextInputActive()) {
        SDL_StopTextInput();
    }
    return is_open;
}

static void follow_size(Screen *screen, const SDL_Surface *surface)
{
    if (!screen->image || cairo_image_surface_get_width(screen->image) != surface->w ||
        cairo_image_surface_get_height(screen->image) != surface->h) {
        cairo_surface_destroy(screen->image);
        screen->image = cairo_image_surface_create(CAIRO_FORMAT_RGB24, surface->w, surface->h);
        ui_resize(screen->ui, surface->w, surface->h);
        if (!is_full(screen)) {
            screen->preferences->width = surface->w;
            screen->preferences->height = surface->h;
        }
    }
}

static void follow_title(Screen *screen)
{
    const Editor *editor = ui_editor(screen->ui);
    char title[sizeof screen->title];
    snprintf(title, sizeof title, "%s%s - Soundhole", editor_patch(editor)->name,
             editor_is_unsaved(editor, editor_side(editor)) ? " (edited)" : "");
    if (strcmp(title, screen->title) != 0) {
        memcpy(screen->title, title, sizeof title);
        SDL_SetWindowTitle(screen->window, title);
    }
}

static void present(Screen *screen, SDL_Surface *surface, const cairo_region_t *damage)
{
    const int count = cairo_region_num_rectangles(damage);
    const int stride = cairo_image_surface_get_stride(screen->image);
    SDL_Rect *parts = ALLOCATE(SDL_Rect, (size_t)count);
    for (int index = 0; index < count; index++) {
        cairo_rectangle_int_t part;
        cairo_region_get_rectangle(damage, index, &part);
        parts[index] = (SDL_Rect){part.x, part.y, part.width, part.height};
        const uint8_t *from = cairo_image_surface_get_data(screen->image) + part.y * stride;
        uint8_t *to = (uint8_t *)surface->pixels + part.y * surface->pitch;
        SDL_ConvertPixels(part.width, part.height, SDL_PIXELFORMAT_RGB888,
                          from + part.x * BYTES_PER_PIXEL, stride, surface->format->format,
                          to + part.x * surface->format->BytesPerPixel, surface->pitch);
    }
    SDL_UpdateWindowSurfaceRects(screen->window, parts, count);
    free(parts);
}

void screen_paint(Screen *screen)
{
    SDL_Surface *surface = SDL_GetWindowSurface(screen->window);
    if (!surface || SDL_GetWindowFlags(screen->window) & SDL_WINDOW_MINIMIZED) {
        return;
    }
    follow_size(screen, surface);
    cairo_region_t *damage = ui_paint(screen->ui, screen->image);
    if (screen->is_exposed) {
        cairo_region_union_rectangle(damage,
                                     &(cairo_rectangle_int_t){0, 0, surface->w, surface->h});
        screen->is_exposed = false;
    }
    if (!cairo_region_is_empty(damage)) {
        present(screen, surface, damage);
    }
    cairo_region_destroy(damage);
    follow_title(screen);
    /* A MIDI guitar does not keep the screen awake. */
    (screen->preferences->view == VIEW_STAGE ? SDL_DisableScreenSaver : SDL_EnableScreenSaver)();
}

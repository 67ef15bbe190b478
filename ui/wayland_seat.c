#include "ui/wayland_seat.h"

#include <SDL_version.h>
#include <stdlib.h>
#include <string.h>
#include <wayland-client.h>

static void on_global(void *has_seat, struct wl_registry *registry, uint32_t name,
                      const char *interface, uint32_t version)
{
    (void)registry;
    (void)name;
    (void)version;
    *(bool *)has_seat |= strcmp(interface, wl_seat_interface.name) == 0;
}

static void on_removal(void *has_seat, struct wl_registry *registry, uint32_t name)
{
    (void)has_seat;
    (void)registry;
    (void)name;
}

bool wayland_lacks_seat(void)
{
    static const struct wl_registry_listener listener = {on_global, on_removal};
    SDL_version version;
    SDL_GetVersion(&version);
    /* A socket that was handed down can be connected only once. */
    const bool may_ask =
        version.minor < 30 && getenv("WAYLAND_DISPLAY") && !getenv("WAYLAND_SOCKET");
    struct wl_display *display = may_ask ? wl_display_connect(NULL) : NULL;
    if (!display) {
        return false;
    }
    bool has_seat = false;
    struct wl_registry *registry = wl_display_get_registry(display);
    wl_registry_add_listener(registry, &listener, &has_seat);
    wl_display_roundtrip(display);
    wl_registry_destroy(registry);
    wl_display_disconnect(display);
    return !has_seat;
}

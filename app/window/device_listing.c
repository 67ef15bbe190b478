#include "app/window/device_listing.h"

#include <string.h>

#include "app/midi/midi_driver.h"

static bool has_server(const Desk *desk)
{
    return desk->status.has_audio ? !g_str_equal(desk->status.audio.driver, "ALSA")
                                  : desk->audio.choice == AUDIO_JACK;
}

static void add_once(GArray *items, const char *name, const char *detail)
{
    for (guint index = 0; index < items->len; index++) {
        if (g_str_equal(g_array_index(items, Item, index).name, name)) {
            return;
        }
    }
    const Item item = {g_strdup(name), .detail = g_strdup(detail)};
    g_array_append_val(items, item);
}

static void add_card(void *items, const char *name, const char *description)
{
    add_once(items, name, description);
}

static bool is_our_own(const char *name)
{
    return g_str_has_prefix(name, "soundhole");
}

/* The outputs go to the first two ports of a JACK client. */
static void add_client(void *items, const char *port, G_GNUC_UNUSED const char *alias)
{
    const char *colon = strrchr(port, ':');
    g_autofree char *client = g_strndup(port, colon ? (gsize)(colon - port) : strlen(port));
    if (!is_our_own(port)) {
        add_once(items, client, "");
    }
}

void list_outputs(const Desk *desk, GArray *items)
{
    Error unreachable;
    if (has_server(desk)) {
        JACK_DRIVER.list_outputs(add_client, items, &unreachable);
    } else {
        ALSA_DRIVER.list_outputs(add_card, items, &unreachable);
    }
}

static void add_source(void *items, const char *name, const char *description)
{
    if (!is_our_own(name)) {
        add_once(items, name, description);
    }
}

void list_inputs(const Desk *desk, GArray *items)
{
    Error unreachable;
    (has_server(desk) ? &JACK_DRIVER : &ALSA_DRIVER)->list_inputs(add_source, items, &unreachable);
}

static void add_sequencer_port(void *items, const char *name, G_GNUC_UNUSED const char *address)
{
    if (!is_our_own(name)) {
        add_once(items, name, "ALSA");
    }
}

static void add_jack_port(void *items, const char *name, G_GNUC_UNUSED const char *alias)
{
    add_once(items, name, "JACK");
}

void list_midi_inputs(const Desk *desk, GArray *items)
{
    Error unreachable;
    if (desk->midi_choice != MIDI_JACK) { /* PortMidi has the sequencer's devices. */
        ALSA_MIDI_DRIVER.list(add_sequencer_port, items, &unreachable);
    }
    if (has_server(desk) && (desk->midi_choice == MIDI_AUTO || desk->midi_choice == MIDI_JACK)) {
        JACK_DRIVER.list_midi(add_jack_port, items, &unreachable);
    }
    for (char **name = desk->midi_devices; *name; name++) {
        add_once(items, *name, "");
    }
    for (char **name = desk->midi_names; name && *name; name++) {
        add_once(items, *name, "when it is there");
    }
}

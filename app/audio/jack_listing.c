#include "app/audio/jack_listing.h"

#include "app/audio/jack_client.h"
#include "app/audio/jack_wiring.h"

static bool list_ports(const char *type, unsigned long flags, DeviceVisitor *visit, void *context,
                       Error *error)
{
    jack_client_t *client = jack_borrow(error);
    if (!client) {
        return false;
    }
    const char **found = jack_get_ports(client, NULL, type, flags);
    for (size_t i = 0; found && found[i]; i++) {
        jack_port_t *port = jack_port_by_name(client, found[i]);
        if (port) {
            g_autofree char *names = jack_port_names(port);
            g_auto(GStrv) lines = g_strsplit(names, "\n", -1);
            visit(context, found[i], lines[1] ? lines[1] : "");
        }
    }
    jack_free((void *)found);
    jack_give_back(client);
    return true;
}

bool jack_list_outputs(DeviceVisitor *visit, void *context, Error *error)
{
    return list_ports(JACK_DEFAULT_AUDIO_TYPE, JackPortIsInput, visit, context, error);
}

bool jack_list_inputs(DeviceVisitor *visit, void *context, Error *error)
{
    return list_ports(JACK_DEFAULT_AUDIO_TYPE, JackPortIsOutput, visit, context, error);
}

bool jack_list_midi(DeviceVisitor *visit, void *context, Error *error)
{
    return list_ports(JACK_DEFAULT_MIDI_TYPE, JackPortIsOutput, visit, context, error);
}

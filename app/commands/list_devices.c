#include <stdlib.h>

#include "app/audio/audio_driver.h"
#include "app/audio/pipewire.h"
#include "app/cli/console.h"
#include "app/commands/commands.h"
#include "app/formats/common/json_writer.h"
#include "app/midi/midi_driver.h"

typedef struct {
    const char *kind, *driver; /* As in the options: --audio jack. */
    DeviceLister *list;
    json_t *rows; /* NULL for text. */
    size_t count;
} Section;

static void show_device(void *context, const char *name, const char *description)
{
    Section *section = context;
    section->count++;
    if (section->rows) {
        json_array_append_new(section->rows,
                              json_pack("{ss ss so so}", "kind", section->kind, "driver",
                                        section->driver, "name", json_from_text(name),
                                        "description", json_from_text(description)));
    } else if (*description) {
        console_print("  %-34s %s\n", name, description);
    } else {
        console_print("  %s\n", name);
    }
}

int list_devices(bool as_json)
{
    pipewire_restart_if_needed();
    json_t *rows = as_json ? json_array() : NULL;
    Section sections[] = {
        {"audio", "jack", JACK_DRIVER.list_outputs, rows, 0},
        {"audio", "alsa", ALSA_DRIVER.list_outputs, rows, 0},
        {"input", "jack", JACK_DRIVER.list_inputs, rows, 0},
        {"input", "alsa", ALSA_DRIVER.list_inputs, rows, 0},
        {"midi", "jack", JACK_DRIVER.list_midi, rows, 0},
        {"midi", "alsa", ALSA_MIDI_DRIVER.list, rows, 0},
        {"midi", "portmidi", PORTMIDI_DRIVER.list, rows, 0},
    };
    for (Section *section = sections; section < sections + G_N_ELEMENTS(sections); section++) {
        if (!as_json && g_str_equal(section->kind, "input")) {
            console_print("--input, with --audio %s\n", section->driver);
        } else if (!as_json) {
            console_print("--%s %s\n", section->kind, section->driver);
        }
        Error error;
        bool is_reachable = section->list(show_device, section, &error);
        if (!as_json && section->count == 0) {
            console_print("  (%s)\n", is_reachable ? "none" : error.message);
        }
    }
    if (as_json) {
        console_print_json(rows);
    }
    return EXIT_SUCCESS;
}

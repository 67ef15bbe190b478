/* The LV2 instrument: from the host's ports, atoms and extensions to a player. */
#include <glib.h>
#include <lv2/atom/forge.h>
#include <lv2/core/lv2_util.h>
#include <lv2/log/logger.h>
#include <lv2/midi/midi.h>
#include <lv2/patch/patch.h>
#include <lv2/worker/worker.h>

#include "app/formats/common/paths.h"
#include "app/plugin/ports.h"
#include "app/plugin/state.h"
#include "engine/midi/midi_stream.h"

typedef struct {
    void *handle;
    int (*request)(void *handle, uint32_t port, float value);
} PortChange;

typedef struct {
    LV2_URID midi, set, get, property, value, state_changed;
} Words;

typedef struct {
    Player *player;
    LV2_Worker_Schedule *worker;
    PortChange *port_change; /* Or NULL. */
    LV2_Log_Logger log;
    LV2_Atom_Forge forge;
    StateKeys keys;
    Words words;

    void *ports[PLUGIN_FIRST_KNOB];
    MidiStream stream;
    uint32_t done; /* The frames of this block that are rendered. */
    bool is_asked; /* For the file's name. */
} Plugin;

static bool send_worker(void *context)
{
    const LV2_Worker_Schedule *worker = ((Plugin *)context)->worker;
    const uint32_t anything = 0;
    return worker->schedule_work(worker->handle, sizeof anything, &anything) == LV2_WORKER_SUCCESS;
}

static void move_knob(void *context, size_t knob, float position)
{
    const PortChange *change = ((Plugin *)context)->port_change;
    if (change) {
        change->request(change->handle, (uint32_t)(PLUGIN_FIRST_KNOB + knob), position);
    }
}

static void complain(void *context, const Error *error)
{
    lv2_log_error(&((Plugin *)context)->log, "soundhole: %s\n", error->message);
}

static gpointer find_factory(gpointer folder)
{
    path_move_folder(FOLDER_FACTORY, folder);
    return NULL;
}

static Words map_words(const LV2_URID_Map *map)
{
    return (Words){
        .midi = map->map(map->handle, LV2_MIDI__MidiEvent),
        .set = map->map(map->handle, LV2_PATCH__Set),
        .get = map->map(map->handle, LV2_PATCH__Get),
        .property = map->map(map->handle, LV2_PATCH__property),
        .value = map->map(map->handle, LV2_PATCH__value),
        .state_changed = map->map(map->handle, LV2_STATE__StateChanged),
    };
}

static LV2_Handle instantiate(G_GNUC_UNUSED const LV2_Descriptor *descriptor, double rate_hz,
                              const char *bundle, const LV2_Feature *const *features)
{
    static GOnce once = G_ONCE_INIT;
    g_autofree char *factory = g_build_filename(bundle, PLUGIN_FACTORY_FOLDER, NULL);
    g_once(&once, find_factory, factory);

    Plugin *plugin = g_new0(Plugin, 1);
    LV2_URID_Map *map = lv2_features_data(features, LV2_URID__map);
    plugin->worker = lv2_features_data(features, LV2_WORKER__schedule);
    plugin->port_change = lv2_features_data(features, PORT_CHANGE_URI);
    lv2_log_logger_init(&plugin->log, map, lv2_features_data(features, LV2_LOG__log));
    Error error = {"the host lacks LV2's URID map or its worker"};
    if (map && plugin->worker) {
        lv2_atom_forge_init(&plugin->forge, map);
        plugin->keys = state_keys(map);
        plugin->words = map_words(map);
        plugin->player =
            player_create(rate_hz, (PlayerHost){send_worker, move_knob, complain, plugin}, &error);
    }
    if (!plugin->player) {
        complain(plugin, &error);
        g_clear_pointer(&plugin, g_free);
    }
    return plugin;
}

static void cleanup(LV2_Handle handle)
{
    player_destroy(((Plugin *)handle)->player);
    g_free(handle);
}

static void connect_port(LV2_Handle handle, uint32_t port, void *data)
{
    Plugin *plugin = handle;
    if (port < PLUGIN_FIRST_KNOB) {
        plugin->ports[port] = data;
    } else {
        player_connect(plugin->player, port - PLUGIN_FIRST_KNOB, data);
    }
}

static void activate(LV2_Handle handle)
{
    Plugin *plugin = handle;
    plugin->stream = (MidiStream){0};
    player_restart(plugin->player);
}

static void render_until(Plugin *plugin, uint32_t frame)
{
    if (frame > plugin->done) {
        const EngineOutputs outputs = {.left = (float *)plugin->ports[PLUGIN_LEFT] + plugin->done,
                                       .right =
                                           (float *)plugin->ports[PLUGIN_RIGHT] + plugin->done};
        player_render(plugin->player, &outputs, frame - plugin->done);
        plugin->done = frame;
    }
}

static void read_midi(Plugin *plugin, const LV2_Atom *message)
{
    const uint8_t *bytes = (const uint8_t *)(message + 1);
    for (uint32_t i = 0; i < message->size; i++) {
        Event event;
        if (midi_stream_read(&plugin->stream, bytes[i], &event)) {
            player_act(plugin->player, &event);
        }
    }
}

static void read_request(Plugin *plugin, const LV2_Atom_Object *request)
{
    plugin->is_asked |= request->body.otype == plugin->words.get;
    const LV2_Atom *property = NULL, *value = NULL;
    lv2_atom_object_get(request, plugin->words.property, &property, plugin->words.value, &value, 0);
    if (request->body.otype == plugin->words.set && property && value &&
        property->type == plugin->forge.URID &&
        ((const LV2_Atom_URID *)property)->body == plugin->keys.file &&
        (value->type == plugin->forge.Path || value->type == plugin->forge.String)) {
        const char *path = (const char *)(value + 1);
        player_choose_file(plugin->player, path, strnlen(path, value->size));
    }
}

static void write_news(Plugin *plugin, PlayerNews news)
{
    enum {
        BYTES_BESIDE_PATH = 128
    };
    LV2_Atom *port = plugin->ports[PLUGIN_NEWS];
    if (!port) {
        return;
    }
    LV2_Atom_Forge *forge = &plugin->forge;
    LV2_Atom_Forge_Frame sequence, object;
    const char *path = player_path(plugin->player);
    const uint32_t length = (uint32_t)strlen(path), room = port->size;
    lv2_atom_forge_set_buffer(forge, (uint8_t *)port, room);
    lv2_atom_forge_sequence_head(forge, &sequence, 0);
    if (room < length + BYTES_BESIDE_PATH) {
        return;
    }
    if (length > 0 && (news != NEWS_NONE || plugin->is_asked)) {
        lv2_atom_forge_frame_time(forge, 0);
        lv2_atom_forge_object(forge, &object, 0, plugin->words.set);
        lv2_atom_forge_key(forge, plugin->words.property);
        lv2_atom_forge_urid(forge, plugin->keys.file);
        lv2_atom_forge_key(forge, plugin->words.value);
        lv2_atom_forge_path(forge, path, length);
        lv2_atom_forge_pop(forge, &object);
    }
    if (news == NEWS_OF_FILE) {
        lv2_atom_forge_frame_time(forge, 0);
        lv2_atom_forge_object(forge, &object, 0, plugin->words.state_changed);
        lv2_atom_forge_pop(forge, &object);
    }
}

static void run(LV2_Handle handle, uint32_t frames)
{
    Plugin *plugin = handle;
    const float *freewheel = plugin->ports[PLUGIN_FREEWHEEL];
    const LV2_Atom_Sequence *input = plugin->ports[PLUGIN_MIDI_IN];
    plugin->done = 0;
    plugin->is_asked = false;
    player_begin(plugin->player, freewheel && *freewheel > 0);
    Event lost;
    if (midi_stream_wait(&plugin->stream, frames / player_rate_hz(plugin->player), &lost)) {
        player_act(plugin->player, &lost);
    }
    for (const LV2_Atom_Event *event = input ? lv2_atom_sequence_begin(&input->body) : NULL;
         event && !lv2_atom_sequence_is_end(&input->body, input->atom.size, event);
         event = lv2_atom_sequence_next(event)) {
        render_until(plugin, (uint32_t)CLAMP(event->time.frames, 0, (int64_t)frames));
        if (event->body.type == plugin->words.midi) {
            read_midi(plugin, &event->body);
        } else if (lv2_atom_forge_is_object_type(&plugin->forge, event->body.type)) {
            read_request(plugin, (const LV2_Atom_Object *)&event->body);
        }
    }
    render_until(plugin, frames);
    write_news(plugin, player_end(plugin->player));
    if (plugin->ports[PLUGIN_LATENCY]) {
        *(float *)plugin->ports[PLUGIN_LATENCY] = ENGINE_LATENCY_FRAMES;
    }
}

/* The errand and its result lie in the player, since a host's queues may be too small for them. */
static LV2_Worker_Status work(LV2_Handle handle, G_GNUC_UNUSED LV2_Worker_Respond_Function respond,
                              G_GNUC_UNUSED LV2_Worker_Respond_Handle responder,
                              G_GNUC_UNUSED uint32_t size, G_GNUC_UNUSED const void *data)
{
    player_work(((Plugin *)handle)->player);
    return LV2_WORKER_SUCCESS;
}

static LV2_Worker_Status take_response(G_GNUC_UNUSED LV2_Handle handle, G_GNUC_UNUSED uint32_t size,
                                       G_GNUC_UNUSED const void *data)
{
    return LV2_WORKER_SUCCESS;
}

static LV2_State_Status save(LV2_Handle handle, LV2_State_Store_Function store,
                             LV2_State_Handle state, G_GNUC_UNUSED uint32_t flags,
                             G_GNUC_UNUSED const LV2_Feature *const *features)
{
    Plugin *plugin = handle;
    return state_save(plugin->player, &plugin->keys, store, state);
}

static LV2_State_Status restore(LV2_Handle handle, LV2_State_Retrieve_Function retrieve,
                                LV2_State_Handle state, G_GNUC_UNUSED uint32_t flags,
                                const LV2_Feature *const *features)
{
    Plugin *plugin = handle;
    Error error;
    if (!state_restore(plugin->player, &plugin->keys, retrieve, state, features, &error)) {
        complain(plugin, &error);
        return LV2_STATE_ERR_UNKNOWN;
    }
    return LV2_STATE_SUCCESS;
}

static const void *extension_data(const char *uri)
{
    static const LV2_Worker_Interface WORKER = {work, take_response, NULL};
    static const LV2_State_Interface STATE = {save, restore};
    return strcmp(uri, LV2_WORKER__interface) == 0  ? (const void *)&WORKER
           : strcmp(uri, LV2_STATE__interface) == 0 ? (const void *)&STATE
                                                    : NULL;
}

LV2_SYMBOL_EXPORT const LV2_Descriptor *lv2_descriptor(uint32_t index)
{
    static const LV2_Descriptor DESCRIPTOR = {PLUGIN_URI, instantiate, connect_port,  activate, run,
                                              NULL,       cleanup,     extension_data};
    return index == 0 ? &DESCRIPTOR : NULL;
}

#include "tests/plugin/host.h"

#include <glib.h>
#include <lv2/atom/util.h>
#include <lv2/log/log.h>
#include <lv2/midi/midi.h>
#include <lv2/patch/patch.h>
#include <stdio.h>

#include "tests/support/scratch.h"
#include "tests/support/testing.h"

static LilvWorld *world;
static const LilvPlugin *plugin;
static GPtrArray *nodes;

static LV2_URID map_uri(G_GNUC_UNUSED void *handle, const char *uri)
{
    return g_quark_from_string(uri);
}

static const char *unmap_uri(G_GNUC_UNUSED void *handle, LV2_URID urid)
{
    return g_quark_to_string(urid);
}

static LV2_URID_Map map = {NULL, map_uri};
static LV2_URID_Unmap unmap = {NULL, unmap_uri};

const LilvNode *host_uri(const char *uri)
{
    g_ptr_array_add(nodes, lilv_new_uri(world, uri));
    return nodes->pdata[nodes->len - 1];
}

static LilvWorld *host_world(void)
{
    if (!world) {
        world = lilv_world_new();
        nodes = g_ptr_array_new_with_free_func((GDestroyNotify)lilv_node_free);
        g_autofree char *bundle = g_filename_to_uri(SOUNDHOLE_BUNDLE "/", NULL, NULL);
        lilv_world_load_bundle(world, host_uri(bundle));
        plugin = lilv_plugins_get_by_uri(lilv_world_get_all_plugins(world),
                                         host_uri("urn:soundhole:instrument"));
        assert_non_null(plugin);
    }
    return world;
}

const LilvPlugin *host_plugin(void)
{
    host_world();
    return plugin;
}

void host_close_world(void)
{
    g_ptr_array_unref(nodes);
    lilv_world_free(world);
}

const LilvPort *host_port(const char *symbol)
{
    LilvNode *node = lilv_new_string(host_world(), symbol);
    const LilvPort *port = lilv_plugin_get_port_by_symbol(plugin, node);
    lilv_node_free(node);
    return port;
}

static uint32_t index_of(const char *symbol)
{
    const LilvPort *port = host_port(symbol);
    if (!port) {
        fail_msg("there is no port %s", symbol);
    }
    return lilv_port_get_index(plugin, port);
}

float *host_control(Host *host, const char *symbol)
{
    return &host->controls[index_of(symbol)];
}

static LV2_Worker_Status schedule(void *context, G_GNUC_UNUSED uint32_t size,
                                  G_GNUC_UNUSED const void *data)
{
    Host *host = context;
    host->jobs += !host->is_worker_full;
    return host->is_worker_full ? LV2_WORKER_ERR_NO_SPACE : LV2_WORKER_SUCCESS;
}

static int request_change(void *context, uint32_t port, float value)
{
    Host *host = context;
    host->controls[port] = host->follows_requests ? value : host->controls[port];
    return !host->follows_requests;
}

static int log_list(void *host, G_GNUC_UNUSED LV2_URID type, const char *format, va_list arguments)
{
    return vsnprintf(((Host *)host)->complaint.message, sizeof(Error), format, arguments);
}

typedef struct {
    LV2_Worker_Schedule worker;
    LV2_Log_Log log;
    struct {
        void *handle;
        int (*request)(void *, uint32_t, float);
    } change;
    uint32_t left, right;
} Features;

static void start_input(Host *host)
{
    lv2_atom_forge_set_buffer(&host->forge, (uint8_t *)host->input, sizeof host->input);
    lv2_atom_forge_sequence_head(&host->forge, &host->sequence, 0);
}

Host *host_open(void)
{
    Host *host = g_new0(Host, 1);
    Features *own = host->features = g_new(Features, 1);
    *own = (Features){{host, schedule},
                      {host, NULL, log_list},
                      {host, request_change},
                      index_of("out_left"),
                      index_of("out_right")};
    const LV2_Feature *const features[] = {
        &(LV2_Feature){LV2_URID__map, &map}, &(LV2_Feature){LV2_WORKER__schedule, &own->worker},
        &(LV2_Feature){LV2_LOG__log, &own->log},
        &(LV2_Feature){"http://kx.studio/ns/lv2ext/control-input-port-change-request",
                       &own->change},
        NULL};
    host->instance = lilv_plugin_instantiate(plugin, HOST_RATE_HZ, features);
    assert_non_null(host->instance);
    assert_in_range(lilv_plugin_get_num_ports(plugin), 1, HOST_PORTS);
    lilv_plugin_get_port_ranges_float(plugin, NULL, NULL, host->controls);
    for (uint32_t port = 0; port < lilv_plugin_get_num_ports(plugin); port++) {
        lilv_instance_connect_port(host->instance, port, &host->controls[port]);
    }
    lilv_instance_connect_port(host->instance, index_of("midi_in"), host->input);
    lilv_instance_connect_port(host->instance, index_of("notify"), &host->news);
    lv2_atom_forge_init(&host->forge, &map);
    start_input(host);
    lilv_instance_activate(host->instance);
    return host;
}

void host_close(Host *host)
{
    lilv_instance_deactivate(host->instance);
    lilv_instance_free(host->instance);
    g_free(host->features);
    g_free(host);
}

void host_send(Host *host, size_t frame, const uint8_t *midi, size_t size)
{
    lv2_atom_forge_frame_time(&host->forge, (int64_t)frame);
    lv2_atom_forge_atom(&host->forge, (uint32_t)size, map_uri(NULL, LV2_MIDI__MidiEvent));
    lv2_atom_forge_write(&host->forge, midi, (uint32_t)size);
}

void host_choose_file(Host *host, const char *path)
{
    LV2_Atom_Forge_Frame object;
    lv2_atom_forge_frame_time(&host->forge, 0);
    lv2_atom_forge_object(&host->forge, &object, 0, map_uri(NULL, LV2_PATCH__Set));
    lv2_atom_forge_key(&host->forge, map_uri(NULL, LV2_PATCH__property));
    lv2_atom_forge_urid(&host->forge, map_uri(NULL, "urn:soundhole:file"));
    lv2_atom_forge_key(&host->forge, map_uri(NULL, LV2_PATCH__value));
    lv2_atom_forge_path(&host->forge, path, (uint32_t)strlen(path));
    lv2_atom_forge_pop(&host->forge, &object);
}

static void read_news(Host *host)
{
    LV2_ATOM_SEQUENCE_FOREACH(&host->news, event)
    {
        const LV2_Atom_Object *object = (const LV2_Atom_Object *)&event->body;
        const LV2_Atom *path = NULL;
        lv2_atom_object_get(object, g_quark_try_string(LV2_PATCH__value), &path, 0);
        if (path) {
            g_strlcpy(host->file, (const char *)(path + 1), sizeof host->file);
        }
        host->has_state_changed |=
            object->body.otype == g_quark_try_string(LV2_STATE__StateChanged);
    }
}

void host_run(Host *host, float *left, float *right, size_t frames)
{
    const Features *own = host->features;
    lilv_instance_connect_port(host->instance, own->left, left);
    lilv_instance_connect_port(host->instance, own->right, right);
    host->news.atom = (LV2_Atom){HOST_ATOM_BYTES - sizeof(LV2_Atom), host->forge.Chunk};
    lilv_instance_run(host->instance, (uint32_t)frames);
    read_news(host);
    start_input(host);
}

void host_work(Host *host)
{
    const LV2_Worker_Interface *worker =
        lilv_instance_get_extension_data(host->instance, LV2_WORKER__interface);
    for (; host->jobs > 0; host->jobs--) {
        worker->work(lilv_instance_get_handle(host->instance), NULL, NULL, 4, &(uint32_t){0});
    }
}

void host_settle(Host *host)
{
    for (int block = 0; block < 2 || host->jobs > 0; block++) {
        assert_in_range(block, 0, 20);
        host_work(host);
        host_run(host, NULL, NULL, 0);
    }
}

static const void *get_port(const char *symbol, void *host, uint32_t *size, uint32_t *type)
{
    *size = sizeof(float);
    *type = ((Host *)host)->forge.Float;
    return host_control(host, symbol);
}

static void set_port(const char *symbol, void *host, const void *value, G_GNUC_UNUSED uint32_t size,
                     uint32_t type)
{
    *host_control(host, symbol) = type == ((Host *)host)->forge.Double
                                      ? (float)*(const double *)value
                                      : *(const float *)value;
}

const char *host_save(Host *host, const char *name)
{
    const char *folder = scratch_path(name);
    LilvState *state =
        lilv_state_new_from_instance(plugin, host->instance, &map, folder, folder, folder, folder,
                                     get_port, host, LV2_STATE_IS_POD, NULL);
    assert_int_equal(lilv_state_save(world, &map, &unmap, state, NULL, folder, "state.ttl"), 0);
    lilv_state_free(state);
    g_autofree char *file = g_build_filename(name, "state.ttl", NULL);
    return scratch_path(file);
}

static void restore(Host *host, LilvState *state)
{
    assert_non_null(state);
    lilv_state_restore(state, host->instance, set_port, host, 0, NULL);
    lilv_state_free(state);
}

void host_restore(Host *host, const char *path)
{
    restore(host, lilv_state_new_from_file(world, &map, NULL, path));
}

void host_load_preset(Host *host, const char *name)
{
    g_autofree char *uri = g_strconcat("urn:soundhole:preset:", name, NULL);
    lilv_world_load_resource(world, host_uri(uri));
    restore(host, lilv_state_new_from_world(world, &map, host_uri(uri)));
}

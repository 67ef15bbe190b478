/* MIDI from the ALSA sequencer: a port of our own, to which every device is connected as it comes.
 */
#include <math.h>

#include "app/midi/midi_driver.h"
#include "app/midi/sequencer.h"
#include "app/realtime/clock.h"
#include "engine/base/memory.h"

enum {
    WAIT_MS = 20,
    KERNEL_POOL_EVENTS = 2000, /* The most that the kernel grants. */
    LONGEST_DECODED = 12,      /* A registered parameter is four messages. */
};

typedef enum {
    WIRED_BY_US,
    CONNECTED_BY_USER,
    DISCONNECTED_BY_USER,
} Wiring;

typedef struct {
    bool is_present, is_connected;
    Wiring wiring;
    snd_seq_addr_t address;
} Device;

typedef struct {
    MidiInput *input;
    snd_seq_t *sequencer;
    snd_midi_event_t *decoder;
    snd_seq_addr_t own;
    int queue; /* Only its clock is used. Negative if the kernel has no timer for one. */
    snd_seq_queue_status_t *queue_status;
    Device devices[MAX_MIDI_DEVICES];
} AlsaMidi;

/* Gives a new address a place. NULL if there is none left. */
static Device *device_at(AlsaMidi *midi, snd_seq_addr_t address)
{
    Device *vacant = NULL;
    for (Device *device = midi->devices; device < midi->devices + MAX_MIDI_DEVICES; device++) {
        if (device->is_present && same_address(device->address, address)) {
            return device;
        }
        vacant = vacant || device->is_present ? vacant : device;
    }
    if (vacant) {
        *vacant = (Device){.is_present = true, .address = address};
    }
    return vacant;
}

static void release(AlsaMidi *midi, const Device *device)
{
    midi_input_lose(midi->input, (size_t)(device - midi->devices));
}

static void forget(AlsaMidi *midi, Device *device)
{
    release(midi, device);
    device->is_present = false;
}

static bool should_hear(AlsaMidi *midi, const Device *device, const SequencerPort *port)
{
    if (midi_input_must_yield(midi->input, port->client) && port->is_device) {
        return false;
    }
    if (device->wiring != WIRED_BY_US) {
        return device->wiring == CONNECTED_BY_USER;
    }
    return midi_input_wants(midi->input, port->name, port->is_device) &&
           !sequencer_repeats_a_device(midi->sequencer, port);
}

static void connect_device(AlsaMidi *midi, Device *device, bool is_connected)
{
    SequencerPort port;
    if (!sequencer_describe(midi->sequencer, device->address, &port)) {
        forget(midi, device);
        return;
    }
    bool was_connected = device->is_connected;
    if (is_connected != was_connected) {
        device->wiring = is_connected ? CONNECTED_BY_USER : DISCONNECTED_BY_USER;
    }
    bool is_wanted = should_hear(midi, device, &port);
    if (is_wanted != is_connected) {
        int code = (is_wanted ? snd_seq_connect_from : snd_seq_disconnect_from)(
            midi->sequencer, midi->own.port, port.address.client, port.address.port);
        is_connected = code < 0 ? is_connected : is_wanted;
    }
    device->is_connected = is_connected;
    if (is_connected && !was_connected && port.is_device) {
        midi_input_meet(midi->input, (size_t)(device - midi->devices));
    }
    if (is_connected) {
        midi_input_name_device(midi->input, port.name, port.is_device ? port.client : "");
    } else if (was_connected) {
        release(midi, device);
    }
}

static void connect_devices(void *driver)
{
    AlsaMidi *midi = driver;
    g_autoptr(GArray) sources = sequencer_sources(midi->sequencer);
    for (guint i = 0; i < sources->len; i++) {
        device_at(midi, g_array_index(sources, SequencerPort, i).address);
    }
    bool is_connected[MAX_MIDI_DEVICES] = {false};
    g_autoptr(GArray) feeders = sequencer_feeders(midi->sequencer, midi->own);
    for (guint i = 0; i < feeders->len; i++) {
        const Device *device = device_at(midi, g_array_index(feeders, snd_seq_addr_t, i));
        if (device) {
            is_connected[device - midi->devices] = true;
        }
    }
    for (size_t i = 0; i < MAX_MIDI_DEVICES; i++) {
        if (midi->devices[i].is_present) {
            connect_device(midi, &midi->devices[i], is_connected[i]);
        }
    }
}

static double seconds_of(const snd_seq_real_time_t *time)
{
    return time->tv_sec + 1e-9 * time->tv_nsec;
}

/* The kernel stamps each event as it arrives, so it does not matter how late this thread wakes.
 * This gives what to add to a stamp for our own clock, or NaN. */
static double stamp_offset_s(AlsaMidi *midi)
{
    if (midi->queue < 0 ||
        snd_seq_get_queue_status(midi->sequencer, midi->queue, midi->queue_status) < 0) {
        return (double)NAN;
    }
    return clock_now_s() - seconds_of(snd_seq_queue_status_get_real_time(midi->queue_status));
}

static void receive(AlsaMidi *midi, const snd_seq_event_t *event, double offset_s)
{
    const Device *device = device_at(midi, event->source);
    if (!device) {
        return;
    }
    size_t index = (size_t)(device - midi->devices);
    double stamp_s = seconds_of(&event->time.time) + offset_s;
    double time_s = snd_seq_ev_is_real(event) ? fmin(stamp_s, clock_now_s()) : clock_now_s();
    if (event->type == SND_SEQ_EVENT_SYSEX) {
        midi_input_receive(midi->input, index, event->data.ext.ptr, event->data.ext.len, time_s);
        return;
    }
    uint8_t bytes[LONGEST_DECODED];
    long size = snd_midi_event_decode(midi->decoder, bytes, sizeof bytes, event);
    if (size > 0) {
        midi_input_receive(midi->input, index, bytes, (size_t)size, time_s);
    }
}

/* Whatever takes the address next is another device, even if it comes before we look again. */
static void notice_exit(AlsaMidi *midi, const snd_seq_event_t *event)
{
    for (Device *device = midi->devices; device < midi->devices + MAX_MIDI_DEVICES; device++) {
        if (device->is_present && same_address(device->address, event->data.addr)) {
            forget(midi, device);
        }
    }
}

static void release_all(AlsaMidi *midi)
{
    for (size_t i = 0; i < MAX_MIDI_DEVICES; i++) {
        if (midi->devices[i].is_present) {
            release(midi, &midi->devices[i]);
        }
    }
}

static bool read_events(void *driver)
{
    AlsaMidi *midi = driver;
    struct pollfd descriptor;
    snd_seq_poll_descriptors(midi->sequencer, &descriptor, 1, POLLIN);
    if (snd_seq_event_input_pending(midi->sequencer, false) == 0 &&
        poll(&descriptor, 1, WAIT_MS) <= 0) {
        return false;
    }
    double offset_s = stamp_offset_s(midi);
    bool has_changed = false;
    for (int count = 0; count < KERNEL_POOL_EVENTS; count++) {
        snd_seq_event_t *event;
        int code = snd_seq_event_input(midi->sequencer, &event);
        if (code == -ENOSPC) { /* Events were lost: note-offs or announcements, for all we know. */
            release_all(midi);
            has_changed = true;
        } else if (code < 0) {
            clock_sleep(code == -EAGAIN ? 0 : WAIT_MS * 1e-3);
            break;
        } else if (event->source.client != SND_SEQ_CLIENT_SYSTEM) {
            receive(midi, event, offset_s);
        } else {
            if (event->type == SND_SEQ_EVENT_PORT_EXIT) {
                notice_exit(midi, event);
            }
            has_changed = true;
        }
    }
    return has_changed;
}

static int create_ports(AlsaMidi *midi)
{
    snd_seq_port_info_t *info;
    snd_seq_port_info_alloca(&info);
    snd_seq_port_info_set_name(info, "midi_in");
    snd_seq_port_info_set_capability(info, SND_SEQ_PORT_CAP_WRITE | SND_SEQ_PORT_CAP_SUBS_WRITE);
    snd_seq_port_info_set_type(info, SND_SEQ_PORT_TYPE_MIDI_GENERIC | SND_SEQ_PORT_TYPE_SOFTWARE |
                                         SND_SEQ_PORT_TYPE_SYNTHESIZER |
                                         SND_SEQ_PORT_TYPE_APPLICATION);
    snd_seq_port_info_set_midi_channels(info, MIDI_CHANNELS);
    if (midi->queue >= 0) {
        snd_seq_port_info_set_timestamping(info, true);
        snd_seq_port_info_set_timestamp_real(info, true);
        snd_seq_port_info_set_timestamp_queue(info, midi->queue);
    }
    int code = snd_seq_create_port(midi->sequencer, info);
    if (code < 0) {
        return code;
    }
    midi->own = *snd_seq_port_info_get_addr(info);
    int listener = snd_seq_create_simple_port(midi->sequencer, "announcements",
                                              SND_SEQ_PORT_CAP_WRITE | SND_SEQ_PORT_CAP_NO_EXPORT,
                                              SND_SEQ_PORT_TYPE_APPLICATION);
    return listener < 0 ? listener
                        : snd_seq_connect_from(midi->sequencer, listener, SND_SEQ_CLIENT_SYSTEM,
                                               SND_SEQ_PORT_SYSTEM_ANNOUNCE);
}

static void close_driver(void *driver)
{
    AlsaMidi *midi = driver;
    snd_midi_event_free(midi->decoder);
    snd_seq_close(midi->sequencer);
    free(midi->queue_status);
    free(midi);
}

static void *open_driver(MidiInput *input, Error *error)
{
    snd_seq_t *sequencer = sequencer_open(midi_input_client_name(input), error);
    if (!sequencer) {
        return NULL;
    }
    AlsaMidi *midi = ALLOCATE(AlsaMidi, 1);
    midi->input = input;
    midi->sequencer = sequencer;
    midi->queue_status = allocate(1, snd_seq_queue_status_sizeof());
    snd_seq_set_client_pool_input(sequencer, KERNEL_POOL_EVENTS);
    midi->queue = snd_seq_alloc_named_queue(sequencer, "soundhole");
    if (midi->queue >= 0) {
        snd_seq_start_queue(sequencer, midi->queue, NULL);
        snd_seq_drain_output(sequencer);
    }
    int code = snd_midi_event_new(0, &midi->decoder);
    if (code >= 0) {
        snd_midi_event_no_status(midi->decoder, true); /* It decodes for all devices. */
        code = create_ports(midi);
    }
    if (code < 0) {
        error_set(error, "cannot make a port in the ALSA sequencer: %s", snd_strerror(code));
        close_driver(midi);
        return NULL;
    }
    return midi;
}

static bool list(DeviceVisitor *visit, void *context, Error *error)
{
    snd_seq_t *sequencer = sequencer_open("soundhole-list", error);
    if (!sequencer) {
        return false;
    }
    g_autoptr(GArray) sources = sequencer_sources(sequencer);
    for (guint i = 0; i < sources->len; i++) {
        const SequencerPort *port = &g_array_index(sources, SequencerPort, i);
        g_autofree char *description =
            g_strdup_printf("%s at %d:%d", port->is_device ? "device" : "program",
                            port->address.client, port->address.port);
        visit(context, port->name, description);
    }
    snd_seq_close(sequencer);
    return true;
}

const MidiDriver ALSA_MIDI_DRIVER = {
    .list = list,
    .open = open_driver,
    .close = close_driver,
    .read = read_events,
    .connect = connect_devices,
};

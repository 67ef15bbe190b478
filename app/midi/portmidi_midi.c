/* MIDI through PortMidi. It has no ports of its own, no hot-plug and nothing to wait on, so it is
 * polled, and started anew whenever the devices change. */
#include <errno.h>
#include <portmidi.h>

#include "app/midi/midi_driver.h"
#include "app/midi/sequencer.h"
#include "app/realtime/clock.h"
#include "engine/base/memory.h"

enum {
    BUFFER_EVENTS = 4096,
    BATCH_EVENTS = 64,
    SYSEX_START = 0xf0,
    SYSEX_END = 0xf7,
};

/* This is also the jitter, since its own stamps are whole milliseconds. */
static const double POLL_INTERVAL_S = 0.0004;
static const double SCAN_INTERVAL_S = 0.2;

typedef struct {
    MidiInput *input;
    snd_seq_t *sequencer;
    double scanned_s;
    bool has_overflowed;
    GArray *wanted; /* The SequencerPort of each device that was wanted at the last start. */
    PortMidiStream *streams[MAX_MIDI_DEVICES]; /* For each of those; NULL if it did not open. */
} PortMidiInput;

/* Without a clock of the caller's, PortMidi would start a thread for one. */
static PmTimestamp no_clock(void *context)
{
    (void)context;
    return 0;
}

static GArray *wanted_devices(PortMidiInput *midi)
{
    GArray *ports = sequencer_sources(midi->sequencer);
    for (guint i = ports->len; i-- > 0;) {
        const SequencerPort *port = &g_array_index(ports, SequencerPort, i);
        if (!midi_input_wants(midi->input, port->name, port->is_device) ||
            midi_input_must_yield(midi->input, port->client) ||
            sequencer_repeats_a_device(midi->sequencer, port)) {
            g_array_remove_index(ports, i);
        }
    }
    return g_array_set_size(ports, MIN(ports->len, MAX_MIDI_DEVICES));
}

/* A device that was unplugged and is back at its old address has lost its connection too. */
static bool is_up_to_date(const PortMidiInput *midi, const GArray *wanted)
{
    bool is_same = midi->wanted && midi->wanted->len == wanted->len;
    for (guint i = 0; is_same && i < wanted->len; i++) {
        const SequencerPort *port = &g_array_index(wanted, SequencerPort, i);
        is_same =
            same_address(port->address, g_array_index(midi->wanted, SequencerPort, i).address) &&
            (!midi->streams[i] || sequencer_feeds_this_program(midi->sequencer, port->address));
    }
    return is_same;
}

static void stop(PortMidiInput *midi)
{
    if (!midi->wanted) {
        return;
    }
    for (guint i = 0; i < midi->wanted->len; i++) {
        if (midi->streams[i]) {
            Pm_Close(midi->streams[i]);
            midi->streams[i] = NULL;
            midi_input_lose(midi->input, i); /* A note-off could come while nothing listens. */
        }
    }
    Pm_Terminate();
    g_array_unref(midi->wanted);
}

/* PortMidi knows a device by its port's name alone. Of two alike, the first is open already. */
static PortMidiStream *open_device(const char *name)
{
    for (PmDeviceID id = 0; id < Pm_CountDevices(); id++) {
        const PmDeviceInfo *info = Pm_GetDeviceInfo(id);
        PortMidiStream *stream;
        if (info->input && !info->opened && strcmp(info->name, name) == 0 &&
            Pm_OpenInput(&stream, id, NULL, BUFFER_EVENTS, no_clock, NULL) == pmNoError) {
            Pm_SetFilter(stream, 0); /* By default it hides active sensing. */
            return stream;
        }
    }
    return NULL;
}

static void connect_devices(void *driver)
{
    PortMidiInput *midi = driver;
    g_autoptr(GArray) wanted = wanted_devices(midi);
    if (!is_up_to_date(midi, wanted)) {
        stop(midi);
        midi->wanted = g_array_ref(wanted);
        Pm_Initialize();
        for (guint i = 0; i < wanted->len; i++) {
            midi->streams[i] = open_device(g_array_index(wanted, SequencerPort, i).port);
            midi_input_meet(midi->input, i);
        }
    }
    for (guint i = 0; i < wanted->len; i++) {
        const SequencerPort *port = &g_array_index(wanted, SequencerPort, i);
        if (midi->streams[i]) {
            midi_input_name_device(midi->input, port->name, port->client);
        }
    }
}

/* An event is one short message, or the next four bytes of a system exclusive one. */
static size_t unpack(PmMessage message, uint8_t bytes[4])
{
    for (size_t i = 0; i < 4; i++) {
        bytes[i] = (uint8_t)((uint32_t)message >> (8 * i));
    }
    if (bytes[0] >= 0x80 && bytes[0] != SYSEX_START) {
        return 1 + midi_data_size(bytes[0]);
    }
    const uint8_t *end = memchr(bytes, SYSEX_END, 4);
    return end ? (size_t)(end - bytes) + 1 : 4;
}

/* When the kernel's queue overflows, PortMidi tells nobody: it takes the failed read for an empty
 * queue. But that read has set errno. All devices share the queue. */
static int read_batch(PortMidiInput *midi, size_t device, PmEvent *events)
{
    errno = 0;
    int count = Pm_Read(midi->streams[device], events, BATCH_EVENTS);
    midi->has_overflowed |= errno == ENOSPC;
    return count;
}

static void read_device(PortMidiInput *midi, size_t device)
{
    PmEvent events[BATCH_EVENTS];
    int count = BATCH_EVENTS;
    for (int total = 0; count == BATCH_EVENTS && total < BUFFER_EVENTS; total += count) {
        count = read_batch(midi, device, events);
        double now_s = clock_now_s();
        for (int i = 0; i < count; i++) {
            uint8_t bytes[4];
            size_t size = unpack(events[i].message, bytes);
            midi_input_receive(midi->input, device, bytes, size, now_s);
        }
    }
    if (count == pmBufferOverflow) {
        midi_input_lose(midi->input, device);
    }
}

static bool read_events(void *driver)
{
    PortMidiInput *midi = driver;
    clock_sleep(midi->wanted->len > 0 ? POLL_INTERVAL_S : SCAN_INTERVAL_S / 4);
    /* After an overflow, one more round takes in what came before it. */
    bool had_overflowed = midi->has_overflowed;
    midi->has_overflowed = false;
    for (size_t device = 0; device < midi->wanted->len; device++) {
        if (midi->streams[device]) {
            read_device(midi, device);
        }
        if (had_overflowed) {
            midi_input_lose(midi->input, device);
        }
    }
    bool is_due = clock_now_s() - midi->scanned_s > SCAN_INTERVAL_S;
    if (is_due) {
        midi->scanned_s = clock_now_s();
    }
    return is_due;
}

/* PortMidi would start happily without a sequencer, and never hear anything. */
static snd_seq_t *require_sequencer(Error *error)
{
    snd_seq_t *sequencer = sequencer_open("soundhole", error);
    if (!sequencer) {
        error_prefix(error, "PortMidi has no devices");
    }
    return sequencer;
}

static void *open_driver(MidiInput *input, Error *error)
{
    snd_seq_t *sequencer = require_sequencer(error);
    if (!sequencer) {
        return NULL;
    }
    PortMidiInput *midi = ALLOCATE(PortMidiInput, 1);
    midi->input = input;
    midi->sequencer = sequencer;
    return midi;
}

static void close_driver(void *driver)
{
    PortMidiInput *midi = driver;
    stop(midi);
    snd_seq_close(midi->sequencer);
    free(midi);
}

static bool list(DeviceVisitor *visit, void *context, Error *error)
{
    snd_seq_t *sequencer = require_sequencer(error);
    if (!sequencer) {
        return false;
    }
    snd_seq_close(sequencer);
    Pm_Initialize();
    for (PmDeviceID id = 0; id < Pm_CountDevices(); id++) {
        const PmDeviceInfo *info = Pm_GetDeviceInfo(id);
        if (info->input) {
            visit(context, info->name, "");
        }
    }
    Pm_Terminate();
    return true;
}

const MidiDriver PORTMIDI_DRIVER = {
    .list = list,
    .open = open_driver,
    .close = close_driver,
    .read = read_events,
    .connect = connect_devices,
};

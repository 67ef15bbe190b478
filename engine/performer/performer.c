#include "engine/performer/performer.h"

#include <stdlib.h>

#include "engine/base/memory.h"
#include "engine/base/units.h"
#include "engine/control/mappings.h"
#include "engine/midi/controls.h"
#include "engine/midi/sysex.h"
#include "engine/performer/fingers.h"

#define MIDI_CHANNEL_SET ((channel_bit(MIDI_CHANNELS) - 1) | ~(channel_bit(CHANNEL_PORTS) - 1))

struct Performer {
    Rack *rack;
    Channels channels;
    Fingers fingers;
    Controller *controller;
    Profile profile; /* The one that the channels are laid out for. */
    size_t last_channel;
    uint32_t message_count;
    Monitor monitor;
};

static void notice_param(Performer *performer, ParamId id)
{
    fingers_retune(&performer->fingers);
    if (id == PARAM_TUNING_REFERENCE) {
        performer->channels.moved_pitch = ALL_CHANNELS;
    } else if (param_info(id)->in_touch || param_info(id)->is_the_players) {
        performer->channels.moved_touch = ALL_CHANNELS;
    }
}

static void panic(Performer *performer)
{
    fingers_silence(&performer->fingers, ALL_CHANNELS);
    channels_rest_wheels(&performer->channels, ALL_CHANNELS);
    mappings_lift(performer->controller, NULL);
}

static void reset_channels(Performer *performer)
{
    fingers_let_go(&performer->fingers, MIDI_CHANNEL_SET);
    channels_reset(&performer->channels);
    fingers_notice_pedals(&performer->fingers);
}

Performer *performer_create(Rack *rack, Controller *controller, double rate_hz)
{
    Performer *performer = ALLOCATE(Performer, 1);
    performer->rack = rack;
    performer->controller = controller;
    performer->profile = controller->profile;
    performer->channels.profile = &performer->profile;
    channels_reset(&performer->channels);
    fingers_start(&performer->fingers, rack, &performer->channels, rate_hz);
    return performer;
}

void performer_destroy(Performer *performer)
{
    free(performer);
}

void performer_succeed(Performer *performer, const Performer *old)
{
    performer->profile = old->profile;
    performer->channels = old->channels;
    performer->channels.profile = &performer->profile;
    performer->last_channel = old->last_channel;
    performer->message_count = old->message_count;
    performer->monitor = old->monitor;
    fingers_retune(&performer->fingers);
}

/* Shows a control to MIDI learn and to the mappings. True if it was theirs. */
static bool offer(Performer *performer, Control control, size_t channel, int value, SourceId source)
{
    return channel_is_midi(channel) && control_can_be_mapped(control) &&
           mappings_receive(performer->controller, control, (size_t)channel_number(channel), value,
                            source, performer->fingers.notes.now);
}

/* As if the string had been played so much harder. */
static int sensed(const Performer *performer, size_t channel, int velocity)
{
    const int string = performer->channels.at[channel].string;
    if (string == NO_STRING || !channel_is_midi(channel) || velocity == 0) {
        return velocity;
    }
    const double sensitivity = performer->profile.string_sensitivities[string];
    return (int)clamp(round(velocity * sensitivity), sensitivity > 0, MIDI_MAX);
}

static void receive_note(Performer *performer, size_t channel, int key, int velocity,
                         SourceId source)
{
    const bool is_ghost =
        velocity > 0 && velocity < performer->profile.velocity_gate && channel_is_midi(channel);
    if (is_ghost) {
        return;
    }
    const bool is_switch = offer(performer, (Control){CONTROL_KEY, key}, channel, velocity, source);
    Channel *receiver = &performer->channels.at[channel];
    if (velocity == 0) {
        fingers_lift(&performer->fingers, channel, key);
    } else if (!is_switch && receiver->role != ROLE_CONTROLS) {
        Wheels *wheels = &receiver->wheels;
        fingers_press(&performer->fingers, channel, key, velocity, source,
                      wheels->has_portamento_key ? wheels->portamento_key : NO_KEY);
        wheels->has_portamento_key = false;
        const bool is_controllers = channel < MIDI_CHANNELS || source < MAX_DEVICE_SOURCES;
        performer->last_channel = is_controllers ? channel : performer->last_channel;
    }
}

static void receive_cc(Performer *performer, size_t channel, int cc, int value, SourceId source)
{
    Channels *channels = &performer->channels;
    if (profile_ignores(&performer->profile, channel_number(channel) + 1, cc) ||
        offer(performer, (Control){CONTROL_CC, cc}, channel, value, source)) {
        return;
    }
    if (cc == CC_SOUND_OFF || cc >= CC_NOTES_OFF) {
        rack_hush(performer->fingers.notes.rack);
    }
    if (cc == CC_SOUND_OFF) {
        fingers_silence(&performer->fingers, channels_reached_by(channels, channel));
    } else if (cc >= CC_NOTES_OFF) {
        fingers_lift_all(&performer->fingers, channels_reached_by(channels, channel));
        if (cc >= CC_MONO && channels->at[channel].role == ROLE_KEYS) {
            channels->at[channel].is_mono = cc == CC_MONO;
            channel_note_source(&channels->at[channel], source);
        }
    } else {
        const ChannelSet changed = controls_receive_cc(channels, channel, cc, value, source);
        if (source < MAX_DEVICE_SOURCES && !channels->seats[channel_port(channel)].has_played) {
            controls_lend_pedal(channels, channel, cc, value, source);
        }
        if (changed) {
            fingers_let_go(&performer->fingers, changed);
        }
        if (cc == CC_RESET) {
            mappings_lift(performer->controller, &source);
        }
        if (cc == CC_SUSTAIN || cc == CC_SOSTENUTO || cc == CC_RESET) {
            fingers_notice_pedals(&performer->fingers);
        }
    }
}

/* `key` is NO_KEY for the whole channel's. */
static void receive_pressure(Performer *performer, size_t channel, int key, int value,
                             SourceId source)
{
    if (offer(performer, (Control){CONTROL_PRESSURE, 0}, channel, value, source)) {
        return;
    }
    const float pressure = (float)value / MIDI_MAX;
    if (key == NO_KEY) {
        performer->channels.at[channel].wheels.pressure = pressure;
        channel_note_source(&performer->channels.at[channel], source);
    } else {
        fingers_lean_on_key(&performer->fingers, channel, key, pressure);
    }
    performer->channels.moved_touch |= channel_bit(channel);
}

static void bend(Performer *performer, size_t channel, double position)
{
    const Notes *notes = &performer->fingers.notes;
    controls_receive_bend(&performer->channels, channel, position, notes->now, notes->rate_hz);
}

static size_t port_of(Performer *performer, const Event *event)
{
    return event->source < MAX_DEVICE_SOURCES ? channels_seat(&performer->channels, event->source)
                                              : event->port % MAX_PORTS;
}

static size_t channel_of(Performer *performer, const Event *event)
{
    const size_t number = event->midi[0] & MIDI_CHANNEL_MASK;
    return event->source == SOURCE_WINDOW ? CHANNEL_WINDOW
           : event->port == PORT_DEMO     ? CHANNEL_DEMO + number % 2
           : event->port == PORT_STRINGS  ? CHANNEL_FRETBOARD + number % MAX_STRINGS
                                          : channel_index(port_of(performer, event), number);
}

static void watch_device(Performer *performer, size_t port, const uint8_t *message)
{
    Seat *seat = &performer->channels.seats[port];
    monitor_hear(&performer->monitor, message);
    if ((message[0] & MIDI_KIND_MASK) == MIDI_NOTE_ON && !seat->has_played) {
        seat->has_played = true;
        controls_take_back_pedals(&performer->channels, port);
        fingers_notice_pedals(&performer->fingers);
    }
}

static void receive_midi(Performer *performer, const Event *event)
{
    const uint8_t *message = event->midi;
    const SourceId source = event->source;
    const size_t channel = channel_of(performer, event);
    const int kind = message[0] & MIDI_KIND_MASK;
    const int first = message[1] & MIDI_MAX;
    const int second = message[2] & MIDI_MAX;
    Channel *receiver = &performer->channels.at[channel];
    const bool is_drums = source == SOURCE_FILE && channel_plays_drums(receiver);
    performer->message_count++;
    if (source < MAX_DEVICE_SOURCES) {
        watch_device(performer, channel_port(channel), message);
    }
    if (kind == MIDI_BEND) {
        bend(performer, channel, midi_signed(second, first));
        channel_note_source(receiver, source);
    } else if (kind == MIDI_NOTE_OFF || kind == MIDI_NOTE_ON) {
        receive_note(performer, channel, first,
                     kind == MIDI_NOTE_ON && !is_drums ? sensed(performer, channel, second) : 0,
                     source);
    } else if (kind == MIDI_CC && (!is_drums || receiver->role != ROLE_CONTROLS)) {
        receive_cc(performer, channel, first, second, source);
    } else if (kind == MIDI_PRESSURE) {
        receive_pressure(performer, channel, NO_KEY, first, source);
    } else if (kind == MIDI_KEY_PRESSURE) {
        receive_pressure(performer, channel, first, second, source);
    } else if (kind == MIDI_PROGRAM && performer->profile.follows_programs && !is_drums) {
        controller_act(performer->controller,
                       &(Event){.type = EVENT_SET_ENTRY, .number = (size_t)first});
    } else if (message[0] == MIDI_RESET) {
        panic(performer);
        reset_channels(performer);
    }
}

static void receive_sysex(Performer *performer, const Event *event)
{
    performer->message_count++;
    const ChannelSet ended = sysex_receive(&performer->channels, port_of(performer, event),
                                           &event->sysex, event->source);
    if (ended) {
        fingers_let_go(&performer->fingers, ended);
        fingers_notice_pedals(&performer->fingers);
    }
}

static void lose_source(Performer *performer, SourceId source)
{
    fingers_lose_source(&performer->fingers, source);
    channels_lose_source(&performer->channels, source);
    mappings_lift(performer->controller, &source);
    fingers_notice_pedals(&performer->fingers);
}

static void take_profile(Performer *performer, const Profile *profile)
{
    Profile *current = &performer->profile;
    const bool keeps_layout = channels_are_laid_out_alike(current, profile);
    const bool keeps_ranges = channels_have_like_ranges(current, profile);
    *current = *profile;
    if (!keeps_layout) {
        reset_channels(performer);
        performer->last_channel = (size_t)current->base_channel - 1;
    } else if (!keeps_ranges) {
        channels_reset_bend_ranges(&performer->channels);
    }
    /* A pedal that was down when it was learned would otherwise never come up. */
    for (size_t index = 0; index < current->mapping_count; index++) {
        controls_withdraw(&performer->channels, current->mappings[index].control);
    }
    fingers_notice_pedals(&performer->fingers);
    fingers_retune(&performer->fingers);
}

static bool is_on_neck(const Performer *performer, int string)
{
    return string >= 0 && string < performer->fingers.notes.neck.string_count;
}

static void pluck_fret(Performer *performer, int string, int fret, int velocity)
{
    if (string < 0 || string >= MAX_STRINGS) {
        return;
    }
    const size_t channel = CHANNEL_FRETBOARD + (size_t)string;
    if (velocity <= 0) {
        fingers_lift_all(&performer->fingers, channel_bit(channel));
    } else if (is_on_neck(performer, string)) {
        const Neck *neck = &performer->fingers.notes.neck;
        const double key = neck->open_notes[string] + fmax((double)fret - neck->capo, 0);
        performer->channels.at[channel].wheels.bend = 0;
        fingers_press(&performer->fingers, channel, (int)clamp(key, 0, MIDI_MAX),
                      velocity < MIDI_MAX ? velocity : MIDI_MAX, SOURCE_WINDOW, NO_KEY);
    }
}

void performer_set_time(Performer *performer, uint64_t now)
{
    performer->fingers.notes.now = now;
}

void performer_obey(Performer *performer, Order order, size_t number)
{
    switch (order) {
    case ORDER_VALUE:
        notice_param(performer, number);
        break;
    case ORDER_INSTRUMENT:
        fingers_retune(&performer->fingers);
        break;
    case ORDER_TABLES:
        break;
    case ORDER_PROFILE:
        take_profile(performer, &performer->controller->profile);
        break;
    case ORDER_TUNING:
        performer->fingers.tuning = performer->controller->tuning;
        break;
    case ORDER_PANIC:
        panic(performer);
        break;
    case ORDER_STRUM_DOWN:
    case ORDER_STRUM_UP:
        fingers_strum(&performer->fingers, order == ORDER_STRUM_UP ? STRUM_UP : STRUM_DOWN,
                      (int)number);
        break;
    }
}

void performer_handle(Performer *performer, const Event *event)
{
    switch (event->type) {
    case EVENT_MIDI:
        receive_midi(performer, event);
        break;
    case EVENT_SYSEX:
        receive_sysex(performer, event);
        break;
    case EVENT_TAP:
        rack_tap(performer->rack);
        break;
    case EVENT_PANIC:
        rack_silence(performer->rack);
        panic(performer);
        break;
    case EVENT_SOURCE_LOST:
        lose_source(performer, event->source);
        break;
    case EVENT_FRET:
        pluck_fret(performer, event->fret.string, event->fret.fret, event->fret.velocity);
        break;
    case EVENT_STRING_BEND:
        if (is_on_neck(performer, event->string_bend.string)) {
            bend(performer, CHANNEL_FRETBOARD + (size_t)event->string_bend.string,
                 clamp(event->string_bend.semitones, -MAX_BEND_RANGE, MAX_BEND_RANGE));
        }
        break;
    default:
        break;
    }
}

/* Controllers are followed here, once a chunk, and not as they come: a flood then costs little,
 * and a bend that comes just before a note-on never reaches the note that it replaces. */
void performer_advance(Performer *performer, uint64_t chunk_start)
{
    Channels *channels = &performer->channels;
    Notes *notes = &performer->fingers.notes;
    Strummer *strummer = &performer->fingers.strummer;
    if (strummer->is_gathering || strummer->is_strumming) {
        strummer_advance(strummer, notes, chunk_start);
    }
    if (channels->moved_pitch) {
        notes_follow_pitch(notes, channels->moved_pitch, chunk_start);
        channels->moved_pitch = 0;
    }
    if (channels->moved_touch) {
        notes_follow_touch(notes, channels->moved_touch);
        channels->moved_touch = 0;
    }
    if (notes->noise.count > 0) {
        Chunk noise;
        hand_noise_render(&notes->noise, &noise);
        rack_add_noise(performer->rack, &noise);
    }
}

bool performer_is_idle(const Performer *performer)
{
    const Fingers *fingers = &performer->fingers;
    return !fingers->strummer.is_gathering && !fingers->strummer.is_strumming &&
           fingers->notes.noise.count == 0;
}

bool performer_has_news(const Performer *performer)
{
    return performer->channels.moved_pitch || performer->channels.moved_touch;
}

void performer_status(const Performer *performer, PerformerStatus *status)
{
    const Channel *channel = &performer->channels.at[performer->last_channel];
    status->message_count = performer->message_count;
    status->bend_range_semitones = channel->bend_range;
    status->is_bend_range_received = channel->is_bend_range_received;
    status->neck = performer->fingers.notes.neck;
    status->monitor = performer->monitor;
    for (size_t number = 0; number < MIDI_CHANNELS; number++) {
        channel =
            &performer->channels.at[channel_index(channel_port(performer->last_channel), number)];
        status->monitor.channels[number].string = channel->string;
        status->monitor.channels[number].bend_range = (float)channel->bend_range;
    }
}

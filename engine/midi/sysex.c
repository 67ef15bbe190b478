#include "engine/midi/sysex.h"

#include <string.h>

#include "engine/base/units.h"
#include "engine/midi/controls.h"

enum {
    ROLAND = 0x41,
    YAMAHA = 0x43,
    YAMAHA_CHANGE = 0x10, /* In the device's byte. */

    MASTER_VOLUME = 1,
    MASTER_FINE_TUNING = 3,
    MASTER_COARSE_TUNING = 4,

    /* The addresses that GS and XG share. The tuning takes four, with a nibble in each. */
    SYSTEM_TUNING = 0x00,
    SYSTEM_VOLUME = 0x04,
    TUNING_NIBBLES = 4,
    TUNING_CENTER = 0x400,

    GS_SYSTEM_BLOCK = 0x00,
    GS_PART_BLOCK = 0x10,
    GS_CONTROL_BLOCK = 0x20,
    GS_MASTER_KEY_SHIFT = 0x05,
    GS_BEND_RANGE = 0x10,
    XG_TRANSPOSE = 0x06,
    XG_BANK = 0x01,
    XG_BEND_RANGE = 0x23,

    WIDEST_SHIFT = 24,
};

/* Where a standard keeps the settings of a part. */
typedef struct {
    size_t drums, key_shift, volume, scale_tuning;
} PartAddresses;

static const PartAddresses GS_PART = {0x15, 0x16, 0x19, 0x40}, XG_PART = {0x07, 0x08, 0x0b, 0x41};

/* What follows the start that a message was recognized by. */
typedef struct {
    const uint8_t *bytes;
    size_t size;
} Rest;

typedef struct {
    Channels *channels;
    size_t port;
    SourceId source;
} Receiver;

/* Whether it is `maker`'s, and goes on with `start` after the device's number, which is ignored. */
static bool starts_with(Rest message, uint8_t maker, const char *start, size_t start_size,
                        Rest *rest)
{
    const size_t head_size = 2 + start_size;
    if (message.size < head_size || message.bytes[0] != maker ||
        memcmp(message.bytes + 2, start, start_size) != 0) {
        return false;
    }
    *rest = (Rest){message.bytes + head_size, message.size - head_size};
    return true;
}

#define STARTS_WITH(message, maker, start, rest)                                                   \
    starts_with(message, maker, start, sizeof(start) - 1, rest)

/* STANDARD_NONE for a message that is no reset. */
static Standard standard_declared(Rest message)
{
    Rest rest;
    return STARTS_WITH(message, SYSEX_UNIVERSAL, "\x09\x01", &rest)   ? STANDARD_GM
           : STARTS_WITH(message, SYSEX_UNIVERSAL, "\x09\x03", &rest) ? STANDARD_GM2
           : STARTS_WITH(message, ROLAND, "\x42\x12\x40\x00\x7f\x00", &rest) ||
                   STARTS_WITH(message, ROLAND, "\x42\x12\x00\x00\x7f", &rest)
               ? STANDARD_GS
           : STARTS_WITH(message, YAMAHA, "\x4c\x00\x00\x7e\x00", &rest) ||
                   STARTS_WITH(message, YAMAHA, "\x4c\x00\x00\x7f\x00", &rest)
               ? STANDARD_XG
               : STANDARD_NONE;
}

static int shift_of(uint8_t value)
{
    return (int)clamp(value - MIDI_CENTER, -WIDEST_SHIFT, WIDEST_SHIFT);
}

static void set_master(Port *port, Rest rest)
{
    if (rest.size != 3) {
        return;
    }
    const int low = rest.bytes[1];
    const int high = rest.bytes[2];
    if (rest.bytes[0] == MASTER_VOLUME) {
        port->volume = controls_gain(high, MIDI_MAX);
    } else if (rest.bytes[0] == MASTER_FINE_TUNING) {
        port->fine_tuning = midi_signed(high, low);
    } else if (rest.bytes[0] == MASTER_COARSE_TUNING) {
        port->coarse_tuning = high - MIDI_CENTER;
    }
}

/* A format, three bytes with a bit for each channel, and one or two bytes for each pitch class. */
static void set_scale(Receiver to, Rest rest)
{
    const size_t width = rest.size == 0 ? 0 : rest.bytes[0] == 8 ? 1 : rest.bytes[0] == 9 ? 2 : 0;
    if (width == 0 || rest.size != 4 + width * PITCH_CLASSES) {
        return;
    }
    const int set = rest.bytes[1] << 14 | rest.bytes[2] << 7 | rest.bytes[3];
    for (size_t number = 0; number < MIDI_CHANNELS; number++) {
        for (size_t step = 0; step < PITCH_CLASSES && (set >> number & 1); step++) {
            to.channels->at[channel_index(to.port, number)].scale_tuning[step] =
                midi_scale_offset(&rest.bytes[4 + width * step], width);
        }
    }
}

/* An address, and the values from there on. */
static void set_system(Port *port, Rest rest, size_t key_shift_address)
{
    if (rest.size > TUNING_NIBBLES && rest.bytes[0] == SYSTEM_TUNING) {
        int tenths_of_cents = 0;
        for (size_t nibble = 1; nibble <= TUNING_NIBBLES; nibble++) {
            tenths_of_cents = tenths_of_cents << 4 | (rest.bytes[nibble] & 0x0f);
        }
        port->fine_tuning = (tenths_of_cents % (2 * TUNING_CENTER) - TUNING_CENTER) / 1000.0;
    }
    for (size_t index = 1; index < rest.size; index++) {
        const size_t address = rest.bytes[0] + index - 1;
        if (address == SYSTEM_VOLUME) {
            port->volume = controls_gain(rest.bytes[index], MIDI_MAX);
        } else if (address == key_shift_address) {
            port->key_shift = shift_of(rest.bytes[index]);
        }
    }
}

static void set_part(Receiver to, size_t index, PartAddresses part, size_t address, uint8_t value)
{
    Channel *channel = &to.channels->at[index];
    if (address == part.drums && to.source == SOURCE_FILE) {
        channel->is_drums = value != 0;
    } else if (address == part.key_shift) {
        channel->key_shift = shift_of(value);
    } else if (address == part.volume &&
               !profile_ignores(to.channels->profile, channel_number(index) + 1, CC_VOLUME)) {
        controls_receive_cc(to.channels, index, CC_VOLUME, value, to.source);
    } else if (address >= part.scale_tuning && address < part.scale_tuning + PITCH_CLASSES) {
        channel->scale_tuning[address - part.scale_tuning] = midi_scale_offset(&value, 1);
    }
}

/* A block, an address in it, the values from there on, and a checksum. */
static void set_gs(Receiver to, Rest rest)
{
    if (rest.size < 4) {
        return;
    }
    if (rest.bytes[0] == GS_SYSTEM_BLOCK) {
        set_system(&to.channels->ports[to.port], (Rest){rest.bytes + 1, rest.size - 2},
                   GS_MASTER_KEY_SHIFT);
    }
    const int block = rest.bytes[0] & MIDI_KIND_MASK;
    const size_t part = rest.bytes[0] & MIDI_CHANNEL_MASK; /* The drums come first. */
    const size_t index = channel_index(to.port, part == 0              ? DRUM_CHANNEL
                                                : part <= DRUM_CHANNEL ? part - 1
                                                                       : part);
    for (size_t at = 2; at < rest.size - 1; at++) {
        const size_t address = rest.bytes[1] + at - 2;
        if (block == GS_PART_BLOCK) {
            set_part(to, index, GS_PART, address, rest.bytes[at]);
        } else if (block == GS_CONTROL_BLOCK && address == GS_BEND_RANGE) {
            channels_receive_bend_range(to.channels, index, shift_of(rest.bytes[at]));
        }
    }
}

/* A part, an address in it, and the values from there on. */
static void set_xg_part(Receiver to, Rest rest)
{
    for (size_t at = 2; at < rest.size && rest.bytes[0] < MIDI_CHANNELS; at++) {
        const size_t index = channel_index(to.port, rest.bytes[0]);
        const size_t address = rest.bytes[1] + at - 2;
        if (address == XG_BEND_RANGE) {
            channels_receive_bend_range(to.channels, index, shift_of(rest.bytes[at]));
        } else if (address == XG_BANK) {
            controls_receive_cc(to.channels, index, CC_BANK, rest.bytes[at], to.source);
        } else {
            set_part(to, index, XG_PART, address, rest.bytes[at]);
        }
    }
}

/* False for a message that means nothing here. */
static bool set_parameters(Receiver to, Rest message)
{
    Port *port = &to.channels->ports[to.port];
    Rest rest;
    if (key_tunings_receive(&to.channels->tunings, (uint8_t)to.port, message.bytes, message.size)) {
        return true;
    }
    const bool is_xg = STARTS_WITH(message, YAMAHA, "\x4c", &rest) &&
                       (message.bytes[1] & MIDI_KIND_MASK) == YAMAHA_CHANGE;
    port->standard = is_xg && port->standard == STANDARD_NONE ? STANDARD_XG : port->standard;
    if (STARTS_WITH(message, SYSEX_REALTIME, "\x04", &rest)) {
        set_master(port, rest);
    } else if (STARTS_WITH(message, SYSEX_REALTIME, "\x08", &rest) ||
               STARTS_WITH(message, SYSEX_UNIVERSAL, "\x08", &rest)) {
        set_scale(to, rest);
    } else if (STARTS_WITH(message, ROLAND, "\x42\x12\x40", &rest)) {
        set_gs(to, rest);
    } else if (is_xg && STARTS_WITH(message, YAMAHA, "\x4c\x00\x00", &rest)) {
        set_system(port, rest, XG_TRANSPOSE);
    } else if (is_xg && STARTS_WITH(message, YAMAHA, "\x4c\x08", &rest)) {
        set_xg_part(to, rest);
    } else {
        return is_xg;
    }
    return true;
}

ChannelSet sysex_receive(Channels *channels, size_t port, const SysEx *message, SourceId source)
{
    const Rest whole = {message->bytes, min_size(message->size, MAX_SYSEX_BYTES)};
    const Standard standard = standard_declared(whole);
    ChannelSet ended = 0;
    if (standard != STANDARD_NONE) {
        ended = channels_reset_port(channels, port);
        channels->ports[port].standard = standard;
    } else if (!set_parameters((Receiver){channels, port, source}, whole)) {
        return 0;
    }
    channels->is_reshaped_by_file |= source == SOURCE_FILE && standard == STANDARD_NONE;
    channels->moved_pitch = ALL_CHANNELS;
    channels->moved_touch = ALL_CHANNELS;
    return ended;
}

#include "engine/midi/sysex.h"

#include <string.h>

#include "engine/midi/controls.h"

enum {
    ROLAND = 0x41,
    YAMAHA = 0x43,
    UNIVERSAL = 0x7e,
    UNIVERSAL_REALTIME = 0x7f,

    GS_DRUM_PART = 0x15,
    GS_SCALE_TUNING = 0x40,
    XG_PART_MODE = 0x07,
};

/* What follows the start that a message was recognized by. */
typedef struct {
    const uint8_t *bytes;
    size_t size;
} Rest;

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

bool sysex_is_reset(const uint8_t *bytes, size_t size)
{
    const Rest message = {bytes, size};
    Rest rest;
    return STARTS_WITH(message, UNIVERSAL, "\x09\x01", &rest) ||
           STARTS_WITH(message, UNIVERSAL, "\x09\x03", &rest) ||
           STARTS_WITH(message, ROLAND, "\x42\x12\x40\x00\x7f\x00", &rest) ||
           STARTS_WITH(message, YAMAHA, "\x4c\x00\x00\x7e\x00", &rest);
}

static double cents_from_center(uint8_t value)
{
    return (value - MIDI_CENTER) / 100.0;
}

static void set_master(Channels *channels, Rest rest)
{
    if (rest.size != 3) {
        return;
    }
    const int low = rest.bytes[1];
    const int high = rest.bytes[2];
    if (rest.bytes[0] == 1) {
        channels->volume = controls_gain(high, MIDI_MAX);
    } else if (rest.bytes[0] == 3) {
        channels->fine_tuning = midi_signed(high, low);
    } else if (rest.bytes[0] == 4) {
        channels->coarse_tuning = high - MIDI_CENTER;
    }
}

/* A format, three bytes with a bit for each channel, and one or two bytes for each pitch class. */
static void set_scale(Channels *channels, Rest rest)
{
    const size_t width = rest.size == 0 ? 0 : rest.bytes[0] == 8 ? 1 : rest.bytes[0] == 9 ? 2 : 0;
    if (width == 0 || rest.size != 4 + width * PITCH_CLASSES) {
        return;
    }
    const ChannelSet set = (ChannelSet)(rest.bytes[1] << 14 | rest.bytes[2] << 7 | rest.bytes[3]);
    for (size_t channel = 0; channel < MIDI_CHANNELS; channel++) {
        for (size_t step = 0; step < PITCH_CLASSES && (set & channel_bit(channel)); step++) {
            const uint8_t *value = &rest.bytes[4 + width * step];
            channels->at[channel].scale_tuning[step] =
                width == 1 ? cents_from_center(value[0]) : midi_signed(value[0], value[1]);
        }
    }
}

/* A block, an address in it, the values from there on, and a checksum. */
static void set_gs_part(Channels *channels, Rest rest, SourceId source)
{
    if (rest.size < 4 || (rest.bytes[0] & MIDI_KIND_MASK) != 0x10) {
        return;
    }
    const int block = rest.bytes[0] & MIDI_CHANNEL_MASK; /* The drums come first. */
    Channel *channel = &channels->at[block == 0              ? DRUM_CHANNEL
                                     : block <= DRUM_CHANNEL ? block - 1
                                                             : block];
    for (size_t index = 2; index < rest.size - 1; index++) {
        const size_t address = rest.bytes[1] + index - 2;
        if (address == GS_DRUM_PART && source == SOURCE_FILE) {
            channel->is_drums = rest.bytes[index] != 0;
        } else if (address >= GS_SCALE_TUNING && address < GS_SCALE_TUNING + PITCH_CLASSES) {
            channel->scale_tuning[address - GS_SCALE_TUNING] = cents_from_center(rest.bytes[index]);
        }
    }
}

void sysex_receive(Channels *channels, const uint8_t *bytes, size_t size, SourceId source)
{
    const Rest message = {bytes, size};
    Rest rest;
    if (STARTS_WITH(message, UNIVERSAL_REALTIME, "\x04", &rest)) {
        set_master(channels, rest);
    } else if (STARTS_WITH(message, UNIVERSAL_REALTIME, "\x08", &rest) ||
               STARTS_WITH(message, UNIVERSAL, "\x08", &rest)) {
        set_scale(channels, rest);
    } else if (STARTS_WITH(message, ROLAND, "\x42\x12\x40", &rest)) {
        set_gs_part(channels, rest, source);
    } else if (STARTS_WITH(message, YAMAHA, "\x4c\x08", &rest) && rest.size == 3 &&
               rest.bytes[0] < MIDI_CHANNELS && rest.bytes[1] == XG_PART_MODE &&
               source == SOURCE_FILE) {
        channels->at[rest.bytes[0]].is_drums = rest.bytes[2] != 0;
    } else {
        return;
    }
    channels->is_reshaped_by_file |= source == SOURCE_FILE;
    channels->moved_pitch = ALL_CHANNELS;
    channels->moved_touch = ALL_CHANNELS;
}

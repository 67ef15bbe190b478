#include "engine/midi/midi_stream.h"

#include <string.h>

#include "engine/midi/messages.h"

enum {
    TUNING_NAME_BYTES = 16,
    CHANGES_IN_A_PIECE = (MAX_SYSEX_BYTES - TUNING_HEAD_BYTES - 1) / TUNING_CHANGE_BYTES,
};

/* The standard allows a sender 300 ms between bytes; the rest is for the driver's delays. */
static const double SENSING_TIMEOUT_S = 0.4;

size_t midi_data_size(uint8_t status)
{
    switch (status & MIDI_KIND_MASK) {
    case MIDI_PROGRAM:
    case MIDI_PRESSURE:
        return 1;
    case MIDI_SYSEX: /* Time code and song select have one, and song position has two. */
        return status == MIDI_SONG_POSITION ? 2 : status == 0xf1 || status == 0xf3 ? 1 : 0;
    default:
        return 2;
    }
}

static void make_sysex(const MidiStream *stream, Event *event)
{
    *event = (Event){.type = EVENT_SYSEX, .source = stream->source};
    event->sysex.size = (uint8_t)stream->size;
    memcpy(event->sysex.bytes, stream->data, stream->size);
}

static bool read_status(MidiStream *stream, uint8_t status, Event *event)
{
    const bool ends_sysex = status == MIDI_SYSEX_END && stream->status == MIDI_SYSEX;
    if (ends_sysex) {
        make_sysex(stream, event);
    }
    stream->status = status <= MIDI_SYSEX ? status : 0;
    stream->size = stream->name_size = stream->tuned_keys = 0;
    return ends_sysex;
}

/* At the end of a key dump's head. Its keys go on as changes to the same bank and program. */
static void start_key_dump(MidiStream *stream)
{
    uint8_t *data = stream->data;
    if (data[3] == TUNING_DUMP) {
        data[5] = data[4];
        data[4] = 0;
    }
    data[3] = TUNING_BANK_CHANGE;
    data[TUNING_HEAD_BYTES] = 0; /* The count, which the size makes needless. */
    stream->size = TUNING_HEAD_BYTES + 1;
}

static bool read_tuning(MidiStream *stream, uint8_t byte, Event *event)
{
    const int kind = stream->data[3];
    const bool is_key_dump = kind == TUNING_DUMP || kind == TUNING_BANK_DUMP;
    const bool has_name =
        is_key_dump || kind == TUNING_SCALE_DUMP || kind == TUNING_FINE_SCALE_DUMP;
    const size_t head =
        (size_t)TUNING_HEAD_BYTES - (kind == TUNING_DUMP) + (kind == TUNING_BANK_CHANGE);
    if (has_name && stream->size == head && stream->name_size < TUNING_NAME_BYTES) {
        if (++stream->name_size == TUNING_NAME_BYTES && is_key_dump) {
            start_key_dump(stream);
        }
        return false;
    }
    const bool has_keys =
        (kind == TUNING_CHANGE || kind == TUNING_BANK_CHANGE) && stream->size >= head;
    if (has_keys && stream->name_size > 0 && (stream->size - head) % TUNING_CHANGE_BYTES == 0) {
        if (stream->tuned_keys == KEY_COUNT) {
            return false; /* The checksum, which senders reckon in several ways. */
        }
        stream->data[stream->size++] = (uint8_t)stream->tuned_keys++;
    }
    stream->data[stream->size++] = byte;
    const bool is_full =
        has_keys && stream->size == head + CHANGES_IN_A_PIECE * (size_t)TUNING_CHANGE_BYTES;
    if (is_full) {
        make_sysex(stream, event);
        stream->size = head;
    }
    return is_full;
}

static bool read_data(MidiStream *stream, uint8_t byte, Event *event)
{
    if (stream->size == MAX_SYSEX_BYTES) {
        stream->status = 0;
    }
    if (stream->status == 0) {
        return false;
    }
    if (stream->status == MIDI_SYSEX && midi_is_tuning(stream->data, stream->size)) {
        return read_tuning(stream, byte, event);
    }
    stream->data[stream->size++] = byte;
    if (stream->status == MIDI_SYSEX || stream->size < midi_data_size(stream->status)) {
        return false;
    }
    *event = (Event){.type = EVENT_MIDI, .source = stream->source, .midi = {stream->status}};
    memcpy(&event->midi[1], stream->data, stream->size);
    stream->size = 0;
    return true;
}

bool midi_stream_read(MidiStream *stream, uint8_t byte, Event *event)
{
    stream->quiet_s = 0;
    if (byte == MIDI_RESET) {
        *stream = (MidiStream){.source = stream->source};
        *event = (Event){.type = EVENT_MIDI, .source = stream->source, .midi = {MIDI_RESET}};
        return true;
    }
    if (byte >= MIDI_FIRST_REALTIME) {
        stream->is_sensing |= byte == MIDI_ACTIVE_SENSING;
        return false;
    }
    return byte & MIDI_STATUS_BIT ? read_status(stream, byte, event)
                                  : read_data(stream, byte, event);
}

bool midi_stream_read_clock(MidiStream *stream, uint8_t byte, Event *event)
{
    if (byte == MIDI_CLOCK || (byte >= MIDI_START && byte <= MIDI_STOP)) {
        *event = (Event){.type = EVENT_CLOCK, .source = stream->source, .midi = {byte}};
        return true;
    }
    if (byte & MIDI_STATUS_BIT) {
        if (byte < MIDI_FIRST_REALTIME) {
            stream->position_missing = byte == MIDI_SONG_POSITION ? sizeof stream->position : 0;
        }
        return false;
    }
    if (stream->position_missing == 0) {
        return false;
    }
    stream->position[sizeof stream->position - stream->position_missing--] = byte;
    *event = (Event){.type = EVENT_CLOCK,
                     .source = stream->source,
                     .midi = {MIDI_SONG_POSITION, stream->position[0], stream->position[1]}};
    return stream->position_missing == 0;
}

bool midi_stream_wait(MidiStream *stream, double elapsed_s, Event *event)
{
    stream->quiet_s += elapsed_s;
    if (!stream->is_sensing || stream->quiet_s <= SENSING_TIMEOUT_S) {
        return false;
    }
    stream->is_sensing = false;
    *event = (Event){.type = EVENT_SOURCE_LOST, .source = stream->source};
    return true;
}

bool event_can_be_dropped(const Event *event)
{
    if (event->type != EVENT_MIDI) {
        return event->type == EVENT_CLOCK && event->midi[0] == MIDI_CLOCK;
    }
    const int number = event->midi[1];
    switch (event->midi[0] & MIDI_KIND_MASK) {
    case MIDI_NOTE_OFF:
    case MIDI_SYSEX:
        return false;
    case MIDI_NOTE_ON:
        return event->midi[2] > 0;
    case MIDI_CC:
        return number != CC_SUSTAIN && number != CC_SOSTENUTO && number < CC_SOUND_OFF;
    default:
        return true;
    }
}

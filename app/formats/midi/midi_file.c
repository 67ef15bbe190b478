#include "app/formats/midi/midi_file.h"

#include <glib.h>

#include "app/formats/common/text_file.h"
#include "app/formats/midi/song_builder.h"
#include "engine/base/units.h"
#include "engine/midi/messages.h"
#include "engine/midi/midi_stream.h"

enum {
    CHUNK_HEAD_BYTES = 8,
    HEADER_BYTES = 6,
    RIFF_HEAD_BYTES = 12,
    LONGEST_QUANTITY = 4,
    META = 0xff,
    META_END_OF_TRACK = 0x2f,
    META_TEMPO = 0x51,
    SEQUENTIAL_FORMAT = 2,
    SMPTE_BIT = 0x8000,
    DEFAULT_BEAT_US = 500000,
};

typedef struct {
    const uint8_t *at, *end;
} Bytes;

typedef struct {
    double tick;
    double beat_us;
} Tempo;

typedef struct {
    SongBuilder song; /* Its times are in ticks until all tracks are read. */
    GArray *tempos;
    double last_tick;
    size_t track_count;
    Error *warning;
} Reader;

typedef struct {
    Bytes bytes;
    double tick;
    uint8_t running_status;
    MidiStream escapes; /* System exclusive messages can come in parts. */
    bool has_ended;
} Track;

static size_t left_in(Bytes bytes)
{
    return (size_t)(bytes.end - bytes.at);
}

static bool starts_with(Bytes bytes, const char *tag)
{
    return left_in(bytes) >= strlen(tag) && memcmp(bytes.at, tag, strlen(tag)) == 0;
}

/* Takes up to `size` bytes off the front. */
static Bytes take(Bytes *bytes, size_t size)
{
    const uint8_t *start = bytes->at;
    bytes->at += min_size(size, left_in(*bytes));
    return (Bytes){start, bytes->at};
}

static uint32_t take_number(Bytes *bytes, size_t size)
{
    uint32_t number = 0;
    for (Bytes digits = take(bytes, size); digits.at < digits.end; digits.at++) {
        number = number << 8 | *digits.at;
    }
    return number;
}

static bool take_quantity(Bytes *bytes, uint32_t *quantity)
{
    *quantity = 0;
    for (size_t count = 0; count < LONGEST_QUANTITY && left_in(*bytes) > 0; count++) {
        const uint8_t byte = *bytes->at++;
        *quantity = *quantity << 7 | (byte & MIDI_MAX);
        if (!(byte & MIDI_STATUS_BIT)) {
            return true;
        }
    }
    return false;
}

static bool take_sized(Bytes *bytes, Bytes *content)
{
    uint32_t size = 0;
    const bool has_size = take_quantity(bytes, &size);
    *content = take(bytes, size);
    return has_size && left_in(*content) == size;
}

static bool read_meta(Reader *reader, Track *track)
{
    const uint32_t type = take_number(&track->bytes, 1);
    Bytes content;
    if (!take_sized(&track->bytes, &content)) {
        return false;
    }
    if (type == META_TEMPO && left_in(content) >= 3) {
        const Tempo tempo = {track->tick, take_number(&content, 3)};
        if (tempo.beat_us > 0) {
            g_array_append_vals(reader->tempos, &tempo, 1);
        }
    }
    track->has_ended = type == META_END_OF_TRACK;
    return true;
}

static bool read_escaped(Reader *reader, Track *track, uint8_t status)
{
    Bytes content;
    if (!take_sized(&track->bytes, &content)) {
        return false;
    }
    Event event;
    if (status == MIDI_SYSEX) {
        midi_stream_read(&track->escapes, MIDI_SYSEX, &event);
    }
    for (; content.at < content.end; content.at++) {
        if (midi_stream_read(&track->escapes, *content.at, &event)) {
            song_builder_add(&reader->song, track->tick, &event);
        }
    }
    return true;
}

/* Running status lasts across meta events and SysEx here, as files in the wild expect it to. */
static bool read_event(Reader *reader, Track *track)
{
    uint32_t delta = 0;
    if (!take_quantity(&track->bytes, &delta) || left_in(track->bytes) == 0) {
        return false;
    }
    track->tick += delta;
    const uint8_t status =
        *track->bytes.at & MIDI_STATUS_BIT ? *track->bytes.at++ : track->running_status;
    if (status == META) {
        return read_meta(reader, track);
    }
    if (status == MIDI_SYSEX || status == MIDI_SYSEX_END) {
        return read_escaped(reader, track, status);
    }
    const size_t size = midi_data_size(status);
    const Bytes data = take(&track->bytes, size);
    if (status == 0 || left_in(data) < size) {
        return false;
    }
    if (status < MIDI_SYSEX) {
        Event event = {.type = EVENT_MIDI, .midi = {status}};
        for (size_t index = 0; index < size; index++) {
            event.midi[1 + index] = MIN(data.at[index], MIDI_MAX);
        }
        song_builder_add(&reader->song, track->tick, &event);
        track->running_status = status;
    }
    return true;
}

static void warn(Reader *reader, const char *fault, size_t track_number)
{
    if (!reader->warning->message[0]) {
        error_set(reader->warning, "%s track %zu; what could be read is played", fault,
                  track_number);
    }
}

static void read_track(Reader *reader, Bytes bytes, bool follows_on)
{
    Track track = {.bytes = bytes, .tick = follows_on ? reader->last_tick : 0};
    if (follows_on) {
        g_array_append_vals(reader->tempos, &(Tempo){track.tick, DEFAULT_BEAT_US}, 1);
    }
    while (!track.has_ended && left_in(track.bytes) > 0 &&
           reader->song.events->len <= MAX_SONG_EVENTS) {
        if (!read_event(reader, &track)) {
            warn(reader, "there is damage in", reader->track_count);
            return;
        }
        reader->last_tick = fmax(reader->last_tick, track.tick);
    }
}

static bool starts_with_tag(Bytes bytes)
{
    bool is_tag = left_in(bytes) >= CHUNK_HEAD_BYTES;
    for (size_t index = 0; is_tag && index < 4; index++) {
        is_tag = g_ascii_isprint(bytes.at[index]);
    }
    return is_tag;
}

/* Chunks of other kinds are skipped, and so is rubbish up to the next track. */
static void read_tracks(Reader *reader, Bytes file, bool are_sequential)
{
    while (left_in(file) >= CHUNK_HEAD_BYTES) {
        const bool is_track = starts_with(file, "MTrk");
        Bytes rest = file;
        take(&rest, 4);
        const uint32_t size = take_number(&rest, 4);
        if (!is_track && (!starts_with_tag(file) || size > left_in(rest))) {
            const uint8_t *next = memmem(file.at, left_in(file), "MTrk", 4);
            file.at = next ? next : file.end;
            continue;
        }
        const Bytes content = take(&rest, size);
        file = rest;
        if (is_track) {
            reader->track_count++;
            if (left_in(content) < size) {
                warn(reader, "the file is cut short in", reader->track_count);
            }
            read_track(reader, content, are_sequential);
        }
    }
}

static Bytes unwrap_riff(Bytes file)
{
    if (!starts_with(file, "RIFF")) {
        return file;
    }
    take(&file, RIFF_HEAD_BYTES);
    while (left_in(file) >= CHUNK_HEAD_BYTES) {
        const bool is_data = starts_with(take(&file, 4), "data");
        const size_t size = GUINT32_SWAP_LE_BE(take_number(&file, 4));
        const Bytes content = take(&file, size + (is_data ? 0 : size % 2));
        if (is_data) {
            return content;
        }
    }
    return file;
}

static int compare_tempos(const void *first, const void *second)
{
    const Tempo *a = first;
    const Tempo *b = second;
    return (a->tick > b->tick) - (a->tick < b->tick);
}

/* Walks forwards through the tempo map. */
typedef struct {
    const GArray *tempos;
    uint32_t division;
    guint next;
    double tick, time_s, tick_s;
} Clock;

static Clock clock_start(const GArray *tempos, uint32_t division)
{
    Clock clock = {tempos, division, .tick_s = DEFAULT_BEAT_US * 1e-6 / division};
    if (division & SMPTE_BIT) {
        const uint32_t frames_per_s = 256 - (division >> 8);
        clock.tick_s = 1 / ((frames_per_s == 29 ? 30 / 1.001 : frames_per_s) * (division & 0xff));
        clock.next = tempos->len;
    }
    return clock;
}

static double clock_time_s(Clock *clock, double tick)
{
    const Tempo *tempos = (const Tempo *)clock->tempos->data;
    for (; clock->next < clock->tempos->len && tempos[clock->next].tick < tick; clock->next++) {
        clock->time_s += (tempos[clock->next].tick - clock->tick) * clock->tick_s;
        clock->tick = tempos[clock->next].tick;
        clock->tick_s = tempos[clock->next].beat_us * 1e-6 / clock->division;
    }
    return clock->time_s + (tick - clock->tick) * clock->tick_s;
}

/* Returns the song's length. */
static double turn_ticks_to_seconds(Reader *reader, uint32_t division)
{
    g_array_sort(reader->tempos, compare_tempos);
    song_builder_sort(&reader->song);
    Clock clock = clock_start(reader->tempos, division);
    for (guint index = 0; index < reader->song.events->len; index++) {
        SongEvent *event = &g_array_index(reader->song.events, SongEvent, index);
        event->time_s = clock_time_s(&clock, event->time_s);
    }
    return clock_time_s(&clock, reader->last_tick);
}

static bool check_limits(const Reader *reader, double length_s, Error *error)
{
    if (reader->track_count == 0) {
        return error_set(error, "the file is cut short: it holds no track");
    }
    if (reader->song.events->len > MAX_SONG_EVENTS) {
        return error_set(error, "it has more events than the limit of %d", MAX_SONG_EVENTS);
    }
    return length_s <= MAX_SONG_HOURS * 3600 ||
           error_set(error, "it lasts %.0f hours, and the limit is %d", length_s / 3600,
                     MAX_SONG_HOURS);
}

bool midi_file_parse(const uint8_t *bytes, size_t size, Song *song, Error *warning, Error *error)
{
    *song = (Song){0};
    warning->message[0] = '\0';
    if (size == 0) {
        return error_set(error, "the file is empty");
    }
    Bytes file = unwrap_riff((Bytes){bytes, bytes + size});
    if (!starts_with(take(&file, 4), "MThd")) {
        return error_set(error, "it is not a MIDI file, which would start with \"MThd\"");
    }
    const uint32_t header_size = take_number(&file, 4);
    Bytes header = take(&file, header_size);
    if (left_in(header) < HEADER_BYTES) {
        return error_set(error, "the file is cut short or damaged in its header");
    }
    const uint32_t format = take_number(&header, 2);
    const uint32_t promised_tracks = take_number(&header, 2);
    const uint32_t division = take_number(&header, 2);
    if ((division & SMPTE_BIT ? division & 0xff : division) == 0) {
        return error_set(error, "its header is damaged: it gives no unit of time");
    }

    g_autoptr(GArray) tempos = g_array_new(false, false, sizeof(Tempo));
    Reader reader = {song_builder_start(), tempos, .warning = warning};
    read_tracks(&reader, file, format == SEQUENTIAL_FORMAT);
    if (reader.track_count < promised_tracks) {
        warn(&reader, "the file is cut short before", reader.track_count + 1);
    }
    const double length_s = turn_ticks_to_seconds(&reader, division);
    const bool is_within_limits = check_limits(&reader, length_s, error);
    *song = song_builder_finish(&reader.song, length_s);
    if (!is_within_limits) {
        song_free(song);
    }
    return is_within_limits;
}

bool midi_file_load(const char *path, Song *song, Error *warning, Error *error)
{
    *song = (Song){0};
    warning->message[0] = '\0';
    size_t size = 0;
    g_autofree uint8_t *bytes = file_read(path, MAX_MIDI_FILE_BYTES, &size, error);
    if (!bytes) {
        return false;
    }
    if (!midi_file_parse(bytes, size, song, warning, error)) {
        return error_prefix(error, "%s", path);
    }
    if (warning->message[0]) {
        error_prefix(warning, "%s", path);
    }
    return true;
}

#include "app/formats/midi/midi_file.h"

#include <glib.h>

#include "app/formats/common/text_file.h"
#include "app/formats/midi/song_ports.h"
#include "app/formats/midi/tempo_map.h"
#include "engine/base/units.h"
#include "engine/midi/messages.h"
#include "engine/midi/midi_stream.h"

enum {
    CHUNK_HEAD_BYTES = 8,
    HEADER_BYTES = 6,
    RIFF_HEAD_BYTES = 12,
    LONGEST_QUANTITY = 4,
    META = 0xff,
    META_TRACK_NAME = 0x03,
    META_INSTRUMENT = 0x04,
    META_DEVICE = 0x09,
    META_PORT = 0x21,
    META_END_OF_TRACK = 0x2f,
    META_TEMPO = 0x51,
    META_SEQUENCER = 0x7f,
    MOST_TRACKS = 0xffff,
    SEQUENTIAL_FORMAT = 2,
};

typedef struct {
    const uint8_t *at, *end;
} Bytes;

typedef struct {
    SongBuilder song; /* Its times are in ticks until all tracks are read. */
    GArray *tempos;
    double last_tick;
    GArray *tracks;     /* Of TrackNames. */
    GPtrArray *devices; /* The names of ports. */
    Error *warning;
} Reader;

typedef struct {
    Bytes bytes;
    double tick;
    uint8_t running_status;
    MidiStream escapes; /* System exclusive messages can come in parts. */
    guint first_event;
    bool has_port_number, has_ended;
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

/* Programs write their own machine's encoding, and pad with zeros or blanks. */
static void read_name(Bytes content, char name[TRACK_NAME_SIZE])
{
    const size_t size =
        strnlen((const char *)content.at, MIN(left_in(content), (size_t)4 * TRACK_NAME_SIZE));
    g_autofree char *text =
        name[0] || size == 0 ? NULL : text_decode(content.at, size, &(Error){""});
    if (text) {
        text_copy(name, TRACK_NAME_SIZE, g_strstrip(g_strdelimit(text, "\n\t", ' ')));
    }
}

static size_t port_of_device(Reader *reader, Bytes content)
{
    char name[TRACK_NAME_SIZE] = "";
    read_name(content, name);
    guint index = reader->devices->len;
    if (!g_ptr_array_find_with_equal_func(reader->devices, name, g_str_equal, &index) &&
        FIRST_NAMED_PORT + index < UNDECLARED_PORT - 1) {
        g_ptr_array_add(reader->devices, g_strdup(name));
    }
    return FIRST_NAMED_PORT + index;
}

/* A track's first port also holds for what came before it. */
static void set_port(Reader *reader, const Track *track, size_t port)
{
    SongBuilder *song = &reader->song;
    for (guint i = track->first_event; song->port == UNDECLARED_PORT && i < song->events->len;
         i++) {
        g_array_index(song->events, SongEvent, i).port = (uint8_t)port;
    }
    song->port = (uint8_t)port;
}

static void read_description(Reader *reader, Track *track, uint32_t type, Bytes content)
{
    static const uint8_t YAMAHA_PORT[] = {0x43, 0x00, 0x01};
    TrackNames *names = &g_array_index(reader->tracks, TrackNames, reader->song.track);
    const bool is_yamaha_port = type == META_SEQUENCER &&
                                left_in(content) == sizeof YAMAHA_PORT + 1 &&
                                memcmp(content.at, YAMAHA_PORT, sizeof YAMAHA_PORT) == 0;
    if (type == META_TRACK_NAME || type == META_INSTRUMENT) {
        read_name(content, type == META_TRACK_NAME ? names->name : names->instrument);
    } else if ((type == META_PORT && left_in(content) > 0) || is_yamaha_port) {
        set_port(reader, track, content.end[-1] & MIDI_MAX);
        track->has_port_number = true;
    } else if (type == META_DEVICE && !track->has_port_number) {
        set_port(reader, track, port_of_device(reader, content));
    }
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
    read_description(reader, track, type, content);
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

/* Returns where its end-of-track event ends, or NULL if it has none. */
static const uint8_t *read_track(Reader *reader, Bytes bytes, bool follows_on, bool is_cut)
{
    Track track = {.bytes = bytes,
                   .tick = follows_on ? reader->last_tick : 0,
                   .first_event = reader->song.events->len};
    reader->song.track = reader->tracks->len;
    reader->song.port = UNDECLARED_PORT;
    g_array_set_size(reader->tracks, reader->tracks->len + 1);
    if (follows_on) {
        g_array_append_vals(reader->tempos, &(Tempo){track.tick, DEFAULT_BEAT_US}, 1);
    }
    while (!track.has_ended && left_in(track.bytes) > 0 &&
           reader->song.events->len <= MAX_SONG_EVENTS) {
        if (!read_event(reader, &track)) {
            warn(reader, is_cut ? "the file is cut short in" : "there is damage in",
                 reader->tracks->len);
            return NULL;
        }
        reader->last_tick = fmax(reader->last_tick, track.tick);
    }
    if (is_cut && !track.has_ended) {
        warn(reader, "the file is cut short in", reader->tracks->len);
    }
    return track.has_ended ? track.bytes.at : NULL;
}

static bool starts_with_tag(Bytes bytes)
{
    bool is_tag = left_in(bytes) >= CHUNK_HEAD_BYTES;
    for (size_t index = 0; is_tag && index < 4; index++) {
        is_tag = g_ascii_isprint(bytes.at[index]);
    }
    return is_tag;
}

static const uint8_t *find_track(Bytes bytes)
{
    const uint8_t *next = memmem(bytes.at, left_in(bytes), "MTrk", 4);
    return next ? next : bytes.end;
}

/* A length is believed if a track or the file's end comes next. Otherwise the track reaches to the
 * next one, unless what lies beyond its length is no part of a track. */
static Bytes bound_track(Bytes rest, size_t size)
{
    static const uint8_t END_OF_TRACK[] = {META, META_END_OF_TRACK, 0};
    Bytes after = rest;
    const Bytes declared = take(&after, size);
    if (size == left_in(rest) || starts_with(after, "MTrk")) {
        return declared;
    }
    const uint8_t *next = find_track(rest);
    if (next <= declared.end) {
        return (Bytes){rest.at, next};
    }
    const uint8_t *from = declared.end - MIN(size, sizeof END_OF_TRACK);
    const uint8_t *end = memmem(from, (size_t)(next - from), END_OF_TRACK, sizeof END_OF_TRACK);
    return (Bytes){rest.at, end ? next : declared.end};
}

/* Chunks of other kinds are skipped, and so is rubbish up to the next track. */
static void read_tracks(Reader *reader, Bytes file, bool are_sequential)
{
    while (left_in(file) >= CHUNK_HEAD_BYTES && reader->tracks->len <= MOST_TRACKS) {
        Bytes rest = file;
        take(&rest, 4);
        const uint32_t size = take_number(&rest, 4);
        if (starts_with(file, "MTrk")) {
            const Bytes content = bound_track(rest, size);
            const bool is_cut = size > left_in(rest) && content.end == file.end;
            const uint8_t *end = read_track(reader, content, are_sequential, is_cut);
            /* A length that is too great can take in whole tracks. */
            file.at = end ? find_track((Bytes){end, content.end}) : content.end;
        } else if (starts_with_tag(file) && size <= left_in(rest)) {
            file.at = rest.at + size;
        } else {
            file.at = find_track(file);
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

static bool check_limits(const Reader *reader, double length_s, Error *error)
{
    if (reader->tracks->len == 0) {
        return error_set(error, "the file is cut short: it holds no track");
    }
    if (reader->tracks->len > MOST_TRACKS) {
        return error_set(error, "it has more tracks than the limit of %d", MOST_TRACKS);
    }
    if (reader->song.events->len > MAX_SONG_EVENTS) {
        return error_set(error, "it has more events than the limit of %d", MAX_SONG_EVENTS);
    }
    return length_s <= MAX_SONG_HOURS * 3600 ||
           error_set(error, "it lasts %.0f hours, and the limit is %d", length_s / 3600,
                     MAX_SONG_HOURS);
}

/* Leaves only what is chosen, on the engine's ports. */
static bool arrange(Reader *reader, MidiReading *reading, Error *error)
{
    if (!song_ports_assign(&reader->song) && !reading->warning.message[0]) {
        error_set(&reading->warning,
                  "it has more ports than the limit of %d, so some share their channels",
                  MAX_PORTS);
    }
    const bool has_choice = reading->choice.tracks || reading->choice.channels;
    if (!has_choice && !reading->parts) {
        return true;
    }
    SongParts parts = {g_array_ref(reader->tracks), song_parts_find(&reader->song)};
    const bool is_chosen = !has_choice || song_parts_choose(&parts, reading->choice, &reader->song,
                                                            &reading->warning, error);
    if (has_choice) {
        song_ports_assign(&reader->song); /* What is left may now fit the first. */
    }
    if (reading->parts && is_chosen) {
        *reading->parts = parts;
    } else {
        song_parts_free(&parts);
    }
    return is_chosen;
}

bool midi_file_parse(const uint8_t *bytes, size_t size, MidiReading *reading, Song *song,
                     Error *error)
{
    *song = (Song){0};
    reading->warning.message[0] = '\0';
    if (size == 0) {
        return error_set(error, "the file is empty");
    }
    Bytes file = unwrap_riff((Bytes){bytes, bytes + size});
    if (!starts_with(take(&file, 4), "MThd")) {
        return error_set(error, "it is not a MIDI file, which would start with \"MThd\"");
    }
    const uint32_t header_size = take_number(&file, 4);
    Bytes header =
        take(&file, MIN(header_size, HEADER_BYTES)); /* Any more is skipped as rubbish. */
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
    g_autoptr(GArray) tracks = g_array_new(false, true, sizeof(TrackNames));
    g_autoptr(GPtrArray) devices = g_ptr_array_new_with_free_func(g_free);
    Reader reader = {song_builder_start(), tempos, 0, tracks, devices, &reading->warning};
    read_tracks(&reader, file, format == SEQUENTIAL_FORMAT);
    if (reader.tracks->len < promised_tracks) {
        warn(&reader, "the file is cut short before", reader.tracks->len + 1);
    }
    const double length_s = tempo_map_apply(tempos, division, &reader.song, reader.last_tick);
    const bool is_read = check_limits(&reader, length_s, error) && arrange(&reader, reading, error);
    if (!is_read) {
        g_array_set_size(reader.song.events, 0);
    }
    *song = song_builder_finish(&reader.song, length_s);
    if (!is_read) {
        song_free(song);
    }
    return is_read;
}

bool midi_file_load(const char *path, MidiReading *reading, Song *song, Error *error)
{
    *song = (Song){0};
    reading->warning.message[0] = '\0';
    size_t size = 0;
    g_autofree uint8_t *bytes = file_read(path, MAX_MIDI_FILE_BYTES, &size, error);
    if (!bytes) {
        return false;
    }
    if (!midi_file_parse(bytes, size, reading, song, error)) {
        return error_prefix(error, "%s", path);
    }
    if (reading->warning.message[0]) {
        error_prefix(&reading->warning, "%s", path);
    }
    return true;
}

#include "app/formats/midi/song_parts.h"

#include <stdlib.h>
#include <string.h>

#include "app/formats/midi/general_midi.h"
#include "engine/base/memory.h"
#include "engine/midi/controls.h"
#include "engine/midi/sysex.h"

void song_parts_free(SongParts *parts)
{
    g_clear_pointer(&parts->tracks, g_array_unref);
    g_clear_pointer(&parts->parts, g_array_unref);
}

const Part *song_parts_of_track(const SongParts *parts, size_t track, size_t *count)
{
    const Part *all = (const Part *)parts->parts->data;
    size_t first = 0;
    for (size_t end = parts->parts->len; first < end;) {
        const size_t middle = (first + end) / 2;
        first = all[middle].track < track ? middle + 1 : first;
        end = all[middle].track < track ? end : middle;
    }
    *count = 0;
    while (first + *count < parts->parts->len && all[first + *count].track == track) {
        ++*count;
    }
    return *count > 0 ? all + first : NULL;
}

const char *part_sound(const Part *part)
{
    return part->drum_notes == part->notes ? "Drums"
           : part->program >= 0            ? general_midi_name(part->program)
                                           : "";
}

static size_t key_of(size_t track, int channel)
{
    return track * MIDI_CHANNELS + (size_t)channel;
}

static int compare_parts(const void *first, const void *second)
{
    const Part *a = first, *b = second;
    const size_t left = key_of(a->track, a->channel), right = key_of(b->track, b->channel);
    return (left > right) - (left < right);
}

static Part *find_or_add(GArray *parts, GHashTable *places, Part part)
{
    gpointer key = GSIZE_TO_POINTER(key_of(part.track, part.channel)), place = NULL;
    if (!g_hash_table_lookup_extended(places, key, NULL, &place)) {
        place = GSIZE_TO_POINTER(parts->len);
        g_hash_table_insert(places, key, place);
        g_array_append_vals(parts, &part, 1);
    }
    return &g_array_index(parts, Part, GPOINTER_TO_SIZE(place));
}

/* The engine's own channels follow the song, so that both agree on what is drums. */
GArray *song_parts_find(const SongBuilder *song)
{
    GArray *parts = g_array_new(false, false, sizeof(Part));
    g_autoptr(GHashTable) places = g_hash_table_new(NULL, NULL);
    const Profile keyboard = profile_plain(PROFILE_KEYBOARD);
    g_autofree Channels *channels = ALLOCATE(Channels, 1);
    channels->profile = &keyboard;
    channels_reset(channels);
    int programs[CHANNEL_COUNT] = {0}; /* From 1. */
    for (guint i = 0; i < song->events->len; i++) {
        const SongEvent *event = &g_array_index(song->events, SongEvent, i);
        const int kind = event->midi[0] & MIDI_KIND_MASK,
                  number = event->midi[0] & MIDI_CHANNEL_MASK;
        const size_t index = channel_index(event->port, (size_t)number);
        if (event->type == EVENT_SYSEX) {
            sysex_receive(channels, event->port, &g_array_index(song->sysex, SysEx, event->sysex),
                          SOURCE_FILE);
        } else if (kind == MIDI_CC && event->midi[1] < CC_SOUND_OFF) {
            controls_receive_cc(channels, index, event->midi[1], event->midi[2], SOURCE_FILE);
        } else if (kind == MIDI_PROGRAM) {
            programs[index] = event->midi[1] + 1;
        } else if (song_event_starts_note(event)) {
            Part *part =
                find_or_add(parts, places, (Part){event->track, number, programs[index] - 1, 0, 0});
            part->notes++;
            part->drum_notes += channel_plays_drums(&channels->at[index]);
        }
    }
    g_array_sort(parts, compare_parts);
    return parts;
}

typedef struct {
    const SongParts *song;
    bool is_of_tracks; /* Else of channels. */
    bool *chosen;
    size_t count;
} Chooser;

static bool name_fits(const char *name, const char *folded_word, bool wholly)
{
    g_autofree char *folded = g_utf8_casefold(name, -1);
    return wholly ? strcmp(folded, folded_word) == 0 : strstr(folded, folded_word) != NULL;
}

/* A track's own name goes before its instrument's, and a whole name before a piece of one. */
static bool choose_by_name(const Chooser *chooser, const char *word, int rounds)
{
    g_autofree char *valid = g_utf8_make_valid(word, -1), *folded = g_utf8_casefold(valid, -1);
    bool is_found = false;
    for (int round = 0; round < rounds && !is_found; round++) {
        const bool wholly = round == 0;
        for (guint i = 0; i < chooser->song->parts->len; i++) {
            const Part *part = &g_array_index(chooser->song->parts, Part, i);
            const TrackNames *names =
                &g_array_index(chooser->song->tracks, TrackNames, part->track);
            if (name_fits(names->name, folded, wholly) ||
                (!wholly && (name_fits(names->instrument, folded, false) ||
                             ((round == 2 || !chooser->is_of_tracks) &&
                              name_fits(part_sound(part), folded, false))))) {
                chooser->chosen[chooser->is_of_tracks ? part->track : (size_t)part->channel] = true;
                is_found = true;
            }
        }
    }
    return is_found;
}

static bool choose_item(const Chooser *chooser, const char *item, Error *error)
{
    const char *what = chooser->is_of_tracks ? "track" : "channel";
    char *end = NULL;
    const guint64 first = g_ascii_strtoull(item, &end, 10);
    const guint64 last =
        *end == '-' && g_ascii_isdigit(end[1]) ? g_ascii_strtoull(end + 1, &end, 10) : first;
    if (!g_ascii_isdigit(*item) || *end) {
        return (*item && choose_by_name(chooser, item, 3)) ||
               error_set(error, "no %s with notes is called \"%s\"", what, item);
    }
    if (first < 1 || last < first || last > chooser->count) {
        return choose_by_name(chooser, item, 1) ||
               error_set(error, "there is no %s %s: they go from 1 to %zu", what, item,
                         chooser->count);
    }
    for (guint64 number = first; number <= last; number++) {
        chooser->chosen[number - 1] = true;
    }
    return true;
}

static bool choose(const Chooser *chooser, const char *list, Error *error)
{
    if (!list) {
        memset(chooser->chosen, true, chooser->count);
        return true;
    }
    /* A name may hold a comma. */
    if (strchr(list, ',') && choose_by_name(chooser, list, 1)) {
        return true;
    }
    g_auto(GStrv) items = g_strsplit(list, ",", -1);
    bool is_known = true;
    for (char **item = items; is_known && *item; item++) {
        is_known = choose_item(chooser, g_strstrip(*item), error);
    }
    return is_known;
}

static void keep_chosen(const SongParts *parts, const bool *tracks, const bool *channels,
                        SongBuilder *song)
{
    g_autofree uint16_t *silenced = ALLOCATE(uint16_t, parts->tracks->len);
    unsigned silenced_everywhere = 0;
    for (guint i = 0; i < parts->parts->len; i++) {
        const Part *part = &g_array_index(parts->parts, Part, i);
        silenced[part->track] |= (uint16_t)(!tracks[part->track] << part->channel);
        silenced_everywhere |= (unsigned)!channels[part->channel] << part->channel;
    }
    SongEvent *events = (SongEvent *)song->events->data;
    guint kept = 0;
    for (guint i = 0; i < song->events->len; i++) {
        const int channel = events[i].midi[0] & MIDI_CHANNEL_MASK;
        if (!song_event_has_channel(&events[i]) ||
            !((silenced[events[i].track] | silenced_everywhere) >> channel & 1)) {
            events[kept++] = events[i];
        }
    }
    g_array_set_size(song->events, kept);
}

bool song_parts_choose(const SongParts *parts, PartChoice choice, SongBuilder *song, Error *warning,
                       Error *error)
{
    g_autofree bool *tracks = ALLOCATE(bool, parts->tracks->len);
    bool channels[MIDI_CHANNELS] = {0};
    bool is_chosen =
        choose(&(Chooser){parts, true, tracks, parts->tracks->len}, choice.tracks, error) &&
        choose(&(Chooser){parts, false, channels, MIDI_CHANNELS}, choice.channels, error);
    size_t notes = 0, drum_notes = 0;
    for (guint i = 0; i < parts->parts->len; i++) {
        const Part *part = &g_array_index(parts->parts, Part, i);
        notes += tracks[part->track] && channels[part->channel] ? part->notes : 0;
        drum_notes += tracks[part->track] && channels[part->channel] ? part->drum_notes : 0;
    }
    is_chosen = is_chosen && (notes > 0 || error_set(error, "what is chosen holds no notes"));
    if (!is_chosen) {
        g_strlcat(error->message, "; \"soundhole list tracks\" shows what it holds",
                  sizeof error->message);
        return false;
    }
    if (notes == drum_notes) {
        error_set(warning, "what is chosen is all drums, which are skipped");
    }
    keep_chosen(parts, tracks, channels, song);
    return true;
}

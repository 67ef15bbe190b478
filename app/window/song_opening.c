#include "app/window/song_opening.h"

#include "app/formats/midi/midi_file.h"
#include "ui/sheets/parts.h"

enum {
    MOST_OFFERED = 256
};

static bool play(Desk *desk, const char *path, MidiReading *reading)
{
    Song song;
    Error error;
    if (!midi_file_load(path, reading, &song, &error)) {
        desk_complain(desk, &error);
        return false;
    }
    g_autofree char *name = g_filename_display_basename(path);
    desk_play(desk, &song, name);
    if (reading->warning.message[0]) {
        desk_complain(desk, &reading->warning);
    }
    return true;
}

/* A track or a channel, by its first part that is heard. */
static void add_item(GArray *items, size_t number, const char *name, const Part *parts,
                     size_t count)
{
    const char *sound = NULL;
    size_t notes = 0;
    for (const Part *part = parts; part && part < parts + count; part++) {
        notes += part->notes - part->drum_notes;
        sound = !sound && notes > 0 ? part_sound(part) : sound;
    }
    if (sound && items->len < MOST_OFFERED) {
        const Item item = {g_strdup_printf("%s%s%s%s%zu note%s", name, *name ? "  ·  " : "", sound,
                                           *sound ? "  ·  " : "", notes, notes == 1 ? "" : "s"),
                           .number = number};
        g_array_append_vals(items, &item, 1);
    }
}

/* Its tracks, or the channels of its only one. Those of a MIDI guitar have one sound, and are no
 * parts. */
static void offer_parts(Desk *desk, const SongParts *song)
{
    g_autoptr(GArray) tracks = g_array_new(false, false, sizeof(Item));
    g_autoptr(GArray) channels = g_array_new(false, false, sizeof(Item));
    bool has_several_sounds = false;
    for (size_t track = 0; track < song->tracks->len; track++) {
        const TrackNames *names = &g_array_index(song->tracks, TrackNames, track);
        size_t count = 0;
        const Part *parts = song_parts_of_track(song, track, &count), *first = NULL;
        if (parts) {
            add_item(tracks, track + 1, names->name[0] ? names->name : names->instrument, parts,
                     count);
        }
        for (size_t i = 0; parts && i < count; i++) {
            if (parts[i].drum_notes < parts[i].notes) {
                first = first ? first : &parts[i];
                has_several_sounds |= parts[i].program != first->program;
                add_item(channels, (size_t)parts[i].channel + 1, "", &parts[i], 1);
            }
        }
    }
    GArray *offered = tracks->len > 1 ? tracks : channels;
    if (tracks->len > 1 || has_several_sounds) {
        ui_offer_parts(desk->ui, desk->song_name, offered == tracks ? ASK_TRACKS : ASK_CHANNELS,
                       offered);
        g_array_set_size(offered, 0);
    }
    g_array_append_vals(tracks, channels->data, channels->len);
    for (guint i = 0; i < tracks->len; i++) {
        g_free(g_array_index(tracks, Item, i).name);
    }
}

void open_song(Desk *desk, const char *path)
{
    SongParts parts;
    if (play(desk, path, &(MidiReading){.parts = &parts})) {
        g_free(desk->song_path);
        desk->song_path = g_strdup(path);
        offer_parts(desk, &parts);
        song_parts_free(&parts);
    }
}

void open_song_parts(Desk *desk, PartChoice choice)
{
    play(desk, desk->song_path, &(MidiReading){.choice = choice});
}

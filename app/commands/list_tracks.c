#include <stdlib.h>

#include "app/cli/console.h"
#include "app/commands/commands.h"
#include "app/formats/common/json_writer.h"
#include "app/formats/midi/midi_file.h"

static json_t *describe_part(const Part *part)
{
    return json_pack("{si so ss sI sb}", "channel", part->channel + 1, "program",
                     part->program < 0 ? json_null() : json_integer(part->program + 1), "sound",
                     part_sound(part), "notes", (json_int_t)part->notes, "drums",
                     part->drum_notes == part->notes);
}

static json_t *describe_track(size_t track, const TrackNames *names, const Part *parts,
                              size_t count)
{
    json_t *channels = json_array();
    size_t notes = 0;
    for (size_t i = 0; i < count; i++) {
        json_array_append_new(channels, describe_part(&parts[i]));
        notes += parts[i].notes;
    }
    return json_pack("{sI so so sI so}", "track", (json_int_t)track + 1, "name",
                     json_from_text(names->name), "instrument", json_from_text(names->instrument),
                     "notes", (json_int_t)notes, "channels", channels);
}

static void print_track(size_t track, const TrackNames *names, const Part *parts, size_t count)
{
    const char *name = names->name[0] ? names->name : names->instrument;
    if (count == 0) {
        console_print("%5zu %8s %7d  %-22s %s\n", track + 1, "-", 0, "", name);
    }
    for (const Part *part = parts; part && part < parts + count; part++) {
        console_print("%5zu %8d %7zu  %-22s %s\n", track + 1, part->channel + 1, part->notes,
                      part_sound(part), name);
    }
}

int list_tracks(const char *path, bool as_json)
{
    SongParts song_parts;
    MidiReading reading = {.parts = &song_parts};
    Song song;
    Error error;
    if (!midi_file_load(path, &reading, &song, &error)) {
        return console_fail(&error);
    }
    song_free(&song);
    if (reading.warning.message[0]) {
        console_warn("%s", reading.warning.message);
    }
    json_t *rows = as_json ? json_array() : NULL;
    if (!as_json) {
        console_print("%5s %8s %7s  %-22s %s\n", "Track", "Channel", "Notes", "Sound", "Name");
    }
    for (size_t track = 0; track < song_parts.tracks->len; track++) {
        const TrackNames *names = &g_array_index(song_parts.tracks, TrackNames, track);
        size_t count = 0;
        const Part *parts = song_parts_of_track(&song_parts, track, &count);
        if (as_json) {
            json_array_append_new(rows, describe_track(track, names, parts, count));
        } else {
            print_track(track, names, parts, count);
        }
    }
    if (as_json) {
        console_print_json(rows);
    }
    song_parts_free(&song_parts);
    return EXIT_SUCCESS;
}

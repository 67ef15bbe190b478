#include "app/commands/song_options.h"

#include "app/cli/console.h"

const Option *song_options_table(SongOptions *options)
{
    options->table[0] =
        (Option){"--tracks", "LIST",
                 "Play only these tracks, by number or name: 2,4-6,bass. See \"list tracks\".",
                 .text = &options->choice.tracks};
    options->table[1] =
        (Option){"--channels", "LIST",
                 "Play only these channels of the file, by number or by what plays on them.",
                 .text = &options->choice.channels};
    options->table[2] = (Option){0};
    return options->table;
}

const char *song_options_conflict(const SongOptions *options, bool has_file)
{
    return !has_file && (options->choice.tracks || options->choice.channels)
               ? "--tracks and --channels need a MIDI file"
               : NULL;
}

bool song_options_load(const SongOptions *options, const char *path, Song *song, Error *error)
{
    MidiReading reading = {.choice = options->choice};
    const bool is_read = midi_file_load(path, &reading, song, error);
    if (is_read && reading.warning.message[0]) {
        console_warn("%s", reading.warning.message);
    }
    return is_read;
}

#include "app/commands/song_options.h"

#include "app/cli/console.h"
#include "app/formats/midi/chord_song.h"
#include "app/formats/midi/demo_piece.h"
#include "engine/control/controller.h"
#include "engine/performer/retuning.h"

const Option *song_options_table(SongOptions *options)
{
    *options = (SongOptions){.pattern = -1};
    const Option rows[G_N_ELEMENTS(options->table)] = {
        {"--demo", NULL, "The demo piece, in place of a file.", .flag = &options->plays_demo},
        {"--chords", "CHORDS",
         "Chords in place of a file, a bar of 4/4 each: \"C F#m Bb Dsus4 G/B\".",
         .text = &options->chords},
        {"--tempo", "BPM", "The chords' beats a minute, in place of 100.",
         .number = &options->tempo, .min = SLOWEST_TEMPO, .max = FASTEST_TEMPO},
        {"--pattern", "NAME", "How the chords are strummed or picked, in place of folk.",
         .choice = &options->pattern, .choices = PATTERN_NAMES},
        {"--tracks", "LIST",
         "Play only these tracks, by number or name: 2,4-6,bass. See \"list tracks\".",
         .text = &options->choice.tracks},
        {"--channels", "LIST",
         "Play only these channels of the file, by number or by what plays on them.",
         .text = &options->choice.channels},
    };
    memcpy(options->table, rows, sizeof rows);
    return options->table;
}

bool song_options_name_a_song(const SongOptions *options)
{
    return options->path || options->plays_demo || options->chords;
}

bool song_options_check(const SongOptions *options, Error *error)
{
    if (!!options->path + options->plays_demo + !!options->chords > 1) {
        return error_set(error, "give either a MIDI file or --demo or --chords");
    }
    if (!options->path && (options->choice.tracks || options->choice.channels)) {
        return error_set(error, "--tracks and --channels need a MIDI file");
    }
    if (!options->chords) {
        return (options->tempo == 0 && options->pattern < 0) ||
               error_set(error, "--tempo and --pattern need --chords");
    }
    g_autoptr(GArray) sheet = chord_sheet_parse(options->chords, error);
    return sheet || error_prefix(error, "--chords");
}

/* As the engine will have them, with the set list's entry and the player's own settings. */
static Accompanist accompanist_for(const SongOptions *options, const Sound *sound)
{
    Controller *controller = g_new(Controller, 1);
    Instrument *unprepared = g_new0(Instrument, 1);
    unprepared->preset = sound->preset;
    unprepared->values = sound->preset->patch->values;
    controller_start(controller, unprepared, (Listener){0});
    Event events[SOUND_EVENTS];
    for (size_t i = 0, count = sound_events(sound, events); i < count; i++) {
        controller_act(controller, &events[i]);
    }
    const ParamValues *values = &controller->settings.values;
    const Accompanist accompanist = {neck_in_force(values, &sound->profile),
                                     (Pattern)MAX(options->pattern, PATTERN_FOLK), options->tempo,
                                     values->at[PARAM_PLAY_STRUM_TIME]};
    g_free(unprepared);
    g_free(controller);
    return accompanist;
}

bool song_options_load(const SongOptions *options, const Sound *sound, Song *song, Error *error)
{
    MidiReading reading = {.choice = options->choice};
    *song = options->plays_demo ? demo_piece() : (Song){0};
    if (options->path && !midi_file_load(options->path, &reading, song, error)) {
        return false;
    }
    if (options->chords) {
        g_autoptr(GArray) sheet = chord_sheet_parse(options->chords, error);
        if (!sheet) {
            return false;
        }
        const Accompanist accompanist = accompanist_for(options, sound);
        *song = chord_song(sheet, &accompanist, &reading.warning);
    }
    if (reading.warning.message[0]) {
        console_warn("%s", reading.warning.message);
    }
    return true;
}

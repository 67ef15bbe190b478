#include <glib.h>

#include "app/cli/console.h"
#include "app/commands/commands.h"
#include "app/commands/song_options.h"
#include "app/commands/sound_options.h"
#include "app/formats/audio/audio_file.h"
#include "app/formats/common/atomic_file.h"
#include "app/formats/player/mapping_file.h"
#include "app/render/renderer.h"
#include "engine/play/engine.h"

enum {
    MAX_BLOCK_FRAMES = 8192
};

typedef struct {
    const char *output;
    int rate_hz, block_frames, format;
    double tail_s;
    SoundOptions sound;
    SongOptions song;
} Request;

typedef struct {
    AudioWriter *writer;
    bool has_sound;
} Output;

static bool write_audio(void *context, const float *const *channels, size_t frames, Error *error)
{
    Output *output = context;
    for (size_t frame = 0; frame < frames && !output->has_sound; frame++) {
        output->has_sound = channels[0][frame] != 0 || channels[1][frame] != 0;
    }
    return audio_writer_write(output->writer, channels, frames, error);
}

/* They would otherwise be a puzzle, in a render that differs from another machine's. */
static void mention_learned_mappings(const Profile *profile, const bool *acted)
{
    for (size_t index = 0; index < profile->mapping_count; index++) {
        const Mapping *mapping = &profile->mappings[index];
        char control[CONTROL_NAME_SIZE];
        char target[PARAM_KEY_SIZE];
        if (mapping->is_learned && acted[index]) {
            console_note("The learned mapping of %s to %s has acted, for the controller \"%s\". "
                         "--ignore-learned leaves it out.",
                         control_name(mapping->control, control),
                         target_name(mapping_target(mapping), target), profile->name);
        }
    }
}

static bool render_to_file(const Request *request, const Sound *sound, const Song *song,
                           Error *error)
{
    const AudioFileFormat format = {.rate_hz = request->rate_hz,
                                    .channel_count = 2,
                                    .format = (SampleFormat)request->format,
                                    .longest_s = song->length_s + request->tail_s};
    AudioWriter *writer = audio_writer_open(request->output, format, error);
    if (!writer) {
        return false;
    }
    Output output = {writer, false};
    bool acted[MAX_MAPPINGS];
    const Rendering rendering = {request->rate_hz, (size_t)request->block_frames,
                                 request->tail_s,  write_audio,
                                 &output,          acted};
    const bool is_rendered = render_song(sound, song, &rendering, console_progress(), error);
    console_progress_end();
    if (!is_rendered) {
        audio_writer_abandon(writer);
        return false;
    }
    mention_learned_mappings(&sound->profile, acted);
    if (!output.has_sound) {
        console_note("The render is silent: the file has no notes for the controller \"%s\", "
                     "or only drums.",
                     sound->profile.name);
    }
    return audio_writer_finish(writer, error);
}

static bool render(const Request *request, const Sound *sound, Error *error)
{
    const SoundOptions *options = &request->sound;
    const char *const inputs[] = {request->song.path, options->preset, options->profile,
                                  options->set_list,  options->scale,  options->keymap};
    if (!outputs_check(&request->output, 1, inputs, G_N_ELEMENTS(inputs), error)) {
        return false;
    }
    Song song;
    if (!song_options_load(&request->song, sound, &song, error)) {
        return false;
    }
    const bool is_rendered = render_to_file(request, sound, &song, error);
    song_free(&song);
    return is_rendered;
}

int command_render(int argc, char **argv)
{
    Request request = {
        .rate_hz = 48000, .block_frames = 1024, .format = SAMPLES_PCM24, .tail_s = 30};
    const Option options[] = {
        {"--output", "FILE", "Where to write: FLAC if the name ends in .flac, else WAV.",
         .letter = 'o', .required = true, .text = &request.output},
        {.group = song_options_table(&request.song)},
        {"--rate", "HZ", "Sample rate.", .integer = &request.rate_hz, .min = MIN_RATE_HZ,
         .max = MAX_RATE_HZ},
        {"--format", "NAME", "Sample format; pcm16 is dithered.", .choice = &request.format,
         .choices = SAMPLE_FORMAT_NAMES},
        {"--block", "FRAMES", "Frames to each call of the engine. The sound is the same for any.",
         .integer = &request.block_frames, .min = 1, .max = MAX_BLOCK_FRAMES},
        {"--tail", "SECONDS", "The longest that notes may ring after the file's end.",
         .number = &request.tail_s, .min = 0, .max = 600},
        {.group = sound_options_table(&request.sound)},
        {0},
    };
    const Usage usage = {"render",
                         "FILE.mid -o OUT.wav",
                         "Plays a MIDI file into a stereo audio file, until its last note has died "
                         "away. The same command always gives the same file.\n\n"
                         "  soundhole render --demo -o demo.wav\n"
                         "  soundhole render --chords \"C G/B Am F\" --tempo 120 -o song.wav\n"
                         "  soundhole render song.mid -o guitars.wav --tracks guitar\n"
                         "  soundhole render take.mid -o take.flac --controller guitar",
                         options,
                         0,
                         1};
    Arguments operands;
    int status = 0;
    if (!options_parse(&usage, argc, argv, &operands, &status)) {
        return status;
    }
    request.song.path = operands.count > 0 ? operands.items[0] : NULL;
    Error error = {"give either a MIDI file or --demo or --chords"};
    if (!song_options_name_a_song(&request.song) || !song_options_check(&request.song, &error)) {
        return usage_error(&usage, "%s", error.message);
    }

    Sound sound;
    const Remembered nothing = remembered_nothing();
    status = sound_load(&request.sound, &nothing, &sound);
    g_free(request.sound.warnings);
    if (status != EXIT_SUCCESS) {
        return status;
    }
    status = render(&request, &sound, &error) ? EXIT_SUCCESS : console_fail(&error);
    sound_free(&sound);
    return status;
}

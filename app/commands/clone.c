/* soundhole clone: recorded notes in, a playable preset out. */
#include <stdio.h>
#include <stdlib.h>

#include "app/cli/console.h"
#include "app/cli/options.h"
#include "app/commands/commands.h"
#include "app/figures/figure_file.h"
#include "app/formats/common/atomic_file.h"
#include "app/formats/common/json_writer.h"
#include "app/formats/common/paths.h"
#include "app/formats/common/text_file.h"
#include "app/formats/presets/preset_file.h"
#include "app/formats/sources/clone_files.h"
#include "engine/base/text.h"
#include "engine/base/units.h"
#include "ui/plot/clone_plot.h"

typedef struct {
    Arguments files;
    const char *output, *plot, *name, *body;
    FigureFormat plot_format;
    bool figures_only, as_json;
} Request;

static double mean_distance_db(const Cloning *cloning)
{
    const NoteReport *reports = cloning->reports;
    double sum_db = 0;
    double fitted = 0;
    for (size_t i = 0; i < cloning->count; i++) {
        sum_db += reports[i].use == NOTE_FITTED ? reports[i].distance_db : 0;
        fitted += reports[i].use == NOTE_FITTED;
    }
    return sum_db / fitted;
}

static void print_table(const Request *request, const Cloning *cloning)
{
    const Patch *patch = cloning->patch;
    printf(
        "Note  Cents  Velocity  Stiffness  T60 s  Prompt s  Beating  Position  Distance  File\n");
    for (size_t i = 0; i < cloning->count; i++) {
        const NoteReport *note = &cloning->reports[i];
        const Origin origin = cloning->origins[i];
        char name[NOTE_NAME_SIZE];
        char time[32] = "";
        if (!isnan(origin.start_s)) {
            snprintf(time, sizeof time, " at %.1f s", origin.start_s);
        }
        if (note->use != NOTE_SKIPPED) {
            console_print(
                "%-4s  %+5.0f  %8.0f  %9.1e  %5.1f  %8.2f  %5.1f c  %8.2f  %5.1f dB  %s%s%s\n",
                note_name(note->key, name), 100 * (note->pitch - note->key), note->velocity,
                note->stiffness, note->decay_s, note->prompt_decay_s, note->beating_cents,
                note->pluck_position, note->distance_db, request->files.items[origin.file], time,
                note->use == NOTE_FITTED ? "" : " (another take)");
        }
    }
    console_print("\nNotes fitted: %zu. Body modes: %.0f. Mean distance: %.1f dB.\nWrote %s\n",
                  patch->fitted.count, patch->values.at[PARAM_BODY_MODES],
                  mean_distance_db(cloning), request->output);
}

static json_t *figure(double value)
{
    return json_from_number(number_round(value, 5));
}

static json_t *note_json(const NoteReport *note, const char *path)
{
    char name[NOTE_NAME_SIZE];
    return json_pack("{so ss si so so sb so so so so so so so}", "file", json_from_text(path),
                     "name", note_name(note->key, name), "key", note->key, "pitch",
                     figure(note->pitch), "frequency", figure(pitch_to_hz(note->pitch)), "fitted",
                     note->use == NOTE_FITTED, "velocity", figure(note->velocity), "stiffness",
                     figure(note->stiffness), "decay", figure(note->decay_s), "prompt_decay",
                     figure(note->prompt_decay_s), "beating", figure(note->beating_cents),
                     "pluck_position", figure(note->pluck_position), "distance",
                     figure(note->distance_db));
}

static void print_json(const Request *request, const Cloning *cloning)
{
    const Patch *patch = cloning->patch;
    json_t *notes = json_array();
    json_t *skipped = json_array();
    for (size_t i = 0; i < cloning->count; i++) {
        const NoteReport *note = &cloning->reports[i];
        const Origin origin = cloning->origins[i];
        const char *path = request->files.items[origin.file];
        json_t *row = note->use == NOTE_SKIPPED
                          ? json_pack("{so so}", "file", json_from_text(path), "reason",
                                      json_from_text(note->problem.message))
                          : note_json(note, path);
        if (!isnan(origin.start_s)) {
            json_object_set_new(row, "start", figure(origin.start_s));
        }
        json_array_append_new(note->use == NOTE_SKIPPED ? skipped : notes, row);
    }
    json_t *modes = json_array();
    for (size_t m = 0; m < (size_t)patch->values.at[PARAM_BODY_MODES]; m++) {
        const double *mode = &patch->values.at[param_of_mode(m, 0)];
        json_array_append_new(modes, json_pack("{so so}", "frequency", figure(mode[MODE_FREQUENCY]),
                                               "bandwidth", figure(mode[MODE_BANDWIDTH])));
    }
    console_print_json(json_pack("{so so so so}", "notes", notes, "skipped", skipped, "modes",
                                 modes, "mean_distance", figure(mean_distance_db(cloning))));
}

static bool save(const Request *request, const Cloning *cloning, Error *error)
{
    Patch *patch = cloning->patch;
    char *stem = path_stem(request->output);
    text_copy(patch->name, sizeof patch->name, request->name ? request->name : stem);
    free(stem);
    return preset_write(patch, request->output, error) &&
           (!request->plot || figure_save(clone_plot(request->plot_format, patch->name,
                                                     cloning->reports, cloning->count),
                                          request->plot, error));
}

static bool run(Request *request, Error *error)
{
    const Arguments *files = &request->files;
    const char *outputs[] = {request->output, request->plot};
    if (!outputs_check(outputs, 2, files->items, files->count, error) ||
        !outputs_check(outputs, 2, &request->body, request->body ? 1 : 0, error) ||
        !preset_check_target(request->output, error) ||
        (request->plot && !figure_format_of(request->plot, &request->plot_format, error))) {
        return false;
    }
    const CloneOrder order = {files->items, files->count, request->body,
                              .figures_only = request->figures_only};
    Cloning cloning;
    const bool is_cloned = clone_files(&order, console_progress(), &cloning, error);
    console_progress_end();
    for (size_t i = 0; i < cloning.notices.count; i++) {
        console_warn("%s: %s", request->body, cloning.notices.text[i]);
    }
    for (size_t i = 0; i < cloning.count; i++) {
        if (cloning.reports[i].problem.message[0]) {
            console_warn("skipped %s", cloning.reports[i].problem.message);
        }
    }
    const bool is_saved = is_cloned && save(request, &cloning, error);
    if (is_saved) {
        (request->as_json ? print_json : print_table)(request, &cloning);
    }
    cloning_free(&cloning);
    return is_saved;
}

int command_clone(int argc, char **argv)
{
    Request request = {0};
    const Option options[] = {
        {"--output", "PRESET.json", "The preset to write.", .letter = 'o', .required = true,
         .text = &request.output},
        {"--name", "NAME", "The preset's name, if not its file's.", .text = &request.name},
        {"--body", "TAP.wav", "Take the body's modes from these knocks, or from a table of modes.",
         .text = &request.body},
        {"--figures-only", NULL,
         "Keep no recorded sound: shaped noise stands in for each note's knock.",
         .flag = &request.figures_only},
        {"--plot", "FILE", "Draw the fit, as PNG or SVG.", .text = &request.plot},
        {"--json", NULL, "Print the report as JSON.", .flag = &request.as_json},
        {0},
    };
    const Usage usage = {"clone",
                         "NOTES.wav... -o PRESET.json",
                         "Turns recordings of single plucked notes, one to a file or many in one, "
                         "into an instrument that plays in tune on every key. Notes and pitches "
                         "are found from the sound, whatever the files are called. Soft and loud "
                         "takes of one note teach it how to follow velocity. A chord, speech, a "
                         "noise, a clipped note or a silent file is named and skipped.\n"
                         "  soundhole clone scale.wav --body knocks.wav -o mine.json\n"
                         "  soundhole clone notes/*.wav -o mine.json --plot mine.png",
                         options,
                         1,
                         MAX_CLONE_FILES};
    int status = 0;
    if (!options_parse(&usage, argc, argv, &request.files, &status)) {
        return status;
    }
    Error error;
    return run(&request, &error) ? EXIT_SUCCESS : console_fail(&error);
}

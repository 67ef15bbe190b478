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
#include "engine/base/memory.h"
#include "engine/base/text.h"
#include "engine/base/units.h"
#include "ui/plot/clone_plot.h"

typedef struct {
    Arguments files;
    const char *output, *plot, *name;
    FigureFormat plot_format;
    bool figures_only, as_json;
} Request;

static double mean_distance_db(const NoteReport *reports, size_t count)
{
    double sum_db = 0;
    double fitted = 0;
    for (size_t i = 0; i < count; i++) {
        sum_db += reports[i].use == NOTE_FITTED ? reports[i].distance_db : 0;
        fitted += reports[i].use == NOTE_FITTED;
    }
    return sum_db / fitted;
}

static void print_table(const Request *request, const Patch *patch, const NoteReport *reports)
{
    printf(
        "Note  Cents  Velocity  Stiffness  T60 s  Prompt s  Beating  Position  Distance  File\n");
    for (size_t i = 0; i < request->files.count; i++) {
        const NoteReport *note = &reports[i];
        char name[NOTE_NAME_SIZE];
        if (note->use != NOTE_SKIPPED) {
            console_print(
                "%-4s  %+5.0f  %8.0f  %9.1e  %5.1f  %8.2f  %5.1f c  %8.2f  %5.1f dB  %s%s\n",
                note_name(note->key, name), 100 * (note->pitch - note->key), note->velocity,
                note->stiffness, note->decay_s, note->prompt_decay_s, note->beating_cents,
                note->pluck_position, note->distance_db, request->files.items[i],
                note->use == NOTE_FITTED ? "" : " (another take)");
        }
    }
    console_print("\nNotes fitted: %zu. Body modes: %.0f. Mean distance: %.1f dB.\nWrote %s\n",
                  patch->fitted.count, patch->values.at[PARAM_BODY_MODES],
                  mean_distance_db(reports, request->files.count), request->output);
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

static void print_json(const Request *request, const Patch *patch, const NoteReport *reports)
{
    json_t *notes = json_array();
    json_t *skipped = json_array();
    for (size_t i = 0; i < request->files.count; i++) {
        const char *path = request->files.items[i];
        if (reports[i].use == NOTE_SKIPPED) {
            json_array_append_new(skipped,
                                  json_pack("{so so}", "file", json_from_text(path), "reason",
                                            json_from_text(reports[i].problem.message)));
        } else {
            json_array_append_new(notes, note_json(&reports[i], path));
        }
    }
    json_t *modes = json_array();
    for (size_t m = 0; m < (size_t)patch->values.at[PARAM_BODY_MODES]; m++) {
        const double *mode = &patch->values.at[param_of_mode(m, 0)];
        json_array_append_new(modes, json_pack("{so so}", "frequency", figure(mode[MODE_FREQUENCY]),
                                               "bandwidth", figure(mode[MODE_BANDWIDTH])));
    }
    console_print_json(json_pack("{so so so so}", "notes", notes, "skipped", skipped, "modes",
                                 modes, "mean_distance",
                                 figure(mean_distance_db(reports, request->files.count))));
}

static bool save(const Request *request, Patch *patch, const NoteReport *reports, Error *error)
{
    char *stem = path_stem(request->output);
    text_copy(patch->name, sizeof patch->name, request->name ? request->name : stem);
    free(stem);
    return preset_write(patch, request->output, error) &&
           (!request->plot || figure_save(clone_plot(request->plot_format, patch->name, reports,
                                                     request->files.count),
                                          request->plot, error));
}

static bool run(Request *request, Error *error)
{
    const Arguments *files = &request->files;
    const char *outputs[] = {request->output, request->plot};
    if (!outputs_check(outputs, 2, files->items, files->count, error) ||
        !preset_check_target(request->output, error) ||
        (request->plot && !figure_format_of(request->plot, &request->plot_format, error))) {
        return false;
    }
    NoteReport *reports = ALLOCATE(NoteReport, files->count);
    Patch *patch = clone_files(files->items, files->count, request->figures_only,
                               console_progress(), reports, error);
    console_progress_end();
    for (size_t i = 0; i < files->count; i++) {
        if (reports[i].problem.message[0]) {
            console_warn("skipped %s", reports[i].problem.message);
        }
    }
    const bool is_saved = patch && save(request, patch, reports, error);
    if (is_saved) {
        (request->as_json ? print_json : print_table)(request, patch, reports);
    }
    patch_destroy(patch);
    free(reports);
    return is_saved;
}

int command_clone(int argc, char **argv)
{
    Request request = {0};
    const Option options[] = {
        {"--output", "PRESET.json", "The preset to write.", .letter = 'o', .required = true,
         .text = &request.output},
        {"--name", "NAME", "The preset's name, if not its file's.", .text = &request.name},
        {"--figures-only", NULL,
         "Keep no recorded sound: shaped noise stands in for each note's knock.",
         .flag = &request.figures_only},
        {"--plot", "FILE", "Draw the fit, as PNG or SVG.", .text = &request.plot},
        {"--json", NULL, "Print the report as JSON.", .flag = &request.as_json},
        {0},
    };
    const Usage usage = {
        "clone",
        "NOTE.wav... -o PRESET.json",
        "Turns recordings of single plucked notes, one to a file, into an instrument that plays in "
        "tune on every key. Pitches are found from the sound, whatever the files are called. Soft "
        "and loud takes of one note teach it how to follow velocity. A chord, a noise or a silent "
        "file is named and skipped.\n"
        "  soundhole clone notes/*.wav -o mine.json --plot mine.png",
        options,
        1,
        MAX_CLONE_RECORDINGS};
    int status = 0;
    if (!options_parse(&usage, argc, argv, &request.files, &status)) {
        return status;
    }
    Error error;
    return run(&request, &error) ? EXIT_SUCCESS : console_fail(&error);
}

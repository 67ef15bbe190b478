/* soundhole factor: from a tap on a body to a preset. */
#include <glib.h>
#include <stdlib.h>

#include "app/cli/console.h"
#include "app/cli/options.h"
#include "app/commands/commands.h"
#include "app/commands/factor_report.h"
#include "app/figures/figure_file.h"
#include "app/formats/audio/audio_file.h"
#include "app/formats/common/atomic_file.h"
#include "app/formats/common/paths.h"
#include "app/formats/common/text_file.h"
#include "app/formats/presets/preset_file.h"
#include "app/formats/presets/preset_library.h"
#include "app/formats/sources/body_file.h"
#include "engine/base/text.h"
#include "engine/fitting/body/body_patch.h"
#include "engine/fitting/body/voicing.h"
#include "engine/fitting/signals/onset.h"
#include "engine/fitting/signals/pre_emphasis.h"

#include "ui/plot/factor_plot.h"

static const char DESCRIPTION[] =
    "Turns a recorded tap on an instrument, or a CSV table of modes, into a playable body: its "
    "ringing modes become resonators that can be moved, and the rest a short table. A recording "
    "may hold several taps, and a channel with the hammer's force.\n\n"
    "  soundhole factor tap.wav -o mine.json --plot mine.png\n"
    "  soundhole factor guitar.wav --morph cello.wav -o both.json";

static const double EXPORT_PEAK = 0.98;

enum {
    MOST_CHANNELS = 1024
};

typedef enum {
    OUT_PRESET,
    OUT_RESPONSE,
    OUT_RESIDUAL,
    OUT_REBUILT,
    OUT_TABLE,
    OUT_PLOT,
    OUTPUTS
} Output;

typedef struct {
    const char *input, *base, *morph, *columns;
    const char *outputs[OUTPUTS];
    FactorOptions options;
    FigureFormat plot_format;
    int table_format;
    bool pre_emphasis, json;
    bool is_raw;
} Request;

/* The options that the parser cannot write into a FactorOptions itself. */
typedef struct {
    int modes, method, form, warp, sensor, window, phase;
    const char *force;
} Choices;

static bool take_choices(const Usage *usage, const Choices *choices, Request *request, int *status)
{
    FactorOptions *options = &request->options;
    options->search = (ModeSearch){(size_t)choices->modes, (SearchMethod)choices->method,
                                   .linear_axis = choices->warp == 1};
    const bool subtracts = options->search.method == SEARCH_FOURTH_ORDER && options->isolation < 0;
    options->form = choices->form >= 0 ? (FactorForm)choices->form
                    : subtracts        ? FORM_PARALLEL
                                       : FORM_SERIES;
    options->tap.sensor = (Sensor)choices->sensor;
    options->table.window = (TableWindow)choices->window;
    options->table.keep_phase = choices->phase == 1;

    const char *mistake = NULL;
    double channel = 0;
    if (!choices->force || word_distance(choices->force, "auto") == 0) {
        options->tap.force_channel = CHANNEL_AUTO;
    } else if (word_distance(choices->force, "none") == 0) {
        options->tap.force_channel = CHANNEL_NONE;
    } else if (number_parse(choices->force, &channel) &&
               channel == clamp(round(channel), 1, MOST_CHANNELS)) {
        options->tap.force_channel = (int)channel;
    } else {
        mistake = "--force-channel takes a channel's number from 1, auto or none";
    }
    if (options->isolation >= 0 && options->form == FORM_PARALLEL) {
        mistake = "--isolation belongs to inverse filtering, not to --form parallel";
    }
    if (!request->outputs[OUT_TABLE] && (request->pre_emphasis || request->table_format >= 0)) {
        mistake = "--pre-emphasis and --format need --table";
    }
    if (request->table_format < 0) {
        request->table_format = request->pre_emphasis ? SAMPLES_PCM16 : SAMPLES_PCM24;
    }
    if (mistake) {
        *status = usage_error(usage, "%s", mistake);
    }
    return !mistake;
}

static bool parse_request(int argc, char **argv, Request *request, int *status)
{
    static const char *const FORMS[] = {"series", "parallel", NULL};
    static const char *const WARPS[] = {"bark", "none", NULL};
    static const char *const SENSORS[] = {"microphone", "accelerometer", "displacement", NULL};
    static const char *const WINDOWS[] = {"half-hann", "exponential", NULL};
    static const char *const PHASES[] = {"minimum", "original", NULL};
    *request = (Request){.options = factor_defaults(), .table_format = -1};
    FactorOptions *factor = &request->options;
    const char **outputs = request->outputs;
    Choices choices = {.modes = (int)factor->search.count, .form = -1};
    const Option options[] = {
        {"--output", "PRESET.json", "The preset to write.", .letter = 'o', .required = true,
         .text = &outputs[OUT_PRESET]},
        {"--preset", "NAME|FILE", "The preset whose strings and effects the body joins.",
         .text = &request->base},
        {"--morph", "FILE|NAME",
         "A second body for body.morph: a tap, a table of modes or a preset.",
         .text = &request->morph},
        {"--columns", "NAMES", "A table's columns, in place of its header: -,Hz,damping%,dB.",
         .text = &request->columns},
        {"--channel", "N",
         "The response's channel. By default the loudest, or the mean of like ones.",
         .integer = &factor->tap.channel, .min = 1, .max = MOST_CHANNELS},
        {"--force-channel", "N|none",
         "The channel of the hammer's force. By default it is recognized.", .text = &choices.force},
        {"--sensor", "KIND", "What recorded the response.", .choice = &choices.sensor,
         .choices = SENSORS},
        {"--modes", "N", "The most modes to take out.", .integer = &choices.modes, .min = 0,
         .max = MAX_MODES},
        {"--method", "NAME", "How to find them.", .choice = &choices.method,
         .choices = SEARCH_METHOD_NAMES},
        {"--warp", "AXIS", "The frequency axis of equation-error, lpc, prony and pencil.",
         .choice = &choices.warp, .choices = WARPS},
        {"--form", "FORM",
         "Inverse filtering (series, the default) or subtraction (parallel, the default for "
         "fourth-order).",
         .choice = &choices.form, .choices = FORMS},
        {"--isolation", "R", "One isolation factor for all modes. By default each gets its own.",
         .number = &factor->isolation, .min = 0, .max = 0.99999},
        {"--length", "SECONDS",
         "The table's length. By default as short as keeps the body's balance.",
         .number = &factor->table.length_s, .min = 0.002, .max = LONGEST_TABLE_S},
        {"--window", "NAME", "What shortens the table.", .choice = &choices.window,
         .choices = WINDOWS},
        {"--phase", "KIND", "The table's phase.", .choice = &choices.phase, .choices = PHASES},
        {"--noise", NULL, "Replace the table by shaped noise: a body of figures only.",
         .flag = &factor->table.as_noise},
        {"--response", "FILE.wav", "Write the response as it was imported.",
         .text = &outputs[OUT_RESPONSE]},
        {"--residual", "FILE.wav", "Write the unshortened residual.",
         .text = &outputs[OUT_RESIDUAL]},
        {"--rebuilt", "FILE.wav", "Write that residual through the realtime resonators.",
         .text = &outputs[OUT_REBUILT]},
        {"--table", "FILE.wav", "Write the shortened table, at full scale.",
         .text = &outputs[OUT_TABLE]},
        {"--format", "FORMAT",
         "The table's samples. By default pcm24, or pcm16 with --pre-emphasis.",
         .choice = &request->table_format, .choices = SAMPLE_FORMAT_NAMES},
        {"--pre-emphasis", NULL, "Flatten the written table, against quantization noise.",
         .flag = &request->pre_emphasis},
        {"--plot", "FILE", "Draw the body before and after, as PNG or SVG.",
         .text = &outputs[OUT_PLOT]},
        {"--no-voicing", NULL, "Leave the body as the microphone heard it, boomy and uneven.",
         .flag = &request->is_raw},
        {"--json", NULL, "Print the result as JSON.", .flag = &request->json},
        {0},
    };
    const Usage usage = {"factor", "BODY.wav|MODES.csv -o PRESET.json", DESCRIPTION, options, 1, 1};
    g_autofree Arguments *operands = g_new0(Arguments, 1);
    if (!options_parse(&usage, argc, argv, operands, status)) {
        return false;
    }
    request->input = operands->items[0];
    Error error;
    if (outputs[OUT_PLOT] && !figure_format_of(outputs[OUT_PLOT], &request->plot_format, &error)) {
        *status = usage_error(&usage, "%s", error.message);
        return false;
    }
    return take_choices(&usage, &choices, request, status);
}

static Factoring *factor_file(const char *path, const char *columns, const FactorOptions *options,
                              Error *error)
{
    TableReading reading = {.columns = columns};
    Factoring *body = body_file_factor(path, &reading, options, console_progress(), error);
    console_progress_end();
    if (body && reading.summary[0]) {
        console_note("%s: %s", path, reading.summary);
    }
    for (size_t i = 0; body && i < body->notices.count; i++) {
        console_warn("%s: %s", path, body->notices.text[i]);
    }
    return body;
}

static void put_body(const Request *request, Patch *patch, const Factoring *body)
{
    patch_set_body(patch, body);
    if (!request->is_raw) {
        patch_voice(patch);
    }
}

/* The second body as a patch of its own. A file is factored with the first one's options. */
static Patch *load_morph(const Request *request, const Patch *base, Error *error)
{
    if (path_has_extension(request->morph, ".json") ||
        !(strchr(request->morph, '.') || g_file_test(request->morph, G_FILE_TEST_EXISTS))) {
        Patch *preset = preset_load(request->morph, error);
        if (preset && preset->fitted.count > 0 && body_table_is_empty(&preset->table)) {
            console_warn("%s: its sound is in its fitted notes, which a morph cannot take; only "
                         "its modes are used",
                         request->morph);
        }
        return preset;
    }
    Factoring *body = factor_file(request->morph, NULL, &request->options, error);
    Patch *other = body ? patch_copy(base) : NULL;
    if (other) {
        put_body(request, other, body);
    }
    factoring_destroy(body);
    return other;
}

/* `other` may be NULL. */
static void describe(const Request *request, Patch *patch, const Patch *other)
{
    g_autoptr(GString) credit = g_string_new(NULL);
    if (patch->credit[0]) {
        g_string_append_printf(credit, "Strings, from %s: %s ", patch->name, patch->credit);
    }
    if (other && other->credit[0] && strcmp(other->name, patch->name) != 0) {
        g_string_append_printf(credit, "Second body, from %s: %s", other->name, other->credit);
    }
    text_copy(patch->credit, sizeof patch->credit, g_strchomp(credit->str));

    g_autofree char *name = path_stem(request->outputs[OUT_PRESET]);
    g_autofree char *source = g_path_get_basename(request->input);
    g_autofree char *description =
        g_strdup_printf("The body of %s, with the strings of %s.", source, patch->name);
    text_copy(patch->description, sizeof patch->description, description);
    text_copy(patch->name, sizeof patch->name, name);
}

static bool save_table(const Request *request, const Factoring *body, double *emphasis,
                       Error *error)
{
    Signal plain = table_as_played(&body->table, &body->bank, body->residual.rate_hz);
    Signal table = request->pre_emphasis ? pre_emphasize(&plain, emphasis) : signal_copy(&plain);
    const double gain = EXPORT_PEAK / (fabs(table.samples[peak_index(&table)]) + 1e-300);
    for (size_t n = 0; n < table.length; n++) {
        table.samples[n] *= gain;
    }
    const bool saved = audio_file_save(request->outputs[OUT_TABLE], &table,
                                       (SampleFormat)request->table_format, error);
    signal_free(&plain);
    signal_free(&table);
    return saved;
}

static bool save_extras(const Request *request, const Factoring *body, double *emphasis,
                        Error *error)
{
    const char *const *outputs = request->outputs;
    const Signal *signals[OUTPUTS] = {[OUT_RESPONSE] = &body->response.whole,
                                      [OUT_RESIDUAL] = &body->residual,
                                      [OUT_REBUILT] = &body->rebuilt};
    for (Output output = OUT_RESPONSE; output <= OUT_REBUILT; output++) {
        if (outputs[output] &&
            !audio_file_save(outputs[output], signals[output], SAMPLES_FLOAT, error)) {
            return false;
        }
    }
    g_autofree char *title = g_path_get_basename(request->input);
    return (!outputs[OUT_TABLE] || save_table(request, body, emphasis, error)) &&
           (!outputs[OUT_PLOT] || figure_save(factor_figure(body, title, request->plot_format),
                                              outputs[OUT_PLOT], error));
}

static void report(const Request *request, const Factoring *body, double emphasis)
{
    if (request->json) {
        json_t *result = factor_report_json(body, &request->options);
        json_object_set_new(result, "pre_emphasis", json_real(emphasis));
        console_print_json(result);
        return;
    }
    factor_report_print(body);
    if (request->pre_emphasis) {
        console_print("Pre-emphasis    undo it with y[n] = x[n] + %.3f y[n-1]\n", emphasis);
    }
}

static bool run(const Request *request, Patch *patch, Error *error)
{
    Factoring *body = factor_file(request->input, request->columns, &request->options, error);
    Patch *other = body && request->morph ? load_morph(request, patch, error) : NULL;
    bool done = body && (other || !request->morph);
    double emphasis = 0;
    if (done) {
        put_body(request, patch, body);
        if (other) {
            patch_set_morph(patch, other);
        }
        describe(request, patch, other);
        done = preset_write(patch, request->outputs[OUT_PRESET], error) &&
               save_extras(request, body, &emphasis, error);
    }
    if (done) {
        report(request, body, emphasis);
    }
    patch_destroy(other);
    factoring_destroy(body);
    return done;
}

int command_factor(int argc, char **argv)
{
    Request request;
    int status = EXIT_SUCCESS;
    if (!parse_request(argc, argv, &request, &status)) {
        return status;
    }
    Error error;
    const char *const inputs[] = {request.input, request.base, request.morph};
    Patch *patch = outputs_check(request.outputs, OUTPUTS, inputs, G_N_ELEMENTS(inputs), &error) &&
                           preset_check_target(request.outputs[OUT_PRESET], &error)
                       ? preset_load(request.base, &error)
                       : NULL;
    const bool done = patch && run(&request, patch, &error);
    patch_destroy(patch);
    return done ? EXIT_SUCCESS : console_fail(&error);
}

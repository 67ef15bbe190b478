#include <glib.h>
#include <stdio.h>
#include <stdlib.h>

#include "app/cli/console.h"
#include "app/commands/design.h"
#include "app/formats/common/json_writer.h"
#include "app/formats/tables/model_file.h"
#include "engine/base/units.h"
#include "engine/fitting/filters/digitize.h"
#include "engine/fitting/filters/modal_expansion.h"

enum {
    BY_PARTIAL_FRACTIONS,
    BY_DIAGONALIZING
};

typedef struct {
    const char *name; /* Of a model, or NULL. */
    const char *numerator, *denominator, *zeros, *poles;
    double gain, prewarp_hz, match_hz;
    int method, expansion;
    DigitizeRequest request;
    DesignOutputs outputs;
} Settings;

static json_t *complex_json(double complex value)
{
    return json_from_numbers((double[]){creal(value), cimag(value)}, 2);
}

/* A real pole's "peak" is at 0 Hz. */
static double peak_db(double complex pole, double complex residue)
{
    return gain_to_db(cabs(residue) / fabs(creal(pole)));
}

static json_t *expansion_json(const ModalExpansion *expansion)
{
    json_t *modes = json_array();
    for (size_t i = 0; i < expansion->count; i++) {
        const double complex pole = expansion->terms[i].pole, residue = expansion->terms[i].residue;
        json_array_append_new(
            modes, json_pack("{so so so so}", "frequency", json_from_number(cimag(pole) / TWO_PI),
                             "bandwidth", json_from_number(-creal(pole) / M_PI), "pole",
                             complex_json(pole), "residue", complex_json(residue)));
    }
    return json_pack("{so so}", "direct", json_from_number(expansion->direct), "modes", modes);
}

static void print_expansion(const ModalExpansion *expansion)
{
    printf("\nModes, beside a direct path of %.9g:\n%12s %12s %8s %8s  %s\n", expansion->direct,
           "Hz", "Bandwidth", "Q", "Peak dB", "Residue");
    for (size_t i = 0; i < expansion->count; i++) {
        const double complex pole = expansion->terms[i].pole, residue = expansion->terms[i].residue;
        if (cimag(pole) == 0) {
            printf("%12s %12.3f %8s %8.1f  %.9g\n", "real", -creal(pole) / M_PI, "-",
                   peak_db(pole, residue), creal(residue));
        } else {
            printf("%12.3f %12.3f %8.2f %8.1f  %.9g%+.9gj\n", cimag(pole) / TWO_PI,
                   -creal(pole) / M_PI, cabs(pole) / (-2 * creal(pole)), peak_db(pole, residue),
                   creal(residue), cimag(residue));
        }
    }
}

static bool expand(const AnalogModel *model, int way, ModalExpansion *expansion, Error *error)
{
    const ZeroPole *system = &model->system;
    if (way == BY_PARTIAL_FRACTIONS || system->zeros.count > system->poles.count ||
        system->poles.count == 0) {
        return expand_by_partial_fractions(system, expansion, error);
    }
    const StateSpace states = model->states.order > 0 ? model->states : state_space_of(system);
    return expand_by_diagonalizing(&states, expansion, error);
}

static void warn_of_aliasing(const ZeroPole *system, const DigitizeRequest *request)
{
    const bool maps_poles = request->method <= DIGITIZE_MATCHED_Z;
    for (size_t i = 0; maps_poles && i < system->poles.count; i++) {
        const double frequency_hz = cimag(system->poles.at[i]) / TWO_PI;
        if (frequency_hz > request->rate_hz / 2) {
            console_warn("the pole at %.0f Hz is above half the rate, and aliases", frequency_hz);
        }
    }
}

static double complex wanted_by_system(const void *system, double frequency_hz)
{
    return analog_response(system, frequency_hz);
}

static bool finish(const ZeroPole *system, const Design *design, const ModalExpansion *expansion,
                   Settings *settings, Error *error)
{
    const char *method = DIGITIZE_NAMES[settings->request.method];
    g_autofree char *title =
        g_path_get_basename(settings->name ? settings->name : "an analog filter");
    const DesignView view = {title,
                             method,
                             design,
                             wanted_by_system,
                             system,
                             true,
                             digitize_low_hz(design->rate_hz),
                             digitize_high_hz(design->rate_hz),
                             NULL};
    /* The preset holds the analog system itself, which is right at every rate. */
    const ToneShape shape = shape_of_analog(system);
    if (!design_outputs_write(&settings->outputs, &shape, &view, error)) {
        return false;
    }
    const DesignReport report = {design, method, 0, 0, true, &settings->outputs};
    if (settings->outputs.as_json) {
        json_t *root = design_report_json(&report);
        if (expansion) {
            json_object_update_new(root, expansion_json(expansion));
        }
        console_print_json(root);
    } else {
        design_report_print(&report);
        if (expansion) {
            print_expansion(expansion);
        }
    }
    warn_of_aliasing(system, &settings->request);
    design_report_warn(&report);
    return true;
}

static bool digitize_model(const AnalogModel *model, Settings *settings, Error *error)
{
    ModalExpansion expansion = {0};
    const bool expands = settings->expansion >= 0;
    if (expands && !expand(model, settings->expansion, &expansion, error)) {
        return false;
    }
    ZeroPole system = model->system;
    const size_t reflected = settings->outputs.preset_path ? analog_stabilize(&system) : 0;
    Design design;
    if (!digitize(&system, &settings->request, &design, error)) {
        return false;
    }
    design.reflected_poles = reflected;
    const bool finished = finish(&system, &design, expands ? &expansion : NULL, settings, error);
    signal_free(&design.taps);
    return finished;
}

/* Options that do not go together. */
static const char *find_conflict(const Settings *settings)
{
    const bool has_coefficients = settings->numerator || settings->denominator;
    const bool has_roots = settings->zeros || settings->poles;
    const DigitizeRequest *request = &settings->request;
    if ((settings->name != NULL) + has_coefficients + has_roots != 1) {
        return "give one system: a model's name or file, --num and --den, or --zeros-at and "
               "--poles-at";
    }
    if (has_coefficients && !(settings->numerator && settings->denominator)) {
        return "--num and --den go together";
    }
    if (settings->gain != 1 && !has_roots) {
        return "--gain goes with --zeros-at and --poles-at";
    }
    if ((settings->prewarp_hz >= 0 && request->method != DIGITIZE_BILINEAR) ||
        (settings->match_hz >= 0 && request->method != DIGITIZE_MATCHED_Z) ||
        (request->taps >= 0 && request->method != DIGITIZE_SAMPLED) ||
        (request->zeros >= 0 && request->method != DIGITIZE_PRONY)) {
        return "--prewarp is for bilinear, --match for matched-z, --taps for sampled and --zeros "
               "for prony";
    }
    return request->exact_hz >= request->rate_hz / 2
               ? "--prewarp and --match must be below half the rate"
               : NULL;
}

static int run(const Usage *usage, Settings *settings)
{
    const char *conflict = find_conflict(settings);
    if (conflict) {
        return usage_error(usage, "%s", conflict);
    }
    AnalogModel model;
    Error error;
    g_autofree char *path =
        settings->name ? catalog_find(&MODEL_CATALOG, settings->name, &error) : NULL;
    if (settings->name) {
        if (!path || !model_file_read(path, &model, &error)) {
            return console_fail(&error);
        }
    } else if (settings->numerator ? !model_of_coefficients(settings->numerator,
                                                            settings->denominator, &model, &error)
                                   : !model_of_roots(settings->zeros, settings->poles,
                                                     settings->gain, &model, &error)) {
        return usage_error(usage, "%s", error.message);
    }
    int status = design_outputs_prepare(&settings->outputs, usage, (const char *[]){path, NULL});
    if (status == EXIT_SUCCESS && !digitize_model(&model, settings, &error)) {
        status = console_fail(&error);
    }
    patch_destroy(settings->outputs.patch);
    return status;
}

int design_digitize(int argc, char **argv)
{
    Settings settings = {.gain = 1,
                         .prewarp_hz = -1,
                         .match_hz = -1,
                         .method = DIGITIZE_BILINEAR,
                         .expansion = -1,
                         .request = {.rate_hz = 48000, .taps = -1, .zeros = -1}};
    DigitizeRequest *request = &settings.request;
    design_outputs_init(&settings.outputs);
    const Option options[] = {
        {"--num", "B,...", "The numerator, from the highest power of s (in rad/s).",
         .text = &settings.numerator},
        {"--den", "A,...", "The denominator, likewise. The order may be up to 32.",
         .text = &settings.denominator},
        {"--zeros-at", "S,...", "The zeros in rad/s, such as -300,-50+4000j.",
         .text = &settings.zeros},
        {"--poles-at", "S,...", "The poles, likewise. Conjugates may be left out.",
         .text = &settings.poles},
        {"--gain", "K", "The factor before the zeros and poles.", .number = &settings.gain,
         .min = -1e200, .max = 1e200},
        {"--rate", "HZ", "Sample rate.", .number = &request->rate_hz, .min = 1, .max = 768000},
        {"--method", "NAME", "How to digitize.", .choice = &settings.method,
         .choices = DIGITIZE_NAMES},
        {"--prewarp", "HZ", "Where bilinear is exact.", .number = &settings.prewarp_hz,
         .max = 384000},
        {"--match", "HZ",
         "Where matched-z has the right gain; else at 0 Hz, or at the peak if the system stops "
         "that.",
         .number = &settings.match_hz, .max = 384000},
        {"--taps", "N", "The length of sampled; else enough for the response to die away.",
         .integer = &request->taps, .min = 2, .max = MAX_TAPS},
        {"--zeros", "M", "How many zeros prony fits; else as many as the poles.",
         .integer = &request->zeros, .max = MAX_FILTER_ORDER},
        {"--expand", "WAY", "Also list the system's modes.", .choice = &settings.expansion,
         .choices = (const char *const[]){"partial-fractions", "diagonalization", NULL}},
        {.group = settings.outputs.options},
        {0},
    };
    const Usage usage = {
        "design digitize",
        "[MODEL]",
        "Turns an analog system into a digital filter. MODEL is a JSON file with coefficients, "
        "roots, a "
        "state-space model or a pickup's parts, or one of the examples: pickup and air-and-top.\n\n"
        "  soundhole design digitize pickup -o electric.json\n"
        "  soundhole design digitize air-and-top --expand diagonalization\n"
        "  soundhole design digitize --num 4e7 --den 1,2000,4e7 --method matched-z",
        options,
        0,
        1};
    Arguments operands;
    int status = 0;
    if (!options_parse(&usage, argc, argv, &operands, &status)) {
        return status;
    }
    settings.name = operands.count > 0 ? operands.items[0] : NULL;
    request->method = (DigitizeMethod)settings.method;
    request->exact_hz = fmax(settings.prewarp_hz, settings.match_hz);
    return run(&usage, &settings);
}

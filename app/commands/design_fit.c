#include <glib.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "app/cli/console.h"
#include "app/commands/design.h"
#include "app/formats/common/json_writer.h"
#include "app/formats/tables/curve_file.h"
#include "engine/base/text.h"
#include "engine/fitting/curves/fit.h"

enum {
    USUAL_ORDER = 8
};

static const char *const CALCULUS_NAMES[] = {"differentiator", "integrator", NULL};

typedef struct {
    const char *source, *weight, *columns;
    int zeros, poles, fft_size, method, warping, phase, scale;
    double rate_hz, low_hz, high_hz, delay_samples;
    bool refines, sections_suffice;
    DesignOutputs outputs;
} Settings;

/* What the settings lead to. All of it is owned. */
typedef struct {
    Curve curve, weights;
    Target target;
    FitRequest request;
    Fit *fit;
} Job;

static void print_comparison(const Fit *fit, bool has_phase)
{
    printf("\n  %-18s %-18s %-6s %s%8s %8s\n", "Method", "Weight", "Axis",
           has_phase ? "Phase   " : "", "rms dB", "worst");
    for (size_t i = 0; i < fit->trial_count; i++) {
        const FitTrial *trial = &fit->trials[i];
        const FitMethod *method = fit_method(trial->method);
        const Design *design = &trial->design;
        printf("%c %-18s %-18s %-6s %s", i == fit->kept ? '*' : ' ', method->name,
               method->weight_count > 0 ? weight_name(trial->weight) : "-",
               trial->is_warped ? "bark" : "plain",
               !has_phase               ? ""
               : trial->has_given_phase ? "given   "
                                        : "minimum ");
        if (trial->succeeded) {
            printf("%8.3f %8.3f%s%s%s\n", design->deviation.rms_db, design->deviation.worst_db,
                   trial->is_refined ? "  refined" : "",
                   design->reflected_poles > 0 ? "  reflected" : "",
                   design->needs_sections ? "  sections only" : "");
        } else {
            printf("%8s\n", "failed");
        }
    }
    putchar('\n');
}

static json_t *trial_json(const FitTrial *trial)
{
    const FitMethod *method = fit_method(trial->method);
    return json_pack("{ss ss* ss ss sb}", "method", method->name, "weight",
                     method->weight_count > 0 ? weight_name(trial->weight) : NULL, "warp",
                     trial->is_warped ? "bark" : "none", "phase",
                     trial->has_given_phase ? "given" : "minimum", "refined", trial->is_refined);
}

static json_t *comparison_json(const Fit *fit)
{
    json_t *rows = json_array();
    for (size_t i = 0; i < fit->trial_count; i++) {
        const Design *design = &fit->trials[i].design;
        if (fit->trials[i].succeeded) {
            json_t *row = trial_json(&fit->trials[i]);
            json_object_update_new(
                row, json_pack("{so so si sb sb}", "rms_error_db",
                               json_from_number(design->deviation.rms_db), "max_error_db",
                               json_from_number(design->deviation.worst_db), "reflected_poles",
                               (int)design->reflected_poles, "needs_sections",
                               design->needs_sections, "kept", i == fit->kept));
            json_array_append_new(rows, row);
        }
    }
    return rows;
}

static void print_result(const Job *job, const DesignReport *report)
{
    const Fit *fit = job->fit;
    const bool is_curve = target_is_curve(&job->target);
    if (report->outputs->as_json) {
        json_t *root = design_report_json(report);
        json_object_update_new(root, trial_json(&fit->trials[fit->kept]));
        json_object_update_new(
            root,
            json_pack("{si so* so* so*}", "fft", (int)fit->fft_size, "time_limitedness_percent",
                      is_curve ? json_from_number(fit->aliasing.response_percent) : NULL,
                      "cepstral_aliasing_percent",
                      is_curve ? json_from_number(fit->aliasing.cepstrum_percent) : NULL,
                      "comparison", fit->trial_count > 1 ? comparison_json(fit) : NULL));
        console_print_json(root);
        return;
    }
    if (is_curve) {
        printf("Curve     %zu points%s, judged from %g to %g Hz\n", job->curve.count,
               job->curve.phase ? " with phase" : "", job->target.low_hz, job->target.high_hz);
        printf("Aliasing  time-limitedness %.5f %%, cepstral %.5f %%, with an FFT of %zu\n",
               fit->aliasing.response_percent, fit->aliasing.cepstrum_percent, fit->fft_size);
    }
    if (fit->trial_count > 1) {
        print_comparison(fit, job->target.has_phase);
    }
    design_report_print(report);
}

static void warn_of_fit(const Job *job)
{
    const Fit *fit = job->fit;
    const double worst_percent =
        fmax(fit->aliasing.response_percent, fit->aliasing.cepstrum_percent);
    if (target_is_curve(&job->target) && worst_percent > ALIASING_LIMIT_PERCENT) {
        console_warn("time aliasing is %.1f %%, above %g %%; raise --fft or smooth the curve",
                     worst_percent, ALIASING_LIMIT_PERCENT);
    }
    if (job->target.restrained_pieces > 0) {
        console_note("The spline swung far from the points, and was flattened in %zu place%s.",
                     job->target.restrained_pieces, job->target.restrained_pieces == 1 ? "" : "s");
    }
    if (fit->trials[0].design.deviation.rms_db <
            0.9 * fit->trials[fit->kept].design.deviation.rms_db &&
        fit->trials[0].design.needs_sections) {
        console_note(
            "A closer fit holds only as second-order sections; --sections or -o keeps it.");
    }
}

static double complex wanted_by_target(const void *target, double frequency_hz)
{
    return target_response(target, frequency_hz);
}

static bool finish(const Job *job, Settings *settings, Error *error)
{
    const FitTrial *kept = &job->fit->trials[job->fit->kept];
    const Design *design = &kept->design;
    const Target *target = &job->target;
    g_autofree char *method =
        g_strconcat(fit_method(kept->method)->name, kept->is_refined ? " (refined)" : "", NULL);
    const bool has_phase = kept->has_given_phase;
    g_autofree char *title = g_path_get_basename(settings->source);
    const DesignView view = {title,     method,         design,          wanted_by_target, target,
                             has_phase, target->low_hz, target->high_hz, &job->curve};
    const ToneShape shape = shape_of_digital(&design->filter, design->rate_hz);
    if (!design_outputs_write(&settings->outputs, &shape, &view, error)) {
        return false;
    }
    const DesignReport report = {
        design, method, job->request.zeros, job->request.poles, has_phase, &settings->outputs};
    print_result(job, &report);
    warn_of_fit(job);
    design_report_warn(&report);
    return true;
}

static FitRequest request_of(const Settings *settings)
{
    const int order = settings->zeros >= 0   ? settings->zeros
                      : settings->poles >= 0 ? settings->poles
                                             : USUAL_ORDER;
    const int named_weight =
        settings->weight ? word_find(settings->weight, WEIGHT_NAMES) : WEIGHT_USUAL;
    return (FitRequest){
        .method = settings->method >= 0 ? (FitMethodId)settings->method : FIT_METHODS,
        .zeros = settings->method == FIT_LPC ? 0 : (size_t)order,
        .poles = (size_t)(settings->poles >= 0 ? settings->poles : order),
        .fft_size = (size_t)settings->fft_size,
        .weighting = {named_weight >= 0 ? (WeightKind)named_weight : WEIGHT_CURVE, NULL,
                      fmax(settings->low_hz, 0), settings->high_hz},
        .warping = settings->warping >= 0 ? (Warping)settings->warping : WARPING_EITHER,
        .phase = settings->phase >= 0 ? (PhaseChoice)settings->phase : PHASE_EITHER,
        .refines = settings->refines,
        .sections_suffice = settings->sections_suffice || settings->outputs.preset_path};
}

static bool read_curve(const char *path, CurveScale scale, const char *columns, Curve *curve,
                       Error *error)
{
    TableReading reading = {.columns = columns};
    if (!curve_file_read(path, scale, &reading, curve, error)) {
        return false;
    }
    console_note("%s: %s", path, reading.summary);
    for (size_t i = 0; i < reading.warnings.count; i++) {
        console_warn("%s: %s", path, reading.warnings.text[i]);
    }
    return true;
}

static bool make_target(Job *job, const Settings *settings, Error *error)
{
    const int calculus = word_find(settings->source, CALCULUS_NAMES);
    if (calculus < 0) {
        const CurveScale scale =
            settings->scale >= 0 ? (CurveScale)settings->scale : SCALE_BY_HEADER;
        return read_curve(settings->source, scale, settings->columns, &job->curve, error) &&
               (target_of_curve(&job->curve, settings->rate_hz, &job->target, error) ||
                error_prefix(error, "%s", settings->source));
    }
    const double edge_hz =
        settings->high_hz > 0 ? settings->high_hz : guard_band_edge_hz(settings->rate_hz);
    const double delay =
        settings->delay_samples >= 0 ? settings->delay_samples : (double)job->request.zeros / 2;
    job->target = target_of_calculus((Calculus)calculus, edge_hz, delay, settings->rate_hz);
    return edge_hz < settings->rate_hz / 2 ||
           error_set(error, "--high must leave a guard band below half the rate");
}

static bool run_job(Job *job, Settings *settings, Error *error)
{
    if (job->request.weighting.kind == WEIGHT_CURVE) {
        job->request.weighting.curve = &job->weights;
        if (!read_curve(settings->weight, SCALE_LINEAR, NULL, &job->weights, error)) {
            return error_prefix(error,
                                "--weight is neither a weight's name nor a table of weights");
        }
    }
    if (!make_target(job, settings, error)) {
        return false;
    }
    job->fit = fit_target(&job->target, &job->request, console_progress(), error);
    console_progress_end();
    return job->fit && finish(job, settings, error);
}

/* Options that do not go together. */
static const char *find_conflict(const Settings *settings, const FitRequest *request)
{
    const FitMethod *method = request->method < FIT_METHODS ? fit_method(request->method) : NULL;
    const bool is_curve = word_find(settings->source, CALCULUS_NAMES) < 0;
    if (method && method->weight_count == 0 &&
        (settings->weight || settings->low_hz > 0 || (is_curve && settings->high_hz > 0))) {
        return "this method takes no weights and no band; --warp bark favours the bass instead";
    }
    if (method && !method->follows_phase && request->phase == PHASE_GIVEN) {
        return "this method fits the amplitude alone, and cannot follow a given phase";
    }
    if (request->refines && (request->phase == PHASE_GIVEN || !is_curve)) {
        return "--refine fits the amplitude alone, and cannot follow a given phase";
    }
    if (settings->high_hz > 0 && settings->low_hz >= settings->high_hz) {
        return "--low must be below --high";
    }
    return is_curve && settings->delay_samples >= 0
               ? "--delay is for the differentiator and the integrator"
               : NULL;
}

static int run(const Usage *usage, Settings *settings)
{
    Job job = {.request = request_of(settings)};
    const char *conflict = find_conflict(settings, &job.request);
    if (conflict) {
        return usage_error(usage, "%s", conflict);
    }
    if (settings->method == FIT_LPC && settings->zeros > 0) {
        console_warn("lpc fits poles alone; kopec adds zeros to it");
    }
    const char *weight_path = job.request.weighting.kind == WEIGHT_CURVE ? settings->weight : NULL;
    int status = design_outputs_prepare(&settings->outputs, usage,
                                        (const char *[]){settings->source, weight_path});
    Error error;
    if (status == EXIT_SUCCESS && !run_job(&job, settings, &error)) {
        status = console_fail(&error);
    }
    free(job.fit);
    target_free(&job.target);
    curve_free(&job.curve);
    curve_free(&job.weights);
    patch_destroy(settings->outputs.patch);
    return status;
}

int design_fit(int argc, char **argv)
{
    Settings settings = {.zeros = -1,
                         .poles = -1,
                         .method = -1,
                         .warping = -1,
                         .phase = -1,
                         .scale = -1,
                         .rate_hz = 48000,
                         .low_hz = -1,
                         .delay_samples = -1};
    design_outputs_init(&settings.outputs);
    const char *methods[FIT_METHODS + 1] = {NULL};
    for (FitMethodId id = 0; id < FIT_METHODS; id++) {
        methods[id] = fit_method(id)->name;
    }
    const Option options[] = {
        {"--zeros", "M", "The numerator's order; else as --poles, or 8.",
         .integer = &settings.zeros, .max = MAX_FILTER_ORDER},
        {"--poles", "N", "The denominator's order; else as --zeros, or 8.",
         .integer = &settings.poles, .max = MAX_FILTER_ORDER},
        {"--rate", "HZ", "Sample rate.", .number = &settings.rate_hz, .min = 100, .max = 768000},
        {"--method", "NAME", "Without it, all are compared.", .choice = &settings.method,
         .choices = methods},
        {"--fft", "N", "The size of the grid; else chosen by the aliasing checks.",
         .integer = &settings.fft_size, .min = MIN_FIT_FFT, .max = MAX_FIT_FFT},
        {"--weight", "NAME|FILE",
         "inverse-frequency (1/(f+1)), flat, relative (as in dB), or a table of Hz and weights.",
         .text = &settings.weight},
        {"--low", "HZ", "Fit only above this.", .number = &settings.low_hz, .max = 384000},
        {"--high", "HZ", "Fit only below this: the start of the guard band.",
         .number = &settings.high_hz, .min = 1, .max = 384000},
        {"--warp", "AXIS", "The frequency axis to fit on. Bark makes both orders the larger one.",
         .choice = &settings.warping, .choices = (const char *const[]){"none", "bark", NULL}},
        {"--phase", "KIND", "Follow the curve's phase, or the minimum phase.",
         .choice = &settings.phase, .choices = (const char *const[]){"given", "minimum", NULL}},
        {"--columns", "NAMES", "The curve's columns, in place of its header: -,kHz,real,imaginary.",
         .text = &settings.columns},
        {"--scale", "KIND", "Of the levels; else as the header says, or dB.",
         .choice = &settings.scale, .choices = (const char *const[]){"db", "linear", NULL}},
        {"--delay", "SAMPLES", "Of a built-in target; else half of --zeros.",
         .number = &settings.delay_samples, .max = MAX_FILTER_ORDER},
        {"--refine", NULL,
         "Go on from the method's fit to the least error in dB. A comparison always does.",
         .flag = &settings.refines},
        {"--sections", NULL,
         "Keep the best fit even if only its sections can hold it, not b and a. -o does too.",
         .flag = &settings.sections_suffice},
        {.group = settings.outputs.options},
        {0},
    };
    const Usage usage = {"design fit",
                         "CURVE.csv",
                         "Fits a stable filter to a curve: rows of Hz, dB and perhaps degrees, as "
                         "a spreadsheet, Room EQ "
                         "Wizard or Audacity saves them. In place of a file, name a built-in "
                         "target: differentiator or "
                         "integrator.\n\n"
                         "  soundhole design fit cabinet.csv -o cabinet.json --plot cabinet.png\n"
                         "  soundhole design fit differentiator --zeros 10 --poles 0",
                         options,
                         1,
                         1};
    Arguments operands;
    int status = 0;
    if (!options_parse(&usage, argc, argv, &operands, &status)) {
        return status;
    }
    settings.source = operands.items[0];
    return run(&usage, &settings);
}

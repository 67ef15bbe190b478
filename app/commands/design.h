/* The two halves of `design`, and the outputs that they share. */
#pragma once

#include <jansson.h>

#include "app/cli/options.h"
#include "engine/fitting/filters/into_patch.h"
#include "ui/plot/design_plot.h"

int design_fit(int argc, char **argv);
int design_digitize(int argc, char **argv);

enum {
    OUTPUT_OPTIONS = 7
};

typedef struct {
    const char *preset_path, *base, *plot_path;
    int part; /* A PatchPart, or -1. */
    bool keeps_gain, as_json;
    Option options[OUTPUT_OPTIONS]; /* A group for the command's table. */

    Patch *patch; /* Owned. The base, if there is a preset to write. */
    FigureFormat plot_format;
    PatchChange change;
} DesignOutputs;

/* The options point into `outputs`, which must then stay where it is. */
void design_outputs_init(DesignOutputs *outputs);

/* Before the slow work: checks the options and the paths, and loads the base. `inputs` are two
 * paths or NULLs. Returns an exit status, and has printed any error. */
int design_outputs_prepare(DesignOutputs *outputs, const Usage *usage, const char *const inputs[2]);

/* Writes the preset and the plot, whichever were asked for. */
bool design_outputs_write(DesignOutputs *outputs, const ToneShape *shape, const DesignView *view,
                          Error *error);

/* What both commands report of a filter, and of the preset. `b` and `a` are padded with zeros to
 * at least the orders given. */
typedef struct {
    const Design *design;
    const char *method;
    size_t zeros, poles;
    bool has_phase;
    const DesignOutputs *outputs;
} DesignReport;

json_t *design_report_json(const DesignReport *report);
void design_report_print(const DesignReport *report);

/* On standard error, whether the report is text or JSON. */
void design_report_warn(const DesignReport *report);

#include <glib.h>
#include <stdlib.h>

#include "app/cli/console.h"
#include "app/commands/design.h"
#include "app/figures/figure_file.h"
#include "app/formats/common/atomic_file.h"
#include "app/formats/common/text_file.h"
#include "app/formats/presets/preset_file.h"
#include "app/formats/presets/preset_library.h"

void design_outputs_init(DesignOutputs *outputs)
{
    static const char *const PARTS[] = {"tone", "body", NULL};
    *outputs = (DesignOutputs){
        .part = -1,
        .options = {
            {"--output", "PRESET.json", "Write a preset that has the filter.", .letter = 'o',
             .text = &outputs->preset_path},
            {"--preset", "NAME|FILE", "The preset to start from, if not the default.",
             .text = &outputs->base},
            {"--into", "PART",
             "Make it the preset's tone filter (the default), or its body's modes.",
             .choice = &outputs->part, .choices = PARTS},
            {"--keep-gain", NULL, "Keep the filter's own gain, rather than the preset's loudness.",
             .flag = &outputs->keeps_gain},
            {"--plot", "FILE", "Draw the target and the filter, as PNG or SVG.",
             .text = &outputs->plot_path},
            {"--json", NULL, "Print the result as JSON.", .flag = &outputs->as_json},
        }};
}

int design_outputs_prepare(DesignOutputs *outputs, const Usage *usage, const char *const inputs[2])
{
    Error error;
    if (!outputs->preset_path && (outputs->base || outputs->part >= 0 || outputs->keeps_gain)) {
        return usage_error(usage, "--preset, --into and --keep-gain need -o, for the new preset");
    }
    if (outputs->plot_path &&
        !figure_format_of(outputs->plot_path, &outputs->plot_format, &error)) {
        return usage_error(usage, "%s", error.message);
    }
    g_autofree char *base_path =
        outputs->base ? catalog_find(&PRESET_CATALOG, outputs->base, &error) : NULL;
    const char *const written[] = {outputs->preset_path, outputs->plot_path};
    const char *const read[] = {inputs[0], inputs[1], base_path};
    if (!outputs_check(written, G_N_ELEMENTS(written), read, G_N_ELEMENTS(read), &error)) {
        return console_fail(&error);
    }
    if (outputs->preset_path && preset_check_target(outputs->preset_path, &error)) {
        outputs->patch = preset_load(outputs->base, &error);
    }
    return outputs->preset_path && !outputs->patch ? console_fail(&error) : EXIT_SUCCESS;
}

static bool write_preset(DesignOutputs *outputs, const ToneShape *shape, const char *source,
                         Error *error)
{
    Patch *patch = outputs->patch;
    const PatchPart part = outputs->part == INTO_BODY ? INTO_BODY : INTO_TONE;
    g_autofree char *name = path_stem(outputs->preset_path);
    g_autofree char *description = g_strdup_printf("%s, with its %s from %s.", patch->name,
                                                   part == INTO_BODY ? "body" : "tone", source);
    text_copy(patch->name, sizeof patch->name, name);
    text_copy(patch->description, sizeof patch->description, description);
    return shape_into_patch(shape, part, !outputs->keeps_gain, patch, &outputs->change, error) &&
           preset_write(patch, outputs->preset_path, error);
}

bool design_outputs_write(DesignOutputs *outputs, const ToneShape *shape, const DesignView *view,
                          Error *error)
{
    return (!outputs->preset_path || write_preset(outputs, shape, view->title, error)) &&
           (!outputs->plot_path ||
            figure_save(design_plot(view, outputs->plot_format), outputs->plot_path, error));
}

#include <stdio.h>
#include <string.h>

#include "app/cli/console.h"
#include "app/commands/design.h"
#include "app/formats/common/json_writer.h"
#include "engine/base/text.h"
#include "engine/base/units.h"
#include "engine/fitting/filters/sections.h"

enum {
    SECTION_NUMBERS = 6
};

static const double NOTABLE_PRESET_ERROR_DB = 0.5;

typedef struct {
    double own_b[MAX_ROOTS + 1], a[MAX_ROOTS + 1];
    size_t b_count, a_count;
    double sections[MAX_TONE_SECTIONS][SECTION_NUMBERS]; /* As SciPy and Octave have them. */
    size_t section_count;
} Coefficients;

static const double *numerator_of(const Design *design, const Coefficients *coefficients)
{
    return design->taps.length > 0 ? design->taps.samples : coefficients->own_b;
}

static Coefficients coefficients_of(const DesignReport *report)
{
    const Design *design = report->design;
    const ZeroPole *filter = &design->filter;
    Coefficients all = {.b_count = max_size(filter->delay + filter->zeros.count, report->zeros) + 1,
                        .a_count = max_size(filter->poles.count, report->poles) + 1};
    zero_pole_to_coefficients(filter, all.own_b, all.a);
    ZeroPole factored = *filter;
    if (design->taps.length > 0) {
        all.b_count = design->taps.length;
        if (all.b_count > MAX_FILTER_ORDER + 1 ||
            !zero_pole_from_coefficients(design->taps.samples, all.b_count - 1, all.a, 0,
                                         &factored)) {
            return all;
        }
    }
    Biquad sections[MAX_TONE_SECTIONS];
    all.section_count = sections_of(&factored, sections);
    for (size_t i = 0; i < all.section_count; i++) {
        const Biquad s = sections[i];
        memcpy(all.sections[i], (double[]){s.b0, s.b1, s.b2, 1, s.a1, s.a2},
               sizeof all.sections[i]);
    }
    return all;
}

static bool is_stable(const Design *design)
{
    bool stable = true;
    for (size_t i = 0; i < design->filter.poles.count; i++) {
        stable &= cabs(design->filter.poles.at[i]) < 1 - 1e-14;
    }
    return stable;
}

static json_t *preset_json(const DesignOutputs *outputs)
{
    const PatchChange *change = &outputs->change;
    return json_pack("{so ss si so so}", "path", json_from_text(outputs->preset_path), "into",
                     change->mode_count > 0 ? "body" : "tone", "modes", (int)change->mode_count,
                     "added_gain_db", json_from_number(change->added_gain_db), "max_error_db",
                     json_from_number(change->worst_error_db));
}

json_t *design_report_json(const DesignReport *report)
{
    const Design *design = report->design;
    const Coefficients all = coefficients_of(report);
    json_t *sections = json_array();
    for (size_t i = 0; i < all.section_count; i++) {
        json_array_append_new(sections, json_from_numbers(all.sections[i], SECTION_NUMBERS));
    }
    const Deviation *deviation = &design->deviation;
    return json_pack("{ss so so so so so so so* sb si sb so*}", "method", report->method, "rate",
                     json_from_number(design->rate_hz), "b",
                     json_from_numbers(numerator_of(design, &all), all.b_count), "a",
                     json_from_numbers(all.a, all.a_count), "sections", sections, "rms_error_db",
                     json_from_number(deviation->rms_db), "max_error_db",
                     json_from_number(deviation->worst_db), "rms_phase_error_degrees",
                     report->has_phase ? json_from_number(deviation->rms_degrees) : NULL, "stable",
                     is_stable(design), "reflected_poles", (int)design->reflected_poles,
                     "needs_sections", design->needs_sections, "preset",
                     report->outputs->preset_path ? preset_json(report->outputs) : NULL);
}

static void print_numbers(const char *lead, const double *numbers, size_t count)
{
    fputs(lead, stdout);
    for (size_t i = 0; i < count; i++) {
        char text[NUMBER_TEXT_SIZE];
        printf("%s%s", i > 0 ? ", " : "", number_format(numbers[i], text));
    }
    putchar('\n');
}

void design_report_print(const DesignReport *report)
{
    const Design *design = report->design;
    const Coefficients all = coefficients_of(report);
    printf("Filter    %s, %zu zero%s and %zu pole%s at %g Hz%s\n", report->method, all.b_count - 1,
           all.b_count == 2 ? "" : "s", all.a_count - 1, all.a_count == 2 ? "" : "s",
           design->rate_hz, is_stable(design) ? "" : ", not stable");
    printf("Error     %.3f dB rms, %.3f dB at worst", design->deviation.rms_db,
           design->deviation.worst_db);
    if (report->has_phase) {
        printf("; phase %.2f degrees rms", design->deviation.rms_degrees);
    }
    putchar('\n');
    if (design->reflected_poles > 0) {
        printf("Poles     %zu reflected into the unit circle\n", design->reflected_poles);
    }
    const PatchChange *change = &report->outputs->change;
    if (report->outputs->preset_path) {
        console_print("Preset    %s: ", report->outputs->preset_path);
        if (change->mode_count > 0) {
            printf("%zu body mode%s and ", change->mode_count, change->mode_count == 1 ? "" : "s");
        }
        printf("the tone filter, with %+.1f dB of gain; true to %.2f dB at 48 kHz\n",
               change->added_gain_db, change->worst_error_db);
    }
    print_numbers("\nb = ", numerator_of(design, &all), all.b_count);
    print_numbers("a = ", all.a, all.a_count);
    if (all.section_count > 0) {
        puts("\nSecond-order sections (b0, b1, b2, a0, a1, a2):");
    }
    for (size_t i = 0; i < all.section_count; i++) {
        print_numbers("  ", all.sections[i], SECTION_NUMBERS);
    }
}

void design_report_warn(const DesignReport *report)
{
    const Design *design = report->design;
    if (design->reflected_poles > 0) {
        console_warn(
            "%zu of the poles had to be reflected to make the filter stable; this keeps the "
            "amplitude, and changes the phase",
            design->reflected_poles);
    }
    if (!is_stable(design)) {
        console_warn("the filter is not stable: it has a pole on or outside the unit circle");
    }
    if (design->needs_sections) {
        console_warn("rounding spoils b and a at this order; use the second-order sections");
    }
    if (report->outputs->change.worst_error_db > NOTABLE_PRESET_ERROR_DB) {
        console_warn("the preset strays from the design by up to %.1f dB",
                     report->outputs->change.worst_error_db);
    }
}

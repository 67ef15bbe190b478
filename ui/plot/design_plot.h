/* A designed filter against its target: amplitude, error and phase. */
#pragma once

#include "engine/fitting/curves/target.h"
#include "engine/fitting/filters/design.h"
#include "ui/plot/figure.h"

typedef struct {
    const char *title, *method;
    const Design *design;
    double complex (*wanted)(const void *context, double frequency_hz);
    const void *context;
    bool has_phase;
    double low_hz, high_hz; /* The band in which the filter was judged. */
    const Curve *curve;     /* The points behind the target, or NULL. */
} DesignView;

Figure *design_plot(const DesignView *view, FigureFormat format);

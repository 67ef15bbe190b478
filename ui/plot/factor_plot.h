/* A body before and after factoring. The window draws these too. */
#pragma once

#include "engine/fitting/body/factoring.h"
#include "ui/plot/figure.h"

typedef enum {
    FACTOR_PLOT_RESPONSE,      /* The waveforms of the response and the residual. */
    FACTOR_PLOT_ENERGY,        /* The energy that each still has to come. */
    FACTOR_PLOT_SPECTRUM,      /* Their spectra, with the modes marked. */
    FACTOR_PLOT_RELIEF_BEFORE, /* The energy decay relief of the response ... */
    FACTOR_PLOT_RELIEF_AFTER,  /* ... and of the residual. */
    FACTOR_PLOTS
} FactorPlot;

/* Draws one, with grid, title and legend. Takes tens of milliseconds, so keep the picture. */
void factor_plot_draw(Canvas *canvas, Box area, FactorPlot kind, const Factoring *body);

/* A page of them all. */
Figure *factor_figure(const Factoring *body, const char *title, FigureFormat format);

#include "ui/plot/factor_plot.h"

#include <stdio.h>

#include "engine/fitting/signals/decay_relief.h"
#include "engine/fitting/signals/onset.h"
#include "engine/fitting/signals/spectrum.h"

static const double SHOWN_DB = 70;
static const double SPECTRUM_DB = 90;
static const double LOWEST_HZ = 40;
static const double RELIEF_FRAME_S = 0.04;

static const char *const TITLES[FACTOR_PLOTS] = {
    "Impulse response",
    "Energy still to come",
    "Spectrum",
    "Decay relief of the response",
    "Decay relief of the residual",
};

typedef enum {
    BEFORE,
    AFTER,
    VERSIONS
} Version;

static Pen pen_of(Version version)
{
    return version == BEFORE ? (Pen){"Response", COLOR_SECOND, .width = 1}
                             : (Pen){"Residual", COLOR_ACCENT, .width = 1.6};
}

static Signal signal_of(const Factoring *body, Version version)
{
    return tap_response_part(&body->response,
                             version == BEFORE ? &body->response.whole : &body->residual);
}

static Axis frequency_axis(const Factoring *body)
{
    const double top_hz = fmin(body->response.whole.rate_hz / 2, 20000);
    return (Axis){AXIS_LOG, fmin(LOWEST_HZ, top_hz / 10), top_hz, "Hz"};
}

static void choose_axes(FactorPlot kind, const Factoring *body, Axis *x, Axis *y)
{
    const Signal response = signal_of(body, BEFORE);
    const double length_ms = 1000 * (double)response.length / response.rate_hz;
    const Axis decay = {AXIS_LINEAR, 0, fmin(length_ms, 2000 * body->response_time_s), "ms"};
    if (kind == FACTOR_PLOT_RESPONSE) {
        *x = (Axis){AXIS_LINEAR, 0, fmin(length_ms, fmax(1000 * energy_time_s(&response, -20), 5)),
                    "ms"};
        *y = (Axis){AXIS_LINEAR, -1.1, 1.1, NULL};
    } else if (kind == FACTOR_PLOT_ENERGY) {
        *x = decay;
        *y = (Axis){AXIS_LINEAR, -SHOWN_DB, 0, "dB"};
    } else if (kind == FACTOR_PLOT_SPECTRUM) {
        *x = frequency_axis(body);
        *y = (Axis){AXIS_LINEAR, 10 - SPECTRUM_DB, 10, "dB"};
    } else {
        *x = decay;
        *y = frequency_axis(body);
    }
}

static void draw_waveform(const Plot *plot, const Factoring *body, Version version)
{
    const Signal source = signal_of(body, version);
    Signal shown = signal_slice(&source, 0, (size_t)(plot->x.max / 1000 * source.rate_hz) + 1);
    const double peak = fabs(source.samples[peak_index(&source)]) + 1e-300;
    for (size_t n = 0; n < shown.length; n++) {
        shown.samples[n] /= peak;
    }
    Pen pen = pen_of(version);
    pen.width = 1;
    plot_samples(plot, 0, 1000 / shown.rate_hz, shown.samples, shown.length, pen);
    signal_free(&shown);
}

static void draw_energy(const Plot *plot, const Factoring *body, Version version)
{
    const Signal source = signal_of(body, version);
    Signal levels = signal_silent(source.length, source.rate_hz);
    const double whole = signal_energy(&source) + 1e-300;
    double rest = 0;
    for (size_t n = source.length; n-- > 0;) {
        rest += source.samples[n] * source.samples[n];
        levels.samples[n] = power_to_db(rest / whole);
    }
    plot_samples(plot, 0, 1000 / levels.rate_hz, levels.samples, levels.length, pen_of(version));
    const double time_ms =
        1000 * (version == BEFORE ? body->response_time_s : body->residual_time_s);
    char label[32];
    snprintf(label, sizeof label, "%.0f ms", time_ms);
    plot_mark(
        plot, time_ms, -30,
        (Pen){.color = pen_of(version).color, .mark = version == BEFORE ? MARK_RING : MARK_DOT},
        label);
    signal_free(&levels);
}

static void draw_spectrum(const Plot *plot, const Factoring *body, Version version)
{
    const Signal response = signal_of(body, BEFORE), source = signal_of(body, version);
    const double peak_db = spectrum_peak_db(&response);
    Spectrum spectrum = spectrum_of(&source, (size_t)(2 * source.rate_hz));
    double *levels = spectrum.power;
    for (size_t k = 0; k < spectrum.bins; k++) {
        levels[k] = power_to_db(levels[k]) - peak_db;
    }
    plot_samples(plot, spectrum.bin_hz, spectrum.bin_hz, levels + 1, spectrum.bins - 1,
                 pen_of(version));
    for (size_t i = 0; version == BEFORE && i < body->modes.count; i++) {
        const double hz = body->modes.at[i].pole.frequency_hz;
        plot_mark(plot, hz, levels[lround(hz / spectrum.bin_hz)] + 4,
                  (Pen){.color = COLOR_TEXT, .mark = MARK_TRIANGLE}, NULL);
    }
    spectrum_free(&spectrum);
}

typedef struct {
    DecayRelief relief;
    double peak;
} ReliefMap;

static double relief_level_db(const void *context, double time_ms, double hz)
{
    const ReliefMap *map = context;
    const DecayRelief *relief = &map->relief;
    const double frame = clamp(time_ms / 1000 / relief->hop_s, 0, (double)relief->frames - 1);
    const double bin = clamp(hz / relief->bin_hz, 0, (double)relief->bins - 1.001);
    double energies[2];
    for (size_t i = 0; i < 2; i++) {
        const double *row =
            decay_relief_frame(relief, min_size((size_t)frame + i, relief->frames - 1));
        energies[i] = lerp(row[(size_t)bin], row[(size_t)bin + 1], bin - floor(bin));
    }
    return power_to_db(lerp(energies[0], energies[1], frame - floor(frame)) / map->peak);
}

static void draw_relief(const Plot *plot, const Factoring *body, Version version)
{
    const Signal source = signal_of(body, version);
    ReliefMap map = {decay_relief_of(&source, RELIEF_FRAME_S, RELIEF_FRAME_S / 2), 1e-300};
    for (size_t k = 0; k < map.relief.bins; k++) {
        map.peak = fmax(map.peak, map.relief.energy[k]);
    }
    plot_heat_map(plot, relief_level_db, &map, -SHOWN_DB, 0);
    plot_heat_legend(plot, -SHOWN_DB, 0, "dB");
    decay_relief_free(&map.relief);
}

static void draw_content(const Plot *plot, FactorPlot kind, const Factoring *body)
{
    if (kind == FACTOR_PLOT_RELIEF_BEFORE || kind == FACTOR_PLOT_RELIEF_AFTER) {
        draw_relief(plot, body, kind == FACTOR_PLOT_RELIEF_BEFORE ? BEFORE : AFTER);
        return;
    }
    for (Version version = BEFORE; version < VERSIONS; version++) {
        (kind == FACTOR_PLOT_RESPONSE ? draw_waveform
         : kind == FACTOR_PLOT_ENERGY ? draw_energy
                                      : draw_spectrum)(plot, body, version);
    }
    const Pen pens[] = {pen_of(BEFORE), pen_of(AFTER), {"Mode", COLOR_TEXT, .mark = MARK_TRIANGLE}};
    plot_legend(plot, pens, kind == FACTOR_PLOT_SPECTRUM ? VERSIONS + 1 : VERSIONS);
}

void factor_plot_draw(Canvas *canvas, Box area, FactorPlot kind, const Factoring *body)
{
    Plot plot = {.canvas = canvas, .area = area};
    choose_axes(kind, body, &plot.x, &plot.y);
    plot_grid(&plot);
    plot_title(&plot, TITLES[kind]);
    draw_content(&plot, kind, body);
}

Figure *factor_figure(const Factoring *body, const char *title, FigureFormat format)
{
    static const Box SHARES[FACTOR_PLOTS] = {
        {0, 0, 0.5, 0.3},     {0.5, 0, 0.5, 0.3},     {0, 0.3, 1, 0.36},
        {0, 0.66, 0.5, 0.34}, {0.5, 0.66, 0.5, 0.34},
    };
    char subtitle[200];
    snprintf(subtitle, sizeof subtitle,
             "%zu modes, a table of %.0f ms, third octaves within %.1f dB, rebuild error %.0f dB",
             body->modes.count, 1000 * body->table_length_s, body->band_error_db,
             body->rebuild_error_db);
    Figure *figure = figure_create(format, 1200, 1040, title, subtitle);
    for (FactorPlot kind = 0; kind < FACTOR_PLOTS; kind++) {
        Axis x, y;
        choose_axes(kind, body, &x, &y);
        const Plot plot = figure_plot(figure, SHARES[kind], x, y, TITLES[kind]);
        draw_content(&plot, kind, body);
    }
    return figure;
}

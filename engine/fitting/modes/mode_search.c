#include "engine/fitting/modes/mode_search.h"

#include "engine/fitting/filters/warp.h"
#include "engine/fitting/modes/modal_fit.h"
#include "engine/fitting/modes/mode_pursuit.h"
#include "engine/fitting/modes/shortest_residual.h"
#include "engine/fitting/signals/rumble.h"
#include "engine/numeric/matrix.h"

/* What a lossy codec adds dies away with the sound, so it does not pass for steady noise. These are
 * the most of the energy that it takes, in all and in what looks like one mode. */
static const double CODEC_SHARE = 5e-3, CODEC_MODE_SHARE = 3e-4;

const char *const SEARCH_METHOD_NAMES[] = {
    "auto", "peak",  "equation-error", "lpc",          "decay-relief",
    "late", "prony", "pencil",         "fourth-order", NULL,
};

static Estimator *const ESTIMATORS[SEARCH_METHODS] = {
    [SEARCH_PEAK] = estimate_by_peak_width,
    [SEARCH_EQUATION_ERROR] = estimate_by_equation_error,
    [SEARCH_LPC] = estimate_by_linear_prediction,
    [SEARCH_DECAY_RELIEF] = estimate_by_decay_relief,
    [SEARCH_LATE] = estimate_by_late_response,
    [SEARCH_PRONY] = estimate_by_prony,
    [SEARCH_PENCIL] = estimate_by_matrix_pencil,
};

enum {
    SHORTEST_RINGING_SAMPLES = 64
};

bool response_can_ring(const Signal *response)
{
    return response->length >= SHORTEST_RINGING_SAMPLES &&
           (double)response->length >= SHORTEST_RINGING_S * response->rate_hz;
}

static void estimate(const Signal *band, const PoleRange *range, const ModeSearch *search,
                     BodyModes *modes)
{
    if (search->method == SEARCH_FOURTH_ORDER) {
        pursue_fourth_order(band, range, search->count, modes);
        return;
    }
    const Estimation estimation = {band, *range,
                                   search->linear_axis ? 0 : bark_warp(band->rate_hz)};
    Candidates candidates = {0};
    ESTIMATORS[search->method](&estimation, &candidates);
    pursue_among(band, range, &candidates, search->count, modes);
}

static double highest_hz(const BodyModes *modes)
{
    double highest = 0;
    for (size_t i = 0; i < modes->count; i++) {
        highest = fmax(highest, modes->at[i].pole.frequency_hz);
    }
    return highest;
}

/* Or modes would be spent on cancelling it. A high-pass would ring with the tap, so the known modes
 * are set aside while the rumble is measured. */
static void remove_rumble(Signal *band, const BodyModes *known)
{
    BodyModes fitted = *known;
    modal_fit_amplitudes(band, &fitted);
    Signal remainder = modal_remainder(band, 0, &fitted);
    Signal rumble = rumble_of(&remainder);
    vector_add_scaled(band->samples, -1, rumble.samples, band->length);
    signal_free(&rumble);
    signal_free(&remainder);
}

static double unexplained_share(const Signal *band, const BodyModes *known)
{
    BodyModes fitted = *known;
    modal_fit_amplitudes(band, &fitted);
    Signal remainder = modal_remainder(band, 0, &fitted);
    const double share = signal_energy(&remainder) / signal_energy(band);
    signal_free(&remainder);
    return share;
}

bool modes_find(const Signal *response, const ModeSearch *search, const Progress *progress,
                BodyModes *modes)
{
    modes->count = 0;
    if (search->count == 0 || !response_can_ring(response)) {
        return true;
    }
    if (!progress_report(progress, 0.05, "Measuring modes")) {
        return false;
    }
    const bool is_auto = search->method == SEARCH_AUTO;
    const double least_share = search->is_lossy ? CODEC_MODE_SHARE : 0;
    bool more_to_find =
        is_auto && !pursue_measurable_modes(response, search->count, least_share, modes);
    PoleRange range;
    Signal band = ringing_band(response, 1.05 * highest_hz(modes), &range);
    if (!is_auto) {
        estimate(&band, &range, search, modes);
    }
    if (more_to_find && rumble_matters(&band)) {
        remove_rumble(&band, modes);
    }
    if (more_to_find && search->is_lossy) {
        more_to_find = unexplained_share(&band, modes) > CODEC_SHARE;
    }
    bool going = progress_report(progress, 0.25, "Isolating modes");
    if (going) {
        isolate_modes(&band, &range, search->count, modes);
        going = !more_to_find || shorten_residual(&band, &range, search->count, progress, modes);
    }
    body_modes_sort(modes);
    modal_fit_amplitudes(response, modes);
    signal_free(&band);
    return going;
}

void modes_isolate(const Signal *response, BodyModes *modes)
{
    const PoleRange range = {.highest_hz = MODE_FADE_START * response->rate_hz};
    isolate_modes(response, &range, modes->count, modes);
    body_modes_sort(modes);
}

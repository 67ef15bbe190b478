#include "engine/fitting/body/factoring.h"

#include <stdlib.h>

#include "engine/base/memory.h"
#include "engine/fitting/body/parallel_form.h"
#include "engine/fitting/modes/modal_fit.h"
#include "engine/fitting/modes/series_form.h"
#include "engine/fitting/signals/onset.h"
#include "engine/fitting/signals/rumble.h"
#include "engine/numeric/matrix.h"

static const double REST_DB = -30;
static const double USABLE_REBUILD_DB = -90;
static const double AUDIBLE_BAND_ERROR_DB = 1;
static const double LATE_S = 0.05; /* What rings on after this is what makes a table long. */
static const double LONGEST_MODE_TABLE_S = 10;

enum {
    DEFAULT_MODES = 32
};

FactorOptions factor_defaults(void)
{
    return (FactorOptions){.search.count = DEFAULT_MODES, .isolation = -1};
}

void factoring_destroy(Factoring *factoring)
{
    if (factoring) {
        signal_free(&factoring->response.whole);
        signal_free(&factoring->residual);
        signal_free(&factoring->rebuilt);
        signal_free(&factoring->playable);
        signal_free(&factoring->table.sampled);
        free(factoring);
    }
}

/* The energy that is left late, weighed by how long it then stays. */
static double late_energy(const BodyMode *mode, double rate_hz)
{
    return modal_energy(mode, rate_hz) * exp(-TWO_PI * mode->pole.bandwidth_hz * LATE_S) /
           mode->pole.bandwidth_hz;
}

static size_t shortest_lived(const BodyModes *modes, double rate_hz)
{
    size_t least = 0;
    for (size_t i = 1; i < modes->count; i++) {
        if (late_energy(&modes->at[i], rate_hz) < late_energy(&modes->at[least], rate_hz)) {
            least = i;
        }
    }
    return least;
}

static double error_db(const Signal *signal, const Signal *original)
{
    double energy = 0;
    for (size_t n = 0; n < signal->length; n++) {
        energy += pow(signal->samples[n] - original->samples[n], 2);
    }
    return isnan(energy) ? HUGE_VAL : power_to_db(energy / signal_energy(original));
}

static void inverse_filter(Factoring *body)
{
    const Signal *whole = &body->response.whole;
    params_reset(&body->bank);
    const double gain = series_to_parallel(&body->modes, whole->rate_hz, &body->bank);
    signal_free(&body->residual);
    signal_free(&body->rebuilt);
    body->residual = series_residual(whole, &body->modes);
    for (size_t n = 0; n < whole->length; n++) {
        body->residual.samples[n] *= gain;
    }
    body->rebuilt = bank_filter(&body->bank, &body->residual);
    body->rebuild_error_db = error_db(&body->rebuilt, whole);
}

/* One r for all makes wide sections whose gains multiply, beyond what a float residual can hold. */
static void inverse_filter_by_radius(Factoring *body, double r)
{
    const double rate_hz = body->response.whole.rate_hz;
    const size_t found = body->modes.count;
    series_isolate_by_radius(&body->modes, r, rate_hz);
    inverse_filter(body);
    while (body->modes.count > 1 && body->rebuild_error_db > USABLE_REBUILD_DB) {
        body_modes_remove(&body->modes, shortest_lived(&body->modes, rate_hz));
        inverse_filter(body);
    }
    if (body->modes.count < found) {
        notices_add(&body->notices,
                    "kept %zu of %zu modes: with an isolation of %g, more cannot be rebuilt",
                    body->modes.count, found, r);
    }
}

/* Each returns the table before it is shortened. */
static Signal factor_in_series(Factoring *body, const FactorOptions *options)
{
    if (options->isolation >= 0) {
        inverse_filter_by_radius(body, options->isolation);
    } else {
        inverse_filter(body);
    }
    /* The minimum phase takes off the lead-in by itself, and without a cut. */
    const size_t start = options->table.keep_phase ? body->response.onset : 0;
    return signal_slice(&body->residual, start, body->response.end - start);
}

static Signal factor_in_parallel(Factoring *body)
{
    const TapResponse *response = &body->response;
    body->residual = modal_remainder(&response->whole, response->onset, &body->modes);
    body->rebuilt = parallel_rebuild(&body->residual, response->onset, &body->modes);
    body->rebuild_error_db = error_db(&body->rebuilt, &response->whole);
    const Signal remainder = tap_response_part(&body->response, &body->residual),
                 ringing = tap_response_ringing(response);
    params_reset(&body->bank);
    return parallel_commute(&remainder, &ringing, &body->modes, &body->bank);
}

/* Without the modes, noise is a far larger share of a signal, and would pass for ringing. */
static double ringing_time_s(const TapResponse *response, const Signal *signal)
{
    const Signal part = tap_response_part(response, signal);
    const Signal rest = {part.samples, signal->length - response->onset, part.rate_hz};
    const double noise_power =
        steady_noise_power(&rest) > 0 ? mean_power(&part, part.length / 2, part.length) : 0;
    return energy_time_over_noise_s(&part, REST_DB,
                                    fmin(noise_power, 1.3 * steady_noise_power(&rest)));
}

/* The same without rumble, which is too uneven to pass for steady noise. */
static double time_over_rumble_s(const TapResponse *response, const Signal *signal)
{
    if (!rumble_matters(&response->whole)) {
        return ringing_time_s(response, signal);
    }
    Signal cleaned = signal_copy(signal), rumble = rumble_of(signal);
    vector_add_scaled(cleaned.samples, -1, rumble.samples, cleaned.length);
    const double time_s = ringing_time_s(response, &cleaned);
    signal_free(&rumble);
    signal_free(&cleaned);
    return time_s;
}

/* For its spectrum: a cut at the onset would add treble to a dull tap. It borrows the samples. */
static Signal with_lead_in(const TapResponse *response)
{
    return (Signal){response->whole.samples, response->end, response->whole.rate_hz};
}

static void measure_result(Factoring *body)
{
    const Signal ringing = tap_response_ringing(&body->response);
    const Signal uncut = with_lead_in(&body->response);
    Signal table = table_as_played(&body->table, &body->bank, ringing.rate_hz);
    Signal padded = signal_slice(
        &table, 0, max_size(ringing.length, table.length) + (size_t)(RING_OUT_S * table.rate_hz));
    body->playable = bank_filter(&body->bank, &padded);
    body->response_time_s = time_over_rumble_s(&body->response, &body->response.whole);
    body->residual_time_s = time_over_rumble_s(&body->response, &body->residual);
    body->table_length_s = (double)table.length / table.rate_hz;
    body->band_error_db = band_error_db(&body->playable, &uncut);
    if (body->band_error_db > AUDIBLE_BAND_ERROR_DB) {
        notices_add(&body->notices,
                    "one third octave is %.1f dB off; more modes or a longer table would be closer",
                    body->band_error_db);
    }
    signal_free(&padded);
    signal_free(&table);
}

/* Goes on from the response and its modes. */
static Factoring *finish(Factoring *body, bool going, const FactorOptions *options,
                         const Progress *progress, Error *error)
{
    if (!going || !progress_report(progress, 0.9, "Shortening the table")) {
        factoring_destroy(body);
        error_set(error, "cancelled");
        return NULL;
    }
    Signal unshortened =
        options->form == FORM_PARALLEL ? factor_in_parallel(body) : factor_in_series(body, options);
    const Signal ringing = tap_response_ringing(&body->response);
    const Signal uncut = with_lead_in(&body->response);
    const bool is_short = !response_can_ring(&ringing);
    if (is_short && options->search.count > 0) {
        notices_add(&body->notices,
                    "the response is too short to hold ringing modes, so it is a plain table");
    }
    if (is_short && !options->table.as_noise && options->table.length_s == 0) {
        body->table = body_table_sampled(signal_copy(&ringing));
    } else {
        body->table = short_table_of(&unshortened, &uncut, &body->bank, &options->table);
    }
    signal_free(&unshortened);
    measure_result(body);
    return body;
}

Factoring *factor_recording(const Signal *channels, size_t channel_count,
                            const FactorOptions *options, const Progress *progress, Error *error)
{
    Factoring *body = ALLOCATE(Factoring, 1);
    if (!tap_import(channels, channel_count, &options->tap, &body->response, &body->notices,
                    error)) {
        free(body);
        return NULL;
    }
    const Signal ringing = tap_response_ringing(&body->response);
    const bool going = modes_find(&ringing, &options->search, progress, &body->modes);
    return finish(body, going, options, progress, error);
}

static Signal response_of_rows(const BodyMode *rows, size_t count)
{
    double length_s = 2 * SHORTEST_RINGING_S;
    for (size_t i = 0; i < count; i++) {
        length_s = fmax(length_s, 1.5 * bandwidth_to_t60(rows[i].pole.bandwidth_hz));
    }
    Signal response = signal_silent(
        (size_t)(fmin(length_s, LONGEST_MODE_TABLE_S) * MODE_TABLE_RATE_HZ), MODE_TABLE_RATE_HZ);
    for (size_t i = 0; i < count; i++) {
        modal_add(&response, 0, &rows[i], 1);
    }
    return response;
}

/* The rows that ring on most, of those that a resonator can play. */
static void choose_rows(const BodyMode *rows, size_t row_count, size_t count, BodyModes *modes)
{
    const ParamInfo *frequency = param_info(param_of_mode(0, MODE_FREQUENCY));
    const ParamInfo *bandwidth = param_info(param_of_mode(0, MODE_BANDWIDTH));
    while (modes->count < count) {
        const BodyMode *best = NULL;
        for (const BodyMode *row = rows; row < rows + row_count; row++) {
            const Resonance pole = row->pole;
            if (pole.frequency_hz >= frequency->min && pole.frequency_hz <= frequency->max &&
                pole.bandwidth_hz >= bandwidth->min &&
                pole.bandwidth_hz <= fmin(bandwidth->max, pole.frequency_hz) &&
                row->amplitude != 0 && !body_modes_crowd(modes, pole, MAX_MODES) &&
                (!best ||
                 late_energy(row, MODE_TABLE_RATE_HZ) > late_energy(best, MODE_TABLE_RATE_HZ))) {
                best = row;
            }
        }
        if (!best) {
            return;
        }
        modes->at[modes->count++] = *best;
    }
}

Factoring *factor_mode_table(const BodyMode *rows, size_t row_count, const FactorOptions *options,
                             const Progress *progress, Error *error)
{
    Factoring *body = ALLOCATE(Factoring, 1);
    const Signal whole = response_of_rows(rows, row_count);
    body->response =
        (TapResponse){.whole = whole, .end = whole.length, .force_channel = CHANNEL_NONE};
    if (!(signal_energy(&whole) > 0)) {
        factoring_destroy(body);
        error_set(error, "its modes are silent");
        return NULL;
    }
    bool going = true;
    if (options->search.method == SEARCH_AUTO) {
        choose_rows(rows, row_count, options->search.count, &body->modes);
        modes_isolate(&whole, &body->modes);
    } else {
        going = modes_find(&whole, &options->search, progress, &body->modes);
    }
    return finish(body, going, options, progress, error);
}

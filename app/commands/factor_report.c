#include "app/commands/factor_report.h"

#include <stdio.h>

#include "app/formats/common/json_writer.h"
#include "engine/base/text.h"
#include "engine/fitting/signals/spectrum.h"

enum {

    DIGITS = 7
};

typedef struct {
    double frequency_hz, bandwidth_hz, q, t60_s;
    double level_db; /* The response here, against that at the strongest mode. */
    double strength_db;
    char note[NOTE_NAME_SIZE];
    double cents;
} Row;

static void describe_modes(const Factoring *body, Row *rows)
{
    const Signal ringing = tap_response_ringing(&body->response);
    Spectrum spectrum = spectrum_of(&ringing, 2 * ringing.length);
    double highest_db = -HUGE_VAL;
    for (size_t i = 0; i < body->modes.count; i++) {
        const double hz = body->modes.at[i].pole.frequency_hz,
                     width_hz = body->modes.at[i].pole.bandwidth_hz;
        const long note = lround(hz_to_pitch(hz));
        rows[i] = (Row){hz,
                        width_hz,
                        hz / width_hz,
                        bandwidth_to_t60(width_hz),
                        power_to_db(spectrum_mean(&spectrum, hz - width_hz / 8, hz + width_hz / 8)),
                        body->bank.at[param_of_mode(i, MODE_STRENGTH)],
                        .cents = round(100 * (hz_to_pitch(hz) - (double)note)) + 0.0};
        note_name(hz_to_pitch(hz), rows[i].note);
        highest_db = fmax(highest_db, rows[i].level_db);
    }
    for (size_t i = 0; i < body->modes.count; i++) {
        rows[i].level_db -= highest_db;
    }
    spectrum_free(&spectrum);
}

static void print_import(const TapResponse *response)
{
    if (response->taps == 0) {
        return;
    }
    printf("Recording       %zu %s at %.0f Hz", response->taps,
           response->taps == 1 ? "tap" : "taps averaged", response->whole.rate_hz);
    if (response->channel > 0) {
        printf(", channel %d", response->channel);
    }
    if (response->force_channel > 0) {
        printf(", divided by the force on channel %d", response->force_channel);
    }
    if (response->hum_hz > 0) {
        printf(", hum at %.1f Hz removed", response->hum_hz);
    }
    printf("\n");
}

void factor_report_print(const Factoring *body)
{
    Row rows[MAX_MODES];
    describe_modes(body, rows);
    if (body->modes.count > 0) {
        printf("Mode         Hz  Note      Bandwidth       Q   T60 s  Level dB\n");
    }
    for (size_t i = 0; i < body->modes.count; i++) {
        const Row *row = &rows[i];
        printf("%4zu  %9.2f  %-4s%+4.0f  %9.2f  %6.1f  %6.3f  %8.1f\n", i + 1, row->frequency_hz,
               row->note, row->cents, row->bandwidth_hz, row->q, row->t60_s, row->level_db);
    }
    printf(body->modes.count > 0 ? "\n" : "No modes.\n\n");
    print_import(&body->response);
    const Signal ringing = tap_response_ringing(&body->response);
    printf("Table length    %.1f ms before, %.1f ms after%s\n",
           1000 * (double)ringing.length / ringing.rate_hz, 1000 * body->table_length_s,
           body->table.kind == TABLE_NOISE ? ", as shaped noise" : "");
    printf("All but -30 dB  %.1f ms before, %.1f ms after\n", 1000 * body->response_time_s,
           1000 * body->residual_time_s);
    printf("Rebuild error   %.1f dB\n", body->rebuild_error_db);
    printf("Third octaves   within %.2f dB\n", body->band_error_db);
}

static json_t *figure(double value)
{
    return json_from_number(number_round(value, DIGITS));
}

static json_t *channel_json(int channel)
{
    return channel > 0 ? json_integer(channel) : json_null();
}

json_t *factor_report_json(const Factoring *body, const FactorOptions *options)
{
    Row rows[MAX_MODES];
    describe_modes(body, rows);
    json_t *modes = json_array(), *warnings = json_array();
    for (const Row *row = rows; row < rows + body->modes.count; row++) {
        json_array_append_new(
            modes, json_pack("{so so ss si so so so so}", "frequency", figure(row->frequency_hz),
                             "bandwidth", figure(row->bandwidth_hz), "note", row->note, "cents",
                             (int)row->cents, "q", figure(row->q), "t60", figure(row->t60_s),
                             "level", figure(row->level_db), "strength", figure(row->strength_db)));
    }
    for (size_t i = 0; i < body->notices.count; i++) {
        json_array_append_new(warnings, json_from_text(body->notices.text[i]));
    }
    const TapResponse *response = &body->response;
    const double rate_hz = response->whole.rate_hz;
    const struct {
        const char *key;
        json_t *value;
    } members[] = {
        {"modes", modes},
        {"method", json_string(SEARCH_METHOD_NAMES[options->search.method])},
        {"rate", figure(rate_hz)},
        {"taps", json_integer((json_int_t)response->taps)},
        {"start", figure(response->start_s)},
        {"channel", channel_json(response->channel)},
        {"force_channel", channel_json(response->force_channel)},
        {"hum", response->hum_hz > 0 ? figure(response->hum_hz) : json_null()},
        {"clipped", json_boolean(response->clipped)},
        {"response_length", figure((double)(response->end - response->onset) / rate_hz)},
        {"table_length", figure(body->table_length_s)},
        {"response_time", figure(body->response_time_s)},
        {"residual_time", figure(body->residual_time_s)},
        {"rebuild_error", figure(body->rebuild_error_db)},
        {"band_error", figure(body->band_error_db)},
        {"warnings", warnings},
    };
    json_t *report = json_object();
    for (size_t i = 0; i < sizeof members / sizeof *members; i++) {
        json_object_set_new(report, members[i].key, members[i].value);
    }
    return report;
}

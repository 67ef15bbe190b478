#include "engine/prepare/rate_match.h"

#include "engine/dsp/body/mode.h"
#include "engine/numeric/fft.h"

#define NOISE_MODEL_RATE_HZ 48000.0
#define FILTER_LENGTH_S 0.025
#define HIGHEST_FRACTION 0.45 /* Of the lower rate. Above it the filter stays level. */
#define NEGLIGIBLE_DB 0.05
#define MOST_DB 24.0

typedef struct {
    double complex poles[MAX_MODES], residues[MAX_MODES];
    size_t count;
    double rate_hz;
} Bank;

static Bank bank_at(const ParamValues *values, ParamListId list, double rate_hz)
{
    Bank bank = {.count = (size_t)values->at[param_list(list)->count_param], .rate_hz = rate_hz};
    for (size_t i = 0; i < bank.count; i++) {
        const Mode mode = mode_load(values, list, i);
        bank.poles[i] = mode_pole(&mode, rate_hz);
        bank.residues[i] = mode_residue(&mode, rate_hz);
    }
    return bank;
}

static double level_db(const Bank *bank, double frequency_hz)
{
    const double complex delay = unit_delay(frequency_hz, bank->rate_hz);
    double complex response = 1;
    for (size_t i = 0; i < bank->count; i++) {
        response += pole_pair_response(bank->poles[i], bank->residues[i], delay);
    }
    return gain_to_db(cabs(response));
}

Signal rate_match(const Signal *signal, const BodyTable *table, const ParamValues *values,
                  ParamListId list)
{
    const double made_hz =
        table->kind == TABLE_SAMPLED ? table->sampled.rate_hz : NOISE_MODEL_RATE_HZ;
    if (body_table_is_empty(table) || made_hz == signal->rate_hz) {
        return signal_copy(signal);
    }
    const Bank made = bank_at(values, list, made_hz),
               played = bank_at(values, list, signal->rate_hz);
    const double highest_hz = HIGHEST_FRACTION * fmin(made_hz, signal->rate_hz);
    const size_t length = (size_t)(FILTER_LENGTH_S * signal->rate_hz) + 1;
    Fft fft = fft_create(fft_size_for(3 * length));
    double gain_db = 0, largest_db = 0;
    for (size_t k = 0; k < fft.bins; k++) {
        const double hz = (double)k * signal->rate_hz / (double)fft.size;
        if (hz <= highest_hz) {
            gain_db = clamp(level_db(&made, hz) - level_db(&played, hz), -MOST_DB, MOST_DB);
        }
        largest_db = fmax(largest_db, fabs(gain_db));
        fft.spectrum[k] = db_to_gain(gain_db);
    }
    fft_make_minimum_phase(&fft);
    fft_inverse(&fft);
    Signal filter = {fft.samples, length, signal->rate_hz};
    signal_fade_out(&filter, length / 4);
    const Signal matched =
        largest_db > NEGLIGIBLE_DB ? fft_convolve(signal, &filter) : signal_copy(signal);
    fft_destroy(&fft);
    return matched;
}

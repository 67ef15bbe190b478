#include "engine/fitting/body/short_table.h"

#include <stdlib.h>
#include <string.h>

#include "engine/base/memory.h"
#include "engine/dsp/body/resonators.h"
#include "engine/fitting/body/noise_model.h"
#include "engine/fitting/modes/mode_search.h"
#include "engine/fitting/signals/onset.h"
#include "engine/fitting/signals/spectrum.h"
#include "engine/numeric/fft.h"
#include "engine/prepare/rate_match.h"
#include "engine/prepare/tables.h"

static const double SHORTEST_AUTO_S = 0.02;
static const double LONGEST_FIRST_TRY_S = 0.15;
static const double LONGEST_AUTO_S = 0.6;
static const double GOOD_ENOUGH_DB = 0.5;
static const double MOST_CORRECTION_DB = 30;
static const double NEGLIGIBLE_BAND = 1e-11; /* In power, against the loudest band. */
static const double EXPONENTIAL_FALL_DB = 30;

/* Third octaves around 1 kHz, and those halfway between, from 31 Hz to 20 kHz. */
enum {
    BANDS_AN_OCTAVE = 6,
    BANDS = 57,
    BAND_OF_1_KHZ = 30,
    BAND_OF_80_HZ = 8,
    BAND_OF_8_KHZ = 48,
    EQUALIZER_ROUNDS = 16,
};

typedef struct {
    double power[BANDS]; /* 0 for a band that does not count. */
} BandLevels;

/* What a table is to achieve. */
typedef struct {
    BandLevels goal;
    const ParamValues *modes;
    Spectrum bank;
    const TableOptions *options;
} Target;

static double band_hz(size_t band)
{
    return 1000 * exp2(((double)band - BAND_OF_1_KHZ) / BANDS_AN_OCTAVE);
}

static BandLevels levels_of(const Signal *signal)
{
    /* A mode that is cut off would spill into the weak bands. */
    Signal faded = signal_copy(signal);
    signal_fade_out(&faded, response_can_ring(signal) ? faded.length / 16 : 0);
    Spectrum spectrum = spectrum_of(&faded, (size_t)(2 * signal->rate_hz));
    signal_free(&faded);
    BandLevels levels = {0};
    double loudest = 0;
    for (size_t band = 0; band < BANDS && band_hz(band) < 0.45 * signal->rate_hz; band++) {
        levels.power[band] = spectrum_third_octave(&spectrum, band_hz(band));
        loudest = fmax(loudest, levels.power[band]);
    }
    for (size_t band = 0; band < BANDS; band++) {
        levels.power[band] *= levels.power[band] > NEGLIGIBLE_BAND * loudest;
    }
    spectrum_free(&spectrum);
    return levels;
}

static double shortfall_db(const BandLevels *levels, const BandLevels *goal, size_t band)
{
    return goal->power[band] > 0 ? power_to_db(goal->power[band]) - power_to_db(levels->power[band])
                                 : 0;
}

static double worst_db(const BandLevels *levels, const BandLevels *goal, size_t stride)
{
    double worst = 0;
    for (size_t band = BAND_OF_80_HZ; band <= BAND_OF_8_KHZ; band += stride) {
        worst = fmax(worst, fabs(shortfall_db(levels, goal, band)));
    }
    return worst;
}

double band_error_db(const Signal *response, const Signal *original)
{
    const BandLevels levels = levels_of(response), goal = levels_of(original);
    return worst_db(&levels, &goal, BANDS_AN_OCTAVE / 3);
}

/* The levels of the table through the bank. The table is smooth across one of its bins. */
static BandLevels levels_through(const Signal *table, const Spectrum *bank)
{
    Spectrum spectrum =
        spectrum_of(table, max_size(2 * table->length, (size_t)(table->rate_hz / 3)));
    BandLevels levels = {0};
    for (size_t band = 0; band < BANDS; band++) {
        const double low_hz = band_hz(band) / HALF_THIRD_OCTAVE,
                     high_hz = band_hz(band) * HALF_THIRD_OCTAVE;
        const size_t end = min_size((size_t)lround(high_hz / spectrum.bin_hz) + 1, spectrum.bins);
        for (size_t k = (size_t)lround(low_hz / spectrum.bin_hz); k < end; k++) {
            const double from_hz = fmax(((double)k - 0.5) * spectrum.bin_hz, low_hz);
            const double to_hz = fmin(((double)k + 0.5) * spectrum.bin_hz, high_hz);
            levels.power[band] += spectrum.power[k] * spectrum_mean(bank, from_hz, to_hz) *
                                  (to_hz - from_hz) / (high_hz - low_hz);
        }
    }
    spectrum_free(&spectrum);
    return levels;
}

static double correction_at(const double *corrections_db, double hz)
{
    const double place = clamp(BAND_OF_1_KHZ + BANDS_AN_OCTAVE * log2(hz / 1000), 0, BANDS - 1.001);
    return lerp(corrections_db[(size_t)place], corrections_db[(size_t)place + 1],
                place - floor(place));
}

static void apply_window(Signal *table, TableWindow window)
{
    if (window == WINDOW_HALF_HANN) {
        signal_fade_out(table, table->length);
        return;
    }
    for (size_t n = 0; n < table->length; n++) {
        table->samples[n] *= db_to_gain(-EXPONENTIAL_FALL_DB * (double)n / (double)table->length);
    }
    signal_fade_out(table, table->length / 8);
}

/* `plain` through a minimum-phase equalizer, which is causal and so needs no later samples. */
static BodyTable corrected(const BodyTable *plain, const double *corrections_db, TableWindow window)
{
    BodyTable table = {.kind = plain->kind, .noise = plain->noise};
    for (size_t band = 0; band < table.noise.band_count; band++) {
        NoiseBand *point = &table.noise.bands[band];
        point->level_db =
            round(100 * (point->level_db + correction_at(corrections_db, point->frequency_hz))) /
            100;
    }
    const Signal *source = &plain->sampled;
    if (table.kind == TABLE_SAMPLED) {
        Fft fft =
            fft_create(fft_size_for(max_size(2 * source->length, (size_t)(source->rate_hz / 6))));
        for (size_t k = 0; k < fft.bins; k++) {
            fft.spectrum[k] = db_to_gain(
                correction_at(corrections_db, (double)k * source->rate_hz / (double)fft.size));
        }
        fft_make_minimum_phase(&fft);
        fft_inverse(&fft);
        table.sampled =
            fft_convolve(source, &(Signal){fft.samples, source->length, source->rate_hz});
        table.sampled.length = source->length;
        apply_window(&table.sampled, window);
        fft_destroy(&fft);
    }
    return table;
}

Signal table_as_played(const BodyTable *table, const ParamValues *bank, double rate_hz)
{
    Signal plain = table_of_body(table, 2 * LONGEST_TABLE_S, rate_hz);
    const Signal played = rate_match(&plain, table, bank, LIST_MODES);
    signal_free(&plain);
    return played;
}

/* Returns the best of several rounds, and its worst band in `error_db`. */
static BodyTable equalize(const BodyTable *plain, const Target *target, double rate_hz,
                          double *error_db)
{
    double corrections_db[BANDS] = {0};
    BodyTable best = {0};
    *error_db = HUGE_VAL;
    for (size_t round = 0; round<EQUALIZER_ROUNDS && * error_db> GOOD_ENOUGH_DB / 2; round++) {
        BodyTable table = corrected(plain, corrections_db, target->options->window);
        Signal sound = table_as_played(&table, target->modes, rate_hz);
        const BandLevels levels = levels_through(&sound, &target->bank);
        signal_free(&sound);
        const double worst = worst_db(&levels, &target->goal, 1);
        const bool better = round == 0 || worst < *error_db;
        signal_free(better ? &best.sampled : &table.sampled);
        if (better) {
            best = table;
            *error_db = worst;
        }
        for (size_t band = 0; band < BANDS; band++) {
            corrections_db[band] =
                clamp(corrections_db[band] + shortfall_db(&levels, &target->goal, band),
                      -MOST_CORRECTION_DB, MOST_CORRECTION_DB);
        }
    }
    return best;
}

static Signal minimum_phase(const Signal *signal)
{
    Fft fft = fft_create(fft_size_for(3 * signal->length + 1024));
    fft_forward(&fft, signal->samples, signal->length);
    fft_make_minimum_phase(&fft);
    fft_inverse(&fft);
    const Signal result =
        signal_slice(&(Signal){fft.samples, fft.size, signal->rate_hz}, 0, signal->length);
    fft_destroy(&fft);
    return result;
}

Signal bank_filter(const ParamValues *bank, const Signal *input)
{
    Mode modes[MAX_MODES];
    const size_t count = (size_t)bank->at[PARAM_BODY_MODES];
    for (size_t i = 0; i < count; i++) {
        modes[i] = mode_load(bank, LIST_MODES, i);
    }
    float *samples = ALLOCATE(float, input->length);
    for (size_t n = 0; n < input->length; n++) {
        samples[n] = (float)input->samples[n];
    }
    resonators_filter(modes, count, input->rate_hz, samples, samples, input->length);
    const Signal output = signal_silent(input->length, input->rate_hz);
    for (size_t n = 0; n < input->length; n++) {
        output.samples[n] = (double)samples[n];
    }
    free(samples);
    return output;
}

static Spectrum bank_spectrum(const ParamValues *bank, const Signal *body)
{
    Signal impulse =
        signal_silent(body->length + (size_t)(RING_OUT_S * body->rate_hz), body->rate_hz);
    impulse.samples[0] = 1;
    Signal response = bank_filter(bank, &impulse);
    signal_fade_out(&response, (size_t)(body->rate_hz / 4));
    const Spectrum spectrum = spectrum_of(&response, 0);
    signal_free(&impulse);
    signal_free(&response);
    return spectrum;
}

static BodyTable table_of_length(const Signal *source, double length_s, const Target *target,
                                 double *error_db)
{
    BodyTable plain =
        body_table_sampled(signal_slice(source, 0, (size_t)ceil(length_s * source->rate_hz)));
    if (target->options->as_noise) {
        apply_window(&plain.sampled, target->options->window);
        plain.kind = TABLE_NOISE;
        plain.noise = noise_model_fit(&plain.sampled, MAX_NOISE_BANDS);
        signal_free(&plain.sampled);
    }
    const BodyTable table = equalize(&plain, target, source->rate_hz, error_db);
    signal_free(&plain.sampled);
    return table;
}

BodyTable short_table_of(const Signal *residual, const Signal *body, const ParamValues *bank,
                         const TableOptions *options)
{
    Target target = {levels_of(body), bank, bank_spectrum(bank, body), options};
    Signal head = signal_slice(
        residual, 0, min_size(residual->length, (size_t)(LONGEST_TABLE_S * residual->rate_hz)));
    signal_fade_out(&head, head.length / 8);
    Signal source = options->keep_phase ? signal_copy(&head) : minimum_phase(&head);

    /* Half a Hann window leaves the first half of a table nearly as it is. */
    const bool chosen = options->length_s > 0;
    double length_s =
        chosen ? options->length_s
               : clamp(2 * energy_time_s(&source, -30), SHORTEST_AUTO_S, LONGEST_FIRST_TRY_S);
    double error_db = 0;
    BodyTable table = table_of_length(&source, length_s, &target, &error_db);
    while (!chosen && !options->as_noise && error_db > GOOD_ENOUGH_DB &&
           length_s < fmin(LONGEST_AUTO_S, 2 * (double)source.length / source.rate_hz)) {
        length_s *= M_SQRT2;
        signal_free(&table.sampled);
        table = table_of_length(&source, length_s, &target, &error_db);
    }
    signal_free(&source);
    signal_free(&head);
    spectrum_free(&target.bank);
    return table;
}

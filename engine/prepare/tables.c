#include "engine/prepare/tables.h"

#include <soxr.h>
#include <stdlib.h>

#include "engine/base/memory.h"
#include "engine/base/units.h"
#include "engine/numeric/fft.h"
#include "engine/prepare/rate_match.h"

/* What may be cut from a table's end, and from before its start, as shares of its energy. */
#define NEGLIGIBLE_TAIL 1e-10
#define NEGLIGIBLE_HEAD 1e-14

/* The pluck's mean is taken back over this time: a highpass near 20 Hz. */
#define MEAN_TIME_S 0.008
#define MEAN_LENGTH_S 0.04

/* A one-pole filter has died away after this many time constants. */
#define SETTLED_TIME_CONSTANTS 12.0

#define FULL_BASS_HZ 100.0
#define BASS_TOP_HZ 400.0
#define TREBLE_FOOT_HZ 500.0
#define FULL_TREBLE_HZ 3000.0

enum {
    RESAMPLER_PADDING = 512
};

/* Tables are packed into blocks of a huge page: it is far quicker to get than many small ones. */
typedef struct TableBlock {
    struct TableBlock *next;
    size_t used, capacity;
    _Alignas(CACHE_LINE_BYTES) char bytes[];
} TableBlock;

void *tables_take_memory(ExcitationBank *bank, size_t size)
{
    size = (size + CACHE_LINE_BYTES - 1) / CACHE_LINE_BYTES * CACHE_LINE_BYTES;
    if (!bank->blocks || bank->blocks->used + size > bank->blocks->capacity) {
        const size_t capacity = max_size(size, HUGE_PAGE_BYTES - sizeof(TableBlock));
        TableBlock *block = allocate(1, sizeof(TableBlock) + capacity);
        block->next = bank->blocks;
        block->capacity = capacity;
        bank->blocks = block;
    }
    bank->blocks->used += size;
    return bank->blocks->bytes + bank->blocks->used - size;
}

static float *take_padded(ExcitationBank *bank, size_t length)
{
    return (float *)tables_take_memory(bank, (length + 2 * TABLE_PADDING) * sizeof(float)) +
           TABLE_PADDING;
}

static size_t frames_in(double seconds, double rate_hz)
{
    return (size_t)ceil(seconds * rate_hz);
}

static size_t settling_frames(double corner_hz, double rate_hz)
{
    return frames_in(SETTLED_TIME_CONSTANTS / (TWO_PI * corner_hz), rate_hz);
}

static void trim_tail(Signal *signal)
{
    double allowed = NEGLIGIBLE_TAIL * signal_energy(signal);
    for (; signal->length > 1; signal->length--) {
        const double last = signal->samples[signal->length - 1];
        allowed -= last * last;
        if (allowed < 0) {
            break;
        }
    }
}

static size_t head_length(const Signal *signal)
{
    double allowed = NEGLIGIBLE_HEAD * signal_energy(signal);
    size_t length = 0;
    for (; length + 1 < signal->length; length++) {
        allowed -= signal->samples[length] * signal->samples[length];
        if (allowed < 0) {
            break;
        }
    }
    return length;
}

/* With minimum phase, since a linear-phase filter would ring before the pluck. */
Signal table_resample(const Signal *response, double rate_hz)
{
    if (response->rate_hz == rate_hz) {
        return signal_copy(response);
    }
    Signal padded = signal_silent(response->length + 2 * RESAMPLER_PADDING, response->rate_hz);
    for (size_t n = 0; n < response->length; n++) {
        padded.samples[n + RESAMPLER_PADDING] = response->samples[n] * response->rate_hz / rate_hz;
    }
    Signal resampled =
        signal_silent(frames_in((double)padded.length / padded.rate_hz, rate_hz), rate_hz);
    const soxr_io_spec_t format = soxr_io_spec(SOXR_FLOAT64_I, SOXR_FLOAT64_I);
    const soxr_quality_spec_t quality =
        soxr_quality_spec(SOXR_HQ | SOXR_MINIMUM_PHASE, SOXR_DOUBLE_PRECISION);
    const soxr_runtime_spec_t one_thread = soxr_runtime_spec(1);
    if (soxr_oneshot(padded.rate_hz, rate_hz, 1, padded.samples, padded.length, NULL,
                     resampled.samples, resampled.length, NULL, &format, &quality, &one_thread)) {
        abort(); /* With valid rates it can only be out of memory; see base/memory.h. */
    }
    const size_t start = head_length(&resampled);
    Signal table = signal_slice(&resampled, start, resampled.length - start);
    trim_tail(&table);
    signal_free(&padded);
    signal_free(&resampled);
    return table;
}

double table_pluck_gain(const ParamValues *values, double frequency_hz)
{
    return 1 / (hypot(1, frequency_hz / values->at[PARAM_PLUCK_TONE]) *
                hypot(1, frequency_hz / values->at[PARAM_PLUCK_EDGE]));
}

static double shelf(double frequency_hz, double from_hz, double to_hz)
{
    return smooth_step(log(frequency_hz / from_hz + 1e-30) / log(to_hz / from_hz));
}

double table_voicing_gain(const ParamValues *values, double frequency_hz)
{
    return db_to_gain(
        values->at[PARAM_VOICING_BASS] * shelf(frequency_hz, BASS_TOP_HZ, FULL_BASS_HZ) +
        values->at[PARAM_VOICING_TREBLE] * shelf(frequency_hz, TREBLE_FOOT_HZ, FULL_TREBLE_HZ));
}

/* From the analog magnitudes, so that it is the same at every rate. */
static Signal lowpassed_click(const ParamValues *values, double rate_hz)
{
    const bool is_voiced =
        values->at[PARAM_VOICING_BASS] < 0 || values->at[PARAM_VOICING_TREBLE] > 0;
    const size_t length = (is_voiced ? settling_frames(FULL_BASS_HZ, rate_hz) : 0) +
                          settling_frames(values->at[PARAM_PLUCK_TONE], rate_hz) +
                          settling_frames(values->at[PARAM_PLUCK_EDGE], rate_hz) + 64;
    Fft fft = fft_create(fft_size_for(2 * length));
    for (size_t k = 0; k < fft.bins; k++) {
        const double hz = (double)k * rate_hz / (double)fft.size;
        fft.spectrum[k] = table_pluck_gain(values, hz) * table_voicing_gain(values, hz);
    }
    fft_make_minimum_phase(&fft);
    fft_inverse(&fft);
    Signal click = signal_slice(&(Signal){fft.samples, fft.size, rate_hz}, 0, length);
    fft_destroy(&fft);
    return click;
}

/* An impulse less its own mean: in a loop, an offset would outlast every partial. */
static Signal mean_remover(double rate_hz)
{
    Signal remover = signal_silent(frames_in(MEAN_LENGTH_S, rate_hz), rate_hz);
    for (size_t n = 0; n < remover.length; n++) {
        remover.samples[n] = exp(-(double)n / (MEAN_TIME_S * rate_hz));
    }
    signal_fade_out(&remover, remover.length / 2);
    double sum = 0;
    for (size_t n = 0; n < remover.length; n++) {
        sum += remover.samples[n];
    }
    for (size_t n = 0; n < remover.length; n++) {
        remover.samples[n] = (n == 0) - remover.samples[n] / sum;
    }
    return remover;
}

Signal table_of_pluck(const ParamValues *values, double rate_hz)
{
    Signal click = lowpassed_click(values, rate_hz);
    Signal remover = mean_remover(rate_hz);
    Signal pluck = fft_convolve(&click, &remover);
    signal_free(&click);
    signal_free(&remover);
    return pluck;
}

static void cut_to(Signal *table, double length_s)
{
    const size_t length = frames_in(length_s, table->rate_hz);
    if (table->length > length) {
        table->length = length;
        signal_fade_out(table, length / 2);
    }
}

Signal table_of_body(const BodyTable *table, double length_s, double rate_hz)
{
    Signal body;
    if (table->kind == TABLE_SAMPLED) {
        body = table_resample(&table->sampled, rate_hz);
    } else if (table->kind == TABLE_NOISE) {
        body = table_from_noise(&table->noise, 0, rate_hz);
    } else {
        body = signal_silent(1, rate_hz);
        body.samples[0] = 1;
    }
    cut_to(&body, length_s);
    return body;
}

/* The two tables share what lies under the crossover, so that any mix of them is a smooth shelf. */
static const PluckTable *add_pair(ExcitationBank *bank, const Signal *aggregate,
                                  double crossover_hz)
{
    Signal trimmed = *aggregate;
    trim_tail(&trimmed);
    PluckTable *table = tables_take_memory(bank, sizeof *table);
    table->length = trimmed.length + settling_frames(crossover_hz, trimmed.rate_hz);
    table->finger = take_padded(bank, table->length);
    table->plectrum = take_padded(bank, table->length);

    const double warped = tan(M_PI * fmin(crossover_hz / trimmed.rate_hz, 0.4));
    const double follow = warped / (1 + warped);
    double state = 0;
    for (size_t n = 0; n < table->length; n++) {
        const double sample = n < trimmed.length ? trimmed.samples[n] : 0;
        const double low = state + follow * (sample - state);
        state = (1 - 2 * follow) * state + 2 * follow * sample;
        table->finger[n] = (float)low;
        table->plectrum[n] = (float)(low + PLECTRUM_TREBLE_GAIN * (sample - low));
    }
    return table;
}

const PluckTable *table_add(ExcitationBank *bank, const Signal *aggregate,
                            const ParamValues *values)
{
    const bool fits =
        aggregate->length <= frames_in(values->at[PARAM_TABLE_LENGTH], aggregate->rate_hz);
    Signal cut = fits ? (Signal){0} : signal_copy(aggregate);
    cut_to(&cut, values->at[PARAM_TABLE_LENGTH]);
    const PluckTable *table =
        add_pair(bank, fits ? aggregate : &cut, values->at[PARAM_PLUCK_CROSSOVER]);
    signal_free(&cut);
    return table;
}

/* Keeps the energy: the two are independent noises. */
static Signal varied_take(const Signal *common, const NoiseBurst *noise, size_t take,
                          const ParamValues *values)
{
    const double variation = values->at[PARAM_TABLE_VARIATION];
    Signal own = table_from_noise(noise, 1 + take, common->rate_hz);
    cut_to(&own, values->at[PARAM_TABLE_LENGTH]);
    Signal mixed = signal_copy(common);
    for (size_t n = 0; n < mixed.length; n++) {
        mixed.samples[n] = sqrt(1 - variation) * mixed.samples[n] +
                           (n < own.length ? sqrt(variation) * own.samples[n] : 0);
    }
    signal_free(&own);
    return mixed;
}

static ExcitationPart add_body(ExcitationBank *bank, const BodyTable *table, const Signal *pluck,
                               const ParamValues *values, MorphSide side)
{
    const bool varies = table->kind == TABLE_NOISE && values->at[PARAM_TABLE_VARIATION] > 0;
    ExcitationPart part = {.take_count = varies ? MAX_TAKES : 1,
                           .to_lasting = 1,
                           .to_prompt = 1,
                           .is_combed = true,
                           .side = side};
    Signal matched =
        rate_match(pluck, table, values, side == IN_SECOND_BODY ? LIST_MORPH_MODES : LIST_MODES);
    Signal common = table_of_body(table, values->at[PARAM_TABLE_LENGTH], pluck->rate_hz);
    for (size_t take = 0; take < part.take_count; take++) {
        Signal body =
            varies ? varied_take(&common, &table->noise, take, values) : signal_copy(&common);
        Signal aggregate = fft_convolve(&body, &matched);
        part.takes[take] = add_pair(bank, &aggregate, values->at[PARAM_PLUCK_CROSSOVER]);
        signal_free(&aggregate);
        signal_free(&body);
    }
    signal_free(&common);
    signal_free(&matched);
    return part;
}

KeyExcitation tables_add_bodies(ExcitationBank *bank, const Patch *patch, double rate_hz)
{
    const bool morphs = !body_table_is_empty(&patch->morph_table);
    Signal pluck = table_of_pluck(&patch->values, rate_hz);
    KeyExcitation excitation = {.part_count = morphs ? 2 : 1};
    excitation.parts[0] = add_body(bank, &patch->table, &pluck, &patch->values,
                                   morphs ? IN_FIRST_BODY : IN_BOTH_BODIES);
    if (morphs) {
        excitation.parts[1] =
            add_body(bank, &patch->morph_table, &pluck, &patch->values, IN_SECOND_BODY);
    }
    signal_free(&pluck);
    return excitation;
}

void tables_free(ExcitationBank *bank)
{
    while (bank->blocks) {
        TableBlock *block = bank->blocks;
        bank->blocks = block->next;
        free(block);
    }
}

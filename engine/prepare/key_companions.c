#include "engine/prepare/key_companions.h"

#include <string.h>

#include "engine/base/random.h"
#include "engine/base/units.h"
#include "engine/numeric/complex_math.h"
#include "engine/numeric/fft.h"
#include "engine/prepare/note_prediction.h"
#include "engine/prepare/tables.h"

#define HIGHEST_TAKEN_HZ 10500.0
#define HEARD_AT_S 0.3 /* A partial's strongest mode is the one that is so by then. */

/* Modes by chance: their median and its spread, after those fitted to recorded guitars. */
#define CHANCE_LEVEL_DB (-11.0)
#define CHANCE_LEVEL_SPREAD_DB 4.0
#define CHANCE_OFFSET_HZ 1.3
#define CHANCE_OFFSET_SPREAD_OCT 0.8
#define CHANCE_WIDEST_CENTS 12.0
#define CHANCE_LOSS_SPREAD_OCT 0.6
#define CHANCE_HIGHEST_HZ 5000.0

/* A table's spectrum is read this far to each side of a partial, wherever stiffness puts that. */
#define SPECTRUM_REACH 0.015

enum {
    BODIES = 2,
    CHANCE_PARTIALS = 25,
};

_Static_assert((int)MAX_NOTE_MODES <= (int)MAX_COMPANIONS, "every fitted mode is played");

double fitted_pluck_gain(const Patch *patch, double frequency_hz)
{
    return table_pluck_gain(&patch->values, frequency_hz) /
           table_pluck_gain(&patch->made_with, frequency_hz);
}

static void give(ExcitationBank *bank, const CompanionStart *starts, size_t count,
                 KeyExcitation *excitation)
{
    excitation->companions =
        memcpy(tables_take_memory(bank, count * sizeof *starts), starts, count * sizeof *starts);
    excitation->companion_count = count;
}

static double law_hz(const LoopModes *loop, size_t number)
{
    return loop->first_hz * stiff_partial_ratio((double)number, loop->stiffness);
}

/* The mode that the loop is asked to play. */
static Sinusoid loops_sinusoid(const FittedKey *key, const LoopModes *loop, size_t number)
{
    const FittedPartial partial = note_partial_at(&key->note, (double)number);
    size_t k = 0;
    while (k + 1 < loop->count && loop->numbers[k] < (double)number - 0.5) {
        k++;
    }
    return (Sinusoid){0, partial.level_db + partial.lasting_db, loop->at[k].loss_db_per_s,
                      partial.phase_degrees};
}

static CompanionStart start_of(const FittedKey *key, const LoopModes *loop, PartialMode mode,
                               bool is_prompt)
{
    const size_t number = mode.number;
    const double place_hz =
        loop_modes_hold(loop, number) ? loop->at[number - 1].frequency_hz : law_hz(loop, number);
    const double hz = fmax(place_hz + mode.sinusoid.frequency_hz, 0.5 * place_hz);
    const double detune = is_prompt ? exp2(key->patch->values.at[PARAM_STRING_DETUNE] / 1200) : 1;
    const float amplitude =
        (float)(db_to_gain(mode.sinusoid.level_db) * fitted_pluck_gain(key->patch, hz));
    const double law_loss = loop_law_loss_db_per_s(&key->string.loops[is_prompt ? PROMPT : LASTING],
                                                   loop->first_hz, hz / loop->first_hz);
    return (CompanionStart){.ratio = (float)(hz / law_hz(loop, number) / detune),
                            .amplitudes = {amplitude, amplitude},
                            .phase = (float)(mode.sinusoid.phase_degrees * (M_PI / 180)),
                            .loss_ratio = (float)(mode.sinusoid.loss_db_per_s / law_loss),
                            .number = (uint8_t)number,
                            .role = is_prompt ? COMPANION_PROMPT : COMPANION_MAIN};
}

static double heard_db(Sinusoid sinusoid)
{
    return sinusoid.level_db - HEARD_AT_S * sinusoid.loss_db_per_s;
}

/* The loudest of the misplaced partials, for as many as there is room. */
static void choose_taken(const FittedKey *key, const LoopModes *loop, bool *is_taken)
{
    double levels_db[LIVELY_PARTIALS + 1];
    for (size_t number = 1; number <= LIVELY_PARTIALS; number++) {
        const bool is_wanted = loop->count > 0 && !loop_modes_hold(loop, number) &&
                               law_hz(loop, number) < HIGHEST_TAKEN_HZ;
        levels_db[number] = is_wanted ? loops_sinusoid(key, loop, number).level_db : -HUGE_VAL;
    }
    for (size_t used = key->note.mode_count; used < MAX_COMPANIONS; used++) {
        size_t loudest = 1;
        for (size_t number = 1; number <= LIVELY_PARTIALS; number++) {
            loudest = levels_db[number] > levels_db[loudest] ? number : loudest;
        }
        if (levels_db[loudest] < key->floor_db) {
            break;
        }
        is_taken[loudest] = true;
        levels_db[loudest] = -HUGE_VAL;
    }
}

void companions_of_modes(ExcitationBank *bank, const FittedKey *key, const LoopModes *loop,
                         KeyExcitation *excitation, bool is_taken[LIVELY_PARTIALS + 1])
{
    CompanionStart starts[MAX_COMPANIONS];
    size_t count = 0;
    choose_taken(key, loop, is_taken);
    for (size_t number = 1; number <= LIVELY_PARTIALS && loop->count > 0; number++) {
        const Sinusoid own = loops_sinusoid(key, loop, number);
        if (is_taken[number]) {
            starts[count++] = start_of(key, loop, (PartialMode){number, own}, false);
        }
        size_t mode_count = 0;
        const PartialMode *modes = fitted_modes_of(&key->note, number, &mode_count);
        double strongest_db = heard_db(own);
        for (size_t m = 0; m < mode_count; m++) {
            strongest_db = fmax(strongest_db, heard_db(modes[m].sinusoid));
        }
        for (size_t m = 0; m < mode_count; m++) {
            starts[count++] =
                start_of(key, loop, modes[m], heard_db(modes[m].sinusoid) < strongest_db);
        }
    }
    give(bank, starts, count, excitation);
}

/* The amplitude of each partial, from the first, with each body. */
typedef struct {
    double at[CHANCE_PARTIALS][BODIES];
} Amplitudes;

/* The fundamental gets none, so that it stays exactly in tune. */
static void give_by_chance(ExcitationBank *bank, const Amplitudes *amplitudes, double pitch,
                           KeyExcitation *excitation)
{
    CompanionStart starts[CHANCE_PARTIALS];
    size_t count = 0;
    Random random = {(uint64_t)pitch};
    double power = amplitudes->at[0][0] * amplitudes->at[0][0];
    for (size_t number = 2; number <= CHANCE_PARTIALS; number++) {
        const double hz = (double)number * pitch_to_hz(pitch);
        const double *partial = amplitudes->at[number - 1];
        const double gain =
            db_to_gain(CHANCE_LEVEL_DB + CHANCE_LEVEL_SPREAD_DB * random_bell(&random));
        const double offset_hz =
            CHANCE_OFFSET_HZ * exp2(CHANCE_OFFSET_SPREAD_OCT * random_bell(&random));
        const double cents = fmin(1200 * log2(1 + offset_hz / hz), CHANCE_WIDEST_CENTS);
        CompanionStart *start = &starts[count];
        *start =
            (CompanionStart){.amplitudes = {(float)(gain * partial[0]), (float)(gain * partial[1])},
                             .number = (uint8_t)number,
                             .role = COMPANION_BY_CHANCE};
        start->ratio = (float)exp2(copysign(cents, random_signed(&random)) / 1200);
        start->phase = (float)(M_PI * random_signed(&random));
        start->loss_ratio = (float)exp2(0.3 + CHANCE_LOSS_SPREAD_OCT * random_bell(&random));
        count += hz < CHANCE_HIGHEST_HZ;
        power += partial[0] * partial[0];
    }
    give(bank, starts, count, excitation);
    excitation->swing = (float)sqrt(power / 2);
}

void companions_of_partials(ExcitationBank *bank, const FittedKey *key, KeyExcitation *excitation)
{
    Amplitudes amplitudes;
    for (size_t p = 0; p < CHANCE_PARTIALS; p++) {
        const double number = (double)p + 1;
        const FittedPartial partial = note_partial_at(&key->note, number);
        amplitudes.at[p][0] = amplitudes.at[p][1] =
            db_to_gain(partial.level_db + partial.lasting_db) *
            fitted_pluck_gain(key->patch, number * pitch_to_hz(key->note.pitch));
    }
    give_by_chance(bank, &amplitudes, key->note.pitch, excitation);
}

/* Leaves the table's power summed from 0 Hz up to each bin in the samples. */
static Fft summed_spectrum(const PluckTable *table)
{
    const double plain = 1 / PLECTRUM_TREBLE_GAIN;
    Fft fft = fft_create(fft_size_for(table->length));
    for (size_t n = 0; n < table->length; n++) {
        fft.samples[n] = lerp((double)table->finger[n], (double)table->plectrum[n], plain);
    }
    fft_forward(&fft, fft.samples, table->length);
    double sum = 0;
    for (size_t k = 0; k < fft.bins; k++) {
        fft.samples[k] = sum += squared_magnitude(fft.spectrum[k]);
    }
    return fft;
}

static double gain_near(const Fft *summed, double cycles_per_frame)
{
    const double bin = cycles_per_frame * (double)summed->size;
    const size_t below = (size_t)fmax(bin * (1 - SPECTRUM_REACH) - 0.5, 0);
    const size_t top = max_size((size_t)(bin * (1 + SPECTRUM_REACH) + 0.5), below + 1);
    return top < summed->bins
               ? sqrt((summed->samples[top] - summed->samples[below]) / (double)(top - below))
               : 0;
}

void companions_of_body(ExcitationBank *bank, const KeyExcitation *body, double rate_hz)
{
    Fft spectra[BODIES] = {summed_spectrum(body->parts[0].takes[0])};
    if (body->part_count > 1) {
        spectra[1] = summed_spectrum(body->parts[1].takes[0]);
    }
    for (size_t key = 0; key < KEY_COUNT; key++) {
        const double first_hz = pitch_to_hz((double)key);
        Amplitudes amplitudes;
        for (size_t p = 0; p < CHANCE_PARTIALS; p++) {
            for (size_t side = 0; side < BODIES; side++) {
                amplitudes.at[p][side] = 2 * first_hz / TABLE_UNIT_RATE_HZ *
                                         gain_near(&spectra[side % body->part_count],
                                                   (double)(p + 1) * first_hz / rate_hz);
            }
        }
        give_by_chance(bank, &amplitudes, (double)key, &bank->keys[key]);
    }
    for (size_t side = 0; side < body->part_count; side++) {
        fft_destroy(&spectra[side]);
    }
}

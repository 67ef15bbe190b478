#include "engine/fitting/notes/excitation_fit.h"

#include <stdlib.h>

#include "engine/base/memory.h"
#include "engine/base/text.h"
#include "engine/dsp/effects/chain_response.h"
#include "engine/dsp/string/loop_response.h"
#include "engine/fitting/modes/series_form.h"
#include "engine/fitting/notes/audition.h"
#include "engine/fitting/notes/knock_fit.h"
#include "engine/fitting/notes/note_sound.h"
#include "engine/fitting/notes/shared_modes.h"
#include "engine/prepare/knock.h"
#include "engine/synth/pluck.h"

#define NOTE_LEVEL_DB (-27.0)
#define KNOCK_FLOOR_DB (NOTE_LEVEL_DB - 60)

/* Below these a level says more about the recording than about the instrument. */
#define FAINTEST_PARTIAL_DB (NOTE_LEVEL_DB - 75)
#define FAINTEST_KNOCK_DB (NOTE_LEVEL_DB - 75)

#define MODE_SPREAD 0.35 /* Neighbouring modes lean to opposite sides. */
#define MOST_CORRECTION_DB 6.0

static double levelling_db(const Take *take)
{
    return NOTE_LEVEL_DB - take->level_db;
}

static double tenths(double value)
{
    return round(10 * value) / 10;
}

/* Returns the gain that series_residual() needs. */
static double set_modes(const BodyModes *modes, ParamValues *values)
{
    const double gain = series_to_parallel(modes, NOTE_RATE_HZ, values);
    for (size_t m = 0; m < modes->count; m++) {
        values->at[param_of_mode(m, MODE_PAN)] = m == 0 ? 0 : m % 2 ? MODE_SPREAD : -MODE_SPREAD;
        for (ModeField field = 0; field < MODE_FIELDS; field++) {
            double *value = &values->at[param_of_mode(m, field)];
            *value = number_round(*value, 4);
        }
    }
    return gain;
}

static void set_partials(const Take *take, const ChainResponse *body, FittedNote *note)
{
    const PartialSeries *series = &take->tracks.series;
    const double key_hz = pitch_to_hz(note->key);
    note->partial_count = take->string.partial_count;
    for (size_t p = 0; p < note->partial_count; p++) {
        const FittedPartial heard = take->string.partials[p];
        const double ratio = stiff_partial_ratio(heard.number, series->stiffness);
        const StereoGain modes = chain_response_body(body, key_hz * ratio);
        /* A group's partials lie all over the comb. */
        const double complex comb = p + 1 == (size_t)heard.number
                                        ? fitted_comb_at(take->position, ratio)
                                        : hypot(1, FITTED_COMB);
        const double complex path = comb * (modes.left + modes.right) / 2;
        const double level_db = heard.level_db + levelling_db(take) - gain_to_db(cabs(path));
        note->partials[p] =
            (FittedPartial){heard.number, tenths(clamp(level_db, FAINTEST_PARTIAL_DB, 20)),
                            tenths(fmax(heard.lasting_db, -60)),
                            round(remainder(heard.phase_degrees - carg(path) * (180 / M_PI), 360))};
    }
}

static double knock_figure(double level_db)
{
    return round(clamp(level_db, FAINTEST_KNOCK_DB, 0));
}

static void set_knock(const Take *take, const BodyModes *modes, double modes_gain, FittedNote *note)
{
    Signal knock = series_residual(&take->tracks.residual, modes);
    const double gain = modes_gain * db_to_gain(levelling_db(take));
    for (size_t i = 0; i < knock.length; i++) {
        knock.samples[i] *= gain;
    }
    note->knock = knock_measure(&knock);
    for (size_t band = 0; band < KNOCK_BANDS; band++) {
        for (size_t time = 0; time < KNOCK_TIMES; time++) {
            note->knock.level_db[band][time] = knock_figure(note->knock.level_db[band][time]);
        }
    }
    note->recorded_knock = knock_clean(&knock, KNOCK_FLOOR_DB);
    signal_free(&knock);
}

void excitations_fit(const Takes *takes, Patch *patch)
{
    const Tracks *tracks[MAX_CLONE_RECORDINGS];
    for (size_t t = 0; t < takes->count; t++) {
        tracks[t] = &takes->at[t]->tracks;
    }
    BodyModes modes = shared_modes_find(tracks, takes->count);
    const double modes_gain = set_modes(&modes, &patch->values);
    ChainResponse *body =
        chain_response_create(&patch->values, NULL, (ChainMotion){0}, NOTE_RATE_HZ);
    for (size_t t = 0; t < takes->count; t++) {
        set_partials(takes->at[t], body, &patch->fitted.notes[t]);
        set_knock(takes->at[t], &modes, modes_gain, &patch->fitted.notes[t]);
    }
    chain_response_destroy(body);
}

/* What the analysis of a recording would find between the partials of the engine's note. */
static Knock knock_as_played(Audition *audition, const Take *take)
{
    const double key = take->report->key;
    const LoopResponse loop =
        loop_response_of(&take->string.loops[LASTING], pitch_to_hz(key), NOTE_RATE_HZ);
    LoopPartial partials[MAX_NOTE_PARTIALS];
    PartialSeries series = {.fundamental_hz = pitch_to_hz(key),
                            .count = loop_response_partials(&loop, partials, MAX_NOTE_PARTIALS)};
    for (size_t p = 0; p < series.count; p++) {
        series.frequency_hz[p] = partials[p].frequency_hz;
    }
    Signal played = audition_note(audition, key, PLAIN_VELOCITY,
                                  knock_time_s(KNOCK_TIMES) + take->tracks.knot_s);
    Tracks tracks = tracks_fit(&played, played.length, &series);
    const Knock knock = knock_measure(&tracks.residual);
    tracks_free(&tracks);
    signal_free(&played);
    return knock;
}

void knocks_correct(const Takes *takes, Patch *patch)
{
    Patch *figures = patch_copy(patch);
    fitted_notes_reduce(&figures->fitted);
    Audition *audition = audition_create(figures);
    patch_destroy(figures);
    for (size_t t = 0; t < takes->count; t++) {
        const Knock heard = knock_measure(&takes->at[t]->tracks.residual);
        const Knock played = knock_as_played(audition, takes->at[t]);
        for (size_t band = 0; band < KNOCK_BANDS; band++) {
            for (size_t time = 0; time < KNOCK_TIMES; time++) {
                const double lack_db = heard.level_db[band][time] + levelling_db(takes->at[t]) -
                                       played.level_db[band][time];
                double *level_db = &patch->fitted.notes[t].knock.level_db[band][time];
                /* One that is dying away, or too faint to be played, is not found lacking. */
                const bool may_rise = *level_db > KNOCK_FLOOR_DB + 12 && time + 2 < KNOCK_TIMES;
                const double most_db = may_rise ? MOST_CORRECTION_DB / 2 : 0;
                *level_db = knock_figure(*level_db + clamp(lack_db, -MOST_CORRECTION_DB, most_db));
            }
        }
    }
    audition_destroy(audition);
}

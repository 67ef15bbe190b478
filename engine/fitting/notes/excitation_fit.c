#include "engine/fitting/notes/excitation_fit.h"

#include <stdlib.h>

#include "engine/base/memory.h"
#include "engine/base/text.h"
#include "engine/fitting/modes/series_form.h"
#include "engine/fitting/notes/audition.h"
#include "engine/fitting/notes/hiss.h"
#include "engine/fitting/notes/knock_fit.h"
#include "engine/fitting/notes/shared_modes.h"
#include "engine/fitting/partials/note_sound.h"
#include "engine/fitting/partials/thumps.h"
#include "engine/prepare/knock.h"
#include "engine/synth/pluck.h"

#define NOTE_LEVEL_DB (-27.0)
#define KNOCK_FLOOR_DB (NOTE_LEVEL_DB - 60)
#define THUMP_FLOOR_DB (NOTE_LEVEL_DB - 42)

/* Below these a level says more about the recording than about the instrument. */
#define FAINTEST_PARTIAL_DB (NOTE_LEVEL_DB - 75)
#define FAINTEST_SHARE_DB (-99.0)
#define FAINTEST_KNOCK_DB (NOTE_LEVEL_DB - 75)

#define MODE_SPREAD 0.35 /* Neighbouring modes lean to opposite sides. */
#define MOST_CORRECTION_DB 10.0
#define HISS_HEARD_S 1.0

static double levelling_db(const Take *take)
{
    return NOTE_LEVEL_DB - take->level_db;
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

static double rounded(double value, double step)
{
    return number_round(step * round(value / step), 6) + 0.0; /* Never -0. */
}

/* `path` is what the engine will do to it. */
static Sinusoid figures_of(Sinusoid heard, double complex path, const Take *take)
{
    return (Sinusoid){rounded(heard.frequency_hz, 0.01),
                      rounded(clamp(heard.level_db + levelling_db(take) - gain_to_db(cabs(path)),
                                    FAINTEST_PARTIAL_DB, 20),
                              0.1),
                      number_round(heard.loss_db_per_s, 3),
                      rounded(remainder(heard.phase_degrees - carg(path) * (180 / M_PI), 360), 1)};
}

static double complex comb_of(const Take *take, double number)
{
    /* A group's partials lie all over the comb. */
    return number <= LIVELY_PARTIALS
               ? fitted_comb_at(take->position,
                                stiff_partial_ratio(number, take->string.loop.stiffness))
               : hypot(1, FITTED_COMB);
}

static void set_partials(const Take *take, FittedNote *note)
{
    note->partial_count = take->string.partial_count;
    for (size_t p = 0; p < note->partial_count; p++) {
        const FittedPartial heard = take->string.partials[p];
        const Sinusoid sinusoid = figures_of((Sinusoid){0, heard.level_db, 0, heard.phase_degrees},
                                             comb_of(take, heard.number), take);
        note->partials[p] = (FittedPartial){
            heard.number, sinusoid.level_db,
            rounded(clamp(heard.lasting_db, FAINTEST_SHARE_DB, MOST_LASTING_DB), 0.1),
            sinusoid.phase_degrees};
    }
    note->mode_count = take->string.mode_count;
    for (size_t m = 0; m < note->mode_count; m++) {
        const PartialMode heard = take->string.modes[m];
        note->modes[m] = (PartialMode){
            heard.number, figures_of(heard.sinusoid, comb_of(take, (double)heard.number), take)};
    }
}

static double knock_figure(double level_db)
{
    return round(clamp(level_db, FAINTEST_KNOCK_DB, 0));
}

static void set_knock(const Take *take, FittedNote *note)
{
    Signal knock = signal_copy(&take->tracks.residual);
    const double gain = db_to_gain(levelling_db(take));
    for (size_t i = 0; i < knock.length; i++) {
        knock.samples[i] *= gain;
    }
    note->recorded_knock = knock_clean(&knock, KNOCK_FLOOR_DB);
    note->thump_count = thumps_extract(&knock, &take->tracks.series, THUMP_FLOOR_DB, note->thumps);
    for (Sinusoid *thump = note->thumps; thump < note->thumps + note->thump_count; thump++) {
        *thump =
            (Sinusoid){rounded(thump->frequency_hz, 0.1), rounded(fmin(thump->level_db, 20), 0.1),
                       round(thump->loss_db_per_s), rounded(thump->phase_degrees, 1)};
    }
    note->knock = knock_measure(&knock);
    for (size_t band = 0; band < KNOCK_BANDS; band++) {
        for (size_t time = 0; time < KNOCK_TIMES; time++) {
            note->knock.level_db[band][time] = knock_figure(note->knock.level_db[band][time]);
        }
    }
    signal_free(&knock);
}

SharedBody body_fit(const Takes *takes, const BodyModes *known, ParamValues *values)
{
    const Tracks *tracks[MAX_CLONE_RECORDINGS];
    for (size_t t = 0; t < takes->count; t++) {
        tracks[t] = &takes->at[t]->tracks;
    }
    SharedBody body = {.modes = known ? *known : shared_modes_find(tracks, takes->count)};
    body.gain = set_modes(&body.modes, values);
    return body;
}

void body_divide_out(const SharedBody *body, Take *take)
{
    Signal bare = series_residual(&take->sound, &body->modes);
    for (size_t i = 0; i < bare.length; i++) {
        bare.samples[i] *= body->gain;
    }
    const PartialSeries series = take->tracks.series;
    tracks_free(&take->tracks);
    take->tracks = tracks_fit(&bare, note_sound_free_length(&take->sound), &series);
    signal_free(&bare);
}

void excitations_fit(const Takes *takes, Patch *patch)
{
    for (size_t t = 0; t < takes->count; t++) {
        set_partials(takes->at[t], &patch->fitted.notes[t]);
        set_knock(takes->at[t], &patch->fitted.notes[t]);
    }
}

void knocks_hold_down(const Takes *takes, Patch *patch)
{
    /* The attack is heard as a whole, tones and all. */
    static const double SHARES[KNOCK_TIMES] = {0, 0, 0.4, 1, 1, 1, 1, 1};
    Patch *figures = patch_copy(patch);
    fitted_notes_reduce(&figures->fitted);
    Audition *audition = audition_create(figures);
    patch_destroy(figures);
    for (size_t t = 0; t < takes->count; t++) {
        const Take *take = takes->at[t];
        Signal note = audition_note(audition, take->report->key, PLAIN_VELOCITY, HISS_HEARD_S);
        const Knock heard = hiss_floor(&take->sound, pitch_to_hz(take->report->pitch));
        const Knock played = hiss_floor(&note, pitch_to_hz(take->report->key));
        signal_free(&note);
        for (size_t band = 0; band < KNOCK_BANDS; band++) {
            for (size_t time = 0; time < KNOCK_TIMES; time++) {
                const double excess_db =
                    played.level_db[band][time] - heard.level_db[band][time] - levelling_db(take);
                double *level_db = &patch->fitted.notes[t].knock.level_db[band][time];
                *level_db = knock_figure(*level_db -
                                         SHARES[time] * clamp(excess_db, 0, MOST_CORRECTION_DB));
            }
        }
    }
    audition_destroy(audition);
}

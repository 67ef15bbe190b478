#include "engine/performer/technique.h"

#include "engine/base/units.h"

/* A full palm mute leaves a T60 of under half a second, and a dead note one of 70 ms. */
static const float PALM_LOSS_DB_PER_S = 115, PALM_TREBLE_LOSS_DB_PER_S = 2500;
static const float DEAD_LOSS_DB_PER_S = 850, DEAD_TREBLE_LOSS_DB_PER_S = 2500;
static const float DARKEST_TREBLE_LOSS_DB_PER_S = 150;
static const float PRESSURE_SWELL = 0.5F;
/* Keys that sense pressure report some whenever they are held, so vibrato takes a real push. */
static const float PRESSURE_FOR_VIBRATO = 0.5F;

enum {
    HIGHEST_PARTIAL = 6,
    HIGHEST_NODE_FRET = 24,
};

static const int partial_at_fret[HIGHEST_NODE_FRET + 1] = {
    [3] = 6, [4] = 5, [5] = 4, [7] = 3, [9] = 5, [12] = 2, [16] = 5, [19] = 3, [24] = 4,
};

/* A natural harmonic is the octave where no open string has a node. */
static const int partial_of_choice[] = {
    [HARMONIC_NATURAL] = 2,     [HARMONIC_OCTAVE] = 2,      [HARMONIC_TWELFTH] = 3,
    [HARMONIC_TWO_OCTAVES] = 4, [HARMONIC_SEVENTEENTH] = 5,
};

Touch technique_touch(const ParamValues *values, Expression expression, bool is_dead)
{
    const float palm = (float)values->at[PARAM_PLAY_PALM_MUTE];
    const float dead = is_dead || values->at[PARAM_PLAY_DEAD] != 0 ? 1 : 0;
    const float darkness = expression.brightness < 0 ? -expression.brightness : 0;
    const double push = clamp(
        (double)((expression.pressure - PRESSURE_FOR_VIBRATO) / (1 - PRESSURE_FOR_VIBRATO)), 0, 1);
    const double vibrato_cents =
        values->at[PARAM_VIBRATO_DEPTH] + push * values->at[PARAM_VIBRATO_RANGE];
    return (Touch){
        .gain = expression.gain * (1 + PRESSURE_SWELL * expression.pressure),
        .loss_db_per_s = palm * palm * PALM_LOSS_DB_PER_S + dead * DEAD_LOSS_DB_PER_S,
        .treble_loss_db_per_s = palm * palm * PALM_TREBLE_LOSS_DB_PER_S +
                                dead * DEAD_TREBLE_LOSS_DB_PER_S +
                                darkness * darkness * DARKEST_TREBLE_LOSS_DB_PER_S,
        .vibrato_semitones = expression.vibrato_semitones + (float)(vibrato_cents / 100),
        .pan = expression.pan,
    };
}

Pluck technique_pluck(const ParamValues *values, double velocity, Expression expression,
                      int partial, bool is_soft)
{
    const double brightness = (double)expression.brightness;
    Pluck pluck = {
        .velocity = velocity,
        .tone_db = 6 * brightness - 5 * values->at[PARAM_PLAY_PALM_MUTE],
        .position_oct = -brightness,
    };
    if (is_soft) {
        pluck.level_db -= 5;
        pluck.tone_db -= 4;
    }
    if (partial > 1) {
        pluck.level_db -= partial;
        pluck.tone_db -= 9;
    }
    return pluck;
}

Pluck technique_hammer(double velocity)
{
    return (Pluck){.velocity = velocity, .level_db = -9, .tone_db = -8, .position_oct = 1};
}

static Harmonic harmonic_above(int partial, Stop base, double semitones_to_base)
{
    const double interval = 12 * log2(partial);
    return (Harmonic){partial, {base.string, base.fret + interval}, semitones_to_base + interval};
}

Harmonic technique_harmonic(const ParamValues *values, const Neck *neck, Stop stop, bool can_move)
{
    const HarmonicChoice choice = (HarmonicChoice)values->at[PARAM_PLAY_HARMONIC];
    if (choice == HARMONIC_OFF) {
        return (Harmonic){.partial = 1, .stop = stop};
    }
    Harmonic best = harmonic_above(partial_of_choice[choice], stop, 0);
    int lowest_partial = HIGHEST_PARTIAL + 1;
    for (int string = 0; choice == HARMONIC_NATURAL && string < neck->string_count; string++) {
        const int fret = (int)lround(stop.fret) + neck->open_notes[stop.string] -
                         neck->open_notes[string] - neck->capo;
        const int partial = fret >= 0 && fret <= HIGHEST_NODE_FRET ? partial_at_fret[fret] : 0;
        if ((can_move || string == stop.string) && partial > 0 && partial < lowest_partial) {
            lowest_partial = partial;
            best = harmonic_above(partial, (Stop){string, neck->capo}, -fret);
        }
    }
    return best;
}

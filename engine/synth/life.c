#include "engine/synth/life.h"

#include "engine/base/units.h"
#include "engine/numeric/complex_math.h"

/* A loop places its partials well up to about this B n^2. A mode by chance, which lies beside the
 * true place, would clash with a higher one. */
#define WELL_PLACED 0.03

/* How far the angle of a pluck moves each lesser mode, as standard deviations at its widest. */
#define STRAY_DB 2.0
#define STRAY_RADIANS 0.6

static double ratio_of(const CompanionStart *start, const StringLaw *law, double detune)
{
    return (double)start->ratio * (start->role == COMPANION_PROMPT ? detune : 1) *
           stiff_partial_ratio(start->number, law->loops[LASTING].stiffness);
}

static double detune_of(const ParamValues *values)
{
    return exp2(values->at[PARAM_STRING_DETUNE] / 1200);
}

/* As the feed gives it to the loop: by polarization, body, plectrum and comb. */
static double complex amplitude_of(const CompanionStart *start, const PluckedString *string,
                                   const Blow *blow, double ratio)
{
    const double *at = string->values->at;
    const double shares[] = {[COMPANION_MAIN] = 2 * (1 - blow->polarization),
                             [COMPANION_PROMPT] = 2 * blow->polarization * at[PARAM_STRING_LIFE],
                             [COMPANION_BY_CHANCE] = at[PARAM_STRING_LIFE]};
    const double amplitude =
        blow->gain * shares[start->role] *
        lerp((double)start->amplitudes[0], (double)start->amplitudes[1], at[PARAM_BODY_MORPH]);
    const double above = ratio * string->rate_hz / (string->period_frames * string->crossover_hz);
    const double complex shelf = (1 + J * above * PLECTRUM_TREBLE_GAIN * blow->plectrum) *
                                 (1 - J * above) / (1 + above * above);
    return amplitude * shelf *
           (1 - at[PARAM_PLUCK_COMB] * quick_turn(-TWO_PI * blow->position * ratio));
}

void life_start(Life *life, const LoopBank *bank, size_t loop, const PluckedString *string,
                const Blow *blow)
{
    const KeyExcitation *key = string->excitation;
    const double detune = detune_of(string->values);
    const double stiffness = string->law->loops[LASTING].stiffness;
    Random random = {blow->seed};
    companions_start(&life->companions, bank, loop, string->frame);
    for (const CompanionStart *start = key->companions;
         start < key->companions + key->companion_count; start++) {
        if (start->role != COMPANION_MAIN && string->values->at[PARAM_STRING_LIFE] == 0) {
            continue;
        }
        if (start->role == COMPANION_BY_CHANCE &&
            stiffness * start->number * start->number > WELL_PLACED) {
            break;
        }
        /* The fundamental's modes are balanced about its pitch, and must stay so. */
        const double stray = start->role != COMPANION_MAIN && start->number > 1 ? blow->stray : 0;
        const double nepers = stray * STRAY_DB * NEPERS_PER_DB * random_bell(&random);
        const double radians = (double)start->phase + stray * STRAY_RADIANS * random_bell(&random);
        const double ratio = ratio_of(start, string->law, detune);
        life->starts[life->companions.count] = *start;
        companions_add(&life->companions, bank, ratio,
                       amplitude_of(start, string, blow, ratio) * (double)expf((float)nepers),
                       radians);
    }
}

void life_kick(Life *life, const PluckedString *string, const Blow *blow)
{
    for (size_t i = 0; i < life->companions.count; i++) {
        /* Lesser modes often start against the main one, which a kick cannot do. */
        if (life->starts[i].role == COMPANION_MAIN) {
            const double ratio = (double)life->companions.ratio[i];
            companions_kick(&life->companions, i,
                            (float)cabs(amplitude_of(&life->starts[i], string, blow, ratio)));
        }
    }
}

void life_follow_law(Life *life, const LoopBank *bank, const StringLaw *law, double fundamental_hz,
                     const ParamValues *values)
{
    const double detune = detune_of(values);
    for (size_t i = 0; i < life->companions.count; i++) {
        const CompanionStart *start = &life->starts[i];
        const double ratio = ratio_of(start, law, detune);
        const LoopLaw *own = &law->loops[start->role == COMPANION_PROMPT ? PROMPT : LASTING];
        companions_set_law(&life->companions, bank, i, ratio,
                           (double)start->loss_ratio *
                               loop_law_loss_db_per_s(own, fundamental_hz, ratio),
                           &law->loops[LASTING]);
    }
}

float life_prune(Life *life, float least_level)
{
    uint8_t places[MAX_COMPANIONS];
    size_t kept = 0;
    float sum = 0;
    for (size_t i = 0; i < life->companions.count; i++) {
        const float power = companions_power(&life->companions, i) / 2;
        sum += power;
        places[kept] = (uint8_t)i;
        kept += power > least_level * least_level;
    }
    if (kept < life->companions.count) {
        for (size_t i = 0; i < kept; i++) {
            life->starts[i] = life->starts[places[i]];
        }
        companions_keep(&life->companions, places, kept);
    }
    return sum;
}

#include "engine/dsp/amplifier/leveller.h"

#include "engine/dsp/simd/glide.h"

#define EAR_BASS_HZ 55.0
#define EAR_TREBLE_HZ 1800.0
#define EAR_TREBLE_LIFT 0.65
#define QUICK_HZ 20.0 /* Takes the waveform out of a power. */
#define POWER_S 0.04
#define COMPARED_S 0.3

/* A moment counts by this power of its nearness to the held power. */
#define NEARNESS_POWER 0.7
#define SUSTAINED_NEARNESS_POWER 4.0
/* So does one in which the output swells this far beyond it, as a harmonic that feeds back may. */
#define MOST_OVER_HELD 1.3

#define HELD_FALL_DB_PER_S 4.0
#define SUSTAINED_FALL_DB_PER_S 0.3
/* It starts afresh in a rest, which is this far (-30 dB) under the held power. */
#define REST_POWER 1e-3
#define REST_FALL_DB_PER_S 20.0

/* A pluck this far (6 dB) over the held power replaces what was compared, with this weight. Else a
 * hard note after soft ones would swell in. */
#define ATTACK_POWER 4.0
#define ATTACK_WEIGHT 0.05

/* A saturated note lasts, and so is louder over its whole length than at the start that counts. */
#define SATURATED_TRIM_DB (-2.4)

/* The gain's rise is limited, since at first the output has yet to arrive. */
#define GAIN_HZ 70.0
#define LEAST_GAIN 0.02
#define MOST_GAIN 4.0
#define FASTEST_RISE_PER_S 600.0
#define SATURATED_FIRST_GAIN 0.5

Leveller leveller_make(double rate_hz)
{
    return (Leveller){.bass_pace = lowpass_pace(EAR_BASS_HZ, rate_hz),
                      .middle_pace = lowpass_pace(EAR_TREBLE_HZ, rate_hz),
                      .quick_pace = lowpass_pace(QUICK_HZ, rate_hz),
                      .gain_pace = lowpass_pace(GAIN_HZ, rate_hz / CHUNK_FRAMES),
                      .chunk_s = CHUNK_FRAMES / rate_hz};
}

void leveller_restart(Leveller *leveller, double saturation)
{
    leveller->state = (LevellerState){.gain = lerp(1, SATURATED_FIRST_GAIN, saturation)};
}

static Ear listen(const Leveller *leveller, Ear ear, const Chunk *sound)
{
    for (int frame = 0; frame < CHUNK_FRAMES; frame++) {
        const double sample = (double)sound->at[frame];
        const double bass = ear.bass;
        const double middle = ear.middle;
        ear.bass = lerp(bass, sample, leveller->bass_pace);
        ear.middle = lerp(middle, sample, leveller->middle_pace);
        /* The mean of two frames' lowpass leaves the top of the band alone at any rate. */
        const double heard =
            sample - (bass + ear.bass) / 2 + EAR_TREBLE_LIFT * (sample - (middle + ear.middle) / 2);
        ear.quick_power = lerp(ear.quick_power, heard * heard, leveller->quick_pace);
    }
    ear.power = lerp(ear.power, ear.quick_power, leveller->chunk_s / POWER_S);
    return ear;
}

static void compare(Leveller *leveller, double sustain)
{
    LevellerState *state = &leveller->state;
    const double power = state->before.power;
    const double fall_db_per_s = power < REST_POWER * state->held_power
                                     ? REST_FALL_DB_PER_S
                                     : lerp(HELD_FALL_DB_PER_S, SUSTAINED_FALL_DB_PER_S, sustain);
    const double kept = 1 - 2 * NEPERS_PER_DB * fall_db_per_s * leveller->chunk_s;
    state->held_power = fmax(power, kept * state->held_power);
    const double nearness = power > 0 ? power / state->held_power : 0;
    const double heard_power = state->gain * state->gain * state->after.power;
    const double weight =
        fmax(pow(nearness, lerp(NEARNESS_POWER, SUSTAINED_NEARNESS_POWER, sustain)),
             heard_power > 0 ? 1 - MOST_OVER_HELD * state->held_power / heard_power : 0);
    const double pace = weight * leveller->chunk_s / COMPARED_S;
    /* Both fade with the held power, so that soft playing after a rest soon outweighs them. */
    state->before.compared_power = lerp(kept * state->before.compared_power, power, pace);
    state->after.compared_power =
        lerp(kept * state->after.compared_power, state->after.power, pace);
    if (state->before.quick_power > ATTACK_POWER * state->held_power) {
        state->before.compared_power = ATTACK_WEIGHT * state->before.quick_power;
        state->after.compared_power = ATTACK_WEIGHT * state->after.quick_power;
    }
}

void leveller_process(Leveller *leveller, double saturation, double sustain, const Chunk *input,
                      Chunk *output)
{
    LevellerState *state = &leveller->state;
    state->before = listen(leveller, state->before, input);
    state->after = listen(leveller, state->after, output);
    compare(leveller, sustain);

    const double gain_before = state->gain;
    if (state->after.compared_power > 0) {
        const double wanted = db_to_gain(SATURATED_TRIM_DB * saturation) *
                              sqrt(state->before.compared_power / state->after.compared_power);
        const double highest = gain_before * (1 + FASTEST_RISE_PER_S * leveller->chunk_s);
        state->gain = fmin(
            lerp(gain_before, clamp(wanted, LEAST_GAIN, MOST_GAIN), leveller->gain_pace), highest);
    }
    ramp_apply(output, gain_before, state->gain);
}

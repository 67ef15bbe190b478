#include "engine/dsp/amplifier/preamp.h"

#include "engine/dsp/body/mode.h"

#define LEAST_GAIN_DB (-22.0)
#define MOST_GAIN_DB 36.0
#define GAIN_TAPER 0.8
#define LEAST_BASS_SHARE 0.4

#define OFFSET_HZ 20.0 /* Of the capacitors that block it, before the curve and after. */
#define BASS_HZ 400.0
#define TREBLE_HZ 9000.0

DriveLaw drive_law(double drive)
{
    const double gain = db_to_gain(lerp(LEAST_GAIN_DB, MOST_GAIN_DB, pow(drive, GAIN_TAPER)));
    const double bass_share = lerp(1, LEAST_BASS_SHARE, drive);
    const double make_up = hypot(1 / (gain * bass_share), 1);
    return (DriveLaw){gain, bass_share, make_up, 1 / make_up};
}

static PreampPaces paces_at(double rate_hz)
{
    return (PreampPaces){.offset = lowpass_pace(OFFSET_HZ, rate_hz),
                         .treble = lowpass_pace(TREBLE_HZ, rate_hz),
                         .bass = lowpass_pace(BASS_HZ, rate_hz)};
}

void preamp_init(Preamp *preamp, double rate_hz, Isa isa)
{
    *preamp = (Preamp){.filter = clipper_filter(),
                       .clip = KERNEL_FOR(isa, clip),
                       .paces = paces_at(rate_hz),
                       .glide_pace = glide_pace(CHUNK_FRAMES / rate_hz)};
}

void preamp_restart(Preamp *preamp, double drive)
{
    preamp->state = (PreampState){.drive = {drive, drive}, .law = drive_law(drive)};
}

static void filter_input(Preamp *preamp, double bass_before, Chunk *sound)
{
    const PreampPaces paces = preamp->paces;
    PreampState *state = &preamp->state;
    Chunk bass_shares;
    ramp_fill(&bass_shares, bass_before, state->law.bass_share);
    for (int frame = 0; frame < CHUNK_FRAMES; frame++) {
        const double input = (double)sound->at[frame];
        state->input_offset = lerp(state->input_offset, input, paces.offset);
        state->treble[0] = lerp(state->treble[0], input - state->input_offset, paces.treble);
        state->treble[1] = lerp(state->treble[1], state->treble[0], paces.treble);
        state->bass = lerp(state->bass, state->treble[1], paces.bass);
        sound->at[frame] =
            (float)(state->treble[1] - (1 - (double)bass_shares.at[frame]) * state->bass);
    }
}

void preamp_process(Preamp *preamp, double drive, Chunk *sound)
{
    PreampState *state = &preamp->state;
    const DriveLaw before = state->law;
    if (glide_to(&state->drive, drive, preamp->glide_pace)) {
        state->law = drive_law(state->drive.value);
    }
    filter_input(preamp, before.bass_share, sound);
    ramp_apply(sound, before.gain, state->law.gain);
    preamp->clip(&state->clipper, &preamp->filter, sound);
    ramp_apply(sound, before.make_up, state->law.make_up);
    for (int frame = 0; frame < CHUNK_FRAMES; frame++) {
        state->output_offset =
            lerp(state->output_offset, (double)sound->at[frame], preamp->paces.offset);
        sound->at[frame] -= (float)state->output_offset;
    }
}

static double complex lowpass(double pace, double complex delay)
{
    return pace / (1 - (1 - pace) * delay);
}

double complex preamp_response(double drive, double frequency_hz, double rate_hz)
{
    const PreampPaces paces = paces_at(rate_hz);
    const double complex delay = unit_delay(frequency_hz, rate_hz);
    const double complex half = (1 - lowpass(paces.offset, delay)) * lowpass(paces.treble, delay);
    return half * half * (1 - (1 - drive_law(drive).bass_share) * lowpass(paces.bass, delay));
}

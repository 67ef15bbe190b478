#include "engine/dsp/effects/chain_response.h"

#include <stdlib.h>

#include "engine/base/memory.h"
#include "engine/dsp/body/body.h"
#include "engine/dsp/body/pipe_tuning.h"
#include "engine/dsp/effects/phaser_layout.h"

enum {
    LEFT,
    RIGHT,
    CHANNELS
};

enum {
    BISECTIONS = 40
};

struct ChainResponse {
    double rate_hz;
    ToneTuning tone;
    size_t mode_count, pipe_count;
    Mode modes[MAX_MODES];
    double complex poles[MAX_MODES], residues[MAX_MODES];
    PipeTuning pipes[MAX_PIPES];
    PhaserLayout layout;
    PhaserSection sections[CHANNELS][MAX_PHASER_SECTIONS];
    double sweeps[CHANNELS];
    double depth, feedback;
};

static void take_body(ChainResponse *response, const ParamValues *values, double phase)
{
    response->mode_count = body_mode_count(values);
    for (size_t index = 0; index < response->mode_count; index++) {
        response->modes[index] = body_mode(values, index, phase);
        response->poles[index] = mode_pole(&response->modes[index], response->rate_hz);
        response->residues[index] = mode_residue(&response->modes[index], response->rate_hz);
    }
    response->pipe_count = (size_t)values->at[PARAM_BODY_PIPES];
    for (size_t index = 0; index < response->pipe_count; index++) {
        response->pipes[index] = pipe_tune(values, index, response->rate_hz);
    }
}

static void take_phaser(ChainResponse *response, const ParamValues *values, double phase)
{
    const PhaserLayout layout = response->layout = phaser_layout(values);
    response->depth = values->at[PARAM_PHASER_DEPTH];
    response->feedback = values->at[PARAM_PHASER_FEEDBACK];
    for (size_t channel = LEFT; channel < CHANNELS; channel++) {
        const double offset = channel == RIGHT ? values->at[PARAM_PHASER_STEREO] / 360 : 0;
        const double sweep = phaser_sweep(values->at[PARAM_PHASER_SWEEP], phase + offset);
        response->sweeps[channel] = sweep;
        for (size_t index = 0; index < layout.count; index++) {
            response->sections[channel][index] =
                phaser_section(layout.type, layout.frequency_hz[index] * sweep,
                               layout.width_hz[index] * sweep, response->rate_hz);
        }
    }
}

ChainResponse *chain_response_create(const ParamValues *values, const ToneTuning *tone,
                                     ChainMotion motion, double rate_hz)
{
    ChainResponse *response = ALLOCATE(ChainResponse, 1);
    response->rate_hz = rate_hz;
    if (tone) {
        response->tone = *tone;
    }
    take_body(response, values, motion.body_phase);
    take_phaser(response, values, motion.phaser_phase);
    return response;
}

void chain_response_destroy(ChainResponse *response)
{
    free(response);
}

double complex chain_response_tone(const ChainResponse *response, double frequency_hz)
{
    return tone_response(&response->tone, frequency_hz, response->rate_hz);
}

static StereoGain panned_mode(const ChainResponse *response, size_t index, double complex delay)
{
    const double complex gain =
        pole_pair_response(response->poles[index], response->residues[index], delay);
    const double pan = response->modes[index].pan;
    return (StereoGain){(1 - pan) * gain, (1 + pan) * gain};
}

StereoGain chain_response_mode(const ChainResponse *response, size_t index, double frequency_hz)
{
    return panned_mode(response, index, unit_delay(frequency_hz, response->rate_hz));
}

StereoGain chain_response_body(const ChainResponse *response, double frequency_hz)
{
    const double complex delay = unit_delay(frequency_hz, response->rate_hz);
    StereoGain sum = {1, 1};
    for (size_t index = 0; index < response->mode_count; index++) {
        const StereoGain mode = panned_mode(response, index, delay);
        sum.left += mode.left;
        sum.right += mode.right;
    }
    for (size_t index = 0; index < response->pipe_count; index++) {
        const PipeTuning *pipe = &response->pipes[index];
        const double complex gain = pipe_response(pipe, frequency_hz, response->rate_hz);
        sum.left += pipe->left_weight * gain;
        sum.right += pipe->right_weight * gain;
    }
    return sum;
}

static double lag(const ChainResponse *response, size_t channel, double frequency_hz)
{
    return phaser_lag(response->layout.type, response->sections[channel], response->layout.count,
                      frequency_hz, response->rate_hz);
}

static bool is_inverted(const ChainResponse *response)
{
    return response->layout.type == PHASER_CLASSIC && response->layout.count % 2 == 1;
}

static double complex phaser_gain(const ChainResponse *response, size_t channel, double hz)
{
    if (response->layout.type == PHASER_OFF) {
        return 1;
    }
    const double complex allpass =
        (is_inverted(response) ? -1 : 1) * cexp(complex_of(0, -lag(response, channel, hz)));
    const double complex fed_back =
        (allpass - response->feedback) / (1 - response->feedback * allpass);
    return (1 + response->depth * fed_back) / (1 + response->depth);
}

StereoGain chain_response_phaser(const ChainResponse *response, double frequency_hz)
{
    return (StereoGain){phaser_gain(response, LEFT, frequency_hz),
                        phaser_gain(response, RIGHT, frequency_hz)};
}

StereoGain chain_response_whole(const ChainResponse *response, double frequency_hz)
{
    const double complex tone = chain_response_tone(response, frequency_hz);
    const StereoGain body = chain_response_body(response, frequency_hz);
    const StereoGain phaser = chain_response_phaser(response, frequency_hz);
    return (StereoGain){tone * body.left * phaser.left, tone * body.right * phaser.right};
}

const Mode *chain_response_modes(const ChainResponse *response, size_t *count)
{
    *count = response->mode_count;
    return response->modes;
}

static double frequency_of_lag(const ChainResponse *response, double radians)
{
    double low_hz = 0;
    double high_hz = response->rate_hz / 2;
    for (int step = 0; step < BISECTIONS; step++) {
        const double middle_hz = (low_hz + high_hz) / 2;
        *(lag(response, LEFT, middle_hz) < radians ? &low_hz : &high_hz) = middle_hz;
    }
    return low_hz;
}

size_t chain_response_notches(const ChainResponse *response, Notch notches[MAX_NOTCHES])
{
    const PhaserLayout *layout = &response->layout;
    if (layout->type == PHASER_NOTCH) {
        for (size_t index = 0; index < layout->count; index++) {
            notches[index] = (Notch){layout->frequency_hz[index] * response->sweeps[LEFT],
                                     layout->width_hz[index] * response->sweeps[LEFT]};
        }
        return layout->count;
    }
    for (size_t index = 0; index < layout->count / 2; index++) {
        const double centre = TWO_PI * (double)index + (is_inverted(response) ? TWO_PI : M_PI);
        notches[index] = (Notch){frequency_of_lag(response, centre),
                                 frequency_of_lag(response, centre + M_PI_2) -
                                     frequency_of_lag(response, centre - M_PI_2)};
    }
    return layout->count / 2;
}

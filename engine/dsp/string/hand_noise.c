#include "engine/dsp/string/hand_noise.h"

#include "engine/base/units.h"
#include "engine/dsp/simd/glide.h"

static const double DAMPING = 0.8; /* 1 / Q */

/* Flesh is soft. Two poles this far above the band keep a short rub from sounding as a click. */
static const double SOFTNESS_RATIO = 2.5;

void hand_noise_start(HandNoise *noise, Rub rub, size_t frame)
{
    if (noise->count == MAX_RUBS || rub.level <= 0) {
        return;
    }
    rub.center_hz =
        fmin(rub.center_hz * (1 + 0.1 * random_signed(&noise->random)), 0.4 * noise->rate_hz);
    const double step = 1 / (rub.duration_s * noise->rate_hz);
    noise->rubs[noise->count++] = (RubState){
        .rub = rub,
        .progress = -step * (double)frame,
        .step = step,
        .tangent = tan(M_PI * rub.center_hz / noise->rate_hz),
        .softness = -expm1(-TWO_PI * SOFTNESS_RATIO * rub.center_hz / noise->rate_hz),
    };
}

/* The hand's speed: it rises from 0 to 1 and falls again, with no corner. */
static double speed_at(double progress, double attack)
{
    return smooth_step(progress < attack ? progress / attack : (1 - progress) / (1 - attack));
}

static void add_rub(HandNoise *noise, RubState *state, Chunk *output)
{
    const Rub rub = state->rub;
    const double g = state->tangent;
    const double feedback = 1 / (1 + g * (g + DAMPING));
    /* Uniform noise has a variance of a third, of which the band passes about g / DAMPING. */
    const double friction = sqrt(3 * DAMPING / g) * (rub.winding_hz > 0 ? 0.4 : 1);
    for (size_t frame = 0; frame < CHUNK_FRAMES; frame++) {
        const double speed = speed_at(state->progress, rub.attack);
        state->progress += state->step;
        double input = friction * random_signed(&noise->random);
        if (rub.winding_hz > 0) { /* Stick and slip at each winding: a sawtooth. */
            state->winding_phase += (0.4 + 0.6 * speed) * rub.winding_hz / noise->rate_hz;
            state->winding_phase -= state->winding_phase >= 1 ? 1 : 0;
            input += 4 * (state->winding_phase - 0.5);
        }
        const double band = (state->band + g * (input - state->low)) * feedback;
        state->low += 2 * g * band;
        state->band = 2 * band - state->band;
        state->softened[0] += state->softness * (band - state->softened[0]);
        state->softened[1] += state->softness * (state->softened[0] - state->softened[1]);
        output->at[frame] += (float)(rub.level * speed * speed * state->softened[1]);
    }
}

void hand_noise_render(HandNoise *noise, Chunk *output)
{
    *output = (Chunk){0};
    for (size_t index = noise->count; index-- > 0;) {
        add_rub(noise, &noise->rubs[index], output);
        if (noise->rubs[index].progress >= 1) {
            noise->rubs[index] = noise->rubs[--noise->count];
        }
    }
}

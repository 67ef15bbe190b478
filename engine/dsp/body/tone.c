#include "engine/dsp/body/tone.h"

#include "engine/base/invariant.h"
#include "engine/dsp/body/mode.h"

/* Far below SILENCE, since a bass resonance's memory is small whenever it crosses zero. */
static const double QUIET_MEMORY = 1e-10;
/* A section that dies early is emptied here, long before its numbers turn denormal. */
static const double EMPTY_MEMORY = 1e-40;

bool tone_process(ToneState *state, const ToneTuning *tuning, const Chunk *input, Chunk *output)
{
    const size_t count = tuning->section_count;
    INVARIANT(count <= MAX_TONE_SECTIONS);
    if (count == 0) {
        *output = *input;
        return false;
    }
    /* With the sections in the inner loop, the processor overlaps their recursions. */
    for (size_t n = 0; n < CHUNK_FRAMES; n++) {
        double sample = (double)input->at[n];
        for (size_t i = 0; i < count; i++) {
            const Biquad *section = &tuning->sections[i];
            double *memory = state->memory[i];
            const double filtered = section->b0 * sample + memory[0];
            memory[0] = (section->b1 * sample + memory[1]) - section->a1 * filtered;
            memory[1] = section->b2 * sample - section->a2 * filtered;
            sample = filtered;
        }
        output->at[n] = (float)sample;
    }
    bool rings = false;
    for (size_t i = 0; i < count; i++) {
        double *memory = state->memory[i];
        const double size = fabs(memory[0]) + fabs(memory[1]);
        if (!isfinite(size) || size < EMPTY_MEMORY) {
            memory[0] = memory[1] = 0;
        } else if (size > QUIET_MEMORY) {
            rings = true;
        }
    }
    return rings;
}

double complex biquad_response(const Biquad *section, double complex inverse_z)
{
    return (section->b0 + (section->b1 + section->b2 * inverse_z) * inverse_z) /
           (1 + (section->a1 + section->a2 * inverse_z) * inverse_z);
}

double complex tone_response(const ToneTuning *tuning, double frequency_hz, double rate_hz)
{
    const double complex inverse_z = unit_delay(frequency_hz, rate_hz);
    double complex response = 1;
    for (size_t i = 0; i < tuning->section_count; i++) {
        response *= biquad_response(&tuning->sections[i], inverse_z);
    }
    return response;
}

/*  in -+- C1 --- treble pot, whose wiper is the output
 *      |           |
 *    slope -+- C2 -+
 *           |    bass pot
 *           |      |
 *           +- C3 -> middle pot --- ground */
#include "engine/dsp/amplifier/tone_stack.h"

#include "engine/base/invariant.h"
#include "engine/base/units.h"
#include "engine/dsp/body/mode.h"
#include "engine/fitting/filters/digitize.h"

static const double TREBLE_OHMS = 250e3, BASS_OHMS = 1e6, MIDDLE_OHMS = 25e3, SLOPE_OHMS = 56e3;
static const double FARADS[STACK_ORDER] = {250e-12, 20e-9, 20e-9};

/* What a pot keeps at its low end. With none, the circuit would lose an order there. */
static const double END_SHARE = 0.01;

/* With v across the capacitors, (1 + s times) v = in, and out = s output . v */
typedef struct {
    double times_s[STACK_ORDER][STACK_ORDER];
    double output_s[STACK_ORDER];
} Meshes;

static Meshes meshes_of(StackKnobs knobs)
{
    const double grounded = MIDDLE_OHMS * lerp(END_SHARE, 1, knobs.middle);
    /* The bass pot is logarithmic. */
    const double lower = BASS_OHMS * pow(END_SHARE, 1 - knobs.bass) + MIDDLE_OHMS;
    const double ohms[STACK_ORDER][STACK_ORDER] = {
        {TREBLE_OHMS + lower, lower, grounded},
        {lower, SLOPE_OHMS + lower, SLOPE_OHMS + grounded},
        {grounded, SLOPE_OHMS + grounded, SLOPE_OHMS + grounded}};
    const double tapped[] = {TREBLE_OHMS * lerp(END_SHARE, 1, knobs.treble) + lower, lower,
                             grounded};
    Meshes meshes;
    for (int column = 0; column < STACK_ORDER; column++) {
        meshes.output_s[column] = tapped[column] * FARADS[column];
        for (int row = 0; row < STACK_ORDER; row++) {
            meshes.times_s[row][column] = ohms[row][column] * FARADS[column];
        }
    }
    return meshes;
}

/* Both in rising powers of s, by Faddeev and LeVerrier's recursion. `above` is over s. */
static void expand(const Meshes *meshes, double above[STACK_ORDER], double below[STACK_ORDER + 1])
{
    double adjugate[STACK_ORDER][STACK_ORDER] = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}};
    below[0] = 1;
    for (int power = 0; power < STACK_ORDER; power++) {
        double product[STACK_ORDER][STACK_ORDER] = {{0}};
        above[power] = below[power + 1] = 0;
        for (int row = 0; row < STACK_ORDER; row++) {
            for (int column = 0; column < STACK_ORDER; column++) {
                above[power] += meshes->output_s[row] * adjugate[row][column];
                for (int k = 0; k < STACK_ORDER; k++) {
                    product[row][column] += meshes->times_s[row][k] * adjugate[k][column];
                }
            }
            below[power + 1] += product[row][row] / (power + 1);
        }
        for (int row = 0; row < STACK_ORDER; row++) {
            for (int column = 0; column < STACK_ORDER; column++) {
                adjugate[row][column] = (row == column) * below[power + 1] - product[row][column];
            }
        }
    }
}

/* Those of 1 + first s + second s^2, where both are above 0. */
static void add_quadratic_roots(Roots *roots, double first, double second)
{
    const double discriminant = first * first - 4 * second;
    const double spread = sqrt(fabs(discriminant));
    if (discriminant < 0) {
        roots_add(roots, complex_of(-first, spread) / (2 * second));
    } else {
        roots_add(roots, -(first + spread) / (2 * second));
        roots_add(roots, -2 / (first + spread));
    }
}

/* Resistors and capacitors give real time constants, so the cubic has Viete's closed form. */
static double longest_time_s(const double below[STACK_ORDER + 1])
{
    const double mean = below[1] / 3;
    const double radius = sqrt(mean * mean - below[2] / 3);
    const double cosine = (mean * (2 * mean * mean - below[2]) + below[3]) / (2 * pow(radius, 3));
    return mean + 2 * radius * cos(acos(clamp(cosine, -1, 1)) / 3);
}

StackTuning tone_stack_tune(StackKnobs knobs, double rate_hz)
{
    const Meshes meshes = meshes_of(knobs);
    double above[STACK_ORDER];
    double below[STACK_ORDER + 1];
    expand(&meshes, above, below);

    ZeroPole circuit = {.gain = STACK_RECOVERY * above[2] / below[3]};
    roots_add(&circuit.zeros, 0);
    add_quadratic_roots(&circuit.zeros, above[1] / above[0], above[2] / above[0]);
    const double longest_s = longest_time_s(below);
    const double product = below[3] / longest_s;
    roots_add(&circuit.poles, -1 / longest_s);
    add_quadratic_roots(&circuit.poles, (below[2] - product) / longest_s, product);

    const ZeroPole filter = digitize_bilinear(&circuit, rate_hz);
    INVARIANT(filter.zeros.count + filter.delay == STACK_ORDER &&
              filter.poles.count == STACK_ORDER);
    StackTuning tuning;
    zero_pole_to_coefficients(&filter, tuning.b, tuning.a);
    return tuning;
}

/* Direct form I: its memory is plain signal, which stays valid while the coefficients move. */
void tone_stack_process(StackState *state, const StackTuning *from, const StackTuning *to,
                        Chunk *sound)
{
    StackState past = *state;
    for (int frame = 0; frame < CHUNK_FRAMES; frame++) {
        const double share = (frame + 1.0) / CHUNK_FRAMES;
        const double input = (double)sound->at[frame];
        double output = lerp(from->b[0], to->b[0], share) * input;
        for (int k = STACK_ORDER; k > 0; k--) {
            output += lerp(from->b[k], to->b[k], share) * past.inputs[k - 1] -
                      lerp(from->a[k], to->a[k], share) * past.outputs[k - 1];
        }
        past = (StackState){{input, past.inputs[0], past.inputs[1]},
                            {output, past.outputs[0], past.outputs[1]}};
        sound->at[frame] = (float)output;
    }
    *state = past;
}

double complex tone_stack_response(const StackTuning *tuning, double frequency_hz, double rate_hz)
{
    const double complex delay = unit_delay(frequency_hz, rate_hz);
    double complex above = 0;
    double complex below = 0;
    for (int k = STACK_ORDER; k >= 0; k--) {
        above = above * delay + tuning->b[k];
        below = below * delay + tuning->a[k];
    }
    return above / below;
}

/* Variable projection: the amplitudes are solved for at each set of poles, and the poles take
 * Levenberg-Marquardt steps. The products of the basis functions, p^n and n p^n, with each other
 * have closed forms, so a step reads the signal only once a mode. */
#include "engine/fitting/modes/modal_fit.h"

#include <stdlib.h>
#include <string.h>

#include "engine/base/memory.h"
#include "engine/numeric/linear_algebra.h"

static const double NEGLIGIBLE_NEPERS = 20;
static const double RIDGE = 1e-11;

/* The normal equations. Unknowns 2i and 2i + 1 weigh the real and imaginary parts of mode i's p^n;
 * those of n p^n follow in the second half. */
typedef struct {
    size_t size;
    double *gram;
    double products[4 * MAX_MODES];
} Equations;

static size_t audible_length(Resonance pole, double rate_hz, size_t length)
{
    const double samples = NEGLIGIBLE_NEPERS * rate_hz / (M_PI * pole.bandwidth_hz);
    return (size_t)fmin(samples + 1, (double)length);
}

/* The sums of x p^n and of x n p^n, by Clenshaw's recurrence, which needs only real numbers. */
static void project(const Signal *signal, Resonance resonance, double complex sums[2])
{
    const PolePair pair = resonance_pair(resonance, signal->rate_hz);
    double plain = 0, plain_after = 0, ramped = 0, ramped_after = 0;
    for (size_t n = audible_length(resonance, signal->rate_hz, signal->length); n-- > 0;) {
        const double x = signal->samples[n];
        const double next_plain = (x - pair.a2 * plain_after) - pair.a1 * plain;
        const double next_ramped = (x * (double)n - pair.a2 * ramped_after) - pair.a1 * ramped;
        plain_after = plain;
        plain = next_plain;
        ramped_after = ramped;
        ramped = next_ramped;
    }
    const double complex mirror = conj(resonance_pole(resonance, signal->rate_hz));
    sums[0] = plain - mirror * plain_after;
    sums[1] = ramped - mirror * ramped_after;
}

/* The sums of z^n, n z^n and n^2 z^n for n below `length`, given z^length. */
static void power_sums(double complex z, double complex last, double length, double complex sums[3])
{
    const double complex scale = conj(1 - z) / squared_magnitude(1 - z);
    sums[0] = (1 - last) * scale;
    sums[1] = (z * sums[0] - length * last) * scale;
    sums[2] = (z * (2 * sums[1] + sums[0]) - length * length * last) * scale;
}

static void fill_equations(const Signal *signal, const BodyModes *modes, Equations *equations)
{
    const size_t half = 2 * modes->count, size = 2 * half;
    const double length = (double)signal->length;
    double complex poles[MAX_MODES], lasts[MAX_MODES];
    equations->size = size;
    for (size_t i = 0; i < modes->count; i++) {
        const Resonance pole = modes->at[i].pole;
        poles[i] = resonance_pole(pole, signal->rate_hz);
        lasts[i] = audible_length(pole, signal->rate_hz, signal->length) < signal->length
                       ? 0
                       : resonance_pole(pole, signal->rate_hz / length);
        double complex sums[2];
        project(signal, pole, sums);
        for (size_t order = 0; order < 2; order++) {
            equations->products[order * half + 2 * i] = creal(sums[order]);
            equations->products[order * half + 2 * i + 1] = cimag(sums[order]);
        }
    }
    for (size_t i = 0; i < modes->count; i++) {
        for (size_t j = 0; j < modes->count; j++) {
            double complex same[3], mirrored[3];
            power_sums(poles[i] * poles[j], lasts[i] * lasts[j], length, same);
            power_sums(poles[i] * conj(poles[j]), lasts[i] * conj(lasts[j]), length, mirrored);
            for (size_t block = 0; block < 4; block++) {
                const size_t row = block / 2, column = block % 2;
                const double complex sum = (same[row + column] + mirrored[row + column]) / 2;
                const double complex gap = (same[row + column] - mirrored[row + column]) / 2;
                double *cell =
                    &equations->gram[(row * half + 2 * i) * size + column * half + 2 * j];
                cell[0] = creal(sum);
                cell[1] = cimag(gap);
                cell[size] = cimag(sum);
                cell[size + 1] = -creal(gap);
            }
        }
    }
}

/* Solves the first `size` equations, with `damping` on the unknowns that move poles. */
static bool solve(const Equations *equations, size_t size, double damping, double *solution)
{
    double *matrix = ALLOCATE(double, size *size);
    for (size_t row = 0; row < size; row++) {
        memcpy(&matrix[row * size], &equations->gram[row * equations->size], size * sizeof *matrix);
        matrix[row * size + row] *= 1 + RIDGE + (2 * row >= equations->size ? damping : 0);
        solution[row] = equations->products[row];
    }
    const bool solved = solve_positive_definite(&(Matrix){size, size, matrix}, solution);
    free(matrix);
    return solved;
}

static double complex amplitude_at(const double *solution, size_t index)
{
    return complex_of(solution[2 * index], -solution[2 * index + 1]) / 2;
}

/* Returns the energy that the modes explain. */
static double fit_amplitudes(const Signal *signal, BodyModes *modes, Equations *equations)
{
    double solution[4 * MAX_MODES];
    fill_equations(signal, modes, equations);
    const bool solved = modes->count > 0 && solve(equations, 2 * modes->count, 0, solution);
    double explained = 0;
    for (size_t i = 0; i < modes->count; i++) {
        modes->at[i].amplitude = solved ? amplitude_at(solution, i) : 0;
    }
    for (size_t k = 0; solved && k < 2 * modes->count; k++) {
        explained += solution[k] * equations->products[k];
    }
    return explained;
}

static BodyModes step_poles(const Equations *equations, const BodyModes *modes,
                            const PoleRange *range, double damping, double rate_hz)
{
    BodyModes moved = *modes;
    double solution[4 * MAX_MODES];
    if (!solve(equations, equations->size, damping, solution)) {
        return moved;
    }
    for (size_t i = 0; i < modes->count; i++) {
        /* a (p e^d)^n is close to a p^n + a d n p^n, for a step of less than a bandwidth. */
        const BodyMode *mode = &modes->at[i];
        const double complex step_hz =
            amplitude_at(solution, modes->count + i) / mode->amplitude * rate_hz / M_PI;
        const double width_hz = mode->pole.bandwidth_hz;
        const Resonance pole = pole_range_limit(
            range, (Resonance){
                       mode->pole.frequency_hz + clamp(cimag(step_hz) / 2, -width_hz, width_hz),
                       width_hz + clamp(-creal(step_hz), -0.6 * width_hz, 1.5 * width_hz),
                   });
        if (!body_modes_crowd(&moved, pole, i)) {
            moved.at[i].pole = pole;
        }
    }
    return moved;
}

double modal_fit_poles(const Signal *signal, const PoleRange *range, size_t steps, BodyModes *modes)
{
    const size_t cells = 16 * modes->count * modes->count;
    Equations equations = {.gram = ALLOCATE(double, cells)};
    Equations trial = {.gram = ALLOCATE(double, cells)};
    const double energy = signal_energy(signal);
    double explained = fit_amplitudes(signal, modes, &equations);
    double damping = 1e-3;
    for (size_t step = 0; step < steps && modes->count > 0; step++) {
        BodyModes moved = step_poles(&equations, modes, range, damping, signal->rate_hz);
        const double gain = fit_amplitudes(signal, &moved, &trial) - explained;
        if (!(gain > 0)) {
            damping = fmax(30 * damping, 1e-2);
            continue;
        }
        const Equations old = equations;
        equations = trial;
        trial = old;
        *modes = moved;
        explained += gain;
        damping /= 10;
        if (gain < 1e-6 * (energy - explained)) {
            break;
        }
    }
    free(equations.gram);
    free(trial.gram);
    return fmax(energy - explained, 0);
}

double modal_fit_amplitudes(const Signal *signal, BodyModes *modes)
{
    return modal_fit_poles(signal, NULL, 0, modes);
}

double modal_match(const Signal *signal, Resonance pole)
{
    double complex sums[2];
    project(signal, pole, sums);
    return 2 * squared_magnitude(sums[0]) * TWO_PI * pole.bandwidth_hz / signal->rate_hz;
}

void modal_add(Signal *signal, size_t start, const BodyMode *mode, double gain)
{
    const PolePair pair = resonance_pair(mode->pole, signal->rate_hz);
    const double complex pole = resonance_pole(mode->pole, signal->rate_hz);
    const size_t length = audible_length(mode->pole, signal->rate_hz, signal->length - start);
    double now = 2 * gain * creal(mode->amplitude), next = 2 * gain * creal(mode->amplitude * pole);
    for (size_t n = start; n < start + length; n++) {
        const double after = -pair.a2 * now - pair.a1 * next;
        signal->samples[n] += now;
        now = next;
        next = after;
    }
}

Signal modal_remainder(const Signal *signal, size_t start, const BodyModes *modes)
{
    Signal remainder = signal_copy(signal);
    for (size_t i = 0; i < modes->count; i++) {
        modal_add(&remainder, start, &modes->at[i], -1);
    }
    return remainder;
}

double modal_energy(const BodyMode *mode, double rate_hz)
{
    return squared_magnitude(mode->amplitude) * rate_hz / (M_PI * mode->pole.bandwidth_hz);
}

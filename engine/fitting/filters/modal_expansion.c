#include "engine/fitting/filters/modal_expansion.h"

#include "engine/base/units.h"
#include "engine/fitting/filters/partial_fractions.h"
#include "engine/numeric/linear_algebra.h"

bool poles_coincide(double complex a, double complex b)
{
    /* Rounding splits a root of multiplicity m by about the mth root of the precision. */
    return cabs(a - b) <= 1e-2 * fabs(creal(a)) + 1e-5 * cabs(a);
}

static bool check_distinct(const double complex *poles, size_t count, Error *error)
{
    for (size_t i = 0; i < count; i++) {
        for (size_t other = 0; other < i; other++) {
            if (poles_coincide(poles[i], poles[other])) {
                return error_set(
                    error,
                    "the pole at %.4g Hz is repeated, or nearly so, and a repeated pole "
                    "is not a sum of modes; move the two apart, or digitize without "
                    "expanding",
                    cabs(poles[i]) / TWO_PI);
            }
        }
    }
    return true;
}

static void add_term(ModalExpansion *expansion, double complex pole, double complex residue)
{
    if (cimag(pole) < 0) {
        return;
    }
    size_t place = expansion->count++;
    for (; place > 0 && cimag(expansion->terms[place - 1].pole) > cimag(pole); place--) {
        expansion->terms[place] = expansion->terms[place - 1];
    }
    expansion->terms[place].pole = pole;
    expansion->terms[place].residue = cimag(pole) == 0 ? creal(residue) : residue;
}

bool expand_by_partial_fractions(const ZeroPole *system, ModalExpansion *expansion, Error *error)
{
    const Roots *zeros = &system->zeros, *poles = &system->poles;
    if (zeros->count > poles->count) {
        return error_set(error, "a system with more zeros than poles is not a sum of modes");
    }
    if (!check_distinct(poles->at, poles->count, error)) {
        return false;
    }
    double complex residues[MAX_ROOTS];
    partial_fractions(zeros->at, zeros->count, poles->at, poles->count, residues);
    *expansion = (ModalExpansion){.direct = zeros->count == poles->count ? system->gain : 0};
    for (size_t i = 0; i < poles->count; i++) {
        add_term(expansion, poles->at[i], system->gain * residues[i]);
    }
    return true;
}

/* In the eigenvectors' coordinates each state is one mode. Its residue is how strongly the input
 * drives it, times how strongly the output hears it. */
bool expand_by_diagonalizing(const StateSpace *model, ModalExpansion *expansion, Error *error)
{
    const size_t order = model->order;
    double complex poles[MAX_ANALOG_ORDER], input[MAX_ANALOG_ORDER], driven[MAX_ANALOG_ORDER];
    double complex heard[MAX_ANALOG_ORDER] = {0};
    double scales[MAX_ANALOG_ORDER];
    Matrix a = state_space_matrix(model);
    ComplexMatrix vectors = {0};
    bool solved = (order == 0 || balance(&a, scales)) && eigenvalues(&a, poles, &vectors);
    for (size_t state = 0; solved && state < order; state++) {
        input[state] = model->b[state] / scales[state];
        for (size_t mode = 0; mode < order; mode++) {
            heard[mode] += model->c[state] * scales[state] * ENTRY(vectors, state, mode);
        }
    }
    solved = solved && solve_complex_least_squares(&vectors, input, driven);
    matrix_free(&a);
    complex_matrix_free(&vectors);
    if (!solved) {
        return error_set(error, "the model could not be diagonalized");
    }
    *expansion = (ModalExpansion){.direct = model->d};
    for (size_t mode = 0; mode < order; mode++) {
        add_term(expansion, poles[mode], heard[mode] * driven[mode]);
    }
    return check_distinct(poles, order, error);
}

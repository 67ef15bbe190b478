#include "engine/fitting/filters/pickup.h"

#include "engine/numeric/polynomial.h"

/* A voltage divider, 1 / (1 + Z Y), with both sides multiplied by the tone control's 1 + s R C. */
bool pickup_system(const Pickup *pickup, ZeroPole *system)
{
    const double coil[] = {pickup->coil_henries, pickup->coil_ohms};
    const double shunt[] = {pickup->farads, 1 / pickup->load_ohms};
    const double tone[] = {pickup->tone_ohms * pickup->tone_farads, 1};
    double denominator[4];
    polynomial_multiply(shunt, 1, tone, 1, denominator);
    denominator[1] += pickup->tone_farads;
    polynomial_multiply(denominator, 2, coil, 1, denominator);
    denominator[2] += tone[0];
    denominator[3] += tone[1];
    return zero_pole_from_coefficients(tone, 1, denominator, 3, system);
}

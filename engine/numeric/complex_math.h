/* Complex numbers in double precision. */
#pragma once

#include <complex.h>
#include <math.h>

/* The imaginary unit. C's own I is a float. */
#define J ((double complex)I)

/* |value|^2, without the cost of cabs(). */
static inline double squared_magnitude(double complex value)
{
    return creal(value) * creal(value) + cimag(value) * cimag(value);
}

/* e^(j radians) to a float's precision, which is quicker. */
static inline double complex quick_turn(double radians)
{
    return (double)cosf((float)radians) + J * (double)sinf((float)radians);
}

#include "engine/fitting/signals/pre_emphasis.h"

#include "engine/base/units.h"
#include "engine/fitting/filters/prediction.h"

/* Nearer to 1, undoing it would lift the noise in the bass by more than 40 dB. */
static const double STRONGEST = 0.99;

Signal pre_emphasize(const Signal *table, double *coefficient)
{
    double a[2];
    linear_prediction(table->samples, table->length, 1, a);
    /* Rounded, so that the figure that the user is told undoes it exactly. */
    *coefficient = round(1000 * clamp(-a[1], 0, STRONGEST)) / 1000;
    const Signal emphasized = signal_slice(table, 0, table->length + 1);
    for (size_t n = 0; n < table->length; n++) {
        emphasized.samples[n + 1] -= *coefficient * table->samples[n];
    }
    return emphasized;
}

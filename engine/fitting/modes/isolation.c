#include "engine/fitting/modes/isolation.h"

#include "engine/fitting/modes/series_form.h"
#include "engine/fitting/signals/spectrum.h"

static const double NARROWEST_RATIO = 1.2;        /* Against the mode's own bandwidth. */
static const double WIDEST_HZ = 80, WIDEST_Q = 4; /* Whichever allows more. */
static const double REACH = 0.3; /* From the mode's frequency, in the isolation's bandwidths. */
static const double STRONGEST_DB = 42;
static const double DRAGGED_EXCESS_DB = 8;
static const double RESIDUAL_HEAD_S = 0.15; /* Enough for the levels of its third octaves. */

static double narrowest_hz(const BodyMode *mode)
{
    return NARROWEST_RATIO * mode->pole.bandwidth_hz;
}

void isolation_limit(BodyMode *mode, const PoleRange *range)
{
    const double frequency_hz = mode->pole.frequency_hz;
    double widest_hz = fmax(fmax(WIDEST_HZ, frequency_hz / WIDEST_Q), 2 * mode->pole.bandwidth_hz);
    if (mode->widest_isolation_hz > 0) {
        widest_hz = fmin(widest_hz, mode->widest_isolation_hz);
    }
    const double bandwidth_hz =
        fmax(fmin(mode->isolation.bandwidth_hz, widest_hz), narrowest_hz(mode));
    /* Further off, the section would lift the residual beside the mode. */
    const double reach_hz = REACH * fmin(bandwidth_hz, frequency_hz);
    mode->isolation = (Resonance){clamp(mode->isolation.frequency_hz, frequency_hz - reach_hz,
                                        fmin(frequency_hz + reach_hz, range->highest_hz)),
                                  bandwidth_hz};
}

/* The loudest third octave within an octave of a frequency. */
static double nearby_level_db(const Spectrum *spectrum, double frequency_hz)
{
    double power = 0;
    for (int third = -3; third <= 3; third++) {
        power = fmax(power, spectrum_third_octave(spectrum, frequency_hz * exp2(third / 3.0)));
    }
    return power_to_db(power);
}

/* Lowers the limits around each mode that is too strong. False if none could be lowered. */
static bool tighten(BodyModes *modes, const Signal *residual, double body_peak_db)
{
    const double rate_hz = residual->rate_hz;
    Spectrum spectrum = spectrum_of(residual, 0);
    bool guilty[MAX_MODES] = {0};
    for (size_t i = 0; i < modes->count; i++) {
        const double frequency_hz = modes->at[i].pole.frequency_hz;
        const double strength_db = series_strength_db(modes, i, rate_hz);
        const double dragged_db = strength_db + nearby_level_db(&spectrum, frequency_hz);
        if (strength_db <= STRONGEST_DB && dragged_db <= body_peak_db + DRAGGED_EXCESS_DB) {
            continue;
        }
        for (size_t j = 0; j < modes->count; j++) {
            const BodyMode *other = &modes->at[j];
            guilty[j] |=
                fabs(other->pole.frequency_hz - frequency_hz) < other->isolation.bandwidth_hz;
        }
    }
    spectrum_free(&spectrum);
    bool tightened = false;
    for (size_t i = 0; i < modes->count; i++) {
        BodyMode *mode = &modes->at[i];
        if (guilty[i] && mode->isolation.bandwidth_hz > narrowest_hz(mode)) {
            mode->widest_isolation_hz = 0.85 * mode->isolation.bandwidth_hz;
            tightened = true;
        }
    }
    return tightened;
}

void isolation_moderate(BodyModes *modes, const Signal *band, const PoleRange *range,
                        double body_peak_db)
{
    const Signal head = {band->samples,
                         min_size(band->length, (size_t)(RESIDUAL_HEAD_S * band->rate_hz) + 1),
                         band->rate_hz};
    for (bool tightened = true; tightened;) {
        for (size_t i = 0; i < modes->count; i++) {
            isolation_limit(&modes->at[i], range);
        }
        Signal residual = series_residual(&head, modes);
        tightened = tighten(modes, &residual, body_peak_db);
        signal_free(&residual);
    }
}

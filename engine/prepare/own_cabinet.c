#include "engine/prepare/own_cabinet.h"

#include "engine/base/units.h"
#include "engine/dsp/amplifier/cabinet_filter.h"
#include "engine/dsp/body/mode.h"
#include "engine/fitting/signals/onset.h"
#include "engine/prepare/tables.h"

/* What comes before the first sample of this share of the peak is the microphone's distance, and
 * would only be latency. A little of it is kept for the rise. */
#define START_SHARE 0.01
#define RISE_S 0.00005
#define FADE_S 0.05

/* A response that passes next to nothing of a guitar's band is not raised beyond this (+20 dB)
 * elsewhere. */
#define MOST_RMS_GAIN 10.0

Signal own_cabinet_trim(const Signal *response)
{
    const double least = START_SHARE * fabs(response->samples[peak_index(response)]);
    size_t start = 0;
    while (fabs(response->samples[start]) < least) {
        start++;
    }
    start -= min_size(start, (size_t)(RISE_S * response->rate_hz));
    const size_t longest = (size_t)(LONGEST_CABINET_S * response->rate_hz);
    Signal trimmed = signal_slice(response, start, min_size(response->length - start, longest));
    if (response->length - start > longest) {
        signal_fade_out(&trimmed, (size_t)(FADE_S * response->rate_hz));
    }
    return trimmed;
}

static double complex response_of_taps(const void *signal, double frequency_hz, double rate_hz)
{
    const Signal *taps = signal;
    const double complex delay = unit_delay(frequency_hz, rate_hz);
    double complex sum = 0;
    for (size_t tap = taps->length; tap-- > 0;) {
        sum = sum * delay + taps->samples[tap];
    }
    return sum;
}

Signal own_cabinet_at(const Signal *response, double rate_hz)
{
    if (!(signal_energy(response) > 0)) {
        return (Signal){0};
    }
    Signal trimmed = own_cabinet_trim(response);
    Signal resampled = table_resample(&trimmed, rate_hz);
    Signal played = own_cabinet_trim(&resampled);
    const double gain = fmin(cabinet_level_gain(response_of_taps, &played, rate_hz),
                             MOST_RMS_GAIN / sqrt(signal_energy(&played)));
    for (size_t tap = 0; tap < played.length; tap++) {
        played.samples[tap] *= isfinite(gain) ? gain : 0;
    }
    signal_free(&trimmed);
    signal_free(&resampled);
    return played;
}

Partitions *own_cabinet_prepare(const Signal *response, double rate_hz)
{
    Signal played = own_cabinet_at(response, rate_hz);
    Partitions *partitions = played.length > 0 ? partitions_create(&played) : NULL;
    signal_free(&played);
    return partitions;
}

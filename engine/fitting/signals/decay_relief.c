#include "engine/fitting/signals/decay_relief.h"

#include <stdbool.h>
#include <stdlib.h>

#include "engine/base/memory.h"
#include "engine/base/units.h"
#include "engine/fitting/signals/spectrum.h"

enum {
    HOPS_A_FRAME = 8,
    MAX_FRAMES = 400, /* A longer response gets longer hops. */
};

DecayRelief decay_relief_of(const Signal *response, double frame_s, double lead_s)
{
    const size_t frame = (size_t)(frame_s * response->rate_hz) + 2;
    const size_t lead = (size_t)(lead_s * response->rate_hz);
    Signal padded = signal_silent(max_size(lead + response->length, frame), response->rate_hz);
    for (size_t n = 0; n < response->length; n++) {
        padded.samples[lead + n] = response->samples[n];
    }
    const size_t hop = max_size(frame / HOPS_A_FRAME, padded.length / MAX_FRAMES) + 1;
    DecayRelief relief = {.frames = (padded.length - frame) / hop + 1,
                          .hop_s = (double)hop / response->rate_hz};
    for (size_t index = relief.frames; index-- > 0;) {
        Spectrum spectrum = spectrum_of_frame(&padded, index * hop, frame);
        const bool last = !relief.energy;
        if (last) {
            relief.bins = spectrum.bins;
            relief.bin_hz = spectrum.bin_hz;
            relief.energy = ALLOCATE(double, relief.frames *relief.bins);
        }
        double *row = relief.energy + index * relief.bins;
        for (size_t k = 0; k < relief.bins; k++) {
            row[k] = spectrum.power[k] + (last ? 0 : row[relief.bins + k]);
        }
        spectrum_free(&spectrum);
    }
    signal_free(&padded);
    return relief;
}

void decay_relief_free(DecayRelief *relief)
{
    free(relief->energy);
    *relief = (DecayRelief){0};
}

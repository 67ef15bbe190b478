#include "engine/fitting/signals/resample.h"

#include <soxr.h>
#include <stdlib.h>

Signal sound_resample(const Signal *sound, double rate_hz)
{
    if (sound->rate_hz == rate_hz || sound->length == 0) {
        return signal_copy(sound);
    }
    const Signal result =
        signal_silent((size_t)((double)sound->length * rate_hz / sound->rate_hz), rate_hz);
    const soxr_io_spec_t format = soxr_io_spec(SOXR_FLOAT64_I, SOXR_FLOAT64_I);
    if (soxr_oneshot(sound->rate_hz, rate_hz, 1, sound->samples, sound->length, NULL,
                     result.samples, result.length, NULL, &format, NULL, NULL)) {
        abort(); /* With valid rates it can only be out of memory; see base/memory.h. */
    }
    return result;
}

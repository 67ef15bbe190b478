#include "app/formats/sources/cabinet_file.h"

#include <math.h>

#include "app/formats/audio/audio_file.h"
#include "engine/fitting/signals/channel_mix.h"
#include "engine/fitting/signals/onset.h"
#include "engine/prepare/own_cabinet.h"

#define LONGEST_FILE_S 30.0
#define LOWEST_RATE_HZ 4000.0
#define HIGHEST_RATE_HZ 768000.0

/* Shares of the energy that lie beyond the part that is kept: one that could be heard (-40 dB),
 * and one that no speaker's response has. */
#define AUDIBLE_SHARE 1e-4
#define IMPLAUSIBLE_SHARE 0.2

static bool take_response(const AudioFile *file, Signal *response, bool *is_cut, Error *error)
{
    const Signal *first = &file->channels[0];
    const double length_s = (double)first->length / first->rate_hz;
    if (first->rate_hz < LOWEST_RATE_HZ || first->rate_hz > HIGHEST_RATE_HZ) {
        return error_set(error, "a cabinet's rate must be from %.0f to %.0f Hz, and this is %.0f",
                         LOWEST_RATE_HZ, HIGHEST_RATE_HZ, first->rate_hz);
    }
    if (length_s > LONGEST_FILE_S) {
        return error_set(error, "it lasts %.0f s, and a cabinet's impulse response %.0f s at most",
                         length_s, LONGEST_FILE_S);
    }
    Signal mono = channels_to_mono(file->channels, file->channel_count);
    const double energy = signal_energy(&mono);
    const double peak = fabs(mono.samples[peak_index(&mono)]);
    *response = own_cabinet_trim(&mono);
    signal_free(&mono);
    const double lost = 1 - signal_energy(response) / energy;
    if (!(lost < IMPLAUSIBLE_SHARE)) {
        signal_free(response);
        return energy > 0 ? error_set(error,
                                      "it is no cabinet's impulse response: much of its sound "
                                      "comes after the first %g s",
                                      LONGEST_CABINET_S)
                          : error_set(error, "it is silent");
    }
    /* As a preset stores it, so that the sound is the same once that is opened again. */
    for (size_t tap = 0; tap < response->length; tap++) {
        response->samples[tap] = (double)(float)(response->samples[tap] / peak);
    }
    *is_cut =
        lost > AUDIBLE_SHARE && response->length == (size_t)(LONGEST_CABINET_S * first->rate_hz);
    return true;
}

bool cabinet_file_read(const char *path, Signal *response, bool *is_cut, Error *error)
{
    AudioFile file;
    if (!audio_file_read(path, &file, error)) {
        return false;
    }
    const bool is_taken = take_response(&file, response, is_cut, error);
    audio_file_free(&file);
    return is_taken || error_prefix(error, "%s", path);
}

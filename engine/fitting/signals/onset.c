#include "engine/fitting/signals/onset.h"

#include "engine/base/units.h"

static const double ATTACK_SHARE = 0.1;    /* Of the peak: certainly the sound. */
static const double QUIET_SHARE = 0.003;   /* Of the peak: certainly not. */
static const double LONGEST_RISE_S = 0.01; /* From the one to the other. */
static const double QUIET_RUN_S = 0.0007;  /* Longer than a zero crossing lingers. */
static const double DECAY_BLOCK_S = 0.02;
static const double CLEAR_OF_NOISE = 10;
static const double BASS_HZ = 400;
static const double INAUDIBLE_POWER = 1e-10; /* Against the loudest block. */

double mean_power(const Signal *sound, size_t start, size_t length)
{
    const size_t end = min_size(start + length, sound->length);
    double sum = 0;
    for (size_t n = start; n < end; n++) {
        sum += sound->samples[n] * sound->samples[n];
    }
    return end > start ? sum / (double)(end - start) : 0;
}

double variance_of(const Signal *sound, size_t start, size_t length)
{
    double sum = 0;
    for (size_t n = start; n < start + length; n++) {
        sum += sound->samples[n];
    }
    return fmax(mean_power(sound, start, length) - pow(sum / (double)length, 2), 0);
}

size_t peak_index(const Signal *sound)
{
    size_t peak = 0;
    for (size_t n = 1; n < sound->length; n++) {
        if (fabs(sound->samples[n]) > fabs(sound->samples[peak])) {
            peak = n;
        }
    }
    return peak;
}

size_t onset_find(const Signal *sound)
{
    if (sound->length == 0) {
        return 0;
    }
    const double *samples = sound->samples;
    const double peak = fabs(samples[peak_index(sound)]);
    const size_t rise = (size_t)(LONGEST_RISE_S * sound->rate_hz);

    /* A click well before the peak is not its attack, so walk back until there is a long gap. */
    size_t attack = peak_index(sound);
    for (size_t n = attack; n-- > 0 && attack - n < 5 * rise;) {
        attack = fabs(samples[n]) >= ATTACK_SHARE * peak ? n : attack;
    }
    const size_t earliest = attack - min_size(attack, rise);
    const size_t before = min_size(earliest, 2 * rise);
    /* With little or nothing before the rise, the very first samples must stand for the noise. */
    const double noise = sqrt(before >= rise / 4 ? mean_power(sound, earliest - before, before)
                                                 : mean_power(sound, 0, attack / 3));
    const double quiet = clamp(4 * noise, QUIET_SHARE * peak, ATTACK_SHARE * peak);

    size_t onset = attack;
    const size_t run = (size_t)(QUIET_RUN_S * sound->rate_hz) + 1;
    for (size_t n = attack; n-- > earliest && onset - n <= run;) {
        onset = fabs(samples[n]) > quiet ? n : onset;
    }
    return onset - min_size(onset, 1);
}

/* The quietest part counts, so that a cough does not. */
double steady_noise_power(const Signal *sound)
{
    const size_t sixth = sound->length / 6;
    if ((double)sixth <= DECAY_BLOCK_S * sound->rate_hz) {
        return 0;
    }
    const double earlier = mean_power(sound, 3 * sixth, sixth);
    const double later =
        fmin(mean_power(sound, 4 * sixth, sixth), mean_power(sound, 5 * sixth, sixth));
    return earlier < 2 * later ? fmin(earlier, later) : 0;
}

static size_t broadband_end(const Signal *sound)
{
    const size_t block = (size_t)(DECAY_BLOCK_S * sound->rate_hz) + 1;
    const size_t peak = peak_index(sound);
    const double floor =
        fmax(2 * steady_noise_power(sound), INAUDIBLE_POWER * mean_power(sound, peak, block));
    if (mean_power(sound, peak, block) < CLEAR_OF_NOISE * floor) {
        return 0;
    }
    size_t end = peak + 1;
    /* Several blocks at once, so that the trough of a beat does not pass for the end. */
    while (end < sound->length && mean_power(sound, end, 5 * block) > floor) {
        end += block;
    }
    /* A narrow mode stands above the noise in its own band for a while longer. */
    return min_size(end + (end - peak) / 2, sound->length);
}

size_t decay_end(const Signal *sound)
{
    /* Hiss would hide the end of the bass, and rumble that of the treble. */
    Signal bass = signal_copy(sound), treble = signal_copy(sound);
    const double share = -expm1(-TWO_PI * BASS_HZ / sound->rate_hz);
    double low = 0;
    for (size_t n = 0; n < sound->length; n++) {
        low += share * (sound->samples[n] + 1e-100 - low);
        bass.samples[n] = low;
        treble.samples[n] -= low;
    }
    size_t end = max_size(broadband_end(&bass), broadband_end(&treble));
    end = end > 0 ? end : sound->length;
    while (end > 1 && sound->samples[end - 1] == 0) {
        end--;
    }
    signal_free(&bass);
    signal_free(&treble);
    return end;
}

double energy_time_s(const Signal *sound, double rest_db)
{
    return energy_time_over_noise_s(sound, rest_db, 0);
}

double energy_time_over_noise_s(const Signal *sound, double rest_db, double noise_power)
{
    const double whole = signal_energy(sound) - noise_power * (double)sound->length;
    double missing = whole * (1 - db_to_gain(2 * rest_db));
    size_t length = 0;
    for (; length < sound->length && missing > 0; length++) {
        missing -= sound->samples[length] * sound->samples[length] - noise_power;
    }
    return (double)length / sound->rate_hz;
}

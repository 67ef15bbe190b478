#include "engine/prepare/knock.h"

#include <stdlib.h>

#include "engine/base/memory.h"
#include "engine/base/random.h"
#include "engine/base/units.h"
#include "engine/numeric/complex_math.h"

#define LOWEST_HZ 50.0
#define HIGHEST_HZ 15000.0
#define CORNER_HZ 150.0 /* The bands are evenly spaced in the logarithm of f plus this. */
#define LENGTH_S 0.64
#define DYING_DB 24.0
#define FADED_DB 10.0    /* A thump ends this far under the floor... */
#define FADING_SHARE 0.4 /* ...and fades over this much of its length. */
#define RISE_PERIODS 0.5 /* A band that began at once would spill into the others. */

enum {
    BLOCKS = 320, /* Gains are worked out at their edges, and ramped between. */
    VARIANT_BLOCKS = 37,
    CORRECTIONS = 3
};

struct KnockNoise {
    double rate_hz;
    size_t length;
    size_t stride;
    float *bands; /* One after another, each with its first block again at its end. */
    double block_power[KNOCK_BANDS][BLOCKS];
};

double knock_band_hz(double band)
{
    const double span = (HIGHEST_HZ + CORNER_HZ) / (LOWEST_HZ + CORNER_HZ);
    return (LOWEST_HZ + CORNER_HZ) * pow(span, band / (KNOCK_BANDS - 1)) - CORNER_HZ;
}

double knock_time_s(size_t time)
{
    static const double STARTS_S[KNOCK_TIMES + 1] = {0,    0.01, 0.024, 0.048,   0.086,
                                                     0.15, 0.25, 0.41,  LENGTH_S};
    return STARTS_S[time];
}

void knock_band_of(const double complex *spectrum, size_t band, double rate_hz, Fft *fft)
{
    const double centre_hz = knock_band_hz((double)band);
    const double below_hz = centre_hz - knock_band_hz((double)band - 1);
    const double above_hz = knock_band_hz((double)band + 1) - centre_hz;
    for (size_t bin = 0; bin < fft->bins; bin++) {
        const double offset_hz = (double)bin * rate_hz / (double)fft->size - centre_hz;
        const double near = offset_hz < 0 ? 1 + offset_hz / below_hz : 1 - offset_hz / above_hz;
        fft->spectrum[bin] = near > 0 ? spectrum[bin] * smooth_step(near) : 0;
    }
    fft_inverse(fft);
}

static size_t block_start(const KnockNoise *noise, size_t block)
{
    return block * noise->length / BLOCKS;
}

static size_t first_block(size_t time)
{
    return (size_t)lround(knock_time_s(time) / LENGTH_S * BLOCKS);
}

KnockNoise *knock_noise_create(double rate_hz)
{
    KnockNoise *noise = ALLOCATE(KnockNoise, 1);
    noise->rate_hz = rate_hz;
    noise->length = (size_t)lround(LENGTH_S * rate_hz);
    noise->stride = noise->length + noise->length / BLOCKS + 1;
    noise->bands = ALLOCATE(float, KNOCK_BANDS * noise->stride);
    Fft fft = fft_create(noise->length);
    double complex *white = ALLOCATE(double complex, fft.bins);
    Random random = {0};
    for (size_t bin = 1; bin + 1 < fft.bins; bin++) {
        white[bin] = cexp(J * TWO_PI * random_unit(&random));
    }
    for (size_t band = 0; band < KNOCK_BANDS && knock_band_hz((double)band) < rate_hz / 2; band++) {
        knock_band_of(white, band, rate_hz, &fft);
        for (size_t i = 0; i < noise->stride; i++) {
            noise->bands[band * noise->stride + i] =
                (float)fft.samples[i < fft.size ? i : i - fft.size];
        }
        for (size_t block = 0; block < BLOCKS; block++) {
            const size_t from = block_start(noise, block);
            const size_t to = block_start(noise, block + 1);
            double sum = 0;
            for (size_t i = from; i < to; i++) {
                sum += fft.samples[i] * fft.samples[i];
            }
            noise->block_power[band][block] = sum / (double)(to - from);
        }
    }
    free(white);
    fft_destroy(&fft);
    return noise;
}

void knock_noise_destroy(KnockNoise *noise)
{
    free(noise->bands);
    free(noise);
}

/* Straight in dB from the middle of one span to the next, and to nothing at the end of the last. */
static void interpolate(const double *span_gains, size_t span_count, double gains[BLOCKS + 1])
{
    size_t block = 0;
    double gain = span_gains[0];
    for (size_t time = 0; time < span_count; time++) {
        const size_t middle = (first_block(time) + first_block(time + 1)) / 2;
        const double step = pow(span_gains[time] / gain, 1 / (double)(middle - block));
        for (; block < middle; block++) {
            gains[block] = gain;
            gain *= step;
        }
    }
    const size_t end = first_block(span_count);
    for (size_t i = block; i <= end; i++) {
        gains[i] = gain * (double)(end - i) / (double)(end - block);
    }
}

/* A narrow band of noise wavers, so each span is held to the power that was asked for. */
static void fit_gains(const double *level_db, size_t span_count, const double *block_power,
                      size_t shift, double gains[BLOCKS + 1])
{
    double span_gains[KNOCK_TIMES];
    for (size_t time = 0; time < KNOCK_TIMES; time++) {
        span_gains[time] = 1;
    }
    interpolate(span_gains, span_count, gains);
    for (int pass = 0; pass < CORRECTIONS; pass++) {
        for (size_t time = 0; time < span_count; time++) {
            double sum = 0;
            for (size_t block = first_block(time); block < first_block(time + 1); block++) {
                sum += block_power[(block + shift) % BLOCKS] * gains[block] * gains[block];
            }
            const double power = sum / (double)(first_block(time + 1) - first_block(time));
            span_gains[time] *= db_to_gain(level_db[time]) / sqrt(power);
        }
        interpolate(span_gains, span_count, gains);
    }
}

/* Without it a band that still rings in its last span would stay level, and then stop dead. */
static void die_away(size_t span_count, double gains[BLOCKS + 1])
{
    const size_t end = first_block(span_count);
    const size_t start = end / 2;
    for (size_t block = start; block <= end; block++) {
        gains[block] *=
            db_to_gain(-DYING_DB * pow((double)(block - start) / (double)(end - start), 2));
    }
}

static size_t audible_spans(const double *level_db, double floor_db)
{
    size_t count = KNOCK_TIMES;
    while (count > 0 && level_db[count - 1] <= floor_db) {
        count--;
    }
    return count;
}

static void add_band(const KnockNoise *noise, size_t band, size_t shift, const double *gains,
                     size_t block_count, double *restrict sum)
{
    const double rise = RISE_PERIODS * noise->rate_hz / knock_band_hz((double)band);
    for (size_t block = 0; block < block_count; block++) {
        const size_t from = block_start(noise, block);
        const float *samples = noise->bands + band * noise->stride +
                               (from + block_start(noise, shift)) % noise->length;
        const int length = (int)(block_start(noise, block + 1) - from);
        const double slope = (gains[block + 1] - gains[block]) / length;
        for (int i = 0; i < length; i++) {
            sum[from + (size_t)i] += (double)samples[i] * (gains[block] + slope * i);
        }
        for (int i = 0; i < length && (double)from + i < rise; i++) {
            const double not_yet = 0.5 + 0.5 * cos(M_PI * ((double)from + i) / rise);
            sum[from + (size_t)i] -= not_yet * (double)samples[i] * (gains[block] + slope * i);
        }
    }
}

Signal knock_synthesize(const Knock *knock, const KnockNoise *noise, size_t variant,
                        double floor_db)
{
    const size_t shift = variant * VARIANT_BLOCKS % BLOCKS;
    size_t longest = 1;
    for (size_t band = 0; band < KNOCK_BANDS; band++) {
        longest = max_size(longest, audible_spans(knock->level_db[band], floor_db));
    }
    const Signal sound = signal_silent(block_start(noise, first_block(longest)), noise->rate_hz);
    for (size_t band = 0; band < KNOCK_BANDS; band++) {
        const size_t span_count = audible_spans(knock->level_db[band], floor_db);
        if (span_count == 0 || noise->block_power[band][0] == 0) {
            continue;
        }
        double level_db[KNOCK_TIMES];
        for (size_t time = 0; time < KNOCK_TIMES; time++) {
            level_db[time] = fmax(knock->level_db[band][time], floor_db);
        }
        double gains[BLOCKS + 1] = {0};
        fit_gains(level_db, span_count, noise->block_power[band], shift, gains);
        die_away(span_count, gains);
        add_band(noise, band, shift, gains, first_block(span_count), sound.samples);
    }
    return sound;
}

void knock_add_thumps(Signal *sound, const Sinusoid *thumps, size_t count, double floor_db)
{
    for (const Sinusoid *thump = thumps; thump < thumps + count; thump++) {
        const double audible_s = (thump->level_db - floor_db + FADED_DB) / thump->loss_db_per_s;
        const size_t length = (size_t)(clamp(audible_s, 0, LENGTH_S) * sound->rate_hz);
        if (length > sound->length) {
            const Signal longer = signal_slice(sound, 0, length);
            signal_free(sound);
            *sound = longer;
        }
        const double rise = RISE_PERIODS * sound->rate_hz / thump->frequency_hz;
        double complex value = sinusoid_at(*thump, 0);
        const double complex step = sinusoid_at(*thump, 1 / sound->rate_hz) / value;
        const double fade = FADING_SHARE * (double)length;
        for (size_t n = 0; n < length; n++) {
            const double edge = fmin((double)n * (1 / rise), (double)(length - n) * (1 / fade));
            sound->samples[n] += creal(value) * smooth_step(edge);
            value *= step;
        }
    }
}

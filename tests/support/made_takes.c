#include "tests/support/made_takes.h"

#include "engine/base/random.h"
#include "engine/base/units.h"
#include "engine/numeric/fft.h"
#include "tests/support/bodies.h"
#include "tests/support/made_note.h"

static double between(Random *random, double low, double high)
{
    return lerp(low, high, random_unit(random));
}

Signal made_string(int key)
{
    Signal note = made_note(
        (MadeNote){key, 4e-5, 5 * exp2((40 - key) / 24.0), 0.19, .tilt_db = -9, .length_s = 1.6});
    signal_fade_out(&note, note.length / 10);
    return note;
}

Signal made_talk(double length_s, unsigned seed)
{
    Random random = {seed};
    const Signal talk = signal_silent((size_t)(length_s * TAKE_RATE_HZ), TAKE_RATE_HZ);
    const double voice_hz = between(&random, 100, 220);
    for (size_t start = 0; start < talk.length;) {
        const size_t length = (size_t)(between(&random, 0.15, 0.4) * TAKE_RATE_HZ);
        const double formants_hz[] = {between(&random, 300, 800), between(&random, 900, 2300)};
        const double first_hz = voice_hz * between(&random, 0.9, 1.2);
        const double semitones = between(&random, 1, 3) * (random_next(&random) % 3 ? -1 : 1);
        for (int number = 1; number * first_hz < 3500; number++) {
            const double hz = number * first_hz;
            const double gain = 0.05 / number + 0.1 / hypot(1, (hz - formants_hz[0]) / 80) +
                                0.03 / hypot(1, (hz - formants_hz[1]) / 100);
            double phase = number;
            for (size_t i = 0; i < length && start + i < talk.length; i++) {
                const double position = (double)i / (double)length;
                phase += TWO_PI * hz * (1 + 0.059 * semitones * position) / TAKE_RATE_HZ;
                talk.samples[start + i] +=
                    gain * sin(phase) * smooth_step(6 * position) * smooth_step(3 - 3 * position);
            }
        }
        start += length + TAKE_RATE_HZ / 25;
    }
    return talk;
}

static void add_squeak(Signal *take, double start_s, Random *random)
{
    const size_t length = TAKE_RATE_HZ / 8;
    const double first_hz = between(random, 800, 1600);
    double phase = 0;
    for (size_t i = 0; i < length; i++) {
        const double position = (double)i / (double)length;
        phase += TWO_PI * first_hz * (1 + position) / TAKE_RATE_HZ;
        take->samples[(size_t)(start_s * TAKE_RATE_HZ) + i] +=
            0.04 * sin(M_PI * position) * (sin(phase) + between(random, -0.5, 0.5));
    }
}

static Signal in_a_room(const Signal *sound, Random *random)
{
    Signal room = signal_silent(TAKE_RATE_HZ / 2, TAKE_RATE_HZ);
    for (size_t i = TAKE_RATE_HZ / 200; i < room.length; i++) {
        room.samples[i] =
            0.02 * between(random, -1, 1) * db_to_gain(-60 * (double)i / (double)room.length);
    }
    room.samples[0] = 1;
    const Signal heard = fft_convolve(sound, &room);
    signal_free(&room);
    return heard;
}

static void control_gain(Signal *take)
{
    double level = 0.1;
    for (size_t i = 0; i < take->length; i++) {
        const double size = fabs(take->samples[i]);
        level += (size - level) / (TAKE_RATE_HZ * (size > level ? 0.005 : 0.4));
        take->samples[i] *= fmin(0.15 / level, 8);
    }
}

Signal made_scale(NoteSource *source, int lowest_key)
{
    Random random = {1};
    Signal dry = signal_silent((size_t)40 * TAKE_RATE_HZ, TAKE_RATE_HZ);
    double time_s = 0.5;
    for (int step = 0; step < 25; step++) {
        Signal note = source(lowest_key + step);
        for (int repeat = 0; repeat < (step % 8 == 2 ? 2 : 1); repeat++) {
            add_signal(&dry, &note, time_s, between(&random, 0.5, 1));
            time_s += between(&random, 0.7, 1);
        }
        signal_free(&note);
        if (step % 3 == 1) {
            add_squeak(&dry, time_s - 0.2, &random);
        }
        if (step % 9 == 5) {
            Signal talk = made_talk(1, (unsigned)step);
            add_signal(&dry, &talk, time_s + 0.2, 0.6);
            signal_free(&talk);
            time_s += 1.7;
        }
    }
    dry.length = (size_t)((time_s + 1) * TAKE_RATE_HZ);
    Signal take = in_a_room(&dry, &random);
    signal_free(&dry);
    add_noise(&take, -60, 1);
    control_gain(&take);
    return take;
}

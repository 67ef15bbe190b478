/* The guided calibration, on what trackers send: ghosts, uneven plucks and bends that miss. */
#include <string.h>

#include "engine/base/random.h"
#include "engine/control/calibration.h"
#include "engine/midi/messages.h"
#include "engine/synth/neck.h"
#include "tests/support/testing.h"

static Monitor monitor;
static Calibration calibration;

static void hear(int status, int first, int second)
{
    monitor_hear(&monitor, (const uint8_t[]){status, first, second});
    calibration_follow(&calibration, &monitor);
}

static void pluck(int channel, int key, int velocity, double bend)
{
    const int wheel = (int)fmin(2 * MIDI_WIDE_CENTER - 1, round((1 + bend) * MIDI_WIDE_CENTER));
    hear(MIDI_NOTE_ON | (channel - 1), key, velocity);
    hear(MIDI_BEND | (channel - 1), wheel % MIDI_VALUES, wheel / MIDI_VALUES);
    hear(MIDI_NOTE_OFF | (channel - 1), key, 0);
    hear(MIDI_BEND | (channel - 1), 0, MIDI_CENTER);
}

TEST(it_finds_channels_order_range_and_sensitivities_of_any_guitar)
{
    static const double ranges[] = {2, 12, 24, 48};
    for (uint64_t seed = 0; seed < 200; seed++) {
        Random random = {seed};
        const int count = MIN_STRINGS + (int)(random_next(&random) % 5);
        const int base = 1 + (int)(random_next(&random) % (17 - count));
        const bool is_low_first = random_next(&random) % 2;
        const double range = ranges[seed % COUNT_OF(ranges)];
        double strengths[MAX_STRINGS];
        calibration = calibration_start(&monitor, count);
        for (int turn = 0; turn < count; turn++) {
            const int string = (turn + (int)seed) % count;
            const int channel = base + (is_low_first ? count - 1 - string : string);
            strengths[string] = 50 + 60 * random_unit(&random);
            for (int again = 0; again < 4; again++) {
                pluck(channel, guitar_notes[string],
                      (int)(strengths[string] + (again % 2 ? 6 : -5)), 0.15 / range);
                pluck(channel % MIDI_CHANNELS + 1, 30, 9, 0);
            }
        }
        pluck(base + 1, 70, 90, 2 * (1 + 0.1 * random_signed(&random)) / range);

        Profile profile = profile_plain(PROFILE_KEYBOARD);
        assert_true(calibration_apply(&calibration, &profile, &(Error){""}));
        assert_true(profile.mode == PROFILE_GUITAR && profile.is_low_string_first == is_low_first);
        assert_int_equal(profile.base_channel, base);
        assert_near(profile.bend_range, range, 0);
        assert_memory_equal(profile.open_notes, guitar_notes, count * sizeof(int));
        for (int string = 1; string < count; string++) {
            assert_near(strengths[string] * profile.string_sensitivities[string],
                        strengths[0] * profile.string_sensitivities[0], 3);
        }
    }
}

static void assert_advises(const char *words)
{
    Profile profile = profile_plain(PROFILE_KEYBOARD);
    Error advice;
    assert_false(calibration_apply(&calibration, &profile, &advice));
    assert_non_null(strstr(advice.message, words));
}

TEST(it_names_what_keeps_it_from_a_result)
{
    static const struct {
        int channels[7];
        const char *advice;
    } cases[] = {
        {{1, 2, 3, 4, 5}, "5 of 6"},
        {{1, 1, 1, 1, 1, 1}, "mono mode"},
        {{2, 3, 4, 5, 6, 7, 8}, "mpe"},
        {{1, 2, 4, 3, 5, 6}, "in a row"},
    };
    for (size_t index = 0; index < COUNT_OF(cases); index++) {
        calibration = calibration_start(&monitor, GUITAR_STRINGS);
        for (size_t string = 0; string < 7 && cases[index].channels[string]; string++) {
            pluck(cases[index].channels[string], guitar_notes[string], 90, 0);
        }
        assert_advises(cases[index].advice);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(it_finds_channels_order_range_and_sensitivities_of_any_guitar),
        cmocka_unit_test(it_names_what_keeps_it_from_a_result),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

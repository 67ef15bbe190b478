/* The strings that nobody plays, and a flat bridge. Neither may add energy. */
#include "engine/base/random.h"
#include "tests/support/playing.h"

#define STOP_S 0.3

/* E4 on the G string, stopped after a moment. */
static Rig short_note(const char *settings)
{
    Rig rig = rig_in_mode(PROFILE_GUITAR, settings);
    rig_on(&rig, 0, 3, 64, 96);
    rig_off(&rig, STOP_S, 3, 64);
    return rig;
}

static double left_db(Rig *rig)
{
    const Signal *sound = rig_play(rig, 0.9);
    const double level_db = measure_rms_db(sound, 0.6, 0.3) - measure_rms_db(sound, 0, STOP_S);
    rig_destroy(rig);
    return level_db;
}

TEST(idle_strings_ring_on_until_a_palm_or_a_panic_stops_them)
{
    const char *settings = "string.release=0.05 sympathy.level=0.5";
    Rig rig = short_note(settings);
    assert_near(left_db(&rig), -35, 15);
    rig = short_note("string.release=0.05");
    assert_below(left_db(&rig), -100);

    rig = short_note(settings);
    rig_param(&rig, 0.45, PARAM_PLAY_PALM_MUTE, 1);
    assert_below(left_db(&rig), -100);
    rig = short_note(settings);
    rig_event(&rig, 0.45, (Event){.type = EVENT_PANIC});
    rig_play(&rig, 0.5);
    assert_true(engine_is_silent(rig.engine));
    assert_below(left_db(&rig), -100);
}

TEST(idle_strings_end_by_themselves_and_then_cost_nothing)
{
    Rig rig = short_note("string.decay=1 string.release=0.05 sympathy.level=1");
    rig_play(&rig, 0.8);
    assert_false(engine_is_silent(rig.engine));
    rig_play(&rig, 4);
    assert_true(engine_is_silent(rig.engine));
    rig_destroy(&rig);
}

TEST(free_strings_answer_the_notes_of_their_scale)
{
    double levels_db[2];
    for (int sharp = 0; sharp < 2; sharp++) {
        Rig rig = rig_in_mode(PROFILE_KEYBOARD, "string.release=0.05 sympathy.level=0.5 "
                                                "sympathy.free_strings=11 sympathy.lowest_note=60");
        rig_note(&rig, 0, 65 + sharp, 96, STOP_S);
        levels_db[sharp] = left_db(&rig);
    }
    assert_above(levels_db[0], levels_db[1] + 10);
}

/* What comes out of the bridge never has more energy than the plucked strings gave it. */
TEST(no_setting_lets_idle_strings_or_a_buzz_add_energy)
{
    Random random = {8};
    for (int trial = 0; trial < 12; trial += test_stride()) {
        const double decay_s = trial % 2 ? 60 : 0.2 + 10 * random_unit(&random);
        const int free_strings = trial % 3 * MAX_FREE_STRINGS / 2;
        const int key = 28 + (int)(60 * random_unit(&random));
        double energies[2];
        for (int on = 0; on < 2; on++) {
            Rig rig =
                rig_create(patch_with("string.decay=%g string.treble_decay=60 output.gain=-20 "
                                      "sympathy.lowest_note=%d sympathy.free_strings=%d %s=%d",
                                      decay_s, key < 84 ? key : 84, free_strings,
                                      trial % 4 < 3 ? "sympathy.level" : "string.buzz", on),
                           48000);
            rig_note(&rig, 0, trial % 3 ? key : 40, 127, 0);
            energies[on] = signal_energy(rig_play(&rig, 2));
            rig_destroy(&rig);
        }
        assert_below(energies[1] / energies[0], 1.001);
        assert_true(energies[1] != energies[0]);
    }
}

static double treble_db(const char *settings, int velocity, double at_s)
{
    Rig rig = rig_in_mode(PROFILE_KEYBOARD, settings);
    rig_note(&rig, 0, 57, velocity, 0);
    const Signal *note = rig_play(&rig, 0.7);
    assert_near(cents_between(measure_partial(note, 220, 0.4, LISTEN_S).frequency_hz, 220), 0, 2);
    const double level_db = level_at(note, at_s, 57 + 12 * log2(24)) - level_at(note, at_s, 57);
    rig_destroy(&rig);
    return level_db;
}

TEST(a_flat_bridge_feeds_the_high_partials_of_a_hard_pluck_alone)
{
    assert_above(treble_db("string.buzz=0.6", 110, 0.4), treble_db("", 110, 0.4) + 15);
    /* Any later, a soft note's treble is down where compilers round differently. */
    assert_near(treble_db("string.buzz=0.6", 10, 0.2), treble_db("", 10, 0.2), 0.1);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(idle_strings_ring_on_until_a_palm_or_a_panic_stops_them),
        cmocka_unit_test(idle_strings_end_by_themselves_and_then_cost_nothing),
        cmocka_unit_test(free_strings_answer_the_notes_of_their_scale),
        cmocka_unit_test(no_setting_lets_idle_strings_or_a_buzz_add_energy),
        cmocka_unit_test(a_flat_bridge_feeds_the_high_partials_of_a_hard_pluck_alone),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

/* What a guitar does beyond one note, in the factory presets as they load. */
#include <stdio.h>
#include <string.h>

#include "app/formats/presets/preset_library.h"
#include "engine/fitting/notes/distance.h"
#include "tests/support/playing.h"

#define RATE_HZ 48000.0

static const char *const GUITARS[] = {"classical", "steel-string", "folk", "archtop", "spanish"};

/* One instrument on a MIDI guitar, which plays one note after another. */
typedef struct {
    Rig rig;
    Profile profile;
    double now_s;
} Player;

static void take_up(Player *player, const char *preset)
{
    Error error;
    Patch *patch = preset_load(preset, &error);
    assert_non_null(patch);
    *player = (Player){rig_create(patch, RATE_HZ), profile_plain(PROFILE_GUITAR), 0};
    rig_wait_for_tables(&player->rig);
    rig_event(&player->rig, 0, (Event){.type = EVENT_PROFILE, .profile = &player->profile});
}

static void set(Player *player, ParamId id, double value)
{
    rig_param(&player->rig, player->now_s, id, value);
}

typedef struct {
    int string, key, velocity;
    double held_s, length_s;
} Played;

/* Borrows from the rig, until the next note. */
static Signal play(Player *player, Played note)
{
    const double start_s = player->now_s + 0.03;
    rig_on(&player->rig, start_s, note.string, note.key, note.velocity);
    rig_off(&player->rig, start_s + note.held_s, note.string, note.key);
    rig_cc(&player->rig, start_s + note.length_s, 1, 120, 0);
    player->now_s = start_s + note.length_s + 0.03;
    const Signal *all = rig_play(&player->rig, player->now_s - 0.01);
    return (Signal){all->samples + (size_t)(start_s * RATE_HZ), (size_t)(note.length_s * RATE_HZ),
                    RATE_HZ};
}

static double distance_db(const Signal *first, const Signal *second)
{
    NotePicture pictures[2];
    return note_distance_db(first, second, &pictures[0], &pictures[1]);
}

static double above_fourth_db(Signal note, int key)
{
    const double border_hz = 4.5 * pitch_to_hz(key);
    return measure_band_db(&note, border_hz, 20000) + power_to_db(20000 - border_hz) -
           measure_band_db(&note, 20, border_hz) - power_to_db(border_hz - 20);
}

/* A player's repeats are about 1.9 dB apart. */
static void check_repeats(Player *player)
{
    const Played a3 = {3, 57, 96, 2.05, 2.05};
    double mean_db = 0;
    Signal heard = play(player, a3);
    for (int repeat = 0; repeat < 3; repeat++) {
        Signal last = signal_copy(&heard);
        heard = play(player, a3);
        mean_db += distance_db(&last, &heard) / 3;
        signal_free(&last);
    }
    assert_near(mean_db, 1.8, 0.8);
}

static double answer_db(Player *player, int key)
{
    const Signal note = play(player, (Played){3, key, 96, 0.3, 1.15});
    return measure_rms_db(&note, 0.85, 0.3) - measure_rms_db(&note, 0, 0.3);
}

TEST(no_two_plucks_are_alike_open_strings_answer_and_the_string_matters)
{
    for (size_t i = 0; i < COUNT_OF(GUITARS); i += (size_t)test_stride()) {
        Player player;
        print_message("%s\n", GUITARS[i]);
        take_up(&player, GUITARS[i]);
        check_repeats(&player);
        const double e4_db = answer_db(&player, 64);
        assert_near(e4_db, -35, 15);
        assert_below(answer_db(&player, 65), e4_db - 6);

        set(&player, PARAM_PLUCK_RANDOMNESS, 0);
        for (int key = 59; key <= 64; key += 5) {
            const int string = key == 64 ? 1 : 2;
            const double usual_db =
                above_fourth_db(play(&player, (Played){string, key, 96, 0.5, 0.5}), key);
            assert_below(
                above_fourth_db(play(&player, (Played){string + 2, key, 96, 0.5, 0.5}), key),
                usual_db - 3);
        }
        rig_destroy(&player.rig);
    }
}

/* Some act only on a soft note, one that is stopped, a neighbour, or together with another. */
static Signal play_for_controls(Player *player)
{
    rig_on(&player->rig, player->now_s + 0.03, 6, 40, 127);
    rig_on(&player->rig, player->now_s + 0.03, 5, 52, 60);
    rig_off(&player->rig, player->now_s + 0.33, 6, 40);
    return play(player, (Played){3, 64, 70, 0.35, 0.45});
}

TEST(every_control_of_the_string_and_the_pluck_is_heard_on_a_fitted_preset)
{
    Player player;
    take_up(&player, "steel-string");
    set(&player, PARAM_PLUCK_RANDOMNESS, 0);
    set(&player, PARAM_NOISE_RELEASE, 0);
    set(&player, PARAM_NOISE_FINGER, 0);
    play_for_controls(&player);
    const Signal first = play_for_controls(&player);
    Signal plain = signal_copy(&first);
    const Signal again = play_for_controls(&player);
    assert_below(measure_error_db(&again, &plain), -45);
    for (ParamId id = 0; id < PARAM_SINGLES; id += (size_t)test_stride()) {
        const char *key = param_info(id)->key;
        if (strncmp(key, "string.", 7) != 0 && strncmp(key, "pluck.", 6) != 0) {
            continue;
        }
        const double own = engine_values(player.rig.engine)->at[id];
        set(&player, id, param_from_position(id, param_to_position(id, own) < 0.5 ? 0.9 : 0.1));
        const Signal changed = play_for_controls(&player);
        check_between(measure_error_db(&changed, &plain), -40, INFINITY, key, __FILE__, __LINE__);
        set(&player, id, own);
    }
    signal_free(&plain);
    rig_destroy(&player.rig);
}

typedef struct {
    double treble_db; /* The share above the fourth partial. */
    double fall_db;   /* Within a quarter of a second. */
} Character;

static Character character_with(Player *player, int velocity, ParamId id, double value)
{
    /* The engine has yet to take back the last one's value. */
    rig_play(&player->rig, player->now_s += 0.01);
    const double own = engine_values(player->rig.engine)->at[id];
    set(player, id, value);
    const Signal note = play(player, (Played){5, 48, velocity, 0.4, 0.4});
    set(player, id, own);
    return (Character){above_fourth_db(note, 48),
                       measure_rms_db(&note, 0, 0.1) - measure_rms_db(&note, 0.25, 0.1)};
}

/* In recordings of a bass and a ukulele, hard notes and those at the bridge are the brighter, a
 * palm takes the treble first, and a dead note leaves only the body to ring. */
TEST(techniques_differ_as_in_recordings)
{
    Player player;
    take_up(&player, "steel-string");
    set(&player, PARAM_PLUCK_RANDOMNESS, 0);
    const Character plain = character_with(&player, 96, PARAM_PLAY_DEAD, 0);
    assert_below(character_with(&player, 40, PARAM_PLAY_DEAD, 0).treble_db, plain.treble_db - 3);
    assert_above(character_with(&player, 96, PARAM_PLUCK_POSITION, 0.05).treble_db,
                 character_with(&player, 96, PARAM_PLUCK_POSITION, 0.25).treble_db + 3);
    const Character muted = character_with(&player, 96, PARAM_PLAY_PALM_MUTE, 0.7);
    assert_below(muted.treble_db, plain.treble_db - 3);
    assert_above(muted.fall_db, plain.fall_db + 10);
    assert_above(character_with(&player, 96, PARAM_PLAY_DEAD, 1).fall_db, plain.fall_db + 20);
    rig_destroy(&player.rig);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(no_two_plucks_are_alike_open_strings_answer_and_the_string_matters),
        cmocka_unit_test(every_control_of_the_string_and_the_pluck_is_heard_on_a_fitted_preset),
        cmocka_unit_test(techniques_differ_as_in_recordings),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

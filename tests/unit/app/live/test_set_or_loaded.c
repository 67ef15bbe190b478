/* A value that an event sets sounds, once it has settled, as if the preset had been loaded with it.
 */
#include "app/formats/presets/preset_library.h"
#include "tests/support/measure.h"
#include "tests/support/rig.h"
#include "tests/support/testing.h"

#define RATE_HZ 16000.0 /* Each case prepares an instrument twice. */
#define SETTLED_S 0.5

/* Destroys `patch`. */
static Signal phrase_of(Patch *patch, ParamId id, double value, bool is_loaded)
{
    patch->values.at[id] = is_loaded ? value : patch->values.at[id];
    Rig rig = rig_create(patch, RATE_HZ);
    rig_wait_for_tables(&rig);
    if (!is_loaded) {
        rig_param(&rig, 0, id, value);
    }
    rig_note(&rig, SETTLED_S, 62, 110, 0.2);
    rig_note(&rig, SETTLED_S + 0.1, 45, 70, 0);
    const Signal phrase = signal_copy(rig_play(&rig, SETTLED_S + 0.4));
    rig_destroy(&rig);
    return phrase;
}

/* All single parameters, and every field of each list's first item. */
static bool is_tried(ParamId id)
{
    const ParamList *list = param_list_of(id);
    return !list || id < list->first + list->field_count;
}

static void check_every_parameter(Patch *patch)
{
    int tried = 0;
    for (ParamId id = 0; id < PARAM_COUNT; id++) {
        if (!is_tried(id) || tried++ % test_stride() != 0) {
            continue;
        }
        const double position = param_to_position(id, patch->values.at[id]);
        const double value = param_from_position(id, position < 0.45 ? 0.6 : 0.3);
        Signal loaded = phrase_of(patch_copy(patch), id, value, true);
        Signal set = phrase_of(patch_copy(patch), id, value, false);
        char key[PARAM_KEY_SIZE];
        assert_above(signal_energy(&loaded), 1e-6);
        check_between(measure_error_db(&set, &loaded), -INFINITY, -60, param_key(id, key), __FILE__,
                      __LINE__);
        signal_free(&loaded);
        signal_free(&set);
    }
    patch_destroy(patch);
}

TEST(on_a_plain_preset)
{
    check_every_parameter(patch_with(
        "string.polarization=0.5 string.life=1 string.glide=5 pluck.comb=0.7 pluck.randomness=0.5 "
        "neck.strings=6 sympathy.level=0.3 body.modes=2 body.loops=1 phaser.type=notch "
        "room.mix=0.2 "
        "noise.release=0.3"));
}

TEST(on_a_fitted_preset)
{
    Error error;
    Patch *patch = preset_load("classical", &error);
    assert_non_null(patch);
    check_every_parameter(patch);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(on_a_plain_preset),
        cmocka_unit_test(on_a_fitted_preset),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

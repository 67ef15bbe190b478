/* A control that the window dims must really do nothing. */
#include "engine/patch/idle.h"
#include "tests/support/playing.h"

static const char *const SOUNDS[] = {
    "body.modes=1 body.mode.1.mute=on",
    "phaser.type=classic phaser.sweep=0 play.legato=hammer sympathy.level=0.5 string.life=1",
};

static Rig played(Patch *patch)
{
    Rig rig = rig_create(patch, 16000);
    rig_note(&rig, 0, 57, 120, 0);
    rig_note(&rig, 0.04, 60, 120, 0);
    rig_play(&rig, 0.1);
    return rig;
}

TEST(idle_parameters_change_no_sample)
{
    for (size_t sound = 0; sound < COUNT_OF(SOUNDS); sound++) {
        Patch *patch = patch_with("%s", SOUNDS[sound]);
        Patch *changed = patch_copy(patch);
        size_t idle = 0;
        for (ParamId id = 0; id < PARAM_COUNT; id++) {
            /* One that has been changed must not wake another. */
            if (param_why_idle(id, patch, &patch->values) &&
                param_why_idle(id, changed, &changed->values)) {
                changed->values.at[id] = param_from_position(id, 0.83);
                idle++;
            }
        }
        assert_above(idle, 15);
        assert_null(param_why_idle(PARAM_STRING_DECAY, patch, &patch->values));
        Rig before = played(patch);
        Rig after = played(changed);
        assert_below(measure_error_db(&after.left, &before.left), -120);
        rig_destroy(&before);
        rig_destroy(&after);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(idle_parameters_change_no_sample),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

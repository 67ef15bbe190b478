#include "engine/patch/idle.h"

#include <string.h>

/* Those whose keys start with `prefix` are idle while `master` has `value`. */
static const struct {
    const char *prefix;
    ParamId master;
    double value;
    const char *why;
} RULES[] = {
    {"phaser.", PARAM_PHASER_TYPE, PHASER_OFF, "the phaser is off"},
    {"phaser.width", PARAM_PHASER_TYPE, PHASER_CLASSIC, "the phaser is the classic one"},
    {"phaser.notch.", PARAM_PHASER_TYPE, PHASER_CLASSIC, "the phaser is the classic one"},
    {"phaser.rate", PARAM_PHASER_SWEEP, 0, "Sweep is 0"},
    {"phaser.stereo", PARAM_PHASER_SWEEP, 0, "Sweep is 0"},
    {"amp.", PARAM_AMP_DRIVE, 0, "Drive is 0"},
    {"amp.distance", PARAM_AMP_FEEDBACK, 0, "Feedback is 0"},
    {"pickup.", PARAM_PICKUP_ON, 0, "the pickups are off"},
    {"room.", PARAM_ROOM_MIX, 0, "Room is 0"},
    {"body.movement_rate", PARAM_BODY_MOVEMENT, 0, "Movement is 0"},
    {"string.prompt_ratio", PARAM_STRING_POLARIZATION, 0, "Polarization is 0"},
    {"string.detune", PARAM_STRING_POLARIZATION, 0, "Polarization is 0"},
    {"string.glide_time", PARAM_STRING_GLIDE, 0, "Pitch glide is 0"},
    {"randomness.angle", PARAM_PLUCK_RANDOMNESS, 0, "Randomness is 0"},
    {"sympathy.", PARAM_SYMPATHY_LEVEL, 0, "Sympathy is 0"},
    {"sympathy.lowest_note", PARAM_SYMPATHY_FREE_STRINGS, 0, "there are no free strings"},
    {"morph.level_", PARAM_BODY_MORPH, 0, "Morph is 0"},
    {"pluck.position", PARAM_PLUCK_COMB, 0, "Position depth is 0"},
    {"play.strum_time", PARAM_PLAY_STRUM, STRUM_OFF, "Strum is off, unless a switch strums"},
    {"play.slide_time", PARAM_PLAY_LEGATO, LEGATO_OFF,
     "Legato is off, unless MIDI asks for portamento"},
    {"play.slide_time", PARAM_PLAY_LEGATO, LEGATO_HAMMER,
     "Legato is hammered, unless MIDI asks for portamento"},
};

static const char *why_by_content(ParamId id, const Patch *patch, const double *at)
{
    const bool has_resonances =
        at[PARAM_BODY_MODES] + at[PARAM_MORPH_MODES] + at[PARAM_BODY_PIPES] > 0;
    const bool has_second_body =
        at[PARAM_MORPH_MODES] > 0 || !body_table_is_empty(&patch->morph_table);
    const bool has_morph_levels = at[PARAM_MORPH_LEVEL_25] != 0 || at[PARAM_MORPH_LEVEL_50] != 0 ||
                                  at[PARAM_MORPH_LEVEL_75] != 0;
    if (id == PARAM_BODY_SIZE || id == PARAM_BODY_MOVEMENT) {
        return has_resonances ? NULL : "the body has no modes";
    }
    if (id == PARAM_BODY_MORPH) {
        return has_second_body || has_morph_levels ? NULL : "there is no second body";
    }
    if (id == PARAM_STRING_MID_FREQUENCY) {
        return at[PARAM_STRING_MID_LOSS] != 0 || patch->fitted.count > 0 ? NULL : "Mid loss is 0";
    }
    if (id == PARAM_TABLE_VARIATION) {
        const bool has_noise =
            patch->table.kind == TABLE_NOISE || patch->morph_table.kind == TABLE_NOISE;
        return has_noise || patch->fitted.count > 0 ? NULL : "the table is not made of noise";
    }
    if (param_list_of(id) == param_list(LIST_MODES)) {
        const ParamId mute = param_of_mode((id - PARAM_FIRST_MODE) / MODE_FIELDS, MODE_MUTE);
        return id != mute && at[mute] != 0 ? "this mode is muted" : NULL;
    }
    return NULL;
}

const char *param_why_idle(ParamId id, const Patch *patch, const ParamValues *values)
{
    char whole[PARAM_KEY_SIZE];
    const char *key = id < PARAM_SINGLES ? param_info(id)->key : param_key(id, whole);
    for (size_t index = 0; index < sizeof RULES / sizeof RULES[0]; index++) {
        if (id != RULES[index].master && values->at[RULES[index].master] == RULES[index].value &&
            strncmp(key, RULES[index].prefix, strlen(RULES[index].prefix)) == 0) {
            return RULES[index].why;
        }
    }
    return why_by_content(id, patch, values->at);
}

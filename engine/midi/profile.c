#include "engine/midi/profile.h"

#include <string.h>

#include "engine/midi/messages.h"

Profile profile_plain(ProfileMode mode)
{
    Profile profile = {
        .name = "keyboard",
        .mode = mode,
        .bend_range = KEYBOARD_BEND_RANGE,
        .bends_tails = true,
        .base_channel = 1,
        .string_count = 6,
        .hammer_velocity = 55,
        .lower_zone = MIDI_CHANNELS - 1,
        .velocity_curve = 1,
        .follows_programs = true,
    };
    if (mode == PROFILE_GUITAR) {
        memcpy(profile.name, "guitar", sizeof "guitar");
        profile.bend_range = 12;
        profile.velocity_gate = 12;
    } else if (mode == PROFILE_MPE) {
        memcpy(profile.name, "mpe", sizeof "mpe");
        profile.bend_range = MPE_BEND_RANGE;
        profile.base_channel = 2;
    }
    return profile;
}

bool control_can_be_mapped(Control control)
{
    const int cc = control.number;
    return control.kind != CONTROL_CC ||
           !(cc == CC_BANK || cc == CC_BANK_LOW || cc == CC_DATA || cc == CC_DATA_LOW ||
             (cc >= CC_NRPN_LOW && cc <= CC_RPN) || cc >= CC_SOUND_OFF);
}

bool profile_ignores(const Profile *profile, int channel, int cc)
{
    return profile->ignored_ccs[cc] &&
           (profile->ignored_channel == 0 || profile->ignored_channel == channel);
}

static void remove_mapping(Profile *profile, size_t index)
{
    profile->mapping_count--;
    memmove(&profile->mappings[index], &profile->mappings[index + 1],
            (profile->mapping_count - index) * sizeof(Mapping));
}

bool profile_add_mappings(Profile *profile, const Mapping *mappings, size_t count)
{
    for (size_t added = 0; added < count; added++) {
        for (size_t index = profile->mapping_count; index-- > 0;) {
            if (controls_are_equal(profile->mappings[index].control, mappings[added].control)) {
                remove_mapping(profile, index);
            }
        }
    }
    if (profile->mapping_count + count > MAX_MAPPINGS) {
        return false;
    }
    for (size_t added = 0; added < count; added++) {
        profile->mappings[profile->mapping_count++] = mappings[added];
    }
    return true;
}

static bool moves(const Mapping *mapping, ParamId param)
{
    return action_moves_param(mapping->action) && mapping->param == param;
}

const Mapping *profile_mapping_of(const Profile *profile, ParamId param)
{
    for (size_t index = 0; index < profile->mapping_count; index++) {
        if (moves(&profile->mappings[index], param)) {
            return &profile->mappings[index];
        }
    }
    return NULL;
}

bool profile_learn(Profile *profile, Control control, ParamId param)
{
    if (!control_can_be_mapped(control)) {
        return false;
    }
    profile_forget(profile, param);
    const ParamInfo *info = param_info(param);
    const Mapping mapping = {
        .control = control, .param = param, .from = info->min, .to = info->max, .is_learned = true};
    return profile_add_mappings(profile, &mapping, 1);
}

void profile_forget(Profile *profile, ParamId param)
{
    for (size_t index = profile->mapping_count; index-- > 0;) {
        if (moves(&profile->mappings[index], param)) {
            profile->is_unmapped[param] |= !profile->mappings[index].is_learned;
            remove_mapping(profile, index);
        }
    }
}

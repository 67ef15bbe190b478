#include "engine/midi/profile.h"

#include <math.h>
#include <string.h>

#include "engine/midi/messages.h"

/* A pedal's travel, in dB below the level in force. */
static const double FADER_DB = 40;
static const double TRIM_DB = 24;
/* Over a guitar's two octaves on either side, this moves a note by 6 dB. */
static const double KEY_SLOPE_DB_PER_OCTAVE = 3;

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
    for (size_t string = 0; string < MAX_STRINGS; string++) {
        profile.string_sensitivities[string] = 1;
    }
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

bool mappings_are_equal(const Mapping *a, const Mapping *b)
{
    return controls_are_equal(a->control, b->control) && a->channel == b->channel &&
           a->action == b->action && mapping_target(a) == mapping_target(b) && a->from == b->from &&
           a->to == b->to && a->is_relative == b->is_relative && a->takes_over == b->takes_over &&
           a->response == b->response;
}

Mapping mapping_for(Control control, TargetId target, double value)
{
    Mapping mapping = {.control = control, .is_learned = true};
    if (target > NO_TARGET) {
        mapping.action = (Action)(target - NO_TARGET);
        return mapping;
    }
    const ParamInfo *info = param_info(target);
    mapping.param = target;
    mapping.from = info->min;
    mapping.to = info->max;
    mapping.takes_over = control.kind == CONTROL_CC && !info->is_technique && !info->choices;
    if (target == PARAM_MASTER_VOLUME) {
        mapping.to = value > info->min + TRIM_DB ? value : info->initial;
        mapping.response = RESPONSE_FAST;
    } else if (param_is_level(target)) {
        mapping.is_relative = true;
        mapping.from = fmax(info->min, target == PARAM_OUTPUT_GAIN ? -FADER_DB : -TRIM_DB);
        mapping.to = 0;
    } else if (target == PARAM_PLUCK_KEY_SLOPE) {
        mapping.is_relative = true;
        mapping.from = -KEY_SLOPE_DB_PER_OCTAVE;
        mapping.to = KEY_SLOPE_DB_PER_OCTAVE;
    }
    return mapping;
}

const Mapping *profile_mapping_of(const Profile *profile, TargetId target)
{
    for (size_t index = 0; index < profile->mapping_count; index++) {
        if (mapping_target(&profile->mappings[index]) == target) {
            return &profile->mappings[index];
        }
    }
    return NULL;
}

bool profile_learn(Profile *profile, Mapping mapping)
{
    if (!control_can_be_mapped(mapping.control)) {
        return false;
    }
    profile_forget(profile, mapping_target(&mapping));
    return profile_add_mappings(profile, &mapping, 1);
}

void profile_forget(Profile *profile, TargetId target)
{
    for (size_t index = profile->mapping_count; index-- > 0;) {
        if (mapping_target(&profile->mappings[index]) == target) {
            profile->is_unmapped[target] |= !profile->mappings[index].is_learned;
            remove_mapping(profile, index);
        }
    }
}

/* What is remembered replaces all that the profile has on its control and its target, so those are
 * adopted with it. */
void profile_adopt(Profile *profile, size_t index)
{
    Mapping *mapping = &profile->mappings[index];
    if (mapping->is_learned) {
        return;
    }
    mapping->is_learned = profile->is_unmapped[mapping_target(mapping)] = true;
    for (size_t other = 0; other < profile->mapping_count; other++) {
        if (controls_are_equal(profile->mappings[other].control, mapping->control) ||
            mapping_target(&profile->mappings[other]) == mapping_target(mapping)) {
            profile_adopt(profile, other);
        }
    }
}

void profile_remove(Profile *profile, size_t index)
{
    profile_adopt(profile, index);
    remove_mapping(profile, index);
}

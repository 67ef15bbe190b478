#include "engine/midi/controller.h"

#include <string.h>

#include "engine/midi/messages.h"

Controller controller_plain(ControllerMode mode)
{
    Controller controller = {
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
    if (mode == CONTROLLER_GUITAR) {
        memcpy(controller.name, "guitar", sizeof "guitar");
        controller.bend_range = 12;
        controller.velocity_gate = 12;
    } else if (mode == CONTROLLER_MPE) {
        memcpy(controller.name, "mpe", sizeof "mpe");
        controller.bend_range = MPE_BEND_RANGE;
        controller.base_channel = 2;
    }
    return controller;
}

bool control_can_be_mapped(Control control)
{
    const int cc = control.number;
    return control.kind != CONTROL_CC ||
           !(cc == CC_BANK || cc == CC_BANK_LOW || cc == CC_DATA || cc == CC_DATA_LOW ||
             (cc >= CC_NRPN_LOW && cc <= CC_RPN) || cc >= CC_SOUND_OFF);
}

bool controller_ignores(const Controller *controller, int channel, int cc)
{
    return controller->ignored_ccs[cc] &&
           (controller->ignored_channel == 0 || controller->ignored_channel == channel);
}

static void remove_mapping(Controller *controller, size_t index)
{
    controller->mapping_count--;
    memmove(&controller->mappings[index], &controller->mappings[index + 1],
            (controller->mapping_count - index) * sizeof(Mapping));
}

bool controller_add_mappings(Controller *controller, const Mapping *mappings, size_t count)
{
    for (size_t added = 0; added < count; added++) {
        for (size_t index = controller->mapping_count; index-- > 0;) {
            if (controls_are_equal(controller->mappings[index].control, mappings[added].control)) {
                remove_mapping(controller, index);
            }
        }
    }
    if (controller->mapping_count + count > MAX_MAPPINGS) {
        return false;
    }
    for (size_t added = 0; added < count; added++) {
        controller->mappings[controller->mapping_count++] = mappings[added];
    }
    return true;
}

static bool moves(const Mapping *mapping, ParamId param)
{
    return action_moves_param(mapping->action) && mapping->param == param;
}

const Mapping *controller_mapping_of(const Controller *controller, ParamId param)
{
    for (size_t index = 0; index < controller->mapping_count; index++) {
        if (moves(&controller->mappings[index], param)) {
            return &controller->mappings[index];
        }
    }
    return NULL;
}

bool controller_learn(Controller *controller, Control control, ParamId param)
{
    if (!control_can_be_mapped(control)) {
        return false;
    }
    controller_forget(controller, param);
    const ParamInfo *info = param_info(param);
    const Mapping mapping = {
        .control = control, .param = param, .from = info->min, .to = info->max, .is_learned = true};
    return controller_add_mappings(controller, &mapping, 1);
}

void controller_forget(Controller *controller, ParamId param)
{
    for (size_t index = controller->mapping_count; index-- > 0;) {
        if (moves(&controller->mappings[index], param)) {
            controller->is_unmapped[param] |= !controller->mappings[index].is_learned;
            remove_mapping(controller, index);
        }
    }
}

#include "engine/control/mappings.h"

#include <string.h>

#include "engine/base/units.h"
#include "engine/midi/messages.h"

/* A guitar's six copies of a message come well within this; a foot cannot press twice in it. */
static const double COPY_S = 0.06;

/* Some foot switches send 0 as they come up, and some only ever send 127. */
static bool is_press(Control control, ControlState last, int value, uint64_t now, double rate_hz)
{
    if (control.kind == CONTROL_KEY) {
        return value > 0;
    }
    const bool is_later = (double)(now - last.frame) > COPY_S * rate_hz;
    const bool is_repeat = control.kind == CONTROL_CC && value == MIDI_MAX && last.value == value;
    return value >= MIDI_CENTER && (last.value < MIDI_CENTER || (is_repeat && is_later));
}

/* The value that `mapping` gives a parameter that stands at `current`. */
static double mapping_value(const Mapping *mapping, int value, double current)
{
    if (mapping->action == ACTION_TOGGLE) {
        return current == mapping->to ? mapping->from : mapping->to;
    }
    if (value == 0) {
        return mapping->from;
    }
    if (value == MIDI_MAX || mapping->action == ACTION_LATCH ||
        mapping->control.kind == CONTROL_KEY) {
        return mapping->to;
    }
    return param_from_position(mapping->param,
                               lerp(param_to_position(mapping->param, mapping->from),
                                    param_to_position(mapping->param, mapping->to),
                                    value / (double)MIDI_MAX));
}

static void choose_entry(Controller *controller, int entry)
{
    controller_act(controller, &(Event){.type = EVENT_SET_ENTRY, .number = (size_t)entry});
}

/* `value` is the control's, from 0 to 127. */
static void act(Controller *controller, const Mapping *mapping, int value)
{
    switch (mapping->action) {
    case ACTION_PARAM:
    case ACTION_TOGGLE:
    case ACTION_LATCH: {
        const double wanted =
            mapping_value(mapping, value, controller->settings.values.at[mapping->param]);
        controller_act(controller, &(Event){.type = EVENT_PARAM,
                                            .param = {mapping->param, wanted, BY_MAPPING}});
        break;
    }
    case ACTION_NEXT:
        choose_entry(controller, controller->place == NO_ENTRY ? 0 : controller->place + 1);
        break;
    case ACTION_PREVIOUS:
        choose_entry(controller, controller->place > 0 ? controller->place - 1 : 0);
        break;
    case ACTION_PANIC:
        controller_order(controller, ORDER_PANIC, 0);
        break;
    case ACTION_STRUM_DOWN:
        controller_order(controller, ORDER_STRUM_DOWN, (size_t)value);
        break;
    case ACTION_STRUM_UP:
        controller_order(controller, ORDER_STRUM_UP, (size_t)value);
        break;
    }
}

/* The message that teaches a mapping does not yet move its parameter. */
static bool learn(Controller *controller, Control control)
{
    Profile profile = controller->profile;
    const bool is_learned = profile_learn(&profile, control, controller->learning);
    controller->learning = NO_PARAM;
    if (is_learned) {
        mappings_replace(controller, &profile);
        controller->learned_count++;
    } else {
        controller->refused_count++;
    }
    return is_learned;
}

bool mappings_receive(Controller *controller, Control control, size_t channel, int value,
                      SourceId source, uint64_t now)
{
    if (controller->learning != NO_PARAM && control.kind != CONTROL_KEY && source != SOURCE_FILE) {
        return learn(controller, control);
    }
    bool is_mapped = false;
    for (size_t index = 0; index < controller->profile.mapping_count; index++) {
        const Mapping *mapping = &controller->profile.mappings[index];
        if (!controls_are_equal(mapping->control, control) ||
            (mapping->channel != 0 && (size_t)mapping->channel != channel + 1)) {
            continue;
        }
        is_mapped = true;
        if (mapping->action == ACTION_PARAM || is_press(control, controller->controls[index], value,
                                                        now, controller->instrument->rate_hz)) {
            act(controller, mapping, value);
        }
        controller->controls[index] = (ControlState){value, now, source};
    }
    return is_mapped;
}

/* Unlike a knob, it comes back by itself when the player lets go. */
static bool is_held_down(const Mapping *mapping)
{
    return mapping->action == ACTION_PARAM &&
           (mapping->control.kind != CONTROL_CC || param_info(mapping->param)->is_technique);
}

void mappings_lift(Controller *controller, const SourceId *source)
{
    for (size_t index = 0; index < controller->profile.mapping_count; index++) {
        const Mapping *mapping = &controller->profile.mappings[index];
        ControlState *state = &controller->controls[index];
        if (is_held_down(mapping) && state->value > 0 && (!source || *source == state->source)) {
            state->value = 0;
            act(controller, mapping, 0);
        }
    }
}

void mappings_replace(Controller *controller, const Profile *profile)
{
    mappings_lift(controller, NULL);
    memset(controller->controls, 0, sizeof controller->controls);
    controller->profile = *profile;
    controller_order(controller, ORDER_PROFILE, 0);
}

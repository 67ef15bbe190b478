#include "engine/midi/mapper.h"

#include "engine/base/units.h"
#include "engine/midi/messages.h"

/* A guitar's six copies of a message come well within this; a foot cannot press twice in it. */
static const double COPY_S = 0.06;

/* Some foot switches send 0 as they come up, and some only ever send 127. */
static bool is_press(const Mapper *mapper, Control control, ControlState last, int value,
                     uint64_t now)
{
    if (control.kind == CONTROL_KEY) {
        return value > 0;
    }
    const bool is_later = (double)(now - last.frame) > COPY_S * mapper->rate_hz;
    const bool is_repeat = control.kind == CONTROL_CC && value == MIDI_MAX && last.value == value;
    return value >= MIDI_CENTER && (last.value < MIDI_CENTER || (is_repeat && is_later));
}

bool mapper_receive(Mapper *mapper, Control control, size_t channel, int value, SourceId source,
                    uint64_t now)
{
    bool is_mapped = false;
    for (size_t index = 0; index < mapper->profile->mapping_count; index++) {
        const Mapping *mapping = &mapper->profile->mappings[index];
        if (!controls_are_equal(mapping->control, control) ||
            (mapping->channel != 0 && (size_t)mapping->channel != channel + 1)) {
            continue;
        }
        is_mapped = true;
        if (mapping->action == ACTION_PARAM ||
            is_press(mapper, control, mapper->states[index], value, now)) {
            mapper->act(mapper->context, mapping, value);
        }
        mapper->states[index] = (ControlState){value, now, source};
    }
    return is_mapped;
}

/* Unlike a knob, it comes back by itself when the player lets go. */
static bool is_held_down(const Mapping *mapping)
{
    return mapping->action == ACTION_PARAM &&
           (mapping->control.kind != CONTROL_CC || param_info(mapping->param)->is_technique);
}

void mapper_lift(Mapper *mapper, const SourceId *source)
{
    for (size_t index = 0; index < mapper->profile->mapping_count; index++) {
        const Mapping *mapping = &mapper->profile->mappings[index];
        ControlState *state = &mapper->states[index];
        if (is_held_down(mapping) && state->value > 0 && (!source || *source == state->source)) {
            state->value = 0;
            mapper->act(mapper->context, mapping, 0);
        }
    }
}

double mapping_value(const Mapping *mapping, int value, double current)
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

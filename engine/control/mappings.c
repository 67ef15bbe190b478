#include "engine/control/mappings.h"

#include <string.h>

#include "engine/base/units.h"
#include "engine/midi/messages.h"

/* A guitar's six copies of a message come well within this; a foot cannot press twice in it. */
static const double COPY_S = 0.06;

enum {
    TAKEOVER_STEPS = 2 /* A control this near to a value has met it. */
};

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

/* A pedal on the level stays out of the preset, so that it is neither saved nor lost at a change.
 */
static bool moves_level(const Mapping *mapping)
{
    return mapping_target(mapping) == PARAM_OUTPUT_GAIN;
}

/* The sound's own value, from which a relative range counts. */
static double base_of(const Controller *controller, const Mapping *mapping)
{
    const bool follows_edits = moves_level(mapping) || !controller->preset;
    return (follows_edits ? &controller->settings.values : &controller->preset->patch->values)
        ->at[mapping->param];
}

static double value_in_force(const Controller *controller, const Mapping *mapping)
{
    return controller->settings.values.at[mapping->param] +
           (moves_level(mapping) ? controller->pedal_level_db : 0);
}

/* A range that was learned knows nothing of the present preset, and a whole one was never chosen.
 */
static double ceiling_of(const Controller *controller, const Mapping *mapping)
{
    const ParamId id = mapping->param;
    const bool is_typed =
        !mapping->is_learned && fmax(mapping->from, mapping->to) < param_info(id)->max;
    return is_typed || !param_is_level(id) || id == PARAM_MASTER_VOLUME
               ? HUGE_VAL
               : base_of(controller, mapping) + MAX_PEDAL_BOOST_DB;
}

/* The parameter's value when the control has `value`. */
static double value_at(const Controller *controller, const Mapping *mapping, int value)
{
    const ParamId id = mapping->param;
    const double base = mapping->is_relative ? base_of(controller, mapping) : 0;
    const double from = base + mapping->from;
    const double to = base + mapping->to;
    const double travel = value / (double)MIDI_MAX;
    const double share = mapping->response == RESPONSE_SLOW   ? travel * travel
                         : mapping->response == RESPONSE_FAST ? travel * (2 - travel)
                                                              : travel;
    const double wanted = value == 0 ? from
                          : value == MIDI_MAX
                              ? to
                              : param_from_position(id, lerp(param_to_position(id, from),
                                                             param_to_position(id, to), share));
    return param_constrain(id, fmin(wanted, ceiling_of(controller, mapping)));
}

static bool is_same(double a, double b)
{
    return fabs(a - b) < 1e-9;
}

/* Whether the control, on its way to `value`, passes the value in force or the end nearest to it.
 */
static bool meets(const Controller *controller, const Mapping *mapping, ControlState last,
                  int value)
{
    const double now = value_in_force(controller, mapping);
    if (last.is_in_charge && is_same(now, last.given_value)) {
        return true;
    }
    const int before = last.is_known ? last.value : value;
    const int low = (int)fmax(0, fmin(before, value) - TAKEOVER_STEPS);
    const int high = (int)fmin(MIDI_MAX, fmax(before, value) + TAKEOVER_STEPS);
    const double heel = value_at(controller, mapping, 0);
    const double toe = value_at(controller, mapping, MIDI_MAX);
    const double nearest = clamp(now, fmin(heel, toe), fmax(heel, toe));
    return (value_at(controller, mapping, low) - nearest) *
               (value_at(controller, mapping, high) - nearest) <=
           0;
}

static void move_param(Controller *controller, const Mapping *mapping, int value)
{
    if (mapping->action == ACTION_TOGGLE) {
        const double top = value_at(controller, mapping, MIDI_MAX);
        value = is_same(value_in_force(controller, mapping), top) ? 0 : MIDI_MAX;
    } else if (value > 0 &&
               (mapping->action == ACTION_LATCH || mapping->control.kind == CONTROL_KEY)) {
        value = MIDI_MAX;
    }
    const double wanted = value_at(controller, mapping, value);
    if (moves_level(mapping)) {
        controller->pedal_level_db = wanted - base_of(controller, mapping);
    } else {
        controller_act(controller, &(Event){.type = EVENT_PARAM,
                                            .param = {mapping->param, wanted, BY_MAPPING}});
    }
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
    case ACTION_LATCH:
        move_param(controller, mapping, value);
        break;
    case ACTION_RECORD:
        controller->record_count++;
        break;
    case ACTION_NEXT:
        choose_entry(controller, controller->place == NO_ENTRY ? 0 : controller->place + 1);
        break;
    case ACTION_PREVIOUS:
        choose_entry(controller, controller->place > 0 ? controller->place - 1 : 0);
        break;
    case ACTION_PANIC:
        controller->panic_count++;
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

/* A foot switch may send a note, but a guitar's string is no switch. */
static bool can_teach(const Controller *controller, Control control, size_t channel, int value)
{
    const Profile *profile = &controller->profile;
    const int string = (int)channel + 1 - profile->base_channel;
    const bool is_string =
        profile_has_strings(profile) && string >= 0 && string < profile->string_count;
    return control.kind != CONTROL_KEY ||
           (controller->learning > NO_TARGET && value > 0 && !is_string);
}

/* The message that teaches a mapping does not yet act. */
static bool learn(Controller *controller, Control control, size_t channel, ControlState state)
{
    const TargetId target = controller->learning;
    Mapping mapping = mapping_for(control, target,
                                  target < NO_TARGET ? controller->settings.values.at[target] : 0);
    mapping.channel = control.kind == CONTROL_KEY ? (int)channel + 1 : 0;
    Profile profile = controller->profile;
    const bool is_learned = profile_learn(&profile, mapping);
    controller->learning = NO_TARGET;
    if (is_learned) {
        mappings_replace(controller, &profile);
        if (mapping.takes_over || target > NO_TARGET) {
            controller->controls[profile.mapping_count - 1] = state;
        }
        controller->learned_count++;
    } else {
        controller->refused_count++;
    }
    return is_learned;
}

static void follow(Controller *controller, size_t index, ControlState now)
{
    const Mapping *mapping = &controller->profile.mappings[index];
    const ControlState last = controller->controls[index];
    /* A file's controls were played from where they stood, and nobody is there to move them. */
    const bool acts = mapping->action != ACTION_PARAM
                          ? is_press(mapping->control, last, now.value, now.frame,
                                     controller->instrument->rate_hz)
                          : !mapping->takes_over || now.source == SOURCE_FILE ||
                                meets(controller, mapping, last, now.value);
    if (acts) {
        act(controller, mapping, now.value);
    }
    now.has_acted = last.has_acted || acts;
    now.is_in_charge = acts && mapping->action == ACTION_PARAM;
    now.given_value = now.is_in_charge ? value_in_force(controller, mapping) : 0;
    controller->controls[index] = now;
}

bool mappings_receive(Controller *controller, Control control, size_t channel, int value,
                      SourceId source, uint64_t now)
{
    const ControlState state = {value, now, source, .is_known = true};
    if (controller->learning != NO_TARGET && source != SOURCE_FILE &&
        can_teach(controller, control, channel, value)) {
        return learn(controller, control, channel, state);
    }
    bool is_mapped = false;
    for (size_t index = 0; index < controller->profile.mapping_count; index++) {
        const Mapping *mapping = &controller->profile.mappings[index];
        if (controls_are_equal(mapping->control, control) &&
            (mapping->channel == 0 || (size_t)mapping->channel == channel + 1)) {
            is_mapped = true;
            follow(controller, index, state);
        }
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
    if (controller->pedal_level_db != 0 && !profile_mapping_of(profile, PARAM_OUTPUT_GAIN)) {
        /* With its pedal gone, the volume takes the level over, where it can be seen and undone. */
        const double volume_db = controller_volume_db(controller);
        controller->pedal_level_db = 0;
        controller_act(controller, &(Event){.type = EVENT_PARAM,
                                            .param = {PARAM_MASTER_VOLUME, volume_db, BY_MAPPING}});
    }
    controller_order(controller, ORDER_PROFILE, 0);
}

#include "engine/control/controller.h"

#include <string.h>

#include "engine/base/invariant.h"
#include "engine/control/mappings.h"

void controller_start(Controller *controller, const Instrument *instrument, Listener listener)
{
    *controller = (Controller){.preset = instrument->preset,
                               .solo = NO_MODE,
                               .profile = profile_plain(PROFILE_KEYBOARD),
                               .tuning = tuning_equal(),
                               .place = NO_ENTRY,
                               .learning = NO_TARGET,
                               .instrument = instrument,
                               .listener = listener};
    if (instrument->preset) {
        controller->settings.owners = instrument->preset->owners;
    }
    controller->settings.values = instrument->values;
}

/* Values */

double controller_heard(const Controller *controller, ParamId id)
{
    for (size_t mode = 0; controller->solo != NO_MODE && mode < MAX_MODES; mode++) {
        if (id == param_of_mode(mode, MODE_MUTE)) {
            return mode != controller->solo;
        }
        if (id == param_of_morph_mode(mode, MODE_MUTE)) {
            return false;
        }
    }
    const int entry = id == PARAM_OUTPUT_GAIN ? controller_entry(controller) : NO_ENTRY;
    return controller->settings.values.at[id] +
           (entry == NO_ENTRY ? 0 : controller->set_list.entries[entry].level_db);
}

double controller_volume_db(const Controller *controller)
{
    return controller->settings.values.at[PARAM_MASTER_VOLUME] + controller->pedal_level_db;
}

static bool plays_its_preset(const Controller *controller)
{
    return controller->instrument->preset == controller->preset;
}

/* An instrument that only stands in takes nothing that is meant for the next one. */
static void order_value(const Controller *controller, ParamId id)
{
    if (plays_its_preset(controller) || param_info(id)->is_the_players) {
        controller_order(controller, ORDER_VALUE, id);
    }
}

static void set_solo(Controller *controller, size_t mode)
{
    const bool exists = (double)mode < controller->settings.values.at[PARAM_BODY_MODES];
    controller->solo = exists ? mode : NO_MODE;
    for (size_t each = 0; each < MAX_MODES; each++) {
        order_value(controller, param_of_mode(each, MODE_MUTE));
        order_value(controller, param_of_morph_mode(each, MODE_MUTE));
    }
}

static void set_value(Controller *controller, ParamId id, double value, Owner owner)
{
    Settings *settings = &controller->settings;
    settings->owners.at[id] = owner;
    value = param_constrain(id, value);
    if (value != settings->values.at[id]) {
        settings->values.at[id] = value;
        order_value(controller, id);
        if (id == PARAM_BODY_MODES && controller->solo != NO_MODE) {
            set_solo(controller, controller->solo);
        }
    }
}

/* Instruments */

static bool has_tables_for(const Instrument *instrument, const ParamValues *values)
{
    for (ParamId id = 0; id < PARAM_COUNT; id++) {
        if (instrument->values.at[id] != values->at[id] && param_info(id)->in_tables) {
            return false;
        }
    }
    return true;
}

bool controller_wants(const Controller *controller, Preparation *wanted)
{
    const ParamValues *values = &controller->settings.values;
    if (controller->preset &&
        (!plays_its_preset(controller) || !has_tables_for(controller->instrument, values))) {
        *wanted = (Preparation){controller->preset, values};
        return true;
    }
    for (size_t entry = 0; entry < controller->set_list.count; entry++) {
        const Preset *preset = controller->set_list.presets[entry];
        if (!controller->prepared[entry]) {
            *wanted = (Preparation){preset, &preset->patch->values};
            return true;
        }
    }
    return false;
}

static void play(Controller *controller, const Instrument *instrument)
{
    INVARIANT(instrument->preset == controller->preset);
    controller->instrument = instrument;
    controller_order(controller, ORDER_INSTRUMENT, 0);
    order_value(controller, PARAM_OUTPUT_GAIN);
    if (controller->solo != NO_MODE) {
        set_solo(controller, controller->solo);
    }
}

static void offer_to_entries(Controller *controller, const Instrument *instrument)
{
    for (size_t entry = 0; entry < controller->set_list.count; entry++) {
        const Preset *preset = controller->set_list.presets[entry];
        if (!controller->prepared[entry] && instrument->preset == preset &&
            has_tables_for(instrument, &preset->patch->values)) {
            controller->prepared[entry] = instrument;
        }
    }
}

/* Whatever has happened since it was wanted, it goes only where it was made for. */
static void take_prepared(Controller *controller, const Instrument *instrument)
{
    const ParamValues *values = &controller->settings.values;
    if (instrument->rate_hz != controller->instrument->rate_hz) {
        return;
    }
    offer_to_entries(controller, instrument);
    if (instrument->preset != controller->preset) {
        return;
    }
    if (!plays_its_preset(controller)) {
        play(controller, instrument);
    } else if (has_tables_for(instrument, values) ||
               !has_tables_for(controller->instrument, values)) {
        controller->instrument = instrument;
        controller_order(controller, ORDER_TABLES, 0);
    }
}

void controller_succeed(Controller *controller, const Controller *old,
                        const Instrument *const *instruments, size_t count)
{
    const Instrument *own = controller->instrument;
    const Listener listener = controller->listener;
    *controller = *old;
    controller->instrument = own;
    controller->listener = listener;
    memset(controller->prepared, 0, sizeof controller->prepared);
    controller_order(controller, ORDER_TUNING, 0);
    if (plays_its_preset(controller)) {
        play(controller, own);
    }
    for (ParamId id = 0; !plays_its_preset(controller) && id < PARAM_COUNT; id++) {
        order_value(controller, id);
    }
    for (size_t i = 0; i < count; i++) {
        take_prepared(controller, instruments[i]);
    }
}

/* Presets and the set list */

static const Instrument *prepared_for(const Controller *controller, const Preset *preset)
{
    for (size_t entry = 0; entry < controller->set_list.count; entry++) {
        if (controller->set_list.presets[entry] == preset) {
            return controller->prepared[entry];
        }
    }
    return NULL;
}

/* A flag holds in every entry. */
static void set_by_entry(Controller *controller, ParamId id, bool is_set, double value)
{
    const Preset *preset = controller->preset;
    if (is_set && preset->owners.at[id] != BY_FLAG) {
        set_value(controller, id, value, BY_ENTRY);
    } else if (controller->settings.owners.at[id] == BY_ENTRY) {
        set_value(controller, id, preset->patch->values.at[id], preset->owners.at[id]);
    }
}

static SetEntry entry_in_force(const Controller *controller)
{
    const int entry = controller_entry(controller);
    return entry == NO_ENTRY ? (SetEntry){0} : controller->set_list.entries[entry];
}

/* What has not changed since `before` is left as the player may have set it. */
static void follow_entry(Controller *controller, SetEntry before)
{
    const SetEntry now = entry_in_force(controller);
    if (now.has_capo != before.has_capo || now.capo != before.capo) {
        set_by_entry(controller, PARAM_TUNING_CAPO, now.has_capo, now.capo);
    }
    if (now.has_tuning != before.has_tuning || now.tuning != before.tuning) {
        set_by_entry(controller, PARAM_TUNING_STRINGS, now.has_tuning, now.tuning);
    }
    order_value(controller, PARAM_OUTPUT_GAIN);
}

static void choose(Controller *controller, const Preset *preset)
{
    controller->preset = preset;
    controller->solo = NO_MODE;
    settings_carry_over(&controller->settings, preset);
    const Instrument *prepared = prepared_for(controller, preset);
    if (prepared || plays_its_preset(controller)) {
        play(controller, prepared ? prepared : controller->instrument);
    }
    follow_entry(controller, (SetEntry){0});
}

/* A guitar sends a program change once for each string, and the edits must survive that. */
static void choose_entry(Controller *controller, size_t entry)
{
    const SetList *list = &controller->set_list;
    if (entry < list->count &&
        ((int)entry != controller->place || list->presets[entry] != controller->preset)) {
        controller->place = (int)entry;
        choose(controller, list->presets[entry]);
    }
}

static void take_set_list(Controller *controller, const SetList *list)
{
    INVARIANT(list->count <= MAX_SET_LIST);
    const Instrument *prepared[MAX_SET_LIST] = {NULL};
    const SetEntry before = entry_in_force(controller);
    const uint32_t identity = controller->place == NO_ENTRY
                                  ? 0
                                  : controller->set_list.entries[controller->place].identity;
    controller->place = NO_ENTRY;
    for (size_t entry = 0; entry < list->count; entry++) {
        prepared[entry] = prepared_for(controller, list->presets[entry]);
        if (identity != 0 && list->entries[entry].identity == identity) {
            controller->place = (int)entry;
        }
    }
    memcpy(controller->prepared, prepared, sizeof prepared);
    controller->set_list = *list;
    offer_to_entries(controller, controller->instrument);
    follow_entry(controller, before);
}

int controller_entry(const Controller *controller)
{
    const int place = controller->place;
    const bool is_there =
        place != NO_ENTRY && strcmp(controller->set_list.presets[place]->patch->name,
                                    controller->preset->patch->name) == 0;
    return is_there ? place : NO_ENTRY;
}

bool controller_act(Controller *controller, const Event *event)
{
    switch (event->type) {
    case EVENT_PARAM:
        if (event->param.id < PARAM_COUNT) {
            set_value(controller, event->param.id, event->param.value, event->param.owner);
        }
        return true;
    case EVENT_SOLO:
        set_solo(controller, event->number);
        return true;
    case EVENT_PRESET:
        choose(controller, event->preset);
        return true;
    case EVENT_PREPARED:
        take_prepared(controller, event->instrument);
        return true;
    case EVENT_SET_LIST:
        take_set_list(controller, event->set_list);
        return true;
    case EVENT_SET_ENTRY:
        choose_entry(controller, event->number);
        return true;
    case EVENT_PROFILE:
    case EVENT_MAPPINGS:
        mappings_replace(controller, event->profile);
        return true;
    case EVENT_LEARN:
        controller->learning = event->number < TARGET_COUNT ? event->number : NO_TARGET;
        return true;
    case EVENT_TUNING:
        controller->tuning = *event->tuning;
        controller_order(controller, ORDER_TUNING, 0);
        return true;
    default:
        return false;
    }
}

bool controller_uses(const Controller *controller, const void *borrowed)
{
    for (size_t entry = 0; entry < controller->set_list.count; entry++) {
        if (borrowed == controller->set_list.presets[entry] ||
            borrowed == controller->prepared[entry]) {
            return true;
        }
    }
    return borrowed == controller->preset || borrowed == controller->instrument;
}

void controller_copy(const Controller *controller, Controller *copy)
{
    *copy = *controller;
    copy->listener = (Listener){0};
    copy->instrument = NULL;
    memset(copy->prepared, 0, sizeof copy->prepared);
    preset_share(copy->preset);
    set_list_share(&copy->set_list);
}

void controller_release_copy(const Controller *copy)
{
    preset_release(copy->preset);
    set_list_release(&copy->set_list);
}

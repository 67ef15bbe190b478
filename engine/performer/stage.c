#include "engine/performer/stage.h"

#include "engine/performer/playing.h"

static void copy_players(ParamValues *to, const ParamValues *from)
{
    for (ParamId id = 0; id < PARAM_SINGLES; id++) {
        if (!param_is_the_players(id)) {
            continue;
        }
        to->at[id] = from->at[id];
    }
}

void stage_start(Stage *stage, Rack *rack)
{
    stage->rack = rack;
    stage->entry = NO_ENTRY;
    copy_players(&stage->loaded, rack_values(rack));
    copy_players(&stage->live, rack_values(rack));
}

void stage_set_list(Stage *stage, const SetList *list)
{
    stage->list = list;
    stage->entry = NO_ENTRY;
    stage->is_playing_entry = false;
}

bool stage_select(Stage *stage, size_t entry)
{
    if (!stage->list || entry >= stage->list->count ||
        (stage->is_playing_entry && (int)entry == stage->entry)) {
        return false;
    }
    const Instrument *instrument = stage->list->instruments[entry];
    copy_players(&stage->next, &instrument->values);
    playing_carry_over(&stage->loaded, &stage->live, &stage->next);
    rack_select(stage->rack, instrument, &instrument->values);
    for (ParamId id = 0; id < PARAM_SINGLES; id++) {
        if (!param_is_the_players(id)) {
            continue;
        }
        if (stage->next.at[id] != rack_values(stage->rack)->at[id]) {
            rack_set_param(stage->rack, id, stage->next.at[id]);
        }
    }
    copy_players(&stage->loaded, &instrument->values);
    copy_players(&stage->live, &stage->next);
    stage->entry = (int)entry;
    stage->is_playing_entry = true;
    stage->changes++;
    return true;
}

void stage_notice_param(Stage *stage, ParamId id)
{
    if (param_is_the_players(id)) {
        stage->live.at[id] = rack_values(stage->rack)->at[id];
    }
}

void stage_notice_instrument(Stage *stage)
{
    const ParamValues *values = rack_values(stage->rack);
    for (ParamId id = 0; id < PARAM_SINGLES; id++) {
        if (!param_is_the_players(id)) {
            continue;
        }
        /* A value that has stayed was carried over, and is still the player's own. */
        if (values->at[id] != stage->live.at[id]) {
            stage->loaded.at[id] = values->at[id];
            stage->live.at[id] = values->at[id];
        }
    }
    stage->is_playing_entry = false;
}

bool stage_uses(const Stage *stage, const void *borrowed)
{
    for (size_t entry = 0; stage->list && entry < stage->list->count; entry++) {
        if (stage->list->instruments[entry] == borrowed) {
            return true;
        }
    }
    return borrowed && borrowed == stage->list;
}

#include "engine/control/settings.h"

void settings_reset(Settings *settings, const Preset *preset)
{
    settings->values = preset->patch->values;
    settings->owners = preset->owners;
}

bool settings_are_the_players(const Settings *settings, ParamId id)
{
    const Owner owner = settings->owners.at[id];
    return (owner == BY_KNOB || owner == BY_MAPPING || owner == BY_FLAG) &&
           param_info(id)->is_the_players;
}

double settings_lasting_value(const Settings *settings, ParamId id)
{
    return settings->owners.at[id] == BY_MAPPING && param_info(id)->is_technique
               ? param_info(id)->initial
               : settings->values.at[id];
}

void settings_carry_over(Settings *settings, const Preset *preset)
{
    for (ParamId id = 0; id < PARAM_COUNT; id++) {
        const Owner owner = preset->owners.at[id];
        if (id != PARAM_MASTER_VOLUME &&
            (owner == BY_PRESET || owner == BY_ENTRY || !settings_are_the_players(settings, id))) {
            settings->values.at[id] = preset->patch->values.at[id];
            settings->owners.at[id] = owner;
        }
    }
}

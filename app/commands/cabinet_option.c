#include "app/commands/cabinet_option.h"

#include "app/cli/console.h"
#include "app/formats/sources/cabinet_file.h"
#include "engine/dsp/amplifier/cabinet.h"

/* Takes a share of `preset`. Where --set has chosen another cabinet, that stands. */
static const Preset *with_cabinet(const Preset *preset, const Signal *response)
{
    const bool is_chosen = preset->owners.at[PARAM_AMP_CABINET] == BY_FLAG;
    Preset *copy = preset_copy(preset);
    patch_set_cabinet(copy->patch, response);
    preset_override(copy, PARAM_AMP_CABINET,
                    is_chosen ? preset->patch->values.at[PARAM_AMP_CABINET] : CABINET_OWN, BY_FLAG);
    preset_release(preset);
    return copy;
}

bool cabinet_option_apply(const char *path, Sound *sound, Error *error)
{
    Signal response;
    bool is_cut = false;
    if (!cabinet_file_read(path, &response, &is_cut, error)) {
        return false;
    }
    const Preset *before = preset_share(sound->preset);
    sound->preset = with_cabinet(sound->preset, &response);
    bool is_heard = sound->preset->patch->values.at[PARAM_AMP_DRIVE] > 0;
    for (size_t index = 0; index < sound->set.count; index++) {
        const Preset **entry = &sound->set.presets[index];
        if (*entry == before) {
            preset_release(*entry);
            *entry = preset_share(sound->preset);
        } else {
            *entry = with_cabinet(*entry, &response);
        }
        is_heard |= (*entry)->patch->values.at[PARAM_AMP_DRIVE] > 0;
    }
    preset_release(before);
    signal_free(&response);
    if (is_cut) {
        console_warn("%s: only its first %g s are used", path, LONGEST_CABINET_S);
    }
    if (!is_heard) {
        console_warn("the cabinet is not heard while amp.drive is 0; try --set amp.drive=0.1");
    }
    return true;
}

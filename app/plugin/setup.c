#include "app/plugin/setup.h"

#include <glib.h>

#include "app/formats/common/text_file.h"
#include "app/formats/player/profile_file.h"
#include "app/formats/presets/preset_file.h"
#include "engine/prepare/instrument.h"

Instrument *goods_prepare(Patch *patch, double rate_hz)
{
    const Preset *preset = preset_create(patch);
    Instrument *instrument = instrument_prepare_for(preset, &patch->values, rate_hz);
    preset_release(preset);
    return instrument;
}

OwnProfile *goods_parse_profile(const uint8_t *bytes, size_t size, Error *error)
{
    OwnProfile *own = g_new0(OwnProfile, 1);
    if (!profile_parse(bytes, size, &own->profile, error)) {
        g_free(own);
        return NULL;
    }
    own->text = text_decode(bytes, size, error);
    return own;
}

OwnProfile *goods_copy_profile(const OwnProfile *own)
{
    OwnProfile *copy = own ? g_memdup2(own, sizeof *own) : NULL;
    if (copy) {
        copy->text = g_strdup(own->text);
    }
    return copy;
}

bool goods_load(const char *path, double rate_hz, Goods *goods, Error *error)
{
    *goods = (Goods){0};
    if (g_file_test(path, G_FILE_TEST_EXISTS) && !g_file_test(path, G_FILE_TEST_IS_REGULAR)) {
        return error_set(error, "%s: it is not a file", path); /* A pipe would stop the worker. */
    }
    Patch *patch = preset_read(path, error);
    if (patch) {
        goods->instrument = goods_prepare(patch, rate_hz);
        return true;
    }
    size_t size = 0;
    Error no_profile;
    g_autofree uint8_t *bytes = file_read(path, MEBIBYTE, &size, &no_profile);
    goods->profile = bytes ? goods_parse_profile(bytes, size, &no_profile) : NULL;
    return goods->profile != NULL;
}

void goods_free(Goods goods)
{
    instrument_destroy(goods.instrument);
    if (goods.profile) {
        g_free(goods.profile->text);
        g_free(goods.profile);
    }
}

void setup_start(Setup *setup, const KnobList *knobs, Instrument *instrument)
{
    *setup = (Setup){.goods = {.instrument = instrument}, .values = instrument->values};
    for (size_t knob = KNOB_FIRST_PARAM; knob < knobs->count; knob++) {
        const double value = setup->values.at[knobs->params[knob]];
        setup->knobs[knob] = (KnobSetting){(float)value, value};
    }
}

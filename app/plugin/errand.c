#include "app/plugin/errand.h"

#include "engine/prepare/instrument.h"

static void free_spent(Errand *errand)
{
    while (errand->spent_count > 0) {
        goods_free(errand->spent[--errand->spent_count]);
    }
    preset_release(errand->preset);
    errand->preset = NULL;
}

bool errand_run(Errand *errand, Error *error)
{
    bool is_done = true;
    if (errand->stage != ERRAND_OUT) {
        return true;
    }
    if (errand->path[0]) {
        is_done = goods_load(errand->path, errand->rate_hz, &errand->made, error);
    } else if (errand->preset) {
        errand->made.instrument =
            instrument_prepare_for(errand->preset, &errand->values, errand->rate_hz);
    }
    free_spent(errand);
    errand->stage = ERRAND_DONE;
    return is_done;
}

void errand_drop(Errand *errand)
{
    free_spent(errand);
    goods_free(errand->made);
}

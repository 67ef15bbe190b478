#include "app/plugin/knobs.h"

#include <math.h>
#include <stdio.h>

enum {
    /* Of a numbered list. All of them would be a thousand knobs. */
    MOST_ITEMS = 8,
    FLOAT_DIGITS = 7,
};

/* Projects store the place, so a new one goes last. */
const char *const KNOB_PROFILES[] = {"keyboard",           "guitar",     "mpe",         "keyswitch",
                                     "one-channel-guitar", "jamstik",    "jamstik-mpe", "roland-gk",
                                     "roland-gr-20",       "tripleplay", NULL};

void knob_list_make(KnobList *list)
{
    list->count = KNOB_FIRST_PARAM;
    for (ParamId id = 0; id < PARAM_COUNT; id++) {
        const ParamList *items = param_list_of(id);
        if (!items || (items != param_list(LIST_MORPH_MODES) &&
                       (id - items->first) / items->field_count < MOST_ITEMS)) {
            list->params[list->count++] = id;
        }
    }
}

const char *knob_key(const KnobList *list, size_t knob, char key[PARAM_KEY_SIZE])
{
    if (knob >= KNOB_FIRST_PARAM) {
        return param_key(list->params[knob], key);
    }
    snprintf(key, PARAM_KEY_SIZE, "controller%s", knob == KNOB_BEND_RANGE ? ".bend_range" : "");
    return key;
}

/* Hosts store a position with as few as six decimals. */
static bool shows(float position, double value)
{
    return fabs((double)position - value) <=
           2e-7 * fabs(value) + 1e-6 * fmin(fabs(value) + 0.01, 1);
}

/* The number that was typed, such as 0.3, rather than the float nearest to it. */
static double as_typed(float position)
{
    const double value = (double)position;
    const double scale = pow(10, FLOAT_DIGITS - 1 - floor(log10(fabs(value))));
    const double rounded = round(value * scale) / scale;
    return (float)rounded == position ? rounded : value;
}

bool knob_read(Knob *knob, double *value)
{
    if (!knob->port || *knob->port == knob->seen || !isfinite(*knob->port)) {
        return false;
    }
    knob->position = knob->seen = *knob->port;
    const KnobSetting known = knob->known;
    *value = shows(knob->seen, (double)known.position) ? known.value : as_typed(knob->seen);
    if (!shows(known.position, known.value)) {
        knob->known.position = NAN; /* From now on it means what it shows. */
    }
    return true;
}

void knob_restore(Knob *knob, KnobSetting setting)
{
    knob->known = setting;
    knob->position = setting.position;
    if (shows(setting.position, setting.value)) {
        knob->seen = NAN; /* Then the port has the last word, as automation needs. */
    }
}

bool knob_expect(Knob *knob, double value)
{
    knob->known = (KnobSetting){(float)value, value};
    return !shows(knob->position, value);
}

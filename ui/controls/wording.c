#include "ui/controls/wording.h"

#include <glib.h>
#include <stdio.h>
#include <string.h>

#include "engine/base/text.h"
#include "engine/base/units.h"

enum {
    SHOWN_DIGITS = 3
};

static bool is_share(const ParamInfo *info)
{
    return !info->unit && info->taper == TAPER_LINEAR && info->max <= 1 && info->max >= 0.5;
}

static void words_tidy(char *name)
{
    g_strdelimit(name, "-_", ' ');
    name[0] = g_ascii_toupper(name[0]);
}

Name name_for_display(const char *name)
{
    Name shown;
    g_strlcpy(shown.text, name, sizeof shown.text);
    if (name[strspn(name, "abcdefghijklmnopqrstuvwxyz-")] == '\0') {
        words_tidy(shown.text);
    }
    return shown;
}

static Words words_for_choice(ParamId id, double value)
{
    Words words;
    param_format(id, value, words.text);
    words_tidy(words.text);
    /* A tuning ends in the name of a note, or is spelled with nothing else. */
    const size_t length = strlen(words.text);
    const bool is_spelled = length > 4 && strspn(words.text + 1, "abcdefg") == length - 1;
    for (size_t index = 1; index < length; index++) {
        if (is_spelled || (index == length - 1 && words.text[index - 1] == ' ')) {
            words.text[index] = g_ascii_toupper(words.text[index]);
        }
    }
    return words;
}

static Words plain_words_for_value(ParamId id, double value)
{
    static const char *const symbols[][2] = {
        {"x", "×"}, {"degree", "°"}, {"semitone", " st"}, {"cent", " ct"}, {"fret", ""}};
    const ParamInfo *info = param_info(id);
    if (info->taper == TAPER_CHOICE) {
        return words_for_choice(id, value);
    }
    Words words;
    if (is_share(info)) {
        snprintf(words.text, sizeof words.text, "%.0f %%", round(100 * value) + 0.0);
        return words;
    }
    if (!info->unit && info->max <= 0.01 && value > 0) {
        snprintf(words.text, sizeof words.text, "%g×10⁻⁶", number_round(1e6 * value, SHOWN_DIGITS));
        return words;
    }
    if (info->unit && info->taper != TAPER_LOG && info->max - info->min >= 2) {
        const double step = info->max - info->min > 20 && !param_has_unit(info, "Hz") ? 0.1 : 0.01;
        value = step * round(value / step) + 0.0;
    }
    const bool is_pitch = param_has_unit(info, "Hz") && value >= 100 && value < 1000;
    param_format(id, number_round(value, SHOWN_DIGITS + is_pitch), words.text);
    for (size_t index = 0; index < G_N_ELEMENTS(symbols); index++) {
        if (param_has_unit(info, symbols[index][0])) {
            words.text[strcspn(words.text, " ")] = '\0';
            g_strlcat(words.text, symbols[index][1], sizeof words.text);
        }
    }
    return words;
}

Words words_for_value(ParamId id, double value)
{
    const Words plain = plain_words_for_value(id, value);
    Words words = {"−"};
    g_strlcat(words.text, plain.text + 1, sizeof words.text);
    return plain.text[0] == '-' ? words : plain;
}

/* "300" on a knob that says "250 ms" is 300 ms, but "4" there is 4 s. */
static bool is_meant_in(const char *unit, double number)
{
    return g_str_equal(unit, " %")    ? fabs(number) >= 1
           : g_str_equal(unit, " ms") ? number >= 10
                                      : g_str_equal(unit, " kHz") && number <= 20;
}

bool words_parse_value(ParamId id, const char *text, double shown, double *value, Error *error)
{
    char formatted[PARAM_TEXT_SIZE];
    const char *unit =
        is_share(param_info(id)) ? " %" : strchr(param_format(id, shown, formatted), ' ');
    double number = 0;
    const bool takes_unit = unit && number_parse(text, &number) && is_meant_in(unit, number);
    g_autofree char *whole = g_strconcat(text, takes_unit ? unit : "", NULL);
    return param_parse(id, whole, value, error);
}

Words words_for_pitch(double pitch)
{
    char name[NOTE_NAME_SIZE];
    note_name(pitch, name);
    const bool is_sharp = name[1] == '#';
    Words words;
    snprintf(words.text, sizeof words.text, "%c%s%s", name[0], is_sharp ? "♯" : "",
             name + 1 + is_sharp);
    return words;
}

Words words_for_frequency(double frequency_hz)
{
    Words words = words_for_value(param_of_mode(0, MODE_FREQUENCY), frequency_hz);
    g_strlcat(words.text, "  ", sizeof words.text);
    g_strlcat(words.text, words_for_pitch(hz_to_pitch(frequency_hz)).text, sizeof words.text);
    return words;
}

Words words_for_time(double time_s)
{
    const bool is_short = number_round(time_s, SHOWN_DIGITS) < 1;
    Words words;
    snprintf(words.text, sizeof words.text, "%g %s",
             number_round(is_short ? 1000 * time_s : time_s, SHOWN_DIGITS), is_short ? "ms" : "s");
    return words;
}

Words words_for_clock(double time_s)
{
    Words words;
    snprintf(words.text, sizeof words.text, "%d:%02d", (int)time_s / 60, (int)time_s % 60);
    return words;
}

Words words_for_control(Control control)
{
    Words words = {"Pressure"};
    if (control.kind == CONTROL_CC) {
        snprintf(words.text, sizeof words.text, "CC %d", control.number);
    } else if (control.kind == CONTROL_KEY) {
        words = words_for_pitch(control.number);
        g_strlcat(words.text, " key", sizeof words.text);
    }
    return words;
}

Words words_for_target(TargetId target)
{
    static const char *const actions[] = {
        [ACTION_NEXT] = "Next entry",   [ACTION_PREVIOUS] = "Previous entry",
        [ACTION_PANIC] = "Panic",       [ACTION_STRUM_DOWN] = "Strum down",
        [ACTION_STRUM_UP] = "Strum up", [ACTION_RECORD] = "Record"};
    static const char *const items[PARAM_LISTS] = {[LIST_MODES] = "Mode",
                                                   [LIST_MORPH_MODES] = "Second mode",
                                                   [LIST_NOTCHES] = "Notch",
                                                   [LIST_PIPES] = "Loop",
                                                   [LIST_COURSES] = "String"};
    Words words;
    const ParamList *list = target < NO_TARGET ? param_list_of(target) : NULL;
    if (list) {
        snprintf(words.text, sizeof words.text, "%s %zu %s", items[list - param_list(0)],
                 (target - list->first) / list->field_count + 1, param_info(target)->key);
    } else {
        g_strlcpy(words.text,
                  target < NO_TARGET ? param_info(target)->label : actions[target - NO_TARGET],
                  sizeof words.text);
    }
    return words;
}

Words words_for_entry(const SetEntry *entry)
{
    g_autoptr(GString) text = g_string_new("");
    if (entry->has_capo && entry->capo > 0) {
        g_string_append_printf(text, ", capo %.0f", entry->capo);
    }
    if (entry->has_tuning) {
        g_string_append_printf(text, ", %s",
                               words_for_value(PARAM_TUNING_STRINGS, entry->tuning).text);
    }
    if (entry->level_db != 0) {
        g_string_append_printf(text, ", %s%s", entry->level_db > 0 ? "+" : "",
                               words_for_value(PARAM_OUTPUT_GAIN, entry->level_db).text);
    }
    Words words;
    g_strlcpy(words.text, text->str + MIN(text->len, strlen(", ")), sizeof words.text);
    return words;
}

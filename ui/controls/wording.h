/* Values, notes and times as the window shows them. */
#pragma once

#include "engine/midi/profile.h"
#include "engine/patch/param_text.h"
#include "engine/patch/set_list.h"

typedef struct {
    char text[PARAM_TEXT_SIZE + 16];
} Words;

/* Shorter than param_format(): "35 %", "1.25×", "Drop D". */
Words words_for_value(ParamId id, double value);

/* Reads what param_parse() reads, and a bare number in the unit that `shown` is shown in. */
bool words_parse_value(ParamId id, const char *text, double shown, double *value, Error *error);

/* The nearest note, such as "F♯3". */
Words words_for_pitch(double pitch);

/* "104 Hz  G♯2" */
Words words_for_frequency(double frequency_hz);

/* "250 ms" */
Words words_for_time(double time_s);

/* "2:05" */
Words words_for_clock(double time_s);

/* "CC 11" */
Words words_for_control(Control control);

/* "Next entry", "Level", "Mode 3 frequency" */
Words words_for_target(TargetId target);

/* "capo 2, Drop D, −3 dB", or nothing. */
Words words_for_entry(const SetEntry *entry);

typedef struct {
    char text[PATCH_NAME_SIZE];
} Name;

/* A name as it was given, but that one like "steel-string" becomes "Steel string". */
Name name_for_display(const char *name);

/* The values in force, each with who set it, and the one rule of what outlasts a preset. */
#pragma once

#include "engine/patch/preset.h"

typedef struct {
    ParamValues values;
    Owners owners;
} Settings;

/* Just what `preset` says. */
void settings_reset(Settings *settings, const Preset *preset);

/* Whether the player has set this one of the player's parameters. */
bool settings_are_the_players(const Settings *settings, ParamId id);

/* The value to store: a technique's pedal will not be down when that is opened again. */
double settings_lasting_value(const Settings *settings, ParamId id);

/* Moves on to `preset`. What the player has set stays, unless the preset or its entry has a setting
 * of its own. */
void settings_carry_over(Settings *settings, const Preset *preset);

/* Excitation tables, key by key, from notes fitted to a real instrument. */
#pragma once

#include "engine/dsp/string/excitation.h"
#include "engine/patch/patch.h"

/* Fills the keys and the tap. False, with nothing done, if the patch's notes hold no excitation:
 * every key then plays the body's table. */
bool note_tables_build(ExcitationBank *bank, const Patch *patch, double rate_hz);

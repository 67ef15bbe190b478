/* Excitation tables, key by key, from notes fitted to a real instrument. */
#pragma once

#include "engine/dsp/string/excitation.h"
#include "engine/patch/patch.h"

/* Fills the keys and the tap, from notes that hold more than laws. */
void note_tables_build(ExcitationBank *bank, const Patch *patch, double rate_hz);

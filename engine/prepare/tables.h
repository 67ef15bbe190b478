/* Building blocks of excitation tables. Slow: not for the audio thread.
 *
 * A table here is an impulse response: with a unit impulse, played at A3 or with no level slope, at
 * velocity 96 and pluck.pick 0.5, a partial at f of a string at f0 starts with the amplitude
 * 2 (f0 / TABLE_UNIT_RATE_HZ) |response(f)|, at any sample rate. */
#pragma once

#include <stdint.h>

#include "engine/dsp/string/excitation.h"
#include "engine/patch/patch.h"

/* The same frequency response at another rate. */
Signal table_resample(const Signal *response, double rate_hz);

/* Shaped noise that dies away band by band. A seed gives the same burst at every rate. */
Signal table_from_noise(const NoiseBurst *burst, uint64_t seed, double rate_hz);

/* The pluck that strikes a body's table: a click, lowpassed twice, with nothing at 0 Hz. */
Signal table_of_pluck(const ParamValues *values, double rate_hz);

/* Its gain at a frequency. */
double table_pluck_gain(const ParamValues *values, double frequency_hz);

/* The gain by which that pluck is voiced as well. */
double table_voicing_gain(const ParamValues *values, double frequency_hz);

/* A body's table, of whichever kind, cut to `length_s`, without the pluck. */
Signal table_of_body(const BodyTable *table, double length_s, double rate_hz);

/* The pluck convolved with the patch's one or two bodies. `bank` owns the tables. */
KeyExcitation tables_add_bodies(ExcitationBank *bank, const Patch *patch, double rate_hz);

/* Cuts `aggregate` to table.length, makes its finger and plectrum versions, and gives them to
 * `bank`. At velocity 96 and pluck.pick 0.5 they mix to `aggregate` again. */
const PluckTable *table_add(ExcitationBank *bank, const Signal *aggregate,
                            const ParamValues *values);

/* Zeroed memory that `bank` owns. */
void *tables_take_memory(ExcitationBank *bank, size_t size);

void tables_free(ExcitationBank *bank);

/* Brings presets to one loudness, by playing them. Slow: not for the audio thread. */
#pragma once

#include "engine/patch/patch.h"

/* Of single notes at velocity 96. It leaves a six-note chord under the output guard. */
#define PRESET_LOUDNESS_LUFS (-25.0)

/* The integrated loudness (ITU-R BS.1770) of these notes, each held for a second at velocity 96,
 * before the output guard. Minus infinity for silence. */
double patch_loudness_lufs(const Patch *patch, const double *pitches, size_t count);

/* The same without the amplifier, which would hide a level that is wrong. */
double patch_dry_loudness_lufs(const Patch *patch, const double *pitches, size_t count);

/* Sets output.gain so that notes across a guitar's range have PRESET_LOUDNESS_LUFS, and enter the
 * amplifier at that loudness too. */
void patch_level(Patch *patch);

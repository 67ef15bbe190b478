/* A fitted key's pulse: one trip of each partial, which the loop then repeats. Slow: not for the
 * audio thread. */
#pragma once

#include "engine/dsp/string/loop_response.h"
#include "engine/patch/fitted_notes.h"

/* The modes of a key's loop, from the fundamental up. */
typedef struct {
    LoopPartial at[MAX_NOTE_PARTIALS];
    /* The number that a truly stiff string's partial would have at each one's frequency. The loop's
     * own high partials lie closer together. */
    double numbers[MAX_NOTE_PARTIALS];
    size_t count;
    double first_hz, stiffness, rate_hz;
} LoopModes;

/* Those that reach as high as the stiff string's partial `top_number`. */
void loop_modes_find(const LoopLaw *law, double pitch, double top_number, double rate_hz,
                     LoopModes *modes);

/* Whether the loop has a mode so near the string's partial `number` that it can play it. */
bool loop_modes_hold(const LoopModes *modes, size_t number);

/* The time in which a partial sets in. */
double partial_rise_s(double frequency_hz);

/* Starts each mode with its complex amplitude, which may be 0. */
Signal pulse_of(const LoopModes *modes, const double complex *amplitudes);

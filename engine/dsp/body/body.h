/* The body's modes as the parameters set them: size, morph and movement, and the glides between
 * one setting and the next. */
#pragma once

#include "engine/dsp/body/resonators.h"

/* Any thread. How many modes sound, and each of them at one phase of the movement. */
size_t body_mode_count(const ParamValues *values);
Mode body_mode(const ParamValues *values, size_t index, double phase);

typedef struct Body Body;

/* Not the audio thread. */
Body *body_create(double rate_hz, Isa isa);
void body_destroy(Body *body);

/* The rest is for the audio thread. */

/* Says that the values of one mode have changed, or those of all. */
void body_notice_mode(Body *body, size_t index);
void body_notice_all(Body *body);

/* Forgets all sound, and takes up what has changed at once. */
void body_restart(Body *body, const ParamValues *values, double phase);

/* Overwrites `left` and `right`. */
void body_process(Body *body, const ParamValues *values, double phase, const Chunk *input,
                  Chunk *left, Chunk *right);

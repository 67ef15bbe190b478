/* What gives one voice's partials a life of their own: the companions of its lasting loop, as its
 * key starts them and as the parameters change them. Audio thread. */
#pragma once

#include "engine/dsp/string/companions.h"
#include "engine/synth/pluck.h"

typedef struct {
    Companions companions;
    CompanionStart starts[MAX_COMPANIONS]; /* Of each. Copied, as the tables may be replaced. */
} Life;

/* Starts them beside `loop`, which has just been added. Follow it with life_follow_law(). */
void life_start(Life *life, const LoopBank *bank, size_t loop, const PluckedString *string,
                const Blow *blow);

/* A further blow to those that still ring. */
void life_kick(Life *life, const PluckedString *string, const Blow *blow);

/* Gives them the stiffness and losses of `law`. The hands' damping reaches them through the loop.
 */
void life_follow_law(Life *life, const LoopBank *bank, const StringLaw *law, double fundamental_hz,
                     const ParamValues *values);

/* Drops those whose RMS has fallen below `least_level`, and returns the others' mean square. */
float life_prune(Life *life, float least_level);

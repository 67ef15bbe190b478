/* Plays a finished piece of sound beside the engine, to compare a recording with its model. */
#pragma once

#include <stdbool.h>

#include "engine/base/signal.h"

typedef struct ClipPlayer ClipPlayer;

ClipPlayer *clip_player_create(void);
void clip_player_destroy(ClipPlayer *player);

/* One thread at a time. Takes `clip`, which is at the engine's rate, and plays it once whatever
 * plays has faded out. The empty signal only stops that. */
void clip_player_play(ClipPlayer *player, Signal clip);

/* Audio thread. */
void clip_player_add(ClipPlayer *player, float *left, float *right, size_t frames);
bool clip_player_is_silent(const ClipPlayer *player);

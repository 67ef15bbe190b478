/* When the hands make a noise, and which. Each is scaled to the strings' own level, so that
 * it suits any body and any dynamics. For the audio thread. */
#pragma once

#include "engine/performer/notes.h"

/* Brings the left hand within reach of a note that is about to be plucked. A shift squeaks. */
void noises_move_hand(Notes *notes, const Note *note);

/* `duration_s` is 0 for a finger that crosses the frets as a bend tells it to. */
void noises_slide(Notes *notes, const Note *note, double frets, double duration_s);

void noises_release(Notes *notes, const Note *note);

/* The demo piece, which is built into the program. */
#pragma once

#include "engine/midi/song.h"

/* Release it with song_free(). It is written for the `keyboard` controller. */
Song demo_piece(void);

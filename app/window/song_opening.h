/* MIDI files in the window. Both tell the user of their own failure. */
#pragma once

#include "app/formats/midi/song_parts.h"
#include "app/window/desk.h"

/* Plays all of it, and offers its parts if it has several. */
void open_song(Desk *desk, const char *path);

/* Plays the file that was last opened again, from its start. */
void open_song_parts(Desk *desk, PartChoice choice);

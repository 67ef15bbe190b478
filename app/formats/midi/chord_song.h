/* Plays a sheet's chords in a pattern. */
#pragma once

#include "app/formats/midi/chord_sheet.h"
#include "engine/midi/song.h"

typedef struct {
    Neck neck;
    Pattern pattern;
    double beats_a_minute;
    double strum_s; /* From each string of a strum to the next, if there is the time. */
} Accompanist;

/* It lasts just its bars, so it can be looped. `warning` names the first chord that lacks a tone,
 * and is otherwise empty. */
Song chord_song(const GArray *sheet, const Accompanist *accompanist, Error *warning);

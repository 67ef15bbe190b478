/* The chord that the fretboard's fingers hold, and the hand that plays it. */
#pragma once

#include "ui/model/state.h"

/* Puts the fingers on one of the key's chords, and lets go of the strings where they move. */
void chord_hold(Ui *ui, int pad);

/* The pad whose chord the fingers are on, or NO_PAD. */
int chord_held(const Ui *ui);

/* A chord that is held moves with it. */
void chords_change_key(Ui *ui, SongKey key);

void chords_move_hand(Ui *ui, HandMove move);
void chords_toggle_pattern(Ui *ui);

/* Call in each pass. Finds the grip anew on other strings, and tells a pattern what has changed. */
void chords_follow(Ui *ui);

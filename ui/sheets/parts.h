#pragma once

#include "ui/model/host.h"
#include "ui/model/showing.h"

/* Offers a choice among the tracks or the channels of the song that plays. `items` are Items with
 * numbers, whose names it takes, and `ask` gets the chosen numbers. */
void ui_offer_parts(Ui *ui, const char *song_name, Ask ask, const GArray *items);

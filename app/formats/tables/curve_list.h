/* Curves that programs write on one line: Audacity's filter curves, and the graphic equalizers of
 * Equalizer APO, AutoEq and Wavelet. */
#pragma once

#include "app/formats/tables/number_table.h"

/* Replaces `*text`, which is to free(), by a table with a line for each point, if it is one. */
bool curve_list_unfold(char **text, TableReading *reading, Error *error);

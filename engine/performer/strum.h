/* Gathers keys that are pressed together into a chord, voices it, and strums it. For the audio
 * thread. */
#pragma once

#include "engine/performer/notes.h"

/* Starts as {0}. */
typedef struct {
    bool is_gathering, is_strumming;
    uint64_t gather_end;
    Strum direction; /* Of the chord being gathered. */
    bool was_down;
    uint64_t last_strum;
} Strummer;

/* Adds a note to the chord, which the first one opens. */
void strummer_gather(Strummer *strummer, Notes *notes, const Note *note, Strum direction,
                     bool waits_for_more);

/* Plucks whatever is due in this chunk. */
void strummer_advance(Strummer *strummer, Notes *notes, uint64_t chunk_start);

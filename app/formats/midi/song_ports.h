/* Fits a file's ports into the engine's. */
#pragma once

#include "app/formats/midi/song_builder.h"

enum {
    FIRST_NAMED_PORT = 128, /* Those below have numbers. */
    UNDECLARED_PORT = 255,
    FILE_PORTS
};

/* Renumbers every event's port. False if there are too many, so that some share their channels. */
bool song_ports_assign(SongBuilder *song);

/* Plays a song through the engine as fast as it goes, a block at a time. */
#pragma once

#include "app/formats/player/sound.h"
#include "engine/base/progress.h"
#include "engine/midi/song.h"

typedef struct {
    double rate_hz;
    size_t block_frames;   /* The result does not depend on it. */
    double longest_tail_s; /* What still rings so long after the song's end is faded out. */
    /* Takes the left and the right channel. False stops the render. */
    bool (*write)(void *context, const float *const *channels, size_t frames, Error *error);
    void *context;
    bool *mappings_acted; /* May be NULL. Gets an answer for each of the profile's. */
} Rendering;

/* Goes on after the song's end until the sound has died away. `progress` may be NULL. */
bool render_song(const Sound *sound, const Song *song, const Rendering *rendering,
                 const Progress *progress, Error *error);

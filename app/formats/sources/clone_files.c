#include "app/formats/sources/clone_files.h"

#include <stdlib.h>

#include "app/formats/audio/audio_file.h"
#include "engine/base/memory.h"
#include "engine/base/units.h"
#include "engine/fitting/partials/note_sound.h"
#include "engine/fitting/signals/channel_mix.h"

/* Of a longer file only this much around its loudest note is kept in memory. */
#define LONGEST_KEPT_S 16.0

static bool read_recording(const char *path, Signal *recording, Error *error)
{
    AudioFile file;
    if (!audio_file_read(path, &file, error)) {
        return false;
    }
    Signal whole = channels_to_mono(file.channels, file.channel_count);
    audio_file_free(&file);
    const size_t kept = (size_t)(LONGEST_KEPT_S * whole.rate_hz);
    size_t start = whole.length > kept ? note_sound_start(&whole) : 0;
    start -= min_size(start, kept / 2);
    *recording = signal_slice(&whole, start, min_size(kept, whole.length - start));
    signal_free(&whole);
    return true;
}

Patch *clone_files(const char *const *paths, size_t count, bool figures_only,
                   const Progress *progress, NoteReport *reports, Error *error)
{
    Signal *recordings = ALLOCATE(Signal, count);
    Error *read_errors = ALLOCATE(Error, count);
    size_t read = 0;
    for (; read < count && count <= MAX_CLONE_RECORDINGS && progress_report(progress, 0, "Reading");
         read++) {
        read_recording(paths[read], &recordings[read], &read_errors[read]);
    }
    Patch *patch = clone_instrument(recordings, count, figures_only, progress, reports, error);
    for (size_t i = 0; i < read; i++) {
        if (read_errors[i].message[0]) {
            reports[i].problem = read_errors[i];
        } else if (reports[i].problem.message[0]) {
            error_prefix(&reports[i].problem, "%s", paths[i]);
        }
        signal_free(&recordings[i]);
    }
    free(read_errors);
    free(recordings);
    return patch;
}

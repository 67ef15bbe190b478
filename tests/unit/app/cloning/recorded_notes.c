#include "tests/unit/app/cloning/recorded_notes.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "app/cli/console.h"
#include "app/formats/audio/audio_file.h"
#include "app/formats/sources/clone_files.h"
#include "engine/base/units.h"
#include "engine/fitting/notes/audition.h"
#include "engine/fitting/partials/note_sound.h"
#include "engine/prepare/tables.h"

static Signal read_sound(const char *path)
{
    AudioFile file;
    Error error;
    if (!audio_file_read(path, &file, &error)) {
        exit(console_fail(&error));
    }
    Signal sum = signal_slice(file.channels, 0,
                              min_size(file.channels->length, 4 * (size_t)file.channels->rate_hz));
    for (size_t i = 0; i < sum.length && file.channel_count > 1; i++) {
        sum.samples[i] += file.channels[1].samples[i];
    }
    const Signal sound = table_resample(&sum, NOTE_RATE_HZ);
    signal_free(&sum);
    audio_file_free(&file);
    return sound;
}

RecordedNotes recorded_notes_read(const char *folder)
{
    RecordedNotes notes = {0};
    char pattern[4096];
    snprintf(pattern, sizeof pattern, "%s/*.flac", folder);
    if (glob(pattern, 0, NULL, &notes.files) != 0) {
        console_warn("there is no %s", pattern);
        exit(EXIT_FAILURE);
    }
    notes.count = min_size(notes.files.gl_pathc, MAX_RECORDED_NOTES);
    for (size_t i = 0; i < notes.count; i++) {
        notes.paths[i] = notes.files.gl_pathv[i];
        notes.keys[i] = (int)strtol(strrchr(notes.paths[i], '/') + 1, NULL, 10);
        notes.sounds[i] = read_sound(notes.paths[i]);
    }
    return notes;
}

void recorded_notes_free(RecordedNotes *notes)
{
    for (size_t i = 0; i < notes->count; i++) {
        signal_free(&notes->sounds[i]);
    }
    globfree(&notes->files);
}

Patch *recorded_notes_clone(const RecordedNotes *notes, Selection given, bool figures_only)
{
    const char *paths[MAX_RECORDED_NOTES];
    size_t count = 0;
    for (size_t i = given.first; i < notes->count; i += given.step) {
        paths[count++] = notes->paths[i];
    }
    Cloning cloning;
    Error error;
    if (!clone_files(&(CloneOrder){paths, count, .figures_only = figures_only}, NULL, &cloning,
                     &error)) {
        exit(console_fail(&error));
    }
    Patch *patch = cloning.patch;
    cloning.patch = NULL;
    cloning_free(&cloning);
    return patch;
}

/* Frees `played`. */
static double distance_db(const Signal *recorded, Signal played)
{
    NotePicture pictures[2];
    const double result_db = note_distance_db(recorded, &played, &pictures[0], &pictures[1]);
    signal_free(&played);
    return result_db;
}

double patch_distance_db(const RecordedNotes *notes, Selection judged, const Patch *patch)
{
    Audition *audition = audition_create(patch);
    double sum_db = 0;
    double count = 0;
    for (size_t i = judged.first; i < notes->count; i += judged.step) {
        sum_db += distance_db(&notes->sounds[i], audition_note(audition, notes->keys[i], 96, 2.1));
        count++;
    }
    audition_destroy(audition);
    return sum_db / count;
}

double sampler_distance_db(const RecordedNotes *notes, Selection judged)
{
    const int *keys = notes->keys;
    double sum_db = 0;
    double count = 0;
    for (size_t i = judged.first; i < notes->count; i += judged.step) {
        const bool is_above =
            i == 0 || (i + 1 < notes->count && keys[i + 1] - keys[i] < keys[i] - keys[i - 1]);
        const size_t nearest = is_above ? i + 1 : i - 1;
        Signal sample = notes->sounds[nearest];
        sample.rate_hz *= exp2((keys[i] - keys[nearest]) / 12.0);
        sum_db += distance_db(&notes->sounds[i], table_resample(&sample, NOTE_RATE_HZ));
        count++;
    }
    return sum_db / count;
}

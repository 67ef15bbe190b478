#include "app/formats/sources/body_file.h"

#include <stdlib.h>

#include "app/formats/audio/audio_file.h"
#include "app/formats/common/paths.h"
#include "app/formats/common/text_file.h"
#include "app/formats/tables/mode_table_file.h"

static Factoring *named(Factoring *body, const char *path, Error *error)
{
    if (!body) {
        error_prefix(error, "%s", path);
    }
    return body;
}

static Factoring *factor_table_file(const char *path, TableReading *reading,
                                    const FactorOptions *options, const Progress *progress,
                                    Error *error)
{
    size_t size = 0, count = 0;
    uint8_t *bytes = file_read(path, MAX_TABLE_BYTES, &size, error);
    if (!bytes) {
        return NULL;
    }
    BodyMode *rows = mode_table_parse(bytes, size, reading, &count, error);
    Factoring *body = rows ? factor_mode_table(rows, count, options, progress, error) : NULL;
    for (size_t i = 0; body && i < reading->warnings.count; i++) {
        notices_add(&body->notices, "%s", reading->warnings.text[i]);
    }
    free(rows);
    free(bytes);
    return named(body, path, error);
}

bool body_file_is_table(const char *path)
{
    return path_has_extension(path, ".csv") || path_has_extension(path, ".tsv") ||
           path_has_extension(path, ".txt") || path_has_extension(path, ".dat");
}

Factoring *body_file_factor(const char *path, TableReading *reading, const FactorOptions *options,
                            const Progress *progress, Error *error)
{
    if (body_file_is_table(path)) {
        return factor_table_file(path, reading, options, progress, error);
    }
    AudioFile file;
    if (!audio_file_read(path, &file, error)) {
        return NULL;
    }
    FactorOptions for_file = *options;
    for_file.search.is_lossy = file.is_lossy;
    Factoring *body =
        factor_recording(file.channels, file.channel_count, &for_file, progress, error);
    audio_file_free(&file);
    return named(body, path, error);
}

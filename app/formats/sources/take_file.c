#include "app/formats/sources/take_file.h"

#include <stdlib.h>
#include <string.h>

#include "app/formats/audio/audio_file.h"
#include "app/formats/sources/body_file.h"
#include "app/formats/sources/progress_part.h"
#include "engine/base/units.h"
#include "engine/fitting/signals/channel_mix.h"

#define SAME_SOUND_S 0.06
#define KNOCK_ROOM_S 1.5

enum {
    MOST_KNOCKS = 32
};

bool take_file_read(const char *path, Discards discards, const Progress *progress, TakeFile *take,
                    Error *error)
{
    AudioFile file;
    if (!audio_file_read(path, &file, error)) {
        return false;
    }
    *take = (TakeFile){.sound = channels_to_mono(file.channels, file.channel_count),
                       .discards = discards};
    audio_file_free(&file);
    take_centre(&take->sound);
    if (!findings_of(&take->sound, progress, &take->findings)) {
        take_file_free(take);
        return error_set(error, "cancelled");
    }
    return true;
}

void take_file_free(TakeFile *take)
{
    signal_free(&take->sound);
    free(take->findings.at);
    take->findings = (Findings){0};
}

double take_file_time_s(const TakeFile *take, size_t finding)
{
    return (double)take->findings.at[finding].attack / take->sound.rate_hz;
}

bool take_file_counts(const TakeFile *take, size_t finding)
{
    for (size_t i = 0; i < take->discards.count; i++) {
        if (fabs(take->discards.times_s[i] - take_file_time_s(take, finding)) < SAME_SOUND_S) {
            return false;
        }
    }
    return finding_matters(&take->findings, finding);
}

/* One after another. Empty if there are none, or if the take holds nothing else. */
static Signal knocks_of(const TakeFile *take)
{
    const size_t room = (size_t)(KNOCK_ROOM_S * take->sound.rate_hz);
    Signal knocks = signal_silent(MOST_KNOCKS * room, take->sound.rate_hz);
    knocks.length = 0;
    size_t count = 0;
    bool holds_more = false;
    for (size_t i = 0; i < take->findings.count; i++) {
        if (take->findings.at[i].kind != HEARD_KNOCK || !take_file_counts(take, i)) {
            holds_more |= finding_matters(&take->findings, i);
        } else if (count++ < MOST_KNOCKS) {
            Signal knock = finding_cut(&take->findings, i, &take->sound);
            const size_t length = min_size(knock.length, room);
            memcpy(knocks.samples + knocks.length, knock.samples, length * sizeof *knock.samples);
            knocks.length += length;
            signal_free(&knock);
        }
    }
    if (!holds_more) {
        knocks.length = 0;
    }
    return knocks;
}

Factoring *take_file_factor(const char *path, Discards discards, const Progress *progress,
                            Error *error)
{
    const FactorOptions options = factor_defaults();
    Signal knocks = {0};
    if (!body_file_is_table(path)) {
        ProgressPart finding = progress_part(progress, 0, 0.2);
        TakeFile take;
        if (!take_file_read(path, discards, progress_of_part(&finding), &take, error)) {
            return NULL;
        }
        knocks = knocks_of(&take);
        take_file_free(&take);
    }
    ProgressPart part = progress_part(progress, 0.2, 1);
    Factoring *body =
        knocks.length > 0
            ? factor_recording(&knocks, 1, &options, progress_of_part(&part), error)
            : body_file_factor(path, &(TableReading){0}, &options, progress_of_part(&part), error);
    if (!body && knocks.length > 0) {
        error_prefix(error, "%s", path);
    }
    signal_free(&knocks);
    return body;
}

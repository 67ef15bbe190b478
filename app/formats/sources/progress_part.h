/* A step of a slow job that counts from 0 to 1 by itself. */
#pragma once

#include "engine/base/progress.h"
#include "engine/base/units.h"

typedef struct {
    const Progress *whole;
    double from, to;
    Progress own;
} ProgressPart;

static inline ProgressPart progress_part(const Progress *whole, double from, double to)
{
    return (ProgressPart){.whole = whole, .from = from, .to = to};
}

static inline bool progress_part_report(void *context, double fraction, const char *task)
{
    const ProgressPart *part = context;
    return progress_report(part->whole, lerp(part->from, part->to, fraction), task);
}

/* It borrows `part`. */
static inline const Progress *progress_of_part(ProgressPart *part)
{
    part->own = (Progress){progress_part_report, part};
    return &part->own;
}

#include "engine/fitting/notes/pluck_position.h"

#include <stdlib.h>

#include "engine/base/memory.h"
#include "engine/base/units.h"

#define NEAREST 0.05
#define USUAL 0.18
#define JUDGED_RANGE_DB 50.0

/* A hand stays where it is, so notes of like pitch vote for like positions. */
#define NEIGHBOUR_SEMITONES 10.0
#define NEIGHBOUR_WEIGHT 0.5
#define NEIGHBOUR_SPREAD_OCT 0.2

enum {
    POSITIONS = 160,
    JUDGED_PARTIALS = 20
};

typedef double Votes[POSITIONS];

static double position_at(int index)
{
    return NEAREST * pow(0.5 / NEAREST, index / (POSITIONS - 1.0));
}

/* A real pluck's dips are deeper than those that are divided out. */
static double comb_db_at(double position, size_t number)
{
    const double depth = 0.8;
    return power_to_db(1 + depth * (depth - 2 * cos(TWO_PI * position * (double)number)));
}

/* Where a recording's band ends, the fall is no dip of the comb. */
static size_t judged_count(const StringFit *string)
{
    size_t count = min_size(string->partial_count, JUDGED_PARTIALS);
    double top_db = -HUGE_VAL;
    for (size_t p = 0; p < count; p++) {
        top_db = fmax(top_db, string->partials[p].level_db);
    }
    while (count > 0 && string->partials[count - 1].level_db < top_db - JUDGED_RANGE_DB) {
        count--;
    }
    return count;
}

/* How well the comb's dips match those of the levels, which are first freed of their outline. */
static double match(const StringFit *string, double position)
{
    const size_t count = judged_count(string);
    double sum = 0;
    for (size_t p = 1; p + 1 < count; p++) {
        double outline_db = 0;
        double comb_outline_db = 0;
        const size_t reach = min_size(min_size(p, count - 1 - p), 3);
        for (size_t near = p - reach; near <= p + reach; near++) {
            outline_db += string->partials[near].level_db / (double)(2 * reach + 1);
            comb_outline_db += comb_db_at(position, near + 1) / (double)(2 * reach + 1);
        }
        const double dip_db = clamp(string->partials[p].level_db - outline_db, -15, 15);
        const double comb_db = comb_db_at(position, p + 1) - comb_outline_db;
        sum += (2 * dip_db - comb_db) * comb_db / ((double)p + 4);
    }
    return sum;
}

static double support(const Votes votes, int index)
{
    double best = 0;
    for (int other = 0; other < POSITIONS; other++) {
        const double distance =
            log2(position_at(other) / position_at(index)) / NEIGHBOUR_SPREAD_OCT;
        best = fmax(best, votes[other] * exp(-distance * distance / 2));
    }
    return best;
}

void pluck_positions_find(const Takes *takes)
{
    Votes *own = ALLOCATE(Votes, takes->count);
    Votes *spread = ALLOCATE(Votes, takes->count);
    for (size_t t = 0; t < takes->count; t++) {
        for (int index = 0; index < POSITIONS; index++) {
            own[t][index] = match(&takes->at[t]->string, position_at(index));
        }
        for (int index = 0; index < POSITIONS; index++) {
            spread[t][index] = support(own[t], index);
        }
    }
    for (size_t t = 0; t < takes->count; t++) {
        double best = -HUGE_VAL;
        for (int index = 0; index < POSITIONS; index++) {
            double merit = own[t][index] - 2 * pow(log2(position_at(index) / USUAL), 2);
            for (size_t other = 0; other < takes->count; other++) {
                const double apart = takes->at[other]->report->pitch - takes->at[t]->report->pitch;
                merit += (other != t) * NEIGHBOUR_WEIGHT * spread[other][index] *
                         exp(-fabs(apart) / NEIGHBOUR_SEMITONES);
            }
            if (merit > best) {
                best = merit;
                takes->at[t]->position = position_at(index);
            }
        }
    }
    free(spread);
    free(own);
}

#include "engine/prepare/lent_modes.h"

#include "engine/base/units.h"
#include "engine/numeric/complex_math.h"

#define RATE_SPREAD_OCT 0.15 /* Of lent beats' rates, so that neighbouring keys differ. */

HeardPartial heard_partial(const FittedNote *note, FittedPartial partial, double loss_db_per_s)
{
    static const double AROUND[] = {0.7, 1, 1.3};
    const size_t looks = sizeof AROUND / sizeof *AROUND;
    const Sinusoid own = {0, partial.level_db + partial.lasting_db, loss_db_per_s,
                          partial.phase_degrees};
    HeardPartial heard = {partial, .pitch = note->pitch, .loss_db_per_s = loss_db_per_s};
    heard.modes = fitted_modes_of(note, (size_t)partial.number, &heard.mode_count);
    for (size_t moment = 0; moment < MOMENTS; moment++) {
        double power = 0;
        for (size_t look = 0; look < looks && heard.mode_count > 0; look++) {
            const double time_s = AROUND[look] * MOMENTS_S[moment];
            double complex sum = sinusoid_at(own, time_s);
            for (size_t m = 0; m < heard.mode_count; m++) {
                sum += sinusoid_at(heard.modes[m].sinusoid, time_s);
            }
            power += squared_magnitude(sum) / (double)looks;
        }
        heard.level_db[moment] = heard.mode_count > 0
                                     ? power_to_db(power)
                                     : own.level_db - loss_db_per_s * MOMENTS_S[moment];
    }
    return heard;
}

/* Brings `shape_db` nearest to what is wanted, where that can be heard. */
static double gain_towards_db(const double shape_db[MOMENTS], const WantedPartial *wanted)
{
    double sum = 0;
    size_t count = 0;
    for (; count < MOMENTS && (count == 0 || wanted->level_db[count] > wanted->floor_db); count++) {
        sum += wanted->level_db[count] - shape_db[count];
    }
    return fmin(sum / (double)count, wanted->level_db[0] - shape_db[0] + MOST_OVERSHOOT_DB);
}

double lone_level_db(const WantedPartial *wanted)
{
    double shape_db[MOMENTS];
    for (size_t m = 0; m < MOMENTS; m++) {
        shape_db[m] = -wanted->loss_db_per_s * MOMENTS_S[m];
    }
    return gain_towards_db(shape_db, wanted);
}

void lend_modes(const HeardPartial *lent, const WantedPartial *wanted, Random *random,
                FittedNote *note)
{
    if (lent->mode_count == 0) {
        return;
    }
    const double rate_ratio =
        exp2((note->pitch - lent->pitch) / 24 + RATE_SPREAD_OCT * random_bell(random));
    PartialMode *own = note->modes + note->mode_count;
    for (size_t m = 0; m < lent->mode_count; m++) {
        own[m] = lent->modes[m];
        own[m].sinusoid.frequency_hz *= rate_ratio;
        own[m].sinusoid.loss_db_per_s *= wanted->loss_db_per_s / lent->loss_db_per_s;
    }
    note->mode_count += lent->mode_count;
    const HeardPartial moved = heard_partial(note, lent->partial, wanted->loss_db_per_s);
    const double gain_db = gain_towards_db(moved.level_db, wanted);
    FittedPartial *partial = &note->partials[note->partial_count - 1];
    partial->lasting_db =
        lent->partial.level_db + lent->partial.lasting_db + gain_db - partial->level_db;
    for (size_t m = 0; m < lent->mode_count; m++) {
        own[m].sinusoid.level_db += gain_db;
    }
}

#include "engine/fitting/partials/pitch.h"

#include <stdlib.h>

#include "engine/base/units.h"
#include "engine/dsp/string/loops.h"
#include "engine/fitting/partials/peaks.h"

#define LOWEST_HZ 24.0
#define HIGHEST_HZ 4500.0
#define TOP_PARTIAL_HZ 14000.0
#define GREATEST_STIFFNESS 5e-3
#define PARTIAL_REACH 0.012
#define SKIRT_REACH 0.03 /* Half a semitone. */
#define CLEARLY_MORE_SHARE 0.05
#define CHORD_SHARE 0.13 /* Open strings that ring in sympathy stay below it. */

enum {
    STRONG_PEAKS = 40, /* Those that vote for a pitch. */
    SEED_PEAKS = 6,    /* Each of these is taken for one of the first... */
    SEED_NUMBERS = 10, /* ...so many partials. */
    FEWEST_IN_A_SERIES = 3,
    JUDGED_PARTIALS = 24 /* Higher ones lie too close to tell one pitch from another. */
};

typedef struct {
    double fundamental_hz;
    double stiffness;
} Law;

/* How well a law accounts for the strong peaks. */
typedef struct {
    double amplitude[JUDGED_PARTIALS + 2]; /* By number; 0 where there is no peak. */
    double share;                          /* Of the peaks' weight. */
} Account;

static double partial_hz(Law law, size_t number)
{
    return law.fundamental_hz * stiff_partial_ratio((double)number, law.stiffness);
}

/* The number of the partial that lies within a fraction `reach` of `frequency_hz`, or 0. */
static size_t number_at(Law law, double frequency_hz, double reach)
{
    const double tolerance_hz = fmin(reach * frequency_hz + 1, 0.12 * law.fundamental_hz);
    for (size_t n = 1; n <= JUDGED_PARTIALS; n++) {
        if (fabs(partial_hz(law, n) - frequency_hz) < tolerance_hz) {
            return n;
        }
    }
    return 0;
}

/* Compressed, so that many weak peaks count for something beside one strong one. */
static double weight_of(Peak peak)
{
    return pow(peak.amplitude, 0.6);
}

static double strong_weight(const Peaks *peaks)
{
    double sum = 0;
    for (size_t i = 0; i < min_size(peaks->count, STRONG_PEAKS); i++) {
        sum += weight_of(peaks->at[i]);
    }
    return sum;
}

static Account account_for(const Peaks *peaks, Law law)
{
    Account account = {0};
    for (size_t i = 0; i < min_size(peaks->count, STRONG_PEAKS); i++) {
        const Peak peak = peaks->at[i];
        const size_t number = number_at(law, peak.frequency_hz, PARTIAL_REACH);
        if (number) {
            account.amplitude[number] = fmax(account.amplitude[number], peak.amplitude);
            account.share += weight_of(peak);
        }
    }
    account.share /= strong_weight(peaks);
    return account;
}

static size_t partials_in(const Account *account)
{
    size_t count = 0;
    for (size_t n = 1; n <= SEED_NUMBERS; n++) {
        count += account->amplitude[n] > 0;
    }
    return count;
}

/* A pitch an octave too low explains every peak too, but half of its partials are missing. */
static double score_of(const Account *account)
{
    size_t highest = 1;
    for (size_t n = 1; n <= SEED_NUMBERS; n++) {
        highest = account->amplitude[n] > 0 ? n : highest;
    }
    double present = 0;
    double all = 0;
    for (size_t n = 1; n <= highest; n++) {
        const double beside = fmax(account->amplitude[n - 1], account->amplitude[n + 1]);
        const double weight = 1 / sqrt((double)n + 2);
        present += weight * fmin(1, sqrt(10 * account->amplitude[n] / fmax(beside, 1e-30)));
        all += weight;
    }
    return account->share * pow(present / all, 0.7);
}

/* All zeros if no law has so many partials. */
static Law likeliest_law(const Peaks *peaks, size_t fewest_partials)
{
    static const double STIFFNESSES[] = {1e-5, 6e-5, 1.5e-4, 3e-4, 6e-4, 1.2e-3};
    Law best = {0};
    double best_score = 0;
    for (size_t i = 0; i < min_size(peaks->count, SEED_PEAKS); i++) {
        for (int number = 1; number <= SEED_NUMBERS; number++) {
            for (size_t s = 0; s < sizeof STIFFNESSES / sizeof *STIFFNESSES; s++) {
                const double ratio = stiff_partial_ratio(number, STIFFNESSES[s]);
                const Law law = {peaks->at[i].frequency_hz / ratio, STIFFNESSES[s]};
                if (law.fundamental_hz < LOWEST_HZ || law.fundamental_hz > HIGHEST_HZ) {
                    continue;
                }
                const Account account = account_for(peaks, law);
                if (partials_in(&account) >= fewest_partials && score_of(&account) > best_score) {
                    best_score = score_of(&account);
                    best = law;
                }
            }
        }
    }
    return best;
}

/* The notes of a consonant chord are partials 2, 3, 4, 5 or 6 of a pitch that nothing sounds. Their
 * own partials fill most of its series, but never the numbers that none of them divides. */
static bool is_root_of_chord(const Account *account)
{
    static const size_t UNREACHED[] = {1, 7, 11, 13};
    double own = 0;
    double beside = 0;
    for (size_t i = 0; i < sizeof UNREACHED / sizeof *UNREACHED; i++) {
        const double *at = &account->amplitude[UNREACHED[i]];
        own += *at / fmax(fmax(at[-1], at[1]), 1e-30);
        beside += at[-1] + at[1] > 0;
    }
    return beside > 0 && account->amplitude[1] < 0.03 * account->amplitude[2] + 1e-30 &&
           own < 0.1 * beside;
}

/* (f / n)^2 is a straight line in n^2. Outliers, such as a partial that a body mode has pulled,
 * lose weight with their distance from the last law. */
static Law refit(Law law, const double *found_hz, size_t count)
{
    double sum = 0;
    double sum_x = 0;
    double sum_y = 0;
    double sum_xx = 0;
    double sum_xy = 0;
    for (size_t n = 1; n <= count; n++) {
        const double miss = (found_hz[n - 1] / partial_hz(law, n) - 1) / 0.002;
        const double weight = found_hz[n - 1] > 0 ? 1 / (1 + miss * miss) : 0;
        const double x = (double)(n * n);
        const double y = found_hz[n - 1] * found_hz[n - 1] / x;
        sum += weight;
        sum_x += weight * x;
        sum_y += weight * y;
        sum_xx += weight * x * x;
        sum_xy += weight * x * y;
    }
    if (sum < 1e-3) {
        return law;
    }
    /* A few low partials say little of stiffness, so it keeps some of its last value. */
    const double inertia = 100;
    const double square_hz = law.fundamental_hz * law.fundamental_hz;
    const double slope = (sum_xy - sum_x * sum_y / sum + inertia * law.stiffness * square_hz) /
                         (sum_xx - sum_x * sum_x / sum + inertia);
    const double stiffness = clamp(slope / square_hz, 1e-6, GREATEST_STIFFNESS);
    const double intercept = sum_y / (sum + stiffness * sum_x);
    return (Law){sqrt(intercept * (1 + stiffness)), stiffness};
}

/* The peak near `expected_hz` that is strongest for its distance, or 0. */
static double peak_near(const Peaks *peaks, double expected_hz, double reach_hz)
{
    double best = 0;
    double best_hz = 0;
    for (size_t i = 0; i < peaks->count; i++) {
        const double distance = fabs(peaks->at[i].frequency_hz - expected_hz) / reach_hz;
        const double merit = peaks->at[i].amplitude * (1 - distance);
        if (merit > best) {
            best = merit;
            best_hz = peaks->at[i].frequency_hz;
        }
    }
    return best_hz;
}

/* Climbs the series, so that each partial is looked for where those below it say. The first
 * `trusted` are looked for where `law` says. */
static PartialSeries follow(const Peaks *peaks, Law law, size_t trusted)
{
    PartialSeries series = {0};
    size_t missed = 0;
    while (series.count < MAX_NOTE_PARTIALS && partial_hz(law, series.count + 1) < TOP_PARTIAL_HZ) {
        const double expected_hz = partial_hz(law, ++series.count);
        const double reach_hz = fmin(0.02 * expected_hz + 1, 0.2 * law.fundamental_hz);
        const double found_hz = missed < 12 ? peak_near(peaks, expected_hz, reach_hz) : 0;
        series.frequency_hz[series.count - 1] = found_hz;
        series.clear_count += found_hz > 0;
        missed = found_hz > 0 ? 0 : missed + 1;
        for (int pass = 0; pass < 3 && found_hz > 0 && series.count >= trusted; pass++) {
            law = refit(law, series.frequency_hz, series.count);
        }
    }
    for (size_t i = 0; i < series.count; i++) {
        if (series.frequency_hz[i] == 0) {
            series.frequency_hz[i] = partial_hz(law, i + 1);
        }
    }
    series.fundamental_hz = law.fundamental_hz;
    series.stiffness = law.stiffness;
    return series;
}

static Law law_of(const PartialSeries *series)
{
    return (Law){series->fundamental_hz, series->stiffness};
}

/* A body can pull the lowest partials so far that a law from them alone leads astray. But a law
 * that is too stiff also gains share, by catching a strong, flat fundamental; it finds fewer
 * partials. */
static PartialSeries likeliest_series(const Peaks *peaks, Law rough)
{
    const PartialSeries eager = follow(peaks, rough, FEWEST_IN_A_SERIES);
    const PartialSeries patient = follow(peaks, rough, SEED_NUMBERS);
    const double gain =
        account_for(peaks, law_of(&patient)).share - account_for(peaks, law_of(&eager)).share;
    return gain > CLEARLY_MORE_SHARE && patient.clear_count > eager.clear_count ? patient : eager;
}

/* The share of the strong peaks that `law` leaves to a second series. The stray resonances of a
 * body form none, but a bright note's own high partials would, and so would a damped one's skirts.
 */
static double second_note_share(const Peaks *peaks, Law law)
{
    Peak others[STRONG_PEAKS] = {0};
    Peaks rest = {.at = others};
    double judged_weight = 0;
    for (size_t i = 0; i < min_size(peaks->count, STRONG_PEAKS); i++) {
        const Peak peak = peaks->at[i];
        if (peak.frequency_hz < partial_hz(law, JUDGED_PARTIALS)) {
            judged_weight += weight_of(peak);
            if (!number_at(law, peak.frequency_hz, SKIRT_REACH)) {
                others[rest.count++] = peak;
            }
        }
    }
    const Law second = likeliest_law(&rest, FEWEST_IN_A_SERIES);
    if (second.fundamental_hz == 0) {
        return 0;
    }
    const Account account = account_for(&rest, second);
    return score_of(&account) * strong_weight(&rest) / judged_weight;
}

static bool judge(const Peaks *peaks, Law law, Error *error)
{
    const Account account = account_for(peaks, law);
    const double least_score = partials_in(&account) < FEWEST_IN_A_SERIES ? 0.8 : 0.35;
    if (score_of(&account) < least_score) {
        return error_set(error, "it is a chord or a knock, with no one pitch");
    }
    if (is_root_of_chord(&account) || second_note_share(peaks, law) > CHORD_SHARE) {
        return error_set(error, "it is a chord, not a single note");
    }
    return true;
}

bool pitch_of_peaks(const Peaks *peaks, PartialSeries *series, Error *error)
{
    const Law rough = likeliest_law(peaks, 1);
    if (rough.fundamental_hz == 0 || peaks->tonal_share < 0.5) {
        return error_set(error, "it is a noise, with no pitch");
    }
    *series = likeliest_series(peaks, rough);
    return judge(peaks, law_of(series), error);
}

/* A large body booms so that its modes hide the series, but it dies sooner than the string. So does
 * a chord's high note, which must not be overlooked. */
static bool find_after_boom(const Signal *note, const Peaks *early, PartialSeries *series)
{
    static const Stretch LATE = {0.3, 1.2};
    if ((double)note->length < 2 * LATE.start_s * note->rate_hz) {
        return false;
    }
    const Peaks late = peaks_find(note, LATE);
    const bool is_note = pitch_of_peaks(&late, series, &(Error){0}) &&
                         series->clear_count >= FEWEST_IN_A_SERIES &&
                         second_note_share(early, law_of(series)) <= CHORD_SHARE;
    free(late.at);
    return is_note;
}

bool pitch_find(const Signal *note, PartialSeries *series, Error *error)
{
    static const Stretch AFTER_THE_CLICK = {0.015, 0.7};
    const Peaks peaks = peaks_find(note, AFTER_THE_CLICK);
    Error doubt;
    const bool is_note =
        pitch_of_peaks(&peaks, series, &doubt) || find_after_boom(note, &peaks, series);
    free(peaks.at);
    return is_note || error_set(error, "%s", doubt.message);
}

#include "tests/unit/app/cloning/tells.h"

#include <stdlib.h>

#include "engine/base/order.h"
#include "engine/base/units.h"
#include "engine/fitting/notes/audition.h"
#include "engine/fitting/notes/distance.h"
#include "engine/fitting/notes/hiss.h"
#include "engine/fitting/partials/note_sound.h"
#include "engine/fitting/partials/tracks.h"
#include "engine/prepare/knock.h"

#define FIRST_S 0.06
#define LAST_S 1.2
#define STRONG_RANGE_DB 55.0
#define SHORTEST_STRONG_S 0.35
#define HIGHEST_STRONG_HZ 5000.0
#define UNHEARD_HISS_DB (-55.0) /* Against the note's first half second. */

double sample_quantile(const Sample *sample, double share)
{
    if (sample->count == 0) {
        return NAN;
    }
    Sample sorted = *sample;
    qsort(sorted.at, sorted.count, sizeof *sorted.at, compare_doubles);
    const double place = share * (double)(sorted.count - 1);
    return lerp(sorted.at[(size_t)place], sorted.at[(size_t)ceil(place)], place - floor(place));
}

static void add(Sample *sample, double value)
{
    if (sample->count < MAX_TOLD_NOTES && isfinite(value)) {
        sample->at[sample->count++] = value;
    }
}

/* Against the note's own power, in a third of an octave. */
static Knock noise_of(const Signal *note, double fundamental_hz)
{
    const double frames_db = 1.8; /* What hiss_floor's five windows make of white noise. */
    const Signal start = {note->samples, min_size(note->length, 24000), note->rate_hz};
    const double note_db = power_to_db(signal_energy(&start) / (double)start.length);
    Knock noise = hiss_floor(note, fundamental_hz);
    for (size_t band = 0; band < KNOCK_BANDS; band++) {
        const double width_db = power_to_db(0.46 * knock_band_hz((double)band) / note->rate_hz);
        for (size_t time = 0; time < KNOCK_TIMES; time++) {
            noise.level_db[band][time] += width_db - frames_db - note_db;
        }
    }
    return noise;
}

static double hiss_db(const Signal *recorded, const Signal *played, double fundamental_hz)
{
    const Knock wanted = noise_of(recorded, fundamental_hz);
    const Knock got = noise_of(played, fundamental_hz);
    double most_db = 0;
    for (size_t band = 0; band < KNOCK_BANDS; band++) {
        const double hz = knock_band_hz((double)band);
        for (size_t time = 0; time < KNOCK_TIMES && hz > 500 && hz < 10000; time++) {
            const double excess_db =
                got.level_db[band][time] - fmax(wanted.level_db[band][time], UNHEARD_HISS_DB);
            const double after_window_s = knock_time_s(time) - 5 / fundamental_hz;
            most_db = after_window_s >= 0.03 ? fmax(most_db, excess_db) : most_db;
        }
    }
    return most_db;
}

typedef struct {
    double loss_db_per_s, wander_db;
} Decay;

/* A parabola through the levels, in the polynomials that are orthogonal over them. */
static Decay decay_of(const double complex *envelope, size_t count, double step_s)
{
    const double middle = (double)(count - 1) / 2;
    const double spread = ((double)(count * count) - 1) / 12;
    double products[3] = {0};
    double norms[3] = {0};
    double squares = 0;
    for (size_t k = 0; k < count; k++) {
        const double level_db = gain_to_db(cabs(envelope[k]));
        const double x = (double)k - middle;
        const double terms[3] = {1, x, x * x - spread};
        for (size_t i = 0; i < 3; i++) {
            products[i] += terms[i] * level_db;
            norms[i] += terms[i] * terms[i];
        }
        squares += level_db * level_db;
    }
    for (size_t i = 0; i < 3; i++) {
        squares -= products[i] * products[i] / norms[i];
    }
    return (Decay){-products[1] / norms[1] / step_s, sqrt(fmax(squares, 0) / (double)count)};
}

static void add_liveliness(Liveliness *liveliness, const Tracks *tracks)
{
    const size_t first = (size_t)ceil(FIRST_S / tracks->knot_s);
    double top = 0;
    for (size_t p = 0; p < tracks->series.count && first < tracks->knot_count; p++) {
        top = fmax(top, cabs(tracks_envelope(tracks, p)[first]));
    }
    Sample wanders = {0};
    Sample losses = {0};
    for (size_t p = 0; p < min_size(tracks->series.count, 40); p++) {
        const double complex *envelope = tracks_envelope(tracks, p);
        size_t end = tracks->knot_count - 1;
        while (end > first && cabs(envelope[end - 1]) < top * db_to_gain(-STRONG_RANGE_DB)) {
            end--;
        }
        if (tracks->series.frequency_hz[p] < HIGHEST_STRONG_HZ && end > first + 3 &&
            (double)(end - first) * tracks->knot_s > SHORTEST_STRONG_S) {
            const Decay decay = decay_of(envelope + first, end - first, tracks->knot_s);
            add(&wanders, decay.wander_db);
            add(&losses, fabs(decay.loss_db_per_s));
        }
    }
    Sample roughness = {0};
    for (size_t i = 1; i + 1 < losses.count; i++) {
        add(&roughness, fabs(losses.at[i] - (losses.at[i - 1] + losses.at[i + 1]) / 2));
    }
    if (losses.count >= 5) {
        add(&liveliness->beating_db, sample_quantile(&wanders, 0.5));
        add(&liveliness->scatter, sample_quantile(&roughness, 0.5) / sample_quantile(&losses, 0.5));
    }
}

/* Leaves `series` without partials if the note has no clear pitch. */
static Signal listen_to(const Signal *sound, Liveliness *liveliness, PartialSeries *series)
{
    Signal note;
    Error error;
    if (!note_sound_extract(sound, &note, &error)) {
        abort();
    }
    if (pitch_find(&note, series, &error)) {
        Tracks tracks =
            tracks_fit(&note, min_size(note.length, (size_t)(LAST_S * note.rate_hz)), series);
        add_liveliness(liveliness, &tracks);
        tracks_free(&tracks);
    } else {
        series->clear_count = 0;
    }
    return note;
}

static double stretch_cents(const PartialSeries *recorded, const PartialSeries *played)
{
    const size_t count = min_size(min_size(recorded->clear_count, played->clear_count), 30);
    double squares = 0;
    for (size_t p = 7; p < count; p++) {
        squares += pow(1200 * log2(played->frequency_hz[p] / played->fundamental_hz *
                                   recorded->fundamental_hz / recorded->frequency_hz[p]),
                       2);
    }
    return count >= 10 ? sqrt(squares / (double)(count - 7)) : (double)NAN;
}

void tells_add(Tells *tells, const RecordedNotes *notes, Selection judged, const Patch *patch)
{
    Audition *audition = audition_create(patch);
    for (size_t i = judged.first; i < notes->count; i += judged.step) {
        Signal sound = audition_note(audition, notes->keys[i], 96, 2.1);
        NotePicture pictures[2];
        add(&tells->distance_db,
            note_distance_db(&notes->sounds[i], &sound, &pictures[0], &pictures[1]));
        PartialSeries series[2] = {0};
        Signal recorded = listen_to(&notes->sounds[i], &tells->recorded, &series[0]);
        Signal played = listen_to(&sound, &tells->played, &series[1]);
        add(&tells->hiss_db, hiss_db(&recorded, &played, pitch_to_hz(notes->keys[i])));
        add(&tells->stretch_cents, stretch_cents(&series[0], &series[1]));
        signal_free(&recorded);
        signal_free(&played);
        signal_free(&sound);
    }
    audition_destroy(audition);
}

double tells_beating_share(const Tells *tells)
{
    return sample_quantile(&tells->played.beating_db, 0.5) /
           sample_quantile(&tells->recorded.beating_db, 0.5);
}

double tells_scatter_share(const Tells *tells)
{
    return sample_quantile(&tells->played.scatter, 0.5) /
           sample_quantile(&tells->recorded.scatter, 0.5);
}

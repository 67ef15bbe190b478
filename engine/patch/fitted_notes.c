#include "engine/patch/fitted_notes.h"

#include <stdlib.h>
#include <string.h>

#include "engine/base/memory.h"
#include "engine/base/units.h"
#include "engine/numeric/complex_math.h"

/* A note a quarter tone out of tune belongs to the keys on both sides. */
#define OWN_SEMITONES 0.7

/* Much of what one note shows is the chance of one pluck, so a key between notes takes from
 * several: their weights fall by a factor of e over this distance. */
#define REACH_SEMITONES 4.0

FittedNotes fitted_notes_copy(const FittedNotes *source)
{
    FittedNotes copy = *source;
    copy.notes = copy.count ? ALLOCATE(FittedNote, copy.count) : NULL;
    for (size_t i = 0; i < copy.count; i++) {
        copy.notes[i] = source->notes[i];
        copy.notes[i].recorded_knock = signal_copy(&source->notes[i].recorded_knock);
    }
    return copy;
}

void fitted_notes_free(FittedNotes *notes)
{
    fitted_notes_reduce(notes);
    free(notes->notes);
    *notes = (FittedNotes){0};
}

void fitted_notes_reduce(FittedNotes *notes)
{
    for (size_t i = 0; i < notes->count; i++) {
        signal_free(&notes->notes[i].recorded_knock);
    }
}

void fitted_notes_keep_laws(FittedNotes *notes)
{
    fitted_notes_reduce(notes);
    notes->kind = FITTED_LAWS;
    memset(notes->key_level_db, 0, sizeof notes->key_level_db);
    memset(notes->morph_level_db, 0, sizeof notes->morph_level_db);
    for (size_t index = 0; index < notes->count; index++) {
        FittedNote *note = &notes->notes[index];
        note->partial_count = note->mode_count = note->thump_count = 0;
        note->law.level_db = 0;
    }
}

const PartialMode *fitted_modes_of(const FittedNote *note, size_t number, size_t *count)
{
    size_t first = 0;
    while (first < note->mode_count && note->modes[first].number < number) {
        first++;
    }
    *count = 0;
    while (first + *count < note->mode_count && note->modes[first + *count].number == number) {
        ++*count;
    }
    return note->modes + first;
}

double complex sinusoid_at(Sinusoid sinusoid, double time_s)
{
    return cexp(NEPERS_PER_DB * (sinusoid.level_db - sinusoid.loss_db_per_s * time_s) +
                J * TWO_PI * (sinusoid.frequency_hz * time_s + sinusoid.phase_degrees / 360));
}

double complex fitted_comb_at(double position, double ratio)
{
    return position > 0 ? 1 - FITTED_COMB * cexp(-J * TWO_PI * position * ratio) : 1;
}

const FittedNote *fitted_notes_own(const FittedNotes *notes, double pitch)
{
    const FittedNote *own = NULL;
    double nearest = OWN_SEMITONES;
    for (size_t i = 0; i < notes->count; i++) {
        if (notes->notes[i].key == pitch) {
            return &notes->notes[i];
        }
        if (fabs(notes->notes[i].pitch - pitch) < nearest) {
            nearest = fabs(notes->notes[i].pitch - pitch);
            own = &notes->notes[i];
        }
    }
    return own;
}

void fitted_notes_weigh(const FittedNotes *notes, double pitch, double weights[MAX_FITTED_NOTES])
{
    const FittedNote *own = fitted_notes_own(notes, pitch);
    double sum = 0;
    for (size_t i = 0; i < notes->count; i++) {
        const double distance = fabs(notes->notes[i].pitch - pitch);
        weights[i] = own ? own == &notes->notes[i] : exp(-distance / REACH_SEMITONES);
        sum += weights[i];
    }
    for (size_t i = 0; i < notes->count; i++) {
        weights[i] /= sum;
    }
}

const FittedNote *fitted_notes_nearest(const FittedNotes *notes, double pitch)
{
    double weights[MAX_FITTED_NOTES];
    fitted_notes_weigh(notes, pitch, weights);
    size_t nearest = 0;
    for (size_t i = 0; i < notes->count; i++) {
        nearest = weights[i] > weights[nearest] ? i : nearest;
    }
    return &notes->notes[nearest];
}

KeyLaw fitted_notes_law_at(const FittedNotes *notes, double pitch)
{
    double weights[MAX_FITTED_NOTES];
    fitted_notes_weigh(notes, pitch, weights);
    KeyLaw sum = {0};
    for (size_t i = 0; i < notes->count; i++) {
        const KeyLaw *law = &notes->notes[i].law;
        const double weight = weights[i];
        sum.level_db += weight * law->level_db;
        sum.decay_oct += weight * law->decay_oct;
        sum.treble_decay_oct += weight * law->treble_decay_oct;
        sum.mid_loss_db_per_s += weight * law->mid_loss_db_per_s;
        sum.mid_frequency_oct += weight * law->mid_frequency_oct;
        sum.stiffness_oct += weight * law->stiffness_oct;
        sum.prompt_ratio_oct += weight * law->prompt_ratio_oct;
        sum.prompt_treble_oct += weight * law->prompt_treble_oct;
        sum.prompt_mid_loss_db_per_s += weight * law->prompt_mid_loss_db_per_s;
        sum.detune_cents += weight * law->detune_cents;
        sum.position_oct += weight * law->position_oct;
    }
    sum.level_db += notes->key_level_db[lround(clamp(pitch, 0, FITTED_KEYS - 1))];
    return sum;
}

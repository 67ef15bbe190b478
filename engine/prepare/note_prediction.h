/* What a key that was not recorded would have sounded like. Not for the audio thread. */
#pragma once

#include "engine/patch/patch.h"
#include "engine/synth/string_law.h"

/* The string that plays `pitch`, with what the fitted notes say of it. */
StringLaw fitted_string_law(const Patch *patch, double pitch);

typedef struct NotePredictor NotePredictor;

/* Borrows `patch`, which has fitted notes with partials. */
NotePredictor *note_predictor_create(const Patch *patch);
void note_predictor_destroy(NotePredictor *predictor);

/* Fills the pitch, the partials and their modes. `note` owns nothing. */
void predict_partials(const NotePredictor *predictor, double pitch, FittedNote *note);

/* The level of a note's strongest partial, on average. */
double predictor_loudest_db(const NotePredictor *predictor);

Knock predict_knock(const FittedNotes *notes, double pitch);

/* A note's partial of any number, fractions too. Beyond the last listed one the level falls away.
 */
FittedPartial note_partial_at(const FittedNote *note, double number);

/* Partials are listed one by one as far as the ear can tell them apart, and then in groups. Gives
 * the size of the group that starts with partial `number`. */
size_t partial_group_size(size_t number);

/* Scala's scale (.scl) and keyboard mapping (.kbm) files. */
#pragma once

#include "engine/base/error.h"
#include "engine/synth/tuning.h"

/* Either may be NULL: for equal temperament, and for the scale's first degree on middle C at its
 * usual pitch. */
bool scala_load(const char *scale_path, const char *keymap_path, Tuning *tuning, Error *error);

/* The same from the files' decoded text. */
bool scala_parse(const char *scale_text, const char *keymap_text, Tuning *tuning, Error *error);

/* The words in a column's name. */
#pragma once

#include <stdbool.h>

#define WORDS(...) ((const char *const[]){__VA_ARGS__, NULL})

/* In lower case, with the words of "dampingRatio" apart. To free(). */
char *name_fold(const char *name);

/* Whether a folded name has one of `words`, which end with NULL. A "*" at either end of a word
 * stands for any letters. */
bool name_has(const char *name, const char *const *words);

/* 2 if it says that it is a frequency, 1 if only its unit or symbol does, else 0. */
int name_says_frequency(const char *name);
double name_hz_per_unit(const char *name);

bool name_says_decibels(const char *name);
bool name_says_linear(const char *name);
bool name_says_phase(const char *name);
bool name_says_degrees(const char *name);
bool name_says_radians(const char *name);
bool name_says_per_cent(const char *name);
bool name_says_real(const char *name);
bool name_says_imaginary(const char *name);

/* Of what only describes another column or counts the rows, such as "error" or "index". */
bool name_is_aside(const char *name);

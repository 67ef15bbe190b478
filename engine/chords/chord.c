#include "engine/chords/chord.h"

#include <string.h>
#include <strings.h>

enum {
    SECOND = 2,
    MINOR_THIRD = 3,
    MAJOR_THIRD = 4,
    FOURTH = 5,
    FIFTH = 7,
    SIXTH = 9,
    MINOR_SEVENTH = 10,
    MAJOR_SEVENTH = 11,
    NONE = -1,
};

typedef struct {
    const char *at;
    Chord *chord;
    int third, fifth, seventh; /* In semitones. */
    bool has_seventh, has_number, is_in_brackets;
} Reader;

/* Moves past the first of `words`, which "|" parts, that comes next. */
static bool take(Reader *reader, const char *words)
{
    while (*words) {
        const size_t length = strcspn(words, "|");
        const bool is_word = length > 1 && *words >= 'a' && *words <= 'z'; /* "M" is not "m". */
        if ((is_word ? strncasecmp : strncmp)(reader->at, words, length) == 0) {
            reader->at += length;
            return true;
        }
        words += length + (words[length] == '|');
    }
    return false;
}

static bool take_note(Reader *reader, uint8_t *pitch_class)
{
    static const char SCALE[] = "C D EF G A B";
    const char letter = (char)(*reader->at & ~0x20);
    if (letter < 'A' || letter > 'G') {
        return false;
    }
    reader->at++;
    long semitones = OCTAVE_SEMITONES + (strchr(SCALE, letter) - SCALE);
    for (int signs = 0; signs < 2; signs++) {
        semitones += take(reader, "#|♯") ? 1 : take(reader, "b|♭") ? -1 : 0;
    }
    *pitch_class = (uint8_t)(semitones % OCTAVE_SEMITONES);
    return true;
}

/* 0 if none comes next. */
static int take_degree(Reader *reader)
{
    static const char *const DEGREES[] = {
        [2] = "2|²", "3|³",       "4|⁴",          "5|⁵",         "6|⁶",
        "7|⁷",       [9] = "9|⁹", [11] = "11|¹¹", [13] = "13|¹³"};
    for (int degree = 0; degree < (int)(sizeof DEGREES / sizeof *DEGREES); degree++) {
        if (DEGREES[degree] && take(reader, DEGREES[degree])) {
            return degree;
        }
    }
    return 0;
}

static int semitones_of(int degree)
{
    static const int MAJOR_SCALE[] = {0, SECOND, MAJOR_THIRD, FOURTH, FIFTH, SIXTH, MINOR_SEVENTH};
    return MAJOR_SCALE[(degree - 1) % 7];
}

static void imply(Reader *reader, int semitones)
{
    ToneNeed *tone = &reader->chord->tones[semitones];
    *tone = *tone == TONE_ABSENT ? TONE_IMPLIED : *tone;
}

static void add(Reader *reader, int degree, int shift)
{
    ToneNeed *natural = &reader->chord->tones[semitones_of(degree)];
    if (degree == 5) {
        reader->fifth = FIFTH + shift;
        return;
    }
    *natural = *natural == TONE_IMPLIED ? TONE_ABSENT : *natural;
    reader->chord->tones[semitones_of(degree) + shift] = TONE_NAMED;
}

/* A chord's first number stands for all the thirds up to it. A later one adds its own tone. */
static bool take_number(Reader *reader, int degree, bool is_first)
{
    const bool is_stack = is_first && degree >= 7;
    reader->has_number = true;
    reader->has_seventh |= is_stack || degree == 7;
    if (is_stack && degree >= 11) {
        imply(reader, SECOND);
    }
    if (is_stack && degree == 13 && reader->third == MINOR_THIRD) {
        imply(reader, FOURTH);
    }
    if (is_stack && degree == 11 && reader->third == MAJOR_THIRD) {
        reader->third = NONE; /* It would clash with the eleventh. */
        imply(reader, MAJOR_THIRD);
    }
    if (is_first && (degree == 5 || (degree == 4 && reader->third == MAJOR_THIRD))) {
        reader->third = degree == 5 ? NONE : FOURTH;
    } else if (degree != 7) {
        add(reader, degree, 0);
    }
    return degree != 3;
}

static void take_triad(Reader *reader)
{
    Reader major = *reader, added = *reader;
    if (take(&major, "maj|ma") && !take(&added, "madd|malt|maug")) {
        return;
    }
    if (take(reader, "minor|min|mi|m|-|−|–")) {
        reader->third = MINOR_THIRD;
        return;
    }
    const bool is_half = take(reader, "ø|Ø");
    if (is_half || (strncmp(reader->at, "omit", 4) != 0 && take(reader, "dim|°|º|o"))) {
        reader->third = MINOR_THIRD;
        reader->fifth = FIFTH - 1;
        reader->seventh = is_half ? MINOR_SEVENTH : SIXTH;
        reader->has_seventh = is_half;
    } else if (take(reader, "aug|+")) {
        reader->fifth = FIFTH + 1;
    }
}

static int take_shift(Reader *reader)
{
    return take(reader, "#|♯|+") ? 1 : take(reader, "b|♭|-|−|–") ? -1 : 0;
}

static bool take_major(Reader *reader)
{
    const bool is_delta = take(reader, "Δ|∆|△|^");
    if (!is_delta && !take(reader, "major|maj|ma|M|j")) {
        return false;
    }
    reader->seventh = MAJOR_SEVENTH;
    reader->has_seventh |= is_delta;
    reader->is_in_brackets = false; /* Cm(maj9) has its seventh. */
    return true;
}

/* One piece of what follows the triad. */
static bool take_colour(Reader *reader)
{
    if (take(reader, "sus")) {
        const int degree = take_degree(reader);
        if (reader->third == SECOND || reader->third == FOURTH) {
            reader->chord->tones[reader->third] = TONE_NAMED;
        }
        reader->chord->tones[MAJOR_THIRD] = TONE_ABSENT;
        reader->third = degree == 2 ? SECOND : FOURTH;
        return degree == 0 || degree == 2 || degree == 4 || take_number(reader, degree, true);
    }
    if (take(reader, "no|omit")) {
        const int degree = take_degree(reader);
        *(degree == 3 ? &reader->third : &reader->fifth) = NONE;
        return degree == 3 || degree == 5;
    }
    if (take(reader, "alt")) {
        reader->has_seventh = true;
        add(reader, 5, 1);
        add(reader, 9, 1);
        return true;
    }
    const bool is_added = take(reader, "add");
    if (!is_added && (take(reader, "dom") || take_major(reader))) {
        return true;
    }
    const int shift = take(reader, "aug") ? 1 : take_shift(reader);
    const int degree = take_degree(reader);
    if (degree == 0) {
        reader->fifth = FIFTH + 1; /* As in C7+. */
        return shift > 0 && !is_added && reader->at[-1] != '#';
    }
    if (shift != 0 || is_added) {
        add(reader, degree, shift);
        return true;
    }
    return take_number(reader, degree, !reader->has_number && !reader->is_in_brackets);
}

static bool take_bass(Reader *reader)
{
    Reader ahead = *reader;
    const bool is_bass = take(&ahead, "/") && take_note(&ahead, &reader->chord->bass) && !*ahead.at;
    reader->at = is_bass ? ahead.at : reader->at;
    return is_bass;
}

bool chord_parse(const char *name, Chord *chord)
{
    *chord = (Chord){0};
    Reader reader = {name, chord, MAJOR_THIRD, FIFTH, .seventh = MINOR_SEVENTH};
    if (take(&reader, "n.c.|n.c|n/c|nc")) {
        return !*reader.at;
    }
    if (!take_note(&reader, &chord->root)) {
        return false;
    }
    take_triad(&reader);
    while (*reader.at && !(chord->has_own_bass = take_bass(&reader))) {
        if (take(&reader, ")")) {
            continue;
        }
        reader.is_in_brackets |= take(&reader, "(|/|,"); /* C6/9 and C7(9,13) only add. */
        if (!take_colour(&reader)) {
            return false;
        }
    }
    if (reader.fifth != NONE) {
        const bool is_plain = reader.fifth == FIFTH && reader.third != NONE;
        chord->tones[reader.fifth] = is_plain ? TONE_PLAIN : TONE_NAMED;
    }
    if (reader.third != NONE) {
        chord->tones[reader.third] = TONE_NAMED;
    }
    if (reader.has_seventh) {
        chord->tones[reader.seventh] = TONE_NAMED;
    }
    chord->tones[0] = TONE_PLAIN;
    chord->bass = chord->has_own_bass ? chord->bass : chord->root;
    return true;
}

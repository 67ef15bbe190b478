#include "engine/chords/key.h"

#include <stdio.h>
#include <string.h>

enum {
    LETTERS = 7
};

static const char LETTER_NAMES[] = "CDEFGAB";
static const int LETTER_PITCHES[LETTERS] = {0, 2, 4, 5, 7, 9, 11};

static const char *const TONIC_NAMES[2][OCTAVE_SEMITONES] = {
    {"C", "D♭", "D", "E♭", "E", "F", "F♯", "G", "A♭", "A", "B♭", "B"},
    {"C", "C♯", "D", "E♭", "E", "F", "F♯", "G", "G♯", "A", "B♭", "B"}};

typedef struct {
    int letters, semitones; /* Above the tonic. */
    const char *quality, *numeral;
} Degree;

static const Degree DEGREES[2][KEY_CHORDS] = {
    {{0, 0, "", "I"},        {1, 2, "m", "ii"},        {2, 4, "m", "iii"},
     {3, 5, "", "IV"},       {4, 7, "", "V"},          {5, 9, "m", "vi"},
     {6, 11, "dim", "vii°"}, {6, 10, "", "♭VII"},      {1, 2, "", "II"},
     {3, 5, "m", "iv"},      {0, 0, "maj7", "Imaj7"},  {1, 2, "m7", "ii7"},
     {2, 4, "m7", "iii7"},   {3, 5, "maj7", "IVmaj7"}, {4, 7, "7", "V7"},
     {5, 9, "m7", "vi7"},    {6, 11, "m7♭5", "viiø7"}, {0, 0, "7", "I7"},
     {2, 4, "7", "III7"},    {3, 5, "7", "IV7"}},
    {{0, 0, "m", "i"},          {1, 2, "dim", "ii°"}, {2, 3, "", "III"},  {3, 5, "m", "iv"},
     {4, 7, "m", "v"},          {5, 8, "", "VI"},     {6, 10, "", "VII"}, {4, 7, "", "V"},
     {3, 5, "", "IV"},          {1, 1, "", "♭II"},    {0, 0, "m7", "i7"}, {1, 2, "m7♭5", "iiø7"},
     {2, 3, "maj7", "IIImaj7"}, {3, 5, "m7", "iv7"},  {4, 7, "m7", "v7"}, {5, 8, "maj7", "VImaj7"},
     {6, 10, "7", "VII7"},      {4, 7, "7", "V7"},    {3, 5, "7", "IV7"}, {0, 0, "sus4", "isus4"}}};

const char *key_tonic_name(SongKey key)
{
    return TONIC_NAMES[key.is_minor][key.tonic];
}

KeyChord key_chord(SongKey key, int index)
{
    const Degree *degree = &DEGREES[key.is_minor][index];
    const int tonic_letter = (int)(strchr(LETTER_NAMES, key_tonic_name(key)[0]) - LETTER_NAMES);
    const int letter = (tonic_letter + degree->letters) % LETTERS;
    const int raised = (key.tonic + degree->semitones - LETTER_PITCHES[letter] + OCTAVE_SEMITONES) %
                       OCTAVE_SEMITONES;
    KeyChord found = {.numeral = degree->numeral};
    snprintf(found.name, sizeof found.name, "%c%s%s", LETTER_NAMES[letter],
             raised == 0   ? ""
             : raised == 1 ? "♯"
                           : "♭",
             degree->quality);
    chord_parse(found.name, &found.chord);
    return found;
}

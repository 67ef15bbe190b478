#include "engine/chords/pattern.h"

#include "engine/base/units.h"

const char *const PATTERN_NAMES[] = {"folk",   "whole",    "quarters", "eighths", "country",
                                     "reggae", "arpeggio", "travis",   NULL};

/* D is down across all the strings, d down and U up across the top ones. B is the bass and A the
 * other one that the thumb takes, and 1 to 3 count from the top. x damps, and a dot lets ring. */
static const struct {
    unsigned char steps[PATTERN_STEPS + 1];
    unsigned char change;
} PATTERN_STROKES[PATTERNS] = {
    [PATTERN_FOLK] = {"D.DU.UDU", 'D'},     [PATTERN_WHOLE] = {"D.......", 'D'},
    [PATTERN_QUARTERS] = {"D.D.D.D.", 'D'}, [PATTERN_EIGHTHS] = {"DUDUDUDU", 'D'},
    [PATTERN_COUNTRY] = {"B.d.A.dU", 'B'},  [PATTERN_REGGAE] = {"B.dxA.dx", 'B'},
    [PATTERN_ARPEGGIO] = {"B3212321", 'B'}, [PATTERN_TRAVIS] = {"B1A2B1A2", 'B'},
};

enum {
    TOP_STRINGS = 4,
    BEAT_VELOCITY = 78,
    OFFBEAT_VELOCITY = 64,
};

/* Those that are held, from the highest note or from the first string. Returns how many. */
static int held_strings(const Grip *grip, const Neck *neck, bool by_pitch, int *strings)
{
    int count = 0;
    for (int string = 0; string < neck->string_count; string++) {
        if (grip->frets[string] == UNPLAYED) {
            continue;
        }
        const int note = neck->open_notes[string] + grip->frets[string];
        int place = count++;
        for (; by_pitch && place > 0 &&
               neck->open_notes[strings[place - 1]] + grip->frets[strings[place - 1]] < note;
             place--) {
            strings[place] = strings[place - 1];
        }
        strings[place] = string;
    }
    return count;
}

Stroke pattern_stroke(Pattern pattern, int step, bool is_change, const Grip *grip, const Neck *neck)
{
    const int kind =
        is_change ? PATTERN_STROKES[pattern].change : PATTERN_STROKES[pattern].steps[step];
    const bool is_strum = kind == 'D' || kind == 'd' || kind == 'U';
    int held[MAX_STRINGS];
    const int count = held_strings(grip, neck, !is_strum, held);
    Stroke stroke = {.velocity = step == 0       ? DOWNBEAT_VELOCITY
                                 : step % 2 == 0 ? BEAT_VELOCITY
                                                 : OFFBEAT_VELOCITY,
                     .damps = kind == 'x'};
    if (count == 0 || kind == '.' || kind == 'x') {
        return stroke;
    }
    if (is_strum) {
        stroke.count = kind == 'D' || count < TOP_STRINGS ? count : TOP_STRINGS;
        for (int i = 0; i < stroke.count; i++) {
            stroke.strings[i] = held[kind == 'U' ? i : stroke.count - 1 - i];
        }
        return stroke;
    }
    const int rank = kind == 'B' ? count - 1 : kind == 'A' ? count - 2 - (count > 5) : kind - '1';
    stroke.strings[stroke.count++] = held[rank < 0 ? 0 : rank < count ? rank : count - 1];
    return stroke;
}

double pattern_step_s(double beats_a_minute)
{
    return 30 /
           (beats_a_minute > 0 ? clamp(beats_a_minute, SLOWEST_TEMPO, FASTEST_TEMPO) : USUAL_TEMPO);
}

double stroke_gap_s(double strum_s, double step_s)
{
    return fmin(strum_s, step_s / (2 * MAX_STRINGS));
}

int stroke_velocity(const Stroke *stroke, Random *random)
{
    return (int)lround(stroke->velocity + 5 * random_signed(random));
}

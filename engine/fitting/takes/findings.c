#include "engine/fitting/takes/findings.h"

#include <stdlib.h>
#include <string.h>

#include "engine/base/memory.h"
#include "engine/base/units.h"
#include "engine/fitting/signals/onset.h"
#include "engine/fitting/takes/verdict.h"

#define JUDGED_S 0.72
#define SHORTEST_S 0.13
#define COMPARED_S 0.3
#define LOOK_AHEAD_S 0.9
#define SYLLABLE_S 0.45
#define STRIDE_S 10.0
#define RIVAL_SHARE 0.08 /* Of an attack's power: a later one that has this cuts it short. */
#define DROWNING_SHARE 0.3
#define STIRRING_DB 15.0
#define FAINTEST_NOTE_DB (-32.0)
#define FAINTEST_OTHER_DB (-20.0)

#define LONGEST_NOTE_S 4.1
#define KEPT_ANYWAY_S 0.4
#define RELEASE_SHARE 0.13
#define FADE_IN_S 0.002

enum {
    GROWTH = 64
};

static size_t frames_in(double seconds, const Signal *sound)
{
    return (size_t)(seconds * sound->rate_hz);
}

void take_centre(Signal *take)
{
    double sum = 0;
    for (size_t i = 0; i < take->length; i++) {
        sum += take->samples[i];
    }
    for (size_t i = 0; i < take->length; i++) {
        take->samples[i] -= sum / (double)take->length;
    }
}

static void add(Findings *findings, const Finding *finding)
{
    if (findings->count % GROWTH == 0) {
        Finding *more = ALLOCATE(Finding, findings->count + GROWTH);
        for (size_t i = 0; i < findings->count; i++) {
            more[i] = findings->at[i];
        }
        free(findings->at);
        findings->at = more;
    }
    const bool is_usable = finding->kind == HEARD_NOTE || finding->kind == HEARD_KNOCK;
    if (findings->count == 0 || (is_usable && !findings->has_usable &&
                                 finding->level_db > findings->loudest_db + FAINTEST_NOTE_DB)) {
        findings->loudest_db = finding->level_db;
        findings->has_usable = is_usable;
    } else if (is_usable || !findings->has_usable) {
        findings->loudest_db = fmax(findings->loudest_db, finding->level_db);
    }
    findings->at[findings->count++] = *finding;
}

static const Finding *last_note(const Findings *findings)
{
    for (size_t i = findings->count; i-- > 0;) {
        if (findings->at[i].kind == HEARD_NOTE) {
            return &findings->at[i];
        }
    }
    return NULL;
}

static size_t undisturbed_length(const Attacks *attacks, size_t index, const Signal *part)
{
    const Attack *attack = &attacks->at[index];
    size_t end = min_size(attack->at + frames_in(JUDGED_S, part), part->length);
    for (const Attack *next = attack + 1; next < attacks->at + attacks->count; next++) {
        if (next->power > RIVAL_SHARE * attack->power) {
            end = min_size(end, next->at);
        }
    }
    return end - attack->at;
}

static bool follows_speech(const Findings *findings, const Finding *finding, const Signal *part)
{
    for (size_t i = findings->count;
         i-- > 0 && finding->attack - findings->at[i].attack < frames_in(SYLLABLE_S, part);) {
        const Finding *earlier = &findings->at[i];
        if (earlier->kind == HEARD_SPEECH &&
            earlier->level_db > finding->level_db + FAINTEST_OTHER_DB) {
            return true;
        }
    }
    return false;
}

/* What was in doubt just before speech is speech too. */
static void find_first_syllables(Findings *findings, size_t attack, const Signal *part)
{
    for (size_t i = findings->count;
         i-- > 0 && findings->at[i].kind >= HEARD_CHORD &&
         attack - findings->at[i].attack < frames_in(SYLLABLE_S, part);) {
        findings->at[i].kind = HEARD_SPEECH;
        attack = findings->at[i].attack;
    }
}

static void judge(Findings *findings, const Signal *part, size_t offset, Attack attack,
                  size_t length)
{
    const Finding *last = last_note(findings);
    Finding finding = {.attack = offset + attack.at,
                       .comparable = min_size(length, frames_in(COMPARED_S, part)),
                       .level_db = power_to_db(attack.power),
                       .drowns = attack.share > DROWNING_SHARE};
    if (last) {
        finding.comparable = min_size(finding.comparable, max_size(finding.attack - last->attack,
                                                                   frames_in(SHORTEST_S, part)));
    }
    Overhang overhang = overhang_measure(part, attack.at, finding.comparable);
    const Case heard = {part,
                        attack.at,
                        length,
                        &overhang,
                        last ? &last->series : NULL,
                        follows_speech(findings, &finding, part)};
    finding.kind = verdict_on(&heard, &finding.series);
    overhang_free(&overhang);
    if (finding.kind == HEARD_NOTE && last && !finding.drowns &&
        finding.level_db < last->level_db - STIRRING_DB) {
        return; /* The last note has only stirred. */
    }
    if (finding.kind == HEARD_SPEECH) {
        find_first_syllables(findings, finding.attack, part);
    }
    add(findings, &finding);
}

void findings_extend(Findings *findings, const Signal *part, size_t offset, bool is_the_end)
{
    const size_t waiting = is_the_end ? 0 : min_size(frames_in(LOOK_AHEAD_S, part), part->length);
    const size_t until = offset + part->length - waiting;
    if (until <= findings->judged) {
        return;
    }
    /* On one grid, so that it does not matter in which pieces the take comes. */
    const size_t grid = attack_grid(part->rate_hz);
    const size_t wanted =
        findings->judged - min_size(findings->judged, frames_in(FINDINGS_MEMORY_S, part));
    const size_t start = (max_size(wanted, offset) + grid - 1) / grid * grid;
    const Signal rest = {part->samples + (start - offset), offset + part->length - start,
                         part->rate_hz};
    const Attacks attacks = attacks_find(&rest);
    for (size_t i = 0; i < attacks.count; i++) {
        const size_t at = start + attacks.at[i].at;
        const size_t length = undisturbed_length(&attacks, i, &rest);
        if (at >= findings->judged && at < until && length >= frames_in(SHORTEST_S, part)) {
            judge(findings, &rest, start, attacks.at[i], length);
        }
    }
    free(attacks.at);
    findings->judged = until;
}

bool findings_of(const Signal *take, const Progress *progress, Findings *findings)
{
    *findings = (Findings){0};
    for (size_t end = 0; end < take->length;) {
        if (!progress_report(progress, (double)end / (double)take->length, "Finding the notes")) {
            return false;
        }
        end = min_size(end + frames_in(STRIDE_S, take), take->length);
        findings_extend(findings, &(Signal){take->samples, end, take->rate_hz}, 0,
                        end == take->length);
    }
    return true;
}

bool finding_matters(const Findings *findings, size_t index)
{
    const Finding *finding = &findings->at[index];
    return finding->level_db >
           findings->loudest_db +
               (finding->kind == HEARD_NOTE ? FAINTEST_NOTE_DB : FAINTEST_OTHER_DB);
}

static size_t end_of(const Findings *findings, size_t index, const Signal *take)
{
    const size_t attack = findings->at[index].attack;
    const size_t latest = min_size(attack + frames_in(LONGEST_NOTE_S, take), take->length);
    for (size_t i = index + 1; i < findings->count && findings->at[i].attack < latest; i++) {
        const Finding *next = &findings->at[i];
        const bool is_late = next->attack > attack + frames_in(KEPT_ANYWAY_S, take);
        if ((finding_matters(findings, i) && (next->kind == HEARD_NOTE || next->drowns)) ||
            (next->drowns && is_late)) {
            return next->attack - frames_in(ATTACK_DOUBT_S / 2, take);
        }
    }
    return latest;
}

/* What is left of the overhang must not be taken for the start of the note. */
static void silence_lead(Signal *note, size_t lead)
{
    const Signal start = {note->samples, lead / 2, note->rate_hz};
    const double left = start.length > 0 ? 1.3 * fabs(start.samples[peak_index(&start)]) : 0;
    if (left < RELEASE_SHARE * fabs(note->samples[peak_index(note)])) {
        return;
    }
    size_t release = start.length;
    while (release < min_size(3 * lead / 2, note->length) && fabs(note->samples[release]) < left) {
        release++;
    }
    release = release < 3 * lead / 2 ? release : lead;
    for (size_t i = 0; i < release; i++) {
        note->samples[i] *= smooth_step(1 - (double)(release - i) / (FADE_IN_S * note->rate_hz));
    }
}

Signal finding_cut(const Findings *findings, size_t index, const Signal *take)
{
    const Finding *finding = &findings->at[index];
    const size_t lead = min_size(finding->attack, frames_in(ATTACK_DOUBT_S, take));
    const size_t start = finding->attack - lead;
    Signal sound = signal_slice(take, start, end_of(findings, index, take) - start);
    if (finding->kind == HEARD_NOTE && lead > 0) {
        Overhang overhang = overhang_measure(take, finding->attack, finding->comparable);
        overhang_remove(&overhang, &finding->series, &sound);
        overhang_free(&overhang);
        silence_lead(&sound, lead);
    }
    return sound;
}

static const struct {
    const char *name, *advice;
} WORDS[HEARD_KINDS] = {
    [HEARD_NOTE] = {"a note", "let it ring"},
    [HEARD_KNOCK] = {"a knock, with no pitch",
                     "pluck a string, or give a knock to `factor` or `--body`"},
    [HEARD_CLIPPED] = {"clipped", "turn the input's gain down, or move away from the microphone"},
    [HEARD_CHORD] = {"a chord, not a single note",
                     "play one string at a time, and damp the others"},
    [HEARD_OCTAVE] = {"two notes an octave apart",
                      "play one string at a time, and damp the others"},
    [HEARD_SHORT] = {"too short", "let each note ring for a second or two before the next"},
    [HEARD_SPEECH] = {"speech, or a pitch that moves",
                      "pluck single notes, and let them ring unbent"},
    [HEARD_NOISE] = {"a noise, with no pitch",
                     "pluck single notes, nearer the microphone or in a quieter place"},
};

const char *heard_name(Heard kind)
{
    return WORDS[kind].name;
}

const char *heard_advice(Heard kind)
{
    return WORDS[kind].advice;
}

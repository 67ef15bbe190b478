#include "ui/take/guide.h"

#include <glib.h>
#include <stdio.h>
#include <stdlib.h>

#include "ui/controls/wording.h"

#define NEAR_SEMITONES 1.5
#define DYNAMICS_DB 6.0
#define PATIENCE_S 2.5
#define SILENT_DB (-70.0)
#define NOISY_DB (-45.0)
#define LEAST_RANGE_DB 45.0 /* From the noise to the loudest peak. */
#define FAULT_SHOWN_S 5.0

enum {
    KEYS = 128
};

#define SAY(text, ...) snprintf(text, GUIDE_TEXT_SIZE, __VA_ARGS__)

static bool has_note_near(const TakeView *take, int key, double semitones)
{
    for (const TakeSound *sound = take->sounds; sound < take->sounds + take->sound_count; sound++) {
        if (take_sound_is(sound, HEARD_NOTE) && fabs(sound->pitch - key) <= semitones) {
            return true;
        }
    }
    return false;
}

static void count_sounds(Guide *guide, const TakeView *take)
{
    bool is_heard[KEYS] = {0};
    double first_db[KEYS] = {0};
    for (const TakeSound *sound = take->sounds; sound < take->sounds + take->sound_count; sound++) {
        guide->knocks += take_sound_is(sound, HEARD_KNOCK);
        const int key = CLAMP(take_sound_key(sound), 0, KEYS - 1);
        if (take_sound_is(sound, HEARD_NOTE)) {
            guide->keys += !is_heard[key];
            first_db[key] = is_heard[key] ? first_db[key] : sound->level_db;
            guide->has_dynamics |= fabs(sound->level_db - first_db[key]) > DYNAMICS_DB;
            is_heard[key] = true;
        }
    }
}

/* The open strings from the lowest, then the highest at its fifth and twelfth frets. */
static void find_missing(Guide *guide, const TakeView *take, const Neck *neck)
{
    for (int string = neck->string_count - 1; string >= -2; string--) {
        const int key = neck->open_notes[MAX(string, 0)] + (string == -1   ? 5
                                                            : string == -2 ? 12
                                                                           : 0);
        if (!has_note_near(take, key, NEAR_SEMITONES)) {
            guide->missing[guide->missing_count++] = key;
        }
    }
}

static int key_to_redo(const TakeView *take)
{
    for (const TakeSound *sound = take->sounds; sound < take->sounds + take->sound_count; sound++) {
        if (sound->kind == HEARD_NOTE && sound->is_discarded &&
            !has_note_near(take, take_sound_key(sound), 0.5)) {
            return take_sound_key(sound);
        }
    }
    return NO_GUIDE_KEY;
}

static void give_order(Guide *guide, const TakeView *take, const Neck *neck)
{
    guide->next_key = key_to_redo(take);
    if (guide->next_key != NO_GUIDE_KEY) {
        SAY(guide->order, "Play %s again", words_for_pitch(guide->next_key).text);
        SAY(guide->detail, "The one before is left out.");
    } else if (guide->keys == 0 && guide->knocks < GUIDE_KNOCKS) {
        SAY(guide->order, "Knock on the bridge (%zu of %d)", guide->knocks + 1, GUIDE_KNOCKS);
        SAY(guide->detail,
            "Damp the strings, and use something small and hard. Or skip this, and play a note.");
    } else if (guide->missing_count > 0) {
        const int key = guide->next_key = guide->missing[0];
        const int string = neck_nearest_string(neck, key);
        const int fret = key - neck->open_notes[string];
        char place[32] = "open";
        if (fret != 0) {
            snprintf(place, sizeof place, "fret %d", fret);
        }
        SAY(guide->order, "Pluck %s: string %d, %s", words_for_pitch(key).text, string + 1, place);
        SAY(guide->detail, "Let it ring for two seconds. Any other notes do as well, and one is "
                           "enough to start with.");
    } else if (!guide->has_dynamics) {
        SAY(guide->order, "Play one of them again, softly, and then hard");
        SAY(guide->detail, "That teaches it how the tone follows your touch.");
    } else {
        SAY(guide->order, "That is all it needs");
        SAY(guide->detail, "More notes between these make it closer still.");
    }
}

static void list_lacks(Guide *guide)
{
    g_autoptr(GString) lacks = g_string_new("");
    if (guide->knocks == 0) {
        g_string_append(lacks, ", a knock");
    }
    for (size_t i = 0; i < guide->missing_count; i++) {
        g_string_append_printf(lacks, ", %s", words_for_pitch(guide->missing[i]).text);
    }
    if (!guide->has_dynamics) {
        g_string_append(lacks, ", a note both soft and hard");
    }
    SAY(guide->lacks, "%s%s.", lacks->len ? "Not heard yet:" : "Nothing is missing",
        lacks->str + (lacks->len > 0));
}

static void warn(Guide *guide, const TakeView *take)
{
    const TakeSound *last = take->sound_count > 0 ? &take->sounds[take->sound_count - 1] : NULL;
    const bool has_usable = guide->keys + guide->knocks > 0;
    if (take->has_ended) {
        SAY(guide->warning, "The recording has stopped: %s.", take->problem.message);
    } else if (take->problem.message[0]) {
        SAY(guide->warning, "No input: %s. Plug one in, or choose another.", take->problem.message);
    } else if (take->has_clipped) {
        SAY(guide->warning, "The input is clipped: %s.", heard_advice(HEARD_CLIPPED));
    } else if (take->has_dropped_out) {
        SAY(guide->warning, "The input dropped out. Redo the note that was ringing.");
    } else if (last && last->kind > HEARD_KNOCK &&
               (!has_usable || take->length_s < last->time_s + FAULT_SHOWN_S)) {
        SAY(guide->warning, "That was %s. Instead, %s.", heard_name(last->kind),
            heard_advice(last->kind));
    } else if (take->length_s > PATIENCE_S && take->loudest_db < SILENT_DB) {
        SAY(guide->warning, "The input is silent. Turn it up, or choose another.");
    } else if (take->length_s > PATIENCE_S &&
               (take->noise_db > NOISY_DB ||
                (has_usable && take->loudest_db - take->noise_db < LEAST_RANGE_DB))) {
        SAY(guide->warning,
            "There is too much noise. Move nearer the microphone, or to a quieter place.");
    }
}

Guide guide_for(const TakeView *take, const Neck *neck)
{
    Guide guide = {0};
    count_sounds(&guide, take);
    find_missing(&guide, take, neck);
    give_order(&guide, take, neck);
    list_lacks(&guide);
    warn(&guide, take);
    return guide;
}

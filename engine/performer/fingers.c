#include "engine/performer/fingers.h"

#include <stdlib.h>
#include <string.h>

#include "engine/base/units.h"
#include "engine/performer/retuning.h"
#include "engine/performer/voicing.h"

static const double SILENCE_FADE_S = 0.008;
/* Keys that come closer together than this are a chord, and not legato. */
static const double CHORD_S = 0.03;

enum {
    WIDEST_LEGATO_KEYS = 24
};

void fingers_start(Fingers *fingers, Rack *rack, const Channels *channels, double rate_hz)
{
    fingers->notes.rack = rack;
    fingers->notes.channels = channels;
    fingers->notes.rate_hz = rate_hz;
    fingers->notes.noise.rate_hz = rate_hz;
    fingers->notes.hand_fret = 1;
    fingers->tuning = tuning_equal();
    fingers_lift_all(fingers, ALL_CHANNELS);
    fingers_retune(fingers);
}

void fingers_retune(Fingers *fingers)
{
    Notes *notes = &fingers->notes;
    const ParamValues *values = rack_values(notes->rack);
    notes->neck = neck_in_force(values, fingers->plays_demo ? NULL : notes->channels->profile);
    notes->reference_semitones = hz_to_pitch(values->at[PARAM_TUNING_REFERENCE]) - hz_to_pitch(440);
}

static double curved(const Fingers *fingers, size_t channel, int velocity)
{
    const double curve = fingers->notes.channels->profile->velocity_curve;
    return !channel_is_midi(channel) || curve == 1
               ? velocity
               : fmax(1, MIDI_MAX * pow(velocity / (double)MIDI_MAX, curve));
}

/* Fills in the pitch and the place that the note's key stands for. False if it has no pitch. */
static bool place(const Fingers *fingers, Note *note)
{
    const Neck *neck = &fingers->notes.neck;
    const Channels *channels = fingers->notes.channels;
    const Channel *channel = &channels->at[note->channel];
    int string = channel->string;
    int key =
        note->key + channel->key_shift + channels->ports[channel_port(note->channel)].key_shift;
    if (string != NO_STRING && channel_is_midi(note->channel)) {
        key += neck->open_notes[string] - neck_profile_note(channels->profile, string);
    }
    if (key < 0 || key >= KEY_COUNT) {
        return false;
    }
    const TunedKey *tuned = key_tunings_find(&channels->tunings, channel->tuning, key);
    note->tuned_key = key;
    note->key_pitch = tuned ? (double)tuned->pitch : fingers->tuning.pitches[key];
    if (isnan(note->key_pitch)) {
        return false;
    }
    note->fretted_pitch = note->key_pitch + neck->capo;
    note->owns_string = string != NO_STRING;
    if (!note->owns_string) {
        string = neck_nearest_string(neck, (int)lround(note->fretted_pitch));
    }
    note->stop = (Stop){string, note->fretted_pitch - neck->open_notes[string]};
    return true;
}

static bool is_down(const Note *note, size_t channel)
{
    return note->channel == channel && note->state == KEY_DOWN;
}

/* What a parameter or a foot switch asks for overlapping notes. */
static Legato legato_in_force(const Notes *notes, const Channel *channel)
{
    const Wheels *own = &channel->wheels;
    const Wheels *shared = &channel_master(notes->channels, channel)->wheels;
    const Legato chosen = (Legato)rack_values(notes->rack)->at[PARAM_PLAY_LEGATO];
    const bool is_one_voice = channel->is_mono || channel->string != NO_STRING;
    const bool is_legato = chosen != LEGATO_OFF || own->legato || shared->legato;
    if ((own->portamento || shared->portamento) && (is_one_voice || is_legato)) {
        return LEGATO_SLIDE;
    }
    return is_legato && chosen == LEGATO_OFF ? LEGATO_HAMMER : chosen;
}

/* The ringing note nearest to `key` whose own key is down. */
static Note *held_near(Notes *notes, size_t channel, int key, int widest, double youngest_s)
{
    Note *nearest = NULL;
    for (size_t index = 0; index < notes->count; index++) {
        Note *note = &notes->at[index];
        if (is_down(note, channel) && abs(note->key - key) <= widest &&
            note->start + notes_frames(notes, youngest_s) <= notes->now &&
            rack_is_sounding(notes->rack, note->voice)) {
            nearest = note;
            widest = abs(note->key - key);
        }
    }
    return nearest;
}

/* Reaches `target` from a note that is held, if that is how it is meant. */
static bool play_legato(Fingers *fingers, const Note *target, int velocity)
{
    Notes *notes = &fingers->notes;
    const Channel *channel = &notes->channels->at[target->channel];
    const bool is_string = channel->string != NO_STRING;
    Legato how = legato_in_force(notes, channel);
    if (how == LEGATO_OFF && is_string && channel_is_midi(target->channel) &&
        velocity <= notes->channels->profile->hammer_velocity) {
        how = LEGATO_HAMMER;
    }
    Note *held = NULL;
    if (target->glide_from_key != NO_KEY) {
        how = LEGATO_SLIDE;
        held = held_near(notes, target->channel, target->glide_from_key, 0, 0);
    } else if (how != LEGATO_OFF) {
        held = held_near(notes, target->channel, target->key, WIDEST_LEGATO_KEYS,
                         is_string || channel->is_mono ? 0 : CHORD_S);
    }
    if (!held || held->key == target->key) {
        return false;
    }
    if (!is_string && target->glide_from_key == NO_KEY) {
        fingers->covered[target->channel][held->key] = ++fingers->cover_count;
    }
    note_move(notes, held, target, how);
    return true;
}

static void cover_held_keys(Fingers *fingers, size_t channel)
{
    for (size_t index = 0; index < fingers->notes.count; index++) {
        const Note *note = &fingers->notes.at[index];
        if (is_down(note, channel)) {
            fingers->covered[channel][note->key] = ++fingers->cover_count;
        }
    }
}

static void pluck_or_gather(Fingers *fingers, const Note *note)
{
    Notes *notes = &fingers->notes;
    const ParamValues *values = rack_values(notes->rack);
    const Strum direction = (Strum)values->at[PARAM_PLAY_STRUM];
    const bool is_chordal = direction != STRUM_OFF || values->at[PARAM_PLAY_VOICING] != 0;
    if (is_chordal && !note->owns_string && !notes->channels->at[note->channel].is_mono) {
        strummer_gather(&fingers->strummer, notes, note, direction, direction != STRUM_OFF);
    } else {
        note_pluck(notes, notes_add(notes, note));
    }
}

void fingers_press(Fingers *fingers, size_t channel, int key, int velocity, SourceId source,
                   int glide_from_key)
{
    const Channel *own = &fingers->notes.channels->at[channel];
    const Channel *master = channel_master(fingers->notes.channels, own);
    const bool is_demo = channel >= CHANNEL_DEMO && channel < CHANNEL_NEUTRAL;
    if (is_demo != fingers->plays_demo) {
        fingers->plays_demo = is_demo;
        fingers_retune(fingers);
    }
    Note note = {
        .channel = channel,
        .key = key,
        .source = source,
        .start = fingers->notes.now,
        .velocity = curved(fingers, channel, velocity),
        .glide_from_key = glide_from_key,
        .has_seen_sostenuto = own->wheels.sostenuto || master->wheels.sostenuto,
    };
    if (!place(fingers, &note)) {
        return;
    }
    if (!play_legato(fingers, &note, velocity)) {
        if (glide_from_key == NO_KEY && (own->wheels.portamento || master->wheels.portamento)) {
            note.glide_from_key = fingers->last_keys[channel];
        }
        if (own->is_mono) {
            cover_held_keys(fingers, channel);
        }
        pluck_or_gather(fingers, &note);
    }
    fingers->covered[channel][key] = 0;
    fingers->last_keys[channel] = key;
}

/* Pulls off to the key that was last covered, as in a trill. */
static bool uncover(Fingers *fingers, Note *note)
{
    uint32_t *covered = fingers->covered[note->channel];
    Note target = *note;
    for (int key = 0; key < KEY_COUNT; key++) {
        target.key = covered[key] > covered[target.key] ? key : target.key;
    }
    Notes *notes = &fingers->notes;
    const Channel *channel = &notes->channels->at[note->channel];
    const Legato how = legato_in_force(notes, channel);
    if (target.key == note->key || !(note->has_moved || channel->is_mono) ||
        !rack_is_sounding(notes->rack, note->voice) || !place(fingers, &target)) {
        return false;
    }
    covered[target.key] = 0;
    fingers->last_keys[note->channel] = target.key;
    note_move(notes, note, &target, how == LEGATO_OFF ? LEGATO_HAMMER : how);
    return true;
}

static void settle(Notes *notes, Note *note)
{
    const Channel *own = &notes->channels->at[note->channel];
    const Channel *master = channel_master(notes->channels, own);
    const bool sostenuto = own->wheels.sostenuto || master->wheels.sostenuto;
    if (sostenuto != note->has_seen_sostenuto) {
        note->has_seen_sostenuto = sostenuto;
        note->is_in_sostenuto = sostenuto && note->state == KEY_DOWN;
    }
    if (note->state == KEY_PEDALLED && !own->wheels.sustain && !master->wheels.sustain &&
        !note->is_in_sostenuto) {
        note_release(notes, note);
    }
}

static void lift(Notes *notes, Note *note)
{
    note->state = KEY_PEDALLED;
    settle(notes, note);
}

void fingers_lift(Fingers *fingers, size_t channel, int key)
{
    fingers->covered[channel][key] = 0;
    for (size_t index = 0; index < fingers->notes.count; index++) {
        Note *note = &fingers->notes.at[index];
        if (is_down(note, channel) && note->key == key && !uncover(fingers, note)) {
            lift(&fingers->notes, note);
        }
    }
}

void fingers_lean_on_key(Fingers *fingers, size_t channel, int key, float pressure)
{
    for (size_t index = 0; index < fingers->notes.count; index++) {
        Note *note = &fingers->notes.at[index];
        if (is_down(note, channel) && note->key == key) {
            note->key_pressure = pressure;
        }
    }
}

void fingers_strum(Fingers *fingers, Strum direction, int velocity)
{
    Notes *notes = &fingers->notes;
    Note held[MAX_CHORD_NOTES];
    size_t count = 0;
    for (size_t index = 0; index < notes->count && count < MAX_CHORD_NOTES; index++) {
        const Note *note = &notes->at[index];
        if (note->state == KEY_DOWN && note->phase == NOTE_PLUCKED) {
            held[count++] = (Note){.channel = note->channel,
                                   .key = note->key,
                                   .source = note->source,
                                   .start = notes->now,
                                   .velocity = curved(fingers, note->channel, velocity),
                                   .glide_from_key = NO_KEY,
                                   .has_seen_sostenuto = note->has_seen_sostenuto};
        }
    }
    for (size_t index = 0; index < count; index++) {
        if (place(fingers, &held[index])) {
            strummer_gather(&fingers->strummer, notes, &held[index], direction, false);
        }
    }
}

void fingers_lift_all(Fingers *fingers, ChannelSet channels)
{
    for (size_t channel = 0; channel < CHANNEL_COUNT; channel++) {
        if (channels & channel_bit(channel)) {
            memset(fingers->covered[channel], 0, sizeof fingers->covered[channel]);
            fingers->last_keys[channel] = NO_KEY;
        }
    }
    for (size_t index = 0; index < fingers->notes.count; index++) {
        Note *note = &fingers->notes.at[index];
        if (note->state == KEY_DOWN && (channels & channel_bit(note->channel))) {
            lift(&fingers->notes, note);
        }
    }
}

void fingers_notice_pedals(Fingers *fingers)
{
    for (size_t index = 0; index < fingers->notes.count; index++) {
        settle(&fingers->notes, &fingers->notes.at[index]);
    }
}

static void let_go(Notes *notes, Note *note)
{
    note_release(notes, note);
    note->is_detached = true;
}

void fingers_let_go(Fingers *fingers, ChannelSet channels)
{
    for (size_t index = 0; index < fingers->notes.count; index++) {
        if (channels & channel_bit(fingers->notes.at[index].channel)) {
            let_go(&fingers->notes, &fingers->notes.at[index]);
        }
    }
    fingers_lift_all(fingers, channels);
}

void fingers_lose_source(Fingers *fingers, SourceId source)
{
    for (size_t index = 0; index < fingers->notes.count; index++) {
        if (fingers->notes.at[index].source == source) {
            let_go(&fingers->notes, &fingers->notes.at[index]);
        }
    }
    if (source == SOURCE_FILE && fingers->plays_demo) {
        fingers->plays_demo = false;
        fingers_retune(fingers);
    }
    /* Nothing says whose the covered keys are, and one that is never lifted would hang. */
    memset(fingers->covered, 0, sizeof fingers->covered);
}

void fingers_silence(Fingers *fingers, ChannelSet channels)
{
    Notes *notes = &fingers->notes;
    bool is_any_left = false;
    for (size_t index = 0; index < notes->count; index++) {
        Note *note = &notes->at[index];
        if (channels & channel_bit(note->channel)) {
            note_cut(notes, note, SILENCE_FADE_S);
        }
        is_any_left |= note_is_alive(notes, note);
    }
    fingers_lift_all(fingers, channels);
    if (!is_any_left) {
        rack_silence(notes->rack);
        notes->noise.count = 0;
    }
}

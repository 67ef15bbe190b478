#include "engine/performer/notes.h"

#include <stdlib.h>

#include "engine/base/units.h"
#include "engine/performer/noises.h"

static const double REPLUCK_FADE_S = 0.015;
static const double HAMMER_S = 0.004;
static const double RETUNE_S = 0.01;
static const double GLIDE_PERIODS = 0.4;
/* No finger pushes a string much further, so that a larger bend is a slide along the neck. */
static const double LONGEST_PUSH_SEMITONES = 2.5;
static const double FRET_HYSTERESIS = 0.65;

Note *notes_add(Notes *notes, const Note *note)
{
    /* A key that is down can be strummed again, even if its string has died away. */
    const bool keeps_keys = notes->count < MAX_NOTES;
    size_t kept = 0;
    for (size_t index = 0; index < notes->count; index++) {
        const Note *other = &notes->at[index];
        if ((keeps_keys && other->state == KEY_DOWN) || note_is_alive(notes, other)) {
            if (kept != index) {
                notes->at[kept] = *other;
            }
            kept++;
        }
    }
    if (kept == MAX_NOTES) {
        note_cut(notes, &notes->at[--kept], REPLUCK_FADE_S);
    }
    notes->at[kept] = *note;
    notes->count = kept + 1;
    return &notes->at[kept];
}

static const Channel *channel_of(const Notes *notes, const Note *note)
{
    return &notes->channels->at[note->channel];
}

static bool listens_to(const Notes *notes, const Note *note, ChannelSet moved)
{
    return moved & (channel_bit(note->channel) | channel_bit(channel_of(notes, note)->master)) &&
           !note->is_detached && note->phase == NOTE_PLUCKED;
}

static double unbent_pitch(const Note *note)
{
    return note->fretted_pitch + note->harmonic_semitones + note->tuning_semitones;
}

static void read_pitch_controls(const Notes *notes, Note *note, bool is_new)
{
    const Channels *channels = notes->channels;
    const Channel *channel = channel_of(notes, note);
    /* Once a key is up, what comes on a note's own channel is meant for the next note. */
    const bool follows_bend = channel->role == ROLE_NOTE
                                  ? note->state == KEY_DOWN
                                  : note->state != KEY_RELEASED || channels->profile->bends_tails;
    if (is_new || follows_bend) {
        note->bend_semitones = channel->wheels.bend * channel->bend_range;
    }
    if (is_new || note->state != KEY_RELEASED) {
        const Channel *master = channel_master(channels, channel);
        const Port *port = &channels->ports[channel_port(note->channel)];
        const TunedKey *tuned =
            key_tunings_find(&channels->tunings, channel->tuning, note->tuned_key);
        if (is_new || (tuned && tuned->is_immediate)) {
            note->retuned_semitones = tuned ? (double)tuned->pitch - note->key_pitch : 0;
        }
        note->tuning_semitones = note->retuned_semitones + channel->fine_tuning +
                                 channel->coarse_tuning +
                                 channel->scale_tuning[note->key % PITCH_CLASSES] +
                                 master->fine_tuning + master->coarse_tuning + port->fine_tuning +
                                 port->coarse_tuning + notes->reference_semitones;
    }
}

static double bent_pitch(const Notes *notes, const Note *note)
{
    const Channel *master = channel_master(notes->channels, channel_of(notes, note));
    return unbent_pitch(note) + note->bend_semitones + master->wheels.bend * master->bend_range;
}

static Expression expression_of(const Channel *channel, const ParamValues *values)
{
    const double range = channel->modulation_range >= 0 ? channel->modulation_range
                                                        : values->at[PARAM_VIBRATO_RANGE] / 100;
    return (Expression){
        .gain = channel->volume * channel->expression,
        .pressure = channel->wheels.pressure,
        .brightness = channel->brightness,
        .vibrato_semitones = channel->wheels.modulation * (float)range,
        .pan = channel->pan,
    };
}

static Expression read_expression(const Notes *notes, Note *note, bool is_new)
{
    const ParamValues *values = rack_values(notes->rack);
    const Channel *channel = channel_of(notes, note);
    if (is_new || channel->role != ROLE_NOTE || note->state == KEY_DOWN) {
        note->expression = expression_of(channel, values);
    }
    const Expression own = note->expression;
    const Expression shared = expression_of(channel_master(notes->channels, channel), values);
    note->gain =
        own.gain * shared.gain * notes->channels->ports[channel_port(note->channel)].volume;
    return (Expression){
        .gain = note->gain,
        .pressure =
            (float)clamp((double)(own.pressure + shared.pressure + note->key_pressure), 0, 1),
        .brightness = (float)clamp((double)(own.brightness + shared.brightness), -1, 1),
        .vibrato_semitones = own.vibrato_semitones + shared.vibrato_semitones,
        .pan = (float)clamp((double)(own.pan + shared.pan), -1, 1),
    };
}

static double slide_time_s(const Notes *notes, const Note *note)
{
    const Channel *channel = channel_of(notes, note);
    const double master_s = channel_master(notes->channels, channel)->portamento_s;
    return channel->portamento_s > 0 ? channel->portamento_s
           : master_s > 0            ? master_s
                                     : rack_values(notes->rack)->at[PARAM_PLAY_SLIDE_TIME];
}

static Stop stop_now(const Note *note)
{
    return (Stop){note->stop.string, fmax(note->stop.fret + note->slid_frets, 0)};
}

static void refret(Notes *notes, const Note *note)
{
    rack_refret(notes->rack, note->voice, unbent_pitch(note) + note->slid_frets, stop_now(note));
}

static void clear_string(Notes *notes, const Note *note)
{
    for (size_t index = 0; index < notes->count; index++) {
        Note *other = &notes->at[index];
        const bool is_same_string =
            note->owns_string && other->owns_string && other->stop.string == note->stop.string;
        const bool is_same_key = other->channel == note->channel && other->key == note->key;
        const bool is_mono = other->channel == note->channel && channel_of(notes, note)->is_mono;
        if (other != note && other->phase == NOTE_PLUCKED &&
            (is_same_string || is_same_key || is_mono)) {
            note_cut(notes, other, REPLUCK_FADE_S);
        }
    }
}

static void slide_to_pitch(Notes *notes, Note *note, double glide_s)
{
    note->slide_end = notes->now + notes_frames(notes, glide_s);
    refret(notes, note);
    rack_bend(notes->rack, note->voice, note->pitch, glide_s);
}

void note_pluck(Notes *notes, Note *note)
{
    const ParamValues *values = rack_values(notes->rack);
    const Channel *channel = channel_of(notes, note);
    const Expression expression = read_expression(notes, note, true);
    noises_move_hand(notes, note);

    const Harmonic harmonic =
        technique_harmonic(values, &notes->neck, note->stop, channel->string == NO_STRING);
    note->stop = harmonic.stop;
    note->harmonic_semitones = harmonic.semitones;
    note->is_dead = values->at[PARAM_PLAY_DEAD] != 0;
    note->phase = NOTE_PLUCKED;
    clear_string(notes, note);
    read_pitch_controls(notes, note, true);
    note->pitch = bent_pitch(notes, note);

    const bool is_soft =
        channel->wheels.soft || channel_master(notes->channels, channel)->wheels.soft;
    const int approach = note->glide_from_key == NO_KEY ? 0 : note->glide_from_key - note->key;
    rack_set_neck(notes->rack, &notes->neck);
    note->voice =
        rack_pluck(notes->rack, note->pitch + approach, stop_now(note),
                   technique_pluck(values, note->velocity, expression, harmonic.partial, is_soft),
                   technique_touch(values, expression, note->is_dead));
    notes->last_voice = note->voice;
    if (approach != 0) {
        slide_to_pitch(notes, note, slide_time_s(notes, note));
    } else if (note->pitch != unbent_pitch(note)) {
        refret(notes, note);
    }
    if (note->state == KEY_RELEASED) { /* Its key came up before its turn in the strum. */
        rack_release(notes->rack, note->voice);
    }
}

void note_move(Notes *notes, Note *note, const Note *target, Legato how)
{
    const double semitones = target->fretted_pitch - note->fretted_pitch;
    note->key = target->key;
    note->source = target->source;
    note->state = KEY_DOWN;
    note->start = notes->now;
    note->fretted_pitch = target->fretted_pitch;
    note->tuned_key = target->tuned_key;
    note->key_pitch = target->key_pitch;
    note->stop.fret += semitones;
    note->slid_frets = 0;
    note->has_moved = true;
    note->key_pressure = 0;
    note->is_detached = false;
    clear_string(notes, note);
    read_pitch_controls(notes, note, true);
    note->pitch = bent_pitch(notes, note);

    const Expression expression = read_expression(notes, note, true);
    rack_touch(notes->rack, note->voice,
               technique_touch(rack_values(notes->rack), expression, note->is_dead));
    if (how == LEGATO_SLIDE) {
        const double glide_s = slide_time_s(notes, note);
        slide_to_pitch(notes, note, glide_s);
        noises_slide(notes, note, fabs(semitones), glide_s);
    } else {
        slide_to_pitch(notes, note, HAMMER_S);
        rack_repluck(notes->rack, note->voice, technique_hammer(target->velocity));
    }
}

void note_release(Notes *notes, Note *note)
{
    if (note->state != KEY_RELEASED && rack_is_sounding(notes->rack, note->voice)) {
        noises_release(notes, note);
        rack_release(notes->rack, note->voice);
    }
    note->state = KEY_RELEASED;
}

void note_cut(Notes *notes, Note *note, double fade_s)
{
    rack_cut(notes->rack, note->voice, fade_s);
    note->voice = NO_VOICE;
    note->phase = NOTE_PLUCKED;
    note->state = KEY_RELEASED;
}

/* Gives a string that is bent far the character of the fret that the finger has slid to. */
static void follow_slide(Notes *notes, Note *note)
{
    const double bend = note->bend_semitones;
    const bool is_near = note->slid_frets == 0 ? fabs(bend) <= LONGEST_PUSH_SEMITONES
                                               : fabs(bend - note->slid_frets) <= FRET_HYSTERESIS;
    if (!is_near && rack_is_sounding(notes->rack, note->voice)) {
        const int frets = (int)(bend + (bend < 0 ? -0.5 : 0.5));
        if (abs(frets - note->slid_frets) == 1) { /* A leap is a tracker's, not a finger's. */
            noises_slide(notes, note, 1, 0);
        }
        note->slid_frets = frets;
        refret(notes, note);
    }
}

void notes_follow_pitch(Notes *notes, ChannelSet moved, uint64_t chunk_start)
{
    for (size_t index = 0; index < notes->count; index++) {
        Note *note = &notes->at[index];
        if (!listens_to(notes, note, moved)) {
            continue;
        }
        read_pitch_controls(notes, note, false);
        const double pitch = bent_pitch(notes, note);
        if (pitch == note->pitch) {
            continue;
        }
        const Channel *own = channel_of(notes, note);
        const Channel *master = channel_master(notes->channels, own);
        const Channel *bender = master->bend_frame > own->bend_frame ? master : own;
        const bool is_bend = bender->bend_frame >= chunk_start && bender->glide_s > 0;
        const uint64_t frame = is_bend ? bender->bend_frame : chunk_start;
        /* A loop is heard to change half a period early, so a low one can afford a longer glide. */
        double glide_s =
            is_bend ? fmax(bender->glide_s, GLIDE_PERIODS / pitch_to_hz(note->pitch)) : RETUNE_S;
        if (note->slide_end > frame) {
            glide_s = fmax(glide_s, (double)(note->slide_end - frame) / notes->rate_hz);
        }
        note->pitch = pitch;
        rack_set_frame(notes->rack, frame - chunk_start);
        if (own->string != NO_STRING) {
            follow_slide(notes, note);
        }
        rack_bend(notes->rack, note->voice, pitch, glide_s);
    }
}

void notes_follow_touch(Notes *notes, ChannelSet moved)
{
    const ParamValues *values = rack_values(notes->rack);
    for (size_t index = 0; index < notes->count; index++) {
        Note *note = &notes->at[index];
        if (listens_to(notes, note, moved)) {
            rack_touch(notes->rack, note->voice,
                       technique_touch(values, read_expression(notes, note, false), note->is_dead));
        }
    }
}

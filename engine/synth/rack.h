/* The sounding half of the engine: voices, and the instruments that they ring in. It knows nothing
 * of MIDI. All but the first two functions are for the audio thread. */
#pragma once

#include <stdint.h>

#include "engine/dsp/effects/chain.h"
#include "engine/synth/hands.h"
#include "engine/synth/instrument.h"
#include "engine/synth/neck.h"

typedef struct Rack Rack;

/* Names one pluck's voice. Once that has died or been stolen, calls with it do nothing. */
typedef uint32_t VoiceId;
enum {
    NO_VOICE = 0
};

Rack *rack_create(double rate_hz, Isa isa, const Instrument *instrument);
void rack_destroy(Rack *rack);

/* The frame of the coming chunk at which the calls that follow happen. */
void rack_set_frame(Rack *rack, size_t frame);

/* Always gives a voice, by stealing one if it must. `pitch` includes tuning and bend. */
VoiceId rack_pluck(Rack *rack, double pitch, Stop stop, Pluck pluck, Touch touch);

/* Plucks a ringing voice once more without stopping it: a hammer-on, or a finger lifting. */
void rack_repluck(Rack *rack, VoiceId id, Pluck pluck);

/* Moves the pitch in a straight line over `glide_s`, with its corners rounded. For a stream of
 * bends, the time between them gives the smoothest line. No time is too short. */
void rack_bend(Rack *rack, VoiceId id, double pitch, double glide_s);

/* Gives the voice the character of another fret, where the unbent string sounds `pitch`. */
void rack_refret(Rack *rack, VoiceId id, double pitch, Stop stop);

void rack_touch(Rack *rack, VoiceId id, Touch touch);

/* Damps the voice as string.release says. It can still be bent while it dies. */
void rack_release(Rack *rack, VoiceId id);

/* Fades the voice out over `fade_s`, and frees it. */
void rack_cut(Rack *rack, VoiceId id, double fade_s);

/* Fades out every voice, body and room within 10 ms. Notes that follow are not touched. */
void rack_silence(Rack *rack);

/* The open strings that answer the notes. */
void rack_set_neck(Rack *rack, const Neck *neck);

/* Stops the strings that ring in sympathy. */
void rack_hush(Rack *rack);

bool rack_is_sounding(const Rack *rack, VoiceId id);

/* The voice's highest RMS so far, as it enters the body and before its touch's gain. 0 in its first
 * 20 ms or so, and once it is gone. */
float rack_peak_level(const Rack *rack, VoiceId id);

/* Sounds the current instrument's body alone. */
void rack_tap(Rack *rack);

/* Adds a noise of the hands to what enters the current body in the coming chunk. */
void rack_add_noise(Rack *rack, const Chunk *noise);

/* Glides one value of the current instrument. */
void rack_set_param(Rack *rack, ParamId id, double value);

/* New notes play `instrument` with `values`; ringing notes finish on theirs. Those of a preset with
 * the same origin fade over to its tone filter. */
void rack_select(Rack *rack, const Instrument *instrument, const ParamValues *values);

/* New notes take the tables and key laws of `instrument`, which is of the current preset. */
void rack_take_tables(Rack *rack, const Instrument *instrument);

/* The current instrument's values, with every change since it was selected. */
const ParamValues *rack_values(const Rack *rack);

bool rack_uses(const Rack *rack, const Instrument *instrument);

/* True when nothing rings. It then need not be rendered. */
bool rack_is_silent(const Rack *rack);

/* Stands in for rendering a silent rack: a sweep goes on, so that its plot does not stop. */
void rack_rest(Rack *rack);
bool rack_is_sweeping(const Rack *rack);

/* Overwrites `left`, `right` and, unless it is NULL, MAX_STRINGS chunks at `strings`. */
void rack_render(Rack *rack, Chunk *left, Chunk *right, Chunk *strings);

/* The newest voice on one string. */
typedef struct {
    float level; /* RMS; 0 for a string at rest. */
    float fret;
    float bend_semitones; /* From that fret. */
    float pitch;
    bool is_held;
} StringStatus;

typedef struct {
    size_t voice_count; /* Those that are being faded out too. */
    StringStatus strings[MAX_STRINGS];
    ChainMotion motion;
} RackStatus;

void rack_status(const Rack *rack, RackStatus *status);

/* What each channel stands for, and where its controllers stand. For the audio thread. */
#pragma once

#include "engine/midi/event.h"
#include "engine/midi/key_tunings.h"
#include "engine/midi/messages.h"
#include "engine/midi/profile.h"

enum {
    DRUM_CHANNEL = 9,

    /* After MIDI's own sixteen. */
    CHANNEL_WINDOW = MIDI_CHANNELS,
    CHANNEL_FRETBOARD,                                /* One for each string. */
    CHANNEL_GUITAR = CHANNEL_FRETBOARD + MAX_STRINGS, /* What a MIDI guitar's strings share. */
    CHANNEL_DEMO,                                     /* And the next. */
    CHANNEL_NEUTRAL = CHANNEL_DEMO + 2,               /* The master of those that have none. */
    CHANNEL_PORTS, /* Sixteen for each port after the first. A file's are keyboards. */
    CHANNEL_COUNT = CHANNEL_PORTS + (MAX_PORTS - 1) * MIDI_CHANNELS,

    NO_KEY = -1,
    NO_STRING = -1,
};

/* A bit for each channel. */
__extension__ typedef unsigned __int128 ChannelSet;
#define ALL_CHANNELS (~(ChannelSet)0)
_Static_assert(CHANNEL_COUNT <= 8 * sizeof(ChannelSet), "every channel needs a bit");

typedef enum {
    ROLE_KEYS,     /* Polyphonic. */
    ROLE_NOTE,     /* A string, or a member of a zone: its controllers belong to one note. */
    ROLE_MASTER,   /* Of a zone. It can play keys too. */
    ROLE_CONTROLS, /* Beside a guitar's strings. It plays no notes. */
} Role;

/* What Reset All Controllers clears: all 0 at rest. */
typedef struct {
    double bend; /* -1 to 1 */
    float modulation, pressure;
    bool sustain, sostenuto, soft, portamento, legato;
    bool has_portamento_key;
    int portamento_key;
} Wheels;

/* The registered parameter that is being entered. */
typedef struct {
    int number_high, number_low;
    int high, low; /* `high` is negative until it has come. */
} DataEntry;
#define NO_DATA_ENTRY ((DataEntry){MIDI_MAX, MIDI_MAX, -1, 0})

typedef struct {
    Role role;
    int string;
    size_t master; /* Its controllers add to this channel's. */

    Wheels wheels;
    float volume, expression; /* Gains. */
    float brightness, pan;    /* -1 to 1 */
    double portamento_s;      /* 0 for play.slide_time. */
    bool is_mono;

    DataEntry entry;
    double bend_range;
    bool is_bend_range_received;
    double modulation_range; /* Semitones, or negative for vibrato.range. */
    double fine_tuning, coarse_tuning, scale_tuning[PITCH_CLASSES];
    int key_shift; /* For new notes. */
    TuningName tuning;
    uint8_t next_tuning_bank; /* It waits for a program. */

    bool is_drums; /* In files. */

    uint64_t bend_frame;
    double glide_s;      /* Over which the last bend is best followed. */
    uint64_t sources[4]; /* A bit for each source that has moved a controller here. */
} Channel;

/* What a reset has declared, which says what a bank's number means. */
typedef enum {
    STANDARD_NONE,
    STANDARD_GM,
    STANDARD_GM2,
    STANDARD_GS,
    STANDARD_XG,
} Standard;

/* What sixteen channels share. */
typedef struct {
    Standard standard;
    double fine_tuning, coarse_tuning;
    int key_shift;
    float volume;
    int lower_zone, upper_zone;
} Port;

/* The device that a port belongs to, so that two never share a bend or a pedal. */
typedef struct {
    SourceId source;
    bool is_taken, is_lost;
    bool has_played; /* One that has not may be a pedal board, for the others. */
} Seat;

typedef struct {
    const Profile *profile;
    Channel at[CHANNEL_COUNT];
    Port ports[MAX_PORTS];
    Seat seats[MAX_PORTS];
    bool is_reshaped_by_file; /* By its zones or its system exclusive messages. */
    /* Whose notes are yet to follow a change. */
    ChannelSet moved_pitch, moved_touch;
    KeyTunings tunings;
} Channels;

/* `number` is from 0 to 15. */
static inline size_t channel_index(size_t port, size_t number)
{
    return port == 0 ? number : CHANNEL_PORTS + (port - 1) * MIDI_CHANNELS + number;
}

/* Rather than the window's, or a master of the engine's own. */
static inline bool channel_is_midi(size_t index)
{
    return index < MIDI_CHANNELS || index >= CHANNEL_PORTS;
}

static inline size_t channel_port(size_t index)
{
    return index < CHANNEL_PORTS ? 0 : 1 + (index - CHANNEL_PORTS) / MIDI_CHANNELS;
}

static inline int channel_number(size_t index)
{
    return (int)(index < CHANNEL_PORTS ? index : (index - CHANNEL_PORTS) % MIDI_CHANNELS);
}

/* In a file. A string or a zone's member always plays. */
static inline bool channel_plays_drums(const Channel *channel)
{
    return channel->is_drums && channel->role != ROLE_NOTE;
}

static inline ChannelSet channel_bit(size_t channel)
{
    return (ChannelSet)1 << channel;
}

static inline const Channel *channel_master(const Channels *channels, const Channel *channel)
{
    return &channels->at[channel->master];
}

/* As at power-on, laid out as the controller says. */
void channels_reset(Channels *channels);

/* The same for one port, but stored tuning programs other than the first are kept. Returns its
 * MIDI channels. */
ChannelSet channels_reset_port(Channels *channels, size_t port);

/* The port of a device. Once all are taken, the rest share the first. */
size_t channels_seat(Channels *channels, SourceId source);

/* Whether channels mean the same under both. */
bool channels_are_laid_out_alike(const Profile *a, const Profile *b);

/* Whether going from `a` to `b` leaves the ranges in force, received ones too. */
bool channels_have_like_ranges(const Profile *a, const Profile *b);

/* Returns every bend range to the controller's. */
void channels_reset_bend_ranges(Channels *channels);

/* RPN 0. */
void channels_receive_bend_range(Channels *channels, size_t channel, double semitones);

/* RPN 6. Returns the channels whose meaning it changes, and whose notes must end. */
ChannelSet channels_receive_zone(Channels *channels, size_t master, int member_count);

/* The channels that a mode message or a reset on `channel` reaches. */
ChannelSet channels_reached_by(const Channels *channels, size_t channel);

void channels_rest_wheels(Channels *channels, ChannelSet set);

void channel_note_source(Channel *channel, SourceId source);

/* Returns whether it was noted. */
bool channel_forget_source(Channel *channel, SourceId source);

/* Rests the controllers that `source` has moved. A file's tunings and levels go too. */
void channels_lose_source(Channels *channels, SourceId source);

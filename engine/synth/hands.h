/* What a player's hands do to a string. */
#pragma once

enum {
    ANY_STRING = -1
};

/* What lies on a ringing string. Changes glide. */
typedef struct {
    float gain;                 /* 1 is as plucked. */
    float loss_db_per_s;        /* Further loss, at all frequencies. */
    float treble_loss_db_per_s; /* Further loss at 4 kHz, growing with the square of frequency. */
    float vibrato_semitones;    /* Peak depth, at vibrato.rate. */
    float pan;                  /* -1 to 1 */
} Touch;

/* How a string is plucked. All but `velocity` may be left 0. */
typedef struct {
    double velocity; /* 1 to 127 */
    double level_db;
    double tone_db;      /* Treble, beyond what velocity and pluck.pick give. */
    double position_oct; /* Away from the bridge: 1 doubles pluck.position. */
} Pluck;

/* Where the left hand stops a string. */
typedef struct {
    int string;  /* 0 is the highest. With ANY_STRING the one with the lowest fret is taken. */
    double fret; /* Ignored with ANY_STRING. */
} Stop;

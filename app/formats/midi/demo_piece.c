/* The first part of the anonymous 19th-century "Romance" for guitar, which is in the public domain,
 * with a soft echo of its last chord. */
#include "app/formats/midi/demo_piece.h"

#include <math.h>

#include "app/formats/midi/song_builder.h"
#include "engine/base/random.h"
#include "engine/midi/messages.h"

/* clang-format off */
enum {
    E2 = 40, G2 = 43, A2 = 45, B2 = 47, E3 = 52, G3 = 55, A3 = 57, B3 = 59, C4 = 60, Ds4 = 63,
    E4 = 64, Fs4 = 66, G4 = 67, A4 = 69, B4 = 71, C5 = 72, D5 = 74, Ds5 = 75, E5 = 76,
};
/* clang-format on */

enum {
    BEATS = 3,
    MELODY_CHANNEL = 0, /* Its own, so that only the melody has vibrato. */
    OTHER_CHANNEL = 1,
};

/* Each beat is a triplet: the melody, and then the two inner notes. */
typedef struct {
    int melody[BEATS];
    int inner[2];
    int bass[BEATS]; /* 0 lets the last one ring. */
    int velocity;
    int vibrato;
    double beat_s;
} Bar;

static const Bar bars[] = {
    {{B4, B4, B4}, {B3, G3}, {E2}, 84, 0, 0.66},
    {{B4, A4, G4}, {B3, G3}, {E2}, 88, 0, 0.61},
    {{G4, Fs4, E4}, {B3, G3}, {E2}, 82, 0, 0.60},
    {{E4, G4, B4}, {B3, G3}, {E2}, 84, 0, 0.60},
    {{E5, E5, E5}, {B3, G3}, {E2}, 102, 24, 0.63},
    {{E5, D5, C5}, {B3, G3}, {E2}, 100, 18, 0.60},
    {{C5, B4, A4}, {E4, C4}, {A2}, 92, 10, 0.60},
    {{A4, B4, C5}, {E4, C4}, {A2}, 88, 10, 0.61},
    {{B4, C5, B4}, {Fs4, Ds4}, {B2}, 100, 14, 0.60},
    {{Ds5, C5, B4}, {Fs4, Ds4}, {B2}, 110, 26, 0.66},
    {{B4, A4, G4}, {B3, G3}, {E2}, 94, 10, 0.62},
    {{G4, Fs4, E4}, {B3, G3}, {E2}, 84, 0, 0.61},
    {{Fs4, Fs4, Fs4}, {B3, A3}, {B2}, 78, 0, 0.62},
    {{Fs4, G4, Fs4}, {B3, A3}, {B2}, 76, 8, 0.67},
    {{E4, E4, E4}, {B3, G3}, {E3, B2, G2}, 72, 0, 0.76},
};
static const int last_chord[] = {E2, B2, E3, G3, B3, E4};
static const int echo[] = {G4, B4, E5};

typedef struct {
    SongBuilder song;
    Random random;
} Player;

static void send(Player *player, double time_s, int status, int first, int second)
{
    const Event event = {.type = EVENT_MIDI,
                         .midi = {(uint8_t)status, (uint8_t)first, (uint8_t)second}};
    song_builder_add(&player->song, time_s, &event);
}

/* No hand is quite even. */
static void play(Player *player, int channel, int key, double velocity, double from_s, double to_s)
{
    const double late_s = 0.008 * random_unit(&player->random);
    const int played = (int)lround(velocity + 4 * random_signed(&player->random));
    send(player, from_s + late_s, MIDI_NOTE_ON | channel, key, played);
    send(player, to_s, MIDI_NOTE_OFF | channel, key, 0);
}

static void play_bar(Player *player, const Bar *bar, double start_s)
{
    const double end_s = start_s + BEATS * bar->beat_s;
    send(player, start_s, MIDI_CC | MELODY_CHANNEL, CC_MODULATION, bar->vibrato);
    for (int beat = 0; beat < BEATS; beat++) {
        const double from_s = start_s + beat * bar->beat_s;
        const double to_s = from_s + bar->beat_s;
        play(player, MELODY_CHANNEL, bar->melody[beat], bar->velocity - (beat > 0 ? 5 : 0),
             from_s + (beat == 0 ? 0.015 : 0), to_s + 0.02);
        for (int finger = 0; finger < 2; finger++) {
            const double offset_s = (finger + 1) * bar->beat_s / 3;
            play(player, OTHER_CHANNEL, bar->inner[finger], 0.58 * bar->velocity, from_s + offset_s,
                 to_s + offset_s);
        }
        if (bar->bass[beat] != 0) {
            const bool is_last = beat + 1 == BEATS || bar->bass[beat + 1] == 0;
            play(player, OTHER_CHANNEL, bar->bass[beat], 0.85 * bar->velocity, from_s,
                 is_last ? end_s : to_s);
        }
    }
}

Song demo_piece(void)
{
    Player player = {.song = song_builder_start()};
    player.song.port = PORT_DEMO;
    double time_s = 0;
    for (size_t bar = 0; bar < G_N_ELEMENTS(bars); bar++) {
        play_bar(&player, &bars[bar], time_s);
        time_s += BEATS * bars[bar].beat_s;
    }
    const double end_s = time_s + 5;
    for (size_t string = 0; string < G_N_ELEMENTS(last_chord); string++) {
        play(&player, OTHER_CHANNEL, last_chord[string], 72, time_s + 0.1 + 0.06 * (double)string,
             end_s);
    }
    send(&player, time_s + 1.7, MIDI_CC | MELODY_CHANNEL, CC_BRIGHTNESS, 24);
    for (size_t string = 0; string < G_N_ELEMENTS(echo); string++) {
        play(&player, MELODY_CHANNEL, echo[string], 56, time_s + 1.8 + 0.14 * (double)string,
             end_s);
    }
    song_builder_sort(&player.song);
    return song_builder_finish(&player.song, end_s);
}

/* What is always there, around the views. */
#pragma once

#include "ui/model/state.h"

void header_show(Ui *ui, Box box);

/* The keys that no widget has taken. */
void shortcuts_take(Ui *ui);

/* It grows for a long notice, and returns the room for notices_show(). */
double status_bar_height(Ui *ui, double width);
Box status_bar_show(Ui *ui, Box box);

Meters meters_at_rest(void);

/* True while they move. */
bool meters_advance(Ui *ui, double elapsed_s);

void fretboard_show(Ui *ui, Box box);
void fretboard_pluck(Ui *ui, int string, int velocity);

/* Takes a strip off the top of `view` while there is no audio device. */
void audio_banner_show(Ui *ui, Box *view);

/* The job's progress, MIDI learn and the latest notice. They have a place in the status bar, where
 * they cover no control. Their height is 0 while there is none. */
double notices_height(Ui *ui, double width);
void notices_show(Ui *ui, Box box);

/* The computer's keyboard as an instrument. */

enum {
    KEYBOARD_NOTES = 17,
    MAX_KEYBOARD_OCTAVE = 7,
    MAX_KEYBOARD_VELOCITY = 127
};

Keys keys_at_rest(void);

/* False if the key does not play. */
bool keys_press(Ui *ui, SDL_Scancode key, bool is_repeat);
void keys_release(Ui *ui, SDL_Scancode key);
void keys_release_clicked(Ui *ui);
void keys_release_all(Ui *ui);

/* The key and the note that are `step` semitones above the lowest. */
SDL_Scancode keys_key_at(int step);
int keys_note_at(const Keys *keys, int step);

/* A velocity of 0 ends the note. */
void keys_send_note(const Ui *ui, int note, int velocity);

/* Keys are taken by their place, so that any layout has a piano's. */
#include "ui/frame/frame.h"
#include "ui/model/chording.h"

enum {
    NOTE_ON = 0x90,
    VELOCITY_STEP = 16,
};

static const SDL_Scancode NOTE_KEYS[KEYBOARD_NOTES] = {
    SDL_SCANCODE_A, SDL_SCANCODE_W,        SDL_SCANCODE_S, SDL_SCANCODE_E, SDL_SCANCODE_D,
    SDL_SCANCODE_F, SDL_SCANCODE_T,        SDL_SCANCODE_G, SDL_SCANCODE_Y, SDL_SCANCODE_H,
    SDL_SCANCODE_U, SDL_SCANCODE_J,        SDL_SCANCODE_K, SDL_SCANCODE_O, SDL_SCANCODE_L,
    SDL_SCANCODE_P, SDL_SCANCODE_SEMICOLON};

Keys keys_at_rest(void)
{
    return (Keys){.octave = 3, .velocity = 96};
}

SDL_Scancode keys_key_at(int step)
{
    return NOTE_KEYS[step];
}

int keys_note_at(const Keys *keys, int step)
{
    return 12 * (keys->octave + 1) + step;
}

void keys_send_note(const Ui *ui, int note, int velocity)
{
    ui_send(ui, (Event){.type = EVENT_MIDI,
                        .source = SOURCE_WINDOW,
                        .midi = {NOTE_ON, (uint8_t)note, (uint8_t)velocity}});
}

static bool press_note(Ui *ui, SDL_Scancode key, bool is_repeat)
{
    Keys *keys = &ui->keys;
    for (int step = 0; step < KEYBOARD_NOTES; step++) {
        if (key == NOTE_KEYS[step]) {
            if (!is_repeat && !keys->sounding[key]) {
                keys->sounding[key] = (uint8_t)keys_note_at(keys, step);
                keys_send_note(ui, keys->sounding[key], keys->velocity);
                ui->hand.was_played = true;
            }
            return true;
        }
    }
    return false;
}

/* The next multiple of the step in that direction, if it is given one. */
static int velocity_after(int velocity, int direction)
{
    const int steps = direction > 0 ? velocity / VELOCITY_STEP + 1 : (velocity - 1) / VELOCITY_STEP;
    return direction == 0 || steps == 0 ? velocity
                                        : MIN(steps * VELOCITY_STEP, MAX_KEYBOARD_VELOCITY);
}

static bool press_chord_key(Ui *ui, SDL_Scancode key, bool is_repeat)
{
    const bool is_pad = key >= SDL_SCANCODE_1 && key <= SDL_SCANCODE_0;
    const bool is_strum = key == SDL_SCANCODE_N || key == SDL_SCANCODE_M;
    if (is_repeat) {
        return is_pad || is_strum || key == SDL_SCANCODE_B;
    }
    if (is_pad) {
        chord_hold(ui,
                   (int)(key - SDL_SCANCODE_1) + (ui->kit->input.has_shift ? KEY_ROW_CHORDS : 0));
        ui->chording.key = key;
    } else if (is_strum) {
        chords_move_hand(ui, key == SDL_SCANCODE_N ? HAND_STRUM_DOWN : HAND_STRUM_UP);
    } else if (key == SDL_SCANCODE_B) {
        chords_toggle_pattern(ui);
    } else {
        return false;
    }
    return true;
}

bool keys_press(Ui *ui, SDL_Scancode key, bool is_repeat)
{
    if (ui->preferences->view == VIEW_PLAY && press_chord_key(ui, key, is_repeat)) {
        return true;
    }
    Keys *keys = &ui->keys;
    const int octave = (key == SDL_SCANCODE_X) - (key == SDL_SCANCODE_Z);
    const int force = (key == SDL_SCANCODE_V) - (key == SDL_SCANCODE_C);
    const bool is_string = key >= SDL_SCANCODE_1 && key <= SDL_SCANCODE_8;
    if (!octave && !force && !is_string) {
        return press_note(ui, key, is_repeat);
    }
    if (is_repeat) {
        return true;
    }
    if (is_string) {
        fretboard_pluck(ui, (int)(key - SDL_SCANCODE_1), keys->velocity);
        return true;
    }
    keys->octave = CLAMP(keys->octave + octave, 0, MAX_KEYBOARD_OCTAVE);
    keys->velocity = velocity_after(keys->velocity, force);
    if (ui->preferences->view != VIEW_PLAYING) {
        ui_notify(ui, NOTICE_NEWS, "The keys play from C%d, at velocity %d.", keys->octave,
                  keys->velocity);
    }
    return true;
}

void keys_release(Ui *ui, SDL_Scancode key)
{
    if (key == ui->chording.key) {
        ui->chording.key = SDL_SCANCODE_UNKNOWN;
    }
    if (key < SDL_NUM_SCANCODES && ui->keys.sounding[key]) {
        keys_send_note(ui, ui->keys.sounding[key], 0);
        ui->keys.sounding[key] = 0;
    }
}

void keys_release_clicked(Ui *ui)
{
    if (ui->keys.clicked_note) {
        keys_send_note(ui, ui->keys.clicked_note, 0);
        ui->keys.clicked_note = 0;
    }
}

void keys_release_all(Ui *ui)
{
    keys_release_clicked(ui);
    keys_release(ui, ui->chording.key);
    for (int step = 0; step < KEYBOARD_NOTES; step++) {
        keys_release(ui, NOTE_KEYS[step]);
    }
}

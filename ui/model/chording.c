#include "ui/model/chording.h"

#include <string.h>

static const Neck *neck_of(const Ui *ui)
{
    return &ui->live->engine.performer.neck;
}

void chord_hold(Ui *ui, int pad)
{
    Chording *chording = &ui->chording;
    const Neck *neck = neck_of(ui);
    const Chord chord = key_chord(ui->preferences->key, pad).chord;
    const Grip grip = grip_find(&chord, neck);
    chording->pad = pad;
    chording->neck = *neck;
    chording->is_incomplete = grip.is_incomplete;
    for (int string = 0; string < MAX_STRINGS; string++) {
        const int fret =
            grip.frets[string] > 0 ? grip.frets[string] + neck->capo : grip.frets[string];
        /* A pattern lets go at its next stroke. */
        if (fret != ui->hand.fingers[string] && !ui->live->hand.is_running) {
            ui_send(ui, (Event){.type = EVENT_FRET, .fret.string = string});
        }
        ui->hand.fingers[string] = chording->fingers[string] = fret;
    }
}

int chord_held(const Ui *ui)
{
    return memcmp(ui->hand.fingers, ui->chording.fingers, sizeof ui->hand.fingers) == 0
               ? ui->chording.pad
               : NO_PAD;
}

void chords_change_key(Ui *ui, SongKey key)
{
    ui->preferences->key = key;
    if (chord_held(ui) != NO_PAD) {
        chord_hold(ui, chord_held(ui));
    } else {
        ui->chording.pad = NO_PAD;
    }
}

static Grip chord_grip(const Ui *ui)
{
    Grip grip = {0};
    for (int string = 0; string < MAX_STRINGS; string++) {
        const int finger = ui->hand.fingers[string];
        grip.frets[string] = finger == UNPLAYED ? UNPLAYED : MAX(finger - neck_of(ui)->capo, 0);
    }
    return grip;
}

static HandSettings settings_of(const Ui *ui)
{
    const Preferences *chosen = ui->preferences;
    return (HandSettings){chord_grip(ui), *neck_of(ui),   chosen->pattern,
                          chosen->tempo,  chosen->leader, ui->keys.velocity};
}

void chords_move_hand(Ui *ui, HandMove move)
{
    ui->chording.sent = settings_of(ui);
    ui->hand.was_played |= move != HAND_GO_ON;
    ui->host->order_hand(ui->host->context, &(HandOrder){move, ui->chording.sent});
}

void chords_toggle_pattern(Ui *ui)
{
    if (!ui->live->hand.is_on) {
        ui_ask(ui, ASK_NO_SONG, NULL);
    }
    chords_move_hand(ui, ui->live->hand.is_on ? HAND_STOP : HAND_START);
}

static bool are_alike(const HandSettings *a, const HandSettings *b)
{
    return memcmp(a->grip.frets, b->grip.frets, sizeof a->grip.frets) == 0 &&
           memcmp(&a->neck, &b->neck, sizeof a->neck) == 0 && a->pattern == b->pattern &&
           a->beats_a_minute == b->beats_a_minute && a->leader == b->leader &&
           a->velocity == b->velocity;
}

void chords_follow(Ui *ui)
{
    const bool has_other_strings = memcmp(&ui->chording.neck, neck_of(ui), sizeof(Neck)) != 0;
    /* So that a newcomer's first sweep is a chord. */
    const bool is_untouched =
        ui->preferences->view == VIEW_PLAY && ui->chording.pad == NO_PAD && !ui->hand.was_played;
    if (has_other_strings && (chord_held(ui) != NO_PAD || is_untouched)) {
        chord_hold(ui, is_untouched ? 0 : chord_held(ui));
    }
    const HandSettings settings = settings_of(ui);
    if (ui->live->hand.is_on && !are_alike(&settings, &ui->chording.sent)) {
        chords_move_hand(ui, HAND_GO_ON);
    }
}

/* The key, and a pad for each of its chords. */
#include <stdio.h>

#include "ui/controls/panels.h"
#include "ui/kit/menu.h"
#include "ui/model/chording.h"
#include "ui/views/views.h"

enum {
    PAD_GAP = 6,
    SCALE_NOTES = 7,
    TALL_PAD = 52,
};

static void show_key(Ui *ui, Box *title)
{
    Kit *kit = ui->kit;
    SongKey key = ui->preferences->key;
    const WidgetId id = widget_id("key", 0);
    char text[LINE_SIZE];
    snprintf(text, sizeof text, "Key of %s", key_tonic_name(key));
    if (menu_button(kit, id, cut_left(title, 104), text, "The key whose chords the pads have.")) {
        for (int tonic = 0; tonic < OCTAVE_SEMITONES; tonic++) {
            menu_add(kit, tonic, key_tonic_name((SongKey){tonic, key.is_minor}), NULL)->is_checked =
                tonic == key.tonic;
        }
    }
    cut_left(title, GAP);
    int is_minor = key.is_minor;
    const bool has_new_mode = segments(kit, widget_id("key", 1), cut_left(title, 124),
                                       (const char *[]){"Major", "Minor", NULL}, NULL, &is_minor);
    key.is_minor = is_minor;
    if (has_new_mode || menu_answer(kit, id, &key.tonic)) {
        chords_change_key(ui, key);
    }
    cut_left(title, PADDING);
}

static void show_remark(Ui *ui, Box *title)
{
    const SongKey key = ui->preferences->key;
    const int capo = ui->live->engine.performer.neck.capo;
    char text[LINE_SIZE] = "";
    if (chord_held(ui) != NO_PAD && ui->chording.is_incomplete) {
        snprintf(text, sizeof text, "A tone is left out");
    } else if (capo > 0) {
        snprintf(text, sizeof text, "Capo %d: sounds in %s", capo,
                 key_tonic_name((SongKey){(key.tonic + capo) % OCTAVE_SEMITONES, key.is_minor}));
    }
    cut_left(title, draw_text(ui->kit->scene, *title, text, TYPE_LABEL, ALIGN_LEFT, COLOR_TEXT));
}

static void show_pad(Ui *ui, int pad, Box box)
{
    Kit *kit = ui->kit;
    const Gesture gesture = kit_sense(kit, widget_id("pad", (size_t)pad), box);
    if (gesture.was_pressed || (gesture.was_clicked && !gesture.was_released)) {
        chord_hold(ui, pad);
        chords_move_hand(ui, ui->live->hand.is_running ? HAND_GO_ON : HAND_STRUM_DOWN);
    }
    const bool is_held = pad == chord_held(ui);
    const bool is_plain = pad < SCALE_NOTES;
    const KeyChord chord = key_chord(ui->preferences->key, pad);
    button_for(kit, gesture, (Button){.is_on = is_held});
    const bool is_tall = box.height >= TALL_PAD;
    Box inside = box_inset(box, 7, is_tall ? 5 : 2);
    const Box corner = {inside.x, inside.y, inside.width, 14};
    char key[LINE_SIZE];
    snprintf(key, sizeof key, "%s%d", pad < KEY_ROW_CHORDS ? "" : "⇧", (pad + 1) % KEY_ROW_CHORDS);
    draw_text(kit->scene, corner, key, TYPE_SMALL, ALIGN_LEFT, COLOR_SECOND);
    draw_text(kit->scene, corner, chord.numeral, TYPE_SMALL, ALIGN_RIGHT, COLOR_TEXT_FAINT);
    cut_top(&inside, is_tall ? 8 : 12);
    const int size = pad >= KEY_ROW_CHORDS ? FONT_HEADING : is_tall ? 24 : 18;
    draw_text(kit->scene, inside, chord.name, (Font){(float)size, 600, 0}, ALIGN_CENTER,
              is_held    ? COLOR_ACCENT
              : is_plain ? COLOR_TEXT
                         : COLOR_TEXT_DIM);
}

void chord_pads_show(Ui *ui, Box card)
{
    Box title;
    Box inside = titled_card(ui, card, "Chords", &title);
    show_key(ui, &title);
    show_remark(ui, &title);
    draw_text(ui->kit->scene, title,
              "Keys 1 to 0 hold a chord. Space strums it, or sweep the strings.", TYPE_LABEL,
              ALIGN_RIGHT, ui->hand.was_played ? COLOR_TEXT_DIM : COLOR_ACCENT);
    const double width = (inside.width + PAD_GAP) / KEY_ROW_CHORDS;
    Box rows[2] = {cut_top(&inside, round(0.55 * (inside.height - PAD_GAP)))};
    cut_top(&inside, PAD_GAP);
    rows[1] = inside;
    for (int pad = 0; pad < KEY_CHORDS; pad++) {
        Box box = cut_left(&rows[pad / KEY_ROW_CHORDS], width);
        cut_right(&box, PAD_GAP);
        show_pad(ui, pad, box);
    }
}

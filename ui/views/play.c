/* What a newcomer meets: an instrument, chords and patterns. */
#include "engine/base/units.h"
#include "ui/controls/panels.h"
#include "ui/controls/wording.h"
#include "ui/model/chording.h"
#include "ui/sheets/sheets.h"
#include "ui/views/views.h"

enum {
    LEAST_INSTRUMENT_HEIGHT = 88,
    LEAST_PATTERNS_HEIGHT = 104,
    ALL_WIDTH = 64,
    TAKE_WIDTH = 134,
};

#define TYPE_INSTRUMENT ((Font){22, 600, 0})

/* One factory preset of each kind. */
static const char *const INSTRUMENTS[] = {"classical", "steel-string", "twelve-string", "archtop",
                                          "clean",     "crunch",       "bass",          "banjo",
                                          "mandolin",  "ukulele"};

static void show_choices(Ui *ui, Box row)
{
    Kit *kit = ui->kit;
    const Box all = cut_right(&row, ALL_WIDTH);
    const size_t count = G_N_ELEMENTS(INSTRUMENTS);
    double spare = row.width / (double)count - GAP;
    for (size_t index = 0; index < count; index++) {
        spare -= text_width(kit->scene, name_for_display(INSTRUMENTS[index]).text, TYPE_MEDIUM) /
                 (double)count;
    }
    for (size_t index = 0; index < count; index++) {
        const Name name = name_for_display(INSTRUMENTS[index]);
        const bool is_chosen = g_str_equal(editor_patch(ui->editor)->name, INSTRUMENTS[index]);
        const Box box = cut_left(&row, text_width(kit->scene, name.text, TYPE_MEDIUM) + spare);
        cut_left(&row, GAP);
        if (button(kit, widget_id("instrument", index), box,
                   (Button){name.text, .is_on = is_chosen}) &&
            !is_chosen) {
            ui_ask(ui, ASK_PRESET, INSTRUMENTS[index]);
        }
    }
    if (button(kit, widget_id("all instruments", 0), all,
               (Button){"All…", .tip = "Browse the presets (Ctrl+B)", .look = BUTTON_QUIET})) {
        sheet_open_presets(ui);
    }
}

static void show_instrument(Ui *ui, Box card)
{
    Kit *kit = ui->kit;
    draw_card(kit, card);
    card = box_inset(card, PADDING, 0);
    cut_bottom(&card, card.height > LEAST_INSTRUMENT_HEIGHT ? PADDING : GAP);
    const Box choices = cut_bottom(&card, BUTTON_HEIGHT);
    const bool has_song = ui->live->song_name;
    if (button(kit, widget_id("demo", 0), cut_right(&card, 140),
               (Button){has_song ? "Stop" : "Play the demo", has_song ? ICON_STOP : ICON_PLAY,
                        .look = BUTTON_PRIMARY})) {
        chords_move_hand(ui, HAND_STOP);
        ui_ask(ui, has_song ? ASK_NO_SONG : ASK_DEMO, NULL);
    }
    Box beside = cut_right(&card, TAKE_WIDTH);
    take_button(ui, &beside);
    const Patch *patch = editor_patch(ui->editor);
    cut_left(&card,
             PADDING + draw_text(kit->scene, (Box){card.x, card.y, card.width / 2, card.height},
                                 name_for_display(patch->name).text, TYPE_INSTRUMENT, ALIGN_LEFT,
                                 COLOR_TEXT));
    cut_top(&card, 6);
    draw_text(kit->scene, card, patch->description, TYPE_PLAIN, ALIGN_LEFT, COLOR_TEXT_DIM);
    show_choices(ui, choices);
}

void play_view(Ui *ui, Box box)
{
    const double height = box.height;
    show_instrument(ui, cut_top(&box, round(clamp(0.2 * height, LEAST_INSTRUMENT_HEIGHT, 112))));
    cut_top(&box, GAP);
    const Box patterns = cut_bottom(&box, round(clamp(0.32 * height, LEAST_PATTERNS_HEIGHT, 190)));
    cut_bottom(&box, GAP);
    chord_pads_show(ui, box);
    pattern_tiles_show(ui, patterns);
}

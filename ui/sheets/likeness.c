/* A recording and its model, one key apart. */
#include <stdio.h>

#include "ui/controls/wording.h"
#include "ui/sheets/sheets.h"
#include "ui/take/spectrogram.h"

enum {
    PICTURE_WIDTH = 440,
    PICTURE_HEIGHT = 400,
    AXIS_WIDTH = 34,
    AXIS_HEIGHT = 20,
};

static const LikePair *shown_pair(const Ui *ui)
{
    return &ui->likeness->pairs[ui->sheet.comparing.pair];
}

static void play(Ui *ui, Version version)
{
    Comparing *comparing = &ui->sheet.comparing;
    comparing->version = version;
    comparing->started_s = ui->kit->now_s;
    ui->host->play(ui->host->context, &shown_pair(ui)->sounds[version]);
}

static void choose_pair(Ui *ui, size_t pair)
{
    Comparing *comparing = &ui->sheet.comparing;
    comparing->pair = pair;
    ui->sheet.picture_revision += VERSIONS;
    for (Version version = 0; version < VERSIONS; version++) {
        if (!comparing->pictures[version]) {
            comparing->pictures[version] =
                cairo_image_surface_create(CAIRO_FORMAT_RGB24, PICTURE_WIDTH, PICTURE_HEIGHT);
        }
        spectrogram_paint(&shown_pair(ui)->sounds[version], comparing->pictures[version]);
    }
    play(ui, VERSION_RECORDED);
}

void sheet_open_likeness(Ui *ui)
{
    sheet_open(ui, SHEET_LIKENESS);
    choose_pair(ui, 0);
}

static void draw_frequencies(Scene *scene, Box axis)
{
    static const struct {
        double hz;
        const char *label;
    } TICKS[] = {{100, "100"}, {200, "200"}, {500, "500"}, {1e3, "1k"},
                 {2e3, "2k"},  {5e3, "5k"},  {1e4, "10k"}};
    axis.width -= 6;
    for (size_t i = 0; i < G_N_ELEMENTS(TICKS); i++) {
        const double y = box_bottom(axis) - axis.height * spectrogram_height_of(TICKS[i].hz);
        draw_text(scene, (Box){axis.x, y - 8, axis.width, 16}, TICKS[i].label, TYPE_SMALL,
                  ALIGN_RIGHT, COLOR_TEXT_FAINT);
    }
}

static void show_version(Ui *ui, Box box, Version version)
{
    Scene *scene = ui->kit->scene;
    const Comparing *comparing = &ui->sheet.comparing;
    const Signal *sound = &shown_pair(ui)->sounds[version];
    const double length_s = (double)sound->length / sound->rate_hz;
    const bool is_heard = comparing->version == version;
    const Color color = version == VERSION_RECORDED ? COLOR_SECOND : COLOR_ACCENT;
    Box head = cut_top(&box, BUTTON_HEIGHT + GAP);
    Box times = cut_bottom(&box, AXIS_HEIGHT);
    draw_frequencies(scene, cut_left(&box, AXIS_WIDTH));
    cut_left(&head, AXIS_WIDTH);
    cut_left(&times, AXIS_WIDTH);
    cut_bottom(&head, GAP);
    const Button look = {version == VERSION_RECORDED ? "The recording" : "The model", ICON_PLAY,
                         .is_on = is_heard};
    const bool is_pressed = button_at_left(ui->kit, widget_id("version", version), &head, look);
    draw_image(scene, box, comparing->pictures[version], ui->sheet.picture_revision + version);
    draw_border(scene, box_inset(box, -2, -2), 3, is_heard ? 2 : 1, is_heard ? color : COLOR_GRID);
    draw_text(scene, times, "0", TYPE_SMALL, ALIGN_LEFT, COLOR_TEXT_FAINT);
    draw_text(scene, times, words_for_time(length_s).text, TYPE_SMALL, ALIGN_RIGHT,
              COLOR_TEXT_FAINT);
    const double position = (ui->kit->now_s - comparing->started_s) / length_s;
    if (is_heard && position < 1 && !ui->live->is_silent) {
        draw_box(scene, (Box){round(box.x + position * box.width), box.y, 1, box.height}, 0,
                 COLOR_TEXT);
    }
    if (kit_point(ui->kit, widget_id("version picture", version), box).was_clicked || is_pressed) {
        play(ui, version);
    }
}

static void show_choice(Ui *ui, Box *footer)
{
    Kit *kit = ui->kit;
    const size_t count = ui->likeness->count;
    const LikePair *pair = shown_pair(ui);
    if (pair->key == KEY_OF_A_TAP) {
        return;
    }
    char text[LINE_SIZE];
    snprintf(text, sizeof text, "%s, %.1f dB apart", words_for_pitch(pair->key).text,
             pair->distance_db);
    size_t chosen = ui->sheet.comparing.pair;
    chosen =
        (chosen + count + kit_take_key(kit, SDLK_RIGHT) - kit_take_key(kit, SDLK_LEFT)) % count;
    stepper(kit, widget_id("pair", 0), cut_left(footer, 200), text, "The note (Left, Right)", count,
            &chosen);
    cut_left(footer, PADDING);
    if (chosen != ui->sheet.comparing.pair) {
        choose_pair(ui, chosen);
    }
}

void likeness_sheet_show(Ui *ui)
{
    Kit *kit = ui->kit;
    if (kit_take_key(kit, SDLK_SPACE)) {
        play(ui,
             ui->sheet.comparing.version == VERSION_RECORDED ? VERSION_MODELLED : VERSION_RECORDED);
    }
    Box inside = sheet_frame(ui, "The recording and the model", 1000, 600);
    Box footer = sheet_cut_footer(&inside);
    show_choice(ui, &footer);
    const double width = floor((inside.width - PADDING) / 2);
    show_version(ui, cut_left(&inside, width), VERSION_RECORDED);
    show_version(ui, cut_right(&inside, width), VERSION_MODELLED);
    ui->sheet.is_done |= button_at_right(kit, widget_id("likeness", 0), &footer,
                                         (Button){"Done", .look = BUTTON_PRIMARY});
    ui->sheet.is_done |= kit_take_key(kit, SDLK_RETURN);
    draw_text(kit->scene, footer, "Space switches between them. Both are equally loud.", TYPE_LABEL,
              ALIGN_LEFT, COLOR_TEXT_DIM);
}

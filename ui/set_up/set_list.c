/* The set list's editor. The host saves each change. */
#include <stdio.h>
#include <string.h>

#include "ui/controls/number_control.h"
#include "ui/controls/panels.h"
#include "ui/controls/wording.h"
#include "ui/kit/menu.h"
#include "ui/set_up/set_up.h"
#include "ui/sheets/sheets.h"

enum {
    NAME,
    LEVEL,
    CAPO,
    TUNING,
    COLUMNS
};

enum {
    NOT_SET = -1,
    FROM_FILE = -1,
    TOOLS_WIDTH = 3 * BUTTON_HEIGHT + 12,
};

static const SetList *list_of(const Ui *ui)
{
    return &ui_controller(ui)->set_list;
}

static char *title_of(const SetList *list)
{
    char *name = list->source[0] ? g_filename_display_basename(list->source) : g_strdup("");
    char *dot = strrchr(name, '.');
    if (dot && dot != name) {
        *dot = '\0';
    }
    return name;
}

static void move_entry(SetList *list, size_t from, size_t to)
{
    for (size_t next; from != to; from = next) {
        next = from < to ? from + 1 : from - 1;
        const Preset *preset = list->presets[from];
        const SetEntry entry = list->entries[from];
        list->presets[from] = list->presets[next];
        list->entries[from] = list->entries[next];
        list->presets[next] = preset;
        list->entries[next] = entry;
    }
}

/* True when it has changed. */
static bool show_setting(Ui *ui, WidgetId id, Box box, ParamId param, bool *is_set, double *value)
{
    Kit *kit = ui->kit;
    if (menu_button(kit, id, box, *is_set ? words_for_value(param, *value).text : "–",
                    param_info(param)->help)) {
        menu_add(kit, NOT_SET, "Not set by this entry", NULL)->is_checked = !*is_set;
        for (int choice = 0; choice <= (int)param_info(param)->max; choice++) {
            menu_add(kit, choice, words_for_value(param, choice).text, NULL)->is_checked =
                *is_set && choice == *value;
        }
    }
    int answer = 0;
    const bool is_answered = menu_answer(kit, id, &answer);
    if (is_answered) {
        *is_set = answer != NOT_SET;
        *value = MAX(answer, 0);
    }
    return is_answered;
}

static bool show_settings(Ui *ui, size_t index, Box row, const double *widths, SetEntry *entry)
{
    static const ParamInfo level = {.label = "Level",
                                    .help = "In dB, added to the preset's for this entry alone.",
                                    .min = MIN_ENTRY_LEVEL_DB,
                                    .max = MAX_ENTRY_LEVEL_DB};
    Number number = {&level, NO_PARAM, entry->level_db, .step = 0.5};
    bool has_changed =
        number_slider(ui, &number, widget_id("entry level", index), cut_cell(&row, widths[LEVEL]),
                      words_for_value(PARAM_OUTPUT_GAIN, entry->level_db).text, false);
    entry->level_db = number.value;
    has_changed |= show_setting(ui, widget_id("entry capo", index), cut_cell(&row, widths[CAPO]),
                                PARAM_TUNING_CAPO, &entry->has_capo, &entry->capo);
    has_changed |=
        show_setting(ui, widget_id("entry tuning", index), cut_cell(&row, widths[TUNING]),
                     PARAM_TUNING_STRINGS, &entry->has_tuning, &entry->tuning);
    return has_changed;
}

static void show_name(Ui *ui, size_t index, Box box)
{
    Kit *kit = ui->kit;
    const bool is_current = (int)index == controller_entry(ui_controller(ui));
    if (button(kit, widget_id("entry", index), box,
               (Button){.tip = "Plays this entry.", .look = BUTTON_QUIET, .is_on = is_current})) {
        ui_send(ui, (Event){.type = EVENT_SET_ENTRY, .number = index});
    }
    char number[LINE_SIZE];
    snprintf(number, sizeof number, "%zu", index + 1);
    draw_text(kit->scene, cut_left(&box, 36), number, TYPE_MEDIUM, ALIGN_CENTER, COLOR_TEXT_FAINT);
    draw_text(kit->scene, box, name_for_display(list_of(ui)->presets[index]->patch->name).text,
              TYPE_MEDIUM, ALIGN_LEFT, is_current ? COLOR_ACCENT : COLOR_TEXT);
}

static void show_entry(Ui *ui, size_t index, Box row, const double *widths)
{
    Kit *kit = ui->kit;
    const size_t last = list_of(ui)->count - 1;
    SetEntry entry = list_of(ui)->entries[index];
    Box tools = cut_right(&row, TOOLS_WIDTH);
    show_name(ui, index, box_inset(cut_cell(&row, widths[NAME]), 0, -2));
    const bool is_edited = show_settings(ui, index, row, widths, &entry);
    const bool rises =
        button(kit, widget_id("entry up", index), cut_left(&tools, BUTTON_HEIGHT),
               (Button){NULL, ICON_UP, "Earlier", BUTTON_QUIET, .is_disabled = index == 0});
    const bool sinks =
        button(kit, widget_id("entry down", index), cut_left(&tools, BUTTON_HEIGHT),
               (Button){NULL, ICON_DOWN, "Later", BUTTON_QUIET, .is_disabled = index == last});
    const bool goes =
        button(kit, widget_id("entry remove", index), cut_left(&tools, BUTTON_HEIGHT),
               (Button){NULL, ICON_TRASH, "Takes it off the list.", .look = BUTTON_QUIET});
    if (is_edited || rises || sinks || goes) {
        SetList list = *list_of(ui);
        const size_t place = goes ? last : index + sinks - rises;
        list.entries[index] = entry;
        move_entry(&list, index, place);
        list.count -= goes;
        editor_set_list(ui->editor, &list);
        if (rises || sinks) { /* So that Enter moves it on. */
            kit->focused = widget_id(rises ? "entry up" : "entry down", place);
        }
    }
}

static void show_add(Ui *ui, Box box)
{
    Kit *kit = ui->kit;
    const WidgetId id = widget_id("add entry", 0);
    if (button(kit, id, box,
               (Button){"Add", ICON_PLUS, "Appends a preset.", BUTTON_PRIMARY,
                        .is_disabled = list_of(ui)->count == MAX_SET_LIST})) {
        menu_open(kit, id, button_face(box));
        ui_list(ui, LISTING_PRESETS, ui->listed);
        for (int is_factory = 0; is_factory <= 1; is_factory++) {
            const guint before = kit->menu.items->len;
            for (guint index = 0; index < ui->listed->len; index++) {
                const Item *item = item_in(ui->listed, index);
                const bool starts_group = before > 0 && kit->menu.items->len == before;
                if (item->is_factory == is_factory) {
                    menu_add(kit, (int)index, name_for_display(item->name).text,
                             is_factory ? NULL : "yours")
                        ->starts_group = starts_group;
                }
            }
        }
    }
    int answer = 0;
    if (menu_answer(kit, id, &answer)) {
        ui_ask(ui, ASK_ADD_ENTRY, item_in(ui->listed, (guint)answer)->name);
    }
}

static void show_open(Ui *ui, Box box)
{
    Kit *kit = ui->kit;
    const WidgetId id = widget_id("open set list", 0);
    if (button(kit, id, box,
               (Button){"Open", ICON_FOLDER, .tip = "One of your set lists, or a file."})) {
        menu_open(kit, id, button_face(box));
        ui_list(ui, LISTING_SET_LISTS, ui->listed);
        for (guint index = 0; index < ui->listed->len; index++) {
            const Item *item = item_in(ui->listed, index);
            menu_add(kit, (int)index, item->name, NULL)->is_checked =
                g_str_equal(item->path, list_of(ui)->source);
        }
        menu_add(kit, FROM_FILE, "A file…", NULL)->starts_group = ui->listed->len > 0;
    }
    int answer = 0;
    if (!menu_answer(kit, id, &answer)) {
        return;
    }
    if (answer == FROM_FILE) {
        sheet_open_files(ui, OPEN_SET_LIST);
    } else {
        ui_ask(ui, ASK_SET_LIST, item_in(ui->listed, (guint)answer)->path);
    }
}

static void show_tools(Ui *ui, Box title)
{
    Kit *kit = ui->kit;
    g_autofree char *name = title_of(list_of(ui));
    const bool is_none = list_of(ui)->count == 0 && !name[0];
    show_add(ui, cut_right(&title, 76));
    cut_right(&title, 6);
    if (button_at_right(
            kit, widget_id("save set list", 0), &title,
            (Button){"Save as…",
                     .tip = "Changes are saved as you make them. This saves it under another name.",
                     .is_disabled = is_none})) {
        sheet_open_naming(ui, NAMING_SET_LIST, name);
    }
    show_open(ui, cut_right(&title, 82));
    cut_right(&title, 6);
    if (button_at_right(kit, widget_id("close set list", 0), &title,
                        (Button){"Close", .tip = "Puts this list away. Add then starts a new one.",
                                 .is_disabled = is_none})) {
        editor_set_list(ui->editor, &(SetList){0});
    }
    draw_text(kit->scene, title, name, TYPE_TITLE, ALIGN_LEFT, COLOR_TEXT);
}

void set_list_page(Ui *ui, Box box)
{
    Box title;
    Box inside = titled_card(ui, box, "Set list", &title);
    show_tools(ui, title);
    const size_t count = list_of(ui)->count;
    double *offset = &ui->set_up.scrolls[PAGE_SET_LIST];
    if (count == ui->set_up.entry_count + 1) {
        *offset = fmax(0, (double)(count + 1) * PAGE_ROW_HEIGHT - inside.height);
    }
    ui->set_up.entry_count = count;
    if (count == 0) {
        draw_text(ui->kit->scene, inside,
                  "Add a preset for each song. A foot switch or a program change then steps "
                  "through them.",
                  TYPE_PLAIN, ALIGN_CENTER, COLOR_TEXT_DIM);
        return;
    }
    const double widths[COLUMNS] = {inside.width - 370 - TOOLS_WIDTH - COLUMNS * GAP, 130, 80, 160};
    table_headings(ui, &inside, (const char *[]){"Preset", "Level", "Capo", "Tuning", NULL},
                   widths);
    Scroll scroll = scroll_begin(ui->kit, widget_id("entries", 0), inside, offset);
    for (size_t index = 0; index < list_of(ui)->count; index++) {
        show_entry(ui, index, cut_top(&scroll.rest, PAGE_ROW_HEIGHT), widths);
    }
    scroll_end(ui->kit, &scroll);
}

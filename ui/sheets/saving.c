/* Saving a preset, and whatever else asks for one line of text. */
#include <stdio.h>

#include "ui/controls/wording.h"
#include "ui/kit/field.h"
#include "ui/sheets/sheets.h"

static const struct {
    const char *title, *hint;
} NAMING_TEXTS[NAMINGS] = {
    [NAMING_PRESET] = {"Rename the preset", "Your set lists follow it."},
    [NAMING_DESCRIPTION] = {"Describe the preset",
                            "The browser shows this, and its search finds it."},
    [NAMING_SET_LIST] = {"Save the set list as",
                         "It will be listed under Open. Later changes are saved as you make them."},
    [NAMING_PROFILE] = {"Save the profile as",
                        "It will be listed among the profiles, with your pedals."},
};

void sheet_open_save(Ui *ui)
{
    Sheet *sheet = &ui->sheet;
    sheet_open(ui, SHEET_SAVE);
    ui_list(ui, LISTING_PRESETS, sheet->items);
    const char *name = editor_patch(ui->editor)->name;
    const Item *same = sheet_item_named(sheet, name);
    g_strlcpy(sheet->text, name, sizeof sheet->text);
    for (int copy = 2; same && same->is_factory && sheet_item_named(sheet, sheet->text); copy++) {
        snprintf(sheet->text, sizeof sheet->text, "%s %d", name_for_display(name).text, copy);
    }
    field_start(ui->kit, widget_id("name", 0), sheet->text);
}

static void save(Ui *ui, const char *name, bool may_replace)
{
    Sheet *sheet = &ui->sheet;
    Patch *patch = editor_copy(ui->editor, editor_side(ui->editor));
    const bool fits = g_strlcpy(patch->name, name, sizeof patch->name) < sizeof patch->name;
    const Preset *saved =
        fits ? ui->host->save(ui->host->context, patch, may_replace, &sheet->problem) : NULL;
    if (saved) {
        editor_saved(ui->editor, saved);
        ui_notify(ui, NOTICE_NEWS, "Saved “%s” among your presets.", patch->name);
        sheet->is_done = true;
    } else {
        field_start(ui->kit, widget_id("name", 0), name);
    }
    if (!fits) {
        error_set(&sheet->problem, "That name is too long. Choose a shorter one.");
    }
    patch_destroy(patch);
}

/* What is said under a name that is new, the user's already, or the factory's. */
typedef struct {
    const char *fresh, *taken, *factory;
} Hints;

typedef struct {
    char *text; /* To free(). */
    bool replaces, is_confirmed;
} Answer;

static Answer ask_for_name(Ui *ui, const char *title, double width, Hints hints)
{
    Kit *kit = ui->kit;
    Sheet *sheet = &ui->sheet;
    Box inside = sheet_frame(ui, title, width, 212);
    Box footer = sheet_cut_footer(&inside);
    if (kit->input.text) {
        sheet->problem.message[0] = '\0';
    }
    Answer answer = {.is_confirmed =
                         sheet_text_field(ui, widget_id("name", 0), cut_top(&inside, 32))};
    answer.text = g_strstrip(g_strdup(sheet->text));
    const Item *same = sheet_item_named(sheet, answer.text);
    answer.replaces = same && !same->is_factory;
    const char *hint = answer.replaces ? hints.taken : same ? hints.factory : hints.fresh;
    const bool has_problem = sheet->problem.message[0];
    cut_top(&inside, GAP);
    draw_paragraph(kit->scene, inside, has_problem ? sheet->problem.message : hint, TYPE_LABEL, 4,
                   has_problem ? COLOR_ALERT : COLOR_TEXT_DIM);
    answer.is_confirmed |=
        button_at_right(kit, widget_id("name", 1), &footer,
                        (Button){answer.replaces ? "Replace" : "Save", .look = BUTTON_PRIMARY});
    sheet->is_done |=
        button_at_right(kit, widget_id("name", 2), &footer, (Button){.label = "Cancel"});
    return answer;
}

void save_sheet_show(Ui *ui)
{
    const Answer name = ask_for_name(ui, "Save the preset", 460,
                                     (Hints){"It will be listed under Yours in the preset browser.",
                                             "This replaces your preset of that name.",
                                             "That name is a factory preset's. Choose another."});
    if (name.is_confirmed) {
        save(ui, name.text, name.replaces);
    }
    g_free(name.text);
}

void sheet_open_naming(Ui *ui, Naming naming, const char *text)
{
    g_autofree char *kept = g_strdup(text);
    sheet_open(ui, SHEET_NAMING);
    ui->sheet.naming = naming;
    if (naming == NAMING_SET_LIST || naming == NAMING_PROFILE) {
        ui_list(ui, naming == NAMING_SET_LIST ? LISTING_SET_LISTS : LISTING_PROFILES,
                ui->sheet.items);
    }
    g_strlcpy(ui->sheet.text, kept, sizeof ui->sheet.text);
    field_start(ui->kit, widget_id("name", 0), kept);
}

void naming_sheet_show(Ui *ui)
{
    Sheet *sheet = &ui->sheet;
    const Naming naming = sheet->naming;
    const char *hint = NAMING_TEXTS[naming].hint;
    const Answer answer =
        ask_for_name(ui, NAMING_TEXTS[naming].title, naming == NAMING_DESCRIPTION ? 760 : 460,
                     (Hints){hint, "This replaces yours of that name.", hint});
    if (answer.is_confirmed) {
        sheet->is_done = ui->host->name(ui->host->context, naming, answer.text, answer.replaces,
                                        &sheet->problem);
        if (!sheet->is_done) {
            field_start(ui->kit, widget_id("name", 0), answer.text);
        }
    }
    g_free(answer.text);
    if (sheet->is_done && (naming == NAMING_PRESET || naming == NAMING_DESCRIPTION)) {
        sheet_open_presets(ui);
    }
}

/* Sheets: what lies over the views for a moment, to choose something or to read a result. */
#pragma once

#include "ui/model/state.h"

void sheet_open(Ui *ui, SheetKind kind);
void sheet_open_presets(Ui *ui);
void sheet_open_save(Ui *ui);
void sheet_open_files(Ui *ui, Purpose purpose);
void sheet_open_naming(Ui *ui, Naming naming, const char *text);
void sheet_open_calibration(Ui *ui);
void sheet_open_take(Ui *ui);
void sheet_open_likeness(Ui *ui); /* There must be one. */
void sheet_close(Ui *ui);

/* Takes in what the guitar has played, if that sheet is open. */
void calibration_sheet_follow(Ui *ui);

/* The current preset's place among `items`, or their count. */
guint presets_find_current(const Ui *ui, const GArray *items);

/* Opens the take's sheet. It is cut off the left of a toolbar. */
void take_button(Ui *ui, Box *toolbar);

/* Shows the one that is open, if any. */
void sheet_show(Ui *ui);

/* For the sheets themselves. */

/* Draws the sheet, no larger than fits, and returns its inside below the title. */
Box sheet_frame(Ui *ui, const char *title, double width, double height);

/* Takes the row for buttons off the bottom. */
Box sheet_cut_footer(Box *inside);

/* A field for sheet.text, which a click or Enter starts. True when Enter ends it. */
bool sheet_text_field(Ui *ui, WidgetId id, Box box);

/* The one of sheet.items with this name, in any case, or NULL. */
const Item *sheet_item_named(const Sheet *sheet, const char *name);

void presets_sheet_show(Ui *ui);
void save_sheet_show(Ui *ui);
void files_sheet_show(Ui *ui);
void report_sheet_show(Ui *ui);
void keys_sheet_show(Ui *ui);
void take_sheet_show(Ui *ui);
void likeness_sheet_show(Ui *ui);
void parts_sheet_show(Ui *ui);
void naming_sheet_show(Ui *ui);
void calibration_sheet_show(Ui *ui);

/* The Set-up view: all that belongs to the player rather than to a sound. */
#pragma once

#include "ui/model/state.h"

void set_up_view(Ui *ui, Box box);

/* Its pages, and what they share. */

void devices_page(Ui *ui, Box box);
void controller_page(Ui *ui, Box box);
void pedals_page(Ui *ui, Box box);
void set_list_page(Ui *ui, Box box);

void monitor_show(Ui *ui, Box card);

enum {
    PAGE_ROW_HEIGHT = 34,
    ENTRY_HEIGHT = 24,
};

/* The page's list, which is made anew when `key` has changed. */
const GArray *set_up_items(Ui *ui, Listing listing, const char *key);

/* Takes a column and a gap off a table's row, and returns a control's place in it. */
Box cut_cell(Box *row, double width);

/* Cuts a table's headings off the top of `box`. `titles` end with NULL. */
void table_headings(Ui *ui, Box *box, const char *const *titles, const double *widths);

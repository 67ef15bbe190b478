#pragma once

#include "engine/fitting/body/factoring.h"
#include "engine/fitting/notes/likeness.h"
#include "ui/model/showing.h"

/* Show what became of a file, whose result is already in the editor. Each takes its second
 * argument; `reports` is from allocate(). */
void ui_report_factoring(Ui *ui, Factoring *factoring, const char *name, bool may_be_a_note);
void ui_report_cloning(Ui *ui, NoteReport *reports, size_t count);

/* Before either of those. Takes `likeness`. */
void ui_offer_likeness(Ui *ui, Likeness *likeness);

/* The fit of a clone, note by note. */
#pragma once

#include "engine/fitting/notes/clone.h"
#include "ui/plot/figure.h"

/* At least one of the reports is of a fitted note. */
Figure *clone_plot(FigureFormat format, const char *name, const NoteReport *reports, size_t count);

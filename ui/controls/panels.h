/* Groups of controls: the deck of knobs under a view, and the list of all the rest. */
#pragma once

#include "ui/model/state.h"

enum {
    DECK_HEIGHT = 132,
    MAX_GROUP_KNOBS = 8,
};

typedef struct {
    const char *title;
    size_t count;
    ParamId ids[MAX_GROUP_KNOBS];
} KnobGroup;

#define KNOB_GROUP(title, ...)                                                                     \
    {                                                                                              \
        title, sizeof((ParamId[]){__VA_ARGS__}) / sizeof(ParamId),                                 \
        {                                                                                          \
            __VA_ARGS__                                                                            \
        }                                                                                          \
    }

/* Draws a view's card. Returns its inside, and gives `title` the room beside the heading. */
Box titled_card(Ui *ui, Box card, const char *heading, Box *title);

/* Draws a row's label, and returns the place that a param_row() would give its value. */
Box labelled_row(Ui *ui, Box row, const char *label);

/* Takes the deck's strip off the bottom of a view. */
Box deck_cut(Box *view);

/* Cuts the next card off `deck`, as wide as its `share` of what is left, and draws it. Returns its
 * inside; `heading` gets the room beside the title. */
Box deck_card(Ui *ui, Box *deck, double share, const char *title, Box *heading);

void deck_knobs(Ui *ui, Box box, const ParamId *ids, size_t count);

/* Fills the deck with groups, and gives all knobs the same room. */
void deck_show(Ui *ui, Box deck, const KnobGroup *groups, size_t count);

/* While it is open, takes the list of all the view's parameters off the right of `view`. */
Box more_cut(const Ui *ui, Box *view);
void more_show(Ui *ui, Box box);
void more_button(Ui *ui, Box *toolbar);

/* The selected item of a list, among `count` that are in use. */
size_t selected_item(Ui *ui, ParamListId list, size_t count);

/* Steps through them. */
void item_stepper(Ui *ui, WidgetId id, Box box, ParamListId list, size_t count);

/* The window's hand on the controller: it shows what is in force there and sends it changes, and
 * keeps only what is past: two sides to compare, each with its history. */
#pragma once

#include "ui/model/history.h"
#include "ui/model/host.h"

typedef struct Editor Editor;

typedef enum {
    SIDE_A,
    SIDE_B,
    SIDES
} Side;

/* Borrows `host`. */
Editor *editor_create(const Host *host);
void editor_destroy(Editor *editor);

/* Takes another look at the controller, which MIDI changes too. True if there is news. */
bool editor_follow(Editor *editor);

/* As it was at the last look, of which there is one after each change from here. */
const Controller *editor_controller(const Editor *editor);

/* As it was loaded or saved: its values are not the edited ones. */
const Patch *editor_patch(const Editor *editor);
const ParamValues *editor_values(const Editor *editor);

/* The values with a solo applied. */
const ParamValues *editor_heard(const Editor *editor);

/* Grows with every change, so that what is derived from the sound can be cached. */
size_t editor_revision(const Editor *editor);

/* The same for changes of more than values. */
size_t editor_patch_revision(const Editor *editor);

/* With its edited values, for patch_destroy(). */
Patch *editor_copy(const Editor *editor, Side side);
bool editor_is_unsaved(const Editor *editor, Side side);

/* Changes gather until editor_settle() makes one step of them. */
void editor_set(Editor *editor, ParamId id, double value);
void editor_set_values(Editor *editor, const ParamValues *values);
void editor_reset(Editor *editor, ParamId id); /* Gives it back to the preset. */
void editor_settle(Editor *editor);

/* Each of these is a step of its own. Each takes its argument. A preset that is loaded inherits the
 * player's settings; a patch that is put in place is unsaved work. */
void editor_load(Editor *editor, const Preset *preset);
void editor_replace(Editor *editor, Patch *patch);

/* The same for work that was put by, and does not build on what is in force. */
void editor_resume(Editor *editor, Patch *patch);

/* The same for a patch in which only the tone filter is new: ringing notes fade over to it. */
void editor_replace_tone(Editor *editor, Patch *patch);
void editor_remove_mode(Editor *editor, size_t mode);

/* Says that `preset`, a renamed editor_copy(), is now on disk. Takes it. */
void editor_saved(Editor *editor, const Preset *preset);

/* What came from `source` takes the name, the description and the source of `model`, in all of the
 * history. Edits stay. */
void editor_relabel(Editor *editor, const char *source, const Preset *model);

/* Unsaved work that has given way to another sound, for the host to keep. NULL after the last. */
Patch *editor_take_left(Editor *editor);

/* These gather too. `type` is EVENT_PROFILE or EVENT_MAPPINGS. Both arguments are copied. */
void editor_set_profile(Editor *editor, EventType type, const Profile *profile);
void editor_set_list(Editor *editor, const SetList *list);

/* Takes it, and makes the change by a first swap. Those with the same `swap` gather as values do.
 */
void editor_change(Editor *editor, Reversal reversal);

bool editor_can_undo(const Editor *editor);
bool editor_can_redo(const Editor *editor);
void editor_undo(Editor *editor);
void editor_redo(Editor *editor);

/* Side B starts as a copy of A. */
Side editor_side(const Editor *editor);
void editor_switch(Editor *editor, Side side);
void editor_copy_to_other_side(Editor *editor);

/* Puts unsaved work on a side, whether that is heard or not. Takes `patch`. */
void editor_restore(Editor *editor, Side side, Patch *patch);

/* A way of listening, not an edit. NO_MODE is none. */
size_t editor_solo(const Editor *editor);
void editor_set_solo(Editor *editor, size_t mode);

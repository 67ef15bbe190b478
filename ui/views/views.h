/* The views. Each fills the box between the header and the fretboard. */
#pragma once

#include "engine/dsp/effects/chain_response.h"
#include "engine/dsp/effects/phaser_layout.h"
#include "ui/controls/graph.h"

void play_view(Ui *ui, Box box);
void strings_view(Ui *ui, Box box);
void body_view(Ui *ui, Box box);
void phaser_view(Ui *ui, Box box);
void amp_view(Ui *ui, Box box);
void playing_view(Ui *ui, Box box);
void stage_view(Ui *ui, Box box);

/* The cards of the play view. */

void chord_pads_show(Ui *ui, Box card);
void pattern_tiles_show(Ui *ui, Box card);

/* Parts of the body view. */

enum {
    NEW_MODE_HZ = 440,
    NEW_MODE_DB = 15
};

/* The modes where their handles are: as they sound, but all heard and at rest. */
size_t modes_at_rest(const Ui *ui, Mode modes[MAX_MODES]);

/* A handle's height: the response at its mode's peak if there were no other. */
double mode_level_db(const Mode *mode);

void mode_handles_show(Ui *ui, const Graph *graph, const Mode *modes, size_t count);
void mode_add(Ui *ui, double frequency_hz, double level_db);
void mode_toggle_solo(Ui *ui, size_t mode);

void table_card_show(Ui *ui, Box inside, Box heading);

/* Parts of the phaser and playing views. */

void notch_handles_show(Ui *ui, const Graph *graph);
void piano_show(Ui *ui, Box box);

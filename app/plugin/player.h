/* One instance of the plug-in, without LV2's data types: an engine, its knobs and its slow work. */
#pragma once

#include "app/plugin/setup.h"
#include "engine/play/engine.h"

typedef struct Player Player;

typedef struct {
    /* Has player_work() called on another thread, or at once. False if the host cannot now. */
    bool (*send_worker)(void *context);
    void (*move_knob)(void *context, size_t knob, float position);
    void (*complain)(void *context, const Error *error); /* Not from a realtime block. */
    void *context;
} PlayerHost;

/* Only while no other thread uses it. It starts on the default preset; NULL on failure. */
Player *player_create(double rate_hz, PlayerHost host, Error *error);
void player_destroy(Player *player);

/* The same. It forgets all that was played, and keeps what was set. */
void player_restart(Player *player);

/* For the audio thread. */

void player_connect(Player *player, size_t knob, const float *port);

/* Starts a block. While nobody listens, slow work is done on the spot. */
void player_begin(Player *player, bool nobody_listens);
void player_act(Player *player, const Event *event);
void player_choose_file(Player *player, const char *path, size_t length);
void player_render(Player *player, const EngineOutputs *outputs, size_t frames);

typedef enum {
    NEWS_NONE,
    NEWS_OF_STATE, /* The host's state has come into force, or a file has been refused. */
    NEWS_OF_FILE,  /* A chosen file has come into force. */
} PlayerNews;

PlayerNews player_end(Player *player);

/* Of the file in force, or "". */
const char *player_path(const Player *player);

/* For any other thread, also while it plays. */

void player_work(Player *player);

const KnobList *player_knobs(const Player *player);
double player_rate_hz(const Player *player);

/* Where the knob of a new instance stands. */
float player_default(const Player *player, size_t knob);

/* Fills in all of `setup` but its goods, and gives what they hold: a preset to release, and a
 * profile's text to free(), or NULL. */
void player_store(Player *player, Setup *setup, const Preset **preset, char **profile_text);

/* Takes the goods. It is in force from the next block on. A preset leaves what is the player's. */
void player_restore(Player *player, const Setup *setup, bool is_only_a_preset);

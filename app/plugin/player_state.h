/* A player's inside, for player.c and player_goods.c. */
#pragma once

#include "app/plugin/errand.h"
#include "app/plugin/player.h"

/* Where the audio thread meets those that store and restore. They wait for it; it passes by. */
typedef struct {
    atomic_flag is_taken;
    bool is_restored; /* Then the goods belong to nobody else yet. */
    Setup setup;
} Counter;

struct Player {
    /* These never change. */
    PlayerHost host;
    double rate_hz;
    KnobList list;
    float defaults[MAX_KNOBS];
    Profile *factory_profiles;
    size_t factory_profile_count;

    Engine *engine;
    Knob knobs[MAX_KNOBS];
    double profile_number, bend_range;
    OwnProfile *own_profile; /* Or NULL. */
    Profile profile;
    char path[PATH_MAX];
    bool has_played, has_changed, nobody_listens;
    PlayerNews news;

    char chosen_path[PATH_MAX]; /* Until it is loaded. */
    unsigned choice;            /* Counts the choices, so that a late file is known. */
    Goods goods[MAX_GOODS];     /* All that it owns, one thing in each. */
    size_t goods_count;
    Goods on_counter;
    Errand errand;
    Counter counter;
};

/* False if there is no room for one more instrument and one more profile. */
bool player_has_room(const Player *player);
void player_keep(Player *player, Goods goods);

/* Takes in what the worker has made, and sends it out again. */
void player_tend_goods(Player *player);

/* For engine_wait_for(). */
const Instrument *player_prepare_now(void *player, Preparation wanted);

/* Puts into force what was loaded from the chosen file. */
void player_take_file(Player *player, Goods goods);

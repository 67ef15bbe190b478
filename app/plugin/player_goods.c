/* What a player has made for it, and gives back when it is done with it. */
#include <string.h>

#include "app/plugin/player_state.h"
#include "engine/base/invariant.h"
#include "engine/prepare/instrument.h"

enum {
    RESERVED_GOODS = 4 /* For an errand that is out, and for a block that cannot wait. */
};

bool player_has_room(const Player *player)
{
    return player->goods_count + 2 + RESERVED_GOODS <= MAX_GOODS;
}

void player_keep(Player *player, Goods goods)
{
    INVARIANT(player->goods_count + 2 <= MAX_GOODS);
    if (goods.instrument) {
        player->goods[player->goods_count++] = (Goods){.instrument = goods.instrument};
    }
    if (goods.profile) {
        player->goods[player->goods_count++] = (Goods){.profile = goods.profile};
    }
}

static bool is_spent(const Player *player, Goods goods)
{
    return goods.instrument ? goods.instrument != player->on_counter.instrument &&
                                  !engine_uses(player->engine, goods.instrument)
                            : goods.profile != player->on_counter.profile &&
                                  goods.profile != player->own_profile;
}

/* Returns how many. */
static size_t take_out_spent(Player *player, Goods spent[MAX_GOODS])
{
    size_t count = 0;
    for (size_t i = player->goods_count; i-- > 0;) {
        if (is_spent(player, player->goods[i])) {
            spent[count++] = player->goods[i];
            player->goods[i] = player->goods[--player->goods_count];
        }
    }
    return count;
}

static void free_spent_now(Player *player)
{
    Goods spent[MAX_GOODS];
    for (size_t count = take_out_spent(player, spent); count > 0; count--) {
        goods_free(spent[count - 1]);
    }
}

const Instrument *player_prepare_now(void *player, Preparation wanted)
{
    free_spent_now(player);
    Instrument *instrument =
        instrument_prepare_for(wanted.preset, wanted.values, ((Player *)player)->rate_hz);
    player_keep(player, (Goods){.instrument = instrument});
    return instrument;
}

static void load_now(Player *player)
{
    Goods goods;
    Error error;
    if (!goods_load(player->chosen_path, player->rate_hz, &goods, &error)) {
        player->host.complain(player->host.context, &error);
    }
    player_keep(player, goods);
    player_take_file(player, goods);
}

static void take_back_errand(Player *player)
{
    Errand *errand = &player->errand;
    if (errand->stage != ERRAND_DONE) {
        return;
    }
    const Goods made = errand->made;
    errand->made = (Goods){0};
    errand->stage = ERRAND_NONE;
    player_keep(player, made);
    if (errand->path[0] && errand->choice == player->choice) {
        player_take_file(player, made);
    } else if (!errand->path[0] && made.instrument) {
        player_act(player, &(Event){.type = EVENT_PREPARED, .instrument = made.instrument});
    }
}

static void plan_errand(Player *player)
{
    Errand *errand = &player->errand;
    errand->spent_count = take_out_spent(player, errand->spent);
    errand->choice = player->choice;
    memcpy(errand->path, player->chosen_path, strlen(player->chosen_path) + 1);
    Preparation wanted;
    if (!errand->path[0] && controller_wants(engine_controller(player->engine), &wanted)) {
        errand->preset = preset_share(wanted.preset);
        errand->values = *wanted.values;
    }
    if (errand->spent_count > 0 || errand->path[0] || errand->preset) {
        errand->stage = ERRAND_READY;
    }
}

void player_tend_goods(Player *player)
{
    Errand *errand = &player->errand;
    take_back_errand(player);
    if (player->nobody_listens) {
        free_spent_now(player);
        if (player->chosen_path[0]) {
            load_now(player);
        }
        return;
    }
    if (errand->stage == ERRAND_NONE) {
        plan_errand(player);
    }
    if (errand->stage == ERRAND_READY) {
        errand->stage = ERRAND_OUT;
        if (!player->host.send_worker(player->host.context)) {
            errand->stage = ERRAND_READY;
        }
        take_back_errand(player); /* A host that renders to a file has done it already. */
    }
}

void player_work(Player *player)
{
    Error error;
    if (!errand_run(&player->errand, &error)) {
        player->host.complain(player->host.context, &error);
    }
}

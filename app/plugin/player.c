#include <glib.h>
#include <string.h>

#include "app/formats/common/paths.h"
#include "app/formats/common/text_file.h"
#include "app/formats/player/profile_file.h"
#include "app/formats/presets/preset_file.h"
#include "app/formats/presets/preset_library.h"
#include "app/plugin/player_state.h"
#include "engine/base/units.h"

static const Controller *controller_of(const Player *player)
{
    return engine_controller(player->engine);
}

void player_act(Player *player, const Event *event)
{
    float none;
    engine_process(player->engine, event, 1, &(EngineOutputs){.left = &none, .right = &none}, 0);
    player->has_changed = true;
}

void player_render(Player *player, const EngineOutputs *outputs, size_t frames)
{
    engine_process(player->engine, NULL, 0, outputs, frames);
    player->has_played = true;
}

/* Knobs */

static void send_profile(Player *player)
{
    player->profile = player->own_profile
                          ? player->own_profile->profile
                          : player->factory_profiles[(size_t)player->profile_number];
    if (player->bend_range > 0) {
        player->profile.bend_range = player->bend_range;
    }
    player_act(player, &(Event){.type = EVENT_PROFILE, .profile = &player->profile});
}

static void set_param(Player *player, ParamId id, double value, Owner owner)
{
    player_act(player, &(Event){.type = EVENT_PARAM, .param = {id, value, owner}});
}

static void set_knob(Player *player, size_t knob, double value)
{
    if (knob >= KNOB_FIRST_PARAM) {
        set_param(player, player->list.params[knob], value, BY_KNOB);
        return;
    }
    if (knob == KNOB_BEND_RANGE) {
        player->bend_range = clamp(value, 0, MAX_BEND_RANGE);
    } else if (value != OWN_PROFILE) {
        player->profile_number = round(clamp(value, 0, (double)player->factory_profile_count - 1));
        player->own_profile = NULL;
    }
    send_profile(player);
}

static double knob_value(const Player *player, size_t knob)
{
    if (knob >= KNOB_FIRST_PARAM) {
        return settings_lasting_value(&controller_of(player)->settings, player->list.params[knob]);
    }
    return knob == KNOB_BEND_RANGE ? player->bend_range
           : player->own_profile   ? OWN_PROFILE
                                   : player->profile_number;
}

void player_connect(Player *player, size_t knob, const float *port)
{
    if (knob < player->list.count) {
        player->knobs[knob].port = port;
    }
}

/* Presets and files */

static void wait_if_unheard(Player *player)
{
    engine_wait_for(player->engine,
                    (Worker){player->nobody_listens ? player_prepare_now : NULL, player});
}

static void play_instrument(Player *player, const Instrument *instrument)
{
    engine_wait_for(player->engine, (Worker){0}); /* Or it would be prepared once more. */
    player_act(player, &(Event){.type = EVENT_PRESET, .preset = instrument->preset});
    player_act(player, &(Event){.type = EVENT_PREPARED, .instrument = instrument});
    wait_if_unheard(player);
}

static void end_choice(Player *player)
{
    player->chosen_path[0] = '\0';
    player->choice++;
}

void player_choose_file(Player *player, const char *path, size_t length)
{
    end_choice(player);
    if (length < sizeof player->chosen_path) {
        memcpy(player->chosen_path, path, length);
        player->chosen_path[length] = '\0';
        player_tend_goods(player);
    }
}

void player_take_file(Player *player, Goods goods)
{
    if (goods.instrument || goods.profile) {
        memcpy(player->path, player->chosen_path, sizeof player->path);
    }
    end_choice(player);
    player->news = goods.instrument || goods.profile ? NEWS_OF_FILE : NEWS_OF_STATE;
    if (goods.profile) {
        player->own_profile = goods.profile;
        send_profile(player);
    } else if (goods.instrument) {
        play_instrument(player, goods.instrument);
        for (size_t knob = KNOB_FIRST_PARAM; knob < player->list.count; knob++) {
            const double value = knob_value(player, knob);
            if (knob_expect(&player->knobs[knob], value)) {
                player->host.move_knob(player->host.context, knob, (float)value);
            }
        }
    }
}

const char *player_path(const Player *player)
{
    return player->path;
}

/* Storing and restoring */

static bool is_the_players(const KnobList *list, size_t knob)
{
    return knob < KNOB_FIRST_PARAM || param_info(list->params[knob])->is_the_players;
}

static void take_setup(Player *player, const Setup *setup)
{
    player_keep(player, setup->goods);
    end_choice(player);
    memcpy(player->path, setup->path, sizeof player->path);
    play_instrument(player, setup->goods.instrument);
    player->own_profile = setup->goods.profile;
    for (size_t knob = 0; knob < player->list.count; knob++) {
        knob_restore(&player->knobs[knob], setup->knobs[knob]);
        set_knob(player, knob, setup->knobs[knob].value);
    }
    player->news = NEWS_OF_STATE;
}

static void describe(Player *player, Setup *setup)
{
    const Controller *controller = controller_of(player);
    for (size_t i = 0; i < player->goods_count; i++) {
        if (player->goods[i].instrument == controller->instrument) {
            setup->goods = (Goods){player->goods[i].instrument, player->own_profile};
        }
    }
    setup->values = controller->settings.values;
    for (size_t knob = 0; knob < player->list.count; knob++) {
        setup->knobs[knob] = (KnobSetting){player->knobs[knob].position, knob_value(player, knob)};
        if (knob >= KNOB_FIRST_PARAM) {
            setup->values.at[player->list.params[knob]] = setup->knobs[knob].value;
        }
    }
    memcpy(setup->path, player->path, strlen(player->path) + 1);
    player->on_counter = setup->goods;
    player->has_changed = false;
}

static void visit_counter(Player *player)
{
    Counter *counter = &player->counter;
    if (atomic_flag_test_and_set(&counter->is_taken)) {
        return;
    }
    if (counter->is_restored && player_has_room(player)) {
        counter->is_restored = false;
        take_setup(player, &counter->setup);
    }
    if (!counter->is_restored && player->has_changed) {
        describe(player, &counter->setup);
    }
    atomic_flag_clear(&counter->is_taken);
}

static Setup *take_counter(Player *player)
{
    while (atomic_flag_test_and_set(&player->counter.is_taken)) {
        g_usleep(100);
    }
    return &player->counter.setup;
}

void player_store(Player *player, Setup *setup, const Preset **preset, char **profile_text)
{
    *setup = *take_counter(player);
    *preset = preset_share(setup->goods.instrument->preset);
    *profile_text = setup->goods.profile ? g_strdup(setup->goods.profile->text) : NULL;
    atomic_flag_clear(&player->counter.is_taken);
    setup->goods = (Goods){0};
}

void player_restore(Player *player, const Setup *setup, bool is_only_a_preset)
{
    g_autofree Setup *next = g_memdup2(setup, sizeof *setup);
    Setup *current = take_counter(player);
    Goods unplayed = player->counter.is_restored ? current->goods : (Goods){0};
    if (is_only_a_preset) {
        for (size_t knob = 0; knob < player->list.count; knob++) {
            next->knobs[knob] = (is_the_players(&player->list, knob) ? current : next)->knobs[knob];
        }
        next->goods.profile = goods_copy_profile(current->goods.profile);
    }
    *current = *next;
    player->counter.is_restored = true;
    atomic_flag_clear(&player->counter.is_taken);
    goods_free(unplayed);
}

/* Blocks */

void player_begin(Player *player, bool nobody_listens)
{
    player->nobody_listens = nobody_listens;
    wait_if_unheard(player);
    visit_counter(player);
    for (size_t knob = 0; knob < player->list.count; knob++) {
        double value = 0;
        if (knob_read(&player->knobs[knob], &value)) {
            set_knob(player, knob, value);
        }
    }
    player_tend_goods(player);
}

PlayerNews player_end(Player *player)
{
    if (player->has_changed) {
        visit_counter(player);
    }
    const PlayerNews news = player->news;
    player->news = NEWS_NONE;
    return news;
}

/* Its life */

/* The user's own files must not change what a project sounds like. */
static char *factory_path(const CatalogKind *kind, const char *name)
{
    g_autofree char *file = g_strdup_printf("%s/%s.json", kind->subfolder, name);
    return path_in(FOLDER_FACTORY, file);
}

static bool read_profiles(Player *player, Error *error)
{
    for (const char *const *name = KNOB_PROFILES; *name; name++) {
        const size_t index = player->factory_profile_count++;
        player->factory_profiles = g_renew(Profile, player->factory_profiles, index + 1);
        g_autofree char *path = factory_path(&PROFILE_CATALOG, *name);
        size_t size = 0;
        g_autofree uint8_t *bytes = file_read(path, MEBIBYTE, &size, error);
        if (!bytes || !profile_parse(bytes, size, &player->factory_profiles[index], error)) {
            return bytes && error_prefix(error, "%s", path);
        }
    }
    return true;
}

Player *player_create(double rate_hz, PlayerHost host, Error *error)
{
    if (!(rate_hz >= MIN_RATE_HZ && rate_hz <= MAX_RATE_HZ)) {
        error_set(error, "the sample rate must be from %d to %d Hz", MIN_RATE_HZ, MAX_RATE_HZ);
        return NULL;
    }
    Player *player = g_new0(Player, 1);
    player->host = host;
    player->rate_hz = player->errand.rate_hz = rate_hz;
    atomic_flag_clear(&player->counter.is_taken);
    g_autofree char *path = factory_path(&PRESET_CATALOG, DEFAULT_PRESET);
    Patch *patch = read_profiles(player, error) ? preset_read(path, error) : NULL;
    if (!patch) {
        player_destroy(player);
        return NULL;
    }
    Setup *setup = &player->counter.setup;
    knob_list_make(&player->list);
    setup_start(setup, &player->list, goods_prepare(patch, rate_hz));
    for (size_t knob = 0; knob < player->list.count; knob++) {
        const float position = player->defaults[knob] = setup->knobs[knob].position;
        player->knobs[knob] = (Knob){NULL, position, position, setup->knobs[knob]};
    }
    player_keep(player, setup->goods);
    player->on_counter = setup->goods;
    player->engine = engine_create(setup->goods.instrument, isa_best());
    send_profile(player);
    return player;
}

void player_restart(Player *player)
{
    if (!player->has_played) {
        return;
    }
    Engine *old = player->engine;
    const Settings *settings = &engine_controller(old)->settings;
    player->engine = engine_create(engine_controller(old)->instrument, isa_best());
    for (ParamId id = 0; id < PARAM_COUNT; id++) {
        set_param(player, id, settings_lasting_value(settings, id), settings->owners.at[id]);
    }
    send_profile(player);
    engine_destroy(old);
    player->has_played = false;
}

void player_destroy(Player *player)
{
    engine_destroy(player->engine);
    errand_drop(&player->errand);
    if (player->counter.is_restored) {
        goods_free(player->counter.setup.goods);
    }
    for (size_t i = 0; i < player->goods_count; i++) {
        goods_free(player->goods[i]);
    }
    g_free(player->factory_profiles);
    g_free(player);
}

const KnobList *player_knobs(const Player *player)
{
    return &player->list;
}

double player_rate_hz(const Player *player)
{
    return player->rate_hz;
}

float player_default(const Player *player, size_t knob)
{
    return player->defaults[knob];
}

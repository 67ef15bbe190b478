/* Seeded runs of all that a player can do, through the real editor, hand-over and engine but on one
 * thread, against a model of who owns what. Reports and instruments come as late as chance says. */
#include "app/live/handover.h"
#include "engine/base/random.h"
#include "engine/midi/messages.h"
#include "engine/prepare/instrument.h"
#include "tests/support/testing.h"
#include "ui/model/editor.h"

enum {
    RUNS = 40,
    ACTIONS = 250,
    ENTRIES = 4,
    LISTS = 3, /* The first is empty. */
    FIRST_PEDAL = 20,
    PEDALS = 3,
    NEXT_SWITCH = 80,
    PREVIOUS_SWITCH = 81,
    PARAMS = 4,
    NONE = -1,
};

/* Few values, so that equal ones meet often. */
static const struct {
    ParamId id;
    bool is_the_players;
    double values[2];
} TRIED[PARAMS] = {{PARAM_ROOM_MIX, false, {0.25, 1}},
                   {PARAM_PLUCK_TONE, false, {500, 20000}},
                   {PARAM_TUNING_CAPO, true, {2, 12}},
                   {PARAM_TUNING_REFERENCE, true, {442, 500}}};

/* The model. NaN is a value that is not set. */

typedef struct {
    const Preset *preset; /* NULL for one that the window has loaded. */
    double own[PARAMS], flags[PARAMS];
} Piece;

typedef struct {
    const Piece *piece;
    double played[PARAMS]; /* By a knob or a pedal, or the player's by a flag. */
    int pedals[PARAMS];
    int list;
    bool has_opened_list;
} State;

typedef struct {
    Piece pieces[LISTS * ENTRIES + ACTIONS];
    size_t piece_count;
    State now, steps[ACTIONS + 1];
    size_t at, last;
    int place;
} Model;

static double expected(const State *state, size_t param)
{
    const double layers[] = {state->played[param], state->piece->flags[param],
                             state->piece->own[param]};
    for (size_t layer = 0; layer < COUNT_OF(layers); layer++) {
        if (!isnan(layers[layer])) {
            return layers[layer];
        }
    }
    return param_info(TRIED[param].id)->initial;
}

static void model_step(Model *model, bool has_opened_list)
{
    model->now.has_opened_list = has_opened_list;
    model->last = ++model->at;
    model->steps[model->at] = model->now;
}

static void model_choose(Model *model, const Piece *piece)
{
    const State before = model->now;
    bool is_a_step = piece != before.piece;
    model->now.piece = piece;
    for (size_t param = 0; param < PARAMS; param++) {
        double *played = &model->now.played[param];
        if (TRIED[param].is_the_players && !isnan(piece->flags[param])) {
            *played = isnan(*played) ? piece->flags[param] : *played;
        } else if (!TRIED[param].is_the_players || !isnan(piece->own[param])) {
            *played = NAN;
        }
        is_a_step |= expected(&model->now, param) != expected(&before, param);
    }
    if (is_a_step) {
        model_step(model, false);
    }
}

static void model_choose_entry(Model *model, int entry)
{
    if (model->now.list > 0 && entry < ENTRIES) {
        const Piece *piece = &model->pieces[model->now.list * ENTRIES + entry];
        if (entry != model->place || piece != model->now.piece) {
            model->place = entry;
            model_choose(model, piece);
        }
    }
}

static void model_go_to(Model *model, size_t step)
{
    model->place = model->steps[MAX(step, model->at)].has_opened_list ? NONE : model->place;
    model->now = model->steps[step];
    model->at = step;
}

/* The real thing. */

typedef struct {
    Random random;
    Model model;
    SetList lists[LISTS];
    Engine *engine;
    Handover *handover;
    Report report;
    const Instrument *finished; /* And not delivered yet. */
    Host host;
    Editor *editor;
} Run;

static int below(Run *run, int count)
{
    return (int)(random_next(&run->random) % (unsigned)count);
}

static void send(void *run, Event event)
{
    handover_send(((Run *)run)->handover, event);
}

static void look(void *run, Controller *copy)
{
    controller_copy(handover_controller(((Run *)run)->handover), copy);
}

static void run_engine(Run *run)
{
    const Controller *controller = engine_controller(run->engine);
    float none = 0;
    for (Command command; handover_receive(run->handover, &command);) {
        const Instrument *before = controller->instrument;
        engine_process(run->engine, &command.event, 1,
                       &(EngineOutputs){.left = &none, .right = &none}, 0);
        assert_true(controller->instrument == before ||
                    controller->instrument->preset == controller->preset);
    }
    Report *report = handover_begin_report(run->handover);
    if (report) {
        report->controller = *controller;
        handover_end_report(run->handover, run->engine, NULL);
    }
}

static void catch_up(Run *run)
{
    for (int round = 0; round < 2; round++) { /* The first report can be an old one. */
        run_engine(run);
        handover_collect(run->handover, &run->report);
    }
    editor_follow(run->editor);
}

/* False if there is nothing to do. */
static bool run_preparer(Run *run)
{
    Preparation wanted;
    if (run->finished) {
        send(run, (Event){.type = EVENT_PREPARED, .instrument = run->finished});
        run->finished = NULL;
    } else if (controller_wants(handover_controller(run->handover), &wanted)) {
        run->finished = instrument_prepare_for(wanted.preset, wanted.values, MIN_RATE_HZ);
    } else {
        return false;
    }
    return true;
}

static void send_midi(Run *run, int kind, int first, int second)
{
    send(run, (Event){.type = EVENT_MIDI, .midi = {kind, first, second}});
    catch_up(run);
}

static double any_value(Run *run, size_t param, int one_in)
{
    return below(run, one_in) == 0 ? TRIED[param].values[below(run, 2)] : (double)NAN;
}

static Patch *add_piece(Run *run)
{
    Piece *piece = &run->model.pieces[run->model.piece_count++];
    Patch *patch = patch_create();
    for (size_t param = 0; param < PARAMS; param++) {
        piece->flags[param] = NAN;
        piece->own[param] = any_value(run, param, 3);
        if (!isnan(piece->own[param])) {
            patch->values.at[TRIED[param].id] = piece->own[param];
        }
    }
    return patch;
}

/* Only the list that the run starts with has flags. */
static void add_list(Run *run, int list)
{
    double flags[PARAMS];
    for (size_t param = 0; param < PARAMS; param++) {
        flags[param] = list == 1 ? any_value(run, param, 4) : (double)NAN;
    }
    run->model.piece_count = (size_t)list * ENTRIES;
    for (size_t entry = 0; entry < ENTRIES; entry++) {
        Piece *piece = &run->model.pieces[run->model.piece_count];
        Preset *preset = preset_create(add_piece(run));
        for (size_t param = 0; param < PARAMS; param++) {
            if (below(run, 8) == 0) { /* An entry can ask for the default too. */
                piece->own[param] = param_info(TRIED[param].id)->initial;
                preset_override(preset, TRIED[param].id, piece->own[param], BY_ENTRY);
            }
            piece->flags[param] = flags[param];
            if (!isnan(flags[param])) {
                preset_override(preset, TRIED[param].id, flags[param], BY_FLAG);
            }
        }
        piece->preset = run->lists[list].presets[run->lists[list].count++] = preset;
    }
}

static Run *run_create(uint64_t seed)
{
    Run *run = g_new0(Run, 1);
    run->random = (Random){seed};
    add_list(run, 1);
    add_list(run, 2);
    Model *model = &run->model;
    model->now = (State){.list = 1,
                         .played = {NAN, NAN, NAN, NAN},
                         .pedals = {NONE, NONE, NONE, NONE},
                         .piece = &model->pieces[ENTRIES]};
    model_choose(model, model->now.piece);
    model->steps[0] = model->now;

    const Preset *first = run->lists[1].presets[0];
    run->engine = engine_create(instrument_prepare_for(first, &first->patch->values, MIN_RATE_HZ),
                                isa_best());
    run->handover = handover_create(run->engine);
    Profile profile = profile_plain(PROFILE_KEYBOARD);
    const Mapping switches[] = {{{CONTROL_CC, NEXT_SWITCH}, .action = ACTION_NEXT},
                                {{CONTROL_CC, PREVIOUS_SWITCH}, .action = ACTION_PREVIOUS}};
    profile_add_mappings(&profile, switches, COUNT_OF(switches));
    send(run, (Event){.type = EVENT_PROFILE, .profile = &profile});
    send(run, (Event){.type = EVENT_SET_LIST, .set_list = &run->lists[1]});
    send(run, (Event){.type = EVENT_SET_ENTRY, .number = 0});
    run->host = (Host){.context = run, .send = send, .look = look};
    run->editor = editor_create(&run->host);
    return run;
}

static void run_destroy(Run *run)
{
    editor_destroy(run->editor);
    engine_destroy(run->engine);
    handover_destroy(run->handover);
    for (size_t list = 0; list < LISTS; list++) {
        set_list_release(&run->lists[list]);
    }
    g_free(run);
}

/* The actions, each on both. */

static void turn_knob(Run *run, size_t param)
{
    const double value =
        below(run, 3) == 0 ? param_info(TRIED[param].id)->initial : any_value(run, param, 1);
    editor_set(run->editor, TRIED[param].id, value);
    if (value != expected(&run->model.now, param)) {
        run->model.now.played[param] = value;
        model_step(&run->model, false);
    }
}

static void move_pedal(Run *run, size_t param)
{
    Model *model = &run->model;
    if (model->now.pedals[param] != NONE) {
        const ParamInfo *info = param_info(TRIED[param].id);
        const bool is_down = below(run, 2);
        /* All the way, so that it takes over. */
        send_midi(run, MIDI_CC, model->now.pedals[param], is_down ? 0 : MIDI_MAX);
        send_midi(run, MIDI_CC, model->now.pedals[param], is_down ? MIDI_MAX : 0);
        model->steps[model->at].played[param] = model->now.played[param] =
            is_down ? info->max : info->min;
    }
}

static void learn_pedal(Run *run, size_t param)
{
    const int pedal = FIRST_PEDAL + below(run, PEDALS);
    send(run, (Event){.type = EVENT_LEARN, .number = TRIED[param].id});
    send_midi(run, MIDI_CC, pedal, 1);
    int *pedals = run->model.now.pedals;
    for (size_t other = 0; other < PARAMS; other++) {
        pedals[other] = other == param ? pedal : pedals[other] == pedal ? NONE : pedals[other];
    }
    model_step(&run->model, false);
}

static void forget_pedal(Run *run, size_t param)
{
    Profile profile = editor_controller(run->editor)->profile;
    profile_forget(&profile, TRIED[param].id);
    editor_set_profile(run->editor, EVENT_MAPPINGS, &profile);
    run->model.now.pedals[param] = NONE;
    model_step(&run->model, false);
}

static void load_preset(Run *run, G_GNUC_UNUSED size_t param)
{
    editor_load(run->editor, preset_create(add_piece(run)));
    model_choose(&run->model, &run->model.pieces[run->model.piece_count - 1]);
}

static void open_list(Run *run, G_GNUC_UNUSED size_t param)
{
    run->model.now.list = below(run, 5) == 0 ? 0 : 1 + below(run, LISTS - 1);
    editor_set_list(run->editor, &run->lists[run->model.now.list]);
    run->model.place = NONE;
    model_step(&run->model, true);
}

static void change_program(Run *run, G_GNUC_UNUSED size_t param)
{
    const int entry = below(run, ENTRIES + 1);
    if (below(run, 2)) {
        send_midi(run, MIDI_PROGRAM, entry, 0);
    } else {
        send(run, (Event){.type = EVENT_SET_ENTRY, .number = (size_t)entry});
        editor_follow(run->editor);
    }
    model_choose_entry(&run->model, entry);
}

static void press_switch(Run *run, G_GNUC_UNUSED size_t param)
{
    const bool goes_on = below(run, 2);
    send_midi(run, MIDI_CC, goes_on ? NEXT_SWITCH : PREVIOUS_SWITCH, 0);
    send_midi(run, MIDI_CC, goes_on ? NEXT_SWITCH : PREVIOUS_SWITCH, MIDI_MAX);
    model_choose_entry(&run->model, MAX(run->model.place + (goes_on ? 1 : -1), 0));
}

static void undo(Run *run, G_GNUC_UNUSED size_t param)
{
    editor_undo(run->editor);
    if (run->model.at > 0) {
        model_go_to(&run->model, run->model.at - 1);
    }
}

static void redo(Run *run, G_GNUC_UNUSED size_t param)
{
    editor_redo(run->editor);
    if (run->model.at < run->model.last) {
        model_go_to(&run->model, run->model.at + 1);
    }
}

static void assert_agrees(const Model *model, const Controller *controller)
{
    assert_int_equal(controller->place, model->place);
    assert_true(!model->now.piece->preset || model->now.piece->preset == controller->preset);
    for (size_t param = 0; param < PARAMS; param++) {
        const ParamId id = TRIED[param].id;
        assert_near(controller->settings.values.at[id], expected(&model->now, param), 0);
        const Mapping *mapping = profile_mapping_of(&controller->profile, id);
        assert_int_equal(mapping ? mapping->control.number : NONE, model->now.pedals[param]);
    }
}

static void assert_all_settles(Run *run)
{
    while (run_preparer(run)) {
    }
    catch_up(run);
    const Controller *controller = engine_controller(run->engine);
    assert_agrees(&run->model, controller);
    assert_ptr_equal(controller->instrument->preset, controller->preset);
    assert_memory_equal(engine_values(run->engine), editor_values(run->editor),
                        sizeof(ParamValues));
    assert_near(controller->instrument->values.at[PARAM_PLUCK_TONE],
                engine_values(run->engine)->at[PARAM_PLUCK_TONE], 0);
}

TEST(any_run_of_actions_agrees_with_a_model_of_who_owns_what)
{
    static void (*const actions[])(Run *, size_t) = {
        turn_knob,  turn_knob,      turn_knob,      move_pedal,
        move_pedal, learn_pedal,    forget_pedal,   load_preset,
        open_list,  change_program, change_program, press_switch,
        undo,       undo,           undo,           redo};
    for (uint64_t seed = 1; seed <= RUNS; seed++) {
        Run *run = run_create(seed);
        for (int action = 0; action < ACTIONS; action++) {
            const int chosen = below(run, COUNT_OF(actions));
            actions[chosen](run, (size_t)below(run, PARAMS));
            editor_settle(run->editor);
            const int chance = below(run, 16);
            if (chance == 0) {
                assert_all_settles(run);
            } else if (chance < 4) {
                run_engine(run);
            } else if (chance < 7) {
                handover_collect(run->handover, &run->report);
                editor_follow(run->editor);
            } else if (chance < 10) {
                run_preparer(run);
            }
            assert_agrees(&run->model, editor_controller(run->editor));
            assert_int_equal(editor_can_undo(run->editor), run->model.at > 0);
            assert_int_equal(editor_can_redo(run->editor), run->model.at < run->model.last);
        }
        assert_all_settles(run);
        run_destroy(run);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(any_run_of_actions_agrees_with_a_model_of_who_owns_what),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

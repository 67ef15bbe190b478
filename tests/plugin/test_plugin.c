/* The LV2 instrument in a host: its description, its samples, its state and its worker. */
#include <glib.h>
#include <lv2/port-groups/port-groups.h>
#include <lv2/presets/presets.h>
#include <lv2/units/units.h>
#include <stdatomic.h>
#include <unistd.h>

#include "app/formats/presets/preset_library.h"
#include "tests/plugin/take.h"
#include "tests/support/allocations.h"
#include "tests/support/program.h"
#include "tests/support/scratch.h"
#include "tests/support/testing.h"

static Take first, second;

static bool port_says(const char *symbol, const char *predicate, const char *object)
{
    LilvNode *node = lilv_port_get(host_plugin(), host_port(symbol), host_uri(predicate));
    const bool is_so = node && strcmp(lilv_node_as_string(node), object) == 0;
    lilv_node_free(node);
    return is_so;
}

TEST(every_parameter_is_a_control_with_its_range_unit_group_and_choices)
{
    static float least[HOST_PORTS], most[HOST_PORTS];
    const LilvPlugin *plugin = host_plugin();
    lilv_plugin_get_port_ranges_float(plugin, least, most, NULL);
    for (ParamId id = 0; id < PARAM_SINGLES; id++) {
        const ParamInfo *info = param_info(id);
        char symbol[PARAM_KEY_SIZE];
        param_key(id, symbol);
        const LilvPort *port = host_port(g_strdelimit(symbol, ".", '_'));
        assert_non_null(port);
        assert_float_equal(least[lilv_port_get_index(plugin, port)], info->min, 0);
        assert_float_equal(most[lilv_port_get_index(plugin, port)], info->max, 0);
        LilvScalePoints *points = lilv_port_get_scale_points(plugin, port);
        assert_int_equal(lilv_scale_points_size(points), info->choices ? info->max + 1 : 0);
        lilv_scale_points_free(points);
    }
    assert_true(port_says("string_decay", LV2_UNITS__unit, LV2_UNITS__s));
    assert_true(port_says("body_mode_2_frequency", LV2_UNITS__unit, LV2_UNITS__hz));
    assert_true(port_says("room_mix", LV2_PORT_GROUPS__group, "urn:soundhole:group:room"));
    assert_true(lilv_plugin_has_feature(plugin, host_uri(LV2_CORE__hardRTCapable)));

    Host *host = host_open();
    host_run(host, NULL, NULL, 0);
    assert_near(host->controls[lilv_plugin_get_latency_port_index(plugin)], 32, 0);
    host_close(host);
}

TEST(it_exports_its_descriptor_alone_and_links_no_window_or_driver)
{
    const char *library = SOUNDHOLE_BUNDLE "/soundhole.so";
    assert_string_equal(process_run(ARGV("nm", "-D", "--defined-only", "-j", library))->out,
                        "lv2_descriptor\n");
    const char *linked = process_run(ARGV("ldd", library))->out;
    assert_contains(linked, "libfftw3_threads");
    assert_false(g_regex_match_simple("lib(SDL|cairo|pango|X11|jack|asound|portmidi|pipewire)",
                                      linked, 0, 0));
}

TEST(its_turtle_is_valid)
{
    const Outcome *outcome =
        process_run(ARGV("sh", "-c", "lv2_validate \"$0\"/*.ttl", SOUNDHOLE_BUNDLE));
    if (outcome->status == 127) {
        skip();
    }
    assert_status(outcome, 0);
    assert_contains(outcome->out, "Found 0 errors");
}

TEST(it_starts_as_render_does_and_again_after_each_activation)
{
    Host *host = host_open();
    assert_plays_as(host, "--controller=keyboard");
    lilv_instance_deactivate(host->instance);
    lilv_instance_activate(host->instance);
    assert_plays_as(host, "--controller=keyboard");
    host_close(host);
}

TEST(the_factory_bank_is_there_and_sounds_as_it_renders)
{
    Catalog bank = catalog_list(&PRESET_CATALOG);
    LilvNodes *presets = lilv_plugin_get_related(host_plugin(), host_uri(LV2_PRESETS__Preset));
    assert_int_equal(lilv_nodes_size(presets), bank.count);
    lilv_nodes_free(presets);
    for (size_t i = 0; i < bank.count; i += 4 * (size_t)test_stride()) {
        Host *host = host_open();
        host_load_preset(host, bank.entries[i].name);
        assert_plays_as(host, "--preset", bank.entries[i].name);
        assert_string_equal(host->complaint.message, "");
        host_close(host);
    }
    catalog_free(&bank);
}

TEST(controls_do_what_flags_do_and_a_preset_leaves_the_players)
{
    static const char *const CONTROLLERS[] = {NULL, "guitar", "mpe"};
    for (int number = 1; number <= 2; number++) {
        Host *host = host_open();
        *host_control(host, "controller") = (float)number;
        *host_control(host, "controller_bend_range") = 7;
        *host_control(host, "tuning_capo") = 2;
        host_settle(host);
        host_load_preset(host, "init");
        *host_control(host, "string_decay") = 0.3F;
        *host_control(host, "room_mix") = 0.2F;
        *host_control(host, "string_release") = NAN;
        assert_plays_as(host, "--preset=init", "--controller", CONTROLLERS[number],
                        "--set=controller.bend_range=7", "--set=tuning.capo=2",
                        "--set=string.decay=0.3", "--set=room.mix=0.2");
        host_close(host);
    }
}

TEST(new_tables_come_from_the_worker_unless_the_host_freewheels)
{
    for (int freewheels = 0; freewheels <= 1; freewheels++) {
        Host *host = host_open();
        host_load_preset(host, "init");
        host_settle(host);
        *host_control(host, "freewheel") = (float)freewheels;
        *host_control(host, "pluck_tone") = 200;
        if (!freewheels) {
            host->is_worker_full = true;
            host_run(host, NULL, NULL, 0);
            host->is_worker_full = false;
            host_run(host, NULL, NULL, 0);
            assert_int_equal(host->jobs, 1);
            host_settle(host);
        }
        assert_plays_as(host, "--preset=init", "--set=pluck.tone=200");
        host_close(host);
    }
}

/* One with a recorded table, which no knob holds. */
static const char *make_own_preset(void)
{
    const char *modes = scratch_write("modes.csv", "frequency,q\n140,20\n333,30\n900,3\n");
    const char *path = scratch_path("mein Körper.json");
    assert_status(run_soundhole("factor", modes, "--preset=init", "--modes=2", "-o", path), 0);
    return path;
}

TEST(a_project_opens_without_the_files_that_were_chosen_for_it)
{
    for (int follows = 0; follows <= 1; follows++) {
        const char *preset = make_own_preset();
        const char *profile =
            scratch_write("low.json", "{\"based_on\": \"guitar\", \"bend_range\": 5}");
        Host *host = host_open();
        host->follows_requests = follows;
        host_choose_file(host, profile);
        host_settle(host);
        host_choose_file(host, preset);
        host_settle(host);
        assert_string_equal(host->file, preset);
        assert_true(host->has_state_changed);
        assert_int_equal(*host_control(host, "body_modes") == 2, follows);
        *host_control(host, "string_stiffness") = 0.000123456F;
        host_settle(host);
        const char *project = host_save(host, follows ? "a" : "b");
        host_close(host);
        first = *take_rendered(ARGV("--preset", preset, "--controller", profile,
                                    "--set=string.stiffness=0.000123456"));
        unlink(preset);
        unlink(profile);

        /* Stored again before it has run, and then opened over another sound. */
        host = host_open();
        host_restore(host, project);
        project = host_save(host, follows ? "c" : "d");
        host_load_preset(host, "banjo");
        host_settle(host);
        host_restore(host, project);
        take_play(host, &second);
        assert_below(take_difference(&first, &second), 0);
        host_close(host);
    }
}

TEST(a_freewheeling_host_waits_for_a_file_and_a_late_one_does_not_come_back)
{
    const char *preset = make_own_preset();
    Host *host = host_open();
    host_choose_file(host, SOUNDHOLE_SOURCE "/assets/presets/banjo.json");
    host_run(host, NULL, NULL, 0);
    *host_control(host, "freewheel") = 1;
    host_choose_file(host, preset);
    host_run(host, NULL, NULL, 0);
    host_work(host);
    assert_plays_as(host, "--preset", preset);
    host_close(host);
}

#define PROJECT(preset, knobs)                                                                     \
    "<> a <" LV2_PRESETS__Preset "> ; <" LV2_CORE__appliesTo "> <urn:soundhole:instrument> ;\n"    \
    "<" LV2_CORE__port "> [ <" LV2_CORE__symbol "> \"string_decay\" ; <" LV2_PRESETS__value        \
    "> 9.0 ] ;\n"                                                                                  \
    "<" LV2_STATE__state "> [ <urn:soundhole:preset> '" preset "' ;\n"                             \
    "  <urn:soundhole:knobs> '" knobs "' ] ."

TEST(the_first_format_opens_with_later_controls_left_off)
{
    Host *host = host_open();
    host_restore(host,
                 scratch_write(
                     "first.ttl",
                     PROJECT("{\"format\": 1, \"parameters\": {\"string.decay\": 2}}",
                             "{\"format\": 1, \"string.decay\": [9, 2], \"controller\": [0, 0]}")));
    assert_plays_as(host, "--preset=init", "--set=string.decay=2");
    host_close(host);
}

TEST(a_bad_file_or_project_is_named_and_changes_nothing)
{
    Host *host = host_open();
    host_choose_file(host, scratch_write("bad.json", "{\"parameters\": {\"string.decai\": 1}}"));
    host_settle(host);
    assert_contains(host->complaint.message, "bad.json: line 1");
    host_choose_file(host, scratch_path("gone.json"));
    host_settle(host);
    assert_contains(host->complaint.message, "gone.json");
    const float decay = *host_control(host, "string_decay");
    host_restore(host, scratch_write("newer.ttl", PROJECT("{}", "{\"format\": 99}")));
    assert_contains(host->complaint.message, "newer");
    *host_control(host, "string_decay") = decay;
    assert_plays_as(host, "--controller=keyboard");
    host_close(host);
}

TEST(a_block_never_allocates_and_nothing_piles_up)
{
    Host *host = host_open();
    float *tone = host_control(host, "pluck_tone");
    const char *path = SOUNDHOLE_SOURCE "/assets/presets/init.json";
    size_t early_bytes = 0;
    for (int round = 0; round < 48; round++) {
        *tone = (float)(300 + round);
        if (round % 3 == 0) {
            host_choose_file(host, path);
        } else if (round % 12 == 1) {
            host_load_preset(host, "init");
        }
        host_send(host, 0, (const uint8_t[]){0x90, 40 + round, 90}, 3);
        const size_t before = allocations_count();
        host_run(host, first.left, first.right, 2400);
        assert_true(round == 0 || allocations_count() == before);
        host_work(host);
        early_bytes = round == 23 ? allocations_bytes_in_use() : early_bytes;
    }
    assert_below((double)allocations_bytes_in_use(), (double)early_bytes + 1e6);
    host_close(host);
}

typedef struct {
    Host *host;
    Take take;
    atomic_bool has_ended;
} Track;

static gpointer play_track(gpointer context)
{
    Track *track = context;
    take_play(track->host, &track->take);
    track->has_ended = true;
    return NULL;
}

TEST(instances_prepare_and_play_side_by_side_while_the_project_is_saved)
{
    static Track tracks[3];
    GThread *threads[COUNT_OF(tracks)];
    for (size_t i = 0; i < COUNT_OF(tracks); i++) {
        tracks[i].host = host_open();
        *host_control(tracks[i].host, "freewheel") = 1;
        host_choose_file(tracks[i].host, SOUNDHOLE_SOURCE "/assets/presets/banjo.json");
    }
    for (size_t i = 0; i < COUNT_OF(tracks); i++) {
        threads[i] = g_thread_new("track", play_track, &tracks[i]);
    }
    for (int saves = 0; saves < 5 && !tracks[0].has_ended; saves++) {
        host_save(tracks[0].host, "busy");
    }
    const Take *expected = take_rendered(ARGV("--preset=banjo"));
    for (size_t i = 0; i < COUNT_OF(tracks); i++) {
        g_thread_join(threads[i]);
        assert_below(take_difference(&tracks[i].take, expected), 0);
    }
    for (size_t i = 0; i < COUNT_OF(tracks); i++) {
        host_close(tracks[i].host);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_parameter_is_a_control_with_its_range_unit_group_and_choices),
        cmocka_unit_test(it_exports_its_descriptor_alone_and_links_no_window_or_driver),
        cmocka_unit_test(its_turtle_is_valid),
        cmocka_unit_test(it_starts_as_render_does_and_again_after_each_activation),
        cmocka_unit_test(the_factory_bank_is_there_and_sounds_as_it_renders),
        cmocka_unit_test(controls_do_what_flags_do_and_a_preset_leaves_the_players),
        cmocka_unit_test(new_tables_come_from_the_worker_unless_the_host_freewheels),
        cmocka_unit_test(a_project_opens_without_the_files_that_were_chosen_for_it),
        cmocka_unit_test(a_freewheeling_host_waits_for_a_file_and_a_late_one_does_not_come_back),
        cmocka_unit_test(the_first_format_opens_with_later_controls_left_off),
        cmocka_unit_test(a_bad_file_or_project_is_named_and_changes_nothing),
        cmocka_unit_test(a_block_never_allocates_and_nothing_piles_up),
        cmocka_unit_test(instances_prepare_and_play_side_by_side_while_the_project_is_saved),
    };
    scratch_use_as_home();
    const int failures = cmocka_run_group_tests(tests, NULL, NULL);
    host_close_world();
    return failures;
}

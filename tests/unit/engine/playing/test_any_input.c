/* Seeded properties: what holds for any stream of MIDI bytes and parameter changes. */
#include "engine/base/random.h"
#include "engine/midi/messages.h"
#include "engine/midi/midi_stream.h"
#include "tests/support/playing.h"

enum {
    SEEDS = 48,
    SOURCES = 3,
};

static const double STORM_S = 0.5;

static int below(Random *random, int limit)
{
    return (int)(random_next(random) % (uint64_t)limit);
}

/* Half of them lie at an end of their range, where the trouble is. */
static double any_value(Random *random, ParamId id)
{
    return param_from_position(id, clamp(2 * random_unit(random) - 0.5, 0, 1));
}

static ParamId any_param(Random *random)
{
    return (ParamId)below(random, below(random, 3) ? PARAM_SINGLES : PARAM_COUNT);
}

static Profile any_profile(Random *random)
{
    Profile profile = profile_plain((ProfileMode)below(random, 3));
    profile.string_count = MIN_STRINGS + below(random, 5);
    profile.base_channel = 1 + below(random, 9);
    profile.is_low_string_first = below(random, 2);
    profile.has_string_channels = below(random, 2);
    profile.upper_zone = below(random, 2) * below(random, 16);
    for (int i = 0; i < 12; i++) {
        const ParamId id = any_param(random);
        const Mapping mapping = {{(ControlKind)below(random, 3), below(random, 128)},
                                 .action = (Action)below(random, ACTION_RECORD + 1),
                                 .param = id,
                                 .from = any_value(random, id),
                                 .to = any_value(random, id)};
        profile_add_mappings(&profile, &mapping, 1);
    }
    return profile;
}

/* Mostly messages that mean something, as bytes that are wholly random seldom do. */
static size_t any_bytes(Random *random, uint8_t *bytes)
{
    static const uint8_t kinds[] = {0x90, 0x90, 0x90, 0x80, 0xe0, 0xe0, 0xb0, 0xb0, 0xd0, 0xa0};
    static const uint8_t ccs[] = {1,  5,  6,  7,  10, 11,  38,  64,  65,
                                  66, 67, 68, 74, 84, 121, 123, 126, 127};
    const uint8_t status = kinds[below(random, sizeof kinds)] | below(random, 16);
    const uint8_t control = MIDI_CC | (below(random, 2) ? below(random, 16) : 0);
    const uint8_t a = below(random, 128);
    const uint8_t b = below(random, 128);
    const uint8_t messages[][9] = {
        {status, a, b, status, a, b, 0xf8},
        {status, 60 + a % 8, b},
        {control, ccs[a % sizeof ccs], b},
        {control, CC_RPN, 0, CC_RPN_LOW, a % 7, CC_DATA, b},
        {0xf0, 0x7f, 0x7f, 4, 1 + a % 4, a, b, 0xf7},
    };
    const size_t sizes[] = {7, 3, 3, 7, 8};
    const int choice = below(random, 12);
    for (size_t i = 0; i < sizeof messages[0]; i++) {
        bytes[i] =
            choice == 11 ? below(random, 255) : messages[choice > 4 ? choice % 2 : choice][i];
    }
    return choice == 11 ? sizeof messages[0] : sizes[choice > 4 ? choice % 2 : choice];
}

static ParamId any_players_param(Random *random)
{
    ParamId id = 0;
    do {
        id = (ParamId)below(random, PARAM_SINGLES);
    } while (!param_info(id)->is_the_players);
    return id;
}

static void add_storm(Rig *rig, Random *random, const Profile *other, bool moves_any_param)
{
    MidiStream streams[SOURCES] = {{.source = 0}, {.source = 1}, {.source = SOURCE_FILE}};
    const int count = 50 << below(random, 7);
    for (int step = 0; step < count; step++) {
        const double at_s = STORM_S * step / count;
        MidiStream *stream = &streams[below(random, SOURCES)];
        uint8_t bytes[9];
        const size_t size = any_bytes(random, bytes);
        for (size_t i = 0; i < size; i++) {
            Event event;
            if (midi_stream_read(stream, bytes[i], &event)) {
                rig_event(rig, at_s, event);
            }
        }
        const ParamId id = moves_any_param ? any_param(random) : any_players_param(random);
        if (below(random, 4) == 0) {
            rig_param(rig, at_s, id, any_value(random, id));
        }
        if (below(random, count) == 0) {
            rig_event(rig, at_s, (Event){.type = EVENT_PROFILE, .profile = other});
        }
    }
}

TEST(any_stream_leaves_the_output_bounded_and_silent_after_a_panic)
{
    int loud_runs = 0;
    int runs = 0;
    for (int seed = 0; seed < SEEDS; seed += test_stride(), runs++) {
        Random random = {seed};
        const Profile first = any_profile(&random);
        const Profile second = any_profile(&random);
        Rig rig = rig_with_profile(&first, "");
        add_storm(&rig, &random, &second, true);
        rig_event(&rig, STORM_S, (Event){.type = EVENT_PANIC});
        rig_play(&rig, STORM_S + 0.1);
        assert_below(measure_peak(&rig.left, 0, 1), 1);
        assert_below(measure_peak(&rig.right, 0, 1), 1);
        assert_below(measure_peak(&rig.mono, STORM_S + 0.02, 1), 0);
        assert_true(engine_is_silent(rig.engine));
        loud_runs += measure_peak(&rig.mono, 0, STORM_S) > 0.001;
        rig_destroy(&rig);
    }
    assert_above(loud_runs, 0.7 * runs);
}

/* As a player would end any performance: no key down, and no pedal. */
static void lift_everything(Rig *rig, double at_s, SourceId source)
{
    for (int channel = 0; channel < MIDI_CHANNELS; channel++) {
        Event event = {.type = EVENT_MIDI, .source = source, .midi = {MIDI_NOTE_OFF | channel}};
        for (; event.midi[1] < KEY_COUNT; event.midi[1]++) {
            rig_event(rig, at_s, event);
        }
        event.midi[0] = MIDI_CC | channel;
        for (event.midi[1] = CC_SUSTAIN; event.midi[1] <= CC_SOSTENUTO; event.midi[1]++) {
            rig_event(rig, at_s, event);
        }
    }
}

TEST(no_stream_leaves_a_note_stuck_once_keys_and_pedals_are_up_or_the_devices_gone)
{
    for (int seed = 0; seed < SEEDS; seed += test_stride()) {
        Random random = {1000 + seed};
        Profile controllers[] = {any_profile(&random), any_profile(&random)};
        controllers[0].mapping_count = controllers[1].mapping_count = 0;
        Rig rig = rig_with_profile(&controllers[0], "string.decay=60 string.release=0.03");
        add_storm(&rig, &random, &controllers[1], false);
        for (int index = 0; index < SOURCES; index++) {
            const SourceId source = index == 2 ? SOURCE_FILE : index;
            if (seed % 2 == 0) {
                lift_everything(&rig, STORM_S, source);
            } else {
                rig_event(&rig, STORM_S, (Event){.type = EVENT_SOURCE_LOST, .source = source});
            }
        }
        /* The slowest strum of the largest chord takes three seconds. */
        rig_play(&rig, STORM_S + 4.5);
        assert_true(engine_is_silent(rig.engine));
        rig_destroy(&rig);
    }
}

TEST(the_block_size_changes_no_sample_of_any_performance)
{
    for (int seed = 0; seed < SEEDS / 4; seed += test_stride()) {
        Rig rigs[2];
        for (int i = 0; i < 2; i++) {
            Random random = {2000 + seed};
            const Profile profile = any_profile(&random);
            rigs[i] = rig_with_profile(&profile, "noise.finger=1 noise.release=1");
            rigs[i].block_frames = i == 0 ? 7 : 4099;
            add_storm(&rigs[i], &random, &profile, false);
            rig_play(&rigs[i], STORM_S + 0.1);
        }
        assert_memory_equal(rigs[0].mono.samples, rigs[1].mono.samples,
                            rigs[0].mono.length * sizeof(double));
        rig_destroy(&rigs[0]);
        rig_destroy(&rigs[1]);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(any_stream_leaves_the_output_bounded_and_silent_after_a_panic),
        cmocka_unit_test(
            no_stream_leaves_a_note_stuck_once_keys_and_pedals_are_up_or_the_devices_gone),
        cmocka_unit_test(the_block_size_changes_no_sample_of_any_performance),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

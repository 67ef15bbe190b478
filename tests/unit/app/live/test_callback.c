/* The audio callback and its MIDI queue, on a simulated clock. */
#include <glib.h>

#include "app/live/processor.h"
#include "app/midi/midi_input.h"
#include "engine/base/random.h"
#include "engine/base/units.h"
#include "engine/prepare/instrument.h"
#include "tests/support/allocations.h"
#include "tests/support/measure.h"
#include "tests/support/rig.h"
#include "tests/support/scratch.h"
#include "tests/support/testing.h"

enum {
    RATE_HZ = 48000,
    BLOCK_FRAMES = 256,
    MAX_FRAMES = 8192,
};

typedef struct {
    MidiQueue *midi;
    Handover *handover;
    Processor *processor;
    double now_s;
    float left[MAX_FRAMES], right[MAX_FRAMES];
} Host;

static Instrument *prepare_at(Patch *patch, double rate_hz)
{
    const Preset *preset = preset_create(patch);
    Instrument *instrument = instrument_prepare_for(preset, &patch->values, rate_hz);
    preset_release(preset);
    return instrument;
}

static Instrument *prepare(Patch *patch)
{
    return prepare_at(patch, RATE_HZ);
}

static Host *host_for(Instrument *instrument)
{
    Host *host = g_new0(Host, 1);
    host->midi = midi_queue_create();
    host->processor = processor_create(instrument, host->midi, false);
    host->handover = processor_parts(host->processor)->handover;
    return host;
}

static Host *host_create(Patch *patch)
{
    return host_for(prepare(patch));
}

static void host_destroy(Host *host)
{
    processor_destroy(host->processor);
    midi_queue_destroy(host->midi);
    g_free(host);
}

static void run_block(Host *host, size_t frames, double rate_hz)
{
    AudioBlock block = {.outputs = {.left = host->left, .right = host->right},
                        .frames = frames,
                        .rate_hz = rate_hz,
                        .time_s = host->now_s};
    processor_run(host->processor, &block);
    host->now_s += (double)frames / rate_hz;
}

static bool ends_in_silence(const Host *host)
{
    return host->left[BLOCK_FRAMES - 1] == 0;
}

/* The left channel, for signal_free(). */
static Signal run_for(Host *host, double length_s, size_t frames, double rate_hz)
{
    Signal sound =
        signal_silent((size_t)ceil(length_s * rate_hz / (double)frames) * frames, rate_hz);
    for (size_t start = 0; start < sound.length; start += frames) {
        run_block(host, frames, rate_hz);
        for (size_t i = 0; i < frames; i++) {
            sound.samples[start + i] = host->left[i];
        }
    }
    return sound;
}

static Event midi(int status, int first, int second)
{
    return (Event){.type = EVENT_MIDI, .midi = {(uint8_t)status, (uint8_t)first, (uint8_t)second}};
}

/* The device's clock is off by `drift`, and the thread mostly wakes late, by up to half a period.
 */
static double jitter_s(size_t frames, double drift)
{
    MidiQueue *queue = midi_queue_create();
    Random random = {frames};
    const double period_s = (double)frames / RATE_HZ * (1 + drift);
    GQueue sent_s = G_QUEUE_INIT;
    double next_s = 1;
    double least_s = INFINITY;
    double most_s = -INFINITY;
    for (size_t block = 0; (double)block * period_s < 60; block++) {
        const double due_s = (double)block * period_s;
        const double wake_s = due_s + random_unit(&random) * (block % 3 ? period_s / 2 : 1e-4);
        while (next_s < wake_s) {
            const Event event = midi(0x90, 60, 100);
            midi_queue_push(queue, &event, next_s);
            g_queue_push_tail(&sent_s, g_memdup2(&next_s, sizeof next_s));
            next_s += 0.1 * random_unit(&random);
        }
        Event events[64];
        const size_t count = midi_queue_read(queue, wake_s, frames, RATE_HZ, events, 64);
        for (size_t i = 0; i < count; i++) {
            g_autofree double *time_s = g_queue_pop_head(&sent_s);
            const double delay_s = due_s + period_s * events[i].frame / (double)frames - *time_s;
            least_s = fmin(least_s, delay_s);
            most_s = fmax(most_s, delay_s);
        }
    }
    assert_near(least_s, period_s, 0.001);
    g_queue_clear_full(&sent_s, g_free);
    midi_queue_destroy(queue);
    return most_s - least_s;
}

TEST(midi_keeps_its_timing_at_any_period_though_the_thread_wakes_late)
{
    for (size_t frames = 16; frames <= MAX_FRAMES; frames *= 2) {
        assert_below(jitter_s(frames, 3e-4), 0.001);
        assert_below(jitter_s(frames, -3e-4), 0.001);
    }
}

/* Floods the queue while no block is taken, and returns whether anything sounds afterwards. */
static bool sticks_after_flood(int pairs)
{
    Host *host = host_create(patch_with("string.decay=60 string.release=0.02 voices=4"));
    const Event held = midi(0x91, 40, 100);
    const Event lifted = midi(0x81, 40, 0);
    midi_queue_push(host->midi, &held, -0.01);
    for (int i = 0; i < 2 * pairs; i++) {
        const Event event = midi(0x90, 60, i % 2 ? 0 : 100);
        midi_queue_push(host->midi, &event, -0.01);
    }
    midi_queue_push(host->midi, &lifted, -0.01);
    run_block(host, BLOCK_FRAMES, RATE_HZ);
    assert_false(ends_in_silence(host));
    for (int block = 0; block < 75; block++) {
        midi_queue_flush(host->midi, host->now_s);
        run_block(host, BLOCK_FRAMES, RATE_HZ);
    }
    const bool sticks = !ends_in_silence(host);
    host_destroy(host);
    return sticks;
}

TEST(full_queue_never_loses_the_end_of_a_note)
{
    assert_false(sticks_after_flood(MIDI_QUEUE_EVENTS / 2));
    assert_false(sticks_after_flood(2 * MIDI_QUEUE_EVENTS));
}

TEST(notes_played_during_a_long_stall_do_not_burst_out_afterwards)
{
    Host *host = host_create(patch_create());
    const Event note = midi(0x90, 60, 100);
    midi_queue_push(host->midi, &note, -3);
    run_block(host, BLOCK_FRAMES, RATE_HZ);
    assert_true(ends_in_silence(host));
    host_destroy(host);
}

/* The band-limited signal between its samples, from a far longer kernel than the converter's. */
static double value_at(const Signal *signal, double time_s)
{
    enum {
        REACH = 200
    };
    const double position = time_s * signal->rate_hz;
    double sum = 0;
    for (long i = (long)position - REACH + 1; i <= (long)position + REACH; i++) {
        const double x = M_PI * ((double)i - position);
        sum += signal->samples[i] * (x == 0 ? 1 : sin(x) / x) * pow(cos(x / (2 * REACH)), 4);
    }
    return sum;
}

TEST(held_note_goes_on_unbroken_through_every_change_of_rate)
{
    static const struct {
        double rate_hz;
        size_t frames;
    } DEVICES[] = {{48000, 64},  {44100, 8192}, {96000, 37},  {384000, 16},
                   {8000, 1024}, {48000, 128},  {88200, 4096}};
    static const char SETTINGS[] = "string.decay=60 string.treble_decay=0.01";
    Host *host = host_create(patch_with("%s", SETTINGS));
    Rig rig = rig_create(patch_with("%s", SETTINGS), RATE_HZ);
    handover_send(host->handover, midi(0x90, 45, 100));
    rig_note(&rig, 0, 45, 100, 0);
    rig_play(&rig, 1.2);
    for (int block = 0; block < 2; block++) {
        run_block(host, MAX_FRAMES, RATE_HZ);
    }
    for (size_t i = 0; i < COUNT_OF(DEVICES); i++) {
        const double start_s = host->now_s;
        Signal sound = run_for(host, 0.04, DEVICES[i].frames, DEVICES[i].rate_hz);
        double error = 0;
        for (size_t frame = 0; frame < sound.length; frame += frame < 50 ? 1 : 53) {
            const double expected = value_at(&rig.left, start_s + (double)frame / sound.rate_hz);
            error = fmax(error, fabs(sound.samples[frame] - expected));
        }
        assert_below(gain_to_db(error / measure_peak(&sound, 0, 0.04)), -90);
        signal_free(&sound);
    }
    rig_destroy(&rig);
    host_destroy(host);
}

/* A knob, a capo, a bend with its range, the volume and the pedal. */
static void set_up_for_a_song(Host *host)
{
    static const int MESSAGES[][3] = {{0xb0, 101, 0}, {0xb0, 100, 0}, {0xb0, 6, 12},
                                      {0xe0, 0, 32},  {0xb0, 7, 70},  {0xb0, 64, 127}};
    handover_send(host->handover,
                  (Event){.type = EVENT_PARAM, .param = {.id = PARAM_STRING_DECAY, .value = 1}});
    handover_send(host->handover,
                  (Event){.type = EVENT_PARAM, .param = {.id = PARAM_TUNING_CAPO, .value = 3}});
    for (size_t i = 0; i < COUNT_OF(MESSAGES); i++) {
        handover_send(host->handover, midi(MESSAGES[i][0], MESSAGES[i][1], MESSAGES[i][2]));
    }
}

static void pass_time(Host *host, double length_s, double rate_hz)
{
    Signal sound = run_for(host, length_s, BLOCK_FRAMES, rate_hz);
    signal_free(&sound);
}

static Signal play_pedalled_note(Host *host, double rate_hz)
{
    pass_time(host, 0.2, rate_hz);
    handover_send(host->handover, midi(0x90, 69, 100));
    handover_send(host->handover, midi(0x80, 69, 0));
    return run_for(host, 0.3, BLOCK_FRAMES, rate_hz);
}

TEST(engine_for_a_new_rate_waits_for_silence_and_plays_as_if_it_had_always_run)
{
    const double rate_hz = 96000;
    Host *host = host_create(patch_with("string.release=0.02"));
    const Instrument *old = handover_controller(host->handover)->instrument;
    const Instrument *instrument = instrument_prepare_for(old->preset, &old->values, rate_hz);
    Successor successor = {engine_create(instrument, isa_best()), rate_hz, &instrument, 1, false};
    set_up_for_a_song(host);
    handover_send(host->handover, midi(0x90, 40, 100));
    pass_time(host, 0.01, rate_hz);
    processor_offer(host->processor, &successor);
    pass_time(host, 0.1, rate_hz);
    assert_false(successor.has_taken_over);

    Error error;
    Recorder *recorder = processor_parts(host->processor)->recorder;
    assert_true(recorder_start(recorder, scratch_path("take.wav"), &error));
    handover_send(host->handover, midi(0xb0, 120, 0));
    pass_time(host, 0.5, rate_hz);
    assert_false(successor.has_taken_over);
    assert_true(recorder_stop(recorder, &error));
    const size_t allocations = allocations_count();
    run_block(host, BLOCK_FRAMES, rate_hz);
    assert_int_equal(allocations_count(), allocations);
    assert_true(successor.has_taken_over);
    engine_destroy(successor.engine);
    handover_adopt(host->handover, instrument);

    /* Tables that were under way are for the wrong rate. */
    handover_send(host->handover, (Event){.type = EVENT_PREPARED,
                                          .instrument = instrument_prepare_for(
                                              old->preset, &old->values, RATE_HZ)});
    Host *fresh = host_for(prepare_at(patch_with("string.release=0.02"), rate_hz));
    set_up_for_a_song(fresh);
    Signal heard = play_pedalled_note(host, rate_hz);
    Signal expected = play_pedalled_note(fresh, rate_hz);
    assert_above(measure_peak(&expected, 0.2, 0.05), 1e-3);
    assert_below(measure_error_db(&heard, &expected), -100);
    signal_free(&heard);
    signal_free(&expected);
    host_destroy(fresh);
    host_destroy(host);
}

TEST(callback_never_allocates_and_all_that_is_lent_is_freed)
{
    Host *host = host_create(patch_with("string.release=0.02"));
    Handover *handover = host->handover;
    g_autofree Report *report = g_new0(Report, 1);
    for (int round = 0; round < 200; round++) {
        if (round < 20) {
            const Preset *preset = round % 2 ? preset_create(patch_with("string.release=0.02"))
                                             : preset_share(handover_controller(handover)->preset);
            if (round % 2) {
                handover_send(handover, (Event){.type = EVENT_PRESET, .preset = preset});
            }
            const Instrument *made =
                instrument_prepare_for(preset, &preset->patch->values, RATE_HZ);
            handover_send(handover, (Event){.type = EVENT_PREPARED, .instrument = made});
            preset_release(preset);
            handover_send(handover, midi(0x90, 60 + round, 100));
        } else if (round == 20) {
            handover_send(handover, (Event){.type = EVENT_PANIC});
        }
        const size_t before = allocations_count();
        run_block(host, BLOCK_FRAMES, round % 3 ? RATE_HZ : 44100);
        assert_int_equal(allocations_count(), before);
        assert_true(handover_collect(handover, report));
    }
    assert_int_equal(handover_loan_count(handover), 2); /* A preset, and its instrument. */
    host_destroy(host);
}

TEST(devices_are_recognized_behind_every_bridge)
{
    static const char *const BRIDGED[] = {
        "a2j:GR-55 [24] (capture): GR-55 MIDI 1",
        "Midi-Bridge:GR-55 3:(capture_0) GR-55 MIDI 1",
        "system:midi_capture_2\nGR-55:midi/playback_1",
        "system:midi_capture_1\nin-hw-1-0-0-GR-55-MIDI-1",
    };
    for (size_t i = 0; i < COUNT_OF(BRIDGED); i++) {
        assert_true(midi_name_contains(BRIDGED[i], "gr 55"));
        assert_false(midi_name_contains(BRIDGED[i], "Fishman TriplePlay"));
        assert_false(midi_name_contains(BRIDGED[i], ""));
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(midi_keeps_its_timing_at_any_period_though_the_thread_wakes_late),
        cmocka_unit_test(full_queue_never_loses_the_end_of_a_note),
        cmocka_unit_test(notes_played_during_a_long_stall_do_not_burst_out_afterwards),
        cmocka_unit_test(held_note_goes_on_unbroken_through_every_change_of_rate),
        cmocka_unit_test(engine_for_a_new_rate_waits_for_silence_and_plays_as_if_it_had_always_run),
        cmocka_unit_test(callback_never_allocates_and_all_that_is_lent_is_freed),
        cmocka_unit_test(devices_are_recognized_behind_every_bridge),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

/* A key's chords, and the hand that plays them in time. */
#include <string.h>

#include "engine/chords/chord_hand.h"
#include "engine/chords/key.h"
#include "engine/midi/messages.h"
#include "engine/midi/midi_stream.h"
#include "tests/support/testing.h"

enum {
    RATE_HZ = 48000,
    MOST_EVENTS = 4096,
    TICK_FRAMES = 800, /* 150 beats a minute. */
    STEP_FRAMES = 12 * TICK_FRAMES,
};

/* The arpeggio's string at each step tells the place in the bar. */
static const int ARPEGGIO[PATTERN_STEPS] = {5, 2, 1, 0, 1, 2, 1, 0};

static struct {
    ChordHand hand;
    HandSettings settings;
    MidiStream streams[2];
    Transport transport;
    uint32_t now, block_frames;
    Event clock[16];
    size_t clock_count;
    Event plucks[MOST_EVENTS]; /* Their frames count from the start. */
    size_t count;
    bool is_held[MAX_STRINGS];
} desk;

static void order(HandMove move)
{
    chord_hand_obey(&desk.hand, &(HandOrder){move, desk.settings});
}

static void begin(Leader leader, uint32_t block_frames)
{
    memset(&desk, 0, sizeof desk);
    desk.streams[1].source = 1;
    desk.block_frames = block_frames;
    desk.settings = (HandSettings){.neck = {6, {64, 59, 55, 50, 45, 40}, 0},
                                   .pattern = PATTERN_ARPEGGIO,
                                   .beats_a_minute = 133,
                                   .leader = leader,
                                   .velocity = 96};
    order(HAND_START);
}

static void play(uint32_t frames)
{
    for (const uint32_t end = desk.now + frames; desk.now < end;) {
        const uint32_t length =
            end - desk.now < desk.block_frames ? end - desk.now : desk.block_frames;
        /* As JACK's ticks round it. */
        Transport told = desk.transport;
        told.steps = floor(told.steps * 960) / 960;
        Event events[MAX_HAND_EVENTS];
        const size_t count = chord_hand_play(
            &desk.hand, &(TimedBlock){&told, desk.clock, desk.clock_count, length, RATE_HZ}, 0.01,
            events);
        for (size_t index = 0; index < count; index++) {
            assert_in_range(events[index].frame, index > 0 ? events[index - 1].frame : 0,
                            length - 1);
            desk.is_held[events[index].fret.string] = events[index].fret.velocity > 0;
            if (events[index].fret.velocity > 0 && desk.count < MOST_EVENTS) {
                desk.plucks[desk.count] = events[index];
                desk.plucks[desk.count++].frame += desk.now;
            }
        }
        desk.clock_count = 0;
        desk.now += length;
        const double elapsed_s = desk.transport.is_rolling ? (double)length / RATE_HZ : 0;
        desk.transport.time_s += elapsed_s;
        desk.transport.steps += told.step_s > 0 ? elapsed_s / told.step_s : 0;
    }
}

static void receive(size_t source, uint8_t byte)
{
    Event *event = &desk.clock[desk.clock_count];
    assert_false(midi_stream_read(&desk.streams[source], byte, event));
    desk.clock_count += midi_stream_read_clock(&desk.streams[source], byte, event);
}

static void tick(int count)
{
    for (int index = 0; index < count; index++) {
        receive(0, MIDI_CLOCK);
        play(TICK_FRAMES);
    }
}

/* All that was plucked since the last call. */
static void expect_steps(size_t count, double first_frame, double step_frames, size_t first_step,
                         size_t bar_steps, double tolerance_frames)
{
    assert_int_equal(desk.count, count);
    for (size_t index = 0; index < count; index++) {
        assert_near(desk.plucks[index].frame, first_frame + (double)index * step_frames,
                    tolerance_frames);
        assert_int_equal(desk.plucks[index].fret.string,
                         ARPEGGIO[(first_step + index) % bar_steps]);
    }
    desk.count = 0;
}

static void expect_silence(void)
{
    assert_int_equal(desk.count, 0);
    assert_null(memchr(desk.is_held, true, sizeof desk.is_held));
}

TEST(every_key_spells_its_chords_and_its_own_stay_in_the_scale)
{
    static const unsigned scales[2] = {0xab5, 0x5ad};
    for (int number = 0; number < 2 * OCTAVE_SEMITONES; number++) {
        const SongKey key = {number / 2, number % 2};
        for (int index = 0; index < KEY_CHORDS; index++) {
            const Chord chord = key_chord(key, index).chord;
            assert_false(chord_is_silence(&chord));
            assert_int_equal(chord.root,
                             (key.tonic + key_chord((SongKey){0, key.is_minor}, index).chord.root) %
                                 OCTAVE_SEMITONES);
            for (int tone = 0; index % KEY_ROW_CHORDS < 7 && tone < OCTAVE_SEMITONES; tone++) {
                const int degree =
                    (chord.root + tone + OCTAVE_SEMITONES - key.tonic) % OCTAVE_SEMITONES;
                assert_true(chord.tones[tone] == TONE_ABSENT || scales[key.is_minor] >> degree & 1);
            }
        }
    }
    assert_string_equal(key_chord((SongKey){5, false}, 13).name, "B♭maj7");
    assert_string_equal(key_chord((SongKey){6, false}, 2).name, "A♯m");
    assert_string_equal(key_chord((SongKey){9, true}, 7).name, "E");
}

TEST(own_tempo_does_not_drift_at_any_block_size)
{
    for (uint32_t block_frames = 17; block_frames < 10000; block_frames *= 7) {
        begin(LEADER_ANY, block_frames);
        play(60 * RATE_HZ - 100);
        expect_steps(266, 0, 30.0 * RATE_HZ / 133, 0, PATTERN_STEPS, 0.51);
        order(HAND_STOP);
        play(RATE_HZ);
        expect_silence();
    }
}

TEST(strum_crosses_blocks_and_skips_a_damped_string)
{
    begin(LEADER_ANY, 64);
    order(HAND_STOP);
    desk.settings.grip = (Grip){.frets = {0, 1, 0, 2, 3, UNPLAYED}};
    desk.settings.neck.capo = 2;
    order(HAND_STRUM_DOWN);
    play(RATE_HZ);
    assert_int_equal(desk.count, 5);
    for (int index = 0; index < 5; index++) {
        assert_int_equal(desk.plucks[index].frame, 480 * index);
        assert_int_equal(desk.plucks[index].fret.string, 4 - index);
        assert_int_equal(desk.plucks[index].fret.fret, desk.settings.grip.frets[4 - index] + 2);
    }
}

TEST(strum_ends_what_the_one_before_played_or_had_yet_to_play_outside_its_chord)
{
    begin(LEADER_ANY, 64);
    order(HAND_STOP);
    order(HAND_STRUM_DOWN);
    play(64);
    desk.settings.grip = (Grip){.frets = {2, 3, 2, 0, UNPLAYED, UNPLAYED}};
    order(HAND_STRUM_DOWN);
    play(RATE_HZ);
    for (int string = 0; string < 6; string++) {
        assert_int_equal(desk.is_held[string], string < 4);
    }
}

TEST(new_chord_sounds_on_the_next_beat_where_the_pattern_rests)
{
    begin(LEADER_SELF, 64);
    desk.settings.pattern = PATTERN_WHOLE;
    desk.settings.beats_a_minute = 150;
    order(HAND_GO_ON);
    play(5 * STEP_FRAMES / 2);
    desk.settings.grip.frets[5] = UNPLAYED;
    order(HAND_GO_ON);
    play(5 * STEP_FRAMES);
    assert_int_equal(desk.count, 6 + 5);
    assert_int_equal(desk.plucks[6].frame, 4 * STEP_FRAMES);
    assert_false(desk.is_held[5]);
}

TEST(midi_clock_starts_stops_and_moves_the_pattern)
{
    begin(LEADER_CLOCK, 64);
    tick(30);
    expect_silence();
    receive(0, MIDI_START);
    tick(10 * 12);
    expect_steps(10, 30 * TICK_FRAMES, STEP_FRAMES, 0, PATTERN_STEPS, 0);
    assert_near(chord_hand_status(&desk.hand).beats_a_minute, 150, 0.01);
    receive(0, MIDI_STOP);
    tick(30);
    expect_silence();

    play(RATE_HZ / 3);

    /* To the 134th sixteenth, which is a bar's fourth eighth, with a tick in mid-message. */
    const uint8_t bytes[] = {MIDI_SONG_POSITION, 6, MIDI_CLOCK, 1, MIDI_CONTINUE};
    for (size_t index = 0; index < sizeof bytes; index++) {
        receive(0, bytes[index]);
    }
    const uint32_t resumed = desk.now;
    tick(6 * 12);
    expect_steps(6, resumed, STEP_FRAMES, 3, PATTERN_STEPS, 0);
    assert_near(chord_hand_status(&desk.hand).beats_a_minute, 150, 0.01);
    play(RATE_HZ);
    expect_silence();
}

TEST(clock_that_only_ticks_gives_the_tempo_and_a_second_one_adds_nothing)
{
    begin(LEADER_ANY, 64);
    for (int index = 0; index < 9 * 12; index++) {
        receive(0, MIDI_CLOCK);
        play(TICK_FRAMES / 2);
        receive(1, MIDI_CLOCK);
        play(TICK_FRAMES / 2);
    }
    expect_steps(9, 0, STEP_FRAMES, 0, PATTERN_STEPS, 0);
    desk.settings.leader = LEADER_SELF;
    order(HAND_GO_ON);
    tick(4 * 12);
    expect_steps(4, 9 * STEP_FRAMES, 30.0 * RATE_HZ / 133, 0, PATTERN_STEPS, 0.51);
}

TEST(transport_gives_tempo_and_bar_and_its_loop_plays_no_step_twice)
{
    begin(LEADER_ANY, 100);
    desk.transport = (Transport){true, .step_s = 0.2, .steps = 7.5, .bar_steps = 6};
    play(21 * STEP_FRAMES / 2 + 100);
    desk.transport.steps = 0.01;
    play(3 * STEP_FRAMES / 2);
    expect_steps(12, STEP_FRAMES / 2.0, STEP_FRAMES, 2, 6, 11);
    desk.transport.is_rolling = false;
    tick(30);
    expect_silence();

    /* With no bars, its time is counted in the pattern's own tempo. */
    desk.transport = (Transport){true, .time_s = 2.5 * 30 / 133};
    const uint32_t resumed = desk.now;
    play(RATE_HZ);
    expect_steps(4, resumed + 15.0 * RATE_HZ / 133, 30.0 * RATE_HZ / 133, 3, PATTERN_STEPS, 1);
}

TEST(any_orders_and_clocks_give_events_in_order_and_leave_no_string_held)
{
    static const uint8_t bytes[] = {MIDI_CLOCK, MIDI_CLOCK,    MIDI_CLOCK,         MIDI_START,
                                    MIDI_STOP,  MIDI_CONTINUE, MIDI_SONG_POSITION, 127};
    Random random = {1};
    begin(LEADER_ANY, 8192);
    for (int round = 0; round < 20000; round++) {
        desk.settings.grip.frets[random_next(&random) % 6] = (int)(random_next(&random) % 4) - 1;
        desk.settings.pattern = (Pattern)(random_next(&random) % PATTERNS);
        desk.settings.beats_a_minute = 500 * random_unit(&random);
        if (round % 16 == 0) {
            desk.settings.leader = (Leader)(random_next(&random) % LEADERS);
            desk.transport =
                (Transport){random_next(&random) % 2, 0, 0.01 * (double)(random_next(&random) % 20),
                            20 * random_signed(&random), (int)(random_next(&random) % 9)};
        }
        order(round % 50 == 49 ? HAND_STOP : HAND_START);
        receive(random_next(&random) % 2, bytes[random_next(&random) % sizeof bytes]);
        play(1 + (uint32_t)(random_next(&random) % 8192));
    }
    assert_int_equal(desk.count, MOST_EVENTS);
    desk.count = 0;
    play(RATE_HZ);
    expect_silence();
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_key_spells_its_chords_and_its_own_stay_in_the_scale),
        cmocka_unit_test(own_tempo_does_not_drift_at_any_block_size),
        cmocka_unit_test(strum_crosses_blocks_and_skips_a_damped_string),
        cmocka_unit_test(
            strum_ends_what_the_one_before_played_or_had_yet_to_play_outside_its_chord),
        cmocka_unit_test(new_chord_sounds_on_the_next_beat_where_the_pattern_rests),
        cmocka_unit_test(midi_clock_starts_stops_and_moves_the_pattern),
        cmocka_unit_test(clock_that_only_ticks_gives_the_tempo_and_a_second_one_adds_nothing),
        cmocka_unit_test(transport_gives_tempo_and_bar_and_its_loop_plays_no_step_twice),
        cmocka_unit_test(any_orders_and_clocks_give_events_in_order_and_leave_no_string_held),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

/* The ALSA sequencer, PortMidi and ALSA PCM against a real kernel. tools/boot-guest runs this in a
 * virtual machine; it would unplug and suspend the devices of a real one. */
#include <jack/jack.h>
#include <signal.h>

#include "app/live/session.h"
#include "app/window/take_recorder.h"
#include "engine/midi/messages.h"
#include "tests/guest/devices.h"
#include "tests/support/rig.h"
#include "tests/support/scratch.h"
#include "tests/system/jack_probe.h"
#include "tests/system/live_checks.h"
#include "tests/system/own_session.h"
#include "tests/system/patience.h"

#define ON_SPEAKERS RINGING, "--device", SPEAKERS

enum {
    RATE_HZ = 48000,
    CABLE_BYTES_PER_S = 3125,
};

static int plug_all(__attribute__((unused)) void **state)
{
    player_abandon();
    plug_twins(NULL, NULL);
    plug_speakers(true);
    plug_controller(true);
    return 0;
}

/* What sounds once all that was sent has passed through the buffers. */
static const Signal *listen_for(double length_s)
{
    clock_sleep(0.25);
    ear_open(SND_PCM_FORMAT_FLOAT, 2, RATE_HZ);
    const Signal *sound = ear_read(length_s);
    ear_close();
    return sound;
}

#define assert_sounds(pitch) assert_near(cents_off(listen_for(0.2), pitch), 0, 0.1)
#define assert_silence() assert_true(peak_of(listen_for(0.05)) == 0)

static void check_hot_plug(void)
{
    for (size_t round = 1; round <= 2; round++) {
        assert_int_equal(player_has_said("input connected: Virtual Raw MIDI"), round);
        controller_send(CONTROL, 64, 127);
        controller_send(NOTE_ON, 64, 100);
        assert_sounds(64);
        plug_controller(false);
        clock_sleep(0.2);
        assert_silence();
        plug_controller(true);
        clock_sleep(0.5);
    }
    plug_controller(false); /* And back before anyone can look. */
    plug_controller(true);
    clock_sleep(0.3);
}

static void check_messages(void)
{
    /* A range of 12, a bend of -6 and a note, with running status, SysEx and a clock among them. */
    controller_write("\xb0\x65\x00\x64\x00\x06\x0c\xf0\x41\x10\x42\x12\x40\xf7"
                     "\xe0\x00\x20\x90\x4b\xf8\x64",
                     21);
    assert_sounds(69);
    controller_write("\x4b\x00\xe0\x00\x40", 5);
    assert_silence();

    controller_write("\xfe\x90\x45\x64", 4); /* Active sensing, and then the cable is pulled. */
    assert_above(peak_of(listen_for(0.02)), 0.001);
    clock_sleep(0.2);
    assert_silence();
}

/* Each key is played once, so that no later note-off can make up for a lost one. */
static void check_flood(void)
{
    enum {
        NOTE_BYTES = 60
    };
    const double start_s = clock_now_s();
    for (int note = 0; note < 256; note++) {
        const uint8_t channel = (uint8_t)(note % 16);
        const uint8_t key = (uint8_t)(60 + note / 16);
        uint8_t bytes[NOTE_BYTES];
        for (size_t i = 0; i < NOTE_BYTES; i += 3) {
            const int kind = i == 0 ? NOTE_ON : i + 3 < NOTE_BYTES ? BEND : NOTE_OFF;
            memcpy(bytes + i, (uint8_t[]){(uint8_t)(kind | channel), key, 64}, 3);
        }
        controller_write(bytes, sizeof bytes);
        clock_sleep(start_s + (note + 1.0) * NOTE_BYTES / (10 * CABLE_BYTES_PER_S) - clock_now_s());
    }
    assert_silence();
    controller_send(BEND, 0, 64);
}

/* The kernel's queue overflows while the player is held up, and is emptied with the note-off in it.
 */
static void check_overflow(Process player)
{
    controller_send(NOTE_ON, 69, 100);
    assert_sounds(69);
    kill(player.pid, SIGSTOP);
    controller_send(NOTE_OFF, 69, 0);
    for (int i = 0; i < 2500; i++) {
        controller_send(BEND, 0, 64);
    }
    kill(player.pid, SIGCONT);
    assert_silence();
}

/* How much the time from sending a note to its sound varies. */
static double jitter_s(void)
{
    enum {
        NOTES = 12
    };
    const double spacing_s = 0.1237;
    double sent_s[NOTES];
    ear_open(SND_PCM_FORMAT_FLOAT, 2, RATE_HZ);
    for (size_t note = 0; note < NOTES; note++) {
        sent_s[note] = clock_now_s();
        controller_send(NOTE_ON, 81, 100);
        clock_sleep(0.01);
        controller_send(NOTE_OFF, 81, 0);
        clock_sleep(spacing_s - 0.01);
    }
    const Signal *sound = ear_read(NOTES * spacing_s + 0.4);
    ear_close();
    double earliest_s = INFINITY;
    double latest_s = -INFINITY;
    size_t from = 0;
    for (size_t note = 0; note < NOTES; note++) {
        const Signal rest = {sound->samples + from, sound->length - from, RATE_HZ};
        const size_t onset = from + onset_frame(&rest);
        assert_true(onset < sound->length);
        earliest_s = fmin(earliest_s, (double)onset / RATE_HZ - sent_s[note]);
        latest_s = fmax(latest_s, (double)onset / RATE_HZ - sent_s[note]);
        from = onset + (size_t)(0.9 * spacing_s * RATE_HZ);
    }
    print_message("jitter: %.3f ms\n", 1000 * (latest_s - earliest_s));
    return latest_s - earliest_s;
}

static void check_midi_driver(const char *driver)
{
    Process player =
        start_player(ON_SPEAKERS, "--midi", driver, "--period", "2048", "--set", "voices=4");
    clock_sleep(0.5);
    assert_below(jitter_s(), 0.001);
    check_hot_plug();
    check_messages();
    check_flood();
    check_overflow(player);
    Process sender =
        process_start(ARGV("aplaymidi", "--delay=0", "--port",
                           *driver == 'a' ? "soundhole" : "Midi Through", two_note_file()));
    clock_sleep(0.1);
    assert_sounds(69);
    assert_status(process_wait(sender, PATIENCE_S), 0);
    assert_status(player_stop(SIGTERM), 0);
}

TEST(sequencer_plays_in_time_and_survives_hot_plug_and_flood)
{
    check_midi_driver("alsa");
}

TEST(portmidi_plays_in_time_and_survives_hot_plug_and_flood)
{
    check_midi_driver("portmidi");
}

static double peak_of_note(int port_count)
{
    ear_open(SND_PCM_FORMAT_FLOAT, 2, RATE_HZ);
    twins_send(port_count, NOTE_ON, 69, 100);
    const double peak = peak_of(ear_read(0.2));
    ear_close();
    twins_send(port_count, NOTE_OFF, 69, 0);
    assert_silence();
    return peak;
}

TEST(mirrored_ports_are_heard_once_and_their_first_program_is_not)
{
    static const char *const NAMES[][2] = {{"TP Guitar", "TP Control"}, {"MIDI 1", "MIDI 2"}};
    scratch_write("sharp.json", "{\"format\": 1, \"parameters\": {\"tuning.reference\": 450}}");
    start_player("--set-list", scratch_write("set.txt", "init\nsharp.json\n"), "--device", SPEAKERS,
                 "--period", "1024", "--set", "string.decay=60", "--set", "string.release=0.02");
    controller_send(PROGRAM, 1, 0);
    for (size_t i = 0; i < COUNT_OF(NAMES); i++) {
        plug_twins(NAMES[i][0], NAMES[i][1]);
        WAIT_UNTIL(player_has_said(NAMES[i][0]));
        twins_send(2, PROGRAM, 0, 0);
        assert_near(peak_of_note(2) / peak_of_note(1), 1, 0.02);
        controller_send(NOTE_ON, 69, 100);
        assert_sounds(69 + 12 * log2(450.0 / 440));
        controller_send(NOTE_OFF, 69, 0);
        assert_silence();
    }
    assert_int_equal(player_has_said("TP Control"), 0);
    assert_status(player_stop(SIGTERM), 0);
}

TEST(held_note_survives_an_xrun_a_suspend_and_an_unplugged_card)
{
    Process player = start_player(ON_SPEAKERS, "--period", "256");
    clock_sleep(0.5);
    assert_below(jitter_s(), 0.001);
    controller_send(NOTE_ON, 69, 100);
    assert_sounds(69);

    kill(player.pid, SIGSTOP);
    clock_sleep(0.2);
    kill(player.pid, SIGCONT);
    assert_sounds(69);

    suspend_machine();
    assert_sounds(69);
    assert_int_equal(player_has_said("Reconnecting"), 0);

    plug_speakers(false);
    WAIT_UNTIL(player_has_said("unplugged"));
    plug_speakers(true);
    const double back_s = clock_now_s();
    WAIT_UNTIL(player_has_said("Playing through") == 2);
    assert_below(clock_now_s() - back_s, 2);
    assert_sounds(69);

    assert_int_equal(player_has_said("Running without"), 0); /* Root is allowed everything. */
    assert_status(player_stop(SIGINT), 0);
}

TEST(plays_in_tune_in_whatever_form_the_card_grants)
{
    static const struct {
        snd_pcm_format_t format;
        unsigned channel_count, rate_hz;
    } FORMS[] = {
        {SND_PCM_FORMAT_S16, 1, 44100},
        {SND_PCM_FORMAT_S24_3LE, 2, 96000},
        {SND_PCM_FORMAT_S32, 4, 16000},
    };
    for (size_t i = 0; i < COUNT_OF(FORMS); i++) {
        ear_open(FORMS[i].format, FORMS[i].channel_count, FORMS[i].rate_hz);
        start_player(ON_SPEAKERS, "--period", "1024");
        ear_open(FORMS[i].format, FORMS[i].channel_count, FORMS[i].rate_hz);
        controller_send(NOTE_ON, 69, 100);
        ear_read(0.3);
        assert_near(cents_off(ear_read(0.2), 69), 0, 0.1);
        assert_status(player_stop(SIGTERM), 0);
    }
}

static uint32_t times_a_message_is_heard(Session *session)
{
    SessionStatus before;
    SessionStatus after;
    clock_sleep(0.6);
    session_status(session, &before);
    controller_send(CONTROL, 1, 0);
    clock_sleep(0.3);
    session_status(session, &after);
    return after.engine.performer.message_count - before.engine.performer.message_count;
}

TEST(pattern_follows_a_clock_through_the_sequencer_and_portmidi)
{
    for (MidiChoice choice = MIDI_ALSA; choice <= MIDI_PORTMIDI; choice++) {
        Session *session = own_session_start_with(
            &(SessionSettings){.audio = {AUDIO_ALSA, .device = SPEAKERS, .period_frames = 1024},
                               .midi.choice = choice});
        own_session_start_pattern(session);
        WAIT_UNTIL(times_a_message_is_heard(session) == 1);
        controller_write((uint8_t[]){MIDI_SONG_POSITION, 4, 0, MIDI_CONTINUE}, 4);
        const double start_s = clock_now_s();
        for (int tick = 1; tick <= 42; tick++) {
            controller_write((uint8_t[]){MIDI_CLOCK}, 1);
            clock_sleep(start_s + tick / 60.0 - clock_now_s());
        }
        const HandStatus hand = own_session_status(session)->hand;
        session_stop(session);
        assert_int_equal(hand.leader, LEADER_CLOCK);
        assert_int_equal(hand.step, 2 + 3);
        assert_near(hand.beats_a_minute, 150, 2);
    }
}

static void connect_every_device_in_jack(void)
{
    jack_client_t *client = jack_client_open("patchbay", JackNoStartServer, NULL);
    const char **ports = jack_get_ports(client, NULL, JACK_DEFAULT_MIDI_TYPE, JackPortIsOutput);
    assert_non_null(ports);
    for (const char **port = ports; *port; port++) {
        assert_int_equal(jack_connect(client, *port, "soundhole:midi_in"), 0);
    }
    jack_free((void *)ports);
    jack_client_close(client);
}

TEST(device_is_heard_once_by_whatever_ways_it_comes)
{
    setenv("JACK_NO_AUDIO_RESERVATION", "1", true);
    Process server = process_start(
        ARGV("jackd", "-d", "alsa", "-P", SPEAKERS, "-p", "1024", "-n", "3", "-X", "seq"));
    WAIT_UNTIL(probe_finds_server());
    Sound sound = {.preset = preset_create(patch_create()),
                   .profile = profile_plain(PROFILE_KEYBOARD),
                   .tuning = tuning_equal()};
    Error error;
    Session *session =
        session_start(&(SessionSettings){.audio.choice = AUDIO_JACK}, &sound, &error);
    assert_non_null(session);
    assert_int_equal(times_a_message_is_heard(session), 1);

    assert_status(process_run(ARGV("aconnect", "Virtual Raw MIDI 1-0", "Midi Through")), 0);
    assert_int_equal(times_a_message_is_heard(session), 1);
    assert_status(process_run(ARGV("aconnect", "-d", "Virtual Raw MIDI 1-0", "Midi Through")), 0);

    connect_every_device_in_jack();
    assert_int_equal(times_a_message_is_heard(session), 1);

    kill(server.pid, SIGKILL);
    process_wait(server, PATIENCE_S);
    assert_int_equal(times_a_message_is_heard(session), 1);
    session_stop(session);
    sound_free(&sound);
}

TEST(input_is_captured_while_wanted_and_its_loss_leaves_the_sound_alone)
{
    Session *session = own_session_start((AudioSettings){
        .choice = AUDIO_ALSA, .device = SPEAKERS, .input = MICROPHONE, .period_frames = 1024});
    own_session_hold(session, 57);
    for (int round = 0; round < 2; round++) {
        start_player(RINGING, "--device", BEFORE_THE_MICROPHONE, "--period", "1024");
        WAIT_UNTIL(player_has_said("input connected"));
        controller_send(NOTE_ON, 69, 100);
        assert_sounds(57);
        assert_true(round > 0 || !microphone_is_open());
        WAIT_UNTIL(round == 0 || microphone_is_open());
        input_queue_want(session_input(session), true);
        assert_near(cents_off(own_session_input(session, 0.3), 69), 0, 0.1);
        assert_status(player_stop(SIGTERM), 0);
        plug_microphone(false);
        WAIT_UNTIL(strstr(own_session_status(session)->audio.input.problem, MICROPHONE));
        assert_sounds(57);
        plug_microphone(true);
    }
    input_queue_want(session_input(session), false);
    assert_sounds(57);
    assert_false(microphone_is_open());
    session_stop(session);
}

TEST(a_note_on_the_card_is_recorded_and_recognized)
{
    static TakeView view;
    Session *session = own_session_start((AudioSettings){
        .choice = AUDIO_ALSA, .device = SPEAKERS, .input = MICROPHONE, .period_frames = 1024});
    start_player("--preset", "init", "--device", BEFORE_THE_MICROPHONE, "--period", "1024");
    WAIT_UNTIL(player_has_said("input connected"));
    TakeRecorder *recorder = take_recorder_start(session_input(session), scratch_path("take.wav"));
    WAIT_UNTIL(microphone_is_open());
    controller_send(NOTE_ON, 62, 100);
    WAIT_UNTIL((take_recorder_look(recorder, &view), view.sound_count > 0));
    assert_silence();
    take_recorder_stop(recorder, &view);
    session_stop(session);
    assert_int_equal(view.sounds[0].kind, HEARD_NOTE);
    assert_near(view.sounds[0].pitch, 62, 0.02);
    assert_false(view.has_dropped_out);
    const Outcome *outcome = run_soundhole("list", "devices", "--json");
    assert_contains(outcome->out,
                    "\"input\", \"driver\": \"alsa\", \"name\": \"hw:CARD=Microphone");
}

TEST(lists_the_card_and_the_controller)
{
    const Outcome *outcome = run_soundhole("list", "devices", "--json");
    assert_status(outcome, 0);
    assert_contains(outcome->out, "\"alsa\", \"name\": \"hw:CARD=Loopback,DEV=0\"");
    assert_contains(outcome->out, "\"alsa\", \"name\": \"Virtual Raw MIDI 1-0:" PROFILE);
    assert_contains(outcome->out, "\"portmidi\", \"name\": \"" PROFILE);
}

int main(int argc, char **argv)
{
    if (!getenv("SOUNDHOLE_IN_GUEST") || argc != 2) {
        print_message("This program is for tools/boot-guest to run.\n");
        return EXIT_SKIPPED;
    }
    signal(SIGPIPE, SIG_IGN);
#define DEVICE_TEST(name) cmocka_unit_test_setup(name, plug_all)
    const struct CMUnitTest tests[] = {
        DEVICE_TEST(sequencer_plays_in_time_and_survives_hot_plug_and_flood),
        DEVICE_TEST(portmidi_plays_in_time_and_survives_hot_plug_and_flood),
        DEVICE_TEST(mirrored_ports_are_heard_once_and_their_first_program_is_not),
        DEVICE_TEST(held_note_survives_an_xrun_a_suspend_and_an_unplugged_card),
        DEVICE_TEST(plays_in_tune_in_whatever_form_the_card_grants),
        DEVICE_TEST(input_is_captured_while_wanted_and_its_loss_leaves_the_sound_alone),
        DEVICE_TEST(a_note_on_the_card_is_recorded_and_recognized),
        DEVICE_TEST(pattern_follows_a_clock_through_the_sequencer_and_portmidi),
        DEVICE_TEST(lists_the_card_and_the_controller),
        DEVICE_TEST(device_is_heard_once_by_whatever_ways_it_comes),
    };
    cmocka_set_test_filter(argv[1]);
    return cmocka_run_group_tests(tests, NULL, NULL);
}

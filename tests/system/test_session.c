/* A whole session with its real threads, playing into ALSA's null device. This is also the program
 * that the thread sanitizer runs. */
#include <signal.h>
#include <sys/resource.h>

#include "app/formats/audio/audio_file.h"
#include "app/formats/midi/demo_piece.h"
#include "app/formats/player/learned_file.h"
#include "app/formats/player/profile_file.h"
#include "app/live/session.h"
#include "app/realtime/thread.h"
#include "engine/base/random.h"
#include "tests/support/measure.h"
#include "tests/support/rig.h"
#include "tests/support/scratch.h"
#include "tests/system/live_checks.h"
#include "tests/system/patience.h"

static Session *session;
static SessionStatus status;

static const Preset *named(const char *name, const char *settings)
{
    Patch *patch = patch_with("voices=8 string.release=0.02 %s", settings);
    g_strlcpy(patch->name, name, sizeof patch->name);
    return preset_create(patch);
}

static void start_on(const char *device)
{
    Sound sound = {.tuning = tuning_equal(),
                   .set = {{named("first", "string.decay=60"), named("second", "string.decay=2")},
                           .count = 2}};
    sound.preset = preset_share(sound.set.presets[0]);
    Error error;
    scratch_use_as_home();
    assert_true(profile_load("keyboard", &sound.profile, &error));
    /* No MIDI driver, so that no device of the machine's joins in. */
    SessionSettings settings = {.audio = {.choice = AUDIO_ALSA, .device = device},
                                .midi.choice = MIDI_JACK,
                                .waits_for_audio = true};
    session = session_start(&settings, &sound, &error);
    assert_non_null(session);
    sound_free(&sound);
}

static int stop(__attribute__((unused)) void **state)
{
    session_stop(session);
    return 0;
}

static const SessionStatus *now(void)
{
    session_status(session, &status);
    return &status;
}

/* Holds until the next call. */
static const Controller *look(void)
{
    static Controller seen;
    controller_release_copy(&seen);
    session_look(session, &seen);
    return &seen;
}

static double value_of(ParamId id)
{
    return look()->settings.values.at[id];
}

static void send_number(EventType type, size_t number)
{
    session_send(session, (Event){.type = type, .number = number});
}

static void set_param(ParamId id, double value)
{
    session_send(session, (Event){.type = EVENT_PARAM, .param = {id, value, BY_KNOB}});
}

static void set_list(SetList list)
{
    session_send(session, (Event){.type = EVENT_SET_LIST, .set_list = &list});
    set_list_release(&list);
}

static void send_midi(int kind, int first, int second)
{
    session_send(session, (Event){.type = EVENT_MIDI,
                                  .source = 1,
                                  .midi = {(uint8_t)kind, (uint8_t)first, (uint8_t)second}});
}

static void choose(const Preset *preset)
{
    session_send(session, (Event){.type = EVENT_PRESET, .preset = preset});
    preset_release(preset);
}

/* The first 0.3 s of a new note, for signal_free(). */
static Signal record_note(int key)
{
    const char *path = scratch_path("note.wav");
    Error error;
    WAIT_UNTIL(!now()->is_preparing && status.is_silent);
    assert_true(session_start_recording(session, path, &error));
    WAIT_UNTIL(now()->recorded_s > 0.01);
    send_midi(NOTE_ON, key, 100);
    WAIT_UNTIL(!now()->is_silent);
    const double start_s = status.recorded_s;
    WAIT_UNTIL(now()->recorded_s > start_s + 0.31);
    assert_true(session_stop_recording(session, &error));
    send_midi(NOTE_OFF, key, 0);
    AudioFile file;
    assert_true(audio_file_read(path, &file, &error));
    Signal note = signal_slice(&file.channels[0], onset_frame(&file.channels[0]), 14400);
    audio_file_free(&file);
    return note;
}

/* What the session says that it plays is what is heard. */
static void assert_engine_agrees(void)
{
    Signal heard = record_note(69);
    Patch *patch = patch_copy(look()->preset->patch);
    patch->values = look()->settings.values;
    Rig rig = rig_create(patch, status.rate_hz);
    rig_note(&rig, 0, 69, 100, 0);
    rig_play(&rig, 0.4);
    Signal expected = signal_slice(&rig.left, onset_frame(&rig.left), heard.length);
    assert_below(measure_error_db(&heard, &expected), -60);
    signal_free(&heard);
    signal_free(&expected);
    rig_destroy(&rig);
}

TEST(edits_reach_the_engine_even_while_a_patch_is_being_prepared)
{
    start_on("null");
    choose(named("edited", "string.decay=1"));
    set_param(PARAM_STRING_DECAY, 0.5);
    for (int hz = 2000; hz >= 300; hz -= 10) {
        set_param(PARAM_PLUCK_TONE, hz); /* It is baked into the tables. */
    }
    assert_engine_agrees();
    assert_string_equal(look()->preset->patch->name, "edited");
    assert_true(value_of(PARAM_STRING_DECAY) == 0.5 && value_of(PARAM_PLUCK_TONE) == 300);
}

TEST(follows_program_changes_and_carries_the_capo_over)
{
    start_on("null");
    assert_int_equal(controller_entry(look()), 0);
    set_param(PARAM_TUNING_CAPO, 2);
    send_midi(PROGRAM, 1, 0);
    WAIT_UNTIL(controller_entry(look()) == 1);
    assert_string_equal(look()->preset->patch->name, "second");
    assert_true(value_of(PARAM_STRING_DECAY) == 2 && value_of(PARAM_TUNING_CAPO) == 2);

    choose(named("guest", ""));
    assert_int_equal(controller_entry(look()), NO_ENTRY);
    assert_true(value_of(PARAM_TUNING_CAPO) == 2);
    send_number(EVENT_SET_ENTRY, 1);
    WAIT_UNTIL(controller_entry(look()) == 1);
    assert_true(value_of(PARAM_TUNING_CAPO) == 2);

    set_list((SetList){{named("other", "pluck.tone=500")}, .count = 1});
    send_number(EVENT_SET_ENTRY, 0);
    WAIT_UNTIL(strcmp(look()->preset->patch->name, "other") == 0);
    assert_engine_agrees();
}

static bool is_remembered(ParamId id)
{
    Profile profile;
    Error error;
    assert_true(profile_load("keyboard", &profile, &error) &&
                profile_load_learned(&profile, &error));
    return profile_mapping_of(&profile, id);
}

TEST(learns_a_control_follows_it_and_remembers_it)
{
    start_on("null");
    send_number(EVENT_LEARN, PARAM_PLUCK_TONE);
    send_midi(CONTROL, 20, 5);
    WAIT_UNTIL(look()->learning == NO_PARAM);
    send_midi(CONTROL, 20, 127);
    WAIT_UNTIL(value_of(PARAM_PLUCK_TONE) == param_info(PARAM_PLUCK_TONE)->max);
    assert_engine_agrees();
    WAIT_UNTIL(is_remembered(PARAM_PLUCK_TONE));
    Profile profile = look()->profile;
    profile_forget(&profile, PARAM_PLUCK_TONE);
    session_send(session, (Event){.type = EVENT_MAPPINGS, .profile = &profile});
    WAIT_UNTIL(!is_remembered(PARAM_PLUCK_TONE));
}

TEST(without_a_device_it_works_unheard_and_takes_one_that_comes)
{
    start_on("late");
    assert_false(now()->has_audio);
    assert_contains(status.audio_problem.message, "\"late\"");
    assert_engine_agrees();
    scratch_write("alsa.conf.new", "pcm.late { type null }\n");
    assert_int_equal(rename(scratch_path("alsa.conf.new"), scratch_path("alsa.conf")), 0);
    WAIT_UNTIL(now()->has_audio);
    assert_engine_agrees();
}

TEST(full_disk_ends_the_recording_with_a_notice_and_keeps_what_fits)
{
    start_on("null");
    WAIT_UNTIL(strstr(now()->notice.message, "No MIDI input")); /* The last of the hints. */
    const char *path = scratch_path("long.wav");
    struct rlimit before;
    getrlimit(RLIMIT_FSIZE, &before);
    signal(SIGXFSZ, SIG_IGN);
    Error error;
    assert_true(session_start_recording(session, path, &error));
    send_midi(NOTE_ON, 69, 100);
    setrlimit(RLIMIT_FSIZE, &(struct rlimit){100000, before.rlim_max});
    WAIT_UNTIL(!now()->is_recording);
    setrlimit(RLIMIT_FSIZE, &before);
    WAIT_UNTIL(strstr(now()->notice.message, "long.wav"));
    AudioFile file;
    assert_true(audio_file_read(path, &file, &error));
    assert_true(file.channels[0].length > 8000);
    audio_file_free(&file);
}

static void meddle_once(Random *random)
{
    const int amount = (int)(random_next(random) % 128);
    switch (random_next(random) % 10) {
    case 0:
        choose(preset_create(patch_create()));
        break;
    case 1:
        send_number(EVENT_SET_ENTRY, (size_t)amount % 3);
        break;
    case 2:
        send_midi(PROGRAM, amount % 3, 0);
        break;
    case 3:
        set_param(PARAM_PLUCK_EDGE, 1000 + 50 * amount);
        break;
    case 4:
        set_list((SetList){{named("one", ""), named("two", "pluck.tone=200")}, .count = 2});
        break;
    case 5: {
        Song song = demo_piece();
        session_play_song(session, &song);
        break;
    }
    case 6: {
        const Profile profile = profile_plain(PROFILE_KEYBOARD);
        const Tuning tuning = tuning_equal();
        session_send(session, (Event){.type = EVENT_PROFILE, .profile = &profile});
        session_send(session, (Event){.type = EVENT_TUNING, .tuning = &tuning});
        break;
    }
    default:
        send_midi(NOTE_ON, 40 + amount % 8, amount);
    }
}

static void *meddle(void *seed)
{
    for (int round = 0; round < 300; round++) {
        meddle_once(seed);
        clock_sleep(0.004 * random_unit(seed));
    }
    return NULL;
}

TEST(two_threads_meddling_at_once_leave_session_and_engine_agreed)
{
    start_on("null");
    Error error;
    assert_true(session_start_recording(session, scratch_path("meddled.wav"), &error));
    Random seeds[] = {{1}, {2}};
    pthread_t other = thread_start("meddler", meddle, &seeds[0]);
    for (int round = 0; round < 300; round++) {
        float samples[256];
        meddle_once(&seeds[1]);
        session_recent_output(session, samples, NULL, COUNT_OF(samples));
        clock_sleep(0.002 * (1 + now()->load));
    }
    pthread_join(other, NULL);
    assert_true(session_stop_recording(session, &error));
    session_send(session, (Event){.type = EVENT_PANIC});
    const uint64_t frames = now()->output_frames;
    WAIT_UNTIL(now()->output_frames > frames + 4800);
    assert_false(status.song.is_playing);
    assert_engine_agrees();
}

int main(void)
{
    setenv("ALSA_CONFIG_PATH", scratch_write("alsa.conf", "pcm.null { type null }\n"), true);
    setenv("SOUNDHOLE_ASSETS", SOUNDHOLE_SOURCE "/assets", true);
#define SESSION_TEST(name) cmocka_unit_test_teardown(name, stop)
    const struct CMUnitTest tests[] = {
        SESSION_TEST(edits_reach_the_engine_even_while_a_patch_is_being_prepared),
        SESSION_TEST(follows_program_changes_and_carries_the_capo_over),
        SESSION_TEST(learns_a_control_follows_it_and_remembers_it),
        SESSION_TEST(full_disk_ends_the_recording_with_a_notice_and_keeps_what_fits),
        SESSION_TEST(two_threads_meddling_at_once_leave_session_and_engine_agreed),
        SESSION_TEST(without_a_device_it_works_unheard_and_takes_one_that_comes),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

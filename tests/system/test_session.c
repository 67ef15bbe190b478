/* A whole session with its real threads, playing into ALSA's null device. This is also the program
 * that the thread sanitizer runs. */
#include <signal.h>
#include <sys/resource.h>

#include "app/formats/audio/audio_file.h"
#include "app/formats/midi/demo_piece.h"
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

static Patch *named(const char *name, const char *settings)
{
    Patch *patch = patch_with("voices=8 string.release=0.02 %s", settings);
    g_strlcpy(patch->name, name, sizeof patch->name);
    return patch;
}

static void start_on(const char *device)
{
    Sound sound = {
        .patch = named("first", "string.decay=60"),
        .starts_in_set = true,
        .tuning = tuning_equal(),
        .set = {{named("first", "string.decay=60"), named("second", "string.decay=2")}, 2},
    };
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

static double value_of(ParamId id)
{
    static ParamValues values;
    session_values(session, &values);
    return values.at[id];
}

static void send_midi(int kind, int first, int second)
{
    session_send(session, (Event){.type = EVENT_MIDI,
                                  .source = 1,
                                  .midi = {(uint8_t)kind, (uint8_t)first, (uint8_t)second}});
}

static void set_patch(Patch *patch, PatchChange change)
{
    session_set_patch(session, patch, change);
    patch_destroy(patch);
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
    Rig rig = rig_create(session_copy_patch(session), status.rate_hz);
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
    set_patch(named("edited", "string.decay=1"), PATCH_EXACT);
    session_set_param(session, PARAM_STRING_DECAY, 0.5);
    for (int hz = 2000; hz >= 300; hz -= 10) {
        session_set_param(session, PARAM_PLUCK_TONE, hz); /* It is baked into the tables. */
    }
    assert_engine_agrees();
    assert_string_equal(status.patch_name, "edited");
    assert_true(value_of(PARAM_STRING_DECAY) == 0.5 && value_of(PARAM_PLUCK_TONE) == 300);
}

TEST(follows_program_changes_and_carries_the_capo_over)
{
    start_on("null");
    assert_int_equal(now()->set_entry, 0);
    session_set_param(session, PARAM_TUNING_CAPO, 2);
    send_midi(PROGRAM, 1, 0);
    WAIT_UNTIL(now()->set_entry == 1);
    assert_string_equal(status.patch_name, "second");
    assert_true(value_of(PARAM_STRING_DECAY) == 2 && value_of(PARAM_TUNING_CAPO) == 2);

    set_patch(named("guest", ""), PATCH_NEXT_PRESET);
    assert_int_equal(now()->set_entry, NO_ENTRY);
    assert_true(value_of(PARAM_TUNING_CAPO) == 2);
    session_select_entry(session, 1);
    WAIT_UNTIL(now()->set_entry == 1);
    assert_true(value_of(PARAM_TUNING_CAPO) == 2);

    SetPatches set = {{named("other", "pluck.tone=500")}, 1};
    session_swap_set_list(session, &set);
    session_select_entry(session, 0);
    set_patches_free(&set);
    WAIT_UNTIL(strcmp(now()->patch_name, "other") == 0);
    assert_engine_agrees();
}

static bool is_remembered(ParamId id)
{
    Profile profile;
    Error error;
    assert_true(profile_load("keyboard", &profile, &error));
    return profile_mapping_of(&profile, id);
}

TEST(learns_a_control_follows_it_and_remembers_it)
{
    start_on("null");
    session_learn(session, PARAM_PLUCK_TONE);
    send_midi(CONTROL, 20, 5);
    WAIT_UNTIL(now()->learning == NOT_LEARNING);
    send_midi(CONTROL, 20, 127);
    WAIT_UNTIL(value_of(PARAM_PLUCK_TONE) == param_info(PARAM_PLUCK_TONE)->max);
    assert_true(now()->value_changes > 0);
    assert_engine_agrees();
    WAIT_UNTIL(is_remembered(PARAM_PLUCK_TONE));
    session_forget(session, PARAM_PLUCK_TONE);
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
        set_patch(patch_create(), amount % 2 ? PATCH_EXACT : PATCH_NEXT_PRESET);
        break;
    case 1:
        session_select_entry(session, (size_t)amount % 3);
        break;
    case 2:
        send_midi(PROGRAM, amount % 3, 0);
        break;
    case 3:
        session_set_param(session, PARAM_PLUCK_EDGE, 1000 + 50 * amount);
        break;
    case 4: {
        SetPatches set = {{patch_create(), patch_create()}, 2};
        set.patches[1]->values.at[PARAM_PLUCK_TONE] = 200 + amount;
        session_swap_set_list(session, &set);
        set_patches_free(&set);
        break;
    }
    case 5: {
        Song song = demo_piece();
        session_play_song(session, &song);
        break;
    }
    case 6: {
        const Profile profile = profile_plain(PROFILE_KEYBOARD);
        const Tuning tuning = tuning_equal();
        session_set_profile(session, &profile);
        session_set_tuning(session, &tuning);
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

/* Whatever goes wrong in the middle of a save, an existing file stays whole. */
#include <fcntl.h>
#include <glib.h>
#include <signal.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include "app/formats/audio/audio_file.h"
#include "app/formats/common/atomic_file.h"
#include "tests/support/program.h"
#include "tests/support/scratch.h"
#include "tests/support/testing.h"

enum {
    NOBODY = 65534,
    FRAMES = 48000,
    ROOM_BYTES = 20000,
};

static Error error;

static void assert_holds(const char *path, const char *text)
{
    g_autofree char *content = read_whole_file(path, NULL);
    assert_string_equal(content, text);
}

static void assert_is_alone_in_its_folder(const char *path)
{
    g_autofree char *folder = g_path_get_dirname(path);
    g_autoptr(GDir) listing = g_dir_open(folder, 0, NULL);
    assert_non_null(g_dir_read_name(listing));
    assert_null(g_dir_read_name(listing));
}

/* Returns the child's status. It exits with 0 if `work` returns true. */
static int in_child(bool (*work)(const char *), const char *path)
{
    const pid_t child = fork();
    if (child == 0) {
        _exit(!work(path));
    }
    int status = 0;
    waitpid(child, &status, 0);
    return status;
}

/* A limit on file size makes write() fail part-way, as a full disk does. */
static void fill_disk(void)
{
    signal(SIGXFSZ, SIG_IGN);
    setrlimit(RLIMIT_FSIZE, &(struct rlimit){ROOM_BYTES, ROOM_BYTES});
}

static const float *const *tone(void)
{
    static float samples[FRAMES];
    static const float *const channels[] = {samples, samples};
    for (int i = 0; i < FRAMES; i++) {
        samples[i] = (float)(0.5 * sin(1e-5 * i * i));
    }
    return channels;
}

static bool text_save_fails_on_full_disk(const char *path)
{
    static const char bytes[2 * ROOM_BYTES];
    fill_disk();
    return !atomic_file_save(path, bytes, sizeof bytes, &error) && strstr(error.message, path);
}

static bool audio_save_fails_on_full_disk(const char *path)
{
    Signal signal = signal_silent(FRAMES, 48000);
    const float *samples = tone()[0];
    for (size_t i = 0; i < FRAMES; i++) {
        signal.samples[i] = samples[i];
    }
    fill_disk();
    return !audio_file_save(path, &signal, SAMPLES_PCM24, &error) && strstr(error.message, path);
}

TEST(a_full_disk_leaves_the_old_file)
{
    const char *const names[] = {"text/a.json", "wav/a.wav", "flac/a.flac"};
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        const char *path = scratch_write(names[i], "old");
        assert_int_equal(
            in_child(i == 0 ? text_save_fails_on_full_disk : audio_save_fails_on_full_disk, path),
            0);
        assert_holds(path, "old");
        assert_is_alone_in_its_folder(path);
    }
    assert_false(atomic_file_save("/dev/full", "x", 1, &error));
    assert_contains(error.message, "No space");
}

static bool is_killed_in_mid_save(const char *path)
{
    AtomicFile *file = atomic_file_open(path, &error);
    return file && atomic_file_write(file, "half", 4, &error) && raise(SIGKILL);
}

TEST(a_kill_leaves_the_old_file)
{
    const char *path = scratch_write("killed/a.json", "old");
    assert_int_equal(in_child(is_killed_in_mid_save, path), SIGKILL);
    assert_holds(path, "old");
}

static bool save_is_denied(const char *path)
{
    /* Root may write anywhere. */
    return (getuid() != 0 || setuid(NOBODY) == 0) && access(path, R_OK) == 0 &&
           !atomic_file_save(path, "new", 3, &error) && strstr(error.message, "Permission denied");
}

TEST(a_read_only_folder_or_file_is_left_alone)
{
    const char *path = scratch_write("locked/a.json", "old");
    chmod(scratch_path(""), 0755);
    chmod(path, 0666);
    chmod(scratch_path("locked"), 0555);
    assert_int_equal(in_child(save_is_denied, path), 0);
    chmod(path, 0444);
    chmod(scratch_path("locked"), 0777);
    assert_int_equal(in_child(save_is_denied, path), 0);
    assert_holds(path, "old");
}

TEST(links_and_permissions_survive_a_save)
{
    const char *path = scratch_write("real/a.json", "old");
    const char *link = scratch_path("link.json");
    chmod(path, 0640);
    assert_int_equal(symlink("real/a.json", link), 0);
    assert_true(atomic_file_save(link, "new", 3, &error));
    assert_holds(path, "new");
    assert_is_alone_in_its_folder(path);
    struct stat status;
    assert_int_equal(stat(path, &status), 0);
    assert_int_equal(status.st_mode & ALLPERMS, 0640);
}

TEST(a_pipe_is_written_into_rather_than_replaced)
{
    const char *path = scratch_path("pipe");
    assert_int_equal(mkfifo(path, 0600), 0);
    const int reader = open(path, O_RDONLY | O_NONBLOCK);
    assert_true(
        audio_file_save(path, &(Signal){(double[]){0.5, 0}, 2, 8000}, SAMPLES_PCM16, &error));
    char bytes[100];
    assert_int_equal(read(reader, bytes, sizeof bytes), 44 + 4);
    assert_memory_equal(bytes + 36, "data\4\0\0\0", 8);
    close(reader);
}

TEST(outputs_are_checked_before_the_work)
{
    const char *input = scratch_write("in/tap.wav", "tap");
    assert_int_equal(link(input, scratch_path("hard.wav")), 0);
    const char *const cases[][3] = {
        {scratch_path("in/../in/tap.wav"), NULL, "an input too"},
        {scratch_path("hard.wav"), NULL, "an input too"},
        {scratch_path("new.wav"), scratch_path("./new.wav"), "two outputs"},
        {scratch_path("nowhere/new.wav"), NULL, "folder does not exist"},
        {scratch_path("in"), NULL, "Is a directory"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        assert_false(outputs_check(cases[i], 2, &input, 1, &error));
        assert_contains(error.message, cases[i][2]);
    }
    assert_true(
        outputs_check(ARGV("/dev/null", "/dev/null", scratch_path("in/b")), 3, &input, 1, &error));
    assert_is_alone_in_its_folder(input);
}

static AudioWriter *start_recording(const char *path)
{
    return audio_writer_open(path, (AudioFileFormat){48000, 2, SAMPLES_PCM24, .is_recording = true},
                             &error);
}

static bool is_killed_while_recording(const char *path)
{
    AudioWriter *writer = start_recording(path);
    return writer && audio_writer_write(writer, tone(), FRAMES, &error) && raise(SIGKILL);
}

static bool recording_fills_the_disk(const char *path)
{
    fill_disk();
    AudioWriter *writer = start_recording(path);
    return writer && !audio_writer_write(writer, tone(), FRAMES, &error);
}

static void assert_plays(const char *path, size_t least_frames)
{
    AudioFile file;
    if (!audio_file_read(path, &file, &error)) {
        fail_msg("%s", error.message);
    }
    assert_in_range(file.channels[1].length, least_frames, FRAMES);
    assert_near(file.channels[1].samples[least_frames - 1], tone()[1][least_frames - 1], 1e-6);
    audio_file_free(&file);
}

TEST(an_interrupted_recording_is_playable)
{
    const char *wav = scratch_path("take.wav");
    assert_int_equal(in_child(is_killed_while_recording, wav), SIGKILL);
    assert_plays(wav, FRAMES);
    /* libsndfile forgives a stale header, but other readers go by it. */
    g_autofree char *bytes = read_whole_file(wav, NULL);
    const char *data = memmem(bytes, 200, "data", 4);
    assert_memory_equal(bytes, "RIFF", 4);
    assert_memory_equal(data + 4, &(uint32_t){FRAMES * 6}, 4);

    assert_int_equal(in_child(recording_fills_the_disk, wav), 0);
    assert_plays(wav, ROOM_BYTES / 6 - 50);
    assert_int_equal(in_child(is_killed_while_recording, scratch_path("take.flac")), SIGKILL);
    assert_plays(scratch_path("take.flac"), FRAMES - 4096);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_full_disk_leaves_the_old_file),
        cmocka_unit_test(a_kill_leaves_the_old_file),
        cmocka_unit_test(a_read_only_folder_or_file_is_left_alone),
        cmocka_unit_test(links_and_permissions_survive_a_save),
        cmocka_unit_test(a_pipe_is_written_into_rather_than_replaced),
        cmocka_unit_test(outputs_are_checked_before_the_work),
        cmocka_unit_test(an_interrupted_recording_is_playable),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

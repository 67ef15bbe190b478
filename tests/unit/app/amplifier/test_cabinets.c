/* A user's own cabinet: from the file to the sound, the window and the preset.
 */
#include <sndfile.h>

#include "app/formats/audio/audio_file.h"
#include "app/formats/presets/preset_file.h"
#include "app/formats/sources/cabinet_file.h"
#include "engine/fitting/signals/onset.h"
#include "engine/prepare/own_cabinet.h"
#include "tests/support/measure.h"
#include "tests/support/program.h"
#include "tests/support/scratch.h"
#include "tests/unit/app/window/user.h"

#define RING_HZ 1500.0

/* In stereo with opposite polarities: 10 ms of silence, and then one resonance. */
static const char *write_response(const char *name, int rate_hz, double length_s, double gain,
                                  double decay_per_s)
{
    const char *path = scratch_write(name, "");
    SF_INFO info = {
        .samplerate = rate_hz, .channels = 2, .format = SF_FORMAT_WAV | SF_FORMAT_PCM_24};
    SNDFILE *file = sf_open(path, SFM_WRITE, &info);
    assert_non_null(file);
    for (int frame = 0; frame < length_s * rate_hz; frame++) {
        const double time_s = fmax((double)frame / rate_hz - 0.01, 0);
        const double sample = gain * exp(-decay_per_s * time_s) * sin(TWO_PI * RING_HZ * time_s);
        sf_writef_double(file, (double[]){sample, -sample}, 1);
    }
    sf_close(file);
    return path;
}

TEST(a_response_keeps_its_shape_at_any_rate_and_loses_its_lead_in_and_level)
{
    static const int FILE_RATES_HZ[] = {44100, 96000};
    double first_db = NAN;
    for (size_t i = 0; i < 2 * COUNT_OF(TEST_RATES_HZ); i++) {
        Signal response;
        bool is_cut = true;
        Error error;
        const char *path =
            write_response("ring.wav", FILE_RATES_HZ[i % 2], 1, i % 2 ? 0.01 : 0.9, 900);
        assert_true(cabinet_file_read(path, &response, &is_cut, &error));
        assert_false(is_cut);
        Signal played = own_cabinet_at(&response, TEST_RATES_HZ[i / 2]);
        assert_below((double)peak_index(&played) / played.rate_hz, 0.25 / RING_HZ + 1.5e-4);
        const double low_db = measure_band_db(&played, 290, 310);
        first_db = i == 0 ? low_db : first_db;
        assert_near(low_db, first_db, 0.2);
        const double complex pole = -900 + TWO_PI * RING_HZ * I;
        const double complex low = TWO_PI * 300 * I;
        const double complex high = TWO_PI * 3000 * I;
        assert_near(measure_band_db(&played, 2990, 3010) - low_db,
                    gain_to_db(cabs((low - pole) * (low - conj(pole)) /
                                    ((high - pole) * (high - conj(pole))))),
                    0.3);
        signal_free(&played);
        signal_free(&response);
    }
}

static const char SONG[] = "MThd\0\0\0\6\0\0\0\1\0\x64MTrk\0\0\0\x0c"
                           "\0\x90\x39\x64\x50\x80\x39\0\0\xff\x2f\0";

#define RENDER(name, ...)                                                                          \
    run_soundhole("render", scratch_write_bytes("song.mid", SONG, sizeof SONG - 1), "-o",          \
                  scratch_path(name), __VA_ARGS__)

static Signal rendered(const Outcome *outcome, const char *name)
{
    AudioFile file;
    Error error;
    assert_status(outcome, 0);
    assert_true(audio_file_read(scratch_path(name), &file, &error));
    const Signal left = signal_copy(&file.channels[0]);
    audio_file_free(&file);
    return left;
}

static double ring_db(const Signal *sound)
{
    return measure_band_db(sound, 1400, 1600) - measure_band_db(sound, 2400, 3200);
}

TEST(a_dropped_response_is_stored_in_the_preset_and_sounds_as_the_flags_does)
{
    const char *path = write_response("my cabinet.wav", 44100, 0.2, 0.5, 300);
    user_start(patch_with("amp.drive=0.5"), VIEW_AMP);
    user_drop(ARGV(path));
    assert_contains(user_notice(), "The cabinet is now my cabinet.wav");
    assert_near(user_heard(PARAM_AMP_CABINET), CABINET_OWN, 0);
    Patch *patch = editor_copy(user.ui->editor, SIDE_A);
    Error error;
    assert_true(preset_write(patch, scratch_path("own.json"), &error));
    patch_destroy(patch);
    user_key(SDLK_z, KMOD_CTRL);
    assert_int_equal(editor_patch(user.ui->editor)->cabinet.length, 0);

    Signal built_in =
        rendered(RENDER("a.wav", "--preset", "init", "--set", "amp.drive=0.5"), "a.wav");
    Signal flagged = rendered(
        RENDER("b.wav", "--preset", "init", "--set", "amp.drive=0.5", "--cabinet", path), "b.wav");
    assert_int_equal(remove(path), 0);
    Signal stored = rendered(RENDER("c.wav", "--preset", scratch_path("own.json")), "c.wav");
    assert_above(ring_db(&flagged), ring_db(&built_in) + 15);
    assert_below(measure_error_db(&stored, &flagged), -200);
    signal_free(&built_in);
    signal_free(&flagged);
    signal_free(&stored);
}

TEST(new_tables_leave_a_ringing_own_cabinet_as_it_is)
{
    Rig rigs[2];
    for (int i = 0; i < 2; i++) {
        Patch *patch = patch_with("amp.drive=0.5");
        patch_set_cabinet(patch, &(Signal){(double[600]){1, [599] = 0.5}, 600, 48000});
        rigs[i] = rig_create(patch, 48000);
        rig_wait_for_tables(&rigs[i]);
        rig_note(&rigs[i], 0, 57, 96, 0);
    }
    for (int step = 1; step <= 4; step++) {
        rig_param(&rigs[0], 0.1 * step, PARAM_PLUCK_TONE, 200 * step);
    }
    assert_below(measure_error_db(rig_play(&rigs[0], 0.6), rig_play(&rigs[1], 0.6)), -200);
    rig_destroy(&rigs[0]);
    rig_destroy(&rigs[1]);
}

TEST(a_file_that_is_no_response_is_refused_and_a_loss_is_told)
{
    const struct {
        const char *path;
        int status;
        const char *message;
    } cases[] = {
        {write_response("silent.wav", 48000, 0.1, 0, 0), 1, "silent.wav: it is silent"},
        {write_response("tone.wav", 48000, 2, 0.5, 0), 1, "tone.wav: it is no cabinet's"},
        {write_response("long.wav", 8000, 31, 0.5, 900), 1, "long.wav: it lasts 31 s"},
        {scratch_write("text.wav", "no sound"), 1, "text.wav"},
        {scratch_path("missing.wav"), 1, "missing.wav"},
        {write_response("hall.wav", 48000, 1, 0.5, 5), 0, "hall.wav: only its first 0.5 s"},
        {write_response("good.wav", 48000, 0.1, 0.5, 900), 0, "not heard while amp.drive is 0"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const Outcome *outcome = RENDER("d.wav", "--preset", "init", "--cabinet", cases[i].path);
        assert_status(outcome, cases[i].status);
        assert_contains(outcome->err, cases[i].message);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_response_keeps_its_shape_at_any_rate_and_loses_its_lead_in_and_level),
        cmocka_unit_test_teardown(
            a_dropped_response_is_stored_in_the_preset_and_sounds_as_the_flags_does, user_stop),
        cmocka_unit_test(new_tables_leave_a_ringing_own_cabinet_as_it_is),
        cmocka_unit_test(a_file_that_is_no_response_is_refused_and_a_loss_is_told),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

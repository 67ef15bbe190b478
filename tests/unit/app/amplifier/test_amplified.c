/* Whole instruments through the pickups and the amplifier, and back through the air. */
#include <ebur128.h>
#include <glib.h>

#include "app/formats/presets/preset_file.h"
#include "app/formats/tables/curve_file.h"
#include "engine/base/random.h"
#include "engine/dsp/amplifier/cabinet_filter.h"
#include "engine/dsp/effects/guard.h"
#include "engine/numeric/fft.h"
#include "engine/patch/param_text.h"
#include "tests/support/playing.h"

#define RATE_HZ 48000.0
#define FEEDING_BACK "amp.drive=0.7 amp.feedback=1"
#define A3_HZ 220.0

static Patch *preset_with(const char *name, const char *settings)
{
    g_autofree char *path = g_strdup_printf(SOUNDHOLE_SOURCE "/assets/presets/%s.json", name);
    g_auto(GStrv) words = g_strsplit(settings, " ", -1);
    Error error;
    Patch *patch = preset_read(path, &error);
    if (!patch ||
        !params_assign(&patch->values, (const char *const *)words, g_strv_length(words), &error)) {
        fail_msg("%s", error.message);
    }
    return patch;
}

/* All power under 16 kHz that is not at a harmonic, against the harmonics'. */
static double inharmonic_db(const Signal *sound, double fundamental_hz)
{
    Fft fft = fft_create(16384);
    const double bin_hz = sound->rate_hz / (double)fft.size;
    for (size_t n = 0; n < fft.size; n++) {
        fft.samples[n] = sound->samples[(size_t)(0.1 * sound->rate_hz) + n] *
                         pow(sin(M_PI * (double)n / (double)fft.size), 6);
    }
    fft_forward(&fft, fft.samples, fft.size);
    double harmonics = 0;
    double rest = 0;
    for (size_t bin = 0; (double)bin * bin_hz < 16000; bin++) {
        const double hz = (double)bin * bin_hz;
        const bool is_harmonic =
            hz > fundamental_hz / 2 && fabs(remainder(hz, fundamental_hz)) < 10 * bin_hz;
        *(is_harmonic ? &harmonics : &rest) += pow(cabs(fft.spectrum[bin]), 2);
    }
    fft_destroy(&fft);
    return power_to_db(rest / harmonics);
}

TEST(full_drive_on_the_highest_key_does_not_alias)
{
    static const char *const CABINETS[] = {"closed", "none"};
    for (size_t rate = 0; rate < COUNT_OF(TEST_RATES_HZ); rate++) {
        for (size_t i = 0; i < COUNT_OF(CABINETS); i++) {
            Rig rig = rig_create(patch_with("amp.drive=1 amp.cabinet=%s", CABINETS[i]),
                                 TEST_RATES_HZ[rate]);
            rig_note(&rig, 0, 88, 127, 0);
            assert_below(inharmonic_db(rig_play(&rig, 0.5), pitch_to_hz(88)), -70);
            rig_destroy(&rig);
        }
    }
}

static void check_figures(CabinetChoice choice, const char *path)
{
    Curve curve;
    Error error;
    assert_true(curve_file_read(path, SCALE_DB, &(TableReading){0}, &curve, &error));
    for (size_t rate = 0; rate < COUNT_OF(TEST_RATES_HZ); rate++) {
        const ToneTuning tuning = cabinet_filter(choice, TEST_RATES_HZ[rate]);
        double least_db = HUGE_VAL;
        double most_db = -HUGE_VAL;
        for (size_t i = 0; i < curve.count && curve.frequency_hz[i] <= 10000; i++) {
            const double hz = curve.frequency_hz[i];
            const double miss_db =
                gain_to_db(cabs(tone_response(&tuning, hz, TEST_RATES_HZ[rate]))) -
                curve.level_db[i];
            least_db = fmin(least_db, miss_db);
            most_db = fmax(most_db, miss_db);
        }
        assert_near((most_db - least_db) / 2, 0, 1);
    }
    curve_free(&curve);
}

TEST(built_in_cabinets_are_within_a_decibel_of_their_figures)
{
    check_figures(CABINET_OPEN, SOUNDHOLE_SOURCE "/assets/examples/cabinet-open.csv");
    check_figures(CABINET_CLOSED, SOUNDHOLE_SOURCE "/assets/examples/cabinet.csv");
    check_figures(CABINET_BASS, SOUNDHOLE_SOURCE "/assets/examples/cabinet-bass.csv");
}

typedef struct {
    int keys[6];
    size_t count;
    int velocity;
    double gap_s, length_s;
} Phrase;

static double phrase_lufs(const char *name, const Phrase *phrase, double drive)
{
    Patch *patch = preset_with(name, "");
    patch->values.at[PARAM_AMP_DRIVE] = drive;
    Rig rig = rig_create(patch, RATE_HZ);
    for (size_t i = 0; i < phrase->count; i++) {
        rig_note(&rig, phrase->gap_s * (double)i, phrase->keys[i], phrase->velocity,
                 phrase->length_s);
    }
    rig_play(&rig, 2.2);
    ebur128_state *meter = ebur128_init(2, (unsigned long)RATE_HZ, EBUR128_MODE_I);
    for (size_t n = 0; n < rig.left.length; n++) {
        ebur128_add_frames_double(meter, (double[]){rig.left.samples[n], rig.right.samples[n]}, 1);
    }
    double lufs = 0;
    ebur128_loudness_global(meter, &lufs);
    ebur128_destroy(&meter);
    rig_destroy(&rig);
    return lufs;
}

TEST(loudness_stays_within_3_lu_across_the_drive)
{
    static const char *const NAMES[] = {"electric", "bass", "init"};
    static const Phrase PHRASES[] = {{{45, 52, 57, 62, 69, 76}, 6, 96, 0.33, 0.4},
                                     {{40, 47, 52, 56, 59, 64}, 6, 110, 0.01, 2},
                                     {{57}, 1, 50, 0, 2}};
    static const double DRIVES[] = {0, 0.02, 0.3, 0.6, 1};
    for (size_t i = 0; i < COUNT_OF(NAMES) * COUNT_OF(PHRASES); i += (size_t)test_stride()) {
        double least = HUGE_VAL;
        double most = -HUGE_VAL;
        for (size_t drive = 0; drive < COUNT_OF(DRIVES); drive++) {
            const double lufs = phrase_lufs(NAMES[i / COUNT_OF(PHRASES)],
                                            &PHRASES[i % COUNT_OF(PHRASES)], DRIVES[drive]);
            least = fmin(least, lufs);
            most = fmax(most, lufs);
        }
        check_between(most - least, 0, 3, NAMES[i / COUNT_OF(PHRASES)], __FILE__, __LINE__);
    }
}

TEST(a_hard_note_after_a_soft_one_keeps_its_attack)
{
    Rig rig = rig_create(preset_with("electric", "amp.drive=1"), RATE_HZ);
    rig_note(&rig, 0, 57, 20, 1.95);
    rig_note(&rig, 2, 60, 110, 0);
    const Signal *heard = rig_play(&rig, 2.3);
    assert_near(measure_rms_db(heard, 2.007, 0.015), measure_rms_db(heard, 2.1, 0.1), 5);
    rig_destroy(&rig);
}

TEST(the_level_knob_is_after_the_amplifier)
{
    Rig loud = rig_create(preset_with("crunch", "output.gain=0"), RATE_HZ);
    Rig soft = rig_create(preset_with("crunch", "output.gain=-20"), RATE_HZ);
    rig_note(&loud, 0, 50, 110, 0);
    rig_note(&soft, 0, 50, 110, 0);
    const Signal *heard = rig_play(&soft, 0.3);
    for (size_t n = 0; n < heard->length; n++) {
        heard->samples[n] *= 10;
    }
    assert_below(measure_error_db(heard, rig_play(&loud, 0.3)), -100);
    rig_destroy(&loud);
    rig_destroy(&soft);
}

/* The number of the strongest of the first few. */
static int strongest_harmonic(const Signal *sound, double fundamental_hz, double at_s,
                              Partial *strongest)
{
    int number = 0;
    *strongest = (Partial){0};
    for (int n = 1; n <= 6; n++) {
        const Partial partial = measure_strongest(sound, n * fundamental_hz, 0.4, at_s, 0.4);
        if (partial.amplitude > strongest->amplitude) {
            *strongest = partial;
            number = n;
        }
    }
    return number;
}

TEST(a_held_note_feeds_back_follows_a_bend_and_ends_with_its_release)
{
    for (int semitones = -2; semitones <= 2; semitones += 2) {
        Rig rig = rig_create(preset_with("electric", FEEDING_BACK), semitones ? RATE_HZ : 44100);
        rig_note(&rig, 0, 57, 100, 9.5);
        for (int step = 1; step <= 10; step++) {
            rig_bend(&rig, 4 + 0.03 * step, 0, semitones * step / 20.0);
        }
        const Signal *heard = rig_play(&rig, 12.7);
        const double early_db = measure_rms_db(heard, 0.1, 0.5);
        assert_near(measure_rms_db(heard, 9, 0.5), early_db, 6);
        const double bent_hz = pitch_to_hz(57 + semitones);
        Partial partial;
        const int number = strongest_harmonic(heard, bent_hz, 9, &partial);
        assert_near(cents_between(partial.frequency_hz, number * bent_hz), 0, 10);
        assert_above(gain_to_db(partial.amplitude), early_db - 10);
        assert_below(measure_rms_db(heard, 12.5, 0.1), early_db - 60);
        rig_destroy(&rig);
    }
}

TEST(the_distance_chooses_the_harmonic)
{
    /* Half a wavelength further, the fundamental arrives inverted and the octave as it did. */
    static const double DISTANCES_M[] = {1.45, 1.45 + SOUND_M_PER_S / A3_HZ / 2};
    for (int i = 0; i < 2; i++) {
        Rig rig = rig_create(preset_with("electric", FEEDING_BACK), RATE_HZ);
        rig_param(&rig, 0, PARAM_AMP_DISTANCE, DISTANCES_M[i]);
        rig_note(&rig, 0, 57, 100, 0);
        Partial partial;
        assert_int_equal(strongest_harmonic(rig_play(&rig, 4.5), A3_HZ, 4, &partial), i + 1);
        rig_destroy(&rig);
    }
}

TEST(feedback_never_starts_from_silence_and_a_palm_stops_it)
{
    Rig rig = rig_create(preset_with("electric", "amp.drive=1 amp.feedback=1"), RATE_HZ);
    assert_near(measure_peak(rig_play(&rig, 1), 0, 1), 0, 0);
    rig_note(&rig, 1, 57, 127, 0);
    rig_param(&rig, 2, PARAM_PLAY_PALM_MUTE, 1);
    const Signal *heard = rig_play(&rig, 5);
    assert_below(measure_rms_db(heard, 4.5, 0.4), measure_rms_db(heard, 1.5, 0.4) - 60);
    rig_destroy(&rig);
}

static const ParamId CONTROLS[] = {PARAM_AMP_DRIVE,     PARAM_AMP_BASS,    PARAM_AMP_MIDDLE,
                                   PARAM_AMP_TREBLE,    PARAM_AMP_CABINET, PARAM_AMP_FEEDBACK,
                                   PARAM_AMP_DISTANCE,  PARAM_PICKUP_ON,   PARAM_PICKUP_BLEND,
                                   PARAM_PICKUP_BRIDGE, PARAM_PICKUP_NECK, PARAM_STRING_DECAY};

/* Six notes for 2 s, while the controls jump, often to their ends. */
static Rig random_rig(uint64_t seed, double rate_hz)
{
    Random random = {seed};
    Patch *patch =
        preset_with(seed % 2 ? "electric" : "steel-string", "amp.drive=1 amp.feedback=1");
    Signal response = signal_silent(3000, 44100);
    for (size_t tap = 0; tap < response.length; tap++) {
        response.samples[tap] = random_signed(&random) * exp(-0.002 * (double)tap);
    }
    patch_set_cabinet(patch, &response);
    signal_free(&response);
    Rig rig = rig_create(patch, rate_hz);
    for (int note = 0; note < 6; note++) {
        rig_note(&rig, 0.01 * note, 21 + (int)(random_next(&random) % 88), 100, 2);
    }
    for (int change = 0; change < 40; change++) {
        const ParamId id = CONTROLS[random_next(&random) % COUNT_OF(CONTROLS)];
        const double position = clamp(0.5 + random_signed(&random), 0, 1);
        rig_param(&rig, 2 * random_unit(&random), id, param_from_position(id, position));
    }
    return rig;
}

TEST(random_settings_stay_bounded_and_end_in_silence)
{
    static const double RATES_HZ[] = {8000, 44100, 48000, 22050, 96000};
    for (uint64_t seed = 0; seed < 20; seed += (uint64_t)test_stride()) {
        Rig rig = random_rig(seed, RATES_HZ[seed % COUNT_OF(RATES_HZ)]);
        const Signal *heard = rig_play(&rig, 5);
        check_between(measure_peak(heard, 0, 5), 1e-3, GUARD_CEILING, "peak", __FILE__, __LINE__);
        assert_below(measure_rms_db(heard, 0.5, 1.5), measure_rms_db(heard, 0.05, 0.2) + 6);
        assert_below(measure_rms_db(heard, 4.8, 0.2), -90);
        rig_destroy(&rig);
    }
}

TEST(the_block_size_changes_no_sample)
{
    Rig small = random_rig(3, RATE_HZ);
    Rig large = random_rig(3, RATE_HZ);
    small.block_frames = 7;
    large.block_frames = 1000;
    const Signal *heard = rig_play(&small, 2);
    assert_memory_equal(heard->samples, rig_play(&large, 2)->samples,
                        heard->length * sizeof(double));
    rig_destroy(&small);
    rig_destroy(&large);
}

TEST(a_driven_note_rings_out_unchanged_after_a_preset_change)
{
    const Preset *next = preset_create(preset_with("clean", "noise.release=0"));
    Rig changed = rig_create(preset_with("lead", "noise.release=0"), RATE_HZ);
    Rig unchanged = rig_create(preset_with("lead", "noise.release=0"), RATE_HZ);
    rig_note(&changed, 0, 57, 96, 1);
    rig_note(&unchanged, 0, 57, 96, 1);
    rig_wait_for_tables(&changed);
    rig_event(&changed, 0.4, (Event){.type = EVENT_PRESET, .preset = next});
    assert_below(measure_error_db(rig_play(&changed, 1.5), rig_play(&unchanged, 1.5)), -200);
    rig_play(&changed, 6);
    assert_false(engine_uses(changed.engine, changed.instrument));
    rig_destroy(&changed);
    rig_destroy(&unchanged);
    preset_release(next);
}

/* Against the same note without them, each partial has the shape of its mode where they lie. */
static void check_pickups(int key, double blend)
{
    Rig plain = rig_create(patch_with("string.life=0"), RATE_HZ);
    Rig picked = rig_create(patch_with("pickup.on=on pickup.blend=%g pickup.bridge_position=0.07 "
                                       "pickup.neck_position=0.25",
                                       blend),
                            RATE_HZ);
    rig_note(&plain, 0, key, 96, 0);
    rig_note(&picked, 0, key, 96, 0);
    rig_play(&plain, 0.5);
    rig_play(&picked, 0.5);
    const double shortening = exp2((key - 40) / 12.0);
    double scale = 0;
    for (int n = 1; n <= 12; n++) {
        const double angle = n * M_PI * shortening;
        const double shape = fabs(lerp(sin(0.07 * angle), sin(0.25 * angle), blend));
        const double gain =
            measure_partial(&picked.mono, n * pitch_to_hz(key), 0.1, 0.3).amplitude /
            measure_partial(&plain.mono, n * pitch_to_hz(key), 0.1, 0.3).amplitude;
        scale = n == 1 ? gain / shape : scale;
        assert_near(gain / scale, shape, 0.03);
    }
    assert_near(measure_rms_db(&picked.mono, 0.1, 0.3), measure_rms_db(&plain.mono, 0.1, 0.3), 8);
    rig_destroy(&plain);
    rig_destroy(&picked);
}

TEST(pickups_hear_each_mode_where_they_lie_at_any_fret)
{
    for (int position = 0; position <= 2; position++) {
        check_pickups(40, position / 2.0);
        check_pickups(44, position / 2.0);
    }
}

TEST(the_pickup_switch_does_not_click)
{
    Rig rig =
        rig_create(patch_with("pluck.tone=60 pluck.edge=200 string.treble_decay=0.02"), RATE_HZ);
    rig_note(&rig, 0, 45, 96, 0);
    rig_param(&rig, 0.5, PARAM_PICKUP_ON, 1);
    rig_param(&rig, 0.6, PARAM_PICKUP_BLEND, 0);
    rig_param(&rig, 0.605, PARAM_PICKUP_BLEND, 1);
    rig_param(&rig, 0.7, PARAM_PICKUP_NECK, 0.1);
    rig_param(&rig, 0.8, PARAM_PICKUP_ON, 0);
    const Signal *heard = rig_play(&rig, 1);
    assert_below(measure_click_db(heard, 4000, 0.45, 0.5), measure_rms_db(heard, 0.4, 0.1) - 60);
    rig_destroy(&rig);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(full_drive_on_the_highest_key_does_not_alias),
        cmocka_unit_test(built_in_cabinets_are_within_a_decibel_of_their_figures),
        cmocka_unit_test(loudness_stays_within_3_lu_across_the_drive),
        cmocka_unit_test(a_hard_note_after_a_soft_one_keeps_its_attack),
        cmocka_unit_test(the_level_knob_is_after_the_amplifier),
        cmocka_unit_test(a_held_note_feeds_back_follows_a_bend_and_ends_with_its_release),
        cmocka_unit_test(the_distance_chooses_the_harmonic),
        cmocka_unit_test(feedback_never_starts_from_silence_and_a_palm_stops_it),
        cmocka_unit_test(random_settings_stay_bounded_and_end_in_silence),
        cmocka_unit_test(the_block_size_changes_no_sample),
        cmocka_unit_test(a_driven_note_rings_out_unchanged_after_a_preset_change),
        cmocka_unit_test(pickups_hear_each_mode_where_they_lie_at_any_fret),
        cmocka_unit_test(the_pickup_switch_does_not_click),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

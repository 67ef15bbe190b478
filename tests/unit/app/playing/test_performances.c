/* Real guitar playing, string by string, and real scores. */
#include <glib.h>

#include "app/formats/midi/demo_piece.h"
#include "app/formats/presets/preset_library.h"
#include "engine/base/order.h"
#include "tests/support/scratch.h"
#include "tests/unit/app/playing/songs.h"

static const double WINDOW_S = 0.1;
static const double SETTLE_S = 0.05;

/* The test's own reading of a performance: its pitch wherever exactly one note is down, as a sine.
 */
typedef struct {
    Signal sine;
    Signal pitches;
    Signal ages_s; /* Of that one note's time alone, and 0 elsewhere. */
} Solo;

/* They are one track of 2000 ticks a second, with no meta event but the last. */
static GArray *events_as_written(const char *path)
{
    g_autofree uint8_t *bytes = (uint8_t *)read_whole_file(path, NULL);
    GArray *events = g_array_new(false, false, sizeof(SongEvent));
    SongEvent event = {0};
    for (const uint8_t *at = bytes + 22; event.midi[0] != 0xff; at += 2) {
        int ticks = 0;
        do {
            ticks = ticks * 128 + (*at & 127);
        } while (*at++ & 128);
        event =
            (SongEvent){event.time_s + ticks / 2000.0, .midi = {*at & 128 ? *at++ : event.midi[0]}};
        memcpy(&event.midi[1], at, 2);
        g_array_append_vals(events, &event, 1);
    }
    return events;
}

static Solo solo_of(const char *path, double bend_range)
{
    g_autoptr(GArray) events = events_as_written(path);
    const size_t length =
        (size_t)(g_array_index(events, SongEvent, events->len - 1).time_s * 48000);
    Solo solo = {signal_silent(length, 48000), signal_silent(length, 48000),
                 signal_silent(length, 48000)};
    int keys[MIDI_CHANNELS] = {0};
    double bends[MIDI_CHANNELS] = {0};
    double phase = 0;
    double since_s = 0;
    double pitch = 0;
    double hz = 0;
    const SongEvent *event = &g_array_index(events, SongEvent, 0);
    for (size_t n = 0; n < length; n++) {
        for (; event->time_s * 48000 <= (double)n; event++) {
            const int channel = event->midi[0] & 15;
            if (event->midi[0] >> 4 == 9) {
                keys[channel] = event->midi[2] > 0 ? event->midi[1] : 0;
                since_s = event->time_s;
            } else if (event->midi[0] >> 4 == 14) {
                bends[channel] = bend_range * (event->midi[2] * 128 + event->midi[1] - 8192) / 8192;
            }
            int count = 0;
            for (int other = 0; other < MIDI_CHANNELS; other++) {
                count += keys[other] > 0;
                pitch = keys[other] > 0 ? keys[other] + bends[other] : pitch;
            }
            hz = count == 1 ? pitch_to_hz(pitch) : 0;
        }
        if (hz > 0) {
            phase += TWO_PI * hz / 48000;
            solo.sine.samples[n] = sin(phase);
            solo.pitches.samples[n] = pitch;
            solo.ages_s.samples[n] = (double)n / 48000 - since_s;
        }
    }
    return solo;
}

/* Adds the error in cents of every window in which a note sounds alone. */
static void compare_pitch(const Signal *sound, const Solo *solo, GArray *errors)
{
    const size_t window = (size_t)(WINDOW_S * 48000);
    for (size_t start = 0; start + window < solo->sine.length; start += window / 2) {
        if (solo->ages_s.samples[start + window] < SETTLE_S + WINDOW_S) {
            continue;
        }
        const double at_s = (double)start / 48000;
        const double near_hz = pitch_to_hz(solo->pitches.samples[start + window / 2]);
        const double asked_hz = measure_partial(&solo->sine, near_hz, at_s, WINDOW_S).frequency_hz;
        const Partial heard = measure_partial(sound, near_hz, at_s, WINDOW_S);
        assert_above(gain_to_db(heard.amplitude), -70);
        const double cents = fabs(cents_between(heard.frequency_hz, asked_hz));
        g_array_append_vals(errors, &cents, 1);
    }
}

TEST(the_pitch_follows_a_guitarist_and_nothing_is_left_sounding)
{
    const struct {
        const char *name, *profile;
        double bend_range;
    } performances[] = {
        {"00_BN1-129-Eb_solo.guitar12", "guitar", 12},
        {"00_Funk2-108-Eb_comp.guitar24", "roland-gk", 24},
        {"00_Jazz3-137-Eb_solo.mpe", "mpe", 48},
        {"00_Rock1-130-A_comp.guitar12", "tripleplay", 12},
        {"00_SS2-107-Ab_solo.guitar24", "guitar", 24},
        {"01_BN2-166-Ab_comp.mpe", "jamstik", 48},
        {"01_Funk3-98-A_solo.guitar12", "roland-gk", 12},
        {"01_Jazz1-200-B_comp.guitar24", "guitar", 24},
        {"01_Rock2-85-F_solo.mpe", "jamstik-mpe", 48},
    };
    test_data("");
    g_autoptr(GArray) errors = g_array_new(false, false, sizeof(double));
    for (size_t i = 0; i < COUNT_OF(performances); i += (size_t)test_stride()) {
        g_autofree char *file =
            g_strdup_printf("performances/guitarset/%s.mid", performances[i].name);
        Song song = song_of_file(test_data(file));
        /* Without the song's last event, which would release whatever was left. */
        song.count--;
        Signal sound = song_rendered(&song, patch_with("string.decay=60 string.release=0.05"),
                                     performances[i].profile);
        song.count++;
        assert_below((double)sound.length / 48000, song.length_s + 0.4);
        Solo solo = solo_of(test_data(file), performances[i].bend_range);
        compare_pitch(&sound, &solo, errors);
        signal_free(&solo.sine);
        signal_free(&solo.pitches);
        signal_free(&solo.ages_s);
        signal_free(&sound);
        song_free(&song);
    }
    g_array_sort(errors, compare_doubles);
    const double *cents = (const double *)errors->data;
    print_message("%u windows: median %.2f, 99th percentile %.2f, worst %.2f cents\n", errors->len,
                  cents[errors->len / 2], cents[errors->len * 99 / 100], cents[errors->len - 1]);
    assert_above(errors->len, 100);
    assert_below(cents[errors->len - 1], 3);
}

static void check_plays(Song song)
{
    Error error;
    Signal sound = song_rendered(&song, preset_load(NULL, &error), "keyboard");
    const double length_s = (double)sound.length / 48000;
    assert_near(length_s, song.length_s + 4, 4);
    assert_below(measure_peak(&sound, 0, length_s), 1);
    for (int part = 0; part < 8; part++) {
        assert_near(measure_rms_db(&sound, part * song.length_s / 8, song.length_s / 8), -32, 20);
    }
    assert_below(measure_peak(&sound, length_s - 0.1, 0.1), 1e-5);
    signal_free(&sound);
    song_free(&song);
}

TEST(the_demo_piece_plays_to_its_end)
{
    check_plays(demo_piece());
}

TEST(every_score_plays_to_its_end)
{
    const char *scores[] = {"sanz-1",           "Bach_Preludio_BWV997", "carcassi-op60-01",
                            "carcassi-op60-03", "carcassi-op60-07",     "carcassi-op60-15"};
    for (size_t i = 0; i < COUNT_OF(scores); i += (size_t)test_stride()) {
        char file[128];
        g_snprintf(file, sizeof file, "performances/scores/%s.mid", scores[i]);
        check_plays(song_of_file(test_data(file)));
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_pitch_follows_a_guitarist_and_nothing_is_left_sounding),
        cmocka_unit_test(the_demo_piece_plays_to_its_end),
        cmocka_unit_test(every_score_plays_to_its_end),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

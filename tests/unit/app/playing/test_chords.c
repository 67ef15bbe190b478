/* Chords: their names, their grips, their bars, and what the commands make of them. */
#include <signal.h>

#include "app/formats/audio/audio_file.h"
#include "app/formats/midi/chord_song.h"
#include "engine/midi/messages.h"
#include "tests/support/playing.h"
#include "tests/support/program.h"
#include "tests/support/scratch.h"

static const Neck GUITAR = {6, {64, 59, 55, 50, 45, 40}, 0};
static const Neck UKULELE = {4, {69, 64, 60, 67}, 0};
static const char *const NOTES[] = {"C",  "Db", "D",  "Eb", "E",  "F",
                                    "Gb", "G",  "Ab", "A",  "Bb", "B"};

static Error error;

static Chord chord_of(const char *name)
{
    Chord chord;
    if (!chord_parse(name, &chord)) {
        fail_msg("%s is not read", name);
    }
    return chord;
}

TEST(names_are_read_as_song_sheets_spell_them)
{
    static const char *const CASES[][2] = {
        {"C CM Cmaj c B#", "C E G"},
        {"Cm C- Cmin Cmi cm C−", "C Eb G"},
        {"Cmaj7 CM7 CΔ7 CΔ C∆7 C△7 Cma7 CMaj7 C7M CMAJ7 Cj7 C^7 C(maj7)", "C E G B"},
        {"Cm7 C-7 Cmin7 Cmi7 Cm⁷", "C Eb G Bb"},
        {"C7 Cdom7 C⁷ C(7)", "C E G Bb"},
        {"Cadd9 Cadd2 C2 C(9) C(add9)", "C D E G"},
        {"Cmadd9 Cm(add9) Cm(9)", "C D Eb G"},
        {"B♭ Bb A# A♯ bb Cbb", "Bb D F"},
        {"Bm7b5 Bm7♭5 Bø Bø7 Bm7(b5) Bm7-5 B-7b5", "B D F A"},
        {"Cdim C° Co Cº Cmb5", "C Eb Gb"},
        {"Cdim7 C°7 Co7", "C Eb Gb A"},
        {"Caug C+ C(#5)", "C E Ab"},
        {"C7#5 C+7 Caug7 C7+ C7+5 C7aug", "C E Ab Bb"},
        {"Dsus4 Dsus D4", "D G A"},
        {"Dsus2", "D E A"},
        {"A7sus4 A7sus Asus7", "A D E G"},
        {"E5 E(no3) Eomit3", "E B"},
        {"C6", "C E G A"},
        {"C6/9 C69 C6add9 C6(9)", "C D E G A"},
        {"CmM7 Cm(maj7) Cmmaj7 Cm/maj7 C-Δ7 CminMaj7", "C Eb G B"},
        {"C9 C7(9) C7/9 C7add9", "C D E G Bb"},
        {"Cmaj9 CM9 CΔ9", "C D E G B"},
        {"Cm11", "C D Eb F G Bb"},
        {"C13", "C D E G A Bb"},
        {"C13b9 C7(b9,13)", "C Db E G A Bb"},
        {"E7#9 E7(#9) E7+9", "E G Ab B D"},
        {"Fmaj7#11", "F A B C E"},
        {"G/B G/b", "G B D /B"},
        {"Am7/G♭ Am7/F#", "A C E G /Gb"},
        {"N.C. NC n.c. N/C", ""},
    };
    for (size_t i = 0; i < COUNT_OF(CASES); i++) {
        g_auto(GStrv) names = g_strsplit(CASES[i][0], " ", -1);
        for (char **name = names; *name; name++) {
            const Chord chord = chord_of(*name);
            g_autoptr(GString) notes = g_string_new(*name);
            for (int step = 0; step < OCTAVE_SEMITONES; step++) {
                if (chord.tones[step] != TONE_ABSENT) {
                    g_string_append_printf(notes, " %s",
                                           NOTES[(chord.root + step) % OCTAVE_SEMITONES]);
                }
            }
            if (chord.has_own_bass) {
                g_string_append_printf(notes, " /%s", NOTES[chord.bass]);
            }
            g_autofree char *expected = g_strconcat(*name, " ", CASES[i][1], NULL);
            assert_string_equal(notes->str, g_strchomp(expected));
        }
    }
    static const char *const WRONG[] = {"",    "H7",  "Cx",  "C8",  "Cadd",  "G/",
                                        "G/H", "C7#", "Dog", "Bad", "Csus3", "7"};
    for (size_t i = 0; i < COUNT_OF(WRONG); i++) {
        if (chord_parse(WRONG[i], &(Chord){0})) {
            fail_msg("%s is read", WRONG[i]);
        }
    }
}

static void assert_grips(const Neck *neck, const char *book)
{
    g_auto(GStrv) entries = g_strsplit(book, " ", -1);
    g_autoptr(GString) found = g_string_new(NULL);
    for (char **entry = entries; *entry; entry += 2) {
        const Chord chord = chord_of(*entry);
        const Grip grip = grip_find(&chord, neck);
        g_string_append_printf(found, "%s ", *entry);
        for (int string = neck->string_count; string-- > 0;) {
            g_string_append_c(found, "x0123456789abcdef"[grip.frets[string] + 1]);
        }
        g_string_append_c(found, ' ');
    }
    assert_string_equal(g_strchomp(found->str), book);
}

TEST(common_chords_get_the_shapes_of_a_chord_book)
{
    assert_grips(&GUITAR,
                 "C x32010 D xx0232 E 022100 F 133211 G 320003 A x02220 Am x02210 Dm xx0231 "
                 "Em 022000 F#m 244222 Bm x24432 Bb x13331 Dsus4 xx0233 G/B x20003 "
                 "E7 020100 B7 x21202 G7 320001 Cmaj7 x32000 Am7 x02010 D7 xx0212 C5 x35xxx");
    assert_grips(&UKULELE, "C 0003 F 2010 G 0232 Am 2000 G7 0212 Dm 2210");
    assert_grips(&(Neck){4, {76, 69, 62, 55}, 0}, "G 0023 D 2002 C 0230");
    assert_grips(&(Neck){6, {62, 59, 55, 50, 43, 38}, 0}, "G x00000");
    assert_grips(&(Neck){6, {64, 59, 55, 50, 45, 38}, 5}, "D 000232");
}

/* A finger holds one string, or the first lies across all from some string up. */
static bool a_hand_can_hold(const Grip *grip, const Neck *neck)
{
    int lowest = 99, highest = 0;
    for (int string = 0; string < neck->string_count; string++) {
        lowest = grip->frets[string] > 0 ? MIN(lowest, grip->frets[string]) : lowest;
        highest = MAX(highest, grip->frets[string]);
    }
    bool can = false;
    for (int barred = 0;
         barred <= neck->string_count && (barred == 0 || grip->frets[barred - 1] != 0); barred++) {
        int fingers = barred > 0;
        for (int string = 0; string < neck->string_count; string++) {
            fingers += grip->frets[string] > (string < barred ? lowest : 0);
        }
        can |= fingers <= 4;
    }
    return can && highest - lowest <= 3 && highest + neck->capo <= 20;
}

TEST(every_grip_can_be_held_and_has_the_right_notes_and_bass)
{
    static const char *const KINDS[] = {"",     "m",    "7",  "maj7", "m7b5", "dim7",
                                        "sus4", "add9", "/E", "m7/G", "13"};
    const Neck necks[] = {
        GUITAR, UKULELE, {6, {62, 57, 55, 50, 45, 38}, 7}, {4, {43, 38, 33, 28}, 0}};
    for (size_t i = 0; i < COUNT_OF(necks) * COUNT_OF(KINDS) * OCTAVE_SEMITONES;
         i += (size_t)test_stride()) {
        const Neck *neck = &necks[i / OCTAVE_SEMITONES / COUNT_OF(KINDS)];
        g_autofree char *name = g_strconcat(NOTES[i % OCTAVE_SEMITONES],
                                            KINDS[i / OCTAVE_SEMITONES % COUNT_OF(KINDS)], NULL);
        const Chord chord = chord_of(name);
        const Grip grip = grip_find(&chord, neck);
        int lowest = 127;
        bool sounds[OCTAVE_SEMITONES] = {false};
        for (int string = 0; string < neck->string_count; string++) {
            const int note = neck->open_notes[string] + grip.frets[string];
            if (grip.frets[string] != UNPLAYED) {
                sounds[(note - chord.root) % OCTAVE_SEMITONES] = true;
                lowest = MIN(lowest, note);
            }
        }
        bool is_right = a_hand_can_hold(&grip, neck) && (neck != necks || !grip.is_incomplete);
        for (int step = 0; step < OCTAVE_SEMITONES; step++) {
            const bool is_bass = (chord.root + step) % OCTAVE_SEMITONES == chord.bass;
            is_right &= sounds[step] ? chord.tones[step] != TONE_ABSENT || is_bass
                                     : chord.tones[step] != TONE_NAMED || grip.is_incomplete;
        }
        if (!is_right ||
            ((chord.has_own_bass || neck == necks) && lowest % OCTAVE_SEMITONES != chord.bass)) {
            fail_msg("%s on neck %d", name, (int)(neck - necks));
        }
    }
}

TEST(bar_lines_beats_and_repeats_give_each_chord_its_eighths)
{
    static const char *const CASES[][2] = {
        {"C G", "C8 G8"},
        {"C, G - Am\n[F]\t(E7)", "C8 G8 Am8 F8 E78"},
        {"| C | G |", "C8 G8"},
        {"C|F G||Am Dm E|", "C8 F4 G4 Am4 Dm2 E2"},
        {"| C / / G | / |", "C6 G2 G8"},
        {"C / / / G / / /", "C8 G8"},
        {"| C G | % |\r\n| N.C. |", "C4 G4 C4 G4 N.C.8"},
        {"|: C G :|", "C8 G8 C8 G8"},
        {"D |: C | G :|: E :|", "D8 C8 G8 C8 G8 E8 E8"},
        {"C7(b9,13) C6/9", "C7(b9,13)8 C6/98"},
    };
    for (size_t i = 0; i < COUNT_OF(CASES); i++) {
        g_autoptr(GArray) sheet = chord_sheet_parse(CASES[i][0], &error);
        g_autoptr(GString) read = g_string_new(sheet ? "" : error.message);
        for (guint at = 0; sheet && at < sheet->len; at++) {
            const SheetChord *chord = &g_array_index(sheet, SheetChord, at);
            g_string_append_printf(read, "%s%d ", chord->name, chord->steps);
        }
        assert_string_equal(g_strchomp(read->str), CASES[i][1]);
    }
}

TEST(every_pattern_starts_on_the_bass_keeps_to_the_chord_and_loops_in_time)
{
    g_autoptr(GArray) sheet = chord_sheet_parse("G/B | N.C.", &error);
    for (Pattern pattern = 0; pattern < PATTERNS; pattern++) {
        Song song = chord_song(sheet, &(Accompanist){GUITAR, pattern, 130, 0.012}, &error);
        song.is_looped = true;
        const double lap_frames = 8 * 60 / 130.0 * 44100;
        SongCursor cursor = {.song = &song};
        int laps = 0, down[MIDI_VALUES] = {0};
        while (laps < 50) {
            Event events[4];
            const uint64_t start = cursor.frame;
            for (size_t i = 0, count = song_read(&cursor, 44100, 8, events, 4); i < count; i++) {
                const double frame = (double)(start + events[i].frame) - (laps - 1) * lap_frames;
                const int key = events[i].midi[1];
                const bool is_on = (events[i].midi[0] & MIDI_KIND_MASK) == MIDI_NOTE_ON;
                if (is_on && frame > lap_frames / 2) {
                    assert_near(frame, lap_frames, 0.5);
                    assert_int_equal(key, 47);
                    assert_memory_equal(down, (int[MIDI_VALUES]){0}, sizeof down);
                    laps++;
                }
                assert_true(!is_on || key % 12 == 7 || key % 12 == 11 || key % 12 == 2);
                down[key] = is_on;
            }
        }
        assert_false(song_has_ended(&cursor));
        assert_below(song_position_s(&cursor), 0.01);
        song_free(&song);
    }
}

static AudioFile rendered(const char *chords, const char *option)
{
    AudioFile file;
    const char *path = scratch_path("chords.wav");
    assert_status(run_soundhole("render", "--chords", chords, "--tempo=120", "--pattern=whole",
                                "--preset=init", "--set=string.release=0.02", option, "-o", path),
                  0);
    assert_true(audio_file_read(path, &file, &error));
    return file;
}

TEST(render_strums_a_bar_a_chord_in_the_tuning_and_over_the_capo)
{
    AudioFile file = rendered("C N.C. G/B", "--controller=guitar");
    const Signal *sound = &file.channels[0];
    assert_near((double)sound->length / sound->rate_hz, 6.2, 0.15);
    assert_pitch(sound, 0.2, 48);
    assert_pitch(sound, 0.2, 52);
    assert_above(measure_peak(sound, 1.9, 0.05), 1e-3);
    assert_below(measure_peak(sound, 2.2, 1.75), 1e-5);
    assert_pitch(sound, 4.2, 47);
    assert_below(level_at(sound, 4.2, 43), level_at(sound, 4.2, 47) - 40);
    audio_file_free(&file);
    file = rendered("D", "--set=tuning.strings=drop-d");
    assert_pitch(&file.channels[0], 0.2, 38);
    audio_file_free(&file);
    file = rendered("C", "--set=tuning.capo=2");
    assert_pitch(&file.channels[0], 0.2, 50);
    audio_file_free(&file);
}

TEST(play_loops_them_until_it_is_stopped)
{
    const char *path = scratch_path("loop.wav");
    const Process player = start_soundhole(
        "--no-window", "--audio=alsa", "--device=null", "--preset=init", "--chords=A N.C.",
        "--tempo=400", "--pattern=whole", "--set=string.release=0.02", "--record", path);
    AudioFile file = {0};
    for (int tries = 0;
         !file.channels || (double)file.channels[0].length < 3 * file.channels[0].rate_hz;
         tries++) {
        assert_in_range(tries, 0, 600);
        audio_file_free(&file);
        g_usleep(100000);
        audio_file_read(path, &file, &error);
    }
    kill(player.pid, SIGTERM);
    assert_status(process_wait(player, 60), 0);
    const Signal *sound = &file.channels[0];
    double start_s = 0;
    while (measure_peak(sound, start_s, 0.01) < 1e-4) {
        start_s += 0.01;
    }
    assert_below(measure_peak(sound, start_s + 0.8, 0.3), 1e-5);
    assert_pitch(sound, start_s + 1.3, 45);
    audio_file_free(&file);
}

TEST(the_commands_name_what_they_cannot_play)
{
    const char *out = scratch_path("out.wav");
    static const char *const CASES[][3] = {
        {"--chords=C Hm7 G", "--tempo=90", "\"Hm7\""},
        {"--chords=| |", "--tempo=90", "no chord"},
        {"--chords=C", "--demo", "either"},
        {"--demo", "--tempo=90", "need --chords"},
        {"--chords=C", "--pattern=polka", "travis"},
        {"--chords=C C C C C C C C C | G", "--tempo=90", "more than 8"},
    };
    for (size_t i = 0; i < COUNT_OF(CASES); i++) {
        const Outcome *outcome = run_soundhole("render", "-o", out, CASES[i][0], CASES[i][1]);
        assert_status(outcome, 2);
        assert_contains(outcome->err, CASES[i][2]);
    }
    assert_contains(run_soundhole("play", "--no-window", "--chords", "C Xm")->err, "\"Xm\"");
    const Outcome *outcome = run_soundhole("render", "-o", out, "--chords=C7b9#11b13/D",
                                           "--preset=init", "--set=neck.strings=4", "--tempo=400");
    assert_status(outcome, 0);
    assert_contains(outcome->err, "no hand can hold all of C7b9#11b13/D");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(names_are_read_as_song_sheets_spell_them),
        cmocka_unit_test(common_chords_get_the_shapes_of_a_chord_book),
        cmocka_unit_test(every_grip_can_be_held_and_has_the_right_notes_and_bass),
        cmocka_unit_test(bar_lines_beats_and_repeats_give_each_chord_its_eighths),
        cmocka_unit_test(every_pattern_starts_on_the_bass_keeps_to_the_chord_and_loops_in_time),
        cmocka_unit_test(render_strums_a_bar_a_chord_in_the_tuning_and_over_the_capo),
        cmocka_unit_test(play_loops_them_until_it_is_stopped),
        cmocka_unit_test(the_commands_name_what_they_cannot_play),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

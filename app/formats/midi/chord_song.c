#include "app/formats/midi/chord_song.h"

#include "app/formats/midi/song_builder.h"

typedef struct {
    const Accompanist *accompanist;
    double step_s;
    SongBuilder song;
    Random random;
    Grip grip;
    int strikes[MAX_STRINGS]; /* Since the string was last let go. Each has its note-off. */
    GHashTable *grips;        /* Those that were found, by their chords. */
} Hands;

static void send(Hands *hands, double time_s, int status, int string, int velocity)
{
    const int key = hands->accompanist->neck.open_notes[string] + hands->grip.frets[string];
    const Event event = {
        .type = EVENT_MIDI,
        .midi = {(uint8_t)(status | string), (uint8_t)CLAMP(key, 0, MIDI_MAX), (uint8_t)velocity}};
    song_builder_add(&hands->song, time_s, &event);
}

/* A string whose finger stays rings on. NULL damps them all. */
static void let_go(Hands *hands, double time_s, const Grip *next)
{
    for (int string = 0; string < MAX_STRINGS; string++) {
        const bool stays = next && next->frets[string] == hands->grip.frets[string];
        for (; !stays && hands->strikes[string] > 0; hands->strikes[string]--) {
            send(hands, time_s, MIDI_NOTE_OFF, string, 0);
        }
    }
}

static void strike(Hands *hands, double time_s, const Stroke *stroke)
{
    const double gap_s = stroke_gap_s(hands->accompanist->strum_s, hands->step_s);
    for (int i = 0; i < stroke->count; i++) {
        send(hands, time_s + i * gap_s, MIDI_NOTE_ON, stroke->strings[i],
             stroke_velocity(stroke, &hands->random));
        hands->strikes[stroke->strings[i]]++;
    }
    if (stroke->damps) {
        let_go(hands, time_s, NULL);
    }
}

static const Grip *grip_for(Hands *hands, const SheetChord *chord)
{
    g_autoptr(GBytes) key = g_bytes_new(&chord->chord, sizeof chord->chord);
    Grip *grip = g_hash_table_lookup(hands->grips, key);
    if (!grip) {
        grip = g_new(Grip, 1);
        *grip = grip_find(&chord->chord, &hands->accompanist->neck);
        g_hash_table_insert(hands->grips, g_bytes_ref(key), grip);
    }
    return grip;
}

Song chord_song(const GArray *sheet, const Accompanist *accompanist, Error *warning)
{
    g_autoptr(GHashTable) grips =
        g_hash_table_new_full(g_bytes_hash, g_bytes_equal, (GDestroyNotify)g_bytes_unref, g_free);
    Hands hands = {accompanist, pattern_step_s(accompanist->beats_a_minute), song_builder_start(),
                   .grips = grips};
    hands.song.port = PORT_STRINGS;
    warning->message[0] = '\0';
    int step = 0;
    for (guint i = 0; i < sheet->len; i++) {
        const SheetChord *chord = &g_array_index(sheet, SheetChord, i);
        const Grip *grip = grip_for(&hands, chord);
        if (grip->is_incomplete && !warning->message[0]) {
            error_set(warning, "no hand can hold all of %s on these strings, so a tone is left out",
                      chord->name);
        }
        let_go(&hands, step * hands.step_s, grip);
        hands.grip = *grip;
        for (int held = 0; held < chord->steps; held++, step++) {
            const Stroke stroke = pattern_stroke(accompanist->pattern, step % PATTERN_STEPS,
                                                 held == 0, grip, &accompanist->neck);
            strike(&hands, step * hands.step_s, &stroke);
        }
    }
    let_go(&hands, step * hands.step_s, NULL);
    song_builder_sort(&hands.song);
    return song_builder_finish(&hands.song, step * hands.step_s);
}

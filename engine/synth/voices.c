#include "engine/synth/voices.h"

#include "engine/base/units.h"

#define STEAL_FADE_S 0.012
#define SHORTEST_FADE_S 0.002

/* A voice ends this far (-100 dB) under its own loudest moment. */
#define DEAD_LEVEL 1e-5F

/* A companion ends this far (-84 dB) under that. */
#define DEAD_COMPANION_LEVEL 6e-5F

/* The finger that ends a note stays on the string for so long. */
#define FINGER_STAYS_S 0.15

/* Against the RMS of a plain pluck: the swing from which on a string meets a flat bridge. */
#define BUZZ_GAP 0.4

/* A knock is partly the body's, which the hands do not hold. It takes this share of their damping,
 * and its treble that at a frequency this far up to TREBLE_REFERENCE_HZ. */
#define KNOCK_DAMPING_SHARE 0.5
#define KNOCK_TREBLE_SHARE 0.5

/* A released voice is stolen before a held one, unless it is this much louder. */
#define RELEASED_WORTH 0.01F

enum {
    LEVEL_CHUNKS = 32,   /* From one look at the levels to the next. */
    LAWS_PER_CHUNK = 12, /* Bounds the work that a moving parameter causes. */
};

_Static_assert(VOICE_PLACES > (int)MAX_VOICES && VOICE_PLACES <= (int)VOICE_ID_PLACES,
               "room to fade, and to be named");

void voices_init(Voices *voices, double rate_hz)
{
    voices->rate_hz = rate_hz;
    for (size_t place = 0; place < VOICE_PLACES; place++) {
        voices->places[place] = (uint16_t)place;
    }
}

static Voice *sounding(Voices *voices, size_t index)
{
    return &voices->at[voices->places[index]];
}

static Life *life_of(Voices *voices, const Voice *voice)
{
    return &voices->lives[voice - voices->at];
}

static void free_voice(Voices *voices, size_t index)
{
    const uint16_t place = voices->places[index];
    Voice *voice = &voices->at[place];
    slot_remove_companions(voice->slot, &life_of(voices, voice)->companions);
    slot_end_feeds(voice->slot, voice_loop(voice, LASTING));
    for (size_t loop = voice->loop_count; loop-- > 0;) {
        loops_remove(&voice->slot->bank, voice_loop(voice, loop));
    }
    voices->cut_count -= voice->is_cut;
    voice->id = NO_VOICE;
    voices->places[index] = voices->places[--voices->count];
    voices->places[voices->count] = place;
}

/* The quietest of those that are, or are not, being cut; of equals, the oldest. */
static size_t least_missed(Voices *voices, bool is_cut)
{
    size_t least = voices->count;
    float least_worth = INFINITY;
    for (size_t index = 0; index < voices->count; index++) {
        const Voice *voice = sounding(voices, index);
        if (voice->is_cut != is_cut) {
            continue;
        }
        const float worth = voice->level * (voice->is_released ? RELEASED_WORTH : 1) *
                            (is_cut ? (float)(voice->cut_ends - voices->chunks) : 1);
        if (least == voices->count || worth < least_worth ||
            (worth == least_worth && voice->pluck_number < sounding(voices, least)->pluck_number)) {
            least = index;
            least_worth = worth;
        }
    }
    return least;
}

static Voice *take_voice(Voices *voices, size_t polyphony)
{
    while (voices->count - voices->cut_count >= polyphony) {
        voices_cut(voices, sounding(voices, least_missed(voices, false)), STEAL_FADE_S);
    }
    if (voices->count == VOICE_PLACES) {
        free_voice(voices, least_missed(voices, true));
    }
    const uint16_t place = voices->places[voices->count++];
    const uint64_t number = voices->plucks++;
    const VoiceId serial = (VoiceId)(number % (UINT32_MAX / VOICE_ID_PLACES)) + 1;
    voices->at[place] = (Voice){.id = serial * VOICE_ID_PLACES + place, .pluck_number = number};
    return &voices->at[place];
}

static StringLaw law_of(const Voice *voice)
{
    const Instrument *instrument = voice->slot->instrument;
    const KeyLaw *fitted = instrument_key_law(instrument, voice->fret_pitch);
    StringLaw law = string_law(&voice->slot->values, fitted, voice->fret_pitch, voice->stop);
    if (!fitted) { /* Keys have their levels without fitted notes too. */
        law.level_db += instrument->laws[key_of_pitch(voice->fret_pitch)].level_db;
    }
    return law;
}

static LoopLaw touched_law(const Voice *voice, size_t polarization)
{
    const double release_s = voice->is_released ? voice->slot->values.at[PARAM_STRING_RELEASE] : 0;
    return loop_law_touched(voice->law.loops[polarization], voice->touch, release_s);
}

static void damp_knock(Voice *voice)
{
    const LoopLaw touched = touched_law(voice, LASTING);
    const LoopLaw *own = &voice->law.loops[LASTING];
    const double share = KNOCK_DAMPING_SHARE * CHUNK_FRAMES / voice->slot->bank.lines.rate_hz;
    voice->knock_damping = (KnockDamping){
        (float)db_to_gain(share * (own->loss_db_per_s - touched.loss_db_per_s)),
        (float)db_to_gain(share * KNOCK_TREBLE_SHARE * KNOCK_TREBLE_SHARE *
                          (own->treble_loss_db_per_s - touched.treble_loss_db_per_s))};
}

static PluckedString string_of(const Voices *voices, const Voice *voice)
{
    const ExcitationBank *excitation = &voice->slot->instrument->excitation;
    const size_t key = key_of_pitch(voice->fret_pitch);
    return (PluckedString){
        .values = &voice->slot->values,
        .excitation = &excitation->keys[key],
        .law = &voice->law,
        .key = key,
        .rate_hz = voices->rate_hz,
        .crossover_hz = excitation->crossover_hz,
        .period_frames = voices->rate_hz / pitch_to_hz(clamp(voice->pitch, 0, KEY_COUNT)),
        .body_gain = (double)voice->touch.gain,
        .frame = voices->frame,
    };
}

static void feed_string(Voice *voice, const PluckedString *string, const Blow *blow)
{
    const Feed feed = blow_to_feed(blow, string);
    const bool knock_follows = fitted_kind_has_modes(voice->slot->instrument->kind);
    slot_add_feed(voice->slot, &feed, voice_loop(voice, LASTING),
                  voice->loop_count > PROMPT ? voice_loop(voice, PROMPT) : NO_LOOP,
                  knock_follows ? &voice->knock_damping : NULL);
    voice->quiet_frames = 0;
}

static void follow_law_with_life(Voices *voices, const Voice *voice)
{
    Life *life = life_of(voices, voice);
    life->companions.string = (size_t)voice->stop.string;
    life_follow_law(life, &voice->slot->bank, &voice->law, pitch_to_hz(voice->fret_pitch),
                    &voice->slot->values);
}

/* Where companions stand for the prompt polarization, it needs no loop. */
static uint16_t loop_count_of(const Voice *voice)
{
    const ParamValues *values = &voice->slot->values;
    const bool has_prompt =
        voice->slot->instrument->kind != FITTED_MODES || stop_is_paired(values, voice->stop);
    return has_prompt && values->at[PARAM_STRING_POLARIZATION] > 0 ? POLARIZATIONS : 1;
}

Voice *voices_pluck(Voices *voices, Slot *slot, double pitch, Stop stop, Pluck pluck, Touch touch)
{
    const ParamValues *values = &slot->values;
    Voice *voice = take_voice(voices, (size_t)values->at[PARAM_VOICES]);
    voice->slot = slot;
    voice->plucked_pitch = pitch;
    voice->pitch = pitch;
    voice->fret_pitch = pitch;
    voice->stop = stop_resolve(values, pitch, stop);
    voice->loop_count = loop_count_of(voice);
    voice->touch = touch;
    voice->level = UNMEASURED_LEVEL;
    voice->law = law_of(voice);

    const PluckedString string = string_of(voices, voice);
    const LoopStart start = {pitch_to_hz(pitch), pluck_glide_semitones(pluck, values),
                             values->at[PARAM_STRING_GLIDE_TIME],
                             BUZZ_GAP * (double)string.excitation->swing *
                                 db_to_gain(voice->law.level_db)};
    for (size_t loop = 0; loop < voice->loop_count; loop++) {
        const LoopLaw law = touched_law(voice, loop);
        loops_add(&slot->bank, voice_loop(voice, loop), &start, &law);
        slot->string_of_loop[voice_loop(voice, loop)] = (uint8_t)voice->stop.string;
    }
    damp_knock(voice);
    const Blow blow = pluck_to_blow(pluck, &string, &voices->variety);
    feed_string(voice, &string, &blow);
    Life *life = life_of(voices, voice);
    life_start(life, &slot->bank, voice_loop(voice, LASTING), &string, &blow);
    if (life->companions.count > 0) {
        follow_law_with_life(voices, voice);
        slot_add_companions(slot, &life->companions);
    }
    return voice;
}

void voices_repluck(Voices *voices, Voice *voice, Pluck pluck)
{
    const PluckedString string = string_of(voices, voice);
    const Blow blow = pluck_to_blow(pluck, &string, &voices->variety);
    feed_string(voice, &string, &blow);
    life_kick(life_of(voices, voice), &string, &blow);
}

void voices_release(Voices *voices, Voice *voice)
{
    if (!voice->is_released) {
        voice->is_released = true;
        voice->released_at = voices->chunks;
        voice_update_touch(voice);
    }
}

void voices_cut(Voices *voices, Voice *voice, double fade_s)
{
    const size_t chunks =
        (size_t)ceil(clamp(fade_s, SHORTEST_FADE_S, 60) * voices->rate_hz / CHUNK_FRAMES);
    if (voice->is_cut && voice->cut_ends <= voices->chunks + chunks) {
        return;
    }
    voices->cut_count += !voice->is_cut;
    voice->is_cut = true;
    voice->cut_ends = voices->chunks + chunks;
    for (size_t loop = 0; loop < voice->loop_count; loop++) {
        loops_fade_out(&voice->slot->bank, voice_loop(voice, loop), chunks);
    }
}

void voice_update_touch(Voice *voice)
{
    damp_knock(voice);
    for (size_t loop = 0; loop < voice->loop_count; loop++) {
        const LoopLaw law = touched_law(voice, loop);
        loops_set_law(&voice->slot->bank, voice_loop(voice, loop), &law);
    }
}

void voices_update_law(Voices *voices, Voice *voice)
{
    voice->law = law_of(voice);
    voice->has_stale_law = false;
    follow_law_with_life(voices, voice);
    voice_update_touch(voice);
}

void voices_mark_stale(Voices *voices, const Slot *slot)
{
    for (size_t index = 0; index < voices->count; index++) {
        sounding(voices, index)->has_stale_law |= sounding(voices, index)->slot == slot;
    }
    voices->has_stale_laws = true;
}

void voices_cut_slot(Voices *voices, const Slot *slot, double fade_s)
{
    for (size_t index = 0; index < voices->count; index++) {
        if (sounding(voices, index)->slot == slot) {
            voices_cut(voices, sounding(voices, index), fade_s);
        }
    }
}

void voices_free_slot(Voices *voices, const Slot *slot)
{
    for (size_t index = voices->count; index-- > 0;) {
        if (sounding(voices, index)->slot == slot) {
            free_voice(voices, index);
        }
    }
}

/* Each chunk starts further on, so that a parameter that never rests still reaches every voice. */
static void update_stale_laws(Voices *voices)
{
    size_t updated = 0;
    for (size_t step = 0; step < voices->count && updated < LAWS_PER_CHUNK; step++) {
        Voice *voice =
            sounding(voices, (size_t)((voices->chunks * LAWS_PER_CHUNK + step) % voices->count));
        if (voice->has_stale_law) {
            voices_update_law(voices, voice);
            updated++;
        }
    }
    voices->has_stale_laws = updated == LAWS_PER_CHUNK;
}

/* True if the voice has died. A long string can be quiet for most of its period, so it must stay
 * quiet for all of one. */
static bool measure_level(Voices *voices, Voice *voice)
{
    const size_t frames = (size_t)LEVEL_CHUNKS * CHUNK_FRAMES;
    LoopBank *bank = &voice->slot->bank;
    float energy = (float)frames *
                   life_prune(life_of(voices, voice), DEAD_COMPANION_LEVEL * voice->peak_level);
    for (size_t loop = 0; loop < voice->loop_count; loop++) {
        energy += loops_take_energy(bank, voice_loop(voice, loop));
    }
    const float level = sqrtf(energy / (float)frames);
    const float held = voice->level == UNMEASURED_LEVEL ? 0 : 0.5F * voice->level;
    voice->level = level > held ? level : held;
    voice->peak_level = level > voice->peak_level ? level : voice->peak_level;
    voice->quiet_frames = level > DEAD_LEVEL * voice->peak_level ? 0 : voice->quiet_frames + frames;
    const size_t lasting = voice_loop(voice, LASTING);
    return !isfinite(energy) || ((float)voice->quiet_frames > loops_period_frames(bank, lasting) &&
                                 !slot_is_feeding(voice->slot, lasting));
}

unsigned voices_stopped_strings(const Voices *voices)
{
    const uint64_t stay_chunks = (uint64_t)(FINGER_STAYS_S * voices->rate_hz / CHUNK_FRAMES);
    unsigned strings = 0;
    for (size_t index = 0; index < voices->count; index++) {
        const Voice *voice = &voices->at[voices->places[index]];
        if (!voice->is_released || voices->chunks < voice->released_at + stay_chunks) {
            strings |= 1U << voice->stop.string;
        }
    }
    return strings;
}

void voices_advance(Voices *voices)
{
    voices->chunks++;
    const bool measures = voices->chunks % LEVEL_CHUNKS == 0;
    if (measures || voices->cut_count > 0) {
        for (size_t index = voices->count; index-- > 0;) {
            Voice *voice = sounding(voices, index);
            if ((voice->is_cut && voice->cut_ends <= voices->chunks) ||
                (measures && measure_level(voices, voice))) {
                free_voice(voices, index);
            }
        }
    }
    if (voices->has_stale_laws) {
        update_stale_laws(voices);
    }
}

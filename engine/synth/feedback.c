/* A partial grows if the air reaches it in phase, and of those the one that gains most against its
 * loss takes the amplifier over. The coupling fades as a string nears the swing of its own pluck,
 * as the frets limit a real one. So no setting makes it louder than it was played, and a string at
 * rest has no voice to shake. */
#include "engine/synth/feedback.h"

/* Of a faint fundamental, with the speaker in phase and as loud as the string. Higher notes lose
 * more and get more; a low one would be pulled out of tune. */
#define GROWTH_NEPERS_PER_S 8.0
#define GROWTH_REFERENCE_HZ 220.0
#define GROWTH_SLOPE 0.6
#define MOST_PER_TRIP 0.25
#define STOPPING_DB_PER_S 20.0
#define WIDEST_SWING 0.85F /* Of the voice's peak level. */

/* A saturated speaker is far louder than a faint string, and would pull it out of tune. */
#define FAINT_SHARE 0.1
#define FULL_SWING 0.5

/* Where no partial is in phase, a player turns the guitar round. So does this, when a string has
 * sunk under so much of its swing, and is still falling. */
#define TURNING_SWING 0.45
#define TURNING_FALL 0.85F
#define TURNING_NEPERS 4.0 /* Of possible growth, from one look to the next. */

static double swing_of(const Voice *voice)
{
    return (double)(voice->level / (WIDEST_SWING * voice->peak_level));
}

static double growth_nepers_per_s(double frequency_hz)
{
    return GROWTH_NEPERS_PER_S * pow(frequency_hz / GROWTH_REFERENCE_HZ, GROWTH_SLOPE);
}

static void seek_phase(Voice *voice, const Air *air, double growth)
{
    Shaking *shaking = &voice->shaking;
    shaking->age_s += CHUNK_FRAMES / air->rate_hz;
    if (shaking->age_s * growth >= TURNING_NEPERS) {
        /* With less feedback, it is meant to sink. */
        const double least_swing = TURNING_SWING * air->strength.value * air->strength.value;
        shaking->turns +=
            swing_of(voice) < least_swing && voice->level < TURNING_FALL * shaking->level;
        shaking->level = voice->level;
        shaking->age_s = 0;
    }
}

static double coupling_of(const Voice *voice, double frequency_hz, double growth)
{
    const double swing = swing_of(voice);
    const double share = clamp(1 - swing, 0, 1) * fmin(FAINT_SHARE + swing / FULL_SWING, 1);
    /* A hand on the string must win, however much gain the amplifier has left. */
    const double freedom = fmax(1 - (double)voice->touch.loss_db_per_s / STOPPING_DB_PER_S, 0);
    /* One trip's time, and as much more as the air dulls the fundamental. */
    const double trip_s = hypot(1 / frequency_hz, 1 / AIR_TREBLE_HZ);
    return share * freedom * fmin(growth * trip_s, MOST_PER_TRIP);
}

/* An allpass that puts `frequency_hz` a quarter of a cycle behind. */
static Chunk lag(Shaking *shaking, const Air *air, double frequency_hz)
{
    const double coefficient = tan(M_PI * (frequency_hz / air->rate_hz - 0.25));
    Chunk lagging;
    for (int frame = 0; frame < CHUNK_FRAMES; frame++) {
        const double input = (double)air->arriving.at[frame];
        const double output = coefficient * input + shaking->lag_memory;
        shaking->lag_memory = input - coefficient * output;
        lagging.at[frame] = (float)output;
    }
    return lagging;
}

static void push(Voice *voice, Glide *coupling, double target, const Chunk *sound)
{
    Chunk pushed = *sound;
    const double before = coupling->value;
    glide_to(coupling, target, voice->slot->air.pace);
    ramp_apply(&pushed, before, coupling->value);
    chunk_add(loops_input(&voice->slot->bank, voice_loop(voice, LASTING)), &pushed);
}

static void shake(Voice *voice, const Air *air)
{
    /* Half round first, then across. */
    static const struct {
        double direct, lagging;
    } FACINGS[] = {{1, 0}, {-1, 0}, {0, 1}, {0, -1}};
    Shaking *shaking = &voice->shaking;
    const double frequency_hz =
        air->rate_hz / (double)loops_period_frames(&voice->slot->bank, voice_loop(voice, LASTING));
    double coupling = 0;
    if (!voice->is_released && !voice->is_cut && voice->peak_level > 0) {
        const double growth = growth_nepers_per_s(frequency_hz);
        seek_phase(voice, air, growth);
        coupling = coupling_of(voice, frequency_hz, growth);
    }
    const size_t facing = shaking->turns % (sizeof FACINGS / sizeof *FACINGS);
    const double direct = coupling * FACINGS[facing].direct;
    const double lagging = coupling * FACINGS[facing].lagging;
    if (direct != 0 || shaking->direct.value != 0) {
        push(voice, &shaking->direct, direct, &air->arriving);
    }
    if (lagging != 0 || shaking->lagging.value != 0) {
        const Chunk late = lag(shaking, air, frequency_hz);
        push(voice, &shaking->lagging, lagging, &late);
    }
}

void feedback_shake(Voices *voices, const Slot *slot)
{
    for (size_t index = 0; index < voices->count; index++) {
        Voice *voice = &voices->at[voices->places[index]];
        if (voice->slot == slot) {
            shake(voice, &slot->air);
        }
    }
}

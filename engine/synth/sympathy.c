#include "engine/synth/sympathy.h"

#include "engine/base/units.h"

/* An idle string is brushed by fingers and sleeves, and dies sooner than a plucked one. */
#define IDLE_LOSS_DB_PER_S 8.0
#define STOPPED_LOSS_DB_PER_S 1500.0
#define LOWEST_IDLE_HZ 26.0
#define RETUNE_CHUNKS 16.0F

/* They stop costing time this far (-70 dB) under their own loudest moment. */
#define DEAD_ENERGY 1e-7F

void sympathy_init(Sympathy *sympathy, double rate_hz, Isa isa)
{
    sympathy->lines = lines_create(MAX_FREE_STRINGS, LOWEST_IDLE_HZ, rate_hz);
    loops_init(&sympathy->bank, &sympathy->lines, isa);
}

void sympathy_destroy(Sympathy *sympathy)
{
    lines_destroy(&sympathy->lines);
}

void sympathy_clear(Sympathy *sympathy)
{
    while (sympathy->bank.count > 0) {
        loops_remove(&sympathy->bank, sympathy->bank.count - 1);
    }
    sympathy->peak_energy = 0;
}

/* One string as it should be now. */
typedef struct {
    double pitch;
    Stop stop;
    double damping;
} Wanted;

static size_t string_count(const ParamValues *values, const Grip *grip)
{
    const size_t free_count = (size_t)values->at[PARAM_SYMPATHY_FREE_STRINGS];
    return free_count > 0 ? free_count : (size_t)grip->neck.string_count;
}

static Wanted wanted_of(const ParamValues *values, const Grip *grip, size_t string)
{
    static const int MAJOR_SCALE[] = {0, 2, 4, 5, 7, 9, 11};
    const size_t steps = sizeof MAJOR_SCALE / sizeof *MAJOR_SCALE;
    const double *at = values->at;
    const double shift = hz_to_pitch(at[PARAM_TUNING_REFERENCE]) - 69 + grip->neck.capo;
    const bool is_heard = string < string_count(values, grip) && at[PARAM_SYMPATHY_LEVEL] > 0;
    const double mute = is_heard ? grip->mute : 1;
    if (at[PARAM_SYMPATHY_FREE_STRINGS] > 0 || string >= MAX_STRINGS) {
        const int semitones = 12 * (int)(string / steps) + MAJOR_SCALE[string % steps];
        return (Wanted){
            at[PARAM_SYMPATHY_LOWEST_NOTE] + semitones + shift, {.string = ANY_STRING}, mute};
    }
    return (Wanted){grip->neck.open_notes[string] + shift,
                    {(int)string, grip->neck.capo},
                    grip->stopped >> string & 1 ? 1 : mute};
}

/* Its loss is least at 0 Hz. Returns that, without a hand's. */
static double idle_law(const Instrument *instrument, const ParamValues *values, Wanted wanted,
                       LoopLaw *law)
{
    *law =
        string_law(values, instrument_key_law(instrument, wanted.pitch), wanted.pitch, wanted.stop)
            .loops[LASTING];
    const double least_db_per_s = law->loss_db_per_s + IDLE_LOSS_DB_PER_S;
    const double square = pow(pitch_to_hz(wanted.pitch), 2);
    law->mid_loss_db_per_s = fmax(law->mid_loss_db_per_s, 0);
    law->loss_db_per_s =
        least_db_per_s + wanted.damping * wanted.damping * STOPPED_LOSS_DB_PER_S +
        law->mid_loss_db_per_s * square / (square + pow(law->mid_frequency_hz, 2)) +
        law->treble_loss_db_per_s * square / (TREBLE_REFERENCE_HZ * TREBLE_REFERENCE_HZ);
    law->coupling_db_per_s = 0;
    law->buzz = 0;
    law->may_take_stages = false;
    return least_db_per_s;
}

static void set_string(Sympathy *sympathy, size_t index, const LoopLaw *law, Wanted wanted)
{
    IdleString *string = &sympathy->strings[index];
    if (index == sympathy->bank.count) {
        *string = (IdleString){.first_pitch = wanted.pitch, .pitch = wanted.pitch};
        loops_add(&sympathy->bank, index,
                  &(LoopStart){.frequency_hz = pitch_to_hz(wanted.pitch), .glide_s = 1}, law);
    } else {
        loops_set_law(&sympathy->bank, index, law);
    }
    if (string->pitch != wanted.pitch) {
        loops_bend(&sympathy->bank, index,
                   (LoopBend){(float)(wanted.pitch - string->first_pitch), 1 / RETUNE_CHUNKS, 0});
    }
    string->pitch = wanted.pitch;
    string->damping = wanted.damping;
}

static bool has_died(Sympathy *sympathy)
{
    float energy = 0;
    for (size_t index = 0; index < sympathy->bank.count; index++) {
        energy += loops_take_energy(&sympathy->bank, index);
    }
    sympathy->peak_energy = fmaxf(sympathy->peak_energy, energy);
    return !isfinite(energy) || energy <= DEAD_ENERGY * sympathy->peak_energy;
}

void sympathy_follow(Sympathy *sympathy, const Instrument *instrument, const ParamValues *values,
                     const Grip *grip)
{
    if (!sympathy_rings(sympathy) && (values->at[PARAM_SYMPATHY_LEVEL] == 0 || !grip->is_playing)) {
        return;
    }
    const size_t count = max_size(string_count(values, grip), sympathy->bank.count);
    Wanted wanted[MAX_FREE_STRINGS];
    bool is_driven = false;
    for (size_t index = 0; index < count; index++) {
        wanted[index] = wanted_of(values, grip, index);
        is_driven |= grip->is_playing && wanted[index].damping < 1;
    }
    if (has_died(sympathy) && !is_driven) {
        sympathy_clear(sympathy);
        return;
    }
    const bool is_stale = sympathy->is_stale || count > sympathy->bank.count;
    for (size_t index = 0; index < count; index++) {
        IdleString *string = &sympathy->strings[index];
        if (is_stale || string->pitch != wanted[index].pitch ||
            string->damping != wanted[index].damping) {
            LoopLaw law;
            const double least_db_per_s = idle_law(instrument, values, wanted[index], &law);
            set_string(sympathy, index, &law, wanted[index]);
            const double kept =
                db_to_gain(-least_db_per_s /
                           pitch_to_hz(fmax(wanted[index].pitch, hz_to_pitch(LOWEST_IDLE_HZ))));
            string->next_weight =
                (float)(values->at[PARAM_SYMPATHY_LEVEL] * (1 - string->damping) * 2 *
                        (1 - fmax(kept, 0.5)) / (double)string_count(values, grip));
        }
    }
    sympathy->is_stale = false;
}

void sympathy_process(Sympathy *sympathy, Chunk *bridge)
{
    for (size_t index = 0; index < sympathy->bank.count; index++) {
        IdleString *string = &sympathy->strings[index];
        if (string->weight > 0 || string->next_weight > 0) {
            const float from = string->weight;
            const float step = (string->next_weight - from) / CHUNK_FRAMES;
            Chunk driven;
            for (int n = 0; n < CHUNK_FRAMES; n++) {
                driven.at[n] = -bridge->at[n] * (from + step * (float)n);
            }
            *loops_input(&sympathy->bank, index) = driven;
            string->weight = string->next_weight;
        }
    }
    Chunk answer;
    loops_process(&sympathy->bank, 0, &answer);
    chunk_add(bridge, &answer);
}

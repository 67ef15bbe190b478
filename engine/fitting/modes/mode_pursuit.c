#include "engine/fitting/modes/mode_pursuit.h"

#include "engine/fitting/modes/modal_fit.h"

/* Where the fits start. Late, the damped modes have gone; early, there is more to measure. */
static const double STARTS_S[] = {0.03, 0.012, 0.004, 0.0007};
static const double LONGEST_BLOW_S = 0.005;
static const double CHOOSING_START_S = 0.012;
/* A mode this far below the whole, in energy, is rounding or aliasing. */
static const double NEGLIGIBLE_SHARE = 1e-7;
/* The standard error of a measured bandwidth, as a share of it. */
static const double MEASURED_ERROR = 0.05;
/* Where nothing else rings, a mode is surely there, and a rough figure beats a search for it. */
static const double SURE_MODE_ERROR = 0.5;
/* Among sounds that are not explained, a wider mode is more likely a piece of the blow. */
static const double RINGING_BANDWIDTH_HZ = 120;
/* A tone that does not decay and has less of the energy than this is not the body's. */
static const double INTRUDER_SHARE = 0.01;

enum {
    STEPS_A_MODE = 3,
    MERGING_STEPS = 8,
    FAINT_MODES = 3,
    FEW_MODES = 16,
    SPARE_CANDIDATES = 12,
    FINAL_STEPS = 20
};

typedef struct {
    Signal signal; /* Borrowed. */
    RingingScan scan;
    double negligible_energy;
} Pursuit;

static Pursuit pursuit_create(const Signal *band, const PoleRange *range, double start_s)
{
    const size_t start = min_size((size_t)(start_s * band->rate_hz), band->length / 4);
    const Signal signal = {band->samples + start, band->length - start, band->rate_hz};
    return (Pursuit){signal, ringing_scan_create(signal.length, signal.rate_hz, range),
                     NEGLIGIBLE_SHARE * signal_energy(&signal)};
}

/* The energy that a mode must have to count. */
static double least_energy(const Pursuit *pursuit, const NoiseFloor *noise, Resonance pole)
{
    return fmax(ringing_threshold(noise, pole), pursuit->negligible_energy);
}

typedef enum {
    STEADY_NOISE,
    ANY_NOISE /* Also what dies away: rounding, or damped modes too dense to tell apart. */
} NoiseKind;

/* The strongest ringing that `modes` leave in `signal`, with no energy if it could be noise. */
static Ringing strongest_ringing(Pursuit *pursuit, const Signal *signal, const BodyModes *modes,
                                 NoiseKind kind)
{
    Signal remainder = modal_remainder(signal, 0, modes);
    NoiseFloor noise = noise_floor_of(&remainder);
    if (kind == ANY_NOISE) {
        noise_floor_include_start(&noise, &remainder);
    }
    Ringing best = {0};
    for (size_t width = 0; width < RINGING_WIDTHS; width++) {
        const Ringing ringing =
            ringing_scan(&pursuit->scan, width, remainder.samples, modes, &noise);
        best = ringing.energy > best.energy ? ringing : best;
    }
    signal_free(&remainder);
    return best.energy > pursuit->negligible_energy ? best : (Ringing){0};
}

/* Whether one of the modes is nearer to `pole` than `reach` times the wider one's bandwidth. */
static bool has_neighbour(const BodyModes *modes, Resonance pole, double reach)
{
    for (size_t i = 0; i < modes->count; i++) {
        const Resonance other = modes->at[i].pole;
        if (fabs(other.frequency_hz - pole.frequency_hz) <
            reach * fmax(other.bandwidth_hz, pole.bandwidth_hz)) {
            return true;
        }
    }
    return false;
}

/* Drops each mode that the others can do without, such as a first guess between two close ones.
 * Its neighbours may take `steps` to close the gap. */
static void drop_needless(const Pursuit *pursuit, size_t steps, BodyModes *modes)
{
    Signal remainder = modal_remainder(&pursuit->signal, 0, modes);
    const NoiseFloor noise = noise_floor_of(&remainder);
    double misfit = signal_energy(&remainder);
    signal_free(&remainder);
    for (size_t i = modes->count; i-- > 0;) {
        BodyModes others = *modes;
        body_modes_remove(&others, i);
        const bool alone = !has_neighbour(&others, modes->at[i].pole, 2);
        const double without =
            modal_fit_poles(&pursuit->signal, &pursuit->scan.range, alone ? 0 : steps, &others);
        if (without < misfit + least_energy(pursuit, &noise, modes->at[i].pole)) {
            *modes = others;
            misfit = without;
        }
    }
}

typedef enum {
    ONLY_STEADY_NOISE_LEFT,
    ONLY_NOISE_LEFT,
    MODES_LEFT
} Ending;

static Ending pursue(Pursuit *pursuit, size_t room, BodyModes *modes)
{
    const PoleRange *range = &pursuit->scan.range;
    modal_fit_poles(&pursuit->signal, range, STEPS_A_MODE, modes);
    bool settled = false;
    for (size_t faint = 0;;) {
        Ringing next = strongest_ringing(pursuit, &pursuit->signal, modes, ANY_NOISE);
        const bool is_faint = next.energy == 0;
        if (is_faint) {
            next = strongest_ringing(pursuit, &pursuit->signal, modes, STEADY_NOISE);
        }
        if (next.energy > 0 && modes->count < room &&
            (!is_faint || (settled && faint < FAINT_MODES))) {
            faint += is_faint;
            modes->at[modes->count++] = (BodyMode){.pole = next.pole};
            modal_fit_poles(&pursuit->signal, range, STEPS_A_MODE, modes);
            settled = false;
        } else if (!settled) {
            modal_fit_poles(&pursuit->signal, range, FINAL_STEPS, modes);
            settled = true;
        } else {
            return next.energy == 0 ? ONLY_STEADY_NOISE_LEFT
                   : is_faint       ? ONLY_NOISE_LEFT
                                    : MODES_LEFT;
        }
    }
}

/* The best estimate of each mode so far. */
typedef struct {
    BodyModes modes;
    double errors[MAX_MODES];
} Measurements;

/* From what the same mode would find in the remainder, a little to either side. */
static double standard_error(const Signal *remainder, const BodyMode *mode)
{
    static const double OFFSETS[] = {-2.5, -1.75, -1, 1, 1.75, 2.5};
    const size_t count = sizeof OFFSETS / sizeof *OFFSETS;
    double disturbance = 0;
    for (size_t i = 0; i < count; i++) {
        Resonance beside = mode->pole;
        beside.frequency_hz += OFFSETS[i] * beside.bandwidth_hz;
        disturbance += modal_match(remainder, beside) / (double)count;
    }
    return sqrt(4 * disturbance / modal_energy(mode, remainder->rate_hz));
}

static void record(const Pursuit *pursuit, const BodyModes *found, double largest_error,
                   Measurements *best)
{
    Signal remainder = modal_remainder(&pursuit->signal, 0, found);
    for (const BodyMode *mode = found->at; mode < found->at + found->count; mode++) {
        const double error = standard_error(&remainder, mode);
        size_t place = best->modes.count;
        double nearest_hz = mode->pole.bandwidth_hz / 2;
        for (size_t i = 0; i < best->modes.count; i++) {
            const double gap_hz =
                fabs(best->modes.at[i].pole.frequency_hz - mode->pole.frequency_hz);
            place = gap_hz < nearest_hz ? i : place;
            nearest_hz = fmin(gap_hz, nearest_hz);
        }
        const bool is_new = place == best->modes.count;
        if (place < MAX_MODES && mode->pole.bandwidth_hz < RINGING_BANDWIDTH_HZ &&
            error < (is_new ? largest_error : best->errors[place]) &&
            !body_modes_crowd(&best->modes, mode->pole, place)) {
            best->modes.at[place] = *mode;
            best->errors[place] = error;
            best->modes.count += is_new;
        }
    }
    signal_free(&remainder);
}

static void drop_steady_tones(const Signal *band, const PoleRange *range, BodyModes *modes)
{
    for (size_t i = modes->count; i-- > 0;) {
        if (modes->at[i].pole.bandwidth_hz < 1.01 * range->narrowest_hz &&
            modal_energy(&modes->at[i], band->rate_hz) < INTRUDER_SHARE * signal_energy(band)) {
            body_modes_remove(modes, i);
        }
    }
}

bool pursue_measurable_modes(const Signal *response, size_t count, double least_share,
                             BodyModes *modes)
{
    PoleRange range;
    Signal band = ringing_band(response, 0, &range);
    /* More than are wanted, as a neighbour that is left out would pull on a mode. */
    const size_t most = (size_t)clamp((double)count + 4, 24, MAX_MODES);
    Measurements best = {0};
    BodyModes found = {0};
    bool explained = false;
    Ending ending = ONLY_NOISE_LEFT;
    for (size_t pass = 0; ending != MODES_LEFT && pass < sizeof STARTS_S / sizeof *STARTS_S;
         pass++) {
        if (pass == 1 &&
            found.count <= FEW_MODES) { /* Then it is cheap to look at all frequencies. */
            signal_free(&band);
            band = ringing_band(response, HUGE_VAL, &range);
        }
        Pursuit pursuit = pursuit_create(&band, &range, STARTS_S[pass]);
        pursuit.negligible_energy *= fmax(least_share / NEGLIGIBLE_SHARE, 1);
        /* Enough very damped modes would explain any blow, so few may join that early. */
        const bool in_blow = STARTS_S[pass] < LONGEST_BLOW_S;
        ending = pursue(&pursuit,
                        min_size(most, in_blow ? found.count + found.count / 4 + 3 : most), &found);
        if (ending != MODES_LEFT) {
            drop_needless(&pursuit, MERGING_STEPS, &found);
        }
        if (ending == ONLY_STEADY_NOISE_LEFT && in_blow) {
            explained = true;
            *modes = found;
        }
        record(&pursuit, &found,
               ending == ONLY_STEADY_NOISE_LEFT ? SURE_MODE_ERROR : MEASURED_ERROR, &best);
        ringing_scan_destroy(&pursuit.scan);
    }
    if (!explained) {
        *modes = best.modes;
    }
    drop_steady_tones(&band, &range, modes);
    signal_free(&band);
    return explained;
}

void pursue_fourth_order(const Signal *band, const PoleRange *range, size_t count, BodyModes *modes)
{
    Pursuit pursuit = pursuit_create(band, range, CHOOSING_START_S);
    Signal remainder = signal_copy(&pursuit.signal);
    bool ringing = true;
    modes->count = 0;
    for (size_t round = 0; ringing && modes->count < count && round < count; round++) {
        BodyModes section = {0};
        while (ringing && section.count < min_size(2, count - modes->count)) {
            const Ringing next = strongest_ringing(&pursuit, &remainder, &section, STEADY_NOISE);
            ringing = next.energy > 0;
            if (ringing) {
                section.at[section.count++] = (BodyMode){.pole = next.pole};
                modal_fit_poles(&remainder, range, FINAL_STEPS, &section);
            }
        }
        for (size_t i = 0; i < section.count; i++) {
            modal_add(&remainder, 0, &section.at[i], -1);
            if (!body_modes_crowd(modes, section.at[i].pole, MAX_MODES)) {
                modes->at[modes->count++] = section.at[i];
            }
        }
    }
    signal_free(&remainder);
    ringing_scan_destroy(&pursuit.scan);
}

/* The candidate that takes most from what the modes leave, or NULL if none stands out. */
static const Resonance *best_match(const Pursuit *pursuit, const Candidates *candidates,
                                   const BodyModes *modes)
{
    Signal remainder = modal_remainder(&pursuit->signal, 0, modes);
    const NoiseFloor noise = noise_floor_of(&remainder);
    const Resonance *best = NULL;
    double most = 0;
    for (const Resonance *pole = candidates->at; pole < candidates->at + candidates->count;
         pole++) {
        const double taken =
            body_modes_crowd(modes, *pole, MAX_MODES) ? 0 : modal_match(&remainder, *pole);
        if (taken > fmax(most, least_energy(pursuit, &noise, *pole))) {
            most = taken;
            best = pole;
        }
    }
    signal_free(&remainder);
    return best;
}

/* Those that only make up for the error of a strong neighbour go first. */
static size_t least_worth(const BodyModes *modes, double rate_hz)
{
    size_t least = 0;
    double lowest = HUGE_VAL;
    for (size_t i = 0; i < modes->count; i++) {
        const BodyMode *mode = &modes->at[i];
        double worth = modal_energy(mode, rate_hz);
        for (const BodyMode *other = modes->at; other < modes->at + modes->count; other++) {
            const double gap_hz = fabs(other->pole.frequency_hz - mode->pole.frequency_hz);
            if (gap_hz < fmax(mode->pole.bandwidth_hz, other->pole.bandwidth_hz) / 2 &&
                modal_energy(other, rate_hz) > modal_energy(mode, rate_hz)) {
                worth /= 100;
            }
        }
        if (worth < lowest) {
            lowest = worth;
            least = i;
        }
    }
    return least;
}

void pursue_among(const Signal *band, const PoleRange *range, const Candidates *candidates,
                  size_t count, BodyModes *modes)
{
    /* An early pick may be made needless by later ones, so it takes too many and then thins out. */
    Pursuit pursuit = pursuit_create(band, range, CHOOSING_START_S);
    for (modes->count = 0; modes->count < min_size(count + SPARE_CANDIDATES, MAX_MODES);) {
        const Resonance *pole = best_match(&pursuit, candidates, modes);
        if (!pole) {
            break;
        }
        modes->at[modes->count++] = (BodyMode){.pole = *pole};
        modal_fit_amplitudes(&pursuit.signal, modes);
    }
    drop_needless(&pursuit, 0, modes);
    while (modes->count > count) {
        body_modes_remove(modes, least_worth(modes, band->rate_hz));
        modal_fit_amplitudes(&pursuit.signal, modes);
    }
    ringing_scan_destroy(&pursuit.scan);
}

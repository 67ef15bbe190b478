#include "engine/fitting/modes/shortest_residual.h"

#include "engine/fitting/modes/isolation.h"
#include "engine/fitting/modes/section_descent.h"
#include "engine/fitting/modes/series_form.h"

/* Against the mode's bandwidth. A narrow start nearly always helps, and the descent widens it. */
static const double FIRST_ISOLATION = 3;

enum {
    CANDIDATE_STEPS = 6,
    ATTEMPTS = 4,
    MOST_BARRED = 12,
    ADDITIONS_A_SWEEP = 3,
    SETTLING_ROUNDS = 3,
    MOST_EXCHANGES = 6,
};

typedef struct {
    Descent descent;
    RingingScan scan;
    BodyModes
        barred; /* Notches over ringing that no mode could shorten, so as to look elsewhere. */
} Search;

static BodyMode isolated(BodyMode mode, const PoleRange *range)
{
    mode.isolation = (Resonance){mode.pole.frequency_hz, FIRST_ISOLATION * mode.pole.bandwidth_hz};
    isolation_limit(&mode, range);
    return mode;
}

/* The mode that is missed least, of those that are not `spared`. */
static size_t weakest_mode(Descent *descent, const bool *spared)
{
    size_t weakest = 0;
    double lowest_cost = HUGE_VAL;
    for (size_t i = 0; i < descent->modes.count; i++) {
        const double cost = spared[i] ? HUGE_VAL : descent_cost_without(descent, i);
        if (cost < lowest_cost) {
            lowest_cost = cost;
            weakest = i;
        }
    }
    return weakest;
}

static void settle(Descent *descent)
{
    for (size_t round = 0; round < SETTLING_ROUNDS; round++) {
        descent_follow_length(descent);
        descent_sweep(descent);
        descent_sweep(descent);
        descent_refresh(descent);
    }
}

void isolate_modes(const Signal *band, const PoleRange *range, size_t count, BodyModes *modes)
{
    for (size_t i = 0; i < modes->count; i++) {
        modes->at[i] = isolated(modes->at[i], range);
        modes->at[i].measured = true;
    }
    Descent descent = descent_create(band, range, modes);
    settle(&descent);
    if (descent.modes.count > count) {
        const bool spared[MAX_MODES] = {0};
        while (descent.modes.count > count) {
            descent_take(&descent, weakest_mode(&descent, spared));
        }
        settle(&descent);
    }
    *modes = descent.modes;
    descent_destroy(&descent);
}

/* Tries a mode at each of the strongest ringings late in the residual. Returns the lowest cost. */
static double best_candidate(Search *search, BodyMode *best)
{
    Descent *descent = &search->descent;
    Signal open = series_residual(&descent->residual, &search->barred);
    Signal late = signal_slice(&open, (size_t)(descent->length_s * open.rate_hz), open.length);
    const size_t last = descent->modes.count;
    double best_cost = HUGE_VAL;
    for (size_t width = 0; width < RINGING_WIDTHS; width++) {
        const Ringing ringing =
            ringing_scan(&search->scan, width, late.samples, &descent->modes, NULL);
        if (ringing.energy == 0) {
            continue;
        }
        descent_add(descent, isolated((BodyMode){.pole = descent_limit_pole(descent, ringing.pole)},
                                      &descent->range));
        for (size_t step = 0; step < CANDIDATE_STEPS && descent_step(descent, last); step++) {
        }
        if (descent->cost < best_cost) {
            best_cost = descent->cost;
            *best = descent->modes.at[last];
        }
        descent_take(descent, last);
    }
    signal_free(&open);
    signal_free(&late);
    return best_cost;
}

/* If no attempt helps at once, the last is taken: it may when the others have moved. */
static bool add_mode(Search *search)
{
    BodyModes *barred = &search->barred;
    for (size_t attempt = 1;; attempt++) {
        BodyMode mode = {0};
        const double cost = best_candidate(search, &mode);
        if (cost == HUGE_VAL) {
            return false;
        }
        if (cost < search->descent.cost || attempt == ATTEMPTS) {
            descent_add(&search->descent, mode);
            return true;
        }
        if (barred->count == MOST_BARRED) {
            body_modes_remove(barred, 0);
        }
        const double hz = mode.pole.frequency_hz;
        barred->at[barred->count++] =
            (BodyMode){.pole = {hz, 0}, .isolation = {hz, fmax(40, hz / 5)}};
    }
}

/* Replaces the weakest mode that has not been tried yet, if that helps. */
static void exchange_mode(Search *search, bool *tried)
{
    Descent *descent = &search->descent;
    const BodyModes before = descent->modes;
    const double cost_before = descent->cost;
    const size_t weakest = weakest_mode(descent, tried);
    if (tried[weakest]) {
        return;
    }
    descent_take(descent, weakest);
    const bool added = add_mode(search);
    descent_sweep(descent);
    descent_refresh(descent);
    if (added && descent->cost < cost_before) {
        for (size_t i = weakest; i + 1 < before.count; i++) {
            tried[i] = tried[i + 1];
        }
        tried[before.count - 1] = true;
    } else {
        tried[weakest] = true;
        descent->modes = before;
        descent_refresh(descent);
    }
}

bool shorten_residual(const Signal *band, const PoleRange *range, size_t count,
                      const Progress *progress, BodyModes *modes)
{
    Search search = {.descent = descent_create(band, range, modes),
                     .scan = ringing_scan_create(band->length, band->rate_hz, range)};
    Descent *descent = &search.descent;
    bool going = true;
    while (going && descent->modes.count < count && add_mode(&search)) {
        if (descent->modes.count % ADDITIONS_A_SWEEP == 0) {
            descent_refresh(descent);
            descent_follow_length(descent);
            descent_sweep(descent);
        }
        going = progress_report(progress, 0.3 + 0.35 * (double)descent->modes.count / (double)count,
                                "Picking modes");
    }
    const size_t exchanges = min_size(descent->modes.count / 2, MOST_EXCHANGES);
    bool tried[MAX_MODES] = {0};
    for (size_t i = 0; i < descent->modes.count; i++) {
        tried[i] = descent->modes.at[i].measured;
    }
    for (size_t round = 0; going && round <= exchanges; round++) {
        if (round == 0 || round == exchanges) {
            settle(descent);
        }
        if (round < exchanges) {
            exchange_mode(&search, tried);
        }
        going =
            progress_report(progress, 0.7 + 0.2 * (double)round / MOST_EXCHANGES, "Refining modes");
    }
    *modes = descent->modes;
    ringing_scan_destroy(&search.scan);
    descent_destroy(descent);
    return going;
}

#include "engine/control/calibration.h"

#include <stdlib.h>

#include "engine/base/order.h"
#include "engine/base/units.h"
#include "engine/midi/messages.h"

enum {
    WHOLE_TONE = 2,
    ANY_KEY = -1,
    /* So many pitches on the only channel, and the guitar is not in mono mode. */
    KEYS_OF_ONE_CHANNEL = 4,
};

/* A pickup hears its neighbours faintly. Against the loudest note of all, and of its channel. */
static const double GHOST_SHARE = 0.25;
static const double OWN_GHOST_SHARE = 0.45;

/* No finger bends exactly, so a range this near to one that devices offer is taken for it. */
static const double USUAL_RANGES[] = {2, 3, 4, 5, 7, 12, 24, 48, 96};
static const double RANGE_TOLERANCE = 1.25;

Calibration calibration_start(const Monitor *monitor, int string_count)
{
    Calibration calibration = {string_count, .note_count = monitor->note_count};
    for (size_t channel = 0; channel < MIDI_CHANNELS; channel++) {
        calibration.bend_counts[channel] = monitor->channels[channel].bend_count;
    }
    return calibration;
}

static size_t kept(const Calibration *calibration, size_t channel)
{
    return min_size(calibration->counts[channel], CALIBRATION_NOTES);
}

/* `key` may be ANY_KEY. */
static int loudest_of(const Calibration *calibration, size_t channel, int key)
{
    int loudest = 0;
    for (size_t index = 0; index < kept(calibration, channel); index++) {
        const HeardNote note = calibration->notes[channel][index];
        loudest = (key == ANY_KEY || key == note.key) && note.velocity > loudest ? note.velocity
                                                                                 : loudest;
    }
    return loudest;
}

/* The open string is the lowest note that the channel has really played. */
static FoundString string_on(const Calibration *calibration, size_t channel)
{
    const HeardNote *notes = calibration->notes[channel];
    FoundString found = {(int)channel + 1, .key = MIDI_VALUES};
    double least = OWN_GHOST_SHARE * loudest_of(calibration, channel, ANY_KEY);
    for (size_t index = 0; index < kept(calibration, channel); index++) {
        found.key = notes[index].velocity >= least && notes[index].key < found.key
                        ? notes[index].key
                        : found.key;
    }
    least = OWN_GHOST_SHARE * loudest_of(calibration, channel, found.key);
    for (size_t index = 0; index < kept(calibration, channel); index++) {
        if (notes[index].velocity >= least && notes[index].key == found.key) {
            found.plucks++;
            found.velocity += (notes[index].velocity - found.velocity) / (double)found.plucks;
        }
    }
    return found;
}

static int by_falling_key(const void *a, const void *b)
{
    return ((const FoundString *)b)->key - ((const FoundString *)a)->key;
}

size_t calibration_strings(const Calibration *calibration, FoundString strings[MIDI_CHANNELS])
{
    double loudest = 1;
    for (size_t channel = 0; channel < MIDI_CHANNELS; channel++) {
        loudest = fmax(loudest, loudest_of(calibration, channel, ANY_KEY));
    }
    size_t count = 0;
    for (size_t channel = 0; channel < MIDI_CHANNELS; channel++) {
        if (loudest_of(calibration, channel, ANY_KEY) >= GHOST_SHARE * loudest) {
            strings[count++] = string_on(calibration, channel);
        }
    }
    qsort(strings, count, sizeof *strings, by_falling_key);
    return count;
}

/* A tracker reports how sharp a pluck starts as a bend too, so none counts before the last string,
 * and a real one then outdoes them. */
void calibration_follow(Calibration *calibration, const Monitor *monitor)
{
    if (monitor->note_count - calibration->note_count > MONITOR_NOTES) {
        calibration->note_count = monitor->note_count - MONITOR_NOTES;
    }
    for (; calibration->note_count != monitor->note_count; calibration->note_count++) {
        const HeardNote note = monitor->notes[calibration->note_count % MONITOR_NOTES];
        calibration->notes[note.channel][calibration->counts[note.channel]++ % CALIBRATION_NOTES] =
            note;
    }
    FoundString strings[MIDI_CHANNELS];
    calibration->is_bending =
        (int)calibration_strings(calibration, strings) == calibration->string_count;
    for (size_t channel = 0; channel < MIDI_CHANNELS; channel++) {
        const HeardChannel *heard = &monitor->channels[channel];
        if (calibration->is_bending && heard->bend_count != calibration->bend_counts[channel]) {
            calibration->highest_bend =
                fmax(calibration->highest_bend, (double)heard->highest_bend);
        }
        calibration->bend_counts[channel] = heard->bend_count;
    }
}

double calibration_bend_range(const Calibration *calibration)
{
    if (calibration->highest_bend * MAX_BEND_RANGE * RANGE_TOLERANCE < WHOLE_TONE) {
        return 0;
    }
    const double measured = WHOLE_TONE / calibration->highest_bend;
    double range = round(measured);
    double least = log(RANGE_TOLERANCE);
    for (size_t index = 0; index < sizeof USUAL_RANGES / sizeof USUAL_RANGES[0]; index++) {
        if (fabs(log(measured / USUAL_RANGES[index])) <= least) {
            least = fabs(log(measured / USUAL_RANGES[index]));
            range = USUAL_RANGES[index];
        }
    }
    return range;
}

static int distinct_keys(const Calibration *calibration, size_t channel)
{
    bool is_seen[MIDI_VALUES] = {false};
    int count = 0;
    for (size_t index = 0; index < kept(calibration, channel); index++) {
        count += !is_seen[calibration->notes[channel][index].key];
        is_seen[calibration->notes[channel][index].key] = true;
    }
    return count;
}

static bool check(const Calibration *calibration, const FoundString *strings, int count,
                  Error *advice)
{
    const int wanted = calibration->string_count;
    if (count == 1 &&
        distinct_keys(calibration, (size_t)strings[0].channel - 1) >= KEYS_OF_ONE_CHANNEL) {
        return error_set(
            advice,
            "Every note comes on channel %d. Set the guitar to mono mode, one channel for each "
            "string, and start again. If it has none, choose the profile one-channel-guitar.",
            strings[0].channel);
    }
    if (count < wanted) {
        return error_set(advice,
                         "Play each open string a few times, one at a time and equally hard. %d of "
                         "%d are found.",
                         count, wanted);
    }
    if (count > wanted) {
        return error_set(advice,
                         "Notes come on %d channels. Correct the number of strings, or start "
                         "again. If each note takes a new channel, choose the profile mpe.",
                         count);
    }
    const int step = strings[1].channel - strings[0].channel;
    for (int string = 1; string < count; string++) {
        if (abs(step) != 1 || strings[string].channel - strings[string - 1].channel != step) {
            return error_set(
                advice, "The strings are not on channels in a row. Play each one open, without a "
                        "finger on it, or set its channel on the guitar and start again.");
        }
    }
    return true;
}

bool calibration_apply(const Calibration *calibration, Profile *profile, Error *advice)
{
    FoundString strings[MIDI_CHANNELS];
    const int count = (int)calibration_strings(calibration, strings);
    if (!check(calibration, strings, count, advice)) {
        return false;
    }
    profile->is_low_string_first = strings[0].channel > strings[1].channel;
    profile->base_channel = strings[profile->is_low_string_first ? count - 1 : 0].channel;
    profile->string_count = count;
    if (profile->mode == PROFILE_MPE && profile->base_channel > 1) {
        profile->has_string_channels = true;
    } else if (profile->mode != PROFILE_GUITAR) {
        profile->mode = PROFILE_GUITAR;
        profile->velocity_gate = profile_plain(PROFILE_GUITAR).velocity_gate;
        profile->bend_range = profile_plain(PROFILE_GUITAR).bend_range;
    }
    double velocities[MAX_STRINGS];
    for (int string = 0; string < count; string++) {
        velocities[string] = strings[string].velocity;
    }
    qsort(velocities, (size_t)count, sizeof *velocities, compare_doubles);
    const double median = (velocities[(count - 1) / 2] + velocities[count / 2]) / 2;
    const double range = calibration_bend_range(calibration);
    for (int string = 0; string < MAX_STRINGS; string++) {
        const bool exists = string < count;
        profile->open_notes[string] = exists ? (int)fmax(1, strings[string].key) : 0;
        profile->string_sensitivities[string] =
            exists ? round(100 * median / strings[string].velocity) / 100 : 1;
        profile->string_bend_ranges[string] *= range == 0;
    }
    profile->bend_range = range > 0 ? range : profile->bend_range;
    return true;
}

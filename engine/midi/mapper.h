/* Follows the controls that a profile has mapped, and says what they ask for. For the audio
 * thread. */
#pragma once

#include "engine/midi/event.h"

typedef struct {
    int value;
    uint64_t frame;
    SourceId source;
} ControlState;

/* Starts as {.controller, .rate_hz, .act, .context}. */
typedef struct {
    const Profile *profile;
    double rate_hz;
    /* `value` is the control's, from 0 to 127. Only ACTION_PARAM hears of more than presses. */
    void (*act)(void *context, const Mapping *mapping, int value);
    void *context;
    ControlState states[MAX_MAPPINGS];
} Mapper;

/* A key's value is its velocity, or 0 as it comes up. False if the control is not mapped. */
bool mapper_receive(Mapper *mapper, Control control, size_t channel, int value, SourceId source,
                    uint64_t now);

/* Lifts the key switches, pressure and techniques' pedals: those of `source`, or all if it is NULL.
 */
void mapper_lift(Mapper *mapper, const SourceId *source);

/* The value that `mapping` gives a parameter that stands at `current`. */
double mapping_value(const Mapping *mapping, int value, double current);

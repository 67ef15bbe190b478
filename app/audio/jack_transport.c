#include "app/audio/jack_transport.h"

#include <math.h>

/* Bars come from whichever client is the timebase master, and may be nonsense. */
Transport jack_read_transport(const jack_client_t *client, double rate_hz)
{
    static const double MOST_BEATS = 1000; /* To a bar, or a minute. */
    jack_position_t at = {0};
    Transport transport = {.is_rolling = jack_transport_query(client, &at) == JackTransportRolling};
    transport.time_s = at.frame / rate_hz;
    if (at.valid & JackPositionBBT && at.beat_type >= 1 && at.beat_type <= 64 &&
        at.beats_per_bar >= 1 && (double)at.beats_per_bar <= MOST_BEATS &&
        at.beats_per_minute >= 1 && at.beats_per_minute <= MOST_BEATS && at.ticks_per_beat >= 1) {
        const double beat_steps = PATTERN_STEPS / (double)at.beat_type;
        const double late_s = at.valid & JackBBTFrameOffset ? at.bbt_offset / rate_hz : 0;
        transport.step_s = 60 / at.beats_per_minute / beat_steps;
        transport.bar_steps = (int)ceil((double)at.beats_per_bar * beat_steps);
        transport.steps = (at.bar - 1.0) * transport.bar_steps +
                          (at.beat - 1.0 + at.tick / at.ticks_per_beat) * beat_steps +
                          late_s / transport.step_s;
    }
    return transport;
}

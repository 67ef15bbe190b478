#include "tests/support/playing.h"

Rig rig_with_profile(const Profile *profile, const char *settings)
{
    Rig rig = rig_create(patch_with("%s", settings), 48000);
    const Event event = {.type = EVENT_PROFILE, .profile = profile};
    float none = 0;
    engine_process(rig.engine, &event, 1, &(EngineOutputs){.left = &none, .right = &none}, 0);
    return rig;
}

Rig rig_in_mode(ProfileMode mode, const char *settings)
{
    const Profile profile = profile_plain(mode);
    return rig_with_profile(&profile, settings);
}

void rig_on(Rig *rig, double at_s, int channel, int key, int velocity)
{
    rig_midi(rig, at_s, 0x90 + channel - 1, key, velocity);
}

void rig_off(Rig *rig, double at_s, int channel, int key)
{
    rig_midi(rig, at_s, 0x80 + channel - 1, key, 64);
}

void rig_cc(Rig *rig, double at_s, int channel, int cc, int value)
{
    rig_midi(rig, at_s, 0xb0 + channel - 1, cc, value);
}

void rig_wheel(Rig *rig, double at_s, int channel, double amount)
{
    rig_bend(rig, at_s, channel - 1, amount);
}

void rig_rpn(Rig *rig, double at_s, int channel, int number, int high, int low)
{
    rig_cc(rig, at_s, channel, 101, 0);
    rig_cc(rig, at_s, channel, 100, number);
    rig_cc(rig, at_s, channel, 6, high);
    rig_cc(rig, at_s, channel, 38, low);
}

const Signal *rig_heard(Rig *rig, double at_s)
{
    return rig_play(rig, at_s + LISTEN_S);
}

EngineStatus rig_status_at(Rig *rig, double at_s)
{
    rig_play(rig, at_s);
    return rig_status(rig);
}

double level_at(const Signal *signal, double at_s, double pitch)
{
    return gain_to_db(measure_partial(signal, pitch_to_hz(pitch), at_s, LISTEN_S).amplitude);
}

double cents_off(const Signal *signal, double at_s, double pitch)
{
    const Partial partial = measure_strongest(signal, pitch_to_hz(pitch), 1, at_s, LISTEN_S);
    const double level_db = gain_to_db(partial.amplitude);
    const bool is_there = level_db > -65 && level_at(signal, at_s, pitch - 12) < level_db - 20;
    return is_there ? cents_between(partial.frequency_hz, pitch_to_hz(pitch)) : (double)NAN;
}

double widest_swing_cents(const Signal *signal, double at_s, double pitch)
{
    const double hz = pitch_to_hz(pitch);
    double widest = 0;
    for (int step = 0; step < 40; step++) {
        const Partial partial = measure_partial(signal, hz, at_s + step * LISTEN_S / 50, 10 / hz);
        widest = fmax(widest, fabs(cents_between(partial.frequency_hz, hz)));
    }
    return widest;
}

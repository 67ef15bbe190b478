/* Playing a rig over MIDI, and listening for notes in what it plays. Channels count from 1. */
#pragma once

#include "engine/base/units.h"
#include "tests/support/measure.h"
#include "tests/support/rig.h"
#include "tests/support/testing.h"

/* A pitch is measured over this long from the time that is given. */
#define LISTEN_S 0.25

/* `init` with these settings, at 48 kHz. */
Rig rig_with_profile(const Profile *profile, const char *settings);
Rig rig_in_mode(ProfileMode mode, const char *settings);

void rig_on(Rig *rig, double at_s, int channel, int key, int velocity);
void rig_off(Rig *rig, double at_s, int channel, int key);
void rig_cc(Rig *rig, double at_s, int channel, int cc, int value);
void rig_wheel(Rig *rig, double at_s, int channel, double amount);
void rig_rpn(Rig *rig, double at_s, int channel, int number, int high, int low);

/* Each plays on as far as it needs to. */
const Signal *rig_heard(Rig *rig, double at_s);
EngineStatus rig_status_at(Rig *rig, double at_s);

/* The level in dB of the partial at `pitch`. */
double level_at(const Signal *signal, double at_s, double pitch);

/* How many cents the note near `pitch` is off it. NaN if there is none, or if it is only the
 * second partial of a note an octave below. */
double cents_off(const Signal *signal, double at_s, double pitch);

/* How far the pitch strays from `pitch` within LISTEN_S: the depth of a vibrato. */
double widest_swing_cents(const Signal *signal, double at_s, double pitch);

#define assert_pitch(signal, at_s, pitch) assert_near(cents_off(signal, at_s, pitch), 0, 1)
#define assert_sounds(rig, at_s, pitch) assert_pitch(rig_heard(rig, at_s), at_s, pitch)
#define assert_gone(rig, at_s, pitch) assert_below(level_at(rig_heard(rig, at_s), at_s, pitch), -75)
#define assert_quiet(rig, at_s)                                                                    \
    assert_below(measure_peak(rig_heard(rig, at_s), at_s, LISTEN_S), 1e-5)

/* JACK clients that play the program as a keyboard does, and record what it sends. There is one
 * probe at a time. Its clock is the length of its recording. */
#pragma once

#include <jack/jack.h>
#include <stdbool.h>
#include <stdint.h>

#include "engine/base/signal.h"

#define PROBE_KEYS "keys:out"
#define PROBE_LEFT "ears:in_1"
#define PROBE_RIGHT "ears:in_2"

bool probe_finds_server(void);

/* Starts to record, for two minutes at most. Closing does nothing if it is not open. */
void probe_open(void);
void probe_close(void);

/* Waits for the program's ports, and connects the keys and both ears to them. */
void probe_attach(void);

/* Takes the keys' port away, and gives it back, as a device or as a program's. */
void probe_unplug_keys(void);
void probe_plug_keys(bool is_physical);

/* The first waits until it can connect them. */
void probe_connect(const char *from, const char *to);
bool probe_is_connected(const char *from, const char *to);

/* For whatever else a test asks of the server. */
jack_client_t *probe_client(void);

/* Holds up the server's cycle, as a loaded machine can, and lets it go on. */
void probe_stall(void);
void probe_resume(void);

/* Gives the probe's client one more port, which it neither reads nor writes. */
void probe_add_port(const char *name, const char *type, unsigned long flags);

double probe_now_s(void);
void probe_wait_until(double time_s);

/* Messages go out in the order of these calls: at `time_s`, or at once if that has passed. The
 * second sends at once, waits until it has, and returns the exact time. */
void probe_send_at(double time_s, int status, int first, int second);
double probe_send(int status, int first, int second);

/* Waits for that stretch of one ear's recording, counted from 0. Valid until the next call. */
const Signal *probe_hear(size_t ear, double start_s, double length_s);

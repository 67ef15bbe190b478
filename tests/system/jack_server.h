/* A JACK server of the test's own, with the dummy driver. It waits for every client in every cycle,
 * so that a loaded machine slows it down but never costs a frame or an event. */
#pragma once

/* Returns once it takes clients. This process and its children then find it, and no other. Stops
 * the one before, and skips the test if jackd is not installed. */
void jack_server_start(int rate_hz, int period_frames);

/* The same, but it and its clients run at realtime priority. Skips the test if that is not allowed.
 */
void jack_server_start_realtime(int rate_hz, int period_frames);

/* The same, with a card of so many channels. */
void jack_server_start_with_speakers(int rate_hz, int period_frames, int speaker_count);

/* Ends it with SIGTERM or SIGKILL; close any probe first. It also ends with the test program. */
void jack_server_stop(int signal_number);

/* Until it is stopped. */
void jack_server_freeze(void);

/* Makes this process and its children look for that server, before it runs. From the first call of
 * this or of jack_server_start() on, other test programs that need one wait for this one to end. */
void jack_server_reserve(void);

/* A session in the test's own process, whose string rings for as long as it is held. It has no MIDI
 * driver, so that no device of the machine's joins in. */
#pragma once

#include "app/live/session.h"

Session *own_session_start(AudioSettings audio);
Session *own_session_start_with(const SessionSettings *settings); /* MIDI is then as they say. */

/* These hold until the next call. */
const SessionStatus *own_session_status(Session *session);
const Signal *own_session_input(Session *session, double length_s); /* The left channel's next. */

void own_session_hold(Session *session, int key);
void own_session_start_pattern(Session *session);

/* Whether the output goes on, and is not silent. */
bool own_session_sounds(Session *session);

#include "tests/system/own_session.h"

#include "app/formats/player/profile_file.h"
#include "tests/support/rig.h"
#include "tests/support/scratch.h"
#include "tests/system/live_checks.h"
#include "tests/system/patience.h"

Session *own_session_start_with(const SessionSettings *settings)
{
    Sound sound = {.tuning = tuning_equal(),
                   .preset = preset_create(patch_with("string.decay=60 string.release=0.02"))};
    Error error;
    scratch_use_as_home();
    assert_true(profile_load("keyboard", &sound.profile, &error));
    Session *session = session_start(settings, &sound, &error);
    assert_non_null(session);
    sound_free(&sound);
    return session;
}

Session *own_session_start(AudioSettings audio)
{
    return own_session_start_with(&(SessionSettings){.audio = audio, .midi.choice = MIDI_JACK});
}

const SessionStatus *own_session_status(Session *session)
{
    static SessionStatus status;
    session_status(session, &status);
    return &status;
}

const Signal *own_session_input(Session *session, double length_s)
{
    static Signal heard;
    signal_free(&heard);
    size_t filled = 0;
    do {
        InputPiece piece;
        WAIT_UNTIL(input_queue_read(session_input(session), &piece));
        if (!heard.samples) {
            heard = signal_silent((size_t)(length_s * piece.rate_hz), piece.rate_hz);
        }
        for (size_t i = 0; i < INPUT_PIECE_FRAMES && filled < heard.length; i++) {
            heard.samples[filled++] = piece.channels[0][i];
        }
    } while (filled < heard.length);
    return &heard;
}

void own_session_hold(Session *session, int key)
{
    session_send(session, (Event){.type = EVENT_MIDI, .midi = {NOTE_ON, (uint8_t)key, 100}});
}

void own_session_start_pattern(Session *session)
{
    session_order_hand(session, &(HandOrder){HAND_START, {.neck = {1, {64}, 0}, .velocity = 90}});
}

bool own_session_sounds(Session *session)
{
    own_session_status(session);
    clock_sleep(0.1);
    const SessionStatus *status = own_session_status(session);
    return status->has_audio && status->peaks[0] > 1e-3F;
}

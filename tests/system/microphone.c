#include "tests/system/microphone.h"

#include <stdatomic.h>

#include "app/audio/jack_client.h"
#include "tests/system/patience.h"

static jack_client_t *client;
static _Atomic(jack_port_t *) port;
static _Atomic(const Signal *) playing;
static size_t position;

static int play(jack_nframes_t frames, __attribute__((unused)) void *context)
{
    const Signal *sound = playing;
    float *samples = port ? jack_port_get_buffer(port, frames) : NULL;
    for (size_t i = 0; samples && i < frames; i++) {
        samples[i] = sound && position < sound->length ? (float)sound->samples[position++] : 0;
    }
    if (sound && position == sound->length) {
        position = 0;
        playing = NULL;
    }
    return 0;
}

void microphone_plug(void)
{
    Error error;
    port = NULL;
    WAIT_UNTIL((client = jack_join("microphone", &error)));
    jack_set_process_callback(client, play, NULL);
    assert_int_equal(jack_activate(client), 0);
    port = jack_port_register(client, "out", JACK_DEFAULT_AUDIO_TYPE, JackPortIsOutput, 0);
}

void microphone_unplug(void)
{
    if (client) {
        jack_client_close(client);
        client = NULL;
    }
}

void microphone_play(const Signal *sound)
{
    playing = sound;
    clock_sleep((double)sound->length / sound->rate_hz);
    WAIT_UNTIL(!playing);
}

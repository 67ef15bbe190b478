#include "tests/guest/devices.h"

#include <glib.h>

#include "engine/midi/midi_stream.h"
#include "tests/support/testing.h"

static int cable = -1;
static snd_seq_t *twins;

static struct {
    snd_pcm_t *pcm;
    snd_pcm_format_t format;
    unsigned channel_count, rate_hz;
    Signal heard;
} ear;

static void tell_kernel(const char *path, const char *text)
{
    int file = open(path, O_WRONLY);
    if (write(file, text, strlen(text)) < 0) {
        fail_msg("%s: %s", path, strerror(errno));
    }
    close(file);
}

static void plug(const char *driver, int number, bool is_plugged)
{
    g_autofree char *device = g_strdup_printf("%s.%d", driver, number);
    g_autofree char *folder = g_build_filename("/sys/bus/platform/drivers", driver, NULL);
    g_autofree char *link = g_build_filename(folder, device, NULL);
    g_autofree char *path = g_build_filename(folder, is_plugged ? "bind" : "unbind", NULL);
    if (g_file_test(link, G_FILE_TEST_EXISTS) != is_plugged) {
        tell_kernel(path, device);
    }
}

void plug_speakers(bool is_plugged)
{
    ear_close();
    plug("snd_aloop", 0, is_plugged);
}

void plug_microphone(bool is_plugged)
{
    plug("snd_aloop", 1, is_plugged);
}

bool microphone_is_open(void)
{
    g_autofree char *status = NULL;
    return g_file_get_contents("/proc/asound/Microphone/pcm1c/sub0/status", &status, NULL, NULL) &&
           strstr(status, "RUNNING");
}

void plug_controller(bool is_plugged)
{
    close(cable);
    plug("snd_virmidi", 0, is_plugged);
    cable = is_plugged ? open("/dev/snd/midiC1D0", O_WRONLY | O_CLOEXEC) : -1;
}

void controller_write(const void *bytes, size_t size)
{
    assert_int_equal(write(cable, bytes, size), size);
}

void controller_send(int status, int first, int second)
{
    const uint8_t bytes[] = {(uint8_t)status, (uint8_t)first, (uint8_t)second};
    controller_write(bytes, 1 + midi_data_size(bytes[0]));
}

void plug_twins(const char *first, const char *second)
{
    g_clear_pointer(&twins, snd_seq_close);
    if (first) {
        assert_int_equal(snd_seq_open(&twins, "default", SND_SEQ_OPEN_OUTPUT, 0), 0);
        snd_seq_set_client_name(twins, "Fishman TriplePlay");
        for (int port = 0; port < 2; port++) {
            snd_seq_create_simple_port(twins, port == 0 ? first : second,
                                       SND_SEQ_PORT_CAP_READ | SND_SEQ_PORT_CAP_SUBS_READ,
                                       SND_SEQ_PORT_TYPE_HARDWARE);
        }
    }
}

void twins_send(int port_count, int status, int first, int second)
{
    const uint8_t bytes[] = {(uint8_t)status, (uint8_t)first, (uint8_t)second};
    snd_midi_event_t *encoder;
    snd_seq_event_t event = {0};
    assert_int_equal(snd_midi_event_new(sizeof bytes, &encoder), 0);
    snd_midi_event_encode(encoder, bytes, sizeof bytes, &event);
    snd_midi_event_free(encoder);
    snd_seq_ev_set_subs(&event);
    snd_seq_ev_set_direct(&event);
    for (int port = 0; port < port_count; port++) {
        snd_seq_ev_set_source(&event, port);
        assert_true(snd_seq_event_output_direct(twins, &event) >= 0);
    }
}

void suspend_machine(void)
{
    tell_kernel("/sys/module/suspend/parameters/pm_test_delay", "0");
    tell_kernel("/sys/power/pm_test", "devices");
    tell_kernel("/sys/power/state", "freeze");
}

void ear_open(snd_pcm_format_t format, unsigned channel_count, unsigned rate_hz)
{
    ear_close();
    ear.format = format;
    ear.channel_count = channel_count;
    ear.rate_hz = rate_hz;
    assert_int_equal(snd_pcm_open(&ear.pcm, "hw:Loopback,1", SND_PCM_STREAM_CAPTURE, 0), 0);
    snd_pcm_hw_params_t *params;
    snd_pcm_hw_params_alloca(&params);
    snd_pcm_hw_params_any(ear.pcm, params);
    assert_int_equal(
        snd_pcm_hw_params_set_access(ear.pcm, params, SND_PCM_ACCESS_RW_INTERLEAVED) |
            snd_pcm_hw_params_set_format(ear.pcm, params, format) |
            snd_pcm_hw_params_set_channels(ear.pcm, params, channel_count) |
            snd_pcm_hw_params_set_rate(ear.pcm, params, rate_hz, 0) |
            snd_pcm_hw_params_set_period_size(ear.pcm, params, 1024, 0) |
            snd_pcm_hw_params_set_buffer_size(ear.pcm, params, 3 * rate_hz / 1024 * 1024) |
            snd_pcm_hw_params(ear.pcm, params) | snd_pcm_start(ear.pcm),
        0);
}

static double decode(const uint8_t *bytes)
{
    if (ear.format == SND_PCM_FORMAT_FLOAT) {
        float sample;
        memcpy(&sample, bytes, sizeof sample);
        return sample;
    }
    int32_t sample = 0;
    size_t size = (size_t)snd_pcm_format_size(ear.format, 1);
    memcpy((uint8_t *)&sample + sizeof sample - size, bytes, size);
    return sample / (double)INT32_MAX;
}

const Signal *ear_read(double length_s)
{
    signal_free(&ear.heard);
    ear.heard = signal_silent((size_t)(length_s * ear.rate_hz), ear.rate_hz);
    size_t frame_size = (size_t)snd_pcm_format_size(ear.format, ear.channel_count);
    g_autofree uint8_t *bytes = g_malloc0_n(ear.heard.length, frame_size);
    assert_int_equal(snd_pcm_readi(ear.pcm, bytes, ear.heard.length), ear.heard.length);
    for (size_t i = 0; i < ear.heard.length; i++) {
        ear.heard.samples[i] = decode(bytes + i * frame_size);
    }
    return &ear.heard;
}

void ear_close(void)
{
    if (ear.pcm) {
        snd_pcm_close(ear.pcm);
        ear.pcm = NULL;
    }
}

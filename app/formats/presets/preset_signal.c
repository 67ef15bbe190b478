#include "app/formats/presets/preset_signal.h"

#include <glib.h>
#include <math.h>

#include "app/formats/common/json_writer.h"

enum {
    MAX_SAMPLES = 1 << 22
};

/* Limits of a file, wider than any sound needs. */
static const double LOWEST_RATE_HZ = 100;
static const double HIGHEST_RATE_HZ = 1e7;
static const double LARGEST_SAMPLE = 1e6;

static const char BASE64_DIGITS[] =
    "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";

_Static_assert(G_BYTE_ORDER == G_LITTLE_ENDIAN, "samples are stored as little-endian floats");

static bool read_samples(JsonNode node, double rate_hz, Signal *signal, Error *error)
{
    /* The decoder skips what it doesn't know, which would shift every later sample. */
    const char *text = json_string_value(node.value);
    const char *padding = text ? text + strspn(text, BASE64_DIGITS) : NULL;
    if (!text || strlen(text) % 4 != 0 || strlen(padding) > 2 || padding[strspn(padding, "=")]) {
        return node_fail(node, error, "it must be base64 text, and is damaged");
    }
    size_t size = 0;
    g_autofree float *samples = (void *)g_base64_decode(text, &size);
    const size_t length = size / sizeof(float);
    if (size % sizeof(float) != 0 || length < 1 || length > MAX_SAMPLES) {
        return node_fail(node, error, "it must hold from 1 to %d whole 32-bit floats", MAX_SAMPLES);
    }
    *signal = signal_silent(length, rate_hz);
    for (size_t i = 0; i < length; i++) {
        signal->samples[i] = (double)samples[i];
        if (!(fabs(signal->samples[i]) <= LARGEST_SAMPLE)) {
            return node_fail(node, error, "sample %zu is damaged", i + 1);
        }
    }
    return true;
}

bool preset_signal_read(JsonNode node, Signal *signal, Error *error)
{
    static const char *const keys[] = {"rate", "samples", NULL};
    const JsonNode rate = node_member(node, "rate");
    const JsonNode samples = node_member(node, "samples");
    double rate_hz = 0;
    return !node.value || (node_object(node, keys, error) && node_require(rate, error) &&
                           node_require(samples, error) &&
                           node_number(rate, LOWEST_RATE_HZ, HIGHEST_RATE_HZ, &rate_hz, error) &&
                           read_samples(samples, rate_hz, signal, error));
}

json_t *preset_signal_write(const Signal *signal)
{
    if (signal->length == 0) {
        return NULL;
    }
    float *samples = g_new(float, signal->length);
    for (size_t i = 0; i < signal->length; i++) {
        samples[i] = (float)signal->samples[i];
    }
    g_autofree char *text = g_base64_encode((guchar *)samples, signal->length * sizeof(float));
    g_free(samples);
    return json_pack("{so ss}", "rate", json_from_number(signal->rate_hz), "samples", text);
}

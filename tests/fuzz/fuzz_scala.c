/* A scale, and after a "~" a keyboard mapping. No key gets an infinite pitch. */
#include "app/formats/midi/scala_file.h"
#include "tests/fuzz/fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    Error error;
    Tuning tuning;
    g_autofree char *scale = text_decode(bytes, size, &error);
    if (scale && scala_parse(scale, cut_in_two(scale), &tuning, &error)) {
        for (int key = 0; key < KEY_COUNT; key++) {
            g_assert(!isinf(tuning.pitches[key]));
        }
    }
    return 0;
}

/* What is read has channels of one length and rate, and finite samples. */
#include <sys/mman.h>
#include <unistd.h>

#include "app/formats/audio/audio_file.h"
#include "tests/fuzz/fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    const int descriptor = memfd_create("recording", 0);
    g_assert(write(descriptor, bytes, size) == (ssize_t)size);
    g_autofree char *path = g_strdup_printf("/proc/self/fd/%d", descriptor);
    AudioFile file;
    if (audio_file_read(path, &file, &(Error){""})) {
        for (const Signal *channel = file.channels; channel < file.channels + file.channel_count;
             channel++) {
            g_assert(channel->length > 0 && channel->length == file.channels[0].length);
            g_assert(channel->rate_hz > 0 && isfinite(signal_energy(channel)));
        }
        audio_file_free(&file);
    }
    close(descriptor);
    return 0;
}

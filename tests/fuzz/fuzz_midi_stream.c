/* Whatever came down a cable before it, a whole note-off gets through. */
#include "engine/midi/midi_stream.h"
#include "tests/fuzz/fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    MidiStream stream = {0};
    Event event;
    for (size_t i = 0; i < size; i++) {
        midi_stream_read(&stream, bytes[i], &event);
    }
    midi_stream_read(&stream, 0x80, &event);
    midi_stream_read(&stream, 60, &event);
    g_assert(midi_stream_read(&stream, 0, &event) && !event_can_be_dropped(&event));
    return 0;
}

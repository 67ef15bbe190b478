#include "engine/midi/key_tunings.h"

#include <string.h>

#include "engine/midi/messages.h"

static size_t index_of(const KeyTunings *tunings, TuningName name)
{
    size_t index = 0;
    while (index < tunings->count && memcmp(&tunings->at[index].name, &name, sizeof name) != 0) {
        index++;
    }
    return index;
}

const TunedKey *key_tunings_find(const KeyTunings *tunings, TuningName name, int key)
{
    const size_t index = index_of(tunings, name);
    return index < tunings->count && tunings->at[index].keys[key].is_set
               ? &tunings->at[index].keys[key]
               : NULL;
}

void key_tunings_forget(KeyTunings *tunings, TuningName name)
{
    const size_t index = index_of(tunings, name);
    if (index < tunings->count && index != --tunings->count) {
        tunings->at[index] = tunings->at[tunings->count];
    }
}

/* When all are taken, the newest makes room. */
static TunedKey *keys_to_write(KeyTunings *tunings, TuningName name)
{
    size_t index = index_of(tunings, name);
    if (index == tunings->count) {
        tunings->count += tunings->count < MAX_TUNING_PROGRAMS;
        index = tunings->count - 1;
        tunings->at[index] = (TuningProgram){.name = name};
    }
    return tunings->at[index].keys;
}

/* Each change is a key, a semitone and 14 bits of the next; all bits set is "no change". */
static void change_keys(TunedKey *keys, const uint8_t *changes, size_t size, bool is_immediate)
{
    for (; size >= TUNING_CHANGE_BYTES;
         size -= TUNING_CHANGE_BYTES, changes += TUNING_CHANGE_BYTES) {
        if ((changes[1] & changes[2] & changes[3]) != MIDI_MAX) {
            const double pitch = changes[1] + (midi_signed(changes[2], changes[3]) + 1) / 2;
            keys[changes[0] & MIDI_MAX] = (TunedKey){(float)pitch, true, is_immediate};
        }
    }
}

static void change_octaves(TunedKey *keys, const uint8_t *offsets, size_t width)
{
    for (size_t key = 0; key < KEY_COUNT; key++) {
        const double offset = midi_scale_offset(&offsets[width * (key % PITCH_CLASSES)], width);
        keys[key] = (TunedKey){(float)((double)key + offset), true, false};
    }
}

bool key_tunings_receive(KeyTunings *tunings, uint8_t port, const uint8_t *bytes, size_t size)
{
    if (!midi_is_tuning(bytes, size) || size < TUNING_HEAD_BYTES) {
        return false;
    }
    const int kind = bytes[3];
    const TuningName name = kind == TUNING_CHANGE ? (TuningName){port, 0, bytes[4]}
                                                  : (TuningName){port, bytes[4], bytes[5]};
    const size_t head = TUNING_HEAD_BYTES + (kind == TUNING_BANK_CHANGE); /* It has a count too. */
    const size_t width = kind == TUNING_SCALE_DUMP ? 1 : 2;
    if ((kind == TUNING_CHANGE || kind == TUNING_BANK_CHANGE) && size > head) {
        change_keys(keys_to_write(tunings, name), bytes + head, size - head,
                    bytes[0] == SYSEX_REALTIME);
        return true;
    }
    if ((kind == TUNING_SCALE_DUMP || kind == TUNING_FINE_SCALE_DUMP) &&
        size >= head + width * PITCH_CLASSES) {
        change_octaves(keys_to_write(tunings, name), bytes + head, width);
        return true;
    }
    return false;
}

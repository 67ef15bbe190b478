/* The audio callback: merges the session's commands, a song, chords and every MIDI input into one
 * block of events for the engine, and passes its output on to the device, the scope and the
 * recorder. */
#pragma once

#include "app/audio/audio_driver.h"
#include "app/live/clip_player.h"
#include "app/live/handover.h"
#include "app/live/recorder.h"
#include "app/live/scope.h"
#include "app/midi/midi_queue.h"

typedef struct Processor Processor;

/* The processor's own, with which other threads reach it. */
typedef struct {
    Handover *handover;
    Scope *scope;
    Recorder *recorder;
    ClipPlayer *clips;
} ProcessorParts;

/* Takes `instrument`, at whose rate the engine runs; the device may run at any. Borrows `midi`. */
Processor *processor_create(Instrument *instrument, MidiQueue *midi, bool has_string_outputs);

/* The audio thread must have stopped. Finishes any recording. */
void processor_destroy(Processor *processor);

const ProcessorParts *processor_parts(const Processor *processor);

/* Audio thread. Never allocates, locks or makes a system call. */
void processor_run(Processor *processor, const AudioBlock *block);

/* Stands in for the audio thread while there is no device, so that commands still take effect and
 * notes die away. A song waits if `holds_song`. The next device fades in. */
void processor_run_unheard(Processor *processor, double duration_s, bool holds_song);

/* An engine for another rate, with the instruments for engine_succeed(). */
typedef struct {
    Engine *engine; /* Once it has taken over, the old one. */
    double rate_hz;
    const Instrument *const *instruments;
    size_t instrument_count;
    atomic_bool has_taken_over;
} Successor;

/* Any one thread. A successor takes over once nothing sounds and nothing is being recorded. It is
 * borrowed until then, or until withdrawing it succeeds. */
void processor_offer(Processor *processor, Successor *successor);
bool processor_withdraw(Processor *processor);

/* Any thread. The first starts a fade, the second says when it is over, and the third undoes it. */
void processor_fade_out(Processor *processor);
bool processor_has_faded_out(const Processor *processor);
void processor_fade_in(Processor *processor);

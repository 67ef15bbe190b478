/* All that passes between the session and the audio thread: commands one way, reports the other.
 * The audio thread never waits for the session, and frees nothing that it was lent. */
#pragma once

#include "engine/chords/chord_hand.h"
#include "engine/midi/song.h"
#include "engine/play/engine.h"

typedef struct Handover Handover;

/* Numbers the commands in the order in which they are sent, from 1. */
typedef uint64_t Serial;

typedef enum {
    COMMAND_EVENT,
    COMMAND_SONG,
    COMMAND_HAND,
} CommandKind;

typedef struct {
    CommandKind kind;
    union {
        Event event;
        const Song *song; /* To play in place of any other. NULL for none. */
        HandOrder hand;
    };
} Command;

typedef struct {
    Serial done; /* The last command that has taken effect. */
    EngineStatus engine;
    Controller controller;
    bool is_silent;
    bool has_song; /* Until its tail has died away. */
    double song_position_s;
    HandStatus hand;
    float peaks[2]; /* Since the previous report. */
    double load;
} Report;

/* Takes the instrument that the engine was made with, as if an event had lent it. */
Handover *handover_create(const Engine *engine);

/* Frees all that is still lent. The engine must have stopped. */
void handover_destroy(Handover *handover);

/* The session's side, for one thread at a time. Nothing that is sent is ever dropped. */

/* It takes an instrument, and copies or shares all else that the event points to. Each is freed
 * once the engine is done with it. */
Serial handover_send(Handover *handover, Event event);

/* `song` and its events are freed likewise. */
Serial handover_send_song(Handover *handover, Song *song);

void handover_send_hand(Handover *handover, const HandOrder *order);

/* Takes an instrument that the engine has got by another way. */
void handover_adopt(Handover *handover, const Instrument *instrument);

/* Call often. False if there is no new report. */
bool handover_collect(Handover *handover, Report *report);

/* The engine's controller as it will be once all that was sent has reached it. It changes, and
 * what it points to may be freed, with the next call of the three above. */
const Controller *handover_controller(const Handover *handover);

/* Whether all that was sent is known to have taken effect. */
bool handover_is_settled(const Handover *handover);

/* How many things are lent and not freed yet. */
size_t handover_loan_count(const Handover *handover);

/* The audio thread's side. */

bool handover_receive(Handover *handover, Command *command);

/* The report to fill in, or NULL while the last one has not been collected. */
Report *handover_begin_report(Handover *handover);

/* `engine` must have had every command that was received. `song` is the one that plays, or NULL. */
void handover_end_report(Handover *handover, const Engine *engine, const Song *song);

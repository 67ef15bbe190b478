#include "app/live/handover.h"

#include <glib.h>
#include <stdatomic.h>
#include <stdlib.h>

#include "app/formats/player/set_list_file.h"
#include "app/realtime/ring.h"
#include "engine/base/memory.h"
#include "engine/prepare/instrument.h"

enum {
    RING_COMMANDS = 2048,
    MAX_QUESTIONS = 16, /* The loans that one report answers for. */
};

typedef enum {
    LOAN_PLAIN,
    LOAN_INSTRUMENT,
    LOAN_SET_LIST,
    LOAN_SONG,
} LoanKind;

typedef struct {
    LoanKind kind;
    union {
        const void *lent;
        void *owned;
    };
    Serial serial; /* Of the command that carries it. */
    bool is_used;
} Loan;

struct Handover {
    Ring *commands;

    /* The session's. */
    GQueue backlog; /* The commands that the ring has no room for yet. */
    GQueue loans;   /* But for those in `questions`. */
    Serial sent;

    Serial received; /* The audio thread's. */

    /* The rest is the session's while this is set, and else the audio thread's. */
    atomic_bool has_report;
    Report report;
    Loan *questions[MAX_QUESTIONS];
    size_t question_count;
};

static void lend(Handover *handover, LoanKind kind, const void *lent)
{
    if (lent) {
        Loan *loan = ALLOCATE(Loan, 1);
        *loan = (Loan){.kind = kind, .lent = lent, .serial = handover->sent};
        g_queue_push_tail(&handover->loans, loan);
    }
}

Handover *handover_create(Instrument *first)
{
    Handover *handover = ALLOCATE(Handover, 1);
    handover->commands = ring_create(RING_COMMANDS, sizeof(Command));
    lend(handover, LOAN_INSTRUMENT, first);
    return handover;
}

static void end_loan(void *item)
{
    Loan *loan = item;
    if (loan->kind == LOAN_INSTRUMENT) {
        instrument_destroy(loan->owned);
    } else if (loan->kind == LOAN_SET_LIST) {
        set_list_destroy(loan->owned);
    } else {
        if (loan->kind == LOAN_SONG) {
            song_free(loan->owned);
        }
        free(loan->owned);
    }
    free(loan);
}

void handover_destroy(Handover *handover)
{
    for (size_t i = 0; i < handover->question_count; i++) {
        end_loan(handover->questions[i]);
    }
    g_queue_clear_full(&handover->loans, end_loan);
    g_queue_clear_full(&handover->backlog, g_free);
    ring_destroy(handover->commands);
    free(handover);
}

static void flush_backlog(Handover *handover)
{
    while (handover->backlog.head && ring_push(handover->commands, handover->backlog.head->data)) {
        g_free(g_queue_pop_head(&handover->backlog));
    }
}

static Serial send_command(Handover *handover, Command command)
{
    g_queue_push_tail(&handover->backlog, g_memdup2(&command, sizeof command));
    flush_backlog(handover);
    return ++handover->sent;
}

Serial handover_send(Handover *handover, Event event)
{
    event.frame = 0;
    Serial serial = send_command(handover, (Command){.event = event});
    if (event.type == EVENT_INSTRUMENT || event.type == EVENT_TABLES) {
        lend(handover, LOAN_INSTRUMENT, event.instrument);
    } else if (event.type == EVENT_SET_LIST) {
        lend(handover, LOAN_SET_LIST, event.set_list);
    } else if (event.type == EVENT_PROFILE) {
        lend(handover, LOAN_PLAIN, event.profile);
    } else if (event.type == EVENT_TUNING) {
        lend(handover, LOAN_PLAIN, event.tuning);
    }
    return serial;
}

Serial handover_send_song(Handover *handover, Song *song)
{
    Serial serial = send_command(handover, (Command){.is_song = true, .song = song});
    lend(handover, LOAN_SONG, song);
    return serial;
}

bool handover_collect(Handover *handover, Report *report)
{
    flush_backlog(handover);
    if (!atomic_load(&handover->has_report)) {
        return false;
    }
    *report = handover->report;
    for (size_t i = 0; i < handover->question_count; i++) {
        Loan *loan = handover->questions[i];
        if (loan->is_used) {
            g_queue_push_tail(&handover->loans, loan);
        } else {
            end_loan(loan);
        }
    }
    handover->question_count = MIN(handover->loans.length, MAX_QUESTIONS);
    for (size_t i = 0; i < handover->question_count; i++) {
        handover->questions[i] = g_queue_pop_head(&handover->loans);
    }
    atomic_store(&handover->has_report, false);
    return true;
}

size_t handover_loan_count(const Handover *handover)
{
    return handover->loans.length + handover->question_count;
}

bool handover_receive(Handover *handover, Command *command)
{
    const Command *next = ring_peek(handover->commands);
    if (next) {
        *command = *next;
        ring_pop(handover->commands);
        handover->received++;
    }
    return next;
}

Report *handover_begin_report(Handover *handover)
{
    return atomic_load(&handover->has_report) ? NULL : &handover->report;
}

static bool is_used(const Loan *loan, const Engine *engine, const Song *song)
{
    if (loan->lent == song || engine_uses(engine, loan->lent)) {
        return true;
    }
    const SetList *list = loan->kind == LOAN_SET_LIST ? loan->lent : NULL;
    for (size_t i = 0; list && i < list->count; i++) {
        if (engine_uses(engine, list->instruments[i])) {
            return true;
        }
    }
    return false;
}

void handover_end_report(Handover *handover, const Engine *engine, const Song *song)
{
    handover->report.done = handover->received;
    for (size_t i = 0; i < handover->question_count; i++) {
        Loan *loan = handover->questions[i];
        loan->is_used = loan->serial > handover->received || is_used(loan, engine, song);
    }
    atomic_store(&handover->has_report, true);
}

#include "app/live/handover.h"

#include <glib.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

#include "app/realtime/ring.h"
#include "engine/base/invariant.h"
#include "engine/base/memory.h"
#include "engine/prepare/instrument.h"

enum {
    RING_COMMANDS = 2048,
    MAX_QUESTIONS = 16, /* The loans that one report answers for. */
};

typedef enum {
    LOAN_PLAIN,
    LOAN_INSTRUMENT,
    LOAN_PRESET,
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
    GQueue backlog;  /* The commands that the ring has no room for yet. */
    GQueue underway; /* Those in the ring or beyond, of which no report has told yet. */
    GQueue loans;    /* But for those in `questions`. */
    Serial sent;
    Controller foreseen;

    Serial received; /* The audio thread's. */

    /* The rest is the session's while this is set, and else the audio thread's. */
    atomic_bool has_report;
    Report report;
    Loan *questions[MAX_QUESTIONS];
    size_t question_count;
};

/* For the command that is being sent. */
static const void *lend(Handover *handover, LoanKind kind, const void *lent)
{
    if (lent) {
        Loan *loan = ALLOCATE(Loan, 1);
        *loan = (Loan){.kind = kind, .lent = lent, .serial = handover->sent + 1};
        g_queue_push_tail(&handover->loans, loan);
    }
    return lent;
}

static const void *lend_copy(Handover *handover, const void *original, size_t size)
{
    return lend(handover, LOAN_PLAIN, memcpy(allocate(1, size), original, size));
}

static void replay(void *command, void *controller)
{
    const Command *sent = command;
    if (sent->kind == COMMAND_EVENT) {
        controller_act(controller, &sent->event);
    }
}

static void foresee(Handover *handover, const Controller *reported)
{
    handover->foreseen = *reported;
    handover->foreseen.listener = (Listener){0};
    g_queue_foreach(&handover->underway, replay, &handover->foreseen);
    g_queue_foreach(&handover->backlog, replay, &handover->foreseen);
}

Handover *handover_create(const Engine *engine)
{
    Handover *handover = ALLOCATE(Handover, 1);
    handover->commands = ring_create(RING_COMMANDS, sizeof(Command));
    foresee(handover, engine_controller(engine));
    lend(handover, LOAN_INSTRUMENT, handover->foreseen.instrument);
    return handover;
}

static void end_loan(void *item)
{
    Loan *loan = item;
    if (loan->kind == LOAN_INSTRUMENT) {
        instrument_destroy(loan->owned);
    } else if (loan->kind == LOAN_PRESET) {
        preset_release(loan->owned);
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
    g_queue_clear_full(&handover->underway, g_free);
    ring_destroy(handover->commands);
    free(handover);
}

static void flush_backlog(Handover *handover)
{
    while (handover->backlog.head && ring_push(handover->commands, handover->backlog.head->data)) {
        g_queue_push_tail(&handover->underway, g_queue_pop_head(&handover->backlog));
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
    if (event.type == EVENT_PREPARED) {
        lend(handover, LOAN_INSTRUMENT, event.instrument);
    } else if (event.type == EVENT_PRESET) {
        lend(handover, LOAN_PRESET, preset_share(event.preset));
    } else if (event.type == EVENT_SET_LIST) {
        event.set_list = lend_copy(handover, event.set_list, sizeof(SetList));
        for (size_t entry = 0; entry < event.set_list->count; entry++) {
            lend(handover, LOAN_PRESET, preset_share(event.set_list->presets[entry]));
        }
    } else if (event.type == EVENT_PROFILE || event.type == EVENT_MAPPINGS) {
        event.profile = lend_copy(handover, event.profile, sizeof(Profile));
    } else if (event.type == EVENT_TUNING) {
        event.tuning = lend_copy(handover, event.tuning, sizeof(Tuning));
    }
    controller_act(&handover->foreseen, &event);
    return send_command(handover, (Command){.event = event});
}

Serial handover_send_song(Handover *handover, Song *song)
{
    lend(handover, LOAN_SONG, song);
    return send_command(handover, (Command){COMMAND_SONG, .song = song});
}

void handover_send_hand(Handover *handover, const HandOrder *order)
{
    send_command(handover, (Command){COMMAND_HAND, .hand = *order});
}

void handover_adopt(Handover *handover, const Instrument *instrument)
{
    Loan *loan = ALLOCATE(Loan, 1);
    *loan = (Loan){.kind = LOAN_INSTRUMENT, .lent = instrument};
    g_queue_push_tail(&handover->loans, loan);
}

bool handover_collect(Handover *handover, Report *report)
{
    flush_backlog(handover);
    if (!atomic_load(&handover->has_report)) {
        return false;
    }
    *report = handover->report;
    INVARIANT(report->done <= handover->sent - handover->backlog.length);
    while (handover->underway.length + handover->backlog.length > handover->sent - report->done) {
        g_free(g_queue_pop_head(&handover->underway));
    }
    foresee(handover, &report->controller);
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

const Controller *handover_controller(const Handover *handover)
{
    return &handover->foreseen;
}

bool handover_is_settled(const Handover *handover)
{
    return handover->underway.length + handover->backlog.length == 0;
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

void handover_end_report(Handover *handover, const Engine *engine, const Song *song)
{
    handover->report.done = handover->received;
    for (size_t i = 0; i < handover->question_count; i++) {
        Loan *loan = handover->questions[i];
        loan->is_used = loan->serial > handover->received || loan->lent == song ||
                        engine_uses(engine, loan->lent);
    }
    atomic_store(&handover->has_report, true);
}

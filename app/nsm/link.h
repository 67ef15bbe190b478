/* The messages of the New Session Manager's API, 1.1.2, over liblo. For one thread at a time. */
#pragma once

#include "engine/base/error.h"

typedef struct NsmLink NsmLink;

typedef enum {
    NSM_NOTHING,
    NSM_WELCOME,
    NSM_REFUSAL,
    NSM_OPEN,
    NSM_SAVE,
    NSM_SHOW,
    NSM_HIDE,
} NsmKind;

typedef struct {
    NsmKind kind;
    const char *text;      /* The path to open, or why we are refused. */
    const char *client_id; /* Both are valid until the next message. */
} NsmMessage;

typedef enum {
    NSM_DONE = 0,
    NSM_GENERAL_ERROR = -1,
    NSM_NOT_NOW = -8,
    NSM_BAD_PROJECT = -9,
    NSM_CREATE_FAILED = -10,
} NsmResult;

/* Announces the program. NULL on failure. */
NsmLink *nsm_link_open(const char *url, Error *error);
void nsm_link_close(NsmLink *link);

NsmMessage nsm_link_receive(NsmLink *link, double timeout_s);

/* To NSM_OPEN or NSM_SAVE. */
void nsm_link_answer(NsmLink *link, NsmKind request, NsmResult result, const char *text);

void nsm_link_tell_dirty(NsmLink *link, bool is_dirty);
void nsm_link_tell_shown(NsmLink *link, bool is_shown);

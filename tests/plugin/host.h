/* A plug-in host, on lilv, that loads the bundle in the build folder. */
#pragma once

#include <lilv/lilv.h>
#include <lv2/atom/forge.h>
#include <lv2/state/state.h>
#include <lv2/worker/worker.h>

#include "engine/base/error.h"

enum {
    HOST_RATE_HZ = 48000,
    HOST_ATOM_BYTES = 8192,
    HOST_PORTS = 2048,
};

typedef struct {
    LilvInstance *instance;
    float controls[HOST_PORTS];
    bool follows_requests; /* To move a control. */
    bool is_worker_full;
    size_t jobs; /* That wait for host_work(). */
    Error complaint;
    bool has_state_changed;
    char file[4096]; /* As the plug-in last told it. */

    LV2_Atom_Forge forge;
    LV2_Atom_Forge_Frame sequence;
    uint64_t input[HOST_ATOM_BYTES / 8];
    union {
        LV2_Atom_Sequence news;
        uint64_t room_for_news[HOST_ATOM_BYTES / 8];
    };
    void *features;
} Host;

const LilvPlugin *host_plugin(void);
void host_close_world(void);

/* A node that lives as long as the world. */
const LilvNode *host_uri(const char *uri);

/* NULL if there is none. */
const LilvPort *host_port(const char *symbol);

/* Active, with every control at its default. */
Host *host_open(void);
void host_close(Host *host);

float *host_control(Host *host, const char *symbol);

/* For the next block. */
void host_send(Host *host, size_t frame, const uint8_t *midi, size_t size);
void host_choose_file(Host *host, const char *path);

void host_run(Host *host, float *left, float *right, size_t frames);

/* Does the worker's jobs, on the calling thread. */
void host_work(Host *host);

/* Runs empty blocks and the worker, until there is no more work. */
void host_settle(Host *host);

/* The path of a project's state in the scratch folder, and its way back. */
const char *host_save(Host *host, const char *name);
void host_restore(Host *host, const char *path);

void host_load_preset(Host *host, const char *name);

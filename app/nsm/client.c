#include "app/nsm/client.h"

#include <errno.h>
#include <stdlib.h>
#include <sys/stat.h>

#include "app/cli/console.h"
#include "app/formats/common/paths.h"
#include "app/nsm/link.h"
#include "app/nsm/project.h"
#include "app/realtime/clock.h"
#include "app/realtime/thread.h"

static const double POLL_S = 0.1;
static const double WELCOME_PATIENCE_S = 5, PREPARING_PATIENCE_S = 10;

struct NsmClient {
    NsmLink *link;
    const char *id;
    Project project;
    Visibility visibility;

    Session *session; /* NULL until it has started. */
    pthread_t thread;
    atomic_bool should_stop;
    Controller saved, now;
    bool is_dirty, is_shown; /* As the manager was told. */
    bool owes_visibility;    /* It has asked, and is answered even if nothing changes. */
};

/* NSM_OPEN, or else why it will not come. */
static NsmMessage wait_for_project(NsmLink *link, const volatile sig_atomic_t *stop)
{
    double give_up_s = clock_now_s() + WELCOME_PATIENCE_S;
    while (!*stop && clock_now_s() < give_up_s) {
        const NsmMessage message = nsm_link_receive(link, POLL_S);
        if (message.kind == NSM_OPEN || message.kind == NSM_REFUSAL) {
            return message;
        }
        if (message.kind == NSM_WELCOME) {
            give_up_s = HUGE_VAL;
        } else if (message.kind == NSM_SAVE) {
            nsm_link_answer(link, NSM_SAVE, NSM_NOT_NOW, "No project is open");
        }
    }
    return (NsmMessage){.kind = NSM_NOTHING, .text = "it does not answer"};
}

static NsmResult open_project(NsmClient *client, const char *path, Error *error)
{
    if (g_mkdir_with_parents(path, ACCESSPERMS) != 0) {
        error_set(error, "%s: cannot make this folder: %s", path, g_strerror(errno));
        return NSM_CREATE_FAILED;
    }
    path_enter_project(path);
    return project_load(&client->project, error) ? NSM_DONE : NSM_BAD_PROJECT;
}

bool nsm_join(NsmClient **client, const volatile sig_atomic_t *stop, Error *error)
{
    *client = NULL;
    const char *url = getenv("NSM_URL");
    if (!url || !*url) {
        return true;
    }
    NsmLink *link = nsm_link_open(url, error);
    const NsmMessage message =
        link ? wait_for_project(link, stop) : (NsmMessage){.text = error->message};
    if (message.kind != NSM_OPEN) {
        if (!*stop) {
            console_warn("playing without the session manager at %s: %s", url, message.text);
        }
        g_clear_pointer(&link, nsm_link_close);
        return true;
    }
    NsmClient *joined = g_new0(NsmClient, 1);
    joined->link = link;
    joined->id = g_intern_string(message.client_id);
    const NsmResult result = open_project(joined, message.text, error);
    if (result != NSM_DONE) {
        nsm_link_answer(link, NSM_OPEN, result, error->message);
        nsm_link_close(link);
        g_free(joined);
        return false;
    }
    joined->visibility.is_wanted = joined->project.is_shown;
    *client = joined;
    return true;
}

void nsm_adjust(const NsmClient *client, SessionSettings *settings)
{
    static const char *const NO_DEVICES[] = {NULL};
    settings->audio.name = settings->midi.name = client->id;
    settings->audio.is_unconnected = true;
    if (settings->audio.choice == AUDIO_AUTO) {
        settings->audio.choice = AUDIO_JACK;
    }
    if (!settings->midi.devices) {
        settings->midi.devices = NO_DEVICES;
    }
    settings->waits_for_audio = true;
}

static void save(NsmClient *client)
{
    Error error;
    session_status(client->session, &(SessionStatus){0}); /* So that the last pedal is known. */
    session_look(client->session, &client->now);
    const bool is_saved = project_save(&client->now, client->is_shown, &error);
    controller_release_copy(is_saved ? &client->saved : &client->now);
    if (is_saved) {
        client->saved = client->now;
    }
    nsm_link_answer(client->link, NSM_SAVE, is_saved ? NSM_DONE : NSM_GENERAL_ERROR,
                    is_saved ? "Saved" : error.message);
}

static void report(NsmClient *client, bool was_saved)
{
    session_look(client->session, &client->now);
    const bool is_dirty = project_differs(&client->saved, &client->now);
    controller_release_copy(&client->now);
    /* A manager takes a client for clean once it has saved. */
    if (is_dirty != client->is_dirty || was_saved) {
        client->is_dirty = is_dirty;
        nsm_link_tell_dirty(client->link, is_dirty);
    }
    const Visibility *visibility = &client->visibility;
    const bool is_shown = visibility->is_shown;
    const bool is_settled = is_shown == visibility->is_wanted;
    if (is_shown != client->is_shown || (client->owes_visibility && is_settled)) {
        client->is_shown = is_shown;
        client->owes_visibility = false;
        nsm_link_tell_shown(client->link, is_shown);
    }
}

static void *serve(void *context)
{
    NsmClient *client = context;
    while (!client->should_stop) {
        const NsmKind kind = nsm_link_receive(client->link, POLL_S).kind;
        if (kind == NSM_SAVE) {
            save(client);
        } else if (kind == NSM_OPEN) {
            nsm_link_answer(client->link, kind, NSM_NOT_NOW,
                            "It cannot switch projects while it runs");
        } else if (kind == NSM_SHOW || kind == NSM_HIDE) {
            client->visibility.is_wanted = kind == NSM_SHOW;
            client->owes_visibility = true;
        }
        report(client, kind == NSM_SAVE);
    }
    return NULL;
}

void nsm_start(NsmClient *client, Session *session)
{
    client->session = session;
    project_resume(&client->project, session);
    const double give_up_s = clock_now_s() + PREPARING_PATIENCE_S;
    SessionStatus status;
    do {
        clock_sleep(0.005);
        session_status(session, &status);
    } while (status.is_preparing && clock_now_s() < give_up_s);
    session_look(session, &client->saved);
    nsm_link_answer(client->link, NSM_OPEN, NSM_DONE, "Open");
    client->owes_visibility = true;
    client->thread = thread_start("soundhole-nsm", serve, client);
}

Visibility *nsm_visibility(NsmClient *client)
{
    return &client->visibility;
}

void nsm_leave(NsmClient *client)
{
    if (!client) {
        return;
    }
    if (client->session) {
        client->should_stop = true;
        pthread_join(client->thread, NULL);
        controller_release_copy(&client->saved);
    } else {
        nsm_link_answer(client->link, NSM_OPEN, NSM_GENERAL_ERROR, "It could not start");
    }
    nsm_link_close(client->link);
    preset_release(client->project.preset);
    g_free(client);
}

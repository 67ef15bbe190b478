#include "app/audio/jack_client.h"

#include <glib.h>
#include <pthread.h>

#include "app/audio/pipewire.h"
#include "app/realtime/clock.h"

enum {
    ATTEMPTS = 4
};

static const double CROWD_S = 0.25;

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static jack_client_t *settled;

static void ignore_message(const char *message)
{
    (void)message;
}

/* If a client leaves JACK 2 while we join, its library can keep that client's semaphore, and never
 * wakes whichever comes in its place: the graph stalls. This is likely when a server starts, since
 * all who have waited for it are let in together. It shows only in our memory map. */
static bool has_dead_semaphore(jack_client_t *client)
{
    /* By the time that the server answers, it has deleted the semaphore's file. */
    jack_free(jack_get_uuid_for_client_name(client, jack_get_client_name(client)));
    g_autofree char *map = NULL;
    return g_file_get_contents("/proc/self/maps", &map, NULL, NULL) &&
           g_regex_match_simple("/jack_sem\\..* \\(deleted\\)", map, G_REGEX_RAW, 0);
}

jack_client_t *jack_join(const char *name, Error *error)
{
    jack_set_error_function(ignore_message);
    jack_set_info_function(ignore_message);
    for (int attempt = 1; attempt <= ATTEMPTS; attempt++) {
        jack_status_t status = 0;
        jack_client_t *client = jack_client_open(name, JackNoStartServer, &status);
        if (client && (attempt == ATTEMPTS || !has_dead_semaphore(client))) {
            return client;
        }
        if (client) {
            clock_sleep(CROWD_S); /* Or our leaving would do the same to those who still join. */
            jack_client_close(client);
        } else if (status & JackServerFailed) {
            error_set(error, "no JACK server is running%s",
                      pipewire_lacks_library() ? " (" PIPEWIRE_ADVICE ")" : "");
            return NULL;
        }
    }
    error_set(error, "the JACK server refuses a new client");
    return NULL;
}

jack_client_t *jack_settle(const char *name, Error *error)
{
    pthread_mutex_lock(&lock);
    jack_client_t *client = settled = jack_join(name, error);
    pthread_mutex_unlock(&lock);
    return client;
}

void jack_leave(jack_client_t *client)
{
    pthread_mutex_lock(&lock);
    settled = NULL;
    jack_client_close(client);
    pthread_mutex_unlock(&lock);
}

jack_client_t *jack_borrow(Error *error)
{
    pthread_mutex_lock(&lock);
    jack_client_t *client = settled ? settled : jack_join("soundhole-list", error);
    if (!client) {
        pthread_mutex_unlock(&lock);
    }
    return client;
}

void jack_give_back(jack_client_t *client)
{
    if (client != settled) {
        jack_client_close(client);
    }
    pthread_mutex_unlock(&lock);
}

#include "app/nsm/link.h"

#include <errno.h>
#include <glib.h>
#include <lo/lo.h>
#include <unistd.h>

#define ANNOUNCE "/nsm/server/announce"
#define OPEN "/nsm/client/open"
#define SAVE "/nsm/client/save"

enum {
    API_MAJOR = 1,
    API_MINOR = 1,
};

struct NsmLink {
    lo_address manager;
    lo_server server; /* All is sent from it, since the manager knows us by its address. */
    NsmKind kind;
    char *text, *client_id;
};

/* Arguments are not aligned as their union is. */
static const char *text_at(lo_arg **arguments, int index)
{
    return (const char *)arguments[index];
}

static NsmKind kind_of(const char *path, const char *types, lo_arg **arguments)
{
    const bool is_to_announce = types[0] == 's' && g_str_equal(text_at(arguments, 0), ANNOUNCE);
    if (g_str_equal(path, "/reply") && is_to_announce) {
        return NSM_WELCOME;
    }
    if (g_str_equal(path, "/error") && is_to_announce && g_str_equal(types, "sis")) {
        return NSM_REFUSAL;
    }
    return g_str_equal(path, OPEN) && g_str_equal(types, "sss") ? NSM_OPEN
           : g_str_equal(path, SAVE)                            ? NSM_SAVE
           : g_str_equal(path, "/nsm/client/show_optional_gui") ? NSM_SHOW
           : g_str_equal(path, "/nsm/client/hide_optional_gui") ? NSM_HIDE
                                                                : NSM_NOTHING;
}

static int on_message(const char *path, const char *types, lo_arg **arguments,
                      G_GNUC_UNUSED int count, G_GNUC_UNUSED lo_message message, void *context)
{
    NsmLink *link = context;
    link->kind = kind_of(path, types, arguments);
    if (link->kind == NSM_OPEN || link->kind == NSM_REFUSAL) {
        g_free(link->text);
        g_free(link->client_id);
        link->text = g_strdup(text_at(arguments, link->kind == NSM_OPEN ? 0 : 2));
        link->client_id = g_strdup(text_at(arguments, 2));
    }
    return 0;
}

NsmLink *nsm_link_open(const char *url, Error *error)
{
    NsmLink *link = g_new0(NsmLink, 1);
    /* Of anything else liblo would complain on its own. */
    if (g_regex_match_simple("^osc(\\.(udp|tcp))?://.+:[0-9]+/?$", url, 0, 0)) {
        link->manager = lo_address_new_from_url(url);
    }
    if (link->manager) {
        link->server = lo_server_new_with_proto(NULL, lo_address_get_protocol(link->manager), NULL);
    }
    if (link->server) {
        lo_server_add_method(link->server, NULL, NULL, on_message, link);
        if (lo_send_from(link->manager, link->server, LO_TT_IMMEDIATE, ANNOUNCE, "sssiii",
                         "soundhole", ":dirty:optional-gui:", program_invocation_name, API_MAJOR,
                         API_MINOR, (int)getpid()) >= 0) {
            return link;
        }
    }
    error_set(error, link->manager ? "it cannot be reached" : "it is no address of OSC");
    nsm_link_close(link);
    return NULL;
}

void nsm_link_close(NsmLink *link)
{
    g_clear_pointer(&link->server, lo_server_free);
    g_clear_pointer(&link->manager, lo_address_free);
    g_free(link->text);
    g_free(link->client_id);
    g_free(link);
}

NsmMessage nsm_link_receive(NsmLink *link, double timeout_s)
{
    link->kind = NSM_NOTHING;
    lo_server_recv_noblock(link->server, (int)(1000 * timeout_s));
    return (NsmMessage){link->kind, link->text, link->client_id};
}

void nsm_link_answer(NsmLink *link, NsmKind request, NsmResult result, const char *text)
{
    const char *path = request == NSM_OPEN ? OPEN : SAVE;
    if (result == NSM_DONE) {
        lo_send_from(link->manager, link->server, LO_TT_IMMEDIATE, "/reply", "ss", path, text);
    } else {
        lo_send_from(link->manager, link->server, LO_TT_IMMEDIATE, "/error", "sis", path,
                     (int)result, text);
    }
}

static void tell(NsmLink *link, const char *path)
{
    lo_send_from(link->manager, link->server, LO_TT_IMMEDIATE, path, "");
}

void nsm_link_tell_dirty(NsmLink *link, bool is_dirty)
{
    tell(link, is_dirty ? "/nsm/client/is_dirty" : "/nsm/client/is_clean");
}

void nsm_link_tell_shown(NsmLink *link, bool is_shown)
{
    tell(link, is_shown ? "/nsm/client/gui_is_shown" : "/nsm/client/gui_is_hidden");
}

/* The program as a client of a session manager. It answers on a thread of its own, so a window that
 * is frozen cannot hold up a save. */
#pragma once

#include "app/window/window.h"

typedef struct NsmClient NsmClient;

/* If NSM_URL is set, announces the program, waits to be told its project, and moves all the user's
 * folders there. Leaves `*client` NULL if no manager takes it. False if the project does not open.
 */
bool nsm_join(NsmClient **client, const volatile sig_atomic_t *stop, Error *error);

/* Gives the drivers the client's name, and leaves their connections to the manager. */
void nsm_adjust(const NsmClient *client, SessionSettings *settings);

/* Puts the project in force, says that it is open, and goes on answering. */
void nsm_start(NsmClient *client, Session *session);

Visibility *nsm_visibility(NsmClient *client);

/* Before the session stops. Nothing is saved. Accepts NULL. */
void nsm_leave(NsmClient *client);

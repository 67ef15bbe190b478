/* The program's commands. argv[0] is the command's word. Each returns the exit status. */
#pragma once

#include <stdbool.h>

int command_play(int argc, char **argv);
int command_render(int argc, char **argv);
int command_factor(int argc, char **argv);
int command_clone(int argc, char **argv);
int command_design(int argc, char **argv);
int command_list(int argc, char **argv);

/* The subjects of `list` that have a file of their own. */
int list_controllers(bool as_json);
int list_devices(bool as_json);
int list_tracks(const char *path, bool as_json);

/* The window's preferences, as window.json in the configuration folder. */
#pragma once

#include "ui/ui.h"

/* No file gives the defaults. So does a faulty one: see settings_file_read(). */
bool preferences_load(Preferences *preferences, Error *error);

bool preferences_save(const Preferences *preferences, Error *error);

/* The former names, for app/window/listing.c and opening.c. */
#pragma once

#include "app/formats/player/profile_file.h"

#define Controller Profile
#define controller profile
#define controller_load profile_load
#define controller_names profile_names
#define open_controller open_profile

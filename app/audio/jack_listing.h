/* The ports of a running JACK server that Soundhole could be connected to. */
#pragma once

#include "app/audio/audio_driver.h"

bool jack_list_outputs(DeviceVisitor *visit, void *context, Error *error);
bool jack_list_inputs(DeviceVisitor *visit, void *context, Error *error);
bool jack_list_midi(DeviceVisitor *visit, void *context, Error *error);

/* Does an engine's slow work on the spot, as a render needs it, and keeps what that makes. */
#pragma once

#include "engine/play/engine.h"

typedef struct Workshop Workshop;

Workshop *workshop_create(Engine *engine);

/* The engine must not play again. Accepts NULL. */
void workshop_destroy(Workshop *workshop);

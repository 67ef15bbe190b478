/* What the code itself guarantees, never a check of input: that gets an Error. */
#pragma once

/* A build with SOUNDHOLE_INVARIANTS, as CI's and the sanitizers' are, stops where `condition` is
 * false. Any other compiles the condition and does not evaluate it. */
#ifdef SOUNDHOLE_INVARIANTS
#undef NDEBUG
#include <assert.h>
#define INVARIANT(condition) assert(condition)
#else
#define INVARIANT(condition) ((void)(0 && (condition)))
#endif

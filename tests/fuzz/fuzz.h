/* What every fuzzer shares. Beyond not crashing, each checks what its parser promises. */
#pragma once

#include <glib.h>
#include <math.h>
#include <stdint.h>

#include "app/formats/common/text_file.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size);

/* Cuts `text` at its first "~", for a parser that takes two texts. NULL if there is none. */
static inline char *cut_in_two(char *text)
{
    strsep(&text, "~");
    return text;
}

/* Every mode that is read is finite, and decays. */
#include "app/formats/tables/mode_table_file.h"
#include "tests/fuzz/fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    size_t count = 0;
    g_autofree BodyMode *modes =
        mode_table_parse(bytes, size, &(TableReading){0}, &count, &(Error){""});
    for (size_t i = 0; modes && i < count; i++) {
        g_assert(modes[i].pole.frequency_hz > 0 && isfinite(modes[i].pole.frequency_hz));
        g_assert(modes[i].pole.bandwidth_hz > 0 && isfinite(modes[i].pole.bandwidth_hz));
        g_assert(isfinite(cabs(modes[i].amplitude)));
    }
    return 0;
}

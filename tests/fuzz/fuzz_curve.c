/* Also the reader of number tables. A curve's points are finite, and rise in frequency. */
#include "app/formats/tables/curve_file.h"
#include "tests/fuzz/fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    Curve curve;
    if (!curve_parse(bytes, size, SCALE_BY_HEADER, &(TableReading){0}, &curve, &(Error){""})) {
        return 0;
    }
    g_assert(curve.count >= 2);
    for (size_t i = 0; i < curve.count; i++) {
        g_assert(isfinite(curve.frequency_hz[i]) && isfinite(curve.level_db[i]));
        g_assert(!curve.phase || isfinite(curve.phase[i]));
        g_assert(i == 0 || curve.frequency_hz[i] > curve.frequency_hz[i - 1]);
    }
    curve_free(&curve);
    return 0;
}

/* An analog model as a file, and as the command line's two lists, parted by "~". */
#include "app/formats/tables/model_file.h"
#include "tests/fuzz/fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    static AnalogModel model;
    Error error;
    model_parse(bytes, size, &model, &error);
    g_autofree char *first = g_strndup((const char *)bytes, size);
    const char *second = cut_in_two(first);
    if (second) {
        model_of_coefficients(first, second, &model, &error);
        model_of_roots(first, second, 1, &model, &error);
    }
    return 0;
}

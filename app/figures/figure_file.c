#include "app/figures/figure_file.h"

#include <stdlib.h>

#include "app/formats/common/atomic_file.h"
#include "app/formats/common/paths.h"

bool figure_format_of(const char *path, FigureFormat *format, Error *error)
{
    *format = path_has_extension(path, ".svg") ? FIGURE_SVG : FIGURE_PNG;
    return *format == FIGURE_SVG || path_has_extension(path, ".png") ||
           error_set(error, "%s: a plot's name must end in .png or .svg", path);
}

bool figure_save(Figure *figure, const char *path, Error *error)
{
    size_t size = 0;
    uint8_t *bytes = figure_finish(figure, &size);
    const bool saved = bytes ? atomic_file_save(path, bytes, size, error)
                             : error_set(error, "%s: the plot could not be drawn", path);
    free(bytes);
    return saved;
}

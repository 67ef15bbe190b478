#include "app/window/cabinet_opening.h"

#include "app/formats/sources/cabinet_file.h"
#include "engine/dsp/amplifier/cabinet.h"

void open_cabinet(Desk *desk, const char *path)
{
    Error error;
    Signal response;
    bool is_cut = false;
    if (!cabinet_file_read(path, &response, &is_cut, &error)) {
        desk_complain(desk, &error);
        return;
    }
    Editor *editor = ui_editor(desk->ui);
    Patch *patch = editor_copy(editor, editor_side(editor));
    patch_set_cabinet(patch, &response);
    signal_free(&response);
    editor_replace(editor, patch);

    g_autofree char *name = g_filename_display_basename(path);
    if (is_cut) {
        ui_notify(desk->ui, NOTICE_NEWS, "The cabinet is now the first %g s of %s.",
                  LONGEST_CABINET_S, name);
    } else {
        ui_notify(desk->ui, NOTICE_NEWS, "The cabinet is now %s.", name);
    }
}

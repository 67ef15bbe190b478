#include "app/window/opening.h"

#include <stdlib.h>

#include "app/formats/common/text_file.h"
#include "app/formats/player/set_list_file.h"
#include "app/formats/presets/preset_library.h"
#include "app/formats/tables/mode_columns.h"
#include "app/formats/tables/number_table.h"
#include "app/window/cabinet_opening.h"
#include "app/window/listing.h"
#include "app/window/memory.h"
#include "app/window/scale.h"
#include "app/window/set_keeper.h"
#include "app/window/song_opening.h"

void open_listed_preset(Desk *desk, const char *name)
{
    Error error;
    const Preset *preset = preset_open(name, &error);
    if (preset) {
        editor_load(ui_editor(desk->ui), preset);
    } else {
        desk_complain(desk, &error);
    }
}

void open_profile(Desk *desk, const char *name_or_path)
{
    Error error;
    if (!memory_open_profile(desk, name_or_path, &error)) {
        desk_complain(desk, &error);
    }
}

static void open_json(Desk *desk, const char *path)
{
    Error error;
    Error not_a_profile;
    const Preset *preset = preset_open(path, &error);
    if (preset) {
        editor_load(ui_editor(desk->ui), preset);
    } else if (memory_open_profile(desk, path, &not_a_profile)) {
        ui_notify(desk->ui, NOTICE_NEWS, "The controller is now “%s”.",
                  editor_controller(ui_editor(desk->ui))->profile.name);
    } else {
        desk_complain(desk, &error);
    }
}

static void start_job(Desk *desk, Purpose purpose, const char *const *paths)
{
    const Editor *editor = ui_editor(desk->ui);
    if (desk->job) {
        ui_notify(desk->ui, NOTICE_PROBLEM,
                  "%s is not done yet. Wait for it or cancel it, then try again.",
                  job_title(desk->job));
    } else {
        desk->job = job_start(purpose, paths, editor_copy(editor, editor_side(editor)));
    }
}

/* A table that is not of modes is a curve, and text that is no table is a set list. */
static Purpose purpose_of_text(const char *path)
{
    Error error;
    size_t size = 0;
    uint8_t *bytes = file_read(path, MAX_TABLE_BYTES, &size, &error);
    NumberTable table;
    Purpose purpose = path_has_extension(path, ".txt") ? OPEN_SET_LIST : OPEN_CURVE;
    if (bytes && number_table_parse(bytes, size, &(TableReading){0}, &table, &error)) {
        purpose = table_is_of_modes(&table) ? OPEN_TAP : OPEN_CURVE;
        number_table_free(&table);
    }
    free(bytes);
    return purpose;
}

static void open_for(Desk *desk, const char *path, Purpose purpose)
{
    Error error;
    if (purpose != OPEN_SET_LIST) {
        start_job(desk, purpose, (const char *[]){path, NULL});
    } else if (!set_keeper_open(desk, path, &error)) {
        desk_complain(desk, &error);
    }
}

static void open_by_kind(Desk *desk, const char *path)
{
    if (set_list_recognize(path)) {
        open_for(desk, path, OPEN_SET_LIST);
        ui_show_view(desk->ui, VIEW_STAGE);
        return;
    }
    switch (file_kind(path)) {
    case FILE_JSON:
        open_json(desk, path);
        break;
    case FILE_MIDI:
        open_song(desk, path);
        break;
    case FILE_TEXT:
        open_for(desk, path, purpose_of_text(path));
        break;
    case FILE_SCALE:
        scale_load(desk, path, desk->keymap_path);
        ui_show_view(desk->ui, VIEW_PLAYING);
        break;
    case FILE_KEYMAP:
        scale_load(desk, desk->scale_path, path);
        ui_show_view(desk->ui, VIEW_PLAYING);
        break;
    default:
        ui_notify(
            desk->ui, NOTICE_PROBLEM,
            "%s is of no kind that Soundhole knows. Give it a recording (.wav, .flac), a preset "
            "(.json), a curve (.csv, .txt), a MIDI file (.mid) or a Scala file (.scl, .kbm).",
            path);
    }
}

static void add_folder(Desk *desk, const char *folder, GPtrArray *recordings)
{
    g_autoptr(GArray) items = g_array_new(false, false, sizeof(Item));
    Error error;
    const guint before = recordings->len;
    listing_make(desk, LISTING_FOLDER, folder, OPEN_NOTES, items, &error);
    for (guint index = 0; index < items->len; index++) {
        const Item *item = &g_array_index(items, Item, index);
        if (!item->is_folder) {
            g_ptr_array_add(recordings, g_build_filename(folder, item->name, NULL));
        }
        g_free(item->name);
    }
    if (recordings->len == before) {
        ui_notify(
            desk->ui, NOTICE_PROBLEM,
            "%s holds no recordings that can be read. Drop a folder of single notes to clone them.",
            folder);
    }
}

void open_files(Desk *desk, const char *const *paths, Purpose purpose)
{
    const bool is_one_sound = !paths[1] && file_kind(paths[0]) == FILE_AUDIO;
    if (purpose == OPEN_CABINET ||
        (purpose == OPEN_ANYTHING && is_one_sound && ui_shown_view(desk->ui) == VIEW_AMP)) {
        open_cabinet(desk, paths[0]);
        return;
    }
    if (purpose != OPEN_ANYTHING && purpose != OPEN_NOTES && purpose != OPEN_SCALE) {
        open_for(desk, paths[0], purpose);
        return;
    }
    g_autoptr(GPtrArray) recordings = g_ptr_array_new_with_free_func(g_free);
    for (size_t index = 0; paths[index]; index++) {
        if (g_file_test(paths[index], G_FILE_TEST_IS_DIR)) {
            add_folder(desk, paths[index], recordings);
        } else if (purpose == OPEN_NOTES || file_kind(paths[index]) == FILE_AUDIO) {
            g_ptr_array_add(recordings, g_strdup(paths[index]));
        }
    }
    /* Notes come with a text about them, which is not meant as a curve. */
    const bool are_notes = recordings->len > 1 || purpose == OPEN_NOTES;
    for (size_t index = 0; paths[index] && !are_notes; index++) {
        if (!g_file_test(paths[index], G_FILE_TEST_IS_DIR) &&
            file_kind(paths[index]) != FILE_AUDIO) {
            open_by_kind(desk, paths[index]);
        }
    }
    if (recordings->len > 0) {
        g_ptr_array_add(recordings, NULL);
        start_job(desk, are_notes ? OPEN_NOTES : OPEN_ANYTHING,
                  (const char *const *)recordings->pdata);
    }
}

static void present(Desk *desk, JobResult *result)
{
    Ui *ui = desk->ui;
    g_autofree char *name = g_filename_display_basename(result->paths[0]);
    if (result->purpose == OPEN_CURVE) {
        editor_replace_tone(ui_editor(ui), g_steal_pointer(&result->patch));
    } else {
        editor_replace(ui_editor(ui), g_steal_pointer(&result->patch));
    }
    if (result->likeness) {
        ui_offer_likeness(ui, g_steal_pointer(&result->likeness));
    }
    if (result->purpose == OPEN_NOTES) {
        ui_report_cloning(ui, g_steal_pointer(&result->reports), result->report_count);
    } else if (result->purpose == OPEN_TAP) {
        g_free(desk->last_tap_path);
        desk->last_tap_path = g_strdup(result->paths[0]);
        ui_report_factoring(ui, g_steal_pointer(&result->factoring), name,
                            file_kind(name) == FILE_AUDIO && !result->is_own_take);
    } else if (result->purpose == OPEN_CURVE) {
        ui_show_view(ui, VIEW_BODY);
        ui_notify(ui, NOTICE_NEWS, "The tone filter now follows %s, to %.2f dB rms.", name,
                  result->curve_error_db);
    } else {
        ui_notify(ui, NOTICE_NEWS, "%s is the second body. Morph moves to it.", name);
    }
    const TableReading *reading = &result->reading;
    if (reading->summary[0]) {
        ui_notify(ui, NOTICE_NEWS, "%s: %s%s%s.", name, reading->summary,
                  reading->warnings.count > 0 ? "; " : "", reading->warnings.text[0]);
    }
}

void open_finish_job(Desk *desk)
{
    JobResult *result = job_result(desk->job);
    if (result->was_cancelled) {
        ui_notify(desk->ui, NOTICE_NEWS, "Cancelled. The sound is as it was.");
    } else if (result->patch) {
        present(desk, result);
    } else {
        desk_complain(desk, &result->error);
    }
    job_destroy(g_steal_pointer(&desk->job));
}

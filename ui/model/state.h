/* What the parts of the window share. Not for the host. */
#pragma once

#include "engine/control/calibration.h"
#include "engine/fitting/body/factoring.h"
#include "engine/fitting/notes/likeness.h"
#include "ui/kit/widgets.h"
#include "ui/model/analyser.h"
#include "ui/model/editor.h"
#include "ui/model/showing.h"

enum {
    LINE_SIZE = 512,
    SHOWN_NOTICES = 3,
    NO_PAD = -1,
    DRAG_TRAVEL = 220, /* Over a control's whole range. */
};

typedef struct {
    NoticeKind kind;
    const char *format; /* Only compared. */
    char text[2 * sizeof(Error)];
    double until_s;
} Notice;

typedef struct {
    double levels_db[2], held_db, held_until_s;
    double load, load_shown_s;
    uint32_t midi_messages;
    double midi_until_s;
    double activities[MAX_STRINGS]; /* How strongly each string vibrates, from 0 to 1. */
    double loudest_string_db;
    size_t patch_revision;
} Meters;

typedef struct {
    int fingers[MAX_STRINGS]; /* The frets that a strum plays, or UNPLAYED. */
    int string;               /* The last one that was plucked; the keyboard's cursor. */
    Point plucked_at;
    bool was_played;
} Hand;

typedef struct {
    int pad;                  /* The chord that was last chosen, or NO_PAD, */
    int fingers[MAX_STRINGS]; /* and how it is held */
    Neck neck;                /* on these strings. */
    bool is_incomplete;
    SDL_Scancode key; /* That holds it down, or 0. */
    HandSettings sent;
} Chording;

typedef struct {
    int octave, velocity;
    uint8_t sounding[SDL_NUM_SCANCODES]; /* The note that each key holds, or 0. */
    int clicked_note;
} Keys;

typedef enum {
    SHEET_NONE,
    SHEET_PRESETS,
    SHEET_SAVE,
    SHEET_FILES,
    SHEET_REPORT,
    SHEET_KEYS,
    SHEET_PARTS,
    SHEET_NAMING,
    SHEET_CALIBRATION,
    SHEET_TAKE,
    SHEET_LIKENESS,
} SheetKind;

typedef struct {
    size_t pair;
    Version version;  /* That was played last, */
    double started_s; /* and when. */
    cairo_surface_t *pictures[VERSIONS];
} Comparing;

/* What lies over the views. One is open at a time. */
typedef struct {
    SheetKind kind;
    bool is_done;  /* It closes in the next pass. */
    GArray *items; /* Of Item. */
    double scroll;
    Error problem;
    char text[FOLDER_PATH_SIZE]; /* The name or the path that is being chosen. */

    Naming naming;
    Calibration calibration;
    Comparing comparing;

    Purpose purpose;
    Ask ask; /* For the chosen parts. */
    guint cursor;
    GHashTable *chosen; /* Names in `items`. */

    size_t patch_revision; /* A report is of this one. */
    Factoring *factoring;
    bool may_be_a_note, wants_likeness;
    NoteReport *notes;
    size_t note_count;
    cairo_surface_t *picture;
    size_t picture_revision;
} Sheet;

/* The excitation table, as its highest and lowest samples around each of so many times. */
enum {
    TABLE_POINTS = 512
};
typedef struct {
    size_t patch_revision;
    float extremes[2][TABLE_POINTS];
    double shaping, length_s, axis_s;
} TableOutline;

/* The preset's own cabinet, for amp_response(). */
typedef struct {
    size_t patch_revision;
    double rate_hz;
    Signal levels;
} CabinetLevels;

/* The frequency at each column of pixels. */
typedef struct {
    Axis axis;
    size_t count, revision;
    double hz[MAX_WINDOW_SIDE];
} Columns;

enum {
    CURVE_LAYERS = MAX_STRINGS + 2
};

/* All that a view's curves depend on, beside their columns. */
typedef struct {
    View view;
    size_t revision, selected;
    double motion, rate_hz, top;
} CurveKey;

/* A view's curves. The first is the one that the view is about. */
typedef struct {
    CurveKey key;
    size_t columns_revision, count;
    Axis y;
    double hz[MAX_WINDOW_SIDE];
    float levels[CURVE_LAYERS][MAX_WINDOW_SIDE];
} Curve;

typedef enum {
    PAGE_DEVICES,
    PAGE_CONTROLLER,
    PAGE_PEDALS,
    PAGE_SET_LIST,
    PAGES
} Page;

/* The Set-up view's. */
typedef struct {
    Page page;
    double scrolls[PAGES];
    GArray *items;   /* The page's list of Items, */
    guint items_key; /* and a hash of what it depends on; 0 when it must be made anew. */
    size_t entry_count;
} SetUp;

struct Ui {
    const Host *host;
    const Live *live;
    Preferences *preferences;
    Kit *kit;
    Editor *editor;
    Analyser *analyser;
    int width, height;
    double input_s; /* When the user last did anything. */

    double drag_position; /* Of the control that is held, before it is rounded to a step. */
    double nudged_s;      /* Turns of the wheel in quick succession are one edit. */
    WidgetId nudged;
    GPtrArray *dropped; /* The paths of a drop that is not complete. */
    GArray *listed;     /* The Items of the open menu. */

    guint stepped_preset;    /* The place in the list that the arrows last asked for, */
    size_t stepped_revision; /* and the patch that came of it. */

    bool shows_more;
    double scrolls[VIEWS], devices_scroll;
    int shown_entry;              /* Of the set list. */
    size_t selected[PARAM_LISTS]; /* One item of each list. */
    size_t decay_handle;
    int shown_string;
    bool holds_handle;
    double response_top_db;
    Columns columns;
    Curve curve;
    ToneTuning tone;
    size_t tone_revision;
    double tone_rate_hz;
    TableOutline table;
    CabinetLevels cabinet;

    Notice notices[SHOWN_NOTICES]; /* The newest first. */
    Meters meters;
    Hand hand;
    Chording chording;
    Keys keys;
    Sheet sheet;
    Likeness *likeness; /* Of what was last cloned or factored. May be NULL. */
    SetUp set_up;
};

static inline double ui_value(const Ui *ui, ParamId id)
{
    return editor_values(ui->editor)->at[id];
}

static inline const Controller *ui_controller(const Ui *ui)
{
    return editor_controller(ui->editor);
}

static inline int ui_string_count(const Ui *ui)
{
    return CLAMP(ui->live->engine.performer.neck.string_count, 1, MAX_STRINGS);
}

static inline void ui_send(const Ui *ui, Event event)
{
    ui->host->send(ui->host->context, event);
}

static inline void ui_ask(const Ui *ui, Ask ask, const char *text)
{
    ui->host->ask(ui->host->context, ask, text);
}

/* Says that what `widget` changes now belongs with what it changed a moment ago. */
void ui_nudge(Ui *ui, WidgetId widget);

/* Follows a drag by `distance` of the whole range, finely with Shift, from where `position` was at
 * the press. True when it has moved `drag_position`. */
bool ui_drag(Ui *ui, Gesture gesture, double position, double distance);

/* Replaces `items` with a listing that cannot fail. */
void ui_list(const Ui *ui, Listing listing, GArray *items);

static inline const Item *item_in(const GArray *items, guint index)
{
    return &g_array_index(items, Item, index);
}

void ui_show_page(Ui *ui, Page page);

/* The scale in force, and the largest at which the window's content still fits. */
double ui_scale(const Ui *ui);
double ui_largest_scale(const Ui *ui);

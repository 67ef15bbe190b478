/* The one owner of what is in force: the preset, the values and who set them, the set list, the
 * profile with its mappings, and the tuning. It takes events, gives the engine orders, and says
 * what slow work it wants done.
 *
 * It is plain data that never allocates or waits, so it runs inside the engine call, and a copy
 * that is given the same events comes to the same state. */
#pragma once

#include "engine/control/settings.h"
#include "engine/midi/event.h"

enum {
    NO_ENTRY = -1,
    NO_MODE = MAX_MODES,
    NO_PARAM = PARAM_COUNT,
};

/* The engine reads from the controller whatever else an order needs. */
typedef enum {
    ORDER_VALUE,      /* Glide the parameter `number` to controller_heard(). */
    ORDER_INSTRUMENT, /* New notes play it with the values in force; ringing ones are left. */
    ORDER_TABLES,     /* Only the instrument's tables are new. */
    ORDER_PROFILE,
    ORDER_TUNING,
    ORDER_PANIC,
    ORDER_STRUM_DOWN, /* With the velocity `number`. */
    ORDER_STRUM_UP,
} Order;

typedef struct {
    void (*obey)(void *context, Order order, size_t number); /* NULL in a copy. */
    void *context;
} Listener;

typedef struct {
    int value;
    uint64_t frame;
    SourceId source;
    bool is_known;      /* It has sent something. */
    bool is_in_charge;  /* It has met its parameter, */
    double given_value; /* and stays in charge while that has the value that it gave. */
    bool has_acted;
} ControlState;

/* Read it freely, and change it only by events. All that it points to is borrowed. */
typedef struct {
    const Preset *preset;
    Settings settings;
    size_t solo; /* The one mode that is heard, or NO_MODE. */

    /* The player's, whatever the preset. */
    Profile profile;
    Tuning tuning;
    SetList set_list;
    int place; /* The entry that was last chosen, or NO_ENTRY. Next and previous start from it. */

    ControlState controls[MAX_MAPPINGS];
    double pedal_level_db; /* What a pedal on output.gain adds, to this preset and to the next. */
    TargetId learning;     /* Or NO_TARGET. */
    /* These wrap: a reader looks for a change. The last two count a foot switch's presses. */
    uint32_t learned_count, refused_count, record_count, panic_count;

    /* What new notes play. Until the preset's own is prepared, it is the one before. */
    const Instrument *instrument;
    const Instrument *prepared[MAX_SET_LIST]; /* Each entry's, or NULL. */
    Listener listener;
} Controller;

/* On the instrument's preset, with the profile `keyboard`. */
void controller_start(Controller *controller, const Instrument *instrument, Listener listener);

/* Takes over all that is in force from a controller whose instruments are for another rate. */
void controller_succeed(Controller *controller, const Controller *old,
                        const Instrument *const *instruments, size_t count);

/* False for an event that is not its own. */
bool controller_act(Controller *controller, const Event *event);

/* The value that sounds, which a solo or an entry's level makes differ from the one in force. */
double controller_heard(const Controller *controller, ParamId id);

/* What the player adds after the presets: the volume, and a pedal on the level. */
double controller_volume_db(const Controller *controller);

/* The entry whose preset is in force, edited or not, or NO_ENTRY. */
int controller_entry(const Controller *controller);

bool controller_uses(const Controller *controller, const void *borrowed);

static inline void controller_order(const Controller *controller, Order order, size_t number)
{
    if (controller->listener.obey) {
        controller->listener.obey(controller->listener.context, order, number);
    }
}

/* Slow work, for instrument_prepare_for(). Its result comes back as an EVENT_PREPARED, at any later
 * time. Both pointers hold only until the controller's next event. */
typedef struct {
    const Preset *preset;
    const ParamValues *values;
} Preparation;

/* The most urgent one. False if all is ready. */
bool controller_wants(const Controller *controller, Preparation *wanted);

/* A copy to read, which shares the presets and has no instruments, and its end. These two are not
 * for the audio thread. */
void controller_copy(const Controller *controller, Controller *copy);
void controller_release_copy(const Controller *copy);

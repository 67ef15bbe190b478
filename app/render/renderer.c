#include "app/render/renderer.h"

#include <glib.h>

#include "engine/base/units.h"
#include "engine/play/workshop.h"
#include "engine/prepare/instrument.h"

static const float QUIET = 1e-5F; /* -100 dB */
/* Longer than the lowest note's period, and than any gap before an echo of the room. */
static const double QUIET_S = 0.15;
static const double FADE_S = 0.5;

enum {
    /* Output is written on this grid whatever the block size. */
    SPAN_FRAMES = 8192,
};

typedef struct {
    Engine *engine;
    SongCursor cursor;
    GArray *events;
    uint64_t song_end, limit, last_sound;
    float left[SPAN_FRAMES], right[SPAN_FRAMES];
} Renderer;

static void render_block(Renderer *renderer, double rate_hz, size_t offset, size_t frames)
{
    const SongCursor *cursor = &renderer->cursor;
    guint due = 0;
    while (cursor->next + due < cursor->song->count &&
           song_frame_of(cursor->song->events[cursor->next + due].time_s, rate_hz) <
               cursor->frame + frames) {
        due++;
    }
    GArray *events = renderer->events;
    const guint waiting = events->len;
    g_array_set_size(events, waiting + due);
    song_read(&renderer->cursor, rate_hz, frames, &g_array_index(events, Event, waiting), due);
    const EngineOutputs outputs = {.left = renderer->left + offset,
                                   .right = renderer->right + offset};
    engine_process(renderer->engine, (const Event *)events->data, events->len, &outputs, frames);
    g_array_set_size(events, 0);
}

/* Returns how many frames of the span belong to the render. With fewer than all, it is over. */
static size_t find_end(Renderer *renderer, uint64_t start, double rate_hz)
{
    if (start + SPAN_FRAMES <= renderer->song_end) {
        return SPAN_FRAMES;
    }
    const uint64_t quiet_frames = song_frame_of(QUIET_S, rate_hz);
    const double fade_frames =
        fmin(FADE_S * rate_hz, (double)(renderer->limit - renderer->song_end));
    for (size_t index = 0; index < SPAN_FRAMES; index++) {
        const uint64_t frame = start + index;
        if (frame >= renderer->limit || frame >= renderer->last_sound + quiet_frames) {
            return index;
        }
        if (fabsf(renderer->left[index]) > QUIET || fabsf(renderer->right[index]) > QUIET) {
            renderer->last_sound = MAX(renderer->last_sound, frame);
        }
        const double frames_left = (double)(renderer->limit - frame);
        if (frames_left < fade_frames) {
            const float gain = (float)(0.5 - 0.5 * cos(M_PI * frames_left / fade_frames));
            renderer->left[index] *= gain;
            renderer->right[index] *= gain;
        }
    }
    return SPAN_FRAMES;
}

static bool render_spans(Renderer *renderer, const Rendering *rendering, const Progress *progress,
                         Error *error)
{
    const float *const channels[] = {renderer->left, renderer->right};
    for (size_t kept = SPAN_FRAMES; kept == SPAN_FRAMES;) {
        const uint64_t start = renderer->cursor.frame;
        for (size_t offset = 0; offset < SPAN_FRAMES; offset += rendering->block_frames) {
            render_block(renderer, rendering->rate_hz, offset,
                         min_size(rendering->block_frames, SPAN_FRAMES - offset));
        }
        kept = find_end(renderer, start, rendering->rate_hz);
        if (!rendering->write(rendering->context, channels, kept, error)) {
            return false;
        }
        const double fraction = (double)start / (double)(renderer->song_end + SPAN_FRAMES);
        if (!progress_report(progress, fmin(fraction, 1), "Rendering")) {
            return error_set(error, "the render was stopped");
        }
    }
    return true;
}

bool render_song(const Sound *sound, const Song *song, const Rendering *rendering,
                 const Progress *progress, Error *error)
{
    const double rate_hz = rendering->rate_hz;
    g_autoptr(GArray) events = g_array_sized_new(false, false, sizeof(Event), SOUND_EVENTS);
    g_autofree Renderer *renderer = g_new0(Renderer, 1);
    renderer->cursor = (SongCursor){.song = song, .rate_hz = rate_hz};
    renderer->events = events;
    renderer->song_end = song_frame_of(song->length_s, rate_hz);
    renderer->limit = renderer->song_end + song_frame_of(rendering->longest_tail_s, rate_hz);
    renderer->last_sound = renderer->song_end;
    Instrument *first =
        instrument_prepare_for(sound->preset, &sound->preset->patch->values, rate_hz);
    renderer->engine = engine_create(first, isa_best());
    Workshop *workshop = workshop_create(renderer->engine);

    Event setup[SOUND_EVENTS];
    g_array_append_vals(events, setup, (guint)sound_events(sound, setup));
    const bool is_done = render_spans(renderer, rendering, progress, error);
    for (size_t index = 0; rendering->mappings_acted && index < MAX_MAPPINGS; index++) {
        rendering->mappings_acted[index] =
            engine_controller(renderer->engine)->controls[index].has_acted;
    }
    engine_destroy(renderer->engine);
    workshop_destroy(workshop);
    instrument_destroy(first);
    return is_done;
}

/* A session's beginning, the threads that look after it, and its end. */
#include <stdlib.h>

#include "app/formats/player/learned_file.h"
#include "app/live/head_start.h"
#include "app/live/renewal.h"
#include "app/live/session_state.h"
#include "app/realtime/clock.h"
#include "app/realtime/thread.h"
#include "engine/base/memory.h"

static const double ROUND_S = 0.02;
static const double FADE_TIMEOUT_S = 1; /* For a server that has frozen. */

static void process(void *context, const AudioBlock *block)
{
    processor_run(((Session *)context)->processor, block);
}

static void log_notice(void *context, const char *text)
{
    const Session *session = context;
    if (session->on_notice) {
        session->on_notice(text);
    }
}

static void notify(void *context, const char *text)
{
    Session *session = context;
    pthread_mutex_lock(&session->lock);
    session_tell(session, text);
    pthread_mutex_unlock(&session->lock);
    log_notice(session, text);
}

static void show_devices(Session *session, const DevicesState *devices)
{
    SessionStatus *status = &session->status;
    status->has_audio = devices->has_audio;
    status->audio_problem = devices->problem;
    status->audio = devices->has_audio ? devices->audio : (AudioState){.rate_hz = status->rate_hz};
    const AudioState *audio = &status->audio;
    status->latency_s = (double)(audio->period_frames + audio->latency_frames) / audio->rate_hz +
                        ENGINE_LATENCY_FRAMES / status->rate_hz;
    if (!g_strv_equal((const void *)session->midi_devices, (const void *)devices->midi_inputs)) {
        g_strfreev(session->midi_devices);
        session->midi_devices = g_strdupv(devices->midi_inputs);
        status->midi_device_changes++;
    }
}

static MappingChange *next_unsaved(Session *session)
{
    pthread_mutex_lock(&session->lock);
    MappingChange *change = g_queue_pop_head(&session->unsaved);
    /* A drag is many changes in a row, and one save. */
    for (const MappingChange *next; change && (next = g_queue_peek_head(&session->unsaved)) &&
                                    g_str_equal(next->after.name, change->after.name);) {
        change->after = next->after;
        g_free(g_queue_pop_head(&session->unsaved));
    }
    pthread_mutex_unlock(&session->lock);
    return change;
}

static void save_mappings(Session *session)
{
    for (MappingChange *change; (change = next_unsaved(session)); g_free(change)) {
        Error error = {""};
        if (!profile_save_learned(&change->before, &change->after, &error)) {
            error_prefix(&error, "The mappings will be forgotten on exit");
        }
        if (error.message[0]) {
            notify(session, error.message);
        }
    }
}

static void fade_out(Session *session)
{
    processor_fade_out(session->processor);
    if (!devices_state(session->devices)->has_audio) {
        return;
    }
    double start_s = clock_now_s();
    while (!processor_has_faded_out(session->processor) &&
           clock_now_s() - start_s < FADE_TIMEOUT_S) {
        clock_sleep(ROUND_S / 4);
    }
    clock_sleep(session->status.latency_s); /* Its end has yet to pass through the buffers. */
}

static void change_devices(Session *session)
{
    pthread_mutex_lock(&session->lock);
    DeviceChange *change = g_steal_pointer(&session->change);
    pthread_mutex_unlock(&session->lock);
    if (!change) {
        return;
    }
    if (devices_audio_differs(session->devices, &change->audio)) {
        fade_out(session);
        devices_change_audio(session->devices, &change->audio);
        processor_fade_in(session->processor);
    }
    devices_change_midi(session->devices, &change->midi);
    device_change_free(change);
}

static void follow_rate(Session *session, const DevicesState *devices)
{
    if (renewal_tend(session,
                     devices->has_audio ? devices->audio.rate_hz : session->status.rate_hz)) {
        g_autofree char *news =
            g_strdup_printf("The engine now runs at %.0f Hz", session->status.rate_hz);
        notify(session, news);
    }
}

static void *supervise(void *context)
{
    Session *session = context;
    const DevicesState *devices = devices_state(session->devices);
    double last_round_s = clock_now_s();
    while (!atomic_load(&session->should_stop)) {
        clock_sleep(ROUND_S);
        unsigned losses = devices->losses;
        change_devices(session);
        devices_tend(session->devices);
        follow_rate(session, devices);

        pthread_mutex_lock(&session->lock);
        /* A lost device's note-offs will never come. */
        for (SourceId source = 0; devices->losses != losses && source < AUDIO_DRIVER_SOURCES;
             source++) {
            handover_send(session->parts.handover,
                          (Event){.type = EVENT_SOURCE_LOST, .source = source});
        }
        show_devices(session, devices);
        session_catch_up(session);
        pthread_mutex_unlock(&session->lock);

        double now_s = clock_now_s();
        if (!devices->has_audio) {
            processor_run_unheard(session->processor, now_s - last_round_s, devices->losses > 0);
        }
        last_round_s = now_s;

        save_mappings(session);
        Error error;
        if (recorder_has_failed(session->parts.recorder, &error)) {
            notify(session, error.message);
        }
    }
    return NULL;
}

/* With the lock held, which it lets go of while it works. Each starts from the latest state,
 * so a flurry of edits costs two at most. False if there was none. */
static bool prepare_one(Session *session)
{
    Preparation wanted;
    const Controller *controller = handover_controller(session->parts.handover);
    if (!controller_wants(controller, &wanted)) {
        return false;
    }
    const double rate_hz = controller->instrument->rate_hz;
    const ParamValues values = *wanted.values;
    preset_share(wanted.preset);
    pthread_mutex_unlock(&session->lock);
    const Instrument *instrument = instrument_prepare_for(wanted.preset, &values, rate_hz);
    preset_release(wanted.preset);
    pthread_mutex_lock(&session->lock);
    handover_send(session->parts.handover,
                  (Event){.type = EVENT_PREPARED, .instrument = instrument});
    return true;
}

static void *prepare(void *context)
{
    Session *session = context;
    pthread_mutex_lock(&session->lock);
    while (!atomic_load(&session->should_stop)) {
        if (!prepare_one(session)) {
            pthread_cond_wait(&session->has_work, &session->lock);
        }
    }
    pthread_mutex_unlock(&session->lock);
    return NULL;
}

static void build_engine(Session *session, const Sound *sound, Instrument *instrument,
                         bool has_strings)
{
    const double rate_hz = instrument->rate_hz;
    session->status.rate_hz = rate_hz;
    session->processor = processor_create(instrument, session->midi, has_strings);
    session->parts = *processor_parts(session->processor);
    Event setup[SOUND_EVENTS];
    const size_t count = sound_events(sound, setup);
    for (size_t index = 0; index < count; index++) {
        session_send(session, setup[index]);
    }
    pthread_mutex_lock(&session->lock);
    while (prepare_one(session)) { /* The whole set list is ready before the first note. */
    }
    pthread_mutex_unlock(&session->lock);
    /* A moment of it makes the first report, so that the status is never blank. */
    processor_run_unheard(session->processor, 0, true);
    pthread_mutex_lock(&session->lock);
    session_catch_up(session);
    pthread_mutex_unlock(&session->lock);
}

/* The devices go first, and the audio thread with them. */
static void destroy(Session *session)
{
    if (session->devices) {
        devices_destroy(session->devices);
    }
    if (session->processor) {
        renewal_abandon(session);
        processor_destroy(session->processor);
    }
    midi_queue_destroy(session->midi);
    input_queue_destroy(session->input);
    device_change_free(session->change);
    g_strfreev(session->midi_devices);
    pthread_cond_destroy(&session->has_work);
    pthread_mutex_destroy(&session->lock);
    free(session);
}

static bool start_devices(Session *session, const SessionSettings *settings, const Sound *sound,
                          Error *error)
{
    DevicesClient client = {
        .audio = {process, session, session->input}, .notify = notify, .log = log_notice};
    session->devices =
        devices_create(&settings->audio, &settings->midi, session->midi, client, error);
    if (!session->devices) {
        return false;
    }
    const DevicesState *devices = devices_state(session->devices);
    HeadStart start;
    head_start_begin(&start, sound->preset, engine_rate_for(settings->audio.rate_hz));
    bool is_open = devices_open(session->devices);
    if (is_open || settings->waits_for_audio) {
        Instrument *instrument =
            head_start_finish(&start, engine_rate_for(is_open ? devices->audio.rate_hz : 0));
        build_engine(session, sound, instrument, settings->audio.has_string_outputs);
    } else {
        head_start_abandon(&start);
    }
    if (!(is_open && devices_start(session->devices))) {
        *error = devices->problem;
        if (!settings->waits_for_audio) {
            return false;
        }
        notify(session, error->message);
    }
    show_devices(session, devices);
    return true;
}

Session *session_start(const SessionSettings *settings, const Sound *sound, Error *error)
{
    Session *session = ALLOCATE(Session, 1);
    session->on_notice = settings->on_notice;
    session->midi = midi_queue_create();
    session->input = input_queue_create();
    session->midi_devices = g_new0(char *, 1);
    pthread_cond_init(&session->has_work, NULL);
    pthread_mutex_init(&session->lock, NULL);
    if (!start_devices(session, settings, sound, error)) {
        destroy(session);
        return NULL;
    }
    session->supervisor = thread_start("soundhole-watch", supervise, session);
    session->preparer = thread_start("soundhole-prep", prepare, session);
    return session;
}

void session_stop(Session *session)
{
    processor_fade_out(session->processor);
    pthread_mutex_lock(&session->lock);
    atomic_store(&session->should_stop, true);
    pthread_cond_signal(&session->has_work);
    pthread_mutex_unlock(&session->lock);
    /* The recording comes first, since a frozen server can hold up the rest. */
    Error error;
    if (!recorder_stop(session->parts.recorder, &error)) {
        notify(session, error.message);
    }
    pthread_join(session->supervisor, NULL);
    pthread_join(session->preparer, NULL);
    save_mappings(session);
    fade_out(session);
    destroy(session);
}

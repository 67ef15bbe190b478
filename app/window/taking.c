#include "app/window/taking.h"

#include <stdlib.h>
#include <unistd.h>

#include "app/formats/common/paths.h"
#include "app/window/take_recorder.h"
#include "engine/base/memory.h"

#define SAME_SOUND_S 0.001

struct Taking {
    TakeRecorder *recorder;
    char *path;
    GArray *discards_s;
    TakeView view;
};

void taking_start(Desk *desk)
{
    taking_abandon(desk);
    session_stop_song(desk->session); /* The microphone would hear it. */
    Taking *taking = desk->taking = ALLOCATE(Taking, 1);
    taking->path = path_of_new_recording("soundhole-take");
    taking->discards_s = g_array_new(false, false, sizeof(double));
    taking->recorder = take_recorder_start(session_input(desk->session), taking->path);
    taking_tend(desk);
}

void taking_tend(Desk *desk)
{
    Taking *taking = desk->taking;
    desk->live.take = taking ? &taking->view : NULL;
    if (!taking) {
        return;
    }
    TakeView *view = &taking->view;
    take_recorder_look(taking->recorder, view);
    const SessionStatus *status = &desk->status;
    g_strlcpy(view->source, status->audio.input.source, sizeof view->source);
    if (!view->has_ended) {
        error_set(&view->problem, "%s",
                  status->has_audio ? status->audio.input.problem : "there is no audio device");
    }
    for (guint i = 0; i < taking->discards_s->len; i++) {
        for (TakeSound *sound = view->sounds; sound < view->sounds + view->sound_count; sound++) {
            sound->is_discarded |=
                fabs(sound->time_s - g_array_index(taking->discards_s, double, i)) < SAME_SOUND_S;
        }
    }
}

void taking_discard(Desk *desk, double time_s)
{
    if (desk->taking) {
        g_array_append_val(desk->taking->discards_s, time_s);
        taking_tend(desk);
    }
}

static void end(Desk *desk, bool is_wanted)
{
    Taking *taking = g_steal_pointer(&desk->taking);
    desk->live.take = NULL;
    if (!taking) {
        return;
    }
    take_recorder_stop(taking->recorder, &taking->view);
    if (taking->view.problem.message[0] && !taking->view.has_ended) {
        desk_complain(desk, &taking->view.problem);
    }
    if (taking->view.sound_count == 0) {
        unlink(taking->path);
    } else {
        ui_notify(desk->ui, NOTICE_NEWS, "The take is kept in %s", taking->path);
    }
    if (is_wanted && taking->view.sound_count > 0) {
        const Editor *editor = ui_editor(desk->ui);
        const GArray *times_s = taking->discards_s;
        job_destroy(desk->job);
        desk->job =
            job_start_on_take(taking->path, (Discards){(const void *)times_s->data, times_s->len},
                              editor_copy(editor, editor_side(editor)));
    }
    g_array_unref(taking->discards_s);
    g_free(taking->path);
    free(taking);
}

void taking_finish(Desk *desk)
{
    end(desk, true);
}

void taking_abandon(Desk *desk)
{
    end(desk, false);
}

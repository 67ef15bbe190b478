#include "app/live/clip_player.h"

#include <stdatomic.h>
#include <stdlib.h>

#include "app/realtime/ring.h"
#include "engine/base/memory.h"
#include "engine/base/units.h"

enum {
    SPENT_CLIPS = 4 /* Between two offers, two at most can end. */
};

static const double FADE_S = 0.01;

struct ClipPlayer {
    _Atomic(Signal *) next;
    Ring *spent;

    /* The audio thread's. */
    Signal *playing;
    size_t position, end;
};

static void clip_destroy(Signal *clip)
{
    if (clip) {
        signal_free(clip);
        free(clip);
    }
}

static void free_spent(ClipPlayer *player)
{
    for (Signal *const *clip; (clip = ring_peek(player->spent)); ring_pop(player->spent)) {
        clip_destroy(*clip);
    }
}

ClipPlayer *clip_player_create(void)
{
    ClipPlayer *player = ALLOCATE(ClipPlayer, 1);
    player->spent = ring_create(SPENT_CLIPS, sizeof(Signal *));
    return player;
}

void clip_player_destroy(ClipPlayer *player)
{
    free_spent(player);
    clip_destroy(player->playing);
    clip_destroy(atomic_load(&player->next));
    ring_destroy(player->spent);
    free(player);
}

void clip_player_play(ClipPlayer *player, Signal clip)
{
    free_spent(player);
    Signal *offered = ALLOCATE(Signal, 1);
    *offered = clip;
    clip_destroy(atomic_exchange(&player->next, offered));
}

void clip_player_add(ClipPlayer *player, float *left, float *right, size_t frames)
{
    const bool has_next = atomic_load(&player->next);
    if (!player->playing && has_next) {
        player->playing = atomic_exchange(&player->next, NULL);
        player->position = 0;
        player->end = player->playing->length;
    } else if (has_next) {
        player->end =
            min_size(player->end, player->position + (size_t)(FADE_S * player->playing->rate_hz));
    }
    const Signal *clip = player->playing;
    if (!clip) {
        return;
    }
    for (size_t i = 0; i < frames && player->position < player->end; i++) {
        const double gain =
            smooth_step((double)(player->end - player->position) / (FADE_S * clip->rate_hz));
        const float sample = (float)(gain * clip->samples[player->position++]);
        left[i] += sample;
        right[i] += sample;
    }
    if (player->position == player->end && ring_push(player->spent, &player->playing)) {
        player->playing = NULL;
    }
}

bool clip_player_is_silent(const ClipPlayer *player)
{
    return !player->playing;
}

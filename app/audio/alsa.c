#include "app/audio/alsa.h"

static void ignore_message(const char *file, int line, const char *function, int code,
                           const char *format, ...)
{
    (void)file;
    (void)line;
    (void)function;
    (void)code;
    (void)format;
}

void alsa_silence_messages(void)
{
    snd_lib_error_set_handler(ignore_message);
}

bool alsa_default_is_the_card(void)
{
    alsa_silence_messages();
    snd_config_t *all;
    if (snd_config_update_ref(&all) < 0) {
        return false;
    }
    snd_config_t *node;
    const char *target;
    bool is_card = snd_config_search(all, "pcm.default", &node) >= 0 &&
                   snd_config_get_string(node, &target) >= 0 &&
                   strcmp(target, "cards.pcm.default") == 0;
    snd_config_unref(all);
    return is_card;
}

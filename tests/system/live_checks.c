#include "tests/system/live_checks.h"

#include <signal.h>
#include <stdlib.h>
#include <string.h>

#include "engine/base/order.h"
#include "engine/base/units.h"
#include "tests/support/measure.h"
#include "tests/support/scratch.h"
#include "tests/system/display.h"
#include "tests/system/jack_probe.h"
#include "tests/system/jack_server.h"
#include "tests/system/patience.h"

static Process player;

Process player_start(const char *const *argv)
{
    player_abandon();
    player = process_start(argv);
    WAIT_UNTIL(player_has_said("Playing through") || player_has_said("soundhole: "));
    if (!player_has_said("Playing through")) {
        fail_msg("it did not start: %s", player_stop(0)->err);
    }
    return player;
}

size_t player_has_said(const char *text)
{
    char *said = read_whole_file(player.err_path, NULL);
    size_t count = 0;
    for (const char *at = said; (at = strstr(at, text)); at++) {
        count++;
    }
    free(said);
    return count;
}

const Outcome *player_stop(int signal_number)
{
    Process ending = player;
    assert_true(ending.pid > 0);
    player.pid = 0;
    kill(ending.pid, signal_number);
    return process_wait(ending, PATIENCE_S);
}

void player_abandon(void)
{
    if (player.pid) {
        kill(player.pid, SIGCONT);
        print_message("The player was left running. It said:\n%s", player_stop(SIGTERM)->err);
    }
}

double cents_off(const Signal *sound, double pitch)
{
    enum {
        MAX_STRETCHES = 64
    };
    const double hz = pitch_to_hz(pitch);
    const double stretch_s = 12 / hz;
    double cents[MAX_STRETCHES];
    size_t count = 0;
    for (; count < MAX_STRETCHES; count++) {
        double start_s = (double)count * stretch_s;
        if (start_s + stretch_s >= (double)sound->length / sound->rate_hz) {
            break;
        }
        Partial partial = measure_partial(sound, hz, start_s, stretch_s);
        cents[count] =
            partial.amplitude > 1e-4 ? cents_between(partial.frequency_hz, hz) : INFINITY;
    }
    assert_true(count >= 3);
    qsort(cents, count, sizeof *cents, compare_doubles);
    if (!isfinite(cents[count / 2])) {
        fail_msg("nothing sounds near MIDI note %g", pitch);
    }
    return cents[count / 2];
}

size_t onset_frame(const Signal *sound)
{
    size_t frame = 0;
    while (frame < sound->length && fabs(sound->samples[frame]) < 1e-5) {
        frame++;
    }
    return frame;
}

double peak_of(const Signal *sound)
{
    return measure_peak(sound, 0, (double)sound->length / sound->rate_hz);
}

const char *two_note_file(void)
{
    /* 50 ticks to the quarter note of half a second. */
    static const char BYTES[] = "MThd\0\0\0\6\0\0\0\1\0\x32"
                                "MTrk\0\0\0\x10"
                                "\x0a\x90\x45\x64"
                                "\x32\x80\x45\x00"
                                "\x0a\x90\x4c\x64"
                                "\x32\xff\x2f\x00";
    return scratch_write_bytes("two-notes.mid", BYTES, sizeof BYTES - 1);
}

void desktop_start(int rate_hz)
{
    display_start();
    jack_server_start(rate_hz, 256);
    probe_open();
}

void desktop_stop(void)
{
    probe_close();
    jack_server_stop(SIGTERM);
    display_stop();
}

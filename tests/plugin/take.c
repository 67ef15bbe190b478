#include "tests/plugin/take.h"

#include <glib.h>
#include <sndfile.h>

#include "engine/base/units.h"
#include "tests/support/program.h"
#include "tests/support/scratch.h"
#include "tests/support/testing.h"

enum {
    FRAMES_A_TICK = 25 /* At 960 ticks to half a second. */
};

/* A guitar would hear two notes on one string. The bend comes before its note, since `render` moves
 * the bends of a sounding note forward. */
static const struct {
    uint8_t ticks, midi[3];
} PIECE[] = {{0, {0xe1, 0, 0x50}},  {0, {0x90, 64, 100}},   {37, {0x91, 59, 70}},
             {90, {0x90, 67, 120}}, {55, {0xb0, 102, 127}}, {9, {0x95, 43, 90}},
             {101, {0x81, 59, 0}}};

void take_play(Host *host, Take *take)
{
    static const size_t BLOCKS[] = {0, 1, 64, 333, 0, 4096, 31};
    size_t next = 0, frame = 0;
    for (size_t done = 0, block = 0; done < TAKE_FRAMES; block++) {
        const size_t size = min_size(BLOCKS[block % G_N_ELEMENTS(BLOCKS)], TAKE_FRAMES - done);
        for (;
             next < G_N_ELEMENTS(PIECE) && frame + PIECE[next].ticks * FRAMES_A_TICK < done + size;
             next++) {
            frame += PIECE[next].ticks * FRAMES_A_TICK;
            host_send(host, frame - done, PIECE[next].midi, 3);
        }
        host_run(host, take->left + done, take->right + done, size);
        done += size;
    }
}

static const char *write_piece(void)
{
    static const uint8_t HEAD[] = {
        'M', 'T',      'h',       'd', 0,   0,   0,   6, 0, 0, 0,
        1,   960 >> 8, 960 & 255, 'M', 'T', 'r', 'k', 0, 0, 0, sizeof PIECE + 5};
    static const uint8_t END[] = {0x83, 0, 0xff, 0x2f, 0};
    g_autoptr(GByteArray) file = g_byte_array_new();
    g_byte_array_append(file, HEAD, sizeof HEAD);
    g_byte_array_append(file, (const uint8_t *)PIECE, sizeof PIECE);
    g_byte_array_append(file, END, sizeof END);
    return scratch_write_bytes("piece.mid", file->data, file->len);
}

const Take *take_rendered(const char *const *options)
{
    static Take take;
    const char *output = scratch_path("take.wav");
    const char *argv[32] = {SOUNDHOLE_PROGRAM, "render",  write_piece(), "-o", output,
                            "--format=float",  "--tail=0"};
    for (size_t i = 0; options[i]; i++) {
        argv[7 + i] = options[i];
    }
    assert_status(process_run(argv), 0);
    SNDFILE *sound = sf_open(output, SFM_READ, &(SF_INFO){0});
    float peak = 0;
    for (size_t n = 0; n < TAKE_FRAMES; n++) {
        float frame[2];
        assert_int_equal(sf_readf_float(sound, frame, 1), 1);
        take.left[n] = frame[0];
        take.right[n] = frame[1];
        peak = fmaxf(peak, frame[0]);
    }
    sf_close(sound);
    assert_above(peak, 0.003);
    return &take;
}

double take_difference(const Take *a, const Take *b)
{
    double largest = 0;
    for (size_t n = 0; n < TAKE_FRAMES; n++) {
        const double difference = fabsf(a->left[n] - b->left[n]) + fabsf(a->right[n] - b->right[n]);
        largest = isnan(difference) ? INFINITY : fmax(largest, difference);
    }
    return largest;
}

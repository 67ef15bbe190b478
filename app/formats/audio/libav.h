/* FFmpeg's libraries, loaded at their first use: with all that they depend on, they take longer to
 * load than the synthesizer takes to start. Any thread but the audio thread. */
#pragma once

#include <libavcodec/avcodec.h>
#include <libavformat/avformat.h>

#include "engine/base/error.h"

/* clang-format off */
#define LIBAV_FUNCTIONS(X) \
    X(av_dict_free) X(av_dict_set) X(av_frame_alloc) \
    X(av_frame_free) X(av_freep) X(av_get_packed_sample_fmt) \
    X(av_log_set_level) X(av_malloc) X(av_packet_alloc) \
    X(av_packet_free) X(av_packet_unref) X(av_read_frame) \
    X(avcodec_alloc_context3) X(avcodec_find_decoder) X(avcodec_free_context) \
    X(avcodec_open2) X(avcodec_parameters_to_context) X(avcodec_receive_frame) \
    X(avcodec_send_packet) X(avformat_alloc_context) X(avformat_close_input) \
    X(avformat_find_stream_info) X(avformat_open_input) X(avio_alloc_context) \
    X(avio_context_free) X(avcodec_descriptor_get)
/* clang-format on */

typedef struct {
#define LIBAV_POINTER(name) __typeof__(name) *(name);
    LIBAV_FUNCTIONS(LIBAV_POINTER)
#undef LIBAV_POINTER
} Libav;

/* NULL if they are not installed. */
const Libav *libav_load(Error *error);

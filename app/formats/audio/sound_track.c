#include "app/formats/audio/sound_track.h"

#include <glib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "app/formats/audio/audio_frames.h"
#include "app/formats/audio/libav.h"
#include "engine/base/memory.h"

enum {
    BUFFER_BYTES = 1 << 16
};

/* No playlist is among them. */
static const char CONTAINERS[] = "mov,matroska,aac,amr,asf,avi,caf,flv,mpeg,mpegts,ogg,wv";

typedef struct {
    const Libav *av;
    int descriptor;
    AVIOContext *input;
    AVFormatContext *container;
    AVCodecContext *decoder;
    AVPacket *packet;
    AVFrame *frame;
    const AVStream *stream;
    AudioFile *file;
    AudioFrames frames;
} Reader;

static int read_bytes(void *reader, uint8_t *bytes, int size)
{
    const ssize_t got = read(((Reader *)reader)->descriptor, bytes, (size_t)size);
    return got > 0 ? (int)got : got == 0 ? AVERROR_EOF : AVERROR(errno);
}

static int64_t seek(void *reader, int64_t offset, int whence)
{
    const int descriptor = ((Reader *)reader)->descriptor;
    struct stat status;
    if (whence & AVSEEK_SIZE) {
        return fstat(descriptor, &status) == 0 ? status.st_size : -1;
    }
    return lseek(descriptor, offset, whence & ~AVSEEK_FORCE);
}

static bool open_container(Reader *reader)
{
    const Libav *av = reader->av;
    lseek(reader->descriptor, 0, SEEK_SET);
    reader->input = av->avio_alloc_context(av->av_malloc(BUFFER_BYTES), BUFFER_BYTES, 0, reader,
                                           read_bytes, NULL, seek);
    reader->container = av->avformat_alloc_context();
    reader->container->pb = reader->input;
    AVDictionary *options = NULL;
    av->av_dict_set(&options, "format_whitelist", CONTAINERS, 0);
    av->av_dict_set(&options, "protocol_whitelist", "none", 0);
    const bool is_open = av->avformat_open_input(&reader->container, "", NULL, &options) == 0;
    av->av_dict_free(&options);
    return is_open;
}

/* The default track, else the first that can be decoded: a phone may add one in a codec of its
 * own. */
static const AVStream *choose_stream(const Reader *reader)
{
    AVStream *chosen = NULL;
    for (unsigned i = 0; i < reader->container->nb_streams; i++) {
        AVStream *stream = reader->container->streams[i];
        const bool is_better =
            !chosen || (stream->disposition & ~chosen->disposition & AV_DISPOSITION_DEFAULT);
        if (is_better && stream->codecpar->codec_type == AVMEDIA_TYPE_AUDIO &&
            reader->av->avcodec_find_decoder(stream->codecpar->codec_id)) {
            chosen = stream;
        }
    }
    for (unsigned i = 0; chosen && i < reader->container->nb_streams; i++) {
        AVStream *stream = reader->container->streams[i];
        stream->discard = stream == chosen ? AVDISCARD_DEFAULT : AVDISCARD_ALL;
    }
    return chosen;
}

static bool open_decoder(Reader *reader, Error *error)
{
    const Libav *av = reader->av;
    reader->stream = choose_stream(reader);
    /* Some containers name their tracks only on the way. */
    if (!reader->stream && av->avformat_find_stream_info(reader->container, NULL) >= 0) {
        reader->stream = choose_stream(reader);
    }
    if (!reader->stream) {
        return error_set(error, "it has no sound track that can be decoded");
    }
    const AVCodec *codec = av->avcodec_find_decoder(reader->stream->codecpar->codec_id);
    reader->decoder = av->avcodec_alloc_context3(codec);
    reader->decoder->pkt_timebase = reader->stream->time_base;
    return (av->avcodec_parameters_to_context(reader->decoder, reader->stream->codecpar) >= 0 &&
            av->avcodec_open2(reader->decoder, codec, NULL) == 0) ||
           error_set(error, "its %s sound track is damaged", codec->name);
}

static double sample_at(const void *samples, enum AVSampleFormat format, size_t index)
{
    switch (format) {
    case AV_SAMPLE_FMT_U8:
        return (((const uint8_t *)samples)[index] - 0x80) * 0x1p-7;
    case AV_SAMPLE_FMT_S16:
        return ((const int16_t *)samples)[index] * 0x1p-15;
    case AV_SAMPLE_FMT_S32:
        return ((const int32_t *)samples)[index] * 0x1p-31;
    case AV_SAMPLE_FMT_S64:
        return (double)((const int64_t *)samples)[index] * 0x1p-63;
    case AV_SAMPLE_FMT_FLT:
        return (double)((const float *)samples)[index];
    default:
        return ((const double *)samples)[index];
    }
}

static int channels_of(const AVFrame *frame)
{
#if LIBAVUTIL_VERSION_INT < AV_VERSION_INT(57, 24, 100)
    return frame->channels;
#else
    return frame->ch_layout.nb_channels;
#endif
}

static bool take_frame(Reader *reader, Error *error)
{
    const AVFrame *frame = reader->frame;
    AudioFile *file = reader->file;
    const size_t channels = (size_t)channels_of(frame), count = (size_t)frame->nb_samples;
    const enum AVSampleFormat format = reader->av->av_get_packed_sample_fmt(frame->format);
    if (!file->channels && channels > 0 && frame->sample_rate > 0) {
        reader->frames = audio_frames_start(file, channels, frame->sample_rate);
        file->is_float = format == AV_SAMPLE_FMT_FLT || format == AV_SAMPLE_FMT_DBL;
        const int kind = reader->av->avcodec_descriptor_get(reader->decoder->codec_id)->props;
        file->is_lossy = !(kind & AV_CODEC_PROP_LOSSLESS);
        /* Only MP4 has an index to give its length; the others may guess. */
        const double frames = (double)reader->stream->duration * av_q2d(reader->stream->time_base) *
                              frame->sample_rate;
        if (reader->stream->nb_frames > 0 && frames > 0 && frames < 1e15 &&
            !audio_frames_check_length(&reader->frames, (size_t)frames, error)) {
            return false;
        }
    }
    if (!file->channels || channels != file->channel_count ||
        frame->sample_rate != (int)file->channels[0].rate_hz) {
        return error_set(error, "its sample rate or its channels change on the way");
    }
    const bool is_planar = format != frame->format;
    g_autofree double *block = ALLOCATE(double, (count * channels));
    for (size_t i = 0; i < count * channels; i++) {
        block[i] = sample_at(frame->extended_data[is_planar ? i % channels : 0], format,
                             is_planar ? i / channels : i);
    }
    return audio_frames_append(&reader->frames, block, count, error);
}

static size_t frames_so_far(const Reader *reader)
{
    return reader->file->channels ? reader->file->channels[0].length : 0;
}

/* Damage at either end is a recording that was cut there. In the middle it would leave a jump. */
static bool decode(Reader *reader, Error *error)
{
    const Libav *av = reader->av;
    size_t damaged_at = 0;
    for (bool has_ended = false; !has_ended;) {
        has_ended = av->av_read_frame(reader->container, reader->packet) < 0;
        if (!has_ended && reader->packet->stream_index != reader->stream->index) {
            av->av_packet_unref(reader->packet);
            continue;
        }
        int status = av->avcodec_send_packet(reader->decoder, has_ended ? NULL : reader->packet);
        av->av_packet_unref(reader->packet);
        while (status == 0 &&
               (status = av->avcodec_receive_frame(reader->decoder, reader->frame)) == 0) {
            if (damaged_at > 0) {
                return error_set(error, "its sound track is damaged at %.3f s",
                                 (double)damaged_at / reader->file->channels[0].rate_hz);
            }
            if (!take_frame(reader, error)) {
                return false;
            }
        }
        if (status != AVERROR(EAGAIN) && status != AVERROR_EOF) {
            damaged_at = frames_so_far(reader);
        }
    }
    return frames_so_far(reader) > 0 || error_set(error, "it holds no samples");
}

/* An MP4 file gets its index last. */
static bool refuse_unopened(int descriptor, Error *error)
{
    char tag[4];
    const bool is_mp4 = pread(descriptor, tag, 4, 4) == 4 && memcmp(tag, "ftyp", 4) == 0;
    if (is_mp4) {
        error_set(error, "this MP4 file is damaged, or was not finished or copied whole");
    }
    return is_mp4;
}

TrackOutcome sound_track_read(int descriptor, AudioFile *file, Error *error)
{
    const Libav *av = libav_load(error);
    if (!av) {
        return TRACK_REFUSED;
    }
    Reader reader = {av, descriptor, .packet = av->av_packet_alloc(), .frame = av->av_frame_alloc(),
                     .file = file};
    TrackOutcome outcome = TRACK_REFUSED;
    if (!open_container(&reader)) {
        outcome = refuse_unopened(descriptor, error) ? TRACK_REFUSED : TRACK_UNKNOWN;
    } else if (open_decoder(&reader, error) && decode(&reader, error)) {
        outcome = TRACK_READ;
    }
    av->av_frame_free(&reader.frame);
    av->av_packet_free(&reader.packet);
    av->avcodec_free_context(&reader.decoder);
    av->avformat_close_input(&reader.container);
    av->av_freep((void *)&reader.input->buffer);
    av->avio_context_free(&reader.input);
    return outcome;
}

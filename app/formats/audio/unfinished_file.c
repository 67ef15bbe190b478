#include "app/formats/audio/unfinished_file.h"

#include <glib.h>
#include <string.h>
#include <unistd.h>

enum {
    FILE_HEAD_BYTES = 12,
    CHUNK_HEAD_BYTES = 8,
    MOST_CHUNKS = 1000,
    /* Less than this after samples that have a size is padding, or a tag of no known kind. */
    LEAST_LOST_BYTES = 1024,
    /* In RF64, the first chunk holds both sizes. */
    RF64_WHOLE_AT = 20,
    RF64_SAMPLES_AT = 28,
};

static size_t shift_of(const UnfinishedFile *file, size_t width, size_t byte)
{
    return 8 * (file->is_big_endian ? width - 1 - byte : byte);
}

static uint64_t read_size(const UnfinishedFile *file, int64_t offset, size_t width)
{
    uint8_t bytes[8] = {0};
    uint64_t size = 0;
    const bool is_there = pread(file->descriptor, bytes, width, offset) == (ssize_t)width;
    for (size_t byte = 0; is_there && byte < width; byte++) {
        size |= (uint64_t)bytes[byte] << shift_of(file, width, byte);
    }
    return size;
}

static bool has_tag(const UnfinishedFile *file, int64_t offset, const char *tag)
{
    char bytes[4];
    return pread(file->descriptor, bytes, 4, offset) == 4 && memcmp(bytes, tag, strlen(tag)) == 0;
}

/* A chunk, or a tag that another program added. */
static bool is_other_matter(const UnfinishedFile *file, int64_t offset)
{
    char bytes[4];
    bool is_named = pread(file->descriptor, bytes, 4, offset) == 4;
    for (size_t i = 0; is_named && i < 4; i++) {
        is_named = g_ascii_isalnum(bytes[i]) || bytes[i] == ' ' || bytes[i] == '_';
    }
    return (is_named && read_size(file, offset + 4, 4) <= (uint64_t)(file->length - offset)) ||
           has_tag(file, offset, "ID3") || has_tag(file, offset, "TAG") ||
           has_tag(file, offset, "APET") || has_tag(file, offset, "LIST");
}

/* Where the chunk starts, or 0. */
static int64_t find_chunk(const UnfinishedFile *file, const char *tag)
{
    int64_t offset = FILE_HEAD_BYTES;
    for (int chunk = 0; chunk < MOST_CHUNKS && offset + CHUNK_HEAD_BYTES <= file->length; chunk++) {
        if (has_tag(file, offset, tag)) {
            return offset;
        }
        const int64_t size = (int64_t)read_size(file, offset + 4, 4);
        offset += CHUNK_HEAD_BYTES + size + size % 2;
    }
    return 0;
}

bool unfinished_file_detect(int descriptor, int64_t length, UnfinishedFile *file)
{
    *file = (UnfinishedFile){.descriptor = descriptor, .length = length};
    const bool is_aiff = has_tag(file, 0, "FORM"), is_rf64 = has_tag(file, 0, "RF64");
    file->is_big_endian = is_aiff || has_tag(file, 0, "RIFX");
    const bool is_known = file->is_big_endian || is_rf64 || has_tag(file, 0, "RIFF");
    const int64_t chunk = is_known ? find_chunk(file, is_aiff ? "SSND" : "data") : 0;
    if (chunk == 0) {
        return false;
    }
    const size_t width = is_rf64 ? 8 : 4;
    const uint64_t largest = is_rf64 ? UINT64_MAX : UINT32_MAX;
    const int64_t start = chunk + CHUNK_HEAD_BYTES;
    const uint64_t held = (uint64_t)(length - start);
    file->mended[0] = (SizeField){is_rf64 ? RF64_WHOLE_AT : 4, width,
                                  MIN((uint64_t)length - CHUNK_HEAD_BYTES, largest)};
    file->mended[1] = (SizeField){is_rf64 ? RF64_SAMPLES_AT : chunk + 4, width, MIN(held, largest)};
    const uint64_t size = read_size(file, file->mended[1].offset, width);
    if (size >= held) {
        return false;
    }
    const int64_t end = start + (int64_t)size;
    const bool is_unsized = size <= (is_aiff ? CHUNK_HEAD_BYTES : 0);
    /* A recorder that got to write the size of the whole has finished. */
    const bool is_stale = held - size >= LEAST_LOST_BYTES &&
                          read_size(file, file->mended[0].offset, width) <= (uint64_t)end;
    return (is_unsized || is_stale) && !is_other_matter(file, end) &&
           !is_other_matter(file, end + end % 2);
}

static sf_count_t length_of(void *file)
{
    return ((UnfinishedFile *)file)->length;
}

static sf_count_t position_in(void *file)
{
    return ((UnfinishedFile *)file)->position;
}

static sf_count_t seek(sf_count_t offset, int whence, void *context)
{
    UnfinishedFile *file = context;
    const int64_t from = whence == SEEK_SET   ? 0
                         : whence == SEEK_CUR ? file->position
                                              : file->length;
    file->position = CLAMP(offset, -from, file->length - from) + from;
    return file->position;
}

static sf_count_t read_mended(void *bytes, sf_count_t count, void *context)
{
    UnfinishedFile *file = context;
    const ssize_t got = pread(file->descriptor, bytes, (size_t)count, file->position);
    for (size_t i = 0; i < G_N_ELEMENTS(file->mended); i++) {
        const SizeField *field = &file->mended[i];
        for (size_t byte = 0; byte < field->width; byte++) {
            const int64_t at = field->offset + (int64_t)byte - file->position;
            if (at >= 0 && at < got) {
                ((uint8_t *)bytes)[at] =
                    (uint8_t)(field->value >> shift_of(file, field->width, byte));
            }
        }
    }
    file->position += MAX(got, 0);
    return MAX(got, 0);
}

SNDFILE *unfinished_file_open(UnfinishedFile *file, SF_INFO *info)
{
    SF_VIRTUAL_IO io = {length_of, seek, read_mended, NULL, position_in};
    return sf_open_virtual(&io, SFM_READ, info, file);
}

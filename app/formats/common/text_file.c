#include "app/formats/common/text_file.h"

#include <errno.h>
#include <fcntl.h>
#include <glib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "engine/base/units.h"

enum {
    READ_BYTES = 1 << 16,
    SNIFF_BYTES = 1024,
};

typedef struct {
    const char *name;
    const char *mark;
    size_t unit_bytes; /* Also the mark's length. */
    size_t low_byte;   /* Where in a unit an ASCII character stands. */
} WideEncoding;

/* UTF-32LE's mark starts with UTF-16LE's, so it comes first. */
static const WideEncoding WIDE_ENCODINGS[] = {
    {"UTF-32LE", "\xff\xfe\0\0", 4, 0},
    {"UTF-32BE", "\0\0\xfe\xff", 4, 3},
    {"UTF-16LE", "\xff\xfe", 2, 0},
    {"UTF-16BE", "\xfe\xff", 2, 1},
};

static const char BYTE_ORDER_MARK[] = "\ufeff";

static bool read_all(int descriptor, size_t max_bytes, GString *content, Error *error)
{
    struct stat status;
    bool is_too_large = fstat(descriptor, &status) == 0 && S_ISREG(status.st_mode) &&
                        (size_t)status.st_size > max_bytes;
    while (!is_too_large) {
        char block[READ_BYTES];
        const ssize_t count = read(descriptor, block, sizeof block);
        if (count == 0) {
            return true;
        }
        if (count > 0) {
            g_string_append_len(content, block, count);
        } else if (errno != EINTR) {
            return error_set(error, "%s", g_strerror(errno));
        }
        is_too_large = content->len > max_bytes;
    }
    return error_set(error, "it is larger than the limit of %g MiB for a file of this kind",
                     (double)max_bytes / MEBIBYTE);
}

uint8_t *file_read(const char *path, size_t max_bytes, size_t *size, Error *error)
{
    const int descriptor = open(path, O_RDONLY | O_CLOEXEC);
    if (descriptor < 0) {
        error_set(error, "%s: %s", path, g_strerror(errno));
        return NULL;
    }
    GString *content = g_string_new(NULL);
    const bool is_read =
        read_all(descriptor, max_bytes, content, error) || error_prefix(error, "%s", path);
    close(descriptor);
    *size = content->len;
    return (uint8_t *)g_string_free(content, !is_read);
}

/* Without a mark: whether most units are ASCII characters, as in all the formats that we read. */
static bool looks_like(const WideEncoding *encoding, const uint8_t *bytes, size_t size)
{
    const size_t units = min_size(size, SNIFF_BYTES) / encoding->unit_bytes;
    size_t plain = 0;
    for (size_t unit = 0; unit < units; unit++) {
        bool is_plain = true;
        for (size_t i = 0; i < encoding->unit_bytes; i++) {
            is_plain &= (bytes[unit * encoding->unit_bytes + i] != 0) == (i == encoding->low_byte);
        }
        plain += is_plain;
    }
    return 2 * plain > units;
}

static const WideEncoding *find_wide_encoding(const uint8_t *bytes, size_t size)
{
    for (size_t i = 0; i < G_N_ELEMENTS(WIDE_ENCODINGS); i++) {
        const WideEncoding *encoding = &WIDE_ENCODINGS[i];
        if (size >= encoding->unit_bytes &&
            memcmp(bytes, encoding->mark, encoding->unit_bytes) == 0) {
            return encoding;
        }
    }
    for (size_t i = 0; i < G_N_ELEMENTS(WIDE_ENCODINGS); i++) {
        if (looks_like(&WIDE_ENCODINGS[i], bytes, size)) {
            return &WIDE_ENCODINGS[i];
        }
    }
    return NULL;
}

static char *convert_narrow(const char *bytes, size_t size, size_t *length)
{
    const size_t mark = strlen(BYTE_ORDER_MARK);
    if (size >= mark && memcmp(bytes, BYTE_ORDER_MARK, mark) == 0) {
        bytes += mark;
        size -= mark;
    }
    if (g_utf8_validate_len(bytes, size, NULL)) {
        *length = size;
        return g_strndup(size > 0 ? bytes : "", size);
    }
    char *text = g_convert(bytes, (gssize)size, "UTF-8", "WINDOWS-1252", NULL, length, NULL);
    /* Five bytes mean nothing in Windows-1252, but do in other code pages. */
    return text ? text : g_convert(bytes, (gssize)size, "UTF-8", "ISO-8859-1", NULL, length, NULL);
}

/* In place. Also drops byte-order marks, which joined files have in the middle, and DOS's end. */
static void normalize_line_ends(char *text)
{
    char *target = text;
    for (const char *at = text; *at; at++) {
        if (strncmp(at, BYTE_ORDER_MARK, strlen(BYTE_ORDER_MARK)) == 0) {
            at += strlen(BYTE_ORDER_MARK) - 1;
        } else if (*at == '\r') {
            /* A second conversion to Windows leaves "\r\r\n". */
            at += at[1] == '\n' ? 1 : at[1] == '\r' && at[2] == '\n' ? 2 : 0;
            *target++ = '\n';
        } else if (*at != '\x1a') {
            *target++ = *at;
        }
    }
    *target = '\0';
}

char *text_decode(const uint8_t *bytes, size_t size, Error *error)
{
    const WideEncoding *wide = find_wide_encoding(bytes, size);
    size_t length = 0;
    char *text = wide ? g_convert((const char *)bytes, (gssize)size, "UTF-8", wide->name, NULL,
                                  &length, NULL)
                      : convert_narrow((const char *)bytes, size, &length);
    if (!text && wide) {
        error_set(error, "it starts as %s text, but is damaged or cut short", wide->name);
        return NULL;
    }
    if (!text || strlen(text) != length) {
        g_free(text);
        error_set(error, "it is not a text file");
        return NULL;
    }
    normalize_line_ends(text);
    return text;
}

char *text_file_read(const char *path, size_t max_bytes, Error *error)
{
    size_t size = 0;
    g_autofree uint8_t *bytes = file_read(path, max_bytes, &size, error);
    char *text = bytes ? text_decode(bytes, size, error) : NULL;
    if (bytes && !text) {
        error_prefix(error, "%s", path);
    }
    return text;
}

char *text_next_line(char **cursor)
{
    return *cursor && **cursor ? g_strstrip(strsep(cursor, "\n")) : NULL;
}

void text_copy(char *target, size_t size, const char *source)
{
    g_autofree char *valid = g_utf8_make_valid(source, -1);
    const char *end = NULL;
    g_utf8_validate_len(valid, min_size(strlen(valid), size - 1), &end);
    g_strlcpy(target, valid, (size_t)(end - valid) + 1);
}

#include "base/text_file.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <unistd.h>

typedef struct {
    const char *charset; // NULL for the 8-bit ones, which only their text tells apart
    const char *mark;
    size_t mark_bytes;
    size_t unit_bytes;
    bool big_endian;
} Encoding;

enum { UTF32_LE, UTF32_BE, UTF16_LE, UTF16_BE, UTF8_MARKED, EIGHT_BIT, LONGEST_MARK = 4 };

static const Encoding ENCODINGS[] = {
    [UTF32_LE] = {"UTF-32LE", "\xff\xfe\0\0", 4, 4, false},
    [UTF32_BE] = {"UTF-32BE", "\0\0\xfe\xff", 4, 4, true},
    [UTF16_LE] = {"UTF-16LE", "\xff\xfe", 2, 2, false},
    [UTF16_BE] = {"UTF-16BE", "\xfe\xff", 2, 2, true},
    [UTF8_MARKED] = {NULL, "\xef\xbb\xbf", 3, 1, false},
    [EIGHT_BIT] = {NULL, "", 0, 1, false},
};

struct TextStream {
    char *name;
    int descriptor;         // -1 for text in memory
    int read_errno;         // why reading stopped early
    const char *next, *end; // the bytes not yet used
    const Encoding *encoding;
    bool line_ended; // the last line of a file may not be
    bool after_cr;
    bool in_long_line; // which has been refused, and whose rest is still to pass over
    bool seen_japanese;
    long line_number;
    size_t bytes_read, max_bytes;
    GString *raw_line;
    char *line;
    char buffer[65536];
};

const char *text_file_name(const char *path)
{
    return strcmp(path, "-") == 0 ? "standard input" : path;
}

static TextStream *stream_new(const char *name, int descriptor)
{
    TextStream *stream = g_new0(TextStream, 1);
    stream->name = g_utf8_make_valid(name, -1);
    stream->descriptor = descriptor;
    stream->next = stream->end = stream->buffer;
    stream->max_bytes = G_MAXSIZE;
    stream->raw_line = g_string_new(NULL);
    return stream;
}

TextStream *text_stream_open(const char *path, GError **error)
{
    const int descriptor = strcmp(path, "-") == 0 ? fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 0)
                                                  : open(path, O_RDONLY | O_CLOEXEC);
    if (descriptor < 0) {
        lcd_error_set(error, LCD_ERROR_INPUT, "%s: cannot open it: %s", text_file_name(path),
                      g_strerror(errno));
        return NULL;
    }
    return stream_new(text_file_name(path), descriptor);
}

TextStream *text_stream_from_text(const char *text, const char *name)
{
    TextStream *stream = stream_new(name, -1);
    stream->next = text;
    stream->end = text + strlen(text);
    return stream;
}

void text_stream_free(TextStream *stream)
{
    if (!stream)
        return;
    if (stream->descriptor >= 0)
        close(stream->descriptor);
    g_string_free(stream->raw_line, TRUE);
    g_free(stream->line);
    g_free(stream->name);
    g_free(stream);
}

const char *text_stream_name(const TextStream *stream)
{
    return stream->name;
}

long text_stream_line_number(const TextStream *stream)
{
    return stream->line_number;
}

bool text_stream_is_drained(const TextStream *stream)
{
    // What is left may be only the LF of a CRLF.
    return stream->end - stream->next <= LONGEST_MARK;
}

// Reads until `count` bytes are at hand, or the file ends.
static bool have_bytes(TextStream *stream, size_t count)
{
    while ((size_t)(stream->end - stream->next) < count) {
        if (stream->descriptor < 0)
            return false;
        const size_t kept = stream->end - stream->next;
        memmove(stream->buffer, stream->next, kept);
        const ssize_t got =
            read(stream->descriptor, stream->buffer + kept, sizeof stream->buffer - kept);
        stream->next = stream->buffer;
        stream->end = stream->buffer + kept + MAX(got, 0);
        stream->bytes_read += MAX(got, 0);
        if (got < 0 && errno == EINTR)
            continue;
        if (got <= 0 || stream->bytes_read > stream->max_bytes) {
            stream->read_errno = got < 0 ? errno : got > 0 ? EFBIG : 0;
            close(stream->descriptor);
            stream->descriptor = -1;
        }
    }
    return true;
}

static const Encoding *detect_encoding(TextStream *stream)
{
    have_bytes(stream, LONGEST_MARK);
    const size_t size = stream->end - stream->next;
    const char *start = stream->next;
    for (const Encoding *encoding = ENCODINGS; encoding->mark_bytes > 0; encoding++) {
        if (size >= encoding->mark_bytes && !memcmp(start, encoding->mark, encoding->mark_bytes)) {
            stream->next += encoding->mark_bytes;
            return encoding;
        }
    }
    // Without a mark, UTF-16 shows in the zero half of each ASCII character.
    if (size >= 4 && start[0] && !start[1] && start[2] && !start[3])
        return &ENCODINGS[UTF16_LE];
    if (size >= 4 && !start[0] && start[1] && !start[2] && start[3])
        return &ENCODINGS[UTF16_BE];
    return &ENCODINGS[EIGHT_BIT];
}

static guint32 unit_value(const Encoding *encoding, const char *bytes)
{
    guint32 value = 0;
    for (size_t i = 0; i < encoding->unit_bytes; i++)
        value = value << 8 | (guchar)bytes[encoding->big_endian ? i : encoding->unit_bytes - 1 - i];
    return value;
}

// Fills `raw_line`, to just over `max_bytes`. False when no line is left.
static bool read_raw_line(TextStream *stream, size_t max_bytes)
{
    const size_t unit_bytes = stream->encoding->unit_bytes;
    GString *line = g_string_truncate(stream->raw_line, 0);
    while (have_bytes(stream, unit_bytes)) {
        const char *bytes = stream->next;
        const guint32 unit = unit_value(stream->encoding, bytes);
        const bool ends_crlf = stream->after_cr && unit == '\n';
        stream->next += unit_bytes;
        stream->after_cr = unit == '\r';
        if (ends_crlf)
            continue;
        stream->line_ended = unit == '\n' || unit == '\r';
        if (stream->in_long_line) {
            stream->in_long_line = !stream->line_ended;
            continue;
        }
        if (stream->line_ended)
            return true;
        for (size_t i = 0; i < unit_bytes; i++)
            g_string_append_c(line, bytes[i]);
        // At once, as its end may never come.
        stream->in_long_line = line->len > max_bytes;
        if (stream->in_long_line)
            return true;
    }
    // Half a character at the end must make the line unreadable, not vanish.
    g_string_append_len(line, stream->next, stream->end - stream->next);
    stream->next = stream->end;
    return line->len > 0 && !stream->read_errno;
}

// An accented letter and the one after it often make a valid kanji, but hardly ever two in a row,
// or kana or full-width signs.
static bool looks_japanese(const char *text)
{
    bool after_kanji = false;
    for (; *text; text = g_utf8_next_char(text)) {
        const gunichar c = g_utf8_get_char(text);
        const bool kanji = g_unichar_get_script(c) == G_UNICODE_SCRIPT_HAN;
        const bool sign = (c >= 0x2010 && c <= 0x30ff) || (c >= 0xff01 && c <= 0xff5e);
        if (sign || (kanji && after_kanji))
            return true;
        after_kanji = kanji;
    }
    return false;
}

static char *convert(const GString *bytes, const char *charset)
{
    gsize size = 0;
    g_autofree char *text = g_convert(bytes->str, bytes->len, "UTF-8", charset, NULL, &size, NULL);
    return text && strlen(text) == size ? g_steal_pointer(&text) : NULL;
}

static char *decode_line(TextStream *stream)
{
    const GString *bytes = stream->raw_line;
    if (stream->encoding->charset)
        return convert(bytes, stream->encoding->charset);
    if (g_utf8_validate_len(bytes->str, bytes->len, NULL))
        return g_strdup(bytes->str);
    g_autofree char *japanese = convert(bytes, "CP932");
    if (japanese && (stream->seen_japanese || looks_japanese(japanese))) {
        stream->seen_japanese = true;
        return g_steal_pointer(&japanese);
    }
    char *western = convert(bytes, "CP1252");
    return western ? western : g_steal_pointer(&japanese);
}

static TextStatus next_line(TextStream *stream, size_t max_bytes, const char **line, GError **error)
{
    if (!stream->encoding)
        stream->encoding = detect_encoding(stream);
    if (!read_raw_line(stream, max_bytes)) {
        if (stream->read_errno)
            lcd_error_set(error, LCD_ERROR_INPUT, "%s: cannot read it: %s", stream->name,
                          g_strerror(stream->read_errno));
        return TEXT_END;
    }
    stream->line_number++;
    if (stream->raw_line->len > max_bytes) {
        lcd_error_set(error, LCD_ERROR_INPUT, "%s:%ld: the line is over the limit of %zu bytes",
                      stream->name, stream->line_number, max_bytes);
        return TEXT_BAD_LINE;
    }
    g_free(stream->line);
    stream->line = decode_line(stream);
    if (!stream->line) {
        lcd_error_set(error, LCD_ERROR_INPUT,
                      "%s:%ld: this is not text; save the file as plain text or CSV, in UTF-8",
                      stream->name, stream->line_number);
        return TEXT_BAD_LINE;
    }
    // Files that were joined have byte-order marks in the middle.
    const Encoding *marked = &ENCODINGS[UTF8_MARKED];
    *line = stream->line + (g_str_has_prefix(stream->line, marked->mark) ? marked->mark_bytes : 0);
    return TEXT_LINE;
}

TextStatus text_stream_next(TextStream *stream, const char **line, GError **error)
{
    return next_line(stream, TEXT_MAX_LINE_BYTES, line, error);
}

char *text_file_read(const char *path, size_t max_bytes, GError **error)
{
    g_autoptr(TextStream) stream = text_stream_open(path, error);
    if (!stream)
        return NULL;
    stream->max_bytes = max_bytes;
    g_autoptr(GString) text = g_string_new(NULL);
    g_autoptr(GError) problem = NULL;
    const char *line = NULL;
    while (next_line(stream, max_bytes, &line, &problem) == TEXT_LINE) {
        g_string_append(text, line);
        if (stream->line_ended)
            g_string_append_c(text, '\n');
    }
    if (stream->read_errno == EFBIG) {
        lcd_error_set(error, LCD_ERROR_INPUT, "%s: the file is larger than the limit of %zu bytes",
                      stream->name, max_bytes);
        return NULL;
    }
    if (problem) {
        g_propagate_error(error, g_steal_pointer(&problem));
        return NULL;
    }
    return g_string_free(g_steal_pointer(&text), FALSE);
}

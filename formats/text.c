#include "formats/text.h"

#include <ctype.h>
#include <errno.h>
#include <stdlib.h>

enum { CTRL_Z = 0x1a, REPLACEMENT = 0xfffd, BYTE_ORDER_MARK = 0xfeff, MAX_CODE_POINT = 0x10ffff };
enum { HIGH_SURROGATE = 0xd800, LOW_SURROGATE = 0xdc00, SURROGATES_END = 0xe000 };

static void put_code_point(ts_buffer *text, uint32_t code) {
    if (code > MAX_CODE_POINT || (code >= HIGH_SURROGATE && code < SURROGATES_END)) {
        code = REPLACEMENT;
    }
    const unsigned trailing = (code >= 0x80) + (code >= 0x800) + (code >= 0x10000);
    static const uint8_t lead[] = {0x00, 0xc0, 0xe0, 0xf0};
    ts_put_u8(text, (uint8_t)(lead[trailing] | code >> 6 * trailing));
    for (unsigned i = trailing; i-- > 0;) {
        ts_put_u8(text, (uint8_t)(0x80 | ts_bits(code, 6 * i, 6)));
    }
}

/* Bytes to a code unit. With no mark, the zeros of an ASCII first character give it away. */
static unsigned detect_unit(ts_bytes bytes, bool *big_endian) {
    for (unsigned unit = 4; unit > 1; unit /= 2) {
        for (int big = 0; big < 2 && bytes.size >= unit; big++) {
            ts_reader reader = ts_reader_of(bytes);
            reader.big_endian = *big_endian = big;
            const uint32_t first = unit == 4 ? ts_read_u32(&reader) : ts_read_u16(&reader);
            if (first == BYTE_ORDER_MARK || (first > 0 && first < 0x80)) {
                return unit;
            }
        }
    }
    return 1;
}

static void convert_wide(ts_reader *reader, unsigned unit, ts_buffer *text) {
    while (ts_reader_left(reader) >= unit) {
        uint32_t code = unit == 4 ? ts_read_u32(reader) : ts_read_u16(reader);
        if (unit == 2 && code >= HIGH_SURROGATE && code < LOW_SURROGATE) {
            code = 0x10000 + (ts_bits(code, 0, 10) << 10 | ts_bits(ts_read_u16(reader), 0, 10));
        }
        put_code_point(text, code);
    }
}

bool ts_text_decode(ts_bytes bytes, ts_buffer *text, ts_error *error) {
    if (bytes.size > TS_MAX_TEXT_SIZE) {
        return ts_fail(error, "larger than the limit of %zu MiB for text",
                       TS_MAX_TEXT_SIZE / TS_MIB);
    }
    ts_reader reader = ts_reader_of(bytes);
    const unsigned unit = detect_unit(bytes, &reader.big_endian);
    ts_buffer_truncate(text, 0);
    ts_put_bytes(text, bytes.data, unit == 1 ? bytes.size : 0);
    if (unit > 1) {
        convert_wide(&reader, unit, text);
    }
    if (text->failed) {
        return ts_fail_memory(error);
    }
    uint8_t *data = text->data;
    size_t end = text->size;
    while (end > 0 && data[end - 1] == 0) {
        end--;
    }
    size_t length = 0;
    unsigned line = 1;
    for (size_t i = 0; i < end && data[i] != CTRL_Z; i++) {
        /* Files that were joined together have a mark on later lines too. */
        if (data[i] == 0xef && ts_bytes_match(ts_buffer_bytes(text), i, "\xef\xbb\xbf")) {
            i += 2;
        } else if (data[i] == 0) {
            return ts_fail(error, "line %u: not text: it holds a zero byte", line);
        } else if (data[i] == '\r' || data[i] == '\n') {
            /* Text that was converted twice has two returns before each line feed. */
            const size_t returns = data[i] == '\r' ? 1 + (data[i + 1] == '\r') : 0;
            i += data[i + returns] == '\n' ? returns : 0;
            data[length++] = '\n';
            line++;
        } else {
            data[length++] = data[i];
        }
    }
    ts_buffer_truncate(text, length);
    return true;
}

/* Word processors and web pages leave no-break and ideographic spaces behind. */
static size_t blank_length(const char *text) {
    if (*text == ' ' || (*text >= '\t' && *text <= '\r')) {
        return 1;
    }
    if (strncmp(text, "\xc2\xa0", 2) == 0) {
        return 2;
    }
    return strncmp(text, "\xe3\x80\x80", 3) == 0 ? 3 : 0;
}

static char *skip_blanks(char *text) {
    for (size_t length; (length = blank_length(text)) > 0;) {
        text += length;
    }
    return text;
}

char *ts_text_trim(char *text) {
    text = skip_blanks(text);
    char *end = text;
    for (char *at = text; *at; at = skip_blanks(at)) {
        end = ++at;
    }
    *end = 0;
    return text;
}

char *ts_text_line(char **cursor, unsigned *number) {
    char *line = *cursor;
    if (!line || !*line) {
        return NULL;
    }
    char *end = strchrnul(line, '\n');
    *cursor = *end ? end + 1 : end;
    *end = 0;
    ++*number;
    return ts_text_trim(line);
}

char *ts_text_word(char **cursor) {
    char *word = skip_blanks(*cursor);
    if (!*word) {
        *cursor = word;
        return NULL;
    }
    char *end = *word == '"' || *word == '\'' ? strchr(word + 1, *word) : NULL;
    if (end) {
        word++;
        *cursor = end + 1;
    } else {
        end = word;
        while (*end && blank_length(end) == 0) {
            end++;
        }
        *cursor = end + blank_length(end);
    }
    *end = 0;
    return word;
}

bool ts_text_number(const char *word, int base, uint32_t *value) {
    if (!word || !isxdigit((unsigned char)word[0])) {
        return false;
    }
    char *end;
    errno = 0;
    const bool prefixed = word[0] == '0' && tolower((unsigned char)word[1]) == 'x';
    const unsigned long long number = strtoull(word, &end, prefixed ? 16 : base);
    if (*end || errno || number > UINT32_MAX) {
        return false;
    }
    *value = (uint32_t)number;
    return true;
}

int ts_text_choice(const char *word, const char *choices) {
    for (int index = 0; *choices; index++) {
        const size_t length = strcspn(choices, "|");
        if (length == strlen(word) && strncasecmp(choices, word, length) == 0) {
            return index;
        }
        choices += length + (choices[length] != 0);
    }
    return -1;
}

size_t ts_utf8_length(const char *text, size_t size) {
    const uint8_t *bytes = (const uint8_t *)text;
    if (size == 0 || bytes[0] < 0x80) {
        return size > 0;
    }
    const size_t length = (size_t)__builtin_clz(~((uint32_t)bytes[0] << 24));
    if (length < 2 || length > 4 || length > size) {
        return 0;
    }
    uint32_t code = bytes[0] & (0x7fU >> length);
    for (size_t i = 1; i < length; i++) {
        if ((bytes[i] & 0xc0) != 0x80) {
            return 0;
        }
        code = code << 6 | (bytes[i] & 0x3f);
    }
    static const uint32_t lowest[] = {[2] = 0x80, [3] = 0x800, [4] = 0x10000};
    const bool surrogate = code >= HIGH_SURROGATE && code < SURROGATES_END;
    return code < lowest[length] || code > MAX_CODE_POINT || surrogate ? 0 : length;
}

bool ts_utf8_valid(const char *text) {
    for (size_t left = strlen(text); left > 0;) {
        const size_t length = ts_utf8_length(text, left);
        if (length == 0) {
            return false;
        }
        text += length;
        left -= length;
    }
    return true;
}

/* The C0 and C1 controls, and the two code points that XML forbids. */
static bool is_control(const uint8_t *bytes, size_t length) {
    if (length == 1) {
        return (bytes[0] < ' ' && bytes[0] != '\t' && bytes[0] != '\n') || bytes[0] == 0x7f;
    }
    return (bytes[0] == 0xc2 && bytes[1] < 0xa0) ||
           (bytes[0] == 0xef && bytes[1] == 0xbf && bytes[2] >= 0xbe);
}

void ts_put_printable(ts_buffer *buffer, const char *text, size_t size) {
    for (size_t at = 0; at < size;) {
        const size_t length = ts_utf8_length(text + at, size - at);
        if (length == 0 || is_control((const uint8_t *)text + at, length)) {
            put_code_point(buffer, REPLACEMENT);
        } else {
            ts_put_bytes(buffer, text + at, length);
        }
        at += TS_MAX(length, 1);
    }
}

void ts_put_latin1(ts_buffer *buffer, const char *text) {
    for (; *text; text++) {
        put_code_point(buffer, (uint8_t)*text);
    }
}

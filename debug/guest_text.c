#include "debug/guest_text.h"

#include "formats/text.h"

enum { ESCAPE = 0x1b };

static void flush(ts_guest_text *filter, ts_buffer *safe) {
    if (filter->held_size > 0 && filter->held[0] == '\r') {
        ts_put_u8(safe, '\r');
    } else if (filter->held_size > 0 && filter->held[0] != ESCAPE) {
        ts_put_printable(safe, filter->held, filter->held_size);
    }
    filter->held_size = 0;
}

/* Takes the next byte of an escape sequence. False if the byte is no part of it. */
static bool continue_escape(ts_guest_text *filter, uint8_t byte, ts_buffer *safe) {
    if (byte < ' ' || byte > '~' || filter->held_size == sizeof filter->held) {
        return false;
    }
    filter->held[filter->held_size++] = (char)byte;
    const bool control_sequence = filter->held[1] == '[';
    const bool complete = control_sequence ? filter->held_size > 2 && byte >= '@' : byte >= '0';
    if (!complete) {
        return true;
    }
    if (control_sequence && byte == 'm' && filter->keep_colors &&
        strspn(filter->held + 2, "0123456789;") == filter->held_size - 3) {
        ts_put_bytes(safe, filter->held, filter->held_size);
        filter->colored = true;
    }
    filter->held_size = 0;
    return true;
}

/* The same for a character of several bytes. */
static bool continue_character(ts_guest_text *filter, uint8_t byte, ts_buffer *safe) {
    if ((byte & 0xc0) != 0x80) {
        return false;
    }
    filter->held[filter->held_size++] = (char)byte;
    if (filter->held_size == 4 || ts_utf8_length(filter->held, filter->held_size) > 0) {
        flush(filter, safe);
    }
    return true;
}

static void add_byte(ts_guest_text *filter, uint8_t byte, ts_buffer *safe) {
    if (filter->held_size > 0) {
        const char first = filter->held[0];
        if (first == '\r') {
            filter->held_size = byte != '\n' && byte != '\r';
        } else if (first == ESCAPE ? continue_escape(filter, byte, safe)
                                   : continue_character(filter, byte, safe)) {
            return;
        }
        flush(filter, safe);
    }
    if (byte == ESCAPE || byte == '\r' || byte >= 0x80) {
        filter->held[filter->held_size++] = (char)byte;
    } else if ((byte >= ' ' && byte <= '~') || byte == '\n' || byte == '\t') {
        ts_put_u8(safe, byte);
    }
}

void ts_guest_text_add(ts_guest_text *filter, const char *text, size_t size, ts_buffer *safe) {
    for (size_t i = 0; i < size; i++) {
        add_byte(filter, (uint8_t)text[i], safe);
    }
}

void ts_guest_text_end(ts_guest_text *filter, ts_buffer *safe) {
    flush(filter, safe);
    if (filter->colored) {
        ts_put_text(safe, "\033[0m");
        filter->colored = false;
    }
}

/* printf's formatter, over a guest's arguments. As in the kernel, flags may follow the width. */
#include <math.h>

#include "hle/bios/ps1/internal.h"

enum { MAX_FIELD = 1024, MAX_OUTPUT = 2 * TS_PS1_MAX_STRING, DEFAULT_DECIMALS = 6 };

typedef struct formatter {
    const ts_ps1_call *call;
    ts_reader format;
    unsigned next_argument;
    ts_buffer *text;
} formatter;

typedef struct field {
    bool left, zeros, alternate, is_short;
    const char *plus;     /* what stands before a number that is not negative */
    int width, precision; /* a precision of -1 is none */
    uint8_t conversion;
} field;

static uint32_t take(formatter *state) {
    return argument(state->call, state->next_argument++);
}

static void take_star(formatter *state, field *spec) {
    int32_t value = (int32_t)take(state);
    value = TS_CLAMP(value, -MAX_FIELD, MAX_FIELD);
    if (spec->precision >= 0) {
        spec->precision = TS_MAX(value, -1);
    } else {
        spec->left |= value < 0;
        spec->width = value < 0 ? -value : value;
    }
}

static field parse_field(formatter *state) {
    field spec = {.plus = "", .precision = -1};
    for (;;) {
        uint8_t next = ts_read_u8(&state->format);
        int *number = spec.precision >= 0 ? &spec.precision : &spec.width;
        if (next == '0' && spec.width == 0 && spec.precision < 0) {
            spec.zeros = true;
        } else if (next >= '0' && next <= '9') {
            *number = TS_MIN(*number * 10 + next - '0', MAX_FIELD);
        } else if (next == '*') {
            take_star(state, &spec);
        } else if (next == '.') {
            spec.precision = 0;
        } else if (next == '+' || next == ' ') {
            spec.plus = next == '+' || *spec.plus == '+' ? "+" : " ";
        } else if (next && strchr("-#hlL", next)) {
            spec.left |= next == '-';
            spec.alternate |= next == '#';
            spec.is_short |= next == 'h';
        } else {
            spec.conversion = next;
            return spec;
        }
    }
}

static void repeat(ts_buffer *text, uint8_t character, int count) {
    for (int i = 0; i < count; i++) {
        ts_put_u8(text, character);
    }
}

static void put_field(formatter *state, const field *spec, const char *prefix, int zeros,
                      ts_bytes body) {
    int padding = spec->width - (int)strlen(prefix) - zeros - (int)body.size;
    if (spec->zeros && !spec->left && padding > 0) {
        zeros += padding;
        padding = 0;
    }
    repeat(state->text, ' ', spec->left ? 0 : padding);
    ts_put_text(state->text, prefix);
    repeat(state->text, '0', zeros);
    ts_put_bytes(state->text, body.data, body.size);
    repeat(state->text, ' ', spec->left ? padding : 0);
}

static void put_integer(formatter *state, field spec, uint32_t base, bool is_signed) {
    const char *digit_set = spec.conversion == 'X' ? "0123456789ABCDEF" : "0123456789abcdef";
    uint32_t value = take(state);
    if (spec.is_short) {
        value = is_signed ? (uint32_t)ts_sign_extend(value, 16) : value & UINT16_MAX;
    }
    const char *prefix = "";
    if (is_signed) {
        prefix = (int32_t)value < 0 ? "-" : spec.plus;
        value = (int32_t)value < 0 ? -value : value;
    } else if (spec.alternate && value && base != 10) {
        prefix = base == 8 ? "0" : (spec.conversion == 'X' ? "0X" : "0x");
    }
    uint8_t digits[11];
    int count = 0;
    for (; value; value /= base) {
        digits[sizeof digits - ++count] = (uint8_t)digit_set[value % base];
    }
    int least = spec.precision < 0 ? 1 : spec.precision;
    spec.zeros &= spec.precision < 0;
    put_field(state, &spec, prefix, TS_MAX(least - count, 0),
              (ts_bytes){digits + sizeof digits - count, (size_t)count});
}

static void put_double(formatter *state, const field *spec) {
    state->next_argument += state->next_argument % 2;
    uint32_t words[2];
    words[0] = take(state);
    words[1] = take(state);
    double value;
    memcpy(&value, words, sizeof value);
    int decimals = spec->precision < 0 ? DEFAULT_DECIMALS : spec->precision;
    ts_buffer digits = {0};
    if (spec->conversion == 'f') {
        ts_put_format(&digits, "%.*f", decimals, fabs(value));
    } else if (spec->conversion == 'e' || spec->conversion == 'E') {
        ts_put_format(&digits, spec->conversion == 'e' ? "%.*e" : "%.*E", decimals, fabs(value));
    } else {
        ts_put_format(&digits, spec->conversion == 'g' ? "%.*g" : "%.*G", decimals, fabs(value));
    }
    put_field(state, spec, signbit(value) ? "-" : spec->plus, 0, ts_buffer_bytes(&digits));
    ts_buffer_free(&digits);
}

static void put_string(formatter *state, const field *spec) {
    uint32_t address = take(state);
    ts_bytes string = address ? ts_ps1_string(state->call->host, address)
                              : (ts_bytes){(const uint8_t *)"(null)", strlen("(null)")};
    if (spec->precision >= 0) {
        string.size = TS_MIN(string.size, (size_t)spec->precision);
    }
    put_field(state, spec, "", 0, string);
}

static void convert(formatter *state) {
    field spec = parse_field(state);
    uint8_t letter = spec.conversion;
    if (letter == 0) {
        return;
    }
    if (strchr("diD", letter)) {
        put_integer(state, spec, 10, true);
    } else if (strchr("uU", letter)) {
        put_integer(state, spec, 10, false);
    } else if (strchr("oO", letter)) {
        put_integer(state, spec, 8, false);
    } else if (strchr("xXp", letter)) {
        put_integer(state, spec, 16, false);
    } else if (strchr("eEfgG", letter)) {
        put_double(state, &spec);
    } else if (letter == 's') {
        put_string(state, &spec);
    } else if (letter == 'c') {
        uint8_t character = (uint8_t)take(state);
        put_field(state, &spec, "", 0, (ts_bytes){&character, 1});
    } else if (letter == 'n') {
        ts_ps1_write32(state->call->host, take(state), (uint32_t)state->text->size);
    } else {
        ts_put_u8(state->text, letter);
    }
}

void ts_ps1_format(const ts_ps1_call *call, unsigned index, ts_buffer *text) {
    uint32_t address = argument(call, index);
    if (!address) {
        return;
    }
    formatter state = {call, ts_reader_of(ts_ps1_string(call->host, address)), index + 1, text};
    size_t limit = text->size + MAX_OUTPUT;
    while (ts_reader_left(&state.format) > 0 && text->size < limit) {
        uint8_t next = ts_read_u8(&state.format);
        if (next == '%') {
            convert(&state);
        } else {
            ts_put_u8(text, next);
        }
    }
}

/* The tokens and expressions of .nja text. */
#include "formats/njalex.h"

#include <stdlib.h>

enum { MAX_NESTING = 32, MAX_WORD = 255 };

static bool is_digit(char c) {
    return c >= '0' && c <= '9';
}

static bool is_letter(char c) {
    return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_';
}

static ts_bytes take_word(const char **at) {
    const char *start = *at + strspn(*at, " \t"), *end = start;
    while (end - start < MAX_WORD && (is_letter(*end) || (end > start && is_digit(*end)))) {
        end++;
    }
    *at = end;
    return (ts_bytes){(const uint8_t *)start, (size_t)(end - start)};
}

static void skip_directive(ts_nja_lexer *lexer) {
    lexer->at++;
    if (ts_nja_is(take_word(&lexer->at), "define") &&
        ts_nja_is(take_word(&lexer->at), "DEFAULT_OBJECT_NAME") && !lexer->default_object.size) {
        lexer->default_object = take_word(&lexer->at);
    }
    lexer->at += strcspn(lexer->at, "\n");
}

static void skip_comment(ts_nja_lexer *lexer) {
    for (lexer->at += 2; *lexer->at; lexer->at++) {
        if (lexer->at[0] == '*' && lexer->at[1] == '/') {
            lexer->at += 2;
            return;
        }
        lexer->line += *lexer->at == '\n';
    }
}

static char peek(ts_nja_lexer *lexer) {
    for (;;) {
        char c = *lexer->at;
        if (c == ' ' || (c >= '\t' && c <= '\r')) {
            lexer->line += c == '\n';
            lexer->at++;
        } else if (c == '\xc2' && lexer->at[1] == '\xa0') { /* a no-break space */
            lexer->at += 2;
        } else if (c == '#') {
            skip_directive(lexer);
        } else if (c == '/' && lexer->at[1] == '/') {
            lexer->at += strcspn(lexer->at, "\n");
        } else if (c == '/' && lexer->at[1] == '*') {
            skip_comment(lexer);
        } else {
            return c;
        }
    }
}

bool ts_nja_at_end(ts_nja_lexer *lexer) {
    return peek(lexer) == '\0';
}

bool ts_nja_accept(ts_nja_lexer *lexer, char c) {
    bool found = peek(lexer) == c;
    lexer->at += found;
    return found;
}

ts_bytes ts_nja_word(ts_nja_lexer *lexer) {
    peek(lexer);
    return take_word(&lexer->at);
}

bool ts_nja_accept_word(ts_nja_lexer *lexer, const char *word) {
    peek(lexer);
    const char *after = lexer->at;
    bool found = ts_nja_is(take_word(&after), word);
    if (found) {
        lexer->at = after;
    }
    return found;
}

static bool read_number(ts_nja_lexer *lexer, ts_nja_value *value, ts_error *error) {
    const char *start = lexer->at;
    char *end = NULL;
    bool hex = start[0] == '0' && (start[1] == 'x' || start[1] == 'X');
    unsigned long long whole = strtoull(start, &end, hex ? 16 : 10);
    if (!hex && *end && strchr(".eEfF", *end)) {
        *value = (ts_nja_value){.kind = TS_NJA_FLOAT, .bits = ts_float_bits(strtof(start, &end))};
    } else if (whole <= UINT32_MAX) {
        *value = (ts_nja_value){.kind = TS_NJA_INTEGER, .bits = (uint32_t)whole};
    } else {
        return ts_fail(error, "a number does not fit in 32 bits");
    }
    lexer->at = end + strspn(end, "fFuUlL");
    return (end > start && !is_letter(*lexer->at)) || ts_fail(error, "a number is malformed");
}

static bool read_string(ts_nja_lexer *lexer, ts_nja_value *value, ts_error *error) {
    size_t size = strcspn(lexer->at, "\"\n");
    if (lexer->at[size] != '"' || size > MAX_WORD) {
        return ts_fail(error, "a string has no closing quote within %d characters", MAX_WORD);
    }
    *value = (ts_nja_value){.kind = TS_NJA_STRING, .text = {(const uint8_t *)lexer->at, size}};
    lexer->at += size + 1;
    return true;
}

/* Reads what follows an opening bracket. */
/* NOLINTNEXTLINE(misc-no-recursion): bounded by MAX_NESTING */
static bool read_arguments(ts_nja_lexer *lexer, ts_nja_values *values, ts_error *error) {
    *values = (ts_nja_values){0};
    if (ts_nja_accept(lexer, ')')) {
        return true;
    }
    do {
        ts_nja_values more;
        if (!ts_nja_expression(lexer, &more, error)) {
            return false;
        }
        if (values->count + more.count > TS_NJA_MAX_VALUES) {
            return ts_fail(error, "too many values stand in brackets");
        }
        memcpy(values->items + values->count, more.items, more.count * sizeof *more.items);
        values->count += more.count;
    } while (ts_nja_accept(lexer, ','));
    return ts_nja_accept(lexer, ')') || ts_fail(error, "a closing bracket is missing");
}

/* NOLINTNEXTLINE(misc-no-recursion): bounded by MAX_NESTING */
static bool read_operand(ts_nja_lexer *lexer, ts_nja_values *values, ts_error *error) {
    ts_nja_value *value = values->items;
    *values = (ts_nja_values){.count = 1};
    if (is_digit(peek(lexer)) || *lexer->at == '.') {
        return read_number(lexer, value, error);
    }
    if (ts_nja_accept(lexer, '"')) {
        return read_string(lexer, value, error);
    }
    if (ts_nja_accept(lexer, '(')) {
        return read_arguments(lexer, values, error);
    }
    ts_bytes word = ts_nja_word(lexer);
    if (word.size == 0) {
        return ts_fail(error, "a value is missing");
    }
    if (ts_nja_is_label(word)) {
        return ts_nja_expression(lexer, values, error);
    }
    if (ts_nja_accept(lexer, '(')) {
        return read_arguments(lexer, values, error) && ts_nja_expand(word, values, error);
    }
    if (!ts_nja_constant(word, &value->bits)) {
        *value = (ts_nja_value){.kind = TS_NJA_NAME, .text = word};
    }
    return true;
}

static bool need_number(const ts_nja_values *values, ts_nja_kind widest, ts_error *error) {
    const ts_nja_value *value = values->items;
    if (value->kind == TS_NJA_NAME) {
        return ts_fail(error, "unknown flag '%.*s'", (int)value->text.size,
                       (const char *)value->text.data);
    }
    return (values->count == 1 && value->kind <= widest) ||
           ts_fail(error, "an operator has the wrong kind of value");
}

/* NOLINTNEXTLINE(misc-no-recursion): bounded by MAX_NESTING */
static bool read_signed(ts_nja_lexer *lexer, ts_nja_values *values, ts_error *error) {
    bool negative = !ts_nja_accept(lexer, '+') && ts_nja_accept(lexer, '-');
    if (!read_operand(lexer, values, error) ||
        (negative && !need_number(values, TS_NJA_FLOAT, error))) {
        return false;
    }
    ts_nja_value *value = values->items;
    if (negative) {
        value->bits =
            value->kind == TS_NJA_FLOAT ? ts_float_bits(-ts_nja_float(value)) : -value->bits;
    }
    return true;
}

/* NOLINTNEXTLINE(misc-no-recursion): bounded by MAX_NESTING */
bool ts_nja_expression(ts_nja_lexer *lexer, ts_nja_values *values, ts_error *error) {
    *values = (ts_nja_values){0};
    if (++lexer->nesting > MAX_NESTING) {
        return ts_fail(error, "brackets nest past the limit of %d", MAX_NESTING);
    }
    if (!read_signed(lexer, values, error)) {
        return false;
    }
    while (ts_nja_accept(lexer, '|')) {
        ts_nja_values right;
        if (!need_number(values, TS_NJA_INTEGER, error) || !read_signed(lexer, &right, error) ||
            !need_number(&right, TS_NJA_INTEGER, error)) {
            return false;
        }
        values->items[0].bits |= right.items[0].bits;
    }
    lexer->nesting--;
    return true;
}

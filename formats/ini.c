#include "formats/ini.h"

#include <ctype.h>

#include "formats/text.h"

static bool is_comment_or_end(const char *text) {
    text += strspn(text, " \t");
    return *text == 0 || *text == ';' || *text == '#';
}

/* The first `mark` with nothing but a comment after it. */
static char *find_closing(char *text, const char *mark) {
    for (char *at = text; (at = strstr(at, mark)); at++) {
        if (is_comment_or_end(at + strlen(mark))) {
            return at;
        }
    }
    return NULL;
}

static char *clean_value(char *value) {
    /* The last pair is what word processors put in place of the first. */
    static const char *const quotes[][2] = {
        {"\"", "\""}, {"'", "'"}, {"\xe2\x80\x9c", "\xe2\x80\x9d"}};
    value = ts_text_trim(value);
    for (size_t i = 0; i < TS_COUNT(quotes); i++) {
        const size_t length = strlen(quotes[i][0]);
        char *end = strncmp(value, quotes[i][0], length) == 0
                        ? find_closing(value + length, quotes[i][1])
                        : NULL;
        if (end) {
            *end = 0;
            return value + length;
        }
    }
    /* A # that touches the next word, as in "case #3", is part of the value. */
    for (char *at = value; *at; at++) {
        if (isblank((unsigned char)at[0]) &&
            (at[1] == ';' || (at[1] == '#' && !isalnum((unsigned char)at[2])))) {
            *at = 0;
            break;
        }
    }
    return ts_text_trim(value);
}

bool ts_ini_parse_line(char *line, ts_ini_line *parsed, ts_error *error) {
    *parsed = (ts_ini_line){0};
    if (is_comment_or_end(line)) {
        return true;
    }
    if (*line == '[') {
        char *end = find_closing(line, "]");
        if (!end) {
            return ts_fail(error, "the section's name has no closing ]");
        }
        *end = 0;
        parsed->section = ts_text_trim(line + 1);
        return *parsed->section || ts_fail(error, "the section has no name");
    }
    char *sign = strpbrk(line, "=:");
    if (!sign || sign == line) {
        return ts_fail(error, "expected [name] or key = value, not '%.60s'", line);
    }
    *sign = 0;
    parsed->key = ts_text_trim(line);
    parsed->value = clean_value(sign + 1);
    return true;
}

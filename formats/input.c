#include "formats/input.h"

#include <stdlib.h>
#include <strings.h>

#include "formats/file.h"
#include "formats/text.h"

/* In the order of the bits of ts_button, each with its other name. */
static const char *const buttons[][2] = {
    {"select", "back"}, {"l3", "l3"},       {"r3", "r3"},     {"start", "start"},
    {"up", "up"},       {"right", "right"}, {"down", "down"}, {"left", "left"},
    {"l2", "l2"},       {"r2", "r2"},       {"l1", "l"},      {"r1", "r"},
    {"y", "triangle"},  {"b", "circle"},    {"a", "cross"},   {"x", "square"},
};

static const struct {
    const char *name;
    size_t offset;
    int lowest;
} axes[] = {
    {"x", offsetof(ts_pad, x), INT8_MIN},      {"y", offsetof(ts_pad, y), INT8_MIN},
    {"x2", offsetof(ts_pad, x2), INT8_MIN},    {"y2", offsetof(ts_pad, y2), INT8_MIN},
    {"lt", offsetof(ts_pad, left_trigger), 0}, {"rt", offsetof(ts_pad, right_trigger), 0},
};

/* The first letter settles nearly every case, which matters in a script of millions of words. */
static bool is_named(const char *word, const char *name) {
    return (word[0] | ('a' - 'A')) == name[0] && strcasecmp(word, name) == 0;
}

static bool parse_axis(const char *name, const char *text, ts_pad *pad, ts_error *error) {
    for (size_t i = 0; i < TS_COUNT(axes); i++) {
        if (strcasecmp(name, axes[i].name) == 0) {
            char *end;
            const long value = strtol(text, &end, 10);
            const int highest = axes[i].lowest + UINT8_MAX;
            if (end == text || *end || value < axes[i].lowest || value > highest) {
                return ts_fail(error, "%s takes a number from %d to %d, not '%s'", name,
                               axes[i].lowest, highest, text);
            }
            ((uint8_t *)pad)[axes[i].offset] = (uint8_t)value;
            return true;
        }
    }
    return ts_fail(error, "unknown axis '%s'; the axes are x, y, x2, y2, lt and rt", name);
}

static bool parse_word(char *word, ts_input_change *change, ts_error *error) {
    char *equals = strchr(word, '=');
    if (equals) {
        *equals = 0;
        return parse_axis(word, equals + 1, &change->pad, error);
    }
    if (strncasecmp(word, "pad", 3) == 0) {
        uint32_t number = 0;
        ts_text_number(word + 3, 10, &number);
        change->port = number - 1;
        return change->port < TS_PAD_PORTS ||
               ts_fail(error, "'%s' is not one of pad1 to pad%d", word, TS_PAD_PORTS);
    }
    for (size_t i = 0; i < TS_COUNT(buttons); i++) {
        if (is_named(word, buttons[i][0]) || is_named(word, buttons[i][1])) {
            change->pad.buttons |= 1U << i;
            return true;
        }
    }
    return strcasecmp(word, "none") == 0 ||
           ts_fail(error,
                   "unknown button '%s'; the buttons are up, down, left, right, a, b, x, y (or "
                   "cross, circle, square, triangle), start, select, l1 to l3, r1 to r3, and none",
                   word);
}

static bool add_change(ts_input *input, ts_input_change change, ts_error *error) {
    ts_input_change *added = TS_ARRAY_PUSH(&input->changes);
    if (!added) {
        return ts_fail_memory(error);
    }
    *added = change;
    return true;
}

static bool parse_line(ts_input *input, char *line, unsigned number, ts_error *error) {
    line[strcspn(line, "#;")] = 0;
    for (char *separator = line; (separator = strpbrk(separator, ",+:"));) {
        *separator = ' ';
    }
    char *word = ts_text_word(&line);
    if (!word) {
        return true;
    }
    char *dash = strchr(word + (*word != 0), '-');
    if (dash) {
        *dash = 0;
    }
    uint32_t first;
    uint32_t last = 0;
    if (!ts_text_number(word, 10, &first)) {
        return ts_fail(
            error, "a line begins with a frame number or a range such as 60-65, not '%s'", word);
    }
    if (dash && (!ts_text_number(dash + 1, 10, &last) || last < first)) {
        return ts_fail(error, "'%s' cannot end a range that begins at frame %u", dash + 1, first);
    }
    ts_input_change change = {.frame = first, .rank = number};
    while ((word = ts_text_word(&line))) {
        if (!parse_word(word, &change, error)) {
            return false;
        }
    }
    const ts_input_change release = {.frame = (uint64_t)last + 1, .port = change.port};
    return add_change(input, change, error) && (!dash || add_change(input, release, error));
}

static int compare_changes(const void *left, const void *right) {
    const ts_input_change *a = left;
    const ts_input_change *b = right;
    if (a->frame != b->frame) {
        return a->frame < b->frame ? -1 : 1;
    }
    return (a->rank > b->rank) - (a->rank < b->rank);
}

bool ts_input_parse(ts_input *input, ts_bytes bytes, ts_error *error) {
    ts_buffer text = {0};
    bool ok = ts_text_decode(bytes, &text, error);
    char *cursor = (char *)text.data;
    unsigned number = 0;
    for (char *line; ok && (line = ts_text_line(&cursor, &number));) {
        ok = number <= TS_MAX_INPUT_LINES
                 ? parse_line(input, line, number, error) || ts_fail_in(error, "line %u", number)
                 : ts_fail(error, "more than the limit of %d lines", TS_MAX_INPUT_LINES);
    }
    ts_buffer_free(&text);
    if (ok && input->changes.count > 0) {
        qsort(input->changes.items, input->changes.count, sizeof(ts_input_change), compare_changes);
    }
    return ok;
}

bool ts_input_read(ts_input *input, const char *path, ts_error *error) {
    ts_buffer file = {0};
    const bool ok =
        ts_file_read(path, &file, error) &&
        (ts_input_parse(input, ts_buffer_bytes(&file), error) || ts_fail_in(error, "%s", path));
    ts_buffer_free(&file);
    return ok;
}

void ts_input_free(ts_input *input) {
    free(input->changes.items);
    *input = (ts_input){0};
}

void ts_input_advance(ts_input *input, uint32_t frame) {
    for (; input->next < input->changes.count && input->changes.items[input->next].frame <= frame;
         input->next++) {
        const ts_input_change *change = &input->changes.items[input->next];
        input->pads[change->port] = change->pad;
    }
}

void ts_input_rewind(ts_input *input) {
    input->next = 0;
    memset(input->pads, 0, sizeof input->pads);
}

void ts_input_put_line(ts_buffer *script, uint32_t frame, unsigned port, const ts_pad *pad) {
    ts_put_format(script, port > 0 ? "%u pad%u" : "%u", frame, port + 1);
    const size_t bare = script->size;
    for (size_t i = 0; i < TS_COUNT(buttons); i++) {
        if (pad->buttons >> i & 1) {
            ts_put_format(script, " %s", buttons[i][0]);
        }
    }
    for (size_t i = 0; i < TS_COUNT(axes); i++) {
        const uint8_t value = ((const uint8_t *)pad)[axes[i].offset];
        if (value) {
            ts_put_format(script, " %s=%d", axes[i].name,
                          axes[i].lowest < 0 ? (int8_t)value : value);
        }
    }
    ts_put_text(script, script->size == bare ? " none\n" : "\n");
}

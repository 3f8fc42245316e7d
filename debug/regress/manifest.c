#include "debug/regress/manifest.h"

#include <ctype.h>
#include <stdlib.h>

#include "core/hash.h"
#include "debug/map.h"
#include "formats/file.h"
#include "formats/ini.h"
#include "formats/text.h"

/* Those from PATHS on may repeat. */
typedef enum value_type {
    PATH,
    NUMBER,
    POSITIVE,
    CHOICE,
    FLAG,
    CAMERA,
    PATHS,
    LOADS,
    TEXTS,
    RECTS
} value_type;

#define AT(field) offsetof(ts_test, field)

static const struct key {
    const char *name;
    value_type type;
    size_t offset;
    uint32_t lowest, highest;
    const char *choices;
} keys[] = {
    {"program", PATH, AT(source.path)},
    {"frames", NUMBER, AT(frames), 1, INT32_MAX},
    {"input", PATH, AT(input)},
    {"expect", PATH, AT(expect)},
    {"load", LOADS, AT(source.loads)},
    {"symbols", PATH, AT(source.symbols)},
    {"exit", NUMBER, AT(exit_status), 0, UINT8_MAX},
    {"stdout", TEXTS, AT(texts)},
    {"tolerance", NUMBER, AT(tolerance), 0, UINT8_MAX},
    {"max_pixels", NUMBER, AT(max_pixels), 0, INT32_MAX},
    {"ignore", RECTS, AT(ignored)},
    {"budget_ms", POSITIVE, AT(budget_ms)},
    {"budget_from", NUMBER, AT(budget_from), 0, INT32_MAX},
    {"timeout", POSITIVE, AT(timeout)},
    {"console", CHOICE, AT(console), TS_CONSOLE_PS1, .choices = "ps1|dreamcast"},
    {"hle", CHOICE, AT(hle), .choices = "auto|on|verify"},
    {"cpu", CHOICE, AT(cpu), .choices = "native|unicorn"},
    {"library", PATH, AT(source.library)},
    {"strict", FLAG, AT(strict)},
    {"texture", PATHS, AT(source.extras)},
    {"set", TEXTS, AT(source.settings)},
    {"orbit", CAMERA, AT(source.camera)},
    {"scene_camera", FLAG, AT(source.own_camera)},
};

typedef struct parser {
    ts_manifest *manifest;
    const char *path;
    bool searching; /* whether paths are looked up, or only joined */
    ts_test *test;
    unsigned key_lines[TS_COUNT(keys)];
    ts_map name_lines;
} parser;

/* A name that is not UTF-8 is taken as Latin-1 only if that finds a file. */
static char *find_file(const char *manifest, const char *name) {
    char *found = ts_path_find_beside(manifest, name);
    if (!found && !ts_utf8_valid(name)) {
        ts_buffer converted = {0};
        ts_put_latin1(&converted, name);
        found = ts_path_find_beside(manifest, ts_buffer_text(&converted));
        ts_buffer_free(&converted);
    }
    return found;
}

/* The path of `name`, followed by `suffix`, in memory that the manifest owns. */
static const char *resolve(const parser *parse, const char *name, const char *suffix,
                           ts_error *error) {
    if (parse->manifest->paths.count == TS_MAX_MANIFEST_LINES) {
        ts_fail(error, "more than the limit of %d paths", TS_MAX_MANIFEST_LINES);
        return NULL;
    }
    const bool searching = parse->searching || !ts_utf8_valid(name);
    char *path = searching ? find_file(parse->path, name) : NULL;
    if (!path && !ts_utf8_valid(name)) {
        ts_fail(error, "the path '%s' is not UTF-8 and names no file; save the manifest as UTF-8",
                name);
        return NULL;
    }
    path = path ? path : ts_path_beside(parse->path, name);
    char **kept = path ? TS_ARRAY_PUSH(&parse->manifest->paths) : NULL;
    if (kept && asprintf(kept, "%s%s", path, suffix) < 0) {
        *kept = NULL;
    }
    free(path);
    if (!kept || !*kept) {
        ts_fail_memory(error);
        return NULL;
    }
    return *kept;
}

/* One or more of FILE@ADDRESS, where a file's name may hold blanks. */
static bool add_loads(const parser *parse, char *value, ts_strings *loads, ts_error *error) {
    while (*(value += strspn(value, " \t,;"))) {
        char *at = value;
        size_t length = 0;
        for (; (at = strchr(at, '@')); at++) {
            length = 1 + strspn(at + 1, "0123456789abcdefABCDEFxX");
            if (length > 1 && strchr(" \t,;", at[length])) {
                break;
            }
        }
        char suffix[24];
        if (!at || at == value || length >= sizeof suffix) {
            return ts_fail(
                error, "load takes FILE@ADDRESS, with the address in hexadecimal, not '%s'", value);
        }
        snprintf(suffix, sizeof suffix, "%.*s", (int)length, at);
        *at = 0;
        char *cursor = value;
        const char *load = resolve(
            parse, *value == '"' ? ts_text_word(&cursor) : ts_text_trim(value), suffix, error);
        if (!load || !ts_strings_add(loads, load, error)) {
            return false;
        }
        value = at + length;
    }
    return true;
}

static bool add_rects(const char *value, ts_test *test, ts_error *error) {
    static const char separators[] = " \t,;()";
    for (const char *at = value + strspn(value, separators); *at;) {
        int parts[4];
        for (size_t i = 0; i < TS_COUNT(parts); i++) {
            char *end;
            const long number = strtol(at, &end, 10);
            if (end == at || number < (i >= 2) || number > TS_IMAGE_MAX_SIDE) {
                return ts_fail(error, "ignore takes rectangles as X,Y,WIDTH,HEIGHT, not '%s'",
                               value);
            }
            parts[i] = (int)number;
            at = end + strspn(end, separators);
        }
        ts_rect *rect = TS_ARRAY_PUSH(&test->ignored);
        if (!rect) {
            return ts_fail_memory(error);
        }
        *rect = (ts_rect){parts[0], parts[1], parts[2], parts[3]};
    }
    return true;
}

static bool set_number(const struct key *key, const char *value, int64_t *field, ts_error *error) {
    uint32_t number;
    if (!ts_text_number(value, 10, &number) || number < key->lowest || number > key->highest) {
        return ts_fail(error, "%s takes a whole number from %u to %u, not '%s'", key->name,
                       key->lowest, key->highest, value);
    }
    *field = number;
    return true;
}

static bool set_value(const parser *parse, const struct key *key, char *value, ts_error *error) {
    void *field = (char *)parse->test + key->offset;
    const char *path;
    char *end;
    int choice;
    switch (key->type) {
    case PATH:
    case PATHS:
        path = resolve(parse, value, "", error);
        if (key->type == PATH) {
            *(const char **)field = path;
        }
        return path && (key->type == PATH || ts_strings_add(field, path, error));
    case NUMBER:
        return set_number(key, value, field, error);
    case POSITIVE:
        *(double *)field = strtod(value, &end);
        return (!*end && *(double *)field > 0 && *(double *)field <= INT32_MAX) ||
               ts_fail(error, "%s takes a number above 0, such as 16.7, not '%s'", key->name,
                       value);
    case CHOICE:
        choice = ts_text_choice(value, key->choices);
        *(int64_t *)field = (int64_t)key->lowest + choice;
        return choice >= 0 ||
               ts_fail(error, "%s takes %s, not '%s'", key->name, key->choices, value);
    case FLAG:
        choice = ts_text_choice(value, "no|yes|false|true|off|on|0|1");
        *(bool *)field = choice % 2 == 1;
        return choice >= 0 || ts_fail(error, "%s takes yes or no, not '%s'", key->name, value);
    case CAMERA:
        return ts_orbit_parse(value, field) ||
               ts_fail(error, "orbit takes YAW,PITCH[,ZOOM], not '%s'", value);
    case LOADS:
        return add_loads(parse, value, field, error);
    case TEXTS:
        return ts_strings_add(field, value, error);
    case RECTS:
        return add_rects(value, parse->test, error);
    }
    return false;
}

/* The number of letters to add, drop or change. */
static size_t edit_distance(const char *typed, const char *known) {
    size_t row[32];
    const size_t length = strlen(known);
    for (size_t i = 0; i <= length; i++) {
        row[i] = i;
    }
    for (size_t count = 0; typed[count] && count < TS_COUNT(row); count++) {
        size_t diagonal = row[0]++;
        for (size_t i = 1; i <= length; i++) {
            const size_t change = diagonal + (tolower((unsigned char)typed[count]) != known[i - 1]);
            diagonal = row[i];
            row[i] = TS_MIN(TS_MIN(row[i], row[i - 1]) + 1, change);
        }
    }
    return row[length];
}

static size_t nearest_key(const char *typed) {
    for (size_t i = 0; i < TS_COUNT(keys); i++) {
        if (strcasecmp(typed, keys[i].name) == 0) {
            return i;
        }
    }
    size_t nearest = 0;
    for (size_t i = 0; i < TS_COUNT(keys); i++) {
        if (edit_distance(typed, keys[i].name) < edit_distance(typed, keys[nearest].name)) {
            nearest = i;
        }
    }
    return nearest;
}

static bool set_key(parser *parse, const ts_ini_line *line, unsigned number, ts_error *error) {
    const size_t nearest = nearest_key(line->key);
    const struct key *key = &keys[nearest];
    if (strcasecmp(line->key, key->name) != 0) {
        return ts_fail(error, "unknown key '%.60s'; did you mean '%s'?", line->key, key->name);
    }
    if (!parse->test) {
        return ts_fail(error, "%s comes before the first [test-name]", key->name);
    }
    if (parse->key_lines[nearest] && key->type < PATHS) {
        return ts_fail(error, "%s was already given on line %u", key->name,
                       parse->key_lines[nearest]);
    }
    parse->key_lines[nearest] = number;
    return *line->value ? set_value(parse, key, line->value, error)
                        : ts_fail(error, "%s has no value", key->name);
}

static bool begin_test(parser *parse, const char *name, unsigned number, ts_error *error) {
    const uint64_t hash = ts_hash_text(0, name);
    if (ts_map_get(&parse->name_lines, hash)) {
        return ts_fail(error, "there is already a test [%s], on line %u", name,
                       ts_map_get(&parse->name_lines, hash));
    }
    if (parse->manifest->tests.count == TS_MAX_TESTS) {
        return ts_fail(error, "more than the limit of %d tests", TS_MAX_TESTS);
    }
    parse->test = TS_ARRAY_PUSH(&parse->manifest->tests);
    if (!parse->test || !ts_map_put(&parse->name_lines, hash, number)) {
        return ts_fail_memory(error);
    }
    *parse->test = (ts_test){.name = name,
                             .line = number,
                             .frames = TS_UNSET,
                             .console = TS_UNSET,
                             .hle = TS_UNSET,
                             .cpu = TS_UNSET,
                             .exit_status = TS_UNSET};
    memset(parse->key_lines, 0, sizeof parse->key_lines);
    return true;
}

static bool parse_lines(parser *parse, ts_error *error) {
    char *cursor = (char *)parse->manifest->text.data;
    unsigned number = 0;
    for (char *text; (text = ts_text_line(&cursor, &number));) {
        ts_ini_line line;
        const bool ok = number <= TS_MAX_MANIFEST_LINES
                            ? ts_ini_parse_line(text, &line, error)
                            : ts_fail(error, "past the limit of %d lines", TS_MAX_MANIFEST_LINES);
        if (!ok || (line.section && !begin_test(parse, line.section, number, error)) ||
            (line.key && !set_key(parse, &line, number, error))) {
            return ts_fail_in(error, "line %u", number);
        }
    }
    return true;
}

static bool check_tests(const ts_manifest *manifest, ts_error *error) {
    for (size_t i = 0; i < manifest->tests.count; i++) {
        const ts_test *test = &manifest->tests.items[i];
        if (!test->source.path) {
            return ts_fail(error, "line %u: the test [%s] has no program", test->line, test->name);
        }
        if (!test->expect && test->exit_status == TS_UNSET && test->texts.count == 0 &&
            test->budget_ms == 0) {
            return ts_fail(
                error,
                "line %u: the test [%s] checks nothing; give it expect, exit, stdout or budget_ms",
                test->line, test->name);
        }
    }
    return manifest->tests.count > 0 || ts_fail(error, "the manifest has no test");
}

static bool parse_text(ts_manifest *manifest, ts_bytes bytes, const char *path, bool searching,
                       ts_error *error) {
    parser parse = {.manifest = manifest, .path = path, .searching = searching};
    const bool ok = ts_text_decode(bytes, &manifest->text, error) && parse_lines(&parse, error) &&
                    check_tests(manifest, error);
    ts_map_free(&parse.name_lines);
    return ok || ts_fail_in(error, "%s", path);
}

/* Searching folders is slow, so a first pass finds the mistakes without it. */
bool ts_manifest_parse(ts_manifest *manifest, ts_bytes bytes, const char *path, ts_error *error) {
    const bool sound = parse_text(manifest, bytes, path, false, error);
    ts_manifest_free(manifest);
    return sound && parse_text(manifest, bytes, path, true, error);
}

bool ts_manifest_read(ts_manifest *manifest, const char *path, ts_error *error) {
    ts_buffer file = {0};
    const bool ok = ts_file_read(path, &file, error) &&
                    ts_manifest_parse(manifest, ts_buffer_bytes(&file), path, error);
    ts_buffer_free(&file);
    return ok;
}

void ts_manifest_free(ts_manifest *manifest) {
    for (size_t i = 0; i < manifest->tests.count; i++) {
        ts_test *test = &manifest->tests.items[i];
        ts_source_free(&test->source);
        free(test->ignored.items);
        free(test->texts.items);
    }
    for (size_t i = 0; i < manifest->paths.count; i++) {
        free(manifest->paths.items[i]);
    }
    free(manifest->tests.items);
    free(manifest->paths.items);
    ts_buffer_free(&manifest->text);
    *manifest = (ts_manifest){0};
}

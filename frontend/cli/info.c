/* `info`: a file's description as JSON, or as fields and tables. */
#include "debug/info.h"

#include <stdlib.h>

#include "core/buffer.h"
#include "frontend/cli/commands.h"
#include "frontend/cli/terminal.h"

static void print_value(const json_t *value, int width) {
    char *text =
        json_is_string(value) ? NULL : json_dumps(value, JSON_ENCODE_ANY | JSON_REAL_PRECISION(6));
    cli_print(stdout, "%-*s", width,
              json_is_string(value)          ? json_string_value(value)
              : text && !json_is_null(value) ? text
                                             : "-");
    free(text);
}

static int width_of(const json_t *value) {
    return (int)(json_is_string(value)
                     ? json_string_length(value)
                     : json_dumpb(value, NULL, 0, JSON_ENCODE_ANY | JSON_REAL_PRECISION(6)));
}

/* Each key of any row, with the width of its column; the last column needs no padding. */
static json_t *measure_columns(const json_t *rows) {
    json_t *columns = json_object();
    const char *key = NULL;
    json_t *value;
    for (size_t i = 0; i < json_array_size(rows); i++) {
        json_object_foreach(json_array_get(rows, i), key, value) {
            const int width = TS_MAX(width_of(value), (int)strlen(key));
            if (width > json_integer_value(json_object_get(columns, key))) {
                ts_json_set_number(columns, key, width);
            }
        }
    }
    json_t *last = NULL;
    json_object_foreach(columns, key, value) {
        last = value;
    }
    json_integer_set(last, 0);
    return columns;
}

static void print_table(const char *title, const json_t *rows) {
    json_t *columns = measure_columns(rows);
    const char *key;
    json_t *width;
    cli_print(stdout, "\n%s:\n", title);
    json_object_foreach(columns, key, width) {
        cli_print(stdout, "  %-*s", (int)json_integer_value(width), key);
    }
    putchar('\n');
    for (size_t i = 0; i < json_array_size(rows); i++) {
        json_object_foreach(columns, key, width) {
            fputs("  ", stdout);
            print_value(json_object_get(json_array_get(rows, i), key),
                        (int)json_integer_value(width));
        }
        putchar('\n');
    }
    json_decref(columns);
}

static bool is_table(const json_t *value) {
    return json_is_object(json_array_get(value, 0));
}

static void print_fields(json_t *info) {
    const char *key;
    json_t *value;
    json_object_foreach(info, key, value) {
        if (!is_table(value)) {
            cli_print(stdout, "%s:%*s", key, TS_MAX(13 - (int)strlen(key), 1), "");
            print_value(value, 0);
            putchar('\n');
        }
    }
    json_object_foreach(info, key, value) {
        if (is_table(value)) {
            print_table(key, value);
        }
    }
}

int cli_info(cli_args *args) {
    json_t *info = json_object();
    ts_error error;
    const bool ok =
        ts_describe_file(args->source.path, args->options.console, args->chunks, info, &error);
    if (ok && args->json) {
        cli_print_json(json_incref(info));
    } else if (ok) {
        print_fields(info);
    }
    json_decref(info);
    return ok ? CLI_EXIT_OK : cli_refuse(&error);
}

#include "frontend/cli/terminal.h"

#include <stdlib.h>
#include <time.h>
#include <unistd.h>

#include "formats/text.h"
#include "frontend/cli/commands.h"
#include "frontend/cli/stop.h"

TS_PRINTF(3, 0)
static void put_clean(ts_buffer *to, bool one_line, const char *format, va_list arguments) {
    ts_buffer raw = {0};
    ts_put_vformat(&raw, format, arguments);
    for (size_t i = 0; one_line && i < raw.size; i++) {
        raw.data[i] = raw.data[i] == '\n' ? ' ' : raw.data[i];
    }
    ts_put_printable(to, ts_buffer_text(&raw), raw.size);
    ts_buffer_free(&raw);
}

void cli_say(const char *format, ...) {
    ts_buffer line = {0};
    va_list arguments;
    va_start(arguments, format);
    put_clean(&line, true, format, arguments);
    va_end(arguments);
    fflush(stdout);
    fprintf(stderr, "tilesort: %s\n", ts_buffer_text(&line));
    ts_buffer_free(&line);
}

int cli_refuse(const ts_error *error) {
    if (!cli_stopping() || cli_timed_out()) {
        cli_say("%s", error->message);
    }
    return CLI_EXIT_BAD_INPUT;
}

void cli_warn(void *user, const char *message) {
    (void)user;
    cli_say("warning: %s", message);
}

void cli_print(FILE *to, const char *format, ...) {
    ts_buffer text = {0};
    va_list arguments;
    va_start(arguments, format);
    put_clean(&text, false, format, arguments);
    va_end(arguments);
    fputs(ts_buffer_text(&text), to);
    ts_buffer_free(&text);
}

void cli_print_buffer(ts_buffer *text) {
    cli_print(stdout, "%s", ts_buffer_text(text));
    ts_buffer_free(text);
}

void cli_print_json(json_t *value) {
    /* Nine digits tell any two floats apart. */
    char *text = json_dumps(value, JSON_REAL_PRECISION(9));
    if (text) {
        puts(text);
    }
    free(text);
    json_decref(value);
}

bool cli_color_refused(void) {
    const char *setting = getenv("NO_COLOR");
    return setting && *setting;
}

static bool is_terminal(FILE *stream) {
    const char *kind = getenv("TERM");
    return isatty(fileno(stream)) && !(kind && strcmp(kind, "dumb") == 0);
}

void cli_print_colored(FILE *to, cli_color color, const char *text) {
    const bool colored = is_terminal(to) && !cli_color_refused();
    if (colored) {
        fprintf(to, "\033[%dm", (int)color);
    }
    cli_print(to, "%s", text);
    if (colored) {
        fputs("\033[0m", to);
    }
}

void cli_progress(const char *format, ...) {
    if (is_terminal(stderr)) {
        ts_buffer line = {0};
        va_list arguments;
        va_start(arguments, format);
        put_clean(&line, true, format, arguments);
        va_end(arguments);
        fflush(stdout);
        fprintf(stderr, "\r\033[K%.78s\r", ts_buffer_text(&line));
        ts_buffer_free(&line);
    }
}

void cli_clear_progress(void) {
    if (is_terminal(stderr)) {
        fputs("\r\033[K", stderr);
    }
}

double cli_seconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + (double)now.tv_nsec * 1e-9;
}

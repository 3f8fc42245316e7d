/* Writing for people: messages, colour and progress. Names and text that come from files pass
 * through here, so that they cannot send the terminal a control sequence. */
#ifndef TS_FRONTEND_CLI_TERMINAL_H
#define TS_FRONTEND_CLI_TERMINAL_H

#include <jansson.h>
#include <stdio.h>

#include "core/buffer.h"
#include "core/error.h"

/* One line on standard error, after "tilesort: ". */
void cli_say(const char *format, ...) TS_PRINTF(1, 2);
/* Says the error, unless it only comes of a stop, and gives the status for bad input. */
int cli_refuse(const ts_error *error);
/* For ts_options.on_warning. */
void cli_warn(void *user, const char *message);

/* printf, with control characters but tab and line feed replaced. */
void cli_print(FILE *to, const char *format, ...) TS_PRINTF(2, 3);
/* The same to standard output. It frees the text. */
void cli_print_buffer(ts_buffer *text);
/* On one line of standard output. It takes over the value. */
void cli_print_json(json_t *value);

typedef enum cli_color { CLI_BOLD = 1, CLI_RED = 31, CLI_GREEN = 32, CLI_YELLOW = 33 } cli_color;

/* Whether NO_COLOR asks for none. */
bool cli_color_refused(void);
/* In colour on a terminal, and plain elsewhere. */
void cli_print_colored(FILE *to, cli_color color, const char *text);

/* A line on standard error that the next one replaces; only on a terminal. */
void cli_progress(const char *format, ...) TS_PRINTF(1, 2);
void cli_clear_progress(void);

/* A monotonic clock. */
double cli_seconds(void);

#endif

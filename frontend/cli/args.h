/* The command line. One table of options drives parsing and help. */
#ifndef TS_FRONTEND_CLI_ARGS_H
#define TS_FRONTEND_CLI_ARGS_H

#include "machine/open.h"

typedef enum cli_command_bit {
    CLI_RUN = 1 << 0,
    CLI_VIEW = 1 << 1,
    CLI_INFO = 1 << 2,
    CLI_REPLAY = 1 << 3,
    CLI_DUMP = 1 << 4,
    CLI_PIXEL = 1 << 5,
    CLI_LINT = 1 << 6,
    CLI_DIFF = 1 << 7,
    CLI_INSPECT = 1 << 8,
    CLI_TEST = 1 << 9,
} cli_command_bit;

/* The commands that only answer a question about captures. */
enum { CLI_QUERIES = CLI_DUMP | CLI_PIXEL | CLI_LINT | CLI_DIFF };

/* What a number option holds when it was not given. */
enum { CLI_UNSET = -1 };

typedef struct cli_args {
    char **operands;
    size_t operand_count;
    ts_source source; /* its path is the first operand */
    ts_options options;

    bool help, headless, json, chunks, update;
    int64_t frames, frame, until, capture_from, threads, gdb_port, jobs, tolerance;
    double timeout; /* seconds, or 0 */
    const char *screenshot, *vram, *pvr_dump, *capture, *stats, *input, *record_input;
    const char *output, *junit, *report, *shard;
    ts_strings filters;
} cli_args;

typedef struct cli_command {
    const char *name;
    cli_command_bit bit;
    const char *operands; /* as the help shows them */
    size_t min_operands, max_operands;
    const char *summary;
    const char *details; /* more for its own help, or NULL */
    const char *example;
    int (*run)(cli_args *args); /* gives the exit status */
} cli_command;

/* `argv[0]` is the command's name. */
bool cli_parse(const cli_command *command, int argc, char **argv, cli_args *args, ts_error *error);
void cli_args_free(cli_args *args);
void cli_print_help(const cli_command *command);

#endif

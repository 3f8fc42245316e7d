/* The commands. Each returns the process's exit status. */
#ifndef TS_FRONTEND_CLI_COMMANDS_H
#define TS_FRONTEND_CLI_COMMANDS_H

#include "frontend/cli/args.h"

enum {
    CLI_EXIT_OK = 0,
    CLI_EXIT_DIFFERENT = 1,
    CLI_EXIT_BAD_INPUT = 2,
    CLI_EXIT_TIMEOUT = 124,
    CLI_EXIT_CRASH = TS_CRASH_STATUS,
    CLI_EXIT_SIGNAL = 128, /* plus the signal's number */
};

int cli_run(cli_args *args);
int cli_view(cli_args *args);
int cli_info(cli_args *args);
int cli_replay(cli_args *args);
int cli_dump(cli_args *args);
int cli_pixel(cli_args *args);
int cli_lint(cli_args *args);
int cli_diff(cli_args *args);
int cli_inspect(cli_args *args);
int cli_test(cli_args *args);

#endif

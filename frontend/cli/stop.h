/* Stops from outside: the time limit, Ctrl-C and a closed pipe.
 *
 * Each only interrupts the work, which then ends in good order, so that no output file is left half
 * written. Signal handlers need the only global state of the program. */
#ifndef TS_FRONTEND_CLI_STOP_H
#define TS_FRONTEND_CLI_STOP_H

#include "core/context.h"

void cli_catch_signals(void);
/* Replaces an earlier time limit, even one that has passed. Does nothing for 0 seconds. */
void cli_start_timeout(double seconds);
/* A stop interrupts this context too. NULL before it is destroyed. */
void cli_watch(ts_context *context);

bool cli_stopping(void);
bool cli_timed_out(void);

/* Flushes standard output, and gives the exit status: `status`, unless output failed or a stop
 * came. */
int cli_finish(int status);

#endif

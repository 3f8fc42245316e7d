/* What the commands that read a capture share. */
#ifndef TS_FRONTEND_CLI_CAPTURES_H
#define TS_FRONTEND_CLI_CAPTURES_H

#include "debug/replay.h"
#include "frontend/cli/args.h"

/* Warns if the file was cut short, checks --frame against it, and lets a stop interrupt it. */
ts_replay *cli_open_capture(const char *path, const cli_args *args, ts_error *error);
void cli_close_capture(ts_replay *replay);

/* The frame of --frame, or else the capture's first or last. */
uint32_t cli_first_frame(const ts_replay *replay, const cli_args *args);
uint32_t cli_last_frame(const ts_replay *replay, const cli_args *args);

#endif

#include "frontend/cli/captures.h"

#include "frontend/cli/stop.h"
#include "frontend/cli/terminal.h"

ts_replay *cli_open_capture(const char *path, const cli_args *args, ts_error *error) {
    ts_options options = args->options;
    options.on_warning = cli_warn;
    ts_replay *replay = ts_replay_open(path, &options, error);
    if (!replay || (args->frame != CLI_UNSET &&
                    !ts_replay_check_frame(replay, (uint32_t)args->frame, error))) {
        ts_replay_close(replay);
        return NULL;
    }
    if (replay->cut_short) {
        cli_say("warning: %s was cut short; its last whole frame is %u", path,
                replay->end_frame - 1);
    }
    cli_watch(replay->context);
    return replay;
}

void cli_close_capture(ts_replay *replay) {
    cli_watch(NULL);
    ts_replay_close(replay);
}

uint32_t cli_first_frame(const ts_replay *replay, const cli_args *args) {
    return args->frame != CLI_UNSET ? (uint32_t)args->frame : replay->first_frame;
}

uint32_t cli_last_frame(const ts_replay *replay, const cli_args *args) {
    return args->frame != CLI_UNSET ? (uint32_t)args->frame : replay->end_frame - 1;
}

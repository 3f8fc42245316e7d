/* The file of --stats. */
#ifndef TS_FRONTEND_CLI_STATS_H
#define TS_FRONTEND_CLI_STATS_H

#include "machine/machine.h"

typedef struct cli_stats {
    const ts_gpu *gpu;
    const ts_cpu *cpu; /* or NULL */
    double started;
    double guest_seconds;
    uint64_t draws;
    TS_ARRAY(ts_frame_stats) frames;
} cli_stats;

void cli_stats_begin(cli_stats *stats, const ts_gpu *gpu, const ts_cpu *cpu);
/* `guest_seconds` counts from the start of the run. */
void cli_stats_add_frame(cli_stats *stats, const ts_frame_stats *frame, double guest_seconds);
bool cli_stats_write(const cli_stats *stats, const char *path, ts_error *error);
void cli_stats_free(cli_stats *stats);

#endif

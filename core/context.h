/* What all units of one machine share: options, guest time, warnings, and the reason to stop.
 *
 * Every CPU, GPU, device and shim is given a context. A GPU that runs alone has one too. Only
 * ts_stopping may be called from worker threads. */
#ifndef TS_CORE_CONTEXT_H
#define TS_CORE_CONTEXT_H

#include <stdatomic.h>

#include "core/buffer.h"
#include "core/error.h"
#include "core/options.h"
#include "core/origins.h"
#include "core/pad.h"
#include "core/pool.h"
#include "core/sched.h"
#include "core/status.h"

enum { TS_MAX_WARNINGS = 256, TS_MAX_THREADS = 64 };

typedef struct ts_warning {
    uint64_t key;
    char *text;
} ts_warning;

typedef struct ts_call_count {
    const char *routine;
    uint64_t calls;
} ts_call_count;

typedef struct ts_context {
    ts_sched sched;
    ts_options options; /* with `isa` and `threads` resolved */
    ts_pool *pool;
    ts_origins *origins;
    ts_pad pads[TS_PAD_PORTS];

    ts_status status;
    int exit_status;
    uint32_t crash_pc;
    ts_error crash;
    atomic_bool interrupted;

    TS_ARRAY(ts_warning) warnings;
    TS_ARRAY(ts_call_count) hle_calls;
    uint64_t hle_verified, hle_mismatches;

    /* Set by a machine that has a CPU. `locate` appends " at PC (symbol)" to a warning. */
    uint32_t (*current_pc)(void *user);
    void (*locate)(void *user, ts_buffer *text);
    void *locate_user;
} ts_context;

/* The host cores that this process may use. */
unsigned ts_core_count(void);

/* `options` may be NULL for the defaults. */
ts_context *ts_context_create(const ts_options *options, ts_error *error);
void ts_context_destroy(ts_context *context);

/* Warns once for each distinct text, so leave values that keep changing out of it. The guest's PC
 * and symbol are added. */
void ts_warn(ts_context *context, const char *format, ...) TS_PRINTF(2, 3);
/* Warns once that "WHAT is not emulated"; when strict, that is a crash. */
void ts_unemulated(ts_context *context, const char *format, ...) TS_PRINTF(2, 3);

void ts_guest_print(ts_context *context, const char *text, size_t size);
/* These end the run and make the CPU yield. The first one counts. */
void ts_guest_exit(ts_context *context, int status);
void ts_guest_crash(ts_context *context, uint32_t pc, const char *format, ...) TS_PRINTF(3, 4);
/* The `pc` of a crash that is wherever the CPU now stands. */
#define TS_PC_CURRENT UINT32_MAX

/* Counts a call of a shim. `routine` is a string constant. */
void ts_count_hle_call(ts_context *context, const char *routine);

/* Whether the host wants the run to end now, as on a time-out. Long loops poll it and give up. */
static inline bool ts_stopping(const ts_context *context) {
    return atomic_load_explicit(&context->interrupted, memory_order_relaxed);
}

#endif

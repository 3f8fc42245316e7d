/* How a machine or a GPU is to work. Zeroed options are the defaults. */
#ifndef TS_CORE_OPTIONS_H
#define TS_CORE_OPTIONS_H

#include <stdbool.h>
#include <stddef.h>

#include "core/api.h"

typedef enum ts_console {
    TS_CONSOLE_AUTO,
    TS_CONSOLE_PS1,
    TS_CONSOLE_DREAMCAST,
    TS_CONSOLE_N64, /* only its pixel pipeline, for NVF scenes */
} ts_console;

typedef enum ts_isa {
    TS_ISA_AUTO,
    TS_ISA_SCALAR,
    TS_ISA_SSE2,
    TS_ISA_AVX2,
    TS_ISA_AVX512,
    TS_ISA_NEON,
} ts_isa;

typedef enum ts_backend { TS_BACKEND_NATIVE, TS_BACKEND_UNICORN } ts_backend;
typedef enum ts_hle_mode { TS_HLE_AUTO, TS_HLE_ON, TS_HLE_VERIFY } ts_hle_mode;

typedef struct ts_options {
    ts_console console; /* needed only for a raw binary */
    ts_isa isa;         /* of the rasterizers */
    unsigned threads;   /* 0: one for each core */
    ts_backend backend; /* of the R3000 */
    ts_hle_mode hle;
    bool strict;       /* stop at anything that is not emulated */
    bool interpret;    /* do not recompile guest code; the results are the same */
    bool no_idle_skip; /* run idle loops in full; the results are the same */
    bool trace;        /* track where each draw came from, which slows guest stores */

    /* The guest's own text, unfiltered; and each new warning. Either may be NULL. */
    void (*on_text)(void *user, const char *text, size_t size);
    void (*on_warning)(void *user, const char *message);
    void *user;
} ts_options;

/* "ps1", "dreamcast" or "n64". */
TS_API const char *ts_console_name(ts_console console);
TS_API const char *ts_isa_name(ts_isa isa);
/* Whether this build and this host can run the instruction set. */
TS_API bool ts_isa_supported(ts_isa isa);
TS_API ts_isa ts_isa_best(void);

#endif

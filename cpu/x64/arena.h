/* Memory for generated code. The same pages are mapped twice, once to write and once to execute,
 * so no mapping allows both and patching needs no system call. A page costs nothing until used. */
#ifndef TS_CPU_X64_ARENA_H
#define TS_CPU_X64_ARENA_H

#include "core/base.h"

typedef struct ts_x64_arena {
    uint8_t *write;
    uint8_t *execute;
    uint32_t size;
} ts_x64_arena;

/* False on a host that is not x86-64, or that forbids generated code: interpret instead. */
bool ts_x64_arena_open(ts_x64_arena *arena, uint32_t size);
/* A zeroed arena may be closed too. */
void ts_x64_arena_close(ts_x64_arena *arena);

/* The code at `place`, to be cast to its real type. Its caller needs TS_X64_CALLS_GENERATED. */
typedef void ts_x64_function(void);
ts_x64_function *ts_x64_arena_function(const ts_x64_arena *arena, uint32_t place);

/* Clang's check of function types looks for a signature that generated code lacks. */
#ifdef __clang__
#define TS_X64_CALLS_GENERATED __attribute__((no_sanitize("function")))
#else
#define TS_X64_CALLS_GENERATED
#endif

#endif

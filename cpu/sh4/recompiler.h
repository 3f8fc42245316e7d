/* The x86-64 recompiler. It gives exactly the interpreter's state and cycle counts. */
#ifndef TS_CPU_SH4_RECOMPILER_H
#define TS_CPU_SH4_RECOMPILER_H

#include "cpu/sh4/state.h"

typedef struct sh4_recompiler sh4_recompiler;

/* NULL where the host cannot run generated x86-64 code. Only `run` refuses NULL. */
sh4_recompiler *ts_sh4_recompiler_create(ts_sh4 *cpu);
void ts_sh4_recompiler_destroy(sh4_recompiler *recompiler);

/* Runs the block, translating it first if need be, and goes on into other translated blocks until
 * the deadline. When out of room, it clears the block cache. */
void ts_sh4_recompiler_run(sh4_recompiler *recompiler, sh4_block *block);

/* No translated code enters the block again. */
void ts_sh4_recompiler_forget(sh4_recompiler *recompiler, sh4_block *block);
void ts_sh4_recompiler_clear(sh4_recompiler *recompiler);

#endif

/* Sega's Ninja library in host code: chunk models in guest RAM in, TA parameters out.
 *
 * A Dreamcast attaches the shims to a program's symbols. A viewer or a test has no CPU, and calls
 * the same routines by name. docs/ninja.md lists them, and says what is not emulated. */
#ifndef TS_HLE_NINJA_NINJA_H
#define TS_HLE_NINJA_NINJA_H

#include "gpu/pvr2/pvr2.h"
#include "hle/bios/dreamcast/host.h"

typedef struct ts_ninja ts_ninja;

/* To be called once the program is loaded. Binds the routines that the context's HLE mode asks
 * for; a program without Ninja symbols costs next to nothing. NULL only when out of memory. */
ts_ninja *ts_ninja_attach(ts_dc_host *host, ts_error *error);
/* `ram` has TS_SH4_RAM_SIZE bytes. Here njWaitVSync renders and shows the frame at once. */
ts_ninja *ts_ninja_create_alone(ts_context *context, ts_pvr2 *pvr, uint8_t *ram, ts_error *error);
/* Takes NULL. The context must still exist. */
void ts_ninja_destroy(ts_ninja *ninja);

/* As in Sega's calling convention, integers and floats are counted apart. */
typedef struct ts_ninja_call {
    uint32_t arg[5];
    float real[4];
    uint32_t result;
    float real_result;
} ts_ninja_call;

/* Runs a routine and returns `call` with its results. */
ts_ninja_call ts_ninja_run(ts_ninja *ninja, const char *routine, ts_ninja_call call);
/* The names of all routines by number, and NULL after the last. */
const char *ts_ninja_routine_name(size_t index);

#endif

/* High-level shims for Sony's libgs, and for what programs use around it: parts of libgpu, libgte
 * and libetc, and the whole interface of the resident Net Yaroze library.
 *
 * A shim reads the guest's own structures, computes with the GTE, and writes real packets into the
 * guest's ordering table. docs/libgs.md lists the routines and how they are bound. */
#ifndef TS_HLE_LIBGS_LIBGS_H
#define TS_HLE_LIBGS_LIBGS_H

#include "formats/program.h"
#include "gpu/gpu.h"
#include "hle/bios/ps1/host.h"

typedef struct ts_libgs ts_libgs;

/* Binds the shims that the program and the options call for; often that is none. The machine calls
 * this once the program is in memory, and both arguments outlive the result. */
ts_libgs *ts_libgs_attach(ts_ps1_host *host, ts_program *program, ts_error *error);

/* The library with RAM and a GTE of its own and no CPU, in front of an untimed PlayStation GPU. */
ts_libgs *ts_libgs_create_alone(ts_gpu *gpu, ts_error *error);
/* Its TS_PS1_RAM_SIZE bytes of RAM, which are the caller's from 64 KiB up. */
uint8_t *ts_libgs_ram(ts_libgs *gs);

enum { TS_LIBGS_MAX_ARGUMENTS = 5 };

/* Calls a routine that needs no CPU, as in TS_LIBGS_CALL(gs, "GsSetProjection", 500). */
uint32_t ts_libgs_call(ts_libgs *gs, const char *name,
                       const uint32_t arguments[TS_LIBGS_MAX_ARGUMENTS]);
#define TS_LIBGS_CALL(gs, name, ...) \
    ts_libgs_call(gs, name, (const uint32_t[TS_LIBGS_MAX_ARGUMENTS]){__VA_ARGS__})

/* NULL is fine. */
void ts_libgs_destroy(ts_libgs *gs);

#endif

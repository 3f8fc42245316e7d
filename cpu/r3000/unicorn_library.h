/* The Unicorn library, loaded when it is first wanted: linking to it would slow every start. */
#ifndef TS_CPU_R3000_UNICORN_LIBRARY_H
#define TS_CPU_R3000_UNICORN_LIBRARY_H

#include <unicorn/unicorn.h>

#include "core/error.h"

// clang-format off
#define TS_UNICORN_FUNCTIONS(X) \
    X(open) X(close) X(strerror) X(ctl) X(emu_start) X(emu_stop) X(reg_read) X(reg_write) \
    X(mem_map_ptr) X(mmio_map) X(hook_add) X(context_alloc) X(context_save) X(context_restore) \
    X(context_free)
// clang-format on

/* uc_NAME is the member NAME. */
typedef struct ts_unicorn_library {
    void *handle;
#define TS_UNICORN_MEMBER(name) __typeof__(uc_##name) *(name);
    TS_UNICORN_FUNCTIONS(TS_UNICORN_MEMBER)
} ts_unicorn_library;

/* Unload it even after a failure. */
bool ts_unicorn_load(ts_unicorn_library *library, ts_error *error);
void ts_unicorn_unload(ts_unicorn_library *library);

#endif

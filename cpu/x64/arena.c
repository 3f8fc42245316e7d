/* The two views of a code arena, over an anonymous file. */
#ifndef _GNU_SOURCE
#define _GNU_SOURCE
#endif
#include "cpu/x64/arena.h"

#include <sys/mman.h>
#include <unistd.h>

#if defined(__x86_64__) && defined(__linux__)
#define HOST_IS_X64 true
#else
#define HOST_IS_X64 false
#endif

static uint8_t *map_view(int file, uint32_t size, int protection) {
    void *view = mmap(NULL, size, protection, MAP_SHARED, file, 0);
    return view == MAP_FAILED ? NULL : view;
}

bool ts_x64_arena_open(ts_x64_arena *arena, uint32_t size) {
    *arena = (ts_x64_arena){.size = size};
    int file = HOST_IS_X64 ? memfd_create("tilesort-code", MFD_CLOEXEC) : -1;
    if (file < 0) {
        return false;
    }
    if (ftruncate(file, size) == 0) {
        arena->write = map_view(file, size, PROT_READ | PROT_WRITE);
        arena->execute = map_view(file, size, PROT_READ | PROT_EXEC);
    }
    close(file);
    if (!arena->write || !arena->execute) {
        ts_x64_arena_close(arena);
        return false;
    }
    return true;
}

void ts_x64_arena_close(ts_x64_arena *arena) {
    if (arena->write) {
        munmap(arena->write, arena->size);
    }
    if (arena->execute) {
        munmap(arena->execute, arena->size);
    }
    *arena = (ts_x64_arena){0};
}

ts_x64_function *ts_x64_arena_function(const ts_x64_arena *arena, uint32_t place) {
    const uint8_t *code = arena->execute + place;
    ts_x64_function *function = NULL;
    memcpy((void *)&function, (const void *)&code, sizeof function);
    return function;
}

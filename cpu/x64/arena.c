/* The two views of a code arena. They share anonymous memory: a memfd would fall under the
 * process's limit on file size. */
#include "cpu/x64/arena.h"

#include <sys/mman.h>

#if defined(__x86_64__) && defined(__linux__)
#define HOST_IS_X64 true
#else
#define HOST_IS_X64 false
#endif

static uint8_t *or_null(void *mapping) {
    return mapping == MAP_FAILED ? NULL : mapping;
}

bool ts_x64_arena_open(ts_x64_arena *arena, uint32_t size) {
    *arena = (ts_x64_arena){.size = size};
    if (HOST_IS_X64) {
        arena->write =
            or_null(mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0));
    }
    if (arena->write) {
        /* An old size of 0 asks for a second mapping of the same pages. */
        arena->execute = or_null(mremap(arena->write, 0, size, MREMAP_MAYMOVE));
    }
    if (!arena->execute || mprotect(arena->execute, size, PROT_READ | PROT_EXEC) != 0) {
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

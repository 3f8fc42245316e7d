/* The C library of Net Yaroze programs. Most of it behaves as the kernel's does, and is bound to
 * those routines. */
#include "hle/libgs/gs.h"

enum { RAND_MULTIPLIER = 1103515245, RAND_INCREMENT = 12345 };

static uint32_t next_random(ts_libgs *gs) {
    int32_t seed =
        ts_gs_plus(ts_gs_times(ts_gs_get(gs, TS_GS_RANDOM_SEED), RAND_MULTIPLIER), RAND_INCREMENT);
    ts_gs_set(gs, TS_GS_RANDOM_SEED, seed);
    return ts_bits((uint32_t)seed, 16, 15);
}

static uint32_t seed_random(ts_libgs *gs) {
    ts_gs_set(gs, TS_GS_RANDOM_SEED, (int32_t)ts_gs_argument(gs, 0));
    return 0;
}

/* printf2 and sprintf2 add floating point, which the kernel's formatter has anyway. */
static uint32_t printf2(ts_libgs *gs) {
    return ts_ps1_kernel_routine("printf")->routine(gs->call);
}

static uint32_t sprintf2(ts_libgs *gs) {
    return ts_ps1_kernel_routine("sprintf")->routine(gs->call);
}

enum { NEEDS_KERNEL = TS_GS_RUNTIME | TS_GS_NEEDS_CPU };

#define KERNEL(name, address) \
    { name, address, NULL, 0, NEEDS_KERNEL, "" }

const ts_gs_routine ts_gs_runtime_routines[] = {
    {"rand", 0x80043b30, next_random, 35, TS_GS_RUNTIME | TS_GS_FUNCTION, ""},
    {"srand", 0x80043b60, seed_random, 10, TS_GS_RUNTIME | TS_GS_VERIFIED, ""},
    {"printf2", 0x800412fc, printf2, 2000, NEEDS_KERNEL, ""},
    {"sprintf2", 0x8004133c, sprintf2, 2000, NEEDS_KERNEL, ""},
    KERNEL("InitHeap", 0x80010700),
    KERNEL("malloc", 0x80010754),
    KERNEL("free", 0x80010924),
    KERNEL("realloc", 0x8001095c),
    KERNEL("calloc", 0x800109f0),
    KERNEL("EnterCriticalSection", 0x80042f28),
    KERNEL("ExitCriticalSection", 0x80042f38),
    KERNEL("FlushCache", 0x80042e28),
    KERNEL("LoadTest", 0x80042df8),
    KERNEL("Load", 0x80042e08),
    KERNEL("Exec", 0x80042e18),
    KERNEL("open", 0x80042f58),
    KERNEL("lseek", 0x80042f68),
    KERNEL("read", 0x80042f78),
    KERNEL("write", 0x80042f88),
    KERNEL("close", 0x80042f98),
    KERNEL("format", 0x80042fa8),
    KERNEL("firstfile", 0x80042fb8),
    KERNEL("nextfile", 0x80042fc8),
    KERNEL("rename", 0x80042fd8),
    KERNEL("_get_errno", 0x80043008),
    KERNEL("getc", 0x80043420),
    KERNEL("getchar", 0x80043450),
    KERNEL("gets", 0x80043484),
    KERNEL("putc", 0x80043764),
    KERNEL("putchar", 0x80043790),
    KERNEL("printf", 0x80044518),
    KERNEL("sprintf", 0x80044be0),
    KERNEL("atoi", 0x800431c0),
    KERNEL("atol", 0x800432f4),
    KERNEL("strtol", 0x800441a4),
    KERNEL("strtoul", 0x80044368),
    KERNEL("toupper", 0x800433c0),
    KERNEL("tolower", 0x800433f0),
    KERNEL("bcmp", 0x80043314),
    KERNEL("bcopy", 0x80043360),
    KERNEL("bzero", 0x80043394),
    KERNEL("memchr", 0x800435fc),
    KERNEL("memcmp", 0x8004364c),
    KERNEL("memcpy", 0x80043698),
    KERNEL("memmove", 0x800436cc),
    KERNEL("memset", 0x80043738),
    KERNEL("strcat", 0x80043b70),
    KERNEL("strchr", 0x80043c18),
    KERNEL("strcmp", 0x80043c4c),
    KERNEL("strcpy", 0x80043cb0),
    KERNEL("strcspn", 0x80043cf4),
    KERNEL("strlen", 0x80043d5c),
    KERNEL("strncat", 0x80043d8c),
    KERNEL("strncmp", 0x80043e00),
    KERNEL("strncpy", 0x80043e80),
    KERNEL("strpbrk", 0x80043ef8),
    KERNEL("strrchr", 0x80043f68),
    KERNEL("strspn", 0x80043fb0),
    KERNEL("strstr", 0x80044018),
    KERNEL("strtok", 0x80044090),
    KERNEL("qsort", 0x80043ab4),
    KERNEL("bsearch", 0x8004543c),
    KERNEL("setjmp", 0x8004550c),
    KERNEL("longjmp", 0x80045548),
    {0},
};

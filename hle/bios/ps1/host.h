/* What host code sees of a PlayStation: the kernel's routines and the library shims are written
 * against this header.
 *
 * A routine is a host function that is bound to a guest address. When the CPU gets there, the
 * function runs, its result goes to v0, and the guest goes on at ra:
 *
 *     static uint32_t twice(ts_ps1_call *call) {
 *         return 2 * ts_ps1_argument(call, 0);
 *     }
 *
 * The host never runs the CPU from inside a routine. One that must wait or call the guest returns
 * through ts_ps1_wait or ts_ps1_call_guest and is entered again later, with its arguments, `step`
 * and `locals` restored. They are kept on the guest's stack meanwhile, so interrupts, threads and
 * longjmp work as they do around guest code, and the guest can corrupt them: never use them as
 * unchecked indices. */
#ifndef TS_HLE_BIOS_PS1_HOST_H
#define TS_HLE_BIOS_PS1_HOST_H

#include "core/bus.h"

enum {
    TS_PS1_CLOCK_HZ = 33868800,
    TS_PS1_RAM_SIZE = 2 << 20,
    TS_PS1_SCRATCHPAD = 0x1f800000,
    TS_PS1_SCRATCHPAD_SIZE = 1024,
    TS_PS1_CALL_LOCALS = 8,
    TS_PS1_MAX_STRING = 65536,
};

/* The o32 names of the registers that host code has to do with. */
typedef enum ts_ps1_register {
    TS_PS1_V0 = 2,
    TS_PS1_V1 = 3,
    TS_PS1_A0 = 4,
    TS_PS1_A1 = 5,
    TS_PS1_T1 = 9,
    TS_PS1_S0 = 16,
    TS_PS1_K0 = 26,
    TS_PS1_GP = 28,
    TS_PS1_SP = 29,
    TS_PS1_FP = 30,
    TS_PS1_RA = 31,
} ts_ps1_register;

typedef struct ts_ps1_call ts_ps1_call;
typedef uint32_t ts_ps1_routine(ts_ps1_call *call);

typedef struct ts_ps1_binding {
    const char *name; /* a string constant, for warnings */
    ts_ps1_routine *routine;
    void *user;
} ts_ps1_binding;

typedef struct ts_ps1_host {
    ts_context *context;
    struct ts_r3000 *cpu;
    union ts_gte *gte;
    struct ts_gpu *gpu;
    ts_bus *bus;
    uint32_t *registers; /* the CPU's 32 */
    uint8_t *ram, *scratchpad, *rom;
    ts_tag *tags; /* the origin of each word of RAM; NULL unless tracing */

    /* The origin of what host code writes to RAM or sends to the GPU. It is the caller's PC as each
     * routine begins; a shim may set a better one. */
    ts_tag tag;
    const char *in_routine; /* the name of the routine that is running, or NULL */
    uint32_t vblanks;       /* since the start, whether or not the guest takes the interrupt */

    struct ts_ps1_bindings *bindings;
    struct ts_ps1_kernel *kernel;
} ts_ps1_host;

typedef enum ts_ps1_exit {
    TS_PS1_EXIT_RETURN,
    TS_PS1_EXIT_PASS,
    TS_PS1_EXIT_JUMP,
} ts_ps1_exit;

struct ts_ps1_call {
    ts_ps1_host *host;
    void *user;      /* the binding's */
    uint32_t caller; /* the address of the call instruction */
    uint32_t step;   /* 0 on entry; after that, what the routine gave when it left */
    uint32_t result; /* after ts_ps1_call_guest, what the guest function returned */
    uint32_t locals[TS_PS1_CALL_LOCALS]; /* zero on entry */

    uint32_t binding;
    ts_ps1_exit exit;
};

/* Binds a copy of `binding` to a word of RAM, in place of any earlier one; guest memory does not
 * change. False when out of memory or if the address is not memory. */
bool ts_ps1_bind(ts_ps1_host *host, uint32_t address, const ts_ps1_binding *binding);
void ts_ps1_unbind(ts_ps1_host *host, uint32_t address);
/* Gives the routine an address of its own in the ROM, for use as a function pointer.
 * Returns 0 if there is no room. */
uint32_t ts_ps1_bind_anywhere(ts_ps1_host *host, const ts_ps1_binding *binding);

/* Argument `index` by the o32 rules: a0 to a3, then the stack. */
uint32_t ts_ps1_argument(const ts_ps1_call *call, unsigned index);

/* Other ways out of a routine, each used as `return ts_ps1_...(call, ...)`. */

/* Runs the guest's own instruction at the bound address, with no register changed. */
uint32_t ts_ps1_pass(ts_ps1_call *call);
/* Goes on at `pc`, with the registers as they are now, v0 too. */
uint32_t ts_ps1_jump(ts_ps1_call *call, uint32_t pc);
/* Idles up to the next event or the time `until` (which may be TS_NEVER), lets interrupts be
 * served, and enters the routine again with `step`, which is not 0. The routine then tests its
 * condition anew. */
uint32_t ts_ps1_wait(ts_ps1_call *call, uint32_t step, uint64_t until);
/* Calls a guest function with up to four arguments, then enters the routine again with `step`. */
uint32_t ts_ps1_call_guest(ts_ps1_call *call, uint32_t step, uint32_t function,
                           const uint32_t *arguments, unsigned count);
/* Returns `result` after `cycles` of work, during which interrupts are served. */
uint32_t ts_ps1_return_after(ts_ps1_call *call, uint32_t result, uint64_t cycles);

static inline void ts_ps1_charge(ts_ps1_host *host, uint64_t cycles) {
    host->context->sched.now += cycles;
}

/* Guest memory: RAM through any mirror, the scratchpad and, for reading, the ROM. Alignment does
 * not matter and no time is charged. Anywhere else a read gives zeros and a write is dropped, with
 * one warning that names the routine. */
uint8_t ts_ps1_read8(ts_ps1_host *host, uint32_t address);
uint32_t ts_ps1_read32(ts_ps1_host *host, uint32_t address);
bool ts_ps1_read(ts_ps1_host *host, uint32_t address, void *data, uint32_t size);
void ts_ps1_write8(ts_ps1_host *host, uint32_t address, uint8_t value);
void ts_ps1_write32(ts_ps1_host *host, uint32_t address, uint32_t value);
bool ts_ps1_write(ts_ps1_host *host, uint32_t address, const void *data, uint32_t size);

/* The host's address of `size` guest bytes; NULL, with no warning, unless all are in one block. */
const uint8_t *ts_ps1_view(ts_ps1_host *host, uint32_t address, uint32_t size);
/* The same for bytes that are about to be written: code that was decoded from them is dropped, and
 * they get `host->tag`. */
uint8_t *ts_ps1_modify(ts_ps1_host *host, uint32_t address, uint32_t size);
/* The string at `address` without its NUL, cut where memory ends or at TS_PS1_MAX_STRING. */
ts_bytes ts_ps1_string(ts_ps1_host *host, uint32_t address);

/* A 32-bit access to an I/O port of hle/bios/ps1/ports.h, which takes guest time. */
uint32_t ts_ps1_in(ts_ps1_host *host, uint32_t port);
void ts_ps1_out(ts_ps1_host *host, uint32_t port, uint32_t value);

/* The kernel's routine of that name ("memcpy", "malloc", "printf", "qsort", "OpenEvent", ...), to
 * be bound elsewhere too, or NULL. Besides those of the A0, B0 and C0 tables there are "sprintf",
 * "EnterCriticalSection" and "ExitCriticalSection". */
const ts_ps1_binding *ts_ps1_kernel_routine(const char *name);

/* Appends what printf would print for the format that is argument `index` and the arguments after
 * it. Beyond the kernel's own conversions it knows %e, %f and %g. */
void ts_ps1_format(const ts_ps1_call *call, unsigned index, ts_buffer *text);

/* Enables interrupts, as ExitCriticalSection does, and unmasks the vertical blank. */
void ts_ps1_enable_vblank(ts_ps1_host *host);
/* The kernel calls this guest function, or bound routine, in each vertical blank interrupt that it
 * serves; 0 ends that. */
void ts_ps1_set_vblank_callback(ts_ps1_host *host, uint32_t function);
/* From now on each vertical blank interrupt fills these two 34-byte buffers, as after InitPAD and
 * StartPAD. It also does ts_ps1_enable_vblank. */
void ts_ps1_start_pads(ts_ps1_host *host, uint32_t first, uint32_t second);

#endif

/* The PlayStation's CPU: a MIPS R3000A with COP0, the GTE, an instruction cache and a scratchpad.
 *
 * The machine owns main RAM, the scratchpad and the bus. The CPU reaches the first two directly and
 * everything else through the bus, by physical address (KSEG2 untranslated, so the cache control
 * register is at 0xfffe0130). Code runs from RAM or from memory on the bus.
 *
 * A bus range's `read_cycles` is what a load costs beyond its own cycle when four independent
 * instructions follow it: 2 for the on-die registers. The CPU adds up to 2 when fewer follow.
 *
 * Options choose among three back ends: a recompiler (x86-64 hosts), an interpreter, and Unicorn.
 * All of this interface works on each. Interrupts and events are seen between blocks of at most 65
 * instructions, never in a delay slot and never on a GTE command, so a handler returns to EPC.
 *
 * Not emulated: stale code in the instruction cache (a store to code takes effect at the next
 * block), reads of the isolated cache, DCIC's trace and jump redirection, and reverse endianness.
 */
#ifndef TS_CPU_R3000_R3000_H
#define TS_CPU_R3000_R3000_H

#include "core/bus.h"
#include "cpu/cpu.h"
#include "cpu/gte/gte.h"

enum {
    TS_R3000_RAM_SIZE = 2 << 20, /* mirrored through the first 8 MiB */
    TS_R3000_SCRATCHPAD_BASE = 0x1f800000,
    TS_R3000_SCRATCHPAD_SIZE = 1024,
};

// clang-format off
enum {
    TS_R3000_ZERO, TS_R3000_AT, TS_R3000_V0, TS_R3000_V1,
    TS_R3000_A0, TS_R3000_A1, TS_R3000_A2, TS_R3000_A3,
    TS_R3000_T0, TS_R3000_T1, TS_R3000_T2, TS_R3000_T3,
    TS_R3000_T4, TS_R3000_T5, TS_R3000_T6, TS_R3000_T7,
    TS_R3000_S0, TS_R3000_S1, TS_R3000_S2, TS_R3000_S3,
    TS_R3000_S4, TS_R3000_S5, TS_R3000_S6, TS_R3000_S7,
    TS_R3000_T8, TS_R3000_T9, TS_R3000_K0, TS_R3000_K1,
    TS_R3000_GP, TS_R3000_SP, TS_R3000_FP, TS_R3000_RA,
};
// clang-format on

/* CAUSE.ExcCode */
typedef enum ts_r3000_exception {
    TS_R3000_EXC_INT = 0,
    TS_R3000_EXC_ADEL = 4,
    TS_R3000_EXC_ADES = 5,
    TS_R3000_EXC_IBE = 6,
    TS_R3000_EXC_DBE = 7,
    TS_R3000_EXC_SYS = 8,
    TS_R3000_EXC_BP = 9,
    TS_R3000_EXC_RI = 10,
    TS_R3000_EXC_CPU = 11,
    TS_R3000_EXC_OV = 12,
} ts_r3000_exception;

enum {
    TS_R3000_SR_IEC = 1 << 0,
    TS_R3000_SR_KUC = 1 << 1,
    TS_R3000_SR_IEP = 1 << 2,
    TS_R3000_SR_IM2 = 1 << 10, /* the interrupt controller's line */
    TS_R3000_SR_ISC = 1 << 16,
    TS_R3000_SR_BEV = 1 << 22,
    TS_R3000_SR_RE = 1 << 25,
    TS_R3000_SR_CU0 = 1 << 28,
    TS_R3000_SR_CU2 = 1 << 30,
    TS_R3000_CAUSE_IP2 = 1 << 10,
    TS_R3000_CAUSE_BT = 1 << 30,
};
#define TS_R3000_CAUSE_BD 0x80000000U
#define TS_R3000_DEBUG_VECTOR 0x80000040U
#define TS_R3000_GENERAL_VECTOR 0x80000080U

/* Free to read and write in a trap and between runs, when no load is in flight and `pc` is the next
 * instruction. In a device callback only `pc` is valid: the instruction that makes the access. */
typedef struct ts_r3000_registers {
    uint32_t gpr[32];
    uint32_t hi, lo, pc;
    uint32_t sr, cause, epc, bad_vaddr, tar;
    uint32_t dcic, bpc, bpcm, bda, bdam;
    ts_gte gte;
} ts_r3000_registers;

typedef struct ts_r3000 ts_r3000;

typedef struct ts_r3000_config {
    ts_context *context;
    ts_bus *bus;
    uint8_t *ram;        /* TS_R3000_RAM_SIZE bytes; aligned to 4096, for Unicorn */
    uint8_t *scratchpad; /* TS_R3000_SCRATCHPAD_SIZE bytes */
    ts_tag *origins;     /* NULL, or one for each word of RAM: every store leaves its PC there */
} ts_r3000_config;

/* All registers begin as 0. */
ts_r3000 *ts_r3000_create(const ts_r3000_config *config, ts_error *error);
void ts_r3000_destroy(ts_r3000 *cpu);

/* Both live as long as the CPU. */
ts_cpu *ts_r3000_cpu(ts_r3000 *cpu);
ts_r3000_registers *ts_r3000_regs(ts_r3000 *cpu);

/* The level of the interrupt controller's output, CAUSE.IP2. */
void ts_r3000_set_interrupt(ts_r3000 *cpu, bool level);

/* To be called when anything but the CPU has written `size` bytes of RAM: DMA, a loader, a shim.
 * `address` is in any segment or mirror. It is quick where there is no code. */
void ts_r3000_invalidate(ts_r3000 *cpu, uint32_t address, uint32_t size);
/* Empties the instruction cache, which matters to timing alone. */
void ts_r3000_flush_icache(ts_r3000 *cpu);

/* Runs in place of the instruction at its address. It returns true after setting `pc` (to RA, say),
 * or false to let the guest's own instruction run. It charges time by adding to the scheduler's
 * `now`; the CPU adds one cycle. To wait, it moves `now` up to the deadline and returns true with
 * `pc` unchanged: events fire, interrupts are taken, and it is called again. A trap may add and
 * remove traps, and may run the CPU itself. */
typedef bool ts_r3000_trap_fn(void *user, uint32_t address);

/* Takes over an address in all its segments and mirrors, in RAM, ROM or unmapped space, and leaves
 * guest memory as it is. It does not act in a delay slot. A second trap at an address replaces the
 * first. False when out of memory. */
bool ts_r3000_add_trap(ts_r3000 *cpu, uint32_t address, ts_r3000_trap_fn *trap, void *user);
void ts_r3000_remove_trap(ts_r3000 *cpu, uint32_t address);

/* What RFE does to SR. */
void ts_r3000_return_from_exception(ts_r3000 *cpu);

/* Crashes the guest, for a kernel that finds no handler for the exception which CAUSE, EPC and
 * BadVaddr describe. `pc` goes back to the faulting instruction; the caller restores the rest. */
void ts_r3000_crash_on_exception(ts_r3000 *cpu);

static inline ts_r3000_exception ts_r3000_exception_code(uint32_t cause) {
    return (ts_r3000_exception)ts_bits(cause, 2, 5);
}

#endif

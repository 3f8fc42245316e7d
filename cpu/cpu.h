/* What the machine's run loop and the debuggers need of any CPU.
 *
 * A core's own struct begins with a ts_cpu. */
#ifndef TS_CPU_CPU_H
#define TS_CPU_CPU_H

#include "core/context.h"

typedef struct ts_cpu ts_cpu;

typedef struct ts_cpu_class {
    const char *architecture; /* "r3000" or "sh4" */

    /* The registers in the order of GDB's 'g' packet for the architecture. A name is NULL for a
     * place that this CPU lacks: it reads as 0. The first `report_count` go into a crash report. */
    const char *const *register_names;
    unsigned register_count, report_count, pc_register;

    /* Runs until the scheduler's deadline. Called again and again, with the due events between. */
    void (*run)(ts_cpu *cpu);
    /* Runs one instruction (a branch together with its delay slot), or takes one interrupt or host
     * trap; a CPU that sleeps moves on to the deadline. It calls `on_access`. */
    void (*step)(ts_cpu *cpu);

    /* Inside a device callback, the PC is that of the instruction that makes the access. */
    uint32_t (*get_register)(ts_cpu *cpu, unsigned index);
    void (*set_register)(ts_cpu *cpu, unsigned index, uint32_t value);
    /* `word` holds the bytes at `pc`. */
    void (*disassemble)(uint32_t pc, uint32_t word, char *text, size_t size);
} ts_cpu_class;

struct ts_cpu {
    const ts_cpu_class *class;
    uint64_t instructions; /* with those of skipped idle loops */
    uint64_t idle_cycles;  /* spent asleep, in idle loops or waiting in a shim: not in `cpu_us` */

    /* For watchpoints: told of each data access of `step`, by virtual address. May be NULL. */
    void (*on_access)(void *user, uint32_t address, unsigned size, bool write);
    void *access_user;
};

static inline uint32_t ts_cpu_pc(ts_cpu *cpu) {
    return cpu->class->get_register(cpu, cpu->class->pc_register);
}

#endif

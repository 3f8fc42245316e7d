/* The x86-64 recompiler's own conventions, shared by its files.
 *
 * Eight guest registers live in host registers throughout, so linked blocks pass them on without a
 * move; the rest stay in the ts_r3000. A block adds its cycles once, at its end. Whatever is rare
 * (a device, an exception, a store to code) leaves the hot code for the interpreter, for one
 * instruction, so the rules for it exist only there. */
#ifndef TS_CPU_R3000_RECOMPILER_H
#define TS_CPU_R3000_RECOMPILER_H

#include "cpu/r3000/core.h"
#include "cpu/x64/emit.h"

/* RAX, RCX and RDX are scratch. */
#define HOST_CPU X64_RBP /* points CPU_BIAS into it, so that short offsets reach all of `gpr` */
#define HOST_RAM X64_R14
#define HOST_NOW X64_R15
#define HOST_INSTRUCTIONS X64_R11
#define EAX x64_reg(X64_RAX)
#define ECX x64_reg(X64_RCX)
#define EDX x64_reg(X64_RDX)

enum { CPU_BIAS = 128 };
#define CPU_OFFSET(member) ((int32_t)offsetof(ts_r3000, member) - CPU_BIAS)
#define CPU_FIELD(member) x64_mem(HOST_CPU, CPU_OFFSET(member))

/* Places of the routines that all blocks share. */
typedef struct ts_r3000_routines {
    uint32_t enter, leave;
    uint32_t interpret; /* EAX: block id << OP_INDEX_BITS | op index; EDX: see call_interpreter() */
    uint32_t call_gte;  /* RAX: a function of the GTE and two integers; EDX and ECX: those */
} ts_r3000_routines;
enum { OP_INDEX_BITS = 7 };

enum {
    MAX_UNITS = 1 << 15,
    JUMP_CACHE_SIZE = 1 << 12,
    EXITS = 2,
    NO_EXIT = -1, /* generated code returns this, having set the PC, or the number of an exit */
    INDIRECT_MISS = 0, /* the routine at this place serves a zeroed entry of the jump cache */
};

typedef struct unit_exit {
    struct unit_exit *next; /* among those that are linked to the same unit */
    uint32_t target;
    uint32_t site, stub;
    uint8_t loaded;
    bool loops, linked;
} unit_exit;

/* A compiled block, with three ways in. */
typedef struct unit {
    ts_r3000_block *block;
    uint32_t entry; /* checks the time and the GTE */
    uint32_t fetch; /* checks the instruction cache */
    uint32_t body;
    unit_exit exits[EXITS];
    unit_exit *incoming;
} unit;

typedef struct jump_entry {
    uint32_t pc, place;
} jump_entry;

typedef struct recompiler {
    ts_r3000_engine engine;
    ts_r3000 *cpu;
    ts_x64_arena arena;
    ts_x64 hot, cold;
    ts_r3000_routines routines;
    uint32_t routines_end;
    unit_exit *last_exit;
    unsigned unit_count;
    jump_entry jumps[JUMP_CACHE_SIZE];
    unit units[MAX_UNITS];
} recompiler;

static inline bool always_branches(const ts_mips_op *op) {
    return op->action == MIPS_J || op->action == MIPS_JR ||
           (op->action == MIPS_BEQ && op->rs == op->rt) || (op->action == MIPS_BGEZ && !op->rs);
}

/* One block on its way to host code. */
typedef struct ts_r3000_translation {
    const ts_r3000 *cpu;
    const ts_r3000_routines *routines;
    ts_x64 *hot, *cold;
    const ts_r3000_block *block;
    uint32_t id;

    unsigned index;         /* of the op at hand */
    uint32_t cycles_before; /* that HOST_NOW lacked when the op began */
    uint32_t cycles;        /* that it lacks now */
    uint32_t known;         /* a bit for each register whose value is in `constant` */
    uint32_t constant[32];
    bool gte_idle, muldiv_idle; /* it has been waited for */
} ts_r3000_translation;

/* Where a guest register lives. Register 0 may be read there, and never written. */
ts_x64_rm ts_r3000_home(unsigned reg);

static inline ts_x64_rm r3000_gte_register(unsigned reg) {
    return x64_mem(HOST_CPU, CPU_OFFSET(regs.gte) + (int32_t)reg * 4);
}

static inline bool r3000_is_known(const ts_r3000_translation *t, unsigned reg) {
    return t->known >> reg & 1;
}

/* routines.c */
void ts_r3000_emit_routines(recompiler *r);

/* translate_block.c: returns NULL if there is no room. */
unit *ts_r3000_compile(recompiler *r, ts_r3000_block *block);

/* translate.c */
/* Any op but a branch. */
void ts_r3000_translate_op(ts_r3000_translation *t, const ts_mips_op *op);
/* Compares a branch's operands, and returns the condition on which it is taken. */
ts_x64_condition ts_r3000_translate_condition(ts_r3000_translation *t, const ts_mips_op *op);
void ts_r3000_translate_constant(ts_r3000_translation *t, unsigned reg, uint32_t value);
/* Has the interpreter run the op at hand, once `cycles` holds all that the hot path charges. */
void ts_r3000_translate_call_out(ts_r3000_translation *t, ts_x64 *x);
void ts_r3000_translate_gte_wait(ts_r3000_translation *t);
/* Writes a GTE register that is not special. Uses EDX. */
void ts_r3000_translate_gte_write(ts_r3000_translation *t, unsigned reg, ts_x64_rm value);

/* translate_memory.c */
void ts_r3000_translate_access(ts_r3000_translation *t, const ts_mips_op *op);

/* The register in which to compute a value for `to`. */
static inline ts_x64_rm r3000_work_register(ts_x64_rm to) {
    return to.memory ? EAX : to;
}

#endif

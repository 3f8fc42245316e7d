/* An x86-64 assembler for recompilers: general registers and SSE, in Intel's operand order.
 *
 * A place is an offset into an arena. An emitter fills one part of an arena, and several may share
 * one, say for hot and cold code. When its part runs out it sets `full` and writes no more, so a
 * recompiler checks once for each block. `size` is the operand size in bytes: 1, 2, 4 or 8. */
#ifndef TS_CPU_X64_EMIT_H
#define TS_CPU_X64_EMIT_H

#include "cpu/x64/arena.h"

// clang-format off
/* XMM registers go by the same numbers. */
typedef enum ts_x64_reg {
    X64_RAX, X64_RCX, X64_RDX, X64_RBX, X64_RSP, X64_RBP, X64_RSI, X64_RDI,
    X64_R8, X64_R9, X64_R10, X64_R11, X64_R12, X64_R13, X64_R14, X64_R15,
} ts_x64_reg;

/* Flipping bit 0 negates a condition. */
typedef enum ts_x64_condition {
    X64_O, X64_NO, X64_B, X64_AE, X64_E, X64_NE, X64_BE, X64_A,
    X64_S, X64_NS, X64_P, X64_NP, X64_L, X64_GE, X64_LE, X64_G, X64_ALWAYS,
} ts_x64_condition;

typedef enum ts_x64_alu_op {
    X64_ADD, X64_OR, X64_ADC, X64_SBB, X64_AND, X64_SUB, X64_XOR, X64_CMP,
} ts_x64_alu_op;

typedef enum ts_x64_shift_op {
    X64_ROL, X64_ROR, X64_RCL, X64_RCR, X64_SHL, X64_SHR, X64_SAR = 7,
} ts_x64_shift_op;

typedef enum ts_x64_unary_op {
    X64_NOT = 2, X64_NEG, X64_MUL, X64_IMUL, X64_DIV, X64_IDIV,
} ts_x64_unary_op;

/* Opcodes for ts_x64_op(), as the manuals write them; any other will do as well. The mandatory
 * prefix is in the top byte. SSE takes a size of 4, or 8 where the manual says REX.W. */
#define X64_PS(code) (0x00000f00U | (code))
#define X64_PD(code) (0x66000f00U | (code)) /* and packed integers */
#define X64_SS(code) (0xf3000f00U | (code))
#define X64_SD(code) (0xf2000f00U | (code))
enum {
    X64_SSE_LOAD = 0x10, X64_SSE_STORE = 0x11, X64_SSE_UNPCKL = 0x14, X64_SSE_UNPCKH = 0x15,
    X64_SSE_MOVA = 0x28, X64_SSE_FROM_INT = 0x2a, X64_SSE_TRUNCATE = 0x2c,
    X64_SSE_UCOMI = 0x2e, /* with X64_PS for a single, X64_PD for a double */
    X64_SSE_SQRT = 0x51, X64_SSE_AND = 0x54, X64_SSE_ANDN = 0x55,
    X64_SSE_XOR = 0x57, X64_SSE_ADD = 0x58, X64_SSE_MUL = 0x59, X64_SSE_CONVERT = 0x5a,
    X64_SSE_SUB = 0x5c, X64_SSE_DIV = 0x5e,
    X64_SSE_MOVD_IN = 0x6e, X64_SSE_MOVD_OUT = 0x7e, /* with X64_PD */
    X64_SSE_SHUF = 0xc6,                             /* then ts_x64_byte() */
};
enum {
    X64_OP_TEST = 0x85, X64_OP_LEA = 0x8d,
    X64_OP_CMOV = 0x0f40, /* plus a condition */
    X64_OP_IMUL = 0x0faf,
};
enum { X64_CDQ = 0x99, X64_RET = 0xc3 }; /* for ts_x64_byte() */
// clang-format on

/* A register or a place in memory. */
typedef struct ts_x64_rm {
    bool memory;
    uint8_t base, index, scale; /* a scale of 0 means no index */
    int32_t offset;
} ts_x64_rm;

static inline ts_x64_rm x64_reg(ts_x64_reg reg) {
    return (ts_x64_rm){.base = (uint8_t)reg};
}

static inline ts_x64_rm x64_mem(ts_x64_reg base, int32_t offset) {
    return (ts_x64_rm){.memory = true, .base = (uint8_t)base, .offset = offset};
}

static inline ts_x64_rm x64_indexed(ts_x64_reg base, ts_x64_reg index, uint8_t scale,
                                    int32_t offset) {
    return (ts_x64_rm){true, (uint8_t)base, (uint8_t)index, scale, offset};
}

typedef struct ts_x64 {
    const ts_x64_arena *arena;
    uint32_t at, end; /* places */
    bool full;
} ts_x64;

void ts_x64_byte(ts_x64 *x, uint8_t byte);
/* Any instruction of the form `opcode reg, rm`; `reg` may be an opcode's /digit. */
void ts_x64_op(ts_x64 *x, unsigned size, uint32_t opcode, unsigned reg, ts_x64_rm rm);

/* At most one operand of these is memory. A move of a register to itself is left out. */
void ts_x64_mov(ts_x64 *x, unsigned size, ts_x64_rm to, ts_x64_rm from);
void ts_x64_alu(ts_x64 *x, unsigned size, ts_x64_alu_op op, ts_x64_rm to, ts_x64_rm from);

/* With a size of 8, the value is sign-extended. No move changes the flags. */
void ts_x64_mov_imm(ts_x64 *x, unsigned size, ts_x64_rm to, uint32_t value);
void ts_x64_mov_imm64(ts_x64 *x, ts_x64_reg to, uint64_t value);
void ts_x64_alu_imm(ts_x64 *x, unsigned size, ts_x64_alu_op op, ts_x64_rm to, uint32_t value);
void ts_x64_test_imm(ts_x64 *x, unsigned size, ts_x64_rm rm, uint32_t value);

/* Extends 1 or 2 bytes to 32 bits, or just moves 4. */
void ts_x64_extend(ts_x64 *x, ts_x64_reg to, ts_x64_rm from, unsigned size, bool is_signed);
enum { X64_BY_CL = -1 };
void ts_x64_shift(ts_x64 *x, unsigned size, ts_x64_shift_op op, ts_x64_rm rm, int count);
void ts_x64_unary(ts_x64 *x, unsigned size, ts_x64_unary_op op, ts_x64_rm rm);
void ts_x64_set(ts_x64 *x, ts_x64_condition condition, ts_x64_rm byte);
void ts_x64_push(ts_x64 *x, ts_x64_reg reg);
void ts_x64_pop(ts_x64 *x, ts_x64_reg reg);

/* Jumps to `target`, and returns a site at which ts_x64_patch() can change that later. */
uint32_t ts_x64_jump(ts_x64 *x, ts_x64_condition condition, uint32_t target);
void ts_x64_patch(const ts_x64_arena *arena, uint32_t site, uint32_t target);
void ts_x64_jump_indirect(ts_x64 *x, ts_x64_rm target);
void ts_x64_call(ts_x64 *x, uint32_t target);
void ts_x64_call_indirect(ts_x64 *x, ts_x64_rm target);
/* Uses RAX. The stack's alignment and the volatile registers are the caller's business. */
void ts_x64_call_host(ts_x64 *x, ts_x64_function *function);
/* Pads with no-operations to a multiple of `alignment`. */
void ts_x64_align(ts_x64 *x, uint32_t alignment);

/* Makes a forward jump arrive here. */
static inline void ts_x64_land(const ts_x64 *x, uint32_t site) {
    ts_x64_patch(x->arena, site, x->at);
}

#endif

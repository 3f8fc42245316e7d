/* Pre-decoded code, which the interpreter runs and the recompiler translates.
 *
 * A block is a run of consecutive instructions, decoded for one mode. It goes on past forward
 * conditional branches, so it may have several exits. Each instruction becomes a few operations on
 * one flat register file, in which control registers, FPU registers and T are like any other: STS,
 * FMOV and SETT are all moves. A delayed branch becomes an exit that follows its slot.
 *
 * While a block runs, the scheduler's time stays at the block's start, plus any stalls. The
 * operation that leaves adds its `cycles`; events and interrupts are looked at only then. */
#ifndef TS_CPU_SH4_BLOCK_H
#define TS_CPU_SH4_BLOCK_H

#include "cpu/sh4/sh4.h"

/* The registers that only the core sees. Those below 64 are tracked for dependencies. */
enum {
    SH4_T = 60, /* T, Q and M are kept apart from SR, as 0 or 1 */
    SH4_TARGET, /* a branch's address and condition, held across its slot */
    SH4_LATCH,
    SH4_ZERO,
    SH4_TEMP = TS_SH4_PC + 1,
    SH4_Q,
    SH4_M,
    SH4_REGISTER_COUNT,
};

/* "The source" is reg[src] + imm. "The address" is reg[base] + reg[index] + imm, and `step` is
 * added to reg[base] once the access has succeeded. */
/* clang-format off */
typedef enum sh4_kind {
    OP_NOP,
    OP_MOVE, /* size 8 moves a pair */
    OP_ADD, OP_ADDC, OP_ADDV, OP_SUB, OP_SUBC, OP_SUBV, OP_NEG, OP_NEGC, OP_DT,
    OP_AND, OP_OR, OP_XOR, OP_NOT,
    OP_TST, OP_CMP_EQ, OP_CMP_HS, OP_CMP_HI, OP_CMP_GE, OP_CMP_GT, OP_CMP_STR,
    OP_EXTS, OP_EXTU, OP_SWAP_B, OP_SWAP_W, OP_XTRCT,
    OP_SHLL_N, OP_SHLR_N, OP_SHLL, OP_SHLR, OP_SHAR, OP_SHAD, OP_SHLD,
    OP_ROTL, OP_ROTR, OP_ROTCL, OP_ROTCR,
    OP_MUL_L, OP_MULS_W, OP_MULU_W, OP_DMULS, OP_DMULU, OP_CLRMAC,
    OP_DIV0S, OP_DIV0U, OP_DIV1,

    /* From here on, an operation does more than change registers. */
    OP_FETCH, /* the code enters the cache line whose tag is imm */
    OP_LOAD, OP_STORE, OP_MOVCA, OP_TAS, OP_MAC, OP_PREF, OP_OCBI, OP_OCBP, OP_OCBWB,

    OP_FADD, OP_FSUB, OP_FMUL, OP_FDIV, OP_FMAC, OP_FSQRT, OP_FCMP_EQ, OP_FCMP_GT,
    OP_FLOAT, OP_FTRC, OP_FCNVDS, OP_FCNVSD, OP_FIPR, OP_FTRV, OP_FSCA, OP_FSRRA,
    OP_FRCHG, OP_READ_FPSCR, OP_WRITE_FPSCR,

    OP_EXIT,                         /* to the source */
    OP_EXIT_IF_SET, OP_EXIT_IF_CLEAR, /* to imm, on reg[src] */
    OP_READ_SR, OP_WRITE_SR, OP_RTE, OP_TRAPA, OP_SLEEP, OP_LDTLB,
    OP_RAISE, /* the exception whose code is imm */
    OP_KIND_COUNT,
} sh4_kind;
/* clang-format on */

static inline bool sh4_is_exit(unsigned kind) {
    return kind >= OP_EXIT && kind <= OP_EXIT_IF_CLEAR;
}

enum {
    OP_IN_SLOT = 1 << 0,
    OP_NEW_MODE = 1 << 1, /* an exit whose `mode` is known only when it runs */
    OP_SPINS = 1 << 2,    /* an exit to the block's own start that may close an idle loop */
};

typedef struct sh4_op sh4_op;

/* Returns false to leave the block, with the PC set. */
typedef bool sh4_handler(ts_sh4 *cpu, const sh4_op *op);

struct sh4_op {
    sh4_handler *run;
    uint32_t imm;
    uint32_t pc;
    uint32_t mode;   /* in force here */
    uint16_t cycles; /* from the block's start until this issues, or for an exit until its target */
    uint8_t count;   /* instructions from the block's start up to and with this one */
    uint8_t kind, flags;
    uint8_t dst, src, base, index;
    uint8_t size; /* bytes of data */
    int8_t step;
};

enum {
    SH4_BLOCK_INSTRUCTIONS = 64,
    SH4_BLOCK_BYTES = 2 * (SH4_BLOCK_INSTRUCTIONS + 1),
    SH4_BLOCK_OPS = 4 * SH4_BLOCK_INSTRUCTIONS + 16,
};

typedef struct sh4_decoded {
    unsigned op_count;
    unsigned bytes;
    sh4_op ops[SH4_BLOCK_OPS];
} sh4_decoded;

typedef struct sh4_block {
    uint32_t pc, mode;
    uint16_t bytes, op_count;
    uint32_t runs; /* in the interpreter, until it is worth recompiling */
    const uint8_t *native;
    struct sh4_link *links; /* recompiled exits that jump straight here */
    struct sh4_block *next_in_bucket, *next_in_page, *next_made;
    sh4_op ops[];
} sh4_block;

/* Decodes up to `limit` instructions. Returns false if there is no memory at `pc`. */
bool ts_sh4_decode(ts_sh4 *cpu, uint32_t pc, uint32_t mode, unsigned limit, sh4_decoded *decoded);

/* Each gives NULL for the kinds of the others. */
sh4_handler *ts_sh4_integer_handler(const sh4_op *op);
sh4_handler *ts_sh4_access_handler(const sh4_op *op);
sh4_handler *ts_sh4_fpu_handler(const sh4_op *op);
sh4_handler *ts_sh4_control_handler(const sh4_op *op);

#endif

/* Translates the integer operations. Most map to one x86 instruction, with T as one of its flags.
 */
#include "cpu/sh4/translate.h"

enum { NO_T = X64_ALWAYS };

typedef struct rule rule;
typedef void translate_fn(sh4_translator *t, const sh4_op *op, const rule *r);

struct rule {
    translate_fn *translate;
    uint8_t operation;   /* of the family that `translate` emits */
    uint8_t t_condition; /* that gives the new T */
    bool takes_carry;
};

static void load_t(ts_x64 *x, ts_x64_reg to) {
    ts_x64_extend(x, to, in_memory(SH4_T), 1, false);
}

static void carry_from_t(ts_x64 *x) {
    load_t(x, X64_RDX);
    ts_x64_shift(x, 4, X64_SHR, RDX, 1);
}

/* Where to work out a result that does not depend on the destination's old value. */
static ts_x64_rm result_place(const sh4_translator *t, const sh4_op *op) {
    return guest(t, op->dst).memory ? RAX : guest(t, op->dst);
}

static void move(sh4_translator *t, const sh4_op *op) {
    ts_x64 *x = &t->hot;
    if (op->src == SH4_ZERO) {
        ts_x64_mov_imm(x, 4, guest(t, op->dst), op->imm);
    } else if (op->src == SH4_T) {
        load_t(x, result_place(t, op).base);
        ts_x64_mov(x, 4, guest(t, op->dst), result_place(t, op));
    } else {
        for (unsigned i = 0; i < op->size / 4; i++) {
            ts_x64_reg value = in_register(x, guest(t, op->src + i), result_place(t, op).base);
            ts_x64_mov(x, 4, guest(t, op->dst + i), x64_reg(value));
        }
    }
}

/* An addition that leaves the flags alone, for between a comparison and its branch. */
static void add_quietly(sh4_translator *t, const sh4_op *op) {
    ts_x64 *x = &t->hot;
    ts_x64_reg n = in_register(x, guest(t, op->dst), X64_RAX);
    ts_x64_op(x, 4, X64_OP_LEA, n,
              op->src == SH4_ZERO
                  ? x64_mem(n, (int32_t)op->imm)
                  : x64_indexed(n, in_register(x, guest(t, op->src), X64_RCX), 1, 0));
    ts_x64_mov(x, 4, guest(t, op->dst), x64_reg(n));
}

static void binary(sh4_translator *t, const sh4_op *op, const rule *r) {
    ts_x64_rm n = guest(t, op->dst);
    ts_x64_rm m = guest(t, op->src);
    if (op->src == SH4_ZERO) {
        ts_x64_alu_imm(&t->hot, 4, r->operation, n, op->kind == OP_DT ? 1 : op->imm);
    } else {
        ts_x64_alu(&t->hot, 4, r->operation, n,
                   n.memory ? x64_reg(in_register(&t->hot, m, X64_RAX)) : m);
    }
}

static void test(sh4_translator *t, const sh4_op *op, const rule *r) {
    (void)r;
    if (op->src == SH4_ZERO) {
        ts_x64_test_imm(&t->hot, 4, guest(t, op->dst), op->imm);
    } else {
        ts_x64_op(&t->hot, 4, X64_OP_TEST, in_register(&t->hot, guest(t, op->src), X64_RAX),
                  guest(t, op->dst));
    }
}

static void unary(sh4_translator *t, const sh4_op *op, const rule *r) {
    ts_x64 *x = &t->hot;
    ts_x64_rm result = op->kind == OP_NEGC ? RAX : result_place(t, op);
    if (op->kind == OP_NEGC) {
        ts_x64_mov_imm(x, 4, result, 0);
        ts_x64_alu(x, 4, X64_SBB, result, guest(t, op->src));
    } else if (op->kind == OP_EXTS || op->kind == OP_EXTU) {
        ts_x64_extend(x, result.base, guest(t, op->src), op->size, op->kind == OP_EXTS);
    } else {
        ts_x64_mov(x, 4, result, guest(t, op->src));
        if (op->kind == OP_SWAP_B || op->kind == OP_SWAP_W) {
            unsigned size = op->kind == OP_SWAP_B ? 2 : 4;
            ts_x64_shift(x, size, X64_ROL, result, 4 * (int)size);
        } else {
            ts_x64_unary(x, 4, r->operation, result);
        }
    }
    ts_x64_mov(x, 4, guest(t, op->dst), result);
}

static void shift(sh4_translator *t, const sh4_op *op, const rule *r) {
    ts_x64_shift(&t->hot, 4, r->operation, guest(t, op->dst), op->imm ? (int)op->imm : 1);
}

/* A right shift is by 1 to 32 places, so it is made as two. */
static void dynamic_shift(sh4_translator *t, const sh4_op *op, const rule *r) {
    ts_x64 *x = &t->hot;
    ts_x64_mov(x, 4, RCX, guest(t, op->src));
    ts_x64_mov(x, 4, RAX, guest(t, op->dst));
    ts_x64_mov(x, 4, RDX, RAX);
    ts_x64_shift(x, 4, X64_SHL, RAX, X64_BY_CL);
    ts_x64_unary(x, 4, X64_NOT, RCX);
    ts_x64_shift(x, 4, r->operation, RDX, 1);
    ts_x64_shift(x, 4, r->operation, RDX, X64_BY_CL);
    ts_x64_op(x, 4, X64_OP_TEST, X64_RCX, RCX);
    ts_x64_op(x, 4, X64_OP_CMOV + X64_NS, X64_RAX, RDX);
    ts_x64_mov(x, 4, guest(t, op->dst), RAX);
}

static void extract(sh4_translator *t, const sh4_op *op, const rule *r) {
    (void)r;
    ts_x64_mov(&t->hot, 4, RAX, guest(t, op->src));
    ts_x64_shift(&t->hot, 4, X64_SHL, RAX, 16);
    ts_x64_shift(&t->hot, 4, X64_SHR, guest(t, op->dst), 16);
    ts_x64_alu(&t->hot, 4, X64_OR, guest(t, op->dst), RAX);
}

/* Subtracting 1 from each byte borrows into the top bit of the lowest one that is 0. */
static void compare_bytes(sh4_translator *t, const sh4_op *op, const rule *r) {
    (void)r;
    ts_x64 *x = &t->hot;
    ts_x64_mov(x, 4, RAX, guest(t, op->dst));
    ts_x64_alu(x, 4, X64_XOR, RAX, guest(t, op->src));
    ts_x64_op(x, 4, X64_OP_LEA, X64_RCX, x64_mem(X64_RAX, -0x01010101));
    ts_x64_unary(x, 4, X64_NOT, RAX);
    ts_x64_alu(x, 4, X64_AND, RAX, RCX);
    ts_x64_test_imm(x, 4, RAX, 0x80808080);
}

static void multiply(sh4_translator *t, const sh4_op *op, const rule *r) {
    ts_x64 *x = &t->hot;
    unsigned size = op->kind == OP_MULS_W || op->kind == OP_MULU_W ? 2 : 4;
    ts_x64_extend(x, X64_RAX, guest(t, op->dst), size, r->operation == X64_IMUL);
    ts_x64_extend(x, X64_RCX, guest(t, op->src), size, r->operation == X64_IMUL);
    if (op->kind == OP_DMULS || op->kind == OP_DMULU) {
        ts_x64_unary(x, 4, r->operation, RCX);
        ts_x64_mov(x, 4, in_memory(TS_SH4_MACH), RDX);
    } else {
        ts_x64_op(x, 4, X64_OP_IMUL, X64_RAX, RCX);
    }
    ts_x64_mov(x, 4, in_memory(TS_SH4_MACL), RAX);
}

/* DIV0U is DIV0S on two zeros. */
static void begin_division(sh4_translator *t, const sh4_op *op, const rule *r) {
    (void)r;
    ts_x64 *x = &t->hot;
    ts_x64_mov(x, 4, RAX, guest(t, op->dst));
    ts_x64_mov(x, 4, RCX, guest(t, op->src));
    ts_x64_shift(x, 4, X64_SHR, RAX, 31);
    ts_x64_shift(x, 4, X64_SHR, RCX, 31);
    ts_x64_mov(x, 4, in_memory(SH4_Q), RAX);
    ts_x64_mov(x, 4, in_memory(SH4_M), RCX);
    ts_x64_alu(x, 4, X64_CMP, RAX, RCX);
}

/* In 33 bits, the sum's top bit is the bit shifted out of Rn, flipped by the carry or borrow. */
static void divide_step(sh4_translator *t, const sh4_op *op, const rule *r) {
    (void)r;
    ts_x64 *x = &t->hot;
    load_t(x, X64_RDX);
    ts_x64_mov(x, 4, RAX, guest(t, op->dst));
    ts_x64_op(x, 8, X64_OP_LEA, X64_RAX, x64_indexed(X64_RDX, X64_RAX, 2, 0));
    ts_x64_mov(x, 4, RCX, guest(t, op->src));
    ts_x64_mov(x, 8, RDX, RAX);
    ts_x64_alu(x, 8, X64_ADD, RAX, RCX);
    ts_x64_alu(x, 8, X64_SUB, RDX, RCX);
    ts_x64_mov(x, 4, RCX, in_memory(SH4_M));
    ts_x64_alu(x, 4, X64_CMP, RCX, in_memory(SH4_Q));
    ts_x64_op(x, 8, X64_OP_CMOV + X64_E, X64_RAX, RDX);
    ts_x64_mov(x, 4, guest(t, op->dst), RAX);
    ts_x64_shift(x, 8, X64_SHR, RAX, 32);
    ts_x64_alu_imm(x, 4, X64_AND, RAX, 1);
    ts_x64_alu(x, 4, X64_XOR, RCX, RAX);
    ts_x64_mov(x, 4, in_memory(SH4_Q), RCX);
    ts_x64_op(x, 4, X64_OP_TEST, X64_RAX, RAX);
}

static const rule rules[OP_KIND_COUNT] = {
    [OP_ADD] = {binary, X64_ADD, NO_T},
    [OP_ADDC] = {binary, X64_ADC, X64_B, true},
    [OP_ADDV] = {binary, X64_ADD, X64_O},
    [OP_SUB] = {binary, X64_SUB, NO_T},
    [OP_SUBC] = {binary, X64_SBB, X64_B, true},
    [OP_SUBV] = {binary, X64_SUB, X64_O},
    [OP_DT] = {binary, X64_SUB, X64_E},
    [OP_AND] = {binary, X64_AND, NO_T},
    [OP_OR] = {binary, X64_OR, NO_T},
    [OP_XOR] = {binary, X64_XOR, NO_T},
    [OP_TST] = {test, 0, X64_E},
    [OP_CMP_EQ] = {binary, X64_CMP, X64_E},
    [OP_CMP_HS] = {binary, X64_CMP, X64_AE},
    [OP_CMP_HI] = {binary, X64_CMP, X64_A},
    [OP_CMP_GE] = {binary, X64_CMP, X64_GE},
    [OP_CMP_GT] = {binary, X64_CMP, X64_G},
    [OP_CMP_STR] = {compare_bytes, 0, X64_NE},
    [OP_NEG] = {unary, X64_NEG, NO_T},
    [OP_NEGC] = {unary, 0, X64_B, true},
    [OP_NOT] = {unary, X64_NOT, NO_T},
    [OP_EXTS] = {unary, 0, NO_T},
    [OP_EXTU] = {unary, 0, NO_T},
    [OP_SWAP_B] = {unary, 0, NO_T},
    [OP_SWAP_W] = {unary, 0, NO_T},
    [OP_XTRCT] = {extract, 0, NO_T},
    [OP_SHLL_N] = {shift, X64_SHL, NO_T},
    [OP_SHLR_N] = {shift, X64_SHR, NO_T},
    [OP_SHLL] = {shift, X64_SHL, X64_B},
    [OP_SHLR] = {shift, X64_SHR, X64_B},
    [OP_SHAR] = {shift, X64_SAR, X64_B},
    [OP_ROTL] = {shift, X64_ROL, X64_B},
    [OP_ROTR] = {shift, X64_ROR, X64_B},
    [OP_ROTCL] = {shift, X64_RCL, X64_B, true},
    [OP_ROTCR] = {shift, X64_RCR, X64_B, true},
    [OP_SHAD] = {dynamic_shift, X64_SAR, NO_T},
    [OP_SHLD] = {dynamic_shift, X64_SHR, NO_T},
    [OP_MUL_L] = {multiply, X64_MUL, NO_T},
    [OP_MULS_W] = {multiply, X64_IMUL, NO_T},
    [OP_MULU_W] = {multiply, X64_MUL, NO_T},
    [OP_DMULS] = {multiply, X64_IMUL, NO_T},
    [OP_DMULU] = {multiply, X64_MUL, NO_T},
    [OP_DIV0S] = {begin_division, 0, X64_NE},
    [OP_DIV0U] = {begin_division, 0, X64_NE},
    [OP_DIV1] = {divide_step, 0, X64_E},
};

bool ts_sh4_translate_integer(sh4_translator *t, const sh4_op *op) {
    const rule *r = &rules[op->kind];
    if (op->kind == OP_MOVE) {
        move(t, op);
        t->t_condition = op->dst == SH4_T ? X64_ALWAYS : t->t_condition;
        return true;
    }
    if (op->kind == OP_ADD && t->t_condition != X64_ALWAYS) {
        add_quietly(t, op);
        return true;
    }
    if (!r->translate) {
        return false;
    }
    if (r->takes_carry && t->t_condition != X64_B) {
        carry_from_t(&t->hot);
    }
    r->translate(t, op, r);
    t->t_condition = X64_ALWAYS;
    if (r->t_condition != NO_T) {
        set_t(t, r->t_condition);
    }
    return true;
}

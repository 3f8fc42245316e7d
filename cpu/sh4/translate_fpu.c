/* Translates floating-point operations to SSE.
 *
 * An operand is "tame" if it is zero or of moderate size. On tame operands nothing overflows,
 * underflows or meets a denormal or a NaN, so the host gives the SH4's result, and the only
 * possible exception is inexact. Whether it was raised is worked out from the operands if FPSCR is
 * read. */
#include "cpu/sh4/translate.h"

/* Tame sizes run from 2^-50 up to 2^60. The lower bound keeps the last place of a product, 2^-146,
 * within a single's reach, so that no sum of products underflows to a plain zero. */
enum {
    TAME_LOWEST = -50,
    TAME_LIMIT = 60,
    SINGLE_BIAS = 127,
    DOUBLE_BIAS = 1023,
    DOUBLE_TAME_LIMIT = 480
};

enum { XMM0, XMM1, XMM2, XMM3, XMM4, XMM5, XMM_CHECK, XMM_SPARE };
enum { SSE_MOVLH = 0x16, SSE_MOVMSK = 0x50, SSE_PCMPGTD = 0x66, SSE_PADDD = 0xfe };
enum { ALL_LANES = 0xf };

void ts_sh4_translate_fpu_prepare(sh4_native *native) {
    native->one = 1;
    for (size_t i = 0; i < 4; i++) {
        native->magnitude_mask[i] = INT32_MAX;
        native->tame_floor[i] = ((uint32_t)(SINGLE_BIAS + TAME_LOWEST) << 23) + INT32_MAX - 1;
        native->tame_ceiling[i] = ((uint32_t)(SINGLE_BIAS + TAME_LIMIT) << 23) - 1;
    }
}

static ts_x64_rm xmm(unsigned number) {
    return x64_reg(number);
}

static void sse(sh4_translator *t, uint32_t opcode, unsigned reg, ts_x64_rm rm) {
    ts_x64_op(&t->hot, 4, opcode, reg, rm);
}

static uint32_t scalar(const sh4_op *op, uint32_t opcode) {
    return op->size == 8 ? X64_SD(opcode) : X64_SS(opcode);
}

static void require_settled(sh4_translator *t) {
    ts_x64_alu_imm(&t->hot, 1, X64_CMP, STATE(fpu.settled), 0);
    guard(t, X64_E);
}

/* Of all four singles. Adding INT32_MAX to a magnitude makes 0 the greatest as a signed number, and
 * keeps the others in order. */
static void require_tame(sh4_translator *t, ts_x64_rm singles) {
    sse(t, X64_PS(X64_SSE_MOVA), XMM_CHECK, singles);
    sse(t, X64_PD(X64_SSE_AND), XMM_CHECK, STATE(native.magnitude_mask));
    sse(t, X64_PS(X64_SSE_MOVA), XMM_SPARE, xmm(XMM_CHECK));
    sse(t, X64_PD(SSE_PADDD), XMM_SPARE, STATE(native.magnitude_mask));
    sse(t, X64_PD(SSE_PCMPGTD), XMM_SPARE, STATE(native.tame_floor));
    sse(t, X64_PD(SSE_PCMPGTD), XMM_CHECK, STATE(native.tame_ceiling));
    sse(t, X64_PD(X64_SSE_ANDN), XMM_CHECK, xmm(XMM_SPARE));
    sse(t, X64_PS(SSE_MOVMSK), X64_RAX, xmm(XMM_CHECK));
    ts_x64_alu_imm(&t->hot, 4, X64_CMP, RAX, ALL_LANES);
    guard(t, X64_NE);
}

static void set_cause(sh4_translator *t, uint32_t cause) {
    ts_x64_mov_imm(&t->hot, 4, STATE(fpu.cause), cause);
}

/* Clears the register's other lanes. The register file has a double's high half first. */
static void load(sh4_translator *t, unsigned to, unsigned index, bool is_double) {
    sse(t, X64_SS(X64_SSE_LOAD), to, in_memory(index + is_double));
    if (is_double) {
        sse(t, X64_SS(X64_SSE_LOAD), XMM_SPARE, in_memory(index));
        sse(t, X64_PS(X64_SSE_UNPCKL), to, xmm(XMM_SPARE));
    }
}

static void store(sh4_translator *t, unsigned from, unsigned index, bool is_double) {
    if (is_double) {
        sse(t, X64_PS(X64_SSE_SHUF), from, xmm(from));
        ts_x64_byte(&t->hot, 1); /* lane 1, then lane 0 */
    }
    sse(t, is_double ? X64_SD(X64_SSE_STORE) : X64_SS(X64_SSE_STORE), from, in_memory(index));
}

static void require_tame_double(sh4_translator *t, unsigned reg) {
    ts_x64 *x = &t->hot;
    ts_x64_op(x, 8, X64_PD(X64_SSE_MOVD_OUT), reg, RAX);
    ts_x64_alu(x, 8, X64_ADD, RAX, RAX);
    uint32_t zero = ts_x64_jump(x, X64_E, 0);
    ts_x64_shift(x, 8, X64_SHR, RAX, 53);
    ts_x64_alu_imm(x, 4, X64_SUB, RAX, DOUBLE_BIAS - DOUBLE_TAME_LIMIT);
    ts_x64_alu_imm(x, 4, X64_CMP, RAX, 2 * DOUBLE_TAME_LIMIT);
    guard(t, X64_AE);
    ts_x64_land(x, zero);
}

/* Puts FRn in XMM0, FRm in XMM1 and for FMAC FR0 in XMM3, and all of them side by side in XMM2. */
static void load_tame_operands(sh4_translator *t, const sh4_op *op) {
    bool is_double = op->size == 8;
    load(t, XMM0, op->dst, is_double);
    load(t, XMM1, op->src == SH4_ZERO ? op->dst : op->src, is_double);
    sse(t, X64_PS(X64_SSE_MOVA), XMM2, xmm(XMM0));
    sse(t, is_double ? X64_PD(X64_SSE_UNPCKL) : X64_PS(X64_SSE_UNPCKL), XMM2, xmm(XMM1));
    if (op->kind == OP_FMAC) {
        load(t, XMM3, TS_SH4_FR0, false);
        sse(t, X64_PS(SSE_MOVLH), XMM2, xmm(XMM3));
    }
    if (is_double) {
        require_tame_double(t, XMM0);
        require_tame_double(t, XMM1);
    } else {
        require_tame(t, xmm(XMM2));
    }
}

static void fused_multiply_add(sh4_translator *t) {
    static const uint8_t vfmadd231ss_xmm0_xmm1_xmm3[] = {0xc4, 0xe2, 0x71, 0xb9, 0xc3};
    for (size_t i = 0; i < sizeof vfmadd231ss_xmm0_xmm1_xmm3; i++) {
        ts_x64_byte(&t->hot, vfmadd231ss_xmm0_xmm1_xmm3[i]);
    }
}

static void arithmetic(sh4_translator *t, const sh4_op *op, uint32_t opcode) {
    require_settled(t);
    load_tame_operands(t, op);
    if (op->kind == OP_FDIV) { /* a tame number whose top word is 0 is zero */
        ts_x64_test_imm(&t->hot, 4, in_memory(op->src), ~FLOAT_SIGN);
        guard(t, X64_E);
    } else if (op->kind == OP_FSQRT) {
        ts_x64_test_imm(&t->hot, 4, in_memory(op->dst), FLOAT_SIGN);
        guard(t, X64_NE);
    }
    sse(t, X64_PS(X64_SSE_STORE), XMM2, STATE(fpu.operands));
    set_cause(t, SH4_CAUSE_LAZY(op->kind, op->size));
    if (op->kind == OP_FMAC) {
        fused_multiply_add(t);
    } else {
        sse(t, scalar(op, opcode), XMM0, xmm(XMM1));
    }
    store(t, XMM0, op->dst, op->size == 8);
}

static void reciprocal_root(sh4_translator *t, const sh4_op *op) {
    require_settled(t);
    load(t, XMM1, op->dst, false);
    require_tame(t, xmm(XMM1));
    ts_x64_alu_imm(&t->hot, 4, X64_CMP, in_memory(op->dst), 0);
    guard(t, X64_LE);
    set_cause(t, FPU_INEXACT);
    sse(t, X64_SS(X64_SSE_CONVERT), XMM1, xmm(XMM1));
    sse(t, X64_SD(X64_SSE_SQRT), XMM1, xmm(XMM1));
    sse(t, X64_SD(X64_SSE_LOAD), XMM0, STATE(native.one));
    sse(t, X64_SD(X64_SSE_DIV), XMM0, xmm(XMM1));
    sse(t, X64_SD(X64_SSE_CONVERT), XMM0, xmm(XMM0));
    store(t, XMM0, op->dst, false);
}

static void compare(sh4_translator *t, const sh4_op *op) {
    load_tame_operands(t, op);
    set_cause(t, 0);
    sse(t, op->size == 8 ? X64_PD(X64_SSE_UCOMI) : X64_PS(X64_SSE_UCOMI), XMM0, xmm(XMM1));
    set_t(t, op->kind == OP_FCMP_EQ ? X64_E : X64_A);
}

static void from_integer(sh4_translator *t, const sh4_op *op) {
    bool is_double = op->size == 8;
    ts_x64_mov(&t->hot, 4, RAX, in_memory(op->src));
    if (!is_double) {
        require_settled(t);
        ts_x64_mov(&t->hot, 4, STATE(fpu.operands), RAX);
    }
    set_cause(t, is_double ? 0 : SH4_CAUSE_LAZY(op->kind, op->size));
    sse(t, X64_PS(X64_SSE_XOR), XMM0, xmm(XMM0));
    sse(t, scalar(op, X64_SSE_FROM_INT), XMM0, RAX);
    store(t, XMM0, op->dst, is_double);
}

/* The host gives INT32_MIN for whatever does not fit. */
static void to_integer(sh4_translator *t, const sh4_op *op) {
    load(t, XMM0, op->src, op->size == 8);
    sse(t, scalar(op, X64_SSE_TRUNCATE), X64_RAX, xmm(XMM0));
    ts_x64_alu_imm(&t->hot, 4, X64_CMP, RAX, (uint32_t)INT32_MIN);
    guard(t, X64_E);
    set_cause(t, 0);
    ts_x64_mov(&t->hot, 4, in_memory(op->dst), RAX);
}

static void widen(sh4_translator *t, const sh4_op *op) {
    load(t, XMM0, op->src, false);
    require_tame(t, xmm(XMM0));
    set_cause(t, 0);
    sse(t, X64_SS(X64_SSE_CONVERT), XMM0, xmm(XMM0));
    store(t, XMM0, op->dst, true);
}

/* Loads FVn as two pairs of doubles, into `to` and the next register. It goes an element at a time,
 * since a wide load would have to wait for the narrow stores that made the vector. */
static void load_tame_vector(sh4_translator *t, unsigned to, unsigned index) {
    for (unsigned half = 0; half < 2; half++) {
        load(t, to + half, index + 2 * half, false);
        load(t, XMM_SPARE, index + 2 * half + 1, false);
        sse(t, X64_PS(X64_SSE_UNPCKL), to + half, xmm(XMM_SPARE));
    }
    sse(t, X64_PS(SSE_MOVLH), to, xmm(to + 1));
    require_tame(t, xmm(to));
    sse(t, X64_PS(X64_SSE_CONVERT), to, xmm(to));
    sse(t, X64_PS(X64_SSE_CONVERT), to + 1, xmm(to + 1));
}

/* The sums below start from +0 and take the products in order, as the interpreter's do. */

static void inner_product(sh4_translator *t, const sh4_op *op) {
    require_settled(t);
    load_tame_vector(t, XMM0, op->dst);
    load_tame_vector(t, XMM2, op->src);
    sse(t, X64_PS(X64_SSE_XOR), XMM4, xmm(XMM4));
    for (unsigned half = 0; half < 2; half++) {
        sse(t, X64_PD(X64_SSE_MUL), XMM0 + half, xmm(XMM2 + half));
        sse(t, X64_SD(X64_SSE_ADD), XMM4, xmm(XMM0 + half));
        sse(t, X64_PD(X64_SSE_UNPCKH), XMM0 + half, xmm(XMM0 + half));
        sse(t, X64_SD(X64_SSE_ADD), XMM4, xmm(XMM0 + half));
    }
    sse(t, X64_PD(X64_SSE_CONVERT), XMM4, xmm(XMM4));
    require_tame(t, xmm(XMM4));
    set_cause(t, FPU_INEXACT);
    store(t, XMM4, op->dst + 3U, false);
}

static void transform(sh4_translator *t, const sh4_op *op) {
    require_settled(t);
    load_tame_vector(t, XMM0, op->dst);
    sse(t, X64_PS(X64_SSE_XOR), XMM4, xmm(XMM4));
    sse(t, X64_PS(X64_SSE_XOR), XMM5, xmm(XMM5));
    for (unsigned column = 0; column < 4; column++) {
        require_tame(t, in_memory(op->src + 4 * column));
        sse(t, X64_PS(X64_SSE_MOVA), XMM2, xmm(XMM0 + column / 2));
        sse(t, X64_PD(column % 2 ? X64_SSE_UNPCKH : X64_SSE_UNPCKL), XMM2, xmm(XMM2));
        for (unsigned half = 0; half < 2; half++) {
            sse(t, X64_PS(X64_SSE_CONVERT), XMM3, in_memory(op->src + 4 * column + 2 * half));
            sse(t, X64_PD(X64_SSE_MUL), XMM3, xmm(XMM2));
            sse(t, X64_PD(X64_SSE_ADD), XMM4 + half, xmm(XMM3));
        }
    }
    sse(t, X64_PD(X64_SSE_CONVERT), XMM4, xmm(XMM4));
    sse(t, X64_PD(X64_SSE_CONVERT), XMM5, xmm(XMM5));
    sse(t, X64_PS(SSE_MOVLH), XMM4, xmm(XMM5));
    require_tame(t, xmm(XMM4));
    set_cause(t, FPU_INEXACT);
    sse(t, X64_PS(X64_SSE_STORE), XMM4, in_memory(op->dst));
}

bool ts_sh4_translate_fpu(sh4_translator *t, const sh4_op *op) {
    static const uint8_t opcodes[OP_KIND_COUNT] = {
        [OP_FADD] = X64_SSE_ADD, [OP_FSUB] = X64_SSE_SUB,   [OP_FMUL] = X64_SSE_MUL,
        [OP_FDIV] = X64_SSE_DIV, [OP_FSQRT] = X64_SSE_SQRT,
    };
    static void (*const others[OP_KIND_COUNT])(sh4_translator *, const sh4_op *) = {
        [OP_FCMP_EQ] = compare,       [OP_FCMP_GT] = compare,    [OP_FLOAT] = from_integer,
        [OP_FTRC] = to_integer,       [OP_FIPR] = inner_product, [OP_FTRV] = transform,
        [OP_FSRRA] = reciprocal_root,
    };
    if (opcodes[op->kind] || (op->kind == OP_FMAC && t->has_fma)) {
        arithmetic(t, op, opcodes[op->kind]);
    } else if (op->kind == OP_FCNVSD && op->mode & FPSCR_PR) {
        widen(t, op);
    } else if (others[op->kind]) {
        others[op->kind](t, op);
    } else {
        return false;
    }
    return true;
}

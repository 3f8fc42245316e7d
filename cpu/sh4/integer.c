/* The interpreter's integer operations: all those that only change registers. */
#include "cpu/sh4/state.h"

/* Defines a handler from statements on `n`, the destination, `m`, the source, and `r`, the file. */
#define OPERATION(name, ...)                          \
    static bool name(ts_sh4 *cpu, const sh4_op *op) { \
        uint32_t *r = cpu->reg;                       \
        const uint32_t n = r[op->dst];                \
        const uint32_t m = sh4_source(cpu, op);       \
        (void)n;                                      \
        (void)m;                                      \
        __VA_ARGS__;                                  \
        return true;                                  \
    }
#define RN r[op->dst]
#define T r[SH4_T]

/* Stores the low half of a sum or difference, and returns its carry or borrow. */
static uint32_t with_carry(uint32_t *result, uint64_t wide) {
    *result = (uint32_t)wide;
    return wide >> 32 & 1;
}

static bool any_byte_equal(uint32_t a, uint32_t b) {
    uint32_t x = a ^ b;
    return !(x & 0xff) || !(x & 0xff00) || !(x & 0xff0000) || !(x & 0xff000000);
}

/* A negative count shifts right, by 1 to 32 places. */
static uint32_t shift(int64_t value, uint32_t count) {
    return (int32_t)count >= 0 ? (uint32_t)value << (count & 31)
                               : (uint32_t)(value >> (32 - (count & 31)));
}

static void set_mac(uint32_t *r, uint64_t value) {
    r[TS_SH4_MACL] = (uint32_t)value;
    r[TS_SH4_MACH] = (uint32_t)(value >> 32);
}

/* One step of non-restoring division. */
static void divide_step(uint32_t *r, uint32_t *remainder, uint32_t divisor) {
    uint32_t top = *remainder >> 31;
    uint64_t shifted = *remainder << 1 | T;
    uint32_t carry =
        with_carry(remainder, r[SH4_Q] == r[SH4_M] ? shifted - divisor : shifted + divisor);
    r[SH4_Q] = top ^ carry ^ r[SH4_M];
    T = r[SH4_Q] == r[SH4_M];
}

/* clang-format off */
OPERATION(move,       RN = m)
OPERATION(move_pair,  RN = m; r[op->dst + 1] = r[op->src + 1])
OPERATION(add,        RN = n + m)
OPERATION(addc,       T = with_carry(&RN, (uint64_t)n + m + T))
OPERATION(addv,       RN = n + m; T = (~(n ^ m) & (n ^ RN)) >> 31)
OPERATION(sub,        RN = n - m)
OPERATION(subc,       T = with_carry(&RN, (uint64_t)n - m - T))
OPERATION(subv,       RN = n - m; T = ((n ^ m) & (n ^ RN)) >> 31)
OPERATION(neg,        RN = -m)
OPERATION(negc,       T = with_carry(&RN, -(uint64_t)m - T))
OPERATION(dt,         RN = n - 1; T = n == 1)
OPERATION(bit_and,    RN = n & m)
OPERATION(bit_or,     RN = n | m)
OPERATION(bit_xor,    RN = n ^ m)
OPERATION(bit_not,    RN = ~m)
OPERATION(tst,        T = !(n & m))
OPERATION(cmp_eq,     T = n == m)
OPERATION(cmp_hs,     T = n >= m)
OPERATION(cmp_hi,     T = n > m)
OPERATION(cmp_ge,     T = (int32_t)n >= (int32_t)m)
OPERATION(cmp_gt,     T = (int32_t)n > (int32_t)m)
OPERATION(cmp_str,    T = any_byte_equal(n, m))
OPERATION(exts,       RN = (uint32_t)ts_sign_extend(m, 8U * op->size))
OPERATION(extu,       RN = ts_bits(m, 0, 8U * op->size))
OPERATION(swap_b,     RN = (m & 0xffff0000) | __builtin_bswap16((uint16_t)m))
OPERATION(swap_w,     RN = m << 16 | m >> 16)
OPERATION(xtrct,      RN = m << 16 | n >> 16)
OPERATION(shll_n,     RN = n << m)
OPERATION(shlr_n,     RN = n >> m)
OPERATION(shll,       RN = n << 1; T = n >> 31)
OPERATION(shlr,       RN = n >> 1; T = n & 1)
OPERATION(shar,       RN = (uint32_t)((int32_t)n >> 1); T = n & 1)
OPERATION(shad,       RN = shift((int32_t)n, m))
OPERATION(shld,       RN = shift(n, m))
OPERATION(rotl,       RN = n << 1 | n >> 31; T = n >> 31)
OPERATION(rotr,       RN = n >> 1 | n << 31; T = n & 1)
OPERATION(rotcl,      RN = n << 1 | T; T = n >> 31)
OPERATION(rotcr,      RN = n >> 1 | T << 31; T = n & 1)
OPERATION(mul_l,      r[TS_SH4_MACL] = n * m)
OPERATION(muls_w,     r[TS_SH4_MACL] = (uint32_t)((int16_t)n * (int16_t)m))
OPERATION(mulu_w,     r[TS_SH4_MACL] = (n & 0xffff) * (m & 0xffff))
OPERATION(dmuls,      set_mac(r, (uint64_t)((int64_t)(int32_t)n * (int32_t)m)))
OPERATION(dmulu,      set_mac(r, (uint64_t)n * m))
OPERATION(clrmac,     set_mac(r, 0))
OPERATION(div0s,      r[SH4_Q] = n >> 31; r[SH4_M] = m >> 31; T = (n ^ m) >> 31)
OPERATION(div0u,      r[SH4_Q] = r[SH4_M] = T = 0)
OPERATION(div1,       divide_step(r, &RN, m))
/* clang-format on */

sh4_handler *ts_sh4_integer_handler(const sh4_op *op) {
    static sh4_handler *const handlers[OP_KIND_COUNT] = {
        [OP_MOVE] = move,       [OP_ADD] = add,       [OP_ADDC] = addc,     [OP_ADDV] = addv,
        [OP_SUB] = sub,         [OP_SUBC] = subc,     [OP_SUBV] = subv,     [OP_NEG] = neg,
        [OP_NEGC] = negc,       [OP_DT] = dt,         [OP_AND] = bit_and,   [OP_OR] = bit_or,
        [OP_XOR] = bit_xor,     [OP_NOT] = bit_not,   [OP_TST] = tst,       [OP_CMP_EQ] = cmp_eq,
        [OP_CMP_HS] = cmp_hs,   [OP_CMP_HI] = cmp_hi, [OP_CMP_GE] = cmp_ge, [OP_CMP_GT] = cmp_gt,
        [OP_CMP_STR] = cmp_str, [OP_EXTS] = exts,     [OP_EXTU] = extu,     [OP_SWAP_B] = swap_b,
        [OP_SWAP_W] = swap_w,   [OP_XTRCT] = xtrct,   [OP_SHLL_N] = shll_n, [OP_SHLR_N] = shlr_n,
        [OP_SHLL] = shll,       [OP_SHLR] = shlr,     [OP_SHAR] = shar,     [OP_SHAD] = shad,
        [OP_SHLD] = shld,       [OP_ROTL] = rotl,     [OP_ROTR] = rotr,     [OP_ROTCL] = rotcl,
        [OP_ROTCR] = rotcr,     [OP_MUL_L] = mul_l,   [OP_MULS_W] = muls_w, [OP_MULU_W] = mulu_w,
        [OP_DMULS] = dmuls,     [OP_DMULU] = dmulu,   [OP_CLRMAC] = clrmac, [OP_DIV0S] = div0s,
        [OP_DIV0U] = div0u,     [OP_DIV1] = div1,
    };
    return op->kind == OP_MOVE && op->size == 8 ? move_pair : handlers[op->kind];
}

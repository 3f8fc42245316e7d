/* The FPU: rounding and exceptions against the host's own IEEE 754 unit, and the SH4's own rules.
 */
#include <fenv.h>
#include <math.h>

#include "cpu/sh4/arithmetic.h"
#include "tests/sh4/fixture.h"

#define FR(n) (TS_SH4_FR0 + (n))
#define QUIET_NAN 0x7fbfffffU
#define INFINITE 0x7f800000U
#define ONE_THIRD_DOWN 0x3eaaaaaaU

static unsigned host_exceptions(void) {
    return (fetestexcept(FE_INEXACT) ? FPU_INEXACT : 0) |
           (fetestexcept(FE_OVERFLOW) ? FPU_OVERFLOW : 0);
}

/* The volatile operands and result keep the arithmetic between the calls that set and test. */
#define HOST_OPERATION(name, type, root, fused)                 \
    static uint64_t name(sh4_kind kind, const uint64_t *bits) { \
        type values[3];                                         \
        for (size_t i = 0; i < 3; i++) {                        \
            memcpy(&values[i], &bits[i], sizeof(type));         \
        }                                                       \
        volatile type n = values[0];                            \
        volatile type m = values[1];                            \
        volatile type result = 0;                               \
        switch (kind) {                                         \
        case OP_FADD:                                           \
            result = n + m;                                     \
            break;                                              \
        case OP_FSUB:                                           \
            result = n - m;                                     \
            break;                                              \
        case OP_FMUL:                                           \
            result = n * m;                                     \
            break;                                              \
        case OP_FDIV:                                           \
            result = n / m;                                     \
            break;                                              \
        case OP_FMAC:                                           \
            result = fused(values[2], m, n);                    \
            break;                                              \
        default:                                                \
            result = root(n);                                   \
        }                                                       \
        uint64_t out = 0;                                       \
        values[0] = result;                                     \
        memcpy(&out, values, sizeof(type));                     \
        return out;                                             \
    }

HOST_OPERATION(host_single, float, sqrtf, fmaf)
HOST_OPERATION(host_double, double, sqrt, fma)

/* Often with few bits, for ties and exact results, and often near 1 or the ends of the range. */
static uint64_t random_normal(uint64_t *seed, bool is_double) {
    unsigned fraction_bits = is_double ? 52 : 23;
    unsigned top = is_double ? 2046 : 254;
    uint64_t fraction = (uint64_t)ts_random(seed) << 32;
    fraction = (fraction | ts_random(seed)) >> (64 - fraction_bits);
    fraction &= UINT64_MAX << (ts_random(seed) % 2 ? ts_random(seed) % fraction_bits : 0);
    unsigned near = ts_random(seed) % 30;
    unsigned exponents[] = {1 + ts_random(seed) % top, top / 2 - 15 + near, 1 + near / 8,
                            top - near / 8};
    uint64_t exponent = exponents[ts_random(seed) % 4];
    return (exponent + (ts_random(seed) % 2 ? top + 2 : 0)) << fraction_bits | fraction;
}

static void arithmetic_is_ieee_754(void **state) {
    (void)state;
    uint64_t seed = 1;
    for (unsigned i = 0; i < 400000; i++) {
        sh4_kind kind = OP_FADD + ts_random(&seed) % (OP_FSQRT - OP_FADD + 1);
        sh4_arithmetic a = {i & FPSCR_RM_ZERO, i & 2 && kind != OP_FMAC, 0};
        uint64_t in[3];
        for (size_t k = 0; k < 3; k++) {
            in[k] = random_normal(&seed, a.is_double);
        }
        in[0] &= kind != OP_FSQRT ? UINT64_MAX : a.is_double ? INT64_MAX : INT32_MAX;
        fesetround(a.fpscr ? FE_TOWARDZERO : FE_TONEAREST);
        feclearexcept(FE_ALL_EXCEPT);
        uint64_t expected = (a.is_double ? host_double : host_single)(kind, in);
        unsigned exceptions = host_exceptions();
        fesetround(FE_TONEAREST);
        assert_int_equal(kind == OP_FMAC ? ts_sh4_float_mac(&a, (uint32_t)in[2], (uint32_t)in[1],
                                                            (uint32_t)in[0])
                                         : ts_sh4_float_operate(&a, kind, in[0], in[1]),
                         expected);
        assert_int_equal(a.cause & ~FPU_UNDERFLOW, exceptions);
    }
}

static void special_values(void **state) {
    rig *r = *state;
    static const struct {
        const char *text;
        uint32_t fpscr, n, m, result, cause;
    } cases[] = {
        {"fdiv fr2,fr1", 0, FLOAT_ONE, 0x40400000, ONE_THIRD_DOWN + 1, FPU_INEXACT},
        {"fdiv fr2,fr1", FPSCR_RM_ZERO, FLOAT_ONE, 0x40400000, ONE_THIRD_DOWN, FPU_INEXACT},
        {"fadd fr2,fr1", 0, FLOAT_ONE, FLOAT_ONE, 0x40000000, 0},
        {"fdiv fr2,fr1", 0, FLOAT_ONE, FLOAT_SIGN, INFINITE | FLOAT_SIGN, FPU_DIVISION},
        {"fdiv fr2,fr1", 0, 0, 0, QUIET_NAN, FPU_INVALID},
        {"fsub fr2,fr1", 0, INFINITE, INFINITE, QUIET_NAN, FPU_INVALID},
        {"fadd fr2,fr1", 0, 0x7f800001, FLOAT_ONE, QUIET_NAN, 0},
        {"fadd fr2,fr1", 0, 0x7fc00000, FLOAT_ONE, QUIET_NAN, FPU_INVALID},
        {"fsqrt fr1", 0, FLOAT_ONE | FLOAT_SIGN, 0, QUIET_NAN, FPU_INVALID},
        {"fmul fr2,fr1", FPSCR_RM_ZERO, 0x7f000000, 0x7f000000, 0x7f7fffff,
         FPU_OVERFLOW | FPU_INEXACT},
        {"fmul fr2,fr1", FPSCR_DN, 0x80800000, 0x3f000000, FLOAT_SIGN, FPU_UNDERFLOW | FPU_INEXACT},
        {"fmul fr2,fr1", 0, 0x00800000, 0x3f000000, 0x00400000, 0},
        {"fmul fr2,fr1", FPSCR_DN, 0x00400000, 0x7f000000, 0, 0},
        {"ftrc fr2,fpul; fsts fpul,fr1", 0, 0, 0x4f000000, 0x7fffffff, FPU_INVALID},
        {"ftrc fr2,fpul; fsts fpul,fr1", 0, 0, 0x7f800001, 0x80000000, FPU_INVALID},
        {"ftrc fr2,fpul; fsts fpul,fr1", 0, 0, 0xcf000000, 0x80000000, 0},
        {"flds fr2,fpul; float fpul,fr1", FPSCR_RM_ZERO, 0, 0x7fffffff, 0x4effffff, FPU_INEXACT},
        {"fsrra fr1", 0, 0x40800000, 0, 0x3f000000, FPU_INEXACT},
        {"fsrra fr1", 0, 0, 0, INFINITE, FPU_DIVISION},
    };
    for (size_t i = 0; i < 2 * TS_COUNT(cases); i++) {
        /* With the inexact flag already set, the recompiler takes its own path. */
        uint32_t before = cases[i / 2].fpscr | (i % 2 ? FPU_INEXACT << FPSCR_FLAG_SHIFT : 0);
        uint32_t cause = cases[i / 2].cause;
        SET(TS_SH4_FPSCR, before | FPU_DIVISION << FPSCR_CAUSE_SHIFT);
        SET(FR(1), cases[i / 2].n);
        SET(FR(2), cases[i / 2].m);
        execute(r, cases[i / 2].text);
        assert_int_equal(GET(FR(1)), cases[i / 2].result);
        assert_int_equal(GET(TS_SH4_FPSCR),
                         before | cause << FPSCR_CAUSE_SHIFT | cause << FPSCR_FLAG_SHIFT);
    }
}

static void traps_keep_the_destination(void **state) {
    rig *r = *state;
    SET(TS_SH4_FPSCR, FPU_DIVISION << FPSCR_ENABLE_SHIFT);
    execute(r, "fldi1 fr1; fldi0 fr2; fdiv fr2,fr1");
    assert_exception(0x100, 0x120, 4);
    assert_int_equal(GET(FR(1)), FLOAT_ONE);

    SET(TS_SH4_FPSCR, 0);
    SET(FR(2), 1); /* a denormal */
    execute(r, "fmul fr2,fr1");
    assert_exception(0x100, 0x120, 0);
    assert_int_equal(GET(FR(1)), FLOAT_ONE);
    assert_int_equal(GET(TS_SH4_FPSCR), FPU_ERROR << FPSCR_CAUSE_SHIFT);
}

static void conversions_between_precisions(void **state) {
    rig *r = *state;
    for (uint32_t to_zero = 0; to_zero < 2; to_zero++) {
        SET(1, 0xffc00000 | FPSCR_PR | to_zero);
        SET(FR(0), 0x3fd55555);
        SET(FR(1), 0x55555555);
        execute(r, "lds r1,fpscr; fcnvds dr0,fpul; fcnvsd fpul,dr2");
        assert_int_equal(GET(TS_SH4_FPUL), ONE_THIRD_DOWN + !to_zero);
        assert_int_equal(GET(FR(2)), 0x3fd55555);
        assert_int_equal(GET(FR(3)), to_zero ? 0x40000000 : 0x60000000);
        assert_int_equal(GET(TS_SH4_FPSCR), FPSCR_PR | FPU_INEXACT << FPSCR_FLAG_SHIFT | to_zero);
    }
    SET(TS_SH4_FPSCR, 0);
    execute(r, "fcnvds dr0,fpul");
    assert_true(test_warned(r->context, "undefined without FPSCR.PR"));
}

static void vectors_and_angles(void **state) {
    rig *r = *state;
    static const float transformed[] = {90, 100, 110, 120};
    for (unsigned i = 0; i < 16; i++) {
        SET(TS_SH4_XF0 + i, ts_float_bits((float)i + 1));
        SET(FR(i), ts_float_bits((float)(i % 4) + 1));
    }
    execute(r, "fipr fv0,fv4; ftrv xmtrx,fv8; fipr fv0,fv12");
    assert_int_equal(GET(FR(7)), ts_float_bits(30));
    assert_int_equal(GET(FR(15)), ts_float_bits(30));
    for (unsigned i = 0; i < 4; i++) {
        assert_int_equal(GET(FR(8 + i)), ts_float_bits(transformed[i]));
    }
    SET(TS_SH4_FPUL, 0x1234c000); /* three quarters of a turn */
    execute(r, "fsca fpul,dr0");
    assert_int_equal(GET(FR(0)), FLOAT_ONE | FLOAT_SIGN);
    assert_int_equal(GET(FR(1)), 0);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(arithmetic_is_ieee_754),
        ON_BOTH(special_values),
        ON_BOTH(traps_keep_the_destination),
        ON_BOTH(conversions_between_precisions),
        ON_BOTH(vectors_and_angles),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

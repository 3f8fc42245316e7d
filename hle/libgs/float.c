/* The resident library's software floating point and its mathematics.
 *
 * The host computes in IEEE 754. The real routines round less carefully, so the last bits can
 * differ and --hle verify leaves these alone. A double travels in two registers, low word first. */
#include <math.h>
#include <stdlib.h>

#include "core/fmath.h"
#include "hle/libgs/gs.h"

#define ERROR_RECORD 0x8004ea28U

enum { MAX_NUMBER_LENGTH = 127 };

static double double_at(ts_libgs *gs, unsigned index) {
    const uint32_t words[2] = {ts_gs_argument(gs, index), ts_gs_argument(gs, index + 1)};
    double value;
    memcpy(&value, words, sizeof value);
    return value;
}

/* Hosts differ in the bits of a NaN. */
static uint64_t double_bits(double value) {
    return isnan(value) ? UINT64_C(0x7ff8) << 48 : ts_load64(&value);
}

static uint32_t give(ts_libgs *gs, double value) {
    uint64_t bits = double_bits(value);
    gs->host->registers[TS_PS1_V1] = (uint32_t)(bits >> 32);
    return (uint32_t)bits;
}

static float single_at(ts_libgs *gs, unsigned index) {
    return ts_float_from_bits(ts_gs_argument(gs, index));
}

static uint32_t single_bits(float value) {
    return isnan(value) ? 0x7fc00000 : ts_float_bits(value);
}

#define OF_ONE(name, expression)         \
    static uint32_t name(ts_libgs *gs) { \
        double x = double_at(gs, 0);     \
        return give(gs, expression);     \
    }

#define OF_TWO(name, expression)         \
    static uint32_t name(ts_libgs *gs) { \
        double x = double_at(gs, 0);     \
        double y = double_at(gs, 2);     \
        return give(gs, expression);     \
    }

OF_TWO(add, x + y)
OF_TWO(subtract, x - y)
OF_TWO(multiply, (x * y))
OF_TWO(divide, x / y)
OF_ONE(negate, -x)
OF_ONE(shim_sin, ts_sin(x))
OF_ONE(shim_cos, ts_cos(x))
OF_ONE(shim_tan, ts_tan(x))
OF_ONE(shim_asin, ts_asin(x))
OF_ONE(shim_acos, ts_acos(x))
OF_ONE(shim_atan, ts_atan2(x, 1))
OF_TWO(shim_atan2, ts_atan2(x, y))
OF_ONE(shim_sinh, (ts_exp(x) - ts_exp(-x)) / 2)
OF_ONE(shim_cosh, (ts_exp(x) + ts_exp(-x)) / 2)
OF_ONE(shim_tanh, 1 - 2 / (ts_exp(2 * x) + 1))
OF_ONE(shim_exp, ts_exp(x))
OF_ONE(shim_log, ts_log(x))
OF_ONE(shim_log10, ts_log(x) / ts_log(10))
OF_TWO(shim_pow, ts_pow(x, y))
OF_ONE(shim_sqrt, sqrt(x))
OF_TWO(shim_hypot, sqrt((x * x) + (y * y)))
OF_TWO(shim_fmod, fmod(x, y))
OF_ONE(shim_floor, floor(x))
OF_ONE(shim_ceil, ceil(x))
OF_ONE(shim_ldexp, ldexp(x, (int32_t)ts_gs_argument(gs, 2)))

static uint32_t shim_frexp(ts_libgs *gs) {
    int exponent = 0;
    double x = double_at(gs, 0);
    double fraction = isfinite(x) ? frexp(x, &exponent) : x;
    ts_gs_write32(gs, ts_gs_argument(gs, 2), (uint32_t)exponent);
    return give(gs, fraction);
}

static uint32_t shim_modf(ts_libgs *gs) {
    double whole;
    double fraction = modf(double_at(gs, 0), &whole);
    uint64_t bits = double_bits(whole);
    ts_gs_write(gs, ts_gs_argument(gs, 2), &bits, sizeof bits);
    return give(gs, fraction);
}

static uint32_t parse(ts_libgs *gs, uint32_t end_pointer) {
    char text[MAX_NUMBER_LENGTH + 1] = "";
    ts_bytes given = ts_ps1_string(gs->host, ts_gs_argument(gs, 0));
    if (given.size > 0) {
        memcpy(text, given.data, TS_MIN(given.size, MAX_NUMBER_LENGTH));
    }
    char *end;
    double value = strtod(text, &end);
    if (end_pointer) {
        ts_gs_write32(gs, end_pointer, ts_gs_argument(gs, 0) + (uint32_t)(end - text));
    }
    return give(gs, value);
}

static uint32_t shim_atof(ts_libgs *gs) {
    return parse(gs, 0);
}

static uint32_t shim_strtod(ts_libgs *gs) {
    return parse(gs, ts_gs_argument(gs, 1));
}

/* The compiler tests the result against 0 with the operator in the routine's name. */
static uint32_t compare(ts_libgs *gs) {
    double x = double_at(gs, 0);
    double y = double_at(gs, 2);
    return x < y ? UINT32_MAX : x != y;
}

static uint32_t from_integer(ts_libgs *gs) {
    return give(gs, (int32_t)ts_gs_argument(gs, 0));
}

static uint32_t to_integer(ts_libgs *gs) {
    double x = double_at(gs, 0);
    return isnan(x) ? 0 : (uint32_t)(int32_t)TS_CLAMP(x, INT32_MIN, INT32_MAX);
}

static uint32_t add_single(ts_libgs *gs) {
    return single_bits(single_at(gs, 0) + single_at(gs, 1));
}

static uint32_t multiply_single(ts_libgs *gs) {
    return single_bits(single_at(gs, 0) * single_at(gs, 1));
}

static uint32_t divide_single(ts_libgs *gs) {
    return single_bits(single_at(gs, 0) / single_at(gs, 1));
}

static uint32_t widen(ts_libgs *gs) {
    return give(gs, single_at(gs, 0));
}

static uint32_t narrow(ts_libgs *gs) {
    return single_bits((float)double_at(gs, 0));
}

/* Called by the routines that a program links in itself, with an errno and a place. */
static uint32_t record_error(ts_libgs *gs) {
    if (gs->program->yaroze) {
        ts_gs_write32(gs, ERROR_RECORD, ts_gs_argument(gs, 0));
        ts_gs_write32(gs, ERROR_RECORD + 4, ts_gs_argument(gs, 1));
    }
    return 0;
}

static uint32_t missing(ts_libgs *gs) {
    ts_unemulated(gs->context, "%s", gs->routine->name);
    return give(gs, 0);
}

#define FLOAT(name, address, shim, cycles) \
    { name, address, shim, cycles, TS_GS_RUNTIME | TS_GS_NEEDS_CPU, "" }

const ts_gs_routine ts_gs_float_routines[] = {
    FLOAT("__adddf3", 0x8003df74, add, 500),
    FLOAT("__subdf3", 0x8003f140, subtract, 550),
    FLOAT("__muldf3", 0x8003ecb4, multiply, 1100),
    FLOAT("__divdf3", 0x8003e468, divide, 5000),
    FLOAT("__negdf2", 0x8003f108, negate, 30),
    FLOAT("__eqdf2", 0x8003e854, compare, 40),
    FLOAT("__nedf2", 0x8003f0b8, compare, 40),
    FLOAT("__ltdf2", 0x8003eb60, compare, 70),
    FLOAT("__ledf2", 0x8004096c, compare, 70),
    FLOAT("__gtdf2", 0x8003ea84, compare, 70),
    FLOAT("__gedf2", 0x8003e9a8, compare, 70),
    FLOAT("__floatsidf", 0x8003e8a4, from_integer, 300),
    FLOAT("__fixdfsi", 0x8003f3e8, to_integer, 200),
    FLOAT("__addsf3", 0x8003f9bc, add_single, 150),
    FLOAT("__mulsf3", 0x8003fe10, multiply_single, 150),
    FLOAT("__divsf3", 0x8003fb64, divide_single, 350),
    FLOAT("__extendsfdf2", 0x8003fcb0, widen, 200),
    FLOAT("__truncdfsf2", 0x8003ff54, narrow, 150),
    FLOAT("sin", 0x80040cc4, shim_sin, 30000),
    FLOAT("cos", 0x80040d9c, shim_cos, 30000),
    FLOAT("tan", 0x80040c3c, shim_tan, 30000),
    FLOAT("asin", 0x8003dbf8, shim_asin, 30000),
    FLOAT("acos", 0x8003dd7c, shim_acos, 30000),
    FLOAT("atan", 0x8003d754, shim_atan, 30000),
    FLOAT("atan2", 0x8003d960, shim_atan2, 30000),
    FLOAT("sinh", 0x80040ed4, shim_sinh, 30000),
    FLOAT("cosh", 0x8004100c, shim_cosh, 30000),
    FLOAT("tanh", 0x8004107c, shim_tanh, 30000),
    FLOAT("exp", 0x8003f1c4, shim_exp, 30000),
    FLOAT("log", 0x80040274, shim_log, 30000),
    FLOAT("log10", 0x800404bc, shim_log10, 30000),
    FLOAT("pow", 0x80040740, shim_pow, 30000),
    FLOAT("sqrt", 0x800411cc, shim_sqrt, 30000),
    FLOAT("hypot", 0x8003f7a0, shim_hypot, 30000),
    FLOAT("fmod", 0x800405fc, shim_fmod, 30000),
    FLOAT("floor", 0x8003f4e8, shim_floor, 1500),
    FLOAT("ceil", 0x8003f5c0, shim_ceil, 1500),
    FLOAT("ldexp", 0x80040088, shim_ldexp, 1500),
    FLOAT("frexp", 0x8004014c, shim_frexp, 1500),
    FLOAT("modf", 0x80040554, shim_modf, 1500),
    FLOAT("atof", 0x800428c8, shim_atof, 10000),
    FLOAT("strtod", 0x800428e8, shim_strtod, 10000),
    FLOAT("_dbl_shift", 0x8003e3a0, missing, 0),
    FLOAT("_err_math", 0x80042860, record_error, 60),
    {0},
};

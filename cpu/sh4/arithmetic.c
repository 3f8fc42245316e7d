/* The FPU rounds to nearest or toward zero, has its own NaNs (the top fraction bit means
 * signalling), and either flushes denormal operands to zero or refuses them.
 *
 * The host's rounding mode is never changed. Each result is worked out as a host double rounded to
 * nearest, together with the sign of what that lost, and is then rounded in integers. */
#include "cpu/sh4/arithmetic.h"

#include <math.h>

#include "cpu/sh4/registers.h"

typedef struct format {
    unsigned fraction_bits, exponent_bits;
} format;

static const format formats[] = {{23, 8}, {52, 11}};

TS_INLINE const format *format_of(const sh4_arithmetic *a) {
    return &formats[a->is_double];
}

TS_INLINE uint64_t sign_bit(const format *f) {
    return (uint64_t)1 << (f->fraction_bits + f->exponent_bits);
}

TS_INLINE uint64_t smallest_normal(const format *f) {
    return (uint64_t)1 << f->fraction_bits;
}

TS_INLINE uint64_t infinity(const format *f) {
    return sign_bit(f) - smallest_normal(f);
}

static uint64_t quiet_nan(const format *f) {
    return infinity(f) | (smallest_normal(f) / 2 - 1);
}

TS_INLINE double as_double(uint64_t bits) {
    double value;
    memcpy(&value, &bits, sizeof value);
    return value;
}

/* An operand's value. Denormals count as 0 with FPSCR.DN, and are an error without it. */
TS_INLINE double unpack(sh4_arithmetic *a, uint64_t bits) {
    const format *f = format_of(a);
    uint64_t magnitude = bits & (sign_bit(f) - 1);
    if (TS_UNLIKELY(magnitude > infinity(f))) {
        a->cause |= magnitude & smallest_normal(f) / 2 ? FPU_INVALID : 0;
        return NAN;
    }
    if (TS_UNLIKELY(magnitude != 0 && magnitude < smallest_normal(f))) {
        if (a->fpscr & FPSCR_DN) {
            bits &= sign_bit(f);
        } else {
            a->cause |= FPU_ERROR;
        }
    }
    if (!a->is_double) {
        return ts_float_from_bits((uint32_t)bits);
    }
    return as_double(bits);
}

/* Rounds significand * 2^(exponent - 63), whose top bit is set. */
static uint64_t round_magnitude(sh4_arithmetic *a, uint64_t significand, int exponent) {
    const format *f = format_of(a);
    const bool to_zero = a->fpscr & FPSCR_RM_ZERO;
    const uint64_t half = (uint64_t)1 << 63;
    int biased = exponent + (1 << (f->exponent_bits - 1)) - 1;
    bool tiny = biased < 1;
    unsigned dropped = 63 - f->fraction_bits + (tiny ? (unsigned)(1 - biased) : 0);
    uint64_t kept = dropped < 64 ? significand >> dropped : 0;
    uint64_t rest = dropped <= 64 ? significand << (64 - dropped) : 1;
    kept += !to_zero && (rest > half || (rest == half && kept & 1));
    a->cause |= rest ? FPU_INEXACT : 0;

    if (tiny) {
        bool flushed = a->fpscr & FPSCR_DN && kept < smallest_normal(f);
        a->cause |= rest || flushed ? FPU_UNDERFLOW | FPU_INEXACT : 0;
        return flushed ? 0 : kept;
    }
    /* The leading bit, and any carry out of it, add to the exponent field. */
    uint64_t result =
        ((uint64_t)(TS_MIN(biased, 1 << f->exponent_bits) - 1) << f->fraction_bits) + kept;
    if (result >= infinity(f)) {
        a->cause |= FPU_OVERFLOW | FPU_INEXACT;
        return infinity(f) - to_zero;
    }
    return result;
}

/* Rounds value * 2^scale, where the true value is a little further in the direction of `error`. */
static uint64_t pack(sh4_arithmetic *a, double value, int scale, double error) {
    const format *f = format_of(a);
    const format *host = &formats[1];
    uint64_t bits = ts_load64(&value);
    uint64_t sign = bits & sign_bit(host) ? sign_bit(f) : 0;
    if (value == 0 || isinf(value)) {
        return value == 0 ? sign : sign | infinity(f);
    }
    int biased = (int)((bits & infinity(host)) >> host->fraction_bits);
    uint64_t significand =
        ((bits & (smallest_normal(host) - 1)) | (biased ? smallest_normal(host) : 0)) << 11;
    if (error != 0) {
        significand += (error < 0) == (value < 0) ? 1 : UINT64_MAX;
    }
    int shift = __builtin_clzll(significand);
    return sign |
           round_magnitude(a, significand << shift, TS_MAX(biased, 1) - 1023 + scale - shift);
}

/* The result of an operation on zeros, infinities or NaNs, which the host gets right. */
static uint64_t pack_special(sh4_arithmetic *a, double value, bool from_nan) {
    if (from_nan) {
        a->cause &= ~(unsigned)FPU_ERROR;
    } else if (isnan(value)) {
        a->cause |= FPU_INVALID;
    }
    return isnan(value) ? quiet_nan(format_of(a)) : pack(a, value, 0, 0);
}

/* What rounding took from x + y to give `sum`. */
static double sum_error(double x, double y, double sum) {
    return fabs(x) >= fabs(y) ? y - (sum - x) : x - (sum - y);
}

static uint64_t add(sh4_arithmetic *a, double x, double y) {
    if (!isfinite(x) || !isfinite(y)) {
        return pack_special(a, x + y, isnan(x) || isnan(y));
    }
    int scale = isinf(x + y) ? 1 : 0;
    if (scale) {
        x /= 2;
        y /= 2;
    }
    return pack(a, x + y, scale, sum_error(x, y, x + y));
}

static bool is_ordinary(double value) {
    return isfinite(value) && value != 0;
}

/* Singles need no error term below: their product is exact in a double, and a quotient or root that
 * is not a single is too far from one to be rounded to it. Doubles are scaled near 1 first, where
 * the error term can neither overflow nor underflow. */

static uint64_t multiply(sh4_arithmetic *a, double x, double y) {
    if (!a->is_double || !is_ordinary(x) || !is_ordinary(y)) {
        return pack_special(a, x * y, isnan(x) || isnan(y));
    }
    int x_scale;
    int y_scale;
    x = frexp(x, &x_scale);
    y = frexp(y, &y_scale);
    return pack(a, x * y, x_scale + y_scale, fma(x, y, -(x * y)));
}

static uint64_t divide(sh4_arithmetic *a, double x, double y) {
    if (y == 0) {
        a->cause |= is_ordinary(x) ? FPU_DIVISION : 0;
        return pack_special(a, x * copysign(INFINITY, y), isnan(x));
    }
    if (!a->is_double || !is_ordinary(x) || !is_ordinary(y)) {
        return pack_special(a, x / y, isnan(x) || isnan(y));
    }
    int x_scale;
    int y_scale;
    x = frexp(x, &x_scale);
    y = frexp(y, &y_scale);
    return pack(a, x / y, x_scale - y_scale, fma(-(x / y), y, x) * y);
}

static uint64_t square_root(sh4_arithmetic *a, double x) {
    if (x < 0 || isnan(x)) {
        return pack_special(a, NAN, isnan(x));
    }
    if (!a->is_double || !is_ordinary(x)) {
        return pack(a, sqrt(x), 0, 0);
    }
    int scale;
    x = frexp(x, &scale);
    if (scale % 2) {
        x *= 2;
        scale--;
    }
    double root = sqrt(x);
    return pack(a, root, scale / 2, fma(-root, root, x));
}

/* The hardware only approximates this, and calls every ordinary result inexact. Here it is a
 * root and a division in double precision, rounded once more. */
static uint64_t reciprocal_root(sh4_arithmetic *a, double x) {
    if (x < 0 || isnan(x)) {
        return pack_special(a, NAN, isnan(x));
    }
    if (!is_ordinary(x)) {
        return divide(a, 1, x);
    }
    sh4_arithmetic wide = {a->fpscr, true, 0};
    a->cause |= FPU_INEXACT;
    return pack(a, as_double(divide(&wide, 1, as_double(square_root(&wide, x)))), 0, 0);
}

static bool compare(sh4_arithmetic *a, sh4_kind kind, double x, double y) {
    a->cause &= ~(unsigned)FPU_ERROR;
    a->cause |= kind == OP_FCMP_GT && isunordered(x, y) ? FPU_INVALID : 0;
    return kind == OP_FCMP_GT ? x > y : x == y;
}

uint64_t ts_sh4_float_operate(sh4_arithmetic *a, sh4_kind kind, uint64_t n, uint64_t m) {
    double x = unpack(a, n);
    switch (kind) {
    case OP_FADD:
        return add(a, x, unpack(a, m));
    case OP_FSUB:
        return add(a, x, -unpack(a, m));
    case OP_FMUL:
        return multiply(a, x, unpack(a, m));
    case OP_FDIV:
        return divide(a, x, unpack(a, m));
    case OP_FSQRT:
        return square_root(a, x);
    case OP_FSRRA:
        return reciprocal_root(a, x);
    default:
        return compare(a, kind, x, unpack(a, m));
    }
}

uint32_t ts_sh4_float_mac(sh4_arithmetic *a, uint32_t x, uint32_t y, uint32_t n) {
    double first = unpack(a, x);
    double second = unpack(a, y);
    double addend = unpack(a, n);
    if (isnan(first * second)) {
        return (uint32_t)pack_special(a, NAN, isnan(first) || isnan(second));
    }
    return (uint32_t)add(a, first * second, addend);
}

/* x + y as a double in the guest's rounding mode, for operands far from a double's limits. */
static double add_wide(const sh4_arithmetic *a, double x, double y) {
    double sum = x + y;
    if (a->fpscr & FPSCR_RM_ZERO && isfinite(sum)) {
        double error = sum_error(x, y, sum);
        if (error != 0 && (error < 0) != (sum < 0)) {
            sum = as_double(ts_load64(&sum) - 1);
        }
    }
    return sum;
}

/* The hardware sums products of 28 bits and rounds once. Here the products are exact and are summed
 * as doubles, which differs from it in the last place or so. As there, an exact zero is +0. */
uint32_t ts_sh4_float_dot(sh4_arithmetic *a, const uint32_t *x, size_t stride, const uint32_t *y) {
    double sum = 0;
    bool from_nan = false;
    for (size_t i = 0; i < 4; i++) {
        double first = unpack(a, x[i * stride]);
        double second = unpack(a, y[i]);
        from_nan |= isnan(first) || isnan(second);
        sum = add_wide(a, sum, first * second);
    }
    a->cause = (a->cause & ~(unsigned)FPU_ERROR) | FPU_INEXACT;
    return (uint32_t)pack_special(a, sum, from_nan);
}

uint64_t ts_sh4_float_from(sh4_arithmetic *a, double value) {
    return pack(a, value, 0, 0);
}

uint32_t ts_sh4_float_truncate(sh4_arithmetic *a, uint64_t bits) {
    double value = unpack(a, bits);
    bool fits = value > INT32_MIN - 1.0 && value < INT32_MAX + 1.0;
    a->cause = fits ? 0 : FPU_INVALID;
    return (uint32_t)(fits ? (int32_t)value : value > 0 ? INT32_MAX : INT32_MIN);
}

uint64_t ts_sh4_float_convert(sh4_arithmetic *a, uint64_t bits) {
    double value = unpack(a, bits);
    a->is_double = !a->is_double;
    return pack_special(a, value, isnan(value));
}

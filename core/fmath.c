/* Each function reduces its argument to a small range and sums a Taylor series there. */
#include "core/fmath.h"

#include <math.h>
#include <stdbool.h>

static const double LN_2 = 0.69314718055994530942;

/* The series 1 - x^2/(n(n+1)) + ..., which is cos x for first = 1 and sin(x)/x for first = 2. */
static double circle_series(double x, int first) {
    double sum = 1;
    for (int n = first + 16; n >= first; n -= 2) {
        sum = 1 - sum * x * x / (n * (n + 1));
    }
    return sum;
}

static double sine(double turns, unsigned quarters_ahead) {
    if (!isfinite(turns)) {
        return NAN;
    }
    const double quarters = (turns - trunc(turns)) * 4;
    const double nearest = round(quarters);
    const double x = (quarters - nearest) * (TS_PI / 2);
    const unsigned quadrant = (unsigned)(int)nearest + quarters_ahead;
    const double value = (quadrant & 1) ? circle_series(x, 1) : x * circle_series(x, 2);
    return (quadrant & 2) ? 0 - value : value;
}

double ts_sin_turns(double turns) {
    return sine(turns, 0);
}

double ts_cos_turns(double turns) {
    return sine(turns, 1);
}

double ts_sin(double angle) {
    return sine(angle / (2 * TS_PI), 0);
}

double ts_cos(double angle) {
    return sine(angle / (2 * TS_PI), 1);
}

double ts_tan(double angle) {
    return ts_sin(angle) / ts_cos(angle);
}

/* The sum of square^k / (2k + 1), for a small square. */
static double odd_series(double square) {
    double sum = 0;
    for (int n = 25; n >= 1; n -= 2) {
        sum = sum * square + 1.0 / n;
    }
    return sum;
}

/* For x from 0 to 1. Halving the angle twice brings it under 0.2. */
static double arctangent(double x) {
    x /= 1 + sqrt(1 + x * x);
    x /= 1 + sqrt(1 + x * x);
    return 4 * x * odd_series(-x * x);
}

double ts_atan2(double y, double x) {
    const double rise = fabs(y);
    const double run = fabs(x);
    double angle = 0;
    if (rise > run) {
        angle = TS_PI / 2 - arctangent(run / rise);
    } else if (rise != 0) {
        angle = arctangent(rise / run);
    }
    return copysign(signbit(x) ? TS_PI - angle : angle, y);
}

double ts_asin(double x) {
    return fabs(x) <= 1 ? ts_atan2(x, sqrt((1 - x) * (1 + x))) : NAN;
}

double ts_acos(double x) {
    return fabs(x) <= 1 ? ts_atan2(sqrt((1 - x) * (1 + x)), x) : NAN;
}

double ts_exp(double x) {
    if (isnan(x)) {
        return NAN;
    }
    if (fabs(x) > 800) {
        return x > 0 ? INFINITY : 0;
    }
    const double twos = round(x / LN_2);
    const double rest = x - twos * LN_2;
    double sum = 1;
    for (int n = 16; n >= 1; n--) {
        sum = 1 + sum * rest / n;
    }
    return ldexp(sum, (int)twos);
}

double ts_log(double x) {
    if (!(x > 0)) {
        return x == 0 ? -INFINITY : NAN;
    }
    if (isinf(x)) {
        return x;
    }
    int twos;
    double mantissa = frexp(x, &twos);
    if (mantissa < M_SQRT1_2) {
        mantissa *= 2;
        twos--;
    }
    const double ratio = (mantissa - 1) / (mantissa + 1);
    return twos * LN_2 + 2 * ratio * odd_series(ratio * ratio);
}

double ts_pow(double base, double exponent) {
    if (exponent != trunc(exponent) || fabs(exponent) > 1 << 30) {
        return exponent == 0.5 && base >= 0 ? sqrt(base) : ts_exp(exponent * ts_log(base));
    }
    /* Whole powers by squaring, which is exact where the result is. */
    double result = 1;
    for (unsigned n = (unsigned)fabs(exponent); n > 0; n >>= 1) {
        result *= (n & 1) ? base : 1;
        base *= base;
    }
    return exponent < 0 ? 1 / result : result;
}

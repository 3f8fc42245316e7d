/* The SH4's floating-point arithmetic on bit patterns, the same on every host. */
#ifndef TS_CPU_SH4_ARITHMETIC_H
#define TS_CPU_SH4_ARITHMETIC_H

#include "cpu/sh4/block.h"

/* One instruction's surroundings. Each function adds the FPU_ exceptions it meets to `cause`. */
typedef struct sh4_arithmetic {
    uint32_t fpscr; /* for RM and DN */
    bool is_double;
    unsigned cause;
} sh4_arithmetic;

/* FADD, FSUB, FMUL, FDIV, FCMP (0 or 1), and with `m` unused, FSQRT and FSRRA. */
uint64_t ts_sh4_float_operate(sh4_arithmetic *a, sh4_kind kind, uint64_t n, uint64_t m);
/* x * y + n in single precision, rounded once. */
uint32_t ts_sh4_float_mac(sh4_arithmetic *a, uint32_t x, uint32_t y, uint32_t n);
/* The inner product of x[0], x[stride], x[2 * stride] and x[3 * stride] with y[0] to y[3]. */
uint32_t ts_sh4_float_dot(sh4_arithmetic *a, const uint32_t *x, size_t stride, const uint32_t *y);

/* Rounds a finite value. */
uint64_t ts_sh4_float_from(sh4_arithmetic *a, double value);
uint32_t ts_sh4_float_truncate(sh4_arithmetic *a, uint64_t bits);
/* From the precision in force to the other. */
uint64_t ts_sh4_float_convert(sh4_arithmetic *a, uint64_t bits);

#endif

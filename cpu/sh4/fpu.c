/* FPSCR, and the interpreter's floating-point operations. An exception that traps leaves the
 * destination as it was. */
#include "core/fmath.h"
#include "cpu/sh4/arithmetic.h"
#include "cpu/sh4/state.h"

enum { BANK_REGISTERS = 16 };

/* Works out the cause field that recompiled code left open. */
static unsigned current_cause(const ts_sh4 *cpu) {
    const uint32_t *operands = cpu->fpu.operands;
    sh4_kind kind = ts_bits(cpu->fpu.cause, 8, 8);
    sh4_arithmetic a = {cpu->reg[TS_SH4_FPSCR], ts_bits(cpu->fpu.cause, 16, 8) == 8, 0};
    if (kind == OP_NOP) {
        return cpu->fpu.cause;
    }
    if (kind == OP_FMAC) {
        ts_sh4_float_mac(&a, operands[2], operands[1], operands[0]);
    } else if (kind == OP_FLOAT) {
        ts_sh4_float_from(&a, (int32_t)operands[0]);
    } else if (a.is_double) {
        ts_sh4_float_operate(&a, kind, ts_load64(operands), ts_load64(operands + 2));
    } else {
        ts_sh4_float_operate(&a, kind, operands[0], operands[1]);
    }
    return a.cause;
}

uint32_t ts_sh4_read_fpscr(const ts_sh4 *cpu) {
    return cpu->reg[TS_SH4_FPSCR] | current_cause(cpu) << FPSCR_CAUSE_SHIFT;
}

static void set_fpscr(ts_sh4 *cpu, uint32_t value, unsigned cause) {
    cpu->reg[TS_SH4_FPSCR] = value;
    cpu->fpu.cause = cause;
    cpu->fpu.settled =
        value >> FPSCR_FLAG_SHIFT & FPU_INEXACT && !(value >> FPSCR_ENABLE_SHIFT & FPU_MASKABLE);
}

static void swap_banks(ts_sh4 *cpu) {
    uint32_t held[BANK_REGISTERS];
    memcpy(held, cpu->reg + TS_SH4_FR0, sizeof held);
    memcpy(cpu->reg + TS_SH4_FR0, cpu->reg + TS_SH4_XF0, sizeof held);
    memcpy(cpu->reg + TS_SH4_XF0, held, sizeof held);
}

void ts_sh4_write_fpscr(ts_sh4 *cpu, uint32_t value) {
    if ((value ^ cpu->reg[TS_SH4_FPSCR]) & FPSCR_FR) {
        swap_banks(cpu);
    }
    set_fpscr(cpu, value & FPSCR_WRITABLE & ~((uint32_t)FPU_ALL << FPSCR_CAUSE_SHIFT),
              value >> FPSCR_CAUSE_SHIFT & FPU_ALL);
}

static sh4_arithmetic begin(const ts_sh4 *cpu, const sh4_op *op) {
    return (sh4_arithmetic){cpu->reg[TS_SH4_FPSCR], op->size == 8, 0};
}

/* Records the exceptions. Returns false if one of them traps. */
static bool finish(ts_sh4 *cpu, const sh4_op *op, const sh4_arithmetic *a) {
    unsigned cause = a->cause & FPU_ERROR ? FPU_ERROR : a->cause;
    set_fpscr(cpu, a->fpscr | (cause & FPU_MASKABLE) << FPSCR_FLAG_SHIFT, cause);
    return !(cause & (a->fpscr >> FPSCR_ENABLE_SHIFT | FPU_ERROR)) ||
           ts_sh4_raise(cpu, op, EXPEVT_FPU);
}

/* A double has its high half in the even register. */
static uint64_t get(const ts_sh4 *cpu, unsigned index, bool is_double) {
    return is_double ? (uint64_t)cpu->reg[index] << 32 | cpu->reg[index + 1] : cpu->reg[index];
}

static bool deliver(ts_sh4 *cpu, const sh4_op *op, const sh4_arithmetic *a, unsigned index,
                    bool is_pair, uint64_t result) {
    if (!finish(cpu, op, a)) {
        return false;
    }
    if (is_pair) {
        cpu->reg[index++] = (uint32_t)(result >> 32);
    }
    cpu->reg[index] = (uint32_t)result;
    return true;
}

static bool operate(ts_sh4 *cpu, const sh4_op *op) {
    sh4_arithmetic a = begin(cpu, op);
    uint64_t result = ts_sh4_float_operate(&a, op->kind, get(cpu, op->dst, a.is_double),
                                           get(cpu, op->src, a.is_double));
    if (op->kind == OP_FCMP_EQ || op->kind == OP_FCMP_GT) {
        return deliver(cpu, op, &a, SH4_T, false, result);
    }
    return deliver(cpu, op, &a, op->dst, a.is_double, result);
}

static bool fmac(ts_sh4 *cpu, const sh4_op *op) {
    const uint32_t *r = cpu->reg;
    sh4_arithmetic a = begin(cpu, op);
    uint32_t result = ts_sh4_float_mac(&a, r[TS_SH4_FR0], r[op->src], r[op->dst]);
    return deliver(cpu, op, &a, op->dst, false, result);
}

static bool from_integer(ts_sh4 *cpu, const sh4_op *op) {
    sh4_arithmetic a = begin(cpu, op);
    uint64_t result = ts_sh4_float_from(&a, (int32_t)cpu->reg[op->src]);
    return deliver(cpu, op, &a, op->dst, a.is_double, result);
}

static bool ftrc(ts_sh4 *cpu, const sh4_op *op) {
    sh4_arithmetic a = begin(cpu, op);
    uint32_t result = ts_sh4_float_truncate(&a, get(cpu, op->src, a.is_double));
    return deliver(cpu, op, &a, op->dst, false, result);
}

static bool convert(ts_sh4 *cpu, const sh4_op *op) {
    sh4_arithmetic a = begin(cpu, op);
    if (!(op->mode & FPSCR_PR)) {
        sh4_go_out(cpu, op);
        ts_warn(cpu->config.context,
                "FCNVDS and FCNVSD are undefined without FPSCR.PR, and do nothing");
        sh4_come_back(cpu, op);
        return true;
    }
    a.is_double = op->kind == OP_FCNVDS;
    uint64_t result = ts_sh4_float_convert(&a, get(cpu, op->src, a.is_double));
    return deliver(cpu, op, &a, op->dst, a.is_double, result);
}

static bool fipr(ts_sh4 *cpu, const sh4_op *op) {
    sh4_arithmetic a = begin(cpu, op);
    uint32_t result = ts_sh4_float_dot(&a, cpu->reg + op->src, 1, cpu->reg + op->dst);
    return deliver(cpu, op, &a, op->dst + 3U, false, result);
}

static bool ftrv(ts_sh4 *cpu, const sh4_op *op) {
    sh4_arithmetic a = begin(cpu, op);
    uint32_t result[4];
    for (size_t row = 0; row < 4; row++) {
        result[row] = ts_sh4_float_dot(&a, cpu->reg + op->src + row, 4, cpu->reg + op->dst);
    }
    if (!finish(cpu, op, &a)) {
        return false;
    }
    memcpy(cpu->reg + op->dst, result, sizeof result);
    return true;
}

/* The low 16 bits of the angle are a fraction of a turn. No result is -0. */
static double sine_of(ts_sh4 *cpu, uint32_t angle) {
    uint32_t step = angle % SH4_QUARTER_TURN;
    step = angle & SH4_QUARTER_TURN ? SH4_QUARTER_TURN - step : step;
    if (cpu->sines[step] == 0) {
        cpu->sines[step] = ts_sin_turns(step / (4.0 * SH4_QUARTER_TURN));
    }
    return angle & 2 * SH4_QUARTER_TURN ? 0 - cpu->sines[step] : cpu->sines[step];
}

static bool fsca(ts_sh4 *cpu, const sh4_op *op) {
    sh4_arithmetic a = begin(cpu, op);
    uint32_t angle = cpu->reg[op->src];
    uint64_t sine = ts_sh4_float_from(&a, sine_of(cpu, angle));
    uint64_t cosine = ts_sh4_float_from(&a, sine_of(cpu, angle + SH4_QUARTER_TURN));
    a.cause = FPU_INEXACT;
    return deliver(cpu, op, &a, op->dst, true, sine << 32 | cosine);
}

static bool frchg(ts_sh4 *cpu, const sh4_op *op) {
    (void)op;
    swap_banks(cpu);
    cpu->reg[TS_SH4_FPSCR] ^= FPSCR_FR;
    return true;
}

static bool read_fpscr(ts_sh4 *cpu, const sh4_op *op) {
    cpu->reg[op->dst] = ts_sh4_read_fpscr(cpu);
    return true;
}

static bool write_fpscr(ts_sh4 *cpu, const sh4_op *op) {
    ts_sh4_write_fpscr(cpu, cpu->reg[op->src]);
    return true;
}

sh4_handler *ts_sh4_fpu_handler(const sh4_op *op) {
    static sh4_handler *const handlers[OP_KIND_COUNT] = {
        [OP_FADD] = operate,
        [OP_FSUB] = operate,
        [OP_FMUL] = operate,
        [OP_FDIV] = operate,
        [OP_FSQRT] = operate,
        [OP_FSRRA] = operate,
        [OP_FCMP_EQ] = operate,
        [OP_FCMP_GT] = operate,
        [OP_FMAC] = fmac,
        [OP_FLOAT] = from_integer,
        [OP_FTRC] = ftrc,
        [OP_FCNVDS] = convert,
        [OP_FCNVSD] = convert,
        [OP_FIPR] = fipr,
        [OP_FTRV] = ftrv,
        [OP_FSCA] = fsca,
        [OP_FRCHG] = frchg,
        [OP_READ_FPSCR] = read_fpscr,
        [OP_WRITE_FPSCR] = write_fpscr,
    };
    return handlers[op->kind];
}

/* The SH4's timing model: the pipeline, worked out once for each block, and the memory costs. */
#ifndef TS_CPU_SH4_TIMING_H
#define TS_CPU_SH4_TIMING_H

#include "core/base.h"

/* Stalls, in CPU cycles. "Measured" figures are from fpgadc/dreamcast-tests, whose copy loop takes
 * 33 cycles a burst from cached data and 53 from RAM. */
enum {
    SH4_CYCLES_LINE_FILL = 20,     /* measured: the difference between those two */
    SH4_CYCLES_BURST = 6,          /* fitted: the 33, less the 27 of that loop as GCC compiles it */
    SH4_CYCLES_WRITE_BACK = 8,     /* Flycast's model */
    SH4_CYCLES_PREFETCH = 4,       /* estimate: the part of a fill that PREF does not hide */
    SH4_CYCLES_UNCACHED_READ = 14, /* estimate */
    SH4_CYCLES_UNCACHED_WRITE = 6, /* estimate; also for write-through */
    SH4_CYCLES_UNCACHED_CODE = 48, /* estimate, for each 32-byte line entered */
    SH4_CYCLES_ONCHIP = 4,         /* estimate: registers on the CPU's clock */
    SH4_CYCLES_PERIPHERAL = 16,    /* estimate: registers on the peripheral clock */
    SH4_CYCLES_EXCEPTION = 7,      /* estimate: as TRAPA */
    SH4_CYCLES_DMA_UNIT = 16,      /* estimate: one read and one write by the DMAC */
    SH4_CYCLES_PER_PCLK = 4,       /* the Dreamcast's 50 MHz peripheral clock */
};

/* Instructions that take the same time. A class for doubles follows that for singles. */
/* clang-format off */
typedef enum sh4_timing {
    TIME_MOVE, TIME_COMPARE, TIME_ALU, TIME_LOAD, TIME_STORE, TIME_FMOVE, TIME_TO_FPUL,
    TIME_FROM_FPUL, TIME_CACHE_OP, TIME_BRANCH_IF, TIME_BRANCH, TIME_JUMP, TIME_RTE, TIME_TRAPA,
    TIME_MULTIPLY, TIME_TEST_BYTE, TIME_MODIFY_BYTE, TIME_TAS, TIME_FLAG, TIME_SYSTEM,
    TIME_READ_CONTROL, TIME_WRITE_PR, TIME_SLOW_CONTROL, TIME_WRITE_SR, TIME_WRITE_FPSCR,
    TIME_SLEEP, TIME_FCHG, TIME_FIPR, TIME_FTRV, TIME_FSCA, TIME_FSRRA, TIME_FCNV,
    TIME_FADD, TIME_FADD_DOUBLE, TIME_FDIV, TIME_FDIV_DOUBLE, TIME_FSQRT, TIME_FSQRT_DOUBLE,
    TIME_FCMP, TIME_FCMP_DOUBLE, TIME_FLOAT, TIME_FLOAT_DOUBLE,
} sh4_timing;
/* clang-format on */

/* Bit i stands for register i. */
typedef struct sh4_usage {
    uint64_t reads, writes;
    uint64_t steps; /* address registers that are incremented or decremented */
} sh4_usage;

/* Empty when zeroed. Times are cycles from the block's start. */
typedef struct sh4_pipeline {
    unsigned issued;     /* when the last instruction issued */
    unsigned next;       /* when one that cannot pair with it may issue */
    unsigned result;     /* when its result is there, or its branch target can issue */
    unsigned open_group; /* its group, while it has no partner */
    unsigned fpu_free, divider_free;
    uint16_t ready[64];
} sh4_pipeline;

void ts_sh4_pipeline_issue(sh4_pipeline *pipeline, sh4_timing timing, const sh4_usage *usage);

#endif

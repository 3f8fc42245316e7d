/* The R3000's timing, in CPU cycles. Every instruction takes one, and these come on top. The
 * multiplier's and the GTE's latencies stand beside their instructions, in isa.c and the GTE. */
#ifndef TS_CPU_R3000_TIMING_H
#define TS_CPU_R3000_TIMING_H

#include "cpu/r3000/isa.h"

enum {
    /* A load from RAM, when other work follows it (ps1-tests, cpu/access-time). */
    R3000_RAM_READ_CYCLES = 4,

    /* Any load over the bus takes up to 2 more. The third and the fourth independent instruction
     * after it hide one each (PCSX-Redux, load-timings). */
    R3000_LOAD_SHADOW_CYCLES = 2,
    R3000_LOAD_SHADOW_LENGTH = 4,

    /* The write queue holds 4 stores (psx-spx) and retires one in 2 cycles (estimate), so it fills
     * in a run of 8, and each further store to RAM waits a cycle. */
    R3000_WRITE_QUEUE_RUN = 8,
    R3000_WRITE_QUEUE_CYCLES = 1,

    /* A miss in the instruction cache fetches to the end of the line (psx-spx), at one cycle for
     * each word after this many (estimate). */
    R3000_ICACHE_MISS_CYCLES = 3,
    /* An instruction fetch from RAM in KSEG1 (estimate: as a load). */
    R3000_UNCACHED_FETCH_CYCLES = 4,

    /* A product is ready early if rs has few significant bits (psx-spx). */
    R3000_MULT_SHORT_BITS = 11,
    R3000_MULT_SHORT_CYCLES = 6,
    R3000_MULT_MEDIUM_BITS = 20,
    R3000_MULT_MEDIUM_CYCLES = 9,
};

/* How many instructions fit between a multiplication or division and MFLO. */
static inline unsigned r3000_muldiv_latency(const ts_mips_op *op, uint32_t rs) {
    uint32_t magnitude = op->action == MIPS_MULT && (int32_t)rs < 0 ? ~rs : rs;
    if (op->action >= MIPS_DIV || magnitude >> R3000_MULT_MEDIUM_BITS) {
        return op->latency;
    }
    return magnitude >> R3000_MULT_SHORT_BITS ? R3000_MULT_MEDIUM_CYCLES : R3000_MULT_SHORT_CYCLES;
}

#endif

/* The SH4's register bits, exception codes and address areas, by the manual's names. */
#ifndef TS_CPU_SH4_REGISTERS_H
#define TS_CPU_SH4_REGISTERS_H

#define SR_T 0x00000001U
#define SR_S 0x00000002U
#define SR_IMASK 0x000000f0U
#define SR_Q 0x00000100U
#define SR_M 0x00000200U
#define SR_FD 0x00008000U
#define SR_BL 0x10000000U
#define SR_RB 0x20000000U
#define SR_MD 0x40000000U
#define SR_WRITABLE (SR_T | SR_S | SR_IMASK | SR_Q | SR_M | SR_FD | SR_BL | SR_RB | SR_MD)

#define FPSCR_RM_ZERO 0x00000001U
#define FPSCR_DN 0x00040000U
#define FPSCR_PR 0x00080000U
#define FPSCR_SZ 0x00100000U
#define FPSCR_FR 0x00200000U
#define FPSCR_WRITABLE 0x003fffffU

/* The FPU's exceptions stand in this order in FPSCR's flag, enable and cause fields. */
enum { FPSCR_FLAG_SHIFT = 2, FPSCR_ENABLE_SHIFT = 7, FPSCR_CAUSE_SHIFT = 12 };
enum {
    FPU_INEXACT = 1 << 0,
    FPU_UNDERFLOW = 1 << 1,
    FPU_OVERFLOW = 1 << 2,
    FPU_DIVISION = 1 << 3,
    FPU_INVALID = 1 << 4,
    FPU_ERROR = 1 << 5, /* has no flag, and cannot be masked */
    FPU_MASKABLE = FPU_ERROR - 1,
    FPU_ALL = FPU_MASKABLE | FPU_ERROR,
};

#define FLOAT_SIGN 0x80000000U
#define FLOAT_ONE 0x3f800000U

/* A mode is the bits of SR and FPSCR that decide how code is decoded, each in its own place. */
#define MODE_SR (SR_MD | SR_FD)
#define MODE_FPSCR (FPSCR_PR | FPSCR_SZ)
#define MODE_PAST_TRAP 0x1U /* marks the guest's own code at a host trap */

enum {
    EXPEVT_TLB_MISS_READ = 0x040,
    EXPEVT_TLB_MISS_WRITE = 0x060,
    EXPEVT_FIRST_WRITE = 0x080,
    EXPEVT_PROTECTION_READ = 0x0a0,
    EXPEVT_PROTECTION_WRITE = 0x0c0,
    EXPEVT_ADDRESS_READ = 0x0e0,
    EXPEVT_ADDRESS_WRITE = 0x100,
    EXPEVT_FPU = 0x120,
    EXPEVT_TRAPA = 0x160,
    EXPEVT_ILLEGAL = 0x180,
    EXPEVT_SLOT_ILLEGAL = 0x1a0,
    EXPEVT_FPU_DISABLED = 0x800,
    EXPEVT_SLOT_FPU_DISABLED = 0x820,
};

#define AREA_OC_RAM 0x7c000000U
#define AREA_P1 0x80000000U
#define AREA_P2 0xa0000000U
#define AREA_P3 0xc0000000U
#define AREA_P4 0xe0000000U   /* begins with the store queues */
#define AREA_SIZE 0x04000000U /* of an external area, the store queues and the cache RAM */
#define AREA_7 0x1c000000U    /* P4's registers by a physical address */

enum {
    CCR_OCE = 1 << 0,
    CCR_WT = 1 << 1,
    CCR_CB = 1 << 2,
    CCR_OCI = 1 << 3,
    CCR_ORA = 1 << 5,
    CCR_OIX = 1 << 7,
    CCR_ICE = 1 << 8,
    CCR_ICI = 1 << 11,
};

enum { MMUCR_AT = 1 << 0, MMUCR_TI = 1 << 2, MMUCR_SV = 1 << 8, MMUCR_SQMD = 1 << 9 };

#endif

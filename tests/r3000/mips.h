/* A MIPS I assembler in macros, from the encodings in the processor's manual. */
#ifndef TS_TESTS_R3000_MIPS_H
#define TS_TESTS_R3000_MIPS_H

#include <stdint.h>

// clang-format off
enum { ZERO, AT, V0, V1, A0, A1, A2, A3, T0, T1, T2, T3, T4, T5, T6, T7,
       S0, S1, S2, S3, S4, S5, S6, S7, T8, T9, K0, K1, GP, SP, FP, RA };
enum { C0_BPC = 3, C0_BDA = 5, C0_DCIC = 7, C0_BDAM = 9, C0_BPCM = 11, C0_SR, C0_CAUSE, C0_EPC };

#define I_TYPE(op, rs, rt, imm) \
    ((uint32_t)(op) << 26 | (uint32_t)(rs) << 21 | (uint32_t)(rt) << 16 | (uint16_t)(imm))
#define R_TYPE(function, rd, rs, rt) I_TYPE(0, rs, rt, (rd) << 11 | (function))

#define NOP                  0U
#define SLL(rd, rt, count)   R_TYPE((count) << 6, rd, 0, rt)
#define JR(rs)               R_TYPE(0x08, 0, rs, 0)
#define JALR(rd, rs)         R_TYPE(0x09, rd, rs, 0)
#define SYSCALL              R_TYPE(0x0c, 0, 0, 0)
#define BREAK                R_TYPE(0x0d, 0, 0, 0)
#define MFLO(rd)             R_TYPE(0x12, rd, 0, 0)
#define MULT(rs, rt)         R_TYPE(0x18, 0, rs, rt)
#define MULTU(rs, rt)        R_TYPE(0x19, 0, rs, rt)
#define DIV(rs, rt)          R_TYPE(0x1a, 0, rs, rt)
#define ADD(rd, rs, rt)      R_TYPE(0x20, rd, rs, rt)
#define ADDU(rd, rs, rt)     R_TYPE(0x21, rd, rs, rt)
#define SUBU(rd, rs, rt)     R_TYPE(0x23, rd, rs, rt)
#define OR(rd, rs, rt)       R_TYPE(0x25, rd, rs, rt)
#define XOR(rd, rs, rt)      R_TYPE(0x26, rd, rs, rt)
#define SLT(rd, rs, rt)      R_TYPE(0x2a, rd, rs, rt)
#define SLTU(rd, rs, rt)     R_TYPE(0x2b, rd, rs, rt)
#define MOVE(rd, rs)         ADDU(rd, rs, ZERO)
#define J(address)           (2U << 26 | ((address) >> 2 & 0x3ffffff))
#define JAL(address)         (J(address) | 1U << 26)
/* A branch's offset counts instructions from its delay slot. */
#define BEQ(rs, rt, offset)  I_TYPE(0x04, rs, rt, offset)
#define BNE(rs, rt, offset)  I_TYPE(0x05, rs, rt, offset)
#define BGTZ(rs, offset)     I_TYPE(0x07, rs, 0, offset)
#define B(offset)            BEQ(ZERO, ZERO, offset)
#define ADDI(rt, rs, imm)    I_TYPE(0x08, rs, rt, imm)
#define ADDIU(rt, rs, imm)   I_TYPE(0x09, rs, rt, imm)
#define ANDI(rt, rs, imm)    I_TYPE(0x0c, rs, rt, imm)
#define ORI(rt, rs, imm)     I_TYPE(0x0d, rs, rt, imm)
#define LUI(rt, imm)         I_TYPE(0x0f, 0, rt, imm)
#define LI(rt, value)        LUI(rt, (uint32_t)(value) >> 16), ORI(rt, rt, value)
#define MFC0(rt, reg)        I_TYPE(0x10, 0, rt, (reg) << 11)
#define MTC0(rt, reg)        I_TYPE(0x10, 4, rt, (reg) << 11)
#define RFE                  I_TYPE(0x10, 16, 0, 0x10)
#define MFC2(rt, reg)        I_TYPE(0x12, 0, rt, (reg) << 11)
#define MTC2(rt, reg)        I_TYPE(0x12, 4, rt, (reg) << 11)
#define COP2(command)        (I_TYPE(0x12, 16, 0, 0) | (command))
#define LWL(rt, offset, rs)  I_TYPE(0x22, rs, rt, offset)
#define LW(rt, offset, rs)   I_TYPE(0x23, rs, rt, offset)
#define LWR(rt, offset, rs)  I_TYPE(0x26, rs, rt, offset)
#define SB(rt, offset, rs)   I_TYPE(0x28, rs, rt, offset)
#define SW(rt, offset, rs)   I_TYPE(0x2b, rs, rt, offset)
#define SWR(rt, offset, rs)  I_TYPE(0x2e, rs, rt, offset)
// clang-format on

#endif

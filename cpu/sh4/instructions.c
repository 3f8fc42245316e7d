/* The instruction table. Operands stand in the assembler's order, source first; an instruction with
 * one operand that it changes has it as the destination. */
#include "cpu/sh4/instructions.h"

#include "cpu/sh4/registers.h"

enum { N_FIELD = 0x0f00, M_FIELD = 0x00f0 };

/* clang-format off */
enum {
    NONE, CONSTANT, RN, RM, R0, BANK, SR, GBR, VBR, SSR, SPC, SGR, DBR, MACH, MACL, PR, FPUL,
    FPSCR, T_BIT, SR_BITS, FPSCR_BITS, IMPLIED_PR, IMPLIED_SPC, FRN, FRM, FN, FM, XN, XM, DRN,
    FVN, FVM, XMTRX, SIGNED, UNSIGNED, NEAR, FAR, PC_ADDRESS, TARGET_RN, AT_PC, AT_RN, AT_RM,
    AT_RN_INC, AT_RM_INC, AT_DEC_RN, AT_R0_RN, AT_R0_RM, AT_R0_GBR, AT_DISP_RN, AT_DISP_RM,
    AT_DISP_GBR,
};
/* clang-format on */

const sh4_operand ts_sh4_operands[] = {
    [NONE] = {FORM_IMPLIED, SH4_ZERO, 0, 0, 0},
    [CONSTANT] = {FORM_CONSTANT, SH4_ZERO, 0, 0, 0},
    [RN] = {FORM_REGISTER, TS_SH4_R0, 8, N_FIELD, 0},
    [RM] = {FORM_REGISTER, TS_SH4_R0, 4, M_FIELD, 0},
    [R0] = {FORM_REGISTER, TS_SH4_R0, 0, 0, 0},
    [BANK] = {FORM_REGISTER, TS_SH4_R0_BANK, 4, 0x0070, 0},
    [SR] = {FORM_REGISTER, TS_SH4_SR, 0, 0, 0},
    [GBR] = {FORM_REGISTER, TS_SH4_GBR, 0, 0, 0},
    [VBR] = {FORM_REGISTER, TS_SH4_VBR, 0, 0, 0},
    [SSR] = {FORM_REGISTER, TS_SH4_SSR, 0, 0, 0},
    [SPC] = {FORM_REGISTER, TS_SH4_SPC, 0, 0, 0},
    [SGR] = {FORM_REGISTER, TS_SH4_SGR, 0, 0, 0},
    [DBR] = {FORM_REGISTER, TS_SH4_DBR, 0, 0, 0},
    [MACH] = {FORM_REGISTER, TS_SH4_MACH, 0, 0, 0},
    [MACL] = {FORM_REGISTER, TS_SH4_MACL, 0, 0, 0},
    [PR] = {FORM_REGISTER, TS_SH4_PR, 0, 0, 0},
    [FPUL] = {FORM_REGISTER, TS_SH4_FPUL, 0, 0, 0},
    [FPSCR] = {FORM_REGISTER, TS_SH4_FPSCR, 0, 0, 0},
    [T_BIT] = {FORM_IMPLIED, SH4_T, 0, 0, 0},
    [SR_BITS] = {FORM_IMPLIED, TS_SH4_SR, 0, 0, 0},
    [FPSCR_BITS] = {FORM_IMPLIED, TS_SH4_FPSCR, 0, 0, 0},
    [IMPLIED_PR] = {FORM_IMPLIED, TS_SH4_PR, 0, 0, 0},
    [IMPLIED_SPC] = {FORM_IMPLIED, TS_SH4_SPC, 0, 0, 0},
    [FRN] = {FORM_REGISTER, TS_SH4_FR0, 8, N_FIELD, 0},
    [FRM] = {FORM_REGISTER, TS_SH4_FR0, 4, M_FIELD, 0},
    [FN] = {FORM_PRECISION, TS_SH4_FR0, 8, N_FIELD, 0},
    [FM] = {FORM_PRECISION, TS_SH4_FR0, 4, M_FIELD, 0},
    [XN] = {FORM_TRANSFER, TS_SH4_FR0, 8, N_FIELD, 0},
    [XM] = {FORM_TRANSFER, TS_SH4_FR0, 4, M_FIELD, 0},
    [DRN] = {FORM_PAIR, TS_SH4_FR0, 8, 0x0e00, 0},
    [FVN] = {FORM_VECTOR, TS_SH4_FR0, 8, 0x0c00, 0},
    [FVM] = {FORM_VECTOR, TS_SH4_FR0, 6, 0x0300, 0},
    [XMTRX] = {FORM_MATRIX, TS_SH4_XF0, 0, 0, 0},
    [SIGNED] = {FORM_SIGNED, SH4_ZERO, 0, 0, 0xff},
    [UNSIGNED] = {FORM_UNSIGNED, SH4_ZERO, 0, 0, 0xff},
    [NEAR] = {FORM_LABEL, SH4_ZERO, 0, 0, 0xff},
    [FAR] = {FORM_LABEL, SH4_ZERO, 0, 0, 0xfff},
    [PC_ADDRESS] = {FORM_ADDRESS, SH4_ZERO, 0, 0, 0xff},
    [TARGET_RN] = {FORM_TARGET, TS_SH4_R0, 8, N_FIELD, 0},
    [AT_PC] = {FORM_LITERAL, SH4_ZERO, 0, 0, 0xff},
    [AT_RN] = {FORM_INDIRECT, TS_SH4_R0, 8, N_FIELD, 0},
    [AT_RM] = {FORM_INDIRECT, TS_SH4_R0, 4, M_FIELD, 0},
    [AT_RN_INC] = {FORM_INCREMENT, TS_SH4_R0, 8, N_FIELD, 0},
    [AT_RM_INC] = {FORM_INCREMENT, TS_SH4_R0, 4, M_FIELD, 0},
    [AT_DEC_RN] = {FORM_DECREMENT, TS_SH4_R0, 8, N_FIELD, 0},
    [AT_R0_RN] = {FORM_INDEXED, TS_SH4_R0, 8, N_FIELD, 0},
    [AT_R0_RM] = {FORM_INDEXED, TS_SH4_R0, 4, M_FIELD, 0},
    [AT_R0_GBR] = {FORM_INDEXED, TS_SH4_GBR, 0, 0, 0},
    [AT_DISP_RN] = {FORM_DISPLACED, TS_SH4_R0, 8, N_FIELD, 0xf},
    [AT_DISP_RM] = {FORM_DISPLACED, TS_SH4_R0, 4, M_FIELD, 0xf},
    [AT_DISP_GBR] = {FORM_DISPLACED, TS_SH4_GBR, 0, 0, 0xff},
};

const sh4_instruction ts_sh4_instructions[] = {
    /* Moves */
    {0x6003, "mov", OP_MOVE, RM, RN, TIME_MOVE, 4, 0},
    {0xe000, "mov", OP_MOVE, SIGNED, RN, TIME_ALU, 4, 0},
    {0x9000, "mov.w", OP_MOVE, AT_PC, RN, TIME_LOAD, 2, IS_NOT_FOR_SLOTS},
    {0xd000, "mov.l", OP_MOVE, AT_PC, RN, TIME_LOAD, 4, IS_NOT_FOR_SLOTS},
    {0xc700, "mova", OP_MOVE, PC_ADDRESS, R0, TIME_ALU, 4, IS_NOT_FOR_SLOTS},
    {0x5000, "mov.l", OP_MOVE, AT_DISP_RM, RN, TIME_LOAD, 4, 0},
    {0x1000, "mov.l", OP_MOVE, RM, AT_DISP_RN, TIME_STORE, 4, 0},
    {0x6000, "mov.b", OP_MOVE, AT_RM, RN, TIME_LOAD, 1, 0},
    {0x6001, "mov.w", OP_MOVE, AT_RM, RN, TIME_LOAD, 2, 0},
    {0x6002, "mov.l", OP_MOVE, AT_RM, RN, TIME_LOAD, 4, 0},
    {0x2000, "mov.b", OP_MOVE, RM, AT_RN, TIME_STORE, 1, 0},
    {0x2001, "mov.w", OP_MOVE, RM, AT_RN, TIME_STORE, 2, 0},
    {0x2002, "mov.l", OP_MOVE, RM, AT_RN, TIME_STORE, 4, 0},
    {0x6004, "mov.b", OP_MOVE, AT_RM_INC, RN, TIME_LOAD, 1, 0},
    {0x6005, "mov.w", OP_MOVE, AT_RM_INC, RN, TIME_LOAD, 2, 0},
    {0x6006, "mov.l", OP_MOVE, AT_RM_INC, RN, TIME_LOAD, 4, 0},
    {0x2004, "mov.b", OP_MOVE, RM, AT_DEC_RN, TIME_STORE, 1, 0},
    {0x2005, "mov.w", OP_MOVE, RM, AT_DEC_RN, TIME_STORE, 2, 0},
    {0x2006, "mov.l", OP_MOVE, RM, AT_DEC_RN, TIME_STORE, 4, 0},
    {0x000c, "mov.b", OP_MOVE, AT_R0_RM, RN, TIME_LOAD, 1, 0},
    {0x000d, "mov.w", OP_MOVE, AT_R0_RM, RN, TIME_LOAD, 2, 0},
    {0x000e, "mov.l", OP_MOVE, AT_R0_RM, RN, TIME_LOAD, 4, 0},
    {0x0004, "mov.b", OP_MOVE, RM, AT_R0_RN, TIME_STORE, 1, 0},
    {0x0005, "mov.w", OP_MOVE, RM, AT_R0_RN, TIME_STORE, 2, 0},
    {0x0006, "mov.l", OP_MOVE, RM, AT_R0_RN, TIME_STORE, 4, 0},
    {0xc400, "mov.b", OP_MOVE, AT_DISP_GBR, R0, TIME_LOAD, 1, 0},
    {0xc500, "mov.w", OP_MOVE, AT_DISP_GBR, R0, TIME_LOAD, 2, 0},
    {0xc600, "mov.l", OP_MOVE, AT_DISP_GBR, R0, TIME_LOAD, 4, 0},
    {0xc000, "mov.b", OP_MOVE, R0, AT_DISP_GBR, TIME_STORE, 1, 0},
    {0xc100, "mov.w", OP_MOVE, R0, AT_DISP_GBR, TIME_STORE, 2, 0},
    {0xc200, "mov.l", OP_MOVE, R0, AT_DISP_GBR, TIME_STORE, 4, 0},
    {0x8400, "mov.b", OP_MOVE, AT_DISP_RM, R0, TIME_LOAD, 1, 0},
    {0x8500, "mov.w", OP_MOVE, AT_DISP_RM, R0, TIME_LOAD, 2, 0},
    {0x8000, "mov.b", OP_MOVE, R0, AT_DISP_RM, TIME_STORE, 1, 0},
    {0x8100, "mov.w", OP_MOVE, R0, AT_DISP_RM, TIME_STORE, 2, 0},
    {0x0029, "movt", OP_MOVE, T_BIT, RN, TIME_ALU, 4, 0},
    {0x0009, "nop", OP_NOP, CONSTANT, NONE, TIME_MOVE, 0, 0},
    {0x6008, "swap.b", OP_SWAP_B, RM, RN, TIME_ALU, 4, 0},
    {0x6009, "swap.w", OP_SWAP_W, RM, RN, TIME_ALU, 4, 0},
    {0x200d, "xtrct", OP_XTRCT, RM, RN, TIME_ALU, 4, 0},
    {0x600e, "exts.b", OP_EXTS, RM, RN, TIME_ALU, 1, 0},
    {0x600f, "exts.w", OP_EXTS, RM, RN, TIME_ALU, 2, 0},
    {0x600c, "extu.b", OP_EXTU, RM, RN, TIME_ALU, 1, 0},
    {0x600d, "extu.w", OP_EXTU, RM, RN, TIME_ALU, 2, 0},

    /* Arithmetic */
    {0x7000, "add", OP_ADD, SIGNED, RN, TIME_ALU, 4, 0},
    {0x300c, "add", OP_ADD, RM, RN, TIME_ALU, 4, 0},
    {0x300e, "addc", OP_ADDC, RM, RN, TIME_ALU, 4, 0},
    {0x300f, "addv", OP_ADDV, RM, RN, TIME_ALU, 4, 0},
    {0x3008, "sub", OP_SUB, RM, RN, TIME_ALU, 4, 0},
    {0x300a, "subc", OP_SUBC, RM, RN, TIME_ALU, 4, 0},
    {0x300b, "subv", OP_SUBV, RM, RN, TIME_ALU, 4, 0},
    {0x600b, "neg", OP_NEG, RM, RN, TIME_ALU, 4, 0},
    {0x600a, "negc", OP_NEGC, RM, RN, TIME_ALU, 4, 0},
    {0x2007, "div0s", OP_DIV0S, RM, RN, TIME_ALU, 4, 0},
    {0x3004, "div1", OP_DIV1, RM, RN, TIME_ALU, 4, 0},
    {0x0019, "div0u", OP_DIV0U, CONSTANT, NONE, TIME_ALU, 0, 0},
    {0x4010, "dt", OP_DT, CONSTANT, RN, TIME_ALU, 0, 0},
    {0x8800, "cmp/eq", OP_CMP_EQ, SIGNED, R0, TIME_COMPARE, 4, 0},
    {0x3000, "cmp/eq", OP_CMP_EQ, RM, RN, TIME_COMPARE, 4, 0},
    {0x3002, "cmp/hs", OP_CMP_HS, RM, RN, TIME_COMPARE, 4, 0},
    {0x3003, "cmp/ge", OP_CMP_GE, RM, RN, TIME_COMPARE, 4, 0},
    {0x3006, "cmp/hi", OP_CMP_HI, RM, RN, TIME_COMPARE, 4, 0},
    {0x3007, "cmp/gt", OP_CMP_GT, RM, RN, TIME_COMPARE, 4, 0},
    {0x200c, "cmp/str", OP_CMP_STR, RM, RN, TIME_COMPARE, 4, 0},
    {0x4011, "cmp/pz", OP_CMP_GE, CONSTANT, RN, TIME_COMPARE, 0, 0},
    {0x4015, "cmp/pl", OP_CMP_GT, CONSTANT, RN, TIME_COMPARE, 0, 0},
    {0x0007, "mul.l", OP_MUL_L, RM, RN, TIME_MULTIPLY, 4, 0},
    {0x200f, "muls.w", OP_MULS_W, RM, RN, TIME_MULTIPLY, 4, 0},
    {0x200e, "mulu.w", OP_MULU_W, RM, RN, TIME_MULTIPLY, 4, 0},
    {0x300d, "dmuls.l", OP_DMULS, RM, RN, TIME_MULTIPLY, 4, 0},
    {0x3005, "dmulu.l", OP_DMULU, RM, RN, TIME_MULTIPLY, 4, 0},
    {0x000f, "mac.l", OP_MAC, AT_RM_INC, AT_RN_INC, TIME_MULTIPLY, 4, 0},
    {0x400f, "mac.w", OP_MAC, AT_RM_INC, AT_RN_INC, TIME_MULTIPLY, 2, 0},
    {0x0028, "clrmac", OP_CLRMAC, CONSTANT, NONE, TIME_SYSTEM, 0, 0},

    /* Logic */
    {0x2008, "tst", OP_TST, RM, RN, TIME_COMPARE, 4, 0},
    {0xc800, "tst", OP_TST, UNSIGNED, R0, TIME_COMPARE, 4, 0},
    {0xcc00, "tst.b", OP_TST, UNSIGNED, AT_R0_GBR, TIME_TEST_BYTE, 1, 0},
    {0x2009, "and", OP_AND, RM, RN, TIME_ALU, 4, 0},
    {0xc900, "and", OP_AND, UNSIGNED, R0, TIME_ALU, 4, 0},
    {0xcd00, "and.b", OP_AND, UNSIGNED, AT_R0_GBR, TIME_MODIFY_BYTE, 1, 0},
    {0x200a, "xor", OP_XOR, RM, RN, TIME_ALU, 4, 0},
    {0xca00, "xor", OP_XOR, UNSIGNED, R0, TIME_ALU, 4, 0},
    {0xce00, "xor.b", OP_XOR, UNSIGNED, AT_R0_GBR, TIME_MODIFY_BYTE, 1, 0},
    {0x200b, "or", OP_OR, RM, RN, TIME_ALU, 4, 0},
    {0xcb00, "or", OP_OR, UNSIGNED, R0, TIME_ALU, 4, 0},
    {0xcf00, "or.b", OP_OR, UNSIGNED, AT_R0_GBR, TIME_MODIFY_BYTE, 1, 0},
    {0x6007, "not", OP_NOT, RM, RN, TIME_ALU, 4, 0},
    {0x401b, "tas.b", OP_TAS, NONE, AT_RN, TIME_TAS, 1, 0},

    /* Shifts */
    {0x4000, "shll", OP_SHLL, CONSTANT, RN, TIME_ALU, 0, 0},
    {0x4020, "shal", OP_SHLL, CONSTANT, RN, TIME_ALU, 0, 0},
    {0x4001, "shlr", OP_SHLR, CONSTANT, RN, TIME_ALU, 0, 0},
    {0x4021, "shar", OP_SHAR, CONSTANT, RN, TIME_ALU, 0, 0},
    {0x4004, "rotl", OP_ROTL, CONSTANT, RN, TIME_ALU, 0, 0},
    {0x4005, "rotr", OP_ROTR, CONSTANT, RN, TIME_ALU, 0, 0},
    {0x4024, "rotcl", OP_ROTCL, CONSTANT, RN, TIME_ALU, 0, 0},
    {0x4025, "rotcr", OP_ROTCR, CONSTANT, RN, TIME_ALU, 0, 0},
    {0x4008, "shll2", OP_SHLL_N, CONSTANT, RN, TIME_ALU, 2, 0},
    {0x4009, "shlr2", OP_SHLR_N, CONSTANT, RN, TIME_ALU, 2, 0},
    {0x4018, "shll8", OP_SHLL_N, CONSTANT, RN, TIME_ALU, 8, 0},
    {0x4019, "shlr8", OP_SHLR_N, CONSTANT, RN, TIME_ALU, 8, 0},
    {0x4028, "shll16", OP_SHLL_N, CONSTANT, RN, TIME_ALU, 16, 0},
    {0x4029, "shlr16", OP_SHLR_N, CONSTANT, RN, TIME_ALU, 16, 0},
    {0x400c, "shad", OP_SHAD, RM, RN, TIME_ALU, 4, 0},
    {0x400d, "shld", OP_SHLD, RM, RN, TIME_ALU, 4, 0},

    /* Branches */
    {0x8900, "bt", OP_EXIT_IF_SET, NEAR, NONE, TIME_BRANCH_IF, 0, 0},
    {0x8b00, "bf", OP_EXIT_IF_CLEAR, NEAR, NONE, TIME_BRANCH_IF, 0, 0},
    {0x8d00, "bt/s", OP_EXIT_IF_SET, NEAR, NONE, TIME_BRANCH_IF, 0, IS_DELAYED},
    {0x8f00, "bf/s", OP_EXIT_IF_CLEAR, NEAR, NONE, TIME_BRANCH_IF, 0, IS_DELAYED},
    {0xa000, "bra", OP_EXIT, FAR, NONE, TIME_BRANCH, 0, IS_DELAYED},
    {0xb000, "bsr", OP_EXIT, FAR, NONE, TIME_BRANCH, 0, IS_DELAYED | IS_CALL},
    {0x0023, "braf", OP_EXIT, RN, NONE, TIME_JUMP, 0, IS_DELAYED | IS_RELATIVE},
    {0x0003, "bsrf", OP_EXIT, RN, NONE, TIME_JUMP, 0, IS_DELAYED | IS_RELATIVE | IS_CALL},
    {0x402b, "jmp", OP_EXIT, TARGET_RN, NONE, TIME_JUMP, 0, IS_DELAYED},
    {0x400b, "jsr", OP_EXIT, TARGET_RN, NONE, TIME_JUMP, 0, IS_DELAYED | IS_CALL},
    {0x000b, "rts", OP_EXIT, IMPLIED_PR, NONE, TIME_JUMP, 0, IS_DELAYED},
    {0x002b, "rte", OP_EXIT, IMPLIED_SPC, NONE, TIME_RTE, 0, IS_DELAYED | IS_RTE | IS_PRIVILEGED},

    /* FPU */
    {0xf00c, "fmov", OP_MOVE, XM, XN, TIME_FMOVE, 4, 0},
    {0xf008, "fmov", OP_MOVE, AT_RM, XN, TIME_LOAD, 4, 0},
    {0xf009, "fmov", OP_MOVE, AT_RM_INC, XN, TIME_LOAD, 4, 0},
    {0xf006, "fmov", OP_MOVE, AT_R0_RM, XN, TIME_LOAD, 4, 0},
    {0xf00a, "fmov", OP_MOVE, XM, AT_RN, TIME_STORE, 4, 0},
    {0xf00b, "fmov", OP_MOVE, XM, AT_DEC_RN, TIME_STORE, 4, 0},
    {0xf007, "fmov", OP_MOVE, XM, AT_R0_RN, TIME_STORE, 4, 0},
    {0xf08d, "fldi0", OP_MOVE, CONSTANT, FRN, TIME_FMOVE, 0, 0},
    {0xf09d, "fldi1", OP_MOVE, CONSTANT, FRN, TIME_FMOVE, FLOAT_ONE, 0},
    {0xf01d, "flds", OP_MOVE, FRN, FPUL, TIME_FMOVE, 4, 0},
    {0xf00d, "fsts", OP_MOVE, FPUL, FRN, TIME_FMOVE, 4, 0},
    {0xf05d, "fabs", OP_AND, CONSTANT, FRN, TIME_FMOVE, ~FLOAT_SIGN, 0},
    {0xf04d, "fneg", OP_XOR, CONSTANT, FRN, TIME_FMOVE, FLOAT_SIGN, 0},
    {0xf000, "fadd", OP_FADD, FM, FN, TIME_FADD, 4, 0},
    {0xf001, "fsub", OP_FSUB, FM, FN, TIME_FADD, 4, 0},
    {0xf002, "fmul", OP_FMUL, FM, FN, TIME_FADD, 4, 0},
    {0xf003, "fdiv", OP_FDIV, FM, FN, TIME_FDIV, 4, 0},
    {0xf004, "fcmp/eq", OP_FCMP_EQ, FM, FN, TIME_FCMP, 4, 0},
    {0xf005, "fcmp/gt", OP_FCMP_GT, FM, FN, TIME_FCMP, 4, 0},
    {0xf00e, "fmac", OP_FMAC, FRM, FRN, TIME_FADD, 4, 0},
    {0xf06d, "fsqrt", OP_FSQRT, NONE, FN, TIME_FSQRT, 4, 0},
    {0xf02d, "float", OP_FLOAT, FPUL, FN, TIME_FLOAT, 4, 0},
    {0xf03d, "ftrc", OP_FTRC, FN, FPUL, TIME_FLOAT, 4, 0},
    {0xf0bd, "fcnvds", OP_FCNVDS, DRN, FPUL, TIME_FCNV, 8, 0},
    {0xf0ad, "fcnvsd", OP_FCNVSD, FPUL, DRN, TIME_FCNV, 8, 0},
    {0xf0ed, "fipr", OP_FIPR, FVM, FVN, TIME_FIPR, 4, 0},
    {0xf1fd, "ftrv", OP_FTRV, XMTRX, FVN, TIME_FTRV, 4, 0},
    {0xf0fd, "fsca", OP_FSCA, FPUL, DRN, TIME_FSCA, 4, 0},
    {0xf07d, "fsrra", OP_FSRRA, NONE, FRN, TIME_FSRRA, 4, 0},
    {0xfbfd, "frchg", OP_FRCHG, NONE, NONE, TIME_FCHG, 0, 0},
    {0xf3fd, "fschg", OP_XOR, CONSTANT, FPSCR_BITS, TIME_FCHG, FPSCR_SZ, 0},

    /* System registers */
    {0x400a, "lds", OP_MOVE, RN, MACH, TIME_SYSTEM, 4, 0},
    {0x4006, "lds.l", OP_MOVE, AT_RN_INC, MACH, TIME_SYSTEM, 4, 0},
    {0x000a, "sts", OP_MOVE, MACH, RN, TIME_SYSTEM, 4, 0},
    {0x4002, "sts.l", OP_MOVE, MACH, AT_DEC_RN, TIME_SYSTEM, 4, 0},
    {0x401a, "lds", OP_MOVE, RN, MACL, TIME_SYSTEM, 4, 0},
    {0x4016, "lds.l", OP_MOVE, AT_RN_INC, MACL, TIME_SYSTEM, 4, 0},
    {0x001a, "sts", OP_MOVE, MACL, RN, TIME_SYSTEM, 4, 0},
    {0x4012, "sts.l", OP_MOVE, MACL, AT_DEC_RN, TIME_SYSTEM, 4, 0},
    {0x402a, "lds", OP_MOVE, RN, PR, TIME_WRITE_PR, 4, 0},
    {0x4026, "lds.l", OP_MOVE, AT_RN_INC, PR, TIME_WRITE_PR, 4, 0},
    {0x002a, "sts", OP_MOVE, PR, RN, TIME_READ_CONTROL, 4, 0},
    {0x4022, "sts.l", OP_MOVE, PR, AT_DEC_RN, TIME_READ_CONTROL, 4, 0},
    {0x405a, "lds", OP_MOVE, RN, FPUL, TIME_TO_FPUL, 4, IS_FPU},
    {0x4056, "lds.l", OP_MOVE, AT_RN_INC, FPUL, TIME_LOAD, 4, IS_FPU},
    {0x005a, "sts", OP_MOVE, FPUL, RN, TIME_FROM_FPUL, 4, IS_FPU},
    {0x4052, "sts.l", OP_MOVE, FPUL, AT_DEC_RN, TIME_SYSTEM, 4, IS_FPU},
    {0x406a, "lds", OP_MOVE, RN, FPSCR, TIME_WRITE_FPSCR, 4, IS_FPU},
    {0x4066, "lds.l", OP_MOVE, AT_RN_INC, FPSCR, TIME_WRITE_FPSCR, 4, IS_FPU},
    {0x006a, "sts", OP_MOVE, FPSCR, RN, TIME_SYSTEM, 4, IS_FPU},
    {0x4062, "sts.l", OP_MOVE, FPSCR, AT_DEC_RN, TIME_SYSTEM, 4, IS_FPU},

    /* Control registers */
    {0x400e, "ldc", OP_MOVE, RN, SR, TIME_WRITE_SR, 4, IS_PRIVILEGED | IS_NOT_FOR_SLOTS},
    {0x4007, "ldc.l", OP_MOVE, AT_RN_INC, SR, TIME_WRITE_SR, 4, IS_PRIVILEGED | IS_NOT_FOR_SLOTS},
    {0x0002, "stc", OP_MOVE, SR, RN, TIME_READ_CONTROL, 4, IS_PRIVILEGED},
    {0x4003, "stc.l", OP_MOVE, SR, AT_DEC_RN, TIME_READ_CONTROL, 4, IS_PRIVILEGED},
    {0x401e, "ldc", OP_MOVE, RN, GBR, TIME_SLOW_CONTROL, 4, 0},
    {0x4017, "ldc.l", OP_MOVE, AT_RN_INC, GBR, TIME_SLOW_CONTROL, 4, 0},
    {0x0012, "stc", OP_MOVE, GBR, RN, TIME_READ_CONTROL, 4, 0},
    {0x4013, "stc.l", OP_MOVE, GBR, AT_DEC_RN, TIME_READ_CONTROL, 4, 0},
    {0x402e, "ldc", OP_MOVE, RN, VBR, TIME_SYSTEM, 4, IS_PRIVILEGED},
    {0x4027, "ldc.l", OP_MOVE, AT_RN_INC, VBR, TIME_SYSTEM, 4, IS_PRIVILEGED},
    {0x0022, "stc", OP_MOVE, VBR, RN, TIME_READ_CONTROL, 4, IS_PRIVILEGED},
    {0x4023, "stc.l", OP_MOVE, VBR, AT_DEC_RN, TIME_READ_CONTROL, 4, IS_PRIVILEGED},
    {0x403e, "ldc", OP_MOVE, RN, SSR, TIME_SYSTEM, 4, IS_PRIVILEGED},
    {0x4037, "ldc.l", OP_MOVE, AT_RN_INC, SSR, TIME_SYSTEM, 4, IS_PRIVILEGED},
    {0x0032, "stc", OP_MOVE, SSR, RN, TIME_READ_CONTROL, 4, IS_PRIVILEGED},
    {0x4033, "stc.l", OP_MOVE, SSR, AT_DEC_RN, TIME_READ_CONTROL, 4, IS_PRIVILEGED},
    {0x404e, "ldc", OP_MOVE, RN, SPC, TIME_SYSTEM, 4, IS_PRIVILEGED},
    {0x4047, "ldc.l", OP_MOVE, AT_RN_INC, SPC, TIME_SYSTEM, 4, IS_PRIVILEGED},
    {0x0042, "stc", OP_MOVE, SPC, RN, TIME_READ_CONTROL, 4, IS_PRIVILEGED},
    {0x4043, "stc.l", OP_MOVE, SPC, AT_DEC_RN, TIME_READ_CONTROL, 4, IS_PRIVILEGED},
    {0x408e, "ldc", OP_MOVE, RN, BANK, TIME_SYSTEM, 4, IS_PRIVILEGED},
    {0x4087, "ldc.l", OP_MOVE, AT_RN_INC, BANK, TIME_SYSTEM, 4, IS_PRIVILEGED},
    {0x0082, "stc", OP_MOVE, BANK, RN, TIME_READ_CONTROL, 4, IS_PRIVILEGED},
    {0x4083, "stc.l", OP_MOVE, BANK, AT_DEC_RN, TIME_READ_CONTROL, 4, IS_PRIVILEGED},
    {0x40fa, "ldc", OP_MOVE, RN, DBR, TIME_SYSTEM, 4, IS_PRIVILEGED},
    {0x40f6, "ldc.l", OP_MOVE, AT_RN_INC, DBR, TIME_SYSTEM, 4, IS_PRIVILEGED},
    {0x00fa, "stc", OP_MOVE, DBR, RN, TIME_READ_CONTROL, 4, IS_PRIVILEGED},
    {0x40f2, "stc.l", OP_MOVE, DBR, AT_DEC_RN, TIME_READ_CONTROL, 4, IS_PRIVILEGED},
    {0x003a, "stc", OP_MOVE, SGR, RN, TIME_SLOW_CONTROL, 4, IS_PRIVILEGED},
    {0x4032, "stc.l", OP_MOVE, SGR, AT_DEC_RN, TIME_SLOW_CONTROL, 4, IS_PRIVILEGED},
    {0x0008, "clrt", OP_MOVE, CONSTANT, T_BIT, TIME_COMPARE, 0, 0},
    {0x0018, "sett", OP_MOVE, CONSTANT, T_BIT, TIME_COMPARE, 1, 0},
    {0x0048, "clrs", OP_AND, CONSTANT, SR_BITS, TIME_FLAG, ~SR_S, 0},
    {0x0058, "sets", OP_OR, CONSTANT, SR_BITS, TIME_FLAG, SR_S, 0},

    /* Caches and the system */
    {0x0083, "pref", OP_PREF, NONE, AT_RN, TIME_STORE, 1, 0},
    {0x00c3, "movca.l", OP_MOVCA, R0, AT_RN, TIME_CACHE_OP, 4, 0},
    {0x0093, "ocbi", OP_OCBI, NONE, AT_RN, TIME_CACHE_OP, 1, 0},
    {0x00a3, "ocbp", OP_OCBP, NONE, AT_RN, TIME_CACHE_OP, 1, 0},
    {0x00b3, "ocbwb", OP_OCBWB, NONE, AT_RN, TIME_CACHE_OP, 1, 0},
    {0x0038, "ldtlb", OP_LDTLB, NONE, NONE, TIME_SLOW_CONTROL, 0, IS_PRIVILEGED},
    {0x001b, "sleep", OP_SLEEP, NONE, NONE, TIME_SLEEP, 0, IS_PRIVILEGED},
    {0xc300, "trapa", OP_TRAPA, UNSIGNED, NONE, TIME_TRAPA, 0, IS_NOT_FOR_SLOTS},
};

const size_t ts_sh4_instruction_count = TS_COUNT(ts_sh4_instructions);

static unsigned fields(unsigned operand) {
    return ts_sh4_operands[operand].register_field | ts_sh4_operands[operand].number_field;
}

const sh4_instruction *ts_sh4_find_instruction(uint16_t opcode) {
    for (size_t i = 0; i < TS_COUNT(ts_sh4_instructions); i++) {
        const sh4_instruction *row = &ts_sh4_instructions[i];
        if (row->bits >> 12 == opcode >> 12 &&
            row->bits == (opcode & ~(fields(row->source) | fields(row->destination)))) {
            return row;
        }
    }
    return NULL;
}

unsigned ts_sh4_operand_register(const sh4_operand *operand, uint16_t opcode) {
    return operand->first + ((unsigned)(opcode & operand->register_field) >> operand->shift);
}

uint32_t ts_sh4_operand_number(const sh4_instruction *row, const sh4_operand *operand,
                               uint16_t opcode, uint32_t pc) {
    uint32_t field = opcode & operand->number_field;
    switch (operand->form) {
    case FORM_CONSTANT:
        return row->value;
    case FORM_SIGNED:
        return (uint32_t)ts_sign_extend(field, 8);
    case FORM_LABEL:
        return pc + 4 + 2 * (uint32_t)ts_sign_extend(field, operand->number_field > 0xff ? 12 : 8);
    case FORM_ADDRESS:
    case FORM_LITERAL:
        return (pc & ~(row->value - 1)) + 4 + field * row->value;
    case FORM_DISPLACED:
        return field * row->value;
    default:
        return field;
    }
}

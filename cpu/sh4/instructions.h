/* The SH4's instruction set as one table, which drives decoding, disassembly and timing. */
#ifndef TS_CPU_SH4_INSTRUCTIONS_H
#define TS_CPU_SH4_INSTRUCTIONS_H

#include "cpu/sh4/block.h"
#include "cpu/sh4/timing.h"

typedef enum sh4_form {
    FORM_CONSTANT, /* the row's own `value`, which assembly does not show */
    FORM_IMPLIED,  /* a register that assembly does not show */
    FORM_REGISTER,
    FORM_PAIR,      /* DRn */
    FORM_VECTOR,    /* FVn */
    FORM_MATRIX,    /* XMTRX */
    FORM_PRECISION, /* FRn, or DRn when FPSCR.PR is set */
    FORM_TRANSFER,  /* FRn, or DRn or XDn when FPSCR.SZ is set */
    FORM_SIGNED,
    FORM_UNSIGNED,
    FORM_LABEL,
    FORM_ADDRESS, /* PC-relative, for MOVA */
    FORM_TARGET,  /* @Rn, for a jump */
    FORM_LITERAL, /* PC-relative. This and those below are in memory. */
    FORM_INDIRECT,
    FORM_INCREMENT,
    FORM_DECREMENT,
    FORM_INDEXED,
    FORM_DISPLACED,
} sh4_form;

typedef struct sh4_operand {
    uint8_t form;
    uint8_t first; /* the register is first + ((opcode & register_field) >> shift) */
    uint8_t shift;
    uint16_t register_field, number_field;
} sh4_operand;

enum {
    IS_DELAYED = 1 << 0,
    IS_CALL = 1 << 1,
    IS_RELATIVE = 1 << 2, /* the target register counts from the PC */
    IS_RTE = 1 << 3,
    IS_PRIVILEGED = 1 << 4,
    IS_NOT_FOR_SLOTS = 1 << 5, /* besides the branches */
    IS_FPU = 1 << 6,           /* besides the opcodes that begin with 1111 */
};

typedef struct sh4_instruction {
    uint16_t bits; /* with all operand fields 0 */
    char mnemonic[8];
    uint8_t kind;
    uint8_t source, destination; /* in ts_sh4_operands */
    uint8_t timing;
    uint32_t value; /* the constant operand if there is one, else the size of the data in bytes */
    uint8_t flags;
} sh4_instruction;

extern const sh4_operand ts_sh4_operands[];
extern const sh4_instruction ts_sh4_instructions[];
extern const size_t ts_sh4_instruction_count;

/* NULL for an undefined opcode. */
const sh4_instruction *ts_sh4_find_instruction(uint16_t opcode);

unsigned ts_sh4_operand_register(const sh4_operand *operand, uint16_t opcode);
/* The immediate value, the displacement in bytes, or the address that a PC-relative form means. */
uint32_t ts_sh4_operand_number(const sh4_instruction *row, const sh4_operand *operand,
                               uint16_t opcode, uint32_t pc);

void ts_sh4_disassemble(uint32_t pc, uint32_t word, char *text, size_t size);

#endif

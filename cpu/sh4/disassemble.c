/* Instructions as text, in the GNU assembler's syntax. The FPU's mode is not known here, so
 * registers that depend on it are shown as singles. */
#include <stdio.h>

#include "cpu/sh4/instructions.h"

enum { NAME_SIZE = 16, OPERAND_SIZE = 32 };

static void name_register(unsigned index, char name[NAME_SIZE]) {
    static const char *const control[] = {"gbr",  "vbr",  "ssr", "spc",  "sgr", "dbr",
                                          "mach", "macl", "pr",  "fpul", "sr",  "fpscr"};
    if (index < TS_SH4_FR0) {
        snprintf(name, NAME_SIZE, "r%u", index);
    } else if (index < TS_SH4_XF0) {
        snprintf(name, NAME_SIZE, "fr%u", index - TS_SH4_FR0);
    } else if (index >= TS_SH4_GBR && index <= TS_SH4_FPSCR) {
        snprintf(name, NAME_SIZE, "%s", control[index - TS_SH4_GBR]);
    } else {
        snprintf(name, NAME_SIZE, "r%u_bank", index % 8);
    }
}

/* In a form's pattern, R stands for the register's name, N for its number, D for the operand's
 * number in decimal and X for it in hexadecimal. */
static const char *const patterns[] = {
    [FORM_CONSTANT] = "",        [FORM_IMPLIED] = "",      [FORM_REGISTER] = "R",
    [FORM_PAIR] = "drN",         [FORM_VECTOR] = "fvN",    [FORM_MATRIX] = "xmtrx",
    [FORM_PRECISION] = "R",      [FORM_TRANSFER] = "R",    [FORM_SIGNED] = "#D",
    [FORM_UNSIGNED] = "#D",      [FORM_LABEL] = "0xX",     [FORM_ADDRESS] = "0xX",
    [FORM_TARGET] = "@R",        [FORM_LITERAL] = "0xX",   [FORM_INDIRECT] = "@R",
    [FORM_INCREMENT] = "@R+",    [FORM_DECREMENT] = "@-R", [FORM_INDEXED] = "@(r0,R)",
    [FORM_DISPLACED] = "@(D,R)",
};

static void format_operand(const sh4_instruction *row, unsigned which, uint16_t opcode, uint32_t pc,
                           char text[OPERAND_SIZE]) {
    const sh4_operand *operand = &ts_sh4_operands[which];
    unsigned index = ts_sh4_operand_register(operand, opcode);
    uint32_t number = ts_sh4_operand_number(row, operand, opcode, pc);
    text[0] = '\0';
    for (const char *letter = patterns[operand->form]; *letter; letter++) {
        char part[NAME_SIZE] = {*letter};
        if (*letter == 'R') {
            name_register(index, part);
        } else if (*letter == 'N') {
            snprintf(part, sizeof part, "%u", index - TS_SH4_FR0);
        } else if (*letter == 'D') {
            snprintf(part, sizeof part, "%d", (int32_t)number);
        } else if (*letter == 'X') {
            snprintf(part, sizeof part, "%x", number);
        }
        size_t used = strlen(text);
        snprintf(text + used, OPERAND_SIZE - used, "%s", part);
    }
}

void ts_sh4_disassemble(uint32_t pc, uint32_t word, char *text, size_t size) {
    uint16_t opcode = (uint16_t)word;
    const sh4_instruction *row = ts_sh4_find_instruction(opcode);
    if (!row) {
        snprintf(text, size, ".word 0x%04x", opcode);
        return;
    }
    char source[OPERAND_SIZE];
    char destination[OPERAND_SIZE];
    format_operand(row, row->source, opcode, pc, source);
    format_operand(row, row->destination, opcode, pc, destination);
    snprintf(text, size, "%s%s%s%s%s%s", row->mnemonic, source[0] || destination[0] ? " " : "",
             row->kind == OP_FMAC ? "fr0," : "", source, source[0] && destination[0] ? "," : "",
             destination);
}

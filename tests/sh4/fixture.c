/* The assembler searches for the opcode that disassembles to the text. test_disassemble holds the
 * disassembler to GNU objdump, so the two do not merely agree with each other. */
#include "tests/sh4/fixture.h"

#include <stdio.h>

#include "cpu/sh4/instructions.h"

enum { TEXT_SIZE = 64, SLEEP_CYCLES = 4, PATIENCE = 20000000 };

static int set_up(void **state, ts_options options) {
    rig *r = rig_create(options);
    assemble(r, RIG_VBR + 0x100, "sleep");
    assemble(r, RIG_VBR + 0x400, "sleep");
    assemble(r, RIG_VBR + 0x600, "sleep");
    *state = r;
    return 0;
}

int set_up_interpreter(void **state) {
    return set_up(state, (ts_options){.interpret = true});
}

int set_up_recompiler(void **state) {
    return set_up(state, (ts_options){0});
}

int tear_down(void **state) {
    rig_destroy(*state);
    return 0;
}

/* Whether the texts differ only in their numbers. */
static bool same_shape(const char *a, const char *b) {
    for (; *a && *b; a++, b++) {
        a += strspn(a, strncmp(a, "0x", 2) ? "-0123456789" : "x0123456789abcdef");
        b += strspn(b, strncmp(b, "0x", 2) ? "-0123456789" : "x0123456789abcdef");
        if (*a != *b || !*a) {
            break;
        }
    }
    return *a == *b;
}

static bool find_fields(const sh4_instruction *row, uint32_t address, const char *wanted,
                        uint16_t *opcode) {
    const sh4_operand *a = &ts_sh4_operands[row->source];
    const sh4_operand *b = &ts_sh4_operands[row->destination];
    unsigned fields = a->register_field | a->number_field | b->register_field | b->number_field;
    unsigned bits = 0;
    do {
        char text[TEXT_SIZE];
        *opcode = (uint16_t)(row->bits | bits);
        ts_sh4_disassemble(address, *opcode, text, sizeof text);
        if (strcmp(text, wanted) == 0) {
            return true;
        }
        if (!same_shape(text, wanted)) {
            return false;
        }
        bits = (bits - fields) & fields;
    } while (bits);
    return false;
}

static uint16_t search(uint32_t address, const char *wanted) {
    size_t length = strcspn(wanted, " ");
    for (const sh4_instruction *row = ts_sh4_instructions;
         row < ts_sh4_instructions + ts_sh4_instruction_count; row++) {
        uint16_t opcode;
        if (strlen(row->mnemonic) == length && memcmp(row->mnemonic, wanted, length) == 0 &&
            find_fields(row, address, wanted, &opcode)) {
            return opcode;
        }
    }
    fail_msg("cannot assemble '%s'", wanted);
    return 0;
}

static uint16_t encode(uint32_t address, const char *line) {
    const char *relative = strstr(line, " .");
    if (line[0] == '.') {
        return (uint16_t)strtoul(line + strlen(".word"), NULL, 16);
    }
    if (!relative) {
        return search(address, line);
    }
    char text[2 * TEXT_SIZE];
    char *rest;
    uint32_t target = address + (uint32_t)strtol(relative + 2, &rest, 10);
    snprintf(text, sizeof text, "%.*s 0x%x%s", (int)(relative - line), line, target, rest);
    return search(address, text);
}

uint32_t assemble(rig *r, uint32_t address, const char *text) {
    for (; *text; address += 2) {
        char line[TEXT_SIZE];
        size_t length = strcspn(text, ";");
        snprintf(line, sizeof line, "%.*s", (int)length, text);
        text += length + strspn(text + length, "; ");
        uint16_t opcode = encode(address, line);
        rig_write(r, address, &opcode, sizeof opcode);
    }
    return address;
}

uint64_t execute(rig *r, const char *text) {
    const ts_cpu *cpu = ts_sh4_cpu(r->cpu);
    const ts_sched *sched = &r->context->sched;
    assemble(r, assemble(r, RIG_CODE, text), "sleep");
    r->cpu->sleeping = false;
    SET(TS_SH4_PC, RIG_CODE);
    uint64_t start = sched->now;
    uint64_t idle = cpu->idle_cycles;
    while (!r->cpu->sleeping && r->context->status == TS_RUNNING) {
        assert_true(sched->now - start < PATIENCE);
        rig_run(r, 1);
    }
    return sched->now - start - (cpu->idle_cycles - idle) - SLEEP_CYCLES;
}

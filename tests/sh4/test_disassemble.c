/* The instruction table against GNU objdump, for every opcode. */
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "cpu/sh4/instructions.h"
#include "tests/support/test.h"

#define BASE 0x8c010000U
enum { OPCODES = 0x10000, NOP = 0x0009, LINE_SIZE = 200 };

/* Drops blanks and the comment, and writes the delayed branches with a slash. */
static void normalise(char *text) {
    char *out = text;
    bool is_branch = text[0] == 'b';
    for (const char *in = text; *in && *in != '!'; in++) {
        if (!strchr(" \t\n", *in)) {
            *out++ = (char)(is_branch && *in == '.' ? '/' : *in);
        }
    }
    *out = '\0';
}

/* Each opcode is followed by a NOP, so that none stands in a delay slot. */
static void write_opcodes(char *path) {
    FILE *file = fdopen(mkstemp(path), "wb");
    assert_non_null(file);
    for (uint32_t opcode = 0; opcode < OPCODES; opcode++) {
        uint32_t pair = opcode | NOP << 16;
        assert_int_equal(fwrite(&pair, sizeof pair, 1, file), 1);
    }
    assert_int_equal(fclose(file), 0);
}

static void every_opcode_reads_as_in_objdump(void **state) {
    (void)state;
    char path[] = "/tmp/tilesort-sh4-XXXXXX";
    char line[LINE_SIZE];
    write_opcodes(path);
    snprintf(
        line, sizeof line,
        "sh4-linux-gnu-objdump -D -z -b binary -m sh4 -EL --no-show-raw-insn --adjust-vma=0x%x %s",
        BASE, path);
    FILE *listing = popen(line, "r"); // NOLINT(cert-env33-c): the command is ours
    assert_non_null(listing);
    unsigned compared = 0;
    unsigned wrong = 0;
    while (fgets(line, sizeof line, listing)) {
        char *theirs;
        uint32_t pc = (uint32_t)strtoul(line, &theirs, 16);
        if (strncmp(theirs, ":\t", 2) != 0 || pc % 4) {
            continue;
        }
        char ours[LINE_SIZE];
        ts_sh4_disassemble(pc, (pc - BASE) / 4, ours, sizeof ours);
        normalise(ours);
        normalise(theirs += 2);
        compared++;
        if (strstr(theirs, ",sgr")) { /* LDC to SGR came with the SH-4A */
            snprintf(theirs, sizeof line - (size_t)(theirs - line), ".word0x%04x", (pc - BASE) / 4);
        }
        if (strcmp(ours, theirs) != 0 && wrong++ < 20) {
            print_message("%04x: %s, not %s\n", (pc - BASE) / 4, ours, theirs);
        }
    }
    int status = pclose(listing);
    unlink(path);
    if (status != 0 && compared == 0) {
        skip();
    }
    assert_int_equal(compared, OPCODES);
    assert_int_equal(wrong, 0);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(every_opcode_reads_as_in_objdump)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}

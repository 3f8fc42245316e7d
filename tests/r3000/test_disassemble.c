/* The disassembler, on encodings from the processor's manual. */
#include "cpu/r3000/isa.h"
#include "tests/support/test.h"

static void each_form_of_operands(void **state) {
    static const struct {
        uint32_t word;
        const char *text;
    } cases[] = {
        {0x00000000, "nop"},
        {0x27bdffe8, "addiu sp, sp, -24"},
        {0x3c081f80, "lui t0, 0x1f80"},
        {0x3042ffff, "andi v0, v0, 0xffff"},
        {0x00851021, "addu v0, a0, a1"},
        {0x00021880, "sll v1, v0, 2"},
        {0x00821804, "sllv v1, v0, a0"},
        {0x8fbf0014, "lw ra, 20(sp)"},
        {0xa082ffff, "sb v0, -1(a0)"},
        {0x1440fffd, "bne v0, zero, 0x8000fff8"},
        {0x04910002, "bgezal a0, 0x8001000c"},
        {0x0c004010, "jal 0x80010040"},
        {0x0040f809, "jalr ra, v0"},
        {0x40086000, "mfc0 t0, $12"},
        {0x48c8f800, "ctc2 t0, $31"},
        {0xe88e0008, "swc2 $14, 8(a0)"},
        {0x4a280030, "RTPT 0x280030"},
        {0x42000010, "rfe"},
        {0x42000002, ".word 0x42000002"},
    };
    (void)state;
    for (size_t i = 0; i < TS_COUNT(cases); i++) {
        char text[48];
        ts_mips_disassemble(0x80010000, cases[i].word, text, sizeof text);
        assert_string_equal(text, cases[i].text);
    }
}

static void short_buffer_is_cut(void **state) {
    char text[10];
    (void)state;
    ts_mips_disassemble(0, 0x27bdffe8, text, sizeof text);
    assert_string_equal(text, "addiu sp,");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_form_of_operands),
        cmocka_unit_test(short_buffer_is_cut),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

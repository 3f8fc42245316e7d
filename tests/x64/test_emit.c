/* The x86-64 emitter's irregular encodings, against those that the GNU assembler gives. */
#include "cpu/x64/emit.h"
#include "tests/support/test.h"

#define EXPECT(call, bytes)                    \
    x.at = 0;                                  \
    call;                                      \
    assert_int_equal(x.at, sizeof(bytes) - 1); \
    assert_memory_equal(arena.write, bytes, sizeof(bytes) - 1)

static void irregular_encodings(void **state) {
    uint8_t code[32];
    ts_x64_arena arena = {code, code, sizeof code};
    ts_x64 x = {&arena, 0, sizeof code};
    (void)state;
    EXPECT(ts_x64_mov(&x, 4, x64_reg(X64_RAX), x64_mem(X64_R13, 0)), "\x41\x8b\x45\x00");
    EXPECT(ts_x64_mov(&x, 8, x64_mem(X64_R12, 128), x64_reg(X64_R9)),
           "\x4d\x89\x8c\x24\x80\x00\x00\x00");
    EXPECT(ts_x64_mov(&x, 1, x64_indexed(X64_R14, X64_R12, 4, -1), x64_reg(X64_RSI)),
           "\x43\x88\x74\xa6\xff");
    EXPECT(ts_x64_set(&x, X64_L, x64_reg(X64_RDI)), "\x40\x0f\x9c\xc7");
    EXPECT(ts_x64_alu_imm(&x, 2, X64_CMP, x64_mem(X64_RBX, 0), 0x1234), "\x66\x81\x3b\x34\x12");
    EXPECT(ts_x64_op(&x, 4, X64_SS(X64_SSE_MUL), 9, x64_mem(X64_RBP, 4)),
           "\xf3\x44\x0f\x59\x4d\x04");
    EXPECT(ts_x64_op(&x, 8, X64_PD(X64_SSE_MOVD_IN), 1, x64_reg(X64_RAX)), "\x66\x48\x0f\x6e\xc8");
}

static void stops_at_its_end(void **state) {
    uint8_t code[32] = {0};
    ts_x64_arena arena = {code, code, sizeof code};
    ts_x64 x = {&arena, 0, 16};
    (void)state;
    for (int i = 0; i < 20; i++) {
        ts_x64_patch(&arena, ts_x64_jump(&x, X64_NE, 0), 0x12345678);
    }
    assert_true(x.full);
    assert_memory_equal(code + 16, (uint8_t[16]){0}, 16);
}

TS_X64_CALLS_GENERATED static void written_code_runs_and_can_be_patched(void **state) {
    ts_x64_arena arena;
    (void)state;
    if (!ts_x64_arena_open(&arena, 4096)) {
        skip();
    }
    ts_x64 x = {&arena, 0, arena.size};
    ts_x64_mov_imm(&x, 4, x64_reg(X64_RAX), 1);
    uint32_t site = ts_x64_jump(&x, X64_ALWAYS, 0);
    ts_x64_land(&x, site);
    ts_x64_alu_imm(&x, 4, X64_ADD, x64_reg(X64_RAX), 10);
    uint32_t end = x.at;
    ts_x64_byte(&x, X64_RET);

    int (*function)(void) = (int (*)(void))ts_x64_arena_function(&arena, 0);
    assert_int_equal(function(), 11);
    ts_x64_patch(&arena, site, end);
    assert_int_equal(function(), 1);
    ts_x64_arena_close(&arena);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(irregular_encodings),
        cmocka_unit_test(stops_at_its_end),
        cmocka_unit_test(written_code_runs_and_can_be_patched),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

/* Raw Dreamcast binaries, scrambled and not. */
#include "formats/program.h"
#include "tests/support/test.h"

enum { SLICE = 32, SLICES = 26, SIZE = SLICES * SLICE + 6 };

/* Which slice KallistiOS's `scramble` puts in each place of a file of that size. */
static const uint8_t order[SLICES] = {12, 10, 0, 11, 8,  15, 1,  13, 6,  5,  4,  14, 2,
                                      9,  7,  3, 21, 23, 16, 22, 18, 17, 20, 19, 24, 25};

/* Each even slice begins by loading a word of the next one, and not always the same word. */
static void make_code(uint8_t *code, uint32_t word) {
    for (size_t i = 0; i < SIZE; i++) {
        code[i] = (uint8_t)(i / SLICE);
    }
    for (size_t slice = 0; slice < SLICES; slice += 2) {
        size_t index = slice / 2 % 8;
        ts_store16(code + slice * SLICE, (uint16_t)(0xd007 + index));
        ts_store32(code + (slice + 1) * SLICE + 4 * index, word);
    }
}

static void scramble(uint8_t *to, const uint8_t *from) {
    memcpy(to, from, SIZE);
    for (size_t i = 0; i < SLICES; i++) {
        memcpy(to + i * SLICE, from + (size_t)order[i] * SLICE, SLICE);
    }
}

static void assert_loads_as(const uint8_t *file, ts_console console, const uint8_t *expected) {
    ts_program program;
    assert_true(ts_program_init(&program, NULL));
    assert_true(ts_program_load(&program, (ts_bytes){file, SIZE}, "1ST_READ.BIN", console, NULL));
    assert_int_equal(program.segments.items[0].size, SIZE);
    assert_memory_equal(program.segments.items[0].data, expected, SIZE);
    ts_program_free(&program);
}

static void both_orders_load_alike(void **state) {
    (void)state;
    uint8_t plain[SIZE], scrambled[SIZE];
    make_code(plain, 0x8c010000);
    scramble(scrambled, plain);
    assert_memory_not_equal(plain, scrambled, SIZE);
    assert_loads_as(plain, TS_CONSOLE_DREAMCAST, plain);
    assert_loads_as(scrambled, TS_CONSOLE_DREAMCAST, plain);
    assert_loads_as(scrambled, TS_CONSOLE_PS1, scrambled);
}

static void a_file_without_evidence_is_left_alone(void **state) {
    (void)state;
    uint8_t plain[SIZE], scrambled[SIZE];
    make_code(plain, 12345);
    scramble(scrambled, plain);
    assert_loads_as(scrambled, TS_CONSOLE_DREAMCAST, scrambled);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(both_orders_load_alike),
        cmocka_unit_test(a_file_without_evidence_is_left_alone),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

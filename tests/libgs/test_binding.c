/* The shims in a whole machine, on programs of a few instructions: Net Yaroze's fixed addresses,
 * the --hle modes, and whether verify catches a shim that is wrong. */
#include <stdlib.h>

#include "machine/ps1/ps1.h"
#include "tests/libgs/rig.h"

#define START 0x80090000U
#define LIBRARY 0x80091000U
#define DATA 0x80092000U

enum { V0 = 2, V1, A0, A1, A2, A3, T0, S0 = 16, RA = 31 };

#define IMMEDIATE(opcode, rs, rt, value) \
    ((uint32_t)(opcode) << 26 | (rs) << 21 | (rt) << 16 | (uint16_t)(value))
#define LI(rt, value) IMMEDIATE(15, 0, rt, (value) >> 16), IMMEDIATE(13, rt, rt, value)
#define MOVE(rt, rs) IMMEDIATE(13, rs, rt, 0)
#define LW(rt, offset, rs) IMMEDIATE(35, rs, rt, offset), 0
#define SW(rt, offset, rs) IMMEDIATE(43, rs, rt, offset)
#define JAL(address) (3U << 26 | ((address) >> 2 & 0x3ffffff)), 0
#define JR(rs) ((rs) << 21 | 8), 0

static ts_program *program_of(const uint32_t *words, size_t count) {
    ts_program *program = calloc(1, sizeof *program);
    assert_true(program && ts_program_init(program, NULL));
    program->console = TS_CONSOLE_PS1;
    program->entry = START;
    ts_program_add_segment(program, START, (ts_bytes){(const uint8_t *)words, count * 4}, 0, NULL);
    return program;
}

static ts_machine *boot(ts_program *program, ts_hle_mode mode, ts_error *error) {
    return ts_machine_from_program(program, &(ts_options){.threads = 1, .hle = mode}, error);
}

static void run_to_exit(ts_machine *machine) {
    assert_non_null(machine);
    for (int frame = 0; frame < 10 && ts_machine_run_frame(machine) == TS_RUNNING; frame++) {
    }
    assert_int_equal(machine->context->status, TS_EXITED);
}

static uint32_t word_at(ts_machine *machine, uint32_t address) {
    uint32_t word = 0;
    assert_true(ts_machine_read(machine, address, &word, sizeof word));
    return word;
}

static ts_program *yaroze_program(void) {
    enum { RAND = 0x43b30, SRAND = 0x43b60, FLOATSIDF = 0x3e8a4, DIVDF3 = 0x3e468, CD = 0x3b198 };
    ts_program *program = program_of(
        WORDS(MOVE(S0, RA), LI(A0, 1), JAL(SRAND), JAL(RAND), LI(T0, DATA), SW(V0, 0, T0),
              LI(A0, 3), JAL(FLOATSIDF), MOVE(A0, V0), MOVE(A1, V1), LI(A2, 0), LI(A3, 0x40100000),
              JAL(DIVDF3), LI(T0, DATA), SW(V1, 4, T0), JAL(CD), JR(S0)));
    program->yaroze = true;
    return program;
}

/* 16838 is the first value of the C standard's example generator, and 0x3fe8... is 3.0 / 4.0. */
static void test_yaroze_addresses(void **state) {
    (void)state;
    ts_machine *machine = boot(yaroze_program(), TS_HLE_AUTO, NULL);
    run_to_exit(machine);
    assert_int_equal(word_at(machine, DATA), 16838);
    assert_int_equal(word_at(machine, DATA + 4), 0x3fe80000);
    assert_int_equal(ts_machine_exit_status(machine), 0);
    assert_true(test_warned(machine->context, "CdSearchFile: the disc drive is empty"));
    ts_machine_destroy(machine);
}

static void test_every_kernel_routine_exists(void **state) {
    (void)state;
    for (const ts_gs_routine *routine = ts_gs_runtime_routines; routine->name; routine++) {
        if (!routine->shim && !ts_ps1_kernel_routine(routine->name)) {
            fail_msg("the kernel lacks %s", routine->name);
        }
    }
}

static void test_verify_needs_a_library(void **state) {
    (void)state;
    ts_error error;
    assert_null(boot(yaroze_program(), TS_HLE_VERIFY, &error));
    assert_contains(error.message, "give --library");
    ts_program *program = yaroze_program();
    ts_put_text(&program->library, "not the library");
    assert_null(boot(program, TS_HLE_AUTO, &error));
    assert_contains(error.message, "not the Net Yaroze library");
}

/* A program that has its own TransMatrix, and calls it once. */
static ts_program *linked_program(bool with_libgs) {
    static const uint32_t routine[] = {LW(T0, 0, A1), SW(T0, 20, A0), LW(T0, 4, A1), SW(T0, 24, A0),
                                       LW(T0, 8, A1), SW(T0, 28, A0), MOVE(V0, A0),  JR(RA)};
    static const uint32_t vector[] = {10, 20, 30};
    ts_program *program =
        program_of(WORDS(MOVE(S0, RA), LI(A0, DATA + 16), LI(A1, DATA), JAL(LIBRARY), JR(S0)));
    ts_program_add_segment(program, LIBRARY, (ts_bytes){(const uint8_t *)routine, sizeof routine},
                           0, NULL);
    ts_program_add_segment(program, DATA, (ts_bytes){(const uint8_t *)vector, sizeof vector}, 0,
                           NULL);
    ts_symbols_add(program->symbols, "TransMatrix", strlen("TransMatrix"), LIBRARY, 0);
    if (with_libgs) {
        ts_symbols_add(program->symbols, "GsInitGraph", strlen("GsInitGraph"), DATA - 4, 0);
    }
    return program;
}

static void test_modes(void **state) {
    (void)state;
    for (ts_hle_mode mode = TS_HLE_AUTO; mode <= TS_HLE_VERIFY; mode++) {
        ts_machine *machine = boot(linked_program(true), mode, NULL);
        run_to_exit(machine);
        assert_int_equal(word_at(machine, DATA + 16 + 24), 20);
        assert_int_equal(machine->context->hle_calls.count, mode != TS_HLE_AUTO);
        assert_int_equal(machine->context->hle_verified, mode == TS_HLE_VERIFY);
        assert_int_equal(machine->context->hle_mismatches, 0);
        ts_machine_destroy(machine);
    }
}

static void test_another_sdk_is_left_alone(void **state) {
    (void)state;
    ts_machine *machine = boot(linked_program(false), TS_HLE_ON, NULL);
    run_to_exit(machine);
    assert_int_equal(machine->context->hle_calls.count, 0);
    assert_true(test_warned(machine->context, "replaces nothing"));
    ts_machine_destroy(machine);
}

static uint32_t right_shim(ts_libgs *gs) {
    return ts_gs_find_routine("TransMatrix")->shim(gs);
}

static uint32_t wrong_bit_in_memory(ts_libgs *gs) {
    uint32_t matrix = right_shim(gs);
    ts_gs_write32(gs, matrix + 24, ts_gs_read32(gs, matrix + 24) ^ 0x100);
    return matrix;
}

static uint32_t wrong_bit_in_result(ts_libgs *gs) {
    return right_shim(gs) ^ 1;
}

static uint32_t wrong_bit_in_gte(ts_libgs *gs) {
    gs->gte->ofy ^= 1;
    return right_shim(gs);
}

static uint32_t stray_write(ts_libgs *gs) {
    ts_gs_write8(gs, DATA + 256, 1);
    return right_shim(gs);
}

static uint32_t missing_writes(ts_libgs *gs) {
    return ts_gs_argument(gs, 0);
}

static void test_verify_catches_a_wrong_shim(void **state) {
    static const struct {
        ts_gs_shim *shim;
        const char *report;
    } faults[] = {
        {wrong_bit_in_memory, "argument 1, MATRIX.t[1] differs: the word at 0x80092028 is "
                              "0x00000014, but 0x00000114 from the shim"},
        {wrong_bit_in_result, "the result differs"},
        {wrong_bit_in_gte, "GTE register OFY differs"},
        {stray_write, "memory differs: the word at 0x80092100"},
        {missing_writes, "argument 1, MATRIX.t[0] differs"},
    };
    (void)state;
    for (size_t i = 0; i < TS_COUNT(faults); i++) {
        ts_machine *machine = boot(linked_program(true), TS_HLE_VERIFY, NULL);
        ts_gs_routine faulty = *ts_gs_find_routine("TransMatrix");
        faulty.shim = faults[i].shim;
        assert_true(ts_gs_bind(((ts_ps1 *)machine)->libgs, LIBRARY, &faulty, true));
        run_to_exit(machine);
        assert_int_equal(machine->context->hle_mismatches, 1);
        assert_contains(machine->context->warnings.items[0].text, faults[i].report);
        /* The program goes on with what its own routine did. */
        assert_int_equal(word_at(machine, DATA + 16 + 24), 20);
        assert_int_equal(word_at(machine, DATA + 256), 0);
        ts_machine_destroy(machine);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_yaroze_addresses),
        cmocka_unit_test(test_every_kernel_routine_exists),
        cmocka_unit_test(test_verify_needs_a_library),
        cmocka_unit_test(test_modes),
        cmocka_unit_test(test_another_sdk_is_left_alone),
        cmocka_unit_test(test_verify_catches_a_wrong_shim),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

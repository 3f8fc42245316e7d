/* Raw SH4 binaries: how they start, how they end, and what they cannot do to the host. */
#include <stdlib.h>

#include "machine/machine.h"
#include "tests/support/test.h"

#define ENTRY 0x8c010000U

enum { NOP = 0x0009, RTS = 0x000b, SPIN = 0xaffe };
#define MOV(value, n) (0xe000 | (n) << 8 | ((value)&0xff))
#define STORE(m, n) (0x2002 | (n) << 8 | (m) << 4)
#define LOAD(m, n) (0x6002 | (n) << 8 | (m) << 4)
#define JMP(n) (0x402b | (n) << 8)
#define JSR(n) (0x400b | (n) << 8)

typedef struct guest {
    ts_buffer code;
    ts_machine *machine;
} guest;

static void emit(guest *g, unsigned instruction) {
    ts_put_u16(&g->code, (uint16_t)instruction);
}

/* A load from a literal, and a branch over that. */
static void emit_constant(guest *g, unsigned n, uint32_t value) {
    if (g->code.size % 4) {
        emit(g, NOP);
    }
    emit(g, 0xd001 | n << 8);
    emit(g, 0xa003);
    emit(g, NOP);
    emit(g, NOP);
    ts_put_u32(&g->code, value);
}

static void emit_store(guest *g, uint32_t address, uint32_t value) {
    emit_constant(g, 1, address);
    emit_constant(g, 2, value);
    emit(g, STORE(2, 1));
}

static void emit_jump(guest *g, uint32_t address) {
    emit_constant(g, 1, address);
    emit(g, JMP(1));
    emit(g, NOP);
}

/* Ends the code with an endless loop, and runs it. */
static ts_status run(guest *g, int frames) {
    emit(g, SPIN);
    emit(g, NOP);
    const ts_options options = {.console = TS_CONSOLE_DREAMCAST, .threads = 1};
    g->machine = ts_machine_from_memory(g->code.data, g->code.size, &options, NULL);
    assert_non_null(g->machine);
    ts_status status = TS_RUNNING;
    while (frames-- && status == TS_RUNNING) {
        status = ts_machine_run_frame(g->machine);
    }
    return status;
}

static void assert_exits(guest *g, int status) {
    assert_int_equal(run(g, 2), TS_EXITED);
    assert_int_equal(ts_machine_exit_status(g->machine), status);
}

static void assert_crashes_at(guest *g, uint32_t pc) {
    assert_int_equal(run(g, 2), TS_CRASHED);
    assert_int_equal(g->machine->context->crash_pc, pc);
}

static void starts_with_a_vga_picture(void **state) {
    guest *g = *state;
    emit_store(g, 0xa5000000 + 2 * (640 * 479 + 638), 0xf800001f);
    assert_int_equal(run(g, 1), TS_RUNNING);
    ts_image image = {0};
    assert_true(ts_machine_picture(g->machine, &image));
    assert_int_equal(image.width, 640);
    assert_int_equal(image.height, 480);
    assert_int_equal(image.pixels[640 * 480 - 2], ts_rgb(0, 0, 248));
    assert_int_equal(image.pixels[640 * 480 - 1], ts_rgb(248, 0, 0));
    ts_image_free(&image);
}

static void return_gives_the_status(void **state) {
    emit(*state, RTS);
    emit(*state, MOV(42, 0));
    assert_exits(*state, 42);
}

static void emit_dcload_exit(guest *g, unsigned before_call) {
    emit(g, MOV(99, 5));
    emit_constant(g, 0, 0x8c004008);
    emit(g, LOAD(0, 0));
    emit(g, before_call);
    emit(g, JSR(0));
    emit(g, MOV(15, 4));
}

static void dcload_takes_a_status_that_is_passed(void **state) {
    emit_dcload_exit(*state, MOV(3, 5));
    assert_exits(*state, 3);
}

static void dcload_ignores_a_stale_register(void **state) {
    emit_dcload_exit(*state, NOP);
    assert_exits(*state, 0);
}

static ts_program *program_of(guest *g, uint32_t entry) {
    ts_program *program = malloc(sizeof *program);
    assert_true(ts_program_init(program, NULL));
    program->console = TS_CONSOLE_DREAMCAST;
    program->entry = entry;
    assert_true(ts_program_add_segment(program, ENTRY, ts_buffer_bytes(&g->code),
                                       (uint32_t)g->code.size, NULL));
    return program;
}

static void assert_program_exits(guest *g, ts_program *program, int status) {
    g->machine = ts_machine_from_program(program, NULL, NULL);
    assert_non_null(g->machine);
    assert_int_equal(ts_machine_run_frame(g->machine), TS_EXITED);
    assert_int_equal(ts_machine_exit_status(g->machine), status);
}

/* A `main` that returns 5, and after it start-up code that calls it. */
static void emit_main(guest *g) {
    emit(g, RTS);
    emit(g, MOV(5, 0));
    emit(g, 0xbffc); /* BSR to the above */
    emit(g, NOP);
}

static void assert_status_is_that_of_main(guest *g) {
    ts_program *program = program_of(g, ENTRY + 4);
    assert_true(ts_symbols_add(program->symbols, "_main", 5, ENTRY, 4));
    assert_program_exits(g, program, 5);
}

static void status_of_main_outlives_an_exit_without_one(void **state) {
    emit_main(*state);
    emit_dcload_exit(*state, NOP);
    assert_status_is_that_of_main(*state);
}

static void null_call_after_main_is_a_warning(void **state) {
    guest *g = *state;
    emit_main(g);
    emit_jump(g, 0);
    assert_status_is_that_of_main(g);
    assert_true(test_warned(g->machine->context, "null pointer while it shut down"));
}

static void stray_stack_segment_is_left_out(void **state) {
    guest *g = *state;
    emit(g, RTS);
    emit(g, MOV(42, 0));
    ts_program *program = program_of(g, ENTRY);
    assert_true(ts_program_add_segment(program, 0x00300000, (ts_bytes){(const uint8_t *)"dead", 4},
                                       4, NULL));
    assert_program_exits(g, program, 42);
    assert_true(test_warned(g->machine->context, "0x00300000 is left out"));
}

static void menu_call_exits(void **state) {
    guest *g = *state;
    emit_constant(g, 0, 0x8c0000e0);
    emit(g, LOAD(0, 0));
    emit(g, JSR(0));
    emit(g, MOV(1, 4));
    assert_exits(g, 0);
}

static void reset_vector_exits(void **state) {
    emit_jump(*state, 0xa0000000);
    assert_exits(*state, 0);
}

static void null_jump_crashes(void **state) {
    emit_jump(*state, 0);
    assert_crashes_at(*state, 0);
}

static void jump_into_the_rom_crashes(void **state) {
    emit_jump(*state, 0x80004000);
    assert_crashes_at(*state, 0x80004000);
}

static void jump_into_empty_ram_crashes(void **state) {
    emit_jump(*state, 0x8c800000);
    assert_crashes_at(*state, 0x8c800000);
}

static void segment_outside_memory_is_refused(void **state) {
    (void)state;
    ts_program *program = malloc(sizeof *program);
    assert_true(ts_program_init(program, NULL));
    program->console = TS_CONSOLE_DREAMCAST;
    assert_true(ts_program_add_segment(program, 0x8cfffff0, (ts_bytes){(const uint8_t *)"x", 1},
                                       0x20, NULL));
    ts_error error;
    assert_null(ts_machine_from_program(program, NULL, &error));
    assert_contains(error.message, "0x8cfffff0");
}

/* Zeroed RAM is a sort-DMA list that links to itself, and a maple list with no last entry. */
static void endless_dma_lists_let_frames_pass(void **state) {
    guest *g = *state;
    emit_store(g, 0xa05f6810, 0x0c800000);
    emit_store(g, 0xa05f6814, 0x0c800000);
    emit_store(g, 0xa05f6820, 1);
    emit_store(g, 0xa05f6c04, 0x0c800000);
    emit_store(g, 0xa05f6c14, 1);
    emit_store(g, 0xa05f6c18, 1);
    assert_int_equal(run(g, 2), TS_RUNNING);
    assert_true(test_warned(g->machine->context, "maple DMA was given an address outside RAM"));
}

static void frames_keep_their_length_without_video_timing(void **state) {
    guest *g = *state;
    emit_store(g, 0xa05f80d8, 0);
    emit_store(g, 0xa05f80dc, 0x3ff);
    assert_int_equal(run(g, 6), TS_RUNNING);
    assert_in_range(g->machine->context->sched.now, 19900000, 20100000);
}

static void unknown_register_is_reported(void **state) {
    guest *g = *state;
    emit_store(g, 0xa05f6a00, 1);
    assert_int_equal(run(g, 1), TS_RUNNING);
    assert_true(test_warned(g->machine->context, "0x005f6a00 is not emulated"));
}

static int set_up(void **state) {
    *state = calloc(1, sizeof(guest));
    return 0;
}

static int tear_down(void **state) {
    guest *g = *state;
    if (g->machine) {
        ts_machine_destroy(g->machine);
    }
    ts_buffer_free(&g->code);
    free(g);
    return 0;
}

#define TEST(function) cmocka_unit_test_setup_teardown(function, set_up, tear_down)

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(starts_with_a_vga_picture),
        TEST(return_gives_the_status),
        TEST(dcload_takes_a_status_that_is_passed),
        TEST(dcload_ignores_a_stale_register),
        TEST(status_of_main_outlives_an_exit_without_one),
        TEST(null_call_after_main_is_a_warning),
        TEST(stray_stack_segment_is_left_out),
        TEST(menu_call_exits),
        TEST(reset_vector_exits),
        TEST(null_jump_crashes),
        TEST(jump_into_the_rom_crashes),
        TEST(jump_into_empty_ram_crashes),
        TEST(segment_outside_memory_is_refused),
        TEST(endless_dma_lists_let_frames_pass),
        TEST(frames_keep_their_length_without_video_timing),
        TEST(unknown_register_is_reported),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

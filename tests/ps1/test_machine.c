/* How PlayStation programs are loaded, and the ways in which they end. */
#include <stdio.h>

#include "hle/bios/ps1/ports.h"
#include "machine/machine.h"
#include "tests/ps1/guest.h"
#include "tests/support/test.h"

enum { EXIT = 0xa06, MEMSET = 0xa2b, FRAME_LIMIT = 30 };

static ts_machine *run_with(ts_buffer *guest, const ts_options *options) {
    ts_error error;
    ts_machine *machine = ts_machine_from_memory(guest->data, guest->size, options, &error);
    ts_buffer_free(guest);
    if (!machine) {
        fail_msg("%s", error.message);
    }
    for (int frame = 0; frame < FRAME_LIMIT && ts_machine_run_frame(machine) == TS_RUNNING;) {
        frame++;
    }
    return machine;
}

static void assert_exits(ts_buffer *guest, uint32_t status, const char *warning) {
    ts_machine *machine = run_with(guest, NULL);
    assert_int_equal(machine->context->status, TS_EXITED);
    assert_int_equal((uint32_t)ts_machine_exit_status(machine), status);
    assert_true(warning ? test_warned(machine->context, warning)
                        : machine->context->warnings.count == 0);
    ts_machine_destroy(machine);
}

static void assert_crashes(ts_buffer *guest, uint32_t pc, const char *cause) {
    ts_machine *machine = run_with(guest, &(ts_options){.strict = true});
    char place[32];
    snprintf(place, sizeof place, "PC 0x%08x", pc);
    assert_int_equal(machine->context->status, TS_CRASHED);
    assert_contains(ts_machine_crash_report(machine), cause);
    assert_contains(ts_machine_crash_report(machine), place);
    ts_machine_destroy(machine);
}

static void assert_refused(ts_buffer *guest, const char *cause) {
    ts_error error;
    assert_null(ts_machine_from_memory(guest->data, guest->size, NULL, &error));
    assert_contains(error.message, cause);
    ts_buffer_free(guest);
}

static void exit_with_register(ts_buffer *guest, uint32_t number) {
    guest_immediate(guest, OP_ORI, TS_R3000_A0, number, 0);
    guest_kernel_call(guest, EXIT);
}

static void returning_from_the_entry_point_exits(void **state) {
    (void)state;
    ts_buffer guest = guest_begin();
    guest_set(&guest, TS_R3000_V0, 42);
    guest_jump(&guest, TS_R3000_RA, 0);
    assert_exits(&guest, 42, NULL);
}

/* Psy-Q's start-up code is `jal main; nop; break 1`. */
static void the_break_after_main_exits(void **state) {
    (void)state;
    ts_buffer guest = guest_begin();
    guest_call(&guest, GUEST_START + 20);
    ts_put_u32(&guest, 1 << 6 | FUNCTION_BREAK);
    guest_set(&guest, TS_R3000_V0, 3);
    guest_jump(&guest, TS_R3000_RA, 0);
    assert_exits(&guest, 3, NULL);
}

static void jumping_into_nothing_crashes(void **state) {
    (void)state;
    static const struct {
        uint32_t address;
        const char *cause;
    } cases[] = {{0, "address 0"}, {0x80100000, "zeroed"}, {0x81000000, "bus error"}};
    for (size_t i = 0; i < TS_COUNT(cases); i++) {
        ts_buffer guest = guest_begin();
        guest_call(&guest, cases[i].address);
        assert_crashes(&guest, cases[i].address, cases[i].cause);
    }
}

static void an_unhandled_exception_crashes_where_it_happened(void **state) {
    (void)state;
    ts_buffer guest = guest_begin();
    guest_access(&guest, OP_LW, GUEST_START + 1);
    assert_crashes(&guest, GUEST_START + 8, "address");
}

static void an_unknown_kernel_call_is_reported_at_its_caller(void **state) {
    (void)state;
    ts_buffer guest = guest_begin();
    guest_kernel_call(&guest, 0xa0b);
    assert_crashes(&guest, guest_here(&guest) - 8, "A(0Bh) is not emulated");
    guest = guest_begin();
    guest_kernel_call(&guest, 0xbff);
    assert_crashes(&guest, guest_here(&guest) - 8, "no kernel call B(FFh)");
}

static void the_kernel_stays_inside_guest_memory(void **state) {
    (void)state;
    ts_buffer guest = guest_begin();
    guest_set(&guest, TS_R3000_A0, 0x1f800300);
    guest_set(&guest, TS_R3000_A0 + 2, 0x200);
    guest_kernel_call(&guest, MEMSET);
    exit_with_register(&guest, TS_R3000_ZERO);
    assert_exits(&guest, 0, "memset wrote outside memory");
}

static void devices_warn_when_really_used(void **state) {
    (void)state;
    static const struct {
        uint32_t writes[3][2];
        const char *warning;
    } cases[] = {
        {{{TS_PS1_SPU, 0x3fff}, {TS_PS1_SPU + 4, 0x1000}, {TS_PS1_SPU + 0x188, 1}}, "sound"},
        {{{TS_PS1_SPU + 0x1a4, 1}, {TS_PS1_SPU + 0x1a8, 0x40 << 16}}, "capture buffers"},
        {{{TS_PS1_CDROM + 1, 6}}, "disc drive"},
        {{{0xfffe0130, 0x0001e980}}, "data cache"},
        {{{0x1f000000, 1}}, "expansion port"},
    };
    for (size_t i = 0; i < TS_COUNT(cases); i++) {
        ts_buffer guest = guest_begin();
        for (size_t j = 0; j < 3 && cases[i].writes[j][0]; j++) {
            guest_set(&guest, TS_R3000_A0, cases[i].writes[j][1]);
            guest_access(&guest, cases[i].writes[j][0] % 4 ? OP_SB : OP_SW, cases[i].writes[j][0]);
        }
        exit_with_register(&guest, TS_R3000_ZERO);
        assert_exits(&guest, 0, cases[i].warning);
    }
}

static void a_looped_list_lets_frames_pass(void **state) {
    (void)state;
    ts_buffer guest = guest_begin();
    guest_store(&guest, 0x80100000, 0x100000);
    guest_store(&guest, TS_PS1_GP1, 0x04000002);
    guest_store(&guest, TS_PS1_MADR(TS_PS1_DMA_GPU), 0x80100000);
    guest_store(&guest, TS_PS1_CHCR(TS_PS1_DMA_GPU),
                TS_PS1_CHCR_BUSY | TS_PS1_CHCR_LIST | TS_PS1_CHCR_FROM_RAM);
    guest_spin(&guest);
    ts_machine *machine = run_with(&guest, NULL);
    assert_int_equal(ts_machine_frames(machine), FRAME_LIMIT);
    assert_true(test_warned(machine->context, "looped"));
    ts_machine_destroy(machine);
}

static void the_last_picture_outlives_the_shutdown(void **state) {
    (void)state;
    ts_buffer guest = guest_begin();
    guest_store(&guest, TS_PS1_GP1, 0x03000000);
    guest_store(&guest, TS_PS1_GP0, 0x020000ff);
    guest_store(&guest, TS_PS1_GP0, 0);
    guest_store(&guest, TS_PS1_GP0, 0x00100010);
    guest_store(&guest, TS_PS1_GP1, 0);
    exit_with_register(&guest, TS_R3000_ZERO);
    ts_machine *machine = run_with(&guest, NULL);
    ts_image picture = {0};
    assert_true(ts_machine_picture(machine, &picture));
    assert_int_equal(picture.pixels[0], ts_rgb(255, 0, 0));
    ts_image_free(&picture);
    ts_machine_destroy(machine);
}

static void the_header_sets_the_stack_or_leaves_the_default(void **state) {
    (void)state;
    ts_buffer guest = guest_begin();
    exit_with_register(&guest, TS_R3000_SP);
    assert_exits(&guest, 0x801fff00, NULL);
    guest = guest_begin();
    ts_store32(guest.data + EXE_STACK, 0x80100000);
    ts_store32(guest.data + EXE_STACK_SIZE, 0x800);
    exit_with_register(&guest, TS_R3000_SP);
    assert_exits(&guest, 0x80100800, NULL);
}

/* None, too small, rounded up, counting the header, and garbage. */
static void a_wrong_size_does_not_matter(void **state) {
    (void)state;
    static const uint32_t sizes[] = {0, 4, 0x800, 0x1000, 0xdeadbeef};
    for (size_t i = 0; i < TS_COUNT(sizes); i++) {
        ts_buffer guest = guest_begin();
        ts_store32(guest.data + EXE_SIZE, sizes[i]);
        ts_store32(guest.data + EXE_GP, 77);
        exit_with_register(&guest, TS_R3000_GP);
        assert_exits(&guest, 77, NULL);
    }
}

static void broken_files_are_refused(void **state) {
    (void)state;
    ts_buffer guest = guest_begin();
    assert_refused(&guest, "truncated");
    guest = guest_begin();
    ts_store32(guest.data + EXE_SIZE, 0x8000);
    exit_with_register(&guest, TS_R3000_ZERO);
    assert_refused(&guest, "truncated");
    guest = guest_begin();
    ts_store32(guest.data + EXE_ADDRESS, 0x8c010000);
    exit_with_register(&guest, TS_R3000_ZERO);
    assert_refused(&guest, "do not fit");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(returning_from_the_entry_point_exits),
        cmocka_unit_test(the_break_after_main_exits),
        cmocka_unit_test(jumping_into_nothing_crashes),
        cmocka_unit_test(an_unhandled_exception_crashes_where_it_happened),
        cmocka_unit_test(an_unknown_kernel_call_is_reported_at_its_caller),
        cmocka_unit_test(the_kernel_stays_inside_guest_memory),
        cmocka_unit_test(devices_warn_when_really_used),
        cmocka_unit_test(a_looped_list_lets_frames_pass),
        cmocka_unit_test(the_last_picture_outlives_the_shutdown),
        cmocka_unit_test(the_header_sets_the_stack_or_leaves_the_default),
        cmocka_unit_test(a_wrong_size_does_not_matter),
        cmocka_unit_test(broken_files_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

/* What the single-step vectors leave out: MAC, exceptions, interrupts, host traps, changing code
 * and the debugger's view. Expected values follow the SH-4 manual. */
#include "tests/sh4/fixture.h"

static void put_words(rig *r, uint32_t first, uint32_t second) {
    const uint32_t words[] = {first, second};
    rig_write(r, RIG_DATA, words, sizeof words);
    SET(4, RIG_DATA);
    SET(5, RIG_DATA + 4);
}

static void assert_mac(rig *r, uint32_t high, uint32_t low) {
    assert_int_equal(GET(TS_SH4_MACH), high);
    assert_int_equal(GET(TS_SH4_MACL), low);
}

static void mac_long(void **state) {
    rig *r = *state;
    put_words(r, (uint32_t)-3, 0x40000000);
    SET(TS_SH4_MACL, 1);
    execute(r, "mac.l @r4+,@r4+");
    assert_mac(r, 0xffffffff, 0x40000001);
    assert_int_equal(GET(4), RIG_DATA + 8);

    put_words(r, 0x7fffffff, 0x7fffffff);
    execute(r, "sets; mac.l @r4+,@r5+");
    assert_mac(r, 0x00007fff, 0xffffffff);
    put_words(r, 0x7fffffff, 0x80000000);
    execute(r, "mac.l @r4+,@r5+");
    assert_mac(r, 0xffff8000, 0);
}

static void mac_word(void **state) {
    rig *r = *state;
    put_words(r, 0x7fff, 2);
    SET(TS_SH4_MACL, 0xffffffff);
    execute(r, "mac.w @r4+,@r5+");
    assert_mac(r, 1, 0xfffd);
    assert_int_equal(GET(5), RIG_DATA + 6);

    put_words(r, 0x7fff, 2);
    SET(TS_SH4_MACH, 0x10);
    SET(TS_SH4_MACL, 0x7fffff00);
    execute(r, "sets; mac.w @r4+,@r5+");
    assert_mac(r, 0x11, 0x7fffffff);
}

static void trapa_saves_state_and_rte_restores_it(void **state) {
    rig *r = *state;
    SET(0, 11);
    SET(TS_SH4_R0_BANK, 22);
    SET(TS_SH4_SP, 33);
    assemble(r, RIG_VBR + 0x100, "stc sr,r8; mov r0,r9; rte; mov r0,r10");
    execute(r, "sett; trapa #5; movt r11");
    assert_int_equal(READ(0xff000020), 20);
    assert_int_equal(READ(EXPEVT), 0x160);
    assert_int_equal(GET(TS_SH4_SPC), RIG_CODE + 4);
    assert_int_equal(GET(TS_SH4_SGR), 33);
    assert_int_equal(GET(8), 0x700000f1);
    assert_int_equal(GET(9), 22);
    assert_int_equal(GET(10), 11); /* the slot already has the restored bank */
    assert_int_equal(GET(11), 1);
}

static void illegal_instructions(void **state) {
    rig *r = *state;
    execute(r, "nop; .word 0xfffd");
    assert_exception(0x100, 0x180, 2);
    static const char *const in_slots[] = {"nop; bra .+8; .word 0xfffd", "nop; bra .+8; rts",
                                           "nop; bra .+8; trapa #1", "nop; bra .+8; ldc r0,sr",
                                           "nop; bra .+8; mov.w .+8,r0"};
    for (size_t i = 0; i < TS_COUNT(in_slots); i++) {
        execute(r, in_slots[i]);
        assert_exception(0x100, 0x1a0, 2);
    }
    SET(TS_SH4_SR, SR_MD | SR_FD);
    execute(r, "nop; sts fpul,r0");
    assert_exception(0x100, 0x800, 2);
    execute(r, "bra .+8; fneg fr0");
    assert_exception(0x100, 0x820, 0);
}

static void misaligned_access_changes_nothing(void **state) {
    rig *r = *state;
    SET(1, 7);
    SET(4, RIG_DATA);
    SET(5, RIG_DATA + 2);
    execute(r, "mov.l @r4,r2; mov.l @r5+,r1");
    assert_exception(0x100, 0x0e0, 2);
    assert_int_equal(READ(TEA), RIG_DATA + 2);
    execute(r, "bra .+8; mov.l r1,@-r5");
    assert_exception(0x100, 0x100, 0);
    assert_int_equal(GET(1), 7);
    assert_int_equal(GET(5), RIG_DATA + 2);

    uint32_t pc;
    char text[64];
    assert_true(ts_sh4_fault(r->cpu, &pc, text, sizeof text));
    assert_string_equal(text, "address error writing 0x8c020ffe");
    SET(TS_SH4_SPC, RIG_CODE + 4);
    execute(r, "rte; nop");
    assert_false(ts_sh4_fault(r->cpu, &pc, text, sizeof text));
}

static void user_mode_is_confined(void **state) {
    rig *r = *state;
    const uint32_t user_code = RIG_CODE - AREA_P1 + 6;
    const struct {
        const char *text;
        uint32_t code;
    } cases[] = {{"mov.l @r4,r1; rte; nop; mov.l @r4,r1", 0x0e0},
                 {"nop; rte; nop; stc sr,r1", 0x180},
                 {"nop; rte; nop; mov.l r1,@r5", 0x100}};
    WRITE(0xff000010, MMUCR_SQMD);
    SET(5, AREA_P4);
    SET(4, RIG_DATA);
    for (size_t i = 0; i < TS_COUNT(cases); i++) {
        SET(TS_SH4_SR, SR_MD);
        SET(TS_SH4_SSR, 0);
        SET(TS_SH4_SPC, user_code);
        execute(r, cases[i].text);
        assert_exception(0x100, cases[i].code, user_code - RIG_CODE);
    }
}

static void assert_crash(rig *r, uint32_t pc, const char *text) {
    assert_int_equal(r->context->status, TS_CRASHED);
    assert_int_equal(r->context->crash_pc, pc);
    assert_contains(r->context->crash.message, text);
    r->context->status = TS_RUNNING;
}

static void crashes(void **state) {
    rig *r = *state;
    SET(1, 0x88000000);
    execute(r, "jmp @r1; nop");
    assert_crash(r, 0x88000000, "no memory");
    SET(TS_SH4_SR, SR_MD | SR_BL);
    execute(r, "nop; trapa #0");
    assert_crash(r, RIG_CODE + 2, "SR.BL");
    SET(TS_SH4_SR, SR_MD);
    SET(TS_SH4_VBR, RIG_DATA);
    execute(r, ".word 0");
    assert_crash(r, RIG_CODE, "illegal instruction, with no exception handler");
    ts_sh4_set_irl(r->cpu, 6);
    execute(r, "nop");
    assert_crash(r, RIG_CODE, "interrupt 0x320");
}

static void interrupts_obey_the_mask_and_wake_sleep(void **state) {
    rig *r = *state;
    SET(TS_SH4_SR, SR_MD | 0x40);
    ts_sh4_set_irl(r->cpu, 4);
    execute(r, "nop");
    rig_run(r, 5000);
    assert_int_equal(GET(TS_SH4_PC), RIG_CODE + 2);
    assert_in_range(ts_sh4_cpu(r->cpu)->idle_cycles, 5000, 5001);

    assemble(r, RIG_VBR + 0x600, "bra .+0; nop");
    ts_sh4_set_irl(r->cpu, 6);
    rig_run(r, 100);
    assert_int_equal(GET(TS_SH4_PC), RIG_VBR + 0x600);
    assert_int_equal(GET(TS_SH4_SPC), RIG_CODE + 4);
    assert_int_equal(READ(INTEVT), 0x320);
}

static void unmasking_takes_a_waiting_interrupt_at_once(void **state) {
    rig *r = *state;
    ts_sh4_set_irl(r->cpu, 2);
    assemble(r, RIG_VBR + 0x600, "bra .+0; nop");
    assemble(r, RIG_CODE, "ldc r8,sr; dt r9; bf .-4; ldc r10,sr; add #1,r11; bra .-2; nop");
    SET(8, SR_MD | SR_BL);
    SET(9, 5);
    SET(10, SR_MD);
    rig_run(r, 1000);
    assert_int_equal(READ(INTEVT), 0x3a0);
    assert_int_equal(GET(TS_SH4_SPC), RIG_CODE + 8);
    assert_int_equal(GET(11), 0);
}

static ts_sh4_trap_result count_calls(void *user, ts_sh4 *sh4, uint32_t address) {
    ts_sh4_set(sh4, 8, ts_sh4_get(sh4, 8) + 1);
    ts_sh4_set(sh4, 9, address);
    return *(ts_sh4_trap_result *)user;
}

static void host_traps(void **state) {
    rig *r = *state;
    ts_sh4_trap_result result = TS_SH4_TRAP_RETURN;
    assert_true(ts_sh4_add_trap(r->cpu, 0x00001000, count_calls, &result));
    SET(1, 0xa0001000);
    execute(r, "jsr @r1; nop; jsr @r1; nop");
    assert_int_equal(GET(8), 2);
    assert_int_equal(GET(9), 0xa0001000);

    /* In the middle of a loop that is already decoded. */
    result = TS_SH4_TRAP_CONTINUE;
    assemble(r, RIG_CODE + 0x100, "mov #10,r2; add #1,r3; dt r2; bf .-4; rts; nop");
    execute(r, "bsr .+256; nop");
    assert_true(ts_sh4_add_trap(r->cpu, RIG_CODE + 0x104, count_calls, &result));
    execute(r, "bsr .+256; nop");
    ts_sh4_remove_trap(r->cpu, RIG_CODE + 0x104);
    execute(r, "bsr .+256; nop");
    assert_int_equal(GET(8), 12);
    assert_int_equal(GET(3), 30);

    result = TS_SH4_TRAP_WAIT;
    SET(TS_SH4_PC, 0x1000);
    rig_run(r, 1000000);
    rig_run(r, 1000000);
    assert_int_equal(GET(8), 14);
}

static void overwritten_code_is_decoded_anew(void **state) {
    rig *r = *state;
    const uint32_t routine = RIG_CODE + 0x200;
    assemble(r, routine, "rts; add #0,r2");
    SET(1, 0x7200); /* add #0,r2 */
    SET(3, 10);
    SET(4, routine + 2);
    /* Each turn writes a larger constant, so the calls add 1 to 10. */
    execute(r, "add #1,r1; mov.w r1,@r4; bsr .+508; nop; dt r3; bf .-10");
    assert_int_equal(GET(2), 55);

    SET(3, 10);
    SET(4, routine + 2 + AREA_P2 - AREA_P1 + TS_SH4_RAM_SIZE);
    execute(r, "add #1,r1; mov.w r1,@r4; bsr .+508; nop; dt r3; bf .-10");
    assert_int_equal(GET(2), 210);
}

static void a_full_block_cache_starts_afresh(void **state) {
    rig *r = *state;
    enum { BYTES = 1 << 21 };
    const uint32_t start = 0x8c100000;
    assemble(r, start, "add #1,r2; mov.l r2,@r4");
    for (uint32_t done = 4; done < BYTES; done *= 2) {
        rig_write(r, start + done, rig_at(r, start), done);
    }
    assemble(r, start + BYTES, "sleep");
    SET(4, RIG_DATA);
    SET(TS_SH4_PC, start);
    rig_run(r, 4 * (uint64_t)BYTES);
    assert_int_equal(ts_load32(rig_at(r, RIG_DATA)), BYTES / 4);
}

static void note_access(void *user, uint32_t address, unsigned size, bool write) {
    ts_put_format(user, "%c%u@%x ", write ? 'w' : 'r', size, address);
}

static void stepping_reports_every_access(void **state) {
    rig *r = *state;
    ts_cpu *cpu = ts_sh4_cpu(r->cpu);
    ts_buffer log = {0};
    SET(4, RIG_DATA);
    execute(r, "mov.l r1,@r4; bra .+4; mov.w @r4,r1");
    cpu->on_access = note_access;
    cpu->access_user = &log;
    SET(TS_SH4_PC, RIG_CODE);
    cpu->class->step(cpu);
    assert_int_equal(ts_cpu_pc(cpu), RIG_CODE + 2);
    cpu->class->step(cpu);
    assert_int_equal(ts_cpu_pc(cpu), RIG_CODE + 6);
    assert_string_equal(ts_buffer_text(&log), "w4@8c021000 r2@8c021000 ");
    ts_buffer_free(&log);
}

static void registers_in_gdb_order(void **state) {
    rig *r = *state;
    ts_cpu *cpu = ts_sh4_cpu(r->cpu);
    SET(3, 30);
    SET(TS_SH4_R0_BANK + 3, 31);
    SET(TS_SH4_FR0 + 15, 15);
    cpu->class->set_register(cpu, 22, SR_MD | SR_RB);
    assert_int_equal(cpu->class->get_register(cpu, 3), 31);
    assert_int_equal(cpu->class->get_register(cpu, 19), RIG_VBR);
    assert_int_equal(cpu->class->get_register(cpu, 40), 15);
    assert_int_equal(cpu->class->get_register(cpu, 46), 30);
    assert_int_equal(cpu->class->get_register(cpu, 54), 31);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        ON_BOTH(mac_long),
        ON_BOTH(mac_word),
        ON_BOTH(trapa_saves_state_and_rte_restores_it),
        ON_BOTH(illegal_instructions),
        ON_BOTH(misaligned_access_changes_nothing),
        ON_BOTH(user_mode_is_confined),
        ON_BOTH(crashes),
        ON_BOTH(interrupts_obey_the_mask_and_wake_sleep),
        ON_BOTH(unmasking_takes_a_waiting_interrupt_at_once),
        ON_BOTH(host_traps),
        ON_BOTH(overwritten_code_is_decoded_anew),
        ON_BOTH(a_full_block_cache_starts_afresh),
        ON_BOTH(stepping_reports_every_access),
        ON_BOTH(registers_in_gdb_order),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

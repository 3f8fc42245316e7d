/* The R3000's documented behaviour and the host's interface to it, on every back end. */
#include "tests/r3000/rig.h"
#include "tests/support/test.h"

#define HALT B(-1), NOP

static ts_options back_end;

static int set_up(void **state) {
    rig *r = rig_create(back_end);
    RIG_LOAD(r, TS_R3000_GENERAL_VECTOR, HALT);
    RIG_LOAD(r, TS_R3000_DEBUG_VECTOR, HALT);
    RIG_LOAD(r, RIG_DATA, 0x11223344, 0x55667788);
    *state = r;
    return 0;
}

static int tear_down(void **state) {
    rig_destroy(*state);
    return 0;
}

/* Runs from the top several times, so that the recompiler has taken the code by the last. */
static void run_hot(rig *r) {
    const ts_r3000_registers start = *r->regs;
    for (int i = 0; i < 5; i++) {
        *r->regs = start;
        r->regs->gpr[A0] = RIG_DATA;
        rig_run(r, 500);
    }
}

static void expect_exception(const rig *r, ts_r3000_exception code, uint32_t epc) {
    assert_int_equal(r->regs->pc, TS_R3000_GENERAL_VECTOR);
    assert_int_equal(ts_r3000_exception_code(r->regs->cause), code);
    assert_int_equal(r->regs->epc, epc);
}

static void loads_arrive_one_instruction_late(void **state) {
    rig *r = *state;
    RIG_LOAD(r, RIG_CODE, LW(T0, 0, A0), MOVE(S0, T0), MOVE(S1, T0), /* in a block */
             B(1), LW(T1, 4, A0), MOVE(S2, T1), MOVE(S3, T1),        /* across a branch */
             LW(T2, 0, A0), ORI(T2, ZERO, 7),                        /* overtaken */
             LWL(T3, 4, A0), LWR(T3, 1, A0), HALT);
    run_hot(r);
    assert_int_equal(r->regs->gpr[S0], 0);
    assert_int_equal(r->regs->gpr[S1], 0x11223344);
    assert_int_equal(r->regs->gpr[S2], 0);
    assert_int_equal(r->regs->gpr[S3], 0x55667788);
    assert_int_equal(r->regs->gpr[T2], 7);
    assert_int_equal(r->regs->gpr[T3], 0x88112233);
}

static void fault_in_delay_slot_points_at_branch(void **state) {
    rig *r = *state;
    r->regs->sr |= TS_R3000_SR_IEC;
    RIG_LOAD(r, RIG_CODE, BNE(A0, ZERO, 5), SW(ZERO, 2, A0));
    run_hot(r);
    expect_exception(r, TS_R3000_EXC_ADES, RIG_CODE);
    assert_int_equal(r->regs->cause >> 30, 3);
    assert_int_equal(r->regs->tar, RIG_CODE + 24);
    assert_int_equal(r->regs->bad_vaddr, RIG_DATA + 2);
    assert_int_equal(r->regs->sr & 0x3f, TS_R3000_SR_IEP);

    ts_r3000_crash_on_exception(r->cpu);
    assert_int_equal(r->context->crash_pc, RIG_CODE + 4);
    assert_contains(r->context->crash.message, "store to 0x80100002");
}

static void each_fault_has_its_code(void **state) {
    static const struct {
        uint32_t word, t0, sr, code, epc;
    } cases[] = {
        {ADD(T1, T0, T0), 0x40000000, 0, TS_R3000_EXC_OV, RIG_CODE},
        {SYSCALL, 0, 0, TS_R3000_EXC_SYS, RIG_CODE},
        {BREAK, 0, 0, TS_R3000_EXC_BP, RIG_CODE},
        {UINT32_MAX, 0, 0, TS_R3000_EXC_RI, RIG_CODE},
        {MFC2(T1, 0), 0, 0, TS_R3000_EXC_CPU, RIG_CODE},
        {LW(T1, 0, T0), 0x00800000, 0, TS_R3000_EXC_DBE, RIG_CODE},
        {LW(T1, 0, T0), 0xbf800000, 0, TS_R3000_EXC_DBE, RIG_CODE},
        {JR(T0), 0x80800000, 0, TS_R3000_EXC_IBE, 0x80800000},
        {JR(T0), TS_R3000_SCRATCHPAD_BASE, 0, TS_R3000_EXC_IBE, TS_R3000_SCRATCHPAD_BASE},
        {JR(T0), RIG_CODE + 2, 0, TS_R3000_EXC_ADEL, RIG_CODE + 2},
        {NOP, 0, TS_R3000_SR_KUC, TS_R3000_EXC_ADEL, RIG_CODE},
    };
    rig *r = *state;
    for (size_t i = 0; i < TS_COUNT(cases); i++) {
        *r->regs = (ts_r3000_registers){.pc = RIG_CODE, .sr = cases[i].sr};
        r->regs->gpr[T0] = cases[i].t0;
        RIG_LOAD(r, RIG_CODE, cases[i].word, NOP, HALT);
        run_hot(r);
        expect_exception(r, cases[i].code, cases[i].epc);
        assert_int_equal(r->regs->gpr[T1], 0);
    }
}

static void interrupt_waits_for_its_mask(void **state) {
    rig *r = *state;
    RIG_LOAD(r, RIG_CODE, ORI(T0, ZERO, TS_R3000_SR_IEC), MTC0(T0, C0_SR),
             ORI(T0, T0, TS_R3000_SR_IM2), MTC0(T0, C0_SR), ORI(T1, ZERO, 1), HALT);
    ts_r3000_set_interrupt(r->cpu, true);
    run_hot(r);
    expect_exception(r, TS_R3000_EXC_INT, RIG_CODE + 16);
    assert_int_equal(r->regs->gpr[T1], 0);
}

static void interrupt_does_not_point_at_gte_command(void **state) {
    rig *r = *state;
    RIG_LOAD(r, RIG_CODE, COP2(TS_GTE_SQR), HALT);
    ts_gte_write(&r->regs->gte, TS_GTE_IR1, 3);
    r->regs->sr |= TS_R3000_SR_IEC | TS_R3000_SR_IM2;
    ts_r3000_set_interrupt(r->cpu, true);
    run_hot(r);
    expect_exception(r, TS_R3000_EXC_INT, RIG_CODE + 4);
    assert_int_equal(r->regs->gte.ir[1], 9);
}

static void isolated_stores_miss_ram(void **state) {
    rig *r = *state;
    RIG_LOAD(r, RIG_CODE, LUI(T0, TS_R3000_SR_ISC >> 16), MTC0(T0, C0_SR), SW(ZERO, 0, A0),
             MTC0(ZERO, C0_SR), SW(ZERO, 4, A0), HALT);
    run_hot(r);
    assert_int_equal(rig_word(r, RIG_DATA), 0x11223344);
    assert_int_equal(rig_word(r, RIG_DATA + 4), 0);
}

static void hardware_breakpoints_use_the_debug_vector(void **state) {
    const uint32_t on_write = 0xca800000, on_pc = 0xa1800000;
    rig *r = *state;
    RIG_LOAD(r, RIG_CODE, SW(ZERO, 0, A0), SW(ZERO, 4, A0), NOP, HALT);
    *r->regs = (ts_r3000_registers){
        .pc = RIG_CODE, .dcic = on_write, .bda = RIG_DATA + 4, .bdam = UINT32_MAX};
    run_hot(r);
    assert_int_equal(r->regs->pc, TS_R3000_DEBUG_VECTOR);
    assert_int_equal(r->regs->epc, RIG_CODE + 4);
    assert_int_equal(r->regs->dcic, on_write | 0x15);

    *r->regs = (ts_r3000_registers){
        .pc = RIG_CODE, .dcic = on_pc, .bpc = RIG_CODE + 8, .bpcm = UINT32_MAX};
    run_hot(r);
    assert_int_equal(r->regs->epc, RIG_CODE + 8);
    assert_int_equal(r->regs->dcic, on_pc | 0x03);
}

static bool return_99(void *user, uint32_t address) {
    rig *r = user;
    assert_int_equal(address, r->regs->pc);
    r->regs->gpr[V0] = 99;
    r->regs->pc = r->regs->gpr[RA];
    return true;
}

static bool only_watch(void *user, uint32_t address) {
    (void)address;
    ((rig *)user)->regs->gpr[S0]++;
    return false;
}

static void traps_take_over_and_give_back(void **state) {
    const uint32_t routine = RIG_CODE + 0x100;
    rig *r = *state;
    RIG_LOAD(r, routine, ORI(V1, ZERO, 1), ORI(V0, ZERO, 2), JR(RA), NOP);
    RIG_LOAD(r, RIG_CODE, JAL(routine), NOP, HALT);
    const ts_r3000_registers start = *r->regs;
    run_hot(r);

    /* In the middle of a compiled block, and by the address of another segment and mirror. */
    assert_true(ts_r3000_add_trap(r->cpu, (routine + 4) ^ 0x20400000, return_99, r));
    *r->regs = start;
    run_hot(r);
    assert_int_equal(r->regs->gpr[V0], 99);
    assert_int_equal(r->regs->gpr[V1], 1);

    assert_true(ts_r3000_add_trap(r->cpu, routine + 4, only_watch, r));
    *r->regs = start;
    run_hot(r);
    assert_int_equal(r->regs->gpr[V0], 2);
    assert_int_equal(r->regs->gpr[S0], 1);

    ts_r3000_remove_trap(r->cpu, routine + 4);
    *r->regs = start;
    run_hot(r);
    assert_int_equal(r->regs->gpr[S0], 0);
}

static void traps_need_no_memory(void **state) {
    rig *r = *state;
    RIG_LOAD(r, RIG_CODE, JAL(0x81000000), NOP, HALT);
    assert_true(ts_r3000_add_trap(r->cpu, 0x81000000, return_99, r));
    run_hot(r);
    assert_int_equal(r->regs->gpr[V0], 99);
}

static void changed_code_runs(void **state) {
    const uint32_t routine = RIG_CODE + 0x100;
    rig *r = *state;
    /* Each lap stores its number into the routine's immediate. */
    RIG_LOAD(r, routine, JR(RA), ADDIU(V0, V0, 0));
    RIG_LOAD(r, RIG_CODE, LI(T1, routine), ORI(T0, ZERO, 40), SB(T0, 4, T1), ORI(T2, ZERO, 5),
             JAL(routine), ADDIU(T2, T2, -1), BGTZ(T2, -3), NOP, ADDIU(T0, T0, -1), BGTZ(T0, -8),
             NOP, HALT);
    rig_run(r, 20000);
    assert_int_equal(r->regs->gpr[V0], 5 * 40 * 41 / 2);

    RIG_LOAD(r, routine + 4, ADDIU(V1, V1, 0));
    r->regs->pc = RIG_CODE;
    rig_run(r, 20000);
    assert_int_equal(r->regs->gpr[V1], 5 * 40 * 41 / 2);
}

static void stores_leave_their_origin(void **state) {
    rig *r = *state;
    RIG_LOAD(r, RIG_CODE, NOP, SW(ZERO, 0, A0), B(-1), SB(ZERO, 7, A0));
    run_hot(r);
    const ts_tag *tags = r->origins + RIG_DATA % TS_R3000_RAM_SIZE / 4;
    assert_int_equal(tags[0], RIG_CODE + 4);
    assert_int_equal(tags[1], RIG_CODE + 12);
    assert_int_equal(tags[2], 0);
}

static void unaligned_store_reaches_kseg2(void **state) {
    rig *r = *state;
    RIG_LOAD(r, RIG_CODE, LI(T0, RIG_KSEG2_DEVICE), SWR(T0, 1, T0), ORI(V0, ZERO, 5), HALT);
    run_hot(r);
    assert_int_not_equal(r->latch, 0);
    assert_int_equal(r->regs->gpr[V0], 5);
}

static void note_access(void *user, uint32_t address, unsigned size, bool write) {
    *(uint32_t *)user = address + size * 0x100 + write * 0x1000;
}

static void step_runs_a_branch_with_its_slot(void **state) {
    rig *r = *state;
    ts_cpu *cpu = ts_r3000_cpu(r->cpu);
    uint32_t seen = 0;
    cpu->on_access = note_access;
    cpu->access_user = &seen;
    r->regs->gpr[A0] = RIG_DATA;
    RIG_LOAD(r, RIG_CODE, LW(T0, 0, A0), B(2), SB(ZERO, 5, A0), NOP, HALT);
    cpu->class->step(cpu);
    assert_int_equal(ts_cpu_pc(cpu), RIG_CODE + 4);
    assert_int_equal(cpu->class->get_register(cpu, T0), 0x11223344);
    assert_int_equal(seen, RIG_DATA + 0x400);
    cpu->class->step(cpu);
    assert_int_equal(ts_cpu_pc(cpu), RIG_CODE + 16);
    assert_int_equal(seen, RIG_DATA + 0x1105);
}

static void jump_into_zeroes_is_a_crash(void **state) {
    rig *r = *state;
    RIG_LOAD(r, RIG_CODE, J(0x80040000), NOP);
    rig_run(r, 1000);
    assert_int_equal(r->context->status, TS_CRASHED);
    assert_int_equal(r->context->crash_pc, 0x80040000);
}

static void unknown_gte_command_is_reported(void **state) {
    rig *r = *state;
    RIG_LOAD(r, RIG_CODE, COP2(0x02), HALT);
    run_hot(r);
    assert_true(test_warned(r->context, "GTE command 0x02"));
}

/* More blocks than the recompiler keeps, and then more than the decoder does. */
static void full_caches_start_again(void **state) {
    enum { BLOCKS = 40000, LAPS = 5, REWRITES = 9000 };
    rig *r = *state;
    for (uint32_t i = 0; i < BLOCKS; i++) {
        RIG_LOAD(r, RIG_CODE + i * 8, B(1), ADDIU(V0, V0, 1));
    }
    RIG_LOAD(r, RIG_CODE + BLOCKS * 8, ADDIU(T0, T0, -1), BGTZ(T0, 3), NOP, HALT, J(RIG_CODE), NOP);
    r->regs->gpr[T0] = LAPS;
    rig_run(r, 10 * BLOCKS * LAPS);
    assert_int_equal(r->regs->gpr[V0], BLOCKS * LAPS);

    RIG_LOAD(r, RIG_DATA, SB(T0, 4, A0), ADDIU(V1, V1, 0));
    RIG_LOAD(r, RIG_DATA + 256, ADDIU(T1, T1, -1), BGTZ(T1, -66), XOR(T0, T0, T2), HALT);
    *r->regs = (ts_r3000_registers){.pc = RIG_DATA};
    r->regs->gpr[A0] = RIG_DATA;
    r->regs->gpr[T1] = REWRITES;
    r->regs->gpr[T2] = 2;
    rig_run(r, 100 * REWRITES);
    assert_int_equal(r->regs->gpr[V1], REWRITES - 2);
}

#define TEST(name) cmocka_unit_test_setup_teardown(name, set_up, tear_down)

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(loads_arrive_one_instruction_late),
        TEST(fault_in_delay_slot_points_at_branch),
        TEST(each_fault_has_its_code),
        TEST(interrupt_waits_for_its_mask),
        TEST(interrupt_does_not_point_at_gte_command),
        TEST(isolated_stores_miss_ram),
        TEST(hardware_breakpoints_use_the_debug_vector),
        TEST(traps_take_over_and_give_back),
        TEST(traps_need_no_memory),
        TEST(changed_code_runs),
        TEST(stores_leave_their_origin),
        TEST(unaligned_store_reaches_kseg2),
        TEST(step_runs_a_branch_with_its_slot),
        TEST(jump_into_zeroes_is_a_crash),
        TEST(unknown_gte_command_is_reported),
    };
    const struct CMUnitTest native_tests[] = {TEST(full_caches_start_again)};
    back_end = (ts_options){.trace = true, .interpret = true};
    int failed = cmocka_run_group_tests_name("interpreter", tests, NULL, NULL);
    back_end.interpret = false;
    failed += cmocka_run_group_tests_name("recompiler", tests, NULL, NULL);
    failed += cmocka_run_group_tests_name("caches", native_tests, NULL, NULL);
    if (TS_UNICORN) {
        back_end.backend = TS_BACKEND_UNICORN;
        failed += cmocka_run_group_tests_name("unicorn", tests, NULL, NULL);
    }
    return failed;
}

/* Cycle counts against measurements of the console, and the skipping of the SDKs' wait loops. */
#include "tests/r3000/rig.h"
#include "tests/support/test.h"

static bool end_of_measure(void *user, uint32_t address) {
    rig *r = user;
    (void)address;
    r->latch = r->context->sched.now;
    ts_sched_cancel(&r->context->sched, &r->stop);
    ts_sched_yield(&r->context->sched);
    return true;
}

/* The cycles that the code takes on its run number `runs`, with `operand` in A0. */
static uint64_t measure(const uint32_t *words, size_t count, uint32_t operand, int runs) {
    rig *r = rig_create((ts_options){0});
    rig_load(r, RIG_CODE, words, count);
    assert_true(ts_r3000_add_trap(r->cpu, RIG_CODE + (uint32_t)count * 4, end_of_measure, r));
    uint64_t cycles = 0;
    for (int i = 0; i < runs; i++) {
        uint64_t start = r->context->sched.now;
        r->regs->pc = RIG_CODE;
        r->regs->gpr[A0] = operand;
        rig_run(r, 100000);
        cycles = r->latch - start;
    }
    rig_destroy(r);
    return cycles;
}

#define WORDS(...) (const uint32_t[]){__VA_ARGS__}, sizeof((const uint32_t[]){__VA_ARGS__}) / 4
#define CYCLES(operand, ...) measure(WORDS(__VA_ARGS__), operand, 5)

/* What one more of a load and the instructions after it costs. */
static uint64_t period(uint32_t address, unsigned nops, bool used) {
    uint32_t words[27] = {0};
    size_t length = used ? 9 : 1 + nops;
    for (size_t i = 0; i < 3; i++) {
        words[i * length] = LW(T0, 0, A0);
        if (used) {
            words[i * length + 1 + nops] = ADDIU(T0, T0, 1);
        }
    }
    return measure(words, 3 * length, address, 5) - measure(words, 2 * length, address, 5);
}

/* psx-spx, "Load Timing", and the assertions of PCSX-Redux's load-timings, per load. */
static void loads_cast_a_shadow(void **state) {
    static const unsigned spaced[] = {5, 6, 7, 7, 7, 8, 9, 10};
    static const unsigned used_after[] = {13, 13, 12, 11, 11, 11, 11};
    (void)state;
    assert_int_equal(period(TS_R3000_SCRATCHPAD_BASE, 0, false), 1);
    assert_int_equal(period(RIG_DATA, 0, false), 7);
    assert_int_equal(period(RIG_DATA ^ 0x20000000, 0, false), 7);
    assert_int_equal(period(RIG_ROM, 0, false), 27);
    for (unsigned nops = 0; nops < 8; nops++) {
        assert_int_equal(period(RIG_DEVICE, nops, false), spaced[nops]);
        if (nops) {
            assert_int_equal(period(RIG_DEVICE, nops, true), used_after[nops - 1]);
        }
    }
}

/* The loop of ps1-tests' cpu/access-time, where a load from RAM adds 5.14 cycles. */
static void shadow_follows_a_loop(void **state) {
    (void)state;
    uint64_t without =
        CYCLES(0, ORI(V0, ZERO, 100), NOP, ADDIU(V0, V0, -1), BNE(V0, ZERO, -3), NOP);
    uint64_t with = CYCLES(RIG_DATA, ORI(V0, ZERO, 100), NOP, ADDIU(V0, V0, -1), LW(T0, 0, A0),
                           BNE(V0, ZERO, -4), NOP);
    assert_int_equal(with - without, 500);
}

/* psx-spx gives the number of instructions that fit before MFLO. */
static void multiplier_depends_on_rs(void **state) {
    (void)state;
    assert_int_equal(CYCLES(0x7ff, MULTU(A0, A0), MFLO(V0)), 2 + 6);
    assert_int_equal(CYCLES(0x7ff, MULTU(A0, A0), NOP, NOP, NOP, NOP, NOP, NOP, MFLO(V0)), 2 + 6);
    assert_int_equal(CYCLES(0x800, MULTU(A0, A0), MFLO(V0)), 2 + 9);
    assert_int_equal(CYCLES(0x100000, MULT(A0, A0), MFLO(V0)), 2 + 13);
    assert_int_equal(CYCLES(0xfffff800, MULT(A0, A0), MFLO(V0)), 2 + 6);
    assert_int_equal(CYCLES(0xfffff800, MULTU(A0, A0), MFLO(V0)), 2 + 13);
    assert_int_equal(CYCLES(5, DIV(A0, A0), MFLO(V0)), 2 + 36);
}

static void gte_stalls_readers_but_not_writers(void **state) {
    (void)state;
    assert_int_equal(CYCLES(0, COP2(TS_GTE_RTPT), MFC2(V0, TS_GTE_SXY0)), 23 + 1);
    assert_int_equal(CYCLES(0, COP2(TS_GTE_RTPT), MTC2(V0, 0), MTC2(V0, 1), COP2(TS_GTE_NCLIP),
                            MFC2(V0, TS_GTE_MAC0)),
                     23 + 8 + 1);
}

static void code_beyond_4_kib_misses_the_cache(void **state) {
    static uint32_t words[2048] = {ORI(V0, ZERO, 1)};
    (void)state;
    assert_int_equal(measure(words, 1024, 0, 5), 1024);
    uint64_t cold = measure(words, 1024, 0, 1);
    assert_true(cold > 2 * 1024);
    assert_int_equal(measure(words, 2048, 0, 5), 2 * cold);
}

static void expect_skipped(const uint32_t *words, size_t count) {
    enum { PERIOD = 500000, FRAMES = 4 };
    rig *r[2];
    for (int i = 0; i < 2; i++) {
        r[i] = rig_create((ts_options){.no_idle_skip = i});
        rig_load(r[i], RIG_CODE, words, count);
        r[i]->regs->gpr[A0] = RIG_TICKS;
        r[i]->regs->gpr[A1] = RIG_DEVICE;
        r[i]->regs->gpr[SP] = RIG_DATA;
        rig_start_timer(r[i], PERIOD);
        rig_run(r[i], PERIOD * FRAMES + 1000);
    }
    assert_null(rig_difference(r[0], r[1], true));
    assert_true(ts_r3000_cpu(r[0]->cpu)->idle_cycles > PERIOD * FRAMES * 9 / 10);
    assert_true(r[0]->device_reads <= r[1]->device_reads / 10);
    rig_destroy(r[0]);
    rig_destroy(r[1]);
}

static void wait_loops_are_skipped(void **state) {
    (void)state;
    expect_skipped(WORDS(B(-1), NOP));
    expect_skipped(WORDS(LW(V0, RIG_LATCH, A1), NOP, BEQ(V0, ZERO, -3), NOP));
    /* A time-out in a register, and one on the stack. */
    expect_skipped(WORDS(LW(S0, 0, A0), LUI(T0, 1), BEQ(T0, ZERO, -3), ADDIU(T0, T0, -1),
                         LW(V0, 0, A0), NOP, BEQ(V0, S0, -5), NOP, J(RIG_CODE), NOP));
    expect_skipped(WORDS(LW(S0, 0, A0), LUI(T0, 1), SW(T0, 0, SP), LW(V0, 0, SP), NOP,
                         ADDIU(V0, V0, -1), SW(V0, 0, SP), BEQ(V0, ZERO, -8), LW(V1, 0, A0), NOP,
                         BEQ(V1, S0, -8), NOP, J(RIG_CODE), NOP));
}

/* Each frame begins with a wait that is far shorter than the time between periodic probes. */
static void short_device_waits_are_skipped(void **state) {
    (void)state;
    expect_skipped(WORDS(LW(S0, 0, A0), LW(T0, RIG_CLOCK, A1), NOP, ADDIU(T0, T0, 10),
                         LW(V0, RIG_CLOCK, A1), NOP, BNE(V0, T0, -3), NOP, LW(V0, 0, A0), NOP,
                         BEQ(V0, S0, -3), NOP, J(RIG_CODE), NOP));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(loads_cast_a_shadow),
        cmocka_unit_test(shadow_follows_a_loop),
        cmocka_unit_test(multiplier_depends_on_rs),
        cmocka_unit_test(gte_stalls_readers_but_not_writers),
        cmocka_unit_test(code_beyond_4_kib_misses_the_cache),
        cmocka_unit_test(wait_loops_are_skipped),
        cmocka_unit_test(short_device_waits_are_skipped),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

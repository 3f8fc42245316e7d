/* The timing model against the documented issue rules and latencies, and idle-loop skipping. */
#include "tests/sh4/fixture.h"

/* The second run, with the caches warm. */
static uint64_t warm(rig *r, const char *text) {
    execute(r, text);
    return execute(r, text);
}

static void issue_and_latency(void **state) {
    rig *r = *state;
    static const struct {
        const char *text;
        unsigned cycles;
    } cases[] = {
        {"add r1,r2; add r1,r3", 2},       /* two of one group */
        {"add r1,r2; mov.l r1,@r4", 1},    /* EX with LS */
        {"cmp/eq r1,r2; mov r1,r3", 1},    /* MT with MT */
        {"nop; nop; nop", 2},              /* never three */
        {"add r1,r2; cmp/eq r2,r3", 2},    /* a dependency splits a pair */
        {"mov r1,r2; add r2,r3", 1},       /* but not that on a move */
        {"clrs; nop", 2},                  /* CO pairs with nothing */
        {"mov.l @r4,r1; add r1,r2", 3},    /* load: 2 */
        {"mul.l r1,r2; sts macl,r3", 5},   /* multiply: 4 */
        {"fadd fr1,fr2; fadd fr2,fr3", 4}, /* FADD: 3 */
        {"fadd fr1,fr2; fadd fr1,fr3", 2},
        {"fdiv fr1,fr2; fadd fr2,fr3", 13},  /* FDIV: 12 */
        {"fsqrt fr2; fadd fr2,fr3", 12},     /* FSQRT: 11 */
        {"fipr fv0,fv4; fadd fr7,fr8", 5},   /* FIPR: 4 */
        {"ftrv xmtrx,fv0; fadd fr7,fr8", 6}, /* FTRV holds the unit for 5 */
        {"bra .+4; nop", 2},
        {"braf r0; nop", 3},
        {"mov #10,r1; dt r1; bf .-2", 1 + 9 * 3 + 2}, /* a taken branch: 2 */
    };
    SET(4, RIG_DATA);
    for (size_t i = 0; i < TS_COUNT(cases); i++) {
        uint64_t cycles = warm(r, cases[i].text);
        if (cycles != cases[i].cycles) {
            fail_msg("'%s' took %u cycles, not %u", cases[i].text, (unsigned)cycles,
                     cases[i].cycles);
        }
    }
}

static void cache_misses(void **state) {
    rig *r = *state;
    enum { FILL = SH4_CYCLES_LINE_FILL, BACK = SH4_CYCLES_WRITE_BACK };
    SET(4, RIG_DATA);
    SET(5, RIG_DATA + 16384); /* the same line of a 16 KB direct-mapped cache */
    SET(6, RIG_DATA ^ 4096);  /* the same only when half of it is RAM */
    assert_int_equal(execute(r, "nop"), 1 + FILL);
    assert_int_equal(execute(r, "mov.l @r4,r1; mov.l @(28,r4),r2"), 2 + FILL);
    assert_int_equal(warm(r, "mov.l @r4,r1; mov.l @r6,r2"), 2);
    assert_int_equal(warm(r, "mov.l @r4,r1; mov.l @r5,r2"), 2 + 2 * FILL);
    assert_int_equal(warm(r, "mov.l r1,@r4; mov.l @r5,r2"), 2 + 2 * FILL + BACK);
    assert_int_equal(execute(r, "movca.l r0,@r4"), 2);
    assert_int_equal(READ(0xf4000000 | (RIG_DATA & 0x3fe0)), (RIG_DATA & 0x1ffffc00) | 3);
    assert_int_equal(execute(r, "ocbwb @r4; mov.l @r4,r1"), 3 + BACK);
    assert_int_equal(execute(r, "ocbp @r4; mov.l @r4,r1"), 3 + FILL);
    assert_int_equal(execute(r, "pref @r5; mov.l @r5,r1"), 2 + SH4_CYCLES_PREFETCH);

    WRITE(RIG_CCR, RIG_CACHES_ON | CCR_ORA);
    assert_int_equal(warm(r, "mov.l @r4,r1; mov.l @r6,r2"), 2 + 2 * FILL);
    SET(4, RIG_DATA + AREA_P2 - AREA_P1);
    assert_int_equal(warm(r, "mov.l @r4,r1"), 1 + SH4_CYCLES_UNCACHED_READ);
}

static void raise_flag(void *user) {
    ts_store32(rig_at(user, RIG_DATA), 1);
}

/* Each loop waits for about WAIT cycles; then the program notes the time in R10. */
enum { WAIT = 160000 };

static rig *wait_in(const char *loop, ts_options options, uint64_t phase) {
    rig *r = rig_create(options);
    ts_event flag;
    ts_event_init(&flag, raise_flag, r);
    ts_sched_at(&r->context->sched, &flag, WAIT + phase);
    assemble(r, assemble(r, RIG_CODE, loop), "mov.l @r9,r10; sleep");
    WRITE(0xffd8000c, WAIT / 16);
    WRITE(0xffd80004, 1);
    WRITE(0xff000084, 0xe023);
    SET(2, WAIT / RIG_TICK);
    SET(4, RIG_DATA);
    SET(5, RIG_DEVICE);
    SET(6, 0xffd80010);
    SET(7, 0xffd8000c);
    SET(9, 0xff100008);
    r->context->sched.now += phase;
    rig_run(r, 2 * (uint64_t)WAIT);
    assert_in_range(GET(10), WAIT - 100, WAIT + 100);
    return r;
}

static void idle_loops_are_skipped_exactly(void **state) {
    (void)state;
    static const struct {
        const char *text;
        bool is_idle;
    } loops[] = {
        {"mov.l @r4,r1; tst r1,r1; bt .-4", true},
        {"tst r1,r1; bt/s .-2; mov.l @r4,r1", true},
        {"mov.l @r5,r1; cmp/hs r2,r1; bt .+6; bra .-6; nop", true},
        {"mov.w @r6,r1; tst r1,r1; bt .-4", true},
        {"mov.l @r7,r1; cmp/pz r1; bt .-4", false},
        {"add #1,r3; mov.l @r4,r1; tst r1,r1; bt .-6", false},
    };
    for (size_t i = 0; i < 5 * TS_COUNT(loops); i++) {
        rig *plain = wait_in(loops[i / 5].text,
                             (ts_options){.interpret = true, .no_idle_skip = true}, i % 5);
        rig *quick = wait_in(loops[i / 5].text, (ts_options){0}, i % 5);
        assert_null(rig_difference(plain, quick));
        uint64_t busy = quick->context->sched.now - ts_sh4_cpu(quick->cpu)->idle_cycles;
        assert_int_equal(busy < WAIT / 10, loops[i / 5].is_idle);
        assert_true(quick->device_reads <= plain->device_reads / 10);
        rig_destroy(plain);
        rig_destroy(quick);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        ON_BOTH(issue_and_latency),
        ON_BOTH(cache_misses),
        cmocka_unit_test(idle_loops_are_skipped_exactly),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

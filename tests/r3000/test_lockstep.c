/* The recompiler, Unicorn and idle skipping against the plain interpreter, on seeded programs. */
#include "tests/r3000/generate.h"
#include "tests/support/test.h"

#include <stdlib.h>

typedef struct totals {
    uint64_t cycles, idle_cycles;
} totals;

/* TS_SEEDS multiplies the number of programs, for a long run. */
static uint64_t seed_count(uint64_t usual) {
    const char *factor = getenv("TS_SEEDS");
    return factor ? usual * strtoull(factor, NULL, 10) : usual;
}

static totals compare(ts_options options, void (*generate)(rig *, uint64_t), uint64_t seeds,
                      int slices, uint32_t longest_slice) {
    totals sum = {0};
    for (uint64_t seed = 0; seed < seed_count(seeds); seed++) {
        options.trace = seed % 4 == 0;
        rig *reference = rig_create(
            (ts_options){.interpret = true, .no_idle_skip = true, .trace = options.trace});
        rig *tested = rig_create(options);
        generate(reference, seed);
        generate(tested, seed);
        uint64_t lengths = seed;
        for (int slice = 1; slice <= slices; slice++) {
            uint32_t cycles = 1 + ts_random(&lengths) % longest_slice;
            rig_run(reference, cycles);
            rig_run(tested, cycles);
            const char *difference = rig_difference(reference, tested, slice == slices);
            if (difference) {
                fail_msg("seed %d, slice %d, at 0x%08x: %s differs", (int)seed, slice,
                         reference->regs->pc, difference);
            }
        }
        sum.idle_cycles += ts_r3000_cpu(tested->cpu)->idle_cycles;
        sum.cycles += tested->context->sched.now;
        rig_destroy(reference);
        rig_destroy(tested);
    }
    /* A program that crashed early would prove nothing. */
    assert_true(sum.cycles > seeds * (uint64_t)slices * longest_slice / 3);
    return sum;
}

static void recompiler_equals_interpreter(void **state) {
    (void)state;
    compare((ts_options){0}, generate_program, 120, 200, 600);
}

static void unicorn_equals_interpreter(void **state) {
    (void)state;
    if (!TS_UNICORN) {
        skip();
    }
    compare((ts_options){.backend = TS_BACKEND_UNICORN}, generate_program, 45, 60, 600);
}

static void idle_skipping_changes_nothing(void **state) {
    (void)state;
    for (int interpret = 0; interpret < 2; interpret++) {
        totals sum =
            compare((ts_options){.interpret = interpret}, generate_wait_loops, 50, 12, 99999);
        assert_true(sum.idle_cycles > sum.cycles / 3);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(recompiler_equals_interpreter),
        cmocka_unit_test(unicorn_equals_interpreter),
        cmocka_unit_test(idle_skipping_changes_nothing),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

/* The GTE against worked examples, and against the documented formulas on seeded registers. */
#include "tests/gte/model.h"
#include "tests/support/test.h"

static uint32_t written(unsigned reg, uint32_t value) {
    ts_gte gte = {0};
    ts_gte_write(&gte, reg, value);
    return ts_gte_read(&gte, reg);
}

static void registers_keep_their_width(void **state) {
    (void)state;
    assert_int_equal(written(TS_GTE_VZ0, 0x12008900), 0xffff8900);
    assert_int_equal(written(TS_GTE_H, 0x8000), 0xffff8000);
    assert_int_equal(written(TS_GTE_SZ1, 0x12348900), 0x8900);
    assert_int_equal(written(TS_GTE_IRGB, UINT32_MAX), 0x7fff);
    assert_int_equal(written(TS_GTE_ORGB, 0x1234), 0);
    assert_int_equal(written(TS_GTE_FLAG, UINT32_MAX), 0xfffff000);
    assert_int_equal(written(TS_GTE_FLAG, 1 << 22 | 1 << 12), 1 << 22 | 1 << 12);
}

static void registers_that_are_views(void **state) {
    ts_gte gte = {0};
    (void)state;
    for (uint32_t i = 1; i <= 3; i++) {
        ts_gte_write(&gte, TS_GTE_SXYP, i);
    }
    assert_int_equal(ts_gte_read(&gte, TS_GTE_SXY0), 1);
    assert_int_equal(ts_gte_read(&gte, TS_GTE_SXYP), 3);

    ts_gte_write(&gte, TS_GTE_IR1, 0x8000);
    ts_gte_write(&gte, TS_GTE_IR2, 0x0280);
    ts_gte_write(&gte, TS_GTE_IR3, 0x1000);
    assert_int_equal(ts_gte_read(&gte, TS_GTE_ORGB), 5 << 5 | 31 << 10);

    assert_int_equal(ts_gte_read(&gte, TS_GTE_LZCR), 32);
    ts_gte_write(&gte, TS_GTE_LZCS, 0xfff00001);
    assert_int_equal(ts_gte_read(&gte, TS_GTE_LZCR), 12);
}

static void perspective_halves_at_twice_h(void **state) {
    ts_gte gte = {
        .v = {{100, -60, 24}},
        .transform = {{.m = {{0x1000, 0, 0}, {0, 0x1000, 0}, {0, 0, 0x1000}}, .t = {0, 0, 1000}}},
        .ofx = 160 << 16,
        .ofy = 120 << 16,
        .h = 512};
    (void)state;
    assert_int_equal(ts_gte_execute(&gte, TS_GTE_RTPS | TS_GTE_SF), 15);
    assert_int_equal(ts_gte_read(&gte, TS_GTE_SXY2), 90 << 16 | 210);
    assert_int_equal(ts_gte_read(&gte, TS_GTE_SZ3), 1024);
    assert_int_equal(ts_gte_read(&gte, TS_GTE_FLAG), 0);
}

/* psx-spx: this quotient saturates without the flag. */
static void quotient_saturates_silently(void **state) {
    ts_gte gte = {.transform = {{.t = {0, 0, 0x7f20}}}, .dqa = 1};
    (void)state;
    ts_gte_write(&gte, TS_GTE_H, 0xfe3f);
    ts_gte_execute(&gte, TS_GTE_RTPS | TS_GTE_SF);
    assert_int_equal(gte.mac[0], 0x1ffff);
    assert_int_equal(ts_gte_read(&gte, TS_GTE_FLAG), 0);
}

/* Values of up to `bits` bits in each half or in the whole word, and now and then an extreme. */
static void randomise(ts_gte *gte, uint64_t *seed, unsigned bits) {
    static const uint32_t extremes[] = {0x7fffffff, 0x80000000, 0x80008000, 0x7fff7fff, 0x7fff, 0};
    for (unsigned reg = 0; reg < TS_GTE_REGISTERS; reg++) {
        uint32_t random = ts_random(seed), value = (uint32_t)ts_sign_extend(random, bits);
        bool packed =
            reg < TS_GTE_OTZ || (reg >= TS_GTE_CONTROL && reg < TS_GTE_OFX && reg % 8 < 4);
        if (packed && bits < 16) {
            value = (uint16_t)value | (uint32_t)ts_sign_extend(random >> 16, bits) << 16;
        }
        if (ts_random(seed) % 64 < bits / 4 - 1) {
            value = extremes[random % TS_COUNT(extremes)];
        }
        if (reg != TS_GTE_IRGB) {
            ts_gte_write(gte, reg, value);
        }
    }
}

static void commands_follow_the_formulas(void **state) {
    uint64_t seed = 1;
    uint32_t flags_seen = 0;
    unsigned commands = 0;
    (void)state;
    for (uint32_t number = 0; number <= TS_GTE_NUMBER_MASK; number++) {
        commands += ts_gte_decode(number)->run != NULL;
        for (unsigned i = 0; i < 8000 && ts_gte_decode(number)->run; i++) {
            ts_gte gte = {0};
            randomise(&gte, &seed, i % 2 ? 10 + i / 2 % 6 : 4 + i / 2 % 29);
            ts_gte expected = gte;
            uint32_t command = (ts_random(&seed) & 0x1ffffc0) | number;
            ts_gte_execute(&gte, command);
            model_execute(&expected, command);
            for (unsigned reg = 0; reg < TS_GTE_REGISTERS; reg++) {
                if (gte.r[reg] != expected.r[reg]) {
                    fail_msg("command 0x%07x, case %u: register %u is 0x%08x, not 0x%08x", command,
                             i, reg, gte.r[reg], expected.r[reg]);
                }
            }
            flags_seen |= ts_gte_read(&gte, TS_GTE_FLAG);
        }
    }
    assert_int_equal(commands, 22);
    assert_int_equal(flags_seen, 0xfffff000);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(registers_keep_their_width),
        cmocka_unit_test(registers_that_are_views),
        cmocka_unit_test(perspective_halves_at_twice_h),
        cmocka_unit_test(quotient_saturates_silently),
        cmocka_unit_test(commands_follow_the_formulas),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

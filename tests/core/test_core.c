/* The scheduler, the bus, the pool, the reader, origins, warnings and the exact maths. */
#include <math.h>

#include "core/bus.h"
#include "core/fmath.h"
#include "tests/support/test.h"

typedef struct alarm {
    ts_event event;
    ts_buffer *log;
    char letter;
} alarm;

static void ring(void *user) {
    const alarm *self = user;
    ts_put_u8(self->log, (uint8_t)self->letter);
}

static void events_fire_by_time_and_then_by_order(void **state) {
    (void)state;
    ts_sched sched = {0};
    ts_buffer log = {0};
    alarm alarms[4];
    static const uint64_t times[] = {30, 10, 10, 20};
    for (int i = 0; i < 4; i++) {
        alarms[i] = (alarm){.log = &log, .letter = (char)('a' + i)};
        ts_event_init(&alarms[i].event, ring, &alarms[i]);
        ts_sched_at(&sched, &alarms[i].event, times[i]);
    }
    ts_sched_cancel(&sched, &alarms[3].event);
    sched.now = 25;
    ts_sched_fire(&sched);
    assert_string_equal(ts_buffer_text(&log), "bc");
    assert_int_equal(sched.deadline, 30);
    ts_sched_after(&sched, &alarms[0].event, 2);
    assert_int_equal(sched.deadline, 27);
    sched.now = 100;
    ts_sched_fire(&sched);
    assert_string_equal(ts_buffer_text(&log), "bca");
    assert_true(sched.deadline == TS_NEVER);
    ts_buffer_free(&log);
}

static void the_bus_mirrors_memory_and_charges_time(void **state) {
    (void)state;
    ts_context *context = test_context(NULL);
    uint8_t memory[16] = {0};
    ts_bus bus;
    ts_bus_init(&bus, context);
    ts_bus_map(&bus, &(ts_bus_range){.base = 0x200, .size = 16});
    ts_bus_map(&bus, &(ts_bus_range){.base = 0x100,
                                     .size = 64,
                                     .memory = memory,
                                     .memory_size = 16,
                                     .read_cycles = {1, 2, 5}});
    uint32_t value;
    assert_true(ts_bus_write(&bus, 0x104, 0x11223344, 4));
    assert_true(ts_bus_read(&bus, 0x136, 2, &value));
    assert_int_equal(value, 0x1122);
    assert_int_equal(context->sched.now, 2);
    assert_false(ts_bus_read(&bus, 0x140, 4, &value));
    assert_false(ts_bus_read(&bus, 0xfc, 4, &value));
    assert_ptr_equal(ts_bus_memory(&bus, 0x118, 8), memory + 8);
    assert_null(ts_bus_memory(&bus, 0x118, 9));
    ts_context_destroy(context);
}

static void count_job(void *user, size_t index, unsigned worker) {
    ((unsigned *)user)[index] += worker < 4;
}

static void the_pool_runs_each_job_once(void **state) {
    (void)state;
    for (unsigned threads = 1; threads <= 4; threads += 3) {
        ts_pool *pool = ts_pool_create(threads);
        unsigned runs[100] = {0};
        for (size_t count = 0; count <= TS_COUNT(runs); count++) {
            ts_pool_start(pool, count_job, runs, count);
        }
        ts_pool_destroy(pool);
        for (size_t i = 0; i < TS_COUNT(runs); i++) {
            assert_int_equal(runs[i], TS_COUNT(runs) - i);
        }
    }
}

static void a_read_past_the_end_gives_zero_and_fails(void **state) {
    (void)state;
    ts_reader reader = ts_reader_of((ts_bytes){(const uint8_t *)"\1\2\3\4\5", 5});
    assert_int_equal(ts_read_u16(&reader), 0x0201);
    reader.big_endian = true;
    assert_int_equal(ts_read_u16(&reader), 0x0304);
    assert_false(reader.failed);
    assert_int_equal(ts_read_u16(&reader), 0);
    ts_reader_seek(&reader, 0);
    assert_true(reader.failed);
    assert_null(ts_read_span(&reader, SIZE_MAX));
}

static void equal_origins_share_a_tag(void **state) {
    (void)state;
    ts_origins *origins = ts_origins_create();
    for (int round = 0; round < 2; round++) {
        for (int32_t part = 0; part < 1000; part++) {
            char routine[] = "Sort";
            assert_int_equal(
                ts_origins_intern(origins, &(ts_origin){.pc = 8, .routine = routine, .part = part}),
                2 * part + 1);
        }
    }
    assert_string_equal(ts_origins_lookup(origins, 15).routine, "Sort");
    assert_int_equal(ts_origins_lookup(origins, 15).part, 7);
    assert_int_equal(ts_origins_lookup(origins, 0x80010000).pc, 0x80010000);
    assert_int_equal(ts_origins_lookup(origins, 0x80010001).pc, 0);
    ts_origins_destroy(origins);
}

static void warnings_come_once_and_are_limited(void **state) {
    (void)state;
    ts_context *context = test_context(NULL);
    ts_unemulated(context, "the %s", "modem");
    ts_unemulated(context, "the modem");
    assert_int_equal(context->warnings.count, 1);
    assert_int_equal(context->status, TS_RUNNING);
    for (int i = 0; i < 1000; i++) {
        ts_warn(context, "number %d", i);
    }
    assert_int_equal(context->warnings.count, TS_MAX_WARNINGS + 1);
    context->options.strict = true;
    ts_unemulated(context, "the modem");
    assert_int_equal(context->status, TS_CRASHED);
    ts_context_destroy(context);
}

static void assert_near(double got, double expected) {
    assert_true(fabs(got - expected) <= 1e-13 * fmax(fabs(expected), 1));
}

static void exact_maths_agrees_with_libm(void **state) {
    (void)state;
    for (int step = -500; step <= 500; step++) {
        const double x = step * 0.0371;
        assert_near(ts_sin(x), sin(x));
        assert_near(ts_cos(x), cos(x));
        assert_near(ts_exp(x), exp(x));
        assert_near(ts_atan2(x, 3 - x), atan2(x, 3 - x));
        assert_near(ts_acos(step / 500.0), acos(step / 500.0));
        assert_near(ts_asin(step / 500.0), asin(step / 500.0));
        assert_near(ts_log(fabs(x) + 1e-9), log(fabs(x) + 1e-9));
        assert_near(ts_pow(fabs(x), 1.7), pow(fabs(x), 1.7));
    }
    assert_true(ts_sin_turns(0.5) == 0 && ts_cos_turns(-0.5) == -1 && ts_sin_turns(1.25) == 1);
    assert_true(ts_pow(-3, 3) == -27 && ts_pow(2, -2) == 0.25);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(events_fire_by_time_and_then_by_order),
        cmocka_unit_test(the_bus_mirrors_memory_and_charges_time),
        cmocka_unit_test(the_pool_runs_each_job_once),
        cmocka_unit_test(a_read_past_the_end_gives_zero_and_fails),
        cmocka_unit_test(equal_origins_share_a_tag),
        cmocka_unit_test(warnings_come_once_and_are_limited),
        cmocka_unit_test(exact_maths_agrees_with_libm),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

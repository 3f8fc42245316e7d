/* The FIFO and its ready bits, as gpu/gpustat of JaCzekanski/ps1-tests saw them on a console, and
 * the video signal, as psx-spx gives it. */
#include "tests/ps1_gpu/rig.h"

enum { REQUEST = 1 << 25, IDLE = 1 << 26, EMPTY = 1 << 28, READY = REQUEST | IDLE | EMPTY };

typedef struct {
    ts_ps1_gpu *gpu;
    ts_sched *sched;
    int irqs, vblanks, clock_changes;
} console;

static void count_irq(void *user) {
    ((console *)user)->irqs++;
}

static void count_vblank(void *user, bool begun) {
    ((console *)user)->vblanks += begun;
}

static void count_clock_change(void *user) {
    ((console *)user)->clock_changes++;
}

static void power_on(console *c) {
    *c = (console){0};
    c->gpu = rig_create_timed(&(ts_ps1_gpu_wiring){count_irq, count_vblank, count_clock_change, c});
    c->sched = &ts_ps1_gpu_base(c->gpu)->context->sched;
    GP0(c->gpu, 0xe407ffff);
}

static void run_until(console *c, uint64_t time) {
    while (ts_sched_next(c->sched) <= time) {
        c->sched->now = ts_sched_next(c->sched);
        ts_sched_fire(c->sched);
    }
    c->sched->now = time;
}

static uint32_t ready_bits(console *c) {
    return ts_ps1_gpu_status(c->gpu) & READY;
}

static void send_tile(console *c) {
    GP0(c->gpu, 0x60000080, 0, XY(128, 128));
    run_until(c, c->sched->now + 10);
}

static void test_ready_bits_follow_the_fifo(void **state) {
    (void)state;
    console c;
    power_on(&c);
    assert_int_equal(ready_bits(&c), IDLE | EMPTY);
    assert_int_equal(ts_ps1_gpu_request_time(c.gpu, 0), TS_NEVER);
    send_tile(&c);
    assert_int_equal(ready_bits(&c), EMPTY);
    uint64_t first_done = ts_ps1_gpu_idle_time(c.gpu);
    send_tile(&c);
    ts_ps1_gpu_write_gp1(c.gpu, 0x04000001);
    assert_int_equal(ready_bits(&c), REQUEST);
    ts_ps1_gpu_write_gp1(c.gpu, 0x04000002);
    assert_int_equal(ready_bits(&c), 0);
    assert_int_equal(ts_ps1_gpu_request_time(c.gpu, c.sched->now), first_done);
    run_until(&c, first_done);
    assert_int_equal(ready_bits(&c), REQUEST | EMPTY);
    run_until(&c, ts_ps1_gpu_idle_time(c.gpu));
    assert_int_equal(ready_bits(&c), READY);
    rig_destroy(c.gpu);
}

static void test_the_fifo_holds_16_words(void **state) {
    (void)state;
    console c;
    power_on(&c);
    ts_context *context = ts_ps1_gpu_base(c.gpu)->context;
    ts_ps1_gpu_write_gp1(c.gpu, 0x04000001);
    send_tile(&c);
    uint64_t start = c.sched->now;
    uint64_t done = ts_ps1_gpu_idle_time(c.gpu);
    for (int i = 0; i < 16; i++) {
        assert_true(ready_bits(&c) & REQUEST);
        ts_ps1_gpu_write_gp0(c.gpu, 0xe1000000, 0);
        ts_ps1_gpu_write_gp0(c.gpu, 0xe5000000, 0); /* takes no room */
    }
    assert_false(ready_bits(&c) & REQUEST);
    assert_int_equal(c.sched->now, start);
    assert_false(test_warned(context, "FIFO"));
    ts_ps1_gpu_write_gp0(c.gpu, 0xe1000000, 0);
    assert_int_equal(c.sched->now, done);
    assert_true(test_warned(context, "FIFO"));
    rig_destroy(c.gpu);
}

static void test_status_is_stable_for_as_long_as_promised(void **state) {
    (void)state;
    console c;
    power_on(&c);
    ts_ps1_gpu_write_gp1(c.gpu, 0x04000002);
    int changes = 0;
    uint64_t until = 0;
    for (uint32_t last = 0; c.sched->now < 600000; run_until(&c, c.sched->now + 1)) {
        if (c.sched->now % 100000 == 0) {
            send_tile(&c);
            send_tile(&c);
            until = 0;
        }
        uint32_t status = ts_ps1_gpu_status(c.gpu);
        assert_true(status == last || c.sched->now >= until);
        changes += status != last;
        last = status;
        until = c.sched->now >= until ? ts_ps1_gpu_status_stable_until(c.gpu) : until;
    }
    assert_in_range(changes, 240, 280);
    rig_destroy(c.gpu);
}

static void test_the_interrupt_fires_once_until_acknowledged(void **state) {
    (void)state;
    console c;
    power_on(&c);
    GP0(c.gpu, 0x1f000000, 0x1f000000);
    assert_int_equal(c.irqs, 1);
    ts_ps1_gpu_write_gp1(c.gpu, 0x02000000);
    GP0(c.gpu, 0x1f000000);
    assert_int_equal(c.irqs, 2);
    rig_destroy(c.gpu);
}

static void test_refresh_rates(void **state) {
    (void)state;
    static const struct {
        uint32_t mode;
        int fields_in_100_seconds;
    } modes[] = {{0x00, 5982}, {0x24, 5994}, {0x08, 4976}, {0x2c, 5000}};
    for (size_t i = 0; i < TS_COUNT(modes); i++) {
        console c;
        power_on(&c);
        ts_ps1_gpu_write_gp1(c.gpu, 0x08000000 | modes[i].mode);
        run_until(&c, (uint64_t)TS_PS1_CPU_HZ * 100);
        int expected = modes[i].fields_in_100_seconds;
        assert_in_range(c.vblanks, expected - 2, expected + 2);
        assert_in_range((int)(ts_ps1_gpu_base(c.gpu)->refresh_hz * 100), expected - 2,
                        expected + 2);
        rig_destroy(c.gpu);
    }
}

static void test_lines_and_dots(void **state) {
    (void)state;
    static const uint64_t dots_per_line[] = {341, 426, 682, 853};
    console c;
    power_on(&c);
    assert_int_equal(ts_ps1_gpu_ticks(c.gpu, TS_PS1_CLOCK_HBLANK, ts_ps1_gpu_next_vblank(c.gpu)),
                     263);
    for (uint32_t mode = 0; mode < 4; mode++) {
        uint64_t dots = ts_ps1_gpu_ticks(c.gpu, TS_PS1_CLOCK_DOT, c.sched->now);
        ts_ps1_gpu_write_gp1(c.gpu, 0x08000000 | mode);
        uint64_t line = (uint64_t)(mode + 1) * 10;
        run_until(&c, ts_ps1_gpu_tick_time(c.gpu, TS_PS1_CLOCK_HBLANK, line));
        assert_int_equal(ts_ps1_gpu_ticks(c.gpu, TS_PS1_CLOCK_HBLANK, c.sched->now - 1), line - 1);
        dots = ts_ps1_gpu_ticks(c.gpu, TS_PS1_CLOCK_DOT, c.sched->now) - dots;
        assert_in_range(dots, dots_per_line[mode] * 10 - 1, dots_per_line[mode] * 10 + 1);
    }
    assert_int_equal(c.clock_changes, 3);
    uint64_t edge = 0;
    assert_true(ts_ps1_gpu_in_hblank(c.gpu, c.sched->now, &edge));
    assert_in_range(edge - c.sched->now, 537, 539); /* 3413 - 2560 video clocks */
    assert_false(ts_ps1_gpu_in_hblank(c.gpu, edge, &edge));
    rig_destroy(c.gpu);
}

static void test_interlaced_fields_alternate(void **state) {
    (void)state;
    console c;
    power_on(&c);
    ts_ps1_gpu_write_gp1(c.gpu, 0x08000024);
    for (uint32_t field = 1; field < 5; field++) {
        run_until(&c, ts_ps1_gpu_next_vblank(c.gpu));
        assert_true(ts_ps1_gpu_in_vblank(c.gpu));
        assert_int_equal(ts_ps1_gpu_status(c.gpu) >> 31, 0);
        run_until(&c, c.sched->now + 200000);
        assert_int_equal(ts_ps1_gpu_status(c.gpu) >> 31, field & 1);
    }
    rig_destroy(c.gpu);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_ready_bits_follow_the_fifo),
        cmocka_unit_test(test_the_fifo_holds_16_words),
        cmocka_unit_test(test_status_is_stable_for_as_long_as_promised),
        cmocka_unit_test(test_the_interrupt_fires_once_until_acknowledged),
        cmocka_unit_test(test_refresh_rates),
        cmocka_unit_test(test_lines_and_dots),
        cmocka_unit_test(test_interlaced_fields_alternate),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

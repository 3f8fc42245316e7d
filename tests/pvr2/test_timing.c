/* Interrupts and the FIFO against times measured on a console (fpgadc/dreamcast-tests). The scenes
 * that score the whole model are roms-test/dreamcast/ta_timing.c and render_timing.c. */
#include "tests/pvr2/rig.h"

#define assert_near(value, measured) \
    assert_in_range(value, (measured)*95 / 100, (measured)*105 / 100)

/* In clocks, from the start to that interrupt. */
static uint64_t time_render(rig *r, ts_pvr2_irq irq) {
    rig_prepare(r);
    rig_settle(r);
    uint64_t start = r->context->sched.now;
    r->raised = 0;
    SET(r, STARTRENDER, 1);
    assert_int_equal(r->raised, 0);
    rig_settle(r);
    assert_int_equal(r->raised, 7);
    rig_begin(r);
    return (r->raised_at[irq] - start) / 2;
}

static void one_empty_tile(void **state) {
    rig *r = rig_create(*state, 1, 1);
    assert_near(time_render(r, TS_PVR2_IRQ_RENDER_TSP), 3005);
    assert_near(r->gpu->busy_cycles, 3005);
    SET(r, FB_W_CTRL, TS_PACK_565);
    assert_near(time_render(r, TS_PVR2_IRQ_RENDER_TSP), 2695);
    rig_destroy(r);
}

static void the_isp_ends_a_queue_of_spans_early(void **state) {
    rig *r = rig_create(*state, 8, 8);
    uint64_t tsp = time_render(r, TS_PVR2_IRQ_RENDER_TSP);
    assert_in_range(tsp - time_render(r, TS_PVR2_IRQ_RENDER_ISP), 19986 * 9 / 10, 19986 * 11 / 10);
    rig_destroy(r);
}

/* 480 lines of 3 us take 8.6% of each 16.7 ms. */
static void the_display_slows_a_render(void **state) {
    rig *r = rig_create(*state, 8, 8);
    uint64_t alone = time_render(r, TS_PVR2_IRQ_RENDER_TSP);
    SET(r, SPG_LOAD, 0x020c0359);
    SET(r, FB_R_SIZE, 0x00177d3f);
    SET(r, FB_R_CTRL, 0x00800005);
    assert_in_range(time_render(r, TS_PVR2_IRQ_RENDER_TSP) * 1000 / alone, 1090, 1098);
    rig_destroy(r);
}

static void a_full_fifo_stalls_the_sender(void **state) {
    rig *r = rig_create(*state, 40, 15);
    uint64_t changes = 0;
    assert_int_equal(ts_pvr2_fifo_free(r->pvr, 0, &changes), 8);
    assert_true(changes == TS_NEVER);
    rig_header(r, 0, 0, 0, 0);
    for (int i = 0; i < 1000; i++) {
        STRIP(r, {0, 0, 1, 0, 0, 0, 0}, {4, 0, 1, 0, 0, 0, 0}, {0, 4, 1, 0, 0, 0, 0});
    }
    uint64_t now = r->context->sched.now;
    assert_near(now, 1000 * 452 / 10);
    /* A triangle's three blocks leave together. */
    unsigned room = ts_pvr2_fifo_free(r->pvr, now, &changes);
    assert_true(room < 3);
    assert_int_equal(ts_pvr2_fifo_free(r->pvr, changes, &changes), room + 3);
    uint64_t idle = ts_pvr2_ta_done(r->pvr);
    rig_end_list(r);
    rig_settle(r);
    assert_near(r->raised_at[TS_PVR2_IRQ_OPAQUE] - idle, 2 * (80 + 930));
    rig_destroy(r);
}

static void a_reset_calls_a_render_off(void **state) {
    rig *r = rig_create(*state, 1, 1);
    rig_render(r);
    SET(r, SOFTRESET, TS_SOFTRESET_TA | TS_SOFTRESET_PIPELINE);
    rig_settle(r);
    assert_int_equal(r->raised, 0);
    rig_destroy(r);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(one_empty_tile),
        cmocka_unit_test(the_isp_ends_a_queue_of_spans_early),
        cmocka_unit_test(the_display_slows_a_render),
        cmocka_unit_test(a_full_fifo_stalls_the_sender),
        cmocka_unit_test(a_reset_calls_a_render_off),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

/* Aligning draw lists. Each draw here is a point, whose x is its identity. */
#include <stdlib.h>

#include "debug/draw_diff.h"
#include "tests/support/test.h"

static void add(ts_draw_list *list, int x, uint32_t color) {
    const ts_vertex vertex = {.x = (float)x, .color = color};
    const ts_state dither = ts_state_flag("dither", color == 1);
    ts_draw_list_add(list, &(ts_draw){.index = (uint32_t)list->draws.count,
                                      .kind = "line",
                                      .vertices = &vertex,
                                      .vertex_count = 1,
                                      .state = &dither,
                                      .state_count = 1});
}

static void finds_each_edit(int count) {
    ts_draw_list before = {0};
    ts_draw_list after = {0};
    for (int x = 0; x < count; x++) {
        add(&before, x, 0);
        if (x != 1) {
            add(&after, x, x == count / 2);
        }
        if (x == count - 2) {
            add(&after, -1, 0);
        }
    }
    ts_draw_changes changes = {0};
    assert_true(ts_diff_draws(&before, &after, &changes));
    assert_int_equal(changes.count, 3);
    assert_string_equal(ts_change_name(&changes.items[0]), "removed");
    assert_int_equal(changes.items[0].before->draw.index, 1);
    assert_int_equal(changes.items[1].before->draw.index, count / 2);
    assert_string_equal(ts_change_name(&changes.items[2]), "added");
    ts_buffer text = {0};
    ts_put_change(&text, &changes.items[1]);
    assert_contains(ts_buffer_text(&text),
                    "vertices[0].color: #00000000 -> #01000000\n    state.dither: off -> on\n");
    ts_buffer_free(&text);
    free(changes.items);
    ts_draw_list_free(&before);
    ts_draw_list_free(&after);
}

static void short_lists_align(void **state) {
    (void)state;
    finds_each_edit(12);
}

static void long_lists_align_within_a_band(void **state) {
    (void)state;
    finds_each_edit(20000);
}

static void lists_of_any_two_lengths_account_for_every_draw(void **state) {
    (void)state;
    static const int lengths[] = {0, 1, 3, 5000};
    for (size_t pair = 0; pair < 16; pair++) {
        ts_draw_list lists[2] = {0};
        const int counts[] = {lengths[pair / 4], lengths[pair % 4]};
        for (int side = 0; side < 2; side++) {
            for (int x = 0; x < counts[side]; x++) {
                add(&lists[side], x, (uint32_t)side);
            }
        }
        ts_draw_changes changes = {0};
        assert_true(ts_diff_draws(&lists[0], &lists[1], &changes));
        assert_int_equal(changes.count, TS_MAX(counts[0], counts[1]));
        free(changes.items);
        ts_draw_list_free(&lists[0]);
        ts_draw_list_free(&lists[1]);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(short_lists_align),
        cmocka_unit_test(long_lists_align_within_a_band),
        cmocka_unit_test(lists_of_any_two_lengths_account_for_every_draw),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

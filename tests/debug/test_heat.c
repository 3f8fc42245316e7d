/* The overdraw map, on a picture of 8 by 8. */
#include "debug/heat.h"
#include "tests/support/test.h"

static void add(ts_draw_list *list, const char *kind, float side, size_t corners) {
    const ts_vertex vertices[] = {{.x = 0}, {.x = side}, {.y = side}, {.x = side, .y = side}};
    ts_draw_list_add(list, &(ts_draw){.kind = kind, .vertices = vertices, .vertex_count = corners});
}

static void each_primitive_counts_once_where_it_paints(void **state) {
    (void)state;
    ts_draw_list list = {0};
    ts_image counts = {0};
    add(&list, "background", 8, 3);
    add(&list, "strip", 4, 4);
    add(&list, "volume", 8, 4);
    add(&list, "strip", 8, 4);
    assert_true(ts_image_resize(&counts, 8, 8));
    ts_count_overdraw(&list, 3, &counts);
    for (int y = 0; y < 8; y++) {
        for (int x = 0; x < 8; x++) {
            assert_int_equal(counts.pixels[y * 8 + x], x < 4 && y < 4 ? 2 : 1);
        }
    }
    ts_image_free(&counts);
    ts_draw_list_free(&list);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_primitive_counts_once_where_it_paints),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

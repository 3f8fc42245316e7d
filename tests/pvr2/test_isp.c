/* The ISP: coverage, culling, depth, sorting and modifier volumes. */
#include "tests/pvr2/rig.h"

#define ADD BLEND(ONE, ONE)
#define GREY 0xff808080U

static void finish(rig *r) {
    rig_end_list(r);
    rig_render(r);
}

static void triangle(rig *r, float x0, float y0, float x1, float y1, float x2, float y2) {
    STRIP(r, {x0, y0, 1, 0, 0, RED, 0}, {x1, y1, 1, 0, 0, RED, 0}, {x2, y2, 1, 0, 0, RED, 0});
}

static void centres_on_top_and_left_edges_are_inside(void **state) {
    rig *r = *state;
    rig_header(r, 0, COMPARE(ALWAYS), REPLACE, 0);
    rig_rectangle(r, 29.5F, 30.5F, 5, 4, 1, RED);
    finish(r);
    assert_int_equal(rig_count(r, RED), 20);
    assert_pixel(r, 29, 30, RED);
    assert_pixel(r, 33, 33, RED);
}

static void without_the_half_offset_pixels_sample_their_corners(void **state) {
    rig *r = *state;
    SET(r, HALF_OFFSET, 0);
    rig_header(r, 0, COMPARE(ALWAYS), REPLACE, 0);
    rig_rectangle(r, 2.25F, 2.25F, 2, 2, 1, RED);
    finish(r);
    assert_int_equal(rig_count(r, RED), 4);
    assert_pixel(r, 4, 4, RED);
}

/* The diagonal goes through pixel centres; it is a left edge of the lower triangle. */
static void a_shared_edge_is_drawn_once(void **state) {
    rig *r = *state;
    rig_header(r, LIST(TRANSLUCENT), 0, ADD, 0);
    STRIP(r, {3, 3, 1, 0, 0, 0, 0}, {51, 3, 1, 0, 0, 0, 0}, {3, 51, 1, 0, 0, 1, 0},
          {51, 51, 1, 0, 0, 2, 0});
    finish(r);
    assert_int_equal(rig_count(r, BLACK | 1), 47 * 48 / 2);
    assert_int_equal(rig_count(r, BLACK | 2), 48 * 49 / 2);
}

static void coverage_follows_the_edge_functions(void **state) {
    rig *r = *state;
    uint64_t seed = 5;
    for (int round = 0; round < 60; round++) {
        int x[3];
        int y[3];
        for (int i = 0; i < 3; i++) {
            x[i] = (int)(ts_random(&seed) % 160) - 16;
            y[i] = (int)(ts_random(&seed) % 160) - 16;
        }
        int area = (x[1] - x[0]) * (y[2] - y[0]) - (x[2] - x[0]) * (y[1] - y[0]);
        rig_header(r, 0, COMPARE(ALWAYS), REPLACE, 0);
        triangle(r, (float)x[0] / 2, (float)y[0] / 2, (float)x[1] / 2, (float)y[1] / 2,
                 (float)x[2] / 2, (float)y[2] / 2);
        finish(r);
        for (int at = 0; area != 0 && at < 64 * 64; at++) {
            bool inside = true;
            for (int i = 0; i < 3; i++) {
                int a = (y[i] - y[(i + 1) % 3]) * (area > 0 ? 1 : -1);
                int b = (x[(i + 1) % 3] - x[i]) * (area > 0 ? 1 : -1);
                int value = a * (at % 64 * 2 + 1 - x[i]) + b * (at / 64 * 2 + 1 - y[i]);
                /* The chip decides a whole row of a tile by a tie in its first column. */
                int first = value - a * (at % 32 * 2);
                bool owns = a > 0 || (a == 0 && b > 0);
                inside = inside && (first == 0 || value == 0 ? owns : value > 0);
            }
            assert_pixel(r, at % 64, at / 64, inside ? RED : BLACK);
        }
    }
}

static void each_cull_mode_drops_its_triangles(void **state) {
    rig *r = *state;
    SET(r, FPU_CULL_VAL, F(4));
    for (uint32_t mode = 0; mode < 4; mode++) {
        rig_header(r, 0, COMPARE(ALWAYS) | PUT(TS_ISP_CULL, mode), REPLACE, 0);
        triangle(r, 0, 0, 8, 0, 0, 8);
        triangle(r, 10, 0, 10, 8, 18, 0);
        triangle(r, 20, 0, 22, 0, 20, 2); /* twice its area equals the limit */
        /* Both of a strip's triangles have the winding of its first. */
        rig_rectangle(r, 40, 0, 8, 8, 1, GREEN);
        finish(r);
        assert_pixel(r, 0, 0, mode == TS_CULL_POSITIVE ? BLACK : RED);
        assert_pixel(r, 10, 0, mode == TS_CULL_NEGATIVE ? BLACK : RED);
        assert_pixel(r, 20, 0, mode == TS_CULL_NONE ? RED : BLACK);
        assert_int_equal(rig_count(r, GREEN), mode == TS_CULL_POSITIVE ? 0 : 64);
    }
}

static void three_equal_corners_fill_their_rows_of_the_tile(void **state) {
    rig *r = *state;
    rig_header(r, 0, COMPARE(ALWAYS), REPLACE, 0);
    triangle(r, 40, 5.75F, 40, 5.75F, 40, 5.75F);
    finish(r);
    assert_int_equal(rig_count(r, RED), 64);
    assert_pixel(r, 32, 5, RED);
    assert_pixel(r, 63, 6, RED);
}

static void odd_numbers_in_corners(void **state) {
    rig *r = *state;
    r->background_depth = 0x1p-30F; /* which the depth buffer holds as 0 */
    rig_header(r, 0, COMPARE(GREATER), REPLACE, 0);
    triangle(r, 0, 0, ts_float_from_bits(0x7fc00000), 0, 0, 30);
    triangle(r, 0, 0, ts_float_from_bits(0x7f800000), 0, 0, 30);
    /* A denormal depth is 0, so it is not in front of the background. */
    rig_rectangle(r, 0, 0, 8, 8, 1e-39F, RED);
    finish(r);
    assert_int_equal(rig_count(r, BLACK), 64 * 64);
}

static void each_compare_mode(void **state) {
    rig *r = *state;
    for (uint32_t mode = 0; mode < 8; mode++) {
        rig_header(r, 0, COMPARE(ALWAYS), REPLACE, 0);
        rig_rectangle(r, 0, 0, 32, 8, 2, BLUE);
        rig_header(r, 0, PUT(TS_ISP_COMPARE, mode), REPLACE, 0);
        for (int i = 0; i < 3; i++) {
            rig_rectangle(r, 8.0F * (float)i, 0, 8, 8, (float)(1 + i), RED);
        }
        finish(r);
        for (uint32_t i = 0; i < 3; i++) {
            assert_pixel(r, 8 * i + 3, 3, mode >> i & 1 ? RED : BLUE);
        }
    }
}

static void z_write_can_be_off(void **state) {
    rig *r = *state;
    rig_header(r, 0, COMPARE(GREATER) | TS_ISP_NO_Z_WRITE, REPLACE, 0);
    rig_rectangle(r, 0, 0, 16, 8, 4, BLUE);
    rig_rectangle(r, 0, 0, 8, 8, 1, RED);
    finish(r);
    assert_int_equal(rig_count(r, RED), 64);
    assert_int_equal(rig_count(r, BLUE), 64);
}

static void depths_have_nineteen_bits(void **state) {
    rig *r = *state;
    rig_header(r, 0, COMPARE(GREATER), REPLACE, 0);
    rig_rectangle(r, 0, 0, 16, 16, 1, BLUE);
    rig_rectangle(r, 0, 0, 8, 8, 1 + 0x1p-19F, RED);
    rig_rectangle(r, 0, 8, 8, 8, 1 + 0x1p-18F, GREEN);
    finish(r);
    assert_int_equal(rig_count(r, RED), 0);
    assert_int_equal(rig_count(r, GREEN), 64);
}

/* The reciprocal of an area that is no power of two is cut short, so 1 comes out as 1 - 2^-19. */
static void set_up_truncates(void **state) {
    rig *r = *state;
    rig_header(r, 0, COMPARE(ALWAYS), REPLACE, 0);
    rig_rectangle(r, 0, 0, 16, 16, 1, BLUE);
    rig_header(r, 0, COMPARE(LESS), REPLACE, 0);
    rig_rectangle(r, 0, 0, 3, 3, 1, RED);
    rig_rectangle(r, 8, 8, 4, 4, 1, GREEN);
    finish(r);
    assert_int_equal(rig_count(r, RED), 9);
    assert_int_equal(rig_count(r, GREEN), 0);
}

static void the_same_corners_compare_equal(void **state) {
    rig *r = *state;
    uint32_t covered = 0;
    for (uint32_t passes = 1; passes <= 2; passes++) {
        for (uint32_t pass = 0; pass < passes; pass++) {
            uint32_t c = pass ? GREEN : RED;
            rig_header(r, 0, pass ? COMPARE(EQUAL) : COMPARE(ALWAYS), REPLACE, 0);
            STRIP(r, {1.3F, 2.7F, 0.37F, 0, 0, c, 0}, {60.1F, 9.9F, 1.91F, 0, 0, c, 0},
                  {17.7F, 61.3F, 0.083F, 0, 0, c, 0});
        }
        finish(r);
        covered += rig_count(r, RED);
    }
    assert_in_range(covered, 1600, 1730); /* its area is 1664 */
    assert_int_equal(rig_count(r, GREEN), covered);
}

static void a_background_depth_under_the_least_step_is_zero(void **state) {
    rig *r = *state;
    for (int hides = 0; hides < 2; hides++) {
        r->background_depth = hides ? 0x1p-20F : 0x1.fp-21F;
        rig_header(r, 0, COMPARE(GREATER), REPLACE, 0);
        rig_rectangle(r, 0, 0, 8, 8, 0x1p-30F, RED);
        finish(r);
        assert_int_equal(rig_count(r, RED), hides ? 0 : 64);
    }
}

static void the_background_is_a_plane(void **state) {
    rig *r = *state;
    rig_prepare(r);
    /* Its first vertex is skipped by the tag's offset, which also turns the triangle round. */
    POKE(r, PARAMETERS, TS_ISP_GOURAUD, REPLACE, 0, 9, 9, 9, 9, 0, 0, F(1), BLACK, F(32), 0, F(1),
         BLACK | 64, 0, F(32), F(1), BLACK);
    SET(r, ISP_BACKGND_T, PUT(TS_BACKGND_SKIP, 1) | PUT(TS_BACKGND_TAG_OFFSET, 1));
    SET(r, STARTRENDER, 1);
    for (uint32_t x = 0; x < 64; x++) {
        assert_pixel(r, x, 63, BLACK | (2 * x + 1));
    }
}

/* Each pane halves what is under it and adds half its own blue. */
static uint32_t over(uint32_t under, uint32_t blue) {
    return under / 2 + blue / 2;
}

static void sloped_pane(rig *r, float left_z, float right_z, uint32_t blue) {
    uint32_t c = 0x80000000 | blue;
    STRIP(r, {0, 0, left_z, 0, 0, c, 0}, {64, 0, right_z, 0, 0, c, 0}, {0, 64, left_z, 0, 0, c, 0},
          {64, 64, right_z, 0, 0, c, 0});
}

static void crossing_panes_are_sorted_at_each_pixel(void **state) {
    static const float ends[][2] = {{1, 3}, {2.5F, 1.5F}, {1.25F, 1.25F}, {4, 0.5F}, {2.7F, 2.9F}};
    static const uint32_t blues[] = {250, 20, 130, 70, 200};
    rig *r = *state;
    rig_header(r, LIST(TRANSLUCENT), COMPARE(NEVER), OVER, 0);
    for (size_t i = 0; i < TS_COUNT(ends); i++) {
        sloped_pane(r, ends[i][0], ends[i][1], blues[i]);
    }
    finish(r);
    for (uint32_t x = 0; x < 64; x++) {
        uint32_t expected = 0;
        float last = 0;
        for (size_t layer = 0; layer < TS_COUNT(ends); layer++) {
            float best = 99;
            size_t chosen = 0;
            for (size_t i = 0; i < TS_COUNT(ends); i++) {
                float z = ends[i][0] + (ends[i][1] - ends[i][0]) * ((float)x + 0.5F) / 64;
                chosen = z > last && z < best ? i : chosen;
                best = z > last && z < best ? z : best;
            }
            last = best;
            expected = over(expected, blues[chosen]);
        }
        for (uint32_t y = 0; y < 64; y++) {
            assert_int_equal(rig_pixel(r, x, y) & 255, expected);
        }
    }
}

static void ties_go_in_list_order_and_opaque_polygons_hide(void **state) {
    rig *r = *state;
    rig_header(r, 0, COMPARE(ALWAYS), REPLACE, 0);
    rig_rectangle(r, 0, 0, 8, 8, 1.5F, BLACK);
    rig_end_list(r);
    rig_header(r, LIST(TRANSLUCENT), 0, OVER, 0);
    sloped_pane(r, 2, 2, 200);
    sloped_pane(r, 2, 2, 40);
    sloped_pane(r, 1, 1, 240);
    sloped_pane(r, 1, 1, 80);
    finish(r);
    assert_int_equal(rig_pixel(r, 20, 2) & 255, over(over(over(over(0, 240), 80), 200), 40));
    assert_int_equal(rig_pixel(r, 2, 2) & 255, over(over(0, 200), 40));
}

static void send_presorted_panes(rig *r) {
    rig_header(r, LIST(TRANSLUCENT), COMPARE(GREATER) | TS_ISP_NO_Z_WRITE, OVER, 0);
    sloped_pane(r, 4, 4, 200);
    rig_header(r, LIST(TRANSLUCENT), COMPARE(GREATER), OVER, 0);
    sloped_pane(r, 2, 2, 40);
    sloped_pane(r, 1, 1, 240);
    rig_end_list(r);
}

static void presorted_polygons_go_in_list_order_with_their_own_modes(void **state) {
    rig *r = *state;
    r->region_flags = TS_REGION_PRESORT;
    send_presorted_panes(r);
    rig_render(r);
    assert_int_equal(rig_pixel(r, 9, 9) & 255, over(over(0, 200), 40));
}

static void short_region_entries_take_presort_from_the_register(void **state) {
    const uint32_t none = TS_REGION_NO_LIST;
    rig *r = *state;
    send_presorted_panes(r);
    rig_prepare(r);
    POKE(r, REGIONS, TS_REGION_PRESORT, none, none, none, none,
         TS_REGION_LAST | PUT(TS_REGION_TILE_X, 1), none, none,
         rig_bin(r, TS_LIST_TRANSLUCENT, 1, 0), none);
    SET(r, FPU_PARAM_CFG, 0);
    SET(r, STARTRENDER, 1);
    assert_int_equal(rig_pixel(r, 40, 9) & 255, over(over(over(0, 240), 40), 200));
    SET(r, ISP_FEED_CFG, TS_FEED_CFG_PRESORT);
    SET(r, STARTRENDER, 1);
    assert_int_equal(rig_pixel(r, 40, 9) & 255, over(over(0, 200), 40));
    assert_pixel(r, 9, 9, BLACK);
    assert_pixel(r, 9, 40, 0);
}

static void punch_through_shows_the_nearest_that_passes_and_writes_depth(void **state) {
    rig *r = *state;
    SET(r, PT_ALPHA_REF, 0x80);
    rig_header(r, LIST(PUNCH_THROUGH), COMPARE(NEVER) | TS_ISP_NO_Z_WRITE, OVER, 0);
    rig_rectangle(r, 0, 0, 16, 8, 2, 0x8000ff00);
    rig_rectangle(r, 0, 0, 32, 8, 8, 0x7fff0000);
    rig_rectangle(r, 0, 0, 8, 8, 2, BLUE);
    rig_rectangle(r, 0, 0, 16, 8, 1, WHITE);
    rig_end_list(r);
    rig_header(r, LIST(TRANSLUCENT), 0, REPLACE, 0);
    rig_rectangle(r, 0, 0, 32, 4, 1.5F, GREY);
    finish(r);
    assert_int_equal(rig_count(r, BLUE), 64);
    assert_int_equal(rig_count(r, GREEN), 64);
    assert_int_equal(rig_count(r, GREY), 64);
    assert_pixel(r, 20, 6, BLACK);
}

static void a_failed_punch_through_pixel_is_blended_with_no_alpha(void **state) {
    rig *r = *state;
    rig_header(r, LIST(PUNCH_THROUGH), 0, REPLACE, 0);
    rig_rectangle(r, 0, 0, 8, 8, 1, 0xfe123456);
    finish(r);
    assert_pixel(r, 1, 1, 0x00123456);
}

/* A box from 1/w = `back` to `front`. */
static void box(rig *r, uint32_t list, float x, float size, float back, float front) {
    rig_sheet(r, list, x, 0, size, back, TS_VOLUME_NORMAL);
    rig_sheet(r, list, x, 0, size, front, TS_VOLUME_INSIDE_LAST);
}

static void cheap_shadows_darken_what_is_within_a_volume(void **state) {
    rig *r = *state;
    SET(r, FPU_SHAD_SCALE, TS_SHAD_SCALE_INTENSITY | 0xff);
    rig_header(r, TS_PCW_SHADOW, COMPARE(ALWAYS), REPLACE, 0);
    rig_rectangle(r, 0, 0, 64, 4, 2, WHITE);
    rig_header(r, 0, COMPARE(ALWAYS), REPLACE, 0);
    rig_rectangle(r, 0, 4, 64, 4, 2, WHITE);
    rig_end_list(r);
    box(r, LIST(OPAQUE_MODIFIER), 0, 8, 1, 4);
    box(r, LIST(OPAQUE_MODIFIER), 4, 8, 1, 4);
    box(r, LIST(OPAQUE_MODIFIER), 16, 8, 3, 4);
    box(r, LIST(OPAQUE_MODIFIER), 28, 8, 2, 4);
    box(r, LIST(OPAQUE_MODIFIER), 48, 8, 1, 2);
    finish(r);
    assert_int_equal(rig_count(r, 0xfffefefe), (12 + 8) * 4);
    assert_pixel(r, 11, 3, 0xfffefefe);
    assert_pixel(r, 35, 0, 0xfffefefe);
    assert_int_equal(rig_count(r, WHITE), 64 * 8 - 80);
}

static void an_outside_volume_keeps_only_what_it_holds(void **state) {
    rig *r = *state;
    SET(r, FPU_SHAD_SCALE, TS_SHAD_SCALE_INTENSITY | 0x80);
    rig_header(r, TS_PCW_SHADOW, COMPARE(ALWAYS), REPLACE, 0);
    rig_rectangle(r, 0, 0, 32, 32, 2, WHITE);
    rig_end_list(r);
    box(r, LIST(OPAQUE_MODIFIER), 0, 16, 1, 4);
    rig_sheet(r, LIST(OPAQUE_MODIFIER), 0, 0, 8, 3, TS_VOLUME_NORMAL);
    rig_sheet(r, LIST(OPAQUE_MODIFIER), 0, 0, 16, 4, TS_VOLUME_OUTSIDE_LAST);
    finish(r);
    assert_int_equal(rig_count(r, 0xff7f7f7f), 256 - 64);
    assert_pixel(r, 1, 1, WHITE);
}

static void two_volume_square(rig *r, uint32_t list, uint32_t second_tsp, float z) {
    r->sent |= 1U << TS_PVR2_GET(list, TS_PCW_LIST);
    SEND(r, POLYGON | list | TS_PCW_SHADOW | TS_PCW_VOLUME, COMPARE(ALWAYS), REPLACE, 0,
         second_tsp);
    for (int i = 0; i < 4; i++) {
        SEND(r, i == 3 ? LAST_VERTEX : VERTEX, F(i & 1 ? 16 : 0), F(i & 2 ? 16 : 0), F(z), RED,
             BLUE);
    }
    rig_end_list(r);
}

static void a_second_volume_replaces_the_first_but_adds_to_punch_through(void **state) {
    rig *r = *state;
    for (int punched = 0; punched < 2; punched++) {
        two_volume_square(r, punched ? LIST(PUNCH_THROUGH) : LIST(OPAQUE), ADD, 2);
        box(r, LIST(OPAQUE_MODIFIER), 0, 8, 1, 4);
        finish(r);
        assert_int_equal(rig_count(r, punched ? RED | BLUE : BLUE), 64);
        assert_int_equal(rig_count(r, RED), 192);
    }
}

static void translucent_volumes_need_auto_sort(void **state) {
    rig *r = *state;
    for (int presorted = 0; presorted < 2; presorted++) {
        r->region_flags = presorted ? TS_REGION_PRESORT : 0;
        two_volume_square(r, LIST(TRANSLUCENT), REPLACE, 2);
        box(r, LIST(TRANSLUCENT_MODIFIER), 0, 8, 1, 4);
        box(r, LIST(TRANSLUCENT_MODIFIER), 8, 8, 3, 4);
        finish(r);
        assert_int_equal(rig_count(r, BLUE), presorted ? 0 : 64);
        assert_int_equal(rig_count(r, RED), presorted ? 256 : 192);
    }
}

static void an_entry_that_keeps_z_finds_the_nearest_sorted_layer(void **state) {
    const uint32_t none = TS_REGION_NO_LIST;
    rig *r = *state;
    rig_header(r, LIST(TRANSLUCENT), TS_ISP_NO_Z_WRITE, REPLACE, 0);
    rig_rectangle(r, 0, 0, 8, 8, 2, RED);
    rig_end_list(r);
    rig_header(r, 0, COMPARE(GREATER), REPLACE, 0);
    rig_rectangle(r, 0, 0, 16, 8, 1, GREEN);
    rig_end_list(r);
    rig_prepare(r);
    POKE(r, REGIONS, TS_REGION_NO_WRITE_OUT, none, none, rig_bin(r, TS_LIST_TRANSLUCENT, 0, 0),
         none, none, TS_REGION_KEEP_Z | TS_REGION_LAST, LISTS, none, none, none, none);
    SET(r, STARTRENDER, 1);
    assert_int_equal(rig_count(r, RED), 64);
    assert_int_equal(rig_count(r, GREEN), 64);
}

static void a_looped_list_and_an_endless_region_array_end(void **state) {
    rig *r = *state;
    rig_header(r, 0, COMPARE(ALWAYS), REPLACE, 0);
    rig_rectangle(r, 0, 0, 8, 8, 1, RED);
    rig_end_list(r);
    rig_prepare(r);
    POKE(r, LISTS + 4, 0xe0000000 | (LISTS + 8), 0xe0000000 | (LISTS + 12),
         0xe0000000 | (LISTS + 8));
    SET(r, STARTRENDER, 1);
    assert_true(test_warned(r->context, "loops"));
    assert_int_equal(rig_count(r, RED), 64);
    SET(r, REGION_BASE, 0x700000);
    SET(r, STARTRENDER, 1);
    assert_true(test_warned(r->context, "cut short"));
}

int main(void) {
    struct CMUnitTest tests[] = {
        cmocka_unit_test(centres_on_top_and_left_edges_are_inside),
        cmocka_unit_test(without_the_half_offset_pixels_sample_their_corners),
        cmocka_unit_test(a_shared_edge_is_drawn_once),
        cmocka_unit_test(coverage_follows_the_edge_functions),
        cmocka_unit_test(each_cull_mode_drops_its_triangles),
        cmocka_unit_test(three_equal_corners_fill_their_rows_of_the_tile),
        cmocka_unit_test(odd_numbers_in_corners),
        cmocka_unit_test(each_compare_mode),
        cmocka_unit_test(z_write_can_be_off),
        cmocka_unit_test(depths_have_nineteen_bits),
        cmocka_unit_test(set_up_truncates),
        cmocka_unit_test(the_same_corners_compare_equal),
        cmocka_unit_test(a_background_depth_under_the_least_step_is_zero),
        cmocka_unit_test(the_background_is_a_plane),
        cmocka_unit_test(crossing_panes_are_sorted_at_each_pixel),
        cmocka_unit_test(ties_go_in_list_order_and_opaque_polygons_hide),
        cmocka_unit_test(presorted_polygons_go_in_list_order_with_their_own_modes),
        cmocka_unit_test(short_region_entries_take_presort_from_the_register),
        cmocka_unit_test(punch_through_shows_the_nearest_that_passes_and_writes_depth),
        cmocka_unit_test(a_failed_punch_through_pixel_is_blended_with_no_alpha),
        cmocka_unit_test(cheap_shadows_darken_what_is_within_a_volume),
        cmocka_unit_test(an_outside_volume_keeps_only_what_it_holds),
        cmocka_unit_test(a_second_volume_replaces_the_first_but_adds_to_punch_through),
        cmocka_unit_test(translucent_volumes_need_auto_sort),
        cmocka_unit_test(an_entry_that_keeps_z_finds_the_nearest_sorted_layer),
        cmocka_unit_test(a_looped_list_and_an_endless_region_array_end),
    };
    return rig_run_tests(tests, TS_COUNT(tests));
}

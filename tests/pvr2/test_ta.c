/* The TA: the words that each kind of parameter must leave in VRAM. */
#include "tests/pvr2/rig.h"

#define END_OF_LIST 0xf0000000U
#define TRIANGLES 0x80000000U
#define QUADS 0xa0000000U
#define FIRST ((FIRST_POLYGON - PARAMETERS) / 4)
#define SKIP(words) ((words) << 21)
#define COLOR_TYPE(name) PUT(TS_PCW_COLOR_TYPE, TS_COLOR_##name)
#define STRIP_LENGTH(code) (TS_PCW_GROUP_ENABLE | PUT(TS_PCW_STRIP_LENGTH, code))
#define RAISED(r, name) ((r)->raised >> TS_PVR2_IRQ_##name & 1)

#define assert_words(r, address, ...)                                                    \
    assert_memory_equal(ts_pvr2_vram((r)->pvr) + (address), ((uint32_t[]){__VA_ARGS__}), \
                        sizeof((uint32_t[]){__VA_ARGS__}))
#define assert_bin(r, column, row, ...) \
    assert_words(r, rig_bin(r, TS_LIST_OPAQUE, column, row), __VA_ARGS__)

static void small_triangle(rig *r, float x, float y) {
    STRIP(r, {x, y, 1, 0, 0, RED, 0}, {x + 4, y, 1, 0, 0, RED, 0}, {x, y + 4, 1, 0, 0, RED, 0});
}

static void a_triangle_is_written_and_listed(void **state) {
    rig *r = *state;
    rig_header(r, TS_PCW_GOURAUD, COMPARE(GREATER) | TS_ISP_TEXTURE, REPLACE, 0x1234);
    STRIP(r, {40, 1, 2, 0, 0, RED, 0}, {50, 3, 4, 0, 0, GREEN, 0}, {41, 9, 5, 0, 0, BLUE, 0});
    rig_end_list(r);
    assert_words(r, FIRST_POLYGON, COMPARE(GREATER) | TS_ISP_GOURAUD | TS_ISP_CACHE_BYPASS, REPLACE,
                 0, F(40), F(1), F(2), RED, F(50), F(3), F(4), GREEN, F(41), F(9), F(5), BLUE);
    assert_int_equal(GET(r, TA_ISP_CURRENT), FIRST_POLYGON + 15 * 4);
    assert_bin(r, 1, 0, TRIANGLES | SKIP(1) | FIRST, END_OF_LIST);
    assert_bin(r, 0, 0, END_OF_LIST);
    assert_bin(r, 1, 1, END_OF_LIST);
}

typedef struct vertex_case {
    uint32_t pcw;
    size_t header_blocks, vertex_blocks;
    uint32_t vertex[12]; /* after x, y and z */
    size_t count;
    uint32_t expected[8];
} vertex_case;

static void every_vertex_type_is_converted(void **state) {
    enum { T = TS_PCW_TEXTURE, O = TS_PCW_OFFSET, S = TS_PCW_UV16, V = TS_PCW_VOLUME };
    const uint32_t floats = COLOR_TYPE(FLOAT);
    const uint32_t scaled = COLOR_TYPE(INTENSITY);
    const uint32_t h = F(0.5F);
    const uint32_t q = F(0.25F);
    const uint32_t one = F(1);
    /* The face colours are ff ff 7f 3f and 7f 3f 00 ff; a half and a quarter of each follow. */
    const uint32_t first = 0xff7f3f1f;
    const uint32_t second = 0x7f0f003f;
    const vertex_case cases[] = {
        {0, 1, 1, {9, 9, 11, 9}, 1, {11}},
        {floats, 1, 1, {one, h, q, 0}, 1, {0xff7f3f00}},
        {scaled, 1, 1, {9, 9, h, 9}, 1, {first}},
        {T | O, 1, 1, {1, 2, 3, 4}, 4, {1, 2, 3, 4}},
        {T, 1, 1, {1, 2, 3, 4}, 3, {1, 2, 3}},
        {T | O | S, 1, 1, {1, 9, 3, 4}, 3, {1, 3, 4}},
        {T | O | floats,
         1,
         2,
         {1, 2, 9, 9, one, h, q, 0, 0, q, h, one},
         4,
         {1, 2, 0xff7f3f00, 0x003f7fff}},
        {T | S | floats, 1, 2, {1, 9, 9, 9, one, h, q, 0}, 2, {1, 0xff7f3f00}},
        {T | O | scaled, 2, 1, {1, 2, h, q}, 4, {1, 2, first, second}},
        {T | O | S | COLOR_TYPE(INTENSITY_AGAIN), 1, 1, {1, 9, h, q}, 3, {1, first, second}},
        {V, 1, 1, {5, 6, 9, 9}, 2, {5, 6}},
        {V | scaled, 2, 1, {h, q, 9, 9}, 2, {first, second}},
        {V | T | O, 1, 2, {1, 2, 3, 4, 5, 6, 7, 8}, 8, {1, 2, 3, 4, 5, 6, 7, 8}},
        {V | T | S, 1, 2, {1, 9, 3, 9, 5, 9, 7, 9}, 4, {1, 3, 5, 7}},
        {V | T | scaled, 2, 2, {1, 2, h, 9, 5, 6, q, 9}, 6, {1, 2, first, 5, 6, second}},
        {V | T | S | scaled, 2, 2, {1, 9, h, 9, 5, 9, q, 9}, 4, {1, first, 5, second}},
    };
    rig *r = *state;
    for (size_t i = 0; i < TS_COUNT(cases); i++) {
        const vertex_case *c = &cases[i];
        rig_begin(r);
        if (c->header_blocks == 1 && (c->pcw & scaled)) {
            SEND(r, POLYGON | c->pcw, 0, 0, 0, one, one, h, q);
        } else {
            SEND(r, POLYGON | c->pcw, 0, 21, 22, 23, 24);
        }
        if (c->header_blocks == 2) {
            SEND(r, one, one, h, q, h, q, 0, one);
        }
        for (int n = 0; n < 3; n++) {
            uint32_t p[16] = {n == 2 ? LAST_VERTEX : VERTEX, F(3), F(4), F(5)};
            memcpy(p + 4, c->vertex, sizeof c->vertex);
            for (size_t block = 0; block < c->vertex_blocks; block++) {
                rig_send(r, p + 8 * block);
            }
        }
        size_t header = c->pcw & V ? 5 : 3;
        assert_int_equal(GET(r, TA_ISP_CURRENT), FIRST_POLYGON + 4 * (header + 3 * (3 + c->count)));
        assert_memory_equal(ts_pvr2_vram(r->pvr) + GET(r, TA_ISP_CURRENT) - 4 * c->count,
                            c->expected, 4 * c->count);
        if (c->pcw & V) {
            assert_words(r, FIRST_POLYGON + 12, 23, c->pcw & T ? 24 : 0);
        }
    }
}

static void float_colors_lose_one_level_and_clamp(void **state) {
    rig *r = *state;
    rig_header(r, COLOR_TYPE(FLOAT), 0, 0, 0);
    SEND(r, VERTEX, 0, 0, 0, F(0.999F), F(2.0F / 256), F(1.0F / 256), F(0.3F));
    SEND(r, VERTEX, 0, 0, 0, F(7), F(-1), 0x7fc00000, 0xffc00000);
    SEND(r, LAST_VERTEX);
    assert_words(r, FIRST_POLYGON + 24, 0xfe01004b);
    assert_words(r, FIRST_POLYGON + 40, 0xff00ff00);
}

static void a_sprite_has_its_colors_on_the_third_corner(void **state) {
    rig *r = *state;
    SEND(r, SPRITE | TS_PCW_TEXTURE | TS_PCW_OFFSET, 0, 5, 6, RED, BLUE);
    SEND(r, VERTEX, F(1), F(2), F(3), F(4), F(5), F(6), F(7));
    SEND(r, F(8), F(9), F(10), F(11), 99, 21, 22, 23);
    rig_end_list(r);
    assert_words(r, FIRST_POLYGON,
                 TS_ISP_TEXTURE | TS_ISP_OFFSET | TS_ISP_UV16 | TS_ISP_CACHE_BYPASS, 5, 6, F(1),
                 F(2), F(3), 21, 0, 0, F(4), F(5), F(6), 22, 0, 0, F(7), F(8), F(9), 23, RED, BLUE,
                 F(10), F(11), 0, 0, 0, 0);
    assert_bin(r, 0, 0, QUADS | SKIP(3) | FIRST, END_OF_LIST);
}

static void strips_are_cut_at_their_length(void **state) {
    static const uint32_t words[] = {7 * 15, 3 * 19 + 15, 27 + 23, 35 + 15};
    rig *r = *state;
    corner corners[9];
    for (uint32_t i = 0; i < 9; i++) {
        corners[i] = (corner){(float)i, (float)(i % 2), 1, 0, 0, i, 0};
    }
    for (int code = 3; code >= 0; code--) {
        rig_begin(r);
        rig_header(r, STRIP_LENGTH(code), 0, 0, 0);
        rig_strip(r, corners, 9);
        assert_int_equal(GET(r, TA_ISP_CURRENT), FIRST_POLYGON + 4 * words[code]);
    }
    /* Cut into lone triangles, the odd ones are turned round. */
    static const uint32_t order[] = {0, 1, 2, 2, 1, 3, 2, 3, 4, 4, 3, 5};
    for (uint32_t i = 0; i < TS_COUNT(order); i++) {
        assert_int_equal(rig_peek(r, FIRST_POLYGON + 60 * (i / 3) + 24 + 16 * (i % 3)), order[i]);
    }
}

static void a_strip_entry_has_a_bit_for_each_triangles_box(void **state) {
    rig *r = *state;
    rig_header(r, STRIP_LENGTH(3), 0, 0, 0);
    STRIP(r, {0, 0, 1, 0, 0, 0, 0}, {0, 9, 1, 0, 0, 0, 0}, {31.9F, 0, 1, 0, 0, 0, 0},
          {32, 9, 1, 0, 0, 0, 0}, {40, 40, 1, 0, 0, 0, 0});
    rig_end_list(r);
    assert_bin(r, 0, 0, 7U << 28 | SKIP(1) | FIRST, END_OF_LIST);
    assert_bin(r, 1, 0, 3U << 28 | SKIP(1) | FIRST, END_OF_LIST);
    assert_bin(r, 0, 1, 1U << 28 | SKIP(1) | FIRST, END_OF_LIST);
}

static void polygons_off_the_grid_leave_nothing(void **state) {
    rig *r = *state;
    rig_header(r, 0, 0, 0, 0);
    small_triangle(r, 64, 0);
    small_triangle(r, 0, -5);
    small_triangle(r, ts_float_from_bits(0x7fc00000), 0);
    rig_end_list(r);
    assert_int_equal(GET(r, TA_ISP_CURRENT), FIRST_POLYGON);
    assert_bin(r, 0, 0, END_OF_LIST);
}

static void neighbours_share_an_array_of_sixteen(void **state) {
    rig *r = *state;
    rig_header(r, 0, 0, 0, 0);
    for (int i = 0; i < 18; i++) {
        small_triangle(r, 0, 0);
    }
    assert_int_equal(GET(r, TA_OL_POINTERS), 0xa2000000 | (LISTS + 4) | 1);
    small_triangle(r, 40, 0);
    small_triangle(r, 0, 0);
    rig_header(r, TS_PCW_SHADOW, 0, 0, 0);
    small_triangle(r, 0, 0);
    rig_end_list(r);
    uint32_t entry = TRIANGLES | SKIP(1) | FIRST;
    assert_bin(r, 0, 0, entry | 15 << 25, (entry | 1 << 25) + 16 * 15, entry + 19 * 15,
               (entry | TS_OBJECT_SHADOW) + 20 * 15, END_OF_LIST);
}

static void user_clips_keep_tiles_inside_or_outside(void **state) {
    rig *r = *state;
    SEND(r, PUT(TS_PCW_TYPE, TS_PARA_USER_TILE_CLIP), 0, 0, 0, 1, 0, 1, 1);
    for (uint32_t mode = TS_USER_CLIP_INSIDE; mode <= TS_USER_CLIP_OUTSIDE; mode++) {
        rig_header(r, PUT(TS_PCW_USER_CLIP, mode), COMPARE(ALWAYS), REPLACE, 0);
        rig_rectangle(r, 0, 0, 64, 64, 1, mode == TS_USER_CLIP_INSIDE ? RED : GREEN);
    }
    rig_end_list(r);
    rig_render(r);
    assert_int_equal(rig_count(r, RED), 32 * 64);
    assert_pixel(r, 31, 63, GREEN);
    assert_pixel(r, 32, 0, RED);
}

static void send_strips(rig *r, int count) {
    rig_header(r, STRIP_LENGTH(1), COMPARE(ALWAYS), REPLACE, 0);
    for (int i = 0; i < count; i++) {
        rig_rectangle(r, (float)(i % 16), (float)(i >> 4), 1, 1, 1, RED);
    }
    rig_end_list(r);
}

static void full_blocks_link_upward(void **state) {
    rig *r = *state;
    uint32_t spare = rig_bin(r, TS_LIST_COUNT, 0, 0);
    send_strips(r, 31);
    assert_int_equal(rig_peek(r, LISTS + 60), 0xe0000000 | spare);
    assert_int_equal(rig_peek(r, spare + 60), 0xe0000000 | (spare + 64));
    assert_words(r, spare + 64, 3U << 29 | SKIP(1) | (FIRST + 30 * 19), END_OF_LIST);
    assert_int_equal(GET(r, TA_NEXT_OPB), (spare + 128) / 4);
    rig_render(r);
    assert_int_equal(rig_count(r, RED), 31);
}

static void full_blocks_link_downward(void **state) {
    rig *r = *state;
    SET(r, TA_ALLOC_CTRL, 0x22222 | TS_ALLOC_CTRL_DOWNWARD);
    SET(r, TA_NEXT_OPB_INIT, LISTS);
    SET(r, TA_OL_LIMIT, LISTS - 0x1000);
    rig_begin(r);
    send_strips(r, 31);
    assert_int_equal(rig_peek(r, LISTS + 60), 0xe0000000 | (LISTS - 64));
    assert_int_equal(rig_peek(r, LISTS - 4), 0xe0000000 | (LISTS - 128));
    rig_render(r);
    assert_int_equal(rig_count(r, RED), 31);
    assert_false(RAISED(r, OBJECT_LIST_OVERFLOW));
}

static void limits_raise_their_errors_and_hold(void **state) {
    rig *r = *state;
    uint32_t limit = rig_bin(r, TS_LIST_COUNT, 0, 0) + 64;
    SET(r, TA_OL_LIMIT, limit);
    send_strips(r, 40);
    assert_true(RAISED(r, OBJECT_LIST_OVERFLOW));
    assert_false(RAISED(r, PARAMETER_OVERFLOW));
    assert_int_equal(rig_peek(r, limit), 0);
    rig_render(r);
    assert_int_equal(rig_count(r, RED), 30);

    SET(r, TA_ISP_LIMIT, FIRST_POLYGON + 200);
    send_strips(r, 5);
    assert_true(RAISED(r, PARAMETER_OVERFLOW));
    assert_int_equal(GET(r, TA_ISP_CURRENT), FIRST_POLYGON + 200);
    rig_render(r);
    assert_int_equal(rig_count(r, RED), 2);
}

static void each_list_raises_its_own_interrupt(void **state) {
    static const int bits[TS_LIST_COUNT] = {7, 8, 9, 10, 21};
    rig *r = *state;
    for (uint32_t list = 0; list < TS_LIST_COUNT; list++) {
        r->raised = 0;
        rig_header(r, PUT(TS_PCW_LIST, list), 0, 0, 0);
        /* The first header fixes the list. */
        rig_header(r, LIST(OPAQUE), 0, 0, 0);
        rig_end_list(r);
        assert_int_equal(r->raised, 0);
        rig_settle(r);
        assert_int_equal(r->raised, 1 << bits[list]);
    }
}

static void an_open_strip_hides_the_end_of_the_list(void **state) {
    rig *r = *state;
    rig_header(r, 0, 0, 0, 0);
    SEND(r, VERTEX);
    rig_end_list(r);
    rig_settle(r);
    assert_int_equal(r->raised, 0);
    SEND(r, LAST_VERTEX);
    rig_end_list(r);
    rig_settle(r);
    assert_true(RAISED(r, ILLEGAL_PARAMETER) && RAISED(r, OPAQUE));
    assert_bin(r, 0, 0, END_OF_LIST);
}

static void a_reserved_parameter_stops_the_ta_until_it_is_reset(void **state) {
    rig *r = *state;
    SEND(r, PUT(TS_PCW_TYPE, 3));
    rig_end_list(r);
    rig_settle(r);
    assert_int_equal(r->raised, 0);
    assert_true(test_warned(r->context, "lock up"));
    SET(r, SOFTRESET, TS_SOFTRESET_TA);
    rig_begin(r);
    rig_end_list(r);
    rig_settle(r);
    assert_true(RAISED(r, OPAQUE));
}

static void a_volumes_last_triangle_goes_to_all_its_tiles(void **state) {
    rig *r = *state;
    rig_header(r, LIST(OPAQUE_MODIFIER), 0, 0, 0);
    SEND(r, VERTEX, F(1), F(1), F(1), F(2), F(1), F(1), F(1));
    SEND(r, 0, F(1));
    rig_header(r, LIST(OPAQUE_MODIFIER) | TS_PCW_VOLUME, PUT(TS_ISP_VOLUME, 1), 0, 0);
    SEND(r, VERTEX, F(41), F(41), F(1), F(42), F(41), F(1), F(41));
    SEND(r, F(42), F(1));
    rig_end_list(r);
    assert_words(r, rig_bin(r, TS_LIST_OPAQUE_MODIFIER, 0, 0), TRIANGLES | 1 << 25 | FIRST,
                 END_OF_LIST);
    assert_words(r, rig_bin(r, TS_LIST_OPAQUE_MODIFIER, 1, 0), TRIANGLES | (FIRST + 12),
                 END_OF_LIST);
}

static void an_object_list_set_adds_its_word(void **state) {
    rig *r = *state;
    SEND(r, PUT(TS_PCW_TYPE, TS_PARA_OBJECT_LIST_SET), 0x80200123, 0, 0, 1, 0, 5, 0);
    rig_end_list(r);
    assert_bin(r, 0, 0, END_OF_LIST);
    assert_bin(r, 1, 0, 0x80200123, END_OF_LIST);
    assert_bin(r, 1, 1, END_OF_LIST);
}

/* The second pass keeps the first one's depths and colours. */
static void a_continued_list_makes_a_second_pass(void **state) {
    enum { SECOND = LISTS + 0x10000 };
    const uint32_t none = TS_REGION_NO_LIST;
    rig *r = *state;
    rig_header(r, 0, COMPARE(GREATER), REPLACE, 0);
    rig_rectangle(r, 0, 0, 8, 8, 2, RED);
    rig_end_list(r);
    rig_prepare(r);
    SET(r, TA_OL_BASE, SECOND);
    SET(r, TA_LIST_CONT, TS_PVR2_START);
    rig_header(r, 0, COMPARE(GREATER), REPLACE, 0);
    rig_rectangle(r, 4, 0, 8, 8, 1, GREEN);
    rig_end_list(r);
    assert_int_equal(GET(r, TA_ISP_CURRENT), FIRST_POLYGON + 4 * 60);
    POKE(r, REGIONS, TS_REGION_NO_WRITE_OUT, LISTS, none, none, none, none,
         TS_REGION_KEEP_Z | TS_REGION_LAST, SECOND, none, none, none, none);
    SET(r, STARTRENDER, 1);
    assert_int_equal(rig_count(r, RED), 64);
    assert_int_equal(rig_count(r, GREEN), 32);
    assert_int_equal(rig_count(r, BLACK), 1024 - 96);
}

int main(void) {
    struct CMUnitTest tests[] = {
        cmocka_unit_test(a_triangle_is_written_and_listed),
        cmocka_unit_test(every_vertex_type_is_converted),
        cmocka_unit_test(float_colors_lose_one_level_and_clamp),
        cmocka_unit_test(a_sprite_has_its_colors_on_the_third_corner),
        cmocka_unit_test(strips_are_cut_at_their_length),
        cmocka_unit_test(a_strip_entry_has_a_bit_for_each_triangles_box),
        cmocka_unit_test(polygons_off_the_grid_leave_nothing),
        cmocka_unit_test(neighbours_share_an_array_of_sixteen),
        cmocka_unit_test(user_clips_keep_tiles_inside_or_outside),
        cmocka_unit_test(full_blocks_link_upward),
        cmocka_unit_test(full_blocks_link_downward),
        cmocka_unit_test(limits_raise_their_errors_and_hold),
        cmocka_unit_test(each_list_raises_its_own_interrupt),
        cmocka_unit_test(an_open_strip_hides_the_end_of_the_list),
        cmocka_unit_test(a_reserved_parameter_stops_the_ta_until_it_is_reset),
        cmocka_unit_test(a_volumes_last_triangle_goes_to_all_its_tiles),
        cmocka_unit_test(an_object_list_set_adds_its_word),
        cmocka_unit_test(a_continued_list_makes_a_second_pass),
    };
    return rig_run_tests(tests, TS_COUNT(tests));
}

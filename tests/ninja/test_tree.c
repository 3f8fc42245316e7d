/* Object trees, motions, matrices and the camera; and what bad guest data does to them. */
#include "tests/ninja/bench.h"

enum {
    UNIT_POS = 1,
    UNIT_ANG = 2,
    UNIT_SCL = 4,
    UNIT = 7,
    HIDE = 8,
    BREAK = 0x10,
    ZXY = 0x20,
    SKIP = 0x40
};
enum { CHILD = 44, SIBLING = 48, QUARTER = 0x4000 };

static uint32_t node(bench *b, uint32_t flags, uint32_t model, float x, uint32_t child,
                     uint32_t sibling) {
    return WORDS(b, flags | UNIT_ANG | UNIT_SCL, model, F(x), 0, 0, 0, 0, 0, 0, 0, 0, child,
                 sibling);
}

static uint32_t triangle(bench *b) {
    return bench_model(b, SQUARE(b, 41, FACING), PLIST(b, 0, TRIANGLE(0)));
}

static void draw_tree(bench *b, uint32_t root) {
    CALL(b, "njCnkDrawObject", {root});
    bench_end_frame(b);
}

/* Where the current matrix takes (1, 2, 3). */
static const uint8_t *moved_point(bench *b) {
    uint32_t point = FLOATS(b, 1, 2, 3);
    CALL(b, "njCalcPoint", {0, point, point});
    return bench_at(b, point);
}

static const uint8_t *posed_point(bench *b, uint32_t object) {
    CALL(b, "njUnitMatrix", {0});
    CALL(b, "njMotionTransformEx", {object});
    return moved_point(b);
}

static uint32_t turned(bench *b, uint32_t flags) {
    return WORDS(b, flags, 0, F(10), F(20), F(30), QUARTER, 0x10000 + QUARTER, (uint32_t)-QUARTER,
                 F(2), F(3), F(4), 0, 0);
}

/* Scaled, the point is (2, 6, 12). X, Y, Z take it to (2, -12, 6), (6, -12, -2), (-12, -6, -2); and
 * Z, X, Y to (6, -2, 12), (6, -12, -2), (-2, -12, -6). */
static void test_transform_flags_and_rotation_orders(void **state) {
    bench *b = *state;
    assert_floats(posed_point(b, turned(b, 0)), -2, 14, 28);
    assert_floats(posed_point(b, turned(b, ZXY)), 8, 8, 24);
    assert_floats(posed_point(b, turned(b, UNIT_POS)), -12, -6, -2);
    assert_floats(posed_point(b, turned(b, UNIT_ANG)), 12, 26, 42);
    assert_floats(posed_point(b, turned(b, UNIT_ANG | UNIT_SCL)), 11, 22, 33);
    assert_floats(posed_point(b, turned(b, UNIT | 0x2080)), 1, 2, 3);
    /* A third of a turn about (1, 1, 1). */
    assert_floats(posed_point(b, WORDS(b, 0x405, 0, 0, 0, 0, F(0.5F), F(0.5F), F(0.5F), 0, 0, 0, 0,
                                       0, F(0.5F))),
                  3, 1, 2);
    /* The second node takes back the rotation that stood before the first. */
    posed_point(b, turned(b, 0x800 | UNIT_SCL));
    CALL(b, "njMotionTransformEx", {turned(b, 0x1000 | UNIT_POS | UNIT_SCL)});
    assert_floats(moved_point(b), 11, 22, 33);
}

static void test_walk_and_origins(void **state) {
    bench *b = *state;
    uint32_t model = triangle(b), unseen = node(b, 0, model, 9, 0, 0);
    uint32_t second = node(b, BREAK, model, 0.4F, unseen, 0);
    uint32_t first = node(b, HIDE, model, 0.2F, node(b, 0, model, 0.1F, 0, 0), second);
    uint32_t root = node(b, 0, model, 1, first, node(b, 0, model, -1, 0, 0));
    draw_tree(b, root);
    assert_int_equal(b->blocks, 16);
    static const float x[] = {210, 225, 230, 110};
    static const int nodes[] = {0, 2, 3, 4};
    for (size_t i = 0; i < 4; i++) {
        ts_origin origin = ts_origins_lookup(b->context->origins, b->tags[4 * i + 1]);
        assert_floats(b->ta[4 * i + 1] + 1, x[i]);
        assert_string_equal(origin.routine, "njCnkDrawObject");
        assert_string_equal(origin.part_kind, "chunk");
        assert_int_equal(origin.model, root);
        assert_int_equal(origin.node, nodes[i]);
        assert_int_equal(origin.part, 1);
    }
    assert_floats(moved_point(b), 1, 2, 3);
    assert_quiet(b);
}

static void test_clip_and_modifier_flags(void **state) {
    bench *b = *state;
    uint32_t child = node(b, 0, triangle(b), 0, 0, 0), behind = WORDS(b, 0, 0, 0, 0, F(-50), F(1));
    CALL(b, "njControl3D", {0x100});
    draw_tree(b, node(b, 0, behind, 0, child, 0));
    assert_int_equal(b->blocks, 4);
    draw_tree(b, node(b, 0x100, behind, 1, child, child));
    assert_int_equal(b->blocks, 4);
    assert_floats(b->ta[1] + 1, 160);
    draw_tree(
        b, node(b, 0x200,
                bench_model(b, bench_square(b, 34, NULL, 0), PLIST(b, 56, 7, 2, 0, 1, 2, 2, 1, 3)),
                0, 0, 0));
    assert_int_equal(b->ta[0][0], 0x81000000);
}

static const uint8_t *animated_point(bench *b, uint32_t type, uint32_t format, uint32_t keys,
                                     uint32_t count, float frame) {
    CALL(b, "njStartMotionObj", {WORDS(b, WORDS(b, keys, count), 40, type | format << 16)},
         {frame});
    return posed_point(b, turned(b, UNIT));
}

static void test_motion_channels(void **state) {
    bench *b = *state;
    uint32_t floats = WORDS(b, 0, 0, 0, 0, 10, F(8), 0, 0, 20, F(8), F(16), 0, 30, 0, 0, F(4));
    assert_floats(animated_point(b, 1, 1, floats, 4, 2.5F), 3, 2, 3);
    assert_floats(animated_point(b, 1, 1, floats, 4, 20), 9, 18, 3);
    assert_floats(animated_point(b, 1, 1, floats, 4, 35), 1, 2, 5);
    assert_floats(animated_point(b, 4, 1, floats, 4, 15), 8, 16, 0);
    /* Halfway, a Catmull-Rom spline is (-a + 9b + 9c - d) / 16. */
    assert_floats(animated_point(b, 1, 0x41, floats, 4, 15), 10, 11, 2.75F);
    /* Long angles go the way that their numbers say, and short ones the short way. */
    assert_floats(
        animated_point(b, 2, 1, WORDS(b, 0, 0, 0, 0x7000, 2, 0, 0, (uint32_t)-0x7000), 2, 1), 1, 2,
        3);
    assert_floats(
        animated_point(b, 0x20, 1, PUT(b, uint16_t, 0, 0, 0, 0x7000, 2, 0, 0, 0x9000), 2, 1), -1,
        -2, 3);
    assert_floats(animated_point(b, 0x2000, 1, WORDS(b, 0, F(1), 0, 0, 0, 4, 0, 0, 0, F(1)), 2, 2),
                  -2, 1, 3);
    assert_floats(animated_point(b, 1, 1, 0, 0, 5), 1, 2, 3);
    assert_quiet(b);
}

static void test_motion_over_a_tree(void **state) {
    bench *b = *state;
    uint32_t model = triangle(b), scale = WORDS(b, 0, F(0.5F), F(1), F(1));
    uint32_t path = WORDS(b, 0, 0, 0, 0, 4, F(2), 0, 0);
    uint32_t motion = WORDS(b, WORDS(b, path, 0, 2, 0, 0, scale, 0, 1), 5, 5 | 2 << 16);
    uint32_t root =
        node(b, 0, model, 7, node(b, SKIP, model, 0.2F, node(b, BREAK, model, 0.4F, 0, 0), 0), 0);
    CALL(b, "njCnkEasyDrawMotion", {root, motion}, {2});
    bench_end_frame(b);
    assert_floats(b->ta[1] + 1, 210);
    assert_floats(b->ta[5] + 1, 220);
    assert_floats(b->ta[9] + 1, 240);
    assert_floats(b->ta[11] + 1, 340);
    assert_quiet(b);
    CALL(b, "njCnkEasyDrawMotion", {root, motion}, {5});
    bench_end_frame(b);
    assert_int_equal(b->blocks, 0);
    assert_warned(b, "the frame is not before the motion's end");
}

static void test_matrix_stack(void **state) {
    bench *b = *state;
    uint32_t other = FLOATS(b, 0, 1, 0, 0, 1, 0, 0, 0, 0, 0, 2, 0, 5, 0, 0, 1);
    CALL(b, "njTranslate", {0}, {10, 0, 0});
    assert_true(CALL(b, "njPushMatrixEx", {0}).result);
    CALL(b, "njMultiMatrix", {0, other});
    assert_floats(moved_point(b), 17, 1, 6);
    assert_true(CALL(b, "njPushMatrix", {other}).result);
    assert_true(CALL(b, "njInvertMatrix", {0}).result);
    assert_floats(moved_point(b), 2, -4, 1.5F);
    assert_true(CALL(b, "njPushMatrix", {0}).result);
    assert_false(CALL(b, "njPushMatrixEx", {0}).result);
    assert_false(CALL(b, "njPopMatrix", {4}).result);
    assert_true(CALL(b, "njPopMatrix", {3}).result);
    assert_floats(moved_point(b), 11, 2, 3);
    assert_false(CALL(b, "njPopMatrixEx", {0}).result);

    CALL(b, "njRotate", {0, FLOATS(b, 0, 0, 5), QUARTER});
    CALL(b, "njScaleV", {other, FLOATS(b, 3, 1, 1)});
    assert_floats(moved_point(b), 8, 1, 3);
    assert_floats(bench_at(b, other), 0, 3, 0, 0, 1);
    CALL(b, "njInitMatrix", {other, 1, 1});
    assert_floats(moved_point(b), -1, -2, 3);
    uint32_t vector = FLOATS(b, 3, 0, 4);
    CALL(b, "njCalcVector", {0, vector, vector});
    assert_floats(bench_at(b, vector), -0.6F, 0, 0.8F);
}

static void test_camera(void **state) {
    bench *b = *state;
    uint32_t camera = bench_put(b, (uint32_t[16]){0}, 64), point = FLOATS(b, 0, 1, -2),
             screen = FLOATS(b, 0, 0);
    CALL(b, "njInitCamera", {camera});
    CALL(b, "njSetCamera", {camera});
    assert_floats(moved_point(b), 1, -2, -3);
    /* From +x, -z is to the right; at 90 degrees the screen is half its width away. */
    CALL(b, "njTranslateCameraPosition", {camera}, {10, 0, 0});
    CALL(b, "njPointCameraInterest", {camera}, {0, 0, 0});
    CALL(b, "njSetCameraAngle", {camera, QUARTER});
    CALL(b, "njSetCamera", {camera});
    CALL(b, "njProjectScreen", {0, point, screen});
    assert_floats(bench_at(b, screen), 192, 104);
    CALL(b, "njSetScreen", {FLOATS(b, 100, 0, 0, 50, 60)});
    CALL(b, "njSetAspect", {0}, {2, 0.5F});
    CALL(b, "njProjectScreen", {0, point, screen});
    assert_floats(bench_at(b, screen), 90, 55);
}

/* Draws the model as the second of three nodes, and checks that the third is still drawn. */
static void assert_reported(bench *b, uint32_t model, const char *warning) {
    draw_tree(b, node(b, HIDE, 0, 0, node(b, 0, model, 0, 0, node(b, 0, triangle(b), 1, 0, 0)), 0));
    assert_warned(b, warning);
    assert_int_equal(b->blocks, 4);
    assert_floats(b->ta[1] + 1, 210);
}

static void test_bad_chunks_are_named(void **state) {
    bench *b = *state;
    uint32_t square = SQUARE(b, 41, FACING), last = 0x8cfffffc;
    ts_store32(bench_at(b, last), 0x00100040);
    assert_reported(b, 0x1234, "njCnkDrawObject: node 1: bad model pointer 0x00001234");
    assert_reported(b, 0x8cfffff0, "node 1: bad model pointer 0x8cfffff0");
    assert_reported(b, bench_model(b, square + 2, 0), "node 1, vertex chunk 0: bad pointer");
    assert_reported(b, bench_model(b, square, 0xa5000000),
                    "node 1, polygon chunk 0: bad pointer 0xa5000000");
    assert_reported(b, bench_model(b, square, last),
                    "node 1, polygon chunk 0: NJD_CS runs past the end");
    assert_reported(b, bench_model(b, square, 0x8c800000),
                    "node 1, polygon chunk 65536: the list has no end");
    assert_reported(b, bench_model(b, square, PLIST(b, 0, 64, 5, 1, 300, 0, 1, 2)),
                    "node 1, polygon chunk 1: NJD_CS holds more than fits");
    assert_reported(b, bench_model(b, VLIST(b, 34 | 1 << 16, 9 << 16), 0),
                    "node 1, vertex chunk 0: NJD_CV holds more than fits");
    assert_reported(b, bench_model(b, square, PLIST(b, 0, 0, 99)),
                    "node 1, polygon chunk 2: type 99");
    assert_reported(b, bench_model(b, square, PLIST(b, 64, 5, 1, 3, 0, 1, 64)),
                    "node 1, polygon chunk 0: NJD_CS uses vertex 64, past the vertex buffer of 64");
    assert_reported(b, bench_model(b, square, PLIST(b, 64, 5, 1, 3, 0, 1, 63)),
                    "uses vertex 63, which no vertex chunk has set");
    assert_reported(b, bench_model(b, VLIST(b, 34 | 4 << 16, 0x1ffff, 0, 0, 0), 0),
                    "node 1, vertex chunk 0: NJD_CV sets vertex 65535, past the vertex buffer");
    assert_reported(
        b, bench_model(b, VLIST(b, 34 | 4 << 16, 0x10000, 0x7f800000, 0, 0), PLIST(b, TRIANGLE(0))),
        "uses vertex 0, whose position is not finite");
    assert_reported(b, bench_model(b, 0, PLIST(b, 5 | 3 << 8)),
                    "node 1, polygon chunk 0: no list has been cached in slot 3");
    bench_draw(b, "", 0, PLIST(b, 4, 5));
    assert_reported(b, bench_model(b, 0, PLIST(b, 5)),
                    "polygon chunk 1: cached lists nest past the limit");
}

static void test_bad_trees_are_named(void **state) {
    bench *b = *state;
    uint32_t third = node(b, 0, 0, 0, 0, 0), second = node(b, 0, 0, 0, third, 0),
             root = node(b, 0, 0, 0, second, 0);
    ts_store32(bench_at(b, third + CHILD), root);
    draw_tree(b, root);
    assert_warned(b, "node 3: the tree loops back");
    ts_store32(bench_at(b, second + CHILD), 0);
    ts_store32(bench_at(b, second + SIBLING), second);
    draw_tree(b, root);
    assert_warned(b, "node 2: the tree loops back");
    draw_tree(b, node(b, 0, 0, 0, 0, 0x8c000001));
    assert_warned(b, "node 1: bad object pointer 0x8c000001");
    CALL(b, "njCnkDrawMotion", {third, WORDS(b, WORDS(b, 0x8cffff00, 99), 5, 0x10001)});
    assert_warned(b, "node 0: bad pointer 0x8cffff00 to 99 keys");
    CALL(b, "njCnkEasyDrawObject", {node(b, 0, 0, 0, 0, 0)});
    assert_warned(b, "node 0: a node without a model needs NJD_EVAL_HIDE");

    uint32_t deep = 0, wide = 0, heavy = 0, model = bench_model(b, 0, PLIST(b, 17, 30000));
    memset(bench_at(b, b->free), 0, 60000);
    ts_store16(bench_at(b, ts_load32(bench_at(b, model + 4)) + 60004), 255);
    b->free += 60008;
    for (int i = 0; i < 300; i++) {
        deep = node(b, 0, 0, 0, deep, 0);
        wide = i < 30 ? node(b, 0, 0, 0, wide, wide) : wide;
        heavy = i < 30 ? node(b, 0, model, 0, heavy, heavy) : heavy;
    }
    draw_tree(b, deep);
    assert_warned(b, "node 256: the tree is deeper than the limit");
    draw_tree(b, wide);
    assert_warned(b, "the limit of 65536 nodes");
    draw_tree(b, heavy);
    assert_warned(b, "the limit of 16 MiB");
}

static void test_every_routine_survives_bad_arguments(void **state) {
    bench *b = *state;
    static const uint32_t values[] = {0, 0x8cfffffc, 0xffffffff, 0x7fffffff};
    float nan = ts_float_from_bits(0x7fc00000);
    for (size_t i = 0; i < TS_COUNT(values); i++) {
        uint32_t v = values[i];
        for (size_t k = 0; ts_ninja_routine_name(k); k++) {
            CALL(b, ts_ninja_routine_name(k), {v, v, v, v, v}, {nan, 1e38F, -1e38F});
        }
    }
    assert_warned(b, "njGetMatrix: bad pointer 0x8cfffffc");
    assert_int_equal(b->context->status, TS_RUNNING);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        BENCH_TEST(test_transform_flags_and_rotation_orders),
        BENCH_TEST(test_walk_and_origins),
        BENCH_TEST(test_clip_and_modifier_flags),
        BENCH_TEST(test_motion_channels),
        BENCH_TEST(test_motion_over_a_tree),
        BENCH_TEST(test_matrix_stack),
        BENCH_TEST(test_camera),
        BENCH_TEST(test_bad_chunks_are_named),
        BENCH_TEST(test_bad_trees_are_named),
        BENCH_TEST(test_every_routine_survives_bad_arguments),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

/* What sets the families of draw routines apart, and the settings that act on them. */
#include "tests/ninja/bench.h"

enum { IL = 1, IS = 2, IA = 4, UA = 8, DB = 0x10, ENV = 0x40 };

/* D = (0.8; 0.2, 0.4, 0.6), A = (0.2, 0.2, 0.4), Sp = (1, 0.6, 0.2). */
#define MATERIAL 23 | 0x2500, 6, COLOR(0xcc336699), COLOR(0xff333366), COLOR(0x00ff9933), TEXTURE_0
#define BACK_TRIANGLE(flags) 64 | (flags) << 8, 5, 1, 3, 0, 2, 1

static void test_easy(void **state) {
    bench *b = *state;
    uint32_t square = SQUARE(b, 41, FACING);
    bench_load_textures(b);
    CALL(b, "njCnkSetEasyLight", {0}, {0, 0.6F, 0.8F});
    CALL(b, "njCnkSetEasyLightIntensity", {0}, {1.25F, 0.3F});
    CALL(b, "njCnkSetEasyLightColor", {0}, {1, 0.5F, 0.25F});
    bench_draw(b, "Easy", square, PLIST(b, MATERIAL, BACK_TRIANGLE(IL | IA)));
    assert_int_equal(b->blocks, 4);
    assert_int_equal(b->ta[0][0], 0x808c0022);
    assert_floats(b->ta[0] + 4, 0.8F, 0.2F, 0.2F, 0.15F);
    assert_floats(b->ta[1] + 6, 1.3F);

    bench_draw(b, "Easy", square, PLIST(b, 2 | 0x0100, UV_TRIANGLE(0)));
    assert_int_equal(b->ta[0][0], 0x808c002e);
    assert_int_equal(b->ta[0][2], 0x208804c8);
    assert_floats(b->ta[1], 0.8F, 1, 0.5F, 0.25F, 0, 1, 0.6F, 0.2F);
    assert_floats(b->ta[4] + 4, 0.5F, 0, 1.3F, 0.3F);

    bench_draw(b, "Easy", SQUARE(b, 33, F(1), FACING, 0), PLIST(b, TRIANGLE(0)));
    assert_floats(b->ta[1] + 6, 1);
    bench_draw(b, "Easy", SQUARE(b, 41, 0, 0, F(1)), PLIST(b, TRIANGLE(0)));
    assert_floats(b->ta[1] + 6, 0.3F);
    bench_draw(b, "Easy", bench_square(b, 34, NULL, 0), PLIST(b, TRIANGLE(0)));
    assert_floats(b->ta[1] + 6, 1);
    bench_draw(b, "Easy", SQUARE(b, 42, FACING, 0x12345678), PLIST(b, UV_TRIANGLE(0)));
    assert_int_equal(b->ta[0][0], 0x808c000a);
    assert_int_equal(b->ta[1][6], 0x12345678);
    assert_quiet(b);
}

static void test_simple(void **state) {
    bench *b = *state;
    uint32_t square = SQUARE(b, 41, FACING);
    bench_load_textures(b);
    CALL(b, "njCnkSetSimpleLight", {0}, {0, 0.6F, 0.8F});
    CALL(b, "njCnkSetSimpleLightIntensity", {0}, {1, 0.1F});
    CALL(b, "njCnkSetSimpleLightColor", {0}, {1, 0.5F, 0.25F});
    bench_draw(b, "Simple", square, PLIST(b, MATERIAL, UV_TRIANGLE(0)));
    assert_floats(b->ta[1], 0.8F, 0.2F, 0.2F, 0.15F, 0, 1, 0.6F, 0.2F);
    assert_floats(b->ta[2] + 6, 0.9F, 0.022518F);
    bench_draw(b, "Simple", square, PLIST(b, UV_TRIANGLE(IL | IS)));
    assert_floats(b->ta[0] + 4, 0.8F, 0.2F, 0.4F, 0.6F);
    assert_floats(b->ta[1] + 6, 1.8F);
    bench_draw(b, "Simple", square, PLIST(b, TRIANGLE(IA)));
    assert_floats(b->ta[0] + 4, 0.8F, 0.2F, 0.4F, 0.6F);
    assert_floats(b->ta[1] + 6, 0.8F);

    bench_draw(b, "Simple", square, PLIST(b, BACK_TRIANGLE(0)));
    assert_int_equal(b->blocks, 1);
    bench_draw(b, "Simple", SQUARE(b, 41, 0, F(1), 0), PLIST(b, BACK_TRIANGLE(DB)));
    assert_floats(b->ta[1] + 6, 0.7F);
    /* Each family has a material of its own. */
    bench_draw(b, "Easy", square, PLIST(b, TRIANGLE(0)));
    assert_floats(b->ta[0] + 4, 1, 1, 1, 1);
    assert_quiet(b);
}

static void test_projection_is_taken_with_the_light(void **state) {
    bench *b = *state;
    CALL(b, "njCnkSetEasyLight", {0}, {0, 0, 1});
    CALL(b, "njSetScreenDist", {0}, {100});
    bench_draw(b, "Easy", SQUARE(b, 41, FACING), PLIST(b, TRIANGLE(0)));
    assert_floats(b->ta[3] + 1, 360);
    bench_draw(b, "EasyMulti", SQUARE(b, 41, FACING), PLIST(b, TRIANGLE(0)));
    assert_floats(b->ta[3] + 1, 200);
}

static void test_easy_multi(void **state) {
    bench *b = *state;
    uint32_t square = SQUARE(b, 41, FACING), plain = PLIST(b, MATERIAL, BACK_TRIANGLE(IL));
    bench_load_textures(b);
    CALL(b, "njCnkSetEasyMultiLight", {3});
    CALL(b, "njCnkSetEasyMultiAmbient", {0}, {0.5F, 1, 0.5F});
    CALL(b, "njCnkSetEasyMultiLightVector", {0}, {0, 0.6F, 0.8F});
    /* At the first vertex this one gives 0.8 x 2.5^2 / 5^2, and the next is out of range. */
    CALL(b, "njCnkSetEasyMultiLightPoint", {2}, {3, 0, 6});
    CALL(b, "njCnkSetEasyMultiLightRange", {2}, {2.5F, 100});
    CALL(b, "njCnkSetEasyMultiLightColor", {2}, {1, 2, 0});
    CALL(b, "njCnkSetEasyMultiLightPoint", {3}, {0, 0, 0});
    CALL(b, "njCnkSetEasyMultiLightRange", {3}, {9, 9.5F});
    CALL(b, "njCnkSetEasyMultiLightMatrices", {0});
    bench_draw(b, "EasyMulti", square, plain);
    assert_int_equal(b->ta[0][0], 0x808c0012);
    assert_floats(b->ta[1] + 4, 0.8F, 0.3F, 0.68F, 0.68F);
    bench_draw(b, "EasyMulti", square, PLIST(b, UV_TRIANGLE(0)));
    assert_floats(b->ta[2], 0.8F, 1.1F, 1.4F, 1, 0, 0.1F, 0.4F, 0);
    CALL(b, "njCnkSetEasyMultiLightSwitch", {1, 0});
    bench_draw(b, "EasyMulti", SQUARE(b, 42, FACING, 0x40408080), PLIST(b, UV_TRIANGLE(IA)));
    assert_floats(b->ta[2], 0.4F, 0.1F, 0.4F, 0);
    assert_quiet(b);
}

static void test_simple_multi(void **state) {
    bench *b = *state;
    uint32_t square = SQUARE(b, 41, FACING);
    bench_load_textures(b);
    CALL(b, "njCnkSetSimpleMultiAmbient", {0}, {0.5F, 1, 0.5F});
    CALL(b, "njCnkSetSimpleMultiLightColor", {1}, {2, 2, 2});
    /* A quarter turn about y takes -x to +z. */
    CALL(b, "njCnkSetSimpleMultiLightVectorEx", {1}, {-0.75F, 0, 0});
    CALL(b, "njRotateY", {0, 0x4000});
    CALL(b, "njCnkSetSimpleMultiLightMatrices", {0});
    CALL(b, "njUnitMatrix", {0});
    bench_draw(b, "SimpleMulti", square, PLIST(b, MATERIAL, UV_TRIANGLE(IL)));
    assert_floats(b->ta[2], 0.8F, 0.4F, 0.8F, 1.1F, 0, 0.5F, 0.5F, 0.5F);
    bench_draw(b, "SimpleMulti", square, PLIST(b, BACK_TRIANGLE(DB)));
    assert_int_equal(b->blocks, 1);
    CALL(b, "njControl3D", {0x240});
    CALL(b, "njSetDepthQueue", {0}, {-5, -25});
    bench_draw(b, "SimpleMulti", square, PLIST(b, UV_TRIANGLE(IA)));
    assert_int_equal(b->ta[0][0], 0x828c001e);
    assert_floats(b->ta[2], 0.6F, 1.5F, 1.5F, 1.5F);
    assert_quiet(b);
}

static void test_created_lights(void **state) {
    bench *b = *state;
    uint32_t square = SQUARE(b, 41, FACING), list = PLIST(b, TRIANGLE(0)), light = WORDS(b, 0);
    /* Their directions go through the view matrix, which here turns x and y over. */
    CALL(b, "njCreateLight", {light, 0x03});
    CALL(b, "njSetLightDirection", {light}, {0, -0.6F, 0.8F});
    CALL(b, "njSetLightColor", {light}, {1, 0.5F, 0});
    bench_draw(b, "", SQUARE(b, 41, 0, F(-1), 0), list);
    assert_floats(b->ta[1] + 4, 1, 0.8F, 0.4F, 0);
    CALL(b, "njLightOff", {light});
    bench_draw(b, "", square, list);
    assert_floats(b->ta[1] + 4, 1, 0, 0, 0);
    CALL(b, "njCreateLight", {light, 0x04});
    CALL(b, "njSetLightLocation", {light}, {0, 0, 6});
    CALL(b, "njSetLightRange", {light}, {2, 50});
    CALL(b, "njSetLightIntensity", {light}, {1, 2, 1});
    bench_draw(b, "", square, list);
    assert_floats(b->ta[1] + 4, 1, 0.5F, 0.5F, 0.5F);
    CALL(b, "njDeleteLight", {light});
    bench_draw(b, "", square, list);
    assert_floats(b->ta[1] + 4, 1, 1, 1, 1);
    assert_quiet(b);
}

static void test_what_a_family_drops_is_reported(void **state) {
    bench *b = *state;
    uint32_t square = SQUARE(b, 41, FACING), list = PLIST(b, TRIANGLE(0));
    bench_draw(b, "Simple", square, PLIST(b, 70, 11, 1, 3, 0, 0, 0, 1, 0, 0, 2, 0, 0, TRIANGLE(0)));
    assert_int_equal(b->blocks, 4);
    assert_warned(b, "njCnkSimpleDrawModel: node 0, polygon chunk 0: NJD_CS_D8 is dropped");
    bench_draw(b, "EasyMulti", SQUARE(b, 35, 0), list);
    assert_int_equal(b->blocks, 0);
    assert_warned(b, "vertex chunk 0: NJD_CV_D8 drops its model");
    bench_draw(b, "Easy", square, PLIST(b, TRIANGLE(ENV)));
    assert_int_equal(b->ta[0][0], 0x808c0022);
    assert_warned(b, "loses its environment map");
    bench_draw(b, "Mod", square, PLIST(b, 56, 7, 2, 0, 1, 2, 2, 1, 3));
    assert_int_equal(b->blocks, 0);
    assert_warned(b, "njCnkModDrawModel: node 0, vertex chunk 0: NJD_CV_VN drops its model");
}

static void test_near_plane(void **state) {
    bench *b = *state;
    uint32_t one_behind = VLIST(b, 35 | 13 << 16, 3 << 16, 0, F(1), F(5), 0xff000000, 0, F(1),
                                F(-3), 0xffc80000, F(2), F(1), F(5), 0xff000064);
    uint32_t list = PLIST(b, TEXTURE_0, UV_TRIANGLE(0));
    bench_load_textures(b);
    CALL(b, "njClipZ", {0}, {-4, -100});
    bench_draw(b, "Simple", one_behind, list);
    assert_int_equal(b->blocks, 5);
    assert_floats(b->ta[1] + 1, 160, 220, 0.2F, 0, 0);
    assert_floats(b->ta[2] + 1, 160, 620, 1, 0, 0.5F);
    assert_floats(b->ta[3] + 1, 360, 220, 0.2F, 0.5F, 0);
    assert_floats(b->ta[4] + 1, 660, 620, 1, 0.25F, 0.5F);
    assert_int_equal(b->ta[2][6], 0xff640000);
    assert_int_equal(b->ta[4][6], 0xff640032);
    assert_int_equal(b->ta[4][0], 0xf0000000);

    bench_draw(b, "Simple", one_behind, PLIST(b, BACK_TRIANGLE(0)));
    assert_int_equal(b->blocks, 1);
    bench_draw(b, "Easy",
               VLIST(b, 34 | 10 << 16, 3 << 16, 0, 0, F(5), 0, F(2), F(-3), F(2), 0, F(-3)),
               PLIST(b, TRIANGLE(0)));
    assert_int_equal(b->blocks, 4);
    assert_floats(b->ta[3] + 1, 660, 120, 1);
    CALL(b, "njControl3D", {0x10000});
    bench_draw(b, "Simple", one_behind, list);
    assert_int_equal(b->blocks, 1);
}

/* The right edge is the plane 500 x = 160 z; at z = 100 it is 1 away at x = 33.05. */
static void test_sphere_culling(void **state) {
    bench *b = *state;
    static const struct {
        float x, y, z, radius;
        bool drawn;
    } cases[] = {
        {33, 0, 100, 1, true},   {33.1F, 0, 100, 1, false}, {-33.1F, 0, 100, 1, false},
        {0, 25, 100, 1, true},   {0, 25.1F, 100, 1, false}, {0, -25.1F, 100, 1, false},
        {0, 0, 200.5F, 1, true}, {0, 0, 201.5F, 1, false},  {0, 0, 3.5F, 1, false},
        {0, 0, 4.5F, 1, true},   {900, 0, 100, 0, true},
    };
    uint32_t square = SQUARE(b, 41, FACING), list = PLIST(b, TRIANGLE(0));
    CALL(b, "njClipZ", {0}, {-5, -200});
    for (size_t i = 0; i < TS_COUNT(cases); i++) {
        uint32_t model =
            WORDS(b, square, list, F(cases[i].x), F(cases[i].y), F(cases[i].z), F(cases[i].radius));
        CALL(b, "njControl3D", {0x100});
        assert_int_equal(CALL(b, "njCnkEasyDrawModel", {model}).result,
                         cases[i].drawn ? 0 : UINT32_MAX);
        CALL(b, "njControl3D", {0});
        CALL(b, "njCnkEasyDrawModel", {model});
        bench_end_frame(b);
        assert_int_equal(b->blocks, cases[i].drawn ? 8 : 4);
    }
}

static void test_control_flags(void **state) {
    bench *b = *state;
    static const struct {
        uint32_t control, pcw, tsp;
        float diffuse[4];
    } cases[] = {
        {0x10, 0x828c0022, 0x949004c0, {0.1F, 0.2F, 0.3F, 0.4F}},
        {0x20, 0x828c0022, 0x949004c0, {0.9F, 0.4F, 0.7F, 1}},
        {0x30, 0x828c0022, 0x949004c0, {0.1F, 0.2F, 0.3F, 0.4F}},
        {0x400, 0x828c00a2, 0x949004c0, {0.8F, 0.2F, 0.4F, 0.6F}},
        {0x1000, 0x828c0022, 0x949004c0, {0.8F, 0.2F, 0.4F, 0.6F}},
        {0x1800, 0x808c00a0, 0x208804c0, {0.8F, 0.2F, 0.4F, 0.6F}},
        {0x4000, 0x848c0022, 0x949004c0, {0.8F, 0.2F, 0.4F, 0.6F}},
        {0x8000, 0x828c0022, 0x249004c0, {0.8F, 0.2F, 0.4F, 0.6F}},
    };
    uint32_t square = SQUARE(b, 41, FACING), list = PLIST(b, MATERIAL, TRIANGLE(UA));
    CALL(b, "njSetConstantMaterial", {FLOATS(b, 0.1F, 0.2F, 0.3F, 0.4F)});
    CALL(b, "njSetConstantAttr", {~0x800U, 0x2000});
    CALL(b, "njSetCnkBlendMode", {0x0900});
    for (size_t i = 0; i < TS_COUNT(cases); i++) {
        const float *d = cases[i].diffuse;
        CALL(b, "njControl3D", {cases[i].control});
        bench_draw(b, "Simple", square, list);
        assert_int_equal(b->ta[0][0], cases[i].pcw);
        assert_int_equal(b->ta[0][2], cases[i].tsp);
        assert_floats(b->ta[0] + 4, d[0], d[1], d[2], d[3]);
    }
    CALL(b, "njControl3D", {0x80000000});
    bench_draw(b, "Simple", square, PLIST(b, TRIANGLE(0), BACK_TRIANGLE(0)));
    assert_int_equal(b->blocks, 5);
    assert_int_equal(b->ta[1][0], 0x808c0022);
}

static void test_fog(void **state) {
    bench *b = *state;
    uint32_t table = bench_put(b, (float[128]){0}, 512);
    CALL(b, "njGenerateFogTable3", {table}, {-100, -400});
    assert_floats(bench_at(b, table), 1);
    assert_floats(bench_at(b, table + 4 * 16), 1 / 3.0F);
    assert_floats(bench_at(b, table + 4 * 32), 0, 0);
    CALL(b, "njSetFogTable", {table});
    CALL(b, "njSetFogColor", {0x123456});
    assert_int_equal(ts_pvr2_read_register(b->pvr, 0xb8), 0xc808); /* 1.5625 x 2^8 */
    assert_int_equal(ts_pvr2_read_register(b->pvr, 0xb0), 0x123456);
    assert_int_equal(ts_pvr2_read_register(b->pvr, 0x200), 0xffeb);
    assert_int_equal(CALL(b, "njGenerateFogDensity", {0}, {-1e6F}).result, 0x8010);
    CALL(b, "njFogEnable", {0});
    bench_draw(b, "Easy", SQUARE(b, 41, FACING), PLIST(b, TRIANGLE(0)));
    assert_int_equal(b->ta[0][2], 0x200804c0);
}

static uint32_t pixel_at(bench *b, int x, int y) {
    ts_image image = {0};
    assert_true(ts_gpu_picture(ts_pvr2_gpu(b->pvr), TS_VIEW_DISPLAY, &image));
    assert_int_equal(image.width, 320);
    assert_int_equal(image.height, 240);
    uint32_t pixel = image.pixels[y * image.width + x];
    ts_image_free(&image);
    return pixel & 0xffffff;
}

/* The volume is two triangles, one before the square and one behind it. */
static void test_a_volume_casts_a_shadow(void **state) {
    bench *b = *state;
    uint32_t volume = VLIST(b, 34 | 19 << 16, 6 << 16, 0, 0, F(5), 0, F(0.5F), F(5), F(0.5F), 0,
                            F(5), 0, 0, F(20), 0, F(2), F(20), F(2), 0, F(20));
    CALL(b, "njSetBackColor", {0x505050, 0x505050, 0x505050});
    CALL(b, "njSetCheapShadowMode", {64});
    CALL(b, "njControl3D", {0x400});
    CALL(b, "njCnkModDrawModel", {bench_model(b, volume, PLIST(b, 56, 7, 2, 0, 1, 2, 3, 5, 4))});
    bench_draw(b, "Easy", SQUARE(b, 35, 0xff808080), PLIST(b, TRIANGLE(0)));
    assert_int_equal(pixel_at(b, 100, 100), 0x505050);
    assert_int_equal(pixel_at(b, 230, 130), 0x808080);
    assert_in_range(pixel_at(b, 170, 130) & 0xff, 31, 33);
    assert_quiet(b);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        BENCH_TEST(test_easy),
        BENCH_TEST(test_simple),
        BENCH_TEST(test_projection_is_taken_with_the_light),
        BENCH_TEST(test_easy_multi),
        BENCH_TEST(test_simple_multi),
        BENCH_TEST(test_created_lights),
        BENCH_TEST(test_what_a_family_drops_is_reported),
        BENCH_TEST(test_near_plane),
        BENCH_TEST(test_sphere_culling),
        BENCH_TEST(test_control_flags),
        BENCH_TEST(test_fog),
        BENCH_TEST(test_a_volume_casts_a_shadow),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

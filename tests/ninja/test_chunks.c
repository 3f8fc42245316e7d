/* The TA parameters of each chunk type. */
#include "tests/ninja/bench.h"

/* Polygon header: opaque, strips of 6, Gouraud; then the colour type. */
#define FLOAT_HEADER 0x808c0012U
#define ISP 0xc8000000U
#define OPAQUE_TSP 0x208804c0U
#define VERTEX 0xe0000000U
#define LAST_VERTEX 0xf0000000U
#define NEGATIVE(value) ((uint16_t) - (value))

enum { IL = 1, IS = 2, IA = 4, UA = 8, DB = 0x10, FL = 0x20, ENV = 0x40 };

/* A white light that meets the square at -L.N = 0.8, and no ambient light. */
static void aim_light(bench *b) {
    CALL(b, "njCnkSetSimpleMultiLightVector", {0}, {0, 0.6F, 0.8F});
    CALL(b, "njCnkSetSimpleMultiLightMatrices", {0});
}

static void assert_triangle(bench *b, size_t first, size_t step) {
    assert_int_equal(b->ta[first][0], VERTEX);
    assert_floats(b->ta[first] + 1, 160, 120, 0.1F);
    assert_floats(b->ta[first + step] + 1, 160, 220, 0.1F);
    assert_floats(b->ta[first + 2 * step] + 1, 360, 120, 0.1F);
    assert_int_equal(b->ta[first + 2 * step][0], LAST_VERTEX);
}

static void test_every_vertex_type(void **state) {
    bench *b = *state;
    const uint32_t one = F(1), back = F(-1), packed = 0x200, d8 = 0x80ff3300, user = 0x12345678;
    const uint32_t s5 = 0xf9800010, s4 = 0x8f300010, in = 0x33330000;
    const float high5 = 248 / 255.0F, low = 48 / 255.0F, high4 = 240 / 255.0F, half = 128 / 255.0F;
    const struct {
        unsigned type, count;
        uint32_t extra[5];
        float argb[4]; /* untextured, so a specular colour is added in */
    } cases[] = {
        {32, 1, {one}, {1, 1, 1, 1}},
        {33, 5, {one, 0, 0, back, 0}, {1, 0.8F, 0.8F, 0.8F}},
        {34, 0, {0}, {1, 1, 1, 1}},
        {35, 1, {d8}, {half, 1, 0.2F, 0}},
        {36, 1, {user}, {1, 1, 1, 1}},
        {38, 1, {s5}, {1, high5, low, half}},
        {39, 1, {s4}, {half, high4, low, half}},
        {40, 1, {in}, {1, 0.2F, 0.2F, 0.2F}},
        {41, 3, {0, 0, back}, {1, 0.8F, 0.8F, 0.8F}},
        {42, 4, {0, 0, back, d8}, {half, 0.8F, 0.16F, 0}},
        {43, 4, {0, 0, back, user}, {1, 0.8F, 0.8F, 0.8F}},
        {45, 4, {0, 0, back, s5}, {1, 0.8F * high5, 0.8F * low, half}},
        {46, 4, {0, 0, back, s4}, {half, 0.8F * high4, 0.8F * low, half}},
        {47, 4, {0, 0, back, in}, {1, 0.16F, 0.16F, 0.16F}},
        {48, 1, {packed}, {1, 0.8F, 0.8F, 0.8F}},
        {48, 1, {100 << 20 | 0x300 << 10}, {1, 0.3F, 0.3F, 0.3F}},
        {49, 2, {packed, d8}, {half, 0.8F, 0.16F, 0}},
        {50, 2, {packed, user}, {1, 0.8F, 0.8F, 0.8F}},
        {51, 2, {d8, 0xff000033}, {half, 1, 0.2F, 0.2F}},
    };
    aim_light(b);
    for (size_t i = 0; i < TS_COUNT(cases); i++) {
        const float *argb = cases[i].argb;
        bench_draw(b, "", bench_square(b, cases[i].type, cases[i].extra, cases[i].count),
                   PLIST(b, TRIANGLE(0)));
        assert_int_equal(b->blocks, 4);
        assert_memory_equal(b->ta[0], ((uint32_t[8]){FLOAT_HEADER, ISP, OPAQUE_TSP}), 32);
        assert_triangle(b, 1, 1);
        assert_floats(b->ta[3] + 4, argb[0], argb[1], argb[2], argb[3]);
    }
    assert_quiet(b);
}

/* Three matrices move vertex 9, with weights of 1/5, 1/5 and 3/5. */
static void add_weights(bench *b, unsigned type, uint32_t fifth) {
    for (uint32_t stage = 0; stage < 3; stage++) {
        uint32_t head = type | stage << 8, word = (stage == 2 ? 3 : 1) * fifth << 16 | 4;
        uint32_t list = type == 44 ? VLIST(b, head | 8 << 16, 0x10005, 0, 0, F(10), FACING, word)
                        : type == 52
                            ? VLIST(b, head | 6 << 16, 0x10005, 0, 0, F(10), word, 0xff336699)
                            : VLIST(b, head | 5 << 16, 0x10005, 0, 0, F(10), word);
        CALL(b, "njUnitMatrix", {0});
        CALL(b, "njTranslate", {0}, {stage == 0 ? 5 : 0, stage == 1 ? -5 : 0, stage == 2 ? 25 : 0});
        CALL(b, "njCnkDrawModel", {bench_model(b, list, 0)});
    }
    CALL(b, "njUnitMatrix", {0});
    bench_draw(b, "", SQUARE(b, 41, FACING), PLIST(b, 64 | DB << 8, 5, 1, 3, 9, 1, 2));
    assert_floats(b->ta[1] + 1, 180, 100, 0.04F);
}

static void test_weighted_vertex_types(void **state) {
    bench *b = *state;
    aim_light(b);
    add_weights(b, 44, 51);
    assert_floats(b->ta[1] + 4, 1, 0.8F, 0.8F, 0.8F);
    add_weights(b, 37, 13107);
    assert_floats(b->ta[1] + 4, 1, 1, 1, 1);
    add_weights(b, 52, 51);
    assert_floats(b->ta[1] + 4, 1, 0.2F, 0.4F, 0.6F);
    assert_quiet(b);
}

/* Two strips, of four vertices and of three, in a chunk with a spare halfword. */
static uint32_t strips_of(bench *b, unsigned type, const uint16_t *fields, size_t count,
                          unsigned user) {
    ts_buffer list = {0};
    ts_put_u32(&list, type | IS << 8 | (uint32_t)(4 + 7 * (1 + count) + 3 * user) << 16);
    ts_put_u16(&list, (uint16_t)(user << 14 | 2));
    for (int length = 4; length >= 3; length--) {
        ts_put_u16(&list, (uint16_t)length);
        for (int i = 0; i < length; i++) {
            ts_put_u16(&list, (uint16_t)i);
            ts_put_bytes(&list, fields, 2 * count);
            ts_put_bytes(&list, "\xee\xee\xee\xee\xee\xee", i >= 2 ? 2 * user : 0);
        }
    }
    ts_put_u32(&list, 0x00ffeeee);
    uint32_t address = PUT(b, uint16_t, TEXTURE_0);
    bench_put(b, list.data, list.size);
    ts_buffer_free(&list);
    return address;
}

static void test_every_strip_type_with_user_words(void **state) {
    bench *b = *state;
    const uint16_t u = 64, v = NEGATIVE(512), up = NEGATIVE(32767);
    const struct {
        unsigned type, count;
        uint16_t fields[5];
        float u, argb[4];
    } cases[] = {
        {64, 0, {0}, 0, {1, 1, 1, 1}},
        {65, 2, {u, v}, 0.25F, {1, 1, 1, 1}},
        {66, 2, {u, v}, 0.0625F, {1, 1, 1, 1}},
        {67, 3, {0, up, 0}, 0, {1, 0.6F, 0.6F, 0.6F}},
        {68, 5, {u, v, 0, up, 0}, 0.25F, {1, 0.6F, 0.6F, 0.6F}},
        {69, 5, {u, v, 0, 0, up}, 0.0625F, {1, 0.8F, 0.8F, 0.8F}},
        {70, 2, {0xcc99, 0x6633}, 0, {0.8F, 0.6F, 0.4F, 0.2F}},
        {71, 4, {u, v, 0xcc99, 0x6633}, 0.25F, {0.8F, 0.6F, 0.4F, 0.2F}},
        {72, 4, {u, v, 0xcc99, 0x6633}, 0.0625F, {0.8F, 0.6F, 0.4F, 0.2F}},
    };
    aim_light(b);
    bench_load_textures(b);
    for (size_t i = 0; i < 4 * TS_COUNT(cases); i++) {
        const __typeof__(cases[0]) *c = &cases[i / 4];
        size_t step = c->u != 0 ? 2 : 1;
        bench_draw(b, "", bench_square(b, 34, NULL, 0),
                   strips_of(b, c->type, c->fields, c->count, i % 4));
        assert_int_equal(b->blocks, 1 + 7 * step);
        assert_int_equal(b->ta[0][0], FLOAT_HEADER | (c->u != 0 ? 8 : 0));
        assert_int_equal(b->ta[1 + 3 * step][0], LAST_VERTEX);
        assert_floats(b->ta[1 + 3 * step] + 1, 360, 220);
        assert_triangle(b, 1 + 4 * step, step);
        assert_floats(b->ta[7 * step] + (step == 2 ? 0 : 4), c->argb[0], c->argb[1], c->argb[2],
                      c->argb[3]);
        if (step == 2) {
            assert_floats(b->ta[13] + 4, c->u, -8 * c->u);
        }
    }
    assert_quiet(b);
}

static void test_strip_flags(void **state) {
    bench *b = *state;
    uint32_t square = SQUARE(b, 41, F(0.6F), 0, F(-0.8F));
    aim_light(b);
    bench_load_textures(b);
    CALL(b, "njCnkSetSimpleMultiAmbient", {0}, {0.1F, 0.2F, 0.3F});
    bench_draw(b, "", square, PLIST(b, TRIANGLE(0)));
    assert_floats(b->ta[1] + 4, 1, 0.74F, 0.84F, 0.94F);
    bench_draw(b, "", square, PLIST(b, TRIANGLE(IA)));
    assert_floats(b->ta[1] + 4, 1, 0.64F, 0.64F, 0.64F);
    bench_draw(b, "", square, PLIST(b, TRIANGLE(IL | FL)));
    assert_int_equal(b->ta[0][0], 0x808c0010);
    assert_floats(b->ta[1] + 4, 1, 1, 1, 1);
    bench_draw(b, "", square, PLIST(b, TRIANGLE(UA)));
    assert_int_equal(b->ta[0][0], 0x828c0012);
    assert_int_equal(b->ta[0][2], 0x949004c0);
    bench_draw(b, "", square, PLIST(b, TEXTURE_0, TRIANGLE(ENV)));
    assert_int_equal(b->ta[0][0], 0x808c001e);
    assert_floats(b->ta[1] + 4, 0.8F, 0.5F);
    bench_draw(b, "", square, PLIST(b, UV_TRIANGLE(ENV | IS)));
    assert_int_equal(b->ta[0][0], 0x808c001a);
    assert_floats(b->ta[5] + 4, 0.8F, 0.5F);
    assert_quiet(b);
}

static void test_winding_and_two_sides(void **state) {
    bench *b = *state;
    uint32_t square = SQUARE(b, 41, 0, 0, F(1));
    aim_light(b);
    bench_draw(b, "", square, PLIST(b, 64, 5, 1, NEGATIVE(3), 0, 1, 2));
    assert_int_equal(b->blocks, 1);
    bench_draw(b, "", square, PLIST(b, 64, 6, 1, NEGATIVE(4), 1, 0, 3, 2));
    assert_int_equal(b->blocks, 5);
    assert_floats(b->ta[1] + 4, 1, 0, 0, 0);
    bench_draw(b, "", square, PLIST(b, 64 | DB << 8, 5, 1, NEGATIVE(3), 0, 1, 2));
    assert_floats(b->ta[1] + 4, 1, 0.8F, 0.8F, 0.8F);
    /* The middle triangle has no area, so the strip goes out as two. */
    bench_draw(b, "", square, PLIST(b, 64, 7, 1, 5, 0, 1, 2, 1, 3));
    assert_int_equal(b->blocks, 7);
    assert_triangle(b, 1, 1);
    assert_floats(b->ta[6] + 1, 360, 220);
}

/* With ambient light 0.5 and a light head on, the first vertex shows D + A/2, and offset Sp. */
static void test_every_material_type(void **state) {
    bench *b = *state;
    uint32_t square = SQUARE(b, 41, FACING);
    bench_load_textures(b);
    CALL(b, "njCnkSetSimpleMultiAmbient", {0}, {0.5F, 0.5F, 0.5F});
    for (uint16_t colors = 1; colors <= 7; colors++) {
        bool d = colors & 1, a = colors & 2, s = colors & 4;
        uint32_t list = PUT(b, uint16_t, TEXTURE_0, 23, 6, COLOR(0xff000000), 0, 0, 0, 0);
        WORDS(b, (16U + colors) | 0x0e00 | 2U * (d + a + s) << 16);
        bench_put(b, &(uint32_t){0xcc330000}, 4U * d);
        bench_put(b, &(uint32_t){0xff006600}, 4U * a);
        bench_put(b, &(uint32_t){0x05000099}, 4U * s);
        PLIST(b, UV_TRIANGLE(UA));
        bench_draw(b, "", square, list);
        assert_int_equal(b->ta[0][2], 0x389004c8); /* one, destination alpha */
        assert_floats(b->ta[2], d ? 0.8F : 1, d ? 0.2F : 0, a ? 0.2F : 0, 0, 0, 0, 0, s ? 0.6F : 0);
    }
    assert_quiet(b);
}

static void test_bits_chunks(void **state) {
    bench *b = *state;
    uint32_t square = SQUARE(b, 41, FACING);
    aim_light(b);
    bench_load_textures(b);
    bench_draw(b, "", square, PLIST(b, 0, 1 | 0xd300, 0, TRIANGLE(UA)));
    assert_int_equal(b->ta[0][2], 0x4f9004c0); /* other colour, its inverse, both selects */
    bench_draw(b, "", square, PLIST(b, TEXTURE_0, 2 | 0x0b00, UV_TRIANGLE(0)));
    assert_int_equal(b->ta[0][2], 0x20880bc8);
    /* The light leaves at a cosine of 0.8 to the eye, and exponents 4 and 6 are powers 2 and 4. */
    bench_draw(b, "", square, PLIST(b, 20, 2, COLOR(0x04ffffff), UV_TRIANGLE(0)));
    assert_floats(b->ta[2] + 5, 0.64F);
    bench_draw(b, "", square, PLIST(b, 3 | 0x0600, UV_TRIANGLE(0)));
    assert_floats(b->ta[2] + 5, 0.4096F);
    assert_quiet(b);
}

static void test_cached_lists(void **state) {
    bench *b = *state;
    bench_draw(b, "", 0, PLIST(b, 4 | 200 << 8, TRIANGLE(FL)));
    assert_int_equal(b->blocks, 0);
    bench_draw(b, "", SQUARE(b, 41, FACING), PLIST(b, 5 | 200 << 8, TRIANGLE(0)));
    assert_int_equal(b->blocks, 8);
    assert_int_equal(b->ta[0][0], 0x808c0010);
    assert_triangle(b, 1, 1);
    assert_int_equal(b->ta[4][0], FLOAT_HEADER);
    assert_quiet(b);
}

/* The default 3 MiB of textures begin at 0x500000; the first takes 256 bytes. */
static void test_texture_chunk(void **state) {
    bench *b = *state;
    uint32_t square = SQUARE(b, 41, FACING);
    bench_load_textures(b);
    bench_draw(b, "", square, PLIST(b, 8 | 0x9200, 0x4000, UV_TRIANGLE(0)));
    assert_int_equal(b->ta[0][2], 0x208ca2c8); /* flip U, clamp V, bilinear, D 0.5 */
    assert_int_equal(b->ta[0][3], 0x080a0000);
    bench_draw(b, "", square, PLIST(b, 8 | 0x6400, 1, UV_TRIANGLE(0)));
    assert_int_equal(b->ta[0][2], 0x208b04c0);
    assert_int_equal(b->ta[0][3], 0x900a0020);

    uint32_t trilinear = PLIST(b, 8 | 0x0400, 0x8001, UV_TRIANGLE(0));
    bench_draw(b, "", square, trilinear);
    assert_int_equal(b->blocks, 15);
    assert_int_equal(b->ta[0][2], 0x208844c0);
    assert_int_equal(b->ta[8][0], 0x828c001e);
    assert_int_equal(b->ta[8][2], 0x248864c0);
    bench_draw(b, "SimpleMulti", square, trilinear);
    assert_int_equal(b->blocks, 7);
    assert_int_equal(b->ta[0][2], OPAQUE_TSP);
    assert_quiet(b);
    bench_draw(b, "", square, PLIST(b, 8 | 0x0400, 0x2001, UV_TRIANGLE(0)));
    assert_int_equal(b->ta[0][2], 0x208814c0); /* supersampled */
}

static void test_two_volumes(void **state) {
    bench *b = *state;
    uint32_t square = bench_square(b, 34, NULL, 0);
    bench_load_textures(b);
    bench_draw(b, "", square,
               PLIST(b, 17, 2, COLOR(0xff102030), 25, 2, COLOR(0xff405060), 73, 5, 1, 3, 0, 1, 2));
    assert_memory_equal(b->ta[0], ((uint32_t[8]){0x808c00c2, ISP, OPAQUE_TSP, 0, OPAQUE_TSP}), 32);
    assert_memory_equal(b->ta[3] + 4, ((uint32_t[]){0xff102030, 0xff405060}), 8);
    for (uint16_t type = 74; type <= 75; type++) {
        float unit = type == 74 ? 1 : 0.25F;
        bench_draw(b, "", square,
                   PLIST(b, TEXTURE_0, 9 | 0x0400, 1, type, 17, 1, 3, 0, 256, 512, 64, 128, 1, 0, 0,
                         0, 0, 2, 0, 0, 0, 0));
        assert_memory_equal(
            b->ta[0],
            ((uint32_t[]){0x808c00ce, ISP, 0x208804c8, 0x080a0000, OPAQUE_TSP, 0x900a0020}), 24);
        assert_triangle(b, 1, 2);
        assert_floats(b->ta[1] + 4, unit, 2 * unit);
        assert_floats(b->ta[2], unit / 4, unit / 2);
        assert_int_equal(b->ta[1][6], 0xff102030);
        assert_int_equal(b->ta[2][2], 0xff405060);
    }
    assert_quiet(b);
    bench_draw(b, "", square, PLIST(b, 24, 6, 0, 0, 0, 0, 0, 0, TRIANGLE(0)));
    assert_triangle(b, 1, 1);
    assert_warned(b, "NJD_CM_BU is not emulated");
}

static void test_volume_chunks(void **state) {
    bench *b = *state;
    uint32_t square = bench_square(b, 34, NULL, 0);
    uint32_t triangles = PLIST(b, 56, 13, 0x4003, 0, 1, 2, 99, 2, 1, 3, 99, 3, 1, 0, 99);
    uint32_t others = PLIST(b, 57, 6, 0x4001, 0, 1, 3, 2, 99, 58, 6, 1, 4, 0, 1, 2, 3, TRIANGLE(0));
    bench_draw(b, "Mod", square, triangles);
    assert_int_equal(b->blocks, 8);
    assert_memory_equal(b->ta[0], ((uint32_t[8]){0x81000000}), 32);
    assert_int_equal(b->ta[1][0], LAST_VERTEX);
    assert_floats(b->ta[1] + 1, 160, 120, 0.1F, 160, 220, 0.1F, 360);
    assert_floats(b->ta[2], 120, 0.1F);
    assert_memory_equal(b->ta[5], ((uint32_t[8]){0x81000040, 0x20000000}), 32);
    assert_floats(b->ta[6] + 1, 360, 220);

    bench_draw(b, "", square, triangles);
    assert_int_equal(b->blocks, 0);
    bench_draw(b, "", square, others);
    assert_int_equal(b->blocks, 4);
    assert_quiet(b);
    bench_draw(b, "Mod", square, others);
    assert_int_equal(b->blocks, 0);
    assert_warned(b, "polygon chunk 0: NJD_CO_P4 is dropped");
    assert_warned(b, "polygon chunk 1: NJD_CO_ST is dropped");

    CALL(b, "njControl3D", {0x2000});
    CALL(b, "njTranslate", {0}, {0, 0, -20});
    bench_draw(b, "Mod", square, triangles);
    assert_int_equal(b->ta[9][0], 0x83000000);
    assert_floats(b->ta[10] + 1, 160, 120, 100000);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        BENCH_TEST(test_every_vertex_type),
        BENCH_TEST(test_weighted_vertex_types),
        BENCH_TEST(test_every_strip_type_with_user_words),
        BENCH_TEST(test_strip_flags),
        BENCH_TEST(test_winding_and_two_sides),
        BENCH_TEST(test_every_material_type),
        BENCH_TEST(test_bits_chunks),
        BENCH_TEST(test_cached_lists),
        BENCH_TEST(test_texture_chunk),
        BENCH_TEST(test_two_volumes),
        BENCH_TEST(test_volume_chunks),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

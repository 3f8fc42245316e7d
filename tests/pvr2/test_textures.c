/* Texture formats, layouts, wrapping, filters and mipmaps. */
#include "tests/pvr2/rig.h"

#define ROWS TS_TCW_NOT_TWIDDLED
#define MIPMAP_D(quarters) PUT(TS_TSP_MIPMAP_D, quarters)

/* y has the lowest bit; past the shorter side only the longer one counts on. */
static uint32_t twiddled(uint32_t x, uint32_t y, uint32_t width, uint32_t height) {
    uint32_t number = 0;
    int bit = 0;
    for (uint32_t size = 1; size < width || size < height; size *= 2) {
        number |= size < height ? (uint32_t)((y & size) != 0) << bit++ : 0;
        number |= size < width ? (uint32_t)((x & size) != 0) << bit++ : 0;
    }
    return number;
}

static void put_texel(rig *r, uint32_t number, uint16_t texel) {
    rig_upload(r, 2 * number, &texel, sizeof texel);
}

/* Draws a square of `size` pixels, from u = v = `from` and over `range`. */
static void show(rig *r, uint32_t tsp, uint32_t tcw, float size, float from, float range) {
    rig_header(r, TS_PCW_TEXTURE, COMPARE(ALWAYS), REPLACE | tsp, tcw);
    rig_patch(r, (corner){0, 0, 1, from, from, WHITE, 0}, size, size, range, range);
    rig_end_list(r);
    rig_render(r);
}

/* A 4444 texel that tells where it is, and the colour that it widens to. */
static uint16_t marker(uint32_t x, uint32_t y) {
    return (uint16_t)(x << 8 | y);
}

static uint32_t marked(uint32_t x, uint32_t y) {
    return ((x >> 4) << 24 | (x & 15) << 16 | (y >> 4) << 8 | (y & 15)) * 17;
}

static void mark_rows(rig *r, uint32_t width, uint32_t height) {
    for (uint32_t i = 0; i < width * height; i++) {
        put_texel(r, i, marker(i % width, i / width));
    }
}

static void texels_widen_by_repeating_their_bits(void **state) {
    rig *r = *state;
    put_texel(r, 0, 0xc631);
    put_texel(r, 1, 0x7fff);
    show(r, 0, TEXTURE(1555) | ROWS, 8, 0, 1);
    assert_pixel(r, 0, 0, 0xff8c8c8c);
    assert_pixel(r, 1, 0, 0x00ffffff);
    show(r, 0, TEXTURE(RESERVED) | ROWS, 8, 0, 1);
    assert_pixel(r, 0, 0, 0xff8c8c8c);
    show(r, 0, TEXTURE(565) | ROWS, 8, 0, 1);
    assert_pixel(r, 0, 0, 0xffc6c78c);
    show(r, 0, TEXTURE(4444) | ROWS, 8, 0, 1);
    assert_pixel(r, 0, 0, 0xcc663311);
    show(r, TS_TSP_IGNORE_TEXTURE_ALPHA, TEXTURE(4444) | ROWS, 8, 0, 1);
    assert_pixel(r, 0, 0, 0xff663311);
}

static void twiddled_textures_of_each_shape(void **state) {
    static const uint32_t shapes[][2] = {{64, 64}, {64, 8}, {16, 64}};
    rig *r = *state;
    for (size_t i = 0; i < TS_COUNT(shapes); i++) {
        uint32_t width = shapes[i][0];
        uint32_t height = shapes[i][1];
        for (uint32_t at = 0; at < width * height; at++) {
            put_texel(r, twiddled(at % width, at / width, width, height),
                      marker(at % width, at / width));
        }
        show(r, SIZE(width, height), TEXTURE(4444), 64, 0, 1);
        for (uint32_t at = 0; at < 64 * 64; at++) {
            assert_pixel(r, at % 64, at / 64, marked(at % 64 * width / 64, at / 64 * height / 64));
        }
    }
}

static void strided_textures_never_flip_and_filter_coarsely(void **state) {
    rig *r = *state;
    mark_rows(r, 96, 8);
    SET(r, TEXT_CONTROL, 3);
    show(r, TS_TSP_FLIP_U, TEXTURE(4444) | ROWS | TS_TCW_STRIDE, 16, 0, 2);
    assert_pixel(r, 9, 5, marked(1, 5));
    put_texel(r, 0, 0xffff);
    show(r, FILTER(BILINEAR) | TS_TSP_CLAMP_U | TS_TSP_CLAMP_V, TEXTURE(565) | ROWS | TS_TCW_STRIDE,
         64, 0, 1);
    assert_pixel(r, 0, 0, 0xfff8fcf8);
}

static void a_vq_code_stands_for_four_texels(void **state) {
    rig *r = *state;
    for (uint32_t i = 0; i < 1024; i++) {
        put_texel(r, i, marker(i / 4, i % 4));
    }
    for (uint32_t i = 0; i < 64; i++) {
        rig_upload(r, 2048 + i, &(uint8_t){(uint8_t)(255 - 3 * i)}, 1);
    }
    show(r, SIZE(16, 16), TEXTURE(4444) | TS_TCW_VQ, 16, 0, 1);
    for (uint32_t y = 0; y < 16; y++) {
        for (uint32_t x = 0; x < 16; x++) {
            assert_pixel(r, x, y,
                         marked(255 - 3 * twiddled(x / 2, y / 2, 8, 8), x % 2 * 2 + y % 2));
        }
    }
    show(r, SIZE(16, 16), TEXTURE(4444) | TS_TCW_VQ | ROWS, 16, 0, 1);
    assert_pixel(r, 7, 2, marked(255 - 3 * 9, 3));
}

static void palettes_of_each_size_and_format(void **state) {
    static const uint32_t colors[] = {0xff8c8c8c, 0xffc6c78c, 0xcc663311, 0x1234c631};
    rig *r = *state;
    rig_upload(r, 0, (uint8_t[]){0x21, 0x43, 0x65}, 3);
    for (uint32_t i = 0; i < TS_PVR2_PALETTE_ENTRIES; i++) {
        SET(r, PALETTE_RAM + 4 * i, i);
    }
    SET(r, PAL_RAM_CTRL, TS_PAL_8888);
    /* The selector takes the bits that would otherwise turn twiddling off. */
    show(r, 0, TEXTURE(PALETTE_4) | PUT(TS_TCW_PALETTE, 53), 8, 0, 1);
    assert_pixel(r, 0, 0, 53 * 16 + 1);
    assert_pixel(r, 0, 1, 53 * 16 + 2);
    assert_pixel(r, 1, 0, 53 * 16 + 3);
    show(r, 0, TEXTURE(PALETTE_8) | PUT(TS_TCW_PALETTE, 53), 8, 0, 1);
    assert_pixel(r, 1, 0, 3 * 256 + 0x65);
    SET(r, PALETTE_RAM + 4 * 0x21, 0x1234c631);
    for (uint32_t format = 0; format < 4; format++) {
        SET(r, PAL_RAM_CTRL, format);
        show(r, 0, TEXTURE(PALETTE_8), 8, 0, 1);
        assert_pixel(r, 0, 0, colors[format]);
    }
}

/* U - 128 = 40 and V - 128 = -31 times 11/8 by shifts are 55 and -43. So red is Y - 43, green
 * Y - 13 + 22 and blue Y + 55 + 13. */
static void yuv_pairs_share_their_chroma(void **state) {
    rig *r = *state;
    for (uint32_t neighbour = 1; neighbour <= 2; neighbour++) {
        put_texel(r, 1, 0);
        put_texel(r, 0, 100 << 8 | 168);
        put_texel(r, neighbour, 200 << 8 | 97);
        show(r, 0, TEXTURE(YUV422) | (neighbour == 1 ? ROWS : 0), 8, 0, 1);
        assert_pixel(r, 0, 0, BLACK | 57 << 16 | 109 << 8 | 168);
        assert_pixel(r, 1, 0, BLACK | 157 << 16 | 209 << 8 | 255);
    }
}

static void a_point_on_a_boundary_takes_the_lower_texel(void **state) {
    rig *r = *state;
    mark_rows(r, 8, 8);
    show(r, 0, TEXTURE(4444) | ROWS, 4, 0, 1);
    for (uint32_t i = 0; i < 4; i++) {
        assert_pixel(r, i, 3 - i, marked(2 * i, 6 - 2 * i));
    }
}

static void coordinates_repeat_flip_or_clamp(void **state) {
    rig *r = *state;
    mark_rows(r, 8, 8);
    show(r, TS_TSP_FLIP_V, TEXTURE(4444) | ROWS, 32, -1, 4);
    for (uint32_t i = 0; i < 32; i++) {
        assert_pixel(r, i, i, marked(i % 8, i / 8 % 2 ? i % 8 : 7 - i % 8));
    }
    show(r, TS_TSP_FLIP_U | TS_TSP_FLIP_V | TS_TSP_CLAMP_V, TEXTURE(4444) | ROWS, 32, -1, 4);
    for (uint32_t i = 0; i < 32; i++) {
        assert_pixel(r, i, i, marked(i / 8 % 2 ? i % 8 : 7 - i % 8, TS_CLAMP(i, 8, 15) - 8));
    }
}

/* With 32 pixels to a texel, pixel n is (n + 1/2) / 32 of the way: its weight is n. */
static void bilinear_truncates_along_u_and_then_v(void **state) {
    rig *r = *state;
    rig_upload(r, 0, (uint16_t[]){0x0000, 0x000f, 0, 0, 0, 0, 0, 0, 0x0007, 0x0002}, 20);
    show(r, FILTER(BILINEAR), TEXTURE(4444) | ROWS, 32, 1.0F / 16, 1.0F / 8);
    for (uint32_t y = 0; y < 32; y++) {
        for (uint32_t x = 0; x < 32; x++) {
            uint32_t upper = 255 * x / 32;
            uint32_t lower = (119 * (32 - x) + 34 * x) / 32;
            assert_pixel(r, x, y, (upper * (32 - y) + lower * y) / 32);
        }
    }
    SET(r, HALF_OFFSET, TS_HALF_OFFSET_FPU | TS_HALF_OFFSET_TSP);
    show(r, FILTER(BILINEAR), TEXTURE(4444) | ROWS, 32, 0, 1.0F / 8);
    assert_pixel(r, 8, 0, 63);
}

static void filters_cross_the_edge_as_the_wrap_mode_says(void **state) {
    static const uint32_t modes[] = {0, TS_TSP_FLIP_U, TS_TSP_CLAMP_U};
    rig *r = *state;
    for (uint32_t y = 0; y < 8; y++) {
        put_texel(r, 8 * y + 7, 0x000f);
    }
    for (size_t i = 0; i < TS_COUNT(modes); i++) {
        show(r, FILTER(BILINEAR) | modes[i], TEXTURE(4444) | ROWS, 32, 15.0F / 16, 1.0F / 8);
        assert_pixel(r, 8, 3, i == 0 ? 255 * 24 / 32 : 255);
    }
}

static void coordinates_are_perspective_correct(void **state) {
    rig *r = *state;
    mark_rows(r, 64, 8);
    rig_header(r, TS_PCW_TEXTURE, COMPARE(ALWAYS), REPLACE | SIZE(64, 8), TEXTURE(4444) | ROWS);
    STRIP(r, {0, 0, 1, 0, 0, 0, 0}, {64, 0, 0.25F, 1, 0, 0, 0}, {0, 8, 1, 0, 0, 0, 0},
          {64, 8, 0.25F, 1, 0, 0, 0});
    rig_end_list(r);
    rig_render(r);
    for (uint32_t x = 0; x < 64; x++) {
        /* At t = (2x + 1) / 128, u = t / (4 - 3t). */
        assert_pixel(r, x, 4, marked(64 * (2 * x + 1) / (512 - 3 * (2 * x + 1)), 0));
    }
}

static void sprites_and_short_coordinates(void **state) {
    rig *r = *state;
    mark_rows(r, 8, 8);
    r->sent = 1;
    SEND(r, SPRITE | TS_PCW_TEXTURE, COMPARE(ALWAYS), REPLACE, TEXTURE(4444) | ROWS);
    rig_sprite(r, 28, 28, 8, 8, 1);
    rig_end_list(r);
    rig_render(r);
    for (uint32_t i = 0; i < 64; i++) {
        assert_pixel(r, 28 + i % 8, 28 + i / 8, marked(i % 8, i / 8));
    }
    assert_int_equal(rig_count(r, BLACK), 64 * 64 - 64);
}

/* Level n of a 32 by 32 texture is all blue 3n. The levels begin at these texels. */
static void make_levels(rig *r) {
    static const uint32_t starts[] = {344, 88, 24, 8, 4, 3};
    for (uint32_t level = 0; level < TS_COUNT(starts); level++) {
        for (uint32_t i = 0; i < 1024U >> 2 * level; i++) {
            put_texel(r, starts[level] + i, (uint16_t)(0xf000 | 3 * level));
        }
    }
}

static void the_level_is_the_exponent_of_texels_a_pixel(void **state) {
    const uint32_t tcw = TEXTURE(4444) | TS_TCW_MIPMAPPED;
    rig *r = *state;
    make_levels(r);
    for (uint32_t level = 0; level < 8; level++) {
        show(r, SIZE(32, 32) | MIPMAP_D(4), tcw, 32, 0, 1.5F * (float)(1 << level));
        assert_pixel(r, 9, 9, BLACK | 51 * TS_MIN(level, 5));
    }
    show(r, SIZE(32, 32) | MIPMAP_D(8), tcw, 32, 0, 1.5F);
    assert_pixel(r, 9, 9, BLACK | 51);
    /* w is cut to 0.ff, so exactly two texels a pixel are still level 0. */
    show(r, SIZE(32, 32) | MIPMAP_D(4), tcw, 32, 0, 2);
    assert_pixel(r, 9, 9, BLACK);
}

/* Three texels a pixel times 0.fe are 190/128 of level 1: the next level has 124 of 256. */
static void trilinear_passes_share_a_pixel(void **state) {
    const uint32_t tcw = TEXTURE(4444) | TS_TCW_MIPMAPPED;
    rig *r = *state;
    make_levels(r);
    show(r, SIZE(32, 32) | MIPMAP_D(4) | FILTER(TRILINEAR_A), tcw, 32, 0, 3);
    assert_pixel(r, 9, 9, (255U * 132 >> 8) << 24 | 51 * 132 >> 8);
    show(r, SIZE(32, 32) | MIPMAP_D(4) | FILTER(TRILINEAR_B), tcw, 32, 0, 3);
    assert_pixel(r, 9, 9, (255U * 124 >> 8) << 24 | 102 * 124 >> 8);
    /* With no mipmaps it is a point sample at full strength. */
    mark_rows(r, 8, 8);
    show(r, FILTER(TRILINEAR_B), TEXTURE(4444) | ROWS, 32, 0, 1);
    assert_pixel(r, 11, 20, marked(2, 5));
}

static void vq_and_palette_mipmaps_have_their_own_offsets(void **state) {
    rig *r = *state;
    put_texel(r, 4 * 7, 0xf123);
    rig_upload(r, 2048 + 2, (uint8_t[]){7, 7, 7, 7}, 4);
    show(r, MIPMAP_D(4), TEXTURE(4444) | TS_TCW_MIPMAPPED | TS_TCW_VQ, 4, 0, 1.25F);
    assert_pixel(r, 0, 0, 0xff112233);
    SET(r, PAL_RAM_CTRL, TS_PAL_8888);
    SET(r, PALETTE_RAM + 4 * 9, GREEN);
    rig_upload(r, 8, &(uint8_t){9}, 1);
    show(r, MIPMAP_D(4), TEXTURE(PALETTE_8) | TS_TCW_MIPMAPPED, 4, 0, 1.25F);
    assert_pixel(r, 0, 0, GREEN);
}

/* The alpha is K1 + K2 sin S + K3 cos S cos(R - Q), with each product over 256. */
static void bump_maps_give_the_light_as_alpha(void **state) {
    rig *r = *state;
    rig_upload(r, 0, (uint16_t[]){0xff00, 0x0010, 0x0090}, 6);
    rig_header(r, TS_PCW_TEXTURE | TS_PCW_OFFSET, COMPARE(ALWAYS), REPLACE, TEXTURE(BUMP) | ROWS);
    rig_patch(r, (corner){0, 0, 1, 0, 0, 0, 100U << 24 | 60 << 16 | 40 << 8 | 0x10}, 8, 8, 1, 1);
    rig_end_list(r);
    rig_render(r);
    assert_pixel(r, 0, 0, (100U + 59) << 24 | 0xffffff);
    assert_pixel(r, 1, 0, (100U + 38) << 24 | 0xffffff);
    assert_pixel(r, 2, 0, (100U - 38) << 24 | 0xffffff);
}

static void a_change_anywhere_in_a_texture_shows(void **state) {
    static const uint32_t places[] = {0, 1000, 2050, 4095};
    rig *r = *state;
    show(r, SIZE(64, 64), TEXTURE(4444) | ROWS, 64, 0, 1);
    for (size_t i = 0; i < TS_COUNT(places); i++) {
        put_texel(r, places[i], 0xffff);
        show(r, SIZE(64, 64), TEXTURE(4444) | ROWS, 64, 0, 1);
        assert_int_equal(rig_count(r, WHITE), i + 1);
    }
}

static void super_sampling_is_reported(void **state) {
    rig *r = *state;
    show(r, TS_TSP_SUPER_SAMPLE, TEXTURE(565), 8, 0, 1);
    assert_true(test_warned(r->context, "super-sampling is not emulated"));
}

int main(void) {
    struct CMUnitTest tests[] = {
        cmocka_unit_test(texels_widen_by_repeating_their_bits),
        cmocka_unit_test(twiddled_textures_of_each_shape),
        cmocka_unit_test(strided_textures_never_flip_and_filter_coarsely),
        cmocka_unit_test(a_vq_code_stands_for_four_texels),
        cmocka_unit_test(palettes_of_each_size_and_format),
        cmocka_unit_test(yuv_pairs_share_their_chroma),
        cmocka_unit_test(a_point_on_a_boundary_takes_the_lower_texel),
        cmocka_unit_test(coordinates_repeat_flip_or_clamp),
        cmocka_unit_test(bilinear_truncates_along_u_and_then_v),
        cmocka_unit_test(filters_cross_the_edge_as_the_wrap_mode_says),
        cmocka_unit_test(coordinates_are_perspective_correct),
        cmocka_unit_test(sprites_and_short_coordinates),
        cmocka_unit_test(the_level_is_the_exponent_of_texels_a_pixel),
        cmocka_unit_test(trilinear_passes_share_a_pixel),
        cmocka_unit_test(vq_and_palette_mipmaps_have_their_own_offsets),
        cmocka_unit_test(bump_maps_give_the_light_as_alpha),
        cmocka_unit_test(a_change_anywhere_in_a_texture_shows),
        cmocka_unit_test(super_sampling_is_reported),
    };
    return rig_run_tests(tests, TS_COUNT(tests));
}

/* The TSP after the texture: interpolation, shading modes, clamp, fog and blending. */
#include "tests/pvr2/rig.h"

#define NO_BLEND FACTORS(TS_BLEND_ONE, TS_BLEND_ZERO)

static void finish(rig *r) {
    rig_end_list(r);
    rig_render(r);
}

/* The colour of a square whose texture is all `texel`. */
static uint32_t shaded(rig *r, uint32_t tsp, uint32_t texel, uint32_t base, uint32_t offset,
                       float z) {
    SET(r, PAL_RAM_CTRL, TS_PAL_8888);
    SET(r, PALETTE_RAM, texel);
    rig_header(r, TS_PCW_TEXTURE | TS_PCW_OFFSET, COMPARE(ALWAYS), tsp, TEXTURE(PALETTE_8));
    rig_patch(r, (corner){0, 0, z, 0, 0, base, offset}, 16, 16, 1, 1);
    finish(r);
    return rig_pixel(r, 5, 5);
}

static void flat_triangles_take_their_last_corners_color(void **state) {
    rig *r = *state;
    rig_header(r, 0, COMPARE(ALWAYS), REPLACE & ~TS_TSP_USE_ALPHA, 0);
    STRIP(r, {0, 0, 1, 0, 0, 1, 0}, {8, 0, 1, 0, 0, 2, 0}, {0, 8, 1, 0, 0, 3, 0},
          {8, 8, 1, 0, 0, 4, 0});
    finish(r);
    assert_pixel(r, 0, 0, BLACK | 3);
    assert_pixel(r, 7, 7, BLACK | 4);
}

static void ramp(rig *r, uint32_t left, uint32_t right, float right_z) {
    rig_header(r, TS_PCW_GOURAUD, COMPARE(ALWAYS), REPLACE, 0);
    STRIP(r, {0, 0, 1, 0, 0, left, 0}, {64, 0, right_z, 0, 0, right, 0}, {0, 8, 1, 0, 0, left, 0},
          {64, 8, right_z, 0, 0, right, 0});
    finish(r);
}

static void colors_round_to_nearest_and_halves_go_down(void **state) {
    rig *r = *state;
    ramp(r, 0x00ff0000, 0x400040ff, 1);
    for (uint32_t x = 0; x < 64; x++) {
        uint32_t rising = (255 * (2 * x + 1) + 64) / 128;
        assert_pixel(r, x, 3, x << 24 | (255 - rising) << 16 | x << 8 | rising);
    }
    SET(r, HALF_OFFSET, TS_HALF_OFFSET_FPU);
    ramp(r, 0, 0x808080, 1);
    assert_pixel(r, 20, 3, 40 * 0x010101);
}

static void colors_are_perspective_correct(void **state) {
    rig *r = *state;
    ramp(r, 0, 200, 0.25F);
    for (uint32_t x = 0; x < 64; x++) {
        uint32_t divisor = 512 - 3 * (2 * x + 1);
        assert_pixel(r, x, 3, (400 * (2 * x + 1) + divisor - 1) / (2 * divisor));
    }
}

static void plane_coefficients_have_sixteen_bits(void **state) {
    rig *r = *state;
    for (uint16_t i = 0; i < 8; i++) {
        rig_upload(r, 2 * i, &i, sizeof i);
    }
    rig_header(r, TS_PCW_TEXTURE, COMPARE(ALWAYS), REPLACE, TEXTURE(4444) | TS_TCW_NOT_TWIDDLED);
    /* u is 2^15 + 3.75 texels throughout; in 16 bits, and then times 0.ffff, it is 2^15 + 2.5. */
    rig_patch(r, (corner){0, 0, 1, 4096 + 3.75F / 8, 0, 0, 0}, 8, 8, 0, 0);
    finish(r);
    assert_pixel(r, 2, 2, 2 * 17);
}

static void a_negative_depth_makes_colors_black(void **state) {
    rig *r = *state;
    r->background = BLUE;
    rig_header(r, 0, COMPARE(ALWAYS), REPLACE & ~TS_TSP_USE_ALPHA, 0);
    rig_rectangle(r, 0, 0, 8, 8, -1, WHITE);
    finish(r);
    assert_int_equal(rig_count(r, BLACK), 64);
}

static void the_four_shading_modes(void **state) {
    const uint32_t texel = 0x40ff8010;
    const uint32_t base = 0x80ff40c0;
    rig *r = *state;
    assert_int_equal(shaded(r, REPLACE | SHADING(DECAL), texel, base, 0, 1), texel);
    assert_int_equal(shaded(r, REPLACE | SHADING(MODULATE), texel, base, 0, 1), 0x40fe200c);
    /* Red is 63 + 191. */
    assert_int_equal(shaded(r, REPLACE | SHADING(DECAL_ALPHA), texel, base, 0, 1), 0x80fe5094);
    assert_int_equal(shaded(r, REPLACE | SHADING(DECAL_ALPHA), BLACK | texel, base, 0, 1),
                     0x80ff8010);
    assert_int_equal(shaded(r, REPLACE | SHADING(MODULATE_ALPHA), texel, base, 0, 1), 0x20fe200c);
    assert_int_equal(shaded(r, REPLACE | SHADING(MODULATE_ALPHA), WHITE, base, 0, 1), 0x80fe3fbf);
    assert_int_equal(shaded(r, REPLACE | SHADING(MODULATE_ALPHA), WHITE, WHITE, 0, 1), 0xfffefefe);
}

static void the_offset_color_adds_and_saturates_but_needs_a_texture(void **state) {
    rig *r = *state;
    assert_int_equal(shaded(r, REPLACE, 0x40f08010, 0, 0x77200102, 1), 0x40ff8112);
    rig_header(r, TS_PCW_OFFSET, COMPARE(ALWAYS), REPLACE, 0);
    rig_patch(r, (corner){0, 0, 1, 0, 0, RED, WHITE}, 8, 8, 0, 0);
    finish(r);
    assert_pixel(r, 1, 1, RED);
}

static void colors_are_clamped_before_fog(void **state) {
    rig *r = *state;
    SET(r, FOG_CLAMP_MIN, 0x10203040);
    SET(r, FOG_CLAMP_MAX, 0xc0b0a090);
    assert_int_equal(shaded(r, REPLACE | TS_TSP_COLOR_CLAMP, 0xff0080ff, 0, 0, 1), 0xc0208090);
    assert_int_equal(shaded(r, NO_BLEND | FOG(VERTEX) | TS_TSP_COLOR_CLAMP, 0, 0, 0x80000000, 1),
                     0x10101820);
}

static void vertex_fog_weighs_by_the_offset_alpha(void **state) {
    rig *r = *state;
    SET(r, FOG_COL_VERT, 0x00ff0064);
    assert_int_equal(shaded(r, NO_BLEND | FOG(VERTEX), 0x3300ffc8, 0, 0x40000000, 1), 0x333fbfaf);
    assert_int_equal(shaded(r, NO_BLEND | FOG(VERTEX), 0x3300ffc8, 0, 0xff000000, 1), 0x33fe0064);
}

/* A density of 1.5 * 2^3 at 1/w = 0.53125 is 6.375 = 2^2 * (1 + 9.5/16): halfway along entry 41. */
static void table_fog_interpolates_its_entry(void **state) {
    rig *r = *state;
    SET(r, FOG_DENSITY, 0xc003);
    SET(r, FOG_COL_RAM, 0x00ff0064);
    SET(r, FOG_TABLE, 0xf000);
    SET(r, FOG_TABLE + 4 * 41, 0x6020);
    SET(r, FOG_TABLE + 4 * 127, 0x0011);
    assert_int_equal(shaded(r, NO_BLEND | FOG(TABLE), 0x3300ffc8, 0, 0, 0.53125F), 0x333fbfaf);
    assert_int_equal(shaded(r, NO_BLEND | FOG(TABLE_2), WHITE, 0, 0, 0.53125F), 0x40ff0064);
    assert_int_equal(shaded(r, NO_BLEND | FOG(TABLE_2), WHITE, 0, 0, 0.01F), 0xf0ff0064);
    assert_int_equal(shaded(r, NO_BLEND | FOG(TABLE_2), WHITE, 0, 0, 100), 0x10ff0064);
}

static uint32_t weighed(uint32_t value, uint32_t mode, uint32_t other, uint32_t src, uint32_t dst) {
    uint32_t k = mode < 2 ? 0 : mode < 4 ? other : mode < 6 ? src >> 24 : dst >> 24;
    k += k == 255;
    return value * (mode & 1 ? 256 - k : k) >> 8;
}

static void all_pairs_of_blend_factors(void **state) {
    static const uint32_t pairs[][2] = {{0x80ff4003, 0xc1fe80ff}, {0xff7f0090, 0x01ff33aa}};
    rig *r = *state;
    for (size_t pair = 0; pair < TS_COUNT(pairs); pair++) {
        uint32_t src = pairs[pair][0];
        uint32_t dst = r->background = pairs[pair][1];
        for (uint32_t i = 0; i < 64; i++) {
            rig_header(r, LIST(TRANSLUCENT), 0, FACTORS(i / 8, i % 8) | FOG(NONE), 0);
            rig_rectangle(r, (float)i, 0, 1, 4, 1, src);
        }
        finish(r);
        for (uint32_t i = 0; i < 64; i++) {
            for (int shift = 0; shift < 32; shift += 8) {
                uint32_t s = src >> shift & 255;
                uint32_t d = dst >> shift & 255;
                assert_int_equal(
                    rig_pixel(r, i, 1) >> shift & 255,
                    TS_MIN(weighed(s, i / 8, d, src, dst) + weighed(d, i % 8, s, src, dst), 255));
            }
        }
    }
}

static void the_secondary_buffer_gathers_passes(void **state) {
    static const uint32_t steps[][2] = {
        {REPLACE | TS_TSP_DST_SELECT, 0x40200000},
        {BLEND(ONE, ONE) | TS_TSP_DST_SELECT, 0x40004000},
        {BLEND(ONE, ONE) | TS_TSP_DST_SELECT | TS_TSP_SRC_SELECT, WHITE}, /* writes nothing */
        {OVER | TS_TSP_SRC_SELECT, WHITE},
    };
    rig *r = *state;
    r->background = BLUE;
    for (size_t i = 0; i < TS_COUNT(steps); i++) {
        rig_header(r, LIST(TRANSLUCENT), 0, steps[i][0], 0);
        rig_rectangle(r, 0, 0, i == 3 ? 4 : 8, 8, 1, steps[i][1]);
    }
    finish(r);
    assert_pixel(r, 1, 1, 0xbf10207f);
    assert_pixel(r, 5, 1, BLUE);
}

int main(void) {
    struct CMUnitTest tests[] = {
        cmocka_unit_test(flat_triangles_take_their_last_corners_color),
        cmocka_unit_test(colors_round_to_nearest_and_halves_go_down),
        cmocka_unit_test(colors_are_perspective_correct),
        cmocka_unit_test(plane_coefficients_have_sixteen_bits),
        cmocka_unit_test(a_negative_depth_makes_colors_black),
        cmocka_unit_test(the_four_shading_modes),
        cmocka_unit_test(the_offset_color_adds_and_saturates_but_needs_a_texture),
        cmocka_unit_test(colors_are_clamped_before_fog),
        cmocka_unit_test(vertex_fog_weighs_by_the_offset_alpha),
        cmocka_unit_test(table_fog_interpolates_its_entry),
        cmocka_unit_test(all_pairs_of_blend_factors),
        cmocka_unit_test(the_secondary_buffer_gathers_passes),
    };
    return rig_run_tests(tests, TS_COUNT(tests));
}

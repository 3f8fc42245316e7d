/* The rules of the rasterizer, one at a time. Expected values follow from psx-spx and from what the
 * PCSX-Redux raster suites and JaCzekanski/ps1-tests saw on consoles. */
#include "tests/ps1_gpu/rig.h"

/* Compares the pixels from (0, 0) on with rows of '#' for any colour and '.' for black. */
static void assert_shape(ts_ps1_gpu *gpu, const char *rows) {
    char seen[128] = {0};
    for (int i = 0, x = 0, y = 0; rows[i]; i++) {
        if (rows[i] == ' ') {
            seen[i] = ' ';
            x = 0;
            y++;
        } else {
            seen[i] = rig_pixel(gpu, x++, y) ? '#' : '.';
        }
    }
    assert_string_equal(seen, rows);
    GP0(gpu, 0x02000000, 0, XY(16, 16));
}

/* Texel (u, v) of the 15-bit page is 0x4000 | v << 8 | u, in its first two rows. */
static void put_numbered_texels(ts_ps1_gpu *gpu) {
    for (int i = 0; i < 512; i++) {
        rig_put(gpu, PAGE_X + i % 256, i / 256, (uint16_t)(0x4000 | i));
    }
    GP0(gpu, 0xe1000000 | PAGE_15BIT);
}

static void test_top_and_left_edges_are_drawn(void **state) {
    GP0(*state, 0x20ffffff, XY(0, 0), XY(4, 0), XY(0, 4));
    assert_shape(*state, "####. ###.. ##... #.... .....");
    GP0(*state, 0x20ffffff, XY(4, 4), XY(4, 0), XY(0, 4));
    assert_shape(*state, "..... ...#. ..##. .###. .....");
    GP0(*state, 0x20ffffff, XY(0, 0), XY(1, 0), XY(0, 3));
    assert_shape(*state, "#. #. #. ..");
    GP0(*state, 0x20ffffff, XY(0, 0), XY(2, 2), XY(4, 4));
    assert_shape(*state, "... ... ...");
}

static void test_halves_of_a_quad_meet_once(void **state) {
    GP0(*state, 0xe1000020, 0x2a000008, XY(0, 0), XY(13, 0), XY(0, 7), XY(13, 7));
    for (int i = 0; i < 14 * 8; i++) {
        assert_int_equal(rig_pixel(*state, i % 14, i / 14), i % 14 < 13 && i / 14 < 7);
    }
}

static void test_oversized_primitives_are_dropped(void **state) {
    GP0(*state, 0x20ffffff, XY(-1, 0), XY(1023, 0), XY(-1, 9));
    GP0(*state, 0x20ffffff, XY(0, 0), XY(9, 0), XY(0, 512));
    GP0(*state, 0x40ffffff, XY(-1, 0), XY(1023, 0));
    GP0(*state, 0x60ffffff, XY(0, 0), XY(1024, 4), 0x60ffffff, XY(0, 0), XY(4, 512));
    assert_shape(*state, ".. ..");
    GP0(*state, 0x20ffffff, XY(0, 0), XY(1023, 0), XY(0, 511));
    assert_shape(*state, "## ##");
    GP0(*state, 0x28ffffff, XY(0, 0), XY(3, 0), XY(0, 3), XY(3, 600));
    assert_shape(*state, "### ##. #..");
}

static void test_coordinates_have_11_bits(void **state) {
    GP0(*state, 0x20ffffff, XY(0x800, 0), XY(0x8002, 0), XY(0, 0x1002));
    assert_shape(*state, "##. #..");
    GP0(*state, 0xe5000400, 0x68ffffff, XY(-1023, 1), 0x40ffffff, XY(-1024, 0), XY(-1022, 0));
    assert_shape(*state, "###. .#..");
}

static void test_drawing_area_includes_its_corners(void **state) {
    GP0(*state, 0xe3000401, 0xe4000802, 0xe5000000 | 0x7ff | 0x7ff << 11);
    GP0(*state, 0x60ffffff, XY(1, 1), XY(9, 9));
    assert_shape(*state, ".... .##. .##. ....");
}

static void test_lines_include_both_ends(void **state) {
    GP0(*state, 0x40ffffff, XY(0, 0), XY(4, 1));
    assert_shape(*state, "##.... ..###.");
    GP0(*state, 0x40ffffff, XY(4, 0), XY(0, 1));
    assert_shape(*state, "..###. ##....");
    GP0(*state, 0x40ffffff, XY(0, 0), XY(1, 2));
    assert_shape(*state, "#. #. .#");
    GP0(*state, 0x500000ff, XY(1, 1), 0xff0000, XY(1, 1));
    assert_int_equal(rig_pixel(*state, 1, 1), RGB15(31, 0, 0));
}

static void test_polylines_draw_their_joints_twice(void **state) {
    GP0(*state, 0xe1000020, 0x4a000008, XY(0, 0), XY(2, 0), XY(2, 2), 0x51235456, 0x68ffffff,
        XY(0, 2));
    assert_int_equal(rig_pixel(*state, 1, 0), 1);
    assert_int_equal(rig_pixel(*state, 2, 0), 2);
    assert_shape(*state, "### ..# #.#");
}

static void test_gouraud_colors_round_to_8_bits_and_are_cut_to_5(void **state) {
    GP0(*state, 0x300000f8, XY(0, 0), 0, XY(7, 0), 0, XY(0, 7));
    for (int i = 0; i < 7; i++) {
        int level = (248 * (7 - i) * 2 + 7) / 14;
        assert_int_equal(rig_pixel(*state, i, 0), level >> 3);
        assert_int_equal(rig_pixel(*state, 0, i), level >> 3);
    }
}

/* 255 / 1000 is cut to 1044 / 4096, so the far end falls short of the exact 247.6. */
static void test_slopes_have_12_fraction_bits(void **state) {
    GP0(*state, 0x30000000, XY(0, 0), 0xff, XY(1000, 0), 0, XY(0, 9));
    assert_int_equal(rig_pixel(*state, 971, 0), 30);
    assert_int_equal(rig_pixel(*state, 972, 0), 31);
}

static void test_what_is_dithered(void **state) {
    static const int offsets[] = {-4, 0, -3, 1, 2, -2, 3, -1, -3, 1, -4, 0, 3, -1, 2, -2};
    GP0(*state, 0xe1000200);
    for (uint32_t red = 0; red < 256; red += red == 8 ? 240 : 1) {
        GP0(*state, 0x30000000 | red, XY(3, 1), red, XY(30, 1), red, XY(3, 30));
        for (int i = 0; i < 16; i++) {
            assert_int_equal(rig_pixel(*state, 4 + i % 4, 4 + i / 4),
                             TS_CLAMP((int)red + offsets[i], 0, 255) >> 3);
        }
    }
    GP0(*state, 0x20000080, XY(0, 0), XY(2, 0), XY(0, 2), 0x68000080, XY(4, 0));
    GP0(*state, 0x40000080, XY(8, 0), XY(9, 0));
    assert_int_equal(rig_pixel(*state, 0, 0), 16);
    assert_int_equal(rig_pixel(*state, 4, 0), 16);
    assert_int_equal(rig_pixel(*state, 8, 0), 15);
}

static void test_blend_modes(void **state) {
    static const uint16_t expected[] = {RGB15(23, 6, 16), RGB15(31, 12, 31), RGB15(0, 2, 30),
                                        RGB15(23, 8, 31)};
    for (uint32_t mode = 0; mode < 4; mode++) {
        rig_put(*state, 0, 0, 0x8000 | RGB15(16, 7, 31));
        GP0(*state, 0xe1000000 | mode << 5, 0x6a0828f8, XY(0, 0));
        assert_int_equal(rig_pixel(*state, 0, 0), expected[mode]);
    }
}

static void test_texels_choose_their_transparency(void **state) {
    GP0(*state, 0xa0000000, XY(PAGE_X, 0), XY(4, 1), XY(0, 0x0004), XY(0x8004, 0x8000));
    GP0(*state, 0x60000080, XY(0, 0), XY(4, 1), 0xe1000000 | PAGE_15BIT);
    GP0(*state, 0x67000000, XY(0, 0), UV(0, 0, 0), XY(4, 1));
    const uint16_t expected[] = {16, 4, 0x8000 | 10, 0x8000 | 8};
    assert_memory_equal(ts_ps1_gpu_vram_row(*state, 0), expected, sizeof expected);
}

static void test_modulation_is_neutral_at_128_and_saturates(void **state) {
    rig_put(*state, PAGE_X, 0, RGB15(21, 21, 21));
    GP0(*state, 0xe1000200 | PAGE_15BIT, 0x6cff8040, XY(0, 0), UV(0, 0, 0));
    assert_int_equal(rig_pixel(*state, 0, 0), RGB15(10, 21, 31));
}

static void test_mask_bit(void **state) {
    GP0(*state, 0xe6000001, 0x680000f8, XY(0, 0), 0xe6000002, 0x6000f800, XY(0, 0), XY(2, 1));
    assert_int_equal(rig_pixel(*state, 0, 0), 0x801f);
    assert_int_equal(rig_pixel(*state, 1, 0), 0x03e0);
    rig_put(*state, 0, 0, 1);
    GP0(*state, 0x80000000, XY(1, 0), XY(0, 0), XY(1, 1));
    assert_int_equal(rig_pixel(*state, 0, 0), 0x801f);
    GP0(*state, 0xe6000003, 0x80000000, XY(1, 0), XY(2, 0), XY(1, 1));
    assert_int_equal(rig_pixel(*state, 2, 0), 0x83e0);
    GP0(*state, 0x02000008, XY(0, 0), XY(1, 1));
    assert_int_equal(rig_pixel(*state, 0, 0), 1);
}

static void test_texture_coordinates_round_to_nearest(void **state) {
    put_numbered_texels(*state);
    GP0(*state, 0x25000000, XY(0, 0), UV(0, 0, 0), XY(8, 0), UV(3, 0, PAGE_15BIT), XY(0, 8), 0);
    for (int x = 0; x < 8; x++) {
        assert_int_equal(rig_pixel(*state, x, 0), 0x4000 | (x * 3 + 4) / 8);
    }
}

static void test_rectangles_wrap_and_flip(void **state) {
    put_numbered_texels(*state);
    GP0(*state, 0x65000000, XY(0, 0), UV(254, 0, 0), XY(4, 1));
    assert_int_equal(rig_pixel(*state, 1, 0), 0x40ff);
    assert_int_equal(rig_pixel(*state, 2, 0), 0x4000);
    GP0(*state, 0xe1003000 | PAGE_15BIT, 0x65000000, XY(0, 0), UV(0, 1, 0), XY(4, 2));
    assert_int_equal(rig_pixel(*state, 0, 0), 0x4101);
    assert_int_equal(rig_pixel(*state, 2, 1), 0x40ff);
}

static void test_texture_window(void **state) {
    put_numbered_texels(*state);
    GP0(*state, 0xe2000000 | 0x05 | 0x07 << 10, 0x65000000, XY(0, 0), UV(0, 0, 0), XY(99, 1));
    for (int x = 0; x < 99; x++) {
        assert_int_equal(rig_pixel(*state, x, 0), 0x4000 | x | 0x28);
    }
}

static void test_pages_and_cluts_wrap_around_vram(void **state) {
    rig_put(*state, 1, 0, 0x4100);
    rig_put(*state, 1, 9, 0x1234);
    GP0(*state, 0xe100008f, 0x6d000000, XY(5, 5), UV(131, 0, CLUT(960, 9)));
    assert_int_equal(rig_pixel(*state, 5, 5), 0x1234);
}

static uint16_t draw_index_1(ts_ps1_gpu *gpu, uint32_t page, int clut_y) {
    GP0(gpu, 0xe1000000 | page, 0x6d000000, XY(0, 0), UV(0, 0, CLUT(0, clut_y)));
    return rig_pixel(gpu, 0, 0);
}

static void test_clut_cache(void **state) {
    rig_put(*state, PAGE_X, 0, 1);
    rig_put(*state, 1, 9, 100);
    assert_int_equal(draw_index_1(*state, PAGE_4BIT, 9), 100);
    rig_put(*state, 1, 9, 101);
    assert_int_equal(draw_index_1(*state, PAGE_4BIT, 9), 100);
    assert_int_equal(draw_index_1(*state, PAGE_8BIT, 9), 101);
    rig_put(*state, 1, 9, 102);
    assert_int_equal(draw_index_1(*state, PAGE_4BIT, 9), 101);
    GP0(*state, 0x01000000);
    assert_int_equal(draw_index_1(*state, PAGE_4BIT, 9), 102);
    rig_put(*state, 1, 9, 103);
    draw_index_1(*state, PAGE_4BIT, 10);
    assert_int_equal(draw_index_1(*state, PAGE_4BIT, 9), 103);
}

static uint16_t draw_texel(ts_ps1_gpu *gpu, int u) {
    GP0(gpu, 0x6d000000, XY(0, 0), UV(u, 0, 0));
    return rig_pixel(gpu, 0, 0);
}

static void test_texture_cache(void **state) {
    put_numbered_texels(*state);
    draw_texel(*state, 1);
    GP0(*state, 0x60000008, XY(PAGE_X, 0), XY(8, 1));
    assert_int_equal(draw_texel(*state, 3), 0x4003);
    assert_int_equal(draw_texel(*state, 4), 1);
    draw_texel(*state, 32); /* takes the place of the first line */
    assert_int_equal(draw_texel(*state, 3), 1);
    GP0(*state, 0x60000010, XY(PAGE_X, 0), XY(8, 1));
    assert_int_equal(draw_texel(*state, 3), 1);
    GP0(*state, 0x01000000);
    assert_int_equal(draw_texel(*state, 3), 2);
}

static void test_fills_round_to_16_pixels_and_wrap(void **state) {
    GP0(*state, 0xe4000000, 0x02000008, XY(1023, 511), XY(17, 2));
    assert_int_equal(rig_pixel(*state, 1007, 511), 0);
    assert_int_equal(rig_pixel(*state, 1008, 511), 1);
    assert_int_equal(rig_pixel(*state, 15, 0), 1);
    assert_int_equal(rig_pixel(*state, 16, 0), 0);
    GP0(*state, 0x02000010, 0, XY(1024, 4), 0x02000010, 0, XY(16, 512));
    assert_int_equal(rig_pixel(*state, 0, 0), 1);
}

static void test_overlapping_copies_smear_only_downwards(void **state) {
    GP0(*state, 0xa0000000, 0, XY(2, 2), XY(1, 2), XY(3, 4));
    GP0(*state, 0x80000000, XY(0, 0), XY(1, 0), XY(2, 1));
    assert_int_equal(rig_pixel(*state, 2, 0), 2);
    GP0(*state, 0x80000000, XY(0, 0), XY(0, 1), XY(1, 2));
    assert_int_equal(rig_pixel(*state, 0, 2), 1);
}

static void test_interlaced_drawing_spares_the_field_on_display(void **state) {
    ts_ps1_gpu_write_gp1(*state, 0x08000024);
    GP0(*state, 0x60ffffff, 0, XY(1, 4));
    assert_shape(*state, ". # . #");
    ts_gpu_feed(*state, &(ts_gpu_input){.port = TS_PS1_PORT_FIELD, .address = 1});
    GP0(*state, 0x02ffffff, 0, XY(1, 4));
    assert_shape(*state, "# . # .");
    GP0(*state, 0xe1000400, 0x60ffffff, 0, XY(1, 4));
    assert_shape(*state, "# # # #");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        rig_test(test_top_and_left_edges_are_drawn),
        rig_test(test_halves_of_a_quad_meet_once),
        rig_test(test_oversized_primitives_are_dropped),
        rig_test(test_coordinates_have_11_bits),
        rig_test(test_drawing_area_includes_its_corners),
        rig_test(test_lines_include_both_ends),
        rig_test(test_polylines_draw_their_joints_twice),
        rig_test(test_gouraud_colors_round_to_8_bits_and_are_cut_to_5),
        rig_test(test_slopes_have_12_fraction_bits),
        rig_test(test_what_is_dithered),
        rig_test(test_blend_modes),
        rig_test(test_texels_choose_their_transparency),
        rig_test(test_modulation_is_neutral_at_128_and_saturates),
        rig_test(test_mask_bit),
        rig_test(test_texture_coordinates_round_to_nearest),
        rig_test(test_rectangles_wrap_and_flip),
        rig_test(test_texture_window),
        rig_test(test_pages_and_cluts_wrap_around_vram),
        rig_test(test_clut_cache),
        rig_test(test_texture_cache),
        rig_test(test_fills_round_to_16_pixels_and_wrap),
        rig_test(test_overlapping_copies_smear_only_downwards),
        rig_test(test_interlaced_drawing_spares_the_field_on_display),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

/* Write-out: formats, dither, clip, scaler, render to texture; and VRAM's two views. */
#include "tests/pvr2/rig.h"

enum { STRIDE = 256 };

static uint32_t raw_pixel(const rig *r, uint32_t x, uint32_t y, uint32_t size) {
    uint32_t pixel = 0;
    ts_pvr2_read_vram(r->pvr, TS_PVR2_VIEW_32, y * STRIDE + x * size, &pixel, size);
    return pixel;
}

static void every_format_truncates(void **state) {
    static const uint32_t sizes[] = {2, 2, 2, 2, 3, 4, 4};
    static const uint32_t pixels[] = {0xfd03,   0xfa23,     0x7f41,    0x7d03,
                                      0xff471f, 0xa5ff471f, 0x7fff471f};
    rig *r = *state;
    r->background = 0x7fff471f;
    for (uint32_t mode = 0; mode < TS_COUNT(sizes); mode++) {
        SET(r, FB_W_CTRL, mode | PUT(TS_FB_W_KVAL, 0xa5) | PUT(TS_FB_W_ALPHA_THRESHOLD, 0x80));
        rig_render(r);
        assert_int_equal(raw_pixel(r, 0, 0, sizes[mode]), pixels[mode]);
        assert_int_equal(raw_pixel(r, 63, 63, sizes[mode]), pixels[mode]);
    }
    SET(r, FB_W_CTRL, TS_PACK_1555 | PUT(TS_FB_W_ALPHA_THRESHOLD, 0x7f));
    rig_render(r);
    assert_int_equal(raw_pixel(r, 9, 9, 2), 0xfd03);
}

static void dither_adds_its_table_and_saturates(void **state) {
    static const uint32_t table[16] = {5, 13, 7, 15, 9, 1, 11, 3, 6, 14, 4, 12, 10, 2, 8, 0};
    rig *r = *state;
    for (uint32_t level = 0x40; level < 0x50; level++) {
        r->background = RED | level << 8 | level;
        for (uint32_t mode = TS_PACK_565; mode <= TS_PACK_4444; mode++) {
            SET(r, FB_W_CTRL, mode | TS_FB_W_DITHER);
            rig_render(r);
            for (uint32_t i = 0; i < 16; i++) {
                uint32_t d = table[i];
                assert_int_equal(raw_pixel(r, 36 + i % 4, 8 + i / 4, 2),
                                 mode == TS_PACK_565
                                     ? 0xf800 | (level + d / 4) / 4 << 5 | (level + d / 2) / 8
                                     : 0xff00 | (level + d) / 16 * 0x11);
            }
        }
    }
    SET(r, FB_W_CTRL, TS_PACK_8888 | TS_FB_W_DITHER);
    rig_render(r);
    assert_int_equal(rig_count(r, r->background), 64 * 64);
}

static void the_pixel_clip_includes_both_ends(void **state) {
    rig *r = *state;
    SET(r, FB_X_CLIP, PUT(TS_FB_CLIP_MIN, 30) | PUT(TS_FB_CLIP_MAX, 34));
    SET(r, FB_Y_CLIP, PUT(TS_FB_CLIP_MIN, 3) | PUT(TS_FB_CLIP_MAX, 32));
    rig_render(r);
    assert_int_equal(rig_count(r, BLACK), 5 * 30);
    assert_pixel(r, 30, 3, BLACK);
    assert_pixel(r, 34, 32, BLACK);
}

/* Line y is blue 4y, but for one pixel-wide column of green. */
static void render_lines(rig *r, uint32_t scaler) {
    SET(r, SCALER_CTL, scaler);
    rig_header(r, 0, COMPARE(ALWAYS), REPLACE, 0);
    for (uint32_t y = 0; y < 64; y++) {
        rig_rectangle(r, 0, (float)y, 64, 1, 1, y == 40 ? 0 : 4 * y);
    }
    rig_rectangle(r, 50, 0, 1, 64, 1, 0xff00);
    rig_end_list(r);
    rig_render(r);
}

static void horizontal_scaling_averages_pairs(void **state) {
    rig *r = *state;
    render_lines(r, TS_SCALER_UNITY | TS_SCALER_HORIZONTAL);
    assert_pixel(r, 25, 33, 0x7f00 | 66);
    assert_pixel(r, 31, 33, 132);
    assert_pixel(r, 32, 33, 0);
}

static void shrinking_filters_with_y_coeff(void **state) {
    rig *r = *state;
    SET(r, Y_COEFF, 0x8040);
    render_lines(r, 2 * TS_SCALER_UNITY);
    assert_pixel(r, 3, 0, (0 + 2 * 0 + 4) / 4);
    assert_pixel(r, 40, 16, 128);
    assert_pixel(r, 3, 20, (156 + 2 * 0 + 164) / 4);
    assert_pixel(r, 3, 32, 0);
    render_lines(r, 2 * TS_SCALER_UNITY | TS_SCALER_INTERLACE | TS_SCALER_FIELD_2);
    assert_pixel(r, 3, 20, (0 + 2 * 164 + 168) / 4);
}

static void stretching_mixes_two_lines_by_four_bits(void **state) {
    rig *r = *state;
    render_lines(r, 0x300);
    /* Rows 53 and 54 are at lines 39.75 and 40.5. */
    assert_pixel(r, 3, 53, 156 * 4 / 16);
    assert_pixel(r, 35, 54, 164 * 8 / 16);
    assert_pixel(r, 3, 4, 12);
}

static void a_render_can_be_the_next_ones_texture(void **state) {
    rig *r = *state;
    for (int round = 0; round < 2; round++) {
        uint32_t color = round ? GREEN : RED;
        SET(r, FB_W_SOF1, TS_FB_W_SOF_TEXTURE | TEXTURES);
        SET(r, FB_W_CTRL, TS_PACK_565);
        SET(r, FB_W_LINESTRIDE, 128 / 8);
        rig_header(r, 0, COMPARE(ALWAYS), REPLACE, 0);
        rig_rectangle(r, 30, 20, 5, 7, 1, color);
        rig_end_list(r);
        rig_render(r);

        SET(r, FB_W_SOF1, FRAMEBUFFER);
        SET(r, FB_W_CTRL, TS_PACK_8888);
        SET(r, FB_W_LINESTRIDE, STRIDE / 8);
        rig_header(r, TS_PCW_TEXTURE, COMPARE(ALWAYS), REPLACE | SIZE(64, 64),
                   TEXTURE(565) | TS_TCW_NOT_TWIDDLED);
        rig_rectangle(r, 0, 0, 64, 64, 1, WHITE);
        rig_end_list(r);
        rig_render(r);
        assert_int_equal(rig_count(r, color), 35);
        assert_pixel(r, 34, 26, color);
    }
}

/* The texture is the framebuffer's bank and blank memory, two texels of each in turn. Each tile
 * shows the lines that the one above it is drawn over. */
static void a_render_reads_its_own_framebuffer_as_it_was(void **state) {
    rig *r = *state;
    SET(r, FB_W_CTRL, TS_PACK_565);
    r->background = RED;
    rig_render(r);
    r->background = GREEN;
    SET(r, TEXT_CONTROL, 2 * STRIDE / 2 / 32);
    rig_header(r, TS_PCW_TEXTURE, COMPARE(ALWAYS), REPLACE | SIZE(64, 32),
               PUT(TS_TCW_FORMAT, TS_TEXEL_565) | TS_TCW_NOT_TWIDDLED | TS_TCW_STRIDE);
    rig_rectangle(r, 0, 32, 64, 32, 1, WHITE);
    rig_end_list(r);
    rig_render(r);
    assert_int_equal(raw_pixel(r, 4, 8, 2), 0x07e0);
    assert_int_equal(raw_pixel(r, 4, 40, 2), 0xf800);
    assert_int_equal(raw_pixel(r, 6, 40, 2), 0);
}

static void the_banks_alternate_in_the_64_bit_view(void **state) {
    rig *r = *state;
    uint8_t bytes[3000];
    uint8_t back[sizeof bytes];
    for (size_t i = 0; i < sizeof bytes; i++) {
        bytes[i] = (uint8_t)(i * 7 + i / 256);
    }
    /* It begins unaligned, and wraps at the end of memory. */
    const uint32_t start = TS_PVR2_VRAM_SIZE - 1501;
    ts_pvr2_write_vram(r->pvr, TS_PVR2_VIEW_64, start, bytes, sizeof bytes, 0);
    for (uint32_t i = 0; i < sizeof bytes; i++) {
        uint32_t at = (start + i) % TS_PVR2_VRAM_SIZE;
        assert_int_equal(ts_pvr2_vram(r->pvr)[at / 8 * 4 + at % 4 + at / 4 % 2 * 0x400000],
                         bytes[i]);
    }
    ts_pvr2_read_vram(r->pvr, TS_PVR2_VIEW_64, start, back, sizeof back);
    assert_memory_equal(back, bytes, sizeof bytes);
}

static void the_dump_is_of_the_last_renders_start(void **state) {
    rig *r = *state;
    ts_bytes vram;
    ts_bytes registers;
    POKE(r, 0x700000, 7);
    assert_true(ts_pvr2_keep_dumps(r->pvr));
    assert_false(ts_pvr2_dump(r->pvr, &vram, &registers));
    r->background = RED;
    rig_render(r);
    r->background = GREEN;
    rig_render(r);
    SET(r, REGION_BASE, 0);
    assert_true(ts_pvr2_dump(r->pvr, &vram, &registers));
    assert_int_equal(vram.size, 8 << 20);
    assert_int_equal(registers.size, 32 << 10);
    assert_int_equal(ts_load32(vram.data + 8), RED);
    assert_int_equal(ts_load32(vram.data + 0x600004), 7);
    assert_int_equal(ts_load32(registers.data + TS_PVR2_REGION_BASE), REGIONS);
}

static void the_strip_buffer_is_reported(void **state) {
    rig *r = *state;
    SET(r, FB_R_CTRL, TS_FB_R_STRIP_BUFFER);
    rig_render(r);
    assert_true(test_warned(r->context, "strip buffer is not emulated"));
}

int main(void) {
    struct CMUnitTest tests[] = {
        cmocka_unit_test(every_format_truncates),
        cmocka_unit_test(dither_adds_its_table_and_saturates),
        cmocka_unit_test(the_pixel_clip_includes_both_ends),
        cmocka_unit_test(horizontal_scaling_averages_pairs),
        cmocka_unit_test(shrinking_filters_with_y_coeff),
        cmocka_unit_test(stretching_mixes_two_lines_by_four_bits),
        cmocka_unit_test(a_render_can_be_the_next_ones_texture),
        cmocka_unit_test(a_render_reads_its_own_framebuffer_as_it_was),
        cmocka_unit_test(the_banks_alternate_in_the_64_bit_view),
        cmocka_unit_test(the_dump_is_of_the_last_renders_start),
        cmocka_unit_test(the_strip_buffer_is_reported),
    };
    return rig_run_tests(tests, TS_COUNT(tests));
}

/* Scan-out, from registers and VRAM alone. */
#include <stdlib.h>

#include "gpu/pvr2/pvr2.h"
#include "gpu/pvr2/scanout.h"
#include "gpu/pvr2/spg.h"
#include "tests/support/test.h"

typedef struct screen {
    uint32_t regs[TS_PVR2_REGS_SIZE / 4];
    ts_image image;
    uint8_t vram[TS_PVR2_VRAM_SIZE];
} screen;

#define REG(name) TS_PVR2_REG(s->regs, name)

static int set_up(void **state) {
    screen *s = calloc(1, sizeof *s);
    REG(SPG_LOAD) = 524 << 16 | 857;
    REG(SPG_HBLANK) = 837;
    REG(SPG_VBLANK) = 520;
    REG(VO_STARTX) = 197;
    REG(VO_STARTY) = 40;
    *state = s;
    return 0;
}

static int tear_down(void **state) {
    screen *s = *state;
    ts_image_free(&s->image);
    free(s);
    return 0;
}

static void set_framebuffer(screen *s, uint32_t depth, uint32_t words, uint32_t rows,
                            uint32_t modulus) {
    REG(FB_R_CTRL) = TS_FB_R_ENABLE | depth << 2;
    REG(FB_R_SIZE) = modulus << 20 | (rows - 1) << 10 | (words - 1);
}

static void scan(screen *s, int width, int height) {
    assert_true(ts_pvr2_scanout(s->regs, s->vram, &s->image));
    assert_int_equal(s->image.width, width);
    assert_int_equal(s->image.height, height);
}

static void reads_each_depth(void **state) {
    screen *s = *state;
    memcpy(s->vram, "\x21\x43\x65\x87\xa9\xcb\xed\x0f", 8);
    /* The second pixel is 0x8765 in 16 bits, 0xcba987 in 24, and 0x0fedcba9 in 32. */
    const uint32_t second[] = {ts_rgb(1 << 3, 27 << 3, 5 << 3), ts_rgb(16 << 3, 59 << 2, 5 << 3),
                               ts_rgb(0xcb, 0xa9, 0x87), ts_rgb(0xed, 0xcb, 0xa9)};
    const int widths[] = {6, 6, 4, 3};
    for (uint32_t depth = 0; depth < 4; depth++) {
        set_framebuffer(s, depth, 3, 1, 1);
        scan(s, widths[depth], 1);
        assert_int_equal(s->image.pixels[1], second[depth]);
    }
}

static void fills_low_bits_from_concat(void **state) {
    (void)state;
    assert_int_equal(ts_pvr2_scanout_color(7 << 4 | TS_DEPTH_565 << 2, 0), ts_rgb(7, 3, 7));
    assert_int_equal(ts_pvr2_scanout_color(5 << 4 | TS_DEPTH_0555 << 2, 0x7c00), ts_rgb(253, 5, 5));
    assert_int_equal(ts_pvr2_scanout_color(7 << 4 | TS_DEPTH_0888 << 2, 0), ts_rgb(0, 0, 0));
}

static void steps_by_the_modulus_and_wraps(void **state) {
    screen *s = *state;
    set_framebuffer(s, TS_DEPTH_0888, 2, 2, 4);
    REG(FB_R_SOF1) = TS_PVR2_VRAM_SIZE - 4;
    s->vram[0] = 1;
    s->vram[16] = 2; /* two words, and three skipped, after the start */
    scan(s, 2, 2);
    assert_int_equal(s->image.pixels[1], ts_rgb(0, 0, 1));
    assert_int_equal(s->image.pixels[2], ts_rgb(0, 0, 2));

    uint32_t location = 0;
    assert_true(ts_pvr2_scanout_locate(s->regs, 1, 1, &location));
    assert_int_equal(location, 20);
    assert_false(ts_pvr2_scanout_locate(s->regs, 2, 0, &location));
    assert_false(ts_pvr2_scanout_locate(s->regs, 0, -1, &location));
}

static void weaves_two_fields(void **state) {
    screen *s = *state;
    set_framebuffer(s, TS_DEPTH_0888, 1, 2, 1);
    REG(SPG_CONTROL) = TS_SPG_INTERLACE;
    scan(s, 1, 2); /* both fields show the same rows */
    REG(FB_R_SOF2) = 0x100;
    s->vram[0] = 1, s->vram[0x100] = 2, s->vram[4] = 3, s->vram[0x104] = 4;
    scan(s, 1, 4);
    for (uint32_t y = 0; y < 4; y++) {
        assert_int_equal(s->image.pixels[y], ts_rgb(0, 0, y + 1));
    }
}

static void doubling_shows_what_the_raster_reaches(void **state) {
    screen *s = *state;
    REG(VO_CONTROL) = TS_VO_PIXEL_DOUBLE;
    set_framebuffer(s, TS_DEPTH_565, 160, 240, 1);
    REG(FB_R_CTRL) |= TS_FB_R_LINE_DOUBLE;
    scan(s, 320, 240);
    set_framebuffer(s, TS_DEPTH_565, 320, 480, 1);
    scan(s, 320, 480);
    REG(FB_R_CTRL) |= TS_FB_R_LINE_DOUBLE;
    scan(s, 320, 240);
}

static void shows_the_border_or_black_without_a_framebuffer(void **state) {
    screen *s = *state;
    REG(VO_BORDER_COL) = 0x102030;
    scan(s, 640, 480);
    assert_int_equal(s->image.pixels[0], ts_rgb(0x10, 0x20, 0x30));
    set_framebuffer(s, TS_DEPTH_0888, 1, 1, 1);
    s->vram[0] = 0xff;
    REG(VO_CONTROL) = TS_VO_BLANK_VIDEO;
    scan(s, 1, 1);
    assert_int_equal(s->image.pixels[0], ts_rgb(0, 0, 0));
}

static void refresh_follows_the_standards(void **state) {
    screen *s = *state;
    REG(FB_R_CTRL) = TS_FB_R_FULL_VCLK;
    assert_float_equal(ts_pvr2_refresh_hz(s->regs), 59.94, 0.001);
    REG(FB_R_CTRL) = 0;
    REG(SPG_CONTROL) = TS_SPG_INTERLACE;
    assert_float_equal(ts_pvr2_refresh_hz(s->regs), 59.94, 0.001);
    REG(SPG_LOAD) = 624 << 16 | 863;
    assert_float_equal(ts_pvr2_refresh_hz(s->regs), 50, 0.001);
    REG(SPG_LOAD) = 0;
    assert_float_equal(ts_pvr2_refresh_hz(s->regs), 59.94, 0.001);
}

#define TEST(function) cmocka_unit_test_setup_teardown(function, set_up, tear_down)

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(reads_each_depth),
        TEST(fills_low_bits_from_concat),
        TEST(steps_by_the_modulus_and_wraps),
        TEST(weaves_two_fields),
        TEST(doubling_shows_what_the_raster_reaches),
        TEST(shows_the_border_or_black_without_a_framebuffer),
        TEST(refresh_follows_the_standards),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

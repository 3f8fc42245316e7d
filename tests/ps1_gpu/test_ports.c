/* GP1, GPUSTAT, GPUREAD and scan-out, as psx-spx describes them. */
#include "tests/ps1_gpu/rig.h"

static uint32_t info(ts_ps1_gpu *gpu, uint32_t index) {
    ts_ps1_gpu_write_gp1(gpu, 0x10000000 | index);
    return ts_ps1_gpu_read(gpu);
}

static void test_status_shows_the_registers(void **state) {
    GP0(*state, 0xe1003fff, 0xe6000003, 0x1f000000);
    ts_ps1_gpu_write_gp1(*state, 0x03000000);
    ts_ps1_gpu_write_gp1(*state, 0x44000002);
    ts_ps1_gpu_write_gp1(*state, 0x0800005f);
    assert_int_equal(ts_ps1_gpu_status(*state), 0x573f3fff);
    ts_ps1_gpu_write_gp1(*state, 0x02000000);
    assert_int_equal(ts_ps1_gpu_status(*state), 0x563f3fff);
    assert_true(ts_ps1_gpu_would_blank(*state, 0));
    ts_ps1_gpu_write_gp1(*state, 0);
    assert_int_equal(ts_ps1_gpu_status(*state), 0x14802000);
    assert_false(ts_ps1_gpu_would_blank(*state, 0));
}

static void test_textured_polygons_set_part_of_the_draw_mode(void **state) {
    GP0(*state, 0x24000000, 0, 0, 0, UV(0, 0, 0xffff), 0, 0);
    assert_int_equal(ts_ps1_gpu_status(*state) & 0x87ff, 0x01ff);
    ts_ps1_gpu_write_gp1(*state, 0x09000001);
    GP0(*state, 0xe1000fff);
    assert_int_equal(ts_ps1_gpu_status(*state) & 0x87ff, 0x87ff);
    GP0(*state, 0x24000000, 0, 0, 0, 0, 0, 0);
    assert_int_equal(ts_ps1_gpu_status(*state) & 0x87ff, 0x0600);
}

static void test_info_queries(void **state) {
    GP0(*state, 0xe2ffffff, 0xe3f12345, 0xe4f54321, 0xe5ffffff);
    assert_int_equal(info(*state, 2), 0xfffff);
    assert_int_equal(info(*state, 3), 0x12345);
    assert_int_equal(info(*state, 0x14), 0x54321);
    assert_int_equal(info(*state, 5), 0x3fffff);
    assert_int_equal(info(*state, 7), 2);
    assert_int_equal(info(*state, 6), 2);
    assert_int_equal(info(*state, 8), 0);
}

static void test_images_wrap_and_are_padded(void **state) {
    GP0(*state, 0xa0000000, XY(1022, 511), XY(3, 515));
    GP0(*state, XY(1, 2), XY(3, 4), XY(5, 6), XY(7, 8), XY(9, 10));
    assert_int_equal(rig_pixel(*state, 0, 511), 3);
    assert_int_equal(rig_pixel(*state, 1022, 0), 4);
    assert_int_equal(rig_pixel(*state, 1022, 2), 0);
    GP0(*state, 0xc0000000, XY(1023, 511), XY(2, 2));
    assert_int_equal(ts_ps1_gpu_read(*state), XY(2, 3));
    assert_true(ts_ps1_gpu_status(*state) & 1 << 27);
    assert_int_equal(ts_ps1_gpu_read(*state), XY(5, 6));
    assert_false(ts_ps1_gpu_status(*state) & 1 << 27);
    assert_int_equal(ts_ps1_gpu_read(*state), XY(5, 6));
}

static void test_half_received_commands(void **state) {
    GP0(*state, 0x3c000000, 0, 0);
    assert_int_equal(ts_ps1_gpu_words_missing(*state), 9);
    assert_false(ts_ps1_gpu_status(*state) & 1 << 26);
    ts_ps1_gpu_write_gp1(*state, 0x01000000);
    assert_int_equal(ts_ps1_gpu_words_missing(*state), 0);
    GP0(*state, 0x58000000, 0, 0, 0);
    assert_int_equal(ts_ps1_gpu_words_missing(*state), 1);
    GP0(*state, 0x55555555);
    assert_int_equal(ts_ps1_gpu_words_missing(*state), 0);
}

static void test_unknown_commands_are_reported(void **state) {
    ts_ps1_gpu_write_gp1(*state, 0x0b000000);
    GP0(*state, 0x03000000);
    assert_true(test_warned(ts_ps1_gpu_base(*state)->context, "GP1(0Bh)"));
    assert_true(test_warned(ts_ps1_gpu_base(*state)->context, "GP0(03h)"));
}

static void assert_display(ts_ps1_gpu *gpu, int width, int height, uint32_t second_pixel) {
    ts_image image = {0};
    assert_true(ts_gpu_picture(ts_ps1_gpu_base(gpu), TS_VIEW_DISPLAY, &image));
    assert_int_equal(image.width, width);
    assert_int_equal(image.height, height);
    assert_int_equal(image.pixels[1], second_pixel);
    ts_image_free(&image);
}

static void test_scan_out(void **state) {
    GP0(*state, 0xa0000000, XY(1023, 7), XY(4, 1), XY(0x1111, 0x7c10), XY(0x5544, 0));
    ts_ps1_gpu_write_gp1(*state, 0x05000000 | 1023 | 7 << 10);
    assert_display(*state, 256, 240, ts_rgb(0, 0, 0));
    ts_ps1_gpu_write_gp1(*state, 0x03000000);
    assert_display(*state, 256, 240, ts_rgb(132, 0, 255));
    ts_ps1_gpu_write_gp1(*state, 0x08000037);
    assert_display(*state, 640, 480, ts_rgb(0x7c, 0x44, 0x55));
    ts_ps1_gpu_write_gp1(*state, 0x08000048);
    ts_ps1_gpu_write_gp1(*state, 0x07000000 | 19 | (19 + 288) << 10);
    ts_ps1_gpu_write_gp1(*state, 0x06000000 | 560 | 3248 << 12);
    assert_display(*state, 384, 288, ts_rgb(132, 0, 255));
    uint32_t location = 0;
    assert_true(ts_ps1_gpu_base(*state)->class->locate(*state, TS_VIEW_DISPLAY, 1, 2, &location));
    assert_int_equal(location, 9 * 1024);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        rig_test(test_status_shows_the_registers),
        rig_test(test_textured_polygons_set_part_of_the_draw_mode),
        rig_test(test_info_queries),
        rig_test(test_images_wrap_and_are_padded),
        rig_test(test_half_received_commands),
        rig_test(test_unknown_commands_are_reported),
        rig_test(test_scan_out),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

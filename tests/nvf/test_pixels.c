/* What NVF materials put on the screen. Each case is a square before a camera at which one unit is
 * one pixel, and its colour is worked out from the rules in docs/nvf.md. */
#include "machine/machine.h"
#include "tests/nvf/builder.h"
#include "tests/support/test.h"

#define OR(text, otherwise) ((text) ? (text) : (otherwise))
#define TEXEL NVF_ALWAYS("31 31 31 1 7 7 7 1")
#define TEXEL_ALPHA NVF_ALWAYS("6 31 8 31 7 7 7 1")
#define WHITE_LIT "0 0 0 0 0 0 0 0 255 255 255 255 0 0 0 0 b 1 1 "
#define BLENDED "0 0 1 0 0 0 1 0 h 0x4000"
#define BACKGROUND 40, 80, 120

/* A field that is left out has a plain default. */
typedef struct square {
    uint8_t wanted[3];
    int x; /* of the pixel, from the middle */
    const char *flags, *alpha, *cycle, *blender;
    const char *color, *first_color, *st, *changes; /* of the vertices */
    const char *material, *combiner, *light_set;
    const char *sampling, *tiles, *texels, *palette;
    const char *extra; /* nodes from 9 on, of which the first is a root */
    const char *warning;
} square;

static void put_square(ts_buffer *text, const square *with) {
    ts_put_text(text, "XLAT f 0 0 120 w 1 1; PCAM f 90 1.33333333 60 180 0 0 0 0 w -1;"
                      "BGCL f 40 80 120 255 h 0xfffc;");
    const char *alpha = OR(with->alpha, "0 b 0 0"), *cycle = OR(with->cycle, "1");
    const char *blender = OR(with->blender, "0 0 1 1 0 0 1 1 h 0x2078");
    ts_put_format(text, "SHAP b 0 %s h 0 w %s w %s b %s %s %s b %s w 4 5 %d; GEOM 0 4",
                  OR(with->flags, "6"), alpha, alpha, cycle, cycle, blender, blender,
                  with->tiles ? 6 : -1);
    const char *color = OR(with->color, "200 100 50 128");
    for (int i = 0; i < 4; i++) {
        ts_put_format(text, " h %d %d 0 b %s h %s", i == 0 || i == 3 ? -16 : 16, i < 2 ? -16 : 16,
                      i == 0 ? OR(with->first_color, color) : color, OR(with->st, "0 0"));
    }
    ts_put_format(text, " w 1 h 0 b 0 4 %s w 2 b 0 1 2 0 2 3; MTRL %s f %s %s;",
                  OR(with->changes, "0 0 0 0 0"), OR(with->light_set, "-1"),
                  OR(with->material, "0 0 0 0 16 32 48 0 0 0 0 0 100 200 40 64 b 0 1 0 1"),
                  OR(with->combiner, with->tiles ? TEXEL : NVF_ALWAYS(NVF_SHADE)));
    ts_put_format(text, "TXTR 7 8 h %s %s; TXIM 0 h %s; TLUT b 0 %s; %s",
                  OR(with->sampling, "0x8000 0x8000 b 0 0 0 1 0"), OR(with->tiles, "0"),
                  OR(with->texels, "0 0 0 0"), OR(with->palette, "0 h 0"),
                  OR(with->extra, "XFMI;"));
}

static ts_machine *open_text(const char *roots, const char *text) {
    ts_buffer file = nvf_build(roots, text);
    const ts_view_request request = {"test.nvf", ts_buffer_bytes(&file), TS_FORMAT_NVF,
                                     .own_camera = true};
    ts_error error;
    ts_machine *machine = ts_machine_from_view(&request, &(ts_options){.threads = 1}, &error);
    ts_buffer_free(&file);
    if (!machine) {
        fail_msg("%s", error.message);
    }
    return machine;
}

/* Runs a frame and destroys the machine. */
static uint32_t pixel_of(ts_machine *machine, int x, const char *warning) {
    ts_image picture = {0};
    ts_machine_run_frame(machine);
    assert_true(ts_machine_picture(machine, &picture));
    const uint32_t color = picture.pixels[120 * picture.width + 160 + x];
    assert_true(!warning || test_warned(machine->context, warning));
    ts_image_free(&picture);
    ts_machine_destroy(machine);
    return color;
}

static void check(const square *cases, size_t count) {
    for (size_t i = 0; i < count; i++) {
        ts_buffer text = {0};
        put_square(&text, &cases[i]);
        const uint32_t got =
            pixel_of(open_text("4 0 2 3 9;", ts_buffer_text(&text)), cases[i].x, cases[i].warning);
        ts_buffer_free(&text);
        if (memcmp(&got, cases[i].wanted, 3) != 0) {
            fail_msg("case %zu gives %u, %u, %u", i, got & 255, got >> 8 & 255, got >> 16 & 255);
        }
    }
}

static void geometry(void **state) {
    (void)state;
    static const square cases[] = {
        {{200, 100, 50}, .x = -16},
        {{BACKGROUND}, .x = -17},
        {{200, 100, 50}, .x = 15},
        {{BACKGROUND}, .x = 16},
        {{BACKGROUND}, .flags = "5", .warning = "nothing is drawn: every shape"},
        /* The first corner weighs 15.5 in 32 at this pixel. */
        {{124, 0, 0}, .color = "0 0 0 0", .first_color = "255 0 0 0"},
        {{9, 8, 7},
         .first_color = "9 8 7 0",
         .material = "0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 b 0 0 0 0"},
        {{1, 2, 3}, .changes = "3 0 1 2 3 4 1 1 2 3 4 2 1 2 3 4  0 0 0 0"},
        {{200, 100, 50}, .x = 30, .changes = "0 0 2 1 h 800 544 b 2 h 800 416 b 0 0"},
        {{5, 6, 7}, .changes = "0 0 0 0 1 5 6 7 8", .combiner = NVF_ALWAYS("31 31 31 3 7 7 7 3")},
        /* A marker is drawn first, in front of the square and then behind it. */
        {{255, 0, 0}, .x = 10, .extra = "XLAT f 0 0 9 w 1 10; MRKR h 0 0;"},
        {{200, 100, 50}, .x = 10, .extra = "XLAT f 0 0 -9 w 1 10; MRKR h 0 0;"},
        {{200, 100, 50}, .x = 10, .flags = "2", .extra = "XLAT f 0 0 9 w 1 10; MRKR h 0 0;"},
        {{255, 0, 0},
         .x = 10,
         .changes = "0 0 0 3 0 w 0x3f00000 b 1 w 0x3f00000 b 2 w 0x3f00000 b 0",
         .extra = "XLAT f 0 0 -9 w 1 10; MRKR h 0 0;"},
    };
    check(cases, TS_COUNT(cases));
}

static void combiner_and_blender(void **state) {
    (void)state;
    /* Shade is (200, 100, 50, 128), primitive (100, 200, 40, 64) and environment (16, 32, 48). */
    static const square cases[] = {
        {{78, 78, 8}, .combiner = NVF_ALWAYS("4 31 3 31 7 7 7 4")},
        {{58, 116, 44}, .combiner = NVF_ALWAYS("3 5 11 5 7 7 7 4")},
        {{255, 255, 90}, .combiner = NVF_ALWAYS("6 31 4 3 7 7 7 4")},
        {{0, 0, 40}, .combiner = NVF_ALWAYS("31 4 3 5 7 7 7 4")},
        {{100, 200, 40}, .combiner = NVF_ALWAYS("31 31 15 3 7 7 7 4"), .warning = "not emulated"},
        {{55, 71, 52},
         .cycle = "2",
         .blender = "0 3 0 2 0 0 1 1 h 0",
         .combiner = " b 4 31 3 31 7 7 7 4  0 31 7 5 7 7 7 0 " NVF_SHADE " " NVF_SHADE},
        {{120, 90, 85}, .blender = BLENDED},
        {{140, 130, 145}, .blender = "0 0 1 2 0 0 1 2 h 0x4000"},
        {{200, 100, 50}, .blender = "0 0 1 0 0 0 1 0 h 0"},
        {{200, 100, 50}, .alpha = "128 b 1 0", .blender = "0 0 1 1 0 0 1 1 h 0"},
        {{BACKGROUND}, .alpha = "129 b 1 0", .blender = "0 0 1 1 0 0 1 1 h 0"},
        {{BACKGROUND}, .color = "9 9 9 31", .blender = "0 0 1 1 0 0 1 1 h 0x3000"},
        /* At depth 120 between 60 and 180, z is 0.5: 750 on fog's scale, and so alpha 64. */
        {{150, 75, 87},
         .cycle = "2",
         .blender = "3 2 0 0 0 0 1 1 h 0",
         .extra = "DFOG f 700 900 0 0 200 0;"},
        /* With vertex alpha it is 500 on that scale, and fog alpha is 170. */
        {{68, 34, 148},
         .flags = "14",
         .cycle = "2",
         .blender = "3 1 0 0 0 0 1 1 h 0",
         .extra = "DFOG f 300 600 0 0 200 0;"},
    };
    check(cases, TS_COUNT(cases));
}

static void lights(void **state) {
    (void)state;
#define COLORED "100 100 100 0 1 2 3 0 200 100 50 0 0 0 0 0 b 1 1 0 "
#define SLANTED "LTST f 0.5 0.2 0 w 2 10 11; LGTD f 0 0.6 0.8 1 1 1; LGTD f 0 0 -1 1 1 1;"
#define FACING .color = "0 0 127 255"
    static const square cases[] = {
        {{231, 132, 83}, FACING, .material = COLORED "0"},
        {{211, 102, 43}, FACING, .material = COLORED "0", .light_set = "9", .extra = SLANTED},
        {{160, 80, 40}, FACING, .material = COLORED "3", .light_set = "9", .extra = SLANTED},
        {{51, 22, 3},
         FACING,
         .material = COLORED "3",
         .light_set = "9",
         .extra = SLANTED,
         .combiner = NVF_ALWAYS("31 31 31 5 7 7 7 5")},
        {{41, 22, 13},
         FACING,
         .material = COLORED "0",
         .light_set = "9",
         .extra = "LTST f 0 0 0 w 1 10; LGTP f 0 0 10 1 1 1 1 0.2 0.02;"},
    };
    check(cases, TS_COUNT(cases));
}

/* One tile of 2 by 2 texels with rows of one word, and its clamp, shift and mask fields. */
#define TILE(format, fields) "1 w 0 b " format " h 1 w 0 0 4 4 b " fields
#define PLAIN(format) TILE(format, "0 0 0 0 0 0")
#define WORD(bytes) "0 1 b " bytes " 0 0 0 0 h 0 0"
/* As I8: 0 and 100 above 200 and 40. */
#define FOUR .texels = "0 2 b 0 100 0 0 0 0 0 0  0 0 0 0 200 40 0 0 h 0 0"
#define FILTERED(filter) .sampling = "0x8000 0x8000 b 0 0 " filter " 1 0"
#define GREY(level) \
    { level, level, level }

static void texel_formats(void **state) {
    (void)state;
    /* An st of 64 is texel 1. */
    static const square cases[] = {
        {GREY(0x55), .tiles = PLAIN("0 0"), .texels = WORD("0xa5 0 0 0"), .st = "64 0"},
        {GREY(0x12), .tiles = PLAIN("1 0"), .texels = WORD("0 0x12 0 0"), .st = "64 0"},
        {GREY(0xb6), .tiles = PLAIN("2 0"), .texels = WORD("0xb0 0 0 0")},
        {GREY(0x33), .tiles = PLAIN("3 0"), .texels = WORD("0x3c 0 0 0")},
        {GREY(0xcc), .tiles = PLAIN("3 0"), .texels = WORD("0x3c 0 0 0"), .combiner = TEXEL_ALPHA},
        {GREY(4), .tiles = PLAIN("4 0"), .texels = WORD("1 2 3 4"), .st = "64 0",
         .combiner = TEXEL_ALPHA},
        {{255, 132, 8}, .tiles = PLAIN("5 0"), .texels = WORD("0xfc 0x03 0 0")},
        {{1, 2, 3}, .tiles = PLAIN("6 0"), .texels = "0 1 b 1 2 0 0 w 0 h 256 1 b 3 4 0 0 w 0"},
        {GREY(9), .tiles = PLAIN("7 0"), .texels = WORD("9 0 0 0"), .warning = "YUV"},
        {{0, 255, 0},
         .tiles = PLAIN("8 1"),
         .texels = WORD("0x10 0 0 0"),
         .palette = "0 h 18 w 0 0 0 0 0 0 0 0 h 0 0x07c1"},
        {GREY(0x77), .tiles = PLAIN("9 0"), .texels = WORD("1 0 0 0"), .palette = "1 h 2 0 0x77ff"},
    };
    check(cases, TS_COUNT(cases));
}

static void texture_addressing(void **state) {
    (void)state;
#define TWO_TILES "2 w 0 b 1 0 h 1 w 0 0 0 0 b 0 0 0 0 0 0 w 1 b 1 0 h 1 w 0 0 0 0 b 0 0 0 0 0 0"
    static const square cases[] = {
        {GREY(200), FOUR, .tiles = PLAIN("1 0"), .st = "0 64"},
        {GREY(100), FOUR, .tiles = PLAIN("1 0"), .st = "128 0"},
        {GREY(0), FOUR, .tiles = TILE("1 0", "0 0 0 0 1 1"), .st = "128 0"},
        {GREY(100), FOUR, .tiles = TILE("1 0", "1 0 0 0 1 1"), .st = "128 0"},
        {GREY(100), FOUR, .tiles = TILE("1 0", "0 0 1 0 1 1"), .st = "128 0"},
        {GREY(100), FOUR, .tiles = TILE("1 0", "0 0 15 0 1 1"), .st = "32 0"},
        {GREY(100), FOUR, .tiles = PLAIN("1 0"), .st = "64 0", .cycle = "3",
         .combiner = NVF_ALWAYS(NVF_SHADE)},
        {GREY(100), FOUR, .tiles = PLAIN("1 0"),
         .changes = "0 3 0 h 32 0 b 1 h 32 0 b 2 h 32 0 b 0 0 0"},
        /* Three-point filtering leaves out the far corner; four points would give 59 and 79. */
        {GREY(75), FOUR, FILTERED("1"), .tiles = PLAIN("1 0"), .st = "16 16"},
        {GREY(95), FOUR, FILTERED("1"), .tiles = PLAIN("1 0"), .st = "48 48"},
        {GREY(150), FOUR, FILTERED("1"), .tiles = PLAIN("1 0"), .st = "32 32"},
        {GREY(85), FOUR, FILTERED("2"), .tiles = PLAIN("1 0"), .st = "32 32"},
        /* A sphere map two texels wide: the normal picks the texel. */
        {GREY(100), FOUR, .tiles = PLAIN("1 0"), .sampling = "128 128 b 0 0 0 1 0",
         .material = WHITE_LIT "2 0", .color = "90 -90 0 255"},
        /* Three texels to a pixel is level 1, and 1.5 is halfway to it. */
        {GREY(200), .tiles = TWO_TILES, .texels = "0 2 b 100 0 0 0 w 0 b 200 0 0 0 w 0 h 0 0",
         .sampling = "0 0 b 1 0 0 1 0", .changes = "0 2 1 h 3072 0 b 2 h 3072 0 b 0 0 0"},
        {GREY(150), .tiles = TWO_TILES, .texels = "0 2 b 100 0 0 0 w 0 b 200 0 0 0 w 0 h 0 0",
         .sampling = "0 0 b 1 0 0 1 0", .changes = "0 2 1 h 1536 0 b 2 h 1536 0 b 0 0 0",
         .combiner = NVF_ALWAYS("2 1 13 1 7 7 7 1")},
    };
    check(cases, TS_COUNT(cases));
}

static void rarer_modes(void **state) {
    (void)state;
#define DECAL .blender = "0 0 1 1 0 0 1 1 h 0xc10", .extra = "MRKR h 0 0;"
#define MAGNIFIED                                                              \
    .tiles = TWO_TILES, .texels = "0 2 b 100 0 0 0 w 0 b 200 0 0 0 w 0 h 0 0", \
    .changes = "0 2 1 h 512 0 b 2 h 512 0 b 0 0 0", .combiner = NVF_ALWAYS("2 1 13 1 7 7 7 1")
    static const square cases[] = {
        /* A decal shows only on the marker, which lies in its plane. */
        {{200, 100, 50}, .x = 10, DECAL},
        {{BACKGROUND}, .x = -10, DECAL},
        {{BACKGROUND}, .x = 10, .cycle = "0", .extra = "MRKR h 0 0;"},
        /* The dither pattern is 0 at this pixel, and 7 when inverted. */
        {{BACKGROUND}, .alpha = "135 b 1 1", .blender = "0 0 1 1 0 0 1 1 h 0"},
        {{200, 100, 50}, .alpha = "135 b 1 2", .blender = "0 0 1 1 0 0 1 1 h 0"},
        /* At half a texel to the pixel, sharpening and detail go opposite ways. */
        {GREY(100), MAGNIFIED, .sampling = "0 0 b 1 0 0 1 0"},
        {GREY(50), MAGNIFIED, .sampling = "0 0 b 1 1 0 1 0"},
        {GREY(150), MAGNIFIED, .sampling = "0 0 b 1 2 0 1 0"},
        /* The normal gives texel (3, 2), and a light behind the eye moves the tile to (2, 2). */
        {GREY(100), FOUR, .tiles = PLAIN("1 0"), .sampling = "384 256 b 0 0 0 1 0",
         .material = WHITE_LIT "1 0", FACING},
    };
    check(cases, TS_COUNT(cases));
}

/* A wall runs from x = -60 at depth 60, behind the near plane, to x = 180 at depth 180. The middle
 * of the screen looks at a quarter of its length: the third of its eight texels. */
static void old_wall_is_clipped_and_in_perspective(void **state) {
    (void)state;
    const char *text =
        "PCAM f 1 1.33333333 70 999 0 0 0 0 w -1; SHAP" NVF_OLD_SHAPE "2 3 4;"
        "GEOM 0 3 h -60 -200 -60 w 0 h 0 0  180 0 -180 w 0 h 512 0  -60 200 -60 w 0 h 0 0"
        " w 1 h 0 b 0 3 w 1 b 0 0 0 0 w 1 b 0 1 2;"
        "MTRL -1 f 0 0 0 0 0 0 0 0 0 0 0 0 1 0.2 0 1 0 0 0 0 b 0 1 0 0" NVF_ALWAYS(
            "1 31 3 31 7 7 7 1") "; TXTR 5 -1 h 0x8000 0x8000 b 0 0 0 1 0 1"
                                 " w 0 b 1 0 h 1 0 0 28 0 b 0 0 0 0 0 0; TXIM 0 1 b 0 50 100 150 "
                                 "200 210 220 230;";
    assert_int_equal(pixel_of(open_text("2 0 1;", text), 0, NULL), ts_rgb(100, 20, 0));
    assert_int_equal(pixel_of(open_text("2 0 1;", text), -1, NULL), ts_rgb(50, 10, 0));
    assert_int_equal(pixel_of(open_text("2 0 1;", text), -90, NULL),
                     pixel_of(open_text("0;", ""), 0, "no root leads to a shape"));
}

static void the_last_painted_texture_is_shown(void **state) {
    (void)state;
    ts_buffer text = {0};
    put_square(&text, &(square){FOUR, .tiles = PLAIN("1 0")});
    ts_machine *machine = open_text("2 0 3;", ts_buffer_text(&text));
    ts_image texture = {0};
    ts_machine_run_frame(machine);
    assert_true(ts_gpu_picture(machine->gpu, TS_VIEW_TEXTURE, &texture));
    assert_int_equal(texture.width * texture.height, 4);
    assert_int_equal(texture.pixels[3], ts_rgba(40, 40, 40, 40));
    machine->gpu->draw_limit = 1;
    ts_machine_run_frame(machine);
    assert_int_equal(machine->gpu->last_draws, 3);
    assert_false(ts_gpu_picture(machine->gpu, TS_VIEW_TEXTURE, &texture));
    ts_image_free(&texture);
    ts_buffer_free(&text);
    ts_machine_destroy(machine);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(geometry),
        cmocka_unit_test(combiner_and_blender),
        cmocka_unit_test(lights),
        cmocka_unit_test(texel_formats),
        cmocka_unit_test(texture_addressing),
        cmocka_unit_test(rarer_modes),
        cmocka_unit_test(old_wall_is_clipped_and_in_perspective),
        cmocka_unit_test(the_last_painted_texture_is_shown),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

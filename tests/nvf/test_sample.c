/* Generates tests/golden/scene.nvf, a striped ring that tumbles over a tiled floor with three
 * moons, and checks that the committed file is that. Given a path, it writes the scene there. */
#include <math.h>

#include "core/fmath.h"
#include "formats/file.h"
#include "tests/nvf/builder.h"
#include "tests/support/test.h"

#define MODULATE NVF_ALWAYS("1 31 4 31 7 7 7 4")

/* A circle swept around the Y axis: a torus, or with no `major` radius half of one, a sphere. Each
 * band loads one new ring of vertices, and finds the other still in the cache. */
static void put_swept(ts_buffer *text, double major, double minor, int bands, int sides) {
    const int ring = sides + 1;
    ts_put_format(text, "GEOM 0 %d", (bands + 1) * ring);
    for (int i = 0; i < (bands + 1) * ring; i++) {
        const int band = i / ring, side = i % ring;
        const double up = major > 0 ? (double)side / sides : 0.5 * side / sides - 0.25;
        const double x = ts_sin_turns((double)band / bands), z = ts_cos_turns((double)band / bands);
        const double out = ts_cos_turns(up), y = ts_sin_turns(up), reach = major + minor * out;
        ts_put_format(text, " h %ld %ld %ld b %ld %ld %ld 255 h %d %d", lround(x * reach),
                      lround(y * minor), lround(z * reach), lround(127 * x * out), lround(127 * y),
                      lround(127 * z * out), band * 6 * 1024 / bands, side * 2 * 1024 / sides);
    }
    ts_put_format(text, " w %d", bands + 1);
    for (int band = 0; band <= bands; band++) {
        const int now = band % 2 * ring, before = ring - now;
        ts_put_format(text, " h %d b %d %d 0 0 0 0 0 w %d b", band * ring, now, ring,
                      band ? 2 * sides : 0);
        for (int i = 0; band > 0 && i < sides; i++) {
            ts_put_format(text, " %d %d %d %d %d %d", before + i, now + i, now + i + 1, before + i,
                          now + i + 1, before + i + 1);
        }
    }
    ts_put_text(text, ";");
}

/* A disc that darkens towards its rim. */
static void put_floor(ts_buffer *text) {
    enum { SIDES = 24, RADIUS = 230 };
    ts_put_format(text, "GEOM 0 %d h 0 -120 0 b 255 255 255 255 h 0 0", SIDES + 1);
    for (int i = 0; i < SIDES; i++) {
        const long x = lround(RADIUS * ts_sin_turns((double)i / SIDES));
        const long z = lround(RADIUS * ts_cos_turns((double)i / SIDES));
        ts_put_format(text, " h %ld -120 %ld b 60 70 110 255 h %ld %ld", x, z, x * 10, z * 10);
    }
    ts_put_format(text, " w 1 h 0 b 0 %d 0 0 0 0 0 w %d b", SIDES + 1, SIDES);
    for (int i = 0; i < SIDES; i++) {
        ts_put_format(text, " 0 %d %d", 1 + i, 1 + (i + 1) % SIDES);
    }
    ts_put_text(text, ";");
}

/* 16 by 16 texels of RGBA5551, with the halves of each word exchanged on odd rows. */
static void put_texture(ts_buffer *text, int image, bool stripes, unsigned light, unsigned dark) {
    ts_put_format(text,
                  "TXTR %d -1 h 0x8000 0x8000 b 0 0 1 1 0 1 w 0 b 5 0 h 4 w 0 0 60 60"
                  " b 0 0 0 0 4 4; TXIM 0 h 0 64",
                  image);
    for (int i = 0; i < 256; i++) {
        const int y = i / 16, x = (i % 16) ^ (y % 2 * 2);
        ts_put_format(text, " %u", (stripes ? x + y : x ^ y) & 8 ? light : dark);
    }
    ts_put_text(text, " 0 0;");
}

static ts_buffer make_scene(void) {
    ts_buffer text = {0};
    ts_put_text(
        &text,
        /* 0: the backdrop and the camera */
        "BGCL f 16 18 36 255 h 0xfffc; XLAT f 0 150 520 w 1 2; ROTX f -0.33 w 1 3;"
        "PCAM:camera f 40 1.333333 50 2000 0 0 0 0 w -1;"
        /* 4: the clock, a turn in 120 frames, and a bounce */
        "FLOT:~time 1 f 0; ANMF 0 f 0 w 1 f 0 0 w 1 6; FNCL b 1 0 f 0 w 2 f 0 0 119 6.230825;"
        "ANMF 0 f 0 w 1 f 0 0 w 1 8; FNCH b 1 0 f 0 w 3 f 0 10 0 60 50 0 119 10 0;"
        /* 9: the ring */
        "XLAT f 0 0 0 w 1 10; RXYZ:ring f 1 0 0.3 w 1 11; SHAP" NVF_SHAPE "27 21 30;"
        /* 12: the moons, one shape three times */
        "SWCH:moons 0 1 13; ROTY f 0 w 3 14 15 16; XLAT:moon1 f 175 -40 0 w 1 17;"
        "XLAT:moon2 f -88 -70 152 w 1 17; XLAT:moon3 f -88 30 -152 w 1 17;"
        "SHAP" NVF_SHAPE "28 22 -1;"
        /* 18: the floor */
        "NOPR:floor 1 19; SHAP" NVF_SHAPE "29 20 32;"
        /* 20: materials and lights */
        "MTRL -1 f 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 b 0 1 0 0" MODULATE ";"
        "MTRL 23 f 255 255 255 255 0 0 0 0 255 255 255 255 0 0 0 0 b 1 1 0 0" MODULATE ";"
        "MTRL 23 f 40 160 200 255 0 10 20 0 70 220 240 255 0 0 0 0 b 1 1 0 0" NVF_ALWAYS(
            NVF_SHADE) ";"
                       "LTST f 0.25 0.22 0.3 w 3 24 25 26; LGTD f -0.36 0.8 0.48 0.8 0.75 0.65;"
                       "LGTD f 0.8 0 0.6 0.25 0.3 0.4; LGTD f 0 -1 0 0.15 0.15 0.25;");
    put_swept(&text, 85, 36, 24, 12);
    put_swept(&text, 0, 28, 12, 8);
    put_floor(&text);
    put_texture(&text, 31, true, 0xffb7, 0xf28b);
    put_texture(&text, 33, false, 0xdef9, 0x5b25);
    ts_put_text(&text,
                "REFR 5  h 0 1 w 5 h 1 0 w 4 h 0 0  0 1 w 7 h 1 0 w 4 h 0 0"
                "  0 1 w 9 h 0 1 w 7 h 2 0  0 1 w 10 h 0 1 w 5 h 2 0  0 1 w 13 h 0 0 w 5 h 2 0;");
    const ts_buffer file = nvf_build("8 0 1 4 5 7 9 12 18;", ts_buffer_text(&text));
    ts_buffer_free(&text);
    return file;
}

static void the_committed_scene_is_the_generated_one(void **state) {
    (void)state;
    ts_buffer generated = make_scene(), committed = {0};
    assert_true(ts_file_read("tests/golden/scene.nvf", &committed, NULL));
    assert_true(ts_bytes_equal(ts_buffer_bytes(&generated), ts_buffer_bytes(&committed)));
    ts_buffer_free(&generated);
    ts_buffer_free(&committed);
}

int main(int argc, char **argv) {
    if (argc > 1) {
        ts_buffer scene = make_scene();
        const bool written = ts_file_write(argv[1], ts_buffer_bytes(&scene), NULL);
        ts_buffer_free(&scene);
        return !written;
    }
    const struct CMUnitTest tests[] = {cmocka_unit_test(the_committed_scene_is_the_generated_one)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}

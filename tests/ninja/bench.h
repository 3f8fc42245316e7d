/* The Ninja shims on a bench: RAM to build models in, and a record of what the TA is sent.
 *
 * The screen is 320 x 240 at distance 500, and the current matrix is the identity, so models are
 * given in view space. Expected words are written out as numbers, from the hardware's layouts. */
#ifndef TS_TESTS_NINJA_BENCH_H
#define TS_TESTS_NINJA_BENCH_H

#include "hle/ninja/ninja.h"
#include "tests/support/test.h"

enum { BENCH_MAX_BLOCKS = 256, BENCH_VERTICES = 64 };

typedef struct bench {
    ts_context *context;
    ts_pvr2 *pvr;
    ts_ninja *ninja;
    uint8_t *ram;
    uint32_t free;

    /* Of the last frame, without the end of its last list. */
    uint32_t ta[BENCH_MAX_BLOCKS][8];
    ts_tag tags[BENCH_MAX_BLOCKS];
    size_t blocks;
} bench;

/* The state of a cmocka test is a bench. */
int bench_set_up(void **state);
int bench_tear_down(void **state);
#define BENCH_TEST(test) cmocka_unit_test_setup_teardown(test, bench_set_up, bench_tear_down)

#define CALL(b, routine, ...) ts_ninja_run((b)->ninja, routine, (ts_ninja_call){__VA_ARGS__})
#define F(value) ts_float_bits(value)

/* Each copies its values to RAM and gives their address. */
uint32_t bench_put(bench *b, const void *data, size_t size);
#define PUT(b, type, ...) bench_put(b, (type[]){__VA_ARGS__}, sizeof((type[]){__VA_ARGS__}))
#define WORDS(b, ...) PUT(b, uint32_t, __VA_ARGS__)
#define FLOATS(b, ...) PUT(b, float, __VA_ARGS__)
#define VLIST(b, ...) WORDS(b, __VA_ARGS__, 255)
#define PLIST(b, ...) PUT(b, uint16_t, __VA_ARGS__, 255)
uint8_t *bench_at(bench *b, uint32_t address);
uint32_t bench_model(bench *b, uint32_t vlist, uint32_t plist);

/* The points (0, 0, 10), (0, 2, 10), (4, 0, 10) and (4, 2, 10): a square that faces the screen.
 * Each is followed by the same `extra` words; its corners land at x 160 and 360, y 120 and 220. */
uint32_t bench_square(bench *b, unsigned type, const uint32_t *extra, size_t count);
#define SQUARE(b, type, ...) \
    bench_square(b, type, (uint32_t[]){__VA_ARGS__}, TS_COUNT(((uint32_t[]){__VA_ARGS__})))
#define FACING 0, 0, F(-1)
/* Strip chunks of its first triangle: plain, and with UVs. */
#define TRIANGLE(flags) 64 | (flags) << 8, 5, 1, 3, 0, 1, 2
#define UV_TRIANGLE(flags) 65 | (flags) << 8, 11, 1, 3, 0, 0, 0, 1, 0, 256, 2, 128, 0
#define COLOR(argb) (uint16_t)(argb), (uint16_t)((argb) >> 16)
/* Texture 0 is 16 x 8 RGB565, and texture 1 is 8 x 8 with mipmaps. Returns their list. */
uint32_t bench_load_textures(bench *b);
#define TEXTURE_0 8 | 0x0400, 0

void bench_end_frame(bench *b);
/* Draws a model with njCnk<family>DrawModel, and ends the frame. */
void bench_draw(bench *b, const char *family, uint32_t vlist, uint32_t plist);

#define assert_floats(words, ...)                                                          \
    bench_assert_floats(words, (float[]){__VA_ARGS__}, TS_COUNT(((float[]){__VA_ARGS__})), \
                        __FILE__, __LINE__)
void bench_assert_floats(const void *words, const float *expected, size_t count, const char *file,
                         int line);
#define assert_warned(b, text) bench_assert_warned(b, text, __FILE__, __LINE__)
void bench_assert_warned(const bench *b, const char *text, const char *file, int line);
#define assert_quiet(b)                                                                           \
    assert_string_equal((b)->context->warnings.count ? (b)->context->warnings.items[0].text : "", \
                        "")

#endif

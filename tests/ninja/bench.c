/* The bench hears the TA's input through the GPU's journal. */
#include "tests/ninja/bench.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#define RAM 0x8c000000U

static void record(void *user, const ts_gpu_input *input) {
    bench *b = user;
    for (size_t at = 0; input->port == TS_PVR2_PORT_TA && at < input->size; at += 32) {
        assert_true(b->blocks < BENCH_MAX_BLOCKS);
        b->tags[b->blocks] = input->tag;
        memcpy(b->ta[b->blocks++], (const uint8_t *)input->data + at, 32);
    }
}

int bench_set_up(void **state) {
    bench *b = *state = calloc(1, sizeof *b);
    b->context = test_context(&(ts_options){.trace = true, .threads = 1});
    b->pvr = ts_pvr2_create(b->context);
    b->ram = calloc(1, TS_SH4_RAM_SIZE);
    b->ninja = ts_ninja_create_alone(b->context, b->pvr, b->ram, NULL);
    b->free = RAM + 0x10000;
    ts_pvr2_gpu(b->pvr)->observer = (ts_gpu_observer){.on_input = record, .user = b};
    CALL(b, "njInitSystem", {0, 5, 1});
    CALL(b, "njInitMatrix", {RAM, 4, 0});
    CALL(b, "njInit3D", {RAM + 0x1000, BENCH_VERTICES});
    CALL(b, "njUnitMatrix", {0});
    return 0;
}

int bench_tear_down(void **state) {
    bench *b = *state;
    ts_ninja_destroy(b->ninja);
    ts_gpu_destroy(ts_pvr2_gpu(b->pvr));
    ts_context_destroy(b->context);
    free(b->ram);
    free(b);
    return 0;
}

uint8_t *bench_at(bench *b, uint32_t address) {
    return b->ram + (address - RAM);
}

uint32_t bench_put(bench *b, const void *data, size_t size) {
    uint32_t address = b->free;
    memcpy(bench_at(b, address), data, size);
    b->free += ((uint32_t)size + 3) & ~3U;
    return address;
}

uint32_t bench_model(bench *b, uint32_t vlist, uint32_t plist) {
    return WORDS(b, vlist, plist, 0, 0, 0, 0);
}

uint32_t bench_square(bench *b, unsigned type, const uint32_t *extra, size_t count) {
    uint32_t list = WORDS(b, type | (uint32_t)(1 + 4 * (3 + count)) << 16, 4 << 16);
    for (int i = 0; i < 4; i++) {
        FLOATS(b, i < 2 ? 0.0F : 4.0F, i % 2 ? 2.0F : 0.0F, 10);
        if (count > 0) {
            bench_put(b, extra, 4 * count);
        }
    }
    WORDS(b, 255);
    return list;
}

uint32_t bench_load_textures(bench *b) {
    static const uint8_t room[256];
    uint32_t texels = bench_put(b, room, 256), infos = bench_put(b, room, 88);
    uint32_t names = bench_put(b, room, 24), list = WORDS(b, names, 2);
    CALL(b, "njInitTexture", {bench_put(b, room, 136), 2});
    CALL(b, "njSetTextureInfo", {infos, texels, 0x0d01, 16, 8});
    CALL(b, "njSetTextureInfo", {infos + 44, texels, 0x0202, 8, 8});
    for (uint32_t i = 0; i < 2; i++) {
        CALL(b, "njSetTextureName", {names + 12 * i, infos + 44 * i, 70 + i, 0x40800000});
    }
    assert_int_equal(CALL(b, "njLoadTexture", {list}).result, 1);
    CALL(b, "njSetTexture", {list});
    return list;
}

void bench_end_frame(bench *b) {
    b->blocks = 0;
    CALL(b, "njWaitVSync", {0});
    ts_gpu_end_frame(ts_pvr2_gpu(b->pvr));
    if (b->blocks > 0) {
        assert_int_equal(b->ta[--b->blocks][0], 0);
    }
}

void bench_draw(bench *b, const char *family, uint32_t vlist, uint32_t plist) {
    char routine[64];
    snprintf(routine, sizeof routine, "njCnk%sDrawModel", family);
    CALL(b, routine, {bench_model(b, vlist, plist)});
    bench_end_frame(b);
}

void bench_assert_floats(const void *words, const float *expected, size_t count, const char *file,
                         int line) {
    for (size_t i = 0; i < count; i++) {
        float actual = ts_float_from_bits(ts_load32((const uint8_t *)words + 4 * i));
        if (!(fabsf(actual - expected[i]) <= 1e-5F * fmaxf(1, fabsf(expected[i])))) {
            print_error("float %zu is %.7g, not %.7g\n", i, actual, expected[i]);
            _fail(file, line);
        }
    }
}

void bench_assert_warned(const bench *b, const char *text, const char *file, int line) {
    if (!test_warned(b->context, text)) {
        for (size_t i = 0; i < b->context->warnings.count; i++) {
            print_error("warned: %s\n", b->context->warnings.items[i].text);
        }
        print_error("but not: %s\n", text);
        _fail(file, line);
    }
}

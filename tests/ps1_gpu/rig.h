/* A PlayStation GPU to test, and words to send it. */
#ifndef TS_TESTS_PS1_GPU_RIG_H
#define TS_TESTS_PS1_GPU_RIG_H

#include "gpu/ps1/ps1_gpu.h"
#include "tests/support/test.h"

#define XY(x, y) ((uint32_t)(uint16_t)(x) | (uint32_t)(uint16_t)(y) << 16)
#define UV(u, v, attribute) ((uint32_t)(u) | (uint32_t)(v) << 8 | (uint32_t)(attribute) << 16)
#define CLUT(x, y) ((x) / 16 | (y) << 6)
#define RGB15(r, g, b) ((r) | (g) << 5 | (b) << 10)
#define GP0(gpu, ...) \
    rig_send(gpu, (const uint32_t[]){__VA_ARGS__}, TS_COUNT(((const uint32_t[]){__VA_ARGS__})))

/* Draw modes for the texture page at (512, 0). */
enum { PAGE_4BIT = 0x008, PAGE_8BIT = 0x088, PAGE_15BIT = 0x108, PAGE_X = 512 };

/* An untimed GPU with a context of its own, which may draw anywhere in VRAM. */
ts_ps1_gpu *rig_create(ts_isa isa, unsigned threads);
/* A timed one, as it is after a reset. */
ts_ps1_gpu *rig_create_timed(const ts_ps1_gpu_wiring *wiring);
void rig_destroy(ts_ps1_gpu *gpu);

/* cmocka fixtures for rig_create with the best instruction set. */
int rig_set_up(void **state);
int rig_tear_down(void **state);
#define rig_test(name) cmocka_unit_test_setup_teardown(name, rig_set_up, rig_tear_down)

void rig_send(ts_ps1_gpu *gpu, const uint32_t *words, size_t count);
void rig_put(ts_ps1_gpu *gpu, int x, int y, uint16_t pixel);
uint16_t rig_pixel(ts_ps1_gpu *gpu, int x, int y);
/* Fails at the first pixel that differs, and names `seed`. */
void rig_assert_same_vram(ts_ps1_gpu *a, ts_ps1_gpu *b, uint64_t seed);

/* Sends random pixels to all of VRAM. */
void rig_send_noise(ts_ps1_gpu *gpu, uint64_t seed);
/* Sends `count` random commands of every kind, mostly small, with random states. */
void rig_send_random(ts_ps1_gpu *gpu, uint64_t seed, int count);

#endif

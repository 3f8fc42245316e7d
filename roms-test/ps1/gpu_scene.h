/* For the GPU's speed workloads: a scene is built once, and then sent by DMA again and again.
 *
 * Nothing is ever cleared, so that no work can be dropped and the rasterizer does all of it. */
#ifndef GPU_SCENE_H
#define GPU_SCENE_H

#include "runtime/graphics.h"

enum { SCENE_WORDS = 65536, TEXTURE_X = 512, CLUT_Y = 256 };

static uint32_t scene[SCENE_WORDS];
static uint32_t *scene_end = scene, *scene_last;

static uint32_t random_below(uint32_t limit) {
    static uint32_t state = 1;
    state = state * 1664525 + 1013904223;
    return (state >> 8) % limit;
}

/* Uploads a 256x256 pattern that serves every depth, and a CLUT below it. Half of the texels ask
 * for blending. */
static void scene_init(void) {
    static uint16_t row[256] __attribute__((aligned(4)));
    graphics_init();
    gpu_draw_to(0, 0, SCREEN_WIDTH, SCREEN_HEIGHT);
    for (int y = 0; y <= CLUT_Y; y++) {
        for (int x = 0; x < 256; x++) {
            row[x] = RGB15((x ^ y) & 31, x * 3 & 31, y / 4 & 31) | (x & 8) << 12;
        }
        vram_upload(TEXTURE_X, y, 256, 1, row);
    }
}

static void scene_put(uint32_t word) {
    *scene_end++ = word;
    *scene_last += 1 << 24;
}

static void scene_begin_packet(void) {
    if (scene_last) {
        *scene_last = (*scene_last & ~LIST_END) | ((uint32_t)scene_end & LIST_END);
    }
    scene_last = scene_end++;
    *scene_last = LIST_END;
}

/* Adds a triangle or a rectangle, `size` pixels wide and high, somewhere on the screen. */
static void scene_add(uint32_t command, int depth, int blend_mode, int size) {
    uint32_t page = TEXTURE_PAGE(TEXTURE_X, 0, depth) | blend_mode << 21;
    bool is_rectangle = (command & GP0_RECTANGLE) == GP0_RECTANGLE;
    int x = random_below(SCREEN_WIDTH - size);
    int y = random_below(SCREEN_HEIGHT - size);
    uint32_t corners[] = {XY(random_below(size), 0), XY(size, random_below(size)), XY(0, size)};
    scene_begin_packet();
    scene_put(GP0_DRAW_MODE | DRAW_MODE_DITHER | DRAW_MODE_TO_DISPLAY | page >> 16);
    for (int i = 0; i < (is_rectangle ? 1 : 3); i++) {
        if (i == 0 || command & GP0_SHADED) {
            scene_put((i == 0 ? command : 0) | random_below(1 << 24));
        }
        scene_put(XY(x, y) + (is_rectangle ? 0 : corners[i]));
        if (command & GP0_TEXTURED) {
            scene_put(UV(y + i % 2 * size, y + i / 2 * size) |
                      (i ? page : CLUT(TEXTURE_X, CLUT_Y)));
        }
    }
    if (is_rectangle) {
        scene_put(XY(size, size));
    }
}

static void scene_draw(int times) {
    for (int i = 0; i < times; i++) {
        dma_start(DMA_GPU, scene, 0, CHCR_FROM_RAM | CHCR_LIST);
        gpu_wait();
    }
}

#endif

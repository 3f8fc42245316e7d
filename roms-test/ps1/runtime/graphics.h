/* The GPU: a 320x240 picture with two buffers, drawn through an ordering table.
 *
 *     graphics_init();
 *     for (;;) {
 *         SORT(OT_SLOTS - 1, GP0_RECTANGLE | RGB(0, 0, 64), XY(0, 0), XY(320, 240));
 *         SORT(0, GP0_TRIANGLE | RGB(255, 0, 0), XY(160, 20), XY(40, 220), XY(280, 220));
 *         graphics_present();
 *     }
 *
 * The buffers lie at (0, 0) and (0, 256) in VRAM, so everything from x = 320 on is for textures. */
#ifndef RUNTIME_GRAPHICS_H
#define RUNTIME_GRAPHICS_H

#include "runtime.h"

enum { SCREEN_WIDTH = 320, SCREEN_HEIGHT = 240, OT_SLOTS = 1024 };
enum { DEPTH_4_BITS, DEPTH_8_BITS, DEPTH_15_BITS };

#define RGB(r, g, b) ((uint32_t)(r) | (uint32_t)(g) << 8 | (uint32_t)(b) << 16)
#define RGB15(r, g, b) ((r) | (g) << 5 | (b) << 10)
#define XY(x, y) ((uint16_t)(x) | (uint32_t)(y) << 16)
#define UV(u, v) ((uint32_t)(u) | (uint32_t)(v) << 8)
/* These two go beside a polygon's first and second UV. */
#define CLUT(x, y) ((uint32_t)((x) / 16 | (y) << 6) << 16)
#define TEXTURE_PAGE(x, y, depth) ((uint32_t)((x) / 64 | (y) / 256 << 4 | (depth) << 7) << 16)

/* Keeps a store out of the delay slot of the next call, where it would have that call's line. */
#define BARRIER() __asm__ volatile("" : : : "memory")

/* Resets the GPU, clears both buffers and turns the display on. */
void graphics_init(void);
/* Draws the table, from its highest slot to slot 0, shows the result at the next vertical blank,
 * and begins an empty table. */
void graphics_present(void);

/* Adds a packet of these words to a slot of the table; within a slot the last one added is drawn
 * first. It is a macro so that the debugger names the caller's line as the packet's origin. */
#define SORT(slot, ...)                                                          \
    do {                                                                         \
        const uint32_t words_[] = {__VA_ARGS__};                                 \
        uint32_t *packet_ = packet_add(slot, COUNT(words_));                     \
        _Pragma("GCC unroll 16") for (size_t i_ = 0; i_ < COUNT(words_); i_++) { \
            packet_[i_] = words_[i_];                                            \
        }                                                                        \
        BARRIER();                                                               \
    } while (0)

/* Links room for `words` into a slot, and returns it. The packet's tag is the word before. */
uint32_t *packet_add(int slot, int words);

/* Past the table, at once. */

/* Waits until the GPU has finished all that it was sent. */
void gpu_wait(void);
/* Writes one command of up to 16 words to GP0. */
#define SEND(...)                                       \
    do {                                                \
        const uint32_t words_[] = {__VA_ARGS__};        \
        gpu_wait();                                     \
        for (size_t i_ = 0; i_ < COUNT(words_); i_++) { \
            GP0 = words_[i_];                           \
        }                                               \
        BARRIER();                                      \
    } while (0)
/* Makes that rectangle of VRAM the drawing area, with the origin at its corner. */
void gpu_draw_to(int x, int y, int width, int height);
/* `pixels` is aligned to 4 bytes, and has room for an even number of them. */
void vram_upload(int x, int y, int width, int height, const void *pixels);
void vram_download(int x, int y, int width, int height, void *pixels);
uint16_t vram_pixel(int x, int y);

void dma_start(int channel, const volatile void *address, uint32_t bcr, uint32_t chcr);
void dma_wait(int channel);

#endif

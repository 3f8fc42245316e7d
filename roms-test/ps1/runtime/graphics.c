#include "graphics.h"

enum { SECOND_BUFFER_Y = 256, PACKET_WORDS = 32768 };
enum { FIRST_DOT = 608, CLOCKS_PER_DOT = 8, FIRST_LINE = 16 };

static uint32_t table[OT_SLOTS];
static uint32_t packets[PACKET_WORDS];
static int packet_words;
static int drawing_y;

void dma_start(int channel, const volatile void *address, uint32_t bcr, uint32_t chcr) {
    BARRIER();
    DPCR |= DPCR_ENABLE(channel);
    DMA_MADR(channel) = (uint32_t)address;
    DMA_BCR(channel) = bcr;
    DMA_CHCR(channel) = chcr | CHCR_BUSY;
}

void dma_wait(int channel) {
    while (DMA_CHCR(channel) & CHCR_BUSY) {
    }
    BARRIER();
}

void gpu_wait(void) {
    dma_wait(DMA_GPU);
    while (!(GPUSTAT & GPUSTAT_READY_FOR_COMMAND)) {
    }
}

void gpu_draw_to(int x, int y, int width, int height) {
    SEND(GP0_AREA_START | y << 10 | x, GP0_AREA_END | (y + height - 1) << 10 | (x + width - 1),
         GP0_OFFSET | y << 11 | x);
}

void vram_upload(int x, int y, int width, int height, const void *pixels) {
    GP1 = GP1_DMA_TO_GPU;
    SEND(GP0_CLEAR_CACHE, GP0_UPLOAD, XY(x, y), XY(width, height));
    /* A slice may not be larger than the FIFO, and must divide the image. */
    int words = (width * height + 1) / 2;
    int slice = 16;
    while (words % slice) {
        slice /= 2;
    }
    dma_start(DMA_GPU, pixels, XY(slice, words / slice), CHCR_FROM_RAM | CHCR_SLICE);
    gpu_wait();
}

void vram_download(int x, int y, int width, int height, void *pixels) {
    SEND(GP0_DOWNLOAD, XY(x, y), XY(width, height));
    for (int i = 0; i < (width * height + 1) / 2; i++) {
        while (!(GPUSTAT & GPUSTAT_READY_TO_SEND)) {
        }
        ((uint32_t *)pixels)[i] = GPUREAD;
    }
}

uint16_t vram_pixel(int x, int y) {
    uint32_t pair;
    vram_download(x, y, 1, 1, &pair);
    return pair;
}

static void begin_frame(void) {
    gpu_draw_to(0, drawing_y, SCREEN_WIDTH, SCREEN_HEIGHT);
    dma_start(DMA_OTC, &table[OT_SLOTS - 1], OT_SLOTS, CHCR_FORCE | CHCR_BACKWARD);
    dma_wait(DMA_OTC);
    packet_words = 0;
}

void graphics_init(void) {
    GP1 = GP1_RESET;
    GP1 = GP1_DISPLAY_MODE | DISPLAY_MODE_320;
    GP1 = GP1_HORIZONTAL_RANGE | (FIRST_DOT + SCREEN_WIDTH * CLOCKS_PER_DOT) << 12 | FIRST_DOT;
    GP1 = GP1_VERTICAL_RANGE | (FIRST_LINE + SCREEN_HEIGHT) << 10 | FIRST_LINE;
    GP1 = GP1_DMA_TO_GPU;
    SEND(GP0_DRAW_MODE | DRAW_MODE_DITHER | DRAW_MODE_TO_DISPLAY);
    SEND(GP0_FILL, XY(0, 0), XY(SCREEN_WIDTH, SECOND_BUFFER_Y + SCREEN_HEIGHT));
    GP1 = GP1_DISPLAY_ON;
    drawing_y = SECOND_BUFFER_Y;
    begin_frame();
}

uint32_t *packet_add(int slot, int words) {
    if ((unsigned)slot >= OT_SLOTS || packet_words + 1 + words > PACKET_WORDS) {
        print("no room for a packet in slot %d\n", slot);
        exit(1);
    }
    uint32_t *tag = &packets[packet_words];
    packet_words += 1 + words;
    *tag = words << 24 | table[slot];
    table[slot] = (uint32_t)tag & LIST_END;
    return tag + 1;
}

void graphics_present(void) {
    gpu_wait();
    dma_start(DMA_GPU, &table[OT_SLOTS - 1], 0, CHCR_FROM_RAM | CHCR_LIST);
    gpu_wait();
    wait_vblank();
    GP1 = GP1_DISPLAY_START | drawing_y << 10;
    drawing_y ^= SECOND_BUFFER_Y;
    begin_frame();
}

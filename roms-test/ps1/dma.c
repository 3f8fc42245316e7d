/* The DMA controller's modes, interrupts and timing. The times are those of dma/chopping in
 * ps1-tests, which sends 2,048 words to the GPU. */
#include "runtime/graphics.h"

enum { WORDS = 2048, IMAGE_X = 512, IMAGE_WIDTH = 64, IMAGE_HEIGHT = 64 };
enum {
    DICR_BUS_ERROR = 1 << 15,
    DICR_ENABLE_GPU = 1 << 18,
    DICR_MASTER = 1 << 23,
    DICR_FLAG_GPU = 1 << 26,
};

#define CHOPPING(words_log2, cycles_log2) (CHCR_CHOPPING | (words_log2) << 16 | (cycles_log2) << 20)
#define ADDRESS(pointer) ((uint32_t)(pointer)&LIST_END)

static uint32_t image[WORDS], copy[WORDS];

static void check_ordering_table(void) {
    static uint32_t table[5];
    table[0] = table[1] = 1;
    dma_start(DMA_OTC, &table[4], 4, CHCR_BACKWARD);
    delay(1000);
    CHECK_EQUAL(table[1], 1);
    dma_start(DMA_OTC, &table[4], 4, CHCR_FORCE);
    CHECK_EQUAL(DMA_CHCR(DMA_OTC), CHCR_BACKWARD);
    CHECK_EQUAL(table[4], ADDRESS(&table[3]));
    CHECK_EQUAL(table[2], ADDRESS(&table[1]));
    CHECK_EQUAL(table[1], LIST_END);
    CHECK_EQUAL(table[0], 1);
}

/* Sends a new image in the given way, checks that it arrived, and returns the time it took. */
static uint32_t upload(uint32_t bcr, uint32_t chcr) {
    static uint32_t seed;
    for (int i = 0; i < WORDS; i++) {
        image[i] = seed = seed * 1664525 + 1013904223;
    }
    GP1 = GP1_DMA_TO_GPU;
    SEND(GP0_UPLOAD, XY(IMAGE_X, 0), XY(IMAGE_WIDTH, IMAGE_HEIGHT));
    stopwatch_start();
    dma_start(DMA_GPU, image, bcr, CHCR_FROM_RAM | chcr);
    dma_wait(DMA_GPU);
    uint32_t cycles = stopwatch_cycles();
    uint32_t end = DMA_MADR(DMA_GPU);
    CHECK_EQUAL(end, ADDRESS(chcr & (CHCR_SLICE | CHCR_CHOPPING) ? &image[WORDS] : image));

    SEND(GP0_DOWNLOAD, XY(IMAGE_X, 0), XY(IMAGE_WIDTH, IMAGE_HEIGHT));
    GP1 = GP1_DMA_FROM_GPU;
    dma_start(DMA_GPU, copy, XY(16, WORDS / 16), CHCR_SLICE);
    dma_wait(DMA_GPU);
    CHECK_EQUAL(DMA_BCR(DMA_GPU), 16);
    CHECK_EQUAL(memcmp(image, copy, sizeof image), 0);
    return cycles;
}

static void check_modes(void) {
    CHECK_NEAR(upload(XY(1, WORDS), CHCR_SLICE), 22819, 10);
    CHECK_NEAR(upload(XY(4, WORDS / 4), CHCR_SLICE), 7309, 10);
    CHECK_NEAR(upload(XY(16, WORDS / 16), CHCR_SLICE), 3607, 10);
    CHECK_NEAR(upload(WORDS, CHCR_FORCE), 2196, 10);
    CHECK_NEAR(upload(WORDS, CHCR_FORCE | CHOPPING(0, 0)), 16693, 10);
    CHECK_NEAR(upload(WORDS, CHCR_FORCE | CHOPPING(2, 4)), 13431, 10);
    CHECK_NEAR(upload(WORDS, CHCR_FORCE | CHOPPING(4, 6)), 11034, 10);
}

static void send_list(const uint32_t *first) {
    GP1 = GP1_DMA_TO_GPU;
    dma_start(DMA_GPU, first, 0, CHCR_FROM_RAM | CHCR_LIST);
    delay(5000);
}

static void check_lists(void) {
    static uint32_t last[] = {1 << 24 | LIST_END, GP0_DRAW_MODE | 0x15};
    static uint32_t first;
    first = ADDRESS(last);
    DICR = DICR_MASTER | DICR_ENABLE_GPU;
    I_STAT = 0;
    send_list(&first);
    CHECK_EQUAL(GPUSTAT & 0x1ff, 0x15);
    CHECK_EQUAL(DMA_MADR(DMA_GPU), LIST_END);
    CHECK_EQUAL(DICR, 1U << 31 | DICR_FLAG_GPU | DICR_MASTER | DICR_ENABLE_GPU);
    CHECK(I_STAT & IRQ_DMA);
    DICR = DICR_FLAG_GPU;
    CHECK_EQUAL(DICR, 0);

    /* The channel waits for the GPU's request. */
    GP1 = GP1_DMA_OFF;
    last[1] = GP0_DRAW_MODE | 0x16;
    dma_start(DMA_GPU, last, 0, CHCR_FROM_RAM | CHCR_LIST);
    delay(5000);
    CHECK_EQUAL(GPUSTAT & 0x1ff, 0x15);
    GP1 = GP1_DMA_TO_GPU;
    dma_wait(DMA_GPU);
    CHECK_EQUAL(GPUSTAT & 0x1ff, 0x16);

    first = 0x900000;
    send_list(&first);
    CHECK_EQUAL(DICR, 1U << 31 | DICR_BUS_ERROR);
    CHECK(!(DMA_CHCR(DMA_GPU) & CHCR_BUSY));
    DICR = 0;

    /* A loop never ends, but the CPU goes on, and can stop it. */
    first = ADDRESS(&first);
    send_list(&first);
    wait_vblank();
    CHECK(DMA_CHCR(DMA_GPU) & CHCR_BUSY);
    DMA_CHCR(DMA_GPU) = 0;
    send_list(last);
    CHECK(!(DMA_CHCR(DMA_GPU) & CHCR_BUSY));
}

static void check_sound_memory(void) {
    enum { SPU_ADDRESS = 0x1f801da6, SPUCNT = 0x1f801daa, SPUSTAT = 0x1f801dae };
    enum { DMA_WRITE = 0x20, DMA_READ = 0x30, TRANSFER_MODE = 0x30 };
    PORT16(SPU_ADDRESS) = 0x200;
    PORT16(SPUCNT) = DMA_WRITE;
    CHECK_EQUAL(PORT16(SPUSTAT) & TRANSFER_MODE, DMA_WRITE);
    dma_start(DMA_SPU, image, XY(16, 4), CHCR_FROM_RAM | CHCR_SLICE);
    dma_wait(DMA_SPU);
    PORT16(SPU_ADDRESS) = 0x201;
    PORT16(SPUCNT) = DMA_READ;
    dma_start(DMA_SPU, copy, XY(16, 2), CHCR_SLICE);
    dma_wait(DMA_SPU);
    CHECK_EQUAL(memcmp(image + 2, copy, 128), 0);
}

int main(void) {
    graphics_init();
    check_ordering_table();
    check_modes();
    check_lists();
    check_sound_memory();
    return check_summary();
}

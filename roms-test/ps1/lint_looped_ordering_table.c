/* One packet is added to a table twice, and so links to itself. */
#include "runtime/graphics.h"

static uint32_t table[2];
static uint32_t packet[] = {3 << 24, GP0_RECTANGLE | RGB(255, 0, 0), XY(20, 20), XY(100, 100)};

int main(void) {
    graphics_init();
    dma_start(DMA_OTC, &table[1], 2, CHCR_FORCE | CHCR_BACKWARD);
    dma_wait(DMA_OTC);
    for (int i = 0; i < 2; i++) {
        packet[0] = (packet[0] & ~LIST_END) | table[1];
        table[1] = (uint32_t)packet & LIST_END;
    }
    dma_start(DMA_GPU, &table[1], 0, CHCR_FROM_RAM | CHCR_LIST);
    wait_vblank();
    return 0;
}

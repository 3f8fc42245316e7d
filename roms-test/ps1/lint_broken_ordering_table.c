/* A packet is added to a table that was never cleared, and so links to address 0. */
#include "runtime/graphics.h"

static volatile uint32_t table[2];
static uint32_t packet[] = {3 << 24, GP0_RECTANGLE | RGB(255, 0, 0), XY(20, 20), XY(100, 100)};

int main(void) {
    graphics_init();
    packet[0] |= table[1];
    table[1] = (uint32_t)packet & LIST_END;
    dma_start(DMA_GPU, &table[1], 0, CHCR_FROM_RAM | CHCR_LIST);
    wait_vblank();
    return 0;
}

/* A palette lies inside the buffer that is being drawn. */
#include "runtime/graphics.h"

int main(void) {
    static uint32_t pixels[16 * 16 / 2];
    memset(pixels, 0x11, sizeof pixels);
    graphics_init();
    vram_upload(640, 0, 16, 16, pixels);
    vram_upload(0, 480, 16, 1, pixels);
    SORT(0, GP0_TRIANGLE | GP0_TEXTURED | GP0_RAW, XY(20, 20), UV(0, 0) | CLUT(0, 480), XY(120, 20),
         UV(15, 0) | TEXTURE_PAGE(640, 0, DEPTH_4_BITS), XY(20, 120), UV(0, 15));
    graphics_present();
    return 0;
}

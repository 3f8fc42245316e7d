/* A texture lies inside the buffer that is being drawn. */
#include "runtime/graphics.h"

int main(void) {
    static uint32_t pixels[16 * 16 / 2];
    memset(pixels, 0x11, sizeof pixels);
    graphics_init();
    vram_upload(256, 256, 16, 16, pixels);
    SORT(0, GP0_TRIANGLE | GP0_TEXTURED | GP0_RAW, XY(20, 20), UV(0, 0), XY(120, 20),
         UV(15, 0) | TEXTURE_PAGE(256, 256, DEPTH_15_BITS), XY(20, 120), UV(0, 15));
    graphics_present();
    return 0;
}

/* A polygon's texture was never uploaded. */
#include "runtime/graphics.h"

int main(void) {
    graphics_init();
    SORT(0, GP0_TRIANGLE | GP0_TEXTURED | GP0_RAW, XY(20, 20), UV(0, 0), XY(120, 20),
         UV(15, 0) | TEXTURE_PAGE(640, 0, DEPTH_15_BITS), XY(20, 120), UV(0, 15));
    graphics_present();
    return 0;
}

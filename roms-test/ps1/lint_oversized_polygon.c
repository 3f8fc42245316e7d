/* A triangle wider than 1,023 pixels, which the GPU drops. */
#include "runtime/graphics.h"

int main(void) {
    graphics_init();
    SORT(0, GP0_TRIANGLE | RGB(255, 0, 0), XY(-500, 200), XY(160, 20), XY(800, 200));
    graphics_present();
    return 0;
}

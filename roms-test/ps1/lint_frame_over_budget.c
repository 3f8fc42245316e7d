/* Forty blended layers over the whole screen take the GPU longer than a frame. */
#include "runtime/graphics.h"

int main(void) {
    graphics_init();
    for (int frame = 0; frame < 2; frame++) {
        for (int layer = 0; layer < 40; layer++) {
            SORT(0, GP0_RECTANGLE | GP0_BLENDED | RGB(6 * layer, 0, 0), XY(0, 0),
                 XY(SCREEN_WIDTH, SCREEN_HEIGHT));
        }
        graphics_present();
    }
    return 0;
}

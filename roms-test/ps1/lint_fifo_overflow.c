/* Commands are written to GP0 faster than the GPU draws, with no look at its status. */
#include "runtime/graphics.h"

int main(void) {
    graphics_init();
    for (int i = 0; i < 20; i++) {
        GP0 = GP0_RECTANGLE | RGB(10 * i, 0, 0);
        GP0 = XY(i, i);
        GP0 = XY(100, 100);
    }
    graphics_present();
    return 0;
}

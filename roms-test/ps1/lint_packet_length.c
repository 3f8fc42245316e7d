/* A quad's command in a packet with only a triangle's words. */
#include "runtime/graphics.h"

int main(void) {
    graphics_init();
    SORT(1, GP0_QUAD | RGB(255, 0, 0), XY(20, 20), XY(120, 20), XY(20, 120));
    SORT(0, GP0_DRAW_MODE | DRAW_MODE_TO_DISPLAY);
    graphics_present();
    return 0;
}

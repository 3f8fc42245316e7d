/* Speed workload: layers of translucent triangles and sprites, in all four blend modes. */
#include "gpu_scene.h"

int main(void) {
    scene_init();
    for (int i = 0; i < 24; i++) {
        scene_add(GP0_RECTANGLE | GP0_BLENDED, 0, i % 4, 64);
        scene_add(GP0_RECTANGLE | GP0_BLENDED | GP0_TEXTURED, i % 3, i % 4, 48);
        scene_add(GP0_TRIANGLE | GP0_BLENDED | GP0_SHADED, 0, i % 4, 120);
        scene_add(GP0_TRIANGLE | GP0_BLENDED | GP0_SHADED | GP0_TEXTURED, i % 3, i % 4, 90);
    }
    scene_draw(300);
    return 0;
}

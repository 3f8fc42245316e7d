/* Speed workload: thousands of small triangles, as in a detailed 3D scene. */
#include "gpu_scene.h"

int main(void) {
    static const uint32_t kinds[] = {0, GP0_SHADED, GP0_TEXTURED, GP0_TEXTURED | GP0_SHADED};
    scene_init();
    for (int i = 0; i < 4000; i++) {
        scene_add(GP0_TRIANGLE | kinds[i / 50 % 4], i / 200 % 3, 0, 4 + random_below(14));
    }
    scene_draw(100);
    return 0;
}

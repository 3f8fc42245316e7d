/* Speed workload: large opaque triangles and sprites, of every shading and texture depth. */
#include "gpu_scene.h"

int main(void) {
    scene_init();
    for (int depth = DEPTH_4_BITS; depth <= DEPTH_15_BITS; depth++) {
        scene_add(GP0_RECTANGLE | GP0_TEXTURED, depth, 0, 160);
        scene_add(GP0_TRIANGLE, depth, 0, 230);
        scene_add(GP0_TRIANGLE | GP0_SHADED, depth, 0, 230);
        scene_add(GP0_TRIANGLE | GP0_TEXTURED | GP0_RAW, depth, 0, 230);
        scene_add(GP0_TRIANGLE | GP0_TEXTURED | GP0_SHADED, depth, 0, 230);
    }
    scene_draw(300);
    return 0;
}

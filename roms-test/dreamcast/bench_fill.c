/* A fill-bound workload for the PowerVR2: a few large opaque polygons cover the screen, with a
 * bilinear texture in perspective and Gouraud lighting. */
#include "runtime/scene.h"

enum { FRAMES = 120, SIZE = 256 };

static uint16_t texel(unsigned u, unsigned v) {
    return (u ^ v) / 8 << 11 | (u * v / 64 % 64) << 5 | (u + v) / 16;
}

/* One wall of a corridor, from the edge of the screen to a small far end. */
static void draw_wall(int wall, float scroll) {
    static const float sides[][2] = {{-1, -1}, {1, -1}, {1, 1}, {-1, 1}};
    for (int corner = 0; corner < 4; corner++) {
        const float *side = sides[(wall + corner % 2) % 4];
        float z = corner < 2 ? 1 : 0.25f;
        ta_vertex_uv(320 + 320 * side[0] * z, 240 + 240 * side[1] * z, z, corner % 2,
                     corner < 2 ? scroll : scroll + 1, corner < 2 ? 0xffffffff : 0xff606080,
                     corner == 3);
    }
}

int main(void) {
    video_init(VIDEO_VGA, PIXEL_565);
    scene_init(1 << LIST_OPAQUE);
    uint32_t texture = texture_make(SIZE, texel);
    for (int frame = 0; frame < FRAMES; frame++) {
        scene_begin();
        ta_polygon(PCW_LIST(LIST_OPAQUE) | PCW_STRIP_LENGTH(3) | PCW_GOURAUD | PCW_TEXTURE,
                   ISP_GREATER_EQUAL,
                   TSP_OPAQUE | TSP_BILINEAR | TSP_MODULATE | TSP_SIZE(SIZE, SIZE),
                   TCW_565 | TCW_ADDRESS(texture));
        for (int wall = 0; wall < 4; wall++) {
            draw_wall(wall, frame / 64.0f);
        }
        ta_rectangle(240, 180, 160, 120, 0.25f, 0xff606080);
        ta_end_list();
        scene_finish(0xff000000);
    }
    return 0;
}

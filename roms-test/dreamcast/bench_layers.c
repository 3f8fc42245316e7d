/* Deep translucency for the PowerVR2: twelve large panes that all cut through each other, so that
 * their order differs from pixel to pixel. */
#include "runtime/scene.h"

enum { FRAMES = 30, PANES = 12, TURN = 65536 };

static void draw_pane(int pane, int frame) {
    static const uint32_t tints[] = {0xff4040, 0x40ff40, 0x4040ff, 0xffff40, 0x40ffff, 0xff40ff};
    SinCos tilt = sin_cos(pane * (TURN / PANES) + frame * 150);
    for (int corner = 0; corner < 4; corner++) {
        float x = corner & 1 ? 1 : -1, y = corner & 2 ? 1 : -1;
        uint32_t alpha = corner % 3 ? 0x30000000 : 0x70000000;
        ta_vertex(320 + x * (300 - 4 * pane), 240 + y * (180 + 4 * pane),
                  1 + (x * tilt.cos + y * tilt.sin) * 0.3f, alpha | tints[pane % COUNT(tints)],
                  corner == 3);
    }
}

int main(void) {
    video_init(VIDEO_VGA, PIXEL_565);
    scene_init(1 << LIST_TRANSLUCENT);
    for (int frame = 0; frame < FRAMES; frame++) {
        scene_begin();
        ta_polygon(PCW_LIST(LIST_TRANSLUCENT) | PCW_STRIP_LENGTH(3) | PCW_GOURAUD,
                   ISP_GREATER_EQUAL, TSP_BLEND, 0);
        for (int pane = 0; pane < PANES; pane++) {
            draw_pane(pane, frame);
        }
        ta_end_list();
        scene_finish(0xff202020);
    }
    return 0;
}

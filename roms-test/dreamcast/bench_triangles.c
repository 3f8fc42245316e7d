/* A triangle-bound workload for the PowerVR2: a waving, lit and textured sheet of 19,200 triangles
 * of about 13 pixels each. */
#include "runtime/scene.h"

enum { FRAMES = 60, SIZE = 64, COLUMNS = 120, ROWS = 80 };

static uint16_t texel(unsigned u, unsigned v) {
    return (u ^ v) & 16 ? 0xffff : 0xfd00 | u / 2;
}

static void draw_point(int column, int row, int frame, bool last) {
    SinCos wave = sin_cos(column * 1100 + row * 700 + frame * 900);
    float z = 1 + wave.sin * 0.04f;
    uint32_t light = (uint32_t)(170 + wave.cos * 80);
    ta_vertex_uv(320 + (2 * column - COLUMNS) * 2.5f * z, 240 + (2 * row - ROWS) * 2.7f * z, z,
                 column / 12.0f, row / 12.0f, 0xff000000 | light * 0x010101, last);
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
        for (int row = 0; row < ROWS; row++) {
            for (int column = 0; column <= COLUMNS; column++) {
                draw_point(column, row, frame, false);
                draw_point(column, row + 1, frame, column == COLUMNS);
            }
        }
        ta_end_list();
        scene_finish(0xff102040);
    }
    return 0;
}

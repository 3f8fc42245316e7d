/* A blend-heavy workload for the PowerVR2: 300 soft, textured particles, some added and some laid
 * over, which cover the screen about four times. They go out in no useful order. */
#include "runtime/scene.h"

enum { FRAMES = 60, SIZE = 64, PARTICLES = 300 };

static uint16_t texel(unsigned u, unsigned v) {
    int x = (int)u - SIZE / 2, y = (int)v - SIZE / 2;
    int alpha = 15 - (x * x + y * y) / 64;
    return (alpha > 0 ? alpha : 0) << 12 | 0xfff;
}

int main(void) {
    static const uint32_t tints[] = {0xc0ff8030, 0xa03090ff, 0x8060ff80, 0xe0602080};
    video_init(VIDEO_VGA, PIXEL_565);
    scene_init(1 << LIST_TRANSLUCENT);
    uint32_t texture = texture_make(SIZE, texel);
    for (int frame = 0; frame < FRAMES; frame++) {
        scene_begin();
        for (int i = 0; i < PARTICLES; i++) {
            ta_polygon(PCW_LIST(LIST_TRANSLUCENT) | PCW_STRIP_LENGTH(3) | PCW_TEXTURE,
                       ISP_GREATER_EQUAL,
                       (i % 3 ? TSP_BLEND : TSP_ADD) | TSP_BILINEAR | TSP_MODULATE_ALPHA |
                           TSP_CLAMP_UV | TSP_SIZE(SIZE, SIZE),
                       TCW_4444 | TCW_ADDRESS(texture));
            ta_rectangle(288 + sin_cos(i * 5003 + frame * 200).cos * 280,
                         208 + sin_cos(i * 7919 + frame * 300).sin * 200, 64, 64,
                         1 + i * 113 % PARTICLES / 100.0f, tints[i % COUNT(tints)]);
        }
        ta_end_list();
        scene_finish(0xff101018);
    }
    return 0;
}

/* A colour triangle swings over a chequered floor, inside a ring of glass panes. It uses the opaque
 * and translucent lists, a bilinear texture in perspective, and per-pixel sorting.
 *
 * While A is held the sky turns from blue to orange. Left and right turn the camera, and Start
 * exits. */
#include "runtime/scene.h"

enum { TURN = 65536, PANES = 8, TEXTURE_SIZE = 64 };

#define FOCAL_LENGTH 560.0f
#define CAMERA_DISTANCE 6.0f
#define CAMERA_HEIGHT 1.9f
#define HORIZON 150.0f

typedef struct {
    float x, y, z;
} Point;

static SinCos camera;

static Point project(float x, float y, float z) {
    float across = x * camera.cos - z * camera.sin;
    float w = 1 / (x * camera.sin + z * camera.cos + CAMERA_DISTANCE);
    return (Point){320 + across * FOCAL_LENGTH * w,
                   HORIZON + (CAMERA_HEIGHT - y) * FOCAL_LENGTH * w, w};
}

static uint16_t floor_texel(unsigned u, unsigned v) {
    if (u % 32 == 0 || v % 32 == 0) {
        return 0x2965;
    }
    return (u ^ v) & 32 ? 0xdefb : 0x6b90;
}

static void draw_sky(bool sunset) {
    uint32_t top = sunset ? 0xffe06010 : 0xff102870;
    uint32_t bottom = sunset ? 0xff401020 : 0xff60a0d0;
    ta_polygon(PCW_LIST(LIST_OPAQUE) | PCW_GOURAUD, ISP_GREATER_EQUAL, TSP_OPAQUE, 0);
    ta_vertex(0, 0, 0.01f, top, false);
    ta_vertex(640, 0, 0.01f, top, false);
    ta_vertex(0, 480, 0.01f, bottom, false);
    ta_vertex(640, 480, 0.01f, bottom, true);
}

/* A disc, bright in the middle, as one strip for each slice. */
static void draw_floor(uint32_t texture) {
    enum { SLICES = 32 };
    const float radius = 2.6f;
    ta_polygon(PCW_LIST(LIST_OPAQUE) | PCW_GOURAUD | PCW_TEXTURE, ISP_GREATER_EQUAL,
               TSP_OPAQUE | TSP_BILINEAR | TSP_MODULATE | TSP_SIZE(TEXTURE_SIZE, TEXTURE_SIZE),
               TCW_565 | TCW_ADDRESS(texture));
    Point centre = project(0, 0, 0);
    for (int slice = 0; slice < SLICES; slice++) {
        ta_vertex_uv(centre.x, centre.y, centre.z, 0, 0, 0xffffffff, false);
        for (int edge = 0; edge < 2; edge++) {
            SinCos rim = sin_cos((slice + edge) * (TURN / SLICES));
            float x = rim.cos * radius, z = rim.sin * radius;
            Point p = project(x, 0, z);
            ta_vertex_uv(p.x, p.y, p.z, x * 0.75f, z * 0.75f, 0xff707890, edge);
        }
    }
}

static void draw_triangle(int angle) {
    SinCos spin = sin_cos(angle);
    Point top = project(0, 2.9f, 0);
    Point left = project(-1.5f * spin.cos, 0.3f, -1.5f * spin.sin);
    Point right = project(1.5f * spin.cos, 0.3f, 1.5f * spin.sin);
    ta_polygon(PCW_LIST(LIST_OPAQUE) | PCW_GOURAUD, ISP_GREATER_EQUAL, TSP_OPAQUE, 0);
    ta_vertex(top.x, top.y, top.z, 0xffff2020, false);
    ta_vertex(right.x, right.y, right.z, 0xff20ff20, false);
    ta_vertex(left.x, left.y, left.z, 0xff2040ff, true);
}

/* The panes go out in no useful order: the PowerVR2 sorts them for each pixel. */
static void draw_panes(int angle) {
    static const uint32_t tints[] = {0xff6060, 0xffd040, 0x40e0ff, 0xe070ff};
    const float radius = 2.2f;
    ta_polygon(PCW_LIST(LIST_TRANSLUCENT) | PCW_GOURAUD, ISP_GREATER_EQUAL, TSP_BLEND, 0);
    for (int pane = 0; pane < PANES; pane++) {
        uint32_t tint = tints[pane % COUNT(tints)];
        for (int edge = 0; edge < 2; edge++) {
            SinCos at = sin_cos(angle + pane * (TURN / PANES) + edge * (TURN / 12));
            Point foot = project(at.cos * radius, 0, at.sin * radius);
            Point head = project(at.cos * radius, 1.1f, at.sin * radius);
            ta_vertex(foot.x, foot.y, foot.z, 0xc0000000 | tint, false);
            ta_vertex(head.x, head.y, head.z, 0x40000000 | tint, edge);
        }
    }
}

int main(void) {
    video_init(VIDEO_VGA, PIXEL_0888);
    scene_init(1 << LIST_OPAQUE | 1 << LIST_TRANSLUCENT);
    uint32_t texture = texture_make(TEXTURE_SIZE, floor_texel);

    int heading = TURN / 16;
    for (int frame = 0;; frame = (frame + 1) % TURN) {
        Pad pad = pad_read(0);
        if (pad.buttons & PAD_START) {
            return 0;
        }
        heading += pad.buttons & PAD_LEFT ? -256 : pad.buttons & PAD_RIGHT ? 256 : 0;
        camera = sin_cos(heading);

        /* The triangle swings, so that it never stands edge on. */
        int swing = (int)(sin_cos(frame * 256).sin * TURN / 8);
        scene_begin();
        draw_sky(pad.buttons & PAD_A);
        draw_floor(texture);
        draw_triangle(swing - TURN / 16);
        ta_end_list();
        draw_panes(frame * 96);
        ta_end_list();
        scene_finish(0xff000000);
    }
}

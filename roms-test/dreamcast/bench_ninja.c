/* A speed workload for the Ninja shim: a chain of textured rings, 36,864 triangles in all, drawn
 * by each family of routines in turn. */
#include "ninja/lathe.h"
#include "ninja/paint.h"

enum { LINKS = 16, SEGMENTS = 48, FRAMES = 100, VERTICES = 2048 };

static uint32_t granite(int x, int y) {
    return paint_mix(0xff405060, 0xfff0e0c0, paint_noise(x, y));
}

static void build_chain(NJS_CNK_OBJECT *links) {
    static const struct lathe_finish finish = {0xffffffff, 0x08ffffff, 0, 0, 0};
    NJS_CNK_MODEL *ring = lathe_torus(10, 2, SEGMENTS, &finish);
    for (int i = 0; i < LINKS; i++) {
        links[i].evalflags = NJD_EVAL_UNIT_SCL | NJD_EVAL_BREAK;
        links[i].model = ring;
        links[i].pos[0] = 38 * njCos(i * 0x10000 / LINKS);
        links[i].pos[1] = 38 * njSin(i * 0x10000 / LINKS);
        links[i].ang[0] = i % 2 * NJM_DEG_ANG(90);
        links[i].ang[2] = i * 0x10000 / LINKS + NJM_DEG_ANG(90);
        links[i].sibling = i + 1 < LINKS ? &links[i + 1] : 0;
    }
}

static void draw_chain(const NJS_CNK_OBJECT *links, int frame) {
    NJS_CAMERA camera;
    njInitCamera(&camera);
    njTranslateCameraPosition(&camera, 0, 0, 130);
    njSetCamera(&camera);
    njCnkSetEasyLight(0, 0.6f, 0.8f);
    njCnkSetSimpleLight(0, 0.6f, 0.8f);
    njRotateXYZ(0, frame * 100, frame * 60, frame * 200);
    switch (frame % 5) {
    case 0:
        njCnkEasyDrawObject(links);
        break;
    case 1:
        njCnkSimpleDrawObject(links);
        break;
    case 2:
        njCnkEasyMultiDrawObject(links);
        break;
    case 3:
        njCnkSimpleMultiDrawObject(links);
        break;
    default:
        njCnkDrawObject(links);
    }
}

int main(void) {
    static const struct paint paint = {granite, NJD_TEXFMT_RGB_565, 0};
    static NJS_MATRIX stack[8] __attribute__((aligned(32)));
    static NJS_VERTEX_BUF vertices[VERTICES];
    static NJS_CNK_OBJECT links[LINKS];

    njSetTextureMemorySize(1 << 20);
    njInitSystem(NJD_RESOLUTION_VGA, NJD_FRAMEBUFFER_MODE_RGB565, 1);
    njInitMatrix(stack, 8, 0);
    njInit3D(vertices, VERTICES);
    njInitVertexBuffer(1 << 20, 0, 0, 0, 0);
    if (paint_textures(&paint, 1) < 0) {
        return 1;
    }
    build_chain(links);
    for (int frame = 0; frame < FRAMES; frame++) {
        draw_chain(links, frame);
        njWaitVSync();
    }
    njExitSystem();
    return 0;
}

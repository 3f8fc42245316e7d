/* Draws a .nj file as `tilesort view` does, with the Ninja calls of any program:
 *
 *   tilesort run ninja_view.elf --load MODEL.nj@0x8c400000 --load MODEL.pvm@0x8c800000
 *
 * In place of the archive, .pvr files may follow each other there in the order of the model's list.
 * Textures that are missing are white. A word at 0x8c3ffffc ends the program after that many
 * frames. */
#include <stddef.h>

#include "ninja/ninja.h"
#include "runtime/hardware.h"

#define MODEL_FILE ((uint8_t *)0x8c400000)
#define TEXTURE_FILE ((uint8_t *)0x8c800000)
#define FRAME_LIMIT (*(const uint32_t *)0x8c3ffffc)
#define TAG(a, b, c, d) ((uint32_t)((a) | (b) << 8 | (c) << 16 | (d) << 24))

enum { MAX_TEXTURES = 512, MAX_VERTICES = 8192, MAX_DEPTH = 256 };
enum {
    MODEL_RADIUS = 100,
    CAMERA_DISTANCE = 340,
    VIEW_ANGLE = 0x2000,
    YAW = 0x1400,
    PITCH = 0x1000
};

enum { SIDES = 4, SAMPLE_STEP = 8, ENOUGH_SAMPLES = 96 };

static const NJS_CNK_OBJECT *root;
static const NJS_MOTION *motion;
static uint32_t texture_count;
static NJS_POINT3 low = {1e30f, 1e30f, 1e30f}, high = {-1e30f, -1e30f, -1e30f}, center;
static float radius_squared;

static uint32_t word_at(const uint8_t *at) {
    return TAG(at[0], at[1], at[2], (uint32_t)at[3]);
}

static void relocate(uint32_t *block, const uint8_t *table, const uint8_t *end) {
    for (uint32_t *pointer = block; table < end;) {
        int kind = *table >> 6;
        uint32_t step = *table++ & 0x3f;
        for (int more = kind == 3 ? 3 : kind - 1; more > 0; more--) {
            step = step << 8 | *table++;
        }
        if (kind != 0 && *(pointer += step) != 0) {
            *pointer += (uint32_t)block;
        }
    }
}

static void read_model(void) {
    void *previous = NULL;
    for (uint8_t *at = MODEL_FILE; word_at(at) != 0; at += 8 + word_at(at + 4)) {
        uint32_t tag = word_at(at);
        if (tag == TAG('P', 'O', 'F', '0')) {
            relocate(previous, at + 8, at + 8 + word_at(at + 4));
        }
        previous = at + 8;
        if (tag == TAG('N', 'J', 'C', 'M') && !root) {
            root = previous;
        }
        if (tag == TAG('N', 'M', 'D', 'M') && !motion) {
            motion = previous;
        }
        if (tag == TAG('N', 'J', 'T', 'L')) {
            texture_count = ((NJS_TEXLIST *)previous)->nbTexture;
        }
    }
}

static int load_textures(void) {
    static NJS_TEXMEMLIST records[MAX_TEXTURES];
    static NJS_TEXINFO infos[MAX_TEXTURES];
    static NJS_TEXNAME names[MAX_TEXTURES];
    static NJS_TEXLIST list = {names, 0};
    static const uint16_t white[64] = {[0 ... 63] = 0xffff};

    njInitTexture(records, MAX_TEXTURES);
    njSetTexture(&list);
    const uint8_t *at = TEXTURE_FILE;
    if (word_at(at) == TAG('P', 'V', 'M', 'H')) {
        return njLoadTexturePvmMemory(at, &list);
    }
    for (; list.nbTexture < texture_count; list.nbTexture++) {
        uint32_t i = list.nbTexture;
        if (word_at(at) == TAG('G', 'B', 'I', 'X')) {
            at += 8 + word_at(at + 4);
        }
        if (word_at(at) == TAG('P', 'V', 'R', 'T')) {
            njSetTextureInfo(&infos[i], at, 0, 0, 0);
            at += 8 + word_at(at + 4);
        } else {
            njSetTextureInfo(&infos[i], white, NJD_TEXFMT_TWIDDLED | NJD_TEXFMT_RGB_565, 8, 8);
        }
        njSetTextureName(&names[i], &infos[i], i,
                         NJD_TEXATTR_TYPE_MEMORY | NJD_TEXATTR_GLOBALINDEX);
    }
    return njLoadTexture(&list);
}

static void grow_range(float value, float *least, float *most) {
    *least = value < *least ? value : *least;
    *most = value > *most ? value : *most;
}

static void grow_box(NJS_POINT3 *point) {
    grow_range(point->x, &low.x, &high.x);
    grow_range(point->y, &low.y, &high.y);
    grow_range(point->z, &low.z, &high.z);
}

static void grow_sphere(NJS_POINT3 *point) {
    njSubVector(point, &center);
    if (njScalor2(point) > radius_squared) {
        radius_squared = njScalor2(point);
    }
}

static void visit_vertices(const int32_t *chunk, void (*visit)(NJS_POINT3 *)) {
    static const uint8_t words[] = {4, 8, 3, 4, 4, 4, 4, 4, 4, 6, 7, 7, 7, 7, 7, 7, 4, 5, 5, 5, 5};
    for (; chunk && (chunk[0] & 0xff) != NJD_CE; chunk += 1 + ((uint32_t)chunk[0] >> 16)) {
        for (uint32_t i = 0; i < (uint32_t)chunk[1] >> 16; i++) {
            NJS_POINT3 point;
            njCalcPoint(NULL,
                        (const NJS_POINT3 *)(chunk + 2 + i * words[(chunk[0] & 0xff) - NJD_CV_SH]),
                        &point);
            visit(&point);
        }
    }
}

static void visit_tree(const NJS_CNK_OBJECT *node, void (*visit)(NJS_POINT3 *)) {
    for (; node; node = node->sibling) {
        njPushMatrixEx();
        njMotionTransformEx(node);
        if (node->model && !(node->evalflags & NJD_EVAL_HIDE)) {
            visit_vertices(node->model->vlist, visit);
        }
        if (!(node->evalflags & NJD_EVAL_BREAK)) {
            visit_tree(node->child, visit);
        }
        njPopMatrixEx();
    }
}

/* The library does all the sums, so that they round as they do in the viewer. */
static void frame_model(void) {
    njUnitMatrix(NULL);
    njStartMotionObj(motion, 0);
    visit_tree(root, grow_box);
    njAddVector(&low, &high);
    center = (NJS_POINT3){low.x / 2, low.y / 2, low.z / 2};
    njStartMotionObj(motion, 0);
    visit_tree(root, grow_sphere);
}

static void set_up_lights(void) {
    static NJS_LIGHT key, fill;
    njCreateLight(&key, NJD_PHONG_DIR);
    njSetLightDirection(&key, 0.36f, -0.48f, -0.8f);
    njSetLightIntensity(&key, 0.2f, 0.75f, 0.45f);
    njCreateLight(&fill, NJD_DIR_LIGHT);
    njSetLightDirection(&fill, -0.8f, 0.48f, -0.36f);
    njSetLightIntensity(&fill, 0, 0.25f, 0);
}

static void draw_frame(uint32_t frame, int side) {
    NJS_CAMERA camera;
    njInitCamera(&camera);
    njSetCameraAngle(&camera, VIEW_ANGLE);
    njTranslateCameraPosition(&camera, 0, 0, CAMERA_DISTANCE);
    njSetCamera(&camera);
    njRotateX(NULL, side / 2 ? -PITCH : PITCH);
    njRotateY(NULL, -YAW - side % 2 * NJM_DEG_ANG(180));
    float unit = njInvertSqrt(radius_squared);
    njScale(NULL, MODEL_RADIUS, MODEL_RADIUS, MODEL_RADIUS);
    njScale(NULL, unit, unit, unit);
    njTranslate(NULL, -center.x, -center.y, -center.z);
    if (motion) {
        njCnkDrawMotion(root, motion, (float)(frame % motion->nbFrame));
    } else {
        njCnkDrawObject(root);
    }
    njWaitVSync();
}

static int count_covered(void) {
    int covered = 0;
    for (int y = 0; y < 480; y += SAMPLE_STEP) {
        volatile uint32_t *row = (volatile uint32_t *)(VRAM32 + FB_R_SOF1) + y * 640;
        for (int x = 0; x < 640; x += SAMPLE_STEP) {
            covered += (row[x] ^ row[0]) << 8 != 0;
        }
    }
    return covered;
}

static int choose_side(void) {
    int best = 0, most = 0;
    for (int side = 0; side < SIDES && most < ENOUGH_SAMPLES; side++) {
        uint32_t shown = FB_R_SOF1;
        draw_frame(0, side);
        while (FB_R_SOF1 == shown) {
        }
        int covered = count_covered();
        if (covered > 2 * most) {
            best = side;
            most = covered;
        }
    }
    return best;
}

int main(void) {
    static NJS_MATRIX stack[MAX_DEPTH + 1] __attribute__((aligned(32)));
    static NJS_VERTEX_BUF vertices[MAX_VERTICES];

    read_model();
    njInitSystem(NJD_RESOLUTION_VGA, NJD_FRAMEBUFFER_MODE_ARGB8888, 1);
    njInitMatrix(stack, MAX_DEPTH + 1, 1);
    njInit3D(vertices, MAX_VERTICES);
    njSetBackColor(0x464e5e, 0x464e5e, 0x181c24);
    if (!root || texture_count > MAX_TEXTURES || load_textures() < 0) {
        return 1;
    }
    set_up_lights();
    frame_model();
    int side = choose_side();
    for (uint32_t frame = 0; frame < FRAME_LIMIT || !FRAME_LIMIT; frame++) {
        draw_frame(frame, side);
    }
    njExitSystem();
    return 0;
}

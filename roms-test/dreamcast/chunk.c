/* A Ninja demo: a brass orrery on a marble floor. One motion turns a tree of lit, textured and
 * environment-mapped chunk models; the planet's rings are translucent, and a second tree of
 * modifier volumes, moved by the same motion, casts the shadows. */
#include "ninja/lathe.h"
#include "ninja/paint.h"

#define COUNT(array) ((int)(sizeof(array) / sizeof *(array)))

enum { MARBLE, BRASS, BANDS, RINGS, OCEANS, DUST };
enum { MAX_NODES = 24, FRAMES = 1800, TURN = 0x10000, VERTICES = 1024 };
enum { NIGHT = 0x0a0f24 };

#define ORBIT_HEIGHT 34.0f
/* Where the light goes, sideways, for each unit that it falls. */
#define LIGHT_SLANT_X 0.55f
#define LIGHT_SLANT_Z (-0.25f)

/* Textures */

static uint32_t marble(int x, int y) {
    int vein = (x + y + paint_noise(x, y) / 2) & 63;
    int depth = 150 - 24 * (vein < 32 ? vein : 63 - vein);
    if ((x & 63) == 0 || (y & 63) == 0) {
        return 0xff8a7448;
    }
    return (x ^ y) & 64 ? paint_mix(0xffd8d4cc, 0xffa09c9c, depth)
                        : paint_mix(0xff3c587c, 0xff6c88a8, depth);
}

/* What a brass ball would mirror: a bright sky, a dark horizon, the floor, and the lamp. */
static uint32_t brass(int x, int y) {
    int lamp = (x - 40) * (x - 40) + (y - 34) * (y - 34);
    uint32_t color = y < 72 ? paint_mix(0xfff8dc88, 0xff7c5018, y * 4 - 32)
                            : paint_mix(0xff40280c, 0xffc89440, (y - 72) * 5);
    return paint_mix(color, 0xfffffcec, 280 - lamp / 3);
}

static uint32_t bands(int x, int y) {
    int latitude = y * 16 + paint_noise(x, y * 2) / 3;
    int wave = (int)(70 * njSin(latitude * 190) + 50 * njSin(latitude * 470));
    return paint_mix(0xffc06c34, 0xfffce8b8, 140 + wave);
}

static uint32_t rings(int x, int y) {
    (void)x;
    if (y < 3 || y > 124 || (y > 38 && y < 47)) {
        return 0x00e8d8b0;
    }
    return paint_mix(0x58c8a880, 0xd0fff0d0, paint_noise(5, y * 3) * 2 - 128);
}

static uint32_t oceans(int x, int y) {
    int height = paint_noise(x, y), polar = (y < 64 ? 64 - y : y - 64) + height / 16;
    uint32_t ground = height < 138 ? paint_mix(0xff103890, 0xff2888d8, height * 3 - 180)
                                   : paint_mix(0xff389040, 0xffc8b070, (height - 138) * 4);
    return paint_mix(ground, 0xfff8f8ff, (polar - 56) * 64);
}

static uint32_t dust(int x, int y) {
    return paint_mix(0xff882814, 0xfff08c50, paint_noise(x, y + 40) * 2 - 110);
}

static const struct paint paints[] = {
    [MARBLE] = {marble, NJD_TEXFMT_RGB_565, 0}, [BRASS] = {brass, NJD_TEXFMT_RGB_565, 2},
    [BANDS] = {bands, NJD_TEXFMT_RGB_565, 1},   [RINGS] = {rings, NJD_TEXFMT_ARGB_4444, 1},
    [OCEANS] = {oceans, NJD_TEXFMT_RGB_565, 1}, [DUST] = {dust, NJD_TEXFMT_RGB_565, 2},
};

/* The model */

static const struct lathe_finish polished = {0xffffffff, 0, BRASS, NJD_FST_ENV | NJD_FST_IL, 0};

static NJS_CNK_OBJECT bodies[MAX_NODES], shadows[MAX_NODES];
static NJS_MKEY_A keys[MAX_NODES][2];
static NJS_MDATA1 tracks[MAX_NODES];
static const NJS_MOTION motion = {tracks, FRAMES, NJD_MTYPE_ANG_1, 1};
static int nodes;

static void attach(NJS_CNK_OBJECT *parent, NJS_CNK_OBJECT *node) {
    NJS_CNK_OBJECT **link = &parent->child;
    while (*link) {
        link = &(*link)->sibling;
    }
    *link = node;
    parent->evalflags &= ~(uint32_t)NJD_EVAL_BREAK;
}

static void show(NJS_CNK_OBJECT *node, NJS_CNK_MODEL *model) {
    node->model = model;
    if (model) {
        node->evalflags &= ~(uint32_t)NJD_EVAL_HIDE;
    }
}

/* Nodes are added depth first, which is the order of a motion's tracks. */
static int add_node(int parent, NJS_CNK_MODEL *model, float x, float y) {
    int node = nodes++;
    for (int i = 0; i < 2; i++) {
        NJS_CNK_OBJECT *tree = i ? shadows : bodies;
        tree[node].evalflags = NJD_EVAL_UNIT_SCL | NJD_EVAL_HIDE | NJD_EVAL_BREAK;
        tree[node].pos[0] = x;
        tree[node].pos[1] = y;
        if (node != parent) {
            attach(&tree[parent], &tree[node]);
        }
    }
    show(&bodies[node], model);
    return node;
}

static void spin(int node, Angle start, int turns) {
    keys[node][0].key[1] = start;
    keys[node][1].key[1] = start + turns * TURN;
    keys[node][1].keyframe = FRAMES;
    tracks[node].p[0] = keys[node];
    tracks[node].nb[0] = 2;
}

static NJS_CNK_MODEL *rod(float length) {
    const NJS_POINT2 profile[] = {{0, -1.2f},   {0.9f, -0.8f}, {1.2f, 0},
                                  {0.9f, 0.8f}, {0.5f, 1.2f},  {0.5f, length}};
    return lathe_model(profile, COUNT(profile), 10, &polished);
}

static NJS_CNK_MODEL *globe(float radius, int texture) {
    const struct lathe_finish finish = {0xffffffff, 0x08504840, texture, 0, 0};
    return lathe_sphere(radius, radius > 8 ? 36 : 24, &finish);
}

static void cast_shadow(int node, float radius) {
    show(&shadows[node], lathe_volume(radius, ORBIT_HEIGHT + 2, 28));
}

/* An arm that leaves the column at `height` and holds a moon level with the planet. */
static void add_moon(float height, float reach, float radius, int texture, Angle start, int turns) {
    int pivot = add_node(0, lathe_torus(2.6f, 0.9f, 16, &polished), 0, height);
    spin(pivot, start, turns);
    bodies[add_node(pivot, rod(reach), reach, 0)].ang[2] = NJM_DEG_ANG(90);
    int post = add_node(pivot, rod(ORBIT_HEIGHT - height), reach, 0);
    int moon = add_node(post, globe(radius, texture), 0, ORBIT_HEIGHT - height);
    spin(moon, 0, 7);
    cast_shadow(moon, radius);
}

static void build_orrery(void) {
    static const NJS_POINT2 column[] = {
        {14, 0},      {14.4f, 1}, {13.6f, 2}, {11, 2.4f},    {10.6f, 3.6f}, {7, 4.6f},
        {3.6f, 6.4f}, {2.2f, 9},  {2, 18},    {3.2f, 19.4f}, {1.4f, 21},    {1.2f, 26},
    };
    static const NJS_POINT2 disc[] = {{24, 0}, {14, 0}};
    static const struct lathe_finish ice = {0xffffffff, 0, RINGS,
                                            NJD_FST_UA | NJD_FST_DB | NJD_FST_IL, 0};

    add_node(0, lathe_model(column, COUNT(column), 28, &polished), 0, 0);
    int foot = add_node(0, 0, 0, 3);
    show(&shadows[foot], lathe_volume(14.6f, 5, 28));
    shadows[foot].pos[0] = -LIGHT_SLANT_X * (ORBIT_HEIGHT - 4);
    shadows[foot].pos[2] = -LIGHT_SLANT_Z * (ORBIT_HEIGHT - 4);
    int centre = add_node(0, 0, 0, ORBIT_HEIGHT);
    spin(centre, NJM_DEG_ANG(-50), -1);
    cast_shadow(centre, 11);
    int tilt = add_node(centre, lathe_model(disc, COUNT(disc), 56, &ice), 0, 0);
    bodies[tilt].ang[2] = NJM_DEG_ANG(-17);
    spin(add_node(tilt, globe(11, BANDS), 0, 0), 0, 5);
    add_moon(16, 31, 3.6f, DUST, NJM_DEG_ANG(-65), 4);
    add_moon(13, 41, 5.4f, OCEANS, NJM_DEG_ANG(185), 2);
    add_moon(10, 50, 3, BANDS, NJM_DEG_ANG(48), 1);
}

static NJS_CNK_MODEL *build_floor(void) {
    static const NJS_POINT2 profile[] = {{420, 0}, {280, 0}, {190, 0}, {140, 0}, {105, 0},
                                         {80, 0},  {60, 0},  {40, 0},  {20, 0},  {0, 0}};
    static const struct lathe_finish stone = {0xffe0e0e0, 0, MARBLE, NJD_FST_IS, 44};
    return lathe_model(profile, COUNT(profile), 24, &stone);
}

/* The scene */

static void light_scene(void) {
    static NJS_LIGHT lamp, glow;
    static NJS_FOG_TABLE fog;
    NJS_VECTOR direction = {LIGHT_SLANT_X, -1, LIGHT_SLANT_Z};
    njUnitVector(&direction);
    njCreateLight(&lamp, NJD_PHONG_DIR);
    njSetLightDirection(&lamp, direction.x, direction.y, direction.z);
    njSetLightColor(&lamp, 1, 0.95f, 0.86f);
    njSetLightIntensity(&lamp, 1, 0.75f, 0.2f);
    njCreateLight(&glow, NJD_POINT_LIGHT);
    njSetLightLocation(&glow, -30, 60, 90);
    njSetLightColor(&glow, 0.45f, 0.45f, 0.55f);
    njSetLightRange(&glow, 95, 400);

    njSetBackColor(NIGHT, NIGHT, NIGHT);
    njSetFogColor(NIGHT);
    njGenerateFogTable3(fog, -115, -290);
    njSetFogTable(fog);
    njFogEnable();
    njSetCheapShadowMode(112);
}

static void draw_frame(const NJS_CNK_MODEL *floor, int frame) {
    /* Leans the upright shadow volumes along the light, about the plane of the orbits. */
    static const NJS_MATRIX lean = {{1, 0, 0, 0, -LIGHT_SLANT_X, 1, -LIGHT_SLANT_Z, 0, 0, 0, 1, 0,
                                     LIGHT_SLANT_X * ORBIT_HEIGHT, 0, LIGHT_SLANT_Z * ORBIT_HEIGHT,
                                     1}};
    Angle sway = NJM_DEG_ANG(12) + (Angle)(3600 * njSin(frame * TURN / FRAMES));
    NJS_CAMERA camera;
    njInitCamera(&camera);
    njTranslateCameraPosition(&camera, 100 * njSin(sway), 58, 100 * njCos(sway));
    njPointCameraInterest(&camera, 0, 22, 0);
    njSetCamera(&camera);

    njControl3D(NJD_CONTROL_3D_SHADOW);
    njCnkDrawModel(floor);
    njControl3D(NJD_CONTROL_3D_MODEL_CLIP);
    njCnkDrawMotion(bodies, &motion, (float)frame);

    njPushMatrixEx();
    njMultiMatrix(0, &lean);
    njCnkModDrawMotion(shadows, &motion, (float)frame);
    njPopMatrixEx();
}

int main(void) {
    static NJS_MATRIX stack[16] __attribute__((aligned(32)));
    static NJS_VERTEX_BUF vertices[VERTICES];

    njInitSystem(NJD_RESOLUTION_VGA, NJD_FRAMEBUFFER_MODE_ARGB8888, 1);
    njInitMatrix(stack, COUNT(stack), 0);
    njInit3D(vertices, VERTICES);
    njInitVertexBuffer(200000, 20000, 20000, 0, 0);
    if (paint_textures(paints, COUNT(paints)) < 0) {
        return 1;
    }
    build_orrery();
    const NJS_CNK_MODEL *floor = build_floor();
    light_scene();

    for (int frame = 0;; frame = (frame + 1) % FRAMES) {
        draw_frame(floor, frame);
        njWaitVSync();
    }
}

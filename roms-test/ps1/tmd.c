/* The libgs demo: an orrery. A ringed planet turns inside two gimbals, and carries a moon
 * that has a moon of its own. The TMD and its textures are made here, as the program starts.
 *
 * Left and right move the camera, up and down tilt it, and Start exits. */
#include "libgs/libgs.h"
#include "libgs/model.h"

enum { WIDTH = 320, HEIGHT = 240, PROJECTION = 335, OT_LENGTH = 11, OT_ENTRIES = 1 << OT_LENGTH };
enum { TILE = 64, PAGE = 64, TEXTURE_X = 512, CLUT_Y = 256, COLORS = 256, STARS = 70 };
enum {
    PAD_START = 1 << 3,
    PAD_UP = 1 << 4,
    PAD_RIGHT = 1 << 5,
    PAD_DOWN = 1 << 6,
    PAD_LEFT = 1 << 7
};
enum { OUTER, INNER, PLANET, RING_TOP, RING_BOTTOM, MOON_ARM, MOON, PEBBLE_ARM, PEBBLE, PARTS };
enum { BANDS, DUST, ROCK, TEXTURES };

typedef struct {
    GsCOORDINATE2 place;
    GsDOBJ2 object;
    SVECTOR angles, spin;
} Part;

typedef struct {
    int at;
    uint8_t rgb[3];
} Stop;

static Part parts[PARTS];
static uint32_t tmd[16000];
static GsOT_TAG tags[2][OT_ENTRIES];
static GsOT tables[2] = {{.length = OT_LENGTH, .org = tags[0]},
                         {.length = OT_LENGTH, .org = tags[1]}};
static uint32_t packets[2][12000];

static uint32_t scramble(uint32_t x) {
    x = (x ^ x >> 15) * 0x2c1b3c6d;
    x = (x ^ x >> 12) * 0x297a2d39;
    return x ^ x >> 15;
}

/* Smooth noise from 0 to 255 that repeats with the tile, in cells of 1 << shift texels. */
static int noise(int x, int y, int shift) {
    int size = 1 << shift;
    int sum = 0;
    for (int corner = 0; corner < 4; corner++) {
        int cx = ((x >> shift) + corner % 2) & ((TILE >> shift) - 1);
        int cy = (y >> shift) + corner / 2;
        int wx = corner % 2 ? x % size : size - x % size;
        int wy = corner / 2 ? y % size : size - y % size;
        sum += (scramble(cx + cy * 57 + shift * 9973) & 255) * wx * wy;
    }
    return sum >> 2 * shift;
}

static int paint(int texture, int x, int y) {
    if (texture == BANDS) {
        int latitude = y * 16 + noise(x, y, 3) / 4;
        return 128 + rsin(latitude * 19) / 64 + rsin(latitude * 47) / 96;
    }
    if (texture == DUST) {
        return y / 4 == 9 ? 0 : 40 + noise(0, y, 2) * 3 / 4;
    }
    return noise(x, y, 4);
}

static void make_texture(int texture, const Stop *ramp) {
    static uint8_t pixels[TILE][TILE] __attribute__((aligned(4)));
    static uint16_t clut[COLORS] __attribute__((aligned(4)));
    /* Painting every fourth texel shortens the wait at the start. */
    for (int y = 0; y < TILE; y++) {
        int right = paint(texture, 0, y);
        for (int x = 0; x < TILE; x += 4) {
            int left = right;
            right = texture == DUST ? left : paint(texture, x + 4, y);
            for (int i = 0; i < 4; i++) {
                pixels[y][x + i] = left + (right - left) * i / 4;
            }
        }
    }
    for (int i = 1; i < COLORS; i++) {
        ramp += i > ramp[1].at;
        clut[i] = 0x8000;
        for (int channel = 0; channel < 3; channel++) {
            int rise = ramp[1].rgb[channel] - ramp[0].rgb[channel];
            int level = ramp[0].rgb[channel] + rise * (i - ramp[0].at) / (ramp[1].at - ramp[0].at);
            clut[i] |= level / 8 << 5 * channel;
        }
    }
    LoadImage(&(RECT){TEXTURE_X + texture * PAGE, 0, TILE / 2, TILE}, pixels);
    LoadImage(&(RECT){TEXTURE_X, CLUT_Y + texture, COLORS, 1}, clut);
    DrawSync(0);
}

/* A flat ring; `shape` is 1 for its upper side and -1 for its lower. Both are lit from above. */
static void ring_point(const void *shape, int column, int row, SVECTOR *position, SVECTOR *normal) {
    int around = column * ONE / 24 * *(const int *)shape;
    int radius = 620 + row * 330;
    *position = (SVECTOR){radius * rsin(around) / ONE, 0, -radius * rcos(around) / ONE, 0};
    *normal = (SVECTOR){0, -ONE, 0, 0};
}

static int add_torus(Model *model, Torus torus, int texture, uint32_t color) {
    const Surface surface = {torus.columns,
                             torus.rows,
                             torus_point,
                             &torus,
                             .tile = color ? 0 : TILE,
                             .quads_per_tile = torus.rows,
                             .tpage = GetTPage(1, 0, TEXTURE_X + texture * PAGE, 0),
                             .clut = GetClut(TEXTURE_X, CLUT_Y + texture),
                             .color = color};
    return model_add(model, &surface);
}

static int add_ring(Model *model, int side) {
    const Surface surface = {24,
                             1,
                             ring_point,
                             &side,
                             .blended = true,
                             .tile = TILE,
                             .quads_per_tile = 1,
                             .tpage = GetTPage(1, 1, TEXTURE_X + DUST * PAGE, 0),
                             .clut = GetClut(TEXTURE_X, CLUT_Y + DUST)};
    return model_add(model, &surface);
}

static void add_part(int which, int parent, int distance, SVECTOR angles, SVECTOR spin) {
    Part *part = &parts[which];
    GsInitCoordinate2(parent < 0 ? WORLD : &parts[parent].place, &part->place);
    part->place.coord.t[0] = distance;
    part->angles = angles;
    part->spin = spin;
}

static void build_scene(void) {
    make_texture(BANDS, (const Stop[]){{0, {96, 40, 48}},
                                       {90, {208, 104, 56}},
                                       {170, {248, 200, 136}},
                                       {255, {255, 248, 224}}});
    make_texture(DUST, (const Stop[]){{0, {0, 0, 8}}, {128, {88, 72, 88}}, {255, {216, 184, 152}}});
    make_texture(ROCK, (const Stop[]){{0, {8, 32, 128}},
                                      {130, {32, 128, 216}},
                                      {140, {72, 160, 80}},
                                      {255, {248, 248, 216}}});
    enum { SHAPES = 7 };
    Model model = model_begin(tmd, SHAPES);
    const int shapes[SHAPES][2] = {
        {OUTER, add_torus(&model, (Torus){36, 4, 1500, 42, ONE}, 0, 0x58b8f0)},
        {INNER, add_torus(&model, (Torus){32, 4, 1330, 34, ONE}, 0, 0xe0c8b8)},
        {PLANET, add_torus(&model, (Torus){20, 10, 0, 480, ONE / 2}, BANDS, 0)},
        {RING_TOP, add_ring(&model, 1)},
        {RING_BOTTOM, add_ring(&model, -1)},
        {MOON, add_torus(&model, (Torus){12, 6, 0, 150, ONE / 2}, ROCK, 0)},
        {PEBBLE, add_torus(&model, (Torus){8, 4, 0, 48, ONE / 2}, 0, 0xd8d8e8)},
    };
    for (int i = 0; i < SHAPES; i++) {
        model_link(&model, shapes[i][1], &parts[shapes[i][0]].object);
    }
    const SVECTOR still = {0};
    add_part(OUTER, -1, 0, (SVECTOR){120, 0, -200, 0}, (SVECTOR){0, 3, 0, 0});
    add_part(INNER, OUTER, 0, (SVECTOR){500, 0, 0, 0}, (SVECTOR){7, 0, 0, 0});
    add_part(PLANET, -1, 0, (SVECTOR){0, 0, 0, 0}, (SVECTOR){0, -12, 0, 0});
    add_part(RING_TOP, PLANET, 0, still, still);
    add_part(RING_BOTTOM, PLANET, 0, still, still);
    add_part(MOON_ARM, PLANET, 0, (SVECTOR){0, 900, 0, 0}, (SVECTOR){0, 5, 0, 0});
    add_part(MOON, MOON_ARM, 1130, still, (SVECTOR){0, 20, 0, 0});
    add_part(PEBBLE_ARM, MOON, 0, (SVECTOR){0, 0, 500, 0}, (SVECTOR){0, 15, 0, 0});
    add_part(PEBBLE, PEBBLE_ARM, 260, still, still);
}

static void set_lights(void) {
    GsSetFlatLight(0, &(GsF_LIGHT){70, 55, 45, 255, 240, 216});
    GsSetFlatLight(1, &(GsF_LIGHT){-90, -20, -10, 48, 72, 144});
    GsSetAmbient(ONE / 5, ONE / 5, ONE / 4);
    GsSetLightMode(0);
}

static void sort_sky(GsOT *table, int frame, int yaw) {
    for (int i = 0; i < STARS; i++) {
        uint32_t seed = scramble(i + 1);
        int level = 150 + rsin(frame * (20 + i % 30) + i * 500) / 48;
        const GsBOXF star = {0,
                             (int)((seed + yaw / 2) % WIDTH) - WIDTH / 2,
                             (int)((seed >> 12) % HEIGHT) - HEIGHT / 2,
                             1,
                             1,
                             level,
                             level,
                             level + 16};
        GsSortBoxFill(&star, table, OT_ENTRIES - 1);
    }
    /* Sorted last, so drawn first. The library has no shaded box, but lines are dithered. */
    for (int y = 0; y < HEIGHT; y++) {
        int glow = y * y / 900;
        const GsGLINE line = {0,        -WIDTH / 2,   y - HEIGHT / 2, WIDTH / 2,    y - HEIGHT / 2,
                              6 + glow, 8 + glow / 3, 28 + glow,      2 + glow / 5, 4 + glow / 2,
                              16 + glow};
        GsSortGLine(&line, table, OT_ENTRIES - 1);
    }
}

static void sort_parts(GsOT *table) {
    for (Part *part = parts; part < parts + PARTS; part++) {
        part->angles.vx += part->spin.vx;
        part->angles.vy += part->spin.vy;
        RotMatrix(&part->angles, &part->place.coord);
        part->place.flg = 0;
        if (part->object.tmd) {
            MATRIX world;
            MATRIX screen;
            GsGetLws(&part->place, &world, &screen);
            GsSetLightMatrix(&world);
            GsSetLsMatrix(&screen);
            GsSortObject4(&part->object, table, 0, getScratchAddr(0));
        }
    }
}

static void aim_camera(int yaw, int pitch) {
    enum { DISTANCE = 4300 };
    GsVIEW2 view = {GsIDMATRIX, WORLD};
    RotMatrixY(yaw, &view.view);
    RotMatrixX(pitch, &view.view);
    RotMatrixZ(-140, &view.view);
    MulMatrix2(&GsIDMATRIX2, &view.view);
    view.view.t[2] = DISTANCE;
    GsSetView2(&view);
}

int main(void) {
    volatile uint8_t *pad;
    volatile uint8_t *second_pad;
    GetPadBuf(&pad, &second_pad);
    GsInitGraph(WIDTH, HEIGHT, GsNONINTER | GsOFSGPU, 1, 0);
    GsDefDispBuff(0, 0, 0, 256);
    GsInit3D();
    GsSetProjection(PROJECTION);
    FntLoad(960, 256);
    int caption = FntOpen(-WIDTH / 2 + 8, HEIGHT / 2 - 14, 256, 8, 0, 64);
    build_scene();
    set_lights();

    int yaw = 0;
    int pitch = 230;
    for (int frame = 0;; frame++) {
        int pressed = pad[0] == 0 ? ~pad[2] : 0;
        if (pressed & PAD_START) {
            return 0;
        }
        yaw += (pressed & PAD_LEFT ? 16 : 0) - (pressed & PAD_RIGHT ? 16 : 0);
        pitch += (pressed & PAD_UP ? 12 : 0) - (pressed & PAD_DOWN ? 12 : 0);
        aim_camera(yaw, pitch);

        int buffer = GsGetActiveBuff();
        GsSetWorkBase((PACKET *)packets[buffer]);
        GsClearOt(0, 0, &tables[buffer]);
        sort_sky(&tables[buffer], frame, yaw);
        sort_parts(&tables[buffer]);
        FntPrint(caption, "~c765tilesort ~c668libgs + TMD");

        DrawSync(0);
        VSync(0);
        GsSwapDispBuff();
        GsDrawOt(&tables[buffer]);
        FntFlush(caption);
    }
}

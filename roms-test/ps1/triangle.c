/* A lit ring tumbles before a shaded triangle, over a tiled floor. It uses the GTE, an ordering
 * table, a palette texture, blending and dithering.
 *
 * Hold cross for a sunset. Left and right turn the ring, and start exits. */
#include "runtime/graphics.h"
#include "runtime/gte.h"

enum { HORIZON = 150, EYE_DISTANCE = 280 };
enum { SEGMENTS = 20, SIDES = 10, RING_RADIUS = 150, TUBE_RADIUS = 58, RING_DEPTH = 800 };
enum { TEXTURE_X = 320, TEXTURE_SIZE = 32, PALETTE_Y = 255 };
enum { FLOOR_HEIGHT = 130, TILE = 200, FLOOR_COLUMNS = 20, FLOOR_ROWS = 14, FLOOR_NEAR = 190 };
enum { SLOT_SKY = OT_SLOTS - 1, SLOT_FLOOR = OT_SLOTS - 2, SLOT_SHADOW = OT_SLOTS - 3 };

typedef struct {
    uint32_t zenith, horizon;
    Matrix light_colors;
} Mood;

static const Mood day = {
    RGB(16, 40, 112), RGB(150, 205, 245), {{{3900, 300, 0}, {3700, 900, 0}, {3200, 2600, 0}}}};
static const Mood sunset = {
    RGB(220, 90, 16), RGB(255, 220, 120), {{{4096, 1600, 0}, {2300, 200, 0}, {1000, 1800, 0}}}};
static const Matrix light_directions = {{{-2100, -2700, -2250}, {3300, 2300, -700}, {0, 0, 0}}};

typedef struct {
    uint32_t xy, depth, color;
} Corner;

static Vector positions[SEGMENTS][SIDES], normals[SEGMENTS][SIDES];

static void make_ring(void) {
    for (int segment = 0; segment < SEGMENTS; segment++) {
        int along = segment * ONE / SEGMENTS;
        for (int side = 0; side < SIDES; side++) {
            int around = side * ONE / SIDES;
            int reach = RING_RADIUS + TUBE_RADIUS * cosine(around) / ONE;
            positions[segment][side] =
                (Vector){reach * cosine(along) / ONE, reach * sine(along) / ONE,
                         TUBE_RADIUS * sine(around) / ONE};
            normals[segment][side] = (Vector){cosine(around) * cosine(along) / ONE,
                                              cosine(around) * sine(along) / ONE, sine(around)};
        }
    }
}

/* Four squares with bevelled edges, at four bits a texel. */
static void make_texture(void) {
    static uint32_t texels[TEXTURE_SIZE][TEXTURE_SIZE / 8];
    static uint16_t palette[16] __attribute__((aligned(4)));
    for (int y = 0; y < TEXTURE_SIZE; y++) {
        for (int x = 0; x < TEXTURE_SIZE; x++) {
            int bevel = (x % 16 == 0 || y % 16 == 0) - (x % 16 == 15 || y % 16 == 15);
            uint32_t index = ((x ^ y) & 16 ? 11 : 3) + 3 * bevel;
            texels[y][x / 8] |= index << 4 * (x % 8);
        }
    }
    for (int i = 0; i < 16; i++) {
        palette[i] = RGB15(3 + i + i / 2, 5 + i + i / 2, 9 + i + i / 4);
    }
    vram_upload(TEXTURE_X, 0, TEXTURE_SIZE / 4, TEXTURE_SIZE, texels);
    vram_upload(TEXTURE_X, PALETTE_Y, 16, 1, palette);
}

static void draw_sky(const Mood *mood) {
    SORT(SLOT_SKY, GP0_TRIANGLE | GP0_SHADED | RGB(255, 40, 40), XY(160, 10), RGB(40, 255, 40),
         XY(50, HORIZON + 12), RGB(40, 40, 255), XY(270, HORIZON + 12));
    SORT(SLOT_SKY, GP0_QUAD | GP0_SHADED | mood->zenith, XY(0, 0), mood->zenith,
         XY(SCREEN_WIDTH, 0), mood->horizon, XY(0, HORIZON + 20), mood->horizon,
         XY(SCREEN_WIDTH, HORIZON + 20));
}

static uint32_t floor_point(int x, int z) {
    return XY(SCREEN_WIDTH / 2 + x * EYE_DISTANCE / z,
              HORIZON - 4 + FLOOR_HEIGHT * EYE_DISTANCE / z);
}

static void draw_floor(int frame) {
    const int last = TEXTURE_SIZE - 1;
    for (int row = 0; row < FLOOR_ROWS; row++) {
        int near = FLOOR_NEAR + (row + 1) * TILE - frame * 2 % TILE;
        int far = near + TILE;
        int shade = 150 - far / 40;
        for (int column = 0; column < FLOOR_COLUMNS; column++) {
            int left = (column - FLOOR_COLUMNS / 2) * TILE;
            int right = left + TILE;
            int edge = far * (SCREEN_WIDTH / 2) / EYE_DISTANCE;
            if (right > -edge && left < edge) {
                SORT(
                    SLOT_FLOOR, GP0_QUAD | GP0_TEXTURED | RGB(shade, shade, shade),
                    floor_point(left, far), UV(0, 0) | CLUT(TEXTURE_X, PALETTE_Y),
                    floor_point(right, far), UV(last, 0) | TEXTURE_PAGE(TEXTURE_X, 0, DEPTH_4_BITS),
                    floor_point(left, near), UV(0, last), floor_point(right, near), UV(last, last));
            }
        }
    }
}

static void draw_shadow(void) {
    uint32_t before = XY(160 + 70, 212);
    for (int angle = ONE / 16; angle <= ONE; angle += ONE / 16) {
        uint32_t point = XY(160 + 70 * cosine(angle) / ONE, 212 + 12 * sine(angle) / ONE);
        SORT(SLOT_SHADOW, GP0_TRIANGLE | GP0_BLENDED, XY(160, 212), before, point);
        before = point;
    }
}

static void draw_face(const Corner *a, const Corner *b, const Corner *c) {
    GTE_SET(GTE_SXY0, a->xy);
    GTE_SET(GTE_SXY1, b->xy);
    GTE_SET(GTE_SXY2, c->xy);
    GTE_RUN(GTE_NCLIP);
    if ((int32_t)GTE_GET(GTE_MAC0) < 0) {
        int slot = (a->depth + b->depth + c->depth) / 4;
        SORT(slot, GP0_TRIANGLE | GP0_SHADED | a->color, a->xy, b->color, b->xy, c->color, c->xy);
    }
}

static void draw_ring(const Mood *mood, int tilt, int turn) {
    static Corner corners[SEGMENTS][SIDES];
    Matrix rotation = matrix_rotation(tilt, turn);
    Matrix lights = matrix_product(&light_directions, &rotation);
    gte_set_transform(&rotation, 0, 0, RING_DEPTH);
    gte_set_lights(&lights, &mood->light_colors, ONE / 5);
    for (int segment = 0; segment < SEGMENTS; segment++) {
        GTE_SET(GTE_RGBC, segment % 4 < 2 ? RGB(255, 200, 60) : RGB(250, 245, 235));
        for (int side = 0; side < SIDES; side++) {
            Corner *corner = &corners[segment][side];
            GTE_SET_VECTOR(0, positions[segment][side]);
            GTE_RUN(GTE_RTPS);
            corner->xy = GTE_GET(GTE_SXY2);
            corner->depth = GTE_GET(GTE_SZ3);
            GTE_SET_VECTOR(0, normals[segment][side]);
            GTE_RUN(GTE_NCCS);
            corner->color = GTE_GET(GTE_RGB2);
        }
    }
    for (int segment = 0; segment < SEGMENTS; segment++) {
        const Corner *here = corners[segment];
        const Corner *next = corners[(segment + 1) % SEGMENTS];
        for (int side = 0; side < SIDES; side++) {
            int after = (side + 1) % SIDES;
            draw_face(&here[side], &next[side], &here[after]);
            draw_face(&next[side], &next[after], &here[after]);
        }
    }
}

int main(void) {
    graphics_init();
    gte_init(SCREEN_WIDTH / 2, 118, EYE_DISTANCE);
    make_ring();
    make_texture();
    int turn = 0;
    for (int frame = 0;; frame++) {
        uint32_t buttons = pad_buttons(0);
        if (buttons & PAD_START) {
            return 0;
        }
        const Mood *mood = buttons & PAD_CROSS ? &sunset : &day;
        turn += 7 + (buttons & PAD_RIGHT ? 40 : 0) - (buttons & PAD_LEFT ? 40 : 0);
        draw_sky(mood);
        draw_floor(frame);
        draw_shadow();
        draw_ring(mood, frame * 5, turn);
        graphics_present();
    }
}

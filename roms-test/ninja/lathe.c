/* Writes the vertex and polygon lists of turned shapes into a static arena. */
#include "lathe.h"

enum { ARENA_WORDS = 1 << 18, MAX_PROFILE = 129, UVH_ONE = 1024, TURN = 0x10000 };

typedef union {
    int32_t bits;
    float value;
} word;

static word arena[ARENA_WORDS];
static word *next_word = arena;
static int16_t *next_half;

static void put_point(float x, float y, float z) {
    next_word++->value = x;
    next_word++->value = y;
    next_word++->value = z;
}

static void put_half(int value) {
    *next_half++ = (int16_t)value;
}

static void put_color(uint32_t color) {
    put_half((int)(color & 0xffff));
    put_half((int)(color >> 16));
}

static NJS_CNK_MODEL *begin_vertices(int type, int words, int count) {
    NJS_CNK_MODEL *model = (NJS_CNK_MODEL *)next_word;
    next_word += sizeof *model / sizeof *next_word;
    model->vlist = &next_word->bits;
    next_word++->bits = type | (1 + count * words) << 16;
    next_word++->bits = count << 16;
    return model;
}

static void begin_polygons(NJS_CNK_MODEL *model) {
    next_word++->bits = NJD_CE;
    model->plist = next_half = (int16_t *)next_word;
}

static void end_polygons(const NJS_CNK_MODEL *model) {
    put_half(NJD_CE);
    next_word += (next_half - model->plist + 1) / 2;
}

static void put_ring(const NJS_POINT2 *profile, int points, int ring, int segments) {
    const NJS_POINT2 *at = &profile[ring];
    const NJS_POINT2 *before = ring > 0 ? at - 1 : at, *after = ring < points - 1 ? at + 1 : at;
    NJS_VECTOR normal = {after->y - before->y, before->x - after->x, 0};
    njUnitVector(&normal);
    for (int i = 0; i < segments; i++) {
        float c = njCos(i * TURN / segments), s = -njSin(i * TURN / segments);
        put_point(at->x * c, at->y, at->x * s);
        put_point(normal.x * c, normal.y, normal.x * s);
    }
}

static void put_corner(const NJS_CNK_MODEL *model, const struct lathe_finish *finish, int index,
                       int u, int v) {
    put_half(index);
    if (finish->texture == LATHE_UNTEXTURED) {
        return;
    }
    if (finish->tile != 0) {
        const word *point = (const word *)model->vlist + 2 + 6 * index;
        u = (int)(point[0].value / finish->tile * UVH_ONE);
        v = (int)(point[2].value / finish->tile * UVH_ONE);
    }
    put_half(u);
    put_half(v);
}

NJS_CNK_MODEL *lathe_model(const NJS_POINT2 *profile, int points, int segments,
                           const struct lathe_finish *finish) {
    NJS_CNK_MODEL *model = begin_vertices(NJD_CV_VN, 6, points * segments);
    for (int ring = 0; ring < points; ring++) {
        NJS_VECTOR reach = {profile[ring].x, profile[ring].y, 0};
        if (njScalor(&reach) > model->r) {
            model->r = njScalor(&reach);
        }
        put_ring(profile, points, ring, segments);
    }

    begin_polygons(model);
    put_half(NJD_CM_DAS | NJD_FBS_SA | NJD_FBD_ISA);
    put_half(6);
    put_color(finish->diffuse);
    put_color(finish->diffuse | 0xff000000);
    put_color(finish->specular);
    int textured = finish->texture != LATHE_UNTEXTURED;
    if (textured) {
        put_half(NJD_CT_TID | NJD_FDA_100);
        put_half(NJD_FFM_BF | finish->texture);
    }
    int bands = points - 1, length = 2 * (segments + 1);
    put_half((textured ? NJD_CS_UVH : NJD_CS) | finish->flags);
    put_half(1 + bands * (1 + length * (textured ? 3 : 1)));
    put_half(bands);
    for (int band = 0; band < bands; band++) {
        put_half(length);
        for (int i = 0; i < length; i++) {
            int ring = band + 1 - i % 2, step = i / 2;
            put_corner(model, finish, ring * segments + step % segments, step * UVH_ONE / segments,
                       UVH_ONE - ring * UVH_ONE / bands);
        }
    }
    end_polygons(model);
    return model;
}

/* Turns an arc of a circle that starts at the circle's lowest point. */
static NJS_CNK_MODEL *turn_arc(float centre, float radius, Angle arc, int segments,
                               const struct lathe_finish *finish) {
    NJS_POINT2 profile[MAX_PROFILE];
    int steps = segments / 2;
    for (int i = 0; i <= steps; i++) {
        profile[i].x = centre + radius * njSin(i * arc / steps);
        profile[i].y = -radius * njCos(i * arc / steps);
    }
    return lathe_model(profile, steps + 1, segments, finish);
}

NJS_CNK_MODEL *lathe_sphere(float radius, int segments, const struct lathe_finish *finish) {
    return turn_arc(0, radius, TURN / 2, segments, finish);
}

NJS_CNK_MODEL *lathe_torus(float radius, float thickness, int segments,
                           const struct lathe_finish *finish) {
    return turn_arc(radius, thickness, TURN, segments, finish);
}

static void put_triangle(int a, int b, int c) {
    put_half(a);
    put_half(b);
    put_half(c);
}

NJS_CNK_MODEL *lathe_volume(float radius, float depth, int segments) {
    NJS_CNK_MODEL *model = begin_vertices(NJD_CV, 3, 2 * segments);
    for (int i = 0; i < 2 * segments; i++) {
        Angle angle = i / 2 * TURN / segments;
        put_point(radius * njCos(angle), i % 2 ? -depth : 0, -radius * njSin(angle));
    }
    model->r = radius + depth;

    begin_polygons(model);
    int triangles = 2 * segments + 2 * (segments - 2);
    put_half(NJD_CO_P3);
    put_half(1 + 3 * triangles);
    put_half(triangles);
    for (int i = 0; i < segments; i++) {
        int top = 2 * i, next = 2 * ((i + 1) % segments);
        put_triangle(top, top + 1, next);
        put_triangle(next, top + 1, next + 1);
        if (top != 0 && next != 0) {
            put_triangle(0, top, next);
            put_triangle(1, next + 1, top + 1);
        }
    }
    end_polygons(model);
    return model;
}

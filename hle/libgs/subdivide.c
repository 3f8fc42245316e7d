/* Subdivision: each level cuts a polygon into four in model space, which hides the GPU's affine
 * texturing and lets large polygons come close. All the pieces share one ordering-table entry. */
#include "hle/libgs/model.h"
#include "hle/libgs/verify.h"

/* A split works on the corners and then the new points. For a triangle those are the middles of the
 * edges 01, 12 and 20; for a quad, of 01, 02, 13 and 23, and the centre. */
enum { FIRST_NEW = 4, POINTS = 9, PIECES = 4 };

static const uint8_t triangle_edges[3][2] = {{0, 1}, {1, 2}, {2, 0}};
static const uint8_t quad_edges[4][2] = {{0, 1}, {0, 2}, {1, 3}, {2, 3}};

static const uint8_t inner_triangles[PIECES][4] = {{0, 4, 6}, {1, 5, 4}, {2, 6, 5}, {4, 5, 6}};
static const uint8_t final_triangles[PIECES][4] = {{1, 5, 4}, {4, 5, 6}, {0, 4, 6}, {2, 6, 5}};
static const uint8_t quads[PIECES][4] = {{0, 4, 5, 8}, {1, 6, 4, 8}, {2, 5, 7, 8}, {3, 7, 6, 8}};

/* The mean of two or of four words, byte by byte. */
static uint32_t mean_bytes(uint32_t a, uint32_t b, uint32_t c, uint32_t d) {
    const uint32_t lanes = 0x00ff00ff;
    uint32_t even = (a & lanes) + (b & lanes) + (c & lanes) + (d & lanes);
    uint32_t odd = (a >> 8 & lanes) + (b >> 8 & lanes) + (c >> 8 & lanes) + (d >> 8 & lanes);
    return (even >> 2 & lanes) | (odd >> 2 & lanes) << 8;
}

static ts_gs_corner mean(const ts_gs_corner *a, const ts_gs_corner *b, const ts_gs_corner *c,
                         const ts_gs_corner *d) {
    ts_gs_corner point = {.color = mean_bytes(a->color, b->color, c->color, d->color),
                          .uv = mean_bytes(a->uv, b->uv, c->uv, d->uv)};
    for (int i = 0; i < 3; i++) {
        point.position.v[i] =
            (int16_t)((a->position.v[i] + b->position.v[i] + c->position.v[i] + d->position.v[i]) >>
                      2);
    }
    return point;
}

static ts_gs_corner middle(const ts_gs_corner *a, const ts_gs_corner *b) {
    return mean(a, a, b, b);
}

static bool out_of_sight(const ts_gs_model *model, const ts_gs_corner *corners, unsigned count) {
    const ts_gte *gte = model->sorter.gs->gte;
    enum { NEAR = 1, LEFT = 2, RIGHT = 4, ABOVE = 8, BELOW = 16 };
    unsigned shared = ~0U;
    for (unsigned i = 0; i < count; i++) {
        int x = (int16_t)corners[i].xy - (gte->ofx >> 16);
        int y = (int16_t)(corners[i].xy >> 16) - (gte->ofy >> 16);
        shared &= (corners[i].z < (uint32_t)(gte->h >> 1) ? NEAR : 0) |
                  (x < -model->half_width ? LEFT : 0) | (x > model->half_width ? RIGHT : 0) |
                  (y < -model->half_height ? ABOVE : 0) | (y > model->half_height ? BELOW : 0);
    }
    return shared != 0;
}

static void add_points(ts_libgs *gs, const ts_gs_polygon *polygon, ts_gs_corner points[POINTS]) {
    ts_gs_corner *added = points + FIRST_NEW;
    for (unsigned i = 0; i < 3U + polygon->quad; i++) {
        const uint8_t *edge = polygon->quad ? quad_edges[i] : triangle_edges[i];
        added[i] = middle(&points[edge[0]], &points[edge[1]]);
    }
    ts_gs_project(gs, added, 3);
    if (polygon->quad) {
        /* The plain quad's routine rounds twice on the way to the centre. */
        bool plain = !polygon->textured && !polygon->gouraud;
        added[4] = plain ? middle(&added[0], &added[3])
                         : mean(&points[0], &points[1], &points[2], &points[3]);
        ts_gs_project(gs, &added[3], 1);
        ts_gs_project(gs, &added[4], 1);
    }
}

static void sort_piece(ts_gs_model *model, const ts_gs_polygon *polygon, ts_gs_corner *corners) {
    unsigned count = 3U + polygon->quad;
    for (unsigned i = 0; i < count; i++) {
        /* CBA and TSB belong to the first two corners, whichever points they now are. */
        uint32_t upper = i < 2 ? polygon->corners[i].uv >> 16 : 0;
        corners[i].uv = ts_gs_xy((uint16_t)corners[i].uv, (int)upper);
    }
    corners[0].color = ts_gs_command(polygon->code, polygon->gouraud ? corners[0].color
                                                                     : polygon->corners[0].color);
    uint32_t address = ts_gs_sort_corners(model, polygon, corners);
    ts_libgs *gs = model->sorter.gs;
    for (unsigned i = 1; gs->rehearsing && address && polygon->gouraud && i < count; i++) {
        uint32_t color_word = 1 + i * (2 + polygon->textured);
        ts_gs_verify_excuse(gs, address + 4 * color_word + 3);
    }
}

/* NOLINTNEXTLINE(misc-no-recursion): at most five levels */
static void split(ts_gs_model *model, const ts_gs_polygon *polygon, ts_gs_corner points[POINTS],
                  unsigned levels) {
    unsigned count = 3U + polygon->quad;
    if (model->sorter.full || out_of_sight(model, points, count)) {
        return;
    }
    ts_gs_charge(model->sorter.gs, TS_GS_CYCLES_SPLIT);
    add_points(model->sorter.gs, polygon, points);
    const uint8_t(*pieces)[4] = polygon->quad ? quads
                                : levels > 1  ? inner_triangles
                                              : final_triangles;
    for (unsigned piece = 0; piece < PIECES; piece++) {
        ts_gs_corner part[POINTS];
        for (unsigned i = 0; i < 4; i++) {
            part[i] = points[pieces[piece][i]];
        }
        if (levels > 1) {
            split(model, polygon, part, levels - 1);
        } else {
            sort_piece(model, polygon, part);
        }
    }
}

void ts_gs_sort_divided(ts_gs_model *model, const ts_gs_polygon *polygon) {
    ts_gs_corner points[POINTS];
    memcpy(points, polygon->corners, sizeof polygon->corners);
    split(model, polygon, points, model->divisions);
}
